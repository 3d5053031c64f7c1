// A given run of states, as compiled temporal formulas see it.
//
// `eventually F` is true at each step up to the last one at which F is. So for each value of its
// variables it has one *future*, which remembers that step, and F is worked out once a step.
#ifndef IPL_HOSTS_STATES_RUN_H
#define IPL_HOSTS_STATES_RUN_H

#include "hosts/states/checker.h"

typedef struct {
    bool is_known;
    // For each truth, one more than the last step at which F is that true or more.
    int64_t ends[IPL_TRUE + 1];
} IplFuture;

typedef struct {
    uint64_t *states;
    size_t length;
    size_t capacity;
    bool has_loop;
    size_t loop_start;
    IplFuture *futures;
} IplRun;

// Makes it the run that the functions below are about. It must be complete.
void ipl_run_start(IplRun *run);

// Makes the state at this step the current one.
void ipl_run_visit(int64_t step);

// Returns the step at which F is to be worked out first, or -1 if the future is known.
int64_t ipl_future_begin(int64_t future);

// Takes F's value at a step, and returns the next in the same way.
int64_t ipl_future_note(int64_t future, int64_t step, int64_t truth);

// Returns the IplTruth of `eventually F` at a step.
int64_t ipl_future_truth(int64_t future, int64_t step);

#endif
