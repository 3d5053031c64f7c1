// Enumerates the models of a system's clauses, in the order of their bits.
#ifndef IPL_HOSTS_STATES_MODELS_H
#define IPL_HOSTS_STATES_MODELS_H

#include "hosts/states/checker.h"
#include "hosts/states/schema.h"

// A literal is a variable or, if it is negative, that variable's negation.
// The clauses, with a partial assignment. A literal is a variable or, if it is negative, that
// variable's negation.
typedef struct {
    // Each clause is two links, its literals and a 0. Its first two literals are *watched*: a link
    // leads to the next clause that watches the same one.
    int32_t *items;
    size_t size;
    int32_t *first_watchers; // By literal_index. No clause starts at 0.
    uint8_t *is_true;        // Likewise.
    int32_t *assigned;       // The true literals, in the order in which they became so.
    size_t assigned_count;
    size_t propagated;
    bool has_conflict;
} IplClauses;

typedef struct {
    size_t input; // An index into `inputs`.
    size_t assigned_count;
    bool is_flipped;
} IplDecision;

typedef struct {
    IplClauses clauses;
    int32_t *inputs; // The variables to decide: the bits of every cell that the clauses mention.
    size_t input_count;
    IplDecision *decisions;
    size_t depth;
    size_t conflict_count; // Since the last model.
    bool is_at_model;
    struct PicoSAT *sat;
} IplModels;

// Makes `open` the mask of the cells that no clause mentions. Every model will agree with `state`
// in the bits that are `fixed`.
void ipl_models_start(IplModels *models, const IplChecker *checker, uint64_t *open,
                      const uint64_t *state, const uint64_t *fixed);

// Writes the next model into the cells that the clauses mention. Returns false after the last
// model.
bool ipl_models_next(IplModels *models, uint64_t *state);

void ipl_models_end(IplModels *models);

#endif
