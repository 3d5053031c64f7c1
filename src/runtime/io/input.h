// The input, which is standard input until a file is opened. Its encoding is the one that its
// byte-order mark declares, or else IPL_ENCODING, or else UTF-8. Output is flushed before any wait
// for input, so another program can hold a conversation through a pair of pipes.
#ifndef IPL_RUNTIME_IO_INPUT_H
#define IPL_RUNTIME_IO_INPUT_H

#include "runtime/io/reader.h"
#include "support/encoding.h"

// The path `-` is standard input. Returns what errors should call the file.
const char *ipl_input_open(const char *path);

// Forgets all that has been read, and goes back to standard input.
void ipl_input_close(void);

// The number of the line that the next byte is on, from 1.
size_t ipl_input_line_number(void);

// Why a line is only the start of what was there.
typedef enum {
    IPL_LINE_IS_WHOLE,
    IPL_LINE_IS_TOO_LONG,
    IPL_LINE_HAS_MISFIT, // The bytes that come next do not fit the encoding.
} IplLineFault;

// Returns the next line, decoded and without its ending, or NULL after the last. The part of a line
// beyond `max_size` bytes is never held.
const IplString *ipl_input_line(size_t max_size, IplLineFault *fault);

// Says that some bytes do not fit the encoding, and what to do about that.
const char *ipl_input_misfit(void);

// Returns all the lines that are left.
const IplCell *ipl_input_lines(void);

// Returns all that is left as one text, less any last line end, or NULL if that is too much.
const IplString *ipl_input_rest(size_t max_size);

// The rest is for a reader that finds the ends of its own records, and decodes only parts of them.
// To that reader, input in an encoding that does not extend ASCII, such as UTF-16, is UTF-8.

// Passes over what separates two lines, a byte-order mark included.
void ipl_input_begin_line(void);

// Returns the bytes that come next: at least `size`, unless the input ends first. They are good
// until the next call, and IPL_STRING_PADDING more may be read after them.
IplWord ipl_input_peek(size_t size);

// These consume bytes that have been peeked. The first takes data, and the second a line's last
// bytes and then its ending. With no ending there, it leaves the rest of the line to be skipped.
void ipl_input_skip(size_t size);
void ipl_input_end_line(size_t size);

// Counts line ends that have been skipped as data.
void ipl_input_count_lines(IplWord data);

// The encoding of the bytes that are peeked.
const IplEncoding *ipl_input_encoding(void);

// Returns the text, or with `*fits` false the part of it before the first misfit.
const IplString *ipl_input_decode(IplWord bytes, bool *fits);

#endif
