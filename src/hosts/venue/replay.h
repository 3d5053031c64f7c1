// The simulator, which takes its events from standard input.
#ifndef IPL_HOSTS_VENUE_REPLAY_H
#define IPL_HOSTS_VENUE_REPLAY_H

#include "hosts/venue/engine.h"

typedef struct {
    IplWord text;
    const char *outcome;
    size_t line_number; // Of the last line that has been read, which for a timer may be ahead.
    IplOutcome error;   // It has `stopped` if the event has failed.
} IplAnswered;

// Hears that the top level has run, and then of each answer, while its event is still in hand.
typedef struct {
    void (*note_start)(void *context);
    void (*note_answer)(void *context, const IplAnswered *answered);
    void *context;
} IplReplayWatcher;

// Starts the engine, and answers every event. The watcher may be NULL.
IplStatus ipl_replay(IplEngine *engine, const IplReplayWatcher *watcher);

#endif
