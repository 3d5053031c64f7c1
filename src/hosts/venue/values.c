// Reads and writes each type by FIX's rules, which differ from JSON's in numbers, booleans, codes
// and raw data.
#include "hosts/venue/values.h"

#include <assert.h>
#include <stdlib.h>
#include <strings.h>

#include "hosts/venue/message.h"
#include "runtime/error.h"
#include "runtime/io/input.h"
#include "runtime/io/print.h"
#include "runtime/io/read.h"
#include "runtime/values/collection.h"
#include "runtime/values/floats.h"
#include "runtime/values/list.h"
#include "runtime/values/other_cases.h"
#include "runtime/values/strings.h"
#include "runtime/values/times.h"
#include "support/float.h"
#include "support/number.h"
#include "support/utf8.h"

static _Noreturn void reject(const IplPart *part, const char *wanted, IplWord text) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: expected %s, found `%.*s`", part->field.label->bytes,
             wanted, ipl_excerpt_size(text.bytes, text.size), text.bytes);
}

static bool is_int_from(IplWord text, int64_t least) {
    int64_t value = 0;
    return ipl_is_fix_number(text, 0) &&
           ipl_parse_integer(text.bytes, text.bytes + text.size, &value) == IPL_NUMBER_OK &&
           value >= least;
}

// The types are Orchestra's. `Reserved100Plus` is the ints from 100, and a tenor is like `M3`.
bool ipl_fits_union(const char *type, IplWord text) {
    if (!*type || text.size == 0 || ipl_unescaped_prefix(text.bytes, text.size) < text.size)
        return false;
    if (strncasecmp(type, "Reserved", strlen("Reserved")) == 0)
        return is_int_from(text, strtoll(type + strlen("Reserved"), NULL, 10));
    if (strcasecmp(type, "Tenor") == 0)
        return strchr("DMWY", *text.bytes) &&
               is_int_from((IplWord){text.bytes + 1, text.size - 1}, 1);
    if (strcmp(type, "int") == 0 || strcmp(type, "float") == 0)
        return ipl_is_fix_number(text, *type == 'f');
    return true;
}

IplValue ipl_read_other_case(IplDraft *draft, const IplPart *part, IplWord text) {
    if (ipl_fits_union(part->field.union_type->bytes, text))
        return (IplValue){.integer = ipl_other_case(text.bytes, text.size)};
    ipl_draft_note_unknown(draft, &part->field, text);
    return (IplValue){0};
}

static bool find_code(const IplPart *part, IplWord text, int64_t *index) {
    for (*index = 0; (size_t)*index < part->code_count; ++*index)
        if (ipl_word_equals(text, part->codes[*index]))
            return true;
    return false;
}

static bool find_int_code(const IplPart *part, int64_t sought, int64_t *index) {
    for (*index = 0; (size_t)*index < part->code_count; ++*index) {
        const IplString *code = part->codes[*index];
        int64_t number = 0;
        if (ipl_parse_integer(code->bytes, code->bytes + code->size, &number) == IPL_NUMBER_OK &&
            number == sought)
            return true;
    }
    return false;
}

bool ipl_is_misspelt_number(const char *type, bool has_int_codes, IplWord text) {
    bool takes_floats = strcmp(type, "float") == 0;
    bool takes_numbers = has_int_codes || takes_floats || strcmp(type, "int") == 0;
    return takes_numbers && !ipl_is_fix_number(text, takes_floats) &&
           ipl_parse_real(text.bytes + (*text.bytes == '+'), text.bytes + text.size,
                          &(double){0}) == IPL_NUMBER_OK;
}

static IplValue read_code(IplDraft *draft, const IplPart *part, IplWord text) {
    IplValue value = {0};
    if (find_code(part, text, &value.integer))
        return value;
    if (ipl_is_misspelt_number(part->field.union_type->bytes, part->field.has_int_codes, text))
        reject(part, "a number as FIX spells it", text);
    if (!part->field.has_int_codes || !is_int_from(text, INT64_MIN))
        return ipl_read_other_case(draft, part, text);
    int64_t number = ipl_read_fix_integer(part, text);
    if (find_int_code(part, number, &value.integer))
        return value;
    char digits[IPL_NUMBER_MAX_SIZE];
    return ipl_read_other_case(draft, part, (IplWord){digits, ipl_format_integer(number, digits)});
}

bool ipl_take_code(IplWord *rest, IplWord separator, IplWord *code) {
    assert(separator.size > 0);
    while (rest->size > 0) {
        const char *found = memmem(rest->bytes, rest->size, separator.bytes, separator.size);
        *code = (IplWord){rest->bytes, found ? (size_t)(found - rest->bytes) : rest->size};
        size_t taken = code->size + (found ? separator.size : 0);
        *rest = (IplWord){rest->bytes + taken, rest->size - taken};
        if (code->size > 0)
            return true;
    }
    return false;
}

static IplValue read_codes(IplDraft *draft, const IplPart *part, IplWord text) {
    IplWord separator = {part->field.separator->bytes, part->field.separator->size};
    IplListBuilder cases = {0};
    for (IplWord rest = text, code; ipl_take_code(&rest, separator, &code);)
        ipl_list_append(&cases, read_code(draft, part, code));
    ipl_keep_alive(text.bytes);
    if (!cases.first)
        reject(part, "at least one code", text);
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

// Reads digits with at most one point, in one pass. Returns false for any other text, and for a
// number that might be too large or too precise.
static inline bool parse_plain_decimal(IplWord text, size_t places, int64_t *value) {
    if (text.size + places > IPL_MAX_SAFE_DIGITS)
        return false;
    size_t point = text.size;
    int64_t digits = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (ipl_is_digit(text.bytes[i]))
            digits = digits * 10 + (text.bytes[i] - '0');
        else if (text.bytes[i] == '.' && point == text.size)
            point = i;
        else
            return false;
    }
    size_t given = point == text.size ? 0 : text.size - point - 1;
    if (point == 0 || given > places)
        return false;
    *value = digits * ipl_decimal_scale((int)(places - given));
    return true;
}

static int64_t read_decimal(IplDraft *draft, const IplPart *part, IplWord text) {
    if (!ipl_is_fix_number(text, 1))
        reject(part, "a float", text);
    IplWord whole = complete_decimal(text);
    int64_t value = 0;
    IplNumberResult result =
        ipl_parse_decimal(whole.bytes, whole.bytes + whole.size, (int)part->type->count, &value);
    if (result == IPL_NUMBER_TOO_PRECISE)
        ipl_draft_note_excess(draft, part, text);
    else if (result != IPL_NUMBER_OK)
        reject(part, "a smaller float", text);
    return value;
}

static int64_t read_double(const IplPart *part, IplWord text) {
    if (!ipl_is_fix_number(text, 1))
        reject(part, "a double", text);
    IplWord whole = complete_decimal(text);
    const IplString *ended = ipl_string_new(whole.bytes, whole.size);
    double value = 0;
    if (ipl_parse_real(ended->bytes, ended->bytes + ended->size, &value) != IPL_NUMBER_OK)
        reject(part, "a smaller double", text);
    return ipl_word_of_real(value);
}

int64_t ipl_read_fix_integer(const IplPart *part, IplWord text) {
    int64_t value = ipl_count_in(text);
    if (value >= 0)
        return value;
    if (!ipl_is_fix_number(text, 0))
        reject(part, "an int", text);
    if (ipl_parse_integer(text.bytes, text.bytes + text.size, &value) != IPL_NUMBER_OK)
        reject(part, "a smaller int", text);
    return value;
}

const IplString *ipl_read_data(IplWord bytes) {
    IplWriter text = {0};
    for (size_t i = 0; i < bytes.size; i++) {
        char *room = ipl_writer_room(&text, IPL_UTF8_MAX_SIZE);
        text.size += ipl_utf8_encode((unsigned char)bytes.bytes[i], room);
    }
    return ipl_writer_string(&text);
}

// In UTF-8, only a character above U+00FF has a byte above 0xC3.
bool ipl_holds_only_bytes(const IplString *string) {
    for (size_t i = 0; i < string->size; i++)
        if ((unsigned char)string->bytes[i] > 0xC3)
            return false;
    return true;
}

static IplWord decode(const IplPart *part, IplWord bytes) {
    if (!ipl_input_encoding()->decoder && ipl_ascii_prefix(bytes.bytes, bytes.size) == bytes.size)
        return bytes;
    bool fits = true;
    const IplString *text = ipl_input_decode(bytes, &fits);
    if (!fits)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: %s", part->field.label->bytes, ipl_input_misfit());
    return (IplWord){text->bytes, text->size};
}

__attribute__((noinline)) static const IplString *read_time(const IplPart *part, IplWord text) {
    const IplString *time = ipl_time_parse(part->time_kind, text.bytes, text.size);
    if (!time)
        reject(part, ipl_time_formats[part->time_kind].description, text);
    return time;
}

static IplValue read_json(const IplPart *part, IplWord text) {
    IplReader reader = ipl_reader_new(ipl_string_new(text.bytes, text.size), IPL_NOTATION_JSON);
    IplValue value = {0};
    if (!ipl_read_whole(&reader, part->type, &value))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s: %s", part->field.label->bytes, reader.problem);
    return value;
}

__attribute__((noinline)) static IplValue read_by_type(IplDraft *draft, const IplPart *part,
                                                       IplWord text) {
    if (part->field.is_data)
        return (IplValue){.string = ipl_read_data(text)};
    text = decode(part, text);
    switch (part->type->kind) {
    case IPL_KIND_INT:
        return (IplValue){.integer = ipl_read_fix_integer(part, text)};
    case IPL_KIND_DECIMAL:
        return (IplValue){.integer = read_decimal(draft, part, text)};
    case IPL_KIND_FLOAT64:
        return (IplValue){.integer = read_double(part, text)};
    case IPL_KIND_BOOL:
        if (!ipl_word_is(text, "Y") && !ipl_word_is(text, "N"))
            reject(part, "Y or N", text);
        return (IplValue){.integer = *text.bytes == 'Y'};
    case IPL_KIND_ENUM:
        return read_code(draft, part, text);
    case IPL_KIND_STRING:
        return (IplValue){.string = part->type->name ? read_time(part, text)
                                                     : ipl_string_new(text.bytes, text.size)};
    default:
        return part->field.codes ? read_codes(draft, part, text) : read_json(part, text);
    }
}

// Most decimals and times need no decoding, and have a short way each.
IplValue ipl_read_any_value(IplDraft *draft, const IplPart *part, IplWord text) {
    IplForm form = draft->is_ascii ? part->form : IPL_FORM_OTHER;
    IplValue value = {0};
    if (form == IPL_FORM_DECIMAL && parse_plain_decimal(text, (size_t)part->places, &value.integer))
        return value;
    if (form == IPL_FORM_TIME)
        return (IplValue){.string = read_time(part, text)};
    return part->type ? read_by_type(draft, part, text) : value;
}

static void write_code(IplWriter *out, const IplPart *part, int64_t value) {
    if (ipl_is_other_case(value))
        ipl_write_text(out, ipl_other_case_text(value));
    else
        ipl_write_string(out, part->codes[value]);
}

static void write_codes(IplWriter *out, const IplPart *part, IplValue value) {
    const IplCell *cases =
        part->type->kind == IPL_KIND_SET ? ipl_set_to_list(value.set) : value.list;
    for (; cases; cases = cases->tail) {
        write_code(out, part, cases->head.integer);
        if (cases->tail)
            ipl_write_string(out, part->field.separator);
    }
}

static void write_decimal(IplWriter *out, const IplType *type, int64_t value) {
    char *digits = ipl_writer_room(out, IPL_NUMBER_MAX_SIZE);
    out->size += ipl_format_shortest(value, (int)type->count, digits);
}

// FIX has no exponent, so the fewest digits that read back are written out in their places.
static void write_double(IplWriter *out, double value) {
    char text[IPL_NUMBER_MAX_SIZE];
    size_t size = ipl_format_real(value, text);
    const char *mark = strchr(text, 'e');
    if (!mark) {
        ipl_write(out, text, size);
        return;
    }
    char digits[IPL_NUMBER_MAX_SIZE];
    long count = 0;
    for (const char *at = text; at < mark; at++)
        if (ipl_is_digit(*at))
            digits[count++] = *at;
    long point = strtol(mark + 1, NULL, 10) + 1; // How many of the digits come before it.
    ipl_write_text(out, value < 0 ? "-" : "");
    for (long i = point > 0 ? 0 : point - 1; i < count || i < point; i++) {
        ipl_write_text(out, i == point ? "." : "");
        ipl_write(out, i >= 0 && i < count ? &digits[i] : "0", 1);
    }
}

static void write_text(IplWriter *out, const IplPart *part, IplValue value) {
    if (part->type->kind == IPL_KIND_STRING)
        ipl_write_string(out, value.string);
    else if (part->type->kind == IPL_KIND_ENUM)
        write_code(out, part, value.integer);
    else if (part->type->kind == IPL_KIND_DECIMAL)
        write_decimal(out, part->type, value.integer);
    else if (part->type->kind == IPL_KIND_FLOAT64)
        write_double(out, ipl_real_of_word(value.integer));
    else if (part->type->kind == IPL_KIND_BOOL)
        ipl_write_text(out, value.integer ? "Y" : "N");
    else if (part->field.codes)
        write_codes(out, part, value);
    else
        ipl_write_value(out, IPL_NOTATION_JSON, part->type, value);
}

static void write_data(IplWriter *out, const IplString *string) {
    for (const char *at = string->bytes, *end = at + string->size; at < end;) {
        uint32_t byte = 0;
        at += ipl_utf8_decode(at, end, &byte);
        ipl_write_byte(out, (char)byte);
    }
    ipl_keep_alive(string);
}

void ipl_write_fix_value(IplWriter *out, const IplPart *part, IplValue value) {
    const IplEncoding *encoding = ipl_input_encoding();
    if (part->field.is_data) {
        write_data(out, value.string);
    } else if (!encoding->encoder) {
        write_text(out, part, value);
    } else {
        IplWriter text = {0};
        write_text(&text, part, value);
        if (!ipl_encode(encoding, text.bytes, text.size, out))
            ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s holds a character that %s lacks",
                     part->field.label->bytes, encoding->name);
    }
}
