// Talks to the solver's process. One loop writes the commands while it reads both outputs, so no
// pipe can fill and hold up either side.
//
// An answer that was taken for that of a later question could become a false proof. So each
// question ends by having the solver echo a new mark, and just one answer may come before that.
#include "prover/solver.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <poll.h>
#include <sys/wait.h>
#include <unistd.h>

#include "prover/keeper.h"
#include "runtime/memory.h"
#include "support/machine.h"

static const double TICK_MILLISECONDS = 100;

enum {
    MAX_MEGABYTES = 4096, // Of the solver's memory.
    READ_SIZE = 64 << 10,
    EXCERPT_SIZE = 120,
};

// The start of some text of the solver's, in a form that is safe to show.
typedef struct {
    char text[EXCERPT_SIZE];
    size_t size;
    bool is_cut;
} Excerpt;

struct Solver {
    SolverOptions options;
    char *const *words;
    Keeper keeper;
    size_t question_count;
    double next_tick;
    Excerpt complaint; // The last line on its standard error that is not blank.
    bool has_complaint_ended;
};

typedef struct {
    Solver *solver;
    Arena *arena;
    const char *expected; // The right answer, if that is known.
    const char *mark;
    Bytes commands; // These two are what is yet to be sent.
    Bytes echo;
    struct pollfd pipes[KEEPER_PIPE_COUNT];
    ReplyReader reader;
    Excerpt heard;
    bool is_over;
    SolverAnswer answer;
} Exchange;

// Each run of white space becomes one space, and whatever else is not printable ASCII a `?`.
static void excerpt_add(Excerpt *excerpt, char byte) {
    bool is_space = isspace((unsigned char)byte);
    if (is_space && (excerpt->size == 0 || excerpt->text[excerpt->size - 1] == ' '))
        return;
    if (excerpt->size == EXCERPT_SIZE)
        excerpt->is_cut |= !is_space;
    else if (is_space)
        excerpt->text[excerpt->size++] = ' ';
    else
        excerpt->text[excerpt->size++] = (char)(byte > ' ' && byte <= '~' ? byte : '?');
}

static void excerpt_add_all(Excerpt *excerpt, Bytes text) {
    for (size_t i = 0; i < text.size && !excerpt->is_cut; i++)
        excerpt_add(excerpt, text.bytes[i]);
}

static const char *excerpt_string(Arena *arena, const Excerpt *excerpt) {
    bool ends_in_space = excerpt->size > 0 && excerpt->text[excerpt->size - 1] == ' ';
    return arena_format(arena, "%.*s%s", (int)excerpt->size - ends_in_space, excerpt->text,
                        excerpt->is_cut ? "..." : "");
}

// Returns nothing at all for an excerpt that is empty.
static const char *excerpt_quoted(Arena *arena, const char *lead, const Excerpt *excerpt) {
    return excerpt->size > 0 ? arena_format(arena, "%s`%s`", lead, excerpt_string(arena, excerpt))
                             : "";
}

static const char *excerpt_of(Arena *arena, Bytes text) {
    Excerpt excerpt = {0};
    excerpt_add_all(&excerpt, text);
    return excerpt_string(arena, &excerpt);
}

static SolverAnswer failure(const Solver *solver, Arena *arena, const char *predicate) {
    return (SolverAnswer){
        SOLVER_FAILED,
        .problem = arena_format(arena, "the solver `%s` %s", solver->options.program, predicate)};
}

static SolverAnswer failure_to_start(const Solver *solver, Arena *arena, int error) {
    bool is_about_program = error != EAGAIN && error != ENOMEM && error != EMFILE;
    const char *what = error == ENOENT
                           ? "was not found"
                           : arena_format(arena, "cannot be started: %s", strerror(error));
    const char *advice = "; install z3 (`apt install z3`), or set IPL_SOLVER to its path";
    return failure(solver, arena,
                   arena_format(arena, "%s%s", what, is_about_program ? advice : ""));
}

static void finish(Exchange *exchange, SolverAnswer answer) {
    assert(!exchange->is_over);
    exchange->answer = answer;
    exchange->is_over = true;
}

PRINTF_LIKE(2) static void fail(Exchange *exchange, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *predicate = arena_vformat(exchange->arena, format, arguments);
    va_end(arguments);
    finish(exchange, failure(exchange->solver, exchange->arena, predicate));
}

static bool is_error(const Reply *reply) {
    return reply->items.count == 2 && reply_is(reply->items.items[0], "error");
}

// z3 echoes a bare word, and the standard asks for a string.
static bool is_mark(const Exchange *exchange, const Reply *reply) {
    return strcmp(reply->text.bytes, exchange->mark) == 0;
}

static const char *reply_excerpt(Arena *arena, const Reply *reply) {
    return reply->kind == REPLY_LIST ? "(...)" : excerpt_of(arena, reply->text);
}

// Ends the exchange if what has been read so far settles it.
static void judge(Exchange *exchange) {
    Arena *arena = exchange->arena;
    const ReplyReader *reader = &exchange->reader;
    const Reply *first = reader->replies.count > 0 ? reader->replies.items[0] : NULL;
    const Reply *second = reader->replies.count > 1 ? reader->replies.items[1] : NULL;
    const Reply *error = second && !is_error(first) ? second : first;
    if (error && is_error(error))
        fail(exchange, "reported an error: %s", reply_excerpt(arena, error->items.items[1]));
    else if (reader->problem)
        fail(exchange, "answered with %s%s", reader->problem,
             excerpt_quoted(arena, ": ", &exchange->heard));
    else if (first && is_mark(exchange, first))
        fail(exchange, "left a question unanswered");
    else if (first && exchange->expected && !reply_is(first, exchange->expected))
        fail(exchange, "does not work: it answered `%s` to a trial question whose answer is `%s`",
             reply_excerpt(arena, first), exchange->expected);
    else if (second && (!is_mark(exchange, second) || reader->replies.count > 2))
        fail(exchange, "gave more answers than it was asked for, starting with `%s`",
             reply_excerpt(arena, first));
    else if (second)
        finish(exchange, (SolverAnswer){SOLVER_ANSWERED, .reply = first});
}

// A pipe that has ended is no longer polled.
static Bytes receive(Exchange *exchange, KeeperPipe which, char buffer[READ_SIZE]) {
    struct pollfd *pipe = &exchange->pipes[which];
    ssize_t size = read(pipe->fd, buffer, READ_SIZE);
    if (size == 0 || (size < 0 && errno != EAGAIN && errno != EINTR))
        pipe->fd = -1;
    return (Bytes){buffer, size > 0 ? (size_t)size : 0};
}

static void read_answers(Exchange *exchange) {
    char buffer[READ_SIZE];
    Bytes piece = receive(exchange, KEEPER_OUTPUT, buffer);
    excerpt_add_all(&exchange->heard, piece);
    reply_read(&exchange->reader, piece);
    judge(exchange);
}

static void read_complaints(Exchange *exchange) {
    Solver *solver = exchange->solver;
    char buffer[READ_SIZE];
    Bytes piece = receive(exchange, KEEPER_ERRORS, buffer);
    for (const char *byte = piece.bytes; byte < piece.bytes + piece.size; byte++) {
        if (solver->has_complaint_ended && !isspace((unsigned char)*byte)) {
            solver->complaint = (Excerpt){0};
            solver->has_complaint_ended = false;
        }
        solver->has_complaint_ended |= *byte == '\n';
        excerpt_add(&solver->complaint, *byte);
    }
}

// Returns whether the pipe has taken all that was left.
static bool send_some(int file, Bytes *unsent) {
    ssize_t written = write(file, unsent->bytes, unsent->size);
    if (written > 0)
        *unsent = (Bytes){unsent->bytes + written, unsent->size - (size_t)written};
    return unsent->size == 0;
}

static void send_commands(Exchange *exchange) {
    struct pollfd *pipe = &exchange->pipes[KEEPER_INPUT];
    if (send_some(pipe->fd, &exchange->commands) && send_some(pipe->fd, &exchange->echo))
        pipe->fd = -1;
}

static void explain_end(Exchange *exchange) {
    Solver *solver = exchange->solver;
    Arena *arena = exchange->arena;
    KeeperReport report = keeper_read_report(&solver->keeper);
    const char *words = excerpt_quoted(arena, ", saying ", &solver->complaint);
    if (report.error != 0)
        finish(exchange, failure_to_start(solver, arena, report.error));
    else if (WIFSIGNALED(report.status))
        fail(exchange, "was ended by signal %d (%s)%s", WTERMSIG(report.status),
             strsignal(WTERMSIG(report.status)), words);
    else
        fail(exchange, "ended with status %d before it had answered%s", WEXITSTATUS(report.status),
             words);
}

// What the solver wrote before its end is read before the report of that end.
static void serve_pipes(Exchange *exchange) {
    const struct pollfd *pipes = exchange->pipes;
    if (pipes[KEEPER_INPUT].revents)
        send_commands(exchange);
    if (pipes[KEEPER_ERRORS].revents)
        read_complaints(exchange);
    if (pipes[KEEPER_OUTPUT].revents)
        read_answers(exchange);
    else if (pipes[KEEPER_REPORT].revents && !pipes[KEEPER_ERRORS].revents)
        explain_end(exchange);
}

// The ticks run on from one question to the next, so many short waits count as one long one.
static bool is_interrupted(Solver *solver, double now) {
    if (now < solver->next_tick)
        return false;
    if (solver->options.keep_waiting && !solver->options.keep_waiting(solver->options.context))
        return true;
    solver->next_tick = now + TICK_MILLISECONDS;
    return false;
}

static void wait_for_pipes(Exchange *exchange, double milliseconds) {
    int ready = poll(exchange->pipes, KEEPER_PIPE_COUNT, (int)milliseconds + 1);
    if (ready > 0)
        serve_pipes(exchange);
    else if (ready < 0 && errno == EINTR)
        exchange->solver->next_tick = 0; // The signal may be the user's interrupt.
    else if (ready < 0)
        fail(exchange, "cannot be waited for: %s", strerror(errno));
}

static SolverAnswer converse(Solver *solver, Arena *arena, Bytes commands, const char *expected,
                             double deadline) {
    assert(solver->keeper.process > 0);
    const char *mark = arena_format(arena, "answered-%zu", ++solver->question_count);
    Exchange exchange = {solver, arena, expected, mark, commands, .reader.arena = arena};
    exchange.echo = text_bytes(arena_format(arena, "\n(echo \"%s\")\n", mark));
    for (int i = 0; i < KEEPER_PIPE_COUNT; i++)
        exchange.pipes[i] = (struct pollfd){solver->keeper.pipes[i],
                                            .events = i == KEEPER_INPUT ? POLLOUT : POLLIN};
    while (!exchange.is_over) {
        double now = ipl_milliseconds();
        if (is_interrupted(solver, now))
            finish(&exchange, (SolverAnswer){.status = SOLVER_INTERRUPTED});
        else if (now >= deadline)
            finish(&exchange, (SolverAnswer){.status = SOLVER_TIMED_OUT});
        else
            wait_for_pipes(&exchange,
                           (deadline < solver->next_tick ? deadline : solver->next_tick) - now);
    }
    if (exchange.answer.status != SOLVER_ANSWERED)
        solver_stop(solver);
    return exchange.answer;
}

Solver *solver_new(Arena *arena, SolverOptions options) {
    size_t megabytes = ipl_heap_budget() >> 20;
    char **words = ARENA_ARRAY(arena, char *, 5);
    words[0] = arena_format(arena, "%s", options.program);
    words[1] = arena_format(arena, "-in");
    words[2] = arena_format(arena, "-smt2");
    words[3] = arena_format(arena, "-memory:%zu",
                            megabytes < MAX_MEGABYTES ? megabytes : (size_t)MAX_MEGABYTES);
    Solver *solver = ARENA_NEW(arena, Solver);
    *solver = (Solver){options, .words = words};
    return solver;
}

SolverAnswer solver_start(Solver *solver, Arena *arena, double deadline) {
    static const char possible[] = "(set-option :produce-models true)\n"
                                   "(set-option :produce-unsat-assumptions true)\n"
                                   "(push)\n"
                                   "(declare-const trial Bool)\n"
                                   "(assert trial)\n"
                                   "(check-sat)";
    static const char impossible[] = "(assert (not trial))\n(check-sat)\n(pop)";
    if (solver->keeper.process > 0)
        return (SolverAnswer){.status = SOLVER_ANSWERED};
    int error = keeper_start(&solver->keeper, solver->words);
    if (error != 0)
        return failure_to_start(solver, arena, error);
    solver->complaint = (Excerpt){0};
    SolverAnswer answer = converse(solver, arena, text_bytes(possible), "sat", deadline);
    if (answer.status == SOLVER_ANSWERED)
        answer = converse(solver, arena, text_bytes(impossible), "unsat", deadline);
    answer.reply = NULL;
    return answer;
}

SolverAnswer solver_ask(Solver *solver, Arena *arena, Bytes commands, double deadline) {
    SolverAnswer start = solver_start(solver, arena, deadline);
    return start.status == SOLVER_ANSWERED ? converse(solver, arena, commands, NULL, deadline)
                                           : start;
}

void solver_stop(Solver *solver) {
    keeper_stop(&solver->keeper);
}
