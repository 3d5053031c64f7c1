// Writes the report through a descriptor of its own. It allocates nothing, since a test may have
// failed for want of memory, and it leaves nothing in its buffer for a child to write again.
#include "tools/test/log.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "hosts/host.h"
#include "support/machine.h"
#include "support/utf8.h"
#include "tools/report.h"

enum {
    MAX_LINE_SIZE = 1024 // Of a remark or the summary.
};

static TestLog *shared;

static void drain(const char *bytes, size_t size) {
    if (shared->write_error == 0)
        shared->write_error = ipl_write_all(shared->file, bytes, size);
}

static const IplBacking backing = {.drain = drain};
static char buffer[BUFSIZ];
static IplWriter out = {buffer, 0, sizeof buffer, &backing};

TestLog *log_open(bool uses_color) {
    assert(!shared);
    int file = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    void *memory = file < 0 ? MAP_FAILED
                            : mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE,
                                   MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED) {
        report_error("cannot write the output: %s", strerror(errno));
        return NULL;
    }
    shared = memory;
    *shared = (TestLog){.uses_color = uses_color, .file = file};
    return shared;
}

static void end_line(void) {
    ipl_write_byte(&out, '\n');
    ipl_writer_flush(&out);
}

void log_line(const char *format, ...) {
    char line[MAX_LINE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    ipl_write(&out, line, ipl_utf8_format(line, sizeof line, format, arguments));
    va_end(arguments);
    end_line();
}

void log_detail(const char *text) {
    ipl_write_text(&out, "  ");
    ipl_write_text(&out, text);
    end_line();
}

void log_begin(const char *path, const char *name) {
    ipl_write_text(&out, path);
    ipl_write_text(&out, ": ");
    ipl_write_text(&out, name);
    ipl_write_text(&out, " ... ");
    ipl_writer_flush(&out);
    shared->is_line_open = true;
}

static void write_verdict(bool has_passed) {
    const char *word = has_passed ? "ok" : "FAILED";
    if (shared->uses_color)
        log_line("\033[%sm%s\033[0m", has_passed ? "32" : "1;31", word);
    else
        log_line("%s", word);
    shared->is_line_open = false;
}

void log_pass(void) {
    write_verdict(true);
}

void log_fail(void) {
    write_verdict(false);
}

void log_error(const char *path, IplOutcome outcome) {
    log_fail();
    ipl_host_write_error(&out, path, outcome);
    end_line();
}

// The margin keeps a line that the test printed from being taken for a line of the report.
void log_keep_output(void *output, const char *bytes, size_t size) {
    LastOutput *last = output;
    memcpy(last->bytes + last->size, bytes, size);
    last->size += size;
    size_t excess = last->size > LOG_MAX_OUTPUT ? last->size - LOG_MAX_OUTPUT : 0;
    last->size -= excess;
    last->dropped_size += excess;
    memmove(last->bytes, last->bytes + excess, last->size);
}

static void write_output(const LastOutput *output) {
    const char *at = output->bytes;
    const char *limit = at + output->size;
    while (output->dropped_size > 0 && at < limit && ipl_utf8_is_continuation(*at))
        at++;
    if (output->dropped_size > 0)
        log_line("  the last %d KiB of the output:", LOG_MAX_OUTPUT >> 10);
    else if (at < limit)
        log_line("  output:");
    while (at < limit) {
        const char *line_end = memchr(at, '\n', (size_t)(limit - at));
        size_t size = (size_t)((line_end ? line_end : limit) - at);
        ipl_write_text(&out, size > 0 ? "  | " : "  |");
        ipl_write(&out, at, size);
        end_line();
        at += size + (line_end != NULL);
    }
}

void log_failed_child(const ChildEnd *end, const LastOutput *output) {
    if (shared->is_line_open)
        log_fail();
    if (end->error != 0)
        log_line("  cannot run a process for it: %s", strerror(end->error));
    if (end->signal_number != 0)
        log_line("  its process was ended by a signal: %s", strsignal(end->signal_number));
    write_output(output);
}
