// Types as the language writes them: `(t1 -> bool) -> [t1] -> int`. Every function has one
// parameter.
#ifndef IPL_FRONTEND_LR_TYPES_H
#define IPL_FRONTEND_LR_TYPES_H

#include "frontend/unify.h"

// Types share their parts, so one that is small in memory can be vast when written out.
enum {
    LR_TYPE_SIZE_IN_MESSAGE = 200,
    LR_TYPE_SIZE_IN_FULL = 1 << 20,
};

// `int` is the unifier's fallback. Set `unifier` and leave the rest zero.
typedef struct {
    Unifier *unifier;
    const char *at;
    Term *variables[2]; // t1 and t2, if the signature has them.
} Signature;

// Reads a primitive's signature, with new unknowns for its variables.
Term *lr_instantiate(Signature *signature, const char *text);

Term *lr_function_type(Unifier *unifier, Term *parameter, Term *result);

static inline Term *lr_parameter_of(Term *function) {
    return term_resolve(function)->parts[0];
}

static inline Term *lr_result_of(Term *function) {
    return term_resolve(function)->parts[1];
}

// Numbers unknowns as they appear, across all the types that it describes. Leave `names` zero.
typedef struct {
    Arena *arena;
    size_t max_size;   // What would go past this becomes "...".
    bool closes_types; // An unknown is shown as int.
    Map names;
} Describer;

const char *lr_describe(Describer *describer, Term *type);

#endif
