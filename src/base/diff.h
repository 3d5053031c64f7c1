// What a pass did to a listing, line by line.
#ifndef IPL_BASE_DIFF_H
#define IPL_BASE_DIFF_H

#include "base/listing.h"

typedef enum {
    EDIT_KEEP,
    // The line means what it did, but its variables have new numbers, or its indentation or its
    // source line differs.
    EDIT_RESTATE,
    EDIT_REMOVE,
    EDIT_ADD,
} EditKind;

typedef struct {
    EditKind kind;
    const ListingLine *line; // As it is afterwards, unless it is removed.
} Edit;

typedef VEC(Edit) Edits;

// Each line of both listings is in one edit, in order. Where lines are replaced, removals are
// first.
Edits diff_listings(Arena *arena, Listing before, Listing after);

#endif
