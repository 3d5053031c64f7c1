// `ipl build`: compiling ahead of time, to a binary, to a library, or to one of the forms on the
// way there. It names the outputs, checks that they replace nothing of the user's, links, and
// writes them.
#include <assert.h>
#include <errno.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "codegen/link.h"
#include "driver/files.h"
#include "ir/maths.h"
#include "support/replace.h"
#include "tools/cli/commands.h"
#include "tools/cli/reading.h"
#include "tools/compile.h"
#include "tools/report.h"
#include "tools/writing.h"

typedef struct {
    const Options *options;
    const Source *source;
    const char *path;        // Of the main output.
    const char *header_path; // NULL unless the output is a library, and goes to a file.
    const char *prefix;      // Of a library's names in C.
    CompileResult compiled;
} Build;

static bool has_header(const Options *options) {
    OutputKind kind = options->request.codegen.output;
    return kind == OUTPUT_OBJECT || kind == OUTPUT_SHARED;
}

static const char *default_path(const Options *options, const char *stem) {
    OutputKind kind = options->request.codegen.output;
    if (kind == OUTPUT_EXECUTABLE)
        return stem;
    return arena_format(options->arena, kind == OUTPUT_SHARED ? "lib%s.so" : "%s.o", stem);
}

static void name_library(Build *build, const char *stem) {
    const Options *options = build->options;
    if (!writing_is_device(build->path)) {
        const char *path = writing_without_extension(options->arena, build->path);
        build->header_path = arena_format(options->arena, "%s.h", path);
        stem = files_base_name(path);
        if (options->request.codegen.output == OUTPUT_SHARED && strncmp(stem, "lib", 3) == 0 &&
            stem[3])
            stem += 3;
    }
    build->prefix = interface_prefix(options->arena, stem);
}

static IplStatus choose_outputs(Build *build) {
    const Options *options = build->options;
    const char *input = options->inputs.items[0];
    const char *stem = writing_without_extension(options->arena, files_base_name(input));
    bool is_linked = output_is_linked(options->request.codegen.output);
    build->path = options->output_path;
    if (!build->path && is_linked && compile_is_standard_path(input))
        return report_error("standard input has no name to give the output; name it with -o");
    if (!build->path)
        build->path = is_linked ? default_path(options, stem) : "-";
    if (has_header(options))
        name_library(build, stem);
    return IPL_STATUS_OK;
}

// Only a header that ipl wrote may be replaced. No source file starts with its mark either.
static IplStatus spare_own_header(const Build *build) {
    const char *path = build->header_path;
    if (strcmp(path, build->path) == 0)
        return report_error("%s would be both the library and its header; choose another with -o",
                            path);
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return IPL_STATUS_OK;
    Bytes start = {0};
    files_read(build->options->arena, path, strlen(INTERFACE_MARK), &start);
    if (strncmp(start.bytes, INTERFACE_MARK, strlen(INTERFACE_MARK)) != 0)
        return report_error("the header would replace %s, which ipl did not write; move that, or "
                            "choose another output with -o",
                            path);
    return IPL_STATUS_OK;
}

// Neither file need exist yet, and the second may be NULL.
static bool is_same_place(Arena *arena, const char *one, const char *other) {
    struct stat folders[2];
    return other && strcmp(files_base_name(one), files_base_name(other)) == 0 &&
           stat(files_folder(arena, one), &folders[0]) == 0 &&
           stat(files_folder(arena, other), &folders[1]) == 0 &&
           folders[0].st_dev == folders[1].st_dev && folders[0].st_ino == folders[1].st_ino;
}

// No output may take the place of a file that the build has read, or that a person wrote.
static IplStatus check_outputs(const Build *build) {
    const Options *options = build->options;
    IplStatus status = options_spare_inputs(options, &build->compiled, build->path, "-o");
    if (status == IPL_STATUS_OK && options->depfile_path)
        status = is_same_place(options->arena, options->depfile_path, build->path) ||
                         is_same_place(options->arena, options->depfile_path, build->header_path)
                     ? report_error("--depfile needs a file other than the outputs")
                     : options_spare_inputs(options, &build->compiled, options->depfile_path,
                                            "--depfile");
    if (status == IPL_STATUS_OK && build->header_path)
        status = spare_own_header(build);
    return status;
}

static void add_escaped(Text *rule, const char *before, const char *path) {
    text_add(rule, before);
    for (; *path; path++) {
        if (strchr(" #$", *path))
            text_add(rule, *path == '$' ? "$" : "\\");
        text_add_bytes(rule, path, 1);
    }
}

// Returns a rule for Make or Ninja that says what the output was built from.
static const char *dependency_rule(const Build *build) {
    Text rule = {.arena = build->options->arena};
    add_escaped(&rule, "", build->path);
    add_escaped(&rule, ": ", build->options->inputs.items[0]);
    for (size_t i = 0; i < build->compiled.imported_paths.count; i++)
        add_escaped(&rule, " ", build->compiled.imported_paths.items[i]);
    text_add(&rule, "\n");
    return text_string(&rule);
}

static IplStatus write_link_inputs(const Build *build, const char *folder, LinkJob *job) {
    Arena *arena = build->options->arena;
    Outputs objects = build->compiled.objects;
    const Interface *interface = build->compiled.interface;
    NewFile *files = ARENA_ARRAY(arena, NewFile, objects.count + 2);
    for (size_t i = 0; i < objects.count; i++)
        files[i] = (NewFile){arena_format(arena, "%s/program%zu.o", folder, i),
                             .content = objects.items[i]};
    files[objects.count] =
        (NewFile){arena_format(arena, "%s/runtime.o", folder), .content = link_runtime_object()};
    for (size_t i = 0; i <= objects.count; i++)
        VEC_PUSH(arena, &job->object_paths, files[i].path);
    const char *symbols =
        interface ? link_symbol_list(build->compiled.module, job->kind, interface) : "";
    files[objects.count + 1] = (NewFile){job->symbols_path, .content = text_bytes(symbols)};
    return writing_replace(arena, files, objects.count + 2);
}

static IplStatus write_and_link(Build *build, const char *folder, LinkJob *job) {
    Arena *arena = build->options->arena;
    if (write_link_inputs(build, folder, job) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    const char *problem = link_run(arena, job);
    if (!problem)
        problem = files_read(arena, job->output_path, SIZE_MAX, &build->compiled.output);
    return problem ? report_error("%s", problem) : IPL_STATUS_OK;
}

static IplStatus link_in_folder(Build *build, const char *folder) {
    Arena *arena = build->options->arena;
    LinkJob job = {
        .kind = build->options->request.codegen.output,
        .symbols_path = arena_format(arena, "%s/symbols", folder),
        .output_path = arena_format(arena, "%s/program", folder),
        .shared_name = files_base_name(build->path),
        .root = build->compiled.interface && build->compiled.interface->json_function
                    ? build->compiled.interface->json_function
                    : "main",
        .needs_maths = ir_needs_maths_library(build->compiled.module),
    };
    return write_and_link(build, folder, &job);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk) {
    (void)status, (void)kind, (void)walk;
    remove(path);
    return 0;
}

// Sets the output to what is linked from the object files. The linker never sees the real output
// path, so it cannot leave half a file there.
static IplStatus link_content(Build *build) {
    assert(build->compiled.module && output_is_linked(build->options->request.codegen.output));
    Stopwatch stopwatch = stopwatch_start(build->options);
    const char *setting = getenv("TMPDIR");
    const char *parent = setting && *setting ? setting : "/tmp";
    char *folder = arena_format(build->options->arena, "%s/ipl-XXXXXX", parent);
    sigset_t before = ipl_hold_interrupts();
    IplStatus status = IPL_STATUS_USAGE_ERROR;
    if (mkdtemp(folder)) {
        status = link_in_folder(build, folder);
        nftw(folder, remove_entry, 1, FTW_DEPTH | FTW_PHYS); // A linker may leave files of its own.
    } else {
        report_error("cannot make a temporary folder in %s: %s", parent, strerror(errno));
    }
    ipl_release_interrupts(&before);
    stopwatch_end_phase(&stopwatch, "link");
    return status;
}

// The output goes last, so a build tool that finds it up to date can trust the other files.
static IplStatus write_outputs(Build *build) {
    assert(!build->header_path || build->compiled.interface);
    const Options *options = build->options;
    OutputKind kind = options->request.codegen.output;
    bool is_linked = output_is_linked(kind);
    if (is_linked && link_content(build) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    if (!is_linked)
        build->compiled.output =
            reading_finish(options, build->source, build->path, &build->compiled);
    NewFile files[3];
    size_t count = 0;
    if (options->depfile_path)
        files[count++] =
            (NewFile){options->depfile_path, .content = text_bytes(dependency_rule(build))};
    if (build->header_path)
        files[count++] =
            (NewFile){build->header_path, .content = text_bytes(build->compiled.interface->header)};
    files[count++] =
        (NewFile){build->path, build->compiled.output,
                  is_linked && kind != OUTPUT_OBJECT ? IPL_MODE_EXECUTABLE : IPL_MODE_PLAIN};
    return writing_replace(options->arena, files, count);
}

static IplStatus write_runtime(const Options *options) {
    if (options->depfile_path || options->request.omits_main)
        return report_error("--emit=runtime compiles nothing, so it takes no %s",
                            options->depfile_path ? "--depfile" : "--no-main");
    NewFile file = {options->output_path ? options->output_path : READING_RUNTIME_NAME,
                    .content = link_runtime_object()};
    return writing_replace(options->arena, &file, 1);
}

static IplStatus build_file(const Options *options) {
    CompileRequest request = options->request;
    bool is_whole = request.goal == GOAL_FINAL_FORM || request.goal == GOAL_CLAIMS;
    if (request.only && (output_is_linked(request.codegen.output) || is_whole))
        return report_error("--only goes with --emit=ir, llvm, asm or html");
    if (request.entry_name && request.goal == GOAL_CLAIMS)
        return report_error("--emit=smt is for all of a file's claims, and takes no --entry");
    if (options->emits_runtime)
        return write_runtime(options);
    if (request.omits_main && !has_header(options))
        return report_error("--no-main goes with --emit=obj");
    Build build = {.options = options};
    if (choose_outputs(&build) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    build.source = request.source = compile_read_source(options->arena, options->inputs.items[0]);
    request.library_prefix = build.prefix;
    IplStatus status = request.source ? compile_and_report(options, &request, &build.compiled)
                                      : IPL_STATUS_USAGE_ERROR;
    if (status == IPL_STATUS_OK)
        status = check_outputs(&build);
    if (status != IPL_STATUS_OK)
        return status;
    bool is_library = request.codegen.output == OUTPUT_SHARED || request.omits_main;
    if (is_library && build.compiled.module->exports.count == 0)
        return report_error("%s has no function that C could call, so it makes no library",
                            request.source->path);
    return write_outputs(&build);
}

const Command build_command = {
    "build",
    "FILE",
    TAKES_ONE_FILE,
    build_file,
    "usage: ipl build [OPTION...] FILE\n\n"
    "Compiles FILE to a binary, to a library with a C header, or to code to read.\n\n"
    "Options:\n"
    "  -o OUT             the output (default: FILE's stem, in this folder)\n"
    "  --emit KIND        exe|obj|shared|ir|llvm|asm|html|smt|tsl; runtime (no FILE)\n"
    "  --only NAME        with ir, llvm, asm or html: show just this function\n"
    "  --no-main, --depfile FILE   leave `main` out of obj; list imports for "
    "Make\n" HELP_CODE_OPTIONS HELP_SOURCE_OPTIONS
    "\nExample:\n  ipl build examples/primes.ipl && ./primes 30\n",
};
