// Conversion between UTF-8 and the encoding that a text declares or its user names, by iconv.
#ifndef IPL_SUPPORT_ENCODING_H
#define IPL_SUPPORT_ENCODING_H

#include <iconv.h>
#include <stdbool.h>
#include <stddef.h>

#include "support/writer.h"

// The environment variable that names the encoding of a program's inputs.
#define IPL_ENCODING_VARIABLE "IPL_ENCODING"

// Parts of messages. The last is a format, which takes the name.
#define IPL_ZERO_BYTE_ADVICE "UTF-16 needs a byte-order mark, or its name in " IPL_ENCODING_VARIABLE
#define IPL_MISFIT_ADVICE                                                                          \
    "convert it to UTF-8 with iconv, or name its encoding in " IPL_ENCODING_VARIABLE
#define IPL_UNKNOWN_ENCODING "there is no encoding called `%s`; `iconv -l` lists them"

#define IPL_UTF8_MARK "\xEF\xBB\xBF"

typedef struct {
    const char *name;
    iconv_t decoder; // These two are NULL for UTF-8, which needs no conversion.
    iconv_t encoder;
    size_t unit_size;   // In bytes.
    bool extends_ascii; // Its line ends and FIX's separators can be found without decoding it.
} IplEncoding;

// Returns the encoding that a byte-order mark at the start declares, or NULL if there is none.
const char *ipl_marked_encoding(const char *bytes, size_t size);

// Whether more bytes could still make these the start of a mark.
bool ipl_may_become_mark(const char *bytes, size_t size);

// Returns IPL_ENCODING, or "UTF-8" if that is not set.
const char *ipl_input_encoding_name(void);

// Returns false if iconv has no such encoding.
bool ipl_encoding_open(IplEncoding *encoding, const char *name);
void ipl_encoding_close(IplEncoding *encoding);

// Bytes that do not fit the encoding come out as bytes that are not UTF-8, so ipl_valid_utf8_prefix
// locates them. Returns how many it has read: all, unless more are to come and a character is cut.
size_t ipl_decode(const IplEncoding *encoding, const char *bytes, size_t size, bool is_last,
                  IplWriter *out);

// Returns false if the encoding lacks a character of the text.
bool ipl_encode(const IplEncoding *encoding, const char *text, size_t size, IplWriter *out);

#endif
