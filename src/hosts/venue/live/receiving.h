// What the files that handle a client's messages share. No other file includes it.
#ifndef IPL_HOSTS_VENUE_LIVE_RECEIVING_H
#define IPL_HOSTS_VENUE_LIVE_RECEIVING_H

#include <assert.h>

#include "hosts/venue/live/session.h"

// What the session needs of the message in hand. An absent field's `bytes` are NULL.
typedef struct {
    IplWord type;
    int64_t number; // It is -1 if the message has no good MsgSeqNum.
    IplWord sender, target, sending_time, first_sending_time;
    bool may_be_duplicate;
} IplHeader;

static inline IplWord value_of(const IplSessions *sessions, const char *tag) {
    return ipl_find_value(&sessions->message, tag);
}

static inline bool is_yes(IplWord value) {
    return value.size == 1 && *value.bytes == 'Y';
}

static inline bool has_type(const IplHeader *header, char type) {
    return header->type.size == 1 && *header->type.bytes == type;
}

static inline IplBreach breach_of(IplRejectReason reason, const char *tag) {
    return (IplBreach){reason, ipl_word_of(tag)};
}

static inline void note(const IplSessions *sessions, const IplLink *link, const char *text) {
    sessions->application.note(sessions->application.context, link, text);
}

static inline void ignore(const IplSessions *sessions, const char *reason) {
    sessions->application.ignore(sessions->application.context, ipl_text_of(&sessions->message),
                                 reason);
}

static inline const char *take(const IplSessions *sessions, IplLink *link) {
    return sessions->application.take(sessions->application.context, link);
}

static inline void send_own(IplSessions *sessions, IplLink *link, const char *type) {
    assert(link->session->link == link);
    ipl_session_send(sessions, link->session, ipl_word_of(type), link->version);
}

// link.c

// The text is on the collected heap.
__attribute__((format(printf, 1, 2))) const char *ipl_wording(const char *pattern, ...);

void ipl_link_enter_phase(const IplSessions *sessions, IplLink *link, IplLinkPhase phase);

// For a fault after which the client's Logout is not worth waiting for.
void ipl_link_throw_out(IplSessions *sessions, IplLink *link, const char *text);

// rejects.c

const char *ipl_describe_breach(IplBreach breach);

// Sends a Reject, and tells the application.
void ipl_refuse_message(IplSessions *sessions, IplLink *link, const IplHeader *header,
                        IplBreach breach);

bool ipl_lacks_first_time(const IplHeader *header);

// Whether the message keeps to the dictionary, and has what the session layer needs.
bool ipl_is_sound(IplSessions *sessions, const IplHeader *header, IplBreach *breach);

// The same, but it sends a Reject if the message is not.
bool ipl_require_sound(IplSessions *sessions, IplLink *link, const IplHeader *header);

bool ipl_is_untimely(const IplSessions *sessions, const IplHeader *header);
const char *ipl_describe_too_low(const IplLink *link, const IplHeader *header);

// Returns whether the message cannot be from this session's client, who is then logged out.
bool ipl_refuse_alien(IplSessions *sessions, IplLink *link, const IplHeader *header);

// logon.c

void ipl_link_log_on(IplSessions *sessions, IplLink *link, const IplHeader *header);

// For a link's first message.
void ipl_link_greet(IplSessions *sessions, IplLink *link, const IplHeader *header);

// session.c

// Moves on to the next number, if this is the one that was expected.
void ipl_link_consume(IplSessions *sessions, IplLink *link, const IplHeader *header);

// For a message after a gap. If it `is_handled`, only its number is kept.
void ipl_link_keep_early(IplSessions *sessions, IplLink *link, const IplHeader *header,
                         bool is_handled);

// Handles the message in hand, and any that have been waiting for it.
void ipl_link_take_message(IplSessions *sessions, IplLink *link);

#endif
