// A loaded transition system: its memory, the cells of its states, the evaluation of its
// properties, and polling for interrupts.
#ifndef IPL_HOSTS_STATES_CHECKER_H
#define IPL_HOSTS_STATES_CHECKER_H

#include <stddef.h>

#include "hosts/states/schema.h"
#include "ipl.h"
#include "runtime/io/names.h"
#include "runtime/program.h"

typedef struct {
    IplTruth truth;
    size_t step;           // In a given run, the step at which it fails.
    bool has_been_unknown; // It was unknown in some state, because of an overrun.
} IplFinding;

// Why work on the system has ended.
typedef enum {
    IPL_ENDING_FINISHED,
    IPL_ENDING_INVARIANT_FAILS, // A state violates an invariant.
    IPL_ENDING_ASSERTION_FAILS, // An assertion in an action fails.
    IPL_ENDING_AT_LIMIT,
    IPL_ENDING_INTERRUPTED,
    IPL_ENDING_TERMINATED,
    IPL_ENDING_ERROR,    // By a run-time error.
    IPL_ENDING_RETRACED, // A transition of a trace has been found again.
} IplEnding;

typedef struct {
    const IplProgram *program;
    const IplSystem *system;
    const IplDomain **domains;
    const IplSymbol **symbols;
    const IplProperty **properties;
    const IplAction **actions;
    IplNames *symbol_names;
    IplNames *spellings; // By domain.
    size_t domain_count;
    size_t symbol_count;
    size_t property_count;
    size_t action_count;
    size_t width;
    IplArray *memory;
    uint64_t *registers;
    uint64_t *areas[IPL_AREA_COUNT];
    IplFinding *findings; // By property.
    int64_t *witnesses;
    const IplDomain *overrun; // The first domain that was too small, or NULL.
    IplEnding ending;
} IplChecker;

// The checker that compiled code is working for. It lives on the stack, so the collector sees what
// it points to.
extern IplChecker *ipl_checker_active;

void ipl_checker_start(IplChecker *checker, const IplProgram *program);

// Unwinds out of compiled code, as a stop with IPL_STATUS_OK.
_Noreturn void ipl_checker_halt(IplEnding ending);

// Compiled code calls these two, to find the array and to record an overrun.
IplValue ipl_states_memory(void);
void ipl_states_overrun(int64_t domain);

// Whether a path, or a model of the axioms, has been left out because of an overrun.
static inline bool ipl_checker_is_cut_off(const IplChecker *checker) {
    return checker->registers[IPL_IS_CUT_OFF] != 0;
}

// A failure outranks anything undecided.
static inline IplStatus ipl_states_status_with(IplStatus status, IplTruth truth) {
    if (status == IPL_STATUS_NEGATIVE || truth == IPL_TRUTH_FALSE)
        return IPL_STATUS_NEGATIVE;
    return truth == IPL_TRUTH_UNKNOWN ? IPL_STATUS_INCOMPLETE : status;
}

// Returns an array of this many states, all zero.
uint64_t *ipl_checker_new_states(const IplChecker *checker, size_t count);

static inline void ipl_checker_call(const IplChecker *checker, int64_t callback) {
    ipl_call(checker->program->callbacks[callback], NULL);
}

static inline int64_t *ipl_checker_witness(const IplChecker *checker, size_t property) {
    return checker->witnesses + property * (size_t)checker->system->slot_count;
}

// Most states are a word or two, for which a call to the C library would cost more than the work.
static inline void ipl_state_copy(uint64_t *to, const uint64_t *from, size_t width) {
    to[0] = from[0];
    for (size_t i = 1; i < width; i++)
        to[i] = from[i];
}

static inline bool ipl_state_equal(const uint64_t *left, const uint64_t *right, size_t width) {
    uint64_t difference = left[0] ^ right[0];
    for (size_t i = 1; i < width; i++)
        difference |= left[i] ^ right[i];
    return difference == 0;
}

static inline size_t ipl_state_cell_bit(const IplSymbol *symbol, int64_t cell) {
    return (size_t)(symbol->offset + cell * symbol->stride);
}

static inline uint64_t ipl_state_read(const uint64_t *state, const IplSymbol *symbol,
                                      int64_t cell) {
    size_t bit = ipl_state_cell_bit(symbol, cell);
    return state[bit / IPL_WORD_BITS] >> bit % IPL_WORD_BITS & ipl_state_cell_mask(symbol->stride);
}

// Bits that the cell has no room for are dropped.
static inline void ipl_state_write(uint64_t *state, const IplSymbol *symbol, int64_t cell,
                                   uint64_t bits) {
    size_t bit = ipl_state_cell_bit(symbol, cell);
    uint64_t change =
        (ipl_state_read(state, symbol, cell) ^ bits) & ipl_state_cell_mask(symbol->stride);
    state[bit / IPL_WORD_BITS] ^= change << bit % IPL_WORD_BITS;
}

static inline int64_t ipl_states_domain_size(const IplDomain *domain) {
    return domain->last - domain->first + 1;
}

// Compiled code calls this with each value of a property that is not true, and with every value
// while IPL_IS_SEEKING is set. Returns whether to evaluate the property again, with the trims that
// this call has set.
bool ipl_states_judge(int64_t property, int64_t truth);

// Evaluates a property on the current state. If it is false, its witness is recorded.
static inline IplTruth ipl_checker_evaluate(const IplChecker *checker, size_t property) {
    checker->findings[property].truth = IPL_TRUTH_TRUE;
    ipl_checker_call(checker, checker->properties[property]->callback);
    return checker->findings[property].truth;
}

// Long work shows a line of progress on a terminal, and stops cleanly at SIGINT or SIGTERM.

// Writes a line of progress, with a terminator.
typedef void IplProgress(char *line, size_t size);

void ipl_checker_watch_begin(IplProgress *progress);
void ipl_checker_watch_end(void);

// Any long loop must call this often. It halts if the user has interrupted.
void ipl_states_poll(void);

#endif
