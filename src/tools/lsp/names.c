// The answers about the name at the cursor in IPL: hover, definition, completion and signature
// help.
#include <ctype.h>
#include <dirent.h>
#include <stdlib.h>
#include <string.h>

#include "driver/bundled.h"
#include "driver/files.h"
#include "tools/lsp/request.h"

// Markdown.

static bool reads_markdown(const Request *request, const char *path) {
    json_object *formats = params_find(request->editor->capabilities, path);
    for (size_t i = 0; i < params_count(formats); i++) {
        const char *format = params_text(json_object_array_get_idx(formats, i), "").bytes;
        if (format && strcmp(format, "markdown") == 0)
            return true;
    }
    return false;
}

// The size of the `code` that starts here and ends on the same line, or 0.
static size_t code_size(const char *at) {
    size_t size = 1 + strcspn(at + 1, "`\n");
    return size > 1 && at[size] == '`' && at[size + 1] != '`' ? size + 1 : 0;
}

// A comment may quote `code`, as the manual does. Nothing else in it becomes a link, an image or
// HTML.
static void add_prose(Text *text, const char *prose) {
    for (const char *at = prose; *at;) {
        size_t size = *at == '`' && (at == prose || at[-1] != '`') ? code_size(at) : 0;
        bool starts_line = at == prose || at[-1] == '\n';
        if (size == 0 && (strchr("\\`*_[<&~|", *at) || (starts_line && strchr("#>=", *at))))
            text_add(text, "\\");
        size = size > 0 ? size : 1;
        text_add_bytes(text, at, size);
        at += size;
    }
}

// The fence is longer than any run of backquotes that the code could have.
static void add_code(Text *text, const char *code) {
    Text fence = {.arena = text->arena};
    text_add(&fence, "```");
    for (const char *at = code; (at = strchr(at, '`')); at++)
        text_add(&fence, "`");
    text_format(text, "%sipl\n%s\n%s", text_string(&fence), code, text_string(&fence));
}

// Any part of the description may be NULL.
static void write_markup(Request *request, IplJson *json, Description description,
                         bool is_markdown) {
    const char *parts[] = {description.code, description.comment, description.remark};
    Text text = {.arena = request->arena};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        if (!parts[i])
            continue;
        text_add(&text, text.size > 0 ? "\n\n" : "");
        if (!is_markdown)
            text_add(&text, parts[i]);
        else
            (i == 0 ? add_code : add_prose)(&text, parts[i]);
    }
    ipl_json_begin_object(json);
    ipl_json_text(ipl_json_key(json, "kind"), is_markdown ? "markdown" : "plaintext");
    ipl_json_text(ipl_json_key(json, "value"), text_string(&text));
    ipl_json_end_object(json);
}

void answer_hover(Request *request) {
    Index *index = NULL;
    const Use *use = request_use(request, &index);
    if (!use)
        return;
    IplJson *json = request->result;
    ipl_json_begin_object(json);
    write_markup(request, ipl_json_key(json, "contents"), query_describe(index, use->referent),
                 reads_markdown(request, "textDocument.hover.contentFormat"));
    write_range(request, ipl_json_key(json, "range"), use->span);
    ipl_json_end_object(json);
}

void answer_definition(Request *request) {
    Index *index = NULL;
    const Use *use = request_use(request, &index);
    if (use)
        write_location(request, request->result, use->referent.definition);
}

// Completion.

// It stands for the word at the cursor, which may be a keyword so far, or have no letters yet.
#define PLACEHOLDER "nameBeingTyped"

// Returns the source with the placeholder in it, and moves the cursor to that.
static const Source *with_placeholder(Arena *arena, const Source *source, uint32_t *cursor) {
    uint32_t end = *cursor;
    while (*cursor > 0 && name_may_hold(source->text[*cursor - 1]))
        --*cursor;
    if (*cursor < end && isdigit((unsigned char)source->text[*cursor]))
        return source;
    while (*cursor < end && end < source->size && name_may_hold(source->text[end]))
        end++;
    Text text = {.arena = arena};
    text_add_bytes(&text, source->text, *cursor);
    text_add(&text, name_may_hold(source->text[end]) ? PLACEHOLDER " " : PLACEHOLDER);
    text_add_bytes(&text, source->text + end, source->size - end);
    return source_new(arena, source->path, text.bytes, text.size);
}

static void write_candidate(Request *request, Index *index, Candidate candidate, size_t place,
                            bool is_markdown) {
    static const int kinds[] = {
        [CANDIDATE_VARIABLE] = 6, [CANDIDATE_FUNCTION] = 3, [CANDIDATE_FIELD] = 5,
        [CANDIDATE_CASE] = 20,    [CANDIDATE_TYPE] = 22,    [CANDIDATE_IMPORT] = 9,
        [CANDIDATE_KEYWORD] = 14,
    };
    IplJson *json = request->result;
    ipl_json_begin_object(json);
    ipl_json_text(ipl_json_key(json, "label"), candidate.name);
    ipl_json_integer(ipl_json_key(json, "kind"), kinds[candidate.kind]);
    ipl_json_text(ipl_json_key(json, "sortText"), arena_format(request->arena, "%08zu", place));
    if (candidate.referent) {
        Description description = query_describe(index, *candidate.referent);
        size_t size = strcspn(description.code, "{\n");
        ipl_json_bytes(ipl_json_key(json, "detail"), description.code,
                       size - (description.code[size] == '{'));
        description.code = NULL;
        if (description.comment || description.remark)
            write_markup(request, ipl_json_key(json, "documentation"), description, is_markdown);
    }
    ipl_json_end_object(json);
}

// Only a file whose stem is a name can be imported without quotes.
static void offer_file(Request *request, Candidates *found, const char *file_name) {
    const char *dot = strrchr(file_name, '.');
    if (!dot || (strcmp(dot, ".ipl") != 0 && strcmp(dot, ".xml") != 0))
        return;
    const char *stem = arena_copy(request->arena, file_name, (size_t)(dot - file_name));
    if (query_is_name(request->arena, stem))
        VEC_PUSH(request->arena, found, ((Candidate){stem, CANDIDATE_IMPORT, NULL}));
}

// `skipped` is the name of a file, or is empty.
static void offer_folder(Request *request, Candidates *found, const char *folder,
                         const char *skipped) {
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        if (strcmp(entries[i]->d_name, skipped) != 0)
            offer_file(request, found, entries[i]->d_name);
        free(entries[i]);
    }
    free((void *)entries);
}

static Candidates importable_files(Request *request) {
    Candidates found = {0};
    const char *importer = request->document->path;
    PathList folders = request->editor->options->request.search_folders;
    offer_folder(request, &found, files_folder(request->arena, importer),
                 files_base_name(importer));
    for (size_t i = 0; i < folders.count; i++)
        offer_folder(request, &found, folders.items[i], "");
    for (size_t i = 0; bundled_name(i); i++)
        offer_file(request, &found, bundled_name(i));
    return found;
}

void answer_completion(Request *request) {
    const Source *source = request_source(request);
    uint32_t cursor = request_offset(request, source, "position");
    CompileRequest compile = request_to_check(request, request->arena,
                                              with_placeholder(request->arena, source, &cursor));
    Index *index = request_index(&compile, cursor, &(CompileResult){0});
    Candidates candidates =
        query_wants_file(index) ? importable_files(request) : query_complete(index);
    bool is_markdown =
        reads_markdown(request, "textDocument.completion.completionItem.documentationFormat");
    ipl_json_begin_array(request->result);
    for (size_t i = 0; i < candidates.count; i++)
        write_candidate(request, index, candidates.items[i], i, is_markdown);
    ipl_json_end_array(request->result);
}

// Signature help.

#define SIGNATURE_CAPABILITIES "textDocument.signatureHelp.signatureInformation."

static void write_parameter(const Request *request, IplJson *json, const char *label, Bytes part) {
    ipl_json_begin_object(json);
    ipl_json_key(json, "label");
    if (params_is_true(request->editor->capabilities,
                       SIGNATURE_CAPABILITIES "parameterInformation.labelOffsetSupport")) {
        size_t start = utf16_length(label, (size_t)(part.bytes - label));
        ipl_json_begin_array(json);
        ipl_json_count(json, start);
        ipl_json_count(json, start + utf16_length(part.bytes, part.size));
        ipl_json_end_array(json);
    } else {
        ipl_json_bytes(json, part.bytes, part.size);
    }
    ipl_json_end_object(json);
}

static void write_signature(Request *request, const Signature *signature, const char *comment) {
    IplJson *json = request->result;
    ipl_json_begin_object(json);
    ipl_json_text(ipl_json_key(json, "label"), signature->label);
    if (comment)
        write_markup(request, ipl_json_key(json, "documentation"),
                     (Description){.comment = comment},
                     reads_markdown(request, SIGNATURE_CAPABILITIES "documentationFormat"));
    ipl_json_begin_array(ipl_json_key(json, "parameters"));
    for (size_t i = 0; i < signature->parameters.count; i++)
        write_parameter(request, json, signature->label, signature->parameters.items[i]);
    ipl_json_end_array(json);
    ipl_json_end_object(json);
}

void answer_signature(Request *request) {
    const Source *source = request_source(request);
    CompileRequest compile = request_to_check(request, request->arena, source);
    OpenCall call = query_call(
        request_index(&compile, request_offset(request, source, "position"), &(CompileResult){0}));
    if (call.signatures.count == 0)
        return;
    size_t active = 0;
    while (active + 1 < call.signatures.count &&
           call.signatures.items[active].parameters.count < call.argument_count)
        active++;
    IplJson *json = request->result;
    ipl_json_begin_object(json);
    ipl_json_begin_array(ipl_json_key(json, "signatures"));
    for (size_t i = 0; i < call.signatures.count; i++)
        write_signature(request, &call.signatures.items[i], call.comment);
    ipl_json_end_array(json);
    ipl_json_count(ipl_json_key(json, "activeSignature"), active);
    ipl_json_count(ipl_json_key(json, "activeParameter"), call.argument);
    ipl_json_end_object(json);
}
