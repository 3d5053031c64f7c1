// Spells the axioms out at the given sizes, as clauses over the bits of a state.
#ifndef IPL_FRONTEND_IVY_GROUND_GROUND_H
#define IPL_FRONTEND_IVY_GROUND_GROUND_H

#include "frontend/ivy/model.h"

// As in IplSystem.
typedef struct {
    const char *clauses;
    int64_t variable_count;
    const Sort *overrun;
} Constraints;

// Returns NULL, or what is wrong with the sizes.
const char *ivy_ground(const Model *model, Constraints *constraints);

#endif
