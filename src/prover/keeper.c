// The keeper is a copy of this process that stands between it and the program.
//
// Linux can kill a child when its parent dies, but not that child's children, and the program may
// be a script. So the keeper, which is told of its parent's death, adopts every orphan below it,
// and kills them all before it ends. It has a session of its own, out of the terminal's reach.
//
// The copies call only what is safe after a fork in a process that has threads.
#include "prover/keeper.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/machine.h"
#include "support/number.h"

enum {
    STOP_SIGNAL = SIGTERM,
    CHILDREN_READ_SIZE = 4096, // The rest of a longer list is read in the next round.
};

// Each pipe has one end for this process, and one for the other side. -1 stands for none.
typedef struct {
    int near[KEEPER_PIPE_COUNT];
    int far[KEEPER_PIPE_COUNT];
} Ends;

static void close_all(const int *files, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (files[i] >= 0)
            close(files[i]);
}

// A copy must run none of the exit handlers that it has inherited, and no one reads its status.
static _Noreturn void end_copy(void) {
    for (;;)
        raise(SIGKILL);
}

static _Noreturn void end_with_report(const Ends *ends, KeeperReport report) {
    ipl_write_all(ends->far[KEEPER_REPORT], (const char *)&report, sizeof report);
    end_copy();
}

static void follow_parent(pid_t parent, int signal_number) {
    prctl(PR_SET_PDEATHSIG, signal_number);
    if (getppid() != parent)
        end_copy();
}

// A blocked or ignored signal would stay so in the program.
static void restore_signals(void) {
    sigset_t none;
    sigemptyset(&none);
    signal(SIGPIPE, SIG_DFL);
    signal(SIGXFSZ, SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static _Noreturn void become_program(const Ends *ends, pid_t keeper, char *const *words) {
    follow_parent(keeper, SIGKILL);
    setpgid(0, 0);
    restore_signals();
    for (int i = KEEPER_INPUT; i <= KEEPER_ERRORS; i++)
        dup2(ends->far[i], i);
    execvp(words[0], words);
    end_with_report(ends, (KeeperReport){.error = errno});
}

// Waits until the program ends or the keeper is told to stop. The program is not reaped yet, so
// that no other process can be given the number of its group.
static void wait_for_end(pid_t program) {
    sigset_t awaited;
    sigemptyset(&awaited);
    sigaddset(&awaited, STOP_SIGNAL);
    sigaddset(&awaited, SIGCHLD);
    for (siginfo_t ended = {0}; ended.si_pid == 0 && sigwaitinfo(&awaited, NULL) != STOP_SIGNAL;)
        waitid(P_PID, (id_t)program, &ended, WEXITED | WNOHANG | WNOWAIT);
}

// A child that has become another user's cannot be killed, and is not waited for.
static bool end_child(pid_t child, int *status) {
    assert(child > 0);
    return kill(child, SIGKILL) == 0 && waitpid(child, status, 0) == child;
}

// Returns whether it has ended any. The children of those are then the keeper's in their turn.
static bool end_orphans(void) {
    char list[CHILDREN_READ_SIZE] = {0};
    int file = open("/proc/thread-self/children", O_RDONLY);
    if (file < 0)
        return false;
    ipl_read_some(file, list, sizeof list - 1);
    close(file);
    bool has_ended_any = false;
    for (const char *word = list, *end; (end = strchr(word, ' ')); word = end + 1) {
        int64_t child = 0;
        if (ipl_parse_integer(word, end, &child) == IPL_NUMBER_OK && child > 0)
            has_ended_any |= end_child((pid_t)child, NULL);
    }
    return has_ended_any;
}

// All signals are blocked here, from before the fork.
static _Noreturn void become_keeper(const Ends *ends, pid_t parent, char *const *words) {
    setsid();
    follow_parent(parent, STOP_SIGNAL);
    prctl(PR_SET_NAME, "solver-keeper"); // One who kills the parent by its name must miss this.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    signal(SIGCHLD, SIG_DFL);
    close_all(ends->near, KEEPER_PIPE_COUNT);
    pid_t keeper = getpid();
    pid_t program = fork();
    if (program == 0)
        become_program(ends, keeper, words);
    if (program < 0)
        end_with_report(ends, (KeeperReport){.error = errno});
    close_all(ends->far, KEEPER_REPORT);
    wait_for_end(program);
    KeeperReport report = {0};
    kill(-program, SIGKILL); // This is all that can be done where /proc lists no children.
    end_child(program, &report.status);
    while (end_orphans())
        continue;
    end_with_report(ends, report);
}

// If this process was started without a standard descriptor, a pipe must not take its place.
static int move_above_standard(int file) {
    if (file > STDERR_FILENO)
        return file;
    int moved = fcntl(file, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(file);
    return moved;
}

// Returns an errno, or 0.
static int open_pipes(Ends *ends) {
    for (int i = 0; i < KEEPER_PIPE_COUNT; i++)
        ends->near[i] = ends->far[i] = -1;
    for (int i = 0; i < KEEPER_PIPE_COUNT; i++) {
        int pair[2];
        if (pipe2(pair, O_CLOEXEC) != 0)
            return errno;
        ends->near[i] = move_above_standard(pair[i == KEEPER_INPUT]);
        ends->far[i] = move_above_standard(pair[i != KEEPER_INPUT]);
        if (ends->near[i] < 0 || ends->far[i] < 0)
            return EMFILE;
        fcntl(ends->near[i], F_SETFL, O_NONBLOCK);
    }
    return 0;
}

// Returns an errno, or 0.
static int fork_keeper(Keeper *keeper, const Ends *ends, char *const *words) {
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);
    pid_t parent = getpid();
    pid_t process = fork();
    if (process == 0)
        become_keeper(ends, parent, words);
    int error = process < 0 ? errno : 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    keeper->process = process < 0 ? 0 : process;
    return error;
}

int keeper_start(Keeper *keeper, char *const *words) {
    assert(keeper->process == 0 && words[0]);
    Ends ends;
    int error = open_pipes(&ends);
    if (error == 0)
        error = fork_keeper(keeper, &ends, words);
    if (error == 0) {
        memcpy(keeper->pipes, ends.near, sizeof keeper->pipes);
        keeper->spare_reader = ends.far[KEEPER_INPUT];
        ends.far[KEEPER_INPUT] = -1;
    } else {
        close_all(ends.near, KEEPER_PIPE_COUNT);
    }
    close_all(ends.far, KEEPER_PIPE_COUNT);
    return error;
}

// A keeper that has been killed says nothing, and Linux has then killed the program.
KeeperReport keeper_read_report(const Keeper *keeper) {
    assert(keeper->process > 0);
    KeeperReport report;
    bool is_whole = read(keeper->pipes[KEEPER_REPORT], &report, sizeof report) == sizeof report;
    return is_whole ? report : (KeeperReport){.status = W_EXITCODE(0, SIGKILL)};
}

void keeper_stop(Keeper *keeper) {
    if (keeper->process == 0)
        return;
    kill(keeper->process, STOP_SIGNAL);
    while (waitpid(keeper->process, NULL, 0) < 0 && errno == EINTR)
        continue;
    close_all(keeper->pipes, KEEPER_PIPE_COUNT);
    close(keeper->spare_reader);
    keeper->process = 0;
}
