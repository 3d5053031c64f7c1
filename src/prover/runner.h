// How the prover has the compiled program run. It trusts neither the solver nor itself with a
// counterexample or a test case, and shows one only as the program has answered it.
#ifndef IPL_PROVER_RUNNER_H
#define IPL_PROVER_RUNNER_H

#include "base/text.h"
#include "base/vec.h"

typedef VEC(const char *) Lines;

// A run-time error. `message` is NULL if there was none.
typedef struct {
    const char *message; // As the runtime raised it, with no place.
    const char *site;    // "FILE:LINE:COLUMN", or NULL if it is at no place in the program.
    bool is_limit;       // The program ran out of steps, stack or memory.
} RunError;

// What the simulator says of one event.
typedef struct {
    size_t line;         // Which line of the input was being read, counting from 0.
    bool is_timer;       // The event is an action that was scheduled, and not that line's own.
    const char *json;    // The answer, byte for byte as the simulator writes it with no option.
    const char *state;   // The state afterwards, as `--state` writes it.
    const char *outcome; // As in the answer.
    RunError error;
    VEC(Bytes) sent; // Each message's fields as FIX has them: `TAG=VALUE`, and SOH after each.
} RunAnswer;

typedef struct {
    const char *problem;  // Why the run did not come to its end, as after a crash. Or NULL.
    RunError start_error; // Of the top level, or of an invariant that is false at the start.
    const char *state;    // At the start, or NULL if there was no start.
    VEC(RunAnswer) answers;
    bool has_exited; // The program asked to end, in the event after the last answer.
} Playback;

typedef struct {
    const char *problem; // As in a Playback.
    RunError error;      // Of the top level or of the call. A request to end counts as one.
    bool is_true;
} CallOutcome;

// What the program prints is dropped, and it finds its standard input empty. A run that takes more
// than `seconds` is ended. All that these two return is in the arena.
typedef struct {
    // Gives the lines to the simulator, from the model's initial state.
    Playback (*play)(void *context, Arena *arena, Lines lines, double seconds);
    // Calls a property. `arguments` is a line for `--batch`.
    CallOutcome (*call)(void *context, Arena *arena, const char *function, const char *arguments,
                        double seconds);
    void *context;
} Runner;

#endif
