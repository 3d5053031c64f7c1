// A FIX message as it was on the wire, and the checks of its envelope.
#ifndef IPL_HOSTS_VENUE_MESSAGE_H
#define IPL_HOSTS_VENUE_MESSAGE_H

#include "hosts/venue/catalogue.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "support/number.h"

enum {
    IPL_SOH = 1,
    IPL_CHECKSUM_SIZE = 3,
    IPL_MAX_SAFE_DIGITS = 18, // No number with this many can overflow.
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
    bool is_framed;      // It is from a connection, or from the log of one.
    bool is_ascii;       // It is known to be, with no need to look.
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

static inline bool ipl_starts_with(IplWord bytes, const char *text) {
    return bytes.size >= strlen(text) && memcmp(bytes.bytes, text, strlen(text)) == 0;
}

static inline IplWord ipl_word_of(const char *text) {
    return (IplWord){text, strlen(text)};
}

// The slow path of ipl_count_in.
int64_t ipl_long_count_in(IplWord value);

// Returns -1 unless the value is a count.
static inline int64_t ipl_count_in(IplWord value) {
    if (value.size == 0 || value.size > IPL_MAX_SAFE_DIGITS)
        return ipl_long_count_in(value);
    int64_t number = 0;
    for (size_t i = 0; i < value.size; i++) {
        if (!ipl_is_digit(value.bytes[i]))
            return -1;
        number = number * 10 + (value.bytes[i] - '0');
    }
    return number;
}

static inline int64_t ipl_number_in(const IplMessage *message, IplScanned field) {
    return ipl_count_in(ipl_value_in(message, field));
}

// Only the first problem is kept. The rest of the message is still scanned, to find where the next
// one starts.
__attribute__((format(printf, 2, 3))) void ipl_note_problem(IplMessage *message, const char *format,
                                                            ...);

// Records the field if it is a BeginString, a BodyLength or a MsgType.
static inline void ipl_note_envelope(IplMessage *message, IplScanned field) {
    IplScanned *place = &message->type;
    const char *name = "MsgType (35)";
    if (ipl_has_tag(field, "8"))
        place = &message->begin_string, name = "BeginString (8)";
    else if (ipl_has_tag(field, "9"))
        place = &message->body_length, name = "BodyLength (9)";
    else if (!ipl_has_tag(field, "35"))
        return;
    if (place->tag_size > 0)
        ipl_note_problem(message, "the message has a second %s", name);
    else
        *place = field;
}

// `checksum` is NULL if the message has none, and `separator` is what stood for SOH.
void ipl_check_envelope(IplMessage *message, const IplScanned *checksum, char separator);

// Turns each `|` into SOH.
void ipl_restore_soh(char *text, size_t size);

// The sum of the bytes, modulo 256.
unsigned ipl_checksum(const char *bytes, size_t size);

#endif
