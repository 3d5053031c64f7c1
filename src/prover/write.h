// Values and events as the JSON that a program reads. All of these go by the adopted solution.
#ifndef IPL_PROVER_WRITE_H
#define IPL_PROVER_WRITE_H

#include "prover/steps.h"

// An array, for `--batch`.
const char *write_arguments(Executor *x, Arena *arena, Value *const *arguments, size_t count);

// An IplModelState's blocks.
const char *write_state(Executor *x, Arena *arena, Value *state);

// The step's input, whatever its time.
const char *write_event(Executor *x, Arena *arena, const Step *step);

// The simulator's input for a run.
typedef struct {
    Arena *arena;
    Lines lines;
    VEC(bool) are_answered; // For each line: it stands for an event, and is not just the time.
} Script;

// The steps must be in order, from the start. A timer that is due at once needs no line, but with
// `has_line_for_each` it gets one.
Script write_run(const Simulation *simulation, Arena *arena, const Step *const *steps, size_t count,
                 bool has_line_for_each);

#endif
