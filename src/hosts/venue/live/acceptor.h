// A live venue, less its sockets and its clock: it joins the sessions to the model, the store and
// the log. Its owner goes round these steps:
//
//     ipl_acceptor_set_time
//     ipl_link_receive, ipl_acceptor_act and ipl_link_tick, in any order
//     ipl_acceptor_commit
//     ipl_link_refill and ipl_link_wrote, as the clients take their output
//     ipl_acceptor_flush
#ifndef IPL_HOSTS_VENUE_LIVE_ACCEPTOR_H
#define IPL_HOSTS_VENUE_LIVE_ACCEPTOR_H

#include "hosts/lines.h"
#include "hosts/venue/live/store.h"
#include "hosts/venue/log.h"

// It points into the heap and to itself, so it must stay in one place on the stack.
typedef struct {
    IplEngine *engine;
    IplSessions sessions;
    IplStore store;
    IplLog log;
    IplWriter answer;
    size_t known_sessions; // How many the engine has been told of.
    // Of the event in hand.
    IplLink *origin; // NULL for an action or a timer.
    IplLines *action;
    IplOutcome failure;
    bool awaits_dispatch;
    // If it has `stopped`, the model has called `exit` or the output has failed, and the venue
    // should log its clients out and end this way.
    IplOutcome ending;
} IplAcceptor;

// Nothing fails here, and ipl_acceptor_close must follow.
void ipl_acceptor_new(IplAcceptor *acceptor, IplEngine *engine);
void ipl_acceptor_close(IplAcceptor *acceptor);

// Opens the store and the log, and starts the engine. Returns false if the top level has ended the
// program.
bool ipl_acceptor_start(IplAcceptor *acceptor, IplMoment now);

// Runs the timers that are due.
void ipl_acceptor_set_time(IplAcceptor *acceptor, IplMoment now);

// The clock at which the next timer is due, or INT64_MAX.
int64_t ipl_acceptor_next_timer(const IplAcceptor *acceptor);

// Runs the action on the line in hand.
void ipl_acceptor_act(IplAcceptor *acceptor, IplLines *lines);

// Writes the store and the log. No link's output may leave before this has followed what caused it.
void ipl_acceptor_commit(IplAcceptor *acceptor);

// Writes the answers to standard output.
void ipl_acceptor_flush(IplAcceptor *acceptor);

// Leaves the store ready for the next run.
void ipl_acceptor_finish(IplAcceptor *acceptor);

#endif
