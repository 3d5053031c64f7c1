// The front end for List Routines.
#ifndef IPL_FRONTEND_LR_LR_H
#define IPL_FRONTEND_LR_LR_H

#include "frontend/frontend.h"

void lr_compile(FrontendJob *job);

#endif
