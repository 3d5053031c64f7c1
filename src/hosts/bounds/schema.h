// The interface between a compiled collection of theorems and its host.
//
// The program's entry returns an IplTheory, as records and lists. Its callbacks are the theorems,
// in the same order. Each reads the bounds in place, and narrows them through narrow.h.
#ifndef IPL_HOSTS_BOUNDS_SCHEMA_H
#define IPL_HOSTS_BOUNDS_SCHEMA_H

#include "hosts/bounds/real.h"
#include "runtime/signature.h"

typedef enum {
    IPL_INVARIANT_BOOL, // Its value is 0 or 1.
    IPL_INVARIANT_INT,
    IPL_INVARIANT_REAL,
} IplInvariantType;

typedef enum {
    IPL_NEVER_INFINITE,
    IPL_INFINITE_IF_TOLD, // No theorem mentions an infinite value, but a fact may give it one.
    IPL_MAYBE_INFINITE,
} IplInfinity;

typedef struct {
    const IplString *name;
    int64_t type;
    int64_t infinity;
    double least;
} IplInvariant;

typedef struct {
    const IplString *name;
    const IplString *credit;     // It may be empty.
    const IplString *reads;      // The slots that it reads, in decimal, each followed by a space.
    const IplString *assertions; // The text that a proof quotes for each assertion, one to a line.
    const IplCell *invariants;   // The indices of the invariants that it mentions.
} IplTheorem;

typedef struct {
    const IplCell *invariants;
    const IplCell *theorems;
} IplTheory;

// A *side* is one thing that can be known of an invariant. A side and its opposite differ in the
// lowest bit. EVEN and ODD are 0 or 1, and say nothing of an infinite value.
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
    double finite_ends[2]; // MIN and MAX again, but NaN where they are infinite.
} IplBounds;

// A slot is one side of one invariant.
static inline size_t ipl_bounds_slot(size_t invariant, IplSide side) {
    return invariant * IPL_SIDE_COUNT + side;
}

static inline size_t ipl_bounds_invariant(size_t slot) {
    return slot / IPL_SIDE_COUNT;
}

static inline IplSide ipl_bounds_side(size_t slot) {
    return (IplSide)(slot % IPL_SIDE_COUNT);
}

// Whether the side is an end of the range, and not a parity.
static inline bool ipl_bounds_is_end(IplSide side) {
    return side == IPL_MIN || side == IPL_MAX;
}

static inline IplSide ipl_bounds_opposite(IplSide side) {
    return (IplSide)(side ^ 1U);
}

// clang-format off
#define IPL_BOUNDS_FUNCTIONS(X) \
    X(real_add,            (FLOAT, FLOAT),    FLOAT,   IPL_CHANGES) \
    X(real_subtract,       (FLOAT, FLOAT),    FLOAT,   IPL_CHANGES) \
    X(real_divide,         (FLOAT, FLOAT),    FLOAT,   IPL_PURE) \
    X(real_power,          (FLOAT, FLOAT),    FLOAT,   IPL_PURE) \
    X(real_minimum,        (FLOAT, FLOAT),    FLOAT,   IPL_PURE) \
    X(real_maximum,        (FLOAT, FLOAT),    FLOAT,   IPL_PURE) \
    X(real_floor,          (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_ceiling,        (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_sqrt,           (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_ln,             (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_exp,            (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_sin,            (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_cos,            (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_tan,            (FLOAT),           FLOAT,   IPL_PURE) \
    X(real_less,           (FLOAT, FLOAT),    BOOL,    IPL_PURE) \
    X(real_at_most,        (FLOAT, FLOAT),    BOOL,    IPL_PURE) \
    X(real_equal,          (FLOAT, FLOAT),    BOOL,    IPL_PURE) \
    X(real_divides,        (FLOAT, FLOAT),    BOOL,    IPL_PURE) \
    X(bounds_object,       (NOTHING),         ANY,     IPL_CHANGES) \
    X(bounds_narrow,       (INT, INT, FLOAT), NOTHING, IPL_CHANGES) \
    X(bounds_exclude,      (INT, INT, FLOAT), NOTHING, IPL_CHANGES) \
    X(bounds_infinite,     (INT, INT),        NOTHING, IPL_CHANGES) \
    X(bounds_search_begin, (INT, INT),        NOTHING, IPL_CHANGES) \
    X(bounds_search_next,  (FLAG),            BOOL,    IPL_CHANGES)
// clang-format on

IPL_BOUNDS_FUNCTIONS(IPL_DECLARE_FUNCTION)

// The host for theorems about graphs. It schedules them on the facts that it is given, and reports
// the bounds that follow.
extern const IplHostSchema ipl_bounds_schema;
int ipl_bounds_host(const IplProgram *program, int argc, char **argv);

#endif
