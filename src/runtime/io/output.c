// Standard output is buffered here and not by stdio, so that a signal handler can write out the
// lines that are complete, and a failed write can stop the program.
#include "runtime/io/output.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/values/strings.h"
#include "support/machine.h"

enum {
    PATIENCE_SECONDS = 3 // How long a reader has to take the last output, after a signal.
};

static void write_all(const char *bytes, size_t size);

static const IplBacking output_backing = {.drain = write_all};
static char output_buffer[1 << 16];
static IplWriter output = {output_buffer, 0, sizeof output_buffer, &output_backing};

// What a signal handler may look at.
static volatile sig_atomic_t finished_size; // How much of the buffer has been released.
static volatile sig_atomic_t is_writing;
static volatile sig_atomic_t fatal_signal;

IplWriter *ipl_output(void) {
    return &output;
}

static void end_by_fatal_signal(int unused) {
    (void)unused;
    signal(fatal_signal, SIG_DFL);
    raise(fatal_signal);
}

// If the signal interrupts a write, the handler cannot tell how much has been written. It then
// returns, and write_all ends the process once the write is done.
static void write_out_and_end(int signal_number) {
    if (fatal_signal)
        return;
    fatal_signal = signal_number;
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = end_by_fatal_signal}, NULL);
    alarm(PATIENCE_SECONDS);
    if (is_writing)
        return;
    ipl_write_all(STDOUT_FILENO, output_buffer, (size_t)finished_size);
    end_by_fatal_signal(0);
}

void ipl_output_outlast_signals(void) {
    static const int signals[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = write_out_and_end, .sa_flags = SA_NODEFER};
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        struct sigaction before;
        if (sigaction(signals[i], NULL, &before) == 0 && before.sa_handler == SIG_DFL)
            sigaction(signals[i], &action, NULL);
    }
}

// Flushes stdio, so that what a C program printed before it called a library comes first. A thread
// that holds stdout's lock may be waiting for the library's lock, so to wait here could deadlock.
static void flush_c_output(void) {
    if (ftrylockfile(stdout) != 0)
        return;
    fflush(stdout);
    funlockfile(stdout);
}

static void write_all(const char *bytes, size_t size) {
    flush_c_output();
    is_writing = true;
    finished_size = 0;
    int error = ipl_write_all(STDOUT_FILENO, bytes, size);
    is_writing = false;
    if (fatal_signal)
        end_by_fatal_signal(0);
    if (error == EPIPE)
        ipl_stop(IPL_STATUS_OK, "the output was closed");
    if (error != 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot write the output: %s", strerror(error));
}

void ipl_output_flush(void) {
    ipl_writer_flush(&output);
}

static void write_to_stderr(const char *bytes, size_t size) {
    fwrite(bytes, 1, size, stderr);
}

IplWriter *ipl_error_output(void) {
    static const IplBacking backing = {.drain = write_to_stderr};
    static char buffer[BUFSIZ];
    static IplWriter writer = {buffer, 0, sizeof buffer, &backing};
    return &writer;
}

static char *resize_with_malloc(IplWriter *writer, size_t capacity) {
    char *bytes = realloc(writer->bytes, capacity);
    if (!bytes)
        ipl_fail_memory();
    return bytes;
}

const IplBacking ipl_malloc_backing = {.resize = resize_with_malloc};

const IplString *ipl_writer_string(const IplWriter *writer) {
    return ipl_string_new(writer->size > 0 ? writer->bytes : "", writer->size);
}

void ipl_output_release(void) {
    static int is_terminal = -1;
    if (is_terminal < 0)
        is_terminal = isatty(STDOUT_FILENO);
    atomic_signal_fence(memory_order_release);
    finished_size = (sig_atomic_t)output.size;
    if (is_terminal)
        ipl_output_flush();
}

void ipl_output_end_line(void) {
    ipl_write(&output, "\n", 1);
    ipl_output_release();
}
