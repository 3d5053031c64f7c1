// `ipl build`: compiling ahead of time, to a binary, to a library, or to one of the forms on the
// way there.
#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "codegen/link.h"
#include "tools/cli/commands.h"
#include "tools/cli/files.h"
#include "tools/cli/outputs.h"
#include "tools/cli/report.h"
#include "tools/cli/writing.h"

static Bytes text_bytes(const char *text) {
    return (Bytes){text, strlen(text)};
}

static IplStatus write_and_link(Compilation *compilation, const LinkJob *job) {
    Arena *arena = compilation->options->arena;
    const Interface *interface = compilation->interface;
    NewFile inputs[] = {
        {job->program_path, .content = compilation->output},
        {job->runtime_path, .content = link_runtime_object()},
        {job->symbols_path,
         .content = text_bytes(
             interface ? link_symbol_list(compilation->module, job->kind, interface) : "")},
    };
    if (writing_replace(arena, inputs, COUNT_OF(inputs)) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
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
        .needs_maths = compilation->module->host->needs_maths,
    };
    return write_and_link(compilation, &job);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

// Replaces an object file with what is linked from it. The linker never sees the real output path,
// so it cannot leave half a file there.
static IplStatus link_content(Compilation *compilation, const char *path) {
    const char *setting = getenv("TMPDIR");
    const char *parent = setting && *setting ? setting : "/tmp";
    char *folder = arena_format(compilation->options->arena, "%s/ipl-XXXXXX", parent);
    sigset_t before = writing_hold_interrupts();
    IplStatus status = IPL_STATUS_USAGE_ERROR;
    if (mkdtemp(folder)) {
        status = link_in_folder(compilation, folder, path);
        nftw(folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS); // A linker may leave files of its own.
    } else {
        report_error("cannot make a temporary folder in %s: %s", parent, strerror(errno));
    }
    writing_release_interrupts(&before);
    pipeline_end_phase(compilation, "link");
    return status;
}

// The output goes last, so a build tool that finds it up to date can trust the other files.
static IplStatus write_outputs(Compilation *compilation, const Outputs *outputs) {
    const Options *options = compilation->options;
    OutputKind kind = options->codegen.output;
    bool is_linked = output_is_linked(kind);
    if (is_linked && link_content(compilation, outputs->path) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    NewFile files[3];
    size_t count = 0;
    if (options->depfile_path)
        files[count++] =
            (NewFile){options->depfile_path,
                      .content = text_bytes(outputs_dependencies(compilation, outputs))};
    if (outputs->header_path)
        files[count++] =
            (NewFile){outputs->header_path, .content = text_bytes(compilation->interface->header)};
    files[count++] =
        (NewFile){outputs->path, compilation->output, is_linked && kind != OUTPUT_OBJECT};
    return writing_replace(options->arena, files, count);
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
    return write_outputs(&compilation, &outputs);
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
