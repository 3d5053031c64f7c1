// What a compiled collection of theorems and its host know of each other.
//
// The program's entry gives an IplTheory, as records and lists. Its callbacks are the theorems, in
// the same order. Each reads the bounds in place, and narrows them through narrow.h and search.h.
#ifndef IPL_HOSTS_BOUNDS_SCHEMA_H
#define IPL_HOSTS_BOUNDS_SCHEMA_H

#include "hosts/bounds/real.h"
#include "runtime/signature.h"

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

// clang-format off
#define IPL_BOUNDS_FUNCTIONS(X) \
    X(real_add,        (FLOAT, FLOAT),    FLOAT,   IPL_CHANGES) \
    X(real_subtract,   (FLOAT, FLOAT),    FLOAT,   IPL_CHANGES) \
    X(real_divide,     (FLOAT, FLOAT),    FLOAT,   IPL_PURE) \
    X(real_power,      (FLOAT, FLOAT),    FLOAT,   IPL_PURE) \
    X(real_minimum,    (FLOAT, FLOAT),    FLOAT,   IPL_PURE) \
    X(real_maximum,    (FLOAT, FLOAT),    FLOAT,   IPL_PURE) \
    X(real_floor,      (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_ceiling,    (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_sqrt,       (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_ln,         (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_exp,        (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_sin,        (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_cos,        (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_tan,        (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_less,       (FLOAT, FLOAT),    BOOL,    IPL_PURE) \
    X(real_at_most,    (FLOAT, FLOAT),    BOOL,    IPL_PURE) \
    X(real_equal,      (FLOAT, FLOAT),    BOOL,    IPL_PURE) \
    X(real_divides,    (FLOAT, FLOAT),    BOOL,    IPL_PURE) \
    X(bounds,          (NOTHING),         ANY,     IPL_CHANGES) \
    X(bounds_narrow,   (INT, INT, FLOAT), NOTHING, IPL_CHANGES) \
    X(bounds_exclude,  (INT, INT, FLOAT), NOTHING, IPL_CHANGES) \
    X(bounds_infinite, (INT, INT),        NOTHING, IPL_CHANGES) \
    X(search_begin,    (INT, INT),        NOTHING, IPL_CHANGES) \
    X(search_next,     (FLAG),            BOOL,    IPL_CHANGES)
// clang-format on

IPL_BOUNDS_FUNCTIONS(IPL_DECLARE_FUNCTION)

// The host for theorems about graphs. It schedules them on the facts that it is given, and reports
// the bounds that follow.
extern const IplHostSchema ipl_bounds_schema;
int ipl_bounds_host(const IplProgram *program, int argc, char **argv);

#endif
