// The functions that are called with no receiver.
#ifndef IPL_FRONTEND_IMP_BUILTINS_H
#define IPL_FRONTEND_IMP_BUILTINS_H

#include "frontend/imp/syntax.h"
#include "runtime/functions.h"

typedef enum {
    BUILTIN_ON_STRINGS, // Its runtime function's signature says what it takes.
    BUILTIN_ARRAY_LENGTH,
    BUILTIN_PRINT,
} BuiltinKind;

struct Builtin {
    const char *name;
    size_t parameter_count;
    Basics result;
    BuiltinKind kind;
    const IplFunction *function;
};

extern const Builtin imp_builtins[];
extern const size_t imp_builtin_count;

// Returns NULL for any other name.
const Builtin *imp_find_builtin(const char *name);

#endif
