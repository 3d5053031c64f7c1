// What `--store` keeps in the journal besides the sessions' own entries: whose it is, and the
// model's state. That is a snapshot and the events since, which a restart runs again.
#ifndef IPL_HOSTS_VENUE_LIVE_STORE_H
#define IPL_HOSTS_VENUE_LIVE_STORE_H

#include "hosts/venue/engine.h"
#include "hosts/venue/live/session.h"

// Set the first two, and `folder` to -1. It points into the heap, so it must be on the stack.
typedef struct {
    IplEngine *engine;
    IplSessions *sessions;
    int folder; // It is open and locked, unless the venue has no store.
    bool has_resumed;
    const IplString *origin; // The time that the top level sees: that of the store's first run.
    const IplString *time;   // The last that was recorded.
    uint32_t inputs;         // A digest of what the top level has read.
    const IplCell *taken; // IplString or NULL: what the event in hand has read, the latest first.
    IplJournalWalk snapshot; // At the last one, until the venue has resumed from it.
    uint64_t whole_size;     // Of the records that were found whole.
    uint64_t snapshot_size;
    uint64_t snapshot_end;
} IplStore;

// Locks the store, if there is one, and reads the sessions. This sets the time for the top level.
// Like the next, it stops the program if the store cannot be used, and changes nothing.
void ipl_store_open(IplStore *store);

// Once the top level has run: restores the model's state.
void ipl_store_resume(IplStore *store);

// Starts to write, with a snapshot.
void ipl_store_begin(IplStore *store);

// Records the engine's event in hand, which has been answered. `text` is the message or the action.
void ipl_store_event(IplStore *store, IplWord text);

// Ends the record in hand. Now and then this adds a snapshot, or rewrites the journal to shrink it.
void ipl_store_seal(IplStore *store);

// Adds a last snapshot, so that the next run has no event to repeat.
void ipl_store_finish(IplStore *store);
void ipl_store_close(IplStore *store);

#endif
