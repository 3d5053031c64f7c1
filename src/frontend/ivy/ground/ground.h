// Spells the axioms out at the given sizes, as clauses over the bits of a state.
#ifndef IPL_FRONTEND_IVY_GROUND_GROUND_H
#define IPL_FRONTEND_IVY_GROUND_GROUND_H

#include "frontend/ivy/model.h"

// As in IplSystem.
typedef struct {
    const char *clauses;
    const char *refusal;
    int64_t variable_count;
    const Sort *overrun;
} Constraints;

Constraints ivy_ground(const Model *model);

#endif
