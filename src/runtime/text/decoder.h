// Turns text, as editors and shells save it, into UTF-8 with LF line ends and no byte-order mark.
// Every source file and every input comes through here, whole or a piece at a time. The conversions
// are written out because iconv loads modules at run time, and a built program may count on nothing
// but the C library itself.
#ifndef IPL_RUNTIME_TEXT_DECODER_H
#define IPL_RUNTIME_TEXT_DECODER_H

#include <stdbool.h>
#include <stddef.h>

// No conversion writes more than this many bytes for each byte that it reads.
enum {
    IPL_DECODING_GROWTH = 3
};

// What a warning says of text that had to be guessed at.
#define IPL_NOT_UTF8 "is not UTF-8, so it is read as Windows-1252"

// A zeroed one is at the start of its text.
typedef struct {
    size_t unit_size; // In bytes, or 0 until the encoding is known.
    bool is_big_endian;
    bool is_within_line;
    bool follows_carriage_return;
    size_t size;         // Of all that it has written.
    const char *doubt;   // The first guess that it has made, in words such as those above, or NULL.
    size_t doubt_offset; // In what it has written.
} IplDecoder;

// Returns how many bytes it wrote, and moves `*bytes` past those that it read. Unless this is the
// last piece, it leaves a character that may be unfinished, which must begin the next.
size_t ipl_decode(IplDecoder *decoder, const char **bytes, const char *end, bool is_last,
                  char *out);

// For a word that is no file, and keeps its line ends: copies it, reading each byte that is not
// UTF-8 as Windows-1252. Returns the size of the result.
size_t ipl_repair_utf8(const char *bytes, size_t size, char *out);

#endif
