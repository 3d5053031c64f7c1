// Evaluates the properties on states from a file, with no search.
#ifndef IPL_HOSTS_STATES_SAMPLES_H
#define IPL_HOSTS_STATES_SAMPLES_H

#include "hosts/states/checker.h"

IplStatus ipl_judge_states(IplChecker *checker, const char *path, bool json);

#endif
