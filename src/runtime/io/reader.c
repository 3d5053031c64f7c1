// Scans tokens in place. The text is part of a terminated string, so the byte at `end` may be read.
#include "runtime/io/reader.h"

#include <assert.h>
#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "runtime/heap/heap.h"
#include "runtime/stack.h"
#include "runtime/values/strings.h"
#include "support/encoding.h"
#include "support/number.h"
#include "support/typography.h"
#include "support/utf8.h"

void ipl_reader_restart(IplReader *reader, const IplString *text) {
    reader->start = reader->at = ipl_string_text(text);
    reader->end = reader->start + text->size;
    reader->problem[0] = '\0';
    reader->is_refused = false;
    reader->depth = 0;
}

IplReader ipl_reader_new(const IplString *text, IplNotation notation) {
    IplReader reader = {.notation = notation};
    ipl_reader_restart(&reader, text);
    return reader;
}

static bool is_space(const IplReader *reader, uint32_t character) {
    if (character == '\v' || character == '\f')
        return !ipl_reader_is_strict(reader);
    return character < 0x80 ? isspace((int)character) != 0 : character == IPL_NO_BREAK_SPACE;
}

void ipl_reader_skip_space(IplReader *reader) {
    while (*reader->at == ' ')
        reader->at++;
    while (*reader->at <= ' ' || *reader->at > '~') {
        uint32_t character = 0;
        size_t size = ipl_utf8_decode(reader->at, reader->end, &character);
        if (!is_space(reader, character))
            return;
        reader->at += size;
    }
}

bool ipl_reader_fail(IplReader *reader, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    ipl_utf8_format(reader->problem, sizeof reader->problem, format, arguments);
    va_end(arguments);
    return false;
}

bool ipl_reader_expected(IplReader *reader, const char *what) {
    if (ipl_reader_at_end(reader))
        return ipl_reader_fail(reader, "expected %s, found nothing", what);
    uint32_t character = 0;
    ipl_utf8_decode(reader->at, reader->end, &character);
    if (ipl_describe_slip(character))
        return ipl_reader_fail(reader, "expected %s, but %s", what, ipl_describe_slip(character));
    if (character == 0)
        return ipl_reader_fail(reader, "expected %s, found a zero byte; " IPL_ZERO_BYTE_ADVICE,
                               what);
    int size = ipl_excerpt_size(reader->at, (size_t)(reader->end - reader->at));
    int shown = 0;
    while (shown < size && !ipl_is_line_end(reader->at[shown]))
        shown++;
    return ipl_reader_fail(reader, "expected %s, found `%.*s`", what, shown, reader->at);
}

// A line ends at LF, CRLF or CR.
IplPlace ipl_reader_place(const IplReader *reader) {
    assert(reader->start <= reader->at);
    IplPlace place = {1, 1};
    for (const char *at = reader->start; at < reader->at; at++) {
        if (*at == '\n' || (*at == '\r' && at[1] != '\n'))
            place = (IplPlace){place.line + 1, 1};
        else
            place.column += !ipl_utf8_is_continuation(*at);
    }
    return place;
}

void ipl_reader_reject(const IplReader *reader, const char *file, size_t line) {
    assert(*reader->problem);
    IplPlace place = ipl_reader_place(reader);
    ipl_stop(IPL_STATUS_USAGE_ERROR, "%s:%zu:%zu: %s", file, line + place.line - 1, place.column,
             reader->problem);
}

bool ipl_reader_at_end(IplReader *reader) {
    ipl_reader_skip_space(reader);
    return reader->at == reader->end;
}

bool ipl_reader_expect_end(IplReader *reader) {
    return ipl_reader_at_end(reader) || ipl_reader_expected(reader, "nothing more");
}

bool ipl_reader_enter(IplReader *reader) {
    ipl_check_stack();
    if (++reader->depth <= IPL_MAX_VALUE_NESTING || reader->is_exact)
        return true;
    reader->is_refused = true;
    return ipl_reader_fail(reader, "this is nested more than %d levels deep",
                           IPL_MAX_VALUE_NESTING);
}

bool ipl_reader_at_quote(IplReader *reader) {
    return !ipl_reader_at_end(reader) &&
           (*reader->at == '"' || (*reader->at == '\'' && !ipl_reader_is_strict(reader)));
}

static bool is_word_byte(char byte) {
    return isalnum((unsigned char)byte) || byte == '_' || byte == '.' || byte == '-' || byte == '+';
}

IplWord ipl_reader_peek_word(IplReader *reader) {
    ipl_reader_skip_space(reader);
    const char *end = reader->at;
    while (end < reader->end && is_word_byte(*end))
        end++;
    return (IplWord){reader->at, (size_t)(end - reader->at)};
}

// Returns false if there is none.
static bool skip_digits(const char **at, const char *end) {
    const char *first = *at;
    while (*at < end && ipl_is_digit(**at))
        ++*at;
    return *at > first;
}

static bool skip_one_of(const char **at, const char *end, const char *bytes) {
    bool is_there = *at < end && strchr(bytes, **at);
    *at += is_there;
    return is_there;
}

static bool is_json_number(IplWord word) {
    const char *at = word.bytes;
    const char *end = at + word.size;
    skip_one_of(&at, end, "-");
    if (!skip_one_of(&at, end, "0") && !skip_digits(&at, end))
        return false;
    if (skip_one_of(&at, end, ".") && !skip_digits(&at, end))
        return false;
    if (!skip_one_of(&at, end, "eE"))
        return at == end;
    skip_one_of(&at, end, "+-");
    return skip_digits(&at, end) && at == end;
}

IplWord ipl_reader_peek_scalar(IplReader *reader) {
    IplWord word = ipl_reader_peek_word(reader);
    bool is_allowed = !ipl_reader_is_strict(reader) || is_json_number(word) ||
                      ipl_word_is(word, "true") || ipl_word_is(word, "false") ||
                      ipl_word_is(word, "null");
    return (IplWord){word.bytes, is_allowed ? word.size : 0};
}

const char *ipl_word_excerpt(IplWord word) {
    if (word.size == 0)
        return "";
    return ipl_string_repaired(word.bytes, (size_t)ipl_excerpt_size(word.bytes, word.size))->bytes;
}

bool ipl_reader_match(IplReader *reader, const char *token) {
    ipl_reader_skip_space(reader);
    if (*reader->at != *token)
        return false;
    if (!token[1] && !is_word_byte(*token)) {
        reader->at++;
        return true;
    }
    size_t size = strlen(token);
    bool found = is_word_byte(token[0]) ? ipl_word_is(ipl_reader_peek_word(reader), token)
                                        : size <= (size_t)(reader->end - reader->at) &&
                                              memcmp(reader->at, token, size) == 0;
    if (found)
        reader->at += size;
    return found;
}

bool ipl_reader_match_literal(IplReader *reader, const char *token) {
    return !ipl_reader_is_strict(reader) && ipl_reader_match(reader, token);
}

bool ipl_reader_expect(IplReader *reader, const char *token) {
    if (ipl_reader_match(reader, token))
        return true;
    char quoted[32];
    snprintf(quoted, sizeof quoted, "`%s`", token);
    return ipl_reader_expected(reader, quoted);
}

bool ipl_reader_bool(IplReader *reader, int64_t *value) {
    *value = ipl_reader_match(reader, "true");
    return *value || ipl_reader_match(reader, "false") ||
           ipl_reader_expected(reader, "true or false");
}

// Text with no escape in it stays where it is.
static bool read_quoted(IplReader *reader, IplWord *text) {
    assert(*reader->at == '"' || *reader->at == '\'');
    const char *start = reader->at + 1;
    const char *closing = ipl_find_closing_quote(reader->at, reader->end);
    if (!closing)
        return ipl_reader_fail(reader, "a string has no closing quote");
    *text = (IplWord){start, (size_t)(closing - start)};
    for (const char *at = start; at < closing && ipl_reader_is_strict(reader); at++)
        if ((unsigned char)*at < ' ')
            return ipl_reader_fail(
                reader, "in JSON, a string needs the escape \\u%04x for its control character",
                *at);
    if (memchr(start, '\\', text->size)) {
        char *decoded = ipl_allocate_bytes(text->size);
        if (!ipl_unescape(start, closing, reader->notation, decoded, &text->size))
            return ipl_reader_fail(reader, "a string holds an escape that is not valid JSON");
        text->bytes = decoded;
    }
    reader->at = closing + 1;
    return true;
}

bool ipl_reader_string(IplReader *reader, const IplString **string) {
    IplWord text = {0};
    if (!ipl_reader_at_quote(reader))
        return ipl_reader_expected(reader, "a string in quotes");
    if (!read_quoted(reader, &text))
        return false;
    *string = ipl_string_new(text.bytes, text.size);
    return true;
}

bool ipl_reader_name(IplReader *reader, const char *what, IplWord *name) {
    if (ipl_reader_at_quote(reader))
        return read_quoted(reader, name);
    *name = ipl_reader_peek_scalar(reader);
    reader->at += name->size;
    return name->size > 0 || ipl_reader_expected(reader, what);
}

static bool read_key(IplReader *reader, IplWord *key) {
    return (ipl_reader_at_quote(reader) ? ipl_reader_name(reader, "a key", key)
                                        : ipl_reader_expected(reader, "a key in double quotes")) &&
           ipl_reader_expect(reader, ":");
}

static bool read_members(IplReader *reader, bool is_object, IplReadMember *read, void *context) {
    const char *closer = is_object ? "}" : "]";
    if (!ipl_reader_expect(reader, is_object ? "{" : "["))
        return false;
    if (ipl_reader_match(reader, closer))
        return true;
    do {
        IplWord key = {0};
        if ((is_object && !read_key(reader, &key)) || !read(reader, key, context))
            return false;
    } while (ipl_reader_match(reader, ","));
    return ipl_reader_match(reader, closer) ||
           ipl_reader_expected(reader, is_object ? "`,` or `}`" : "`,` or `]`");
}

bool ipl_reader_object(IplReader *reader, IplReadMember *read_member, void *context) {
    return ipl_reader_enter(reader) &&
           ipl_reader_leave(reader, read_members(reader, true, read_member, context));
}

bool ipl_reader_array(IplReader *reader, IplReadMember *read_item, void *context) {
    return ipl_reader_enter(reader) &&
           ipl_reader_leave(reader, read_members(reader, false, read_item, context));
}

size_t ipl_reader_least_comma_depth(const IplReader *reader, size_t depth) {
    size_t least = 0;
    for (const char *at = reader->at; at < reader->end && depth > 0 && least != 1; at++) {
        if (*at == '"' || *at == '\'')
            at = ipl_find_closing_quote(at, reader->end);
        if (!at)
            break;
        depth += *at == '(' || *at == '[';
        depth -= *at == ')' || *at == ']';
        if (*at == ',' && (least == 0 || depth < least))
            least = depth;
    }
    return least;
}

static bool skip_member(IplReader *reader, IplWord key, void *context) {
    (void)key;
    (void)context;
    return ipl_reader_skip_value(reader);
}

bool ipl_reader_skip_value(IplReader *reader) {
    if (!ipl_reader_at_end(reader) && (*reader->at == '{' || *reader->at == '['))
        return (*reader->at == '{' ? ipl_reader_object : ipl_reader_array)(reader, skip_member,
                                                                           NULL);
    return ipl_reader_name(reader, "a value", &(IplWord){0});
}
