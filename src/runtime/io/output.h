// The writers (support/writer.h) of a running program: standard output, standard error, and text
// that is gathered in memory. A zeroed writer gathers its text on the collected heap.
#ifndef IPL_RUNTIME_IO_OUTPUT_H
#define IPL_RUNTIME_IO_OUTPUT_H

#include "runtime/values/value.h"
#include "support/bytes.h"
#include "support/writer.h"

// For text that must outlive the heap, or be had when the heap is full. The owner frees `bytes`.
extern const IplBacking ipl_malloc_backing;

// Returns the first bytes of a string. If it is shorter than a vector, a zero follows them, and
// then only zeros and more of its own bytes. Its padding makes this safe.
static inline IplByteVector ipl_leading_bytes(const IplString *string) {
    size_t second = string->size >= IPL_STRING_PADDING ? IPL_STRING_PADDING : 0;
    return (IplByteVector)(IplWordPair){ipl_eight_bytes_at(string->bytes),
                                        ipl_eight_bytes_at(string->bytes + second)};
}

// Short strings are copied as one word, which their padding makes safe.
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

// Returns a copy of what the writer has gathered.
const IplString *ipl_writer_string(const IplWriter *writer);

// Standard error. The caller flushes it after each message.
IplWriter *ipl_error_output(void);

IplWriter *ipl_output(void);

// Says that what has been written to standard output is complete. A terminal shows it at once.
void ipl_output_release(void);

// Ends a line of standard output, and releases it.
void ipl_output_end_line(void);

// Has SIGINT, SIGTERM and SIGHUP write out the text that has been released before they end the
// process. A signal that is already ignored or handled is left alone.
void ipl_output_outlast_signals(void);

// Stops the program if the write fails: quietly when the reader has closed the pipe.
void ipl_output_flush(void);

#endif
