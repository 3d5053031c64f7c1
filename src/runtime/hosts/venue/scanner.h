// Takes FIX messages from the input, whatever separates their fields and whether or not a line ends
// between two. It checks what needs no model: the tags, the sizes of data, and the envelope.
#ifndef IPL_RUNTIME_HOSTS_VENUE_SCANNER_H
#define IPL_RUNTIME_HOSTS_VENUE_SCANNER_H

#include <string.h>

#include "runtime/hosts/venue/schema.h"
#include "runtime/output.h"

enum {
    IPL_SOH = 1
};

#define IPL_UNCHECKED_HINT "; --unchecked reads a log that has been edited"

// Eight bytes that are compared at once. The padding of a string, or of the input, allows that.
typedef char IplBytes __attribute__((vector_size(IPL_STRING_PADDING)));

static inline IplBytes ipl_bytes_at(const char *at) {
    IplBytes bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

// Where a field lies in its message's text. One that is absent has no tag.
typedef struct {
    uint64_t key;
    uint32_t start;
    uint32_t tag_size;
    uint32_t value_size;
} IplScanned;

typedef struct {
    IplWriter text; // With SOH after each field, as it was on the wire.
    // The fields that the model may pick. Most of those that it ignores are left out.
    struct {
        IplScanned *items;
        size_t count;
        size_t capacity;
    } fields;
    IplScanned begin_string;
    IplScanned body_length;
    IplScanned type;
    const char *problem; // The first that was found, or NULL.
} IplMessage;

// Set the first three, and leave the rest zero.
typedef struct {
    const IplSchema *schema;
    size_t max_size;
    bool checks_envelope;
    bool is_within_line; // The last message ended before its line did.
    char separator;      // SOH, `|`, or the `^` of `^A`. It is 0 until the first field has ended.
    IplScanned previous;
    IplMessage message;
} IplScanner;

typedef enum {
    IPL_NO_EVENT,
    IPL_JSON_EVENT,
    IPL_FIX_EVENT,
} IplEventForm;

// Passes over blank lines, and over a log's text before and after a message.
IplEventForm ipl_find_event(IplScanner *scanner);

// Takes the message that has been found. Returns false if it is larger than the limit.
bool ipl_scan_message(IplScanner *scanner);

static inline IplTag ipl_tag_in(const IplMessage *message, IplScanned field) {
    return (IplTag){{message->text.bytes + field.start, field.tag_size}, field.key};
}

static inline IplWord ipl_value_in(const IplMessage *message, IplScanned field) {
    return (IplWord){message->text.bytes + field.start + field.tag_size + 1, field.value_size};
}

// The sum of the bytes, modulo 256.
unsigned ipl_checksum(const char *bytes, size_t size);

#endif
