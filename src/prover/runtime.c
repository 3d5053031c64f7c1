// What the runtime's functions do, as formulas. One that is not in the table gives a guess, and may
// fail if its row in the runtime's own table says so.
#include <assert.h>

#include "prover/calendar.h"
#include "prover/executor.h"
#include "support/number.h"

typedef struct {
    Executor *x;
    Terms *t;
    const IrNode *node;
    Value **arguments; // Without the description of a type, where the function takes one.
    int detail;
} Call;

static Term *term_at(Call call, size_t index) {
    return call.arguments[index]->term;
}

static Value *give(Call call, Term *term) {
    return value_new(call.x, call.node->type, term);
}

// Ends and effects.

static Value *ignore(Call call) {
    return call.x->unit;
}

static Value *end_program(Call call) {
    executor_fail(call.x, term_not(call.t, term_is_within(call.t, term_at(call, 0), 0, UINT8_MAX)));
    executor_exit(call.x);
    return NULL;
}

// `detail` is what it adds to the count first.
static Value *fresh_count(Call call) {
    Value *count = call.x->at.store.slots[FRESH_COUNT_SLOT];
    if (call.detail == 0)
        return count;
    count = give(call, term_plus(call.t, count->term, call.detail));
    executor_set_slot(call.x, FRESH_COUNT_SLOT, count);
    return count;
}

static Value *set_fresh_count(Call call) {
    executor_set_slot(call.x, FRESH_COUNT_SLOT, call.arguments[0]);
    return call.x->unit;
}

static Value *send(Call call) {
    executor_send(call.x, &call.x->protocol.events.items[term_at(call, 0)->least],
                  call.arguments[1]);
    return call.x->unit;
}

// Numbers and comparisons.

static Value *multiply_decimals(Call call) {
    Term *product = term_multiply(call.t, term_at(call, 0), term_at(call, 1));
    return executor_checked(call.x, call.node->type,
                            term_divide(call.t, product, term_at(call, 2)));
}

static Value *divide_decimals(Call call) {
    executor_fail(call.x, term_equals(call.t, term_at(call, 1), 0));
    Term *scaled = term_multiply(call.t, term_at(call, 0), term_at(call, 2));
    return executor_checked(call.x, call.node->type, term_divide(call.t, scaled, term_at(call, 1)));
}

static Value *multiply_modulo(Call call) {
    executor_fail(call.x, term_equals(call.t, term_at(call, 2), 0));
    Term *product = term_multiply(call.t, term_at(call, 0), term_at(call, 1));
    return give(call, term_remainder(call.t, product, term_at(call, 2)));
}

static Value *equal(Call call) {
    return give(call, value_equal(call.x, call.arguments[0], call.arguments[1]));
}

static Value *compare(Call call) {
    Order order = value_order(call.x, call.arguments[0], call.arguments[1]);
    Term *otherwise = term_count(call.t, term_not(call.t, order.is_equal));
    return give(call, term_if(call.t, order.is_less, term_int(call.t, -1), otherwise));
}

// Strings. `detail` is an operation on terms.

static Value *apply_to_terms(Call call) {
    Term *operands[] = {term_at(call, 0), term_at(call, call.node->count - 1), NULL};
    Term *result = term_apply(call.t, (TermOp)call.detail, operands);
    executor_spend(call.x, result->text.size / sizeof(IplValue));
    return give(call, result);
}

static Value *join(Call call) {
    Terms *t = call.t;
    Value *list = call.arguments[0];
    Term *empty = term_string(t, text_bytes(""));
    Term *text = empty;
    Term *has_begun = term_bool(t, false);
    for (size_t i = 0; i < list->list.count; i++) {
        Item item = list->list.items[i];
        Term *more = term_join(t, term_if(t, has_begun, term_at(call, 1), empty), item.value->term);
        text = term_join(t, text, term_if(t, item.is_present, more, empty));
        has_begun = term_or(t, has_begun, item.is_present);
    }
    Term *has_rest = list_has_rest(call.x, list);
    const Gap *gap = executor_bound_gap(call.x, has_rest);
    Term *guess = executor_guess(call.x, &ir_string_type, gap)->term;
    return give(call, term_join(t, text, term_if(t, has_rest, guess, empty)));
}

static Term *name_of_case(Terms *t, const Value *value) {
    const IrType *type = value->type;
    Term *name = term_string(t, text_bytes(""));
    for (size_t i = type->member_count; i-- > 0;) {
        Term *own = term_string(
            t, text_bytes(arena_format(t->arena, "%s.%s", type->name, type->members[i])));
        name = i + 1 == type->member_count ? own
                                           : term_if(t, term_equals(t, value->term, i), own, name);
    }
    return name;
}

// Returns NULL if it cannot be worked out.
static Term *text_of(Executor *x, const Value *value) {
    Terms *t = x->terms;
    const IrType *type = value->type;
    if (type == &ir_string_type)
        return value->term;
    if (type->kind == TYPE_INT)
        return term_numeral(t, value->term);
    if (type->kind == TYPE_ENUM && !value_is_open_enum(x, type))
        return name_of_case(t, value);
    if (type->kind == TYPE_BOOL) {
        Term *then = term_string(t, text_bytes("true"));
        return term_if(t, value->term, then, term_string(t, text_bytes("false")));
    }
    if (type->kind != TYPE_DECIMAL || !term_is_constant(value->term))
        return NULL;
    char digits[IPL_NUMBER_MAX_SIZE];
    return term_string(
        t, (Bytes){digits, ipl_format_decimal((int64_t)value->term->least, type->places, digits)});
}

// Whatever a value is, its text is not empty.
static Value *to_string(Call call) {
    Executor *x = call.x;
    Term *text = text_of(x, call.arguments[0]);
    if (text)
        return give(call, text);
    const Gap *gap = executor_gap(x, term_bool(call.t, true), executor_beyond_prover(x));
    return value_unknown(x, &ir_string_type, (Origin){"text", gap, .is_nonempty = true});
}

// Times.

static Value *now(Call call) {
    call.x->has_read_clock = true;
    return call.x->now ? give(call, call.x->now) : executor_approximate(call.x, call.node, false);
}

static Value *make_time(Call call) {
    IplTimeKind kind = calendar_kind(call.node->type);
    const List *units = &call.arguments[1]->list;
    Value *option = call.arguments[2];
    Value *extra = option->type->kind == TYPE_OPTION ? value_part(call.x, option, 0) : NULL;
    TimeParts parts = {.has_extra = extra ? option->term : term_bool(call.t, false),
                       .extra = extra ? extra->term : term_int(call.t, 0)};
    size_t first = kind == IPL_TIME_ONLY ? COUNT_OF(parts.units) - units->count : 0;
    for (size_t i = 0; i < units->count; i++)
        parts.units[first + i] = units->items[i].value->term;
    Term *is_valid = NULL;
    Term *time = calendar_make(call.t, kind, parts, &is_valid);
    executor_fail(call.x, term_not(call.t, is_valid));
    return give(call, time);
}

static Value *time_part(Call call) {
    return give(call, calendar_part(call.t, calendar_kind(call.node->type), term_at(call, 1)));
}

static Term *measure(Terms *t, const Value *time) {
    return calendar_kind(time->type) == IPL_DURATION ? time->term : calendar_measure(t, time->term);
}

// To leave the years 0 to 9999 counts as overflow.
static Value *give_time(Call call, Term *picoseconds) {
    IplTimeKind kind = calendar_kind(call.node->type);
    executor_overflow(call.x, term_not(call.t, calendar_can_hold(call.t, kind, picoseconds)));
    return give(call, kind == IPL_DURATION ? picoseconds : calendar_slot(call.t, picoseconds));
}

// `detail` is the sign of the last argument.
static Value *add_times(Call call) {
    Terms *t = call.t;
    size_t last = call.node->count - 1;
    Term *first = last > 0 ? measure(t, call.arguments[0]) : term_int(t, 0);
    return give_time(
        call, term_add(t, first, term_times(t, measure(t, call.arguments[last]), call.detail)));
}

static Value *make_duration(Call call) {
    return give_time(
        call, term_times(call.t, term_at(call, 0), IPL_PICOSECONDS / term_at(call, 1)->least));
}

static Value *count_duration(Call call) {
    Term *count = term_over(call.t, term_at(call, 0), IPL_PICOSECONDS / term_at(call, 1)->least);
    return executor_checked(call.x, call.node->type, count);
}

// Lists.

static Value *drop(Call call) {
    return list_drop(call.x, call.arguments[1], term_at(call, 0));
}

static Value *nth(Call call) {
    Terms *t = call.t;
    Term *index = term_at(call, 0);
    Term *is_within = term_less(t, index, list_length(call.x, call.arguments[1]));
    is_within = term_and(t, is_within, term_at_most(t, term_int(t, 0), index));
    executor_fail(call.x, term_not(t, is_within));
    return list_item(call.x, call.arguments[1], index);
}

static Value *sort(Call call) {
    return list_sort(call.x, call.arguments[0], call.arguments[1]);
}

// Sets and maps.

static Value *tree_of_list(Call call) {
    Value *fallback = call.node->runtime == &rt_map_of_list ? call.arguments[1] : NULL;
    return tree_add_all(call.x, tree_empty(call.x, call.node->type, fallback), call.arguments[0]);
}

// `detail` is whether the key is there afterwards.
static Value *put(Call call) {
    Value *value = call.node->runtime == &rt_map_insert ? call.arguments[2] : NULL;
    return tree_put(call.x, call.arguments[0], call.arguments[1],
                    (Item){term_bool(call.t, call.detail), value});
}

static Value *contains(Call call) {
    return give(call, tree_find(call.x, call.arguments[1], call.arguments[0]).is_present);
}

static Value *is_subset(Call call) {
    return give(call, tree_is_within(call.x, call.arguments[0], call.arguments[1], false));
}

static Value *size(Call call) {
    return give(call, tree_size(call.x, call.arguments[0]));
}

static Value *combine(Call call) {
    return tree_combine(call.x, (TreeOperation)call.detail, call.arguments[0], call.arguments[1]);
}

static Value *tree_end(Call call) {
    Executor *x = call.x;
    Value *list = tree_list(x, call.arguments[0], call.node->type->parts[0]);
    Term *index = term_is_true(term_at(call, 1)) ? term_plus(call.t, list_length(x, list), -1)
                                                 : term_int(call.t, 0);
    Term *has_any = term_not(call.t, list_is_empty(x, list));
    return value_option(x, call.node->type, has_any, list_item(x, list, index));
}

static Value *lookup(Call call) {
    Item item = tree_find(call.x, call.arguments[0], call.arguments[1]);
    return value_option(call.x, call.node->type, item.is_present, item.value);
}

// With no key, it gives the default.
static Value *get(Call call) {
    Value *map = call.arguments[0];
    Item item = call.detail ? tree_find(call.x, map, call.arguments[1])
                            : (Item){term_bool(call.t, false), NULL};
    executor_fail(call.x, term_not(call.t, term_or(call.t, item.is_present, map->term)));
    return value_choose(call.x, item.is_present, item.value, value_part(call.x, map, 0));
}

static const struct {
    const IplFunction *function;
    Value *(*apply)(Call call);
    int detail;
} meanings[] = {
    {&rt_print, ignore, 0},
    {&rt_print_part, ignore, 0},
    {&rt_print_error, ignore, 0},
    {&rt_print_result, ignore, 0},
    {&rt_exit, end_program, 0},
    {&rt_fresh, fresh_count, 1},
    {&rt_venue_fresh_count, fresh_count, 0},
    {&rt_venue_set_fresh_count, set_fresh_count, 0},
    {&rt_venue_require_sendable, send, 0},
    {&rt_decimal_multiply, multiply_decimals, 0},
    {&rt_decimal_divide, divide_decimals, 0},
    {&rt_multiply_modulo, multiply_modulo, 0},
    {&rt_equal, equal, 0},
    {&rt_string_equal, equal, 0},
    {&rt_compare, compare, 0},
    {&rt_string_compare, compare, 0},
    {&rt_string_length, apply_to_terms, TERM_LENGTH},
    {&rt_string_concat, apply_to_terms, TERM_JOIN},
    {&rt_string_of_int, apply_to_terms, TERM_NUMERAL},
    {&rt_string_starts, apply_to_terms, TERM_STARTS},
    {&rt_string_ends, apply_to_terms, TERM_ENDS},
    {&rt_string_contains, apply_to_terms, TERM_CONTAINS},
    {&rt_string_join, join, 0},
    {&rt_to_string, to_string, 0},
    {&rt_now, now, 0},
    {&rt_time_new, make_time, 0},
    {&rt_time_part, time_part, 0},
    {&rt_time_add, add_times, 1},
    {&rt_time_subtract, add_times, -1},
    {&rt_duration_negate, add_times, -1},
    {&rt_duration_new, make_duration, 0},
    {&rt_duration_count, count_duration, 0},
    {&rt_list_drop, drop, 0},
    {&rt_list_nth, nth, 0},
    {&rt_list_sort, sort, 0},
    {&rt_set_of_list, tree_of_list, 0},
    {&rt_map_of_list, tree_of_list, 0},
    {&rt_map_of_entries, tree_of_list, 0},
    {&rt_set_insert, put, true},
    {&rt_map_insert, put, true},
    {&rt_set_remove, put, false},
    {&rt_map_remove, put, false},
    {&rt_set_contains, contains, 0},
    {&rt_map_contains, contains, 0},
    {&rt_set_is_subset, is_subset, 0},
    {&rt_set_size, size, 0},
    {&rt_map_size, size, 0},
    {&rt_set_union, combine, TREE_UNION},
    {&rt_set_intersection, combine, TREE_INTERSECTION},
    {&rt_set_difference, combine, TREE_DIFFERENCE},
    {&rt_set_end, tree_end, 0},
    {&rt_map_end, tree_end, 0},
    {&rt_map_lookup, lookup, 0},
    {&rt_map_get, get, true},
    {&rt_map_fallback, get, false},
};

Value *executor_call_runtime(Executor *x, const IrNode *node, Value **arguments) {
    const IplFunction *function = node->runtime;
    Value **own = arguments + (function->parameters[0] == IPL_PASS_TYPE);
    for (size_t i = 0; i < COUNT_OF(meanings); i++)
        if (meanings[i].function == function)
            return meanings[i].apply((Call){x, x->terms, node, own, meanings[i].detail});
    if (function->result != IPL_PASS_NEVER)
        return executor_approximate(x, node, function->traits & (IPL_FAILS | IPL_DOES_IO));
    executor_fail(x, term_bool(x->terms, true));
    return NULL;
}
