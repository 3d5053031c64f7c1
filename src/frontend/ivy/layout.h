// Gives each symbol its place in the bits of a state.
#ifndef IPL_FRONTEND_IVY_LAYOUT_H
#define IPL_FRONTEND_IVY_LAYOUT_H

#include "frontend/ivy/model.h"

// The sorts must have their sizes. Returns NULL, or what is wrong with those.
const char *ivy_lay_out(Model *model);

#endif
