// Makes the page from the dumps, and heads LLVM IR and assembly with a comment that says what they
// are and how to make a program of them. Its commands are meant to be pasted into a shell, so they
// quote each name, and write over neither the source nor the listing.
#include "tools/cli/reading.h"

#include <ctype.h>
#include <string.h>

#include "driver/files.h"
#include "tools/compile.h"
#include "tools/page/page.h"
#include "tools/prove/prove.h"
#include "tools/writing.h"

typedef struct {
    Text text;
    const CompileRequest *request;
    const Source *source;
    const char *mark;
    bool is_llvm;
} Header;

static const char *settings_of(Arena *arena, const CompileRequest *request) {
    Text text = {.arena = arena};
    text_format(&text, "-O%d", request->codegen.optimisation);
    text_add(&text, request->codegen.has_debug_info ? " -g" : "");
    if (request->codegen.cpu)
        text_format(&text, " --cpu %s", request->codegen.cpu);
    if (request->only)
        text_format(&text, " --only %s", request->only);
    return text_string(&text);
}

PRINTF_LIKE(2) static void add_line(Header *header, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *line = arena_vformat(header->text.arena, format, arguments);
    va_end(arguments);
    text_format(&header->text, "%s%s", header->mark, *line ? " " : "");
    listing_add_harmless(&header->text, text_bytes(line));
    text_add(&header->text, "\n");
}

// Returns the path with the suffix as one word for a shell, that no program takes for an option.
static const char *word_for(Arena *arena, const char *path, const char *suffix) {
    bool is_plain = true;
    for (const char *each = path; *each; each++)
        is_plain &= isalnum((unsigned char)*each) || strchr("_-+./", *each);
    Text word = {.arena = arena};
    text_format(&word, "%s%s", is_plain ? "" : "'", *path == '-' || *path == '@' ? "./" : "");
    for (; *path; path++)
        text_format(&word, *path == '\'' ? "'\\'%c" : "%c", *path);
    text_format(&word, "%s%s", suffix, is_plain ? "" : "'");
    return text_string(&word);
}

static bool fits_comment(const char *path) {
    for (; *path; path++)
        if (iscntrl((unsigned char)*path))
            return false;
    return true;
}

static const char *usual_extension(const Header *header) {
    return header->is_llvm ? ".ll" : ".s";
}

// The name under which to save a listing that has none that the commands can use.
static const char *proposed_path(const Header *header) {
    Arena *arena = header->text.arena;
    const char *name = files_base_name(header->source->path);
    bool is_usable = fits_comment(name) && strcmp(name, "<stdin>") != 0;
    const char *stem = is_usable ? writing_without_extension(arena, name) : "program";
    const char *path = arena_format(arena, "%s%s", stem, usual_extension(header));
    return strcmp(path, name) != 0 ? path
                                   : arena_format(arena, "%s%s", path, usual_extension(header));
}

// Whether a command that wrote this file would replace one that is still wanted.
static bool is_taken(const Header *header, const char *listing, const char *stem,
                     const char *suffix) {
    const char *name = files_base_name(arena_format(header->text.arena, "%s%s", stem, suffix));
    return strcmp(name, files_base_name(listing)) == 0 || strcmp(name, READING_RUNTIME_NAME) == 0 ||
           strcmp(name, files_base_name(header->source->path)) == 0 ||
           driver_language_of_path(name);
}

static void add_commands(Header *header, const char *listing) {
    Arena *arena = header->text.arena;
    const CodegenOptions *codegen = &header->request->codegen;
    const char *stem = writing_without_extension(arena, listing);
    const char *extension = listing + strlen(stem);
    while (is_taken(header, listing, stem, "") || is_taken(header, listing, stem, ".o"))
        stem = arena_format(arena, "%s.out", stem);
    const char *input = word_for(arena, listing, "");
    add_line(header, "  ipl build --emit=runtime -o " READING_RUNTIME_NAME);
    if (header->is_llvm) {
        const char *object = word_for(arena, stem, ".o");
        add_line(header, "  llc-%d -O%d%s%s -relocation-model=pic -filetype=obj %s -o %s",
                 codegen_llvm_version(), codegen->optimisation, codegen->cpu ? " -mcpu=" : "",
                 codegen->cpu ? codegen->cpu : "", input, object);
        input = object;
    } else if (strcmp(extension, usual_extension(header)) != 0) {
        input = arena_format(arena, "-x assembler %s -x none", input);
    }
    add_line(header, "  cc %s " READING_RUNTIME_NAME " -pthread -lm -o %s", input,
             word_for(arena, stem, ""));
}

static void add_recipe(Header *header, const char *path) {
    bool is_saved = !compile_is_standard_path(path) && !writing_is_device(path) &&
                    fits_comment(path) && strcmp(files_base_name(path), READING_RUNTIME_NAME) != 0;
    if (is_saved) {
        add_line(header, "To make it a program, run:");
    } else {
        path = proposed_path(header);
        add_line(header, "To make it a program, save it as %s and run:", path);
    }
    add_commands(header, path);
}

static Bytes with_header(const Options *options, const Source *source, const char *path,
                         const CompileResult *compiled) {
    const CompileRequest *request = &options->request;
    OutputKind kind = request->codegen.output;
    Header header = {{.arena = options->arena},
                     request,
                     source,
                     output_syntax(kind).comment_mark,
                     kind == OUTPUT_LLVM};
    add_line(&header, "The %s of %s, at %s.%s", header.is_llvm ? "LLVM IR" : "assembly",
             source->path, settings_of(options->arena, request),
             request->codegen.optimisation > 0 ? " With -O0 it is closer to the source." : "");
    if (request->only)
        add_line(&header, "This is an excerpt. Without --only, it can be made into a program.");
    else
        add_recipe(&header, path);
    text_add(&header.text, "\n");
    text_add_bytes(&header.text, compiled->output.bytes, compiled->output.size);
    return (Bytes){text_string(&header.text), header.text.size};
}

Bytes reading_finish(const Options *options, const Source *source, const char *path,
                     const CompileResult *compiled) {
    const CompileRequest *request = &options->request;
    if (request->goal == GOAL_CLAIMS)
        return prove_queries(options, source, compiled->module);
    if (request->goal == GOAL_DUMPS)
        return page_write(options->arena, source, settings_of(options->arena, request),
                          &compiled->dumps);
    return request->goal == GOAL_CODE ? with_header(options, source, path, compiled)
                                      : compiled->output;
}
