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

#endif
