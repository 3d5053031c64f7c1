#include <string.h>

#include "runtime/heap/heap.h"
#include "runtime/stack.h"
#include "runtime/values/tree.h"
#include "support/shell.h"

enum {
    KEY_COUNT = 500
};

static const IplType int_type = {.kind = IPL_KIND_INT};
static const IplType set_type = {.kind = IPL_KIND_SET, .parts = (const IplType *[]){&int_type}};

static bool is_balanced(const IplTree *tree) {
    if (!tree)
        return true;
    size_t left = ipl_tree_size(tree->child[0]) + 1;
    size_t right = ipl_tree_size(tree->child[1]) + 1;
    return tree->size + 1 == left + right && left <= 3 * right && right <= 3 * left &&
           is_balanced(tree->child[0]) && is_balanced(tree->child[1]);
}

static bool holds_just(const IplTree *tree, const bool *present) {
    IplTreeWalk walk;
    const IplTree *node = ipl_tree_first(&walk, tree);
    for (int64_t key = 0; key < KEY_COUNT; key++) {
        if (ipl_tree_find(&int_type, tree, (IplValue){key}) != (present[key] ? node : NULL))
            return false;
        if (present[key])
            node = ipl_tree_next(&walk);
    }
    return !node;
}

typedef struct {
    IplOwnership *ownership;
    uint32_t steps_between_copies;
    size_t mistakes;
} Trial;

// Keys come in order at first, which is the worst case for balance, and then at random.
static void compare_with_an_array(void *context) {
    Trial *trial = context;
    ipl_heap_start(__builtin_frame_address(0), NULL, 0);
    bool present[KEY_COUNT] = {false};
    bool present_in_copy[KEY_COUNT];
    const IplTree *tree = NULL;
    const IplTree *copy = NULL;
    uint32_t random = 1;
    for (uint32_t step = 0; step < 20 * KEY_COUNT; step++) {
        if (step % trial->steps_between_copies == 0) {
            copy = tree;
            memcpy(present_in_copy, present, sizeof present);
            if (trial->ownership)
                *trial->ownership = 0;
        }
        random = random * 1664525 + 1013904223;
        IplValue key = {step < KEY_COUNT ? step : (random >> 8) % KEY_COUNT};
        present[key.integer] = step < KEY_COUNT || random >> 31;
        tree = present[key.integer] ? ipl_tree_insert(&set_type, tree, key, key, trial->ownership)
                                    : ipl_tree_remove(&set_type, tree, key, trial->ownership);
        trial->mistakes +=
            !holds_just(tree, present) || !is_balanced(tree) || !holds_just(copy, present_in_copy);
    }
}

static void expect_no_mistakes(Trial trial) {
    cr_assert(ipl_run_on_large_stack(compare_with_an_array, &trial));
    cr_assert_eq(trial.mistakes, 0);
}

Test(tree, updates_keep_order_balance_and_the_old_version) {
    expect_no_mistakes((Trial){.steps_between_copies = 1});
}

Test(tree, updates_in_place_spare_what_was_shared) {
    expect_no_mistakes((Trial){.ownership = &(IplOwnership){0}, .steps_between_copies = 97});
}
