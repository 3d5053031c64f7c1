// The front end for IMP, the language of the LiSA static analyser.
#ifndef IPL_FRONTEND_IMP_IMP_H
#define IPL_FRONTEND_IMP_IMP_H

#include "frontend/frontend.h"

void imp_compile(FrontendJob *job);

#endif
