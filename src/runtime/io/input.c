// The one stream that a host and its program share.
#include "runtime/io/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"

IplStream ipl_input_stream = {STDIN_FILENO, .failure = IPL_STATUS_USAGE_ERROR};

IplStream *ipl_input(void) {
    static IplRoot buffer = {.variable = (void *)&ipl_input_stream.buffer.bytes};
    static IplRoot earlier = {.variable = (void *)&ipl_input_stream.earlier};
    if (!earlier.is_added) {
        ipl_heap_add_root(&buffer);
        ipl_heap_add_root(&earlier);
    }
    return &ipl_input_stream;
}

const char *ipl_input_open(const char *path) {
    if (strcmp(path, "-") == 0)
        return "<stdin>";
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot read %s: %s", path, strerror(errno));
    ipl_input_close();
    ipl_input_stream =
        (IplStream){file, file != STDIN_FILENO, path, .failure = IPL_STATUS_USAGE_ERROR};
    return path;
}

void ipl_input_close(void) {
    ipl_stream_close(&ipl_input_stream);
    ipl_input_stream = (IplStream){STDIN_FILENO, .failure = IPL_STATUS_USAGE_ERROR};
}

const IplString *ipl_input_line(size_t max_size, IplLineFault *fault) {
    return ipl_stream_line(ipl_input(), max_size, fault);
}

const char *ipl_input_misfit(void) {
    return ipl_stream_misfit(&ipl_input_stream);
}

const IplString *ipl_input_rest(size_t max_size) {
    if (ipl_input_peek(max_size + 1).size > max_size)
        return NULL;
    IplWriter text = {0};
    const IplString *line = NULL;
    while ((line = ipl_stream_fitting_line(&ipl_input_stream, max_size, IPL_STATUS_USAGE_ERROR))) {
        ipl_write_string(&text, line);
        ipl_write_byte(&text, '\n');
    }
    text.size -= text.size > 0;
    return ipl_writer_string(&text);
}

void ipl_input_begin_line(void) {
    ipl_stream_begin_line(ipl_input());
}

void ipl_input_end_line(size_t size) {
    ipl_stream_end_line(&ipl_input_stream, size);
}

void ipl_input_count_lines(IplWord data) {
    for (size_t i = 0; i < data.size; i++)
        ipl_input_stream.ended_lines += data.bytes[i] == '\n';
}

const IplString *ipl_input_decode(IplWord bytes, bool *fits) {
    return ipl_stream_decode(&ipl_input_stream, bytes, fits);
}
