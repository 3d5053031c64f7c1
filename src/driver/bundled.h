// The files of lib/, which the compiler carries inside itself so that it can be moved anywhere.
#ifndef IPL_DRIVER_BUNDLED_H
#define IPL_DRIVER_BUNDLED_H

#include "base/text.h"
#include "support/suggest.h"

// The bytes are NULL if there is no such file.
Bytes bundled_find(const char *file_name);

// The name of one of them, or NULL past the last.
const char *bundled_name(size_t index);

// Offers the name of each.
void bundled_suggest(IplSuggestion *suggestion);

#endif
