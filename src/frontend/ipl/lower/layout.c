#include "frontend/ipl/lower/layout.h"

#include <stdlib.h>
#include <string.h>

#include "ir/data.h"

// An IplField in the making.
typedef struct {
    const char *name, *path, *tag, *length_tag;
    const char *first_tag, *union_type, *separator;
    IplRole role;
    int64_t index, slot, slot_count, fallback, outline;
    bool is_judged, is_derived, is_data, has_int_codes;
    IrNodes codes, parts, conditions;
} Field;

// The event, or a group within it: the fields that share slots, and so must differ in their tags.
typedef struct {
    int64_t slot_count;
    Map tags;
} Level;

// A record that is being laid out. One that holds itself is read as a single value the second time.
typedef struct Nest {
    const IrType *record;
    const struct Nest *outer;
    Level *level;
} Nest;

typedef struct {
    Layouts *layouts;
    const Event *event;
    size_t field_count;
} Layout;

static const Node *declaration_of(const Layout *layout, const IrType *type) {
    return map_get(&layout->layouts->lowerer->program->declarations, type);
}

// An enum that `using` has narrowed takes no other values, whatever its field's union type.
static void add_codes(const Layout *layout, Field *field, const Binder *binder,
                      const IrType *type) {
    bool has_several = type->kind == TYPE_SET || type->kind == TYPE_LIST;
    const IrType *item = has_several ? type->parts[0] : type;
    if (item->kind != TYPE_ENUM)
        return;
    const Node *declaration = declaration_of(layout, item);
    Encoding encoding = declaration->traits->encoding;
    field->separator = encoding.separator ? encoding.separator : " ";
    field->has_int_codes = encoding.codes == CODES_ARE_INTS;
    field->union_type = declaration->traits->is_narrowed ? NULL : binder->traits->union_type;
    Layouts *layouts = layout->layouts;
    Map taken = {0};
    for (size_t i = 0; i < declaration->binders.count; i++) {
        const Binder *member = &declaration->binders.items[i];
        ir_append(layouts->b, &field->codes, ir_text(layouts->b, tag_of(member)));
        if (layout->event->code) {
            require_fit_for_fix(layouts, member, tag_of(member),
                                has_several ? field->separator : "");
            claim_tag(layouts, &taken, tag_of(member), member, "code");
        }
    }
}

static void add_condition(Layout *layout, Field *field, const Node *record, const Node *condition) {
    typedef IplCondition Row;
    IrBuilder b = layout->layouts->b;
    Name subject = condition->name.name;
    const char *reason =
        arena_format(b.module->arena, "%s%s%s fails `%s`", field->path, subject ? "." : "",
                     subject ? subject : "", condition->text.bytes);
    IrTable table = layout->layouts->conditions;
    ir_append(b, &field->conditions,
              IR_ADD_ROW(b, &table, IR_MEMBER(verdict, subject ? IPL_INVALID_FIELD : IPL_INVALID),
                         IR_MEMBER(takes_group, subject && subject == record->traits->count),
                         IR_MEMBER(callback, callback_for(layout->layouts, child(condition, 0))),
                         IR_MEMBER(reason, reason)));
    field->is_judged = true;
}

// Of the `validate`s, the last declared is tried first.
static void add_conditions(Layout *layout, Field *field, const Node *record) {
    for (size_t i = 0; i < record->children.count; i++)
        if (child(record, i)->name.name)
            add_condition(layout, field, record, child(record, i));
    for (size_t i = record->children.count; i > 0; i--)
        if (!child(record, i - 1)->name.name)
            add_condition(layout, field, record, child(record, i - 1));
}

static IrNode *finish_field(const Layout *layout, const Field *field) {
    typedef IplField Row;
    const Layouts *layouts = layout->layouts;
    IrBuilder b = layouts->b;
    const char *label = layout->event->code && field->role != IPL_ROLE_COMPONENT
                            ? arena_format(b.module->arena, "%s (%s)", field->path, field->tag)
                            : field->path;
    IrTable table = layouts->fields;
    return IR_ADD_ROW(
        b, &table, IR_MEMBER(name, field->name), IR_MEMBER(label, label),
        IR_MEMBER(tag, field->tag), IR_MEMBER(length_tag, field->length_tag),
        IR_MEMBER(first_tag, field->first_tag), IR_MEMBER(union_type, field->union_type),
        IR_MEMBER(separator, field->separator), IR_MEMBER(has_int_codes, field->has_int_codes),
        IR_MEMBER(is_data, field->is_data), IR_MEMBER(outline, field->outline),
        IR_MEMBER(role, field->role), IR_MEMBER(index, field->index), IR_MEMBER(slot, field->slot),
        IR_MEMBER(slot_count, field->slot_count), IR_MEMBER(fallback, field->fallback),
        IR_MEMBER(is_judged, field->is_judged), IR_MEMBER(is_derived, field->is_derived),
        IR_MEMBER(codes, ir_list_of(b, &ir_string_type, &field->codes)),
        IR_MEMBER(parts, ir_list_of(b, layouts->fields.type, &field->parts)),
        IR_MEMBER(conditions, ir_list_of(b, layouts->conditions.type, &field->conditions)));
}

static bool is_open(const Nest *nest, const IrType *record) {
    while (nest && nest->record != record)
        nest = nest->outer;
    return nest != NULL;
}

static void add_parts(Layout *layout, Field *owner, Nest nest);

// An entry may start with a field that the model ignores, and that has to be noticed all the same.
static void lay_out_group(Layout *layout, Field *field, const IrType *entry, const Nest *outer) {
    const Traits *traits = declaration_of(layout, entry)->traits;
    Level level = {0};
    field->role = IPL_ROLE_GROUP;
    field->first_tag = traits->first_tag;
    field->tag = traits->tag ? traits->tag : field->tag;
    add_parts(layout, field, (Nest){entry, outer, &level});
    if (traits->first_tag && !map_get(&level.tags, traits->first_tag)) {
        Field marker = {"",
                        field->path,
                        traits->first_tag,
                        .index = IPL_NO_INDEX,
                        .slot = level.slot_count++,
                        .fallback = IPL_NO_CALLBACK};
        ir_append(layout->layouts->b, &field->parts, finish_field(layout, &marker));
    }
    field->slot_count = level.slot_count;
}

static bool is_envelope(const char *tag) {
    return strcmp(tag, "8") == 0 || strcmp(tag, "9") == 0 || strcmp(tag, "35") == 0 ||
           strcmp(tag, "10") == 0;
}

static bool hides_condition(const Layout *layout, const IrType *type, Map *seen) {
    if (ir_type_is_scalar(type) || !set_add(layout->layouts->b.module->arena, seen, type))
        return false;
    bool is_found = type->kind == TYPE_RECORD && declaration_of(layout, type)->children.count > 0;
    for (size_t i = 0; i < type->part_count && !is_found; i++)
        is_found = hides_condition(layout, type->parts[i], seen);
    return is_found;
}

static Field lay_out_field(Layout *layout, const Field *owner, const Nest *nest, size_t index) {
    const Binder *binder = &declaration_of(layout, nest->record)->binders.items[index];
    const IrType *type = nest->record->parts[index];
    type = type->kind == TYPE_OPTION ? type->parts[0] : type;
    const IrType *record = type->kind == TYPE_LIST ? type->parts[0] : type;
    Field field = {
        binder->name,
        arena_format(layout->layouts->b.module->arena, "%s.%s", owner->path, binder->name),
        tag_of(binder),
        binder->traits->length_tag,
        .index = (int64_t)index,
        .slot = nest->level->slot_count++,
        .fallback = callback_for(layout->layouts, binder->traits->fallback),
        .is_data = binder->traits->is_data && layout->event->code,
        .is_derived = binder->traits->is_length || is_envelope(tag_of(binder)),
    };
    if (record->kind != TYPE_RECORD || is_open(nest, record)) {
        add_codes(layout, &field, binder, type);
        if (hides_condition(layout, type, &(Map){0}))
            report_once(layout->layouts, binder,
                        "this holds a record whose conditions cannot be checked there")
                ->help = "they are checked in a field or a list, but not deeper, nor in a record "
                         "within itself";
    } else if (record != type) {
        lay_out_group(layout, &field, record, nest);
    } else {
        field.role = IPL_ROLE_COMPONENT;
        add_parts(layout, &field, (Nest){record, nest, nest->level});
        field.slot_count = nest->level->slot_count - field.slot;
    }
    if (layout->event->code && field.role != IPL_ROLE_COMPONENT) {
        require_fit_for_fix(layout->layouts, binder, field.tag, "=");
        claim_tag(layout->layouts, &nest->level->tags, field.tag, binder, "tag");
    }
    return field;
}

static int compare_ranks(const void *left, const void *right) {
    const Binder *one = *(const Binder *const *)left;
    const Binder *other = *(const Binder *const *)right;
    if (one->traits->rank != other->traits->rank)
        return one->traits->rank < other->traits->rank ? -1 : 1;
    return (one > other) - (one < other);
}

static void add_parts(Layout *layout, Field *owner, Nest nest) {
    const Node *record = declaration_of(layout, nest.record);
    size_t count = record->binders.count;
    owner->outline = outline_of(layout->layouts, record);
    const Binder **in_order = ARENA_ARRAY(layout->layouts->b.module->arena, const Binder *, count);
    for (size_t i = 0; i < count; i++)
        in_order[i] = &record->binders.items[i];
    qsort((void *)in_order, count, sizeof *in_order, compare_ranks);
    for (size_t i = 0; i < count && ++layout->field_count <= PROGRAM_MAX_FIELDS; i++) {
        Field field =
            lay_out_field(layout, owner, &nest, (size_t)(in_order[i] - record->binders.items));
        owner->is_judged |= field.is_judged;
        ir_append(layout->layouts->b, &owner->parts, finish_field(layout, &field));
    }
    add_conditions(layout, owner, record);
}

IrNode *lay_out_event(Layouts *layouts, const Event *event) {
    Layout layout = {layouts, event, 0};
    Level level = {0};
    Field field = {event->name, event->name, "", .role = IPL_ROLE_COMPONENT,
                   .fallback = IPL_NO_CALLBACK};
    add_parts(&layout, &field, (Nest){type_of(layouts->lowerer, event->record), NULL, &level});
    field.slot_count = level.slot_count;
    if (layout.field_count > PROGRAM_MAX_FIELDS)
        diagnostics_error(layouts->lowerer->program->diagnostics, event->record->name.span,
                          "with those of its components, `%s` has more than %d fields", event->name,
                          PROGRAM_MAX_FIELDS);
    return finish_field(&layout, &field);
}

int64_t callback_for(Layouts *layouts, const Node *function) {
    if (!function)
        return IPL_NO_CALLBACK;
    Arena *arena = layouts->b.module->arena;
    int64_t *index = map_get(&layouts->callbacks, function);
    if (!index) {
        index = ARENA_NEW(arena, int64_t);
        *index = ir_add_callback(layouts->b.module,
                                 map_get(&layouts->lowerer->lowered, function->name.symbol));
        map_put(arena, &layouts->callbacks, function, index);
    }
    return *index;
}
