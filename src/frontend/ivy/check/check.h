#ifndef IPL_FRONTEND_IVY_CHECK_CHECK_H
#define IPL_FRONTEND_IVY_CHECK_CHECK_H

#include "frontend/frontend.h"
#include "frontend/ivy/model.h"

// Reads the source and all that it includes. The model is sound only if there was no error.
Model *ivy_check(const FrontendJob *job);

#endif
