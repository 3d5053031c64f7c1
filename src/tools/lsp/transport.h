// The base protocol: messages on standard input and output, each after a header with its length.
#ifndef IPL_TOOLS_LSP_TRANSPORT_H
#define IPL_TOOLS_LSP_TRANSPORT_H

#include "base/source.h"

// It leaves room for the largest source file, with some escapes.
enum {
    TRANSPORT_MAX_MESSAGE = 2 * SOURCE_MAX_SIZE
};

// Set the arena of `input`, and leave the rest zero.
typedef struct {
    Text input;
    size_t taken;    // How much of the input has been dealt with.
    size_t to_skip;  // What has yet to come of a message that is too large.
    bool has_ended;  // No more input will come.
    bool is_cut_off; // No more output can go.
} Transport;

typedef enum {
    ARRIVAL_MESSAGE,
    ARRIVAL_BAD_HEADER, // The input is skipped up to the next good one.
    ARRIVAL_TOO_LARGE,  // The message is skipped.
    ARRIVAL_END,
} Arrival;

// Waits for the next message. Its bytes last until the next call of any of these functions.
Arrival transport_receive(Transport *transport, Bytes *message);

// Whether a whole message can be received without waiting.
bool transport_has_message(Transport *transport);

void transport_send(Transport *transport, Bytes message);

#endif
