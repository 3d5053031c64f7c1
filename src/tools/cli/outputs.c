#include "tools/cli/outputs.h"

#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "tools/cli/files.h"
#include "tools/cli/report.h"

// The path without its extension, which for a shared library may have a version after it.
static const char *without_extension(Arena *arena, const char *path) {
    const char *name = files_base_name(path);
    const char *dot = strstr(name, ".so.");
    if (!dot || strspn(dot + strlen(".so"), ".0123456789") != strlen(dot + strlen(".so")))
        dot = strrchr(name, '.');
    return dot && dot > name ? arena_copy(arena, path, (size_t)(dot - path)) : path;
}

static const char *default_path(const Options *options, const char *stem) {
    OutputKind kind = options->codegen.output;
    if (kind == OUTPUT_EXECUTABLE)
        return stem;
    return arena_format(options->arena, kind == OUTPUT_SHARED ? "lib%s.so" : "%s.o", stem);
}

static void name_library(const Options *options, const char *stem, Outputs *outputs) {
    if (!files_is_device(outputs->path)) {
        const char *path = without_extension(options->arena, outputs->path);
        outputs->header_path = arena_format(options->arena, "%s.h", path);
        stem = files_base_name(path);
        if (options->codegen.output == OUTPUT_SHARED && strncmp(stem, "lib", 3) == 0 && stem[3])
            stem += 3;
    }
    outputs->prefix = interface_prefix(options->arena, stem);
}

IplStatus outputs_choose(const Options *options, Outputs *outputs) {
    const char *input = options->inputs.items[0];
    const char *stem = without_extension(options->arena, files_base_name(input));
    bool is_linked = output_is_linked(options->codegen.output);
    *outputs = (Outputs){.path = options->output_path};
    if (!outputs->path && is_linked && files_is_standard(input))
        return report_error("standard input has no name to give the output; name it with -o");
    if (!outputs->path)
        outputs->path = is_linked ? default_path(options, stem) : "-";
    if (outputs_have_header(options))
        name_library(options, stem, outputs);
    return IPL_STATUS_OK;
}

static IplStatus spare_inputs(const Compilation *compilation, const char *path,
                              const char *option) {
    if (files_are_same(compilation->options->inputs.items[0], path))
        return report_error("the output %s would replace the source; choose another with %s", path,
                            option);
    for (size_t i = 0; i < compilation->imports.paths.count; i++)
        if (files_are_same(compilation->imports.paths.items[i], path))
            return report_error("the output %s would replace an import; choose another with %s",
                                path, option);
    return IPL_STATUS_OK;
}

// A source file never starts as a header does, so this spares those too.
static IplStatus spare_own_header(Arena *arena, const Outputs *outputs) {
    const char *path = outputs->header_path;
    if (strcmp(path, outputs->path) == 0)
        return report_error("%s would be both the library and its header; choose another with -o",
                            path);
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
        return IPL_STATUS_OK;
    Bytes start = {0};
    files_try_read(arena, path, strlen(INTERFACE_MARK), &start);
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

IplStatus outputs_check(const Compilation *compilation, const Outputs *outputs) {
    const Options *options = compilation->options;
    IplStatus status = spare_inputs(compilation, outputs->path, "-o");
    if (status == IPL_STATUS_OK && options->depfile_path)
        status = is_same_place(options->arena, options->depfile_path, outputs->path) ||
                         is_same_place(options->arena, options->depfile_path, outputs->header_path)
                     ? report_error("--depfile needs a file other than the outputs")
                     : spare_inputs(compilation, options->depfile_path, "--depfile");
    if (status == IPL_STATUS_OK && outputs->header_path)
        status = spare_own_header(options->arena, outputs);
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

const char *outputs_dependencies(const Compilation *compilation, const Outputs *outputs) {
    Text rule = {.arena = compilation->options->arena};
    add_escaped(&rule, "", outputs->path);
    add_escaped(&rule, ": ", compilation->options->inputs.items[0]);
    for (size_t i = 0; i < compilation->imports.paths.count; i++)
        add_escaped(&rule, " ", compilation->imports.paths.items[i]);
    text_add(&rule, "\n");
    return text_string(&rule);
}
