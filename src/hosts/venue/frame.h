// Finds the messages in the bytes of a connection, by their BodyLength, and splits them into
// fields.
#ifndef IPL_HOSTS_VENUE_FRAME_H
#define IPL_HOSTS_VENUE_FRAME_H

#include "hosts/venue/rules.h"
#include "runtime/values/strings.h"

enum {
    IPL_MAX_MESSAGE_SIZE = 1 << 20
};

typedef enum {
    IPL_FRAME_IS_PARTIAL, // More bytes are needed.
    IPL_FRAME_IS_WHOLE,
    IPL_FRAME_IS_GARBLED,
    IPL_FRAME_IS_TOO_LARGE,
} IplFrameKind;

typedef struct {
    IplFrameKind kind;
    // Of a whole message, or of the bytes to pass over. For a partial one, how many of the bytes
    // are known to hold no trailer, which the next call is given so that it does not search them
    // again.
    size_t size;
    const char *problem; // Why it is garbled.
} IplFrame;

// Looks at the start of the bytes. `searched` is 0 or the size of the last frame, if that was
// partial. `max_size` is for the whole message.
IplFrame ipl_find_frame(IplWord bytes, size_t searched, size_t max_size);

// Lists every field of a whole frame. The message then refers to those bytes, and must not be given
// to a scanner. Returns why it is garbled, or NULL.
const char *ipl_split_frame(const IplCatalogue *catalogue, const IplRules *rules, IplWord bytes,
                            IplMessage *message);

// The start of a field's value, to quote in an error. It is empty if the field is absent.
static inline const char *ipl_quote_field(const IplMessage *message, const char *tag) {
    return ipl_word_excerpt(ipl_find_value(message, tag));
}

static inline IplWord ipl_text_of(const IplMessage *message) {
    return (IplWord){message->text.bytes, message->text.size};
}

#endif
