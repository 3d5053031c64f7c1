// Reads a FIX dictionary, in Orchestra's XML or QuickFIX's, as the declarations that would say the
// same in IPL.
#ifndef IPL_FRONTEND_IPL_DICTIONARY_DICTIONARY_H
#define IPL_FRONTEND_IPL_DICTIONARY_DICTIONARY_H

#include "frontend/ipl/ast.h"

// Returns a block, or NULL after an error.
Node *dictionary_read(const Source *source, Names *names, Diagnostics *diagnostics);

#endif
