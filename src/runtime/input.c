#include "runtime/input.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/list.h"
#include "runtime/output.h"
#include "runtime/stack.h"
#include "runtime/strings.h"
#include "runtime/text/encoding.h"

enum {
    CHUNK_SIZE = 1 << 16,
    SEARCH_SIZE = 512,
};

static struct {
    int file;
    const char *name;
} origin = {STDIN_FILENO, "standard input"};

// Bytes that have been read but not decoded. The mark of UTF-16 stays at the front for good.
static struct {
    char bytes[CHUNK_SIZE];
    size_t size;
    bool is_utf16;
} raw;

static struct {
    IplWriter buffer;
    size_t consumed; // How much of the buffer has been given out as lines.
    bool started;
    bool ended;
    bool after_carriage_return;
} input;

void ipl_input_redirect(int file, const char *name) {
    origin.file = file;
    origin.name = name;
}

const char *ipl_input_open(const char *path) {
    if (strcmp(path, "-") == 0)
        return "<stdin>";
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot read %s: %s", path, strerror(errno));
    ipl_input_redirect(file, path);
    return path;
}

static void read_raw(void) {
    ipl_output_flush();
    for (;;) {
        ipl_check_stack(); // A prompt's user may have tired of waiting.
        ssize_t size = read(origin.file, raw.bytes + raw.size, sizeof raw.bytes - raw.size);
        if (size >= 0) {
            raw.size += (size_t)size;
            input.ended = size == 0;
            return;
        }
        if (errno == EAGAIN)
            poll(&(struct pollfd){.fd = origin.file, .events = POLLIN}, 1, -1);
        else if (errno != EINTR)
            ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot read %s: %s", origin.name, strerror(errno));
    }
}

static void decode_utf16(void) {
    static char text[CHUNK_SIZE * IPL_ENCODING_GROWTH];
    size_t whole = input.ended ? raw.size : ipl_whole_utf16_prefix(raw.bytes, raw.size);
    ipl_write(&input.buffer, text, ipl_convert_utf16(raw.bytes, whole, text));
    memmove(raw.bytes + IPL_UTF16_UNIT_SIZE, raw.bytes + whole, raw.size - whole);
    raw.size -= whole - IPL_UTF16_UNIT_SIZE;
}

static void decode(void) {
    if (raw.is_utf16) {
        decode_utf16();
        return;
    }
    ipl_write(&input.buffer, raw.bytes, raw.size);
    raw.size = 0;
}

static void discard_consumed(void) {
    if (input.consumed == 0)
        return;
    input.buffer.size -= input.consumed;
    memmove(input.buffer.bytes, input.buffer.bytes + input.consumed, input.buffer.size);
    input.consumed = 0;
}

// A byte-order mark takes up to three bytes, and the first is never ASCII.
static void start(void) {
    do
        read_raw();
    while (!input.ended && raw.size < 3 && (unsigned char)raw.bytes[0] >= 0x80);
    input.started = true;
    static IplRoot root = {.variable = (void *)&input.buffer.bytes};
    ipl_heap_add_root(&root);
    raw.is_utf16 = ipl_has_utf16_mark(raw.bytes, raw.size);
    input.consumed = ipl_utf8_mark_size(raw.bytes, raw.size);
    decode();
}

// Returns the byte at `offset` past what is consumed, or -1 at the end of the input.
static int peek(size_t offset) {
    while (input.consumed + offset == input.buffer.size) {
        if (input.ended)
            return -1;
        discard_consumed();
        read_raw();
        decode();
    }
    return (unsigned char)input.buffer.bytes[input.consumed + offset];
}

static bool ends_line(int byte) {
    return byte < 0 || byte == '\n' || byte == '\r';
}

// Returns the offset of the next line end from `offset` on, or else of where it stopped.
// It looks only so far ahead, or a file whose lines all end in CR would be searched again for each.
static size_t find_line_end(size_t offset) {
    const char *line = input.buffer.bytes + input.consumed;
    size_t left = input.buffer.size - input.consumed - offset;
    const char *limit = line + offset + (left < SEARCH_SIZE ? left : SEARCH_SIZE);
    for (const char *ending = "\n\r"; *ending; ending++) {
        const char *found = memchr(line + offset, *ending, (size_t)(limit - line) - offset);
        limit = found ? found : limit;
    }
    return (size_t)(limit - line);
}

static void consume_line(void) {
    while (!ends_line(peek(0)))
        input.consumed += find_line_end(0);
    input.after_carriage_return = peek(0) == '\r';
    input.consumed += peek(0) >= 0;
}

const IplString *ipl_input_line_within(size_t max_size, bool *is_cut) {
    if (!input.started)
        start();
    if (input.after_carriage_return && peek(0) == '\n')
        input.consumed++;
    if (peek(0) < 0)
        return NULL;
    size_t size = 0;
    while (!ends_line(peek(size)) && size < max_size)
        size = find_line_end(size);
    size = size < max_size ? size : max_size;
    *is_cut = !ends_line(peek(size));
    const char *bytes = input.buffer.bytes + input.consumed;
    const IplString *line =
        ipl_string_import(bytes, *is_cut ? ipl_valid_utf8_prefix(bytes, size) : size, origin.name);
    input.consumed += size;
    consume_line();
    return line;
}

const IplString *ipl_input_line(void) {
    return ipl_input_line_within(SIZE_MAX, &(bool){false});
}

const IplCell *ipl_input_lines(void) {
    IplListBuilder lines = {0};
    for (const IplString *line = ipl_input_line(); line; line = ipl_input_line())
        ipl_list_append(&lines, (IplValue){.string = line});
    input.ended = !isatty(origin.file); // A person can go on typing after Ctrl-D.
    return lines.first;
}
