// Lets straight code choose. A move is run again and again, and each time is given the same answers
// as before up to the last that has an alternative, until every way through it has been tried.
#ifndef IPL_HOSTS_STATES_CHOICES_H
#define IPL_HOSTS_STATES_CHOICES_H

#include <stdbool.h>
#include <stdint.h>

// Forgets any move that was left half-way. It must come before the first.
void ipl_choices_reset(void);

// Returns a number below `count`.
int64_t ipl_choose(int64_t count);

// Chooses the value of an open cell of the next state.
void ipl_settle(int64_t symbol, int64_t cell);

// Ends a run, and returns whether another is needed.
bool ipl_retry(void);

// Returns a number for this entry to a loop, which is the same in each run that gets here alike.
int64_t ipl_loop_enter(void);

// Starts a round, with the locals in the scratch area. Returns false if another run has been here
// with everything the same. It fails if that would go on for ever.
bool ipl_loop_round(int64_t entry, int64_t local_count);

#endif
