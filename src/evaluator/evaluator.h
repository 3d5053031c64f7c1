// Runs a module without LLVM, on the same runtime as compiled code. It starts in microseconds, so
// it is the first tier of a script, it suits tiny programs in bulk, and it gives the tests a
// reference for the compiled kind.
//
// A module must have been through the required passes, and may have been through any others.
#ifndef IPL_EVALUATOR_EVALUATOR_H
#define IPL_EVALUATOR_EVALUATOR_H

#include "ir/unit.h"
#include "runtime/error.h"
#include "runtime/program.h"

typedef struct Evaluator Evaluator;

// There may be only one at a time.
Evaluator *evaluator_new(Arena *arena);
void evaluator_free(Evaluator *evaluator);

// Takes the place of the last module. What it makes, now and as it runs, goes in `arena`. The
// functions and globals of a tiered module are given their homes.
void evaluator_load(Evaluator *evaluator, Arena *arena, const IrModule *module);

typedef struct {
    const IrFunction *function;
    const IplValue *arguments;
    // The call fails once it has done this much work. A call or a round of a loop costs a unit for
    // each of its instructions, and the runtime a few for each item. INT64_MAX means no limit.
    int64_t max_work;
    IplValue result;
    const IrNode *failed_at; // It stands for the outcome's site, which is slow to write out.
} Evaluation;

// The heap must have been started.
IplOutcome evaluator_call(Evaluator *evaluator, Evaluation *evaluation);

// Describes the loaded module to a host, as the compiler would.
const IplProgram *evaluator_program(Evaluator *evaluator);

// In a tiered module the evaluator counts the runs of each function and each round of each loop.
typedef struct Region {
    IrRegion source;
    struct Region *parent; // The loop or function around a loop.
    size_t length;         // In instructions.
    size_t own_length;     // Without the loops within it.
    bool can_recur;        // It is a function that may be called again before it ends.
    bool is_native;
    bool has_trapped; // Native code has handed a run of it back. That counts as a run too.
    bool is_hot;      // These three are for the observer's own use.
    bool has_been_hot;
    bool has_been_planned;
    uint64_t runs;
    uint64_t alarm; // The observer is told of each run from this one on. It starts as 0.
    // See IrPruning. The observer begins a new edition, and a switch makes that the latest.
    int64_t edition;
    IplValue latest_edition;
} Region;

// `is_too_deep` means that the evaluator has little room left for calls. The region can recur, and
// should be switched at once.
typedef void Observer(void *context, Region *region, bool is_too_deep);

void evaluator_observe(Evaluator *evaluator, Observer *observer, void *context);
Region *evaluator_region_of(const Evaluator *evaluator, const IrFunction *function);

// Sets the `usual_divisor` of each division by a variable. No other thread may be reading the IR.
void evaluator_publish_divisors(const Evaluator *evaluator);

// Sets a trap at each branch that has never run, where that saves compile time. With `takes_any` it
// sets all that it can, to test them.
IrPruning evaluator_find_traps(Evaluator *evaluator, Region *region, Arena *arena, bool takes_any);

// Makes the region's later runs use this native code. Only a loop has an outline.
void evaluator_switch(Evaluator *evaluator, Region *region, IplEntrance entrance,
                      const IrOutline *outline);

#endif
