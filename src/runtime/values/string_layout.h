// How a string lies in memory. Compiled code and the runtime both rely on this layout.
//
// A string is flat, with its text just after its header, or a view of text in another object. Only
// a long string can be a view. Zero bytes follow a flat string's text, at least one and up to the
// end of a word, so a short string can be compared and copied a word at a time. What follows a view
// is whatever shares its object. A view has a copy of its first word where a flat string's would
// be.
#ifndef IPL_RUNTIME_VALUES_STRING_LAYOUT_H
#define IPL_RUNTIME_VALUES_STRING_LAYOUT_H

#include <stdbool.h>
#include <stddef.h>

enum {
    IPL_STRING_PADDING = 8, // A word.
    // The least size of a view. Anything shorter fits in the nursery, and is as cheap to copy as to
    // share. It is also more than the 200 characters that gdb shows while seeking a terminator.
    IPL_LONG_STRING_SIZE = 224,
};

typedef struct {
    size_t size;       // In bytes.
    size_t length;     // In characters.
    const char *bytes; // Well-formed UTF-8.
} IplString;

typedef struct {
    IplString string;
    char text[];
} IplFlatString;

// The room that a flat string's text takes, with its zero bytes.
static inline size_t ipl_padded_size(size_t size) {
    return size - size % IPL_STRING_PADDING + IPL_STRING_PADDING;
}

static inline const char *ipl_string_first_word(const IplString *string) {
    return (const char *)string + offsetof(IplFlatString, text);
}

static inline bool ipl_string_is_flat(const IplString *string) {
    return string->bytes == ipl_string_first_word(string);
}

static inline const char *ipl_string_end(const IplString *string) {
    return string->bytes + string->size;
}

#endif
