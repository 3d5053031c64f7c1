// Writes the answer to the engine's event in hand. It may be empty, and has no line end.
#ifndef IPL_HOSTS_VENUE_ANSWER_H
#define IPL_HOSTS_VENUE_ANSWER_H

#include "hosts/venue/engine.h"

// Returns the next message of those that a step has posted, or NULL. The others are actions.
static inline const IplSent *ipl_take_message(const IplCell **posts) {
    while (*posts) {
        const IplSent *posted = (*posts)->head.address;
        *posts = (*posts)->tail;
        if (!posted->due.string)
            return posted;
    }
    return NULL;
}

// Writes a state as `--state` shows it.
void ipl_write_state(IplJson *json, const IplEngine *engine, const IplModelState *state);

// `step` is NULL for an event that the model does not take.
void ipl_answer_step(IplEngine *engine, const IplStep *step, IplWriter *answer);

void ipl_answer_error(IplEngine *engine, IplOutcome outcome, IplWriter *answer);

// For a message of the venue's own that has been judged, and is not as the model declares it.
void ipl_answer_breach(IplEngine *engine, IplWriter *answer);

// Writes a line to a live venue's standard error, unless that would have to wait.
void ipl_note_live(const IplEngine *engine, const char *subject, const char *text);

#endif
