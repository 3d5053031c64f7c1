// Where compiled moves hand over the states that they make.
#ifndef IPL_HOSTS_STATES_OFFERS_H
#define IPL_HOSTS_STATES_OFFERS_H

#include "hosts/states/checker.h"

// Some symbols of a state.
typedef struct {
    uint64_t *state;
    uint64_t *mask; // All the bits of those symbols.
} IplPartialState;

typedef void IplReceiver(const uint64_t *state);

// From now on, states go to `receive`, provided that they agree with `given`, which may be NULL.
void ipl_take_offers(IplReceiver *receive, const IplPartialState *given);

// Offers the next state.
void ipl_offer(void);

// The same, with each combination of values in its open cells.
void ipl_offer_all(void);

#endif
