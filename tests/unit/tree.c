#include "runtime/tree.h"
#include "runtime/heap/heap.h"
#include "runtime/stack.h"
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

// Keys come in order at first, which is the worst case for balance, and then at random.
static void compare_with_an_array(void *mistakes) {
    ipl_heap_start(__builtin_frame_address(0), NULL, 0);
    bool present[KEY_COUNT] = {false};
    const IplTree *tree = NULL;
    uint32_t random = 1;
    for (uint32_t step = 0; step < 20 * KEY_COUNT; step++) {
        random = random * 1664525 + 1013904223;
        IplValue key = {step < KEY_COUNT ? step : (random >> 8) % KEY_COUNT};
        bool inserts = step < KEY_COUNT || random >> 31;
        const IplTree *next = inserts ? ipl_tree_insert(&set_type, tree, key, key, NULL)
                                      : ipl_tree_remove(&set_type, tree, key, NULL);
        *(size_t *)mistakes += !holds_just(tree, present) || !is_balanced(next);
        present[key.integer] = inserts;
        tree = next;
    }
}

Test(tree, updates_keep_order_balance_and_the_old_version) {
    size_t mistakes = 0;
    cr_assert(ipl_run_on_large_stack((size_t)64 << 20, compare_with_an_array, &mistakes));
    cr_assert_eq(mistakes, 0);
}
