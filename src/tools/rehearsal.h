// The player's side within the child processes. A rehearsal is one run of a program that leaves no
// trace but its report, which is a series of notes.
#ifndef IPL_TOOLS_REHEARSAL_H
#define IPL_TOOLS_REHEARSAL_H

#include "runtime/program.h"

// In bytes. It stops a model whose timers never let the input go on.
enum {
    REHEARSAL_MAX_REPORT_SIZE = 64 << 20
};

typedef enum {
    // These are parts of the result that follows them.
    NOTE_ERROR, // The number says whether it is a limit.
    NOTE_SITE,
    NOTE_STATE,
    NOTE_OUTCOME,
    NOTE_SENT,
    // These are results.
    NOTE_START,
    NOTE_ANSWER, // The number is that of the line, from 0.
    NOTE_TIMER,  // The same, for an action that was scheduled.
    NOTE_EXIT,
    NOTE_RETURN, // The number is the function's result.
    NOTE_PROBLEM,
} NoteKind;

// Its text comes after it.
typedef struct {
    size_t kind;
    size_t number;
    size_t size;
} Note;

typedef struct {
    const char *path;
    const IplProgram *program;
    bool
        is_model; // A job's input is then its events, and otherwise an export's name and arguments.
    bool omits_details; // There are no notes of states or of messages.
} Rehearsal;

// A Spawner's `prepare`, for a Rehearsal.
void rehearsal_prepare(void *context);

#endif
