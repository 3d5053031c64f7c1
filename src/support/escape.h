// The backslash escapes of quoted strings, in both notations in which values are written.
#ifndef IPL_SUPPORT_ESCAPE_H
#define IPL_SUPPORT_ESCAPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "support/bytes.h"
#include "support/writer.h"

typedef enum {
    IPL_NOTATION_LITERAL,
    IPL_NOTATION_JSON,
} IplNotation;

// Flags the bytes that are not ASCII, or that need an escape between double quotes.
static inline IplByteFlags ipl_flag_unplain(IplByteVector bytes) {
    return ((IplByteFlags)(bytes + 1) <= ' ') | (bytes == '"') | (bytes == '\\');
}

// How many of the bytes stand for themselves between double quotes, before the first that does not.
size_t ipl_unescaped_prefix(const char *bytes, size_t size);

// Writes the bytes in double quotes, with escapes. A byte that is not UTF-8, as in a path, becomes
// U+FFFD, so that JSON is always valid.
void ipl_write_quoted(IplWriter *out, IplNotation notation, const char *bytes, size_t size);

// Returns the quote that closes the one at `opening`, or NULL if the text ends first.
const char *ipl_find_closing_quote(const char *opening, const char *end);

// Returns the size of the escape at `text`, or 0 if the backslash there starts none.
size_t ipl_read_escape(const char *text, const char *end, IplNotation notation,
                       uint32_t *code_point);

// Decodes the text between two quotes into `out`, which needs no more room than the text takes.
// Fails on an escape that JSON lacks. In a literal such a backslash stands for itself.
bool ipl_unescape(const char *text, const char *end, IplNotation notation, char *out, size_t *size);

#endif
