#include "runtime/hosts/venue/values.h"

#include "runtime/collection.h"
#include "runtime/error.h"
#include "runtime/list.h"
#include "runtime/print.h"
#include "runtime/read.h"
#include "runtime/strings.h"
#include "runtime/text/number.h"
#include "runtime/times.h"

static _Noreturn void reject(const IplPart *part, const char *wanted, IplWord text) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: expected %s, found `%.*s`", part->field.label->bytes,
             wanted, ipl_excerpt_size(text.bytes, text.size), text.bytes);
}

static IplValue read_code(IplDraft *draft, const IplPart *part, IplWord text) {
    for (size_t i = 0; i < part->code_count; i++)
        if (ipl_word_equals(text, part->codes[i]))
            return (IplValue){.integer = (int64_t)i};
    ipl_draft_note_unknown(draft, &part->field, text);
    return (IplValue){0};
}

static IplValue read_codes(IplDraft *draft, const IplPart *part, IplWord text) {
    IplListBuilder cases = {0};
    for (size_t start = 0, end = 0; start < text.size; start = ++end) {
        while (end < text.size && text.bytes[end] != ' ')
            end++;
        if (end > start)
            ipl_list_append(&cases,
                            read_code(draft, part, (IplWord){text.bytes + start, end - start}));
    }
    return part->type->kind == IPL_KIND_SET
               ? (IplValue){.set = ipl_set_of_list(part->type, cases.first)}
               : (IplValue){.list = cases.first};
}

// FIX lets a point lack the digits on either side of it.
static IplWord complete_decimal(IplWord text) {
    const char *point = memchr(text.bytes, '.', text.size);
    size_t before = point ? (size_t)(point - text.bytes) : 0;
    if (point && before + 1 == text.size)
        return (IplWord){text.bytes, before};
    if (!point || (before > 0 && ipl_is_digit(point[-1])))
        return text;
    IplWriter whole = {0};
    ipl_write(&whole, text.bytes, before);
    ipl_write_text(&whole, "0");
    ipl_write(&whole, point, text.size - before);
    return (IplWord){whole.bytes, whole.size};
}

static int64_t read_decimal(const IplPart *part, IplWord text) {
    IplWord whole = complete_decimal(text);
    int64_t value = 0;
    IplNumberResult result =
        ipl_parse_decimal(whole.bytes, whole.bytes + whole.size, IPL_DECIMAL_PLACES, &value);
    if (result == IPL_NUMBER_TOO_PRECISE)
        reject(part, "a float of at most 6 decimal places", text);
    if (result != IPL_NUMBER_OK)
        reject(part, result == IPL_NUMBER_TOO_LARGE ? "a smaller float" : "a float", text);
    return ipl_fit_decimal(part->type, value);
}

int64_t ipl_read_fix_integer(const IplPart *part, IplWord text) {
    int64_t value = 0;
    IplNumberResult result = ipl_parse_integer(text.bytes, text.bytes + text.size, &value);
    if (result != IPL_NUMBER_OK)
        reject(part, result == IPL_NUMBER_TOO_LARGE ? "a smaller int" : "an int", text);
    return value;
}

static const IplString *read_string(const IplPart *part, IplWord text) {
    if (!part->type->name)
        return ipl_string_new(text.bytes, text.size);
    IplTimeKind kind = ipl_time_kind(part->type);
    const IplString *time = ipl_time_parse(kind, text.bytes, text.size);
    if (!time)
        reject(part, ipl_time_formats[kind].description, text);
    return time;
}

static IplValue read_json(const IplPart *part, IplWord text) {
    IplReader reader = ipl_reader_new(ipl_string_new(text.bytes, text.size), IPL_NOTATION_JSON);
    IplValue value = {0};
    if (!ipl_read_whole(&reader, part->type, &value))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: %s", part->field.label->bytes, reader.problem);
    return value;
}

IplValue ipl_read_fix_value(IplDraft *draft, const IplPart *part, IplWord text) {
    switch (part->type->kind) {
    case IPL_KIND_INT:
        return (IplValue){.integer = ipl_read_fix_integer(part, text)};
    case IPL_KIND_DECIMAL:
        return (IplValue){.integer = read_decimal(part, text)};
    case IPL_KIND_BOOL:
        if (!ipl_word_is(text, "Y") && !ipl_word_is(text, "N"))
            reject(part, "Y or N", text);
        return (IplValue){.integer = *text.bytes == 'Y'};
    case IPL_KIND_ENUM:
        return read_code(draft, part, text);
    case IPL_KIND_STRING:
        return (IplValue){.string = read_string(part, text)};
    default:
        return part->field.codes ? read_codes(draft, part, text) : read_json(part, text);
    }
}

static void write_codes(IplWriter *out, const IplPart *part, IplValue value) {
    const IplCell *cases =
        part->type->kind == IPL_KIND_SET ? ipl_set_to_list(value.set) : value.list;
    for (; cases; cases = cases->tail) {
        ipl_write_string(out, part->codes[cases->head.integer]);
        ipl_write_text(out, cases->tail ? " " : "");
    }
}

// A whole number goes without its point.
static void write_decimal(IplWriter *out, const IplType *type, int64_t value) {
    char *digits = ipl_writer_room(out, IPL_NUMBER_MAX_SIZE);
    size_t size = ipl_format_decimal(value, (int)type->count, digits);
    out->size += digits[size - 2] == '.' && digits[size - 1] == '0' ? size - 2 : size;
}

void ipl_write_fix_value(IplWriter *out, const IplPart *part, IplValue value) {
    if (part->type->kind == IPL_KIND_STRING)
        ipl_write_string(out, value.string);
    else if (part->type->kind == IPL_KIND_ENUM)
        ipl_write_string(out, part->codes[value.integer]);
    else if (part->type->kind == IPL_KIND_DECIMAL)
        write_decimal(out, part->type, value.integer);
    else if (part->type->kind == IPL_KIND_BOOL)
        ipl_write_text(out, value.integer ? "Y" : "N");
    else if (part->field.codes)
        write_codes(out, part, value);
    else
        ipl_write_value(out, IPL_NOTATION_JSON, part->type, value);
}
