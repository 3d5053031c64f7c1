#include "hosts/venue/read_json.h"

#include "hosts/venue/outline.h"
#include "hosts/venue/values.h"
#include "runtime/error.h"
#include "runtime/io/read.h"
#include "runtime/values/collection.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/number.h"

// What is being read, and where it goes.
typedef struct {
    IplDraft *draft;
    const IplPart *part;
    IplSlot *slots;
    IplListBuilder items; // Of a group, or of a field that has several cases.
} Target;

static bool read_member(IplReader *reader, IplWord key, void *context);

static _Noreturn void reject(const IplReader *reader, const IplField *field) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: %s", field->label->bytes, reader->problem);
}

static bool read_case(IplReader *reader, const Target *target, const IplType *type,
                      IplValue *value) {
    IplWord name = {0};
    if (!ipl_reader_name(reader, "the name of a case", &name))
        return false;
    if (!ipl_find_case(type, name, &value->integer))
        *value = ipl_read_other_case(target->draft, target->part, name);
    return true;
}

static bool read_another_case(IplReader *reader, IplWord key, void *context) {
    (void)key;
    Target *target = context;
    IplValue item = {0};
    bool is_read = read_case(reader, target, target->part->type->parts[0], &item);
    ipl_list_append(&target->items, item);
    return is_read;
}

static bool read_cases(IplReader *reader, Target *target, IplValue *value) {
    if (!ipl_reader_array(reader, read_another_case, target))
        return false;
    value->list = target->items.first;
    if (target->part->type->kind == IPL_KIND_SET)
        value->set = ipl_set_of_list(target->part->type, value->list);
    return true;
}

static bool read_decimal(IplReader *reader, const Target *target, IplValue *value) {
    const IplType *type = target->part->type;
    IplWord number = ipl_reader_peek_scalar(reader);
    if (ipl_parse_decimal(number.bytes, number.bytes + number.size, (int)type->count,
                          &value->integer) != IPL_NUMBER_TOO_PRECISE)
        return ipl_read_value(reader, type, value);
    ipl_draft_note_excess(target->draft, target->part, number);
    reader->at += number.size;
    return true;
}

static bool read_value(IplReader *reader, Target *target, IplValue *value) {
    const IplType *type = target->part->type;
    if (type->kind == IPL_KIND_ENUM)
        return read_case(reader, target, type, value);
    if (target->part->field.codes)
        return read_cases(reader, target, value);
    if (type->kind == IPL_KIND_DECIMAL)
        return read_decimal(reader, target, value);
    return ipl_read_value(reader, type, value) &&
           (!target->part->field.is_data || ipl_holds_only_bytes(value->string) ||
            ipl_reader_fail(reader, "data is bytes, so it has no character above U+00FF"));
}

static bool read_entry(IplReader *reader, IplWord key, void *context) {
    (void)key;
    Target *group = context;
    Target entry = {group->draft, group->part, .slots = ipl_slots_new(&group->part->field)};
    bool is_read = ipl_reader_object(reader, read_member, &entry);
    ipl_list_append(&group->items, (IplValue){.address = entry.slots});
    return is_read;
}

static bool read_part(IplReader *reader, Target *target) {
    const IplField *field = &target->part->field;
    IplSlot *slot = &target->slots[field->slot];
    if (ipl_reader_match(reader, "null"))
        return true;
    if (slot->is_given && field->role != IPL_ROLE_COMPONENT)
        return ipl_reader_fail(reader, "it is given twice");
    slot->is_given = true;
    if (field->role == IPL_ROLE_COMPONENT)
        return ipl_reader_object(reader, read_member, target);
    if (field->role == IPL_ROLE_VALUE)
        return read_value(reader, target, &slot->value);
    bool is_read = ipl_reader_array(reader, read_entry, target);
    slot->value.list = target->items.first;
    return is_read;
}

// Returns NULL if the model does not pick the field. A key may be dotted.
static const IplPart *find_part(IplReader *reader, const IplPart *owner, IplWord key) {
    const char *dot = memchr(key.bytes, '.', key.size);
    IplWord first = {key.bytes, dot ? (size_t)(dot - key.bytes) : key.size};
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        if (!part->type || !ipl_word_equals(first, part->field.name))
            continue;
        if (!dot)
            return part;
        if (part->field.role == IPL_ROLE_COMPONENT)
            return find_part(reader, part, (IplWord){dot + 1, key.size - first.size - 1});
        ipl_reader_fail(reader, "only a component's name can go before a dot");
        reject(reader, &part->field);
    }
    return NULL;
}

static bool read_member(IplReader *reader, IplWord key, void *context) {
    const Target *owner = context;
    Target target = {owner->draft, find_part(reader, owner->part, key), .slots = owner->slots};
    if (!target.part)
        return ipl_skip_unpicked(owner->draft->catalogue, owner->part, reader, key);
    if (!read_part(reader, &target))
        reject(reader, &target.part->field);
    return true;
}

static const IplEventKind *find_kind(const IplCatalogue *catalogue, IplWord name) {
    for (size_t i = 0; i < catalogue->kind_count; i++) {
        const IplEvent *event = catalogue->kinds[i].event;
        if (!event->is_outbound &&
            (ipl_word_equals(name, event->name) || ipl_word_equals(name, event->full_name)))
            return &catalogue->kinds[i];
    }
    return NULL;
}

static bool read_event(IplReader *reader, IplWord name, void *context) {
    IplDraft *draft = context;
    if (draft->name.bytes)
        return ipl_reader_fail(reader, "a line holds one event, but this has a second key, `%.*s`",
                               ipl_excerpt_size(name.bytes, name.size), name.bytes);
    draft->name = name;
    const IplEventKind *kind = find_kind(draft->catalogue, name);
    if (!kind) {
        ipl_require_message_name(draft->catalogue, name);
        return ipl_reader_skip_value(reader);
    }
    ipl_draft_start(draft, kind);
    return ipl_reader_object(reader, read_member,
                             &(Target){draft, kind->content, .slots = draft->slots});
}

void ipl_read_json_event(IplDraft *draft, IplReader *line) {
    if (!ipl_reader_object(line, read_event, draft) || !ipl_reader_expect_end(line))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s", line->problem);
    if (!draft->name.bytes)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the object needs a key: the name of an event");
}
