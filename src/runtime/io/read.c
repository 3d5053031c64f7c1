// A recursive-descent reader that is directed by the type, with a function for each kind.
#include "runtime/io/read.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "runtime/dynamic/read.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/names.h"
#include "runtime/io/output.h"
#include "runtime/io/read_map.h"
#include "runtime/values/collection.h"
#include "runtime/values/floats.h"
#include "runtime/values/list.h"
#include "runtime/values/other_cases.h"
#include "runtime/values/strings.h"
#include "runtime/values/times.h"
#include "runtime/values/variant.h"
#include "runtime/values/vector.h"
#include "support/float.h"
#include "support/utf8.h"

enum {
    MAX_LISTED_MEMBERS = 12
};

IplNumberResult ipl_parse_number(const IplType *type, IplWord word, int64_t *value) {
    const char *end = word.bytes + word.size;
    if (type->kind == IPL_KIND_DECIMAL)
        return ipl_parse_decimal(word.bytes, end, (int)type->count, value);
    if (type->kind != IPL_KIND_FLOAT64)
        return ipl_parse_integer(word.bytes, end, value);
    double real = 0;
    IplNumberResult result = ipl_parse_real(word.bytes, end, &real);
    *value = ipl_word_of_real(real);
    return result;
}

static const char *describe_number(const IplType *type) {
    if (type->kind == IPL_KIND_FLOAT64)
        return "a double";
    return type->kind == IPL_KIND_DECIMAL ? "a float" : "an int";
}

// A literal may have `_` between its digits, and an int's may be hexadecimal.
static IplNumberResult parse_literal(const IplType *type, IplWord word, int64_t *value) {
    IplWriter plain = {0};
    ipl_write_ungrouped(&plain, word.bytes, word.bytes + word.size);
    const char *text = ipl_writer_text(&plain);
    return type->kind == IPL_KIND_DECIMAL || type->kind == IPL_KIND_FLOAT64
               ? ipl_parse_number(type, (IplWord){text, plain.size}, value)
               : ipl_parse_integer_literal(text, text + plain.size, value);
}

static bool read_number(IplReader *reader, const IplType *type, int64_t *value) {
    IplWord word = ipl_reader_peek_scalar(reader);
    IplNumberResult result = ipl_parse_number(type, word, value);
    if (result == IPL_NUMBER_MALFORMED && !ipl_reader_is_strict(reader))
        result = parse_literal(type, word, value);
    switch (result) {
    case IPL_NUMBER_OK:
        reader->at += word.size;
        return true;
    case IPL_NUMBER_TOO_LARGE:
        return ipl_reader_fail(reader, "%s is too large for %s", ipl_word_excerpt(word),
                               describe_number(type));
    case IPL_NUMBER_TOO_PRECISE:
        return ipl_reader_fail(reader, "%s has more than %d decimal places", ipl_word_excerpt(word),
                               (int)type->count);
    default:
        return ipl_reader_expected(reader, describe_number(type));
    }
}

static bool read_double(IplReader *reader, const IplType *type, int64_t *value) {
    static const struct {
        const char *name;
        const char *quoted;
        double value;
    } named[] = {
        {"nan", "\"nan\"", NAN}, {"inf", "\"inf\"", INFINITY}, {"-inf", "\"-inf\"", -INFINITY}};
    for (size_t i = 0; i < sizeof named / sizeof *named; i++) {
        *value = ipl_word_of_real(named[i].value);
        if (ipl_reader_match_literal(reader, named[i].name) ||
            (reader->is_exact && ipl_reader_match(reader, named[i].quoted)))
            return true;
    }
    return read_number(reader, type, value);
}

static bool read_int_or_nan(IplReader *reader, const IplType *type, int64_t *value) {
    *value = IPL_NAN;
    if (ipl_reader_match_literal(reader, "nan") || ipl_reader_match_literal(reader, "NaN") ||
        ipl_reader_match(reader, "\"nan\""))
        return true;
    return read_number(reader, type, value) &&
           (*value != IPL_NAN ||
            ipl_reader_fail(reader, "the least int cannot be used beside nan"));
}

// A few members are all listed. Of more, the nearest is suggested.
static const char *hint_at_members(const IplType *type, const char *typed) {
    IplSuggestion suggestion = {.typed = typed};
    IplWriter known = {0};
    for (int64_t i = 0; i < type->count; i++) {
        ipl_suggest_consider(&suggestion, type->members[i]);
        if (i < MAX_LISTED_MEMBERS)
            ipl_write_format(&known, "%s%s", i > 0 ? ", " : "; it has ", type->members[i]);
    }
    if (type->count <= MAX_LISTED_MEMBERS)
        return ipl_writer_text(&known);
    ipl_write_text(&known, " and more");
    return ipl_hint(&suggestion, ipl_writer_text(&known));
}

static bool fail_unknown_member(IplReader *reader, const IplType *type, IplWord name) {
    const char *typed = ipl_word_excerpt(name);
    return ipl_reader_fail(reader, "%s has no %s `%s`%s", type->name,
                           type->kind == IPL_KIND_RECORD ? "field" : "case", typed,
                           hint_at_members(type, typed));
}

static bool find_member(const IplType *type, IplWord name, int64_t *index) {
    for (*index = 0; *index < type->count; ++*index)
        if (ipl_word_is(name, type->members[*index]))
            return true;
    return false;
}

bool ipl_find_case(const IplType *type, IplWord name, int64_t *index) {
    assert(type->kind == IPL_KIND_ENUM || type->kind == IPL_KIND_VARIANT);
    size_t prefix = strlen(type->name) + 1;
    if (name.size > prefix && memcmp(name.bytes, type->name, prefix - 1) == 0 &&
        name.bytes[prefix - 1] == '.')
        name = (IplWord){name.bytes + prefix, name.size - prefix};
    return find_member(type, name, index);
}

static bool read_enum(IplReader *reader, const IplType *type, int64_t *value) {
    IplWord name = {0};
    return ipl_reader_name(reader,
                           ipl_reader_is_strict(reader) ? "a case in double quotes" : type->name,
                           &name) &&
           (ipl_find_case(type, name, value) || fail_unknown_member(reader, type, name));
}

static bool read_other_case(IplReader *reader, int64_t *value) {
    const IplString *text = NULL;
    if (!ipl_reader_string(reader, &text))
        return false;
    *value = ipl_other_case(text->bytes, text->size);
    return ipl_reader_expect(reader, "]");
}

static bool read_time(IplReader *reader, const IplType *type, const IplString **time) {
    IplTimeKind kind = ipl_time_kind(type);
    const char *start = reader->at;
    const IplString *text = NULL;
    *time = ipl_reader_string(reader, &text) ? ipl_time_parse(kind, text->bytes, text->size) : NULL;
    if (*time)
        return true;
    reader->at = start;
    return ipl_reader_expected(reader, ipl_time_formats[kind].description);
}

bool ipl_read_sequence(IplReader *reader, IplReadItem *read_item, const IplType *type,
                       const IplCell **list) {
    IplListBuilder items = {0};
    do {
        IplValue item = {0};
        if (!read_item(reader, type, &item))
            return false;
        ipl_list_append(&items, item);
    } while (ipl_reader_match(reader, ","));
    *list = items.first;
    return true;
}

bool ipl_read_items(IplReader *reader, IplReadItem *read_item, const IplType *type,
                    const char *closer, const IplCell **list) {
    *list = NULL;
    return ipl_reader_match(reader, closer) ||
           (ipl_read_sequence(reader, read_item, type, list) && ipl_reader_expect(reader, closer));
}

static bool read_list(IplReader *reader, const IplType *type, const IplCell **list) {
    if (!ipl_reader_match(reader, "["))
        return ipl_reader_expected(reader, "a list in [ ]");
    return ipl_read_items(reader, ipl_read_value, type->parts[0], "]", list);
}

static bool read_set(IplReader *reader, const IplType *type, const IplTree **set) {
    const IplCell *items = NULL;
    bool read = ipl_reader_match_literal(reader, "{|")
                    ? ipl_read_items(reader, ipl_read_value, type->parts[0], "|}", &items)
                    : read_list(reader, type, &items);
    *set = ipl_set_of_list(type, items);
    return read;
}

static bool read_vector(IplReader *reader, const IplType *type, IplVector **vector) {
    bool is_literal = ipl_reader_match_literal(reader, "[|");
    if (!is_literal && !ipl_reader_match(reader, "["))
        return ipl_reader_expected(reader, ipl_reader_is_strict(reader) ? "an array in [ ]"
                                                                        : "an array in [| |]");
    const IplCell *items = NULL;
    bool read =
        ipl_read_items(reader, ipl_read_value, type->parts[0], is_literal ? "|]" : "]", &items);
    *vector = ipl_vector_from_list(type->parts[0], items);
    return read;
}

// Reads a tuple, or the data of a case, in round brackets or as a JSON array.
static bool read_parts(IplReader *reader, const IplType *tuple, IplValue *parts) {
    char wanted[sizeof "`,` and then value 9223372036854775807 of 9223372036854775807"];
    bool is_literal = ipl_reader_match_literal(reader, "(");
    if (!is_literal && !ipl_reader_match(reader, "[")) {
        snprintf(wanted, sizeof wanted, "%" PRId64 " value%s in %s", tuple->count,
                 ipl_plural((size_t)tuple->count), ipl_reader_is_strict(reader) ? "[ ]" : "( )");
        return ipl_reader_expected(reader, wanted);
    }
    for (int64_t i = 0; i < tuple->count; i++) {
        if (i > 0 && !ipl_reader_match(reader, ",")) {
            snprintf(wanted, sizeof wanted, "`,` and then value %" PRId64 " of %" PRId64, i + 1,
                     tuple->count);
            return ipl_reader_expected(reader, wanted);
        }
        if (!ipl_read_value(reader, tuple->parts[i], &parts[i]))
            return false;
    }
    ipl_keep_alive(parts);
    return ipl_reader_expect(reader, is_literal ? ")" : "]");
}

static bool read_tuple(IplReader *reader, const IplType *type, IplValue *tuple) {
    tuple->words = ipl_allocate_cleared((size_t)type->count);
    return read_parts(reader, type, tuple->words);
}

// Reads what follows the key of a case with data, in JSON.
static bool read_json_data(IplReader *reader, const IplType *tuple, IplValue *data) {
    return ipl_reader_expect(reader, ":") &&
           (tuple->count == 1 ? ipl_read_value(reader, tuple->parts[0], data)
                              : read_parts(reader, tuple, data)) &&
           ipl_reader_expect(reader, "}");
}

static bool read_variant(IplReader *reader, const IplType *type, IplValue *variant) {
    bool is_object = ipl_reader_match(reader, "{");
    bool is_quoted = ipl_reader_at_quote(reader);
    int64_t index = 0;
    if (!read_enum(reader, type, &index))
        return false;
    const IplType *tuple = type->parts[index];
    const char *name = type->members[index];
    *variant = ipl_variant_new(type, (size_t)index);
    if (tuple->count == 0)
        return !is_object ||
               ipl_reader_fail(reader, "the case `%s` of %s has no data: write \"%s\"", name,
                               type->name, name);
    if (is_object)
        return read_json_data(reader, tuple, ipl_case_data(type, *variant).words);
    if (is_quoted)
        return ipl_reader_fail(reader, "the case `%s` of %s has data: write {\"%s\": ...}", name,
                               type->name, name);
    return read_parts(reader, tuple, ipl_case_data(type, *variant).words);
}

static bool read_wrapped_option(IplReader *reader, const IplType *element, IplValue *content) {
    return ipl_reader_expect(reader, "{") && ipl_reader_expect(reader, "\"Some\"") &&
           ipl_reader_expect(reader, ":") && ipl_read_value(reader, element, content) &&
           ipl_reader_expect(reader, "}");
}

static bool read_option(IplReader *reader, const IplType *element, IplValue *option) {
    option->fields = NULL;
    if (ipl_reader_match_literal(reader, "None") || ipl_reader_match(reader, "null"))
        return true;
    IplValue *content = option;
    if (ipl_option_has_box(element->kind))
        option->fields = content = ipl_allocate(1);
    if (ipl_reader_match_literal(reader, "Some") || element->kind != IPL_KIND_OPTION)
        return ipl_read_value(reader, element, content);
    return read_wrapped_option(reader, element, content);
}

static bool read_field(IplReader *reader, const IplType *type, IplValue *fields, bool *given) {
    IplWord name = {0};
    int64_t index = 0;
    if (ipl_reader_is_strict(reader) && !ipl_reader_at_quote(reader))
        return ipl_reader_expected(reader, "a field's name in double quotes");
    if (!ipl_reader_name(reader, "a field's name", &name))
        return false;
    if (!find_member(type, name, &index))
        return fail_unknown_member(reader, type, name);
    if (given[index])
        return ipl_reader_fail(reader, "the field `%s` is given twice", type->members[index]);
    given[index] = true;
    return (ipl_reader_match_literal(reader, "=") || ipl_reader_expect(reader, ":")) &&
           ipl_read_value(reader, type->parts[index], &fields[index]);
}

// The language lets a field end in `,`, `;` or nothing. JSON has a comma between two, and only
// there.
static bool read_fields(IplReader *reader, const IplType *type, IplValue *fields, bool *given) {
    for (bool is_first = true; !ipl_reader_match(reader, "}"); is_first = false) {
        if (ipl_reader_is_strict(reader) && !is_first && !ipl_reader_match(reader, ","))
            return ipl_reader_expected(reader, "`,` or `}`");
        if (!read_field(reader, type, fields, given))
            return false;
        if (!ipl_reader_match_literal(reader, ","))
            ipl_reader_match_literal(reader, ";");
    }
    return true;
}

// A field of an option type may be left out.
static bool read_record(IplReader *reader, const IplType *type, const IplValue **record) {
    if (!ipl_reader_match(reader, "{"))
        return ipl_reader_expected(reader, type->name);
    size_t count = (size_t)type->count;
    IplValue *fields = ipl_allocate_cleared(count);
    bool *given = ipl_allocate_zeros(count);
    *record = fields;
    if (!read_fields(reader, type, fields, given))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!given[i] && type->parts[i]->kind != IPL_KIND_OPTION)
            return ipl_reader_fail(reader, "the field `%s` of %s is missing", type->members[i],
                                   type->name);
    return true;
}

// How many of the round brackets that come next only group. One may instead open a tuple, before
// which `Some` can be left out. It does if a comma lies directly within it.
static size_t count_groups(IplReader *reader, const IplType *type) {
    if (*reader->at != '(' || ipl_reader_is_strict(reader))
        return 0;
    if (!ipl_is_tuple(type->kind == IPL_KIND_OPTION ? type->parts[0] : type))
        return 1;
    const char *start = reader->at;
    size_t count = 0;
    while (ipl_reader_match(reader, "("))
        count++;
    size_t depth = ipl_reader_least_comma_depth(reader, count);
    bool is_none = ipl_reader_match(reader, "None") || ipl_reader_match(reader, "null");
    reader->at = start;
    if (depth == 0)
        return is_none ? count : 0;
    return depth > count ? count : depth - 1;
}

static bool read_grouped(IplReader *reader, const IplType *type, size_t groups, IplValue *value) {
    for (size_t i = 0; i < groups; i++)
        ipl_reader_match(reader, "(");
    bool read = ipl_read_value(reader, type, value);
    for (size_t i = 0; i < groups && read; i++)
        read = ipl_reader_expect(reader, ")");
    return read;
}

static bool read_bracketed(IplReader *reader, const IplType *type, IplValue *value) {
    switch ((IplKind)type->kind) {
    case IPL_KIND_LIST:
        return read_list(reader, type, &value->list);
    case IPL_KIND_SET:
        return read_set(reader, type, &value->set);
    case IPL_KIND_MAP:
        return ipl_read_map(reader, type, &value->map);
    case IPL_KIND_RECORD:
        return ipl_is_tuple(type) ? read_tuple(reader, type, value)
                                  : read_record(reader, type, &value->fields);
    case IPL_KIND_VARIANT:
        return read_variant(reader, type, value);
    case IPL_KIND_VECTOR:
        return read_vector(reader, type, &value->vector);
    default:
        return ipl_reader_fail(reader, "a value of this type cannot be written down");
    }
}

static bool read_nested(IplReader *reader, const IplType *type, IplValue *value) {
    return ipl_reader_enter(reader) &&
           ipl_reader_leave(reader, read_bracketed(reader, type, value));
}

bool ipl_read_value(IplReader *reader, const IplType *type, IplValue *value) {
    if (type->kind == IPL_KIND_DYNAMIC)
        return ipl_read_dynamic(reader, value);
    ipl_reader_skip_space(reader);
    size_t groups = count_groups(reader, type);
    if (groups > 0)
        return ipl_reader_enter(reader) &&
               ipl_reader_leave(reader, read_grouped(reader, type, groups, value));
    switch ((IplKind)type->kind) {
    case IPL_KIND_INT:
    case IPL_KIND_DECIMAL:
        return read_number(reader, type, &value->integer);
    case IPL_KIND_INT_OR_NAN:
        return read_int_or_nan(reader, type, &value->integer);
    case IPL_KIND_FLOAT64:
        return read_double(reader, type, &value->integer);
    case IPL_KIND_BOOL:
        return ipl_reader_bool(reader, &value->integer);
    case IPL_KIND_ENUM:
        if (reader->is_exact && ipl_reader_match(reader, "["))
            return read_other_case(reader, &value->integer);
        return read_enum(reader, type, &value->integer);
    case IPL_KIND_STRING:
        return type->name ? read_time(reader, type, &value->string)
                          : ipl_reader_string(reader, &value->string);
    case IPL_KIND_OPTION:
        return read_option(reader, type->parts[0], value);
    default:
        return read_nested(reader, type, value);
    }
}

bool ipl_read_whole(IplReader *reader, const IplType *type, IplValue *value) {
    return ipl_read_value(reader, type, value) && ipl_reader_expect_end(reader);
}

IplValue ipl_from_json(const IplType *type, const IplString *text) {
    IplReader reader = ipl_reader_new(text, IPL_NOTATION_JSON);
    reader.at = reader.start = ipl_utf8_skip_mark(reader.start, reader.end);
    IplValue value = {0};
    if (ipl_read_whole(&reader, type, &value))
        return value;
    IplPlace place = ipl_reader_place(&reader);
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "cannot read the JSON at line %zu, column %zu: %s",
             place.line, place.column, reader.problem);
}
