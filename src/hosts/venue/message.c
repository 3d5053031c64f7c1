// Keeps a message's first problem, and checks its BodyLength and CheckSum.
#include "hosts/venue/message.h"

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

int64_t ipl_long_count_in(IplWord value) {
    int64_t number = 0;
    bool is_number =
        value.size > 0 && ipl_is_digit(*value.bytes) &&
        ipl_parse_integer(value.bytes, value.bytes + value.size, &number) == IPL_NUMBER_OK;
    return is_number ? number : -1;
}

// The sums of the vector's places are kept apart until the end. The last vector overlaps the one
// before it, so the bytes that they share are masked.
unsigned ipl_checksum(const char *bytes, size_t size) {
    static const IplByteVector places = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    const uint64_t evens = UINT64_C(0x00FF00FF00FF00FF);
    if (size < sizeof places) {
        unsigned sum = 0;
        for (size_t i = 0; i < size; i++)
            sum += (unsigned char)bytes[i];
        return sum % 256;
    }
    const char *last = bytes + size - sizeof places;
    IplByteVector sums = {0};
    for (; bytes < last; bytes += sizeof sums)
        sums += ipl_bytes_at(bytes);
    sums += ipl_bytes_at(last) & (IplByteVector)(places >= (unsigned char)(bytes - last));
    IplWordPair pairs = ((IplWordPair)sums & evens) + ((IplWordPair)sums >> 8 & evens);
    return (unsigned)((pairs[0] + pairs[1]) * UINT64_C(0x0001000100010001) >> 48) % 256;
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

void ipl_restore_soh(char *text, size_t size) {
    size_t at = 0;
    for (; at + IPL_VECTOR_SIZE <= size; at += IPL_VECTOR_SIZE) {
        IplByteVector bytes = ipl_bytes_at(text + at);
        bytes ^= (IplByteVector)(bytes == '|') & (unsigned char)('|' ^ IPL_SOH);
        memcpy(text + at, &bytes, sizeof bytes);
    }
    for (; at < size; at++)
        if (text[at] == '|')
            text[at] = IPL_SOH;
}

// A log that writes `|` for SOH does so within data too, and the CheckSum shows which was meant.
static void check_checksum(IplMessage *message, IplScanned checksum, char separator) {
    int64_t promised =
        checksum.value_size == IPL_CHECKSUM_SIZE ? ipl_number_in(message, checksum) : -1;
    unsigned sum = ipl_checksum(message->text.bytes, checksum.start);
    if (promised == sum)
        return;
    if (separator == '|')
        ipl_restore_soh(message->text.bytes, message->text.size);
    IplWord value = ipl_value_in(message, checksum);
    if (promised != ipl_checksum(message->text.bytes, checksum.start))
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
