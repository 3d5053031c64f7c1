#include "frontend/ipl/session.h"

#include <string.h>

#include "frontend/ipl/check/check.h"
#include "frontend/ipl/imports.h"
#include "frontend/ipl/lower/lower.h"
#include "frontend/ipl/namespace.h"
#include "frontend/ipl/parse/parse.h"
#include "frontend/ipl/protocol/protocol.h"

struct Session {
    Names names;
    IrTypes types;
    Unifier unifier;
    Program program; // The latest input.
    Checker *checker;
};

Session *session_new(Arena *arena) {
    Session *session = ARENA_NEW(arena, Session);
    session->names.arena = session->types.keys.arena = arena;
    session->unifier = (Unifier){.types = &session->types, .fallback = &ir_int_type};
    session->program =
        (Program){.arena = arena, .names = &session->names, .unifier = &session->unifier};
    session->checker = checker_new(&session->program);
    return session;
}

static Program *begin_input(Session *session, FrontendJob *job) {
    Program *program = &session->program;
    *program = (Program){job,
                         program->arena,
                         program->names,
                         job->diagnostics,
                         program->unifier,
                         .inputs = program->inputs,
                         .declarations = program->declarations};
    set_add(program->arena, &program->inputs, job->source);
    job->module->types = &session->types;
    return program;
}

void session_compile(Session *session, FrontendJob *job) {
    Program *program = begin_input(session, job);
    if (!imports_gather(program))
        return;
    namespace_declare(program);
    if (!protocol_expand(program))
        return;
    const Symbol *entry = check_program(session->checker);
    if (job->diagnostics->error_count == 0 && !job->usage_problem)
        lower_program(program, entry);
}

void session_keep(Session *session) {
    checker_keep(session->checker);
}

void session_forget(Session *session) {
    checker_forget(session->checker);
}

Completions session_complete(Session *session, Arena *arena, const char *path) {
    return checker_complete(session->checker, arena, path);
}

// Until its brace comes, `record Point` reads as two names.
static bool ends_in_declaration_head(const Token *first, const Token *end) {
    return end - first >= 2 && end[-1].kind == TOKEN_NAME && end[-2].kind == TOKEN_NAME &&
           (strcmp(end[-2].name, "record") == 0 || strcmp(end[-2].name, "enum") == 0);
}

// Whether the text's only syntax error is that it ends too soon, as `let x =` does.
static bool stops_short(Arena *arena, const char *text, size_t size) {
    Source *source = source_new(arena, "", text, size);
    source->is_typed = true;
    Diagnostics diagnostics = {.arena = arena};
    parse_program(source, &(Names){.arena = arena}, &diagnostics);
    return diagnostics.error_count == 1 && diagnostics.kept.items[0]->is_at_end;
}

// The lexer gives up on a string or a comment that has no end, and may yet be given one.
bool session_needs_more(Arena *arena, const char *text, size_t size, Unfinished *unfinished) {
    size_t seen = unfinished->size_seen;
    const Source *source = source_new(arena, "", text + seen, size - seen);
    const Token *first =
        lexer_run(&token_lexicon, source, &(Names){.arena = arena}, &(Diagnostics){.arena = arena});
    const Token *token = first;
    long open = unfinished->open_brackets;
    for (; token->kind != TOKEN_END && open >= 0; token++) {
        const char *start = source->text + token->span.start;
        if (token->kind == TOKEN_INVALID && token->span.end == source->size)
            return *start == '/' || strchr(token_lexicon.quotes, *start);
        open += bracket_change(token->kind);
    }
    *unfinished = (Unfinished){size, open};
    if (open != 0)
        return open > 0;
    return ends_in_declaration_head(first, token) || stops_short(arena, text, size);
}
