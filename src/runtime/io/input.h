// The input, which is standard input until a host opens a file. It is one stream (stream.h), and
// most of these functions are that header's.
#ifndef IPL_RUNTIME_IO_INPUT_H
#define IPL_RUNTIME_IO_INPUT_H

#include "runtime/io/stream.h"

// The path `-` is standard input. Returns what errors should call the file.
const char *ipl_input_open(const char *path);

// Forgets all that has been read, and goes back to standard input.
void ipl_input_close(void);

IplStream *ipl_input(void);

// The same, but without making its roots known. It is for the inline functions here.
extern IplStream ipl_input_stream;

// The number of the line that the next byte is on, from 1.
static inline size_t ipl_input_line_number(void) {
    return ipl_input_stream.ended_lines + 1;
}

const IplString *ipl_input_line(size_t max_size, IplLineFault *fault);
const char *ipl_input_misfit(void);

// Returns all that is left as one text, less any last line end, or NULL if that is too much.
const IplString *ipl_input_rest(size_t max_size);

void ipl_input_begin_line(void);

// A scanner calls this for every field, so the roots are seen to only when it has to read.
static inline IplWord ipl_input_peek(size_t size) {
    IplStream *stream = &ipl_input_stream;
    return ipl_stream_peek(stream->buffer.size - stream->consumed < size ? ipl_input() : stream,
                           size);
}

void ipl_input_end_line(size_t size);

// Consumes bytes that have been peeked, as data.
static inline void ipl_input_skip(size_t size) {
    ipl_input_stream.consumed += size;
}

// Counts line ends that have been skipped as data.
void ipl_input_count_lines(IplWord data);

static inline const IplEncoding *ipl_input_encoding(void) {
    return ipl_stream_encoding(&ipl_input_stream);
}

const IplString *ipl_input_decode(IplWord bytes, bool *fits);

#endif
