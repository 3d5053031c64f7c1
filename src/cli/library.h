// The files of lib/, which the compiler carries inside itself so that it can be moved anywhere.
#ifndef IPL_CLI_LIBRARY_H
#define IPL_CLI_LIBRARY_H

#include "codegen/codegen.h"
#include "runtime/text/suggest.h"

// The bytes are NULL if there is no such file.
Bytes library_find(const char *file_name);

// Offers the name of each.
void library_suggest(IplSuggestion *suggestion);

#endif
