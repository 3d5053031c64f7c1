// What a `case` misses, and which of its arms are never taken, as its decisions show.
#ifndef IPL_FRONTEND_IPL_CHECK_COVERAGE_H
#define IPL_FRONTEND_IPL_CHECK_COVERAGE_H

#include "frontend/ipl/check/decisions.h"

// Reports one value that no arm fits, at `span`, and warns of each pattern that is never chosen.
void coverage_report(Program *program, const Match *match, Span span);

#endif
