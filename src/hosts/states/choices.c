#include "hosts/states/choices.h"

#include "hosts/states/set.h"
#include "hosts/states/watch.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

enum {
    MAX_STALE_ROUNDS = 1 << 14
};

// Numbers that a run either records, or reads back from the run before.
typedef struct {
    int64_t *items;
    size_t count;
    size_t capacity;
    size_t used;
} Tape;

static Tape choices; // For each, what was chosen and how many there were.
static Tape entries;
static int64_t entry_count;

// What each round of a loop has started with: the next state, its mask, the entry and the locals.
static IplStateSet rounds;
static size_t rounds_before_choice;
static uint64_t *round_key;

void ipl_choices_reset(void) {
    static IplRoot roots[] = {{.variable = (void *)&choices.items},
                              {.variable = (void *)&entries.items},
                              {.variable = (void *)&round_key}};
    if (!round_key) {
        for (size_t i = 0; i < sizeof roots / sizeof *roots; i++)
            ipl_heap_add_root(&roots[i]);
        rounds.width = 2 * ipl_checker->width + 1 + (size_t)ipl_checker->system->local_count;
        round_key = ipl_allocate_zeros(rounds.width * sizeof *round_key);
    }
    choices.count = choices.used = entries.used = 0;
    ipl_checker->registers[IPL_HAS_CHOSEN] = false;
}

static bool is_replaying(void) {
    return choices.used < choices.count;
}

static void record(Tape *tape, int64_t number) {
    tape->items = ipl_reserve_bytes(tape->items, tape->used, &tape->capacity, sizeof number);
    tape->items[tape->used++] = number;
    tape->count = tape->used;
}

int64_t ipl_choose(int64_t count) {
    if (count == 1)
        return 0;
    ipl_checker->registers[IPL_HAS_CHOSEN] = true;
    rounds_before_choice = rounds.count;
    if (is_replaying()) {
        choices.used += 2;
    } else {
        record(&choices, 0);
        record(&choices, count);
    }
    return choices.items[choices.used - 2];
}

void ipl_settle(int64_t symbol, int64_t cell) {
    const IplSymbol *table = ipl_checker->symbols[symbol];
    int64_t chosen = ipl_choose(ipl_domain_size(ipl_checker->domains[table->domain]));
    ipl_set_cell(ipl_checker->areas[IPL_NEXT], table, cell, (uint64_t)chosen);
    ipl_set_cell(ipl_checker->areas[IPL_NEXT_OPEN], table, cell, 0);
}

bool ipl_retry(void) {
    ipl_poll();
    ipl_checker->registers[IPL_HAS_CHOSEN] = false;
    choices.used = entries.used = 0;
    for (; choices.count > 0; choices.count -= 2)
        if (++choices.items[choices.count - 2] < choices.items[choices.count - 1])
            return true;
    if (rounds.count > MAX_STALE_ROUNDS)
        ipl_states_clear(&rounds);
    rounds_before_choice = rounds.count;
    return false;
}

int64_t ipl_loop_enter(void) {
    ipl_checker->registers[IPL_HAS_CHOSEN] = true;
    if (is_replaying())
        return entries.items[entries.used++];
    record(&entries, ++entry_count);
    return entry_count;
}

static void make_round_key(int64_t entry, size_t local_count) {
    size_t state_size = 2 * ipl_checker->width;
    memset(round_key, 0, rounds.width * sizeof *round_key);
    ipl_copy_state(round_key, ipl_checker->areas[IPL_NEXT], state_size);
    round_key[state_size] = (uint64_t)entry;
    memcpy(round_key + state_size + 1, ipl_checker->areas[IPL_SCRATCH],
           local_count * sizeof *round_key);
}

bool ipl_loop_round(int64_t entry, int64_t local_count) {
    if (is_replaying())
        return true;
    ipl_poll();
    make_round_key(entry, (size_t)local_count);
    ipl_states_reserve(&rounds, 1);
    size_t count = rounds.count;
    size_t place = ipl_states_add(&rounds, round_key, ipl_hash_state(round_key, rounds.width));
    if (place < count && place >= rounds_before_choice)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "this loop never ends: it has come back to where it was");
    return place == count;
}
