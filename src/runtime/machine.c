#include "runtime/machine.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

static size_t least(size_t left, size_t right) {
    return left < right ? left : right;
}

// A control group without a limit has no such file, or the word "max" in it.
static size_t limit_in_file(const char *path) {
    FILE *file = fopen(path, "r");
    if (!file)
        return SIZE_MAX;
    char line[32];
    size_t limit = fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
    fclose(file);
    return limit > 0 ? limit : SIZE_MAX;
}

size_t ipl_available_memory(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    size_t memory = pages > 0 ? (size_t)pages * (size_t)sysconf(_SC_PAGESIZE) : SIZE_MAX;
    memory = least(memory, limit_in_file("/sys/fs/cgroup/memory.max"));
    memory = least(memory, limit_in_file("/sys/fs/cgroup/memory/memory.limit_in_bytes"));
    struct rlimit address_space;
    if (getrlimit(RLIMIT_AS, &address_space) == 0)
        memory = least(memory, address_space.rlim_cur);
    return memory;
}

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
