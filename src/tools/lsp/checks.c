// What every language gives an editor: diagnostics, their quick fixes, and an outline.
#include <string.h>

#include "driver/files.h"
#include "tools/lsp/request.h"

enum {
    PROTOCOL_ERROR = 1,
    PROTOCOL_WARNING = 2,
};

typedef struct {
    const Source *source;
    CompileResult result;
} Check;

// `headings` may be NULL.
static Check check_document(Request *request, Headings *headings) {
    CompileRequest compile = request_to_check(request, request->arena, request_source(request));
    compile.headings = headings;
    Check check = {compile.source, driver_compile(&compile)};
    if (check.result.status == COMPILE_OUT_OF_MEMORY)
        request->arena->on_exhausted();
    return check;
}

// Diagnostics.

// A place in an imported file is shown at the import that leads to it.
static Span place_in_document(const Check *check, Span span) {
    while (span.source != check->source) {
        const Span *cite = map_get(&check->result.import_cites, span.source);
        span = cite ? *cite : (Span){.source = check->source};
    }
    return span;
}

static void write_related(Request *request, IplJson *json, Span span, const char *message) {
    ipl_json_begin_object(json);
    write_location(request, ipl_json_key(json, "location"), span);
    ipl_json_text(ipl_json_key(json, "message"), message);
    ipl_json_end_object(json);
}

static const char *message_of(Arena *arena, const Check *check, const Diagnostic *diagnostic) {
    Text text = {.arena = arena};
    Span span = diagnostic->span;
    if (span.source != check->source)
        text_format(&text, "in %s, line %u: ", files_base_name(span.source->path),
                    source_position(span.source, span.start).line);
    text_add(&text, diagnostic->message);
    if (diagnostic->help)
        text_format(&text, "\nhelp: %s", diagnostic->help);
    return text_string(&text);
}

// A place in the bundled libraries is left out, since that would have a file written at each edit.
static void write_diagnostic(Request *request, IplJson *json, const Check *check,
                             const Diagnostic *diagnostic) {
    Span span = diagnostic->span;
    ipl_json_begin_object(json);
    write_range(request, ipl_json_key(json, "range"), place_in_document(check, span));
    ipl_json_integer(ipl_json_key(json, "severity"),
                     diagnostic->severity == SEVERITY_ERROR ? PROTOCOL_ERROR : PROTOCOL_WARNING);
    ipl_json_text(ipl_json_key(json, "source"), "ipl");
    ipl_json_text(ipl_json_key(json, "message"), message_of(request->arena, check, diagnostic));
    ipl_json_begin_array(ipl_json_key(json, "relatedInformation"));
    if (span.source != check->source && !span.source->is_bundled)
        write_related(request, json, span, diagnostic->message);
    if (diagnostic->note && !diagnostic->note_span.source->is_bundled)
        write_related(request, json, diagnostic->note_span, diagnostic->note);
    ipl_json_end_array(json);
    ipl_json_end_object(json);
}

// For what belongs to the whole file, such as sorts that are too large to search.
static void write_remark(Request *request, const Check *check, uint32_t offset,
                         const char *message) {
    Severity severity =
        check->result.status == COMPILE_SUCCEEDED ? SEVERITY_WARNING : SEVERITY_ERROR;
    write_diagnostic(request, request->result, check,
                     &(Diagnostic){severity, {check->source, offset, offset}, .message = message});
}

// An imported file's warnings are its own affair.
void answer_diagnostics(Request *request) {
    Check check = check_document(request, NULL);
    const Diagnostics *diagnostics = &check.result.diagnostics;
    ipl_json_begin_array(request->result);
    for (size_t i = 0; i < diagnostics->kept.count; i++) {
        const Diagnostic *diagnostic = diagnostics->kept.items[i];
        if (diagnostic->severity == SEVERITY_ERROR || diagnostic->span.source == check.source)
            write_diagnostic(request, request->result, &check, diagnostic);
    }
    if (diagnostics->dropped_count > 0)
        write_remark(
            request, &check, check.source->size,
            arena_format(request->arena, "%zu more are not shown", diagnostics->dropped_count));
    if (check.result.problem)
        write_remark(request, &check, 0, check.result.problem);
    ipl_json_end_array(request->result);
    for (size_t i = 0; i < check.result.imported_paths.count; i++) {
        const char *path = files_real_path(request->arena, check.result.imported_paths.items[i]);
        text_add_bytes(request->imports, path, strlen(path) + 1);
    }
}

// Quick fixes.

// A fix may bring spaces or a line break along with its words.
static const char *title_of(Arena *arena, Fix fix) {
    const char *old = span_excerpt(arena, fix.span);
    const char *start = fix.text + strspn(fix.text, " \n");
    int size = (int)strcspn(start, "\n");
    while (size > 0 && start[size - 1] == ' ')
        size--;
    if (!*old)
        return arena_format(arena, "Insert `%.*s`", size, start);
    return *fix.text ? arena_format(arena, "Change `%s` to `%.*s`", old, size, start)
                     : arena_format(arena, "Remove `%s`", old);
}

static void write_action(Request *request, const Check *check, const Diagnostic *diagnostic) {
    IplJson *json = request->result;
    ipl_json_begin_object(json);
    ipl_json_text(ipl_json_key(json, "title"), title_of(request->arena, diagnostic->fix));
    ipl_json_text(ipl_json_key(json, "kind"), "quickfix");
    ipl_json_bool(ipl_json_key(json, "isPreferred"), true);
    ipl_json_begin_array(ipl_json_key(json, "diagnostics"));
    write_diagnostic(request, json, check, diagnostic);
    ipl_json_end_array(json);
    ipl_json_begin_object(ipl_json_key(json, "edit"));
    ipl_json_begin_object(ipl_json_key(json, "changes"));
    ipl_json_begin_array(ipl_json_key(json, request->document->uri));
    write_edit(request, json, diagnostic->fix.span, diagnostic->fix.text);
    ipl_json_end_array(json);
    ipl_json_end_object(json);
    ipl_json_end_object(json);
    ipl_json_end_object(json);
}

static bool wants_quick_fixes(json_object *params) {
    json_object *kinds = params_find(params, "context.only");
    for (size_t i = 0; i < params_count(kinds); i++) {
        const char *kind = params_text(json_object_array_get_idx(kinds, i), "").bytes;
        if (kind && (!*kind || strcmp(kind, "quickfix") == 0))
            return true;
    }
    return params_count(kinds) == 0;
}

static uint32_t line_at(const Source *source, uint32_t offset) {
    return source_position(source, offset).line;
}

// Those of the whole lines are offered, but one at the cursor comes first.
void answer_code_actions(Request *request) {
    Check check = check_document(request, NULL);
    const Diagnostics *diagnostics = &check.result.diagnostics;
    uint32_t start = request_offset(request, check.source, "range.start");
    uint32_t end = request_offset(request, check.source, "range.end");
    ipl_json_begin_array(request->result);
    for (int round = 0; round < 2 && wants_quick_fixes(request->params); round++) {
        for (size_t i = 0; i < diagnostics->kept.count; i++) {
            const Diagnostic *diagnostic = diagnostics->kept.items[i];
            Span span = diagnostic->span;
            if (!diagnostic->fix.text || diagnostic->fix.span.source != check.source ||
                span.source != check.source)
                continue;
            bool is_at_cursor = span.start <= end && start <= span.end;
            bool is_on_lines = line_at(span.source, span.start) <= line_at(span.source, end) &&
                               line_at(span.source, start) <= line_at(span.source, span.end);
            if (is_on_lines && is_at_cursor == (round == 0))
                write_action(request, &check, diagnostic);
        }
    }
    ipl_json_end_array(request->result);
}

// The outline.

static void start_symbol(IplJson *json, const Heading *heading) {
    static const int kinds[] = {
        [HEADING_MODULE] = 2,  [HEADING_CLASS] = 5,     [HEADING_INTERFACE] = 11,
        [HEADING_RECORD] = 23, [HEADING_ENUM] = 10,     [HEADING_CASE] = 22,
        [HEADING_TYPE] = 26,   [HEADING_FIELD] = 8,     [HEADING_FUNCTION] = 12,
        [HEADING_METHOD] = 6,  [HEADING_VARIABLE] = 13, [HEADING_CONSTANT] = 14,
        [HEADING_EVENT] = 24,  [HEADING_CLAIM] = 7,
    };
    ipl_json_begin_object(json);
    ipl_json_text(ipl_json_key(json, "name"), heading->name);
    ipl_json_integer(ipl_json_key(json, "kind"), kinds[heading->kind]);
}

static void write_tree(Request *request, IplJson *json, Headings headings) {
    ipl_json_begin_array(json);
    for (size_t i = 0; i < headings.count; i++) {
        const Heading *heading = &headings.items[i];
        start_symbol(json, heading);
        if (heading->detail)
            ipl_json_text(ipl_json_key(json, "detail"), heading->detail);
        write_range(request, ipl_json_key(json, "range"), heading->span);
        write_range(request, ipl_json_key(json, "selectionRange"), heading->name_span);
        write_tree(request, ipl_json_key(json, "children"), heading->children);
        ipl_json_end_object(json);
    }
    ipl_json_end_array(json);
}

// `container` is NULL at the top.
static void write_flat(Request *request, IplJson *json, Headings headings, const char *container) {
    for (size_t i = 0; i < headings.count; i++) {
        const Heading *heading = &headings.items[i];
        start_symbol(json, heading);
        write_location(request, ipl_json_key(json, "location"), heading->span);
        if (container)
            ipl_json_text(ipl_json_key(json, "containerName"), container);
        ipl_json_end_object(json);
        write_flat(request, json, heading->children, heading->name);
    }
}

void answer_outline(Request *request) {
    Headings headings = {0};
    check_document(request, &headings);
    if (params_is_true(request->editor->capabilities,
                       "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport")) {
        write_tree(request, request->result, headings);
        return;
    }
    ipl_json_begin_array(request->result);
    write_flat(request, request->result, headings, NULL);
    ipl_json_end_array(request->result);
}
