// What the session layer holds against a message, whatever its number, and the rejects that say so.
#include <inttypes.h>
#include <stdlib.h>

#include "hosts/venue/live/receiving.h"
#include "hosts/venue/read_json.h"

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

const char *ipl_describe_breach(IplBreach breach) {
    return breach.tag.size > 0
               ? ipl_wording("%s (%s)", wording_of(breach.reason), ipl_word_excerpt(breach.tag))
               : wording_of(breach.reason);
}

// A reject goes back by the route that the message came on.
static void begin_reject(IplSessions *sessions) {
    static const char *const routes[][2] = {
        {"115", "128"}, {"116", "129"}, {"144", "145"}, {"50", "57"}, {"142", "143"}};
    for (size_t i = 0; i < sizeof routes / sizeof *routes; i++) {
        ipl_put_copy(sessions, routes[i][0], routes[i][1]);
        ipl_put_copy(sessions, routes[i][1], routes[i][0]);
    }
    ipl_put_number(sessions, "45", ipl_count_in(value_of(sessions, "34")));
    ipl_put_copy(sessions, "372", "35");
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
    ipl_put_text(sessions, ipl_word_of(text ? text : ipl_describe_breach(breach)));
    send_own(sessions, link, "3");
}

void ipl_link_reject_business(IplSessions *sessions, IplLink *link, bool is_unsupported,
                              IplWord text) {
    begin_reject(sessions);
    ipl_put_copy(sessions, "379", "11");
    ipl_put_word(sessions, "380", ipl_word_of(is_unsupported ? "3" : "0"));
    ipl_put_text(sessions, text);
    send_own(sessions, link, "j");
}

void ipl_refuse_message(IplSessions *sessions, IplLink *link, const IplHeader *header,
                        IplBreach breach) {
    if (ipl_is_session_type(header->type))
        ignore(sessions, ipl_describe_breach(breach));
    else
        sessions->application.refuse(sessions->application.context, ipl_describe_breach(breach));
    ipl_link_reject(sessions, link, breach, NULL);
}

static void reject_and_log_out(IplSessions *sessions, IplLink *link, const IplHeader *header,
                               IplBreach breach) {
    ipl_link_consume(sessions, link, header);
    ipl_refuse_message(sessions, link, header, breach);
    ipl_link_log_out(sessions, link, ipl_describe_breach(breach));
}

// Checks.

// A gap fill has no original, and some engines give it no time for one.
bool ipl_lacks_first_time(const IplHeader *header) {
    return header->may_be_duplicate && !header->first_sending_time.bytes && !has_type(header, '4');
}

// Returns the tag of a field that the session layer needs and the message lacks, or NULL.
static const char *find_missing(const IplSessions *sessions, const IplHeader *header) {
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
    return ipl_lacks_first_time(header) ? "122" : NULL;
}

bool ipl_is_sound(IplSessions *sessions, const IplHeader *header, IplBreach *breach) {
    if (!ipl_rules_allow(sessions->rules, &sessions->message, breach))
        return false;
    const char *missing = find_missing(sessions, header);
    if (missing)
        *breach = breach_of(IPL_REQUIRED_TAG_MISSING, missing);
    return !missing;
}

bool ipl_require_sound(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    IplBreach breach;
    if (ipl_is_sound(sessions, header, &breach))
        return true;
    ipl_refuse_message(sessions, link, header, breach);
    return false;
}

// These leave a field that is absent or malformed to get a Reject of its own.

bool ipl_is_untimely(const IplSessions *sessions, const IplHeader *header) {
    int64_t sent = 0;
    return ipl_parse_stamp(header->sending_time.bytes, header->sending_time.size, &sent) &&
           llabs(sent - sessions->now.clock) > IPL_MAX_CLOCK_SKEW;
}

static bool predates_its_original(const IplHeader *header) {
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

const char *ipl_describe_too_low(const IplLink *link, const IplHeader *header) {
    return ipl_wording("MsgSeqNum too low, expecting %" PRId64 " but received %" PRId64,
                       link->session->expected, header->number);
}

bool ipl_refuse_alien(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    if (!ipl_word_equals(ipl_value_in(&sessions->message, sessions->message.begin_string),
                         link->version)) {
        ipl_link_consume(sessions, link, header);
        ignore(sessions, "Incorrect BeginString");
        ipl_link_log_out(sessions, link, "Incorrect BeginString");
    } else if (header->number < 0) {
        ignore(sessions, "MsgSeqNum (34) is missing or malformed");
        ipl_link_throw_out(sessions, link, "MsgSeqNum (34) is missing or malformed");
    } else if (names_another(header->sender, link->session->name)) {
        reject_and_log_out(sessions, link, header, breach_of(IPL_COMP_ID_PROBLEM, "49"));
    } else if (names_another(header->target, sessions->options->sender)) {
        reject_and_log_out(sessions, link, header, breach_of(IPL_COMP_ID_PROBLEM, "56"));
    } else if (ipl_is_untimely(sessions, header)) {
        reject_and_log_out(sessions, link, header, breach_of(IPL_SENDING_TIME_PROBLEM, "52"));
    } else if (predates_its_original(header)) {
        reject_and_log_out(sessions, link, header, breach_of(IPL_SENDING_TIME_PROBLEM, "122"));
    }
    return link->phase != IPL_LINK_IS_ACTIVE;
}
