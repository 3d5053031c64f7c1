// Interning: equal bytes give the same pointer, so names compare and hash by address.
#ifndef IPL_BASE_NAMES_H
#define IPL_BASE_NAMES_H

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "base/arena.h"

// An interned string, with a terminator.
typedef const char *Name;

typedef struct NameEntry NameEntry;

// Set `arena` and leave the rest zero.
typedef struct {
    Arena *arena;
    NameEntry *entries;
    size_t count;
    size_t capacity;
} Names;

Name names_intern_bytes(Names *names, const char *bytes, size_t size);
Name names_intern(Names *names, const char *string);
PRINTF_LIKE(2) Name names_format(Names *names, const char *format, ...);

static inline bool name_may_hold(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

// For a search through a list of words, nearly all of which differ in the first letter.
static inline bool name_is(const char *name, const char *word) {
    return *name == *word && strcmp(name, word) == 0;
}

#endif
