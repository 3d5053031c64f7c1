#include "runtime/hosts/venue/scanner.h"

#include "runtime/error.h"
#include "runtime/strings.h"
#include "runtime/text/number.h"
#include "runtime/text/utf8.h"

static const char BEGINNING[] = "8=FIX";

static bool may_separate(char byte) {
    return byte == IPL_SOH || byte == '|';
}

static bool ends_field(const IplScanner *scanner, const char *at) {
    return at == scanner->end || *at == IPL_SOH || *at == scanner->separator;
}

static bool starts_with(const char *at, const char *end, const char *text) {
    return (size_t)(end - at) >= strlen(text) && memcmp(at, text, strlen(text)) == 0;
}

// A line with no header may hold the same letters, in `448=FIXED` or in a later field's text.
static const char *skip_prefix(const char *start, const char *end) {
    bool is_in_tag = false;
    for (const char *at = start; at < end; at++) {
        bool starts_field = at == start || may_separate(at[-1]);
        if (starts_field && starts_with(at, end, "35="))
            break;
        if (!is_in_tag && starts_with(at, end, BEGINNING))
            return at;
        is_in_tag = (is_in_tag || starts_field) && ipl_is_digit(*at);
    }
    return start;
}

IplScanner ipl_scanner_new(const IplSchema *schema, const char *start, const char *end) {
    while (end > start && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    IplScanner scanner = {schema, skip_prefix(start, end), end, .separator = IPL_SOH};
    const char *first_end = scanner.at;
    while (first_end < end && !may_separate(*first_end))
        first_end++;
    if (first_end < end)
        scanner.separator = *first_end;
    ipl_scanner_advance(&scanner);
    return scanner;
}

static inline const char *find_field_end(const IplScanner *scanner, const char *at) {
    for (; at < scanner->end; at += sizeof(IplBytes)) {
        IplBytes bytes = ipl_bytes_at(at);
        uint64_t found =
            le64toh((uint64_t)((bytes == (char)IPL_SOH) | (bytes == scanner->separator)));
        if (found) {
            at += __builtin_ctzll(found) / 8;
            break;
        }
    }
    return at < scanner->end ? at : scanner->end;
}

// Raw data has the size that the field before it gives, and may hold separators. That counts bytes,
// or characters if the line was not UTF-8. Returns `value` unless a field would end there.
static const char *skip_raw_data(const IplScanner *scanner, IplTag tag, const char *value) {
    const IplTagged *raw = ipl_find_tag(scanner->schema, scanner->schema->protocol, tag);
    IplWord length = scanner->value;
    int64_t size = 0;
    if (!raw || !ipl_word_equals(scanner->tag.text, raw->length_tag) ||
        ipl_parse_integer(length.bytes, length.bytes + length.size, &size) != IPL_NUMBER_OK ||
        size < 0 || size > scanner->end - value)
        return value;
    if (ends_field(scanner, value + size))
        return value + size;
    const char *end = ipl_utf8_skip(value, scanner->end, (size_t)size);
    return ends_field(scanner, end) ? end : value;
}

static _Noreturn void reject_second_message(void) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "a line holds one message, but this has a second");
}

// With no trailer between two messages, it is the MsgType that tells them apart.
static void meet_type(IplScanner *scanner) {
    if (scanner->has_met_type)
        reject_second_message();
    scanner->has_met_type = true;
}

// A log may add remarks after the trailer, but a second message there would be lost.
static void skip_suffix(IplScanner *scanner) {
    if (memmem(scanner->at, (size_t)(scanner->end - scanner->at), BEGINNING, strlen(BEGINNING)))
        reject_second_message();
    scanner->at = scanner->end;
}

static _Noreturn void reject_field(const char *start, const char *end) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR,
             "expected a JSON object or a FIX field, `TAG=VALUE`, found `%.*s`",
             ipl_excerpt_size(start, (size_t)(end - start)), start);
}

static bool is_pair(IplTag tag, const char digits[static 2]) {
    return tag.text.size == 2 && memcmp(tag.text.bytes, digits, 2) == 0;
}

static void take_field(IplScanner *scanner, IplTag tag, const char *end) {
    const char *value = tag.text.bytes + tag.text.size + 1;
    if (scanner->schema->sieve[ipl_sieve_place(tag.key)] & IPL_TAG_IS_RAW)
        end = find_field_end(scanner, skip_raw_data(scanner, tag, value));
    scanner->tag = tag;
    scanner->value = (IplWord){value, (size_t)(end - value)};
    scanner->at = end + (end < scanner->end);
    if (is_pair(tag, "35"))
        meet_type(scanner);
    else if (is_pair(tag, "10"))
        skip_suffix(scanner);
}

// Nearly every tag is short, and has its key worked out from one word. Returns false for any other.
static bool scan_short_tag(const char *start, const char *end, IplTag *tag) {
    IplBytes bytes = ipl_bytes_at(start);
    uint64_t signs = le64toh((uint64_t)(bytes == '='));
    size_t size = signs ? (size_t)__builtin_ctzll(signs) / 8 : 0;
    if (size == 0 || size >= (size_t)(end - start) || *start == ' ')
        return false;
    uint64_t letters = be64toh((uint64_t)bytes) >> (64 - 8 * size);
    *tag = (IplTag){{start, size}, (uint64_t)IPL_EMPTY_KEY << 8 * size | letters};
    return true;
}

// Returns false if there is no field to take.
static bool scan_any_tag(const IplScanner *scanner, const char *start, const char *end,
                         IplTag *tag) {
    while (start < end && *start == ' ')
        start++;
    *tag = (IplTag){{start, 0}, IPL_EMPTY_KEY};
    for (const char *at = start; at < end && *at != '='; at++, tag->text.size++)
        tag->key = ipl_extend_key(tag->key, *at);
    bool is_field = tag->text.size > 0 && start + tag->text.size < end;
    if (!is_field && start < end && !scanner->is_skipping)
        reject_field(start, end);
    return is_field;
}

void ipl_scanner_advance(IplScanner *scanner) {
    const unsigned char *sieve = scanner->schema->sieve;
    for (const char *start = scanner->at, *end = NULL; start < scanner->end; start = end + 1) {
        end = find_field_end(scanner, start);
        IplTag tag;
        if ((scan_short_tag(start, end, &tag) || scan_any_tag(scanner, start, end, &tag)) &&
            sieve[ipl_sieve_place(tag.key)]) {
            take_field(scanner, tag, end);
            return;
        }
    }
    scanner->tag = (IplTag){0};
}

void ipl_scanner_skip_message(IplScanner *scanner) {
    scanner->is_skipping = true;
    while (scanner->tag.text.bytes)
        ipl_scanner_advance(scanner);
}
