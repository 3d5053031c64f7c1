#include "hosts/states/search.h"

#include <stdio.h>

#include "hosts/states/choices.h"
#include "hosts/states/judge.h"
#include "hosts/states/watch.h"
#include "runtime/heap/heap.h"

enum {
    BATCH_WORDS = 256,
    RECENT_WORDS = 1 << 16,
    MEGABYTE = 1 << 20,
};

static IplStateSearch *active;

static bool satisfies_invariants(const IplStateSearch *search, const uint64_t *state) {
    const IplChecker *checker = search->checker;
    ipl_copy_state(checker->areas[IPL_CURRENT], state, checker->width);
    bool is_good = true;
    for (size_t i = 0; i < search->invariant_count; i++)
        is_good &= ipl_evaluate(checker, search->invariants[i]) != IPL_FALSE;
    return is_good;
}

// A move may be under way, so the current state is put back afterwards.
static void check_new_states(IplStateSearch *search) {
    uint64_t *current = search->checker->areas[IPL_CURRENT];
    ipl_copy_state(search->set_aside, current, search->seen.width);
    while (search->checked_count < search->seen.count) {
        if (search->checked_count == search->max_states)
            ipl_halt(IPL_AT_LIMIT);
        ipl_poll();
        bool is_good =
            satisfies_invariants(search, ipl_state_at(&search->seen, search->checked_count));
        search->checked_count++;
        if (!is_good)
            ipl_halt(IPL_REFUTED);
    }
    ipl_copy_state(current, search->set_aside, search->seen.width);
}

static void flush(IplStateSearch *search) {
    IplStateSet *seen = &search->seen;
    size_t size = search->batch_size;
    search->batch_size = 0;
    for (size_t i = 0; i < size; i++)
        ipl_states_add(seen, search->batch + i * seen->width, search->hashes[i]);
    check_new_states(search);
    ipl_poll();
    ipl_states_reserve(seen, search->batch_capacity);
}

static inline void add_to_batch(IplStateSearch *search, const uint64_t *state, uint64_t hash) {
    size_t width = search->seen.width;
    ipl_states_expect(&search->seen, hash);
    ipl_copy_state(search->batch + search->batch_size * width, state, width);
    search->hashes[search->batch_size] = hash;
    if (++search->batch_size == search->batch_capacity)
        flush(search);
}

static void receive_initial(const uint64_t *state) {
    add_to_batch(active, state, ipl_hash_state(state, active->seen.width));
}

static void receive_successor(const uint64_t *state) {
    IplStateSearch *search = active;
    size_t width = search->seen.width;
    if (ipl_same_state(state, search->checker->areas[IPL_CURRENT], width))
        return;
    uint64_t hash = ipl_hash_state(state, width);
    uint64_t *recent = search->recent + (hash & search->recent_mask) * width;
    if (ipl_same_state(state, recent, width))
        return;
    ipl_copy_state(recent, state, width);
    add_to_batch(search, state, hash);
}

// Any state that has been seen will do to fill it with.
static void make_recent(IplStateSearch *search) {
    size_t width = search->seen.width;
    size_t count = 1;
    while (2 * count * width <= RECENT_WORDS)
        count *= 2;
    search->recent_mask = count - 1;
    search->recent = ipl_new_states(search->checker, count);
    for (size_t i = 0; i < count; i++)
        ipl_copy_state(search->recent + i * width, ipl_state_at(&search->seen, 0), width);
}

// What is given of a symbol that the start leaves alone must be so before the start, too.
static uint64_t *bits_fixed_from_outset(const IplStateSearch *search) {
    const IplChecker *checker = search->checker;
    uint64_t *fixed = ipl_new_states(checker, 1);
    for (size_t i = 0; i < checker->symbol_count && search->given; i++) {
        const IplSymbol *symbol = checker->symbols[i];
        for (int64_t cell = 0; cell < symbol->cell_count && !symbol->is_initialised; cell++)
            ipl_set_cell(fixed, symbol, cell, ipl_get_cell(search->given->mask, symbol, cell));
    }
    return fixed;
}

static void find_initial_states(IplStateSearch *search) {
    IplChecker *checker = search->checker;
    uint64_t *state = checker->areas[IPL_CURRENT];
    uint64_t *open = checker->areas[IPL_CURRENT_OPEN];
    const uint64_t *fixed = bits_fixed_from_outset(search);
    for (size_t i = 0; i < checker->width && search->given; i++)
        state[i] = search->given->state[i] & fixed[i];
    ipl_models_start(&search->models, checker, open, state, fixed);
    for (size_t i = 0; i < checker->width; i++)
        open[i] &= ~fixed[i];
    ipl_take_offers(receive_initial, search->given);
    while (ipl_models_next(&search->models, state)) {
        search->model_count++;
        ipl_run_callback(checker, IPL_START_CALLBACK);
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
    ipl_copy_state(checker->areas[IPL_CURRENT], ipl_state_at(&search->seen, search->place),
                   checker->width);
    for (size_t i = 0; i < checker->move_count; i++) {
        search->move = checker->moves[i];
        ipl_run_callback(checker, search->move->callback);
    }
}

static void explore(void *context) {
    IplStateSearch *search = context;
    ipl_states_reserve(&search->seen, search->batch_capacity);
    find_initial_states(search);
    make_recent(search);
    ipl_take_offers(receive_successor, NULL);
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
    search->checker->ending = IPL_FINISHED;
    IplOutcome outcome = ipl_protect(work, search);
    if (outcome.status == IPL_STATUS_OK)
        return search->checker->ending;
    search->error = outcome;
    return IPL_FAILED;
}

// States that were still waiting when a run went wrong came before it, so they have the first say.
static IplEnding search_to_end(IplStateSearch *search) {
    IplEnding ending = attempt(search, explore);
    if (search->batch_size == 0 || (ending != IPL_BROKEN && ending != IPL_FAILED))
        return ending;
    IplEnding earlier = attempt(search, flush_leftovers);
    return earlier == IPL_FINISHED ? ending : earlier;
}

static void settle_findings(const IplStateSearch *search) {
    const IplChecker *checker = search->checker;
    bool is_covered = ipl_search_is_complete(search) && search->checked_count > 0;
    for (size_t i = 0; i < checker->property_count; i++) {
        int64_t roles = checker->properties[i]->roles;
        IplFinding *finding = &checker->findings[i];
        IplEnding its_failure = roles & IPL_IN_ACTION ? IPL_BROKEN : IPL_REFUTED;
        bool holds = is_covered && !(roles & IPL_TEMPORAL) && !finding->has_been_unknown;
        if (finding->truth != IPL_FALSE || search->ending != its_failure)
            finding->truth = holds ? IPL_TRUE : IPL_UNKNOWN;
    }
}

static void write_progress(char *line, size_t size) {
    if (active->initial_count == 0)
        snprintf(line, size, "%zu initial states so far, %zu MB", active->checked_count,
                 ipl_states_size() / MEGABYTE);
    else
        snprintf(line, size, "%zu states, %zu waiting, %zu steps deep, %zu MB",
                 active->checked_count, active->checked_count - active->place, active->depth,
                 ipl_states_size() / MEGABYTE);
}

static void prepare(IplStateSearch *search) {
    IplChecker *checker = search->checker;
    search->seen.width = checker->width;
    search->batch_capacity = checker->width < BATCH_WORDS ? BATCH_WORDS / checker->width : 1;
    search->batch = ipl_new_states(checker, search->batch_capacity);
    search->hashes = ipl_allocate_bytes(search->batch_capacity * sizeof(uint64_t));
    search->set_aside = ipl_new_states(checker, 1);
    search->invariants = ipl_allocate_bytes(checker->property_count * sizeof(size_t));
    for (size_t i = 0; i < checker->property_count; i++) {
        checker->findings[i].truth = IPL_UNKNOWN;
        if (checker->properties[i]->roles == 0)
            search->invariants[search->invariant_count++] = i;
    }
    checker->registers[IPL_IS_CUT_OFF] = checker->system->overrun_domain >= 0;
    if (ipl_is_cut_off(checker))
        ipl_overrun(checker->system->overrun_domain);
    ipl_choices_reset();
}

void ipl_search_states(IplStateSearch *search) {
    active = search;
    prepare(search);
    ipl_watch_begin(write_progress);
    search->ending = search_to_end(search);
    ipl_watch_end();
    ipl_models_end(&search->models);
    settle_findings(search);
    active = NULL;
}
