// The language server's loop. The server itself keeps only the text of the open documents. Each
// check and each question runs the front end afresh in a child process, which takes milliseconds.
// So no answer can be out of date, the server's memory follows the text alone, and a program that
// exhausts the compiler costs just that one answer.
#include "tools/lsp/lsp.h"

#include <assert.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "support/machine.h"
#include "tools/child.h"
#include "tools/lsp/request.h"
#include "tools/lsp/transport.h"

enum {
    MAPPED_SIZE = 128 << 10,
    MAX_JSON_DEPTH = 100,
    MAX_SECONDS = 10,            // For one answer about a document.
    MAX_WORKSPACE_SECONDS = 120, // For one about all the files.
};

typedef enum {
    PHASE_NEW,
    PHASE_RUNNING,
    PHASE_SHUT_DOWN,
} Phase;

typedef struct {
    Editor editor;
    Transport transport;
    Arena *arena; // For one message.
    Phase phase;
    bool is_told_to_exit;
} Server;

// Sending.

typedef struct {
    Text text;
    IplJson json;
} Message;

static IplJson *start_message(Server *server, Message *message) {
    message->text = (Text){.arena = server->arena};
    message->json = ipl_json_new(text_writer(&message->text));
    ipl_json_begin_object(&message->json);
    ipl_json_text(ipl_json_key(&message->json, "jsonrpc"), "2.0");
    return &message->json;
}

static void send_message(Server *server, Message *message) {
    ipl_json_end_object(&message->json);
    transport_send(&server->transport, (Bytes){message->text.bytes, message->text.size});
}

static IplJson *start_response(Server *server, Message *message, json_object *id) {
    IplJson *json = start_message(server, message);
    Bytes name = params_text(id, "");
    if (name.bytes)
        ipl_json_bytes(ipl_json_key(json, "id"), name.bytes, name.size);
    else
        ipl_write_text(ipl_json_raw(ipl_json_key(json, "id")), json_object_to_json_string(id));
    return json;
}

static void send_result(Server *server, json_object *id, const char *result) {
    assert(result);
    Message message;
    ipl_write_text(ipl_json_raw(ipl_json_key(start_response(server, &message, id), "result")),
                   result);
    send_message(server, &message);
}

static void send_error(Server *server, json_object *id, ErrorCode code, const char *text) {
    Message message;
    IplJson *json = start_response(server, &message, id);
    ipl_json_begin_object(ipl_json_key(json, "error"));
    ipl_json_integer(ipl_json_key(json, "code"), code);
    ipl_json_text(ipl_json_key(json, "message"), text);
    ipl_json_end_object(json);
    send_message(server, &message);
}

// Answering, in a child.

typedef struct {
    const char *method;
    Handler *handler;
    bool is_for_all_languages;
    bool searches_workspace;
} Question;

typedef struct {
    const Question *question;
    Request request;
} Job;

// The child writes these in order, the first two with terminators.
typedef struct {
    const char *refusal; // Empty if there is a result.
    const char *result;
    Bytes imports;
    ErrorCode code; // Of the refusal.
} Answer;

static unsigned seconds_for(const Question *question) {
    return question->searches_workspace ? MAX_WORKSPACE_SECONDS : MAX_SECONDS;
}

static bool answer_in_child(void *context) {
    Job *job = context;
    Request *request = &job->request;
    signal(SIGALRM, SIG_DFL);
    alarm(seconds_for(job->question));
    Text result = {.arena = request->arena};
    Text imports = {.arena = request->arena};
    IplJson json = ipl_json_new(text_writer(&result));
    request->result = &json;
    request->imports = &imports;
    job->question->handler(request);
    Text output = {.arena = request->arena};
    text_format(&output, "%s%c", request->refusal ? request->refusal : "", '\0');
    text_format(&output, "%s%c", result.size > 0 ? ipl_writer_text(json.out) : "null", '\0');
    text_add_bytes(&output, text_string(&imports), imports.size);
    return ipl_write_all(STDOUT_FILENO, output.bytes, output.size) == 0;
}

static void take_output(void *text, const char *bytes, size_t size) {
    text_add_bytes(text, bytes, size);
}

static const char *cause_of_failure(Arena *arena, const Question *question, ChildEnd end) {
    if (end.error != 0)
        return arena_format(arena, "ipl cannot start a process: %s", strerror(end.error));
    if (end.signal_number == SIGALRM)
        return arena_format(arena, "ipl gave up after %u seconds", seconds_for(question));
    if (end.signal_number != 0)
        return arena_format(arena, "internal error: ipl was ended by a signal: %s",
                            strsignal(end.signal_number));
    return "ipl has run out of memory, or failed; the server's standard error has the cause";
}

static Answer ask(Server *server, const Question *question, const Document *document,
                  json_object *params) {
    Arena *arena = server->arena;
    if (document->text.size > SOURCE_MAX_SIZE)
        return (Answer){arena_format(arena, "this file is larger than the limit of %d MiB",
                                     SOURCE_MAX_SIZE >> 20),
                        .code = ERROR_REQUEST_FAILED};
    Job job = {question, {arena, &server->editor, document, .params = params}};
    Text output = {.arena = arena};
    ChildEnd end = child_run((Child){answer_in_child, &job, take_output, .output = &output});
    if (!end.has_succeeded)
        return (Answer){cause_of_failure(arena, question, end), .code = ERROR_INTERNAL};
    const char *result = strchr(output.bytes, '\0') + 1;
    const char *imports = strchr(result, '\0') + 1;
    return (Answer){output.bytes,
                    result,
                    {imports, (size_t)(output.bytes + output.size - imports)},
                    ERROR_REQUEST_FAILED};
}

// Diagnostics.

static void publish(Server *server, const Document *document, const char *diagnostics) {
    assert(diagnostics);
    Message message;
    IplJson *json = start_message(server, &message);
    ipl_json_text(ipl_json_key(json, "method"), "textDocument/publishDiagnostics");
    ipl_json_begin_object(ipl_json_key(json, "params"));
    ipl_json_text(ipl_json_key(json, "uri"), document->uri);
    if (document->version >= 0)
        ipl_json_integer(ipl_json_key(json, "version"), document->version);
    ipl_write_text(ipl_json_raw(ipl_json_key(json, "diagnostics")), diagnostics);
    ipl_json_end_object(json);
    send_message(server, &message);
}

// A file that could not be checked must not look free of errors.
static const char *failure_as_diagnostics(Arena *arena, const char *cause) {
    Text text = {.arena = arena};
    text_add(&text,
             "[{\"range\": {\"start\": {\"line\": 0, \"character\": 0}, \"end\": {\"line\": 0, "
             "\"character\": 0}}, \"severity\": 1, \"source\": \"ipl\", \"message\": ");
    text_add_quoted(&text, IPL_NOTATION_JSON, cause, strlen(cause));
    text_add(&text, "}]");
    return text_string(&text);
}

static void check(Server *server, Document *document) {
    static const Question question = {.handler = answer_diagnostics};
    Answer answer = ask(server, &question, document, NULL);
    if (*answer.refusal) {
        publish(server, document, failure_as_diagnostics(server->arena, answer.refusal));
        return;
    }
    document->imports.size = 0;
    text_add_bytes(&document->imports, answer.imports.bytes, answer.imports.size);
    publish(server, document, answer.result);
}

static void check_stale_documents(Server *server) {
    for (Document *document = server->editor.documents; document; document = document->next) {
        if (document->is_stale && document->language)
            check(server, document);
        document->is_stale = false;
    }
}

// Notifications.

static Document *document_in(const Server *server, json_object *params) {
    return documents_find(server->editor.documents, params_text(params, "textDocument.uri").bytes);
}

// A file that has come or gone may be one that some import was missing.
static void note_files_changed(Server *server, json_object *params) {
    (void)params;
    for (Document *document = server->editor.documents; document; document = document->next)
        document->is_stale = true;
}

static void note_text_changed(Server *server, const Document *changed) {
    for (Document *document = server->editor.documents; document; document = document->next)
        document->is_stale |= document_imports(document, changed->real_path);
}

static void note_presence_changed(Server *server, const Document *document) {
    if (access(document->path, F_OK) == 0)
        note_text_changed(server, document);
    else
        note_files_changed(server, NULL);
}

static void open_document(Server *server, json_object *params) {
    documents_open(&server->editor.documents, params_find(params, "textDocument"),
                   server->editor.options);
    if (document_in(server, params))
        note_presence_changed(server, document_in(server, params));
}

static void change_document(Server *server, json_object *params) {
    Document *document = document_in(server, params);
    json_object *changes = params_find(params, "contentChanges");
    if (!document)
        return;
    for (size_t i = 0; i < params_count(changes); i++)
        document_change(document, json_object_array_get_idx(changes, i));
    document->version = params_integer(params, "textDocument.version");
    note_text_changed(server, document);
}

static void close_document(Server *server, json_object *params) {
    Document *document = document_in(server, params);
    if (!document)
        return;
    document->version = -1;
    if (document->language)
        publish(server, document, "[]");
    note_presence_changed(server, document);
    documents_close(&server->editor.documents, document);
}

// `uri` may be NULL.
static void set_folder(Server *server, const char *uri, bool is_present) {
    json_object *folders = server->editor.folders;
    const char *path = uri ? uri_to_path(server->arena, uri) : NULL;
    if (!path || !*path)
        return;
    for (size_t i = params_count(folders); i > 0; i--)
        if (strcmp(params_text(json_object_array_get_idx(folders, i - 1), "").bytes, path) == 0)
            json_object_array_del_idx(folders, i - 1, 1);
    if (is_present)
        json_object_array_add(folders, json_object_new_string(path));
}

static void set_folders(Server *server, json_object *list, bool are_present) {
    for (size_t i = 0; i < params_count(list); i++)
        set_folder(server, params_text(json_object_array_get_idx(list, i), "uri").bytes,
                   are_present);
}

static void change_folders(Server *server, json_object *params) {
    set_folders(server, params_find(params, "event.removed"), false);
    set_folders(server, params_find(params, "event.added"), true);
}

// An import that is not open can change on disk, as when another branch is checked out.
static void ask_to_watch_files(Server *server, json_object *params) {
    (void)params;
    if (!params_is_true(server->editor.capabilities,
                        "workspace.didChangeWatchedFiles.dynamicRegistration"))
        return;
    Text request = {.arena = server->arena};
    text_add(&request,
             "{\"jsonrpc\": \"2.0\", \"id\": \"watch\", \"method\": \"client/registerCapability\", "
             "\"params\": {\"registrations\": [{\"id\": \"watch\", "
             "\"method\": \"workspace/didChangeWatchedFiles\", "
             "\"registerOptions\": {\"watchers\": [{\"globPattern\": \"**/*.{xml");
    for (size_t i = 0; i < frontend_language_count; i++)
        text_format(&request, ",%s", frontend_languages[i].name);
    text_add(&request, "}\"}]}}]}}");
    transport_send(&server->transport, (Bytes){request.bytes, request.size});
}

static const struct {
    const char *method;
    void (*take)(Server *server, json_object *params);
} notifications[] = {
    {"initialized", ask_to_watch_files},
    {"textDocument/didOpen", open_document},
    {"textDocument/didChange", change_document},
    {"textDocument/didClose", close_document},
    {"textDocument/didSave", note_files_changed},
    {"workspace/didChangeWatchedFiles", note_files_changed},
    {"workspace/didChangeWorkspaceFolders", change_folders},
};

static void take_notification(Server *server, const char *method, json_object *params) {
    server->is_told_to_exit = strcmp(method, "exit") == 0;
    for (size_t i = 0; i < COUNT_OF(notifications) && server->phase == PHASE_RUNNING; i++)
        if (strcmp(method, notifications[i].method) == 0)
            notifications[i].take(server, params);
}

// Requests.

static const Question questions[] = {
    {"textDocument/codeAction", answer_code_actions, .is_for_all_languages = true},
    {"textDocument/documentSymbol", answer_outline, .is_for_all_languages = true},
    {"textDocument/hover", .handler = answer_hover},
    {"textDocument/definition", .handler = answer_definition},
    {"textDocument/completion", .handler = answer_completion},
    {"textDocument/signatureHelp", .handler = answer_signature},
    {"textDocument/documentHighlight", .handler = answer_highlights},
    {"textDocument/references", answer_references, .searches_workspace = true},
    {"textDocument/prepareRename", .handler = answer_prepare_rename},
    {"textDocument/rename", answer_rename, .searches_workspace = true},
    {"textDocument/formatting", .handler = answer_formatting},
};

static const char capabilities[] =
    "{\"serverInfo\": {\"name\": \"ipl\", \"version\": \"" IPL_VERSION "\"}, \"capabilities\": {"
    "\"positionEncoding\": \"utf-16\", "
    "\"textDocumentSync\": {\"openClose\": true, \"change\": 2, \"save\": true}, "
    "\"codeActionProvider\": {\"codeActionKinds\": [\"quickfix\"]}, "
    "\"documentSymbolProvider\": true, "
    "\"hoverProvider\": true, "
    "\"definitionProvider\": true, "
    "\"completionProvider\": {\"triggerCharacters\": [\".\"]}, "
    "\"signatureHelpProvider\": {\"triggerCharacters\": [\"(\", \",\"]}, "
    "\"documentHighlightProvider\": true, "
    "\"referencesProvider\": true, "
    "\"renameProvider\": {\"prepareProvider\": true}, "
    "\"documentFormattingProvider\": true, "
    "\"workspace\": {\"workspaceFolders\": {\"supported\": true, \"changeNotifications\": true}}}}";

static void initialize(Server *server, json_object *id, json_object *params) {
    server->editor.capabilities = json_object_get(params_find(params, "capabilities"));
    set_folders(server, params_find(params, "workspaceFolders"), true);
    if (params_count(server->editor.folders) == 0)
        set_folder(server, params_text(params, "rootUri").bytes, true);
    server->phase = PHASE_RUNNING;
    send_result(server, id, capabilities);
}

static void answer_question(Server *server, json_object *id, const Question *question,
                            json_object *params) {
    const Document *document = document_in(server, params);
    if (!document) {
        send_error(server, id, ERROR_INVALID_PARAMS, "the request names no open document");
        return;
    }
    if (question->is_for_all_languages ? !document->language
                                       : document->language != frontend_find_language("ipl")) {
        send_result(server, id, "null");
        return;
    }
    Answer answer = ask(server, question, document, params);
    if (*answer.refusal)
        send_error(server, id, answer.code, answer.refusal);
    else
        send_result(server, id, answer.result);
}

static void take_request(Server *server, json_object *id, const char *method, json_object *params) {
    const Question *question = NULL;
    for (size_t i = 0; i < COUNT_OF(questions); i++)
        if (strcmp(method, questions[i].method) == 0)
            question = &questions[i];
    bool is_start = strcmp(method, "initialize") == 0;
    if (server->phase == PHASE_NEW && is_start) {
        initialize(server, id, params);
    } else if (server->phase == PHASE_NEW) {
        send_error(server, id, ERROR_NOT_INITIALIZED, "`initialize` must come first");
    } else if (server->phase == PHASE_SHUT_DOWN || is_start) {
        send_error(server, id, ERROR_INVALID_REQUEST,
                   is_start ? "the server has been initialized already"
                            : "the server is shut down");
    } else if (strcmp(method, "shutdown") == 0) {
        server->phase = PHASE_SHUT_DOWN;
        send_result(server, id, "null");
    } else if (question) {
        answer_question(server, id, question, params);
    } else {
        send_error(server, id, ERROR_METHOD_NOT_FOUND, "the server has no such method");
    }
}

// The loop.

// Checking waits for the end of a run of these, so that it never holds up someone who is typing.
static bool is_part_of_typing(const char *method) {
    return strcmp(method, "textDocument/didChange") == 0 ||
           strcmp(method, "textDocument/completion") == 0 ||
           strcmp(method, "textDocument/signatureHelp") == 0;
}

// The server waits for no response, so it ignores any.
static void take_message(Server *server, json_object *message) {
    json_object *id = params_find(message, "id");
    const char *method = params_text(message, "method").bytes;
    bool has_good_id = json_object_is_type(id, json_type_int) || params_text(id, "").bytes;
    if (!method || !is_part_of_typing(method))
        check_stale_documents(server);
    if (method && !id)
        take_notification(server, method, params_find(message, "params"));
    else if (method && has_good_id)
        take_request(server, id, method, params_find(message, "params"));
    else if (!json_object_object_get_ex(message, "result", NULL) && !params_find(message, "error"))
        send_error(
            server, has_good_id ? id : NULL, ERROR_INVALID_REQUEST,
            "a request is an object with a `method`, and an `id` that is an integer or a string");
}

// The tokener ends a value at a terminator.
static void take_bytes(Server *server, Bytes bytes) {
    json_tokener *tokener = json_tokener_new_ex(MAX_JSON_DEPTH);
    if (!tokener)
        server->arena->on_exhausted();
    json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
    json_object *message = json_tokener_parse_ex(
        tokener, arena_copy(server->arena, bytes.bytes, bytes.size), (int)bytes.size + 1);
    enum json_tokener_error error = json_tokener_get_error(tokener);
    json_tokener_free(tokener);
    if (error == json_tokener_success)
        take_message(server, message);
    else
        send_error(server, NULL, ERROR_PARSE, json_tokener_error_desc(error));
    json_object_put(message);
}

// Returns whether there may be more.
static bool take_next(Server *server) {
    if (!transport_has_message(&server->transport))
        check_stale_documents(server);
    Bytes bytes = {0};
    Arrival arrival = transport_receive(&server->transport, &bytes);
    if (arrival == ARRIVAL_MESSAGE)
        take_bytes(server, bytes);
    else if (arrival == ARRIVAL_BAD_HEADER)
        send_error(server, NULL, ERROR_PARSE, "a header is `Content-Length: N` and an empty line");
    else if (arrival == ARRIVAL_TOO_LARGE)
        send_error(server, NULL, ERROR_PARSE,
                   arena_format(server->arena, "a message is larger than the limit of %d MiB",
                                TRANSPORT_MAX_MESSAGE >> 20));
    return arrival != ARRIVAL_END && !server->is_told_to_exit && !server->transport.is_cut_off;
}

// The protocol asks for a status of 1 if the editor leaves without a `shutdown`.
static IplStatus serve(const Options *options) {
    Arena arena = {.on_exhausted = options->arena->on_exhausted};
    // A fixed threshold has each freed chunk go back to the system, so no child has to copy it.
    mallopt(M_MMAP_THRESHOLD, MAPPED_SIZE);
    Server server = {{options, .folders = json_object_new_array()},
                     {.input.arena = options->arena},
                     .arena = &arena};
    while (take_next(&server))
        arena_reset(&arena);
    while (server.editor.documents)
        documents_close(&server.editor.documents, server.editor.documents);
    json_object_put(server.editor.capabilities);
    json_object_put(server.editor.folders);
    arena_free(&arena);
    return server.phase == PHASE_SHUT_DOWN ? IPL_STATUS_OK : (IplStatus)1;
}

const Command lsp_command = {
    "lsp",
    NULL,
    TAKES_NOTHING,
    serve,
    "usage: ipl lsp [OPTION...]\n\n"
    "Speaks the Language Server Protocol on standard input and output. An editor\n"
    "starts it, to show errors and outlines, and in IPL to complete and rename.\n\n"
    "Options:\n"
    "  -I DIR             a folder to search for imports\n"
    "  --size N|SORT=N,.. Ivy: how many elements each sort has (default 2)\n" HELP_MAX_INT
    "  --stdio            no effect; some editors add it\n"
    "\nExample, in Neovim with editors/vim on its runtimepath:\n  require('ipl').setup()\n",
};
