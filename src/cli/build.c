// `ipl build`: compiling ahead of time, to a binary or to one of the forms on the way there.
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/files.h"
#include "cli/pipeline.h"
#include "cli/report.h"
#include "codegen/link.h"

enum {
    FILE_MODE = 0666,
    EXECUTABLE_MODE = 0777,
};

// Returns NULL if the source has no name to go by.
static const char *output_path(const Options *options) {
    OutputKind kind = options->codegen.output;
    if (options->output_path)
        return options->output_path;
    if (options->emits_ir || kind >= OUTPUT_ASSEMBLY)
        return "-";
    if (strcmp(options->inputs.items[0], "-") == 0)
        return NULL;
    const char *name = files_base_name(options->inputs.items[0]);
    const char *dot = strrchr(name, '.');
    size_t size = dot && dot > name ? (size_t)(dot - name) : strlen(name);
    return arena_format(options->arena, "%.*s%s", (int)size, name,
                        kind == OUTPUT_OBJECT ? ".o" : "");
}

static IplStatus link_in_folder(Arena *arena, const char *folder, Compilation *compilation) {
    Bytes *content = &compilation->output;
    const char *program = arena_format(arena, "%s/program.o", folder);
    const char *runtime = arena_format(arena, "%s/runtime.o", folder);
    const char *binary = arena_format(arena, "%s/program", folder);
    IplStatus status = files_write(arena, program, *content, FILE_MODE);
    if (status == IPL_STATUS_OK)
        status = files_write(arena, runtime, link_runtime_object(), FILE_MODE);
    if (status == IPL_STATUS_OK) {
        const char *problem = link_executable(arena, program, runtime, binary,
                                              ipl_hosts[compilation->module->host].needs_maths);
        status =
            problem ? report_error("%s", problem) : files_read(arena, binary, SIZE_MAX, content);
    }
    unlink(program);
    unlink(runtime);
    unlink(binary);
    return status;
}

// Replaces an object file with the executable made from it. The linker never sees the real output
// path, so it cannot leave half a file there.
static IplStatus link_content(Arena *arena, Compilation *compilation) {
    const char *setting = getenv("TMPDIR");
    const char *parent = setting && *setting ? setting : "/tmp";
    char *folder = arena_format(arena, "%s/ipl-XXXXXX", parent);
    if (!mkdtemp(folder))
        return report_error("cannot make a temporary folder in %s: %s", parent, strerror(errno));
    IplStatus status = link_in_folder(arena, folder, compilation);
    rmdir(folder);
    return status;
}

static IplStatus write_output(Compilation *compilation, const char *path) {
    const Options *options = compilation->options;
    bool is_executable = options->codegen.output == OUTPUT_EXECUTABLE;
    if (is_executable) {
        IplStatus status = link_content(options->arena, compilation);
        pipeline_end_phase(compilation, "link");
        if (status != IPL_STATUS_OK)
            return status;
    }
    return files_write(options->arena, path, compilation->output,
                       is_executable ? EXECUTABLE_MODE : FILE_MODE);
}

// An interrupt waits until the temporary files are gone.
static IplStatus write_output_undisturbed(Compilation *compilation, const char *path) {
    sigset_t interrupts;
    sigset_t before;
    sigemptyset(&interrupts);
    sigaddset(&interrupts, SIGINT);
    sigaddset(&interrupts, SIGTERM);
    sigaddset(&interrupts, SIGHUP);
    sigprocmask(SIG_BLOCK, strcmp(path, "-") == 0 ? NULL : &interrupts, &before);
    IplStatus status = write_output(compilation, path);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return status;
}

static IplStatus build(const Options *options) {
    const char *input = options->inputs.items[0];
    const char *output = output_path(options);
    if (!output)
        return report_error("standard input has no name to give the output; name it with -o");
    if (files_are_same(input, output))
        return report_error("the output %s would replace the source; choose another with -o",
                            output);
    Compilation compilation = {
        .options = options,
        .source = files_read_source(options->arena, input),
        .goal = GOAL_OUTPUT,
    };
    IplStatus status = compilation.source ? pipeline_compile(&compilation) : IPL_STATUS_USAGE_ERROR;
    for (size_t i = 0; i < compilation.imports.paths.count && status == IPL_STATUS_OK; i++)
        if (files_are_same(compilation.imports.paths.items[i], output))
            status = report_error("the output %s would replace an import; choose another with -o",
                                  output);
    return status == IPL_STATUS_OK ? write_output_undisturbed(&compilation, output) : status;
}

const Command build_command = {
    "build",
    "FILE",
    TAKES_ONE_FILE,
    build,
    "usage: ipl build [OPTION...] FILE\n\n"
    "Compiles FILE to a native binary, which needs only the C library to run.\n\n"
    "Options:\n"
    "  -o OUT             the output (default: FILE's stem, in this folder)\n"
    "  --emit KIND        exe (default) or obj; or asm, llvm, ir or tsl, as "
    "text\n" HELP_CODE_OPTIONS HELP_SOURCE_OPTIONS
    "\nExample:\n  ipl build examples/primes.ipl && ./primes 30\n",
};
