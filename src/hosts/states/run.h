// Evaluates the properties on states from a file, with no search.
#ifndef IPL_HOSTS_STATES_RUN_H
#define IPL_HOSTS_STATES_RUN_H

#include "hosts/states/checker.h"

// `--states`: checks each state by itself.
IplStatus ipl_states_check_each(IplChecker *checker, const char *path, bool json);

// `--trace`: checks the states as one run, with the temporal properties too.
IplStatus ipl_states_check_run(IplChecker *checker, const char *path, bool json);

// Compiled code calls the rest, to evaluate `eventually F` on a run.

// Makes the state at this step the current one.
void ipl_states_run_visit(int64_t step);

// Returns the first step at which to evaluate F, which is the run's last, or -1 if the future is
// already known.
int64_t ipl_states_future_begin(int64_t future);

// Records F's value at a step, and returns the next step to evaluate, or -1.
int64_t ipl_states_future_note(int64_t future, int64_t step, int64_t truth);

// Returns the IplTruth of `eventually F` at a step.
int64_t ipl_states_future_truth(int64_t future, int64_t step);

#endif
