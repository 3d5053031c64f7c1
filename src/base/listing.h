// Code as lines of text, each with the line of source that it came from.
#ifndef IPL_BASE_LISTING_H
#define IPL_BASE_LISTING_H

#include "base/source.h"

typedef struct {
    const char *text;     // Without a line ending.
    const Source *source; // NULL if no one line of source led to it.
    uint32_t line;
} ListingLine;

typedef VEC(ListingLine) Listing;

typedef enum {
    DUMP_IR,
    DUMP_LLVM,
    DUMP_ASSEMBLY,
} DumpKind;

// The program at one point on its way through the compiler.
typedef struct {
    DumpKind kind;
    const char *name; // Of the pass or the phase that has just run.
    Listing listing;
} Dump;

// In the order of compilation, so those of one kind are together.
typedef VEC(Dump) Dumps;

// Returns a line with no text. It has no source either, unless `source` has a line of that number.
ListingLine listing_origin(const Source *source, uint32_t line);

typedef struct {
    const char *comment_mark;
    const char *function_end; // How the line after a function's code starts.
} ListingSyntax;

// Returns the lines as one text, with each line of source as a comment above its code. A comment
// names its file, unless that is `own`.
Bytes listing_text(Arena *arena, Listing listing, const Source *own, ListingSyntax syntax);

// Adds bytes that are to stay within a comment of one line. Each control character becomes a `?`.
void listing_add_harmless(Text *text, Bytes bytes);

// The functions that `--only` asks for. A zeroed one has them all.
typedef struct {
    const char *name;
    bool may_be_qualified; // It may follow a class's or a module's name, as in `Account.limit`.
} Selection;

// Whether the function of this name in the IR is the chosen one, or was made from it, as `f<int>`,
// `f/2` and `f.lambda1` are from `f`.
bool selection_has(Selection selection, const char *function);

#endif
