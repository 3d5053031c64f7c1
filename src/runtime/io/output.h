// Buffered writing, to standard output or to a string in the making.
#ifndef IPL_RUNTIME_IO_OUTPUT_H
#define IPL_RUNTIME_IO_OUTPUT_H

#include <string.h>

#include "runtime/values/value.h"
#include "support/encoding.h"

// A zeroed writer gathers its text on the heap.
typedef struct {
    char *bytes;
    size_t size;
    size_t capacity;
} IplWriter;

IplWriter *ipl_output(void);

// These two are for bytes that do not fit. Standard output is flushed, and any other writer grows.
void ipl_writer_make_room(IplWriter *writer, size_t size);
void ipl_write_beyond(IplWriter *writer, const char *bytes, size_t size);

// Returns where a few bytes can be put. The caller then adds their number to the writer's size.
static inline char *ipl_writer_room(IplWriter *writer, size_t size) {
    if (size > writer->capacity - writer->size)
        ipl_writer_make_room(writer, size);
    return writer->bytes + writer->size;
}

static inline void ipl_write(IplWriter *writer, const char *bytes, size_t size) {
    if (size > writer->capacity - writer->size) {
        ipl_write_beyond(writer, bytes, size);
    } else if (size > 0) {
        memcpy(writer->bytes + writer->size, bytes, size);
        writer->size += size;
    }
}

static inline void ipl_write_byte(IplWriter *writer, char byte) {
    char *room = ipl_writer_room(writer, 1);
    writer->size++;
    *room = byte;
}

// A string's padding lets a short one be copied with no call.
static inline void ipl_write_string(IplWriter *writer, const IplString *string) {
    size_t size = string->size;
    if (size > IPL_STRING_PADDING) {
        ipl_write(writer, string->bytes, size);
        return;
    }
    char *room = ipl_writer_room(writer, IPL_STRING_PADDING);
    writer->size += size;
    memcpy(room, string->bytes, IPL_STRING_PADDING);
}

__attribute__((format(printf, 2, 3))) void ipl_write_format(IplWriter *writer, const char *format,
                                                            ...);

// Inline, so that the length of a literal costs nothing.
static inline void ipl_write_text(IplWriter *writer, const char *text) {
    ipl_write(writer, text, strlen(text));
}

IplSink ipl_writer_sink(IplWriter *writer);

// What has been gathered: with a terminator after it, or as a copy.
const char *ipl_writer_text(IplWriter *writer);
const IplString *ipl_writer_string(const IplWriter *writer);

// Ends a line of standard output. A terminal shows it at once.
void ipl_output_end_line(void);

// Has SIGINT, SIGTERM and SIGHUP write out the lines that have been ended before they end the
// process. A signal that is already ignored or handled is left alone.
void ipl_output_outlast_signals(void);

// Stops the program if the write fails: quietly when the reader has closed the pipe.
void ipl_output_flush(void);

#endif
