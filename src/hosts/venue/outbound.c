#include "hosts/venue/outbound.h"

#include "hosts/venue/scanner.h"
#include "hosts/venue/values.h"
#include "runtime/error.h"
#include "runtime/values/other_cases.h"
#include "runtime/values/strings.h"

static _Noreturn void reject(const IplPart *part, const char *problem) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s %s, which FIX cannot carry", part->field.label->bytes,
             problem);
}

static void require_one_field(const IplField *field, const IplString *text) {
    for (size_t at = 0; at < text->size; at += sizeof(IplBytes)) {
        IplBytes bytes = ipl_bytes_at(text->bytes + at);
        uint64_t separators = (uint64_t)(bytes == (char)IPL_SOH);
        if (separators | (uint64_t)((bytes == (char)'\n') | (bytes == (char)'\r')))
            ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s holds %s, which FIX cannot carry",
                     field->label->bytes, separators ? "SOH" : "a line break");
    }
}

// Only a string with no length before it can be cut by a separator: the compiler has seen to the
// codes, and JSON has escapes.
static void check_value(const IplPart *part, IplValue value, bool is_for_fix) {
    bool is_string = part->type->kind == IPL_KIND_STRING;
    if (is_string ? value.string->size == 0 : ipl_is_empty_set(part, value))
        reject(part, "is empty");
    if (part->field.is_data && !ipl_holds_only_bytes(value.string))
        reject(part, "is data with a character above U+00FF");
    if (part->type->kind == IPL_KIND_ENUM && ipl_is_other_case(value.integer) &&
        part->field.union_type->size == 0)
        reject(part, "has no union type, but is given a value that is none of its codes");
    if (is_for_fix && is_string && part->field.length_tag->size == 0)
        require_one_field(&part->field, value.string);
}

// The tag of the first field that is written, or NULL if none is.
static const IplString *opening_tag(const IplPart *owner, const IplValue *record) {
    const IplString *tag = NULL;
    for (const IplPart *part = owner->parts; part < owner->parts_end && !tag; part++) {
        IplValue value = {0};
        if (!ipl_value_to_write(part, record, &value))
            continue;
        if (part->field.role == IPL_ROLE_COMPONENT)
            tag = opening_tag(part, value.fields);
        else
            tag = part->field.length_tag->size > 0 ? part->field.length_tag : part->field.tag;
    }
    return tag;
}

static void check_entries(const IplPart *group, const IplCell *entries, bool is_for_fix) {
    const IplString *first = group->field.first_tag;
    for (; entries; entries = entries->tail) {
        const IplString *opening = opening_tag(group, entries->head.fields);
        if (!opening || !ipl_word_equals((IplWord){opening->bytes, opening->size}, first))
            ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                     "%s has an entry without the group's first field (%s), which FIX cannot carry",
                     group->field.label->bytes, first->bytes);
        ipl_require_well_formed(group, entries->head, is_for_fix);
    }
}

void ipl_require_well_formed(const IplPart *content, IplValue message, bool is_for_fix) {
    for (const IplPart *part = content->parts; part < content->parts_end; part++) {
        IplValue value = {0};
        if (!ipl_value_to_write(part, message.fields, &value))
            continue;
        if (part->field.role == IPL_ROLE_COMPONENT)
            ipl_require_well_formed(part, value, is_for_fix);
        else if (part->field.role == IPL_ROLE_GROUP)
            check_entries(part, value.list, is_for_fix);
        else
            check_value(part, value, is_for_fix);
    }
}
