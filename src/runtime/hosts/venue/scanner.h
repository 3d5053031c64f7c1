// Splits a line of FIX into its fields, and passes over most of those that the model ignores.
#ifndef IPL_RUNTIME_HOSTS_VENUE_SCANNER_H
#define IPL_RUNTIME_HOSTS_VENUE_SCANNER_H

#include <string.h>

#include "runtime/hosts/venue/schema.h"

enum {
    IPL_SOH = 1
};

// Eight bytes that are compared at once. An IplString's padding lets them be read up to its end.
typedef char IplBytes __attribute__((vector_size(IPL_STRING_PADDING)));

static inline IplBytes ipl_bytes_at(const char *at) {
    IplBytes bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

typedef struct {
    const IplSchema *schema;
    const char *at;
    const char *end;
    char separator; // SOH always ends a field. If the first ends in `|`, so does that.
    bool has_met_type;
    bool is_skipping;
    // The field in hand. After the last, the tag has no text.
    IplTag tag;
    IplWord value;
} IplScanner;

// The text must be the end of an IplString.
// Starts at the first field, past any prefix that a log has put there. This and the next stop with
// a run-time error at something that is no field.
IplScanner ipl_scanner_new(const IplSchema *schema, const char *start, const char *end);
void ipl_scanner_advance(IplScanner *scanner);
// Goes through the rest of a message that no one reads, in which only a second message is an error.
void ipl_scanner_skip_message(IplScanner *scanner);

#endif
