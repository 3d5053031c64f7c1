// Which of the branches in a model's handlers the generated cases have taken.
#ifndef IPL_PROVER_COVERAGE_H
#define IPL_PROVER_COVERAGE_H

#include "prover/protocol.h"
#include "prover/prover.h"

typedef VEC(size_t) Branches;

typedef struct {
    const IrClaims *claims;
    bool *is_reached; // By branch. The caller sets this and the next two.
    bool
        *is_passable; // An accepted event takes it, whether or not the rest of its flow can follow.
    bool *leads_to_error; // A path that ends in an error takes it.
    bool *is_in_handler;  // By branch: a handler can lead to it.
    Branches *rejections; // By event: those that its arms for rejections can lead to.
} Coverage;

Coverage coverage_new(Arena *arena, const IrClaims *claims, const Protocol *protocol);

// Whether one of these has yet to be reached.
bool coverage_would_grow(const Coverage *coverage, Branches branches);

// Whether a branch that an accepted event can take has yet to be reached.
bool coverage_lacks_passable(const Coverage *coverage);

static inline bool coverage_lacks_rejection(const Coverage *coverage, const Event *event) {
    return coverage_would_grow(coverage, coverage->rejections[event->index]);
}

// They are in the order of the source.
Remarks coverage_list_unreached(const Coverage *coverage, Arena *arena);

#endif
