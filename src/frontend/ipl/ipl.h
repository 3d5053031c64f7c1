// The front end for the Imandra Protocol Language.
#ifndef IPL_FRONTEND_IPL_IPL_H
#define IPL_FRONTEND_IPL_IPL_H

#include "frontend/frontend.h"

void ipl_compile(FrontendJob *job);

#endif
