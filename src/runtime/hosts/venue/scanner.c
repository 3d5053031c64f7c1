// A position here counts from the input's next byte. Nothing looks further ahead than it must,
// since the next bytes may come only after this message has been answered.
#include "runtime/hosts/venue/scanner.h"

#include <stdarg.h>
#include <stdio.h>

#include "runtime/heap/heap.h"
#include "runtime/input.h"
#include "runtime/strings.h"
#include "runtime/text/number.h"
#include "runtime/text/utf8.h"

enum {
    CHECKSUM_SIZE = 3
};

static const char HEADER[] = "8=FIX";
static const char CARET_SOH[] = "^A";

// Returns EOF past the end of the input.
static int byte_at(size_t at) {
    IplWord rest = ipl_input_peek(at + 1);
    return at < rest.size ? (unsigned char)rest.bytes[at] : EOF;
}

static bool has_text_at(size_t at, const char *text) {
    while (*text && byte_at(at) == (unsigned char)*text)
        at++, text++;
    return !*text;
}

static bool ends_line(int byte) {
    return byte == EOF || ipl_is_line_end((char)byte);
}

static size_t skip_blanks(size_t at) {
    for (;;) {
        int byte = byte_at(at);
        if (byte == ' ' || byte == '\t')
            at++;
        else if (byte >= 0x80 && !ipl_input_encoding()->decoder && has_text_at(at, "\u00a0"))
            at += strlen("\u00a0");
        else
            return at;
    }
}

typedef enum {
    START_NONE,   // The line ends with neither of these.
    START_HEADER, // At `8=FIX`.
    START_FIELD,  // A MsgType or a CheckSum comes first, so what precedes it is no log's text.
} Start;

// A line with no header may hold the same letters, in `448=FIXED` or in a later field's text.
static Start find_start(const IplScanner *scanner, size_t *at) {
    bool starts_field = true;
    bool is_in_tag = false;
    for (*at = 0; !ends_line(byte_at(*at)) && *at <= scanner->max_size; ++*at) {
        if (starts_field && (has_text_at(*at, "35=") || has_text_at(*at, "10=")))
            return START_FIELD;
        if (!is_in_tag && has_text_at(*at, HEADER))
            return START_HEADER;
        int byte = byte_at(*at);
        is_in_tag = (is_in_tag || starts_field) && ipl_is_digit((char)byte);
        starts_field =
            byte == IPL_SOH || byte == '|' || (*at > 0 && has_text_at(*at - 1, CARET_SOH));
    }
    return START_NONE;
}

static bool sees_field(void) {
    size_t at = 0;
    while (ipl_is_digit((char)byte_at(at)))
        at++;
    return at > 0 && byte_at(at) == '=';
}

// Returns IPL_NO_EVENT, past the line, if the rest of it is blank or a log's remark on a message.
static IplEventForm find_event_in_line(IplScanner *scanner) {
    ipl_input_skip(skip_blanks(0));
    bool opens_object = byte_at(0) == '{';
    if (opens_object && byte_at(skip_blanks(1)) == '"')
        return IPL_JSON_EVENT;
    size_t at = 0;
    Start start = find_start(scanner, &at);
    if (start == START_HEADER) {
        ipl_input_skip(at);
        return IPL_FIX_EVENT;
    }
    if (start == START_NONE && (at == 0 || (scanner->is_within_line && !sees_field()))) {
        ipl_input_end_line(at);
        return IPL_NO_EVENT;
    }
    return opens_object ? IPL_JSON_EVENT : IPL_FIX_EVENT;
}

IplEventForm ipl_find_event(IplScanner *scanner) {
    IplEventForm form = IPL_NO_EVENT;
    while (form == IPL_NO_EVENT) {
        ipl_input_begin_line();
        if (byte_at(0) == EOF)
            break;
        form = find_event_in_line(scanner);
        scanner->is_within_line = false;
    }
    return form;
}

// The rest of the message is still scanned, so that the next is found.
__attribute__((format(printf, 2, 3))) static void note_problem(IplMessage *message,
                                                               const char *format, ...) {
    if (message->problem)
        return;
    char *text = ipl_allocate_bytes(IPL_MAX_PROBLEM_SIZE);
    va_list arguments;
    va_start(arguments, format);
    ipl_utf8_format(text, IPL_MAX_PROBLEM_SIZE, format, arguments);
    va_end(arguments);
    message->problem = text;
}

// How many bytes of a separator there are at this place. SOH ends a field in any message.
static size_t separator_size(const IplScanner *scanner, size_t at) {
    int byte = byte_at(at);
    if (byte == IPL_SOH)
        return 1;
    if (scanner->separator && byte != scanner->separator)
        return 0;
    return has_text_at(at, CARET_SOH) ? strlen(CARET_SOH) : byte == '|';
}

static bool ends_field(const IplScanner *scanner, size_t at) {
    return ends_line(byte_at(at)) || separator_size(scanner, at) > 0;
}

// Returns the place of the first byte that could end a field, or else the size.
static size_t find_stop(const IplScanner *scanner, IplWord rest, size_t at) {
    char bar = (char)(scanner->separator ? scanner->separator : '|');
    char caret = (char)(scanner->separator ? scanner->separator : '^');
    for (; at < rest.size; at += sizeof(IplBytes)) {
        IplBytes bytes = ipl_bytes_at(rest.bytes + at);
        uint64_t found =
            le64toh((uint64_t)((bytes == (char)IPL_SOH) | (bytes == (char)'\n') |
                               (bytes == (char)'\r') | (bytes == bar) | (bytes == caret)));
        if (found) {
            at += (size_t)__builtin_ctzll(found) / 8;
            break;
        }
    }
    return at < rest.size ? at : rest.size;
}

// Gives up once the field is larger than the limit.
static size_t find_separator(const IplScanner *scanner, size_t at) {
    for (;;) {
        IplWord rest = ipl_input_peek(at + 1);
        if (at == rest.size || at > scanner->max_size)
            return at;
        at = find_stop(scanner, rest, at);
        if (at < rest.size && (rest.bytes[at] != '^' || has_text_at(at, CARET_SOH)))
            return at;
        at += at < rest.size;
    }
}

static void discard(void *context, const char *bytes, size_t size) {
    (void)context, (void)bytes, (void)size;
}

// Takes the decoder on from `*decoded` to `end`, and says whether a character ends there.
static bool ends_character(size_t *decoded, size_t end, bool is_last) {
    *decoded += ipl_decode(ipl_input_encoding(), ipl_input_peek(0).bytes + *decoded, end - *decoded,
                           is_last, (IplSink){discard, NULL});
    return *decoded == end;
}

// In Shift_JIS and its like, a `|` or a `^` may be half of a character.
static size_t find_field_end(const IplScanner *scanner) {
    size_t end = find_separator(scanner, 0);
    if (scanner->separator == IPL_SOH || !ipl_input_encoding()->decoder)
        return end;
    size_t decoded = 0;
    while (end <= scanner->max_size && (byte_at(end) == '|' || byte_at(end) == '^') &&
           !(ends_character(&decoded, end, false) && ends_character(&decoded, end + 1, false)))
        end = find_separator(scanner, end + 1);
    ends_character(&decoded, decoded, true);
    return end;
}

// Returns where in this field another message starts, or else the field's size. One that is cut off
// may run straight into the next, so a BeginString counts wherever a BodyLength follows it.
static size_t find_next_header(const IplScanner *scanner, size_t end) {
    if (end <= strlen(HEADER) + 1 || ends_line(byte_at(end)))
        return end;
    size_t next = end + separator_size(scanner, end);
    size_t first = scanner->message.text.size == 0;
    if (!first && has_text_at(0, HEADER) && has_text_at(next, "35="))
        return 0;
    if (!has_text_at(next, "9="))
        return end;
    const char *field = ipl_input_peek(0).bytes;
    const char *found = memmem(field + first, end - first, HEADER, strlen(HEADER));
    return found ? (size_t)(found - field) : end;
}

static bool is_tag(IplWord tag, const char *digits) {
    return tag.size == strlen(digits) && memcmp(tag.bytes, digits, strlen(digits)) == 0;
}

// A tag is a number, unless the dictionary declares it.
static bool is_well_formed(const IplSchema *schema, IplWord tag) {
    return ipl_is_tag_number(tag.bytes, tag.size) ||
           ipl_find_listed(schema->protocol->odd_tags, tag);
}

// Returns false if the bytes are no field.
static bool split_field(IplScanner *scanner, IplWord bytes, IplScanned *field) {
    *field = (IplScanned){IPL_EMPTY_KEY, .start = (uint32_t)scanner->message.text.size};
    for (; field->tag_size < bytes.size && bytes.bytes[field->tag_size] != '='; field->tag_size++)
        field->key = ipl_extend_key(field->key, bytes.bytes[field->tag_size]);
    IplWord tag = {bytes.bytes, field->tag_size};
    if (tag.size < bytes.size && is_well_formed(scanner->schema, tag))
        return true;
    int shown = ipl_excerpt_size(bytes.bytes, bytes.size);
    if (tag.size < bytes.size)
        note_problem(&scanner->message, "the field `%.*s` has a malformed tag", shown, bytes.bytes);
    else if (memchr(bytes.bytes, '\0', bytes.size))
        note_problem(&scanner->message, "found a zero byte; " IPL_ZERO_BYTE_ADVICE);
    else
        note_problem(&scanner->message,
                     "expected a JSON object or a FIX field, `TAG=VALUE`, found `%.*s`", shown,
                     bytes.bytes);
    return false;
}

static int64_t number_in(const IplMessage *message, IplScanned field) {
    IplWord value = ipl_value_in(message, field);
    int64_t number = 0;
    bool is_number =
        value.size > 0 && ipl_is_digit(*value.bytes) &&
        ipl_parse_integer(value.bytes, value.bytes + value.size, &number) == IPL_NUMBER_OK;
    return is_number ? number : -1;
}

// Whether the field is data whose size the one before it gives.
static bool is_sized_data(const IplScanner *scanner, IplTag tag) {
    const IplSchema *schema = scanner->schema;
    const IplTagged *raw = schema->sieve[ipl_sieve_place(tag.key)] & IPL_TAG_IS_RAW
                               ? ipl_find_tag(schema, schema->protocol, tag)
                               : NULL;
    return raw &&
           ipl_word_equals(ipl_tag_in(&scanner->message, scanner->previous).text, raw->length_tag);
}

// Where SOH is written `^A`, it is so within data too.
static size_t data_step(const IplScanner *scanner, size_t at) {
    return scanner->separator == '^' && has_text_at(at, CARET_SOH) ? strlen(CARET_SOH) : 1;
}

static bool ends_line_before_event(size_t at) {
    return ends_line(byte_at(at)) && (has_text_at(at + 1, "35=") || has_text_at(at + 1, HEADER) ||
                                      has_text_at(at + 1, "{\""));
}

// Returns 0 unless a field ends after as many bytes as were promised. A wrong size must not swallow
// the events that follow, and with no BodyLength to bound it only their looks can tell.
static size_t find_data_end(const IplScanner *scanner, size_t at) {
    const IplMessage *message = &scanner->message;
    int64_t size = number_in(message, scanner->previous);
    bool has_body_length = scanner->checks_envelope && message->body_length.tag_size > 0;
    int64_t most =
        has_body_length ? number_in(message, message->body_length) : (int64_t)scanner->max_size;
    if (size < 0 || size > most || (size_t)size > scanner->max_size)
        return 0;
    for (; size > 0 && byte_at(at) != EOF && (has_body_length || !ends_line_before_event(at));
         size--)
        at += data_step(scanner, at);
    return size == 0 && ends_field(scanner, at) ? at : 0;
}

// Copies a field of data to the message. Returns where it ends, which is `end` if its size is
// wrong.
static size_t copy_data(IplScanner *scanner, IplScanned field, size_t end) {
    IplMessage *message = &scanner->message;
    size_t data_end = find_data_end(scanner, field.tag_size + 1);
    if (data_end == 0) {
        IplWord size = ipl_value_in(message, scanner->previous);
        note_problem(message,
                     "field %.*s does not have the %.*s bytes that the one before it gives",
                     (int)field.tag_size, ipl_input_peek(0).bytes,
                     ipl_excerpt_size(size.bytes, size.size), size.bytes);
    }
    end = data_end > 0 ? data_end : end;
    for (size_t at = 0, step = 0; at < end; at += step) {
        step = data_step(scanner, at);
        ipl_write_byte(&message->text, (char)(step > 1 ? IPL_SOH : byte_at(at)));
    }
    ipl_input_count_lines((IplWord){ipl_input_peek(0).bytes, end});
    return end;
}

// A log's remark, or the next message, may follow the CheckSum's digits with no separator.
static size_t checksum_end(IplWord field) {
    size_t end = strlen("10=") + CHECKSUM_SIZE;
    bool has_more = field.size > end;
    return has_more && (!ipl_is_digit(field.bytes[end]) || has_text_at(end, HEADER)) ? end
                                                                                     : field.size;
}

// Copies any other field, less the spaces at the end of a line. Returns where it ends.
static size_t copy_plain(IplScanner *scanner, IplWord field, bool is_checksum) {
    size_t end = is_checksum ? checksum_end(field) : field.size;
    IplWord rest = ipl_input_peek(0);
    size_t size = end;
    if (end == rest.size || ipl_is_line_end(rest.bytes[end]))
        while (rest.bytes[size - 1] == ' ' || rest.bytes[size - 1] == '\t')
            size--;
    ipl_write(&scanner->message.text, rest.bytes, size);
    return end;
}

static void note_once(IplMessage *message, IplScanned *place, IplScanned field, const char *name) {
    if (place->tag_size > 0)
        note_problem(message, "the message has a second %s", name);
    else
        *place = field;
}

static void keep_field(IplScanner *scanner, IplScanned field) {
    IplMessage *message = &scanner->message;
    IplWord tag = ipl_tag_in(message, field).text;
    scanner->previous = field;
    if (field.value_size == 0)
        note_problem(message, "field %.*s has an empty value", (int)tag.size, tag.bytes);
    if (!scanner->schema->sieve[ipl_sieve_place(field.key)])
        return;
    if (is_tag(tag, "8"))
        note_once(message, &message->begin_string, field, "BeginString (8)");
    else if (is_tag(tag, "9"))
        note_once(message, &message->body_length, field, "BodyLength (9)");
    else if (is_tag(tag, "35"))
        note_once(message, &message->type, field, "MsgType (35)");
    IPL_PUSH(&message->fields, field);
}

// Sixteen sums side by side let the compiler use one instruction for them.
unsigned ipl_checksum(const char *bytes, size_t size) {
    unsigned char lanes[16] = {0};
    size_t at = 0;
    for (; at + sizeof lanes <= size; at += sizeof lanes)
        for (size_t i = 0; i < sizeof lanes; i++)
            lanes[i] = (unsigned char)(lanes[i] + (unsigned char)bytes[at + i]);
    unsigned sum = 0;
    for (size_t i = 0; i < sizeof lanes; i++)
        sum += lanes[i];
    for (; at < size; at++)
        sum += (unsigned char)bytes[at];
    return sum % 256;
}

static void check_body_length(IplMessage *message, IplScanned checksum) {
    IplWord promised = ipl_value_in(message, message->body_length);
    size_t size =
        (size_t)(message->text.bytes + checksum.start - promised.bytes) - promised.size - 1;
    if (number_in(message, message->body_length) != (int64_t)size)
        note_problem(message,
                     "the BodyLength (9) is %.*s, but the body has %zu bytes" IPL_UNCHECKED_HINT,
                     ipl_excerpt_size(promised.bytes, promised.size), promised.bytes, size);
}

static void restore_soh(IplWriter *text) {
    for (size_t i = 0; i < text->size; i++)
        if (text->bytes[i] == '|')
            text->bytes[i] = IPL_SOH;
}

// A log that writes `|` for SOH does so within data too, and the CheckSum shows which was meant.
static void check_checksum(IplScanner *scanner, IplScanned checksum) {
    IplMessage *message = &scanner->message;
    int64_t promised = checksum.value_size == CHECKSUM_SIZE ? number_in(message, checksum) : -1;
    unsigned sum = ipl_checksum(message->text.bytes, checksum.start);
    if (promised != sum && scanner->separator == '|')
        restore_soh(&message->text);
    IplWord value = ipl_value_in(message, checksum);
    if (promised != sum && promised != ipl_checksum(message->text.bytes, checksum.start))
        note_problem(message, "the CheckSum (10) is %.*s, but should be %03u" IPL_UNCHECKED_HINT,
                     ipl_excerpt_size(value.bytes, value.size), value.bytes, sum);
}

static void check_envelope(IplScanner *scanner, bool has_checksum) {
    IplMessage *message = &scanner->message;
    if (message->body_length.tag_size > 0 && !has_checksum)
        note_problem(message, "the message has a BodyLength (9) but no CheckSum (10), so it may be "
                              "cut short" IPL_UNCHECKED_HINT);
    if (message->body_length.tag_size > 0 && has_checksum)
        check_body_length(message, scanner->previous);
    if (has_checksum)
        check_checksum(scanner, scanner->previous);
}

typedef enum {
    GOES_ON,
    ENDS_WITH_LINE,
    ENDS_AT_CHECKSUM,
    ENDS_AT_HEADER, // Of the next message.
    IS_TOO_LARGE,
} Progress;

static void skip_field(IplScanner *scanner, size_t end) {
    size_t size = separator_size(scanner, end);
    if (!scanner->separator && size > 0)
        scanner->separator = (char)byte_at(end);
    ipl_input_skip(end + size);
}

static Progress scan_field(IplScanner *scanner) {
    IplWriter *text = &scanner->message.text;
    ipl_input_skip(skip_blanks(0));
    size_t whole_size = find_field_end(scanner);
    if (whole_size == 0 && ends_line(byte_at(0)))
        return ENDS_WITH_LINE;
    if (text->size + whole_size > scanner->max_size)
        return IS_TOO_LARGE;
    size_t end = find_next_header(scanner, whole_size);
    if (end == 0 && whole_size > 0)
        return ENDS_AT_HEADER;
    IplWord bytes = {ipl_input_peek(0).bytes, end};
    IplScanned field;
    if (!split_field(scanner, bytes, &field)) {
        skip_field(scanner, end);
        return GOES_ON;
    }
    IplTag tag = {{bytes.bytes, field.tag_size}, field.key};
    bool is_checksum = is_tag(tag.text, "10");
    bool is_data = is_sized_data(scanner, tag);
    if (end < whole_size && !is_checksum && !is_data)
        note_problem(&scanner->message, "the message is cut short by the next");
    end = is_data ? copy_data(scanner, field, end) : copy_plain(scanner, bytes, is_checksum);
    field.value_size = (uint32_t)(text->size - field.start - field.tag_size - 1);
    ipl_write_byte(text, IPL_SOH);
    keep_field(scanner, field);
    skip_field(scanner, end);
    return is_checksum ? ENDS_AT_CHECKSUM : GOES_ON;
}

bool ipl_scan_message(IplScanner *scanner) {
    IplMessage *message = &scanner->message;
    *message = (IplMessage){message->text, .fields = message->fields};
    message->text.size = message->fields.count = 0;
    scanner->separator = 0;
    scanner->previous = (IplScanned){0};
    Progress progress = GOES_ON;
    while (progress == GOES_ON)
        progress = scan_field(scanner);
    scanner->is_within_line = progress == ENDS_AT_CHECKSUM || progress == ENDS_AT_HEADER;
    if (!scanner->is_within_line)
        ipl_input_end_line(0);
    if (scanner->checks_envelope)
        check_envelope(scanner, progress == ENDS_AT_CHECKSUM);
    return progress != IS_TOO_LARGE;
}
