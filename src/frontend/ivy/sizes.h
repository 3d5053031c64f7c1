// Gives each sort its elements, and each symbol its place in a state.
#ifndef IPL_FRONTEND_IVY_SIZES_H
#define IPL_FRONTEND_IVY_SIZES_H

#include "frontend/frontend.h"
#include "frontend/ivy/model.h"

// Both return NULL, or what is wrong with the sizes.
const char *ivy_size_sorts(Model *model, const SortSize *sizes, size_t size_count);
const char *ivy_lay_out(Model *model);

#endif
