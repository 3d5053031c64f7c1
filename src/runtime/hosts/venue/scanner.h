// Splits a line of FIX into its fields.
#ifndef IPL_RUNTIME_HOSTS_VENUE_SCANNER_H
#define IPL_RUNTIME_HOSTS_VENUE_SCANNER_H

#include "runtime/hosts/venue/schema.h"

enum {
    IPL_SOH = 1
};

typedef struct {
    const IplSchema *schema;
    const char *at;
    const char *end;
    char separator; // SOH always ends a field. If the first ends in `|`, so does that.
    // The field in hand. After the last, the tag has no bytes.
    IplWord tag;
    IplWord value;
} IplScanner;

// Starts at the first field, past any prefix that a log has put there. This and the next stop with
// a run-time error at something that is no field.
IplScanner ipl_scanner_new(const IplSchema *schema, const char *start, const char *end);
void ipl_scanner_advance(IplScanner *scanner);

#endif
