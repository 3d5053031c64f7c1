// Enumerates the paths through an action by depth-first replay, detects loops that repeat a state,
// and expands the open cells of each successor.
#include "hosts/states/paths.h"

#include "hosts/states/checker.h"
#include "hosts/states/set.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

enum {
    MAX_STALE_ROUNDS = 1 << 14
};

// Numbers that a path either records, or replays from the path before.
typedef struct {
    int64_t *items;
    size_t count;
    size_t capacity;
    size_t used;
} Tape;

static Tape choices; // A pair for each choice: the value chosen and the number of alternatives.
static Tape entries;
static int64_t entry_count;

// What each loop iteration has started with: the next state, its mask, the entry and the locals.
static IplStateSet rounds;
static size_t rounds_before_choice;
static uint64_t *round_key;

void ipl_paths_reset(void) {
    static IplRoot roots[] = {{.variable = (void *)&choices.items},
                              {.variable = (void *)&entries.items},
                              {.variable = (void *)&round_key}};
    if (!round_key) {
        for (size_t i = 0; i < sizeof roots / sizeof *roots; i++)
            ipl_heap_add_root(&roots[i]);
        rounds.width =
            2 * ipl_checker_active->width + 1 + (size_t)ipl_checker_active->system->local_count;
        round_key = ipl_allocate_zeros(rounds.width * sizeof *round_key);
    }
    choices.count = choices.used = entries.used = 0;
    ipl_checker_active->registers[IPL_HAS_CHOSEN] = false;
}

static bool is_replaying(void) {
    return choices.used < choices.count;
}

static void record(Tape *tape, int64_t number) {
    tape->items = ipl_reserve_bytes(tape->items, tape->used, &tape->capacity, sizeof number);
    tape->items[tape->used++] = number;
    tape->count = tape->used;
}

int64_t ipl_states_choose(int64_t count) {
    if (count == 1)
        return 0;
    ipl_checker_active->registers[IPL_HAS_CHOSEN] = true;
    rounds_before_choice = rounds.count;
    if (is_replaying()) {
        choices.used += 2;
    } else {
        record(&choices, 0);
        record(&choices, count);
    }
    return choices.items[choices.used - 2];
}

void ipl_states_choose_cell(int64_t symbol, int64_t cell) {
    const IplSymbol *table = ipl_checker_active->symbols[symbol];
    int64_t chosen =
        ipl_states_choose(ipl_states_domain_size(ipl_checker_active->domains[table->domain]));
    ipl_state_write(ipl_checker_active->areas[IPL_AREA_NEXT], table, cell, (uint64_t)chosen);
    ipl_state_write(ipl_checker_active->areas[IPL_AREA_NEXT_OPEN], table, cell, 0);
}

bool ipl_states_retry(void) {
    ipl_states_poll();
    ipl_checker_active->registers[IPL_HAS_CHOSEN] = false;
    choices.used = entries.used = 0;
    for (; choices.count > 0; choices.count -= 2)
        if (++choices.items[choices.count - 2] < choices.items[choices.count - 1])
            return true;
    if (rounds.count > MAX_STALE_ROUNDS)
        ipl_state_set_clear(&rounds);
    rounds_before_choice = rounds.count;
    return false;
}

int64_t ipl_states_loop_enter(void) {
    ipl_checker_active->registers[IPL_HAS_CHOSEN] = true;
    if (is_replaying())
        return entries.items[entries.used++];
    record(&entries, ++entry_count);
    return entry_count;
}

static void make_round_key(int64_t entry, size_t local_count) {
    size_t state_size = 2 * ipl_checker_active->width;
    memset(round_key, 0, rounds.width * sizeof *round_key);
    ipl_state_copy(round_key, ipl_checker_active->areas[IPL_AREA_NEXT], state_size);
    round_key[state_size] = (uint64_t)entry;
    memcpy(round_key + state_size + 1, ipl_checker_active->areas[IPL_AREA_SCRATCH],
           local_count * sizeof *round_key);
}

bool ipl_states_loop_round(int64_t entry, int64_t local_count) {
    if (is_replaying())
        return true;
    ipl_states_poll();
    make_round_key(entry, (size_t)local_count);
    ipl_state_set_reserve(&rounds, 1);
    size_t count = rounds.count;
    size_t place = ipl_state_set_add(&rounds, round_key, ipl_state_hash(round_key, rounds.width));
    if (place < count && place >= rounds_before_choice)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "this loop never ends: it has come back to where it was");
    return place == count;
}

typedef struct {
    const IplSymbol *symbol;
    int64_t cell;
    uint64_t last;
} OpenCell;

static IplReceiver *receiver;
static const IplPartialState *filter;

static struct {
    OpenCell *items;
    size_t count;
    size_t capacity;
} open_cells;

void ipl_paths_set_receiver(IplReceiver *receive, const IplPartialState *given) {

    static IplRoot root = {.variable = (void *)&open_cells.items};
    ipl_heap_add_root(&root);
    receiver = receive;
    filter = given;
}

void ipl_states_offer(void) {
    receiver(ipl_checker_active->areas[IPL_AREA_NEXT]);
}

// Gives the open cells their values from `--given`. Returns false if another cell disagrees with
// it.
static bool apply_filter(uint64_t *state, uint64_t *open, size_t width) {
    for (size_t i = 0; i < width; i++) {
        state[i] ^= (state[i] ^ filter->state[i]) & open[i] & filter->mask[i];
        open[i] &= ~filter->mask[i];
        if ((state[i] ^ filter->state[i]) & filter->mask[i])
            return false;
    }
    return true;
}

// The symbols are in the order of their offsets.
static void list_open_cells(const IplChecker *checker, uint64_t *open) {
    const IplSymbol **symbol = checker->symbols;
    open_cells.count = 0;
    for (size_t word = 0; word < checker->width; word++) {
        while (open[word] != 0) {
            size_t bit = word * IPL_WORD_BITS + (size_t)__builtin_ctzll(open[word]);
            while (ipl_state_cell_bit(*symbol, (*symbol)->cell_count) <= bit)
                symbol++;
            OpenCell found = {
                *symbol, ((int64_t)bit - (*symbol)->offset) / (*symbol)->stride,
                (uint64_t)ipl_states_domain_size(checker->domains[(*symbol)->domain]) - 1};
            IPL_PUSH(&open_cells, found);
            ipl_state_write(open, *symbol, found.cell, 0);
        }
    }
}

// Counts in the open cells, as an odometer does. Returns false once they are all 0 again.
static bool count_on(uint64_t *state) {
    for (size_t i = 0; i < open_cells.count; i++) {
        OpenCell at = open_cells.items[i];
        uint64_t value = ipl_state_read(state, at.symbol, at.cell);
        ipl_state_write(state, at.symbol, at.cell, value == at.last ? 0 : value + 1);
        if (value != at.last)
            return true;
    }
    return false;
}

void ipl_states_offer_all(void) {
    const IplChecker *checker = ipl_checker_active;
    uint64_t *state = checker->areas[IPL_AREA_NEXT];
    uint64_t *open = checker->areas[IPL_AREA_NEXT_OPEN];
    for (size_t i = 0; i < checker->width; i++)
        state[i] &= ~open[i];
    if (filter && !apply_filter(state, open, checker->width))
        return;
    list_open_cells(checker, open);
    do
        receiver(state);
    while (count_on(state));
}
