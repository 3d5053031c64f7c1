// Forks, and reads the child's output from a pipe until the child has ended.
#include "tools/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/machine.h"

enum {
    READING_END,
    WRITING_END,
};

// A child that never ends must not outlive the command that started it.
pid_t child_fork(void) {
    signal(SIGCHLD, SIG_DFL); // If it was ignored when `ipl` started, no status would be kept.
    pid_t parent = getpid();
    pid_t process = fork();
    if (process != 0)
        return process;
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
    return 0;
}

ChildEnd child_wait(pid_t process) {
    int status = 0;
    while (waitpid(process, &status, 0) < 0)
        if (errno != EINTR)
            return (ChildEnd){.error = errno};
    return (ChildEnd){.has_succeeded = WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS,
                      .signal_number = WIFSIGNALED(status) ? WTERMSIG(status) : 0};
}

// If /dev/null cannot be opened, a read of the input fails, which is no wait either.
static void redirect(const int *ends, bool gathers_errors) {
    close(ends[READING_END]);
    dup2(ends[WRITING_END], STDOUT_FILENO);
    if (gathers_errors)
        dup2(ends[WRITING_END], STDERR_FILENO);
    close(STDIN_FILENO);
    open("/dev/null", O_RDONLY); // It gets the lowest descriptor that is free.
}

// Waits until there is output, or the child is to be stopped.
static bool is_to_stop(int file, const Child *child) {
    struct pollfd files[] = {{child->stop_file, .events = POLLIN}, {file, .events = POLLIN}};
    while (child->stop_file != 0 && poll(files, 2, -1) < 0 && errno == EINTR)
        continue;
    return files[0].revents != 0;
}

static void gather(int file, const Child *child, pid_t process) {
    char bytes[CHILD_READ_SIZE];
    while (!is_to_stop(file, child)) {
        ssize_t size = ipl_read_some(file, bytes, sizeof bytes);
        if (size > 0)
            child->take_output(child->output, bytes, (size_t)size);
        else if (size == 0 || errno != EINTR)
            return;
    }
    kill(process, SIGKILL);
}

ChildEnd child_run(Child child) {
    int ends[2];
    if (pipe(ends) != 0)
        return (ChildEnd){.error = errno};
    pid_t process = child_fork();
    if (process == 0) {
        redirect(ends, child.gathers_errors);
        _exit(child.body(child.context) ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    ChildEnd end = {.error = process < 0 ? errno : 0};
    close(ends[WRITING_END]);
    if (process > 0) {
        gather(ends[READING_END], &child, process);
        end = child_wait(process);
    }
    close(ends[READING_END]);
    return end;
}
