// The executor's values: the program's own, with terms in place of numbers and strings. A record,
// an option or a variant gets its parts only when they are asked for, so an unknown one may be of a
// type that contains itself.
#ifndef IPL_PROVER_VALUE_H
#define IPL_PROVER_VALUE_H

#include "prover/protocol.h"
#include "prover/term.h"

typedef struct Executor Executor;
typedef struct Rest Rest;
typedef struct Scope Scope;
typedef struct Tree Tree;
typedef struct Value Value;

// What unknown values are like where nothing else decides it.
typedef enum {
    TASTE_LEAST,  // Zero, and nothing in a collection.
    TASTE_PLAIN,  // The same, but with ones, which most conditions allow.
    TASTE_VARIED, // Each is present and unlike the others, so that a test can tell them apart.
} Taste;

// Where an unknown value comes from.
typedef struct {
    const char *name;
    const Gap *gap;     // Set if the executor is guessing at the value.
    const Field *field; // Set within an event.
    bool is_read;       // It is an input. Otherwise an enum may hold what only some fields can.
    bool is_nonempty;   // Of a string.
    Taste taste;
    unsigned serial;
    unsigned depth;
} Origin;

typedef struct {
    Term *is_present;
    Value *value;
} Item;

typedef VEC(Item) Items;

enum {
    MAX_WRITTEN_LENGTH = 1000 // Of an unknown list, whose rest is then made up.
};

// A list is its items that are present, and then a *rest* whose items can only be guessed at.
typedef struct {
    Item *items;
    size_t count;
    Rest *rest; // NULL if its length is surely 0.
    Term *rest_length;
    Term *rest_id;   // Two rests that have the same one are the same.
    Term *length;    // NULL until it is asked for.
    bool is_dense;   // No item is present after one that is absent.
    Value *as_dense; // The same list, if it has been asked for in that form.
} List;

struct Value {
    const IrType *type;
    // A scalar, a string or a time; whether an option is present or a map has a default; or a
    // variant's case. A double's means nothing.
    Term *term;
    // A record's fields, an option's content, a variant's tuples, a map's default, or what has
    // been cast to an opaque value. Read them through value_part.
    Value **parts;
    const Origin *origin; // Of an unknown.
    Term *test;           // Of a choice between these two.
    Value *then, *otherwise;
    union {
        List list;
        Tree *tree;
        struct {
            const IrNode *lambda;
            const Scope *scope;
        } closure;
    };
};

// value.c

Value *value_new(Executor *x, const IrType *type, Term *term);
Value *value_bool(Executor *x, Term *test);
Value *value_int(Executor *x, Term *number);
// `content` may be NULL if it is surely absent.
Value *value_option(Executor *x, const IrType *type, Term *is_present, Value *content);
Value *value_record(Executor *x, const IrType *type, Value *const *fields);

// It takes an option, a list or a set.
Term *value_is_empty(Executor *x, Value *value);

Value *value_unknown(Executor *x, const IrType *type, Origin origin);
// The origin of a part of an unknown.
Origin value_inner_origin(Executor *x, const Origin *outer, const char *name, size_t index);
// An unknown that stands for any number from `least` to `most`, and is otherwise the least.
Term *value_unknown_count(Executor *x, const Origin *origin, Wide least, Wide most);
Term *value_unknown_bool(Executor *x, const Origin *origin, bool preferred);

// Returns NULL for a part that surely is not there, such as the content of None.
Value *value_part(Executor *x, Value *value, size_t index);

// Either may be NULL, for a value that will not be used.
Value *value_choose(Executor *x, Term *test, Value *then, Value *otherwise);

// Whether a value of the enum may be none of its cases. Such values are numbered after them.
bool value_is_open_enum(const Executor *x, const IrType *type);

// compare.c

typedef struct {
    Term *is_less;
    Term *is_equal;
} Order;

Term *value_equal(Executor *x, Value *a, Value *b);
Order value_order(Executor *x, Value *a, Value *b);

// lists.c

Value *list_new(Executor *x, const IrType *type, Items items, Term *rest_length);
// A list whose rest has only items of the other's rest.
Value *list_within(Executor *x, const Value *other, Items items, Term *rest_length);
Value *list_empty(Executor *x, const IrType *type);
Value *list_unknown(Executor *x, const IrType *type, const Origin *origin);
Value *list_choose(Executor *x, Term *test, Value *then, Value *otherwise);
Term *list_length(Executor *x, Value *list);
Term *list_is_empty(Executor *x, const Value *list);
Term *list_has_rest(Executor *x, const Value *list);
// How many of its items are present, the rest aside.
Term *list_count_items(Executor *x, Value *list);
Value *list_dense(Executor *x, Value *list);
// The index must be within the list. The result is NULL if it surely is not.
Value *list_item(Executor *x, Value *list, Term *index);
Value *list_cons(Executor *x, Value *head, Value *tail);
Value *list_append(Executor *x, Value *first, Value *second);
Value *list_reverse(Executor *x, Value *list);
Value *list_take(Executor *x, Value *list, Term *count);
Value *list_drop(Executor *x, Value *list, Term *count);
// `type` is that of the result.
Value *list_zip(Executor *x, const IrType *type, Value *first, Value *second);
Value *list_indexed(Executor *x, const IrType *type, Value *list);
Value *list_range(Executor *x, const IrType *type, Term *from, Term *to, Term *step);
// A stable sort. `keys` has one for each item.
Value *list_sort(Executor *x, Value *list, Value *keys);

// rests.c

// A rest with some of the items of this one, and of the list `others`. Either may be NULL, but with
// no rest its items may be anything.
Rest *rest_within(Executor *x, Rest *rest, const Value *others);
Rest *rest_choose(Executor *x, Term *test, Rest *then, Rest *otherwise);
// Where `holds` does, the rest has items, and the stage's body gives this result for each.
void rest_note_fact(Executor *x, Rest *rest, Term *holds, const IrNode *stage, bool result);
// A guess at one item of the list's rest.
Value *rest_sample(Executor *x, const Value *list, const Gap *gap);

// trees.c, for sets and maps.

typedef enum {
    TREE_UNION,
    TREE_INTERSECTION,
    TREE_DIFFERENCE,
} TreeOperation;

// `fallback` is a map's default, or NULL.
Value *tree_empty(Executor *x, const IrType *type, Value *fallback);
Value *tree_unknown(Executor *x, const IrType *type, const Origin *origin);
Tree *tree_choose(Executor *x, Term *test, Tree *then, Tree *otherwise);
// The item's value is NULL for a set, and may be for a key that is absent.
Item tree_find(Executor *x, Value *tree, Value *key);
// Sets what tree_find gives for the key.
Value *tree_put(Executor *x, Value *tree, Value *key, Item entry);
// Adds a list of keys, or of tuples of a key and a value.
Value *tree_add_all(Executor *x, Value *tree, Value *list);
Value *tree_combine(Executor *x, TreeOperation operation, Value *a, Value *b);
Term *tree_size(Executor *x, Value *tree);
// The keys in order, or if `item` is not their type, the tuples of a key and a value.
Value *tree_list(Executor *x, Value *tree, const IrType *item);
// Whether the second has all the keys of the first, or with `is_mutual`, the very same entries.
Term *tree_is_within(Executor *x, Value *a, Value *b, bool is_mutual);

#endif
