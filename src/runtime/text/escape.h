// The backslash escapes of quoted strings, in both notations in which values are written.
#ifndef IPL_RUNTIME_TEXT_ESCAPE_H
#define IPL_RUNTIME_TEXT_ESCAPE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum {
    IPL_NOTATION_LITERAL,
    IPL_NOTATION_JSON,
} IplNotation;

enum {
    IPL_ESCAPE_MAX_SIZE = 8
};

static inline bool ipl_needs_escape(char byte) {
    return (unsigned char)byte < ' ' || byte == 0x7F || byte == '"' || byte == '\\';
}

// Writes what stands for `byte` between double quotes, and returns its size.
size_t ipl_escape(char byte, IplNotation notation, char out[IPL_ESCAPE_MAX_SIZE]);

// Returns the quote that closes the one at `opening`, or NULL if the text ends first.
const char *ipl_find_closing_quote(const char *opening, const char *end);

// Returns the size of the escape at `text`, or 0 if the backslash there starts none.
size_t ipl_read_escape(const char *text, const char *end, IplNotation notation,
                       uint32_t *code_point);

// Decodes the text between two quotes into `out`, which needs no more room than the text takes.
// Fails on an escape that JSON lacks. In a literal such a backslash stands for itself.
bool ipl_unescape(const char *text, const char *end, IplNotation notation, char *out, size_t *size);

#endif
