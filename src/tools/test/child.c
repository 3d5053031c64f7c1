// Forks, and reads the child's output from a pipe until the child has ended.
#include "tools/test/child.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/machine.h"

enum {
    READING_END,
    WRITING_END,
};

// A test that never ends must not outlive the command that started it.
static void end_with_parent(pid_t parent) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);
}

// If /dev/null cannot be opened, a read of the input fails, which is no wait either.
static void redirect(const int *ends) {
    close(ends[READING_END]);
    dup2(ends[WRITING_END], STDOUT_FILENO);
    dup2(ends[WRITING_END], STDERR_FILENO);
    close(STDIN_FILENO);
    open("/dev/null", O_RDONLY); // It gets the lowest descriptor that is free.
}

static void gather(int file, ChildEnd *end) {
    for (;;) {
        ssize_t size = ipl_read_some(file, end->output + end->size, sizeof end->output - end->size);
        if (size < 0 && errno == EINTR)
            continue;
        if (size <= 0)
            return;
        end->size += (size_t)size;
        size_t excess = end->size > CHILD_MAX_OUTPUT ? end->size - CHILD_MAX_OUTPUT : 0;
        end->size -= excess;
        end->dropped_size += excess;
        memmove(end->output, end->output + excess, end->size);
    }
}

static void wait_for(pid_t child, ChildEnd *end) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) {
            end->error = errno;
            return;
        }
    }
    end->has_succeeded = WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS;
    end->signal_number = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

void child_run(bool (*body)(void *context), void *context, ChildEnd *end) {
    *end = (ChildEnd){0};
    int ends[2];
    if (pipe(ends) != 0) {
        end->error = errno;
        return;
    }
    signal(SIGCHLD, SIG_DFL); // If it was ignored when `ipl` started, no status would be kept.
    pid_t parent = getpid();
    pid_t child = fork();
    if (child == 0) {
        end_with_parent(parent);
        redirect(ends);
        _exit(body(context) ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    end->error = child < 0 ? errno : 0;
    close(ends[WRITING_END]);
    if (child > 0) {
        gather(ends[READING_END], end);
        wait_for(child, end);
    }
    close(ends[READING_END]);
}
