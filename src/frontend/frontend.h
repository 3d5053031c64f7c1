// The one interface between a source language and the rest of the compiler.
#ifndef IPL_FRONTEND_FRONTEND_H
#define IPL_FRONTEND_FRONTEND_H

#include "base/diagnostics.h"
#include "frontend/headings.h"
#include "ir/ir.h"

// Every parser counts its depth against this, and so do imports, aliases and the like.
enum {
    FRONTEND_MAX_NESTING = 1000
};

// The core language's `max_int`, and the two values of it that are no number.
enum {
    MAX_INT_USUAL = 99,
    MAX_INT_BY_PROGRAM = -1,
    MAX_INT_NONE = -2,
};

// The options that only List Routines has.
typedef struct {
    int64_t max_int;
    bool is_candidate; // The program must take a list of ints and give one.
    bool may_meet_nan; // Its ints must have room for nan, even if it could make none.
} RoutineOptions;

// The options that only IMP has.
typedef struct {
    bool wraps_on_overflow;
    bool collects;
} MethodOptions;

// A part of `--size`, which only Ivy has.
typedef struct {
    const char *sort; // NULL for every sort that is not named.
    int64_t size;
} SortSize;

// Only IPL has a prompt: see ipl/session.h.
typedef struct Session Session;

// Only IPL answers questions about its names: see ipl/query/query.h.
typedef struct Index Index;

typedef struct {
    Span cite;
    const char *const *file_names; // It may have any of them. NULL ends them.
    int depth;                     // How many imports lead to the file that asks.
    const char *remark;            // For the help, if it is not found. May be NULL.
    // Returns the encoding that a file names in its own text, or NULL. May be NULL.
    const char *(*declared_encoding)(Arena *arena, Bytes content);
} Import;

typedef struct FrontendJob FrontendJob;
struct FrontendJob {
    const Source *source;
    const char *entry_name; // NULL for the language's usual one.
    // If the entry is to be called just once, and its arguments are known: the words for them.
    char *const *arguments;
    size_t argument_count;
    bool only_checks;      // The module will not be used.
    bool wants_final_form; // Only TSL has one.
    bool wants_exports;    // A C program is to call its functions.
    bool wants_claims;     // The module is for the prover: see ir/claims.h.
    bool wants_tests;      // Its tests are to be its exports, for hosts/test/schema.h.
    bool wants_properties; // The same, of its properties. It is then no model, and has no entry.
    Session *session;      // Of an input at a prompt.
    bool only_inspects;    // That input is to be looked at, and not run.
    RoutineOptions routine;
    MethodOptions method;
    const SortSize *sizes;
    size_t size_count;
    Diagnostics *diagnostics;
    // If not NULL, it is given what `source` itself declares, in order, even if there are errors.
    Headings *headings;
    Index *index;     // To be filled in, when only checking. May be NULL.
    IrModule *module; // Complete only if there was no error and no problem.
    // Set if the source is sound but the command line does not fit it.
    const char *usage_problem;
    const char *type_text;  // Set when only checking, if the whole program has a type.
    const char *final_form; // Set in place of the module, if it is wanted.
    const Source *(*import)(const FrontendJob *job, Import import); // For frontend_import.
    void *import_context;
};

typedef struct {
    const char *name; // Also its files' extension.
    void (*compile)(FrontendJob *job);
    bool has_entries; // Its programs have named functions, one of which is called.
} Language;

// Finds the file, or reports why not and returns NULL. One file always gives the same source.
const Source *frontend_import(const FrontendJob *job, Import import);

// The first is the default.
extern const Language frontend_languages[];
extern const size_t frontend_language_count;

// Ignores letter case. Returns NULL for a name that no language has.
const Language *frontend_find_language(const char *name);

#endif
