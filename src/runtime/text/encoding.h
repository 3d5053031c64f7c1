// Turns text, as editors and shells save it, into UTF-8. Source files and a program's input both
// come through here. The conversions are written out because iconv loads modules at run time, and
// a built program may count on nothing but the C library itself.
#ifndef IPL_RUNTIME_TEXT_ENCODING_H
#define IPL_RUNTIME_TEXT_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

enum {
    // No conversion writes more than this many bytes for each byte that it reads.
    IPL_ENCODING_GROWTH = 3,
    IPL_UTF16_UNIT_SIZE = 2,
};

bool ipl_has_utf16_mark(const char *bytes, size_t size);

// Returns 0 when the bytes do not start with a UTF-8 byte-order mark.
size_t ipl_utf8_mark_size(const char *bytes, size_t size);

// Converts text that starts with a UTF-16 byte-order mark. Returns the size of the result.
size_t ipl_convert_utf16(const char *bytes, size_t size, char *out);

// For the start of such text: how much of it there is before a character that may be incomplete.
size_t ipl_whole_utf16_prefix(const char *bytes, size_t size);

// Returns the offset of the first byte that is not UTF-8, or `size` if there is none.
size_t ipl_valid_utf8_prefix(const char *bytes, size_t size);

// Copies text, reading each byte that is not UTF-8 as Windows-1252. Returns the size of the result.
size_t ipl_repair_utf8(const char *bytes, size_t size, char *out);

#endif
