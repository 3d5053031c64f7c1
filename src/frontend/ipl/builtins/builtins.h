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
    // some names narrow the choice:
    //
    //     number, identifier     an int, a float or a double; an int, a float or a string
    //     real, whole            a float, or else an int, unless the argument is a double
    //     comparable, printable  any that holds no function
    //     key, readable          the same, but with no array; or that the context must settle
    //     collection, container  a list, a set, a map or an array; the same, but no list
    //     sized                  a collection or a string
    //     item                   the item of that collection or container
    //
    // It is NULL for those that change a variable, which the checker knows by name, and for those
    // in lib/builtins.ipl.
    const char *signature;
    IrNode *(*lower)(BuiltinCall call);
    // Either of these tells apart builtins that share a `lower`.
    int detail; // An IrOp, an IplTimeKind, or how many of a unit make a second.
    bool is_in_library;
    const IplFunction *function;
};

static inline bool builtin_changes_variable(const Builtin *builtin) {
    return !builtin->signature && !builtin->is_in_library;
}

static inline bool builtin_never_returns(const Builtin *builtin) {
    return builtin->function && builtin->function->result == IPL_PASS_NEVER;
}

static inline bool builtin_reads_clock(const Builtin *builtin) {
    return builtin->function == &rt_now;
}

// Whether the node is a call of the builtin that has this name.
bool builtin_is_called_by(const Typed *node, const char *name);

// Each subject has a file with a table, which a row with no name ends. A row that has the name of
// the one before it takes one more argument.
extern const Builtin builtins_for_lists[], builtins_for_collections[], builtins_for_numbers[],
    builtins_for_text[], builtins_for_streams[], builtins_for_errors[], builtins_for_protocols[],
    builtins_for_arrays[], builtins_in_library[];
extern const Builtin *const builtin_tables[]; // NULL ends them.

// The function in lib/builtins.ipl that has this name, unchecked.
Function *builtin_read_definition(Program *program, Name name);

static inline IrNode *builtin_argument(BuiltinCall call, size_t index) {
    return call.arguments.items[index];
}

// Calls the runtime with the arguments as they are, after a description of `type` if one is given.
IrNode *builtin_call_runtime(BuiltinCall call, const IplFunction *function, const IrType *type);

// Calls the row's `function`, which may first take the type of the first argument.
IrNode *builtin_lower_to_runtime(BuiltinCall call);

IrNode *builtin_lower_to_float(BuiltinCall call);

// The operator `in`.
IrNode *builtin_contains(IrBuilder b, IrNode *item, IrNode *collection);

// A list of the items of any collection.
IrNode *builtin_items(IrBuilder b, IrNode *collection);

#endif
