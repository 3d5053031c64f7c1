// Runs a program so that neither it nor anything that it starts outlives this process, and so that
// no signal from the terminal reaches it.
#ifndef IPL_PROVER_KEEPER_H
#define IPL_PROVER_KEEPER_H

#include <sys/types.h>

// The first three have the numbers of the program's own descriptors.
typedef enum {
    KEEPER_INPUT,
    KEEPER_OUTPUT,
    KEEPER_ERRORS,
    KEEPER_REPORT, // It can be read once the program has ended.
    KEEPER_PIPE_COUNT,
} KeeperPipe;

typedef struct {
    pid_t process;                // 0 unless it has been started, and not yet stopped.
    int pipes[KEEPER_PIPE_COUNT]; // This process's ends, none of which blocks.
    int spare_reader;             // Of the input. While it is open, no write raises SIGPIPE.
} Keeper;

typedef struct {
    int error;  // An errno, if the program could not be started.
    int status; // Otherwise, as `waitpid` gave it.
} KeeperReport;

// The first word is sought on the PATH, and NULL ends them. Returns an errno, or 0.
int keeper_start(Keeper *keeper, char *const *words);

// Says how the program has ended, once KEEPER_REPORT can be read.
KeeperReport keeper_read_report(const Keeper *keeper);

// Returns once all the processes are gone. It does nothing if there are none.
void keeper_stop(Keeper *keeper);

#endif
