// The functions and variables of the runtime that compiled code may use. Each subject has a table
// in tables/, and signature.h explains the rows. A function that only one host needs is in that
// host's schema.
#ifndef IPL_RUNTIME_FUNCTIONS_H
#define IPL_RUNTIME_FUNCTIONS_H

#include "runtime/signature.h"
#include "runtime/tables/collections.h"
#include "runtime/tables/errors.h"
#include "runtime/tables/files.h"
#include "runtime/tables/text.h"
#include "runtime/tables/values.h"

// clang-format off
#define IPL_RUNTIME_FUNCTIONS(X) \
    IPL_FUNCTIONS_FOR_VALUES(X) \
    IPL_FUNCTIONS_FOR_TEXT(X) \
    IPL_FUNCTIONS_FOR_COLLECTIONS(X) \
    IPL_FUNCTIONS_FOR_ERRORS(X) \
    IPL_FUNCTIONS_FOR_FILES(X)

// The runtime's variables that compiled code reads and writes in place.
#define IPL_RUNTIME_VARIABLES(X) \
    X(ASCII,       ipl_ascii_strings) \
    X(REGIONS,     ipl_regions) \
    X(LARGE_HEAP,  ipl_heap_is_large) \
    X(SITE,        ipl_site) \
    X(STACK_LIMIT, ipl_stack_limit) \
    X(STEPS_LEFT,  ipl_steps_left) \
    X(CALL_CHAIN,  ipl_call_chain)
// clang-format on

IPL_RUNTIME_FUNCTIONS(IPL_DECLARE_FUNCTION)

extern const IplFunction *const ipl_functions[]; // NULL ends them.

#define IPL_VARIABLE_ID(id, symbol) RT_##id,
typedef enum {
    IPL_RUNTIME_VARIABLES(IPL_VARIABLE_ID) RT_VARIABLE_COUNT
} IplVariableId;

typedef struct {
    const char *name;
    void *address;
} IplVariable;

extern const IplVariable ipl_variables[RT_VARIABLE_COUNT];

#endif
