// Sets and maps. Each is held as the history of how it was made, and a key is sought back through
// that. An unknown one has as many entries as the bound, and may have others too. What is learnt of
// those is kept, so a claim that names its keys is proved for a collection of any size.
#include <assert.h>

#include "prover/executor.h"

enum {
    MAX_LISTED_CASES = 256, // An unknown set of a smaller enum has an entry for each case.
    MAX_FACT_KEYS = 64,
};

typedef enum {
    TREE_EMPTY,
    TREE_UNKNOWN,
    TREE_PUT,
    TREE_CHOICE,
    TREE_COMBINATION,
} TreeKind;

typedef struct {
    Value *key;
    Item item;
} Entry;

typedef VEC(Entry) Entries;

struct Tree {
    TreeKind kind;
    Tree *first, *second;
    Term *test; // Of a choice. For a put, whether it takes place.
    TreeOperation operation;
    Entry entry; // Of a put.
    // Of an unknown. In each, the first entry that has a key is the one that counts.
    Entries listed, others;
    const IrType *type;
    const Origin *origin;

    Term *has_others; // It may have keys that its history does not name.
    Term *size;       // NULL until it is asked for.
    Map answers;      // From a key's Value to its Item.
};

// A test of two trees, which if it is true holds for any key that is sought later.
typedef struct TreeFact {
    Term *holds;
    Value *a, *b;
    bool is_mutual;
} TreeFact;

static Tree *new_tree(Executor *x, Tree shape) {
    Tree *tree = ARENA_NEW(x->arena, Tree);
    *tree = shape;
    return tree;
}

static Value *with_tree(Executor *x, Value *like, Tree *tree) {
    Value *value = value_new(x, like->type, like->term);
    if (like->term)
        value->parts[0] = value_part(x, like, 0);
    value->tree = tree;
    return value;
}

Value *tree_empty(Executor *x, const IrType *type, Value *fallback) {
    Terms *t = x->terms;
    Value *value = value_new(x, type, type->kind == TYPE_MAP ? term_bool(t, fallback) : NULL);
    if (fallback)
        value->parts[0] = fallback;
    value->tree =
        new_tree(x, (Tree){TREE_EMPTY, .has_others = term_bool(t, false), .size = term_int(t, 0)});
    return value;
}

Tree *tree_choose(Executor *x, Term *test, Tree *then, Tree *otherwise) {
    Term *has_others = term_if(x->terms, test, then->has_others, otherwise->has_others);
    return then == otherwise
               ? then
               : new_tree(x, (Tree){TREE_CHOICE, then, otherwise, test, .has_others = has_others});
}

static Tree *put_when(Executor *x, Tree *tree, Term *when, Entry entry) {
    return new_tree(
        x, (Tree){TREE_PUT, tree, .test = when, .entry = entry, .has_others = tree->has_others});
}

Value *tree_put(Executor *x, Value *tree, Value *key, Item entry) {
    return with_tree(x, tree,
                     put_when(x, tree->tree, term_bool(x->terms, true), (Entry){key, entry}));
}

Value *tree_add_all(Executor *x, Value *tree, Value *list) {
    Tree *all = tree->tree;
    for (size_t i = 0; i < list->list.count; i++) {
        Value *item = list->list.items[i].value;
        Entry entry = {item, {term_bool(x->terms, true), NULL}};
        if (tree->type->kind == TYPE_MAP) {
            entry.key = value_part(x, item, 0);
            entry.item.value = value_part(x, item, 1);
        }
        all = put_when(x, all, list->list.items[i].is_present, entry);
    }
    Term *has_rest = list_has_rest(x, list);
    if (!term_is_false(has_rest)) {
        const Gap *gap = executor_bound_gap(x, has_rest);
        all = tree_choose(x, has_rest, executor_guess(x, tree->type, gap)->tree, all);
    }
    return with_tree(x, tree, all);
}

Value *tree_combine(Executor *x, TreeOperation operation, Value *a, Value *b) {
    Term *has_others = a->tree->has_others;
    if (operation != TREE_DIFFERENCE)
        has_others = (operation == TREE_UNION ? term_or : term_and)(x->terms, has_others,
                                                                    b->tree->has_others);
    return with_tree(x, a,
                     new_tree(x, (Tree){TREE_COMBINATION, a->tree, b->tree, .operation = operation,
                                        .has_others = has_others}));
}

// Unknown trees.

static Item unknown_item(Executor *x, const Tree *tree, size_t index, bool is_preferred) {
    Origin presence = value_inner_origin(x, tree->origin, "has", index);
    Item item = {value_unknown_bool(x, &presence, is_preferred), NULL};
    if (tree->type->kind == TYPE_MAP)
        item.value = value_unknown(x, tree->type->parts[1],
                                   value_inner_origin(x, tree->origin, "value", index + 1));
    return item;
}

// Returns 0 if they are too many to list.
static size_t count_keys(const Executor *x, const IrType *key) {
    if (key->kind == TYPE_BOOL)
        return 2;
    bool is_few = key->kind == TYPE_ENUM && key->member_count <= MAX_LISTED_CASES;
    return is_few && !value_is_open_enum(x, key) ? key->member_count : 0;
}

// Whether each entry is present, and is the first with its key. Those of a history may be repeated.
static Term *is_first(Executor *x, Entries entries, size_t index) {
    Terms *t = x->terms;
    Term *is_new = entries.items[index].item.is_present;
    for (size_t i = 0; i < index && !term_is_false(is_new); i++) {
        Term *is_same = value_equal(x, entries.items[i].key, entries.items[index].key);
        is_new = term_and(t, is_new,
                          term_not(t, term_and(t, entries.items[i].item.is_present, is_same)));
    }
    return is_new;
}

static Term *count_entries(Executor *x, Entries entries) {
    Term *count = term_int(x->terms, 0);
    for (size_t i = 0; i < entries.count; i++)
        count = term_add(x->terms, count, term_count(x->terms, is_first(x, entries, i)));
    return count;
}

// It has others only once the listed ones are all in use.
static void allow_others(Executor *x, Tree *tree) {
    Terms *t = x->terms;
    Origin origin = value_inner_origin(x, tree->origin, "others", 0);
    Term *count = value_unknown_count(x, &origin, 0, INT64_MAX);
    size_t bound = tree->listed.count;
    if (!origin.gap)
        count->unknown->gap = executor_gap_at_large(x, term_is_positive(t, count),
                                                    "a set or a map may be larger than --bound");
    tree->has_others = term_and(t, term_is_positive(t, count), term_equals(t, tree->size, bound));
    tree->size = term_add(t, tree->size, term_if(t, tree->has_others, count, term_int(t, 0)));
}

Value *tree_unknown(Executor *x, const IrType *type, const Origin *origin) {
    Terms *t = x->terms;
    Tree *tree = new_tree(
        x, (Tree){TREE_UNKNOWN, .type = type, .origin = origin, .has_others = term_bool(t, false)});
    const IrType *key_type = type->parts[0];
    size_t key_count = count_keys(x, key_type);
    size_t count = key_count > 0 ? key_count : (size_t)x->analysis->settings.bound;
    for (size_t i = 0; i < count; i++) {
        Term *known = key_type->kind == TYPE_BOOL ? term_bool(t, i) : term_int(t, i);
        Value *key = key_count > 0
                         ? value_new(x, key_type, known)
                         : value_unknown(x, key_type, value_inner_origin(x, origin, "key", i));
        Item item = unknown_item(x, tree, i, i == 0 && origin->taste == TASTE_VARIED);
        VEC_PUSH(x->arena, &tree->listed, ((Entry){key, item}));
    }
    tree->size = count_entries(x, tree->listed);
    if (key_count == 0)
        allow_others(x, tree);
    Origin fallback = value_inner_origin(x, origin, "has_default", 0);
    Value *value =
        value_new(x, type, type->kind == TYPE_MAP ? value_unknown_bool(x, &fallback, false) : NULL);
    value->tree = tree;
    return value;
}

// Seeking a key.

static Item choose_item(Executor *x, Term *test, Item then, Item otherwise) {
    Term *is_present = term_if(x->terms, test, then.is_present, otherwise.is_present);
    return (Item){is_present, value_choose(x, test, then.value, otherwise.value)};
}

static Term *agree_at(Executor *x, const TreeFact *fact, Value *key) {
    Terms *t = x->terms;
    Item a = tree_find(x, fact->a, key);
    Item b = tree_find(x, fact->b, key);
    if (!fact->is_mutual)
        return term_implies(t, a.is_present, b.is_present);
    Term *agrees = term_equal(t, a.is_present, b.is_present);
    if (!a.value || !b.value)
        return agrees;
    return term_and(t, agrees, term_implies(t, a.is_present, value_equal(x, a.value, b.value)));
}

// Values may hold trees, whose facts would bring more keys without end.
static void apply_fact(Executor *x, const TreeFact *fact, Value *key) {
    if (x->is_applying_facts || key->type != fact->a->type->parts[0])
        return;
    x->is_applying_facts = true;
    Unknown *unknown = fact->holds->unknown;
    Term *consequence = term_implies(x->terms, fact->holds, agree_at(x, fact, key));
    unknown->axiom = term_and(x->terms, unknown->axiom, consequence);
    x->is_applying_facts = false;
}

static void note_sought_key(Executor *x, Value *key) {
    for (size_t i = 0; i < x->sought_keys.count; i++)
        if (x->sought_keys.items[i] == key)
            return;
    if (x->is_applying_facts || x->sought_keys.count >= MAX_FACT_KEYS)
        return;
    VEC_PUSH(x->arena, &x->sought_keys, key);
    for (size_t i = 0; i < x->tree_facts.count; i++)
        apply_fact(x, x->tree_facts.items[i], key);
}

// A key gets what the first one that is equal to it has got.
static Item find_other(Executor *x, Tree *tree, Value *key) {
    TermList tests = {0};
    while (tests.count == 0 || !term_is_true(VEC_LAST(&tests))) {
        if (tests.count == tree->others.count)
            VEC_PUSH(x->arena, &tree->others,
                     ((Entry){key, unknown_item(x, tree, tests.count, false)}));
        VEC_PUSH(x->arena, &tests, value_equal(x, tree->others.items[tests.count].key, key));
    }
    Item item = tree->others.items[tests.count - 1].item;
    for (size_t i = tests.count - 1; i-- > 0;)
        item = choose_item(x, tests.items[i], tree->others.items[i].item, item);
    item.is_present = term_and(x->terms, tree->has_others, item.is_present);
    return item;
}

static Item find_in_unknown(Executor *x, Tree *tree, Value *key) {
    Terms *t = x->terms;
    Item item = {term_bool(t, false), NULL};
    if (!term_is_false(tree->has_others))
        item = find_other(x, tree, key);
    for (size_t i = tree->listed.count; i-- > 0;) {
        Entry entry = tree->listed.items[i];
        Term *is_it = term_and(t, entry.item.is_present, value_equal(x, entry.key, key));
        item = choose_item(x, is_it, (Item){term_bool(t, true), entry.item.value}, item);
    }
    return item;
}

static Item find(Executor *x, Tree *tree, Value *key);

static Item find_in_both(Executor *x, const Tree *tree, Value *key) {
    Terms *t = x->terms;
    Item first = find(x, tree->first, key);
    Item second = find(x, tree->second, key);
    if (tree->kind == TREE_CHOICE)
        return choose_item(x, tree->test, first, second);
    Term *other =
        tree->operation == TREE_DIFFERENCE ? term_not(t, second.is_present) : second.is_present;
    return (Item){(tree->operation == TREE_UNION ? term_or : term_and)(t, first.is_present, other),
                  NULL};
}

// Histories are shared, so an answer is kept wherever two of them part.
static Item find(Executor *x, Tree *tree, Value *key) {
    if (tree->kind == TREE_EMPTY)
        return (Item){term_bool(x->terms, false), NULL};
    if (tree->kind == TREE_PUT) {
        Term *is_it = term_and(x->terms, tree->test, value_equal(x, tree->entry.key, key));
        return term_is_true(is_it)
                   ? tree->entry.item
                   : choose_item(x, is_it, tree->entry.item, find(x, tree->first, key));
    }
    Item *answer = map_get(&tree->answers, key);
    if (answer)
        return *answer;
    answer = ARENA_NEW(x->arena, Item);
    *answer =
        tree->kind == TREE_UNKNOWN ? find_in_unknown(x, tree, key) : find_in_both(x, tree, key);
    map_put(x->arena, &tree->answers, key, answer);
    if (tree->kind == TREE_UNKNOWN && !term_is_false(tree->has_others))
        note_sought_key(x, key);
    return *answer;
}

Item tree_find(Executor *x, Value *tree, Value *key) {
    return find(x, tree->tree, key);
}

// All the keys.

// `seen` has the trees and the keys so far. A scalar is known by its term.
static void list_keys(Executor *x, const Tree *tree, Entries *keys, Map *seen) {
    if (!tree || !set_add(x->arena, seen, tree))
        return;
    list_keys(x, tree->first, keys, seen);
    list_keys(x, tree->second, keys, seen);
    size_t count = tree->kind == TREE_PUT ? 1 : tree->listed.count;
    for (size_t i = 0; i < count; i++) {
        Value *key = (tree->kind == TREE_PUT ? &tree->entry : &tree->listed.items[i])->key;
        bool is_scalar =
            key->term && (ir_type_is_scalar(key->type) || key->type->kind == TYPE_STRING);
        if (set_add(x->arena, seen, is_scalar ? (const void *)key->term : key))
            VEC_PUSH(x->arena, keys, ((Entry){key, {0}}));
    }
}

// An entry for each key that its history names.
static Entries entries_of(Executor *x, Tree *tree) {
    Entries entries = {0};
    list_keys(x, tree, &entries, &(Map){0});
    for (size_t i = 0; i < entries.count; i++)
        entries.items[i].item = find(x, tree, entries.items[i].key);
    return entries;
}

static Term *size_of(Executor *x, Tree *tree);

static Term *size_after_put(Executor *x, const Tree *tree) {
    Terms *t = x->terms;
    Term *before = size_of(x, tree->first);
    Term *had = term_count(t, find(x, tree->first, tree->entry.key).is_present);
    Term *change = term_subtract(t, term_count(t, tree->entry.item.is_present), had);
    Term *after = term_if(t, tree->test, term_add(t, before, change), before);
    return term_max(t, after, term_int(t, 0));
}

static Term *size_of_combination(Executor *x, Tree *tree) {
    Terms *t = x->terms;
    Term *count = count_entries(x, entries_of(x, tree));
    if (term_is_false(tree->has_others))
        return count;
    Origin origin = {"others", .gap = executor_bound_gap(x, tree->has_others)};
    Term *others = value_unknown_count(x, &origin, 0, INT64_MAX);
    return term_add(t, count, term_if(t, tree->has_others, others, term_int(t, 0)));
}

static Term *size_of(Executor *x, Tree *tree) {
    Term *size = tree->size;
    if (!size && tree->kind == TREE_CHOICE) {
        Term *then = size_of(x, tree->first);
        size = term_if(x->terms, tree->test, then, size_of(x, tree->second));
    } else if (!size) {
        size = tree->kind == TREE_PUT ? size_after_put(x, tree) : size_of_combination(x, tree);
    }
    tree->size = size;
    return size;
}

Term *tree_size(Executor *x, Value *tree) {
    return size_of(x, tree->tree);
}

// Any of the others may be the least, so a tree that has some is all rest.
Value *tree_list(Executor *x, Value *tree, const IrType *item) {
    Terms *t = x->terms;
    IrTypes *types = x->analysis->module->types;
    const IrType *key_type = tree->type->parts[0];
    Term *has_others = tree->tree->has_others;
    Entries entries = entries_of(x, tree->tree);
    Items keys = {0};
    Items items = {0};
    for (size_t i = 0; i < entries.count; i++) {
        Value *parts[] = {entries.items[i].key, entries.items[i].item.value};
        if (item != key_type && !parts[1])
            continue;
        Term *is_present = term_and(t, term_not(t, has_others), is_first(x, entries, i));
        VEC_PUSH(x->arena, &keys, ((Item){is_present, parts[0]}));
        VEC_PUSH(x->arena, &items,
                 ((Item){is_present, item == key_type ? parts[0] : value_record(x, item, parts)}));
    }
    Term *none = term_int(t, 0);
    Value *key_list = list_new(x, ir_list_type(types, key_type), keys, none);
    Value *sorted = list_sort(x, list_new(x, ir_list_type(types, item), items, none), key_list);
    if (term_is_false(has_others))
        return sorted;
    Term *rest_length = term_if(t, has_others, tree_size(x, tree), none);
    return list_append(x, sorted, list_new(x, sorted->type, (Items){0}, rest_length));
}

// If they differ only among their others, then some one key shows it.
Term *tree_is_within(Executor *x, Value *a, Value *b, bool is_mutual) {
    Terms *t = x->terms;
    TreeFact *fact = ARENA_NEW(x->arena, TreeFact);
    *fact = (TreeFact){NULL, a, b, is_mutual};
    Entries keys = {0};
    Map seen = {0};
    list_keys(x, a->tree, &keys, &seen);
    list_keys(x, b->tree, &keys, &seen);
    Term *agrees = term_bool(t, true);
    for (size_t i = 0; i < keys.count && !term_is_false(agrees); i++)
        agrees = term_and(t, agrees, agree_at(x, fact, keys.items[i].key));
    Term *has_others = term_or(t, a->tree->has_others, b->tree->has_others);
    if (term_is_false(has_others) || term_is_false(agrees))
        return agrees;
    Origin origin = {.name = "witness"};
    Term *agrees_there = agree_at(x, fact, value_unknown(x, a->type->parts[0], origin));
    fact->holds = value_unknown_bool(x, &origin, true);
    fact->holds->unknown->axiom = term_equal(t, fact->holds, term_and(t, agrees, agrees_there));
    for (size_t i = 0; i < x->sought_keys.count; i++)
        apply_fact(x, fact, x->sought_keys.items[i]);
    VEC_PUSH(x->arena, &x->tree_facts, fact);
    return term_and(t, agrees, term_implies(t, has_others, fact->holds));
}
