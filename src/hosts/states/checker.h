// A loaded system, its memory, and what has been found out about its properties.
#ifndef IPL_HOSTS_STATES_CHECKER_H
#define IPL_HOSTS_STATES_CHECKER_H

#include "hosts/states/schema.h"
#include "ipl.h"
#include "runtime/io/names.h"
#include "runtime/program.h"

typedef struct {
    IplTruth truth;
    size_t step;           // Of a given run: where it fails.
    bool has_been_unknown; // In some state, for want of a value beyond a sort.
} IplFinding;

// Why work on the system has ended.
typedef enum {
    IPL_FINISHED,
    IPL_REFUTED, // A state breaks a property.
    IPL_BROKEN,  // A run breaks one that is in an action.
    IPL_AT_LIMIT,
    IPL_INTERRUPTED,
    IPL_TERMINATED,
    IPL_FAILED,   // By a run-time error.
    IPL_RETRACED, // A step of a trace has been found again.
} IplEnding;

typedef struct {
    const IplProgram *program;
    const IplSystem *system;
    const IplDomain **domains;
    const IplSymbol **symbols;
    const IplProperty **properties;
    const IplMove **moves;
    IplNames *symbol_names;
    IplNames *spellings; // By domain.
    size_t domain_count;
    size_t symbol_count;
    size_t property_count;
    size_t move_count;
    size_t width;
    IplArray *memory;
    uint64_t *registers;
    uint64_t *areas[IPL_SCRATCH + 1];
    IplFinding *findings; // By property.
    int64_t *witnesses;
    const IplDomain *overrun; // The first that was too small, if any was.
    IplEnding ending;
} IplChecker;

// The one that compiled code is working for. It lives on the stack, where the heap can see it.
extern IplChecker *ipl_checker;

void ipl_checker_start(IplChecker *checker, const IplProgram *program);

// Leaves the compiled code, as a stop with IPL_STATUS_OK.
_Noreturn void ipl_halt(IplEnding ending);

// These two are for compiled code.
IplValue ipl_checker_memory(void);
void ipl_overrun(int64_t domain);

// Whether a run, or a model of the axioms, has been left out for a value beyond its sort.
static inline bool ipl_is_cut_off(const IplChecker *checker) {
    return checker->registers[IPL_IS_CUT_OFF] != 0;
}

// A failure outranks anything undecided.
static inline IplStatus ipl_status_with(IplStatus status, IplTruth truth) {
    if (status == IPL_STATUS_NEGATIVE || truth == IPL_FALSE)
        return IPL_STATUS_NEGATIVE;
    return truth == IPL_UNKNOWN ? IPL_STATUS_INCOMPLETE : status;
}

// Returns this many states in a row, all zero.
uint64_t *ipl_new_states(const IplChecker *checker, size_t count);

static inline void ipl_run_callback(const IplChecker *checker, int64_t callback) {
    ipl_call(checker->program->callbacks[callback], NULL);
}

static inline int64_t *ipl_witness_of(const IplChecker *checker, size_t property) {
    return checker->witnesses + property * (size_t)checker->system->slot_count;
}

// Most states are a word or two, for which a call to the C library would cost more than the work.
static inline void ipl_copy_state(uint64_t *to, const uint64_t *from, size_t width) {
    to[0] = from[0];
    for (size_t i = 1; i < width; i++)
        to[i] = from[i];
}

static inline bool ipl_same_state(const uint64_t *left, const uint64_t *right, size_t width) {
    uint64_t difference = left[0] ^ right[0];
    for (size_t i = 1; i < width; i++)
        difference |= left[i] ^ right[i];
    return difference == 0;
}

static inline size_t ipl_cell_bit(const IplSymbol *symbol, int64_t cell) {
    return (size_t)(symbol->offset + cell * symbol->stride);
}

static inline uint64_t ipl_get_cell(const uint64_t *state, const IplSymbol *symbol, int64_t cell) {
    size_t bit = ipl_cell_bit(symbol, cell);
    return state[bit / IPL_WORD_BITS] >> bit % IPL_WORD_BITS & ipl_cell_mask(symbol->stride);
}

// Bits that the cell has no room for are dropped.
static inline void ipl_set_cell(uint64_t *state, const IplSymbol *symbol, int64_t cell,
                                uint64_t bits) {
    size_t bit = ipl_cell_bit(symbol, cell);
    uint64_t change = (ipl_get_cell(state, symbol, cell) ^ bits) & ipl_cell_mask(symbol->stride);
    state[bit / IPL_WORD_BITS] ^= change << bit % IPL_WORD_BITS;
}

static inline int64_t ipl_domain_size(const IplDomain *domain) {
    return domain->last - domain->first + 1;
}

#endif
