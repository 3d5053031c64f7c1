// Reads each file, formats it, and writes it back if that has changed it. The formatter sees only
// UTF-8 with LF line ends, so a file's own encoding and line ends are restored here.
#include "tools/format/format.h"

#include <assert.h>
#include <stdio.h>
#include <unistd.h>

#include "driver/files.h"
#include "driver/format.h"
#include "support/encoding.h"
#include "tools/compile.h"
#include "tools/report.h"
#include "tools/search.h"
#include "tools/writing.h"

// Whether the first line ends in CRLF. The text is as the file has it, but in UTF-8.
static bool has_crlf(Bytes text) {
    const char *end = memchr(text.bytes, '\n', text.size);
    return end && end > text.bytes && end[-1] == '\r';
}

// Returns the text with the byte-order mark, the encoding and the line ends that `original` has.
static Bytes encode_like(Arena *arena, Bytes text, Bytes original) {
    const char *marked = ipl_marked_encoding(original.bytes, original.size);
    IplEncoding encoding;
    bool is_open = ipl_encoding_open(&encoding, marked ? marked : "UTF-8");
    assert(is_open); // The source has been decoded from it.
    Text decoded = {.arena = arena};
    ipl_decode(&encoding, original.bytes, original.size, true, text_writer(&decoded));
    bool uses_crlf = has_crlf((Bytes){text_string(&decoded), decoded.size});

    Text lines = {.arena = arena};
    text_add(&lines, marked ? IPL_UTF8_MARK : "");
    for (size_t i = 0; i < text.size; i++) {
        if (uses_crlf && text.bytes[i] == '\n')
            text_add(&lines, "\r");
        text_add_bytes(&lines, text.bytes + i, 1);
    }
    Text encoded = {.arena = arena};
    bool fits = ipl_encode(&encoding, text_string(&lines), lines.size, text_writer(&encoded));
    assert(fits); // Each encoding with a mark has all of Unicode.
    ipl_encoding_close(&encoding);
    return (Bytes){text_string(&encoded), encoded.size};
}

// Standard input, a pipe and a device cannot be rewritten, so what comes from one is printed.
static IplStatus deliver(const Options *options, Arena *arena, const char *path, const char *name,
                         Bytes original, Bytes text) {
    bool is_same = text.size == original.size && memcmp(text.bytes, original.bytes, text.size) == 0;
    if (!options->changes_nothing && (compile_is_standard_path(path) || ipl_is_device(path)))
        return writing_replace(arena, &(NewFile){"-", .content = text}, 1);
    if (is_same)
        return IPL_STATUS_OK;
    if (!options->changes_nothing)
        return writing_replace(arena, &(NewFile){path, text, IPL_MODE_KEPT}, 1);
    IplStatus status = writing_print(arena_format(arena, "%s\n", name));
    return status == IPL_STATUS_OK ? IPL_STATUS_NEGATIVE : status;
}

// Other commands read a file of no known language as IPL. But a list of words is a program too, and
// `ipl format *` must not rewrite one.
static bool is_known_as_ipl(const char *path, Bytes content) {
    if (driver_language_of_path(path) || compile_is_standard_path(path) || ipl_is_device(path))
        return true;
    return search_is_script(content.bytes);
}

static IplStatus check_language(const Options *options, const char *path, Bytes content) {
    const Language *language = driver_language_of_path(path);
    if (options->request.language)
        return IPL_STATUS_OK;
    if (language && language != frontend_find_language("ipl"))
        return report_error("`ipl format` is for IPL, but %s is read as `%s`", path,
                            language->name);
    if (!is_known_as_ipl(path, content))
        return report_error("%s does not end in .ipl; if it holds IPL, add `--lang ipl`", path);
    return IPL_STATUS_OK;
}

// The parser's warnings are left to `ipl check`, unless they may explain an error.
static IplStatus format_file(const Options *options, Arena *arena, const char *path) {
    bool is_standard = compile_is_standard_path(path);
    Bytes original = {0};
    const char *problem =
        is_standard ? files_read_descriptor(arena, STDIN_FILENO, path, SOURCE_MAX_SIZE, &original)
                    : files_read(arena, path, SOURCE_MAX_SIZE, &original);
    if (problem)
        return report_error("%s", problem);
    if (check_language(options, path, original) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    const char *name = is_standard ? "<stdin>" : path;
    CompileResult result =
        driver_format(arena, source_new(arena, name, original.bytes, original.size));
    if (result.status == COMPILE_OUT_OF_MEMORY)
        report_out_of_memory();
    if (result.status == COMPILE_INTERNAL_ERROR)
        report_internal_error(result.problem);
    if (result.status != COMPILE_SUCCEEDED) {
        compile_print_diagnostics(options, &result.diagnostics);
        return IPL_STATUS_SOURCE_ERROR;
    }
    return deliver(options, arena, path, name, original,
                   encode_like(arena, result.output, original));
}

// A file that cannot be read or written counts for most, and one that is not formatted for least.
static IplStatus worse(IplStatus first, IplStatus second) {
    bool is_second = first == IPL_STATUS_OK || second == IPL_STATUS_USAGE_ERROR ||
                     (first == IPL_STATUS_NEGATIVE && second != IPL_STATUS_OK);
    return is_second ? second : first;
}

// The options are checked on a copy, so that a file's extension still says what it is written in.
// Each file has an arena of its own, so memory does not grow with their number.
static IplStatus format_files(const Options *options) {
    Options checked = *options;
    if (options_fix_language(&checked, "ipl", "IPL", "a file to format") != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    FoundFiles found =
        search_ipl_files(options->arena, options->inputs, (SearchRules){.takes_scripts = true});
    IplStatus status = found.unreadable_count > 0 ? IPL_STATUS_USAGE_ERROR : IPL_STATUS_OK;
    if (found.files.count == 0 && status == IPL_STATUS_OK)
        fputs("ipl: warning: there is no .ipl file to format\n", stderr);
    for (size_t i = 0; i < found.files.count; i++) {
        Arena arena = {.on_exhausted = options->arena->on_exhausted};
        status = worse(status, format_file(options, &arena, found.files.items[i]));
        arena_free(&arena);
    }
    return status;
}

const Command format_command = {
    "format",
    "PATH",
    TAKES_MANY_FILES,
    format_files,
    "usage: ipl format [OPTION...] PATH...\n\n"
    "Rewrites these IPL files, and the .ipl files under these folders, in one style.\n"
    "A file with a syntax error is left alone, and the status is then 1. The PATH `-`\n"
    "formats standard input to standard output.\n\n"
    "Options:\n"
    "  --check            change nothing, but list the files that would change;\n"
    "                     the status is 4 if there are any\n"
    "  --lang ipl         format a named file whatever its name ends in\n"
    "  --color WHEN       auto, always or never\n"
    "  --diagnostics FORM text or json, for syntax errors\n"
    "\nExample:\n  ipl format --check examples\n",
};
