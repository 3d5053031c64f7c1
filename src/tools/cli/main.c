// The entry point of `ipl`, which parses the command line and hands it to a command.
#include <stdio.h>

#include "support/machine.h"
#include "tools/cli/command_line.h"
#include "tools/report.h"
#include "tools/writing.h"

static const char help[] =
    "usage: ipl COMMAND [OPTION...] ...\n\n"
    "A native compiler for IPL, List Routines, IMP, TSL and Ivy.\n\n"
    "Commands:\n"
    "  run FILE [ARG...]    compile in memory and run; `run` may be left out\n"
    "  eval TEXT [ARG...]   run the text itself\n"
    "  build FILE [-o OUT]  compile to a binary, a library for C, or LLVM IR\n"
    "  check FILE...        report errors only\n"
    "  test [PATH...]       run the `@test` functions in these files and folders\n"
    "  prove FILE           prove its properties and invariants, or show a failure\n"
    "  generate FILE        write a test case for each path through a model's flows\n"
    "  format PATH...       rewrite the IPL in these files and folders in one style\n"
    "  lsp                  serve an editor, by the Language Server Protocol\n"
    "  repl [FILE...]       compile and run IPL as you type it\n"
    "  score --examples FILE [PROGRAMS]\n"
    "                       test many List Routines programs on examples\n\n"
    "`ipl COMMAND --help` gives a command's options, and `ipl --version` the "
    "version.\n\n"
    "Example:\n"
    "  ipl eval 'map([1, 2, 3], {x | x + 1})'\n";

static IplStatus perform(const Options *options) {
    if (options->wants_help)
        return writing_print(options->command ? options->command->help : help);
    if (options->wants_version)
        return writing_print("ipl " IPL_VERSION "\n");
    if (options->command)
        return options->command->perform(options);
    fputs(help, stderr);
    return IPL_STATUS_USAGE_ERROR;
}

int main(int argc, char **argv) {
    static CodegenFailureHandlers handlers = {report_internal_error, report_out_of_memory};
    codegen_handle_failures(&handlers);
    ipl_ignore_write_signals();
    Arena arena = {.on_exhausted = report_out_of_memory};
    Options options;
    IplStatus status = command_line_parse(&options, &arena, argv + (argc > 0));
    if (status == IPL_STATUS_OK)
        status = perform(&options);
    arena_free(&arena);
    return (int)status;
}
