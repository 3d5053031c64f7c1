// The front end for the Imandra Protocol Language.
#ifndef IPL_FRONTEND_IPL_IPL_H
#define IPL_FRONTEND_IPL_IPL_H

#include "frontend/frontend.h"

void compile_ipl(FrontendJob *job);

#endif
