// The compiler from end to end, as a library: source text in, and diagnostics, IR, text or
// object files out. It neither prints nor exits, and keeps nothing between calls, so one process
// can compile any number of programs. All that a call makes is in the request's arenas.
#ifndef IPL_DRIVER_DRIVER_H
#define IPL_DRIVER_DRIVER_H

#include "codegen/codegen.h"
#include "driver/imports.h"

// Where compilation stops.
typedef enum {
    GOAL_DIAGNOSTICS, // After checking.
    GOAL_FINAL_FORM,  // At the text of a language that rewrites its programs: see FrontendJob.
    GOAL_CLAIMS,      // At the IR before the passes, with its claims, for the prover.
    GOAL_MODULE,      // At the IR after the passes, for the evaluator.
    GOAL_TIERS,       // At the same, for tiers.h.
    GOAL_IR_TEXT,     // At the same, printed.
    GOAL_CODE,        // At `codegen.output`. For a kind that is linked, this is object files.
    GOAL_DUMPS,       // At assembly, with a listing of each stage on the way there.
} Goal;

// Start from driver_new_request. Only `source` must be set.
typedef struct {
    Arena *arena;
    Arena *module_arena; // For a module that need not last as long as `arena`. May be NULL.
    const Source *source;
    const Language *language; // NULL to go by the source's extension.
    Goal goal;
    PathList search_folders; // For imports.
    OpenFiles open_files;    // Imports are read from these in preference to the disk.

    // These are handed to the front end, and are described in FrontendJob.
    const char *entry_name;
    char *const *arguments;
    size_t argument_count;
    Session *session;
    bool only_inspects;
    bool wants_tests;
    bool wants_properties;
    Headings *headings;
    Index *index;
    RoutineOptions routine;
    MethodOptions method;
    VEC(SortSize) sizes;

    // With `wants_tests`, only those with this in their names are kept. May be NULL. If no test is
    // left, compilation ends after the front end, and the result has no module.
    const char *test_filter;
    int64_t max_steps;
    bool counts_steps;
    bool verifies_each_pass; // These three are described in PassOptions.
    const char *skipped_passes;
    const char *stops_before;
    const char *only; // If the goal is text or dumps: the one function to show, or NULL.

    // The driver fills in `source_path`, `interface`, `verifies`, `shown` and `dumps`.
    CodegenOptions codegen;
    bool is_level_fixed;        // The user has chosen it.
    bool omits_main;            // Without this, a `codegen.main_name` of NULL means `main`.
    const char *library_prefix; // Set it if C is to call the program's functions.
} CompileRequest;

typedef enum {
    COMPILE_SUCCEEDED,
    COMPILE_SOURCE_ERROR,   // The diagnostics hold an error.
    COMPILE_BAD_REQUEST,    // The source is sound, but the request does not fit it.
    COMPILE_OUT_OF_MEMORY,  // An arena has run out, or there was no room for a stack.
    COMPILE_INTERNAL_ERROR, // The compiler has made a mistake of its own.
} CompileStatus;

typedef struct {
    const char *name;
    double milliseconds;
} PhaseTime;

enum {
    DRIVER_MAX_PHASES = 5
};

typedef struct {
    CompileStatus status;
    const char *problem; // It explains a bad request or an internal error.
    Diagnostics diagnostics;
    PathList imported_paths; // Of the files that were read from disk, without the source itself.
    Map import_cites;        // See Imports.
    PhaseTime phases[DRIVER_MAX_PHASES]; // Those that ended, in order.
    size_t phase_count;

    const char *type_text;      // For GOAL_DIAGNOSTICS, if the whole program has a type.
    const IrModule *module;     // If the passes have run, or the goal is its claims.
    const Interface *interface; // If there was a library prefix.
    Bytes output;               // If the goal is text. It has a terminator.
    Outputs objects;            // If it is machine code.
    Dumps dumps;                // If it is those.
} CompileResult;

// Returns a request with the defaults, which asks for an executable's code at -O2.
CompileRequest driver_new_request(Arena *arena);

// The arenas' `on_exhausted` is not called meanwhile. The failures that LLVM cannot return from are
// left to codegen_handle_failures. The work is done on a large stack of its own, which only a cap
// on address space can make too small: see ipl_is_beyond_stack.
CompileResult driver_compile(const CompileRequest *request);

// Returns the language that the request's source will be read as.
const Language *driver_language(const CompileRequest *request);

// Returns the language that a file's extension names, or NULL.
const Language *driver_language_of_path(const char *path);

// Returns what is wrong with the request whatever its source is, or NULL. driver_compile checks
// this itself, once it needs the back end.
const char *driver_check_target(const CompileRequest *request);

#endif
