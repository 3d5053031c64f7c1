// Sets and maps against a model: an array with a slot for each of a fixed row of ascending keys.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/heap/heap.h"
#include "runtime/stack.h"
#include "runtime/values/collection.h"
#include "runtime/values/prefix.h"
#include "runtime/values/set_algebra.h"
#include "runtime/values/tree_walk.h"
#include "support/shell.h"

enum {
    KEY_COUNT = 1200, // Enough for three levels of the narrowest entries.
    STEPS_PER_CHECK = 61,
    ABSENT = -1,
};

#define TYPE_OF(its_kind, ...)                                                                     \
    {                                                                                              \
        .kind = IPL_KIND_##its_kind,                                                               \
        .count = sizeof((const IplType *[]){__VA_ARGS__}) / sizeof(IplType *),                     \
        .parts = (const IplType *[]) {                                                             \
            __VA_ARGS__                                                                            \
        }                                                                                          \
    }

static const IplType int_type = {.kind = IPL_KIND_INT};
static const IplType double_type = {.kind = IPL_KIND_FLOAT64};
static const IplType string_type = {.kind = IPL_KIND_STRING};
static const IplType list_type = TYPE_OF(LIST, &int_type);
static const IplType option_type = TYPE_OF(OPTION, &int_type);
static const IplType pair_type = TYPE_OF(RECORD, &option_type, &int_type);

static IplValue pair_of(IplValue first, IplValue second) {
    IplValue *fields = ipl_allocate(2);
    fields[0] = first;
    fields[1] = second;
    return (IplValue){.fields = fields};
}

static IplValue cons(IplValue head, IplValue tail) {
    return pair_of(tail, head);
}

// Each of these gives a greater key for a greater index.

static IplValue dense_int(int64_t index) {
    return (IplValue){(index - KEY_COUNT / 2) * 5 / 2};
}

static IplValue sparse_int(int64_t index) {
    if (index == 0 || index == KEY_COUNT - 1)
        return (IplValue){index == 0 ? INT64_MIN : INT64_MAX};
    return (IplValue){(index - KEY_COUNT / 2) * (INT64_MAX / KEY_COUNT)};
}

static IplValue some_double(int64_t index) {
    double real = (double)(2 * index - KEY_COUNT) / 3;
    IplValue bits;
    memcpy(&bits, &real, sizeof bits);
    return bits;
}

// Twelve in a row differ only in how many zero bytes end them. The second half share a long start.
static IplValue some_string(int64_t index) {
    char text[64] = {0};
    int size = snprintf(text, sizeof text, "%s%02d", index < KEY_COUNT / 2 ? "" : "a long start ",
                        (int)(index / 12));
    return (IplValue){.string = ipl_string_new(text, (size_t)(size + index % 12))};
}

// The first field is absent, small, or too large to leave room for the second in a prefix.
static IplValue some_pair(int64_t index) {
    int64_t row = index / 40;
    int64_t first = row < 8 ? INT64_MIN + row : (row - 15) * (INT64_C(1) << row / 22 * 50);
    IplValue option = row == 0 ? (IplValue){0} : pair_of((IplValue){first}, (IplValue){0});
    return pair_of(option, (IplValue){(index % 40 - 20) * 1000});
}

// A number, and then up to 19 zeros.
static IplValue some_list(int64_t index) {
    IplValue list = {0};
    for (int64_t i = 0; i < index % 20; i++)
        list = cons((IplValue){0}, list);
    return cons((IplValue){index / 20 - 30}, list);
}

typedef struct {
    const IplType *type;
    IplValue (*make)(int64_t index);
} Keys;

static const Keys all_keys[] = {
    {&int_type, dense_int},      {&int_type, sparse_int}, {&double_type, some_double},
    {&string_type, some_string}, {&pair_type, some_pair}, {&list_type, some_list},
};

// A map's values are lists of one number, so that an update stores a young pointer.
typedef struct {
    IplValue collection;
    int64_t slots[KEY_COUNT]; // That number for each key, or ABSENT.
} Version;

typedef struct {
    void (*run)(void *trial);
    bool is_map;
    IplOwnership *ownership;
    Keys keys;
    IplType type;
    uint32_t random;
    const char *mistake; // The first.
} Trial;

#define REQUIRE(trial, condition)                                                                  \
    ((trial)->mistake = (trial)->mistake || (condition) ? (trial)->mistake : #condition)

static int64_t random_below(Trial *trial, int64_t limit) {
    trial->random = trial->random * 1664525 + 1013904223;
    return (trial->random >> 8) % limit;
}

static const IplTree *tree_of(const Trial *trial, const Version *version) {
    return trial->is_map ? version->collection.map->entries : version->collection.set;
}

// `low` and `high` are the bounds that the node has from above, or NULL.
static void check_node(Trial *trial, const IplTree *node, const IplValue *low,
                       const IplValue *high) {
    const IplType *key_type = node->form & IPL_TREE_KEYED ? trial->keys.type : NULL;
    REQUIRE(trial, node->count >= (low || high ? IPL_TREE_MIN_COUNT : 1 + (node->height > 0)));
    REQUIRE(trial, node->count <= node->capacity);
    REQUIRE(trial, node->capacity <= ipl_tree_count_in(node->form, IPL_TREE_MAX_WORDS));
    int64_t order = low ? ipl_tree_order(key_type, low, node->words) : 0;
    REQUIRE(trial, node->height > 0 ? order == 0 : order <= 0);
    int64_t size = 0;
    for (size_t i = 0; i < node->count; i++) {
        const IplValue *entry = i == 0 && node->height > 0 ? low : ipl_tree_entry(node, i);
        const IplValue *next = i + 1 < node->count ? ipl_tree_entry(node, i + 1) : high;
        REQUIRE(trial, !entry || !next || ipl_tree_order(key_type, entry, next) < 0);
        if (node->height == 0) {
            REQUIRE(trial, ipl_tree_bitmap(node->form, entry) != 0);
            size += __builtin_popcountll(ipl_tree_bitmap(node->form, entry));
            continue;
        }
        const IplTree *child = ipl_tree_child(node, i);
        REQUIRE(trial, child->height == node->height - 1);
        check_node(trial, child, entry, next);
        size += child->size;
    }
    REQUIRE(trial, node->size == size);
}

static bool is_item(const Trial *trial, IplTreeItem item, IplValue key, int64_t slot) {
    return ipl_equal(trial->keys.type, item.key, key) &&
           (!trial->is_map || item.value.list->head.integer == slot);
}

static bool has_key(const Trial *trial, const Version *version, IplValue key) {
    return trial->is_map ? ipl_map_contains(&trial->type, key, version->collection.map)
                         : ipl_set_contains(&trial->type, key, version->collection.set);
}

static void check(Trial *trial, const Version *version) {
    const IplTree *tree = tree_of(trial, version);
    if (tree)
        check_node(trial, tree, NULL, NULL);
    IplTreeWalk walk;
    ipl_tree_start(&walk, tree);
    IplTreeItem item;
    int64_t rank = 0;
    for (int64_t i = 0; i < KEY_COUNT && !trial->mistake; i++) {
        IplValue key = trial->keys.make(i);
        int64_t slot = version->slots[i];
        REQUIRE(trial, has_key(trial, version, key) == (slot != ABSENT));
        if (slot == ABSENT)
            continue;
        REQUIRE(trial, ipl_tree_next_item(&walk, &item) && is_item(trial, item, key, slot));
        REQUIRE(trial, is_item(trial, ipl_tree_ranked(tree, rank), key, slot));
        REQUIRE(trial, rank > 0 || is_item(trial, ipl_tree_end(tree, false), key, slot));
        rank++;
        REQUIRE(trial,
                rank < ipl_tree_size(tree) || is_item(trial, ipl_tree_end(tree, true), key, slot));
    }
    REQUIRE(trial, !ipl_tree_next_item(&walk, &item) && rank == ipl_tree_size(tree));
}

static void put(Trial *trial, Version *version, int64_t index, int64_t slot) {
    const IplType *type = &trial->type;
    IplValue key = trial->keys.make(index);
    IplValue *it = &version->collection;
    version->slots[index] = slot;
    if (trial->is_map && slot == ABSENT)
        it->map = ipl_map_remove(type, it->map, key, trial->ownership);
    else if (trial->is_map)
        it->map = ipl_map_insert(type, it->map, key, cons((IplValue){slot}, (IplValue){0}),
                                 trial->ownership);
    else
        it->set = (slot == ABSENT ? ipl_set_remove : ipl_set_insert)(type, it->set, key,
                                                                     trial->ownership);
}

// Makes a version from a list of about `share` keys in 1,000. It ascends, but for `strays` items.
static void make_version(Trial *trial, Version *version, int64_t share, int64_t strays) {
    memset(version->slots, ABSENT, sizeof version->slots);
    IplValue list = {0};
    for (int64_t i = KEY_COUNT + strays; i-- > 0;) {
        if (i < KEY_COUNT && random_below(trial, 1000) >= share)
            continue;
        int64_t index = i < KEY_COUNT ? i : random_below(trial, KEY_COUNT);
        version->slots[index] = version->slots[index] == ABSENT ? i : version->slots[index];
        IplValue key = trial->keys.make(index);
        list = cons(trial->is_map ? pair_of(key, cons((IplValue){i}, (IplValue){0})) : key, list);
    }
    if (trial->is_map)
        version->collection.map = ipl_map_of_entries(&trial->type, list.list);
    else
        version->collection.set = ipl_set_of_list(&trial->type, list.list);
}

static void share(Trial *trial, Version *copy, const Version *version) {
    *copy = *version;
    if (trial->ownership)
        *trial->ownership = 0;
}

// The phases fill and then empty the tree upwards, the same downwards, and then at random.
static void update_at_length(void *context) {
    Trial *trial = context;
    Version version;
    Version old;
    make_version(trial, &version, 0, 0);
    for (int64_t step = 0; step < INT64_C(8) * KEY_COUNT && !trial->mistake; step++) {
        if (step % (INT64_C(5) * STEPS_PER_CHECK) == 0)
            share(trial, &old, &version);
        int64_t phase = step / KEY_COUNT;
        int64_t next = phase < 2 ? step % KEY_COUNT : KEY_COUNT - 1 - step % KEY_COUNT;
        bool removes = phase < 4 ? phase % 2 == 1 : phase >= 6;
        put(trial, &version, phase < 4 ? next : random_below(trial, KEY_COUNT),
            removes ? ABSENT : step);
        if (step % STEPS_PER_CHECK == 0 || ipl_tree_size(tree_of(trial, &version)) < 2) {
            check(trial, &version);
            check(trial, &old);
        }
    }
}

static const int64_t shares[] = {0, 2, 15, 100, 500, 1000};

static void build_from_lists(void *context) {
    Trial *trial = context;
    Version version;
    for (int64_t i = 0; i < 60; i++) {
        make_version(trial, &version, i * i * 1000 / 3000, i % 3 * i);
        check(trial, &version);
    }
}

// The order of two sets, as that of the lists of their items.
static int64_t model_order(const Version *a, const Version *b) {
    for (int64_t i = 0, j = 0;; i++, j++) {
        while (i < KEY_COUNT && a->slots[i] == ABSENT)
            i++;
        while (j < KEY_COUNT && b->slots[j] == ABSENT)
            j++;
        if (i == KEY_COUNT || j == KEY_COUNT)
            return (i < KEY_COUNT) - (j < KEY_COUNT);
        if (i != j)
            return i < j ? -1 : 1;
    }
}

static void check_relations(Trial *trial, const Version *a, const Version *b) {
    bool is_subset = true;
    for (int64_t i = 0; i < KEY_COUNT; i++)
        is_subset &= a->slots[i] == ABSENT || b->slots[i] != ABSENT;
    const IplType *type = &trial->type;
    REQUIRE(trial, ipl_set_is_subset(type, a->collection.set, b->collection.set) == is_subset);
    int64_t order = ipl_compare(type, a->collection, b->collection);
    REQUIRE(trial, ipl_integer_order(order, 0) == model_order(a, b));
    REQUIRE(trial, ipl_equal(type, a->collection, b->collection) == (order == 0));
}

// `table` has a bit for each case that is kept: in neither set, in `a`, in `b`, and in both.
static void check_result(Trial *trial, const Version *a, const Version *b, const IplTree *set,
                         unsigned table) {
    Version result = {.collection.set = set};
    for (int64_t i = 0; i < KEY_COUNT; i++)
        result.slots[i] =
            table >> ((a->slots[i] != ABSENT) + 2 * (b->slots[i] != ABSENT)) & 1 ? 0 : ABSENT;
    check(trial, &result);
    check_relations(trial, a, &result);
    check_relations(trial, &result, b);
}

static void combine_sets(void *context) {
    Trial *trial = context;
    const IplType *type = &trial->type;
    size_t count = sizeof shares / sizeof *shares;
    Version a;
    Version b;
    for (size_t i = 0; i < count * count; i++) {
        make_version(trial, &a, shares[i / count], 0);
        make_version(trial, &b, shares[i % count], (int64_t)i % 2);
        const IplTree *left = a.collection.set;
        const IplTree *right = b.collection.set;
        check_result(trial, &a, &b, ipl_set_union(type, left, right, NULL), 0xE);
        check_result(trial, &a, &b, ipl_set_intersection(type, left, right), 0x8);
        check_result(trial, &a, &b, ipl_set_difference(type, left, right, NULL), 0x2);
        check_relations(trial, &a, &b);
        check(trial, &a);
        check(trial, &b);
    }
}

static void compare_prefixes(void *context) {
    Trial *trial = context;
    IplPrefix last = ipl_prefix_of(trial->keys.type, trial->keys.make(0));
    for (int64_t i = 1; i < KEY_COUNT; i++) {
        IplPrefix next = ipl_prefix_of(trial->keys.type, trial->keys.make(i));
        REQUIRE(trial,
                last.is_whole || next.is_whole ? last.word < next.word : last.word <= next.word);
        last = next;
    }
}

static void run_on_heap(void *context) {
    ipl_heap_start(__builtin_frame_address(0), NULL, 0);
    ((Trial *)context)->run(context);
    ipl_keep_alive(
        context); // This frame is the base of the stack, so the call must not replace it.
}

static void expect_no_mistakes(Trial plan) {
    for (size_t i = 0; i < sizeof all_keys / sizeof *all_keys; i++) {
        Trial trial = plan;
        trial.keys = all_keys[i];
        trial.type = (IplType){.kind = plan.is_map ? IPL_KIND_MAP : IPL_KIND_SET,
                               .parts = (const IplType *[]){trial.keys.type, &list_type}};
        cr_assert(ipl_run_on_large_stack(run_on_heap, &trial));
        cr_assert_null(trial.mistake, "with keys %zu, not so: %s", i, trial.mistake);
    }
}

Test(tree, prefixes_are_in_the_order_of_their_keys) {
    expect_no_mistakes((Trial){.run = compare_prefixes});
}

Test(tree, updates_keep_order_balance_and_the_old_version) {
    expect_no_mistakes((Trial){.run = update_at_length});
    expect_no_mistakes((Trial){.run = update_at_length, .is_map = true});
}

Test(tree, updates_in_place_spare_what_was_shared) {
    expect_no_mistakes((Trial){.run = update_at_length, .ownership = &(IplOwnership){0}});
    expect_no_mistakes((Trial){update_at_length, true, .ownership = &(IplOwnership){0}});
}

Test(tree, updates_in_place_survive_collections) {
    setenv("IPL_GC_STRESS", "1", true);
    expect_no_mistakes((Trial){update_at_length, true, .ownership = &(IplOwnership){0}});
}

Test(tree, a_list_may_be_in_any_order) {
    expect_no_mistakes((Trial){.run = build_from_lists});
    expect_no_mistakes((Trial){.run = build_from_lists, .is_map = true});
}

Test(tree, sets_of_any_two_sizes_combine_and_compare) {
    expect_no_mistakes((Trial){.run = combine_sets});
}
