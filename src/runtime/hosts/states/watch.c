#include "runtime/hosts/states/watch.h"

#include <signal.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "runtime/hosts/states/checker.h"

enum {
    POLLS_PER_LOOK = 64, // At the clock.
    FIRST_LINE_MS = 500,
    NEXT_LINE_MS = 200,
    LINE_SIZE = 80,
};

static volatile sig_atomic_t is_interrupted;

static struct {
    IplProgress *progress; // NULL if it is not to be shown.
    unsigned polls;
    int64_t due;
    bool has_shown;
    struct sigaction before;
} watch;

static void note_interrupt(int signal_number) {
    (void)signal_number;
    is_interrupted = true;
}

static int64_t milliseconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

void ipl_watch_begin(IplProgress *progress) {
    watch.progress = isatty(STDERR_FILENO) ? progress : NULL;
    watch.due = milliseconds_now() + FIRST_LINE_MS;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt, .sa_flags = SA_RESTART},
              &watch.before);
}

// Spaces wipe the line on any terminal.
static void show(const char *line) {
    fprintf(stderr, "\r%-*s\r", LINE_SIZE - 1, line);
}

// After one interrupt the handler stays, since `timeout` and others send two.
void ipl_watch_end(void) {
    if (watch.has_shown)
        show("");
    if (!is_interrupted)
        sigaction(SIGINT, &watch.before, NULL);
    watch.progress = NULL;
    watch.has_shown = false;
    is_interrupted = false;
}

static void show_if_due(void) {
    int64_t now = milliseconds_now();
    if (now < watch.due)
        return;
    char line[LINE_SIZE];
    watch.progress(line, sizeof line);
    show(line);
    watch.has_shown = true;
    watch.due = now + NEXT_LINE_MS;
}

void ipl_poll(void) {
    if (is_interrupted)
        ipl_halt(IPL_INTERRUPTED);
    if (watch.progress && ++watch.polls % POLLS_PER_LOOK == 0)
        show_if_due();
}
