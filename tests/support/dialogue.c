// Reads a dialogue's commands, and starts each run of the venue. A run has a heap of its own, so
// all that outlasts one is in the arena.
#include "support/dialogue.h"

#include <ctype.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "hosts/venue/schema.h"
#include "runtime/values/strings.h"
#include "support/player.h"

enum {
    BRIEF_RUN = 20000,
    BRIEF_COUNT = 20, // Of repeats, and of the wakings in one wait.
    BRIEF_DIGITS = 3,
    MAX_WAIT = 100000000,
};

static const int64_t FIRST_CLOCK = 1767605400000;

static const char *skip(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : NULL;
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
    Connection *connection = player_read_connection(&line);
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
    Connection *connection = player_read_connection(&rest);
    IplSessions *sessions = &player->acceptor->sessions;
    if (!connection)
        return false;
    if (skip(line, "hold ") || skip(line, "read "))
        connection->is_held = skip(line, "hold ");
    else if (skip(line, "sip "))
        player_take_output(connection, (size_t)read_number(&rest, BRIEF_RUN));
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
        player_come_to_rest();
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
        player_begin_to_stop();
    else if (!change_time(line) && !send_line(line) && !change_connection(line))
        player_remark("this is no command", "");
    player_come_to_rest();
}

// Copies the comments, and the command that it returns. That is NULL at the end.
static const char *read_command(void) {
    player_end_remark();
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
    player_come_to_rest();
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
    player_watch(&acceptor.sessions.application);
    player->connections.count = player->action_count = 0;
    player->is_stopping = false;
    IplOutcome outcome = ipl_protect(serve, &acceptor);
    if (outcome.stopped)
        player_remark("! ", arena_copy(player->arena, outcome.message, outcome.message_size));
    for (size_t i = 0; i < player->connections.count; i++)
        ipl_link_end(&acceptor.sessions, &player->connections.items[i]->link, NULL);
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
        player_remark("this is no model", "");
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
    player_require(file >= 0 && dup2(file, STDIN_FILENO) >= 0 && close(file) == 0,
                   "there is no log");
    ipl_input_close();
    char *words[] = {arena_format(player->arena, "venue"), NULL};
    ipl_venue_schema.run(player->rules->load(player->arena, player->model), 1, words);
    if (strcmp(text_string(&live), text_string(&player->output)) != 0)
        player_require(false,
                       arena_format(player->arena, "the answers were\n%sbut the log replays to\n%s",
                                    text_string(&live), text_string(&player->output)));
}

DialogueResult dialogue_play(const DialogueRules *rules, const char *text) {
    static const IplBacking capturing = {.drain = player_capture_output};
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
        if (skip(line, "start "))
            start(skip(line, "start "));
        line = player->next_start ? player->next_start : read_command();
    }
    if (player->has_logged)
        require_same_replay();
    ipl_output()->backing = backing;
    return (DialogueResult){text_string(&player->transcript), player->problem};
}
