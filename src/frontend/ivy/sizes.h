// Gives each sort its elements.
#ifndef IPL_FRONTEND_IVY_SIZES_H
#define IPL_FRONTEND_IVY_SIZES_H

#include "frontend/frontend.h"
#include "frontend/ivy/model.h"

// Returns NULL, or what is wrong with the sizes.
const char *ivy_size_sorts(Model *model, const SortSize *sizes, size_t size_count);

#endif
