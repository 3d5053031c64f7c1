// What hosts/venue/outbound.c requires of a message that is sent, as formulas. These are the
// simulator's checks, and leave out those that only `--fix` or a live venue makes.
#include "prover/executor.h"

// A field of a message: whether FIX writes it, and its value without any option.
static Item value_to_write(Executor *x, const Field *field, Value *record) {
    Terms *t = x->terms;
    Value *value = value_part(x, record, field->index);
    bool is_optional = value->type->kind == TYPE_OPTION;
    Item item = {is_optional ? value->term : term_bool(t, true),
                 is_optional ? value_part(x, value, 0) : value};
    if (field->is_derived || !item.value)
        return (Item){term_bool(t, false), NULL};
    if (field->codes.count > 0 && item.value->type->kind != TYPE_ENUM &&
        (is_optional || field->has_default))
        item.is_present = term_and(t, item.is_present, term_not(t, value_is_empty(x, item.value)));
    return item;
}

static void check_value(Executor *x, const Field *field, Value *value) {
    Terms *t = x->terms;
    const IrType *type = value->type;
    if (type == &ir_string_type)
        executor_fail_as_empty(x, term_equal(t, value->term, term_string(t, text_bytes(""))));
    else if (field->codes.count > 0 && type->kind != TYPE_ENUM)
        executor_fail(x, value_is_empty(x, value));
    if (ir_type_is_float(type))
        executor_may_fail(
            x, arena_format(x->arena, "the prover cannot tell whether %s is finite", field->label));
    if (field->is_data && !value->term->is_narrow)
        executor_may_fail(x, arena_format(x->arena,
                                          "the prover cannot tell whether %s holds only bytes",
                                          field->label));
    if (type->kind == TYPE_ENUM && !*field->union_type && value_is_open_enum(x, type))
        executor_fail(x, term_at_most(t, term_int(t, type->member_count), value->term));
}

typedef struct {
    const char *tag;
    Term *is_right; // The first field that is written has that tag.
    Term *is_blank; // None has been so far.
} Opening;

static void find_opening(Executor *x, Opening *opening, const Field *owner, Value *record,
                         Term *when) {
    Terms *t = x->terms;
    for (size_t i = 0; i < owner->parts.count && !term_is_false(opening->is_blank); i++) {
        const Field *field = owner->parts.items[i];
        Item item = value_to_write(x, field, record);
        Term *is_written = term_and(t, when, item.is_present);
        if (item.value && field->role == IPL_ROLE_COMPONENT) {
            find_opening(x, opening, field, item.value, is_written);
            continue;
        }
        if (strcmp(field->opening_tag, opening->tag) == 0)
            opening->is_right =
                term_or(t, opening->is_right, term_and(t, opening->is_blank, is_written));
        opening->is_blank = term_and(t, opening->is_blank, term_not(t, is_written));
    }
}

static void check_record(Executor *x, const Field *owner, Value *record);

static void check_entry(Executor *x, void *context, size_t index, Value *entry) {
    (void)index;
    const Field *group = *(const Field **)context;
    Term *always = term_bool(x->terms, true);
    Opening opening = {group->first_tag, term_bool(x->terms, false), always};
    find_opening(x, &opening, group, entry, always);
    executor_fail(x, term_not(x->terms, opening.is_right));
    check_record(x, group, entry);
}

static void check_record(Executor *x, const Field *owner, Value *record) {
    for (size_t i = 0; i < owner->parts.count && !executor_is_dead(x); i++) {
        const Field *field = owner->parts.items[i];
        Item item = value_to_write(x, field, record);
        if (!item.value || !executor_spend(x, 1))
            continue;
        Fork fork = executor_fork(x, item.is_present);
        if (field->role == IPL_ROLE_COMPONENT)
            check_record(x, field, item.value);
        else if (field->role == IPL_ROLE_GROUP)
            executor_each(x, item.value, check_entry, (void *)&field, NULL);
        else
            check_value(x, field, item.value);
        executor_end_when(x, &fork);
    }
}

void executor_send(Executor *x, const Event *event, Value *message) {
    // The check has none of the model's branches, so a guide need not be asked about its loops.
    bool was_in_handler = x->is_in_handler;
    x->is_in_handler = false;
    check_record(x, event->content, message);
    x->is_in_handler = was_in_handler;
    Term *when = term_and(x->terms, x->context, x->at.guard);
    if (!term_is_false(when))
        VEC_PUSH(x->arena, &x->sends, ((Send){when, event, message, x->summary}));
}
