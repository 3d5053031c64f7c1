// What the runtime asks of the operating system.
#ifndef IPL_SUPPORT_MACHINE_H
#define IPL_SUPPORT_MACHINE_H

#include <stddef.h>
#include <sys/types.h>

// Makes a closed pipe or a cap on file size fail the write, where it would have ended the process.
void ipl_ignore_write_signals(void);

// Like `read`. If the file is set not to block, this waits, and then fails with EINTR.
ssize_t ipl_read_some(int file, char *bytes, size_t size);

// Returns an errno, or 0. It waits for as long as it must, and raises neither of those signals,
// whatever the process would do with them.
int ipl_write_all(int file, const char *bytes, size_t size);

// Since some fixed moment.
double ipl_milliseconds(void);

#endif
