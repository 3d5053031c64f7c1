// The notation for FIX messages in a dialogue (dialogue.h). `|` is SOH, `\n` is a line break, and
// `{x*100}` is a hundred of `x`. The fields that are the same in nearly every message are left out.
#ifndef IPL_TESTS_SUPPORT_WIRE_H
#define IPL_TESTS_SUPPORT_WIRE_H

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"

#define WIRE_VENUE "V"

// What a client puts in a header, and expects in the venue's.
typedef struct {
    const char *name;
    const char *version; // The last BeginString that it has used.
    int64_t number;      // The highest MsgSeqNum that it has used, since it last used 1.
} WireClient;

// Adds the bytes that the notation stands for. A run is cut short at `max_run`.
void wire_add_bytes(Text *out, const char *notation, size_t max_run);

// Adds a whole message. It gets 8, 34, 49, 52 and 56 unless the notation has them, or has `-34` and
// so on. With `size=N` it gets a Text (58) that makes it N bytes long.
void wire_add_message(Text *out, WireClient *client, const char *now, const char *notation,
                      size_t max_run);

typedef struct {
    size_t size;         // 0 if it has not all come.
    bool is_well_formed; // If not, the rest is not set.
    int64_t number;
    bool is_duplicate;
    bool is_logon;
    const char *type;
    const char *rest; // The fields after MsgSeqNum, each with `|` before it.
} WireReply;

// Reads the first of the venue's messages, without the help of the venue's own framer. Of 8, 49, 52
// and 56 it keeps only those that the client would not expect.
WireReply wire_read_reply(Arena *arena, Bytes bytes, const WireClient *client, const char *now);

// Returns the bytes in the notation.
const char *wire_show(Arena *arena, Bytes bytes);

#endif
