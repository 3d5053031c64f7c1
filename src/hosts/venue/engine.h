// Runs a model's events, wherever they come from. It holds all that lasts between two of them: the
// state, the time, and the actions that are scheduled.
#ifndef IPL_HOSTS_VENUE_ENGINE_H
#define IPL_HOSTS_VENUE_ENGINE_H

#include "hosts/host.h"
#include "hosts/venue/draft.h"
#include "hosts/venue/message.h"
#include "hosts/venue/options.h"

enum {
    IPL_MAX_CLIENTS = 1000,
    IPL_SPARE_SLOTS = 64,
    // How many actions timers may schedule for the present moment, before the time must move on.
    IPL_MAX_INSTANT_TIMERS = 100000,
};

// An action that has been scheduled. Timers are ordered by their first two members.
typedef struct {
    const IplString *due;
    int64_t serial;
    int64_t event;
    IplValue action;
} IplTimer;

// It points into the heap, so it must be on the stack.
typedef struct {
    const char *program_name;
    IplCatalogue catalogue;
    IplVenueOptions options;

    const IplModelState *state; // As the last event that succeeded left it.
    const IplString *time;      // NULL until it is known.
    const IplTree *timers;
    const IplTimer *next_timer; // NULL if there is none.
    int64_t timer_serial;
    size_t instant_timers;
    bool is_leaving_1970; // Timers are being run on the way to the first time that is known.

    // Each message must then have a client to go to. It is set for a replay of a live log too.
    bool is_live;
    const IplCell *clients; // IplString: the CompIDs that are known.
    size_t client_count;
    bool takes_any_client;

    // The event in hand, which is a timer or else a draft.
    const IplTimer *timer;
    IplDraft draft;
    const IplMessage *message; // NULL unless it came as FIX.
    size_t line_number;        // 0 if it is from no line of input.
    const IplStep *step;       // What it has come to. NULL for an error or an unknown message.
    IplChainExcerpt calls;     // Those that led to its error.
    IplWriter scratch;

    // What saves work from one event to the next.
    IplDraft blank_draft;
    IplSlot spare_slots[IPL_SPARE_SLOTS]; // They are empty between events.
    struct {
        const IplEventKind *kind;
        const char *outcome;
        IplWriter text;
    } opening; // Of the last answer.
} IplEngine;

// Runs the model's top level, and makes this the engine that the model's calls reach. Returns false
// if the top level has ended the program.
bool ipl_engine_start(IplEngine *engine);
void ipl_engine_stop(void);

// From here on each message needs a client, and the input is the venue's alone.
void ipl_engine_go_live(IplEngine *engine, bool takes_any_client);

// If a timer is due by `time`, this moves the clock to it, puts it in hand and returns true.
// Otherwise it moves the clock to `time`. The clock never goes back, and NULL leaves it alone.
bool ipl_engine_advance(IplEngine *engine, const IplString *time);

// The time of the event in hand.
const IplString *ipl_engine_time(const IplEngine *engine);

// Runs the event in hand and writes its answer, which may be empty. A run-time error changes
// nothing, and the caller then uses ipl_engine_answer_error.
void ipl_engine_answer(IplEngine *engine, IplWriter *answer);
void ipl_engine_answer_error(IplEngine *engine, IplOutcome outcome, IplWriter *answer);

// Runs the event in hand, with no answer.
void ipl_engine_repeat(IplEngine *engine);

// Tries the conditions of the outbound message in hand, and sets `step`. It changes nothing.
void ipl_engine_judge(IplEngine *engine);

// Lets go of the event in hand.
void ipl_engine_forget(IplEngine *engine);

// Adds a CompID to those that are known, unless it is there.
void ipl_engine_add_client(IplEngine *engine, IplWord name);

// The client that a message goes to, which is good until `scratch` is next used. Stops with a
// run-time error if there is none.
IplWord ipl_engine_recipient(IplEngine *engine, const IplEventKind *kind, IplValue message);

// A snapshot is a JSON object with the time, the state and the timers. Reading one replaces them.
void ipl_write_snapshot(IplJson *json, const IplEngine *engine);
bool ipl_read_snapshot(IplReader *reader, IplEngine *engine);

#endif
