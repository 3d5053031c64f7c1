#ifndef IPL_FRONTEND_IVY_LOWER_LOWER_H
#define IPL_FRONTEND_IVY_LOWER_LOWER_H

#include "frontend/frontend.h"
#include "frontend/ivy/ground/ground.h"

// Makes a program for the host in hosts/states.
void ivy_lower(const FrontendJob *job, const Model *model, const Constraints *constraints);

#endif
