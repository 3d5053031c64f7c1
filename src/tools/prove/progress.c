// The line is drawn over itself, so it is kept to ASCII and to less than the terminal's width.
#include "tools/prove/progress.h"

#include <signal.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "support/machine.h"
#include "support/number.h"
#include "tools/options.h"

static const double QUIET_MILLISECONDS = 300; // Work that takes less than this shows no line.
static const double DRAWING_MILLISECONDS = 100;
// `timeout` and others send a signal twice, to a process and to its group. Two that come closer
// than this are one interrupt.
static const double ECHO_MILLISECONDS = 200;

enum {
    USUAL_WIDTH = 80
};

#define ERASE_LINE "\r\033[K"

// These are static because a signal handler can be handed nothing.
static volatile sig_atomic_t is_interrupted;
static double interrupt_time; // Only the handler uses it.

static void note_interrupt(int signal_number) {
    if (!is_interrupted) {
        interrupt_time = ipl_milliseconds();
        is_interrupted = true;
    } else if (ipl_milliseconds() - interrupt_time > ECHO_MILLISECONDS) {
        signal(signal_number, SIG_DFL);
        raise(signal_number);
    }
}

Progress progress_begin(void) {
    sigaction(SIGINT, &(struct sigaction){.sa_handler = note_interrupt, .sa_flags = SA_RESTART},
              NULL);
    double now = ipl_milliseconds();
    return (Progress){options_is_smart_terminal(STDERR_FILENO), .start = now,
                      .next_drawing = now + QUIET_MILLISECONDS};
}

static int terminal_width(void) {
    struct winsize size = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
    return size.ws_col > 0 ? size.ws_col : USUAL_WIDTH;
}

// A job in the background must not write over what the user is typing.
static bool is_in_background(void) {
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    return foreground > 0 && foreground != getpgrp();
}

static void draw(Progress *progress, double now) {
    char line[2 * PROGRESS_MAX_SIZE];
    int seconds = (int)((now - progress->start) / 1000);
    if (progress->case_count > 0)
        snprintf(line, sizeof line, "[%d s, %zu case%s] %s", seconds, progress->case_count,
                 ipl_plural(progress->case_count), progress->activity);
    else
        snprintf(line, sizeof line, "[%d s] %s", seconds, progress->activity);
    for (char *byte = line; *byte; byte++)
        if (*byte < ' ' || *byte > '~')
            *byte = '?';
    fprintf(stderr, ERASE_LINE "%.*s", terminal_width() - 1, line);
    progress->is_shown = true;
}

bool progress_note(void *context, const char *activity) {
    Progress *progress = context;
    if (!progress->is_on_terminal)
        return !is_interrupted;
    if (activity)
        snprintf(progress->activity, sizeof progress->activity, "%s", activity);
    double now = ipl_milliseconds();
    if (is_interrupted) {
        progress_clear(progress);
    } else if (now >= progress->next_drawing) {
        progress->next_drawing = now + DRAWING_MILLISECONDS;
        if (!is_in_background())
            draw(progress, now);
    }
    return !is_interrupted;
}

bool progress_keep_waiting(void *progress) {
    return progress_note(progress, NULL);
}

bool progress_is_interrupted(void) {
    return is_interrupted;
}

void progress_clear(Progress *progress) {
    if (progress->is_shown)
        fputs(ERASE_LINE, stderr);
    progress->is_shown = false;
}

// The terminal has echoed a `^C`, which the report must not run on from.
void progress_end(Progress *progress) {
    progress->is_shown |= progress->is_on_terminal && is_interrupted;
    progress_clear(progress);
}
