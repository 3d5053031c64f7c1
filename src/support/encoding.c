// Wraps iconv so that text can be converted a piece at a time, and so that bytes which do not fit
// an encoding can be located afterwards.
#include "support/encoding.h"

#include <assert.h>
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    PIECE_SIZE = 4096,
    SAMPLE_SIZE = 64, // More than two line ends take in any encoding.
};

static const char UTF8[] = "UTF-8";
static const char NEVER_IN_UTF8[] = "\xFF";

// A longer mark comes before any that it starts with.
static const struct {
    const char *bytes;
    size_t size;
    const char *encoding;
} marks[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {IPL_UTF8_MARK, 3, UTF8},
    {"\xFF\xFE", 2, "UTF-16LE"},     {"\xFE\xFF", 2, "UTF-16BE"},
};

const char *ipl_marked_encoding(const char *bytes, size_t size) {
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (size >= marks[i].size && memcmp(bytes, marks[i].bytes, marks[i].size) == 0)
            return marks[i].encoding;
    return NULL;
}

bool ipl_may_become_mark(const char *bytes, size_t size) {
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++)
        if (size < marks[i].size && memcmp(bytes, marks[i].bytes, size) == 0)
            return true;
    return false;
}

const char *ipl_input_encoding_name(void) {
    const char *name = getenv(IPL_ENCODING_VARIABLE);
    return name && *name ? name : UTF8;
}

// Converts until the bytes end or one does not fit, and returns an errno or 0. With no `bytes`, it
// returns the converter to its first state. iconv takes a `char **`, but only reads the text.
static int convert(iconv_t converter, const char **bytes, size_t *size, IplWriter *out) {
    assert(converter);
    int error = E2BIG;
    while (error == E2BIG) {
        char piece[PIECE_SIZE];
        char *end = piece;
        size_t room = sizeof piece;
        char **in = (char **)(uintptr_t)bytes; // NOLINT(performance-no-int-to-ptr)
        error = iconv(converter, in, size, &end, &room) == SIZE_MAX ? errno : 0;
        ipl_write(out, piece, (size_t)(end - piece));
    }
    return error;
}

size_t ipl_decode(const IplEncoding *encoding, const char *bytes, size_t size, bool is_last,
                  IplWriter *out) {
    if (!encoding->decoder) {
        ipl_write(out, bytes, size);
        return size;
    }
    size_t left = size;
    for (int error = 0; (error = convert(encoding->decoder, &bytes, &left, out)) != 0;) {
        if (error == EINVAL && !is_last)
            break;
        size_t skipped = left < encoding->unit_size ? left : encoding->unit_size;
        ipl_write(out, NEVER_IN_UTF8, 1);
        bytes += skipped;
        left -= skipped;
    }
    if (is_last)
        convert(encoding->decoder, NULL, NULL, out);
    return size - left;
}

bool ipl_encode(const IplEncoding *encoding, const char *text, size_t size, IplWriter *out) {
    if (!encoding->encoder) {
        ipl_write(out, text, size);
        return true;
    }
    bool fits = convert(encoding->encoder, &text, &size, out) == 0;
    convert(encoding->encoder, NULL, NULL, out);
    return fits;
}

// One line end is compared with two, since either sample may start with a byte-order mark.
static void measure_line_end(IplEncoding *encoding) {
    char bytes[2][SAMPLE_SIZE];
    IplWriter one = {bytes[0], 0, SAMPLE_SIZE, &ipl_discarding_backing};
    IplWriter two = {bytes[1], 0, SAMPLE_SIZE, &ipl_discarding_backing};
    ipl_encode(encoding, "\n", 1, &one);
    ipl_encode(encoding, "\n\n", 2, &two);
    encoding->unit_size = two.size > one.size ? two.size - one.size : 1;
    encoding->extends_ascii =
        encoding->unit_size == 1 && one.size > 0 && one.bytes[one.size - 1] == '\n';
}

static iconv_t open_converter(const char *to, const char *from) {
    iconv_t converter = iconv_open(to, from);
    return (intptr_t)converter == -1 ? NULL : converter;
}

// A suffix such as `//IGNORE` would have iconv drop or replace what does not fit.
bool ipl_encoding_open(IplEncoding *encoding, const char *name) {
    *encoding = (IplEncoding){name, .unit_size = 1, .extends_ascii = true};
    if (strcasecmp(name, UTF8) == 0)
        return true;
    encoding->decoder = open_converter(UTF8, name);
    encoding->encoder = open_converter(name, UTF8);
    if (!encoding->decoder || !encoding->encoder || strchr(name, '/')) {
        ipl_encoding_close(encoding);
        return false;
    }
    measure_line_end(encoding);
    return true;
}

void ipl_encoding_close(IplEncoding *encoding) {
    if (encoding->decoder)
        iconv_close(encoding->decoder);
    if (encoding->encoder)
        iconv_close(encoding->encoder);
    encoding->decoder = encoding->encoder = NULL;
}
