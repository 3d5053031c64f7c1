// The front end for Ivy.
#ifndef IPL_FRONTEND_IVY_IVY_H
#define IPL_FRONTEND_IVY_IVY_H

#include "frontend/frontend.h"

void ivy_compile(FrontendJob *job);

#endif
