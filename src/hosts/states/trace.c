// A state's parent is the first that leads to it. The marks say within a few places which that is.
#include "hosts/states/trace.h"

#include "hosts/states/choices.h"
#include "runtime/heap/heap.h"

typedef struct {
    const IplStateSearch *search;
    size_t place;
    const IplMove *move;
} Attempt;

static const uint64_t *target;

static void halt_at_target(const uint64_t *state) {
    if (ipl_same_state(state, target, ipl_checker->width))
        ipl_halt(IPL_RETRACED);
}

static size_t earliest_parent(const IplStateSearch *search, size_t child) {
    size_t low = 0;
    for (size_t high = search->mark_count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        if (search->marks[middle] <= child)
            low = middle;
        else
            high = middle;
    }
    return low * IPL_STATES_PER_MARK;
}

static void try_parents(void *context) {
    Attempt *attempt = context;
    const IplChecker *checker = attempt->search->checker;
    for (;; attempt->place++) {
        ipl_copy_state(checker->areas[IPL_CURRENT],
                       ipl_state_at(&attempt->search->seen, attempt->place), checker->width);
        for (size_t i = 0; i < checker->move_count; i++) {
            attempt->move = checker->moves[i];
            ipl_run_callback(checker, attempt->move->callback);
        }
    }
}

// The arguments are those of the move that ran last.
static const IplTraceStep *new_step(const IplChecker *checker, const IplMove *move,
                                    const uint64_t *state, const IplTraceStep *next) {
    size_t size = (size_t)checker->system->slot_count * sizeof(uint64_t);
    const uint64_t *arguments =
        memcpy(ipl_allocate_bytes(size), checker->areas[IPL_ARGUMENTS], size);
    IplTraceStep *step = ipl_allocate(sizeof *step / sizeof(IplValue));
    *step = (IplTraceStep){move, arguments, state, next};
    return step;
}

static const IplTraceStep *steps_to(const IplStateSearch *search, size_t place,
                                    const IplTraceStep *later) {
    ipl_take_offers(halt_at_target, NULL);
    while (place >= search->initial_count && search->initial_count > 0) {
        Attempt attempt = {search, earliest_parent(search, place), NULL};
        target = ipl_state_at(&search->seen, place);
        ipl_choices_reset();
        ipl_steps_left = INT64_MAX;
        IplOutcome outcome = ipl_protect(try_parents, &attempt);
        if (outcome.status != IPL_STATUS_OK)
            ipl_rethrow(outcome);
        later = new_step(search->checker, attempt.move, target, later);
        place = attempt.place;
    }
    return new_step(search->checker, NULL, ipl_state_at(&search->seen, place), later);
}

const IplTraceStep *ipl_retrace(const IplStateSearch *search) {
    if (search->ending == IPL_REFUTED)
        return steps_to(search, search->checked_count - 1, NULL);
    const IplChecker *checker = search->checker;
    uint64_t *state = ipl_new_states(checker, 1);
    ipl_copy_state(state, checker->areas[IPL_NEXT], checker->width);
    const IplTraceStep *last = new_step(checker, search->move, state, NULL);
    return search->move ? steps_to(search, search->place, last) : last;
}
