// Makes values, known and unknown, and chooses between two.
#include "prover/value.h"

#include <assert.h>

#include "prover/calendar.h"
#include "prover/executor.h"
#include "support/number.h"

enum {
    SERIAL_COUNT = 19,
    // A varied value has no optional parts beyond these, or it would be too long to read.
    MAX_VARIED_FIELDS = 16,
    MAX_VARIED_DEPTH = 8,
    MAX_STRING_LENGTH = INT32_MAX,
    OTHER_CASE_COUNT = 1000000000,
};

static size_t part_count(const IrType *type) {
    if (ir_type_is_aggregate(type) && type != &ir_opaque_type)
        return type->part_count;
    return type == &ir_opaque_type || type->kind == TYPE_OPTION || type->kind == TYPE_MAP;
}

Value *value_new(Executor *x, const IrType *type, Term *term) {
    Value *value = ARENA_NEW(x->arena, Value);
    value->type = type;
    value->term = term;
    value->parts = ARENA_ARRAY(x->arena, Value *, part_count(type));
    return value;
}

Value *value_bool(Executor *x, Term *test) {
    return value_new(x, &ir_bool_type, test);
}

Value *value_int(Executor *x, Term *number) {
    return value_new(x, &ir_int_type, number);
}

Value *value_option(Executor *x, const IrType *type, Term *is_present, Value *content) {
    assert(type->kind == TYPE_OPTION);
    Value *option = value_new(x, type, content ? is_present : term_bool(x->terms, false));
    option->parts[0] = content;
    return option;
}

Value *value_record(Executor *x, const IrType *type, Value *const *fields) {
    Value *record = value_new(x, type, NULL);
    for (size_t i = 0; i < type->part_count; i++)
        record->parts[i] = fields[i];
    return record;
}

Term *value_is_empty(Executor *x, Value *value) {
    if (value->type->kind == TYPE_OPTION)
        return term_not(x->terms, value->term);
    return value->type->kind == TYPE_LIST ? list_is_empty(x, value)
                                          : term_equals(x->terms, tree_size(x, value), 0);
}

// Unknowns.

bool value_is_open_enum(const Executor *x, const IrType *type) {
    return set_has(&x->protocol.open_enums, type);
}

Origin value_inner_origin(Executor *x, const Origin *outer, const char *name, size_t index) {
    Origin inner = *outer;
    if (outer->depth < MAX_VARIED_DEPTH)
        inner.name = name ? arena_format(x->arena, "%s.%s", outer->name, name)
                          : arena_format(x->arena, "%s.%zu", outer->name, index);
    inner.serial += (unsigned)index;
    inner.depth++;
    return inner;
}

static Unknown unknown_from(const Origin *origin, Style style, Term *preferred) {
    return (Unknown){origin->name, style, 1, preferred, .gap = origin->gap};
}

Term *value_unknown_count(Executor *x, const Origin *origin, Wide least, Wide most) {
    Terms *t = x->terms;
    return term_new_unknown(t, unknown_from(origin, STYLE_COUNT, term_int(t, least)), least, most);
}

Term *value_unknown_bool(Executor *x, const Origin *origin, bool preferred) {
    Terms *t = x->terms;
    return term_new_unknown(t, unknown_from(origin, STYLE_CHOICE, term_bool(t, preferred)), false,
                            true);
}

// A varied number is never 0 or 1, either of which could hide a wrong operation.
static unsigned preferred_number(const Origin *origin) {
    return origin->taste == TASTE_VARIED ? 2 + origin->serial % SERIAL_COUNT
                                         : origin->taste == TASTE_PLAIN;
}

static Term *unknown_number(Executor *x, const Origin *origin, int places) {
    Wide unit = ipl_decimal_scale(places);
    Unknown unknown =
        unknown_from(origin, STYLE_NUMBER, term_int(x->terms, unit * preferred_number(origin)));
    unknown.unit = unit;
    return term_new_unknown(x->terms, unknown, INT64_MIN, INT64_MAX);
}

// A varied one has the first letter of its field's name, and a number.
static Term *unknown_string(Executor *x, const Origin *origin) {
    const char *label = origin->field ? strrchr(origin->field->label, '.') : NULL;
    int letter = label && isalpha((unsigned char)label[1]) ? tolower(label[1]) : 'a';
    const char *text = origin->taste == TASTE_VARIED
                           ? arena_format(x->arena, "%c%u", letter, preferred_number(origin))
                           : "a";
    Unknown unknown = unknown_from(origin, STYLE_TEXT, term_string(x->terms, text_bytes(text)));
    Term *string = term_new_unknown(x->terms, unknown, origin->is_nonempty, MAX_STRING_LENGTH);
    string->is_narrow = origin->is_read && origin->field && origin->field->is_data;
    return string;
}

static Term *unknown_case(Executor *x, const Origin *origin, Wide count, size_t preferred) {
    Unknown unknown = unknown_from(origin, STYLE_CHOICE, term_int(x->terms, preferred));
    return term_new_unknown(x->terms, unknown, 0, count > 0 ? count - 1 : 0);
}

static Term *unknown_enum(Executor *x, const IrType *type, const Origin *origin) {
    bool is_open =
        origin->is_read ? origin->field && *origin->field->union_type : value_is_open_enum(x, type);
    size_t count = type->member_count;
    size_t preferred = origin->taste == TASTE_VARIED && count > 1;
    return unknown_case(x, origin, count + (is_open ? OTHER_CASE_COUNT : 0), preferred);
}

// Whether the type has a value with no more than `depth` variants around any part.
static bool has_shallow_value(const IrType *type, size_t depth) {
    bool is_variant = type->kind == TYPE_VARIANT;
    if (!ir_type_is_aggregate(type) || depth == 0)
        return !ir_type_is_aggregate(type);
    for (size_t i = 0; i < type->part_count; i++)
        if (has_shallow_value(type->parts[i], depth - 1) == is_variant)
            return is_variant;
    return !is_variant;
}

// The preferred case must not lead on for ever.
static size_t shallowest_case(const IrType *type) {
    for (size_t depth = 1; depth <= MAX_VARIED_DEPTH; depth++)
        for (size_t i = 0; i < type->part_count; i++)
            if (has_shallow_value(type->parts[i], depth))
                return i;
    return 0;
}

static Term *varied(Term *choice, const Origin *origin, size_t count) {
    if (choice->unknown && origin->taste == TASTE_VARIED)
        choice->unknown->unit = count;
    return choice;
}

static Term *unknown_term(Executor *x, const IrType *type, const Origin *origin) {
    switch (type->kind) {
    case TYPE_INT:
    case TYPE_DECIMAL:
        return unknown_number(x, origin, type->places);
    case TYPE_BOOL:
    case TYPE_OPTION:
        return varied(value_unknown_bool(x, origin, origin->taste == TASTE_VARIED), origin, 2);
    case TYPE_ENUM:
        return varied(unknown_enum(x, type, origin), origin, type->member_count);
    case TYPE_VARIANT:
        return unknown_case(x, origin, type->member_count, shallowest_case(type));
    case TYPE_STRING:
        return calendar_is_time(type) ? calendar_unknown(x->terms, calendar_kind(type),
                                                         unknown_from(origin, STYLE_TIME, NULL),
                                                         preferred_number(origin))
                                      : unknown_string(x, origin);
    default:
        return NULL;
    }
}

Value *value_unknown(Executor *x, const IrType *type, Origin origin) {
    bool may_be_absent = ir_type_has_empty(type) || type->kind == TYPE_MAP;
    bool is_crowded = origin.depth >= MAX_VARIED_DEPTH ||
                      (type->kind == TYPE_RECORD && type->part_count > MAX_VARIED_FIELDS);
    if (origin.taste == TASTE_VARIED && is_crowded && (may_be_absent || type->kind == TYPE_RECORD))
        origin.taste = TASTE_PLAIN;
    Origin *kept = ARENA_NEW(x->arena, Origin);
    *kept = origin;
    Value *value = NULL;
    if (type->kind == TYPE_LIST)
        value = list_unknown(x, type, kept);
    else if (type->kind == TYPE_SET || type->kind == TYPE_MAP)
        value = tree_unknown(x, type, kept);
    else
        value = value_new(x, type, unknown_term(x, type, kept));
    value->origin = kept;
    return value;
}

static Value *unknown_part(Executor *x, const Value *whole, size_t index) {
    const IrType *type = whole->type;
    Origin origin = *whole->origin;
    if (type == &ir_opaque_type)
        return NULL;
    if (type->kind == TYPE_OPTION) {
        origin.depth++;
        return value_unknown(x, type->parts[0], origin);
    }
    if (type->kind == TYPE_MAP)
        return value_unknown(x, type->parts[1], value_inner_origin(x, &origin, "default", 0));
    origin = value_inner_origin(x, &origin, type->members ? type->members[index] : NULL, index);
    origin.field = origin.field ? protocol_part_at(origin.field, index) : NULL;
    return value_unknown(x, type->parts[index], origin);
}

// Choices.

Value *value_part(Executor *x, Value *value, size_t index) {
    assert(index < part_count(value->type));
    Value **part = &value->parts[index];
    bool is_absent = value->type->kind == TYPE_VARIANT
                         ? (Wide)index < value->term->least || (Wide)index > value->term->most
                         : value->term && term_is_false(value->term);
    if (*part || is_absent)
        return *part;
    if (value->origin)
        return *part = unknown_part(x, value, index);
    if (!value->test)
        return NULL;
    Value *then = value_part(x, value->then, index);
    return *part = value_choose(x, value->test, then, value_part(x, value->otherwise, index));
}

Value *value_choose(Executor *x, Term *test, Value *then, Value *otherwise) {
    if (!then || !otherwise)
        return then ? then : otherwise;
    if (then == otherwise || term_is_constant(test) || then->type == &ir_unit_type)
        return test->least ? then : otherwise;
    assert(then->type == otherwise->type);
    if (then->type->kind == TYPE_LIST)
        return list_choose(x, test, then, otherwise);
    Term *term = then->term ? term_if(x->terms, test, then->term, otherwise->term) : NULL;
    Value *choice = value_new(x, then->type, term);
    choice->test = test;
    choice->then = then;
    choice->otherwise = otherwise;
    if (then->type->kind == TYPE_SET || then->type->kind == TYPE_MAP)
        choice->tree = tree_choose(x, test, then->tree, otherwise->tree);
    return choice;
}
