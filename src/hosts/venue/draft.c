// A reader fills a flat array of slots in any order. This file then finds the fields that are
// missing, and builds the nested record with its defaults.
#include "hosts/venue/draft.h"

#include <assert.h>

#include "runtime/io/print.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/number.h"

IplSlot *ipl_slots_new(const IplField *owner) {
    return ipl_allocate_cleared((size_t)owner->slot_count * sizeof(IplSlot) / sizeof(IplValue));
}

void ipl_draft_start(IplDraft *draft, const IplEventKind *kind) {
    draft->name = (IplWord){kind->event->name->bytes, kind->event->name->size};
    draft->kind = kind;
    draft->slots = ipl_slots_new(&kind->content->field);
}

// The value is escaped, since a model may well send the reason on in a field.
void ipl_draft_note_unknown(IplDraft *draft, const IplField *field, IplWord value) {
    if (draft->lack)
        return;
    IplWriter text = {0};
    ipl_write_format(&text, "%s has the unknown value ", field->label->bytes);
    ipl_write_quoted(&text, IPL_NOTATION_LITERAL, value.bytes,
                     (size_t)ipl_excerpt_size(value.bytes, value.size));
    draft->lack = ipl_writer_string(&text);
    draft->lacking = field;
    draft->has_unknown_code = true;
}

void ipl_draft_note_missing(IplDraft *draft, const IplField *field) {
    if (draft->lack)
        return;
    IplWriter text = {0};
    ipl_write_format(&text, "%s is missing", field->label->bytes);
    draft->lack = ipl_writer_string(&text);
    draft->lacking = field;
}

void ipl_draft_note_excess(IplDraft *draft, const IplPart *part, IplWord number) {
    assert(part->type->kind == IPL_KIND_DECIMAL);
    if (draft->excess)
        return;
    size_t places = (size_t)part->type->count;
    IplWriter text = {0};
    ipl_write_format(&text, "%s is %s, which has more than %zu decimal place%s",
                     part->field.label->bytes, ipl_word_excerpt(number), places,
                     ipl_plural(places));
    draft->excess = ipl_writer_string(&text);
}

// FIX does not name a component, so it is there if any of its fields is.
static inline bool is_given(const IplField *field, const IplSlot *slots) {
    int64_t count = field->role == IPL_ROLE_COMPONENT ? field->slot_count : 1;
    for (int64_t i = 0; i < count; i++)
        if (slots[field->slot + i].is_given)
            return true;
    return false;
}

static inline bool is_left_out(const IplPart *part, const IplSlot *slots) {
    return part->is_optional && !is_given(&part->field, slots);
}

static void find_missing(IplDraft *draft, const IplPart *owner, const IplSlot *slots) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        const IplField *field = &part->field;
        if (is_left_out(part, slots))
            continue;
        if (field->role == IPL_ROLE_COMPONENT)
            find_missing(draft, part, slots);
        else if (!slots[field->slot].is_given)
            ipl_draft_note_missing(draft, field);
        else if (field->role == IPL_ROLE_GROUP)
            for (const IplCell *entry = slots[field->slot].value.list; entry; entry = entry->tail)
                find_missing(draft, part, entry->head.address);
    }
}

static IplValue make_record(const IplPart *owner, const IplSlot *slots);

static IplValue make_content(const IplPart *part, const IplSlot *slots) {
    if (part->field.role == IPL_ROLE_COMPONENT)
        return make_record(part, slots);
    IplValue value = slots[part->field.slot].value;
    if (part->field.role == IPL_ROLE_VALUE)
        return value;
    IplListBuilder entries = {0};
    for (const IplCell *entry = value.list; entry; entry = entry->tail)
        ipl_list_append(&entries, make_record(part, entry->head.address));
    return (IplValue){.list = entries.first};
}

static IplValue make_field(const IplPart *part, const IplSlot *slots) {
    if (is_left_out(part, slots))
        return (IplValue){0};
    IplValue content = make_content(part, slots);
    if (!part->is_optional || !ipl_option_has_box(part->type->kind))
        return content;
    IplValue *box = ipl_allocate_inline(1);
    *box = content;
    return (IplValue){.fields = box};
}

static IplValue make_record(const IplPart *owner, const IplSlot *slots) {
    IplValue *fields = ipl_allocate_cleared((size_t)ipl_record_of(owner)->count);
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        if (part->type)
            fields[part->field.index] = make_field(part, slots);
    }
    return (IplValue){.fields = fields};
}

bool ipl_draft_finish(IplDraft *draft, IplValue *record) {
    assert(draft->kind && draft->slots);
    find_missing(draft, draft->kind->content, draft->slots);
    if (!draft->lack)
        *record = make_record(draft->kind->content, draft->slots);
    return !draft->lack;
}
