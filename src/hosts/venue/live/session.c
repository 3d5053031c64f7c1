// Takes a client's messages in the order of their numbers, asks for those that are missing, and
// answers the session's own. The FIX session standard decides, and where that leaves a choice, this
// does as QuickFIX does.
#include "hosts/venue/live/receiving.h"

// This goes before each message in a link's `early`.
typedef struct {
    int64_t number;
    size_t size; // It is 0 for one that has been handled, and only holds its number's place.
} Early;

// Of a repeated field the first counts, until the rules refuse the message.
static IplHeader read_header(const IplMessage *message) {
    IplHeader header = {ipl_value_in(message, message->type), .number = -1};
    for (size_t i = message->fields.count; i-- > 0;) {
        IplScanned field = message->fields.items[i];
        if (ipl_has_tag(field, "34"))
            header.number = ipl_number_in(message, field);
        else if (ipl_has_tag(field, "43"))
            header.may_be_duplicate = is_yes(ipl_value_in(message, field));
        else if (ipl_has_tag(field, "49"))
            header.sender = ipl_value_in(message, field);
        else if (ipl_has_tag(field, "52"))
            header.sending_time = ipl_value_in(message, field);
        else if (ipl_has_tag(field, "56"))
            header.target = ipl_value_in(message, field);
        else if (ipl_has_tag(field, "122"))
            header.first_sending_time = ipl_value_in(message, field);
    }
    header.number = header.number == INT64_MAX ? -1 : header.number; // None could follow it.
    return header;
}

static void expect(IplSessions *sessions, IplLink *link, int64_t number) {
    link->session->expected = number;
    link->asked_at = sessions->now.ticks;
    ipl_journal_add(&sessions->journal,
                    (IplJournalEntry){IPL_ENTRY_EXPECTED, link->session->index, .number = number});
}

// A message out of its turn leaves the sequence as it is, so what it has overtaken is not lost.
void ipl_link_consume(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    if (header->number == link->session->expected)
        expect(sessions, link, header->number + 1);
}

// Gaps in the client's sequence.

// A message that is not kept will come again, since a ResendRequest has no upper end.
void ipl_link_keep_early(IplSessions *sessions, IplLink *link, const IplHeader *header,
                         bool is_handled) {
    Early early = {header->number, is_handled ? 0 : sessions->message.text.size};
    if (header->number > link->highest && link->early.size + early.size < IPL_MAX_EARLY_SIZE) {
        ipl_write(&link->early, (const char *)&early, sizeof early);
        ipl_write(&link->early, sessions->message.text.bytes, early.size);
    } else if (!is_handled) {
        ignore(sessions, "it has come after a gap");
    }
    link->highest = header->number > link->highest ? header->number : link->highest;
    if (header->may_be_duplicate && link->asked_from != link->session->expected)
        link->asked_through = 0; // The resend has a gap of its own.
}

static void ask_for_gap(IplSessions *sessions, IplLink *link) {
    int64_t expected = link->session->expected;
    bool is_awaited =
        expected <= link->asked_through && sessions->now.ticks - link->asked_at < IPL_RESEND_WAIT;
    if (expected > link->highest || is_awaited)
        return;
    link->asked_from = expected;
    link->asked_through = link->highest;
    link->asked_at = sessions->now.ticks;
    ipl_put_number(sessions, "7", expected);
    ipl_put_number(sessions, "16", 0);
    send_own(sessions, link, "2");
}

// The other messages of the session layer.

static void answer_logout(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    ipl_link_consume(sessions, link, header);
    IplBreach breach;
    if (ipl_is_sound(sessions, header, &breach))
        take(sessions, link);
    else
        ignore(sessions, ipl_describe_breach(breach));
    ipl_link_throw_out(sessions, link, NULL);
}

static void answer_resend_request(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    int64_t first = ipl_count_in(value_of(sessions, "7"));
    int64_t last = ipl_count_in(value_of(sessions, "16"));
    if (first < 1 || first > ipl_session_sent_count(link->session) + 1) {
        ipl_refuse_message(sessions, link, header, breach_of(IPL_VALUE_OUT_OF_RANGE, "7"));
    } else if (last != 0 && last < first) {
        ipl_refuse_message(sessions, link, header, breach_of(IPL_VALUE_OUT_OF_RANGE, "16"));
    } else {
        ipl_link_resend(sessions, link, first, last == 0 ? INT64_MAX : last);
        take(sessions, link);
    }
}

static void answer_sequence_reset(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    int64_t number = ipl_count_in(value_of(sessions, "36"));
    if (number < link->session->expected) {
        ipl_refuse_message(sessions, link, header, breach_of(IPL_VALUE_OUT_OF_RANGE, "36"));
        return;
    }
    expect(sessions, link, number);
    take(sessions, link);
}

// The message has the number that was expected.
static void take_turn(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    ipl_link_consume(sessions, link, header);
    if (!ipl_require_sound(sessions, link, header))
        return;
    if (has_type(header, '2')) {
        answer_resend_request(sessions, link, header);
    } else if (has_type(header, '4')) {
        answer_sequence_reset(sessions, link, header);
    } else {
        take(sessions, link);
        if (has_type(header, '1') && link->phase == IPL_LINK_IS_ACTIVE) {
            ipl_put_copy(sessions, "112", "112");
            send_own(sessions, link, "0");
        }
    }
}

static void take_duplicate(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    if (!header->may_be_duplicate) {
        ignore(sessions, ipl_describe_too_low(link, header));
        ipl_link_throw_out(sessions, link, ipl_describe_too_low(link, header));
    } else if (ipl_lacks_first_time(header)) {
        ipl_refuse_message(sessions, link, header, breach_of(IPL_REQUIRED_TAG_MISSING, "122"));
    } else {
        ignore(sessions, "it is a duplicate");
    }
}

// A ResendRequest is answered out of its turn too, or two sides that each had a gap would wait for
// each other for ever.
static void take_by_number(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    int64_t expected = link->session->expected;
    bool is_urgent =
        has_type(header, '2') && header->number != expected && !header->may_be_duplicate;
    if (is_urgent && ipl_require_sound(sessions, link, header))
        answer_resend_request(sessions, link, header);
    if (header->number == expected)
        take_turn(sessions, link, header);
    else if (header->number > expected)
        ipl_link_keep_early(sessions, link, header, is_urgent);
    else if (!is_urgent)
        take_duplicate(sessions, link, header);
}

static void take_while_active(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    if (ipl_refuse_alien(sessions, link, header))
        return;
    bool is_old = header->may_be_duplicate && header->number < link->session->expected;
    if (has_type(header, '5') && !is_old) {
        answer_logout(sessions, link, header);
    } else if (has_type(header, 'A') && is_yes(value_of(sessions, "141")) &&
               !header->may_be_duplicate) {
        ipl_link_log_on(sessions, link, header);
    } else if (has_type(header, 'A') && !header->may_be_duplicate) {
        ipl_link_consume(sessions, link, header);
        ignore(sessions, "it is a second Logon");
        ipl_link_throw_out(sessions, link, "A second Logon needs ResetSeqNumFlag (141)");
    } else if (has_type(header, 'A') && header->number >= link->session->expected) {
        ignore(sessions, "it is an old Logon");
        if (header->number > link->session->expected)
            ipl_link_keep_early(sessions, link, header, true);
        ipl_link_consume(sessions, link, header);
    } else if (has_type(header, '4') && !is_yes(value_of(sessions, "123"))) {
        if (ipl_require_sound(sessions, link, header))
            answer_sequence_reset(sessions, link, header);
    } else {
        take_by_number(sessions, link, header);
    }
}

// Any other message keeps its number unconsumed, so the next logon asks for it.
static void take_while_leaving(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    IplBreach breach;
    bool is_own = ipl_same_word(header->sender, ipl_word_of(link->session->name)) &&
                  header->number >= 0 && ipl_is_sound(sessions, header, &breach);
    if (has_type(header, '5') && is_own) {
        answer_logout(sessions, link, header);
    } else if (has_type(header, '2') && is_own) {
        ipl_link_consume(sessions, link, header);
        answer_resend_request(sessions, link, header);
    } else {
        ignore(sessions, "the venue has sent its Logout");
    }
}

// The message in hand.

static void settle(const IplSessions *sessions) {
    sessions->application.settle(sessions->application.context);
}

static void take_early(IplSessions *sessions, IplLink *link) {
    while (link->phase == IPL_LINK_IS_ACTIVE && link->early_start < link->early.size) {
        Early early;
        memcpy(&early, link->early.bytes + link->early_start, sizeof early);
        if (early.number > link->session->expected)
            return;
        IplWord bytes = {link->early.bytes + link->early_start + sizeof early, early.size};
        link->early_start += sizeof early + early.size;
        if (early.size == 0) {
            ipl_link_consume(sessions, link, &(IplHeader){.number = early.number});
            continue;
        }
        ipl_split_frame(sessions->catalogue, sessions->rules, bytes, &sessions->message);
        IplHeader header = read_header(&sessions->message);
        if (early.number == link->session->expected)
            take_turn(sessions, link, &header);
        else
            ignore(sessions, "a SequenceReset has passed over it");
        settle(sessions);
    }
    link->early.size = link->early_start = 0;
}

void ipl_link_take_message(IplSessions *sessions, IplLink *link) {
    IplHeader header = read_header(&sessions->message);
    link->heard_at = sessions->now.ticks;
    link->is_probed = false;
    if (link->phase == IPL_LINK_AWAITS_LOGON)
        ipl_link_greet(sessions, link, &header);
    else if (link->phase == IPL_LINK_IS_ACTIVE)
        take_while_active(sessions, link, &header);
    else
        take_while_leaving(sessions, link, &header);
    settle(sessions);
    take_early(sessions, link);
    if (link->phase == IPL_LINK_IS_ACTIVE)
        ask_for_gap(sessions, link);
}
