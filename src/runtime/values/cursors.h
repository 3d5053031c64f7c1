// Finding a character by its position, in a string that is not all ASCII.
#ifndef IPL_RUNTIME_VALUES_CURSORS_H
#define IPL_RUNTIME_VALUES_CURSORS_H

#include "runtime/values/string_layout.h"

typedef struct {
    const char *start;
    const char *end;
} IplBytes;

// Returns the bytes of `length` characters, which must lie within the string. On average, the time
// does not grow with the position.
IplBytes ipl_cursors_find(const IplString *string, size_t from, size_t length);

// Must be called before any text between these addresses is overwritten.
void ipl_cursors_forget(const char *start, const char *end);

#endif
