// `ipl check`: the front end alone.
#include <assert.h>

#include "tools/cli/commands.h"
#include "tools/compile.h"
#include "tools/writing.h"

static IplStatus print_type(const Options *options, const CompileRequest *request,
                            const char *type_text) {
    assert(type_text);
    bool names_file = options->inputs.count > 1;
    return writing_print(arena_format(request->arena, "%s%s%s\n",
                                      names_file ? request->source->path : "",
                                      names_file ? ": " : "", type_text));
}

// Each file has an arena of its own, so memory does not grow with their number.
static IplStatus check_file(const Options *options, const char *path) {
    Arena arena = {.on_exhausted = options->arena->on_exhausted};
    CompileRequest request = options->request;
    request.arena = &arena;
    request.source = compile_read_source(&arena, path);
    request.goal = GOAL_DIAGNOSTICS;
    CompileResult result = {0};
    IplStatus status =
        request.source ? compile_and_report(options, &request, &result) : IPL_STATUS_USAGE_ERROR;
    if (status == IPL_STATUS_OK && options->shows_types)
        status = print_type(options, &request, result.type_text);
    arena_free(&arena);
    return status;
}

// A file that cannot be read decides the status, in preference to one that has errors.
static IplStatus check_files(const Options *options) {
    IplStatus worst = IPL_STATUS_OK;
    for (size_t i = 0; i < options->inputs.count; i++) {
        IplStatus status = check_file(options, options->inputs.items[i]);
        if (status != IPL_STATUS_OK && worst != IPL_STATUS_USAGE_ERROR)
            worst = status;
    }
    return worst;
}

const Command check_command = {
    "check",
    "FILE",
    TAKES_MANY_FILES,
    check_files,
    "usage: ipl check [OPTION...] FILE...\n\n"
    "Reports the errors in each FILE, and says nothing if there are none.\n\n"
    "Options:\n"
    "  --types            List Routines: print each program's type\n" HELP_SOURCE_OPTIONS
    "\nExample:\n  ipl check examples/*.ipl\n",
};
