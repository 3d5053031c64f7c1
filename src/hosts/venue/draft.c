// A reader fills a flat array of slots in any order. This file then builds the nested record,
// and finds the fields that are missing as it goes.
#include "hosts/venue/draft.h"

#include <assert.h>

#include "runtime/io/print.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/number.h"

// The objects here are small, so a loop clears them sooner than a call of memset. The barrier keeps
// the compiler from turning one into the other.
static inline void *allocate_cleared(size_t words) {
    size_t granules = ipl_granules(words);
    char *object = ipl_allocate_granules(IPL_WORDS, granules);
    for (size_t i = 0; i < granules; i++) {
        memset(object + i * IPL_GRANULE_SIZE, 0, IPL_GRANULE_SIZE);
        ipl_keep_alive(object);
    }
    return object;
}

IplSlot *ipl_slots_new(IplDraft *draft, const IplField *owner) {
    if (owner->slot_count >= draft->spare_end - draft->spare)
        return allocate_cleared((size_t)owner->slot_count * sizeof(IplSlot) / sizeof(IplValue));
    draft->spare += owner->slot_count;
    return draft->spare - owner->slot_count;
}

void ipl_draft_start(IplDraft *draft, const IplEventKind *kind) {
    draft->name = (IplWord){kind->event->name->bytes, kind->event->name->size};
    draft->kind = kind;
    draft->slots = ipl_slots_new(draft, &kind->content->field);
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
static bool has_any_field(const IplField *component, const IplSlot *slots) {
    for (int64_t i = 0; i < component->slot_count; i++)
        if (slots[component->slot + i].is_given)
            return true;
    return false;
}

static IplValue make_record(IplDraft *draft, const IplPart *owner, const IplSlot *slots);

static IplValue make_entries(IplDraft *draft, const IplPart *group, const IplCell *drafts) {
    IplListBuilder entries = {0};
    for (; drafts; drafts = drafts->tail)
        ipl_list_append(&entries, make_record(draft, group, drafts->head.address));
    return (IplValue){.list = entries.first};
}

// Most components have only bare fields, of which none is missing. Returns NULL for any other.
static inline const IplValue *make_bare_record(const IplPart *owner, const IplSlot *slots) {
    if (!owner->holds_only_bare)
        return NULL;
    IplValue *fields = ipl_allocate_granules(IPL_WORDS, ipl_granules(owner->record_size));
    fields[ipl_granules(owner->record_size) * IPL_GRANULE_WORDS - 1].integer = 0;
    bool is_whole = true;
    for (const IplPart *part = owner->parts, *end = owner->parts_end; part < end; part++) {
        fields[part->index] = slots[part->slot].value;
        is_whole &= slots[part->slot].is_given != 0;
    }
    return is_whole ? fields : NULL;
}

// Returns whether the field has a value.
static inline bool make_content(IplDraft *draft, const IplPart *part, const IplSlot *slots,
                                IplValue *value) {
    if (part->form == IPL_FORM_COMPONENT) {
        if (part->is_optional && !has_any_field(&part->field, slots))
            return false;
        value->fields = make_bare_record(part, slots);
        if (!value->fields)
            *value = make_record(draft, part, slots);
        return true;
    }
    const IplSlot *slot = &slots[part->slot];
    if (!slot->is_given) {
        if (!part->is_optional)
            ipl_draft_note_missing(draft, &part->field);
        return false;
    }
    *value =
        part->form == IPL_FORM_GROUP ? make_entries(draft, part, slot->value.list) : slot->value;
    return true;
}

// If a required field is missing, this notes it in the draft, and the record is of no use.
static IplValue make_record(IplDraft *draft, const IplPart *owner, const IplSlot *slots) {
    IplValue *fields = allocate_cleared(owner->record_size);
    for (const IplPart *part = owner->parts, *end = owner->parts_end; part < end; part++) {
        IplValue value = slots[part->slot].value;
        if (part->is_bare && slots[part->slot].is_given) {
            fields[part->index] = value;
            continue;
        }
        if (!part->type || !make_content(draft, part, slots, &value))
            continue;
        if (part->has_box) {
            IplValue *box = allocate_cleared(1);
            *box = value;
            value.fields = box;
        }
        fields[part->index] = value;
    }
    return (IplValue){.fields = fields};
}

bool ipl_draft_finish(IplDraft *draft, IplValue *record) {
    assert(draft->kind && draft->slots);
    IplValue made = make_record(draft, draft->kind->content, draft->slots);
    if (!draft->lack)
        *record = made;
    return !draft->lack;
}
