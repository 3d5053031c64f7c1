// A file: its imports, invariants and theorem headers.
#include <math.h>
#include <string.h>

#include "frontend/tsl/parse/parser.h"

static void parse_file(Reading *reading, const Source *source);

static void begin_theorem(Parser *parser, Name name, Span span) {
    Context *context = context_of(parser);
    tsl_check_locals(parser);
    Theorem *theorem = ARENA_NEW(parser->arena, Theorem);
    *theorem = (Theorem){.name = name, .credit = "", .span = span};
    VEC_PUSH(parser->arena, &context->reading->theory->theorems, theorem);
    *context = (Context){context->reading, context->theorems, .theorem = theorem};
}

// The path of `ipl eval`'s text is `<eval>`, and of standard input `<stdin>`.
static Name name_after_file(Theory *theory, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path + (path[0] == '<');
    const char *end = strrchr(name, path[0] == '<' ? '>' : '.');
    size_t size = end && end > name ? (size_t)(end - name) : strlen(name);
    return names_intern(&theory->names, source_new(theory->arena, path, name, size)->text);
}

// A theorem may have any word for its name.
static void parse_header(Parser *parser) {
    Context *context = context_of(parser);
    advance(parser);
    Token name = peek(parser)->name ? *advance(parser) : expect_name(parser, "the theorem's name");
    begin_theorem(parser, name.name, name.span);
    context->theorem->has_header = true;
    if (sees(parser, TOKEN_STRING))
        context->theorem->credit = take_string(parser).bytes;
    if (!name.name)
        return;
    const Theorem *earlier = map_get(&context->theorems, name.name);
    if (earlier)
        diagnostic_note(diagnostics_error(parser->diagnostics, name.span,
                                          "there is already a theorem `%s` in this file",
                                          name.name),
                        earlier->span, "it is here");
    map_put(parser->arena, &context->theorems, name.name, context->theorem);
}

static void parse_kind(Parser *parser, Invariant *invariant) {
    expect(parser, TOKEN_COLON);
    if (sees_word(parser, "real"))
        invariant->sort = IPL_REAL;
    else if (sees_word(parser, "bool"))
        *invariant = (Invariant){invariant->name, .sort = IPL_TRUTH, .span = invariant->span};
    else if (!sees_word(parser, "int"))
        expected(parser, "`int`, `real` or `bool`");
    advance(parser);
    if (invariant->sort == IPL_TRUTH || !match(parser, TOKEN_GREATER_EQUAL))
        return;
    double sign = match(parser, TOKEN_MINUS) ? -1 : 1;
    double least = sign * tsl_parse_number(parser);
    invariant->least = (invariant->sort == IPL_WHOLE ? ceil(least) : least) + 0.0;
}

// Two files may each declare an invariant that they need, if they agree on it.
static void parse_invariant(Parser *parser) {
    Reading *reading = context_of(parser)->reading;
    advance(parser);
    Token name = expect_name(parser, "the invariant's name");
    Invariant invariant = {name.name, 0, IPL_WHOLE, IPL_INFINITE_IF_TOLD, -INFINITY, name.span};
    parse_kind(parser, &invariant);
    const Invariant *earlier = name.name ? map_get(&reading->invariants, name.name) : NULL;
    bool is_shared = earlier && earlier->span.source && earlier->span.source != name.span.source &&
                     earlier->sort == invariant.sort && earlier->least == invariant.least;
    if (!is_shared && tsl_check_new_name(parser, name))
        map_put(parser->arena, &reading->invariants, name.name,
                theory_add_invariant(reading->theory, invariant));
}

// A file is read once, however often it is imported.
static void parse_import(Parser *parser) {
    Reading *reading = context_of(parser)->reading;
    advance(parser);
    Token name = expect_name(parser, "the name of a file, without its extension");
    if (name.name && sees(parser, TOKEN_DOT))
        expected(parser, "`;`")->help = "leave out the extension";
    const char *file_names[] = {arena_format(parser->arena, "%s.tsl", name.name ? name.name : ""),
                                NULL};
    Import import = {name.span, file_names, .depth = reading->import_depth};
    const Source *source = name.name ? frontend_import(reading->job, import) : NULL;
    reading->lacks_import |= !source;
    if (!source || set_has(&reading->imported, source))
        return;
    reading->import_depth++;
    parse_file(reading, source);
    reading->import_depth--;
}

static void parse_item(Parser *parser, const Source *source) {
    Context *context = context_of(parser);
    if (sees(parser, TOKEN_THEOREM)) {
        parse_header(parser);
    } else if (sees(parser, TOKEN_INVARIANT)) {
        parse_invariant(parser);
    } else if (sees(parser, TOKEN_IMPORT)) {
        parse_import(parser);
    } else {
        if (!context->theorem)
            begin_theorem(parser, name_after_file(context->reading->theory, source->path),
                          parser->next->span);
        tsl_parse_statement(parser, &context->theorem->body);
    }
}

static void parse_file(Reading *reading, const Source *source) {
    Context context = {.reading = reading};
    Parser parser =
        parser_new(&tsl_grammar, source, &reading->theory->names, reading->job->diagnostics);
    parser.context = &context;
    set_add(parser.arena, &reading->imported, source);
    while (tsl_find_statement(&parser)) {
        Token *start = parser.next;
        parse_item(&parser, source);
        tsl_end_statement(&parser, start);
    }
    tsl_check_locals(&parser);
}

Theory *tsl_parse(const FrontendJob *job) {
    Reading reading = {job, .theory = theory_new(job->module->arena)};
    const Invariants *builtins = &reading.theory->invariants;
    for (size_t i = 0; i < builtins->count; i++)
        map_put(reading.theory->arena, &reading.invariants, builtins->items[i]->name,
                builtins->items[i]);
    parse_file(&reading, job->source);
    return reading.theory;
}
