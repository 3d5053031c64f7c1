// One question about a document, while it is being answered. This happens in a child process, so
// nothing here need be freed, and no fault can reach the server.
#ifndef IPL_TOOLS_LSP_REQUEST_H
#define IPL_TOOLS_LSP_REQUEST_H

#include "frontend/ipl/query/query.h"
#include "support/json.h"
#include "tools/lsp/documents.h"

// The protocol's codes.
typedef enum {
    ERROR_PARSE = -32700,
    ERROR_INVALID_REQUEST = -32600,
    ERROR_METHOD_NOT_FOUND = -32601,
    ERROR_INVALID_PARAMS = -32602,
    ERROR_INTERNAL = -32603,
    ERROR_NOT_INITIALIZED = -32002,
    ERROR_REQUEST_FAILED = -32803,
} ErrorCode;

// What the server knows of the editor.
typedef struct {
    const Options *options;
    json_object *capabilities;
    json_object *folders; // An array of the paths of its workspace.
    Document *documents;
} Editor;

typedef struct {
    Arena *arena;
    const Editor *editor;
    const Document *document;
    json_object *params;
    IplJson *result;     // A handler writes one value to it, or none for null.
    const char *refusal; // Or else it sets this.
    Text *imports;       // Of `request_check`, as a Document has them.

    Map files; // From a source to what request.c knows of it.
} Request;

typedef void Handler(Request *request);

// checks.c: for all the languages.
Handler answer_diagnostics, answer_code_actions, answer_outline;
// names.c, references.c and layout.c: for IPL.
Handler answer_hover, answer_definition, answer_completion, answer_signature;
Handler answer_references, answer_highlights, answer_prepare_rename, answer_rename;
Handler answer_formatting;

PRINTF_LIKE(2) void request_refuse(Request *request, const char *format, ...);

// A request to check this source, with imports taken from the editor where it has them.
CompileRequest request_to_check(const Request *request, Arena *arena, const Source *source);

// The document as the front ends see it.
const Source *request_source(const Request *request);

// Checks IPL, and returns its index.
Index *request_index(CompileRequest *compile, uint32_t cursor, CompileResult *result);

// The use of a name at the request's position, or NULL. It sets `index`.
const Use *request_use(Request *request, Index **index);

// The offset in the document's source of a position in the parameters.
uint32_t request_offset(const Request *request, const Source *source, const char *path);

// What tells a source from others, across compilations. For the bundled libraries it is the path of
// the copy that the editor is shown.
const char *request_real_path(Request *request, const Source *source);
bool request_is_library(Request *request, const Source *source);
const char *request_uri(Request *request, const Source *source);

// A folder of the workspace, by the path that the editor has for it.
const char *request_folder(const Request *request, size_t index);
// The file's path by way of that one, or NULL if it is not under the folder.
const char *request_path_in_folder(const Request *request, size_t index, const char *real_path);

// These write one value. The text is that of a TextEdit.
void write_range(Request *request, IplJson *json, Span span);
void write_location(Request *request, IplJson *json, Span span);
void write_edit(Request *request, IplJson *json, Span span, const char *text);

#endif
