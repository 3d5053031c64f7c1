// Numbers each outgoing message and keeps it in the journal. A link's output holds only the next
// few: one that is behind, or has asked for a resend, is fed from the journal as it takes them. So
// neither a slow client nor a long resend costs memory.
#include <assert.h>
#include <stdlib.h>

#include "hosts/venue/live/session.h"
#include "hosts/venue/outbound.h"
#include "hosts/venue/read_json.h"
#include "runtime/error.h"
#include "runtime/io/input.h"
#include "runtime/values/strings.h"
#include "support/number.h"
#include "support/utf8.h"

enum {
    MAX_TEXT_SIZE = 1024
};

void ipl_sessions_set_time(IplSessions *sessions, IplMoment now) {
    if (now.clock != sessions->now.clock || !*sessions->stamp)
        ipl_format_stamp(now.clock, sessions->stamp);
    sessions->now = now;
}

void ipl_sessions_close(IplSessions *sessions) {
    for (size_t i = 0; i < sessions->count; i++) {
        free(sessions->items[i]->places.bytes);
        free(sessions->items[i]);
    }
    free((void *)sessions->items);
    ipl_journal_close(&sessions->journal);
}

IplSession *ipl_session_find(const IplSessions *sessions, IplWord name) {
    for (size_t i = 0; i < sessions->count; i++)
        if (ipl_word_is(name, sessions->items[i]->name))
            return sessions->items[i];
    return NULL;
}

IplSession *ipl_session_add(IplSessions *sessions, IplWord name) {
    assert(ipl_is_comp_id(name));
    void *items = reallocarray((void *)sessions->items, sessions->count + 1, sizeof(IplSession *));
    if (items)
        sessions->items = (IplSession **)items;
    IplSession *session = items ? malloc(sizeof *session) : NULL;
    if (!session)
        ipl_fail_memory();
    *session = (IplSession){.index = (uint32_t)sessions->count,
                            .expected = 1,
                            .places = {.backing = &ipl_malloc_backing}};
    memcpy(session->name, name.bytes, name.size);
    return sessions->items[sessions->count++] = session;
}

IplSession *ipl_session_obtain(IplSessions *sessions, IplWord name) {
    IplSession *session = ipl_session_find(sessions, name);
    if (session)
        return session;
    session = ipl_session_add(sessions, name);
    ipl_journal_add(&sessions->journal,
                    (IplJournalEntry){IPL_ENTRY_CLIENT, session->index, .data = name});
    return session;
}

void ipl_session_keep(IplSession *session, uint64_t place, size_t size) {
    ipl_write(&session->places, (const char *)&place, sizeof place);
    session->kept_size += size;
}

void ipl_session_clear(IplSession *session) {
    session->expected = 1;
    session->places.size = session->kept_size = session->unseen = 0;
}

void ipl_session_know(IplSessions *sessions, IplSession *session, size_t unseen) {
    sessions->known_count += !session->is_known;
    session->is_known = true;
    session->unseen = unseen;
}

static void record_known(IplSessions *sessions, IplSession *session, size_t unseen) {
    if (session->is_known && unseen == session->unseen)
        return;
    ipl_session_know(sessions, session, unseen);
    ipl_journal_add(&sessions->journal,
                    (IplJournalEntry){IPL_ENTRY_KNOWN, session->index, .number = (int64_t)unseen});
}

// Composing.

static void write_word(IplWriter *out, const char *tag, IplWord value) {
    ipl_write_text(out, tag);
    ipl_write_byte(out, '=');
    ipl_write(out, value.bytes, value.size);
    ipl_write_byte(out, IPL_SOH);
}

static void write_number(IplWriter *out, const char *tag, int64_t value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    write_word(out, tag, (IplWord){digits, ipl_format_integer(value, digits)});
}

void ipl_put_word(IplSessions *sessions, const char *tag, IplWord value) {
    assert(value.size > 0);
    write_word(&sessions->fields, tag, value);
}

void ipl_put_number(IplSessions *sessions, const char *tag, int64_t value) {
    write_number(&sessions->fields, tag, value);
}

void ipl_put_copy(IplSessions *sessions, const char *tag, const char *source_tag) {
    IplWord value = ipl_find_value(&sessions->message, source_tag);
    if (value.size > 0)
        ipl_put_word(sessions, tag, value);
}

// A reason may quote anything: a condition of several lines, or a client's own bytes.
void ipl_put_text(IplSessions *sessions, IplWord text) {
    const IplEncoding *encoding = ipl_input_encoding();
    const IplString *sound =
        ipl_string_repaired(text.bytes, text.size < MAX_TEXT_SIZE ? text.size : MAX_TEXT_SIZE);
    IplWriter value = {0};
    for (const char *at = sound->bytes, *next = NULL; at < ipl_string_end(sound); at = next) {
        next = ipl_utf8_skip(at, ipl_string_end(sound), 1);
        if ((unsigned char)*at < ' ')
            ipl_write_byte(&value, ' ');
        else if (!encoding->encoder)
            ipl_write(&value, at, (size_t)(next - at));
        else if (!ipl_encode(encoding, at, (size_t)(next - at), &value))
            ipl_write_byte(&value, '?');
    }
    ipl_keep_alive(sound);
    if (value.size > 0)
        ipl_put_word(sessions, "58", (IplWord){value.bytes, value.size});
}

static IplWord stamp_of(const IplSessions *sessions) {
    return (IplWord){sessions->stamp, IPL_STAMP_SIZE};
}

// Returns the whole message, which is good until the next is composed.
static IplWord compose(IplSessions *sessions, const IplSession *session, IplWord type,
                       int64_t number, const IplString *version) {
    IplWriter *body = &sessions->body;
    body->size = sessions->whole.size = 0;
    write_word(body, "35", type);
    write_number(body, "34", number);
    write_word(body, "49", ipl_word_of(sessions->options->sender));
    write_word(body, "52", stamp_of(sessions));
    write_word(body, "56", ipl_word_of(session->name));
    ipl_write(body, sessions->fields.bytes, sessions->fields.size);
    sessions->fields.size = 0;
    ipl_write_envelope(&sessions->whole, ipl_word_in(version), body);
    return (IplWord){sessions->whole.bytes, sessions->whole.size};
}

// Of the session's own messages, only a Reject is worth sending again.
static bool is_sent_once(IplWord type) {
    return type.size == 1 && *type.bytes != '3' && ipl_is_session_type(type);
}

// A client that has had nothing to read has not been slow to read it.
static void begin_output(const IplSessions *sessions, IplLink *link) {
    if (!ipl_link_has_output(link))
        link->drained_at = sessions->now.ticks;
}

static void offer(const IplSessions *sessions, IplLink *link, int64_t number, IplWord message) {
    begin_output(sessions, link);
    link->spoke_at = sessions->now.ticks;
    if (link->next_to_write < number || link->resend_next > 0 ||
        link->output.size >= IPL_MAX_OUTPUT_SIZE) {
        link->backlog += message.size;
        return;
    }
    ipl_write(&link->output, message.bytes, message.size);
    link->next_to_write++;
}

void ipl_session_send(IplSessions *sessions, IplSession *session, IplWord type,
                      const IplString *version) {
    IplLink *link = session->link;
    int64_t number = ipl_session_sent_count(session) + 1;
    IplWord message = compose(sessions, session, type, number, link ? link->version : version);
    IplJournalEntry entry = {is_sent_once(type) ? IPL_ENTRY_SENT_ONCE : IPL_ENTRY_SENT,
                             session->index, number, message};
    ipl_session_keep(session, ipl_journal_add(&sessions->journal, entry), message.size);
    sessions->application.sent(sessions->application.context, message);
    bool is_there = link && number <= link->last_to_write;
    if (is_there)
        offer(sessions, link, number, message);
    if (*type.bytes != '5' || type.size > 1)
        record_known(sessions, session,
                     session->unseen + (!is_there && entry.kind == IPL_ENTRY_SENT));
}

// Resending.

// What has not been written yet follows the resend anyway.
void ipl_link_resend(IplSessions *sessions, IplLink *link, int64_t first, int64_t last) {
    assert(first >= 1);
    last = last < link->next_to_write ? last : link->next_to_write - 1;
    if (first > last)
        return;
    begin_output(sessions, link);
    bool is_idle = link->resend_next == 0;
    link->resend_next = is_idle || first < link->resend_next ? first : link->resend_next;
    link->resend_last = is_idle || last > link->resend_last ? last : link->resend_last;
    record_known(sessions, link->session, 0);
}

static IplJournalEntry fetch(IplSessions *sessions, const IplLink *link, int64_t number) {
    assert(number >= 1 && number <= ipl_session_sent_count(link->session));
    return ipl_journal_fetch(&sessions->journal, *ipl_session_place(link->session, number));
}

static void write_again(IplSessions *sessions, IplLink *link, IplWord type, int64_t number) {
    IplWord message = compose(sessions, link->session, type, number, link->version);
    ipl_write(&link->output, message.bytes, message.size);
    sessions->application.sent(sessions->application.context, message);
}

// The clock may have been set back, and a client logs out if the first time is the later one.
static void mark_as_duplicate(IplSessions *sessions, IplWord first_time) {
    if (first_time.size != IPL_STAMP_SIZE ||
        memcmp(first_time.bytes, sessions->stamp, IPL_STAMP_SIZE) > 0)
        first_time = stamp_of(sessions);
    ipl_put_word(sessions, "43", ipl_word_of("Y"));
    ipl_put_word(sessions, "122", first_time);
}

static void fill_gap(IplSessions *sessions, IplLink *link) {
    int64_t first = link->resend_next;
    while (link->resend_next <= link->resend_last &&
           fetch(sessions, link, link->resend_next).kind == IPL_ENTRY_SENT_ONCE)
        link->resend_next++;
    mark_as_duplicate(sessions, stamp_of(sessions));
    ipl_put_number(sessions, "36", link->resend_next);
    ipl_put_word(sessions, "123", ipl_word_of("Y"));
    write_again(sessions, link, ipl_word_of("4"), first);
}

// The model's own fields follow the seven that `compose` and the envelope put first.
static void repeat_message(IplSessions *sessions, IplLink *link, IplWord original) {
    static const size_t own_start = 7;
    IplMessage *message = &sessions->message;
    IplFrame frame = ipl_find_frame(original, 0, original.size);
    if (frame.kind != IPL_FRAME_IS_WHOLE || frame.size != original.size ||
        ipl_split_frame(sessions->catalogue, sessions->rules, original, message) ||
        message->type.value_size == 0)
        ipl_journal_damaged(&sessions->journal,
                            *ipl_session_place(link->session, link->resend_next));
    mark_as_duplicate(sessions, ipl_find_value(message, "52"));
    for (size_t i = own_start; i + 1 < message->fields.count; i++) {
        IplScanned field = message->fields.items[i];
        if (!ipl_has_tag(field, "43") && !ipl_has_tag(field, "122"))
            ipl_write(&sessions->fields, original.bytes + field.start,
                      field.tag_size + field.value_size + 2);
    }
    write_again(sessions, link, ipl_value_in(message, message->type), link->resend_next++);
}

static void resend_one(IplSessions *sessions, IplLink *link) {
    IplJournalEntry entry = fetch(sessions, link, link->resend_next);
    if (entry.kind == IPL_ENTRY_SENT_ONCE)
        fill_gap(sessions, link);
    else
        repeat_message(sessions, link, entry.data);
    if (link->resend_next > link->resend_last)
        link->resend_next = 0;
    link->spoke_at = sessions->now.ticks;
}

void ipl_link_refill(IplSessions *sessions, IplLink *link) {
    while (link->output.size < IPL_MAX_OUTPUT_SIZE && link->resend_next > 0)
        resend_one(sessions, link);
    while (link->output.size < IPL_MAX_OUTPUT_SIZE && link->backlog > 0) {
        IplWord message = fetch(sessions, link, link->next_to_write++).data;
        ipl_write(&link->output, message.bytes, message.size);
        link->backlog -= message.size;
    }
}

// A client that is not being read cannot be heard, so its reading counts as a sign of life.
void ipl_link_wrote(const IplSessions *sessions, IplLink *link, size_t size) {
    assert(size <= link->output.size);
    link->output.size -= size;
    memmove(link->output.bytes, link->output.bytes + size, link->output.size);
    link->drained_at = sessions->now.ticks;
    if (ipl_link_is_behind(link))
        link->heard_at = sessions->now.ticks;
}
