// `ipl build`: compiling ahead of time, to a binary, to a library, or to one of the forms on the
// way there.
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/commands.h"
#include "cli/files.h"
#include "cli/outputs.h"
#include "cli/report.h"
#include "codegen/link.h"

enum {
    FILE_MODE = 0666,
    EXECUTABLE_MODE = 0777,
};

static Bytes text_bytes(const char *text) {
    return (Bytes){text, strlen(text)};
}

static IplStatus write_and_link(Compilation *compilation, const LinkJob *job) {
    Arena *arena = compilation->options->arena;
    IplStatus status = files_write(arena, job->program_path, compilation->output, FILE_MODE);
    if (status == IPL_STATUS_OK)
        status = files_write(arena, job->runtime_path, link_runtime_object(), FILE_MODE);
    if (status == IPL_STATUS_OK && compilation->interface) {
        const char *list = link_symbol_list(compilation->module, job->kind, compilation->interface);
        status = files_write(arena, job->symbols_path, text_bytes(list), FILE_MODE);
    }
    if (status != IPL_STATUS_OK)
        return status;
    const char *problem = link_run(arena, job);
    return problem ? report_error("%s", problem)
                   : files_read(arena, job->output_path, SIZE_MAX, &compilation->output);
}

static IplStatus link_in_folder(Compilation *compilation, const char *folder, const char *path) {
    Arena *arena = compilation->options->arena;
    LinkJob job = {
        .kind = compilation->options->codegen.output,
        .program_path = arena_format(arena, "%s/program.o", folder),
        .runtime_path = arena_format(arena, "%s/runtime.o", folder),
        .symbols_path = arena_format(arena, "%s/symbols", folder),
        .output_path = arena_format(arena, "%s/program", folder),
        .shared_name = files_base_name(path),
        .root = compilation->interface && compilation->interface->json_function
                    ? compilation->interface->json_function
                    : "main",
        .needs_maths = ipl_hosts[compilation->module->host].needs_maths,
    };
    IplStatus status = write_and_link(compilation, &job);
    unlink(job.program_path);
    unlink(job.runtime_path);
    unlink(job.symbols_path);
    unlink(job.output_path);
    return status;
}

// Replaces an object file with what is linked from it. The linker never sees the real output path,
// so it cannot leave half a file there.
static IplStatus link_content(Compilation *compilation, const char *path) {
    const char *setting = getenv("TMPDIR");
    const char *parent = setting && *setting ? setting : "/tmp";
    char *folder = arena_format(compilation->options->arena, "%s/ipl-XXXXXX", parent);
    if (!mkdtemp(folder))
        return report_error("cannot make a temporary folder in %s: %s", parent, strerror(errno));
    IplStatus status = link_in_folder(compilation, folder, path);
    rmdir(folder);
    pipeline_end_phase(compilation, "link");
    return status;
}

// The output goes last, so a build tool that finds it up to date can trust the other files.
static IplStatus write_outputs(Compilation *compilation, const Outputs *outputs) {
    const Options *options = compilation->options;
    OutputKind kind = options->codegen.output;
    bool is_linked = output_is_linked(kind);
    IplStatus status = is_linked ? link_content(compilation, outputs->path) : IPL_STATUS_OK;
    if (status == IPL_STATUS_OK && options->depfile_path)
        status = files_write(options->arena, options->depfile_path,
                             text_bytes(outputs_dependencies(compilation, outputs)), FILE_MODE);
    if (status == IPL_STATUS_OK && outputs->header_path)
        status = files_write(options->arena, outputs->header_path,
                             text_bytes(compilation->interface->header), FILE_MODE);
    if (status != IPL_STATUS_OK)
        return status;
    return files_write(options->arena, outputs->path, compilation->output,
                       is_linked && kind != OUTPUT_OBJECT ? EXECUTABLE_MODE : FILE_MODE);
}

// An interrupt waits until the temporary files are gone.
static IplStatus write_undisturbed(Compilation *compilation, const Outputs *outputs) {
    sigset_t interrupts;
    sigset_t before;
    sigemptyset(&interrupts);
    sigaddset(&interrupts, SIGINT);
    sigaddset(&interrupts, SIGTERM);
    sigaddset(&interrupts, SIGHUP);
    sigprocmask(SIG_BLOCK, strcmp(outputs->path, "-") == 0 ? NULL : &interrupts, &before);
    IplStatus status = write_outputs(compilation, outputs);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return status;
}

static IplStatus build(const Options *options) {
    if (options->omits_main && !outputs_have_header(options))
        return report_error("--no-main goes with --emit=obj");
    Outputs outputs;
    if (outputs_choose(options, &outputs) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    Compilation compilation = {
        .options = options,
        .source = files_read_source(options->arena, options->inputs.items[0]),
        .goal = GOAL_OUTPUT,
        .library_prefix = outputs.prefix,
    };
    IplStatus status = compilation.source ? pipeline_compile(&compilation) : IPL_STATUS_USAGE_ERROR;
    if (status == IPL_STATUS_OK)
        status = outputs_check(&compilation, &outputs);
    if (status != IPL_STATUS_OK)
        return status;
    bool is_library = options->codegen.output == OUTPUT_SHARED || options->omits_main;
    if (is_library && compilation.module->exports.count == 0)
        return report_error("%s has no function that C could call, so it makes no library",
                            compilation.source->path);
    return write_undisturbed(&compilation, &outputs);
}

const Command build_command = {
    "build",
    "FILE",
    TAKES_ONE_FILE,
    build,
    "usage: ipl build [OPTION...] FILE\n\n"
    "Compiles FILE to a binary or a library, which needs only the C library to run.\n\n"
    "Options:\n"
    "  -o OUT             the output (default: FILE's stem, in this folder)\n"
    "  --emit KIND        exe; obj or shared, with a C header; asm, llvm, ir or tsl\n"
    "  --no-main          leave the program's `main` out of an object file\n"
    "  --depfile FILE     also write what was imported, as a rule for Make or "
    "Ninja\n" HELP_CODE_OPTIONS HELP_SOURCE_OPTIONS
    "\nExample:\n  ipl build examples/primes.ipl && ./primes 30\n",
};
