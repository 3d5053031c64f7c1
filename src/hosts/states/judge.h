// Turns the value of a property into a finding, with the least witness if it is false.
#ifndef IPL_HOSTS_STATES_JUDGE_H
#define IPL_HOSTS_STATES_JUDGE_H

#include "hosts/states/checker.h"

// Compiled code calls this with each value that is not true, and with every value while
// IPL_IS_SEEKING is set. Returns whether to work it out again, with the trims that this has set.
bool ipl_judge(int64_t property, int64_t truth);

// Of the current state. A property that is false has its witness afterwards.
static inline IplTruth ipl_evaluate(const IplChecker *checker, size_t property) {
    checker->findings[property].truth = IPL_TRUE;
    ipl_run_callback(checker, checker->properties[property]->callback);
    return checker->findings[property].truth;
}

#endif
