// `ipl run` and `ipl eval`, which differ only in where the source comes from.
#include <string.h>

#include "cli/commands.h"
#include "cli/files.h"
#include "cli/pipeline.h"
#include "cli/report.h"
#include "codegen/jit.h"

static IplStatus call_main(const Options *options, const Jit *jit, const char *name) {
    size_t count = options->program_words.count + 1;
    char **words = ARENA_ARRAY(options->arena, char *, count + 1);
    words[0] = arena_copy(options->arena, name, strlen(name));
    for (size_t i = 1; i < count; i++)
        words[i] = options->program_words.items[i - 1];
    return (IplStatus)jit->main((int)count, words);
}

static IplStatus run_source(const Options *options, const Source *source) {
    Compilation compilation = {.options = options, .source = source, .goal = GOAL_JIT};
    IplStatus status = pipeline_compile(&compilation);
    if (status != IPL_STATUS_OK)
        return status;
    Jit jit = {0};
    const char *problem = jit_load(options->arena, compilation.output, &jit);
    pipeline_end_phase(&compilation, "load");
    status = problem ? report_error("cannot load the program: %s", problem)
                     : call_main(options, &jit, source->path);
    pipeline_end_phase(&compilation, "run");
    jit_free(&jit);
    return status;
}

static IplStatus run_file(const Options *options) {
    const Source *source = files_read_source(options->arena, options->inputs.items[0]);
    return source ? run_source(options, source) : IPL_STATUS_USAGE_ERROR;
}

static IplStatus run_text(const Options *options) {
    const char *text = options->inputs.items[0];
    return run_source(options, source_new(options->arena, "<eval>", text, strlen(text)));
}

const Command run_command = {
    "run",
    "FILE",
    TAKES_PROGRAM,
    run_file,
    "usage: ipl run [OPTION...] FILE [ARG...]\n\n"
    "Compiles FILE in memory and runs it. Each ARG is a parameter of `main`.\n"
    "FILE may be `-` for standard input, and `run` may be left out.\n\n"
    "Options:\n" HELP_CODE_OPTIONS HELP_SOURCE_OPTIONS HELP_PROGRAM_OPTIONS
    "\nExample:\n  ipl run examples/primes.ipl 30\n",
};

const Command eval_command = {
    "eval",
    "TEXT",
    TAKES_PROGRAM,
    run_text,
    "usage: ipl eval [OPTION...] TEXT [ARG...]\n\n"
    "Runs TEXT as a program, printing the value of each expression in it.\n\n"
    "Options:\n" HELP_CODE_OPTIONS HELP_SOURCE_OPTIONS HELP_PROGRAM_OPTIONS
    "\nExample:\n  ipl eval 'sum(map(range(1, 11), {x | x * x}))'\n",
};
