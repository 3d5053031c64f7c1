// The tool asks for a job with one byte on a socket, and is answered with the ChildEnd. It stops
// the spawner by hanging up, so that each process is reaped by its own parent.
#include "tools/spawner.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "support/machine.h"

enum {
    SPAWNER_SOCKET = SPAWNER_REPORT + 1,
    FIRST_SPARE_FILE = SPAWNER_SOCKET + 1,
    PAUSE_MILLISECONDS = 100, // Between calls of `keep_waiting`.
};

// In the spawner.

// Standard error stays, in case the spawner cannot get ready. The files are first moved out of the
// way, since one may be where another belongs.
static void keep_only_own_files(const Spawner *spawner, int socket) {
    int nothing = open("/dev/null", O_RDWR);
    int files[] = {nothing, nothing, STDERR_FILENO, spawner->input, spawner->report, socket};
    _Static_assert(COUNT_OF(files) == FIRST_SPARE_FILE, "each file's index is its descriptor");
    for (int i = 0; i < FIRST_SPARE_FILE; i++)
        files[i] = fcntl(files[i], F_DUPFD, FIRST_SPARE_FILE);
    for (int i = 0; i < FIRST_SPARE_FILE; i++)
        if (dup2(files[i], i) < 0)
            _exit(EXIT_FAILURE);
    closefrom(FIRST_SPARE_FILE);
}

// Ctrl-C reaches every process in the group, but what it means is for the tool to say.
_Noreturn static void become_spawner(const Spawner *spawner, int socket) {
    signal(SIGINT, SIG_IGN);
    keep_only_own_files(spawner, socket);
    spawner->prepare(spawner->context);
    _exit(EXIT_SUCCESS);
}

static void drop_output(void *output, const char *bytes, size_t size) {
    (void)output, (void)bytes, (void)size;
}

static ssize_t receive(int socket, void *bytes, size_t size) {
    ssize_t received = 0;
    do
        received = recv(socket, bytes, size, 0);
    while (received < 0 && errno == EINTR);
    return received;
}

void spawner_serve(bool (*job)(void *context), void *context) {
    for (char request = 0; receive(SPAWNER_SOCKET, &request, sizeof request) > 0;) {
        ChildEnd end = child_run((Child){job, context, drop_output, .gathers_errors = true,
                                         .stop_file = SPAWNER_SOCKET});
        send(SPAWNER_SOCKET, &end, sizeof end, MSG_NOSIGNAL);
    }
}

// In the tool.

static void close_files(const Spawner *spawner) {
    close(spawner->input);
    close(spawner->report);
    close(spawner->socket);
}

// Returns an errno, or 0.
static int start(Spawner *spawner) {
    int ends[2] = {-1, -1};
    spawner->input = memfd_create("input", MFD_CLOEXEC);
    spawner->report = memfd_create("report", MFD_CLOEXEC);
    bool has_files = spawner->input >= 0 && spawner->report >= 0 &&
                     socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) == 0;
    pid_t process = has_files ? child_fork() : -1;
    if (process == 0)
        become_spawner(spawner, ends[1]);
    int error = process < 0 ? errno : 0;
    spawner->socket = ends[0];
    close(ends[1]);
    if (process < 0)
        close_files(spawner);
    else
        spawner->process = process;
    return error;
}

// Makes the bytes all that the file holds, and leaves it at its start. Returns an errno, or 0.
static int fill(int file, Bytes content) {
    if (ftruncate(file, 0) != 0 || lseek(file, 0, SEEK_SET) != 0)
        return errno;
    int error = ipl_write_all(file, content.bytes, content.size);
    lseek(file, 0, SEEK_SET);
    return error;
}

static Bytes read_whole(Arena *arena, int file) {
    off_t end = lseek(file, 0, SEEK_END);
    size_t size = end > 0 ? (size_t)end : 0;
    char *bytes = arena_allocate(arena, size + 1);
    return (Bytes){bytes, pread(file, bytes, size, 0) == (ssize_t)size ? size : 0};
}

static int request_job(const Spawner *spawner, Bytes input) {
    int error = fill(spawner->input, input);
    if (error == 0)
        error = fill(spawner->report, text_bytes(""));
    if (error == 0 && send(spawner->socket, "", 1, MSG_NOSIGNAL) < 0)
        error = errno;
    return error;
}

// Returns whether the spawner has answered, and so is ready for another job.
static bool await_job(const Spawner *spawner, double seconds, JobEnd *end) {
    double deadline = ipl_milliseconds() + seconds * 1000;
    for (double left; (left = deadline - ipl_milliseconds()) > 0;) {
        int pause = (int)fmin(left + 1, (double)PAUSE_MILLISECONDS);
        if (poll(&(struct pollfd){spawner->socket, .events = POLLIN}, 1, pause) > 0)
            return receive(spawner->socket, &end->child, sizeof end->child) > 0;
        end->is_interrupted =
            spawner->keep_waiting && !spawner->keep_waiting(spawner->waiting_context);
        if (end->is_interrupted)
            return false;
    }
    end->has_timed_out = true;
    return false;
}

JobEnd spawner_run(Spawner *spawner, Arena *arena, Bytes input, double seconds) {
    JobEnd end = {.child.error = spawner->process ? 0 : start(spawner), .report = text_bytes("")};
    if (!spawner->process)
        return end;
    end.child.error = request_job(spawner, input);
    bool is_ready = false;
    if (end.child.error == 0) {
        is_ready = await_job(spawner, seconds, &end);
        end.report = read_whole(arena, spawner->report);
    }
    if (!is_ready)
        spawner_stop(spawner);
    return end;
}

void spawner_stop(Spawner *spawner) {
    if (!spawner->process)
        return;
    shutdown(spawner->socket, SHUT_RDWR);
    close_files(spawner);
    child_wait(spawner->process);
    spawner->process = 0;
}
