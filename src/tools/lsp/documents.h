// The files that the editor has open, with the text that it has for each.
#ifndef IPL_TOOLS_LSP_DOCUMENTS_H
#define IPL_TOOLS_LSP_DOCUMENTS_H

#include "tools/lsp/params.h"
#include "tools/options.h"

// A place near the last edit. Lines are counted from there, since the next is usually close by.
typedef struct {
    size_t offset;
    int64_t line;
} Landmark;

typedef struct Document {
    struct Document *next;
    Arena arena; // It holds the document itself too.
    const char *uri;
    const char *path; // For what is no file, such as an untitled buffer, it is the URI.
    const char *real_path;
    const Language *language; // NULL for a dictionary's XML, which is only imported.
    Text text;                // Byte for byte as the editor sent it.
    Landmark landmark;
    int64_t version;
    bool has_marks; // It holds a byte-order mark, which a Source leaves out.
    bool is_stale;  // The editor has yet to be sent its diagnostics.
    Text imports;   // The real paths of what it imported when last checked, each with a terminator.
} Document;

// Both count from 0, and `character` counts UTF-16 units.
typedef struct {
    int64_t line;
    int64_t character;
} Point;

// Adds the `textDocument` of a `didOpen` to the list, in place of any with its URI.
void documents_open(Document **list, json_object *item, const Options *options);
void documents_close(Document **list, const Document *document);

// `uri` may be NULL.
Document *documents_find(Document *list, const char *uri);

// Applies one of the `contentChanges` of a `didChange`.
void document_change(Document *document, json_object *change);

bool document_imports(const Document *document, const char *real_path);

// Whether this line starts with a byte-order mark.
bool document_line_is_marked(const Document *document, int64_t line);

// The line is negative if there is no position there.
Point point_from(json_object *owner, const char *path);

// How many bytes of a line these UTF-16 units take. It stops at the end of the line.
size_t utf16_to_bytes(Bytes line, int64_t units);
size_t utf16_length(const char *bytes, size_t size);

// Returns NULL unless the URI is that of a file on this machine.
const char *uri_to_path(Arena *arena, const char *uri);
const char *uri_from_path(Arena *arena, const char *path);

#endif
