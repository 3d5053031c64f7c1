// Evaluates the properties, temporal ones too, on a run from a file.
#ifndef IPL_HOSTS_STATES_REPLAY_H
#define IPL_HOSTS_STATES_REPLAY_H

#include "hosts/states/checker.h"

IplStatus ipl_judge_run(IplChecker *checker, const char *path, bool json);

#endif
