// System calls that must cope with files that do not block, and with signals that the process may
// or may not ignore.
#include "support/machine.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

void ipl_ignore_write_signals(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static void wait_for(int file, short event) {
    poll(&(struct pollfd){.fd = file, .events = event}, 1, -1);
}

ssize_t ipl_read_some(int file, char *bytes, size_t size) {
    ssize_t count = read(file, bytes, size);
    if (count >= 0 || errno != EAGAIN)
        return count;
    wait_for(file, POLLIN);
    errno = EINTR;
    return -1;
}

static ssize_t write_without_signals(int file, const char *bytes, size_t size) {
    sigset_t raised;
    sigset_t before;
    sigemptyset(&raised);
    sigaddset(&raised, SIGPIPE);
    sigaddset(&raised, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &raised, &before);
    ssize_t written = write(file, bytes, size);
    int error = errno;
    if (written != (ssize_t)size)
        sigtimedwait(&raised, NULL, &(struct timespec){0});
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    errno = error;
    return written;
}

int ipl_write_all(int file, const char *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        ssize_t written = write_without_signals(file, bytes + done, size - done);
        if (written >= 0)
            done += (size_t)written;
        else if (errno == EAGAIN)
            wait_for(file, POLLOUT);
        else if (errno != EINTR)
            return errno;
    }
    return 0;
}

double ipl_milliseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}
