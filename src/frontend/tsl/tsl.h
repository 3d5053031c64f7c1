// TSL, the theorem language of Ingrid 2. A file of theorems becomes a solver for bounds.
#ifndef IPL_FRONTEND_TSL_TSL_H
#define IPL_FRONTEND_TSL_TSL_H

#include "frontend/frontend.h"

void tsl_compile(FrontendJob *job);

#endif
