// A FIX message as it was on the wire, and the checks of its envelope.
#ifndef IPL_HOSTS_VENUE_MESSAGE_H
#define IPL_HOSTS_VENUE_MESSAGE_H

#include "hosts/venue/catalogue.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"

enum {
    IPL_SOH = 1,
    IPL_CHECKSUM_SIZE = 3,
};

#define IPL_UNCHECKED_HINT "; --unchecked reads a log that has been edited"

// Where a field lies in its message's text. One that is absent has no tag.
typedef struct {
    uint64_t key;
    size_t start;
    size_t tag_size;
    size_t value_size;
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

static inline IplFixTag ipl_tag_in(const IplMessage *message, IplScanned field) {
    return (IplFixTag){{message->text.bytes + field.start, field.tag_size}, field.key};
}

static inline IplWord ipl_value_in(const IplMessage *message, IplScanned field) {
    return (IplWord){message->text.bytes + field.start + field.tag_size + 1, field.value_size};
}

// `tag` must have at most seven bytes, so that its key is unique.
static inline bool ipl_has_tag(IplScanned field, const char *tag) {
    uint64_t key = IPL_EMPTY_KEY;
    for (size_t i = 0; i < strlen(tag); i++)
        key = ipl_extend_key(key, tag[i]);
    return field.key == key && field.tag_size == strlen(tag);
}

// Returns the value of the first listed field with this tag. Its `bytes` are NULL if there is none.
static inline IplWord ipl_find_value(const IplMessage *message, const char *tag) {
    for (size_t i = 0; i < message->fields.count; i++)
        if (ipl_has_tag(message->fields.items[i], tag))
            return ipl_value_in(message, message->fields.items[i]);
    return (IplWord){0};
}

static inline bool ipl_same_word(IplWord left, IplWord right) {
    return left.size == right.size &&
           (left.size == 0 || !memcmp(left.bytes, right.bytes, left.size));
}

static inline IplWord ipl_word_of(const char *text) {
    return (IplWord){text, strlen(text)};
}

// Returns -1 unless the value is a count.
int64_t ipl_count_in(IplWord value);

static inline int64_t ipl_number_in(const IplMessage *message, IplScanned field) {
    return ipl_count_in(ipl_value_in(message, field));
}

// Only the first problem is kept. The rest of the message is still scanned, to find where the next
// one starts.
__attribute__((format(printf, 2, 3))) void ipl_note_problem(IplMessage *message, const char *format,
                                                            ...);

// Notes a problem if the last field is empty, and records it if it belongs to the envelope.
void ipl_check_last_field(IplMessage *message);

// The field's text must already be in the message.
static inline void ipl_add_field(IplMessage *message, IplScanned field) {
    IPL_PUSH(&message->fields, field);
    if (field.value_size == 0 || field.tag_size == 1 || ipl_has_tag(field, "35"))
        ipl_check_last_field(message);
}

// `checksum` is NULL if the message has none, and `separator` is what stood for SOH.
void ipl_check_envelope(IplMessage *message, const IplScanned *checksum, char separator);

// The sum of the bytes, modulo 256.
unsigned ipl_checksum(const char *bytes, size_t size);

#endif
