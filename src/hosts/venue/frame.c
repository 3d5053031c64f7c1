// A frame runs from `8=` to the first CheckSum at or after the end that its BodyLength gives. If
// the length or the sum is wrong, all of that is garbled, and the next message is sought after it.
#include "hosts/venue/frame.h"

#include <assert.h>

#include "support/number.h"

enum {
    MAX_HEADER_SIZE = 64, // Of BeginString and BodyLength together.
    TRAILER_SIZE = sizeof "10=000\001" - 1,
};

static const char NO_HEADER[] = "it does not start with BeginString (8) and BodyLength (9)";

static IplFrame garbled(size_t size, const char *problem) {
    assert(size > 0);
    return (IplFrame){IPL_FRAME_IS_GARBLED, size, problem};
}

// Passes over everything before the next place where a message could start.
static IplFrame skip_garbage(IplWord bytes) {
    const char *next = memmem(bytes.bytes + 1, bytes.size - 1, "8=", 2);
    size_t size = next ? (size_t)(next - bytes.bytes) : bytes.size;
    return garbled(size - (!next && size > 1 && bytes.bytes[size - 1] == '8'), NO_HEADER);
}

// `promised` is where the body should end. If no trailer is found, the last bytes may start one.
static IplFrame find_trailer(IplWord bytes, size_t promised, size_t searched, size_t max_size) {
    static const char opening[] = "\00110=";
    size_t from = searched > promised - 1 ? searched : promised - 1;
    const char *found =
        from < bytes.size ? memmem(bytes.bytes + from, bytes.size - from, opening, strlen(opening))
                          : NULL;
    size_t start = found ? (size_t)(found + 1 - bytes.bytes) : bytes.size - strlen("10");
    if ((start > promised ? start : promised) + TRAILER_SIZE > max_size)
        return (IplFrame){.kind = IPL_FRAME_IS_TOO_LARGE};
    if (!found)
        return (IplFrame){IPL_FRAME_IS_PARTIAL, .size = bytes.size - strlen(opening)};
    size_t left = bytes.size - start < TRAILER_SIZE ? bytes.size - start : TRAILER_SIZE;
    const char *last = memchr(bytes.bytes + start, IPL_SOH, left);
    if (!last && left < TRAILER_SIZE)
        return (IplFrame){IPL_FRAME_IS_PARTIAL, .size = start - 1};
    size_t size = last ? (size_t)(last + 1 - bytes.bytes) : start;
    if (start != promised)
        return garbled(size, "its BodyLength (9) is wrong");
    IplWord sum = {bytes.bytes + start + strlen("10="), IPL_CHECKSUM_SIZE};
    if (size != start + TRAILER_SIZE || ipl_count_in(sum) != ipl_checksum(bytes.bytes, start))
        return garbled(size, "its CheckSum (10) is wrong");
    return (IplFrame){IPL_FRAME_IS_WHOLE, .size = size};
}

IplFrame ipl_find_frame(IplWord bytes, size_t searched, size_t max_size) {
    if (bytes.size > 0 && memcmp(bytes.bytes, "8=", bytes.size < 2 ? 1 : 2) != 0)
        return skip_garbage(bytes);
    const char *end = bytes.bytes + (bytes.size < MAX_HEADER_SIZE ? bytes.size : MAX_HEADER_SIZE);
    const char *first = memchr(bytes.bytes, IPL_SOH, (size_t)(end - bytes.bytes));
    const char *second = first ? memchr(first + 1, IPL_SOH, (size_t)(end - first - 1)) : NULL;
    if (!second)
        return bytes.size < MAX_HEADER_SIZE ? (IplFrame){.kind = IPL_FRAME_IS_PARTIAL}
                                            : skip_garbage(bytes);
    const char *digits = first + strlen("\0019=");
    if (digits >= second || memcmp(first + 1, "9=", 2) != 0 ||
        memchr(bytes.bytes + 2, '=', (size_t)(first - bytes.bytes) - 2))
        return skip_garbage(bytes);
    size_t length = 0;
    for (; digits < second && ipl_is_digit(*digits); digits++)
        length = length > max_size ? length : length * 10 + (size_t)(*digits - '0');
    if (digits < second)
        return skip_garbage(bytes);
    size_t promised = (size_t)(second + 1 - bytes.bytes) + length;
    return find_trailer(bytes, promised, searched, max_size);
}

static bool is_tag(const IplCatalogue *catalogue, IplWord tag) {
    size_t signs = tag.size > 0 && *tag.bytes == '-';
    size_t at = signs;
    while (at < tag.size && ipl_is_digit(tag.bytes[at]))
        at++;
    return (at > signs && at == tag.size) || ipl_find_listed(catalogue->protocol->odd_tags, tag);
}

// Returns the size of the value, given where it starts. One whose promised size is wrong ends at
// SOH, like any other, and is then left for the rules to refuse.
static size_t value_size_at(const IplRules *rules, const IplMessage *message, IplScanned field) {
    size_t start = field.start + field.tag_size + 1;
    const char *value = message->text.bytes + start;
    size_t count = message->fields.count;
    if (count > 0 &&
        ipl_rules_is_sized(rules, ipl_tag_in(message, message->fields.items[count - 1]),
                           ipl_tag_in(message, field))) {
        int64_t size = ipl_number_in(message, message->fields.items[count - 1]);
        if (size >= 0 && (size_t)size + TRAILER_SIZE < message->text.size - start &&
            value[size] == IPL_SOH)
            return (size_t)size;
    }
    return (size_t)((const char *)rawmemchr(value, IPL_SOH) - value);
}

const char *ipl_split_frame(const IplCatalogue *catalogue, const IplRules *rules, IplWord bytes,
                            IplMessage *message) {
    assert(bytes.size > TRAILER_SIZE && bytes.bytes[bytes.size - 1] == IPL_SOH);
    // NOLINTNEXTLINE(performance-no-int-to-ptr): a message's text is a writer, which is not const.
    *message = (IplMessage){{(char *)(uintptr_t)bytes.bytes, .size = bytes.size},
                            .fields = message->fields,
                            .is_framed = true};
    message->fields.count = 0;
    for (size_t at = 0; at < bytes.size;) {
        IplScanned field = {IPL_EMPTY_KEY, .start = at};
        bool is_plain = true;
        for (; bytes.bytes[at] != '=' && bytes.bytes[at] != IPL_SOH; at++) {
            field.key = ipl_extend_key(field.key, bytes.bytes[at]);
            is_plain &= ipl_is_digit(bytes.bytes[at]);
        }
        field.tag_size = at - field.start;
        if (bytes.bytes[at] != '=' || ((!is_plain || field.tag_size == 0) &&
                                       !is_tag(catalogue, ipl_tag_in(message, field).text)))
            return "it has a field that is not `TAG=VALUE`";
        field.value_size = value_size_at(rules, message, field);
        IPL_PUSH(&message->fields, field);
        at += field.value_size + 2;
    }
    const IplScanned *fields = message->fields.items;
    if (!ipl_has_tag(fields[2], "35"))
        return "its third field is not MsgType (35)";
    message->begin_string = fields[0];
    message->body_length = fields[1];
    message->type = fields[2];
    return NULL;
}
