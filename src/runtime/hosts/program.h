// What a compiled program tells its host about itself. The compiler writes these as constants,
// with a whole word for each member.
#ifndef IPL_RUNTIME_HOSTS_PROGRAM_H
#define IPL_RUNTIME_HOSTS_PROGRAM_H

#include "runtime/value.h"

typedef struct {
    const char *name;
    const char *type_name; // As the source language spells it.
    const IplType *type;
} IplParameter;

typedef struct {
    const char *name;
    IplValue (*call)(const IplValue *arguments);
    size_t parameter_count;
    const IplParameter *parameters;
    const IplType *result_type; // NULL if there is no result.
} IplEntry;

typedef struct {
    // Runs the top level. Gives false if that ended the program, so the entry must not be called.
    IplValue (*start)(const IplValue *no_arguments);
    const IplEntry *entry; // May be NULL.
    size_t global_count;
    void **const *globals; // The addresses of the globals that can point into the heap.
    int64_t max_steps;
} IplProgram;

#endif
