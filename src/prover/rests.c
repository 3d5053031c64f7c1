// What is known of the items of a list that lie beyond the bound: which lists they came from, and
// which tests they have all passed. So an invariant about every item of a list can be proved, and
// then used in a loop over it, however long the list is.
#include "prover/executor.h"

enum {
    MAX_SAMPLED_RESTS = 64, // How many are looked into for one item.
    MAX_FACTS = 32,         // Of one rest.
};

// If `holds`, then the stage's body gives `result` for every item, and there is at least one.
typedef struct {
    Term *holds;
    const IrNode *stage;
    bool result;
    const Scope *scope; // These three are those that the body was run with.
    Store store;
    Term *now;
} Fact;

// With no `first`, its items may be anything. Otherwise each is one of that rest's, or of `others`.
// But with a test, it is either `first` or `second`.
struct Rest {
    Rest *first, *second;
    Term *test;
    const Value *others; // A list, or NULL.
    VEC(Fact) facts;
};

static Rest *new_rest(Executor *x, Rest shape) {
    Rest *rest = ARENA_NEW(x->arena, Rest);
    *rest = shape;
    return rest;
}

Rest *rest_within(Executor *x, Rest *rest, const Value *others) {
    return new_rest(x, (Rest){rest, .others = others});
}

Rest *rest_choose(Executor *x, Term *test, Rest *then, Rest *otherwise) {
    if (!then || !otherwise || then == otherwise)
        return then ? then : otherwise;
    return new_rest(x, (Rest){then, otherwise, .test = test});
}

void rest_note_fact(Executor *x, Rest *rest, Term *holds, const IrNode *stage, bool result) {
    holds = term_and(x->terms, executor_here(x), holds);
    if (!rest || term_is_false(holds) || rest->facts.count == MAX_FACTS)
        return;
    VEC_PUSH(x->arena, &rest->facts, ((Fact){holds, stage, result, x->scope, x->at.store, x->now}));
    VEC_PUSH(x->arena, &x->rests_with_facts, rest);
}

Knowledge executor_knowledge(const Executor *x) {
    return (Knowledge){x->rests_with_facts.count, x->tree_facts.count, x->sought_keys.count};
}

void executor_forget(Executor *x, Knowledge kept) {
    while (x->rests_with_facts.count > kept.rest_facts)
        VEC_POP(&x->rests_with_facts)->facts.count--;
    x->tree_facts.count = kept.tree_facts;
    x->sought_keys.count = kept.sought_keys;
}

// The body is run aside, on a copy of the executor's place.
static void apply_fact(Executor *x, Fact fact, Gap *gap, Value *item) {
    Terms *t = x->terms;
    Executor before = *x;
    executor_begin(x, fact.store);
    x->context = term_and(t, gap->when, fact.holds);
    x->scope = fact.scope;
    x->now = fact.now;
    x->guide = NULL;
    x->misses = NULL;
    x->work = before.work;
    x->deadline = before.deadline;
    x->is_applying_facts = true;
    Term *applies = x->context;
    Value *result = executor_apply(x, fact.stage, (Value *[]){item, NULL});
    Term *agrees =
        result ? term_equal(t, result->term, term_bool(t, fact.result)) : term_bool(t, true);
    Term *axiom = term_implies(t, term_and(t, applies, x->fate.is_alive), agrees);
    gap->axiom = gap->axiom ? term_and(t, gap->axiom, axiom) : axiom;
    before.work = x->work;
    before.rest_count = x->rest_count;
    before.tree_facts = x->tree_facts;
    before.rests_with_facts = x->rests_with_facts;

    before.jumps = x->jumps;
    *x = before;
}

typedef struct {
    const IrType *type;
    Gap *gap;
    int rests_left;
} Sampling;

static Value *sample(Executor *x, Sampling *sampling, const Rest *rest);

static Value *sample_others(Executor *x, Sampling *sampling, const Value *list, Value *item) {
    const List *others = &list->list;
    for (size_t i = 0; i < others->count + (others->rest != NULL); i++) {
        Item other = i < others->count
                         ? others->items[i]
                         : (Item){list_has_rest(x, list), sample(x, sampling, others->rest)};
        Term *is_chosen = executor_guess(x, &ir_bool_type, sampling->gap)->term;
        item = value_choose(x, term_and(x->terms, is_chosen, other.is_present), other.value, item);
    }
    return item;
}

// Each way back to a rest has a guess of its own, since the facts on two ways may be at odds.
static Value *sample(Executor *x, Sampling *sampling, const Rest *rest) {
    if (sampling->rests_left-- <= 0)
        return executor_guess(x, sampling->type, sampling->gap);
    Value *item = rest->first ? sample(x, sampling, rest->first)
                              : executor_guess(x, sampling->type, sampling->gap);
    if (rest->test)
        item = value_choose(x, rest->test, item, sample(x, sampling, rest->second));
    if (rest->others)
        item = sample_others(x, sampling, rest->others, item);
    for (size_t i = 0; i < rest->facts.count && !x->is_applying_facts; i++)
        apply_fact(x, rest->facts.items[i], sampling->gap, item);
    return item;
}

Value *rest_sample(Executor *x, const Value *list, const Gap *gap) {
    Sampling sampling = {list->type->parts[0], ARENA_NEW(x->arena, Gap), MAX_SAMPLED_RESTS};
    *sampling.gap = *gap;
    return sample(x, &sampling, list->list.rest);
}
