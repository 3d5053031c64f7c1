// The player stands where server.c does, and goes round the steps that acceptor.h gives. Each run
// of the venue has a heap of its own, so all that outlasts one is in the arena.
#include "support/dialogue.h"

#include <ctype.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/vec.h"
#include "hosts/venue/live/acceptor.h"
#include "hosts/venue/outbound.h"
#include "hosts/venue/read_json.h"
#include "hosts/venue/schema.h"
#include "runtime/values/strings.h"
#include "support/wire.h"

enum {
    LETTER_COUNT = 26,
    BRIEF_RUN = 20000,
    BRIEF_COUNT = 20, // Of repeats, and of the wakings in one wait.
    BRIEF_DIGITS = 3,
    MAX_WAIT = 100000000,
};

static const int64_t FIRST_CLOCK = 1767605400000;

typedef struct {
    const char *name;
    WireClient *client;
    IplLink link;
    bool is_open;
    bool is_held;
    Text unsent; // What the venue has not read, from `read_size` on.
    size_t read_size;
    Text unread;       // What is not yet a whole reply.
    int64_t last_seen; // The MsgSeqNum of the last reply that was no duplicate, or 0.
} Connection;

// Lines that are alike are written as one, so the last waits here.
typedef struct {
    const char *start, *end;
    int64_t first; // The number that goes between those, or 0.
    int64_t count;
} Remark;

typedef struct {
    const DialogueRules *rules;
    Arena *arena;
    const char *rest; // Of the dialogue.
    Text transcript;
    Remark remark;
    const char *problem;
    IplMoment now;
    int64_t waited; // What the next remark must say of a wait, or 0.
    WireClient clients[LETTER_COUNT];
    int64_t last_taken[IPL_MAX_CLIENTS]; // By a session's index.
    Text output;                         // Of all the runs.
    size_t output_shown;
    const char *model;
    bool has_logged;
    bool has_exited; // A replay ends where the model calls `exit`, so no run may follow that.

    // Of the run in hand.
    IplAcceptor *acceptor;
    IplApplication application; // The acceptor's own.
    VEC(Connection *) connections;
    size_t action_count;
    int64_t deadline;
    bool is_stopping;
    const char *next_start; // The command that has ended it, or NULL.
} Player;

// Neither a host's work nor a writer's backing has a context.
static Player *player;

static const char *skip(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
}

static void require(bool holds, const char *rule) {
    if (!holds && !player->problem)
        player->problem = rule;
}

// The transcript.

static void end_remark(void) {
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
        end_remark();
        text_format(&player->transcript, "  at %" PRId64 "\n", player->waited);
        player->waited = 0;
    }
    if (last->count == 0 || strcmp(last->start, start) != 0 || strcmp(last->end, end) != 0 ||
        number != (last->first > 0 ? last->first + last->count : 0)) {
        end_remark();
        *last = (Remark){start, end, number, .count = 0};
    }
    last->count++;
}

static void remark(const char *start, const char *end) {
    remark_with_number(start, 0, wire_show(player->arena, text_bytes(end)));
}

static void capture_output(const char *bytes, size_t size) {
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
        remark("= ", line);
    }
}

// What the sessions call.

static void note(void *context, const IplLink *link, const char *text) {
    (void)context;
    remark(arena_format(player->arena, "! %s: ", link->session ? link->session->name : "?"), text);
}

static const char *take(void *context, IplLink *link) {
    const IplSessions *sessions = &player->acceptor->sessions;
    const IplMessage *message = &sessions->message;
    IplWord type = ipl_value_in(message, message->type);
    int64_t *last = &player->last_taken[link->session->index];
    if (!ipl_is_session_type(type)) {
        int64_t number = ipl_count_in(ipl_find_value(message, "34"));
        require(number > *last, "a message has reached the model twice, or out of order");
        require(link->phase == IPL_LINK_IS_ACTIVE,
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

// Connections.

static void check_reply(Connection *connection, WireReply reply) {
    int64_t last = connection->last_seen;
    if (reply.is_duplicate) {
        require(reply.number >= 1 && reply.number <= last, "a duplicate has no original");
        return;
    }
    require(last == 0 || reply.number == last + 1 || (reply.is_logon && reply.number == 1),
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
        require(reply.is_well_formed, "the venue has sent a malformed message");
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

static void take_output(Connection *connection, size_t wanted) {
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
    take_output(connection, connection->is_held ? 0 : SIZE_MAX);
    if (link->phase == IPL_LINK_IS_ACTIVE && !connection->is_held)
        require(connection->last_seen == ipl_session_sent_count(link->session),
                "a message has been numbered and not sent");
    if (link->phase == IPL_LINK_IS_DRAINING && !ipl_link_has_output(link))
        ipl_link_end(&player->acceptor->sessions, link, NULL);
    if (link->phase == IPL_LINK_HAS_ENDED && connection->is_open)
        remark(connection->name, " is closed");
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

static void begin_to_stop(void) {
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
        begin_to_stop();
    player->deadline = INT64_MAX;
    for (size_t i = 0; i < count; i++) {
        int64_t next = ipl_link_tick(&acceptor->sessions, &connections[i]->link);
        require(next > player->now.ticks, "a link has asked to be woken in the past");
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
static void come_to_rest(void) {
    while (go_round() || go_round())
        continue;
}

// The name is a capital, and perhaps a digit. This moves past it, or returns NULL.
static Connection *read_connection(const char **text) {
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

// Commands.

static int64_t read_number(const char **text, int64_t brief_limit) {
    char *end = NULL;
    int64_t number = strtoll(*text, &end, 10);
    int64_t limit = player->rules->is_brief ? brief_limit : MAX_WAIT;
    *text = end + (*end == ' ');
    return number > limit || number < -limit ? limit : number;
}

static bool send_line(const char *line) {
    int64_t count = isdigit((unsigned char)*line) ? read_number(&line, BRIEF_COUNT) : 1;
    size_t max_run = player->rules->is_brief ? BRIEF_RUN : SIZE_MAX;
    Connection *connection = read_connection(&line);
    if (connection && skip(line, ">> ")) {
        wire_add_bytes(&connection->unsent, skip(line, ">> "), max_run);
        return true;
    }
    if (!connection || !skip(line, "> "))
        return false;
    char now[IPL_STAMP_SIZE + 1] = {0};
    ipl_format_stamp(player->now.clock, now);
    while (count-- > 0) {
        for (const char *at = skip(line, "> "), *end = at; end; at = end ? end + 3 : NULL) {
            end = strstr(at, " & ");
            wire_add_message(&connection->unsent, connection->client, now,
                             end ? arena_copy(player->arena, at, (size_t)(end - at)) : at, max_run);
        }
    }
    return true;
}

static bool change_connection(const char *line) {
    const char *space = strchr(line, ' ');
    const char *rest = space ? space + 1 : "";
    Connection *connection = read_connection(&rest);
    IplSessions *sessions = &player->acceptor->sessions;
    if (!connection)
        return false;
    if (skip(line, "hold ") || skip(line, "read "))
        connection->is_held = skip(line, "hold ");
    else if (skip(line, "sip "))
        take_output(connection, (size_t)read_number(&rest, BRIEF_RUN));
    else if (skip(line, "shut "))
        ipl_link_drain(sessions, &connection->link, NULL);
    else if (skip(line, "cut "))
        ipl_link_end(sessions, &connection->link, NULL);
    else
        return false;
    return true;
}

// Any number may be a count of what the model must do.
static bool has_long_number(const char *text) {
    for (; *text; text++)
        if (strspn(text, "0123456789") > BRIEF_DIGITS)
            return true;
    return false;
}

static void act(const char *text) {
    if (player->rules->is_brief && has_long_number(text))
        return;
    IplLines lines = {"<stdin>", IPL_MAX_MESSAGE_SIZE, ++player->action_count,
                      ipl_string_repaired(text, strlen(text)), .fault = IPL_LINE_IS_WHOLE};
    lines.reader = ipl_reader_new(lines.text, IPL_NOTATION_JSON);
    if (!player->is_stopping && !strchr(text, '\r') && !ipl_lines_is_blank(&lines))
        ipl_acceptor_act(player->acceptor, &lines);
}

static void pass_time(int64_t length) {
    player->now.clock += length;
    player->now.ticks += length;
}

static void wait_for(int64_t length) {
    for (int64_t passed = 0, wakings = 0; passed < length; wakings++) {
        int64_t timer = player->is_stopping ? INT64_MAX : ipl_acceptor_next_timer(player->acceptor);
        int64_t nap = length - passed;
        if (!player->rules->is_brief || wakings < BRIEF_COUNT) {
            nap = player->deadline - player->now.ticks < nap ? player->deadline - player->now.ticks
                                                             : nap;
            nap = timer - player->now.clock < nap ? timer - player->now.clock : nap;
        }
        pass_time(nap);
        player->waited = passed += nap;
        come_to_rest();
    }
    player->waited = 0;
}

static bool change_time(const char *line) {
    const char *rest = strchr(line, ' ');
    int64_t length = rest ? read_number(&rest, MAX_WAIT) : 0;
    if (skip(line, "wait "))
        wait_for(length);
    else if (skip(line, "freeze ") && length >= 0)
        pass_time(length);
    else if (skip(line, "jump "))
        player->now.clock += length;
    else
        return false;
    return true;
}

static void obey(const char *line) {
    if (skip(line, "act "))
        act(skip(line, "act "));
    else if (strcmp(line, "stop") == 0)
        begin_to_stop();
    else if (!change_time(line) && !send_line(line) && !change_connection(line))
        remark("this is no command", "");
    come_to_rest();
}

// Copies the comments, and the command that it returns. That is NULL at the end.
static const char *read_command(void) {
    end_remark();
    while (*player->rest) {
        size_t size = strcspn(player->rest, "\n");
        const char *line = arena_copy(player->arena, player->rest, size);
        player->rest += size + (player->rest[size] == '\n');
        if (*line != ' ')
            text_format(&player->transcript, "%s\n", line);
        if (*line && !strchr(" #", *line))
            return line;
    }
    return NULL;
}

// Runs.

static void serve(void *context) {
    IplAcceptor *acceptor = context;
    bool has_started = ipl_acceptor_start(acceptor, player->now);
    if (!acceptor->store.has_resumed)
        memset(player->last_taken, 0, sizeof player->last_taken);
    if (!has_started)
        return;
    player->has_logged = true;
    come_to_rest();
    const char *line = read_command();
    for (; line && !skip(line, "start "); line = read_command())
        obey(line);
    player->next_start = line;
    if (player->is_stopping)
        ipl_acceptor_finish(acceptor);
}

static IplStatus run_venue(const IplProgram *program, char **argv) {
    IplEngine engine = {argv[0], ipl_catalogue_new(program),
                        .options = ipl_read_venue_options(argv + 1)};
    IplAcceptor acceptor;
    ipl_acceptor_new(&acceptor, &engine);
    player->acceptor = &acceptor;
    player->application = acceptor.sessions.application;
    acceptor.sessions.application.note = note;
    acceptor.sessions.application.take = take;
    player->connections.count = player->action_count = 0;
    player->is_stopping = false;
    IplOutcome outcome = ipl_protect(serve, &acceptor);
    if (outcome.stopped)
        remark("! ", arena_copy(player->arena, outcome.message, outcome.message_size));
    for (size_t i = 0; i < player->connections.count; i++)
        ipl_link_end(&acceptor.sessions, &player->connections.items[i]->link, NULL);
    player->has_exited = acceptor.ending.is_exit;
    ipl_acceptor_close(&acceptor);
    ipl_engine_stop();
    return IPL_STATUS_OK;
}

// Only the options that shape a session are taken, so a dialogue names no file. The log has one
// model throughout, which is the first that is named.
static void start(const char *line) {
    VEC(char *) words = {0};
    char *rest =
        arena_format(player->arena, "--listen=0 --sender=" WIRE_VENUE " --log=venue.log%s%s%s",
                     strstr(line, " --store") ? " --store=store" : "",
                     strstr(line, " --reset-on-logon") ? " --reset-on-logon" : "",
                     strstr(line, " --target=A") ? " --target=A" : "");
    VEC_PUSH(player->arena, &words, arena_format(player->arena, "venue"));
    while (rest)
        VEC_PUSH(player->arena, &words, strsep(&rest, " "));
    VEC_PUSH(player->arena, &words, NULL);
    const char *model =
        player->model ? player->model : arena_copy(player->arena, line, strcspn(line, " "));
    const IplProgram *program = player->rules->load(player->arena, model);
    if (!program) {
        remark("this is no model", "");
        return;
    }
    player->model = model;
    ipl_input_close();
    ipl_host_program(program, (int)words.count - 1, words.items, run_venue);
}

static void require_same_replay(void) {
    Text live = player->output;
    player->output = (Text){.arena = player->arena};
    int file = open("venue.log", O_RDONLY);
    require(file >= 0 && dup2(file, STDIN_FILENO) >= 0 && close(file) == 0, "there is no log");
    ipl_input_close();
    char *words[] = {arena_format(player->arena, "venue"), NULL};
    ipl_venue_schema.run(player->rules->load(player->arena, player->model), 1, words);
    if (strcmp(text_string(&live), text_string(&player->output)) != 0)
        require(false, arena_format(player->arena, "the answers were\n%sbut the log replays to\n%s",
                                    text_string(&live), text_string(&player->output)));
}

DialogueResult dialogue_play(const DialogueRules *rules, const char *text) {
    static const IplBacking capturing = {.drain = capture_output};
    Arena *arena = rules->arena;
    player = ARENA_NEW(arena, Player);
    *player = (Player){rules,
                       arena,
                       text,
                       .transcript.arena = arena,
                       .now = {FIRST_CLOCK, 1},
                       .output.arena = arena};
    for (int i = 0; i < LETTER_COUNT; i++)
        player->clients[i] = (WireClient){arena_format(arena, "%c", 'A' + i), .version = "FIX.4.4"};
    unlink("venue.log");
    if (!rules->keeps_store)
        unlink("store/journal");
    const IplBacking *backing = ipl_output()->backing;
    ipl_output()->backing = &capturing;
    for (const char *line = read_command(); line;) {
        player->next_start = NULL;
        if (skip(line, "start ") && !player->has_exited)
            start(skip(line, "start "));
        line = player->next_start ? player->next_start : read_command();
    }
    if (player->has_logged)
        require_same_replay();
    ipl_output()->backing = backing;
    return (DialogueResult){text_string(&player->transcript), player->problem};
}
