// The FIX session layer, as a state machine that knows neither sockets nor the clock. Its owner
// sets the time, puts bytes in a link's `input`, and takes them from its `output`.
//
// A *session* is what lasts of one client: its sequence numbers, and the messages that it has been
// sent. A *link* is one connection, which belongs to a session from its Logon on. link.c, logon.c,
// rejects.c and session.c handle what comes in, and sending.c what goes out.
#ifndef IPL_HOSTS_VENUE_LIVE_SESSION_H
#define IPL_HOSTS_VENUE_LIVE_SESSION_H

#include "hosts/venue/frame.h"
#include "hosts/venue/live/journal.h"
#include "hosts/venue/options.h"
#include "runtime/values/clock.h"

// Times are in milliseconds, and sizes in bytes.
enum {
    IPL_LOGON_WAIT = 10000,
    IPL_LOGOUT_WAIT = 2000,
    IPL_RESEND_WAIT = 10000, // With no progress for this long, a message has a gap asked for again.
    IPL_STALL_WAIT = 10000,  // For a client that is too far behind, and takes nothing.
    IPL_MAX_CLOCK_SKEW = 120000,
    IPL_MAX_LOGON_SIZE = 16 << 10,
    IPL_MAX_EARLY_SIZE = 1 << 20, // Of the messages that wait for a gap to be filled.
    IPL_MAX_OUTPUT_SIZE =
        256 << 10, // Once a link's output has this much, the rest waits in the journal.
    IPL_MAX_UNSENT_SIZE = 32 << 20, // A client that is this far behind is not read.
};

typedef struct {
    int64_t clock; // Since 1970.
    int64_t ticks; // Since any moment. Unlike the clock, it never jumps.
} IplMoment;

typedef struct IplLink IplLink;

typedef struct {
    char name[IPL_MAX_COMP_ID_SIZE + 1];
    uint32_t index;
    int64_t expected; // The MsgSeqNum that it must send next.
    IplWriter
        places; // A uint64_t for each message that it has been sent: its place in the journal.
    uint64_t kept_size; // Of those messages.
    bool is_known; // It has logged on, or the model has sent to it. A refused Logon does not count.
    bool is_introduced; // For the application, which sets it once it has learnt of that.
    size_t unseen;      // How many were sent while it was away, and have not been asked for.
    IplLink *link;      // NULL while it is away.
} IplSession;

typedef enum {
    IPL_LINK_AWAITS_LOGON,
    IPL_LINK_IS_ACTIVE,
    IPL_LINK_AWAITS_LOGOUT, // The venue has sent its own.
    IPL_LINK_IS_DRAINING,   // Nothing more is read, and it ends once its output has gone.
    IPL_LINK_HAS_ENDED,
} IplLinkPhase;

struct IplLink {
    IplLinkPhase phase;
    IplSession *session;
    const IplString *version; // Its BeginString.
    int64_t interval;         // Between heartbeats, or 0 for none.
    // In ticks: when the phase began, a message last came, one was sent, and some output was taken.
    int64_t began_at, heard_at, spoke_at, drained_at;
    bool is_probed; // A TestRequest is waiting for any answer.
    bool has_had_garbage;

    IplWriter input;
    size_t searched;                             // See ipl_find_frame.
    IplWriter early;                             // Messages that came after a gap, in rising order.
    size_t early_start;                          // Those before it have been taken.
    int64_t highest;                             // The highest MsgSeqNum that has come.
    int64_t asked_from, asked_through, asked_at; // Of the last ResendRequest.

    IplWriter output;
    int64_t next_to_write; // Later messages are in the journal alone.
    int64_t last_to_write; // That of the venue's Logout. Later ones wait for the next logon.
    uint64_t backlog;      // The size of those between.
    int64_t resend_next, resend_last; // What the client has asked for. It goes before the backlog.
};

// What a session tells the application. Each message is `IplSessions.message`.
typedef struct {
    void *context;
    // A message has come in its turn, and is sound. For a Logon, this may give a reason to refuse
    // it, and any replies must wait for `settle`, which follows the session's own.
    const char *(*take)(void *context, IplLink *link);
    // One of the application's messages has come in its turn, but gets a Reject.
    void (*refuse)(void *context, const char *reason);
    void (*ignore)(void *context, IplWord bytes, const char *reason);
    // All that one message has caused is in the journal's record.
    void (*settle)(void *context);
    void (*sent)(void *context, IplWord message);
    // Something that the operator should know. `link` may have no session.
    void (*note)(void *context, const IplLink *link, const char *text);
} IplApplication;

// It points into the heap, so it must be on the stack.
typedef struct {
    const IplCatalogue *catalogue;
    const IplVenueOptions *options;
    IplRules *rules;
    IplApplication application;
    IplJournal journal;
    IplSession **items;
    size_t count;
    size_t known_count;
    IplMoment now;
    char stamp[IPL_STAMP_SIZE]; // The clock, as a SendingTime.
    IplMessage message;
    IplWriter fields; // Of the message that is being composed, after its header.
    IplWriter body;
    IplWriter whole;
} IplSessions;

// link.c

void ipl_link_open(const IplSessions *sessions, IplLink *link);

// Handles each whole message in the link's input.
void ipl_link_receive(IplSessions *sessions, IplLink *link);

// Sends any heartbeat that is due, or gives up on a silent client. Returns the ticks at which to
// call it again, or INT64_MAX.
int64_t ipl_link_tick(IplSessions *sessions, IplLink *link);

// Sends a Logout, unless one has been sent, and waits for the client's. `text` may be NULL.
void ipl_link_log_out(IplSessions *sessions, IplLink *link, const char *text);

// Reads no more, but lets the output go. `reason` is for the operator.
void ipl_link_drain(IplSessions *sessions, IplLink *link, const char *reason);

// Parts the link from its session and frees its memory. `reason` may be NULL.
void ipl_link_end(IplSessions *sessions, IplLink *link, const char *reason);

// rejects.c

// These two answer the message in hand. `text` may be NULL for the reason's usual wording.
void ipl_link_reject(IplSessions *sessions, IplLink *link, IplBreach breach, const char *text);
void ipl_link_reject_business(IplSessions *sessions, IplLink *link, bool is_unsupported,
                              IplWord text);

// sending.c

void ipl_sessions_set_time(IplSessions *sessions, IplMoment now);
void ipl_sessions_close(IplSessions *sessions);

// Returns NULL if there is no session of this name.
IplSession *ipl_session_find(const IplSessions *sessions, IplWord name);

// These four change a session as an entry of the journal says, and do not add one.
IplSession *ipl_session_add(IplSessions *sessions, IplWord name);
void ipl_session_keep(IplSession *session, uint64_t place, size_t size);
void ipl_session_clear(IplSession *session);
void ipl_session_know(IplSessions *sessions, IplSession *session, size_t unseen);

// Finds a session, or else adds one and records that.
IplSession *ipl_session_obtain(IplSessions *sessions, IplWord name);

static inline int64_t ipl_session_sent_count(const IplSession *session) {
    return (int64_t)(session->places.size / sizeof(uint64_t));
}

// Where the journal has the message with this MsgSeqNum.
static inline uint64_t *ipl_session_place(const IplSession *session, int64_t number) {
    void *places = session->places.bytes;
    return (uint64_t *)places + (number - 1);
}

// These add to `fields`. Text is made fit for a field.
void ipl_put_word(IplSessions *sessions, const char *tag, IplWord value);
void ipl_put_number(IplSessions *sessions, const char *tag, int64_t value);
void ipl_put_text(IplSessions *sessions, IplWord text);

// Adds a value of the message in hand, unless that is absent or empty.
void ipl_put_copy(IplSessions *sessions, const char *tag, const char *source_tag);

// Sends a message with `fields`, and empties those. `version` is for a client that is away.
void ipl_session_send(IplSessions *sessions, IplSession *session, IplWord type,
                      const IplString *version);

// Has the messages of this range written again, ahead of any others.
void ipl_link_resend(IplSessions *sessions, IplLink *link, int64_t first, int64_t last);

// Tops up the output from the journal.
void ipl_link_refill(IplSessions *sessions, IplLink *link);

// Drops the start of the output, which the client has taken.
void ipl_link_wrote(const IplSessions *sessions, IplLink *link, size_t size);

static inline bool ipl_link_has_output(const IplLink *link) {
    return link->output.size > 0 || link->backlog > 0 || link->resend_next > 0;
}

static inline bool ipl_link_is_behind(const IplLink *link) {
    return link->backlog > IPL_MAX_UNSENT_SIZE;
}

static inline bool ipl_link_wants_input(const IplLink *link) {
    return link->phase < IPL_LINK_IS_DRAINING && !ipl_link_is_behind(link);
}

#endif
