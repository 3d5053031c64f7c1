// `ipl check`: the front end alone.
#include "tools/cli/commands.h"
#include "tools/cli/files.h"
#include "tools/cli/pipeline.h"
#include "tools/cli/writing.h"

static IplStatus print_type(const Compilation *compilation) {
    const Options *options = compilation->options;
    bool names_file = options->inputs.count > 1;
    return writing_print(arena_format(options->arena, "%s%s%s\n",
                                      names_file ? compilation->source->path : "",
                                      names_file ? ": " : "", compilation->type_text));
}

// Each file has an arena of its own, so memory does not grow with their number.
static IplStatus check_file(Options options, const char *path) {
    Arena arena = {.on_exhausted = options.arena->on_exhausted};
    options.arena = &arena;
    Compilation compilation = {
        .options = &options,
        .source = files_read_source(&arena, path),
        .goal = GOAL_DIAGNOSTICS,
    };
    IplStatus status = compilation.source ? pipeline_compile(&compilation) : IPL_STATUS_USAGE_ERROR;
    if (status == IPL_STATUS_OK && options.shows_types)
        status = print_type(&compilation);
    arena_free(&arena);
    return status;
}

static IplStatus check_files(const Options *options) {
    IplStatus worst = IPL_STATUS_OK;
    for (size_t i = 0; i < options->inputs.count; i++) {
        IplStatus status = check_file(*options, options->inputs.items[i]);
        if (status > worst)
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
