#include "hosts/states/watch.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "hosts/states/checker.h"
#include "support/machine.h"

enum {
    POLLS_PER_LOOK = 64, // At the clock.
    FIRST_LINE_MS = 500,
    NEXT_LINE_MS = 200,
    LINE_SIZE = 80,
};

static const int interrupts[] = {SIGINT, SIGTERM};

enum {
    INTERRUPT_COUNT = sizeof interrupts / sizeof *interrupts
};

static volatile sig_atomic_t interrupt; // The signal that has come, or 0.

static struct {
    IplProgress *progress; // NULL if it is not to be shown.
    unsigned polls;
    double due;
    bool has_shown;
    struct sigaction before[INTERRUPT_COUNT];
} watch;

static void note_interrupt(int signal_number) {
    interrupt = signal_number;
}

void ipl_watch_begin(IplProgress *progress) {
    watch.progress = isatty(STDERR_FILENO) ? progress : NULL;
    watch.due = ipl_milliseconds() + (double)FIRST_LINE_MS;
    struct sigaction action = {.sa_handler = note_interrupt, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < INTERRUPT_COUNT; i++)
        sigaction(interrupts[i], &action, &watch.before[i]);
}

// Spaces wipe the line on any terminal.
static void show(const char *line) {
    fprintf(stderr, "\r%-*s\r", LINE_SIZE - 1, line);
}

// After one interrupt the handler stays, since `timeout` and others send two.
void ipl_watch_end(void) {
    if (watch.has_shown)
        show("");
    for (size_t i = 0; i < INTERRUPT_COUNT && !interrupt; i++)
        sigaction(interrupts[i], &watch.before[i], NULL);
    watch.progress = NULL;
    watch.has_shown = false;
    interrupt = 0;
}

static void show_if_due(void) {
    double now = ipl_milliseconds();
    if (now < watch.due)
        return;
    char line[LINE_SIZE];
    watch.progress(line, sizeof line);
    show(line);
    watch.has_shown = true;
    watch.due = now + (double)NEXT_LINE_MS;
}

void ipl_poll(void) {
    if (interrupt)
        ipl_halt(interrupt == SIGINT ? IPL_INTERRUPTED : IPL_TERMINATED);
    if (watch.progress && ++watch.polls % POLLS_PER_LOOK == 0)
        show_if_due();
}
