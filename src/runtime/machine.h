// What the runtime asks of the operating system, apart from input and output.
#ifndef IPL_RUNTIME_MACHINE_H
#define IPL_RUNTIME_MACHINE_H

#include <stddef.h>
#include <sys/types.h>

// The least of the machine's memory, the container's, and the cap on address space, in bytes.
size_t ipl_available_memory(void);

// Makes a closed pipe or a cap on file size fail the write, where it would have ended the process.
void ipl_ignore_write_signals(void);

// Like `write`, but it raises neither of those signals, whatever the process would do with them.
ssize_t ipl_write_without_signals(int file, const char *bytes, size_t size);

#endif
