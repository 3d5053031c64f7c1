// Takes FIX messages from the input, whatever separates their fields and whether or not a line ends
// between two. It checks their tags and the sizes of their data.
#ifndef IPL_HOSTS_VENUE_SCANNER_H
#define IPL_HOSTS_VENUE_SCANNER_H

#include "hosts/venue/message.h"

typedef struct IplSeenTag IplSeenTag;

// Set the first three, and leave the rest zero.
typedef struct {
    const IplCatalogue *catalogue;
    size_t max_size;
    bool checks_envelope;
    bool is_within_line; // The last message ended before its line did.
    char separator;      // SOH, `|`, or the `^` of `^A`. It is 0 until the first field has ended.
    IplScanned previous;
    IplMessage message;
    IplSeenTag *seen_tags; // A cache, for runs.c.
} IplScanner;

// Lists the field in the message, unless the model is sure to ignore it.
static inline void ipl_list_if_wanted(IplScanner *scanner, IplScanned field) {
    if (scanner->catalogue->sieve[ipl_sieve_place(field.key)])
        IPL_PUSH(&scanner->message.fields, field);
}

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
