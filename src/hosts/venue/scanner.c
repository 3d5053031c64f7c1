// Splits the input into FIX messages and their fields. An `at` or an `end` here is an offset from
// the input's next byte. Nothing looks further ahead than it must, since the next bytes may come
// only after this message has been answered.
#include "hosts/venue/scanner.h"

#include <assert.h>
#include <stdio.h>

#include "hosts/venue/runs.h"
#include "runtime/io/input.h"
#include "runtime/values/strings.h"
#include "support/number.h"
#include "support/utf8.h"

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
    START_FIELD,  // A MsgType or a CheckSum comes before any header, so the line is all fields.
} Start;

// Finds where a message starts in a line that may begin with a log's text. `8=FIX` is not a header
// within a tag, as in `448=FIXED`, or after a MsgType or a CheckSum.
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
__attribute__((noinline)) static IplEventForm find_event_in_line(IplScanner *scanner) {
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
        IplWord rest = ipl_input_peek(1);
        if (rest.size == 0)
            break;
        form = ipl_starts_with(rest, HEADER) ? IPL_FIX_EVENT : find_event_in_line(scanner);
        scanner->is_within_line = false;
    }
    return form;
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
static inline size_t find_stop(const IplScanner *scanner, IplWord rest, size_t at) {
    unsigned char bar = (unsigned char)(scanner->separator ? scanner->separator : '|');
    unsigned char caret = (unsigned char)(scanner->separator ? scanner->separator : '^');
    for (size_t passed = IPL_VECTOR_SIZE; passed == IPL_VECTOR_SIZE && at < rest.size;
         at += passed) {
        IplByteVector bytes = ipl_bytes_at(rest.bytes + at);
        passed = ipl_first_flag((bytes == (unsigned char)IPL_SOH) | (bytes == '\n') |
                                (bytes == '\r') | (bytes == bar) | (bytes == caret));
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

// Feeds the decoder the bytes from `*decoded` to `end`, and returns whether a character ends there.
static bool ends_character(size_t *decoded, size_t end, bool is_last) {
    *decoded += ipl_decode(ipl_input_encoding(), ipl_input_peek(0).bytes + *decoded, end - *decoded,
                           is_last, &(IplWriter){.backing = &ipl_discarding_backing});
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

// A tag is a number, unless the dictionary declares it.
static bool is_well_formed(const IplCatalogue *catalogue, IplWord tag) {
    return ipl_is_tag_number(tag.bytes, tag.size) ||
           ipl_find_listed(catalogue->protocol->odd_tags, tag);
}

// Returns false if the bytes are no field.
static bool split_field(IplScanner *scanner, IplWord bytes, IplScanned *field) {
    *field = (IplScanned){IPL_EMPTY_KEY, .start = scanner->message.text.size};
    for (; field->tag_size < bytes.size && bytes.bytes[field->tag_size] != '='; field->tag_size++)
        field->key = ipl_extend_key(field->key, bytes.bytes[field->tag_size]);
    IplWord tag = {bytes.bytes, field->tag_size};
    if (tag.size < bytes.size && is_well_formed(scanner->catalogue, tag))
        return true;
    int shown = ipl_excerpt_size(bytes.bytes, bytes.size);
    if (tag.size < bytes.size)
        ipl_note_problem(&scanner->message, "the field `%.*s` has a malformed tag", shown,
                         bytes.bytes);
    else if (memchr(bytes.bytes, '\0', bytes.size))
        ipl_note_problem(&scanner->message, "found a zero byte; " IPL_ZERO_BYTE_ADVICE);
    else
        ipl_note_problem(&scanner->message,
                         "expected a JSON object or a FIX field, `TAG=VALUE`, found `%.*s`", shown,
                         bytes.bytes);
    return false;
}

// Whether the field is data whose size the one before it gives.
static bool is_sized_data(const IplScanner *scanner, IplFixTag tag) {
    const IplCatalogue *catalogue = scanner->catalogue;
    const IplTagEntry *raw = catalogue->sieve[ipl_sieve_place(tag.key)] & IPL_SIEVE_IS_RAW
                                 ? ipl_find_tag(catalogue, catalogue->protocol, tag)
                                 : NULL;
    return raw && scanner->previous.tag_size > 0 &&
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
// the events that follow, so with no BodyLength to bound it, the data stops at a line that looks
// like an event.
static size_t find_data_end(const IplScanner *scanner, size_t at) {
    const IplMessage *message = &scanner->message;
    int64_t size = ipl_number_in(message, scanner->previous);
    bool has_body_length = scanner->checks_envelope && message->body_length.tag_size > 0;
    int64_t most =
        has_body_length ? ipl_number_in(message, message->body_length) : (int64_t)scanner->max_size;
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
        ipl_note_problem(message,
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
    size_t end = strlen("10=") + IPL_CHECKSUM_SIZE;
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

// The field's text must already be in the message.
static void keep_field(IplScanner *scanner, IplScanned field) {
    IplMessage *message = &scanner->message;
    scanner->previous = field;
    if (field.value_size == 0)
        ipl_note_problem(message, "field %.*s has an empty value", (int)field.tag_size,
                         ipl_tag_in(message, field).text.bytes);
    ipl_note_envelope(message, field);
    ipl_list_if_wanted(scanner, field);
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

__attribute__((noinline)) static Progress scan_field(IplScanner *scanner) {
    IplWriter *text = &scanner->message.text;
    scanner->message.is_ascii = false;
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
    IplFixTag tag = {{bytes.bytes, field.tag_size}, field.key};
    bool is_checksum = ipl_has_tag(field, "10");
    bool is_data = is_sized_data(scanner, tag);
    if (end < whole_size && !is_checksum && !is_data)
        ipl_note_problem(&scanner->message, "the message is cut short by the next");
    end = is_data ? copy_data(scanner, field, end) : copy_plain(scanner, bytes, is_checksum);
    field.value_size = text->size - field.start - field.tag_size - 1;
    ipl_write_byte(text, IPL_SOH);
    keep_field(scanner, field);
    skip_field(scanner, end);
    return is_checksum ? ENDS_AT_CHECKSUM : GOES_ON;
}

// Most messages have their line to themselves, and its end is there to see.
static bool is_at_line_feed(void) {
    return ipl_starts_with(ipl_input_peek(0), "\n");
}

bool ipl_scan_message(IplScanner *scanner) {
    assert(scanner->max_size > 0);
    IplMessage *message = &scanner->message;
    message->begin_string = message->body_length = message->type = (IplScanned){0};
    message->problem = NULL;
    message->is_ascii = true;
    message->text.size = message->fields.count = 0;
    scanner->separator = 0;
    scanner->previous = (IplScanned){0};
    Progress progress = GOES_ON;
    while (progress == GOES_ON)
        progress = ipl_scan_run(scanner) ? ENDS_AT_CHECKSUM : scan_field(scanner);
    scanner->is_within_line =
        (progress == ENDS_AT_CHECKSUM && !is_at_line_feed()) || progress == ENDS_AT_HEADER;
    if (!scanner->is_within_line)
        ipl_input_end_line(0);
    if (scanner->checks_envelope)
        ipl_check_envelope(message, progress == ENDS_AT_CHECKSUM ? &scanner->previous : NULL,
                           scanner->separator);
    return progress != IS_TOO_LARGE;
}
