// Buffers and decodes the input. A misfit is a byte sequence that is not valid in the encoding. An
// encoding that extends ASCII is decoded a line or a field at a time, so that a misfit spoils only
// that, and binary data is left alone. Any other is turned into UTF-8 as it is read.
#include "runtime/io/input.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "runtime/stack.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/machine.h"
#include "support/utf8.h"

enum {
    CHUNK_SIZE = 1 << 15,
    USUAL_GROWTH = 3, // Of a chunk, when it is decoded.
};

static const IplEncoding utf8 = {"UTF-8", .unit_size = 1, .extends_ascii = true};

// Bytes that have been read, but may be an unfinished mark or character.
static struct {
    char bytes[CHUNK_SIZE];
    size_t size;
} raw;

typedef struct {
    int file;
    const char *name;
    IplEncoding encoding; // It has no name until the first bytes have come.
    IplWriter buffer;
    size_t consumed;
    size_t ended_lines;
    bool follows_carriage_return;
    bool is_within_cut_line;
    bool has_ended;
} Input;

static Input input = {STDIN_FILENO, .name = "standard input"};

const char *ipl_input_open(const char *path) {
    if (strcmp(path, "-") == 0)
        return "<stdin>";
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot read %s: %s", path, strerror(errno));
    ipl_input_close();
    input = (Input){file, .name = path};
    return path;
}

void ipl_input_close(void) {
    if (input.file != STDIN_FILENO)
        close(input.file);
    ipl_encoding_close(&input.encoding);
    input = (Input){STDIN_FILENO, .name = "standard input"};
    raw.size = 0;
}

size_t ipl_input_line_number(void) {
    return input.ended_lines + 1;
}

static void read_raw(void) {
    ipl_output_flush();
    ssize_t size = 0;
    do {
        ipl_check_stack(); // This is where Ctrl-C at a prompt ends the wait.
        size = ipl_read_some(input.file, raw.bytes + raw.size, sizeof raw.bytes - raw.size);
    } while (size < 0 && errno == EINTR);
    if (size < 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot read %s: %s", input.name, strerror(errno));
    raw.size += (size_t)size;
    input.has_ended = size == 0;
}

static void open_encoding(void) {
    const char *marked = ipl_marked_encoding(raw.bytes, raw.size);
    const char *name = marked ? marked : ipl_input_encoding_name();
    IplEncoding encoding;
    if (!ipl_encoding_open(&encoding, name))
        ipl_stop(IPL_STATUS_USAGE_ERROR, IPL_UNKNOWN_ENCODING, name);
    input.encoding = encoding;
}

static void move_raw_to_buffer(void) {
    assert(input.encoding.name);
    size_t used = ipl_decode(input.encoding.extends_ascii ? &utf8 : &input.encoding, raw.bytes,
                             raw.size, input.has_ended, &input.buffer);
    raw.size -= used;
    memmove(raw.bytes, raw.bytes + used, raw.size);
}

// The room is made first, so that nothing that has been read is lost if memory runs out.
static void read_more(void) {
    static IplRoot root = {.variable = (void *)&input.buffer.bytes};
    ipl_heap_add_root(&root);
    if (input.consumed > 0) {
        input.buffer.size -= input.consumed;
        memmove(input.buffer.bytes, input.buffer.bytes + input.consumed, input.buffer.size);
        input.consumed = 0;
    }
    ipl_writer_room(&input.buffer, sizeof raw.bytes * USUAL_GROWTH + IPL_STRING_PADDING);
    read_raw();
    if (!input.encoding.name && !input.has_ended && ipl_may_become_mark(raw.bytes, raw.size))
        return;
    if (!input.encoding.name)
        open_encoding();
    move_raw_to_buffer();
    ipl_writer_room(&input.buffer, IPL_STRING_PADDING);
}

IplWord ipl_input_peek(size_t size) {
    while (input.buffer.size - input.consumed < size && !input.has_ended)
        read_more();
    return (IplWord){input.buffer.bytes + input.consumed, input.buffer.size - input.consumed};
}

void ipl_input_skip(size_t size) {
    input.consumed += size;
}

// A CR ends its line at once, since to look for an LF after it could mean waiting.
void ipl_input_end_line(size_t size) {
    IplWord rest = ipl_input_peek(size);
    bool has_ending = size < rest.size && ipl_is_line_end(rest.bytes[size]);
    input.follows_carriage_return = has_ending && rest.bytes[size] == '\r';
    input.is_within_cut_line = !has_ending && !(input.has_ended && size == rest.size);
    input.ended_lines += has_ending;
    input.consumed += size + has_ending;
}

void ipl_input_count_lines(IplWord data) {
    for (size_t i = 0; i < data.size; i++)
        input.ended_lines += data.bytes[i] == '\n';
}

static size_t size_before(IplWord bytes, char sought) {
    const char *found = memchr(bytes.bytes, sought, bytes.size);
    return found ? (size_t)(found - bytes.bytes) : bytes.size;
}

// Returns the size of the next line. If that is over `max_size`, it may be of only a part.
static size_t find_line(size_t max_size) {
    for (size_t size = 0;;) {
        IplWord rest = ipl_input_peek(size + 1);
        if (rest.size == size)
            return size;
        IplWord unseen = {rest.bytes + size, rest.size - size};
        unseen.size = size_before(unseen, '\n');
        size += size_before(unseen, '\r');
        if (size < rest.size || size > max_size)
            return size;
    }
}

// Skips the text if it comes next. It reads no further than the first byte that differs, so it
// never waits needlessly.
static bool skip_text(const char *text) {
    size_t size = 0;
    for (; text[size]; size++) {
        IplWord rest = ipl_input_peek(size + 1);
        if (rest.size == size || rest.bytes[size] != text[size])
            return false;
    }
    ipl_input_skip(size);
    return true;
}

// The rest of a cut line is passed over only when the next is wanted, since it may never end. A
// byte-order mark may start any line, since files get joined together.
void ipl_input_begin_line(void) {
    while (input.is_within_cut_line)
        ipl_input_end_line(find_line(0));
    if (input.follows_carriage_return)
        skip_text("\n");
    input.follows_carriage_return = false;
    if (ipl_input_peek(1).size > 0 && !ipl_input_encoding()->decoder)
        skip_text(IPL_UTF8_MARK);
}

const IplEncoding *ipl_input_encoding(void) {
    return input.encoding.extends_ascii ? &input.encoding : &utf8;
}

const IplString *ipl_input_decode(IplWord bytes, bool *fits) {
    if (ipl_input_encoding()->decoder) {
        IplWriter text = {0};
        ipl_decode(&input.encoding, bytes.bytes, bytes.size, true, &text);
        bytes = (IplWord){ipl_writer_text(&text), text.size};
    }
    size_t valid_size = ipl_valid_utf8_prefix(bytes.bytes, bytes.size);
    *fits = valid_size == bytes.size;
    return ipl_string_new(bytes.bytes, valid_size);
}

const char *ipl_input_misfit(void) {
    IplWriter text = {0};
    ipl_write_format(&text, "this is not %s; " IPL_MISFIT_ADVICE, input.encoding.name);
    return ipl_writer_text(&text);
}

const IplString *ipl_input_line(size_t max_size, IplLineFault *fault) {
    ipl_input_begin_line();
    size_t size = find_line(max_size);
    IplWord rest = ipl_input_peek(size);
    if (rest.size == 0)
        return NULL;
    bool fits = true;
    const IplString *line =
        ipl_input_decode((IplWord){rest.bytes, size < max_size ? size : max_size}, &fits);
    *fault = fits ? IPL_LINE_IS_WHOLE : IPL_LINE_HAS_MISFIT;
    if (size > max_size)
        *fault = IPL_LINE_IS_TOO_LONG;
    ipl_input_end_line(size);
    return line;
}

// A misfit stops the program with this status.
static const IplString *fitting_line(size_t max_size, IplStatus status) {
    ipl_input_begin_line();
    size_t number = ipl_input_line_number();
    IplLineFault fault = IPL_LINE_IS_WHOLE;
    const IplString *line = ipl_input_line(max_size, &fault);
    if (fault == IPL_LINE_HAS_MISFIT)
        ipl_stop(status, "%s:%zu:%zu: %s", input.file == STDIN_FILENO ? "<stdin>" : input.name,
                 number, line->length + 1, ipl_input_misfit());
    return line;
}

const IplCell *ipl_input_lines(void) {
    IplListBuilder lines = {0};
    for (const IplString *line = NULL; (line = fitting_line(SIZE_MAX, IPL_STATUS_RUNTIME_ERROR));)
        ipl_list_append(&lines, (IplValue){.string = line});
    input.has_ended = !isatty(input.file); // A person can go on typing after Ctrl-D.
    return lines.first;
}

const IplString *ipl_input_rest(size_t max_size) {
    if (ipl_input_peek(max_size + 1).size > max_size)
        return NULL;
    IplWriter text = {0};
    for (const IplString *line = NULL; (line = fitting_line(max_size, IPL_STATUS_USAGE_ERROR));) {
        ipl_write_string(&text, line);
        ipl_write_byte(&text, '\n');
    }
    text.size -= text.size > 0;
    return ipl_writer_string(&text);
}
