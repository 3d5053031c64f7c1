// The solver's process, which reads SMT-LIB commands and answers in s-expressions.
#ifndef IPL_PROVER_SOLVER_H
#define IPL_PROVER_SOLVER_H

#include "prover/reply.h"

typedef struct Solver Solver;

typedef enum {
    SOLVER_ANSWERED,
    SOLVER_TIMED_OUT,
    SOLVER_INTERRUPTED,
    SOLVER_FAILED, // It is missing, has died, has reported an error, or has answered nonsense.
} SolverStatus;

typedef struct {
    SolverStatus status;
    const Reply *reply;  // If it has answered.
    const char *problem; // If it has failed: a sentence that names the program, with no full stop.
} SolverAnswer;

typedef struct {
    const char *program; // It is sought on the PATH, and given z3's arguments.
    // Is called about ten times a second during a wait. It returns false to interrupt that.
    bool (*keep_waiting)(void *context);
    void *context;
} SolverOptions;

// Starts nothing yet.
Solver *solver_new(Arena *arena, SolverOptions options);

// Starts the process unless it is running, and sees that it can tell true from false. A deadline is
// a time by ipl_milliseconds. The answer has no reply.
SolverAnswer solver_start(Solver *solver, Arena *arena, double deadline);

// Starts the process if need be, sends commands of which just one has an answer, and waits for
// that. Unless it has answered, the process is ended, and the next one knows nothing of it.
SolverAnswer solver_ask(Solver *solver, Arena *arena, Bytes commands, double deadline);

// Ends the process, and any that it has started. It may be started again.
void solver_stop(Solver *solver);

#endif
