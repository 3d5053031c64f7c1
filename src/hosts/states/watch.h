// Keeps long work in touch with its user: a line of progress on a terminal, SIGINT and SIGTERM.
#ifndef IPL_HOSTS_STATES_WATCH_H
#define IPL_HOSTS_STATES_WATCH_H

#include <stddef.h>

// Writes a line of progress, with a terminator.
typedef void IplProgress(char *line, size_t size);

void ipl_watch_begin(IplProgress *progress);
void ipl_watch_end(void);

// Whatever can take long must call this often. It halts if the user has interrupted.
void ipl_poll(void);

#endif
