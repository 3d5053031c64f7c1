#ifndef IPL_FRONTEND_IVY_LOWER_LOWER_H
#define IPL_FRONTEND_IVY_LOWER_LOWER_H

#include "frontend/frontend.h"
#include "frontend/ivy/ground/ground.h"

// Makes a program for the host in runtime/hosts/states. It may find a usage problem.
void ivy_lower(FrontendJob *job, const Model *model, const Constraints *constraints);

#endif
