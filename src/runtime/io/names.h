// Finds the thing that a word of the input names, or else says what the word may have meant.
#ifndef IPL_RUNTIME_IO_NAMES_H
#define IPL_RUNTIME_IO_NAMES_H

#include "runtime/io/reader.h"
#include "support/suggest.h"

typedef struct {
    const IplString *name; // Static data.
    size_t place;
} IplNamed;

// A zeroed one is empty.
typedef struct {
    IplNamed *items;
    size_t count;
    size_t capacity;
    bool is_sorted;
} IplNames;

void ipl_names_add(IplNames *names, const IplString *name, size_t place);

// Of several places that have the name, it gives the first.
bool ipl_names_find(IplNames *names, IplWord word, size_t *place);

// Returns "; did you mean `NAME`?", or `otherwise` if no name is near enough.
const char *ipl_hint(const IplSuggestion *suggestion, const char *otherwise);
const char *ipl_names_hint(const IplNames *names, IplWord word, const char *otherwise);

#endif
