// A handle keeps its lines from changing in three ways. It takes the input's stream for itself. A
// regular file is only ever replaced, so its descriptor goes on reading the old text. And before
// anything else could change or consume what it has not read, it reads ahead to the end.
#include "runtime/io/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/io/input.h"
#include "runtime/io/print.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/replace.h"
#include "support/utf8.h"

enum {
    // A handle that an error has abandoned is never closed. So when this many files are open, the
    // one that has been idle longest reads ahead and gives up its descriptor.
    MAX_OPEN_FILES = 12,
    SMALL_FILE_SIZE = 1 << 12, // A file that is smaller is read at once, and never held open.
    MAX_NAME_LENGTH = 200,     // A path is cut to this in an error, to leave room for the cause.
};

typedef struct {
    IplStream stream;
    const IplString *name; // It keeps the stream's name alive.
    dev_t device;
    ino_t inode;
    size_t last_use;
} Handle;

static Handle *open_files[MAX_OPEN_FILES]; // NULL marks a free place.
static size_t use_count;

void (*ipl_outside_watcher)(const IplString *text);
const IplString *(*ipl_outside_memory)(void);
const char *ipl_input_refusal;
IplStream *ipl_input_substitute;
void (*ipl_write_refuser)(const IplString *name);

static IplStream *own_input(void) {
    if (ipl_input_refusal)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s", ipl_input_refusal);
    return ipl_input_substitute ? ipl_input_substitute : ipl_input();
}

static const IplString *watched(const IplString *text) {
    if (ipl_outside_watcher)
        ipl_outside_watcher(text);
    return text;
}

// A path is quoted only if it would otherwise be unclear.
static const IplString *name_of(const IplString *path) {
    const char *end = ipl_utf8_skip(path->bytes, path->bytes + path->size, MAX_NAME_LENGTH);
    size_t size = (size_t)(end - path->bytes);
    IplWriter name = {0};
    if (size > 0 && ipl_unescaped_prefix(path->bytes, size) == size)
        ipl_write(&name, path->bytes, size);
    else
        ipl_write_quoted(&name, IPL_NOTATION_LITERAL, path->bytes, size);
    ipl_write_text(&name, size < path->size ? "..." : "");
    return ipl_writer_string(&name);
}

_Noreturn static void fail_to(const char *verb, const IplString *path, const char *cause) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "cannot %s %s: %s", verb, ipl_string_text(name_of(path)),
             cause);
}

static bool holds_zero(const IplString *text) {
    return memchr(text->bytes, '\0', text->size) != NULL;
}

static const char *path_for(const char *verb, const IplString *path) {
    if (holds_zero(path))
        fail_to(verb, path, "a path cannot hold a zero character");
    return ipl_string_text(path);
}

static Handle *new_handle(void) {
    return ipl_allocate_cleared((sizeof(Handle) + sizeof(IplValue) - 1) / sizeof(IplValue));
}

static bool reads(const Handle *handle, const struct stat *file) {
    return handle->device == file->st_dev && handle->inode == file->st_ino;
}

static bool reads_descriptor(const Handle *handle, int file) {
    struct stat status;
    return fstat(file, &status) == 0 && reads(handle, &status);
}

// A program that appends its output to the file that it reads must not read that output.
static void avoid_own_output(Handle *handle) {
    if (reads_descriptor(handle, STDOUT_FILENO) || reads_descriptor(handle, STDERR_FILENO))
        ipl_stream_read_ahead(&handle->stream);
}

static void read_ahead(void *stream) {
    ipl_stream_read_ahead(stream);
}

// If the handle cannot read ahead, its place is freed all the same, or every later file would fail.
static void vacate(Handle **place) {
    Handle *handle = *place;
    *place = NULL;
    IplOutcome outcome = ipl_protect(read_ahead, &handle->stream);
    if (!outcome.stopped)
        return;
    ipl_stream_close(&handle->stream);
    ipl_rethrow(outcome);
}

static void vacate_readers_of(const struct stat *file) {
    for (size_t i = 0; i < MAX_OPEN_FILES; i++)
        if (open_files[i] && reads(open_files[i], file))
            vacate(&open_files[i]);
}

static Handle **free_place(void) {
    static IplRoot roots[MAX_OPEN_FILES];
    size_t idlest = 0;
    for (size_t i = 0; i < MAX_OPEN_FILES; i++) {
        roots[i].variable = (void *)&open_files[i];
        ipl_heap_add_root(&roots[i]);
        if (!open_files[i])
            return &open_files[i];
        idlest = open_files[i]->last_use < open_files[idlest]->last_use ? i : idlest;
    }
    vacate(&open_files[idlest]);
    return &open_files[idlest];
}

void *ipl_input_lines(void) {
    Handle *handle = new_handle();
    ipl_stream_hand_over(own_input(), &handle->stream);
    struct stat status;
    if (!handle->stream.has_ended && fstat(handle->stream.file, &status) == 0 &&
        S_ISREG(status.st_mode)) {
        handle->device = status.st_dev;
        handle->inode = status.st_ino;
        avoid_own_output(handle);
    }
    return handle;
}

// Opening a pipe waits for its writer, who may be waiting for the program's output.
static Handle *open_file(const IplString *path, const char *text, const struct stat *status) {
    if (!S_ISREG(status->st_mode))
        vacate_readers_of(status);
    Handle **place = free_place();
    const IplString *name = name_of(path);
    Handle *handle = new_handle();
    ipl_output_flush();
    int file = open(text, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    if (file < 0)
        fail_to("read", path, strerror(errno));
    *handle = (Handle){{file, true, name->bytes, .failure = IPL_STATUS_RUNTIME_ERROR},
                       name,
                       status->st_dev,
                       status->st_ino,
                       ++use_count};
    *place = handle;
    if (S_ISREG(status->st_mode) && status->st_size < SMALL_FILE_SIZE)
        vacate(place);
    else if (S_ISREG(status->st_mode))
        avoid_own_output(handle);
    return handle;
}

void *ipl_file_lines(const IplString *path) {
    if (ipl_outside_memory)
        return new_handle();
    const char *text = path_for("read", path);
    if (ipl_named_descriptor(text) == ipl_input()->file)
        return ipl_input_lines();
    struct stat status;
    if (stat(text, &status) != 0)
        fail_to("read", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        fail_to("read", path, strerror(EISDIR));
    return open_file(path, text, &status);
}

IplValue ipl_handle_next(void *handle) {
    if (ipl_outside_memory)
        return (IplValue){.string = ipl_outside_memory()};
    Handle *own = handle;
    own->last_use = ++use_count;
    return (IplValue){.string = watched(ipl_stream_fitting_line(&own->stream, SIZE_MAX,
                                                                IPL_STATUS_RUNTIME_ERROR))};
}

void ipl_handle_close(void *handle) {
    ipl_stream_close(&((Handle *)handle)->stream);
    for (size_t i = 0; i < MAX_OPEN_FILES; i++)
        if (open_files[i] == handle)
            open_files[i] = NULL;
}

void ipl_fail_line_index(int64_t index, int64_t count) {
    ipl_fail_list_bounds("index", index, (size_t)count);
}

IplValue ipl_input_next(void) {
    IplStream *input = own_input();
    const IplString *line = ipl_stream_fitting_line(input, SIZE_MAX, IPL_STATUS_RUNTIME_ERROR);
    if (!line)
        input->has_ended = !isatty(input->file); // A person can go on typing after Ctrl-D.
    return (IplValue){.string = watched(line)};
}

const IplString *ipl_file_read(const IplString *path) {
    if (ipl_outside_memory) {
        const IplString *text = ipl_outside_memory();
        return text ? text : ipl_string_new("", 0);
    }
    Handle *handle = ipl_file_lines(path);
    const IplString *text = ipl_stream_text(&handle->stream);
    ipl_handle_close(handle);
    return watched(text);
}

static size_t size_before_misfit(const IplEncoding *encoding, const IplString *text) {
    IplWriter nowhere = {.backing = &ipl_discarding_backing};
    const char *at = text->bytes;
    for (const char *next = NULL; at < ipl_string_end(text); at = next) {
        next = ipl_utf8_skip(at, ipl_string_end(text), 1);
        if (!ipl_encode(encoding, at, (size_t)(next - at), &nowhere))
            break;
    }
    return (size_t)(at - text->bytes);
}

// A file is written in the encoding in which it would be read.
static IplWord encoded(const IplString *path, const IplString *text) {
    IplEncoding encoding;
    if (!ipl_encoding_open(&encoding, ipl_input_encoding_name()))
        ipl_stop(IPL_STATUS_USAGE_ERROR, IPL_UNKNOWN_ENCODING, ipl_input_encoding_name());
    if (!encoding.encoder)
        return (IplWord){text->bytes, text->size};
    IplWriter out = {0};
    bool fits = ipl_encode(&encoding, text->bytes, text->size, &out);
    size_t misfit = fits ? 0 : size_before_misfit(&encoding, text);
    ipl_encoding_close(&encoding);
    if (fits)
        return (IplWord){ipl_writer_text(&out), out.size};
    uint32_t code = 0;
    ipl_utf8_decode(text->bytes + misfit, ipl_string_end(text), &code);
    IplWriter cause = {0};
    ipl_write_format(&cause, IPL_ENCODING_VARIABLE " is %s, which has no character U+%04X",
                     encoding.name, (unsigned)code);
    fail_to("write", path, ipl_writer_text(&cause));
}

static int replace_file(const char *path, IplWord text) {
    IplReplacement replacement;
    sigset_t before = ipl_hold_interrupts();
    int error = ipl_replacement_write(&replacement, path, IPL_MODE_KEPT, text.bytes, text.size);
    error = ipl_replacement_finish(&replacement, error);
    ipl_release_interrupts(&before);
    return error;
}

static int write_to_device(const char *path, IplWord text) {
    if (ipl_named_descriptor(path) == STDOUT_FILENO) {
        ipl_write(ipl_output(), text.bytes, text.size);
        ipl_output_flush();
        return 0;
    }
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode))
        vacate_readers_of(&status);
    ipl_output_flush();
    return ipl_write_to_device(path, text.bytes, text.size);
}

// Standard output and standard error are always UTF-8, since `print` writes there too.
void ipl_file_write(const IplString *path, const IplString *text) {
    if (ipl_outside_memory)
        return;
    const char *target = path_for("write", path);
    int named = ipl_named_descriptor(target);
    bool is_standard = named == STDOUT_FILENO || named == STDERR_FILENO;
    if (ipl_write_refuser && !is_standard)
        ipl_write_refuser(name_of(path));
    IplWord bytes = is_standard ? (IplWord){text->bytes, text->size} : encoded(path, text);
    int error =
        ipl_is_device(target) ? write_to_device(target, bytes) : replace_file(target, bytes);
    if (error != 0)
        fail_to("write", path, strerror(error));
}

bool ipl_file_exists(const IplString *path) {
    if (ipl_outside_memory)
        return ipl_outside_memory();
    return watched(!holds_zero(path) && access(ipl_string_text(path), F_OK) == 0 ? path : NULL);
}

IplValue ipl_environment_get(const IplString *name) {
    if (ipl_outside_memory)
        return (IplValue){.string = ipl_outside_memory()};
    bool is_name = !holds_zero(name) && !memchr(name->bytes, '=', name->size);
    const char *value = is_name ? getenv(ipl_string_text(name)) : NULL;
    if (!value)
        return (IplValue){.string = watched(NULL)};
    if (ipl_valid_utf8_prefix(value, strlen(value)) < strlen(value))
        fail_to("read the environment variable", name, "it is not UTF-8");
    return (IplValue){.string = watched(ipl_string_new(value, strlen(value)))};
}

void ipl_print_part(const IplType *type, IplValue value) {
    ipl_write_plain(ipl_output(), type, value);
    ipl_output_release();
}

void ipl_print_error(const IplType *type, IplValue value) {
    ipl_output_flush();
    ipl_write_plain(ipl_error_output(), type, value);
    ipl_write_byte(ipl_error_output(), '\n');
    ipl_writer_flush(ipl_error_output());
}
