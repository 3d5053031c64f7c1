// Types as IPL writes them, for messages and for a program's `--help`.
#ifndef IPL_FRONTEND_IPL_DESCRIBE_H
#define IPL_FRONTEND_IPL_DESCRIBE_H

#include "frontend/unify.h"

// A part that is not known is written `_`.
const char *describe(Arena *arena, Term *type);

#endif
