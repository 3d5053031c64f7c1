// IPL's builtin functions: for each, its type and the IR that a call of it becomes.
#ifndef IPL_FRONTEND_IPL_BUILTINS_BUILTINS_H
#define IPL_FRONTEND_IPL_BUILTINS_BUILTINS_H

#include "frontend/ipl/program.h"
#include "ir/build.h"

typedef struct {
    IrBuilder b;
    const Builtin *builtin;
    IrOperands arguments;
    const IrType *result;
} BuiltinCall;

struct Builtin {
    const char *name;
    // In IPL's own syntax. Any name that is not a type stands for one that the call chooses, and
    // `number`, `identifier`, `comparable`, `printable` and `collection` narrow the choice. It is
    // NULL for the three that change a variable, which the checker knows by name.
    const char *signature;
    IrNode *(*lower)(BuiltinCall call);
    // Either of these tells apart builtins that share a `lower`.
    int detail; // An IrOp or an IplTimeKind.
    const IplFunction *function;
};

// Each subject has a file with a table, which a row with no name ends.
extern const Builtin builtins_for_lists[], builtins_for_collections[], builtins_for_numbers[],
    builtins_for_text[], builtins_for_streams[], builtins_for_errors[], builtins_for_protocols[];
extern const Builtin *const builtin_tables[]; // NULL ends them.

static inline IrNode *builtin_argument(BuiltinCall call, size_t index) {
    return call.arguments.items[index];
}

// Calls the runtime with the arguments as they are, after a description of `type` if one is given.
IrNode *builtin_call_runtime(BuiltinCall call, const IplFunction *function, const IrType *type);

// Calls the row's `function`, which may first take the type of the first argument.
IrNode *builtin_lower_to_runtime(BuiltinCall call);

IrNode *builtin_lower_to_float(BuiltinCall call);

// The operator `in`, for a list or a set.
IrNode *builtin_contains(IrBuilder b, IrNode *item, IrNode *collection);

// A list of the items of a list or a set.
IrNode *builtin_items(IrBuilder b, IrNode *collection);

#endif
