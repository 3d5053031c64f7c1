// Assembly for a person to read. The back end says where each instruction came from with `.file`
// and
// `.loc`. These are read, and unless a debugger needs them they are taken out, with their labels.
#include <assert.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "codegen/emitter.h"

typedef struct {
    Emitter *emitter;
    Arena *arena;
    Listing listing;
    VEC(const Source *) files; // By their numbers in `.file`.
    ListingLine origin;        // What the last `.loc` said.
    LLVMValueRef function;     // The one in hand, or the last. They come in the module's order.
    size_t paragraph;          // Where the lines since the last function or datum start.
    enum {
        OUTSIDE,
        BEFORE_LABEL,
        IN_CODE,
        AFTER_CODE, // Its jump tables may still follow.
    } place;
} Lister;

// Returns what follows the directive's name, or NULL if the line is something else.
static const char *operands_of(const char *line, const char *directive) {
    size_t size = strlen(directive);
    return *line == '\t' && strncmp(line + 1, directive, size) == 0 && isspace(line[1 + size])
               ? line + 2 + size
               : NULL;
}

// Decodes the escape after a backslash, and steps over it.
static char read_escape(const char **text) {
    static const char letters[] = "bfnrt";
    const char *escape = (*text)++;
    const char *letter = strchr(letters, *escape);
    if (letter)
        return "\b\f\n\r\t"[letter - letters];
    if (!isdigit(*escape))
        return *escape;
    char digits[] = {escape[0], escape[1], escape[2], '\0'};
    *text = escape + strlen(digits);
    return (char)strtol(digits, NULL, 8);
}

static const char *unquote(Arena *arena, const char *text) {
    Text path = {.arena = arena};
    for (text++; *text != '"';) {
        char byte = *text++;
        if (byte == '\\')
            byte = read_escape(&text);
        text_add_bytes(&path, &byte, 1);
    }
    return text_string(&path);
}

// LLVM writes a file's folder and its name as two strings, which GNU's assembler takes only for a
// later DWARF than ours. Returns them as one, still in quotes.
static const char *join_path(Arena *arena, const char *strings) {
    const char *first_end = ipl_find_closing_quote(strings, strings + strlen(strings));
    assert(first_end);
    if (strncmp(first_end, "\" \"", 3) != 0)
        return strings;
    const char *name = first_end + 3;
    return *name == '/' ? name - 1
                        : arena_format(arena, "%.*s/%s", (int)(first_end - strings), strings, name);
}

// Returns the directive to keep in its place.
static const char *read_file(Lister *lister, const char *operands) {
    char *rest = NULL;
    size_t number = strtoul(operands, &rest, 10);
    const char *path = join_path(lister->arena, rest + strspn(rest, " "));
    while (lister->files.count <= number)
        VEC_PUSH(lister->arena, &lister->files, NULL);
    lister->files.items[number] =
        emit_debug_source_at(lister->emitter, unquote(lister->arena, path));
    return arena_format(lister->arena, "\t.file\t%zu %s", number, path);
}

static void read_location(Lister *lister, const char *operands) {
    char *rest = NULL;
    size_t number = strtoul(operands, &rest, 10);
    assert(number < lister->files.count);
    lister->origin = listing_origin(lister->files.items[number], (uint32_t)strtoul(rest, NULL, 10));
}

// Returns the line, or NULL if it gives a position that only a debugger would want. The code that
// ipl generates has no other use for these labels.
static const char *read_position(Lister *lister, const char *line) {
    const char *file = operands_of(line, ".file");
    const char *location = operands_of(line, ".loc");
    if (file && isdigit(*file))
        line = read_file(lister, file);
    else if (location)
        read_location(lister, location);
    else if (strncmp(line, ".Ltmp", strlen(".Ltmp")) != 0 &&
             strncmp(line, ".Lfunc_begin", strlen(".Lfunc_begin")) != 0)
        return line;
    return lister->emitter->options->has_debug_info ? line : NULL;
}

static bool ends_with(const char *text, const char *ending) {
    size_t size = strlen(text);
    return size >= strlen(ending) && strcmp(text + size - strlen(ending), ending) == 0;
}

static void begin_function(Lister *lister) {
    do
        lister->function = lister->function ? LLVMGetNextFunction(lister->function)
                                            : LLVMGetFirstFunction(lister->emitter->module);
    while (LLVMIsDeclaration(lister->function));
    lister->origin = (ListingLine){0};
    lister->place = BEFORE_LABEL;
}

// Follows the function's parts, and returns where the line came from.
static ListingLine follow(Lister *lister, const char *line) {
    bool is_label = *line != '\t' && ends_with(line, ":");
    if (lister->place == OUTSIDE && operands_of(line, ".type") && ends_with(line, "function")) {
        begin_function(lister);
    } else if (lister->place == BEFORE_LABEL && is_label) {
        lister->place = IN_CODE;
        return emit_origin_of_function(lister->emitter, lister->function);
    } else if (lister->place == IN_CODE && operands_of(line, ".size")) {
        lister->place = AFTER_CODE;
    }
    bool is_instruction = lister->place == IN_CODE && line[0] == '\t' && line[1] != '.';
    return is_instruction ? lister->origin : (ListingLine){0};
}

// A blank line ends each function with its tables, and each datum.
static void end_paragraph(Lister *lister) {
    bool is_listed = lister->place == AFTER_CODE ? emit_is_listed(lister->emitter, lister->function)
                                                 : !emit_lists_excerpt(lister->emitter);
    if (!is_listed)
        lister->listing.count = lister->paragraph;
    else if (lister->listing.count > lister->paragraph)
        VEC_PUSH(lister->arena, &lister->listing, (ListingLine){.text = ""});
    lister->paragraph = lister->listing.count;
    lister->place = OUTSIDE;
}

// The only inline assembly is empty, so its markers say nothing.
static bool is_noise(const char *line) {
    return *line == '\0' || strcmp(line, "\t#APP") == 0 || strcmp(line, "\t#NO_APP") == 0;
}

static void read_line(Lister *lister, const char *line) {
    if (*line == '\0' && lister->place != IN_CODE)
        end_paragraph(lister);
    line = read_position(lister, line);
    if (!line || is_noise(line))
        return;
    ListingLine listed = follow(lister, line);
    listed.text = line;
    VEC_PUSH(lister->arena, &lister->listing, listed);
}

Listing emit_assembly_listing(Emitter *emitter, Bytes text) {
    assert(emitter->part->is_alone);
    Lister lister = {emitter, .arena = emitter->ir->arena};
    for (char *rest = arena_copy(lister.arena, text.bytes, text.size); rest;)
        read_line(&lister, strsep(&rest, "\n"));
    end_paragraph(&lister);
    if (lister.listing.count > 0)
        lister.listing.count--; // The blank line after the last paragraph.
    return lister.listing;
}
