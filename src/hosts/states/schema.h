// The interface between a compiled transition system and its host.
//
// The program's entry returns an IplSystem, as records and lists that refer to each other by index.
// Its callbacks work on one array of words, which is laid out as below.
#ifndef IPL_HOSTS_STATES_SCHEMA_H
#define IPL_HOSTS_STATES_SCHEMA_H

#include "runtime/signature.h"

enum {
    IPL_WORD_BITS_LOG = 6,
    IPL_MAX_FUTURES = 1 << 22,
};

typedef enum {
    IPL_TRUTH_FALSE,
    IPL_TRUTH_UNKNOWN,
    IPL_TRUTH_TRUE,
} IplTruth;

// The finite range of a sort: the values from `first` to `last`.
typedef struct {
    const IplString *name;
    int64_t first;
    int64_t last;
    const IplCell *spellings; // Strings, if the values have names.
    int64_t is_bool;
    int64_t is_sized; // `--size` chooses how many values there are.
} IplDomain;

// A symbol is a table of cells, in row-major order of its arguments. A cell lies within one word,
// and holds its value minus the domain's first.
typedef struct {
    const IplString *name;
    const IplString *full_name; // An overloaded operator's has its sort too, as in `<:node`.
    const IplCell *parameters;  // Indices of domains.
    int64_t domain;
    int64_t offset; // These two are in bits.
    int64_t stride;
    int64_t cell_count;
    int64_t is_relation;
    int64_t is_initialised; // `init` may assign it.
} IplSymbol;

typedef struct {
    const IplString *name;
    int64_t domain;
} IplBinding;

typedef enum {
    IPL_PROPERTY_ASSUMED = 1 << 0,
    IPL_PROPERTY_TEMPORAL = 1 << 1,
    // It is checked inside an action, and has no callback of its own.
    IPL_PROPERTY_IN_ACTION = 1 << 2,
} IplPropertyFlag;

typedef struct {
    const IplString *keyword;
    const IplString *label; // It may be empty.
    const IplString *file;
    int64_t line;
    int64_t flags;
    const IplCell *variables; // An IplBinding for each outer universal variable.
    int64_t callback;         // Evaluates the property on the current state.
} IplProperty;

typedef struct {
    const IplString *name;
    const IplCell *parameters; // An IplBinding for each.
    int64_t callback;          // Offers every successor of the current state under this action.
} IplAction;

typedef struct {
    const IplString *file;
    const IplCell *domains;
    const IplCell *symbols;
    const IplCell *properties;
    const IplCell *actions;
    // What a state must satisfy before `init`, in CNF: decimal literals, with 0 after each clause.
    // Variable N is bit N - 1 of the state, and those past its end are Tseitin variables.
    const IplString *clauses;
    // Why grounding has failed, so that there can be no search. Otherwise empty.
    const IplString *refusal;
    int64_t variable_count;
    int64_t overrun_domain; // A domain whose size may have cut models off, or -1.
    int64_t width;          // Of a state, in words.
    int64_t slot_count;     // The most variables that any property or action has.
    int64_t scratch_size;
    int64_t local_count;  // The most locals that any loop passes to the host.
    int64_t future_count; // See run.c. Past IPL_MAX_FUTURES it is not exact.
} IplSystem;

enum {
    IPL_START_CALLBACK // Like an action's callback, but it offers the initial states.
};

// The array starts with these words.
typedef enum {
    IPL_IS_SEEKING,    // The host is narrowing down a witness.
    IPL_OVERRUN_COUNT, // How often a value has been beyond its domain.
    IPL_IS_CUT_OFF,    // A path has been abandoned because of an overrun.
    IPL_HAS_CHOSEN,    // This path has made a choice, so ipl_states_retry must follow it.
    IPL_REGISTER_COUNT
} IplRegister;

// The areas follow the registers. An *open* cell is arbitrary until it is read, and has all its
// bits set in the mask that follows its state.
typedef enum {
    IPL_AREA_CURRENT,
    IPL_AREA_CURRENT_OPEN,
    IPL_AREA_NEXT,
    IPL_AREA_NEXT_OPEN,
    IPL_AREA_TRIMS, // For each outer variable, how many values to leave off the end of its domain.
    IPL_AREA_ARGUMENTS, // The arguments of the action that is running.
    IPL_AREA_SCRATCH,
    IPL_AREA_COUNT
} IplArea;

static inline int64_t ipl_states_area_start(IplArea area, int64_t width, int64_t slot_count) {
    const int64_t sizes[IPL_AREA_COUNT] = {
        [IPL_AREA_CURRENT] = width,    [IPL_AREA_CURRENT_OPEN] = width,
        [IPL_AREA_NEXT] = width,       [IPL_AREA_NEXT_OPEN] = width,
        [IPL_AREA_TRIMS] = slot_count, [IPL_AREA_ARGUMENTS] = slot_count};
    int64_t start = IPL_REGISTER_COUNT;
    for (IplArea earlier = IPL_AREA_CURRENT; earlier != area; earlier++)
        start += sizes[earlier];
    return start;
}

static inline uint64_t ipl_state_cell_mask(int64_t stride) {
    return UINT64_MAX >> (IPL_WORD_BITS - stride);
}

static inline bool ipl_states_is_state_property(const IplProperty *property) {
    return !(property->flags & (IPL_PROPERTY_TEMPORAL | IPL_PROPERTY_IN_ACTION));
}

// clang-format off
#define IPL_STATES_FUNCTIONS(X) \
    X(states_memory,       (NOTHING),       ANY,     IPL_CHANGES) \
    X(states_overrun,      (INT),           NOTHING, IPL_CHANGES) \
    X(states_poll,         (NOTHING),       NOTHING, IPL_CHANGES) \
    X(states_judge,        (INT, INT),      BOOL,    IPL_CHANGES) \
    X(states_choose,       (INT),           INT,     IPL_CHANGES) \
    X(states_choose_cell,  (INT, INT),      NOTHING, IPL_CHANGES) \
    X(states_retry,        (NOTHING),       BOOL,    IPL_CHANGES) \
    X(states_loop_enter,   (NOTHING),       INT,     IPL_CHANGES) \
    X(states_loop_round,   (INT, INT),      BOOL,    IPL_DOES_IO) \
    X(states_offer,        (NOTHING),       NOTHING, IPL_CHANGES) \
    X(states_offer_all,    (NOTHING),       NOTHING, IPL_CHANGES) \
    X(states_run_visit,    (INT),           NOTHING, IPL_CHANGES) \
    X(states_future_begin, (INT),           INT,     IPL_CHANGES) \
    X(states_future_note,  (INT, INT, INT), INT,     IPL_CHANGES) \
    X(states_future_truth, (INT, INT),      INT,     IPL_CHANGES)
// clang-format on

IPL_STATES_FUNCTIONS(IPL_DECLARE_FUNCTION)

// The host for a transition system: it searches the states, or judges those that it is given.
extern const IplHostSchema ipl_states_schema;
int ipl_states_host(const IplProgram *program, int argc, char **argv);

#endif
