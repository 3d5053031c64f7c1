// The breadth-first search, and the rebuilding of a trace after it.
#include "hosts/states/search.h"

#include <assert.h>
#include <stdio.h>

#include "hosts/states/checker.h"
#include "hosts/states/paths.h"
#include "runtime/heap/heap.h"

enum {
    BATCH_WORDS = 256,
    RECENT_WORDS = 1 << 16,
    MEGABYTE = 1 << 20,
};

static IplStateSearch *active;

static bool satisfies_invariants(const IplStateSearch *search, const uint64_t *state) {
    const IplChecker *checker = search->checker;
    ipl_state_copy(checker->areas[IPL_AREA_CURRENT], state, checker->width);
    bool is_good = true;
    for (size_t i = 0; i < search->invariant_count; i++)
        is_good &= ipl_checker_evaluate(checker, search->invariants[i]) != IPL_TRUTH_FALSE;
    return is_good;
}

// An action may be running, so the current state is restored afterwards.
static void check_new_states(IplStateSearch *search) {
    uint64_t *current = search->checker->areas[IPL_AREA_CURRENT];
    ipl_state_copy(search->saved_current, current, search->seen.width);
    while (search->checked_count < search->seen.count) {
        if (search->checked_count == search->max_states)
            ipl_checker_halt(IPL_ENDING_AT_LIMIT);
        ipl_states_poll();
        bool is_good =
            satisfies_invariants(search, ipl_state_set_at(&search->seen, search->checked_count));
        search->checked_count++;
        if (!is_good)
            ipl_checker_halt(IPL_ENDING_INVARIANT_FAILS);
    }
    ipl_state_copy(current, search->saved_current, search->seen.width);
}

static void flush(IplStateSearch *search) {
    IplStateSet *seen = &search->seen;
    size_t size = search->batch_size;
    search->batch_size = 0;
    for (size_t i = 0; i < size; i++)
        ipl_state_set_add(seen, search->batch + i * seen->width, search->hashes[i]);
    check_new_states(search);
    ipl_states_poll();
    ipl_state_set_reserve(seen, search->batch_capacity);
}

static inline void add_to_batch(IplStateSearch *search, const uint64_t *state, uint64_t hash) {
    size_t width = search->seen.width;
    ipl_state_set_prefetch(&search->seen, hash);
    ipl_state_copy(search->batch + search->batch_size * width, state, width);
    search->hashes[search->batch_size] = hash;
    if (++search->batch_size == search->batch_capacity)
        flush(search);
}

static void receive_initial(const uint64_t *state) {
    add_to_batch(active, state, ipl_state_hash(state, active->seen.width));
}

static void receive_successor(const uint64_t *state) {
    IplStateSearch *search = active;
    size_t width = search->seen.width;
    if (ipl_state_equal(state, search->checker->areas[IPL_AREA_CURRENT], width))
        return;
    uint64_t hash = ipl_state_hash(state, width);
    uint64_t *recent = search->recent + (hash & search->recent_mask) * width;
    if (ipl_state_equal(state, recent, width))
        return;
    ipl_state_copy(recent, state, width);
    add_to_batch(search, state, hash);
}

// The cache has no empty entries: it starts full of a state that has been seen.
static void make_recent(IplStateSearch *search) {
    size_t width = search->seen.width;
    size_t count = 1;
    while (2 * count * width <= RECENT_WORDS)
        count *= 2;
    search->recent_mask = count - 1;
    search->recent = ipl_checker_new_states(search->checker, count);
    for (size_t i = 0; i < count; i++)
        ipl_state_copy(search->recent + i * width, ipl_state_set_at(&search->seen, 0), width);
}

// If `init` never assigns a symbol, its value in `--given` constrains the models of the axioms
// directly.
static uint64_t *bits_fixed_from_outset(const IplStateSearch *search) {
    const IplChecker *checker = search->checker;
    uint64_t *fixed = ipl_checker_new_states(checker, 1);
    for (size_t i = 0; i < checker->symbol_count && search->given; i++) {
        const IplSymbol *symbol = checker->symbols[i];
        for (int64_t cell = 0; cell < symbol->cell_count && !symbol->is_initialised; cell++)
            ipl_state_write(fixed, symbol, cell, ipl_state_read(search->given->mask, symbol, cell));
    }
    return fixed;
}

static void find_initial_states(IplStateSearch *search) {
    IplChecker *checker = search->checker;
    uint64_t *state = checker->areas[IPL_AREA_CURRENT];
    uint64_t *open = checker->areas[IPL_AREA_CURRENT_OPEN];
    const uint64_t *fixed = bits_fixed_from_outset(search);
    for (size_t i = 0; i < checker->width && search->given; i++)
        state[i] = search->given->state[i] & fixed[i];
    ipl_models_start(&search->models, checker, open, state, fixed);
    for (size_t i = 0; i < checker->width; i++)
        open[i] &= ~fixed[i];
    ipl_paths_set_receiver(receive_initial, search->given);
    while (ipl_models_next(&search->models, state)) {
        search->model_count++;
        ipl_checker_call(checker, IPL_START_CALLBACK);
    }
    flush(search);
    memset(open, 0, checker->width * sizeof *open);
    search->initial_count = search->seen.count;
}

static void add_mark(IplStateSearch *search) {
    flush(search);
    search->marks = ipl_reserve_bytes(search->marks, search->mark_count, &search->mark_capacity,
                                      sizeof *search->marks);
    search->marks[search->mark_count++] = (uint32_t)search->seen.count;
}

static void expand(IplStateSearch *search) {
    const IplChecker *checker = search->checker;
    if (search->place % IPL_STATES_PER_MARK == 0)
        add_mark(search);
    ipl_state_copy(checker->areas[IPL_AREA_CURRENT], ipl_state_set_at(&search->seen, search->place),
                   checker->width);
    for (size_t i = 0; i < checker->action_count; i++) {
        search->action = checker->actions[i];
        ipl_checker_call(checker, search->action->callback);
    }
}

static void explore(void *context) {
    IplStateSearch *search = context;
    ipl_state_set_reserve(&search->seen, search->batch_capacity);
    find_initial_states(search);
    make_recent(search);
    ipl_paths_set_receiver(receive_successor, NULL);
    for (; search->place < search->seen.count; search->depth++) {
        for (size_t level_end = search->seen.count; search->place < level_end; search->place++)
            expand(search);
        flush(search);
    }
}

static void flush_leftovers(void *search) {
    flush(search);
}

static IplEnding attempt(IplStateSearch *search, void (*work)(void *search)) {
    search->checker->ending = IPL_ENDING_FINISHED;
    IplOutcome outcome = ipl_protect(work, search);
    if (outcome.status == IPL_STATUS_OK)
        return search->checker->ending;
    search->error = outcome;
    return IPL_ENDING_ERROR;
}

// States that were still in the batch when an action failed were found earlier, so a violation
// among them is reported first.
static IplEnding search_to_end(IplStateSearch *search) {
    IplEnding ending = attempt(search, explore);
    if (search->batch_size == 0 ||
        (ending != IPL_ENDING_ASSERTION_FAILS && ending != IPL_ENDING_ERROR))
        return ending;
    IplEnding earlier = attempt(search, flush_leftovers);
    return earlier == IPL_ENDING_FINISHED ? ending : earlier;
}

static void settle_findings(const IplStateSearch *search) {
    const IplChecker *checker = search->checker;
    bool is_covered = ipl_search_is_complete(search) && search->checked_count > 0;
    for (size_t i = 0; i < checker->property_count; i++) {
        int64_t flags = checker->properties[i]->flags;
        IplFinding *finding = &checker->findings[i];
        IplEnding its_failure = flags & IPL_PROPERTY_IN_ACTION ? IPL_ENDING_ASSERTION_FAILS
                                                               : IPL_ENDING_INVARIANT_FAILS;
        bool holds = is_covered && !(flags & IPL_PROPERTY_TEMPORAL) && !finding->has_been_unknown;
        if (finding->truth != IPL_TRUTH_FALSE || search->ending != its_failure)
            finding->truth = holds ? IPL_TRUTH_TRUE : IPL_TRUTH_UNKNOWN;
    }
}

static void write_progress(char *line, size_t size) {
    if (active->initial_count == 0)
        snprintf(line, size, "%zu initial states so far, %zu MB", active->checked_count,
                 ipl_state_set_total_size() / MEGABYTE);
    else
        snprintf(line, size, "%zu states, %zu waiting, %zu steps deep, %zu MB",
                 active->checked_count, active->checked_count - active->place, active->depth,
                 ipl_state_set_total_size() / MEGABYTE);
}

static void prepare(IplStateSearch *search) {
    IplChecker *checker = search->checker;
    search->seen.width = checker->width;
    search->batch_capacity = checker->width < BATCH_WORDS ? BATCH_WORDS / checker->width : 1;
    search->batch = ipl_checker_new_states(checker, search->batch_capacity);
    search->hashes = ipl_allocate_bytes(search->batch_capacity * sizeof(uint64_t));
    search->saved_current = ipl_checker_new_states(checker, 1);
    search->invariants = ipl_allocate_bytes(checker->property_count * sizeof(size_t));
    for (size_t i = 0; i < checker->property_count; i++) {
        checker->findings[i].truth = IPL_TRUTH_UNKNOWN;
        if (checker->properties[i]->flags == 0)
            search->invariants[search->invariant_count++] = i;
    }
    checker->registers[IPL_IS_CUT_OFF] = checker->system->overrun_domain >= 0;
    if (ipl_checker_is_cut_off(checker))
        ipl_states_overrun(checker->system->overrun_domain);
    ipl_paths_reset();
}

void ipl_search_run(IplStateSearch *search) {
    assert(!active && search->seen.count == 0);
    active = search;
    prepare(search);
    ipl_checker_watch_begin(write_progress);
    search->ending = search_to_end(search);
    ipl_checker_watch_end();
    ipl_models_end(&search->models);
    settle_findings(search);
    active = NULL;
}

// A state's parent is the first state that leads to it. The marks narrow that down to one stretch
// of the queue, which is expanded again.

typedef struct {
    const IplStateSearch *search;
    size_t place;
    const IplAction *action;
} Attempt;

static const uint64_t *target;

static void halt_at_target(const uint64_t *state) {
    if (ipl_state_equal(state, target, ipl_checker_active->width))
        ipl_checker_halt(IPL_ENDING_RETRACED);
}

static size_t earliest_parent(const IplStateSearch *search, size_t child) {
    assert(search->mark_count > 0);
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
        assert(attempt->place < attempt->search->seen.count);
        ipl_state_copy(checker->areas[IPL_AREA_CURRENT],
                       ipl_state_set_at(&attempt->search->seen, attempt->place), checker->width);
        for (size_t i = 0; i < checker->action_count; i++) {
            attempt->action = checker->actions[i];
            ipl_checker_call(checker, attempt->action->callback);
        }
    }
}

// The arguments are those of the action that ran last.
static const IplTraceStep *new_step(const IplChecker *checker, const IplAction *action,
                                    const uint64_t *state, const IplTraceStep *next) {
    size_t size = (size_t)checker->system->slot_count * sizeof(uint64_t);
    const int64_t *arguments =
        memcpy(ipl_allocate_bytes(size), checker->areas[IPL_AREA_ARGUMENTS], size);
    IplTraceStep *step = ipl_allocate(sizeof *step / sizeof(IplValue));
    *step = (IplTraceStep){action, arguments, state, next};
    return step;
}

static const IplTraceStep *steps_to(const IplStateSearch *search, size_t place,
                                    const IplTraceStep *later) {
    ipl_paths_set_receiver(halt_at_target, NULL);
    while (place >= search->initial_count && search->initial_count > 0) {
        Attempt attempt = {search, earliest_parent(search, place), NULL};
        target = ipl_state_set_at(&search->seen, place);
        ipl_paths_reset();
        ipl_steps_left = INT64_MAX;
        IplOutcome outcome = ipl_protect(try_parents, &attempt);
        if (outcome.status != IPL_STATUS_OK)
            ipl_rethrow(outcome);
        later = new_step(search->checker, attempt.action, target, later);
        place = attempt.place;
    }
    return new_step(search->checker, NULL, ipl_state_set_at(&search->seen, place), later);
}

const IplTraceStep *ipl_search_trace(const IplStateSearch *search) {
    assert(search->ending == IPL_ENDING_INVARIANT_FAILS ||
           search->ending == IPL_ENDING_ASSERTION_FAILS);
    if (search->ending == IPL_ENDING_INVARIANT_FAILS)
        return steps_to(search, search->checked_count - 1, NULL);
    const IplChecker *checker = search->checker;
    uint64_t *state = ipl_checker_new_states(checker, 1);
    ipl_state_copy(state, checker->areas[IPL_AREA_NEXT], checker->width);
    const IplTraceStep *last = new_step(checker, search->action, state, NULL);
    return search->action ? steps_to(search, search->place, last) : last;
}
