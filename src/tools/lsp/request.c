// What the handlers share: running a front end on the editor's text, and turning spans into the
// protocol's positions and URIs.
#include "tools/lsp/request.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "driver/files.h"
#include "support/replace.h"

void request_refuse(Request *request, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (!request->refusal)
        request->refusal = arena_vformat(request->arena, format, arguments);
    va_end(arguments);
}

// Checking.

CompileRequest request_to_check(const Request *request, Arena *arena, const Source *source) {
    CompileRequest compile = request->editor->options->request;
    compile.arena = arena;
    compile.source = source;
    compile.language = request->document->language;
    compile.goal = GOAL_DIAGNOSTICS;
    for (const Document *open = request->editor->documents; open; open = open->next)
        if (open->text.size <= SOURCE_MAX_SIZE)
            VEC_PUSH(arena, &compile.open_files,
                     ((OpenFile){open->real_path, {open->text.bytes, open->text.size}}));
    return compile;
}

const Source *request_source(const Request *request) {
    const Document *document = request->document;
    return source_new(request->arena, document->path, document->text.bytes, document->text.size);
}

Index *request_index(CompileRequest *compile, uint32_t cursor, CompileResult *result) {
    compile->index = index_new(compile->arena, cursor);
    *result = driver_compile(compile);
    if (result->status == COMPILE_OUT_OF_MEMORY)
        compile->arena->on_exhausted();
    return compile->index;
}

const Use *request_use(Request *request, Index **index) {
    const Source *source = request_source(request);
    CompileRequest compile = request_to_check(request, request->arena, source);
    *index = request_index(&compile, NO_CURSOR, &(CompileResult){0});
    return query_use_at(*index, source, request_offset(request, source, "position"));
}

uint32_t request_offset(const Request *request, const Source *source, const char *path) {
    Point point = point_from(request->params, path);
    if (point.line < 0 || (size_t)point.line >= source->line_starts.count)
        return point.line < 0 ? 0 : source->size;
    Span line = source_line(source, (uint32_t)point.line + 1);
    point.character -= document_line_is_marked(request->document, point.line);
    return line.start +
           (uint32_t)utf16_to_bytes((Bytes){source->text + line.start, line.end - line.start},
                                    point.character);
}

// The bundled libraries. An editor can open only a file, so each is copied to the user's cache.

static const char *library_folder(Arena *arena) {
    const char *cache = getenv("XDG_CACHE_HOME");
    const char *home = getenv("HOME");
    if (!cache || *cache != '/')
        cache = arena_format(arena, "%s/.cache", home ? home : "");
    return arena_format(arena, "%s/ipl/" IPL_VERSION, files_real_path(arena, cache));
}

static void make_folders(Arena *arena, const char *path) {
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));)
        mkdir(arena_copy(arena, path, (size_t)(slash - path)), S_IRWXU);
}

// The copy is read-only, since a change to it would have no effect.
static void copy_library(Request *request, const Source *source, const char *path) {
    Bytes copy = {0};
    if (!files_read(request->arena, path, SOURCE_MAX_SIZE, &copy) && copy.size == source->size &&
        memcmp(copy.bytes, source->text, copy.size) == 0)
        return;
    make_folders(request->arena, path);
    IplReplacement replacement;
    int error = ipl_replacement_finish(
        &replacement,
        ipl_replacement_write(&replacement, path, IPL_MODE_PLAIN, source->text, source->size));
    if (error != 0 || chmod(path, S_IRUSR | S_IRGRP | S_IROTH) != 0)
        request_refuse(request, "cannot write a copy of the library to %s: %s", path,
                       strerror(error != 0 ? error : errno));
}

// Files.

typedef struct {
    const char *real_path;
    const char *uri;          // NULL until it is wanted.
    const Document *document; // NULL unless it is open.
    // The last position that was written. The next is counted from there if it is on the same line,
    // so that many on one long line take linear time.
    uint32_t line;
    uint32_t offset;
    size_t units;
} KnownFile;

static const Document *document_at(const Request *request, const char *real_path) {
    const Document *document = request->document;
    if (strcmp(document->real_path, real_path) == 0)
        return document;
    for (document = request->editor->documents; document; document = document->next)
        if (strcmp(document->real_path, real_path) == 0)
            break;
    return document;
}

static KnownFile *file_of(Request *request, const Source *source) {
    Arena *arena = request->arena;
    KnownFile *file = map_get(&request->files, source);
    if (file)
        return file;
    file = ARENA_NEW(arena, KnownFile);
    file->real_path = request_real_path(request, source);
    file->document = document_at(request, file->real_path);
    map_put(arena, &request->files, source, file);
    return file;
}

const char *request_real_path(Request *request, const Source *source) {
    Arena *arena = request->arena;
    const Document *document = documents_find(request->editor->documents, source->path);
    if (document)
        return document->real_path;
    const char *path = source->is_bundled ? arena_format(arena, "%s/%s", library_folder(arena),
                                                         files_base_name(source->path))
                                          : arena_format(arena, "%s", source->path);
    return files_real_path(arena, path);
}

bool request_is_library(Request *request, const Source *source) {
    const char *folder = library_folder(request->arena);
    return source->is_bundled ||
           strncmp(request_real_path(request, source), folder, strlen(folder)) == 0;
}

const char *request_folder(const Request *request, size_t index) {
    return params_text(json_object_array_get_idx(request->editor->folders, index), "").bytes;
}

const char *request_path_in_folder(const Request *request, size_t index, const char *real_path) {
    const char *folder = request_folder(request, index);
    const char *real_folder = files_real_path(request->arena, folder);
    size_t size = strcmp(real_folder, "/") == 0 ? 0 : strlen(real_folder);
    if (strncmp(real_path, real_folder, size) != 0 || real_path[size] != '/')
        return NULL;
    int folder_size = (int)strlen(folder) - (folder[strlen(folder) - 1] == '/');
    return arena_format(request->arena, "%.*s%s", folder_size, folder, real_path + size);
}

// The editor may know the workspace by a link, and would take the real path for another file.
static const char *uri_of_closed_file(const Request *request, const char *real_path) {
    const char *path = NULL;
    for (size_t i = 0; i < params_count(request->editor->folders) && !path; i++)
        path = request_path_in_folder(request, i, real_path);
    return uri_from_path(request->arena, path ? path : real_path);
}

const char *request_uri(Request *request, const Source *source) {
    KnownFile *file = file_of(request, source);
    if (!file->uri && source->is_bundled)
        copy_library(request, source, file->real_path);
    if (!file->uri)
        file->uri =
            file->document ? file->document->uri : uri_of_closed_file(request, file->real_path);
    return file->uri;
}

// Positions.

static void write_position(KnownFile *file, IplJson *json, const Source *source, uint32_t offset) {
    uint32_t line = source_position(source, offset).line;
    if (line != file->line) {
        file->line = line;
        file->offset = source_line(source, line).start;
        file->units = file->document && document_line_is_marked(file->document, line - 1);
    }
    if (offset >= file->offset)
        file->units += utf16_length(source->text + file->offset, offset - file->offset);
    else
        file->units -= utf16_length(source->text + offset, file->offset - offset);
    file->offset = offset;
    ipl_json_begin_object(json);
    ipl_json_count(ipl_json_key(json, "line"), line - 1);
    ipl_json_count(ipl_json_key(json, "character"), file->units);
    ipl_json_end_object(json);
}

void write_range(Request *request, IplJson *json, Span span) {
    KnownFile *file = file_of(request, span.source);
    ipl_json_begin_object(json);
    write_position(file, ipl_json_key(json, "start"), span.source, span.start);
    write_position(file, ipl_json_key(json, "end"), span.source, span.end);
    ipl_json_end_object(json);
}

void write_location(Request *request, IplJson *json, Span span) {
    ipl_json_begin_object(json);
    ipl_json_text(ipl_json_key(json, "uri"), request_uri(request, span.source));
    write_range(request, ipl_json_key(json, "range"), span);
    ipl_json_end_object(json);
}

void write_edit(Request *request, IplJson *json, Span span, const char *text) {
    ipl_json_begin_object(json);
    write_range(request, ipl_json_key(json, "range"), span);
    ipl_json_text(ipl_json_key(json, "newText"), text);
    ipl_json_end_object(json);
}
