// What a compiled collection of theorems and its host know of each other.
//
// The program's entry gives an IplTheory, as records and lists. Its callbacks are the theorems, in
// the same order. Each reads the bounds in place, and narrows them through narrow.h and search.h.
#ifndef IPL_HOSTS_BOUNDS_THEORY_H
#define IPL_HOSTS_BOUNDS_THEORY_H

#include "runtime/values/value.h"

typedef enum {
    IPL_TRUTH, // It is 0 or 1.
    IPL_WHOLE,
    IPL_REAL,
} IplSort;

typedef enum {
    IPL_NEVER_INFINITE,
    IPL_INFINITE_IF_TOLD, // No theorem expects it, but a fact may say so.
    IPL_MAYBE_INFINITE,
} IplInfinity;

typedef struct {
    const IplString *name;
    int64_t sort;
    int64_t infinity;
    double least;
} IplInvariant;

typedef struct {
    const IplString *name;
    const IplString *credit; // It may be empty.
    const IplString *reads;  // The slots, in decimal, each followed by a space.
    const IplString *claims; // Its statements as a proof quotes them, each followed by a line end.
    const IplCell *invariants; // The places of those that it names.
} IplTheorem;

typedef struct {
    const IplCell *invariants;
    const IplCell *theorems;
} IplTheory;

// What can be known of an invariant. A side and its opposite differ in the lowest bit. EVEN and ODD
// are 0 or 1, and say nothing of an infinite value.
typedef enum {
    IPL_MIN,
    IPL_MAX,
    IPL_EVEN,
    IPL_ODD,
    IPL_SIDE_COUNT
} IplSide;

// Compiled code sees an object with these fields for each invariant.
typedef struct {
    double sides[IPL_SIDE_COUNT];
    double finite_ends[2]; // The first two again, but NaN where they are infinite.
} IplBounds;

// A slot is one side of one invariant.
static inline size_t ipl_slot(size_t invariant, IplSide side) {
    return invariant * IPL_SIDE_COUNT + side;
}

static inline size_t ipl_invariant_of(size_t slot) {
    return slot / IPL_SIDE_COUNT;
}

static inline IplSide ipl_side_of(size_t slot) {
    return (IplSide)(slot % IPL_SIDE_COUNT);
}

static inline IplSide ipl_opposite(IplSide side) {
    return (IplSide)(side ^ 1U);
}

#endif
