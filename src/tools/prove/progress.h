// The user's side of a long analysis: a line on the terminal that says what is under way, and
// Ctrl-C, which asks for what is settled so far. A second Ctrl-C ends the process.
#ifndef IPL_TOOLS_PROVE_PROGRESS_H
#define IPL_TOOLS_PROVE_PROGRESS_H

#include <stdbool.h>
#include <stddef.h>

enum {
    PROGRESS_MAX_SIZE = 200 // Of a line, in bytes.
};

typedef struct {
    bool is_on_terminal;
    bool is_shown;
    double start;
    double next_drawing;
    char activity[PROGRESS_MAX_SIZE];
    size_t case_count; // The line gives it too, once there are any.
} Progress;

// Ctrl-C is caught from now until the process ends.
Progress progress_begin(void);

// These two take a Progress, and return false once the user has interrupted. An activity of NULL is
// the same as before.
bool progress_note(void *progress, const char *activity);
bool progress_keep_waiting(void *progress);

bool progress_is_interrupted(void);

// Makes way for other output. The line comes back if there is more progress to note.
void progress_clear(Progress *progress);

// Clears the line for the last time.
void progress_end(Progress *progress);

#endif
