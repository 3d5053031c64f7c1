// The file of examples that candidates are scored on, as JSON or as lines of text.
#ifndef IPL_TOOLS_ROUTINES_EXAMPLES_H
#define IPL_TOOLS_ROUTINES_EXAMPLES_H

#include "base/diagnostics.h"
#include "runtime/values/value.h"

// The type of an input or an output.
extern const IplType examples_list_type;

typedef struct {
    IplValue input;
    IplValue output;
} Example;

// Everything is in the arena, which leaves the heap to the candidates. Set `arena` and leave the
// rest zero.
typedef struct {
    Arena *arena;
    VEC(Example) all;
    bool hold_nan;
    bool hold_large_int; // One that the core language lacks: below 0, or above 99.
    size_t longest;      // The most items that any list has.
    const char *program; // The file's own, or NULL.
    size_t program_size;
} Examples;

// The heap must have been started. Problems go to `diagnostics`.
void examples_read(Examples *examples, const Source *source, Diagnostics *diagnostics);

#endif
