// The claim that the statuses which are sent for an order follow FIX's order state changes. It is
// proved of one order, whose identifier is an unknown, and so of all.
#ifndef IPL_PROVER_ORDERS_H
#define IPL_PROVER_ORDERS_H

#include "prover/executor.h"

typedef struct {
    Term *id;
    Term *is_numbered; // Its identifier is the numeral of `number`, and otherwise is none.
    Term *number;
    Term *status; // The character that is the code of the last one sent, or 0 before the first.
} Tracked;

// Before any event, or after any number.
Tracked orders_track(Executor *x, bool is_at_start);

// Brings the status up to date, and returns whether one of the messages breaks the claim.
Term *orders_follow(Executor *x, Tracked *order, Sends sends);

// Guesses at how the status goes with the state, which no invariant could say. The same ones come
// in the same order for any state.
TermList orders_conjecture(Executor *x, Tracked order, Value *state);

// Whether any message that can be sent has a status.
bool orders_are_reported(const Protocol *protocol);

const char *orders_status_name(Wide code);

// Returns how the last answer breaks the claim, or NULL if it does not.
const char *orders_find_breach(Arena *arena, const Playback *playback);

#endif
