// The life of one connection: its phases, the frames in its bytes, and the passing of time.
#include <stdlib.h>

#include "hosts/venue/live/receiving.h"

const char *ipl_wording(const char *pattern, ...) {
    IplWriter text = {0};
    va_list arguments;
    va_start(arguments, pattern);
    ipl_write_vformat(&text, pattern, arguments);
    va_end(arguments);
    return ipl_writer_text(&text);
}

// The phases of a link.

void ipl_link_enter_phase(const IplSessions *sessions, IplLink *link, IplLinkPhase phase) {
    link->phase = phase;
    link->began_at = sessions->now.ticks;
}

void ipl_link_open(const IplSessions *sessions, IplLink *link) {
    IplWriter empty = {.backing = &ipl_malloc_backing};
    *link = (IplLink){.input = empty, .early = empty, .output = empty, .last_to_write = INT64_MAX};
    ipl_link_enter_phase(sessions, link, IPL_LINK_AWAITS_LOGON);
}

static void stop_writing(IplLink *link) {
    if (link->session && link->last_to_write == INT64_MAX)
        link->last_to_write = ipl_session_sent_count(link->session);
}

void ipl_link_drain(IplSessions *sessions, IplLink *link, const char *reason) {
    if (link->phase >= IPL_LINK_IS_DRAINING)
        return;
    if (reason)
        note(sessions, link, reason);
    stop_writing(link);
    ipl_link_enter_phase(sessions, link, IPL_LINK_IS_DRAINING);
}

void ipl_link_end(IplSessions *sessions, IplLink *link, const char *reason) {
    ipl_link_drain(sessions, link, reason);
    if (link->session)
        link->session->link = NULL;
    free(link->input.bytes);
    free(link->early.bytes);
    free(link->output.bytes);
    *link = (IplLink){.phase = IPL_LINK_HAS_ENDED};
}

void ipl_link_log_out(IplSessions *sessions, IplLink *link, const char *text) {
    if (link->phase > IPL_LINK_IS_ACTIVE || !link->session) {
        sessions->fields.size = 0;
        if (!link->session)
            ipl_link_drain(sessions, link, text);
        return;
    }
    if (text)
        ipl_put_text(sessions, ipl_word_of(text));
    send_own(sessions, link, "5");
    stop_writing(link);
    ipl_link_enter_phase(sessions, link, IPL_LINK_AWAITS_LOGOUT);
    note(sessions, link, text ? ipl_wording("logged out: %s", text) : "logged out");
}

void ipl_link_throw_out(IplSessions *sessions, IplLink *link, const char *text) {
    ipl_link_log_out(sessions, link, text);
    ipl_link_drain(sessions, link, NULL);
}

// Frames.

// The standard has a garbled message ignored. Its number is then a gap, which is asked for.
static void take_garbage(IplSessions *sessions, IplLink *link, IplWord bytes, const char *problem) {
    sessions->application.ignore(sessions->application.context, bytes, problem);
    if (link->phase == IPL_LINK_AWAITS_LOGON)
        ipl_link_drain(sessions, link,
                       ipl_wording("refused: its first message is garbled: %s", problem));
    else if (!link->has_had_garbage)
        note(sessions, link, ipl_wording("a garbled message is ignored: %s", problem));
    link->has_had_garbage = true;
}

static void take_frame(IplSessions *sessions, IplLink *link, IplWord bytes) {
    const char *problem =
        ipl_split_frame(sessions->catalogue, sessions->rules, bytes, &sessions->message);
    if (problem)
        take_garbage(sessions, link, bytes, problem);
    else
        ipl_link_take_message(sessions, link);
}

// Some clients end each message with a line break.
static bool is_blank(IplWord bytes) {
    for (size_t i = 0; i < bytes.size; i++)
        if (bytes.bytes[i] != '\n' && bytes.bytes[i] != '\r')
            return false;
    return true;
}

void ipl_link_receive(IplSessions *sessions, IplLink *link) {
    size_t taken = 0;
    while (link->phase < IPL_LINK_IS_DRAINING && taken < link->input.size) {
        IplWord rest = {link->input.bytes + taken, link->input.size - taken};
        size_t limit = link->session ? IPL_MAX_MESSAGE_SIZE : IPL_MAX_LOGON_SIZE;
        IplFrame frame = ipl_find_frame(rest, link->searched, limit);
        link->searched = frame.kind == IPL_FRAME_IS_PARTIAL ? frame.size : 0;
        if (frame.kind == IPL_FRAME_IS_PARTIAL)
            break;
        rest.size = frame.size;
        taken += frame.size;
        if (frame.kind == IPL_FRAME_IS_TOO_LARGE)
            ipl_link_throw_out(
                sessions, link,
                ipl_wording("A message is larger than the limit of %zu bytes", limit));
        else if (frame.kind == IPL_FRAME_IS_WHOLE)
            take_frame(sessions, link, rest);
        else if (!is_blank(rest))
            take_garbage(sessions, link, rest, frame.problem);
    }
    link->input.size -= taken;
    if (taken > 0)
        memmove(link->input.bytes, link->input.bytes + taken, link->input.size);
}

// Time.

static int64_t earlier(int64_t left, int64_t right) {
    return left < right ? left : right;
}

static int64_t later(int64_t left, int64_t right) {
    return left > right ? left : right;
}

// A silent client is probed after 1.2 intervals, and dropped after 2.4.
static int64_t silence_ends(const IplLink *link) {
    return link->heard_at + link->interval * (link->is_probed ? 12 : 6) / 5;
}

static int64_t keep_alive(IplSessions *sessions, IplLink *link) {
    int64_t now = sessions->now.ticks;
    if (link->is_probed && now >= silence_ends(link)) {
        ipl_link_end(sessions, link, "disconnected: it has not answered a TestRequest");
        return INT64_MAX;
    }
    if (now >= silence_ends(link)) {
        link->is_probed = true;
        // It has its full time to answer, even if this is late.
        link->heard_at = now - link->interval * 6 / 5;
        ipl_put_word(sessions, "112", ipl_word_of("TEST"));
        send_own(sessions, link, "1");
    } else if (!link->is_probed && now >= link->spoke_at + link->interval) {
        send_own(sessions, link, "0");
    }
    return link->is_probed ? silence_ends(link)
                           : earlier(silence_ends(link), link->spoke_at + link->interval);
}

static int64_t end_at(IplSessions *sessions, IplLink *link, int64_t deadline, const char *reason) {
    if (sessions->now.ticks < deadline)
        return deadline;
    ipl_link_end(sessions, link, reason);
    return INT64_MAX;
}

int64_t ipl_link_tick(IplSessions *sessions, IplLink *link) {
    bool is_stuck =
        link->phase == IPL_LINK_IS_ACTIVE ? ipl_link_is_behind(link) : ipl_link_has_output(link);
    if (is_stuck)
        return end_at(sessions, link, link->drained_at + IPL_STALL_WAIT,
                      "disconnected: it has stopped reading");
    switch (link->phase) {
    case IPL_LINK_AWAITS_LOGON:
        return end_at(sessions, link, link->began_at + IPL_LOGON_WAIT,
                      "refused: it has sent no Logon");
    case IPL_LINK_IS_ACTIVE:
        return link->interval > 0 ? keep_alive(sessions, link) : INT64_MAX;
    case IPL_LINK_AWAITS_LOGOUT:
        return end_at(sessions, link, later(link->began_at, link->drained_at) + IPL_LOGOUT_WAIT,
                      NULL);
    default:
        return end_at(sessions, link, INT64_MIN, NULL);
    }
}
