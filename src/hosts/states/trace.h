// The shortest way to what a search has found.
#ifndef IPL_HOSTS_STATES_TRACE_H
#define IPL_HOSTS_STATES_TRACE_H

#include "hosts/states/search.h"

typedef struct IplTraceStep {
    const IplMove *move; // NULL for the start.
    const uint64_t *arguments;
    const uint64_t *state; // After it, or at the check that it has failed.
    const struct IplTraceStep *next;
} IplTraceStep;

// For a search that has ended as IPL_REFUTED or IPL_BROKEN. The first step is the start.
const IplTraceStep *ipl_retrace(const IplStateSearch *search);

#endif
