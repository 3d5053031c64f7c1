// One query: the solver's run on some facts, and what it prints.
#ifndef IPL_HOSTS_BOUNDS_ANSWER_H
#define IPL_HOSTS_BOUNDS_ANSWER_H

#include "hosts/bounds/request.h"

// Returns false for a conflict. An answer in JSON has no line end.
bool ipl_answer(IplWriter *out, IplSolver *solver, IplRequest *request);

#endif
