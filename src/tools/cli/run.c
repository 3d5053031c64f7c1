// `ipl run` and `ipl eval`, which differ only in where the source comes from.
#include <string.h>

#include "hosts/options.h"
#include "tools/cli/commands.h"
#include "tools/compile.h"
#include "tools/launch.h"

// Returns the program's own command line, which has one word more than the options hold.
static char **program_argv(const Options *options, const char *name) {
    char **words = ARENA_ARRAY(options->arena, char *, options->program_words.count + 2);
    words[0] = arena_copy(options->arena, name, strlen(name));
    for (size_t i = 0; i < options->program_words.count; i++)
        words[i + 1] = options->program_words.items[i];
    return words;
}

// Tells the front end the arguments, unless a batch will call the entry with others.
static void add_arguments(const Options *options, CompileRequest *request) {
    char **words = program_argv(options, request->source->path) + 1;
    IplCommonOptions command = ipl_take_common_options(words);
    request->arguments = command.batch ? NULL : words;
    request->argument_count = command.word_count;
}

static IplStatus run_source(const Options *options, const Source *source) {
    CompileRequest request = launch_request(options, true);
    request.source = source;
    add_arguments(options, &request);
    CompileResult compiled;
    IplStatus status = compile_and_report(options, &request, &compiled);
    if (status != IPL_STATUS_OK)
        return status;
    Launch launch = {0};
    status = launch_run(&launch, options, &compiled, (int)options->program_words.count + 1,
                        program_argv(options, source->path));
    launch_free(&launch, status);
    return status;
}

static IplStatus run_file(const Options *options) {
    const Source *source = compile_read_source(options->arena, options->inputs.items[0]);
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
    "Runs FILE. An ARG is a parameter, or in TSL a fact. FILE may be `-` for standard\n"
    "input, and `run` may be left out. With no -O or -g, the program starts at once,\n"
    "and only what proves hot is compiled.\n\n"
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
