// A unit is a module that holds copies of some hot parts of a tiered program, for the JIT to
// compile while the evaluator runs the rest. It reaches the program's globals, and the functions
// that it has no copy of, through their homes.
#ifndef IPL_IR_UNIT_H
#define IPL_IR_UNIT_H

#include "ir/outline.h"
#include "ir/prune.h"

// What can be switched to native code: a function, or one of its loops.
typedef struct {
    IrFunction *function;
    IrNode *loop; // NULL for the whole function.
} IrRegion;

typedef struct {
    const IrModule *program;
    VEC(IrRegion) regions;
    // This many of them, from the first, must get an entrance. Any later one is left without if it
    // is small and the unit calls it, since it would otherwise be compiled both inlined and whole.
    size_t required_count;
    // By function id: whether it runs often in the evaluator. Such a callee is copied in preference
    // to others. If this is NULL, no callee is copied unless it must be.
    const bool *is_warm;
    size_t warm_budget; // In nodes, for all of those copies.
    bool is_renewal;    // Small callees get such a budget too, since many have just become hot.
    Map prunings;       // From a function or a loop to its IrPruning, if it has one.
} IrUnitPlan;

// The functions behind a region's IplEntrance. Their parameters and results are boxed.
typedef struct {
    IrRegion region;
    const IrFunction *native;
    const IrFunction *from_evaluator;
    IrOutline outline; // Of a loop.
} IrEntrance;

typedef struct {
    IrModule *module;
    // For the plan's regions, and for each warm callee that has been copied and is not inlined.
    VEC(IrEntrance) entrances;
} IrUnit;

// It only reads the program, except that it uses and adds to its table of types.
IrUnit ir_unit_new(Arena *arena, const IrUnitPlan *plan);

#endif
