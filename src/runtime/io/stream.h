// Text that is read from a descriptor, through a buffer. Its encoding is the one that its
// byte-order mark declares, or else IPL_ENCODING, or else UTF-8. Output is flushed before any wait
// for input, so another program can hold a conversation through a pair of pipes.
#ifndef IPL_RUNTIME_IO_STREAM_H
#define IPL_RUNTIME_IO_STREAM_H

#include "ipl.h"
#include "runtime/io/reader.h"
#include "support/encoding.h"

enum {
    IPL_STREAM_PADDING = 64,
    IPL_MAX_UNFINISHED_SIZE = 32, // More than a mark or a character takes in any encoding.
};

// Set the first four members, and leave the rest zero. One that is not on the heap must have
// `buffer.bytes` and `earlier` as roots.
typedef struct IplStream {
    int file;
    bool owns_file;
    const char *name;  // For errors. NULL stands for standard input.
    IplStatus failure; // The status with which a failed read stops the program.

    IplEncoding encoding; // It has no name until the first bytes have come.
    bool owns_encoding;
    // Bytes that have been read, but may be only part of a mark or a character.
    char unfinished[IPL_MAX_UNFINISHED_SIZE];
    size_t unfinished_size;
    IplWriter buffer;
    size_t consumed;
    size_t chunk_size;
    size_t ended_lines;
    bool follows_carriage_return;
    bool is_within_cut_line;
    bool has_ended;            // Nothing more will be read from the file.
    struct IplStream *earlier; // It shares the file, and must get to its end before this reads.
    struct IplStream *lender;  // It has handed this one the rest of its file, and ended.
} IplStream;

// Why a line is only the start of what was there.
typedef enum {
    IPL_LINE_IS_WHOLE,
    IPL_LINE_IS_TOO_LONG,
    IPL_LINE_HAS_MISFIT, // The bytes that come next do not fit the encoding.
} IplLineFault;

// Gives up the descriptor and all that has not been consumed. The stream is then at its end.
void ipl_stream_close(IplStream *stream);

// Reads all the rest into the buffer, and gives up the descriptor.
void ipl_stream_read_ahead(IplStream *stream);

// Returns the next line, decoded and without its ending, or NULL after the last. The part of a line
// beyond `max_size` bytes is never held.
const IplString *ipl_stream_line(IplStream *stream, size_t max_size, IplLineFault *fault);

// Whether ipl_stream_line has a line to give without waiting. A reader that must never wait calls
// ipl_stream_read_more when the file is ready, and then this.
bool ipl_stream_has_line(IplStream *stream, size_t max_size);

// Settles on IPL_ENCODING, if that is not UTF-8, without waiting for a byte-order mark.
void ipl_stream_assume_encoding(IplStream *stream);

// The same as ipl_stream_line, but a misfit stops the program with this status.
const IplString *ipl_stream_fitting_line(IplStream *stream, size_t max_size, IplStatus status);

// Returns all the rest, with its line ends as they are, and closes the stream. A misfit is a
// run-time error.
const IplString *ipl_stream_text(IplStream *stream);

// Says that some bytes do not fit the encoding, and what to do about that.
const char *ipl_stream_misfit(const IplStream *stream);

// The rest is for a reader that finds the ends of its own records, and decodes only parts of them.
// To that reader, text in an encoding that does not extend ASCII, such as UTF-16, is UTF-8.

// The slow path of ipl_stream_begin_line.
void ipl_stream_pass_line_break(IplStream *stream);

// Passes over what separates two lines, a byte-order mark included.
static inline void ipl_stream_begin_line(IplStream *stream) {
    if (stream->is_within_cut_line || stream->follows_carriage_return ||
        stream->consumed == stream->buffer.size ||
        stream->buffer.bytes[stream->consumed] == IPL_UTF8_MARK[0])
        ipl_stream_pass_line_break(stream);
}

// The slow path of ipl_stream_peek.
void ipl_stream_read_more(IplStream *stream);

// Returns the bytes that come next: at least `size`, unless the text ends first. They are good
// until the next call, and IPL_STREAM_PADDING more may be read after them.
static inline IplWord ipl_stream_peek(IplStream *stream, size_t size) {
    while (stream->buffer.size - stream->consumed < size && !stream->has_ended)
        ipl_stream_read_more(stream);
    return (IplWord){stream->buffer.bytes + stream->consumed,
                     stream->buffer.size - stream->consumed};
}

// Consumes a line's last bytes, which have been peeked, and then its ending. With no ending there,
// it leaves the rest of the line to be skipped.
void ipl_stream_end_line(IplStream *stream, size_t size);

extern const IplEncoding ipl_stream_utf8;

// The encoding of the bytes that are peeked.
static inline const IplEncoding *ipl_stream_encoding(const IplStream *stream) {
    return stream->encoding.extends_ascii ? &stream->encoding : &ipl_stream_utf8;
}

// Returns the text, or with `*fits` false the part of it before the first misfit.
const IplString *ipl_stream_decode(const IplStream *stream, IplWord bytes, bool *fits);

// Makes `copy` the reader of all that is left, so that the stream itself is at its end. At a
// terminal the stream goes on with what is typed after the copy has ended.
void ipl_stream_hand_over(IplStream *stream, IplStream *copy);

#endif
