// Takes FIX messages from the input, whatever separates their fields and whether or not a line ends
// between two. It checks their tags and the sizes of their data.
#ifndef IPL_HOSTS_VENUE_SCANNER_H
#define IPL_HOSTS_VENUE_SCANNER_H

#include <string.h>

#include "hosts/venue/message.h"

// A vector of eight bytes, for searching. Strings and the input's buffer are padded, so it may be
// loaded from any offset in them.
typedef char IplBytes __attribute__((vector_size(IPL_STRING_PADDING)));

static inline IplBytes ipl_bytes_at(const char *at) {
    IplBytes bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

// Set the first three, and leave the rest zero.
typedef struct {
    const IplCatalogue *catalogue;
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

#endif
