// Lists the models of a system's clauses, in the order of their bits.
#ifndef IPL_HOSTS_STATES_MODELS_H
#define IPL_HOSTS_STATES_MODELS_H

#include "hosts/states/checker.h"
#include "hosts/states/clauses.h"

typedef struct {
    size_t input; // Its place among the inputs.
    size_t trail_size;
    bool is_flipped;
} IplDecision;

typedef struct {
    IplClauses clauses;
    int32_t
        *inputs; // The variables that are bits of the state, in the cells that clauses are about.
    size_t input_count;
    IplDecision *decisions;
    size_t depth;
    size_t dead_ends; // Since the last model.
    bool is_at_model;
    struct PicoSAT *oracle;
} IplModels;

// Makes `open` the mask of the cells that no clause is about. Every model agrees with `state` in
// the bits that are `fixed`.
void ipl_models_start(IplModels *models, const IplChecker *checker, uint64_t *open,
                      const uint64_t *state, const uint64_t *fixed);

// Sets those bits of the state that the clauses are about. Returns false after the last model.
bool ipl_models_next(IplModels *models, uint64_t *state);

void ipl_models_end(IplModels *models);

#endif
