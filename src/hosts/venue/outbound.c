// Walks a message's record in the dictionary's order of fields, once to check it and once to write
// it. Most checks apply to JSON output too, so that a model fails the same way with and without
// `--fix`.
#include "hosts/venue/outbound.h"

#include <assert.h>
#include <math.h>

#include "hosts/venue/scanner.h"
#include "hosts/venue/values.h"
#include "runtime/error.h"
#include "runtime/values/floats.h"
#include "runtime/values/list.h"
#include "runtime/values/other_cases.h"
#include "runtime/values/strings.h"
#include "support/number.h"

static bool is_empty_set(const IplPart *part, IplValue value) {
    return part->field.codes && part->type->kind != IPL_KIND_ENUM && !value.list;
}

// Gives the part's value in its owner's record, and returns whether FIX has a field to write for
// it. FIX has no way to write a set with no case in it, but an optional one can be left out.
static inline bool value_to_write(const IplPart *part, const IplValue *record, IplValue *value) {
    if (!ipl_part_value(part, record, value) || part->field.is_derived)
        return false;
    return !is_empty_set(part, *value) || (!part->is_optional && !part->field.has_default);
}

static _Noreturn void reject(const IplPart *part, const char *problem) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s %s, which FIX cannot carry", part->field.label->bytes,
             problem);
}

static void require_one_field(const IplField *field, const IplString *text) {
    const char *padded = ipl_string_text(text);
    for (size_t at = 0; at < text->size; at += sizeof(IplBytes)) {
        IplBytes bytes = ipl_bytes_at(padded + at);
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
    if (is_string ? value.string->size == 0 : is_empty_set(part, value))
        reject(part, "is empty");
    if (part->type->kind == IPL_KIND_FLOAT64 && !isfinite(ipl_real_of_word(value.integer)))
        reject(part, "is not a finite number");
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
        if (!value_to_write(part, record, &value))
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
        if (!value_to_write(part, message.fields, &value))
            continue;
        if (part->field.role == IPL_ROLE_COMPONENT)
            ipl_require_well_formed(part, value, is_for_fix);
        else if (part->field.role == IPL_ROLE_GROUP)
            check_entries(part, value.list, is_for_fix);
        else
            check_value(part, value, is_for_fix);
    }
}

static void write_parts(IplWriter *out, const IplPart *owner, const IplValue *record,
                        bool omits_stamps);

static inline void start_field(IplWriter *out, const IplString *tag) {
    ipl_write_string(out, tag);
    ipl_write_byte(out, '=');
}

static inline void end_field(IplWriter *out) {
    ipl_write_byte(out, IPL_SOH);
}

static void write_count_field(IplWriter *out, const IplString *tag, size_t count) {
    start_field(out, tag);
    ipl_write_integer(out, (int64_t)count);
    end_field(out);
}

static void write_group(IplWriter *out, const IplPart *group, const IplCell *entries) {
    write_count_field(out, group->field.tag, ipl_list_length(entries));
    for (; entries; entries = entries->tail)
        write_parts(out, group, entries->head.fields, false);
}

static void write_field(IplWriter *out, const IplPart *part, IplValue value) {
    const IplField *field = &part->field;
    if (field->length_tag->size > 0)
        write_count_field(out, field->length_tag, value.string->length);
    start_field(out, field->tag);
    ipl_write_fix_value(out, part, value);
    end_field(out);
}

static void write_parts(IplWriter *out, const IplPart *owner, const IplValue *record,
                        bool omits_stamps) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        IplValue value = {0};
        if (!value_to_write(part, record, &value) || (omits_stamps && part->is_stamped))
            continue;
        if (part->field.role == IPL_ROLE_COMPONENT)
            write_parts(out, part, value.fields, omits_stamps);
        else if (part->field.role == IPL_ROLE_GROUP)
            write_group(out, part, value.list);
        else
            write_field(out, part, value);
    }
}

static void write_trailer(IplWriter *out, size_t start) {
    unsigned sum = ipl_checksum(out->bytes + start, out->size - start);
    char digits[] = {(char)('0' + sum / 100), (char)('0' + sum / 10 % 10), (char)('0' + sum % 10)};
    ipl_write_text(out, "10=");
    ipl_write(out, digits, sizeof digits);
    end_field(out);
}

void ipl_write_envelope(IplWriter *out, IplWord begin_string, const IplWriter *body) {
    assert(out != body);
    size_t start = out->size;
    ipl_write_text(out, "8=");
    ipl_write(out, begin_string.bytes, begin_string.size);
    end_field(out);
    ipl_write_text(out, "9=");
    ipl_write_integer(out, (int64_t)body->size);
    end_field(out);
    ipl_write(out, body->bytes, body->size);
    write_trailer(out, start);
}

void ipl_write_fix(IplWriter *out, IplWriter *scratch, const IplEventKind *kind, IplValue message) {
    assert(kind->event->is_outbound);
    scratch->size = 0;
    ipl_write_text(scratch, "35=");
    ipl_write_string(scratch, kind->event->code);
    end_field(scratch);
    write_parts(scratch, kind->sent, message.fields, false);
    ipl_write_envelope(out, ipl_word_in(kind->event->begin_string), scratch);
}

void ipl_write_unstamped(IplWriter *out, const IplEventKind *kind, IplValue message) {
    write_parts(out, kind->sent, message.fields, true);
}

bool ipl_write_target(IplWriter *out, const IplPart *owner, IplValue record) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        IplValue value = {0};
        bool is_target = part->is_stamped && ipl_word_is(ipl_word_in(part->field.tag), "56");
        if ((!is_target && part->field.role != IPL_ROLE_COMPONENT) ||
            !value_to_write(part, record.fields, &value))
            continue;
        if (is_target)
            ipl_write_fix_value(out, part, value);
        if (is_target || ipl_write_target(out, part, value))
            return true;
    }
    return false;
}
