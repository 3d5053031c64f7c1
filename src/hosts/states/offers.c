#include "hosts/states/offers.h"

#include "runtime/heap/heap.h"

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

void ipl_take_offers(IplReceiver *receive, const IplPartialState *given) {
    static IplRoot root = {.variable = (void *)&open_cells.items};
    ipl_heap_add_root(&root);
    receiver = receive;
    filter = given;
}

void ipl_offer(void) {
    receiver(ipl_checker->areas[IPL_NEXT]);
}

// Closes the open cells that are given. Returns false if another disagrees.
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
            while (ipl_cell_bit(*symbol, (*symbol)->cell_count) <= bit)
                symbol++;
            OpenCell found = {*symbol, ((int64_t)bit - (*symbol)->offset) / (*symbol)->stride,
                              (uint64_t)ipl_domain_size(checker->domains[(*symbol)->domain]) - 1};
            IPL_PUSH(&open_cells, found);
            ipl_set_cell(open, *symbol, found.cell, 0);
        }
    }
}

// Counts in the open cells, as an odometer does. Returns false once they are all 0 again.
static bool count_on(uint64_t *state) {
    for (size_t i = 0; i < open_cells.count; i++) {
        OpenCell at = open_cells.items[i];
        uint64_t value = ipl_get_cell(state, at.symbol, at.cell);
        ipl_set_cell(state, at.symbol, at.cell, value == at.last ? 0 : value + 1);
        if (value != at.last)
            return true;
    }
    return false;
}

void ipl_offer_all(void) {
    const IplChecker *checker = ipl_checker;
    uint64_t *state = checker->areas[IPL_NEXT];
    uint64_t *open = checker->areas[IPL_NEXT_OPEN];
    for (size_t i = 0; i < checker->width; i++)
        state[i] &= ~open[i];
    if (filter && !apply_filter(state, open, checker->width))
        return;
    list_open_cells(checker, open);
    do
        receiver(state);
    while (count_on(state));
}
