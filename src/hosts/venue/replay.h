// The simulator, which takes its events from standard input.
#ifndef IPL_HOSTS_VENUE_REPLAY_H
#define IPL_HOSTS_VENUE_REPLAY_H

#include "hosts/venue/engine.h"

// Starts the engine, and answers every event.
IplStatus ipl_replay(IplEngine *engine);

#endif
