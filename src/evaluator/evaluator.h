// Runs a module without LLVM, on the same runtime as compiled code. It starts in microseconds, so
// it suits tiny programs in bulk, and it gives the tests a reference for the compiled kind.
//
// A module must have been through the required passes, and may have been through any others.
#ifndef IPL_EVALUATOR_EVALUATOR_H
#define IPL_EVALUATOR_EVALUATOR_H

#include "ir/ir.h"
#include "runtime/error.h"
#include "runtime/program.h"

typedef struct Evaluator Evaluator;

// There may be only one at a time.
Evaluator *evaluator_new(Arena *arena);
void evaluator_free(Evaluator *evaluator);

// Takes the place of the last module. What it makes goes in the module's arena.
void evaluator_load(Evaluator *evaluator, const IrModule *module);

typedef struct {
    const IrFunction *function;
    const IplValue *arguments;
    // The call fails once it has done this much work. A call or a round of a loop costs a unit for
    // each of its instructions, and the runtime a few for each item. INT64_MAX means no limit.
    int64_t max_work;
    IplValue result;
    Span failed_at; // This stands for the outcome's site, which is slow to write out.
} Evaluation;

// The heap must have been started.
IplOutcome evaluator_call(Evaluator *evaluator, Evaluation *evaluation);

// Loads the module, and describes it to a host as the compiler would.
const IplProgram *evaluator_program(Evaluator *evaluator, const IrModule *module);

#endif
