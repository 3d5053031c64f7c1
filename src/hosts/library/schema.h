// The host for a library, whose exports a C program calls. docs/embedding.md gives the rules.
#ifndef IPL_HOSTS_LIBRARY_SCHEMA_H
#define IPL_HOSTS_LIBRARY_SCHEMA_H

#include "runtime/program.h"

// What a value is to C.
typedef enum {
    IPL_C_INT64,
    IPL_C_DOUBLE,
    IPL_C_BOOL,
    IPL_C_ENUM, // An int.
    IPL_C_STRING,
    IPL_C_JSON, // A string too.
} IplCForm;

static inline IplCForm ipl_c_form(int64_t kind) {
    switch (kind) {
    case IPL_KIND_INT:
    case IPL_KIND_INT_OR_NAN:
        return IPL_C_INT64;
    case IPL_KIND_DECIMAL:
    case IPL_KIND_FLOAT64:
        return IPL_C_DOUBLE;
    case IPL_KIND_BOOL:
        return IPL_C_BOOL;
    case IPL_KIND_ENUM:
        return IPL_C_ENUM;
    case IPL_KIND_STRING:
        return IPL_C_STRING;
    default:
        return IPL_C_JSON;
    }
}

// Whether C holds the value as a `char *`.
static inline bool ipl_c_form_is_text(IplCForm form) {
    return form == IPL_C_STRING || form == IPL_C_JSON;
}

// Each argument is a word that holds the bits of its C form. `result` points to a variable of the
// result's form, or is NULL. Both return an IplStatus.
int ipl_library_call(const IplProgram *program, int64_t export_index, const IplValue *arguments,
                     void *result, char **error);
int ipl_library_call_json(const IplProgram *program, const char *name, const char *arguments,
                          char **result, char **error);

#endif
