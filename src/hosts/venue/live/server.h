// A live venue's sockets, signals and clock.
#ifndef IPL_HOSTS_VENUE_LIVE_SERVER_H
#define IPL_HOSTS_VENUE_LIVE_SERVER_H

#include "hosts/venue/engine.h"

// Starts the engine, and serves clients until a signal says to stop.
IplStatus ipl_serve_clients(IplEngine *engine);

#endif
