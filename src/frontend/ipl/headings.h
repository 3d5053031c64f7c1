// The outline of an IPL file.
#ifndef IPL_FRONTEND_IPL_HEADINGS_H
#define IPL_FRONTEND_IPL_HEADINGS_H

#include "frontend/headings.h"
#include "frontend/ipl/syntax/syntax.h"

// Adds what the file declares at its top level, with the members of each declaration.
void ipl_list_headings(Arena *arena, const SyntaxFile *file, Headings *headings);

#endif
