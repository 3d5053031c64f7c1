// What a compiled program tells its host about itself. The compiler writes these as constants,
// with a whole word for each member.
#ifndef IPL_RUNTIME_PROGRAM_H
#define IPL_RUNTIME_PROGRAM_H

#include "runtime/values/value.h"

typedef struct {
    const char *name;
    const char *type_name; // As the source language spells it. NULL if it has no types.
    const IplType *type;
} IplParameter;

// Compiled code has no `data`. The evaluator's says which function is meant.
typedef struct {
    IplValue (*code)(const IplValue *arguments, void *data);
    void *data;
} IplCallable;

static inline IplValue ipl_call(IplCallable callable, const IplValue *arguments) {
    return callable.code(arguments, callable.data);
}

typedef struct IplEntry {
    const char *name;
    IplCallable function;
    size_t parameter_count;
    const IplParameter *parameters;
    const IplType *result_type;      // NULL if there is no result.
    const struct IplEntry *overload; // Another that has a different number of parameters, or NULL.
} IplEntry;

typedef struct {
    // Runs the top level. Gives false if that ended the program, so the entry must not be called.
    IplCallable start;
    const IplEntry *entry; // May be NULL.
    size_t global_count;
    void **const *globals; // The addresses of the globals that can point into the heap.
    int64_t max_steps;
    const IplType *const *shapes; // See dynamic.h.
    const IplCallable *callbacks; // What each is for is agreed between the front end and the host.
    size_t export_count;
    const IplEntry *const *exports; // What a C program may call.
} IplProgram;

#endif
