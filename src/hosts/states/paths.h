// The host's side of running an action: nondeterministic choices, and the successor states that
// result.
//
// An action is run once for each *path* through its choices. Each run replays the answers of the
// one before, up to the last choice that has an alternative left.
#ifndef IPL_HOSTS_STATES_PATHS_H
#define IPL_HOSTS_STATES_PATHS_H

#include <stdbool.h>
#include <stdint.h>

#include "hosts/states/checker.h"

// Forgets any action that was left half-way. It must be called before the first action runs.
void ipl_paths_reset(void);

// Returns a number below `count`.
int64_t ipl_states_choose(int64_t count);

// Chooses the value of an open cell of the next state.
void ipl_states_choose_cell(int64_t symbol, int64_t cell);

// Ends a path, and returns whether another is left to try.
bool ipl_states_retry(void);

// Returns an id for this entry to a loop, which is the same on each path that gets here by the same
// choices.
int64_t ipl_states_loop_enter(void);

// Starts an iteration, with the locals in the scratch area. Returns false if another path has been
// here with the same state and locals. Raises an error if this path has, since the loop then never
// ends.
bool ipl_states_loop_round(int64_t entry, int64_t local_count);

// Compiled actions hand over the states that they make by *offering* them.

// A state in which only some symbols have values.
typedef struct {
    uint64_t *state;
    uint64_t *mask; // All the bits of those symbols.
} IplPartialState;

typedef void IplReceiver(const uint64_t *state);

// From now on, states go to `receive`, provided that they agree with `given`, which may be NULL.
void ipl_paths_set_receiver(IplReceiver *receive, const IplPartialState *given);

// Offers the next state.
void ipl_states_offer(void);

// Offers the next state with each combination of values in its open cells.
void ipl_states_offer_all(void);

#endif
