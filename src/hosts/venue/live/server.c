// One thread waits on all the sockets and on standard input, and never for any one of them. Each
// round reads a chunk from every client that has sent one, commits the store with one write, and
// only then lets the replies go.
#include "hosts/venue/live/server.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "hosts/venue/answer.h"
#include "hosts/venue/live/acceptor.h"
#include "runtime/values/strings.h"
#include "runtime/values/times.h"
#include "support/machine.h"

// Times are in milliseconds.
enum {
    MAX_CONNECTIONS = 500,
    CHUNK_SIZE = 64 << 10,
    LINGER_WAIT = 2000,
    STOP_WAIT = 3000,   // For all the clients to log out.
    LONGEST_NAP = 1000, // The clock may be set, or a background job brought forward.
    STUCK_SECONDS = 5,  // From a signal until the loop must have seen it.
    ACCEPT_PAUSE = 100, // After the system has run out of descriptors.
};

// The first places in the array that is polled. The connections follow.
enum {
    SIGNALS,
    LISTENER,
    INPUT,
    FIXED_COUNT
};

// Once its link has ended, a connection lingers, reading until the client closes it too. To close a
// socket that has unread bytes would reset it, and the client could lose the Logout.
typedef struct {
    int socket;
    IplLink link;
    int64_t lingers_until; // In ticks. It is 0 until the link has ended.
    bool has_input_ended;
    bool is_broken;
} Connection;

typedef struct {
    IplAcceptor acceptor;
    int listener;
    int64_t accepts_from;                     // In ticks.
    Connection *connections[MAX_CONNECTIONS]; // The oldest first.
    size_t count, max_count;
    struct pollfd polled[FIXED_COUNT + MAX_CONNECTIONS];
    IplLines actions;
    bool is_input_a_terminal;
    int64_t stops_at; // In ticks. It is 0 until the venue has been told to stop.
} Server;

// What the signal handlers use.
static int signal_pipe[2] = {-1, -1};
static volatile sig_atomic_t stop_signal;
static char last_words[NAME_MAX];

static IplMoment read_clock(void) {
    return (IplMoment){ipl_clock_milliseconds(), (int64_t)ipl_milliseconds()};
}

// Listening.

typedef union {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
} Address;

static bool is_v6(const Address *address) {
    return address->any.sa_family == AF_INET6;
}

static bool is_loopback(const Address *address) {
    return is_v6(address)
               ? IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr)
               : ntohl(address->v4.sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

// No name is looked up, since a program that could do so could not be linked statically.
static Address address_of(IplWord host, uint16_t port) {
    bool has_brackets = host.size > 2 && *host.bytes == '[' && host.bytes[host.size - 1] == ']';
    const char *text =
        ipl_string_repaired(host.bytes + has_brackets, host.size - (has_brackets ? 2 : 0))->bytes;
    Address v4 = {.v4 = {.sin_family = AF_INET,
                         .sin_port = htons(port),
                         .sin_addr = {htonl(INADDR_LOOPBACK)}}};
    Address v6 = {.v6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)}};
    if (has_brackets && inet_pton(AF_INET6, text, &v6.v6.sin6_addr) == 1)
        return v6;
    if (ipl_word_is(host, "localhost") ||
        (!has_brackets && inet_pton(AF_INET, text, &v4.v4.sin_addr) == 1))
        return v4;
    ipl_stop(
        IPL_STATUS_USAGE_ERROR,
        "the HOST of --listen is `localhost` or an address, such as 127.0.0.1 or [::1], not `%s`",
        ipl_word_excerpt(host));
}

static Address read_address(const char *text) {
    const char *colon = strrchr(text, ':');
    int64_t port = ipl_count_in(ipl_word_of(colon ? colon + 1 : text));
    if (port < 0 || port > UINT16_MAX || colon == text)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "--listen takes PORT or HOST:PORT, with a port from 0 to %d, not `%s`", UINT16_MAX,
                 ipl_word_excerpt(ipl_word_of(text)));
    return address_of(colon ? (IplWord){text, (size_t)(colon - text)} : ipl_word_of("localhost"),
                      (uint16_t)port);
}

static const char *text_of(const Address *address) {
    char host[INET6_ADDRSTRLEN] = "";
    IplWriter text = {0};
    if (is_v6(address))
        ipl_write_format(&text, "[%s]:%d",
                         inet_ntop(AF_INET6, &address->v6.sin6_addr, host, sizeof host),
                         ntohs(address->v6.sin6_port));
    else
        ipl_write_format(&text, "%s:%d",
                         inet_ntop(AF_INET, &address->v4.sin_addr, host, sizeof host),
                         ntohs(address->v4.sin_port));
    return ipl_writer_text(&text);
}

static void start_listening(Server *server, const IplVenueOptions *options) {
    Address address = read_address(options->address);
    const char *text = text_of(&address);
    if (!is_loopback(&address) && !options->targets)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "other machines can reach %s, so name each client that may log on with --target",
                 text);
    server->listener = socket(address.any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (server->listener < 0 ||
        setsockopt(server->listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        bind(server->listener, &address.any, sizeof address) != 0 ||
        listen(server->listener, SOMAXCONN) != 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot listen on %s: %s", text, strerror(errno));
}

static void announce(const Server *server) {
    Address address = {0};
    getsockname(server->listener, &address.any, &(socklen_t){sizeof address});
    fprintf(stderr, "%s: listening on %s\n", server->acceptor.engine->program_name,
            text_of(&address));
}

// The process.

// It may run on a compiler's thread, so it wakes the loop through a pipe. A second signal does not
// put the alarm off.
static void note_signal(int number) {
    int error = errno;
    if (!stop_signal)
        alarm(STUCK_SECONDS);
    stop_signal = number;
    (void)!write(signal_pipe[1], "", 1);
    errno = error;
}

// Ends a process that has not got back to its loop, as the signal would have done.
static void give_up(int unused) {
    (void)unused;
    if (poll(&(struct pollfd){STDERR_FILENO, .events = POLLOUT}, 1, 0) == 1)
        (void)!write(STDERR_FILENO, last_words, strlen(last_words));
    signal(stop_signal, SIG_DFL);
    raise(stop_signal);
}

static void catch_signals(const char *program_name) {
    if (pipe2(signal_pipe, O_NONBLOCK | O_CLOEXEC) != 0)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot make a pipe: %s", strerror(errno));
    snprintf(last_words, sizeof last_words,
             "%.100s: error: the model or its output is stuck, so the venue cannot stop cleanly\n",
             program_name);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = give_up}, NULL);
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

// Clients must not take the descriptors that the store, the spool and the model will need.
static size_t connection_limit(void) {
    struct rlimit files = {.rlim_cur = RLIM_INFINITY};
    getrlimit(RLIMIT_NOFILE, &files);
    return files.rlim_cur / 2 < MAX_CONNECTIONS ? files.rlim_cur / 2 : MAX_CONNECTIONS;
}

// Otherwise the store or a socket would take the place of one that is closed.
static void occupy_standard_files(void) {
    for (int file = STDIN_FILENO; file <= STDERR_FILENO; file++)
        if (fcntl(file, F_GETFD) < 0 && open("/dev/null", O_RDWR) != file)
            ipl_stop(IPL_STATUS_USAGE_ERROR, "cannot open /dev/null: %s", strerror(errno));
}

// Connections.

static void remove_connection(Server *server, size_t index, const char *reason) {
    Connection *connection = server->connections[index];
    ipl_link_end(&server->acceptor.sessions, &connection->link, reason);
    close(connection->socket);
    free(connection);
    server->count--;
    for (size_t i = index; i < server->count; i++)
        server->connections[i] = server->connections[i + 1];
}

// Connections that never log on must not keep out one that would.
static bool make_room(Server *server) {
    for (size_t i = 0; i < server->count; i++) {
        if (!server->connections[i]->link.session) {
            remove_connection(server, i,
                              "refused: it has sent no Logon, and another needs its place");
            return true;
        }
    }
    return false;
}

static void accept_connection(Server *server) {
    int socket = accept4(server->listener, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (socket < 0) {
        if (errno != EAGAIN && errno != ECONNABORTED && !make_room(server))
            server->accepts_from = server->acceptor.sessions.now.ticks + ACCEPT_PAUSE;
        return;
    }
    Connection *connection =
        server->count < server->max_count || make_room(server) ? malloc(sizeof *connection) : NULL;
    if (!connection) {
        ipl_note_live(server->acceptor.engine, "a connection",
                      "refused: the venue has its limit of connections");
        close(socket);
        return;
    }
    setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
    *connection = (Connection){.socket = socket};
    ipl_link_open(&server->acceptor.sessions, &connection->link);
    server->connections[server->count++] = connection;
}

static void break_connection(IplSessions *sessions, Connection *connection) {
    connection->is_broken = true;
    ipl_link_end(sessions, &connection->link,
                 connection->link.phase == IPL_LINK_IS_ACTIVE ? "disconnected" : NULL);
}

// A client that has only shut its sending side still gets its replies.
static void read_from(IplSessions *sessions, Connection *connection) {
    static char chunk[CHUNK_SIZE];
    IplLink *link = &connection->link;
    ssize_t size = recv(connection->socket, chunk, sizeof chunk, 0);
    if (size < 0 && errno != EAGAIN && errno != EINTR) {
        break_connection(sessions, connection);
    } else if (size == 0) {
        connection->has_input_ended = true;
        ipl_link_drain(sessions, link, link->phase == IPL_LINK_IS_ACTIVE ? "disconnected" : NULL);
    } else if (size > 0 && link->phase < IPL_LINK_IS_DRAINING) {
        ipl_write(&link->input, chunk, (size_t)size);
        ipl_link_receive(sessions, link);
    }
}

static void write_to(IplSessions *sessions, Connection *connection) {
    IplLink *link = &connection->link;
    ipl_link_refill(sessions, link);
    ssize_t size = send(connection->socket, link->output.bytes, link->output.size, MSG_NOSIGNAL);
    if (size > 0)
        ipl_link_wrote(sessions, link, (size_t)size);
    else if (size < 0 && errno != EAGAIN && errno != EINTR)
        break_connection(sessions, connection);
}

// Returns whether the connection is still needed.
static bool linger(Connection *connection, int64_t now) {
    if (connection->lingers_until == 0) {
        connection->lingers_until = now + LINGER_WAIT;
        shutdown(connection->socket, SHUT_WR);
    }
    return !connection->is_broken && !connection->has_input_ended &&
           now < connection->lingers_until;
}

static struct pollfd interest_of(const Connection *connection) {
    const IplLink *link = &connection->link;
    bool reads = !connection->has_input_ended &&
                 (ipl_link_wants_input(link) || link->phase >= IPL_LINK_IS_DRAINING);
    return (struct pollfd){
        connection->socket,
        .events = (short)((reads ? POLLIN : 0) | (ipl_link_has_output(link) ? POLLOUT : 0))};
}

// Standard input.

// A background job that read its terminal would be stopped.
static bool may_read_input(const Server *server) {
    if (ipl_input()->has_ended || server->stops_at > 0)
        return false;
    pid_t owner = server->is_input_a_terminal ? tcgetpgrp(STDIN_FILENO) : -1;
    return owner < 0 || owner == getpgrp();
}

static void read_input(void *context) {
    (void)context;
    ipl_stream_read_more(ipl_input());
}

// `nohup` leaves an input that cannot be read.
static void fill_input(Server *server) {
    IplOutcome outcome = ipl_protect(read_input, NULL);
    if (!outcome.stopped)
        return;
    ipl_input()->has_ended = true;
    ipl_note_live(server->acceptor.engine, "warning",
                  ipl_string_repaired(outcome.message, outcome.message_size)->bytes);
}

static void take_actions(Server *server) {
    IplLines *lines = &server->actions;
    while (server->stops_at == 0 && !server->acceptor.ending.stopped &&
           ipl_stream_has_line(ipl_input(), lines->max_size))
        if (ipl_lines_take(lines) && !ipl_lines_is_blank(lines))
            ipl_acceptor_act(&server->acceptor, lines);
}

// The loop.

static void wait_until(Server *server, int64_t deadline) {
    const IplAcceptor *acceptor = &server->acceptor;
    IplMoment now = read_clock();
    bool accepts = server->stops_at == 0 && now.ticks >= server->accepts_from;
    server->polled[SIGNALS] =
        (struct pollfd){server->stops_at == 0 ? signal_pipe[0] : -1, .events = POLLIN};
    server->polled[LISTENER] = (struct pollfd){accepts ? server->listener : -1, .events = POLLIN};
    server->polled[INPUT] =
        (struct pollfd){may_read_input(server) ? STDIN_FILENO : -1, .events = POLLIN};
    for (size_t i = 0; i < server->count; i++)
        server->polled[FIXED_COUNT + i] = interest_of(server->connections[i]);
    int64_t nap = accepts ? LONGEST_NAP : ACCEPT_PAUSE;
    int64_t timer = server->stops_at == 0 ? ipl_acceptor_next_timer(acceptor) : INT64_MAX;
    nap = deadline < now.ticks + nap ? deadline - now.ticks : nap;
    nap = timer < now.clock + nap ? timer - now.clock : nap;
    poll(server->polled, FIXED_COUNT + server->count, nap > 0 ? (int)nap : 0);
}

static void begin_to_stop(Server *server) {
    IplSessions *sessions = &server->acceptor.sessions;
    const IplOutcome *ending = &server->acceptor.ending;
    server->stops_at = sessions->now.ticks + STOP_WAIT;
    if (stop_signal)
        alarm(STOP_WAIT / IPL_MILLISECONDS + STUCK_SECONDS);
    if (ending->stopped && ending->status == IPL_STATUS_OK && !ending->is_exit)
        ipl_note_live(server->acceptor.engine, "closing", ending->message);
    close(server->listener);
    server->listener = -1;
    for (size_t i = 0; i < server->count; i++) {
        IplLink *link = &server->connections[i]->link;
        if (link->session)
            ipl_link_log_out(sessions, link, "The venue is closing");
        else
            server->connections[i]->is_broken = true;
    }
}

// The model has called `exit`, or the output has failed, and the clients have not yet been told.
static bool must_end(const Server *server) {
    return server->acceptor.ending.stopped && server->stops_at == 0;
}

// Everything that can change the journal. Returns the ticks at which a link next needs the time.
static int64_t take_input(Server *server) {
    IplAcceptor *acceptor = &server->acceptor;
    if (server->polled[INPUT].revents)
        fill_input(server);
    if (server->stops_at == 0)
        ipl_acceptor_set_time(acceptor, read_clock());
    else
        ipl_sessions_set_time(&acceptor->sessions, read_clock());
    take_actions(server);
    for (size_t i = 0; i < server->count && !must_end(server); i++)
        if (server->polled[FIXED_COUNT + i].revents & (POLLIN | POLLHUP | POLLERR))
            read_from(&acceptor->sessions, server->connections[i]);
    if (server->polled[SIGNALS].revents || must_end(server))
        begin_to_stop(server);
    int64_t deadline = INT64_MAX;
    for (size_t i = 0; i < server->count; i++) {
        int64_t next = ipl_link_tick(&acceptor->sessions, &server->connections[i]->link);
        deadline = next < deadline ? next : deadline;
    }
    return deadline;
}

static void give_output(Server *server) {
    IplSessions *sessions = &server->acceptor.sessions;
    for (size_t i = 0; i < server->count; i++) {
        Connection *connection = server->connections[i];
        IplLink *link = &connection->link;
        if (ipl_link_has_output(link))
            write_to(sessions, connection);
        if (link->phase == IPL_LINK_IS_DRAINING && !ipl_link_has_output(link))
            ipl_link_end(sessions, link, NULL);
        if (connection->is_broken ||
            (link->phase == IPL_LINK_HAS_ENDED && !linger(connection, sessions->now.ticks)))
            remove_connection(server, i--, NULL);
    }
}

static bool has_stopped(const Server *server) {
    return server->stops_at > 0 &&
           (server->count == 0 || server->acceptor.sessions.now.ticks >= server->stops_at);
}

static void serve(void *context) {
    Server *server = context;
    IplAcceptor *acceptor = &server->acceptor;
    occupy_standard_files();
    start_listening(server, &acceptor->engine->options);
    if (!ipl_acceptor_start(acceptor, read_clock()))
        return;
    catch_signals(acceptor->engine->program_name);
    announce(server);
    for (int64_t deadline = 0; !has_stopped(server);) {
        ipl_acceptor_flush(acceptor);
        wait_until(server, must_end(server) ? 0 : deadline);
        deadline = take_input(server);
        ipl_acceptor_commit(acceptor);
        give_output(server);
        if (server->polled[LISTENER].revents && server->listener >= 0)
            accept_connection(server);
    }
    ipl_acceptor_flush(acceptor);
    alarm(0); // A large state may take long to write.
    ipl_acceptor_finish(acceptor);
}

static void require_messages(const IplCatalogue *catalogue) {
    for (size_t i = 0; i < catalogue->kind_count; i++)
        if (catalogue->kinds[i].event->code->size > 0)
            return;
    ipl_stop(IPL_STATUS_USAGE_ERROR,
             "the model declares no FIX message, so there is nothing to --listen for");
}

IplStatus ipl_serve_clients(IplEngine *engine) {
    require_messages(&engine->catalogue);
    if (ipl_is_the_log(&engine->options,
                       STDIN_FILENO)) // It would feed itself until the disk was full.
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "the log is standard input too; to replay it, leave out --listen and --log");
    Server server = {.listener = -1,
                     .max_count = connection_limit(),
                     .actions = ipl_lines_open("-"),
                     .is_input_a_terminal = isatty(STDIN_FILENO)};
    server.actions.max_size = IPL_MAX_MESSAGE_SIZE;
    ipl_acceptor_new(&server.acceptor, engine);
    IplOutcome outcome = ipl_protect(serve, &server);
    if (outcome.stopped && engine->is_live)
        ipl_output()->size = 0; // These are answers to events that could not be recorded.
    while (server.count > 0)
        remove_connection(&server, server.count - 1, NULL);
    if (server.listener >= 0)
        close(server.listener);
    ipl_acceptor_close(&server.acceptor);
    if (outcome.stopped || server.acceptor.ending.stopped)
        ipl_rethrow(outcome.stopped ? outcome : server.acceptor.ending);
    return IPL_STATUS_OK;
}
