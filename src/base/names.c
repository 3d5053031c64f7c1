// A hash set of strings, with open addressing and linear probing.
#include "base/names.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum {
    FIRST_CAPACITY = 256,
    USUAL_NAME_SIZE = 128,
};

struct NameEntry {
    Name name;
    size_t size;
};

// FNV-1a.
static size_t hash(const char *bytes, size_t size) {
    uint64_t state = UINT64_C(0xCBF29CE484222325);
    for (size_t i = 0; i < size; i++)
        state = (state ^ (unsigned char)bytes[i]) * UINT64_C(0x100000001B3);
    return (size_t)(state ^ state >> 32);
}

static NameEntry *find_entry(const Names *names, const char *bytes, size_t size) {
    for (size_t index = hash(bytes, size);; index++) {
        NameEntry *entry = &names->entries[index & (names->capacity - 1)];
        if (!entry->name || (entry->size == size && memcmp(entry->name, bytes, size) == 0))
            return entry;
    }
}

static void grow(Names *names) {
    Names old = *names;
    names->capacity = old.capacity > 0 ? 2 * old.capacity : FIRST_CAPACITY;
    names->entries = ARENA_ARRAY(names->arena, NameEntry, names->capacity);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].name)
            *find_entry(names, old.entries[i].name, old.entries[i].size) = old.entries[i];
}

Name names_intern_bytes(Names *names, const char *bytes, size_t size) {
    if (2 * names->count >= names->capacity)
        grow(names);
    NameEntry *entry = find_entry(names, bytes, size);
    if (!entry->name) {
        *entry = (NameEntry){arena_copy(names->arena, bytes, size), size};
        names->count++;
    }
    return entry->name;
}

Name names_intern(Names *names, const char *string) {
    return names_intern_bytes(names, string, strlen(string));
}

// Most names are short and already interned, so formatting them on the stack avoids allocating.
Name names_format(Names *names, const char *format, ...) {
    char buffer[USUAL_NAME_SIZE];
    va_list arguments;
    va_start(arguments, format);
    bool fits = (size_t)vsnprintf(buffer, sizeof buffer, format, arguments) < sizeof buffer;
    va_end(arguments);
    va_start(arguments, format);
    const char *text = fits ? buffer : arena_vformat(names->arena, format, arguments);
    va_end(arguments);
    return names_intern(names, text);
}
