#include "runtime/input.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/list.h"
#include "runtime/machine.h"
#include "runtime/output.h"
#include "runtime/stack.h"
#include "runtime/strings.h"
#include "runtime/text/decoder.h"
#include "runtime/text/utf8.h"

enum {
    CHUNK_SIZE = 1 << 15
};

// Bytes that have been read but not decoded.
static struct {
    char bytes[CHUNK_SIZE];
    size_t size;
} raw;

typedef struct {
    int file;
    const char *name;
    IplDecoder decoder;
    IplWriter text;
    size_t consumed; // How much of the text has been given out as lines.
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
    input = (Input){STDIN_FILENO, .name = "standard input"};
    raw.size = 0;
}

static void read_raw(void) {
    ipl_output_flush();
    ssize_t size = 0;
    do {
        ipl_check_stack(); // A prompt's user may have tired of waiting.
        size = ipl_read_some(input.file, raw.bytes + raw.size, sizeof raw.bytes - raw.size);
    } while (size < 0 && errno == EINTR);
    if (size < 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot read %s: %s", input.name, strerror(errno));
    raw.size += (size_t)size;
    input.has_ended = size == 0;
}

static void decode_raw(char *room) {
    bool had_doubt = input.decoder.doubt;
    const char *rest = raw.bytes;
    input.text.size += ipl_decode(&input.decoder, &rest, rest + raw.size, input.has_ended, room);
    raw.size -= (size_t)(rest - raw.bytes);
    memmove(raw.bytes, rest, raw.size);
    if (input.decoder.doubt && !had_doubt)
        fprintf(stderr, "warning: %s %s\n", input.name, input.decoder.doubt);
}

// The room is made first, so that nothing that has been read is lost if memory runs out.
static void read_more(void) {
    static IplRoot root = {.variable = (void *)&input.text.bytes};
    ipl_heap_add_root(&root);
    if (input.consumed > 0) {
        input.text.size -= input.consumed;
        memmove(input.text.bytes, input.text.bytes + input.consumed, input.text.size);
        input.consumed = 0;
    }
    char *room = ipl_writer_room(&input.text, sizeof raw.bytes * IPL_DECODING_GROWTH);
    read_raw();
    decode_raw(room);
}

static size_t unconsumed_size(void) {
    return input.text.size - input.consumed;
}

// Returns the size of the next line. If that is over `max_size`, it may be of only a part.
static size_t find_line(size_t max_size) {
    for (size_t searched = 0;; read_more()) {
        if (searched < unconsumed_size()) {
            const char *line = input.text.bytes + input.consumed;
            const char *end = memchr(line + searched, '\n', unconsumed_size() - searched);
            if (end)
                return (size_t)(end - line);
        }
        searched = unconsumed_size();
        if (input.has_ended || searched > max_size)
            return searched;
    }
}

// `size` is how much of the line has been found. Returns whether that reached its end.
static bool consume_line(size_t size) {
    bool has_ending = size < unconsumed_size();
    input.consumed += size + has_ending;
    return has_ending || input.has_ended;
}

// The rest of a cut line is passed over only when the next is wanted, since it may never end.
const IplString *ipl_input_line(size_t max_size, bool *is_cut) {
    while (input.is_within_cut_line)
        input.is_within_cut_line = !consume_line(find_line(0));
    size_t size = find_line(max_size);
    if (unconsumed_size() == 0)
        return NULL;
    const char *bytes = input.text.bytes + input.consumed;
    *is_cut = size > max_size;
    const IplString *line =
        ipl_string_new(bytes, *is_cut ? ipl_valid_utf8_prefix(bytes, max_size) : size);
    input.is_within_cut_line = !consume_line(size);
    return line;
}

const IplCell *ipl_input_lines(void) {
    IplListBuilder lines = {0};
    bool is_cut = false;
    for (const IplString *line = NULL; (line = ipl_input_line(SIZE_MAX, &is_cut));)
        ipl_list_append(&lines, (IplValue){.string = line});
    input.has_ended = !isatty(input.file); // A person can go on typing after Ctrl-D.
    return lines.first;
}

const IplString *ipl_input_rest(size_t max_size) {
    while (!input.has_ended && unconsumed_size() <= max_size)
        read_more();
    size_t size = unconsumed_size();
    if (size > max_size)
        return NULL;
    const char *bytes = input.text.bytes + input.consumed;
    input.consumed += size;
    return ipl_string_new(bytes, size - (size > 0 && bytes[size - 1] == '\n'));
}
