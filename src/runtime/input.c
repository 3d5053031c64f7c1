#include "runtime/input.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/list.h"
#include "runtime/output.h"
#include "runtime/strings.h"
#include "runtime/text/encoding.h"

static struct {
    IplWriter buffer;
    size_t consumed; // How much of the buffer has been given out as lines.
    bool started;
    bool ended;
    bool after_carriage_return;
} input;

static size_t read_some(char *bytes, size_t capacity) {
    for (;;) {
        ssize_t size = read(STDIN_FILENO, bytes, capacity);
        if (size >= 0)
            return (size_t)size;
        if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, -1);
        else if (errno != EINTR)
            ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot read the input: %s", strerror(errno));
    }
}

static void discard_consumed(void) {
    if (input.consumed == 0)
        return;
    input.buffer.size -= input.consumed;
    memmove(input.buffer.bytes, input.buffer.bytes + input.consumed, input.buffer.size);
    input.consumed = 0;
}

// Adds to the buffer, and returns false if there is no more.
static bool read_more(void) {
    if (input.ended)
        return false;
    ipl_output_flush();
    discard_consumed();
    char chunk[1 << 16];
    size_t size = read_some(chunk, sizeof chunk);
    ipl_write(&input.buffer, chunk, size);
    input.ended = size == 0;
    return !input.ended;
}

// A byte that looks like a line end may be half of a UTF-16 unit, so such input is converted whole.
static void convert_from_utf16(void) {
    while (read_more()) {
    }
    size_t capacity = input.buffer.size * IPL_ENCODING_GROWTH;
    char *text = ipl_allocate_bytes(capacity);
    size_t size = ipl_convert_utf16(input.buffer.bytes, input.buffer.size, text);
    input.buffer = (IplWriter){text, size, capacity};
}

static void start(void) {
    input.started = true;
    static IplRoot root = {.variable = (void *)&input.buffer.bytes};
    ipl_heap_add_root(&root);
    if (!read_more())
        return;
    // A byte-order mark takes up to three bytes, and the first is never ASCII.
    while (input.buffer.size < 3 && (unsigned char)input.buffer.bytes[0] >= 0x80 && read_more()) {
    }
    if (ipl_has_utf16_mark(input.buffer.bytes, input.buffer.size))
        convert_from_utf16();
    else
        input.consumed = ipl_utf8_mark_size(input.buffer.bytes, input.buffer.size);
}

// Returns the byte at `offset` past what is consumed, or -1 at the end of the input.
static int peek(size_t offset) {
    if (input.consumed + offset == input.buffer.size && !read_more())
        return -1;
    return (unsigned char)input.buffer.bytes[input.consumed + offset];
}

const IplString *ipl_input_line(void) {
    if (!input.started)
        start();
    if (input.after_carriage_return && peek(0) == '\n')
        input.consumed++;
    size_t size = 0;
    int ending = peek(0);
    while (ending >= 0 && ending != '\n' && ending != '\r')
        ending = peek(++size);
    input.after_carriage_return = ending == '\r';
    if (ending < 0 && size == 0)
        return NULL;
    const char *line = input.buffer.bytes + input.consumed;
    input.consumed += size + (ending >= 0 ? 1 : 0);
    return ipl_string_import(line, size, "standard input");
}

const IplCell *ipl_input_lines(void) {
    IplListBuilder lines = {0};
    for (const IplString *line = ipl_input_line(); line; line = ipl_input_line())
        ipl_list_append(&lines, (IplValue){.string = line});
    return lines.first;
}
