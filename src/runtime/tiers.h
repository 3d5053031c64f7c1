// How native code calls a function of a tiered program, which the evaluator and the JIT run between
// them. There the first word of a closure points to one of these, and not to machine code. A
// function that is not a closure's code is called as if it were, and ignores the closure.
#ifndef IPL_RUNTIME_TIERS_H
#define IPL_RUNTIME_TIERS_H

#include "runtime/program.h"

typedef struct {
    const void *native; // NULL until the function has been compiled.
    // Evaluates it. The words are the closure and then the arguments.
    IplValue (*evaluate)(const IplValue *words);
} IplCode;

// The ways into a function or a loop that has been compiled.
typedef struct {
    const void *native; // For IplCode. A loop has none.
    IplCallable from_evaluator;
} IplEntrance;

#endif
