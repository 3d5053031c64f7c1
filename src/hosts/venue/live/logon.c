// Who may log on, and what a Logon does. A stranger is dropped in silence, and a client that is
// known gets a Logout with the reason.
#include "hosts/venue/engine.h"
#include "hosts/venue/live/receiving.h"

// Returns NULL unless a message that the model reads has this BeginString. If it reads none, those
// that it sends count.
static const IplString *find_version(const IplCatalogue *catalogue, IplWord version) {
    const IplString *found[2] = {0}; // Inbound and outbound.
    bool reads_any = false;
    for (size_t i = 0; i < catalogue->kind_count; i++) {
        const IplEvent *event = catalogue->kinds[i].event;
        reads_any |= event->code->size > 0 && !event->is_outbound;
        if (event->code->size > 0 && ipl_word_equals(version, event->begin_string))
            found[event->is_outbound] = event->begin_string;
    }
    return found[!reads_any];
}

static bool may_log_on(const IplVenueOptions *options, IplWord name) {
    for (const IplCell *cell = options->targets; cell; cell = cell->tail)
        if (ipl_word_equals(name, cell->head.string))
            return true;
    return !options->targets && ipl_is_comp_id(name) && !ipl_word_is(name, options->sender);
}

// A stranger is told nothing, and must not disturb the session that it names.
static const char *why_a_stranger(const IplSessions *sessions, const IplLink *link,
                                  const IplHeader *header) {
    const IplSession *session = ipl_session_find(sessions, header->sender);
    if (!has_type(header, 'A'))
        return "its first message is no Logon";
    if (!link->version)
        return ipl_wording("the model takes no message of the BeginString `%s`",
                           ipl_quote_field(&sessions->message, "8"));
    if (!ipl_same_word(header->target, ipl_word_of(sessions->options->sender)))
        return ipl_wording("its TargetCompID is `%s`, but the venue is %s",
                           ipl_quote_field(&sessions->message, "56"), sessions->options->sender);
    if (!may_log_on(sessions->options, header->sender))
        return ipl_wording("`%s` may not log on", ipl_quote_field(&sessions->message, "49"));
    if (session && session->link && session->link->phase < IPL_LINK_IS_DRAINING)
        return ipl_wording("%s is logged on already", session->name);
    if (!session && sessions->count >= IPL_MAX_CLIENTS)
        return ipl_wording("the venue has its limit of %d clients", IPL_MAX_CLIENTS);
    if (ipl_is_untimely(sessions, header))
        return ipl_wording("its SendingTime is %s, but the time is %.*s UTC",
                           ipl_quote_field(&sessions->message, "52"), IPL_STAMP_SIZE,
                           sessions->stamp);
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
static const char *why_no_logon(IplSessions *sessions, const IplLink *link, const IplHeader *header,
                                bool resets) {
    IplBreach breach;
    if (!ipl_is_sound(sessions, header, &breach))
        return ipl_describe_breach(breach);
    if (header->number < 1)
        return ipl_describe_breach(breach_of(
            header->number < 0 ? IPL_REQUIRED_TAG_MISSING : IPL_VALUE_OUT_OF_RANGE, "34"));
    if (is_transport_versioned(link) && !value_of(sessions, "1137").bytes)
        return ipl_describe_breach(breach_of(IPL_REQUIRED_TAG_MISSING, "1137"));
    if (ipl_count_in(value_of(sessions, "98")) != 0)
        return "EncryptMethod (98) must be 0";
    int64_t interval = ipl_count_in(value_of(sessions, "108"));
    if (interval < 0 || interval > INT32_MAX)
        return ipl_describe_breach(breach_of(IPL_VALUE_OUT_OF_RANGE, "108"));
    if (resets && link->output.size + link->backlog > IPL_MAX_OUTPUT_SIZE)
        return "A reset must wait until the client has read what it has been sent";
    return !resets && header->number < link->session->expected ? ipl_describe_too_low(link, header)
                                                               : NULL;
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
             ipl_wording(
                 "its sequence is reset, so it will never get the %zu sent while it was away",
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
        ipl_put_copy(sessions, "141", "141");
    if (is_transport_versioned(link))
        ipl_put_copy(sessions, "1137", "1137");
    send_own(sessions, link, "A");
    if (link->phase == IPL_LINK_AWAITS_LOGON)
        note(sessions, link, "logged on");
    ipl_link_enter_phase(sessions, link, IPL_LINK_IS_ACTIVE);
}

void ipl_link_log_on(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    bool resets = is_yes(value_of(sessions, "141")) || sessions->options->resets_on_logon;
    const char *refusal = why_no_logon(sessions, link, header, resets);
    if (refusal)
        ignore(sessions, refusal);
    else
        refusal = take(sessions, link);
    if (refusal) {
        ipl_link_throw_out(sessions, link, refusal);
        return;
    }
    if (resets)
        reset(sessions, link);
    answer_logon(sessions, link);
    if (header->number > link->session->expected)
        ipl_link_keep_early(sessions, link, header, true);
    ipl_link_consume(sessions, link, header);
}

void ipl_link_greet(IplSessions *sessions, IplLink *link, const IplHeader *header) {
    link->version = find_version(sessions->catalogue, value_of(sessions, "8"));
    const char *refusal = why_a_stranger(sessions, link, header);
    if (refusal) {
        ignore(sessions, refusal);
        ipl_link_drain(sessions, link, ipl_wording("refused: %s", refusal));
        return;
    }
    attach(sessions, link, header->sender);
    ipl_link_log_on(sessions, link, header);
}
