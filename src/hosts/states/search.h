// Visits every reachable state breadth first, checks each as it is found, and reports the result.
#ifndef IPL_HOSTS_STATES_SEARCH_H
#define IPL_HOSTS_STATES_SEARCH_H

#include "hosts/states/models.h"
#include "hosts/states/paths.h"
#include "hosts/states/set.h"
#include "runtime/error.h"

enum {
    IPL_STATES_PER_MARK = 64
};

// Set the first three, and leave the rest zero.
typedef struct {
    IplChecker *checker;
    const IplPartialState *given; // May be NULL.
    size_t max_states;

    IplStateSet seen;
    size_t checked_count;
    size_t initial_count; // Zero until all the initial states are known.
    size_t model_count;
    size_t depth; // Every state within this many steps has been checked, if the initial ones have.
    // States store no parent pointer. Every IPL_STATES_PER_MARK-th state records how long the queue
    // was when its expansion began, and a trace is rebuilt by expanding that stretch again.
    uint32_t *marks;
    size_t mark_count;
    size_t mark_capacity;
    size_t place;            // The index of the state that is being expanded.
    const IplAction *action; // The action that is running, or NULL during `init`.
    IplEnding ending;
    IplOutcome error;

    IplModels models;
    size_t *invariants;
    size_t invariant_count;
    // New states wait in a batch while their hash slots are prefetched.
    uint64_t *batch;
    uint64_t *hashes;
    size_t batch_size;
    size_t batch_capacity;
    // A small direct-mapped cache of recent successors. Most duplicates recur soon, and are then
    // rejected without a cache miss in the main table.
    uint64_t *recent;
    size_t recent_mask;
    uint64_t *saved_current;
} IplStateSearch;

// Runs the search, and leaves the findings final. If a state violates an invariant, it is the last
// one checked.
void ipl_search_run(IplStateSearch *search);

static inline bool ipl_search_is_complete(const IplStateSearch *search) {
    return search->ending == IPL_ENDING_FINISHED && !ipl_checker_is_cut_off(search->checker);
}

typedef struct IplTraceStep {
    const IplAction *action; // NULL for the initial state.
    const int64_t *arguments;
    const uint64_t *state; // The state after the action, or at the assertion that failed in it.
    const struct IplTraceStep *next;
} IplTraceStep;

// Rebuilds the shortest trace to a failure, for a search that has ended as
// IPL_ENDING_INVARIANT_FAILS or IPL_ENDING_ASSERTION_FAILS. The first step holds the initial state.
const IplTraceStep *ipl_search_trace(const IplStateSearch *search);

// Prints what the search has found and how much it has covered. If a run-time error ended the
// search, this then raises it again.
IplStatus ipl_search_report(const IplStateSearch *search, bool json);

#endif
