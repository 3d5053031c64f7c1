// IPL's builtin functions: for each, its type and the IR that a call of it becomes.
#ifndef IPL_FRONTEND_IPL_BUILTINS_H
#define IPL_FRONTEND_IPL_BUILTINS_H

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

extern const Builtin builtin_table[];
extern const size_t builtin_count;

// The operator `in`, for a list or a set.
IrNode *builtin_contains(IrBuilder b, IrNode *item, IrNode *collection);

// A list of the items of a list or a set.
IrNode *builtin_items(IrBuilder b, IrNode *collection);

#endif
