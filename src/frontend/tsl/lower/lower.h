// From final theorems to the IR, for the host in hosts/bounds.
#ifndef IPL_FRONTEND_TSL_LOWER_LOWER_H
#define IPL_FRONTEND_TSL_LOWER_LOWER_H

#include "frontend/frontend.h"
#include "frontend/tsl/theory.h"

void tsl_lower(const FrontendJob *job, const Theory *theory);

#endif
