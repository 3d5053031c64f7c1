// The one stream that a host and its program share.
#include "runtime/io/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"

static IplStream input = {STDIN_FILENO, .failure = IPL_STATUS_USAGE_ERROR};

IplStream *ipl_input(void) {
    static IplRoot buffer = {.variable = (void *)&input.buffer.bytes};
    static IplRoot earlier = {.variable = (void *)&input.earlier};
    if (!earlier.is_added) {
        ipl_heap_add_root(&buffer);
        ipl_heap_add_root(&earlier);
    }
    return &input;
}

const char *ipl_input_open(const char *path) {
    if (strcmp(path, "-") == 0)
        return "<stdin>";
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot read %s: %s", path, strerror(errno));
    ipl_input_close();
    input = (IplStream){file, file != STDIN_FILENO, path, .failure = IPL_STATUS_USAGE_ERROR};
    return path;
}

void ipl_input_close(void) {
    ipl_stream_close(&input);
    input = (IplStream){STDIN_FILENO, .failure = IPL_STATUS_USAGE_ERROR};
}

size_t ipl_input_line_number(void) {
    return input.ended_lines + 1;
}

const IplString *ipl_input_line(size_t max_size, IplLineFault *fault) {
    return ipl_stream_line(ipl_input(), max_size, fault);
}

const char *ipl_input_misfit(void) {
    return ipl_stream_misfit(&input);
}

const IplString *ipl_input_rest(size_t max_size) {
    if (ipl_input_peek(max_size + 1).size > max_size)
        return NULL;
    IplWriter text = {0};
    const IplString *line = NULL;
    while ((line = ipl_stream_fitting_line(&input, max_size, IPL_STATUS_USAGE_ERROR))) {
        ipl_write_string(&text, line);
        ipl_write_byte(&text, '\n');
    }
    text.size -= text.size > 0;
    return ipl_writer_string(&text);
}

void ipl_input_begin_line(void) {
    ipl_stream_begin_line(ipl_input());
}

// A scanner calls this for every field, so the roots are seen to only when it has to read.
IplWord ipl_input_peek(size_t size) {
    return ipl_stream_peek(input.buffer.size - input.consumed < size ? ipl_input() : &input, size);
}

void ipl_input_end_line(size_t size) {
    ipl_stream_end_line(&input, size);
}

void ipl_input_skip(size_t size) {
    input.consumed += size;
}

void ipl_input_count_lines(IplWord data) {
    for (size_t i = 0; i < data.size; i++)
        input.ended_lines += data.bytes[i] == '\n';
}

const IplEncoding *ipl_input_encoding(void) {
    return ipl_stream_encoding(&input);
}

const IplString *ipl_input_decode(IplWord bytes, bool *fits) {
    return ipl_stream_decode(&input, bytes, fits);
}
