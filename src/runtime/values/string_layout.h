// How a string lies in memory. Compiled code and the runtime both rely on this layout.
#ifndef IPL_RUNTIME_VALUES_STRING_LAYOUT_H
#define IPL_RUNTIME_VALUES_STRING_LAYOUT_H

#include <stddef.h>

enum {
    IPL_STRING_PADDING = 8
};

// Well-formed UTF-8. That many zero bytes follow, so it can be compared and copied a word at a
// time.
typedef struct {
    size_t size;   // In bytes.
    size_t length; // In characters.
    char bytes[];
} IplString;

#endif
