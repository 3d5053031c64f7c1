// Notes the fields of the envelope as they are scanned, and checks BodyLength and CheckSum.
#include "hosts/venue/message.h"

#include <assert.h>
#include <stdarg.h>

#include "runtime/heap/heap.h"
#include "runtime/values/strings.h"
#include "support/number.h"
#include "support/utf8.h"

void ipl_note_problem(IplMessage *message, const char *format, ...) {
    if (message->problem)
        return;
    char *text = ipl_allocate_bytes(IPL_MAX_PROBLEM_SIZE);
    va_list arguments;
    va_start(arguments, format);
    ipl_utf8_format(text, IPL_MAX_PROBLEM_SIZE, format, arguments);
    va_end(arguments);
    message->problem = text;
}

int64_t ipl_count_in(IplWord value) {
    int64_t number = 0;
    bool is_number =
        value.size > 0 && ipl_is_digit(*value.bytes) &&
        ipl_parse_integer(value.bytes, value.bytes + value.size, &number) == IPL_NUMBER_OK;
    return is_number ? number : -1;
}

static void note_once(IplMessage *message, IplScanned *place, IplScanned field, const char *name) {
    if (place->tag_size > 0)
        ipl_note_problem(message, "the message has a second %s", name);
    else
        *place = field;
}

void ipl_check_last_field(IplMessage *message) {
    assert(message->fields.count > 0);
    IplScanned field = message->fields.items[message->fields.count - 1];
    if (field.value_size == 0)
        ipl_note_problem(message, "field %.*s has an empty value", (int)field.tag_size,
                         ipl_tag_in(message, field).text.bytes);
    if (ipl_has_tag(field, "8"))
        note_once(message, &message->begin_string, field, "BeginString (8)");
    else if (ipl_has_tag(field, "9"))
        note_once(message, &message->body_length, field, "BodyLength (9)");
    else if (ipl_has_tag(field, "35"))
        note_once(message, &message->type, field, "MsgType (35)");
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
    if (ipl_number_in(message, message->body_length) != (int64_t)size)
        ipl_note_problem(
            message, "the BodyLength (9) is %.*s, but the body has %zu bytes" IPL_UNCHECKED_HINT,
            ipl_excerpt_size(promised.bytes, promised.size), promised.bytes, size);
}

static void restore_soh(IplWriter *text) {
    for (size_t i = 0; i < text->size; i++)
        if (text->bytes[i] == '|')
            text->bytes[i] = IPL_SOH;
}

// A log that writes `|` for SOH does so within data too, and the CheckSum shows which was meant.
static void check_checksum(IplMessage *message, IplScanned checksum, char separator) {
    int64_t promised =
        checksum.value_size == IPL_CHECKSUM_SIZE ? ipl_number_in(message, checksum) : -1;
    unsigned sum = ipl_checksum(message->text.bytes, checksum.start);
    if (promised != sum && separator == '|')
        restore_soh(&message->text);
    IplWord value = ipl_value_in(message, checksum);
    if (promised != sum && promised != ipl_checksum(message->text.bytes, checksum.start))
        ipl_note_problem(message,
                         "the CheckSum (10) is %.*s, but should be %03u" IPL_UNCHECKED_HINT,
                         ipl_excerpt_size(value.bytes, value.size), value.bytes, sum);
}

void ipl_check_envelope(IplMessage *message, const IplScanned *checksum, char separator) {
    if (message->body_length.tag_size > 0 && !checksum)
        ipl_note_problem(message,
                         "the message has a BodyLength (9) but no CheckSum (10), so it may be "
                         "cut short" IPL_UNCHECKED_HINT);
    if (message->body_length.tag_size > 0 && checksum)
        check_body_length(message, *checksum);
    if (checksum)
        check_checksum(message, *checksum, separator);
}
