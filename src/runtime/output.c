#include "runtime/output.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/machine.h"
#include "runtime/strings.h"

static char output_buffer[1 << 16];
static IplWriter output = {.bytes = output_buffer, .capacity = sizeof output_buffer};

IplWriter *ipl_output(void) {
    return &output;
}

// What a C program printed before it called a library goes first. A thread that holds the stream
// may be waiting for its own turn in the library, so this must not wait for it.
static void flush_c_output(void) {
    if (ftrylockfile(stdout) != 0)
        return;
    fflush(stdout);
    funlockfile(stdout);
}

static void write_all(const char *bytes, size_t size) {
    if (size == 0)
        return;
    flush_c_output();
    int error = ipl_write_all(STDOUT_FILENO, bytes, size);
    if (error == EPIPE)
        ipl_stop(IPL_STATUS_OK, "the output was closed");
    if (error != 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot write the output: %s", strerror(error));
}

void ipl_output_flush(void) {
    size_t size = output.size;
    output.size = 0;
    write_all(output.bytes, size);
}

// Running out of memory may be survived, and must leave the writer as it was.
static void grow(IplWriter *writer, size_t extra) {
    size_t capacity = 2 * (writer->size + extra);
    char *bytes = ipl_allocate_bytes(capacity);
    if (writer->size > 0)
        memcpy(bytes, writer->bytes, writer->size);
    writer->bytes = bytes;
    writer->capacity = capacity;
}

void ipl_writer_make_room(IplWriter *writer, size_t size) {
    if (writer == &output)
        ipl_output_flush();
    else
        grow(writer, size);
}

void ipl_write_beyond(IplWriter *writer, const char *bytes, size_t size) {
    ipl_writer_make_room(writer, size);
    if (size > writer->capacity) {
        write_all(bytes, size);
        return;
    }
    memcpy(writer->bytes + writer->size, bytes, size);
    writer->size += size;
}

void ipl_write_format(IplWriter *writer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = ipl_allocate_bytes(size + 1);
    va_start(arguments, format);
    vsnprintf(text, size + 1, format, arguments);
    va_end(arguments);
    ipl_write(writer, text, size);
}

const char *ipl_writer_text(IplWriter *writer) {
    *ipl_writer_room(writer, 1) = '\0';
    return writer->bytes;
}

const IplString *ipl_writer_string(const IplWriter *writer) {
    return ipl_string_new(writer->size > 0 ? writer->bytes : "", writer->size);
}

void ipl_output_end_line(void) {
    static int is_terminal = -1;
    if (is_terminal < 0)
        is_terminal = isatty(STDOUT_FILENO);
    ipl_write(&output, "\n", 1);
    if (is_terminal)
        ipl_output_flush();
}
