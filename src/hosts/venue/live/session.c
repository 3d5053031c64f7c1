// What a session does with each message that comes, and with the passing of time. The FIX session
// standard decides, and where that leaves a choice, this does as QuickFIX does.
#include "hosts/venue/live/session.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>

#include "hosts/venue/engine.h"
#include "hosts/venue/read_json.h"
#include "runtime/values/strings.h"

// What the session needs of the message in hand. An absent field's `bytes` are NULL.
typedef struct {
    IplWord type;
    int64_t number; // It is -1 if the message has no good MsgSeqNum.
    IplWord sender, target, sending_time, first_sending_time;
    bool may_be_duplicate;
} Header;

// This goes before each message in a link's `early`.
typedef struct {
    int64_t number;
    size_t
        size; // It is 0 for one that was handled when it came, and only holds its number's place.
} Early;

__attribute__((format(printf, 1, 2))) static const char *format(const char *pattern, ...) {
    IplWriter text = {0};
    va_list arguments;
    va_start(arguments, pattern);
    ipl_write_vformat(&text, pattern, arguments);
    va_end(arguments);
    return ipl_writer_text(&text);
}

static IplWord value_of(const IplSessions *sessions, const char *tag) {
    return ipl_find_value(&sessions->message, tag);
}

static bool is_yes(IplWord value) {
    return value.size == 1 && *value.bytes == 'Y';
}

static bool has_type(const Header *header, char type) {
    return header->type.size == 1 && *header->type.bytes == type;
}

// Of a repeated field the first counts, until the rules refuse the message.
static Header read_header(const IplMessage *message) {
    Header header = {ipl_value_in(message, message->type), .number = -1};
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

static void note(const IplSessions *sessions, const IplLink *link, const char *text) {
    sessions->application.note(sessions->application.context, link, text);
}

static void ignore(const IplSessions *sessions, const char *reason) {
    sessions->application.ignore(sessions->application.context, ipl_text_of(&sessions->message),
                                 reason);
}

static const char *take(const IplSessions *sessions, IplLink *link) {
    return sessions->application.take(sessions->application.context, link);
}

static void send_own(IplSessions *sessions, IplLink *link, const char *type) {
    assert(link->session->link == link);
    ipl_session_send(sessions, link->session, ipl_word_of(type), link->version);
}

static void expect(IplSessions *sessions, IplLink *link, int64_t number) {
    link->session->expected = number;
    link->asked_at = sessions->now.ticks;
    ipl_journal_add(&sessions->journal,
                    (IplJournalEntry){IPL_ENTRY_EXPECTED, link->session->index, .number = number});
}

// A message out of its turn leaves the sequence as it is, so what it has overtaken is not lost.
static void consume(IplSessions *sessions, IplLink *link, const Header *header) {
    if (header->number == link->session->expected)
        expect(sessions, link, header->number + 1);
}

// The phases of a link.

static void enter_phase(const IplSessions *sessions, IplLink *link, IplLinkPhase phase) {
    link->phase = phase;
    link->began_at = sessions->now.ticks;
}

void ipl_link_open(const IplSessions *sessions, IplLink *link) {
    IplWriter empty = {.backing = &ipl_malloc_backing};
    *link = (IplLink){.input = empty, .early = empty, .output = empty, .last_to_write = INT64_MAX};
    enter_phase(sessions, link, IPL_LINK_AWAITS_LOGON);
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
    enter_phase(sessions, link, IPL_LINK_IS_DRAINING);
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
    enter_phase(sessions, link, IPL_LINK_AWAITS_LOGOUT);
    note(sessions, link, text ? format("logged out: %s", text) : "logged out");
}

// For a fault after which the client's Logout is not worth waiting for.
static void throw_out(IplSessions *sessions, IplLink *link, const char *text) {
    ipl_link_log_out(sessions, link, text);
    ipl_link_drain(sessions, link, NULL);
}

// Rejects.

static const char *wording_of(IplRejectReason reason) {
    static const char *const wordings[] = {
        [IPL_INVALID_TAG] = "Invalid tag number",
        [IPL_REQUIRED_TAG_MISSING] = "Required tag missing",
        [IPL_TAG_NOT_IN_MESSAGE] = "Tag not defined for this message type",
        [IPL_TAG_WITHOUT_VALUE] = "Tag specified without a value",
        [IPL_VALUE_OUT_OF_RANGE] = "Value is incorrect (out of range) for this tag",
        [IPL_WRONG_FORMAT] = "Incorrect data format for value",
        [IPL_COMP_ID_PROBLEM] = "CompID problem",
        [IPL_SENDING_TIME_PROBLEM] = "SendingTime accuracy problem",
        [IPL_INVALID_MSG_TYPE] = "Invalid MsgType",
        [IPL_TAG_REPEATED] = "Tag appears more than once",
        [IPL_TAG_OUT_OF_ORDER] = "Tag specified out of required order",
        [IPL_GROUP_OUT_OF_ORDER] = "Repeating group fields out of order",
        [IPL_WRONG_GROUP_COUNT] = "Incorrect NumInGroup count for repeating group",
    };
    assert((size_t)reason < sizeof wordings / sizeof *wordings && wordings[reason]);
    return wordings[reason];
}

static const char *describe(IplBreach breach) {
    return breach.tag.size > 0
               ? format("%s (%s)", wording_of(breach.reason), ipl_word_excerpt(breach.tag))
               : wording_of(breach.reason);
}

static void put_copy(IplSessions *sessions, const char *tag, const char *source_tag) {
    IplWord value = value_of(sessions, source_tag);
    if (value.size > 0)
        ipl_put_word(sessions, tag, value);
}

// A reject goes back by the route that the message came on.
static void begin_reject(IplSessions *sessions) {
    static const char *const routes[][2] = {
        {"115", "128"}, {"116", "129"}, {"144", "145"}, {"50", "57"}, {"142", "143"}};
    for (size_t i = 0; i < sizeof routes / sizeof *routes; i++) {
        put_copy(sessions, routes[i][0], routes[i][1]);
        put_copy(sessions, routes[i][1], routes[i][0]);
    }
    ipl_put_number(sessions, "45", ipl_count_in(value_of(sessions, "34")));
    put_copy(sessions, "372", "35");
}

// RefTagID is an int, and FIX 4.2 has no reason beyond 11.
void ipl_link_reject(IplSessions *sessions, IplLink *link, IplBreach breach, const char *text) {
    begin_reject(sessions);
    size_t signs = breach.tag.size > 0 && *breach.tag.bytes == '-';
    int64_t tag = ipl_count_in((IplWord){breach.tag.bytes + signs, breach.tag.size - signs});
    if (tag >= 0 && tag <= INT32_MAX)
        ipl_put_number(sessions, "371", signs ? -tag : tag);
    if (breach.reason <= IPL_INVALID_MSG_TYPE || strcmp(link->version->bytes, "FIX.4.3") >= 0)
        ipl_put_number(sessions, "373", breach.reason);
    ipl_put_text(sessions, ipl_word_of(text ? text : describe(breach)));
    send_own(sessions, link, "3");
}

void ipl_link_reject_business(IplSessions *sessions, IplLink *link, bool is_unsupported,
                              IplWord text) {
    begin_reject(sessions);
    put_copy(sessions, "379", "11");
    ipl_put_word(sessions, "380", ipl_word_of(is_unsupported ? "3" : "0"));
    ipl_put_text(sessions, text);
    send_own(sessions, link, "j");
}

static IplBreach breach_of(IplRejectReason reason, const char *tag) {
    return (IplBreach){reason, ipl_word_of(tag)};
}

static void reject(IplSessions *sessions, IplLink *link, const Header *header, IplBreach breach) {
    if (ipl_is_session_type(header->type))
        ignore(sessions, describe(breach));
    else
        sessions->application.refuse(sessions->application.context, describe(breach));
    ipl_link_reject(sessions, link, breach, NULL);
}

static void reject_and_log_out(IplSessions *sessions, IplLink *link, const Header *header,
                               IplBreach breach) {
    consume(sessions, link, header);
    reject(sessions, link, header, breach);
    ipl_link_log_out(sessions, link, describe(breach));
}

// Checks.

// A gap fill has no original, and some engines give it no time for one.
static bool lacks_first_time(const Header *header) {
    return header->may_be_duplicate && !header->first_sending_time.bytes && !has_type(header, '4');
}

// Returns the tag of a field that the session layer needs and the message lacks, or NULL.
static const char *find_missing(const IplSessions *sessions, const Header *header) {
    static const struct {
        char type;
        const char *tag;
    } needs[] = {{'1', "112"}, {'2', "7"},  {'2', "16"}, {'3', "45"},
                 {'4', "36"},  {'A', "98"}, {'A', "108"}};
    if (!header->sender.bytes)
        return "49";
    if (!header->target.bytes || !header->sending_time.bytes)
        return header->target.bytes ? "52" : "56";
    for (size_t i = 0; i < sizeof needs / sizeof *needs; i++)
        if (has_type(header, needs[i].type) && !value_of(sessions, needs[i].tag).bytes)
            return needs[i].tag;
    return lacks_first_time(header) ? "122" : NULL;
}

static bool is_sound(IplSessions *sessions, const Header *header, IplBreach *breach) {
    if (!ipl_rules_allow(sessions->rules, &sessions->message, breach))
        return false;
    const char *missing = find_missing(sessions, header);
    if (missing)
        *breach = breach_of(IPL_REQUIRED_TAG_MISSING, missing);
    return !missing;
}

// Sends a Reject if it is not.
static bool require_sound(IplSessions *sessions, IplLink *link, const Header *header) {
    IplBreach breach;
    if (is_sound(sessions, header, &breach))
        return true;
    reject(sessions, link, header, breach);
    return false;
}

// These three leave a field that is absent or malformed to get a Reject of its own.

static bool is_untimely(const IplSessions *sessions, const Header *header) {
    int64_t sent = 0;
    return ipl_parse_stamp(header->sending_time.bytes, header->sending_time.size, &sent) &&
           llabs(sent - sessions->now.clock) > IPL_MAX_CLOCK_SKEW;
}

static bool predates_its_original(const Header *header) {
    int64_t sent = 0;
    int64_t first_sent = 0;
    return header->may_be_duplicate &&
           ipl_parse_stamp(header->first_sending_time.bytes, header->first_sending_time.size,
                           &first_sent) &&
           ipl_parse_stamp(header->sending_time.bytes, header->sending_time.size, &sent) &&
           first_sent > sent;
}

static bool names_another(IplWord given, const char *name) {
    return given.size > 0 && !ipl_word_is(given, name);
}

static const char *too_low(const IplLink *link, const Header *header) {
    return format("MsgSeqNum too low, expecting %" PRId64 " but received %" PRId64,
                  link->session->expected, header->number);
}

// Gaps in the client's sequence.

// A message that is not kept will come again, since a ResendRequest has no upper end.
static void keep_early(IplSessions *sessions, IplLink *link, const Header *header,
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

// Logging on.

// Returns NULL unless one of the model's messages has this BeginString.
static const IplString *find_version(const IplCatalogue *catalogue, IplWord version) {
    for (size_t i = 0; i < catalogue->kind_count; i++) {
        const IplEvent *event = catalogue->kinds[i].event;
        if (event->code->size > 0 && ipl_word_equals(version, event->begin_string))
            return event->begin_string;
    }
    return NULL;
}

static bool may_log_on(const IplVenueOptions *options, IplWord name) {
    for (const IplCell *cell = options->targets; cell; cell = cell->tail)
        if (ipl_word_equals(name, cell->head.string))
            return true;
    return !options->targets && ipl_is_comp_id(name) && !ipl_word_is(name, options->sender);
}

// A stranger is told nothing, and must not disturb the session that it names.
static const char *why_a_stranger(const IplSessions *sessions, const IplLink *link,
                                  const Header *header) {
    const IplSession *session = ipl_session_find(sessions, header->sender);
    if (!has_type(header, 'A'))
        return "its first message is no Logon";
    if (!link->version)
        return format("the model has no message of the BeginString `%s`",
                      ipl_quote_field(&sessions->message, "8"));
    if (!ipl_same_word(header->target, ipl_word_of(sessions->options->sender)))
        return format("its TargetCompID is `%s`, but the venue is %s",
                      ipl_quote_field(&sessions->message, "56"), sessions->options->sender);
    if (!may_log_on(sessions->options, header->sender))
        return format("`%s` may not log on", ipl_quote_field(&sessions->message, "49"));
    if (session && session->link && session->link->phase < IPL_LINK_IS_DRAINING)
        return format("%s is logged on already", session->name);
    if (!session && sessions->count >= IPL_MAX_CLIENTS)
        return format("the venue has its limit of %d clients", IPL_MAX_CLIENTS);
    if (is_untimely(sessions, header))
        return format("its SendingTime is %s, but the time is %.*s UTC",
                      ipl_quote_field(&sessions->message, "52"), IPL_STAMP_SIZE, sessions->stamp);
    return NULL;
}

// What was sent while the client was away is not written until it asks.
static void attach(IplSessions *sessions, IplLink *link, IplWord name) {
    IplSession *session = ipl_session_obtain(sessions, name);
    if (session->link)
        ipl_link_end(sessions, session->link, NULL);
    session->link = link;
    link->session = session;
    link->next_to_write = ipl_session_sent_count(session) + 1;
}

static bool is_transport_versioned(const IplLink *link) {
    return strncmp(link->version->bytes, "FIXT.", strlen("FIXT.")) == 0;
}

// Returns NULL if the session layer has nothing against the Logon.
static const char *why_no_logon(IplSessions *sessions, const IplLink *link, const Header *header,
                                bool resets) {
    IplBreach breach;
    if (!is_sound(sessions, header, &breach))
        return describe(breach);
    if (header->number < 1)
        return describe(breach_of(
            header->number < 0 ? IPL_REQUIRED_TAG_MISSING : IPL_VALUE_OUT_OF_RANGE, "34"));
    if (is_transport_versioned(link) && !value_of(sessions, "1137").bytes)
        return describe(breach_of(IPL_REQUIRED_TAG_MISSING, "1137"));
    if (ipl_count_in(value_of(sessions, "98")) != 0)
        return "EncryptMethod (98) must be 0";
    int64_t interval = ipl_count_in(value_of(sessions, "108"));
    if (interval < 0 || interval > INT32_MAX)
        return describe(breach_of(IPL_VALUE_OUT_OF_RANGE, "108"));
    if (resets && link->output.size + link->backlog > IPL_MAX_OUTPUT_SIZE)
        return "A reset must wait until the client has read what it has been sent";
    return !resets && header->number < link->session->expected ? too_low(link, header) : NULL;
}

// The old messages are about to go, so those that have not been written yet are written now.
static void reset(IplSessions *sessions, IplLink *link) {
    IplSession *session = link->session;
    for (; link->next_to_write <= ipl_session_sent_count(session); link->next_to_write++) {
        IplWord message =
            ipl_journal_fetch(&sessions->journal, *ipl_session_place(session, link->next_to_write))
                .data;
        ipl_write(&link->output, message.bytes, message.size);
    }
    if (session->unseen > 0)
        note(sessions, link,
             format("its sequence is reset, so it will never get the %zu sent while it was away",
                    session->unseen));
    ipl_session_clear(session);
    ipl_journal_add(&sessions->journal,
                    (IplJournalEntry){IPL_ENTRY_RESET, .client = session->index});
    link->next_to_write = 1;
    link->highest = link->asked_through = link->resend_next = 0;
    link->early.size = link->early_start = link->backlog = 0;
}

static void answer_logon(IplSessions *sessions, IplLink *link) {
    int64_t seconds = ipl_count_in(value_of(sessions, "108"));
    link->interval = seconds * 1000;
    ipl_put_number(sessions, "98", 0);
    ipl_put_number(sessions, "108", seconds);
    if (is_yes(value_of(sessions, "141")))
        put_copy(sessions, "141", "141");
    if (is_transport_versioned(link))
        put_copy(sessions, "1137", "1137");
    send_own(sessions, link, "A");
    if (link->phase == IPL_LINK_AWAITS_LOGON)
        note(sessions, link, "logged on");
    enter_phase(sessions, link, IPL_LINK_IS_ACTIVE);
}

static void log_on(IplSessions *sessions, IplLink *link, const Header *header) {
    bool resets = is_yes(value_of(sessions, "141")) || sessions->options->resets_on_logon;
    const char *refusal = why_no_logon(sessions, link, header, resets);
    if (refusal)
        ignore(sessions, refusal);
    else
        refusal = take(sessions, link);
    if (refusal) {
        throw_out(sessions, link, refusal);
        return;
    }
    if (resets)
        reset(sessions, link);
    answer_logon(sessions, link);
    if (header->number > link->session->expected)
        keep_early(sessions, link, header, true);
    consume(sessions, link, header);
}

static void greet(IplSessions *sessions, IplLink *link, const Header *header) {
    link->version = find_version(sessions->catalogue, value_of(sessions, "8"));
    const char *refusal = why_a_stranger(sessions, link, header);
    if (refusal) {
        ignore(sessions, refusal);
        ipl_link_drain(sessions, link, format("refused: %s", refusal));
        return;
    }
    attach(sessions, link, header->sender);
    log_on(sessions, link, header);
}

// The other messages of the session layer.

static void answer_logout(IplSessions *sessions, IplLink *link, const Header *header) {
    consume(sessions, link, header);
    IplBreach breach;
    if (is_sound(sessions, header, &breach))
        take(sessions, link);
    else
        ignore(sessions, describe(breach));
    throw_out(sessions, link, NULL);
}

static void answer_resend_request(IplSessions *sessions, IplLink *link, const Header *header) {
    int64_t first = ipl_count_in(value_of(sessions, "7"));
    int64_t last = ipl_count_in(value_of(sessions, "16"));
    if (first < 1 || first > ipl_session_sent_count(link->session) + 1) {
        reject(sessions, link, header, breach_of(IPL_VALUE_OUT_OF_RANGE, "7"));
    } else if (last != 0 && last < first) {
        reject(sessions, link, header, breach_of(IPL_VALUE_OUT_OF_RANGE, "16"));
    } else {
        ipl_link_resend(sessions, link, first, last == 0 ? INT64_MAX : last);
        take(sessions, link);
    }
}

static void answer_sequence_reset(IplSessions *sessions, IplLink *link, const Header *header) {
    int64_t number = ipl_count_in(value_of(sessions, "36"));
    if (number < link->session->expected) {
        reject(sessions, link, header, breach_of(IPL_VALUE_OUT_OF_RANGE, "36"));
        return;
    }
    expect(sessions, link, number);
    take(sessions, link);
}

// The message has the number that was expected.
static void take_turn(IplSessions *sessions, IplLink *link, const Header *header) {
    consume(sessions, link, header);
    if (!require_sound(sessions, link, header))
        return;
    if (has_type(header, '2')) {
        answer_resend_request(sessions, link, header);
    } else if (has_type(header, '4')) {
        answer_sequence_reset(sessions, link, header);
    } else {
        take(sessions, link);
        if (has_type(header, '1') && link->phase == IPL_LINK_IS_ACTIVE) {
            put_copy(sessions, "112", "112");
            send_own(sessions, link, "0");
        }
    }
}

static void take_duplicate(IplSessions *sessions, IplLink *link, const Header *header) {
    if (!header->may_be_duplicate) {
        ignore(sessions, too_low(link, header));
        throw_out(sessions, link, too_low(link, header));
    } else if (lacks_first_time(header)) {
        reject(sessions, link, header, breach_of(IPL_REQUIRED_TAG_MISSING, "122"));
    } else {
        ignore(sessions, "it is a duplicate");
    }
}

// A ResendRequest is answered out of its turn too, or two sides that each had a gap would wait for
// each other for ever.
static void take_by_number(IplSessions *sessions, IplLink *link, const Header *header) {
    int64_t expected = link->session->expected;
    bool is_urgent =
        has_type(header, '2') && header->number != expected && !header->may_be_duplicate;
    if (is_urgent && require_sound(sessions, link, header))
        answer_resend_request(sessions, link, header);
    if (header->number == expected)
        take_turn(sessions, link, header);
    else if (header->number > expected)
        keep_early(sessions, link, header, is_urgent);
    else if (!is_urgent)
        take_duplicate(sessions, link, header);
}

// Returns whether the message cannot be from this session's client, who is then logged out.
static bool is_alien(IplSessions *sessions, IplLink *link, const Header *header) {
    if (!ipl_word_equals(ipl_value_in(&sessions->message, sessions->message.begin_string),
                         link->version)) {
        consume(sessions, link, header);
        ignore(sessions, "Incorrect BeginString");
        ipl_link_log_out(sessions, link, "Incorrect BeginString");
    } else if (header->number < 0) {
        ignore(sessions, "MsgSeqNum (34) is missing or malformed");
        throw_out(sessions, link, "MsgSeqNum (34) is missing or malformed");
    } else if (names_another(header->sender, link->session->name)) {
        reject_and_log_out(sessions, link, header, breach_of(IPL_COMP_ID_PROBLEM, "49"));
    } else if (names_another(header->target, sessions->options->sender)) {
        reject_and_log_out(sessions, link, header, breach_of(IPL_COMP_ID_PROBLEM, "56"));
    } else if (is_untimely(sessions, header)) {
        reject_and_log_out(sessions, link, header, breach_of(IPL_SENDING_TIME_PROBLEM, "52"));
    } else if (predates_its_original(header)) {
        reject_and_log_out(sessions, link, header, breach_of(IPL_SENDING_TIME_PROBLEM, "122"));
    }
    return link->phase != IPL_LINK_IS_ACTIVE;
}

static void take_while_active(IplSessions *sessions, IplLink *link, const Header *header) {
    if (is_alien(sessions, link, header))
        return;
    bool is_old = header->may_be_duplicate && header->number < link->session->expected;
    if (has_type(header, '5') && !is_old) {
        answer_logout(sessions, link, header);
    } else if (has_type(header, 'A') && is_yes(value_of(sessions, "141")) &&
               !header->may_be_duplicate) {
        log_on(sessions, link, header);
    } else if (has_type(header, 'A') && !header->may_be_duplicate) {
        consume(sessions, link, header);
        ignore(sessions, "it is a second Logon");
        throw_out(sessions, link, "A second Logon needs ResetSeqNumFlag (141)");
    } else if (has_type(header, 'A') && header->number >= link->session->expected) {
        ignore(sessions, "it is an old Logon");
        if (header->number > link->session->expected)
            keep_early(sessions, link, header, true);
        consume(sessions, link, header);
    } else if (has_type(header, '4') && !is_yes(value_of(sessions, "123"))) {
        if (require_sound(sessions, link, header))
            answer_sequence_reset(sessions, link, header);
    } else {
        take_by_number(sessions, link, header);
    }
}

// Any other message keeps its number unconsumed, so the next logon asks for it.
static void take_while_leaving(IplSessions *sessions, IplLink *link, const Header *header) {
    IplBreach breach;
    bool is_own = ipl_same_word(header->sender, ipl_word_of(link->session->name)) &&
                  header->number >= 0 && is_sound(sessions, header, &breach);
    if (has_type(header, '5') && is_own) {
        answer_logout(sessions, link, header);
    } else if (has_type(header, '2') && is_own) {
        consume(sessions, link, header);
        answer_resend_request(sessions, link, header);
    } else {
        ignore(sessions, "the venue has sent its Logout");
    }
}

// Frames.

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
            consume(sessions, link, &(Header){.number = early.number});
            continue;
        }
        ipl_split_frame(sessions->catalogue, sessions->rules, bytes, &sessions->message);
        Header header = read_header(&sessions->message);
        if (early.number == link->session->expected)
            take_turn(sessions, link, &header);
        else
            ignore(sessions, "a SequenceReset has passed over it");
        settle(sessions);
    }
    link->early.size = link->early_start = 0;
}

// The standard has a garbled message ignored. Its number is then a gap, which is asked for.
static void take_garbage(IplSessions *sessions, IplLink *link, IplWord bytes, const char *problem) {
    sessions->application.ignore(sessions->application.context, bytes, problem);
    if (link->phase == IPL_LINK_AWAITS_LOGON)
        ipl_link_drain(sessions, link,
                       format("refused: its first message is garbled: %s", problem));
    else if (!link->has_had_garbage)
        note(sessions, link, format("a garbled message is ignored: %s", problem));
    link->has_had_garbage = true;
}

static void take_frame(IplSessions *sessions, IplLink *link, IplWord bytes) {
    const char *problem =
        ipl_split_frame(sessions->catalogue, sessions->rules, bytes, &sessions->message);
    if (problem) {
        take_garbage(sessions, link, bytes, problem);
        return;
    }
    Header header = read_header(&sessions->message);
    link->heard_at = sessions->now.ticks;
    link->is_probed = false;
    if (link->phase == IPL_LINK_AWAITS_LOGON)
        greet(sessions, link, &header);
    else if (link->phase == IPL_LINK_IS_ACTIVE)
        take_while_active(sessions, link, &header);
    else
        take_while_leaving(sessions, link, &header);
    settle(sessions);
    take_early(sessions, link);
    if (link->phase == IPL_LINK_IS_ACTIVE)
        ask_for_gap(sessions, link);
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
            throw_out(sessions, link,
                      format("A message is larger than the limit of %zu bytes", limit));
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
        link->heard_at =
            now - link->interval * 6 / 5; // It has its full time, even if this is late.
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
