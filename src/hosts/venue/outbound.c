// Checks a message's record when it is sent, and later writes it, in the dictionary's order of
// fields. Most checks apply to JSON output too, so that a model fails the same way with and without
// `--fix`.
#include "hosts/venue/outbound.h"

#include <assert.h>
#include <math.h>

#include "hosts/venue/message.h"
#include "hosts/venue/values.h"
#include "runtime/error.h"
#include "runtime/io/input.h"
#include "runtime/values/floats.h"
#include "runtime/values/list.h"
#include "runtime/values/other_cases.h"
#include "runtime/values/strings.h"
#include "support/number.h"

static bool is_empty_set(const IplPart *part, IplValue value) {
    return part->field.codes && part->type->kind != IPL_KIND_ENUM && !value.list;
}

static inline bool is_absent(const IplPart *part, const IplValue *record) {
    return !part->is_written || (part->is_optional && !record[part->index].fields);
}

// Gives the part's value in its owner's record, and returns whether FIX has a field to write for
// it. FIX has no way to write a set with no case in it, but an optional one can be left out.
static inline bool value_to_write(const IplPart *part, const IplValue *record, IplValue *value) {
    if (is_absent(part, record))
        return false;
    *value = record[part->index];
    if (part->has_box)
        *value = *value->fields;
    return part->form != IPL_FORM_OTHER || !is_empty_set(part, *value) ||
           (!part->is_optional && !part->field.has_default);
}

static _Noreturn void reject(const IplPart *part, const char *problem) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s %s, which FIX cannot carry", part->field.label->bytes,
             problem);
}

static void require_one_field(const IplField *field, const IplString *text, IplCarrier carrier) {
    const char *padded = ipl_string_text(text);
    for (size_t at = 0; at < text->size; at += IPL_STRING_PADDING) {
        IplByteVector bytes = (IplByteVector)(IplWordPair){ipl_eight_bytes_at(padded + at)};
        unsigned separators = ipl_bits_of(bytes == (unsigned char)IPL_SOH);
        if (separators ||
            (carrier == IPL_IN_FIX_LINES && ipl_bits_of((bytes == '\n') | (bytes == '\r'))))
            ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s holds %s, which FIX cannot carry",
                     field->label->bytes, separators ? "SOH" : "a line break");
    }
}

// Whether the text is not empty, and for FIX is short and has nothing like a separator. Only zeros
// and its own bytes follow it in the vector.
static inline bool is_plain_text(const IplString *text, bool is_for_fix) {
    if (!is_for_fix)
        return text->size > 0;
    return text->size - 1 < IPL_VECTOR_SIZE &&
           !ipl_bits_of((IplByteVector)(ipl_leading_bytes(text) - 1) < '\r');
}

static inline bool are_plain_fields_sound(const IplPart *owner, const IplValue *record,
                                          bool is_for_fix) {
    for (uint64_t left = owner->plain_texts; left; left &= left - 1)
        if (!is_plain_text(record[__builtin_ctzll(left)].string, is_for_fix))
            return false;
    for (uint64_t left = owner->plain_codes; left; left &= left - 1)
        if (ipl_is_other_case(record[__builtin_ctzll(left)].integer))
            return false;
    return true;
}

// A quick test that most records pass. It looks at the fields in no particular order, and leaves
// any doubt to the full check.
__attribute__((always_inline)) static inline bool
is_plainly_sound(const IplPart *owner, const IplValue *record, bool is_for_fix) {
    for (const IplPart *part = owner->first_unplain; part; part = part->next_unplain) {
        IplValue value = record[part->index];
        if (part->is_optional && !value.fields)
            continue;
        if (part->form == IPL_FORM_COMPONENT
                ? part->first_unplain || !are_plain_fields_sound(part, value.fields, is_for_fix)
                : part->form != IPL_FORM_TEXT || !is_plain_text(value.string, is_for_fix))
            return false;
    }
    return are_plain_fields_sound(owner, record, is_for_fix);
}

// Only a string with no length before it can be cut by a separator: the compiler has seen to the
// codes, and JSON has escapes.
static void check_value(const IplPart *part, IplValue value, IplCarrier carrier) {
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
    if (carrier != IPL_IN_JSON && is_string && part->field.length_tag->size == 0)
        require_one_field(&part->field, value.string, carrier);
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

static void check_entries(const IplPart *group, const IplCell *entries, IplCarrier carrier) {
    const IplString *first = group->field.first_tag;
    for (; entries; entries = entries->tail) {
        const IplString *opening = opening_tag(group, entries->head.fields);
        if (!opening || !ipl_word_equals((IplWord){opening->bytes, opening->size}, first))
            ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                     "%s has an entry without the group's first field (%s), which FIX cannot carry",
                     group->field.label->bytes, first->bytes);
        ipl_require_well_formed(group, entries->head, carrier);
    }
}

__attribute__((noinline)) static void check_parts(const IplPart *owner, const IplValue *record,
                                                  IplCarrier carrier) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        IplValue value = {0};
        if (!value_to_write(part, record, &value))
            continue;
        if (part->form == IPL_FORM_COMPONENT)
            ipl_require_well_formed(part, value, carrier);
        else if (part->form == IPL_FORM_GROUP)
            check_entries(part, value.list, carrier);
        else
            check_value(part, value, carrier);
    }
}

// Each notation has a copy of the quick test.
void ipl_require_well_formed(const IplPart *content, IplValue message, IplCarrier carrier) {
    if (carrier != IPL_IN_JSON ? !is_plainly_sound(content, message.fields, true)
                               : !is_plainly_sound(content, message.fields, false))
        check_parts(content, message.fields, carrier);
}

// Writing.

enum {
    // The room that a plain field needs: its lead, a number or a short string, and SOH.
    PLAIN_FIELD_ROOM = IPL_STRING_PADDING + IPL_NUMBER_MAX_SIZE + 1
};

// Where a message is being written, and how.
typedef struct {
    IplWriter *out;
    bool omits_stamps;
    bool is_encoded; // Its text is not to be UTF-8.
} Output;

static void write_parts(const Output *output, const IplPart *owner, const IplValue *record);

static void start_field(IplWriter *out, const IplString *tag) {
    ipl_write_string(out, tag);
    ipl_write_byte(out, '=');
}

static void write_count_field(IplWriter *out, const IplString *tag, size_t count) {
    start_field(out, tag);
    ipl_write_integer(out, (int64_t)count);
    ipl_write_byte(out, IPL_SOH);
}

static void write_group(const Output *output, const IplPart *group, const IplCell *entries) {
    write_count_field(output->out, group->field.tag, ipl_list_length(entries));
    for (; entries; entries = entries->tail)
        write_parts(&(Output){output->out, .is_encoded = output->is_encoded}, group,
                    entries->head.fields);
}

static void write_field(IplWriter *out, const IplPart *part, IplValue value) {
    const IplField *field = &part->field;
    if (field->length_tag->size > 0)
        write_count_field(out, field->length_tag, value.string->length);
    start_field(out, field->tag);
    ipl_write_fix_value(out, part, value);
    ipl_write_byte(out, IPL_SOH);
}

__attribute__((noinline)) static void write_part(const Output *output, const IplPart *part,
                                                 const IplValue *record) {
    IplValue value = {0};
    if (!value_to_write(part, record, &value) || (part->is_stamped && output->omits_stamps))
        return;
    if (part->form == IPL_FORM_COMPONENT)
        write_parts(output, part, value.fields);
    else if (part->form == IPL_FORM_GROUP)
        write_group(output, part, value.list);
    else
        write_field(output->out, part, value);
}

// Puts a short string where there is room for a vector, and returns its end, or else NULL.
static inline char *put_short(char *at, const IplString *text) {
    size_t size = text->size;
    if (size > IPL_VECTOR_SIZE)
        return NULL;
    memcpy(at, ipl_string_first_word(text), IPL_STRING_PADDING);
    if (size > IPL_STRING_PADDING)
        memcpy(at + IPL_STRING_PADDING, ipl_string_first_word(text) + IPL_STRING_PADDING,
               IPL_STRING_PADDING);
    return at + size;
}

// Puts a plain field, less its SOH, where there is room for it. Returns its end, or NULL if it is
// not plain.
__attribute__((always_inline)) static inline char *put_plain(char *at, const IplPart *part,
                                                             const IplValue *record) {
    memcpy(at, part->lead, sizeof part->lead);
    at += part->lead_size;
    if (part->plain_form == IPL_FORM_TEXT)
        return put_short(at, record[part->index].string);
    if (part->plain_form == IPL_FORM_DECIMAL)
        return at + ipl_format_shortest(record[part->index].integer, part->places, at);
    if (part->plain_form != IPL_FORM_CODE || ipl_is_other_case(record[part->index].integer))
        return NULL;
    return put_short(at, part->codes[record[part->index].integer]);
}

// Puts fields from `*part` on, for as long as they are plain or absent, and returns their end.
__attribute__((always_inline)) static inline char *put_fields(char *at, const IplPart **part,
                                                              const IplPart *end,
                                                              const IplValue *record,
                                                              bool omits_stamps) {
    for (; *part < end; ++*part) {
        if (omits_stamps && (*part)->is_stamped)
            continue;
        char *last = put_plain(at, *part, record);
        if (last) {
            *last = IPL_SOH;
            at = last + 1;
        } else if (!is_absent(*part, record)) {
            break;
        }
    }
    return at;
}

// Writes fields from this one on, and returns the first that needs write_part, or the end. That may
// be a component, of which nothing has then been written.
static inline const IplPart *write_plain(const Output *output, const IplPart *owner,
                                         const IplPart *part, const IplValue *record) {
    IplWriter *out = output->out;
    bool omits_stamps = output->omits_stamps;
    char *at = ipl_writer_room(out, ((size_t)owner->plain_count + 1) * PLAIN_FIELD_ROOM);
    for (const IplPart *end = owner->parts_end;; part++) {
        at = put_fields(at, &part, end, record, omits_stamps);
        if (part == end || part->plain_form != IPL_FORM_COMPONENT)
            break;
        const IplPart *inner = part->parts;
        char *after =
            put_fields(at, &inner, part->parts_end, record[part->index].fields, omits_stamps);
        if (inner < part->parts_end)
            break;
        at = after;
    }
    out->size = (size_t)(at - out->bytes);
    return part;
}

static void write_parts(const Output *output, const IplPart *owner, const IplValue *record) {
    for (const IplPart *part = owner->parts; part < owner->parts_end; part++) {
        if (!output->is_encoded)
            part = write_plain(output, owner, part, record);
        if (part == owner->parts_end)
            return;
        write_part(output, part, record);
    }
}

static void write_content(IplWriter *out, const IplEventKind *kind, IplValue message,
                          bool omits_stamps) {
    assert(kind->event->is_outbound);
    write_parts(&(Output){out, omits_stamps, ipl_input_encoding()->encoder != NULL}, kind->sent,
                message.fields);
}

static inline char *put_bytes(char *at, const char *bytes, size_t size) {
    ipl_copy_bytes(at, bytes, size);
    return at + size;
}

static inline char *put_text(char *at, const char *text) {
    return put_bytes(at, text, strlen(text));
}

void ipl_write_envelope(IplWriter *out, IplWord begin_string, const IplWriter *body) {
    assert(out != body);
    size_t most = sizeof "8=|9=|10=000|" + IPL_NUMBER_MAX_SIZE + begin_string.size + body->size;
    char *start = ipl_writer_room(out, most);
    char *at = put_bytes(put_text(start, "8="), begin_string.bytes, begin_string.size);
    at = put_text(at, "\0019=");
    at += ipl_format_integer((int64_t)body->size, at);
    at = put_bytes(put_text(at, "\001"), body->bytes, body->size);
    unsigned sum = ipl_checksum(start, (size_t)(at - start));
    char digits[] = {(char)('0' + sum / 100), (char)('0' + sum / 10 % 10), (char)('0' + sum % 10)};
    at = put_text(put_bytes(put_text(at, "10="), digits, sizeof digits), "\001");
    out->size += (size_t)(at - start);
}

void ipl_write_fix(IplWriter *out, IplWriter *scratch, const IplEventKind *kind, IplValue message) {
    scratch->size = 0;
    ipl_write_text(scratch, "35=");
    ipl_write_string(scratch, kind->event->code);
    ipl_write_byte(scratch, IPL_SOH);
    write_content(scratch, kind, message, false);
    ipl_write_envelope(out, ipl_word_in(kind->event->begin_string), scratch);
}

void ipl_write_unstamped(IplWriter *out, const IplEventKind *kind, IplValue message) {
    write_content(out, kind, message, true);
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
