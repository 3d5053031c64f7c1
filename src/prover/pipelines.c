// Runs a pipeline a stage at a time, each from a list to a list. That is what the source says,
// since no pass has yet fused anything.
#include <assert.h>

#include "ir/pipeline.h"
#include "prover/executor.h"
#include "support/utf8.h"

// A stage or a sink that has a body, while its rounds are under way.
typedef struct {
    const IrNode *node;
    bool takes_pairs;  // Each item is a tuple, whose parts are the body's parameters.
    size_t slot;       // Of a fold's value so far.
    Term *goes_on;     // No item has yet ended it.
    Term *fresh_count; // Before the first.
    Value *list;
    Item *results; // For each item, and then the rest: whether its body ran, and what that gave.
    Value *sample; // The item that stands for the rest.
} Stage;

static const IrType *list_type(const Executor *x, const IrType *item) {
    return ir_list_type(x->analysis->module->types, item);
}

// The body's result that ends the rounds, or -1 if none does.
static int final_result(IrOp op) {
    if (op == IR_EXISTS || op == IR_FIND)
        return true;
    return op == IR_FORALL || op == IR_TAKE_WHILE || op == IR_DROP_WHILE ? false : -1;
}

static void run_round(Executor *x, void *context, size_t index, Value *item) {
    Terms *t = x->terms;
    Stage *stage = context;
    const IrNode *node = stage->node;
    bool is_rest = index == stage->list->list.count;
    Value *arguments[] = {item, item};
    if (node->op == IR_FOLD)
        arguments[0] = x->at.store.slots[stage->slot];
    for (size_t i = 0; stage->takes_pairs && i < COUNT_OF(arguments); i++)
        arguments[i] = value_part(x, item, i);
    Value *result = executor_apply(x, node, arguments);
    Term *is_present =
        is_rest ? list_has_rest(x, stage->list) : stage->list->list.items[index].is_present;
    stage->results[index] = (Item){term_and(t, stage->goes_on, is_present), result};
    stage->sample = item;
    if (result && node->op == IR_FOLD)
        executor_set_slot(x, stage->slot, result);
    if (result && !is_rest && final_result(node->op) >= 0) {
        Term *ends = term_equal(t, result->term, term_bool(t, final_result(node->op)));
        stage->goes_on = term_and(t, stage->goes_on, term_not(t, term_and(t, is_present, ends)));
    }
}

// Whether the body ran on the item, and gave this.
static Term *gave(Executor *x, const Stage *stage, size_t index, bool result) {
    Item own = stage->results[index];
    return own.value ? term_and(x->terms, own.is_present,
                                term_equal(x->terms, own.value->term, term_bool(x->terms, result)))
                     : term_bool(x->terms, false);
}

// How many of the rest's items a stage keeps, where it has run on them.
static Term *guess_kept_count(Executor *x, const Stage *stage, Term *otherwise) {
    Terms *t = x->terms;
    Item rest = stage->results[stage->list->list.count];
    if (!rest.value)
        return otherwise;
    Origin origin = {"kept", .gap = executor_bound_gap(x, rest.is_present)};
    Term *count =
        term_min(t, value_unknown_count(x, &origin, 0, INT64_MAX), stage->list->list.rest_length);
    return term_if(t, rest.is_present, count, otherwise);
}

// Whether the body would give the same again. `fresh()` is the only effect that it can have.
static bool is_pure(const Executor *x, const Stage *stage) {
    return x->at.store.slots[FRESH_COUNT_SLOT]->term == stage->fresh_count;
}

static Value *keep_items(Executor *x, const Stage *stage) {
    Terms *t = x->terms;
    const List *list = &stage->list->list;
    bool drops = stage->node->op == IR_DROP_WHILE;
    Items items = {0};
    for (size_t i = 0; i < list->count; i++) {
        Term *passes = gave(x, stage, i, true);
        Term *is_kept =
            drops ? term_and(t, list->items[i].is_present, term_not(t, passes)) : passes;
        VEC_PUSH(x->arena, &items, ((Item){is_kept, list->items[i].value}));
    }
    Value *kept =
        list_within(x, stage->list, items,
                    guess_kept_count(x, stage, drops ? list->rest_length : term_int(t, 0)));
    if (!drops && is_pure(x, stage))
        rest_note_fact(x, kept->list.rest, list_has_rest(x, kept), stage->node, true);
    return kept;
}

static Value *map_items(Executor *x, const Stage *stage) {
    const List *list = &stage->list->list;
    Items items = {0};
    for (size_t i = 0; i < list->count; i++)
        VEC_PUSH(x->arena, &items, ((Item){list->items[i].is_present, stage->results[i].value}));
    Value *results = list_new(x, list_type(x, stage->node->type), items, list->rest_length);
    results->list.length = list->length;
    results->list.is_dense |= list->is_dense;
    return results;
}

// The rest's sample stands for the last item that is tried, so it is the one that settles this.
static Value *search_items(Executor *x, const Stage *stage) {
    Terms *t = x->terms;
    const List *list = &stage->list->list;
    IrOp op = stage->node->op;
    Term *is_settled = term_bool(t, false);
    Value *found = NULL;
    for (size_t i = 0; i <= list->count; i++) {
        Term *settles = gave(x, stage, i, final_result(op));
        is_settled = term_or(t, is_settled, settles);
        if (op == IR_FIND && !term_is_false(settles))
            found = value_choose(x, settles, i < list->count ? list->items[i].value : stage->sample,
                                 found);
    }
    if (is_pure(x, stage))
        rest_note_fact(x, list->rest, gave(x, stage, list->count, !final_result(op)), stage->node,
                       !final_result(op));
    if (op == IR_FIND)
        return value_option(x, stage->node->type, is_settled, found);
    return value_bool(x, op == IR_EXISTS ? is_settled : term_not(t, is_settled));
}

static Value *run_rounds(Executor *x, const IrNode *node, Value *list, Value *start,
                         bool takes_pairs) {
    Stage stage = {node,
                   takes_pairs,
                   .goes_on = term_bool(x->terms, true),
                   .fresh_count = x->at.store.slots[FRESH_COUNT_SLOT]->term,
                   .list = list,
                   .results = ARENA_ARRAY(x->arena, Item, list->list.count + 1)};
    if (node->op == IR_FOLD)
        stage.slot = executor_add_slot(x, start);
    executor_each(x, list, run_round, &stage, &stage.goes_on);
    switch (executor_is_dead(x) ? IR_EACH : node->op) {
    case IR_EACH:
        return x->unit;
    case IR_FOLD:
        return x->at.store.slots[stage.slot];
    case IR_MAP:
        return map_items(x, &stage);
    case IR_EXISTS:
    case IR_FORALL:
    case IR_FIND:
        return search_items(x, &stage);
    default:
        return keep_items(x, &stage);
    }
}

static Value *flatten(Executor *x, const IrNode *node, const Value *lists) {
    Terms *t = x->terms;
    Value *empty = list_empty(x, list_type(x, node->type));
    Term *has_rest = list_has_rest(x, lists);
    Origin origin = {"flattened", .gap = executor_bound_gap(x, has_rest)};
    Term *rest_length =
        term_if(t, has_rest, value_unknown_count(x, &origin, 0, INT64_MAX), term_int(t, 0));
    Value *all = list_new(x, empty->type, (Items){0}, rest_length);
    for (size_t i = lists->list.count; i-- > 0;) {
        Item item = lists->list.items[i];
        all = list_append(x, value_choose(x, item.is_present, item.value, empty), all);
    }
    return all;
}

static Value *run_stage(Executor *x, const IrNode *node, Value *list, Value *operand) {
    switch (node->op) {
    case IR_TAKE:
        return list_take(x, list, operand->term);
    case IR_ZIP:
        return list_zip(x, list_type(x, node->type), list, operand);
    case IR_INDEXED:
        return list_indexed(x, list_type(x, node->type), list);
    case IR_FLATTEN:
        return flatten(x, node, list);
    case IR_COLLECT:
        return list_append(x, list, operand);
    case IR_REVERSE:
        return list_append(x, list_reverse(x, list), operand);
    case IR_COUNT:
        return value_int(x, list_length(x, list));
    default:
        executor_give_up(x, executor_beyond_prover(x));
        return NULL;
    }
}

static Value *characters_of(Executor *x, Bytes text) {
    Items items = {0};
    for (const char *at = text.bytes, *end = at + text.size, *next; at < end; at = next) {
        next = ipl_utf8_skip(at, end, 1);
        Term *character = term_string(x->terms, (Bytes){at, (size_t)(next - at)});
        VEC_PUSH(x->arena, &items,
                 ((Item){term_bool(x->terms, true), value_new(x, &ir_string_type, character)}));
    }
    return list_new(x, list_type(x, &ir_string_type), items, term_int(x->terms, 0));
}

static Value *pairs_of(Executor *x, Value *first, Value *second) {
    const IrType *parts[] = {first->type->parts[0], second->type->parts[0]};
    Term *length = list_length(x, first);
    executor_fail(x, term_not(x->terms, term_equal(x->terms, length, list_length(x, second))));
    return list_zip(x, list_type(x, ir_tuple_type(x->analysis->module->types, parts, 2)), first,
                    second);
}

// The items of any other source are all a guess. Only a string's are of a known number.
static Value *open_source(Executor *x, const IrNode *source, Value **operands) {
    switch (source->op) {
    case IR_FROM_LIST:
        return operands[0];
    case IR_FROM_PAIRS:
        return pairs_of(x, operands[0], operands[1]);
    case IR_FROM_RANGE:
        return list_range(x, list_type(x, source->type), operands[0]->term, operands[1]->term,
                          operands[2]->term);
    case IR_FROM_KEYS:
    case IR_FROM_ENTRIES:
        assert(term_is_false(operands[1]->term));
        return tree_list(x, operands[0], source->type);
    case IR_FROM_CHARS:
        if (term_is_constant(operands[0]->term))
            return characters_of(x, operands[0]->term->text);
        return list_new(x, list_type(x, source->type), (Items){0},
                        term_length(x->terms, operands[0]->term));
    default:
        return executor_approximate(x, &(IrNode){.type = list_type(x, source->type)},
                                    source->op != IR_FROM_VECTOR);
    }
}

// Evaluates the operands of a part that come before any body. Returns NULL if one does not return.
static Value **set_up(Executor *x, const IrNode *part) {
    Value **values = ARENA_ARRAY(x->arena, Value *, part->count + 1);
    for (size_t i = 0; i + ir_has_body(part) < part->count; i++)
        values[i] = executor_evaluate(x, part->operands[i]);
    return executor_is_dead(x) ? NULL : values;
}

Value *executor_run_pipeline(Executor *x, const IrNode *node) {
    const Scope *scope = x->scope;
    size_t slot_count = x->at.store.count;
    Value ***operands = ARENA_ARRAY(x->arena, Value **, node->count);
    for (size_t i = 0; i < node->count; i++)
        operands[i] = set_up(x, node->operands[i]);
    Value *value = executor_is_dead(x) ? NULL : open_source(x, node->operands[0], operands[0]);
    for (size_t i = 1; i < node->count && value && !executor_is_dead(x); i++) {
        const IrNode *part = node->operands[i];
        bool takes_pairs = node->operands[i - 1]->op == IR_FROM_PAIRS;
        value = ir_has_body(part) ? run_rounds(x, part, value, operands[i][0], takes_pairs)
                                  : run_stage(x, part, value, operands[i][0]);
    }
    x->scope = scope;
    x->at.store.count = slot_count;
    return value;
}
