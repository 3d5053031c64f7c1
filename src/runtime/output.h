// Buffered writing, to standard output or to a string in the making.
#ifndef IPL_RUNTIME_OUTPUT_H
#define IPL_RUNTIME_OUTPUT_H

#include <string.h>

// A zeroed writer gathers its text on the heap.
typedef struct {
    char *bytes;
    size_t size;
    size_t capacity;
} IplWriter;

IplWriter *ipl_output(void);

void ipl_write(IplWriter *writer, const char *bytes, size_t size);
__attribute__((format(printf, 2, 3))) void ipl_write_format(IplWriter *writer, const char *format,
                                                            ...);

// Inline, so that the length of a literal costs nothing.
static inline void ipl_write_text(IplWriter *writer, const char *text) {
    ipl_write(writer, text, strlen(text));
}

// Ends a line of standard output. A terminal shows it at once.
void ipl_output_end_line(void);

// Stops the program if the write fails: quietly when the reader has closed the pipe.
void ipl_output_flush(void);

#endif
