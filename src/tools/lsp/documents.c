// A document's text is changed in place, so its memory follows its greatest size, and not the
// number of edits.
#include "tools/lsp/documents.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "driver/files.h"
#include "support/encoding.h"
#include "support/utf8.h"

// Positions.

// Only a character of four bytes takes two units.
static size_t units_starting_at(char byte) {
    return ipl_utf8_is_continuation(byte) ? 0 : 1 + (size_t)((unsigned char)byte >= 0xF0);
}

size_t utf16_length(const char *bytes, size_t size) {
    size_t units = 0;
    for (size_t i = 0; i < size; i++)
        units += units_starting_at(bytes[i]);
    return units;
}

size_t utf16_to_bytes(Bytes line, int64_t units) {
    size_t size = 0;
    for (; size < line.size && !ipl_is_line_end(line.bytes[size]); size++) {
        units -= (int64_t)units_starting_at(line.bytes[size]);
        if (units < 0)
            break;
    }
    return size;
}

Point point_from(json_object *owner, const char *path) {
    json_object *position = params_find(owner, path);
    Point point = {params_integer(position, "line"), params_integer(position, "character")};
    return point.character < 0 ? (Point){.line = -1} : point;
}

// A line ends in LF, CRLF or CR.
static bool ends_line(const char *at) {
    return *at == '\n' || (*at == '\r' && at[1] != '\n');
}

// A point beyond the text stands for its end.
static size_t offset_of(const Document *document, Point point) {
    const char *text = document->text.bytes;
    size_t size = document->text.size;
    size_t at = document->landmark.offset;
    int64_t line = document->landmark.line;
    for (; at > 0 && line >= point.line; at--)
        line -= ends_line(text + at - 1);
    for (; at < size && line < point.line; at++)
        line += ends_line(text + at);
    return at + utf16_to_bytes((Bytes){text + at, size - at}, point.character);
}

// It goes a byte before the edit, which could otherwise join a CR and an LF around it.
static void move_landmark(Document *document, size_t edit) {
    Landmark *mark = &document->landmark;
    size_t offset = edit > 0 ? edit - 1 : 0;
    for (; mark->offset > offset; mark->offset--)
        mark->line -= ends_line(document->text.bytes + mark->offset - 1);
    for (; mark->offset < offset; mark->offset++)
        mark->line += ends_line(document->text.bytes + mark->offset);
}

bool document_line_is_marked(const Document *document, int64_t line) {
    return document->has_marks &&
           strncmp(document->text.bytes + offset_of(document, (Point){.line = line}), IPL_UTF8_MARK,
                   strlen(IPL_UTF8_MARK)) == 0;
}

// URIs.

const char *uri_to_path(Arena *arena, const char *uri) {
    if (strncasecmp(uri, "file:/", strlen("file:/")) != 0)
        return NULL;
    const char *at = uri + strlen("file:");
    if (at[1] == '/')
        at += strncmp(at, "//localhost/", strlen("//localhost/")) == 0 ? strlen("//localhost") : 2;
    if (*at != '/')
        return NULL;
    Text path = {.arena = arena};
    for (; *at; at++) {
        char byte = *at;
        if (byte == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            byte = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 2;
        }
        text_add_bytes(&path, &byte, 1);
    }
    return text_string(&path);
}

const char *uri_from_path(Arena *arena, const char *path) {
    Text uri = {.arena = arena};
    text_add(&uri, "file://");
    for (; *path; path++)
        text_format(&uri, isalnum((unsigned char)*path) || strchr("/-._~", *path) ? "%c" : "%%%02X",
                    (unsigned char)*path);
    return text_string(&uri);
}

// The list.

Document *documents_find(Document *list, const char *uri) {
    while (list && !(uri && strcmp(list->uri, uri) == 0))
        list = list->next;
    return list;
}

void documents_close(Document **list, const Document *document) {
    while (*list != document)
        list = &(*list)->next;
    *list = document->next;
    Arena arena = document->arena;
    arena_free(&arena);
}

// What the editor calls a file counts only if its extension does not say.
static const Language *language_of(const char *path, const char *editors_name,
                                   const Options *options) {
    const Language *language = driver_language_of_path(path);
    const char *extension = strrchr(files_base_name(path), '.');
    if (language || (extension && strcasecmp(extension, ".xml") == 0))
        return language;
    language = editors_name ? frontend_find_language(editors_name) : NULL;
    language = language ? language : options->request.language;
    return language ? language : &frontend_languages[0];
}

static void replace_text(Document *document, size_t start, size_t end, Bytes text) {
    Text *whole = &document->text;
    move_landmark(document, start);
    ipl_writer_room(text_writer(whole), text.size + 1);
    memmove(whole->bytes + start + text.size, whole->bytes + end, whole->size - end);
    memcpy(whole->bytes + start, text.bytes, text.size);
    whole->size = whole->size - (end - start) + text.size;
    whole->bytes[whole->size] = '\0';
    document->has_marks = (document->has_marks && whole->size > text.size) ||
                          memmem(text.bytes, text.size, IPL_UTF8_MARK, strlen(IPL_UTF8_MARK));
    document->is_stale = true;
}

void documents_open(Document **list, json_object *item, const Options *options) {
    Bytes uri = params_text(item, "uri");
    Bytes text = params_text(item, "text");
    if (!uri.bytes || !text.bytes)
        return;
    if (documents_find(*list, uri.bytes))
        documents_close(list, documents_find(*list, uri.bytes));
    Arena first = {.on_exhausted = options->arena->on_exhausted};
    Document *document = ARENA_NEW(&first, Document);
    *document = (Document){*list, first, .version = params_integer(item, "version")};
    Arena *arena = document->text.arena = document->imports.arena = &document->arena;
    document->uri = arena_copy(arena, uri.bytes, uri.size);
    const char *path = uri_to_path(arena, document->uri);
    document->path = path ? path : document->uri;
    document->real_path = path ? files_real_path(arena, path) : document->uri;
    document->language =
        language_of(document->path, params_text(item, "languageId").bytes, options);
    replace_text(document, 0, 0, text);
    *list = document;
}

void document_change(Document *document, json_object *change) {
    Bytes text = params_text(change, "text");
    Point from = point_from(change, "range.start");
    Point to = point_from(change, "range.end");
    if (text.bytes && !params_find(change, "range")) {
        replace_text(document, 0, document->text.size, text);
    } else if (text.bytes && from.line >= 0 && to.line >= 0) {
        size_t start = offset_of(document, from);
        size_t end = offset_of(document, to);
        replace_text(document, start < end ? start : end, start < end ? end : start, text);
    }
}

bool document_imports(const Document *document, const char *real_path) {
    const Text *imports = &document->imports;
    for (size_t at = 0; at < imports->size; at += strlen(imports->bytes + at) + 1)
        if (strcmp(imports->bytes + at, real_path) == 0)
            return true;
    return false;
}
