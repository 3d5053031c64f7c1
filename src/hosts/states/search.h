// Visits every state that can be reached, breadth first, and checks each as it is found.
#ifndef IPL_HOSTS_STATES_SEARCH_H
#define IPL_HOSTS_STATES_SEARCH_H

#include "hosts/states/models.h"
#include "hosts/states/offers.h"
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
    size_t initial_count; // 0 until all are known.
    size_t model_count;
    size_t depth; // Every state within this many steps has been checked, if the initial ones have.
    // No state says where it came from. Instead, these say how many had been seen when the moves of
    // every IPL_STATES_PER_MARK-th began.
    uint32_t *marks;
    size_t mark_count;
    size_t mark_capacity;
    size_t place;        // Of the state whose moves are running.
    const IplMove *move; // NULL during the start.
    IplEnding ending;
    IplOutcome error;

    IplModels models;
    size_t *invariants;
    size_t invariant_count;
    // States wait here while their slots are on the way from memory.
    uint64_t *batch;
    uint64_t *hashes;
    size_t batch_size;
    size_t batch_capacity;
    // The last state to have had each of a few hashes. Most that come again do so soon, and are
    // then turned away without a visit to main memory.
    uint64_t *recent;
    size_t recent_mask;
    uint64_t *set_aside;
} IplStateSearch;

// Afterwards the findings are final. If a state has broken a property, it is the last one checked.
void ipl_search_states(IplStateSearch *search);

static inline bool ipl_search_is_complete(const IplStateSearch *search) {
    return search->ending == IPL_FINISHED && !ipl_is_cut_off(search->checker);
}

#endif
