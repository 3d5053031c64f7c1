// What a compiled transition system and its host know of each other.
//
// The program's entry gives an IplSystem, as records and lists that refer to each other by their
// places. Its callbacks work on one array of words, which is laid out as below.
#ifndef IPL_HOSTS_STATES_SCHEMA_H
#define IPL_HOSTS_STATES_SCHEMA_H

#include "runtime/signature.h"

enum {
    IPL_WORD_BITS_LOG = 6,
    IPL_MAX_FUTURES = 1 << 22,
};

typedef enum {
    IPL_FALSE,
    IPL_UNKNOWN,
    IPL_TRUE,
} IplTruth;

// The values from `first` to `last`.
typedef struct {
    const IplString *name;
    int64_t first;
    int64_t last;
    const IplCell *spellings; // Strings, if the values have names.
    int64_t is_truth;
    int64_t is_sized; // The user chooses how many there are.
} IplDomain;

// A table of cells, in the order of their arguments. A cell lies within one word, and holds how far
// its value is past the first.
typedef struct {
    const IplString *name;
    const IplString *full_name; // It may say the sort as well.
    const IplCell *parameters;  // Domains.
    int64_t domain;
    int64_t offset; // These two are in bits.
    int64_t stride;
    int64_t cell_count;
    int64_t is_relation;
    int64_t is_initialised; // The start may store into it.
} IplSymbol;

typedef struct {
    const IplString *name;
    int64_t domain;
} IplBinding;

typedef enum {
    IPL_ASSUMED = 1 << 0,
    IPL_TEMPORAL = 1 << 1,
    IPL_IN_ACTION = 1 << 2, // It has no callback.
} IplRole;

typedef struct {
    const IplString *keyword;
    const IplString *label; // It may be empty.
    const IplString *file;
    int64_t line;
    int64_t roles;
    const IplCell *variables; // Bindings: the outer universal ones.
    int64_t callback;         // It judges the current state.
} IplProperty;

typedef struct {
    const IplString *name;
    const IplCell *parameters; // Bindings.
    int64_t callback;          // It offers every state that this can make of the current one.
} IplMove;

typedef struct {
    const IplString *file;
    const IplCell *domains;
    const IplCell *symbols;
    const IplCell *properties;
    const IplCell *moves;
    // What a state must satisfy before the start: decimal literals, with 0 after each clause.
    // Variable N is bit N - 1 of the state, and those past its end are defined by the clauses.
    const IplString *clauses;
    const IplString *refusal; // Why there are no clauses, and so can be no search. Or it is empty.
    int64_t variable_count;
    int64_t overrun_domain; // One for which the clauses may leave out models, or -1.
    int64_t width;          // Of a state, in words.
    int64_t slot_count;     // The most variables that any property or move has.
    int64_t scratch_size;
    int64_t local_count;  // The most that any loop notes.
    int64_t future_count; // See run.h. Once past the limit it is not exact.
} IplSystem;

enum {
    IPL_START_CALLBACK // Like a move's, but what it offers are the initial states.
};

// The array starts with these words.
typedef enum {
    IPL_IS_SEEKING,    // A witness is being narrowed down.
    IPL_OVERRUN_COUNT, // How often a value has been beyond its domain.
    IPL_IS_CUT_OFF,    // A run has been abandoned for that.
    IPL_HAS_CHOSEN,    // This run of a move must be followed by ipl_retry.
    IPL_REGISTER_COUNT
} IplRegister;

// These follow. An *open* cell has any value until it is read, and has all its bits set in a mask.
typedef enum {
    IPL_CURRENT,
    IPL_CURRENT_OPEN,
    IPL_NEXT,
    IPL_NEXT_OPEN,
    IPL_TRIMS,     // For each outer variable, how many values to leave off the end of its domain.
    IPL_ARGUMENTS, // Of the move that is running.
    IPL_SCRATCH,
} IplArea;

static inline int64_t ipl_area_start(IplArea area, int64_t width, int64_t slot_count) {
    if (area <= IPL_TRIMS)
        return IPL_REGISTER_COUNT + area * width;
    return IPL_REGISTER_COUNT + IPL_TRIMS * width + (area - IPL_TRIMS) * slot_count;
}

static inline uint64_t ipl_cell_mask(int64_t stride) {
    return UINT64_MAX >> (IPL_WORD_BITS - stride);
}

static inline bool ipl_is_about_a_state(const IplProperty *property) {
    return !(property->roles & (IPL_TEMPORAL | IPL_IN_ACTION));
}

// clang-format off
#define IPL_STATES_FUNCTIONS(X) \
    X(checker_memory, (NOTHING),       ANY,     IPL_CHANGES) \
    X(overrun,        (INT),           NOTHING, IPL_CHANGES) \
    X(poll,           (NOTHING),       NOTHING, IPL_CHANGES) \
    X(judge,          (INT, INT),      BOOL,    IPL_CHANGES) \
    X(choose,         (INT),           INT,     IPL_CHANGES) \
    X(settle,         (INT, INT),      NOTHING, IPL_CHANGES) \
    X(retry,          (NOTHING),       BOOL,    IPL_CHANGES) \
    X(loop_enter,     (NOTHING),       INT,     IPL_CHANGES) \
    X(loop_round,     (INT, INT),      BOOL,    IPL_DOES_IO) \
    X(offer,          (NOTHING),       NOTHING, IPL_CHANGES) \
    X(offer_all,      (NOTHING),       NOTHING, IPL_CHANGES) \
    X(run_visit,      (INT),           NOTHING, IPL_CHANGES) \
    X(future_begin,   (INT),           INT,     IPL_CHANGES) \
    X(future_note,    (INT, INT, INT), INT,     IPL_CHANGES) \
    X(future_truth,   (INT, INT),      INT,     IPL_CHANGES)
// clang-format on

IPL_STATES_FUNCTIONS(IPL_DECLARE_FUNCTION)

// The host for a transition system: it searches the states, or judges those that it is given.
extern const IplHostSchema ipl_states_schema;
int ipl_states_host(const IplProgram *program, int argc, char **argv);

#endif
