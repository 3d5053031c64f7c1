// The player stands where server.c does, and goes round the steps that acceptor.h gives. It checks
// what the venue does, and writes that in the transcript.
#include "support/player.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

#include "hosts/venue/read_json.h"

Player *player;

void player_require(bool holds, const char *rule) {
    if (!holds && !player->problem)
        player->problem = rule;
}

// The transcript.

void player_end_remark(void) {
    Remark remark = player->remark;
    Text *out = &player->transcript;
    player->remark = (Remark){0};
    if (remark.count == 0)
        return;
    text_format(out, "  %s", remark.start);
    if (remark.first > 0)
        text_format(out, "%" PRId64, remark.first);
    if (remark.first > 0 && remark.count > 1)
        text_format(out, "..%" PRId64, remark.first + remark.count - 1);
    text_add(out, remark.end);
    if (remark.first == 0 && remark.count > 1)
        text_format(out, " (%" PRId64 " times)", remark.count);
    text_add(out, "\n");
}

static void remark_with_number(const char *start, int64_t number, const char *end) {
    Remark *last = &player->remark;
    if (player->waited > 0) {
        player_end_remark();
        text_format(&player->transcript, "  at %" PRId64 "\n", player->waited);
        player->waited = 0;
    }
    if (last->count == 0 || strcmp(last->start, start) != 0 || strcmp(last->end, end) != 0 ||
        number != (last->first > 0 ? last->first + last->count : 0)) {
        player_end_remark();
        *last = (Remark){start, end, number, .count = 0};
    }
    last->count++;
}

void player_remark(const char *start, const char *end) {
    remark_with_number(start, 0, wire_show(player->arena, text_bytes(end)));
}

void player_capture_output(const char *bytes, size_t size) {
    text_add_bytes(&player->output, bytes, size);
}

// An answer is cut down to its event and its outcome.
static void show_output(void) {
    Text *output = &player->output;
    while (player->output_shown < output->size) {
        const char *start = output->bytes + player->output_shown;
        const char *end = memchr(start, '\n', output->size - player->output_shown);
        if (!end)
            return;
        player->output_shown += (size_t)(end - start) + 1;
        const char *line = arena_copy(player->arena, start, (size_t)(end - start));
        char event[64];
        char outcome[64];
        if (sscanf(line, "{\"event\": \"%63[^\"]\", \"outcome\": \"%63[^\"]", event, outcome) == 2)
            line = arena_format(player->arena, "%s %s", event, outcome);
        player_remark("= ", line);
    }
}

// What the sessions call.

static void note(void *context, const IplLink *link, const char *text) {
    (void)context;
    player_remark(arena_format(player->arena, "! %s: ", link->session ? link->session->name : "?"),
                  text);
}

static const char *take(void *context, IplLink *link) {
    const IplSessions *sessions = &player->acceptor->sessions;
    const IplMessage *message = &sessions->message;
    IplWord type = ipl_value_in(message, message->type);
    int64_t *last = &player->last_taken[link->session->index];
    if (!ipl_is_session_type(type)) {
        int64_t number = ipl_count_in(ipl_find_value(message, "34"));
        player_require(number > *last, "a message has reached the model twice, or out of order");
        player_require(link->phase == IPL_LINK_IS_ACTIVE,
                       "a client that is not logged on has been served");
        *last = number;
    }
    bool resets = ipl_word_is(type, "A") && (sessions->options->resets_on_logon ||
                                             ipl_word_is(ipl_find_value(message, "141"), "Y"));
    const char *refusal = player->application.take(context, link);
    if (resets && !refusal)
        *last = 0;
    return refusal;
}

void player_watch(IplApplication *application) {
    player->application = *application;
    application->note = note;
    application->take = take;
}

// Connections.

static void check_reply(Connection *connection, WireReply reply) {
    int64_t last = connection->last_seen;
    if (reply.is_duplicate) {
        player_require(reply.number >= 1 && reply.number <= last, "a duplicate has no original");
        return;
    }
    player_require(last == 0 || reply.number == last + 1 || (reply.is_logon && reply.number == 1),
                   "the venue's numbers have a hole");
    connection->last_seen = reply.number;
}

static void show_replies(Connection *connection) {
    Text *unread = &connection->unread;
    const char *now = arena_copy(player->arena, player->acceptor->sessions.stamp, IPL_STAMP_SIZE);
    Bytes rest = {unread->bytes, unread->size};
    for (;;) {
        WireReply reply = wire_read_reply(player->arena, rest, connection->client, now);
        if (reply.size == 0)
            break;
        rest = (Bytes){rest.bytes + reply.size, rest.size - reply.size};
        player_require(reply.is_well_formed, "the venue has sent a malformed message");
        if (!reply.is_well_formed)
            continue;
        check_reply(connection, reply);
        remark_with_number(
            arena_format(player->arena, "%s< 35=%s|34=", connection->name, reply.type),
            reply.number, reply.rest);
    }
    memmove(unread->bytes, rest.bytes, rest.size);
    unread->size = rest.size;
}

void player_take_output(Connection *connection, size_t wanted) {
    IplSessions *sessions = &player->acceptor->sessions;
    IplLink *link = &connection->link;
    while (wanted > 0 && ipl_link_has_output(link)) {
        ipl_link_refill(sessions, link);
        size_t size = link->output.size < wanted ? link->output.size : wanted;
        text_add_bytes(&connection->unread, link->output.bytes, size);
        ipl_link_wrote(sessions, link, size);
        wanted -= size;
        show_replies(connection);
    }
}

static void give_output(Connection *connection) {
    IplLink *link = &connection->link;
    player_take_output(connection, connection->is_held ? 0 : SIZE_MAX);
    if (link->phase == IPL_LINK_IS_ACTIVE && !connection->is_held)
        player_require(connection->last_seen == ipl_session_sent_count(link->session),
                       "a message has been numbered and not sent");
    if (link->phase == IPL_LINK_IS_DRAINING && !ipl_link_has_output(link))
        ipl_link_end(&player->acceptor->sessions, link, NULL);
    if (link->phase == IPL_LINK_HAS_ENDED && connection->is_open)
        player_remark(connection->name, " is closed");
    connection->is_open = link->phase != IPL_LINK_HAS_ENDED;
}

static bool has_input(const Connection *connection) {
    return connection->read_size < connection->unsent.size &&
           ipl_link_wants_input(&connection->link);
}

static void give_input(Connection *connection) {
    while (has_input(connection)) {
        size_t size = connection->unsent.size - connection->read_size;
        size = size < player->rules->chunk_size ? size : player->rules->chunk_size;
        ipl_write(&connection->link.input, connection->unsent.bytes + connection->read_size, size);
        connection->read_size += size;
        ipl_link_receive(&player->acceptor->sessions, &connection->link);
    }
}

void player_begin_to_stop(void) {
    player->is_stopping = true;
    for (size_t i = 0; i < player->connections.count; i++)
        ipl_link_log_out(&player->acceptor->sessions, &player->connections.items[i]->link,
                         "The venue is closing");
}

static void tell_time(void) {
    if (player->is_stopping)
        ipl_sessions_set_time(&player->acceptor->sessions, player->now);
    else
        ipl_acceptor_set_time(player->acceptor, player->now);
}

// Returns whether the venue has more to read.
static bool go_round(void) {
    IplAcceptor *acceptor = player->acceptor;
    Connection **connections = player->connections.items;
    size_t count = player->connections.count;
    tell_time();
    for (size_t i = 0; i < count; i++)
        give_input(connections[i]);
    if (acceptor->ending.stopped && !player->is_stopping)
        player_begin_to_stop();
    player->deadline = INT64_MAX;
    for (size_t i = 0; i < count; i++) {
        int64_t next = ipl_link_tick(&acceptor->sessions, &connections[i]->link);
        player_require(next > player->now.ticks, "a link has asked to be woken in the past");
        player->deadline = next < player->deadline ? next : player->deadline;
    }
    ipl_acceptor_commit(acceptor);
    ipl_acceptor_flush(acceptor);
    show_output();
    bool has_more = false;
    for (size_t i = 0; i < count; i++) {
        give_output(connections[i]);
        has_more |= has_input(connections[i]);
    }
    return has_more;
}

// Once its output has gone, a link may want to be woken at another time.
void player_come_to_rest(void) {
    for (int idle_rounds = 0; idle_rounds < 2;)
        idle_rounds = go_round() ? 0 : idle_rounds + 1;
}

Connection *player_read_connection(const char **text) {
    if (!isupper((unsigned char)**text))
        return NULL;
    const char *name = arena_copy(player->arena, *text, isdigit((unsigned char)(*text)[1]) ? 2 : 1);
    *text += strlen(name);
    Connection *connection = NULL;
    for (size_t i = 0; i < player->connections.count; i++)
        if (strcmp(player->connections.items[i]->name, name) == 0)
            connection = player->connections.items[i];
    if (!connection) {
        connection = ARENA_NEW(player->arena, Connection);
        VEC_PUSH(player->arena, &player->connections, connection);
    }
    if (connection->is_open)
        return connection;
    *connection = (Connection){name, &player->clients[*name - 'A'], .is_open = true,
                               .unsent.arena = player->arena, .unread.arena = player->arena};
    ipl_link_open(&player->acceptor->sessions, &connection->link);
    if (player->is_stopping)
        ipl_link_end(&player->acceptor->sessions, &connection->link, NULL);
    return connection;
}
