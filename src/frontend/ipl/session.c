// The phases of IPL's front end, and what a prompt asks of it between inputs.
#include "frontend/ipl/session.h"

#include <assert.h>
#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/check.h"
#include "frontend/ipl/ipl.h"
#include "frontend/ipl/lower/lower.h"
#include "frontend/ipl/protocol/protocol.h"
#include "frontend/ipl/query/complete.h"

struct Session {
    World world;
    Program program; // The latest input.
    File *kept;      // The latest that is to be remembered, or NULL.
};

static void declare_builtins(World *world) {
    for (const Builtin *const *table = builtin_tables; *table; table++) {
        for (const Builtin *row = *table; row->name; row++) {
            Symbol *symbol = ARENA_NEW(world->arena, Symbol);
            *symbol =
                (Symbol){SYMBOL_BUILTIN, names_intern(&world->names, row->name), .builtin = row};
            Symbol *namesake = map_get(&world->builtins, symbol->name);
            if (namesake)
                namesake->overload = symbol;
            else
                map_put(world->arena, &world->builtins, symbol->name, symbol);
        }
    }
}

static Program new_program(World *world, FrontendJob *job) {
    return (Program){job,
                     world,
                     world->arena,
                     &world->names,
                     world->types,
                     job ? job->diagnostics : NULL,
                     .index = job ? job->index : NULL};
}

Session *session_new(Arena *arena) {
    Session *session = ARENA_NEW(arena, Session);
    session->world = (World){arena, .names.arena = arena, .types = types_new(arena)};
    session->program = new_program(&session->world, NULL);
    declare_builtins(&session->world);
    return session;
}

// A protocol's declarations change types in place, which an input that fails could not undo. So
// the earlier inputs come into scope only after those.
static void analyse(Session *session) {
    Program *program = &session->program;
    resolve_program(program);
    if (!program->is_stopped)
        protocol_expand(program);
    if (program->is_stopped)
        return;
    scope_link_input(program_main_file(program), session->kept);
    check_program(program);
}

void ipl_compile(FrontendJob *job) {
    assert(!job->index || job->only_checks);
    Session *session = job->session ? job->session : session_new(job->module->arena);
    Program *program = &session->program;
    *program = new_program(&session->world, job);
    index_start(program);
    analyse(session);
    index_finish(program);
    if (job->diagnostics->error_count == 0 && !job->usage_problem && !job->only_checks)
        lower_program(program);
}

// Once a variable is hidden, only a function could read it. If none does, its value can go.
static void release_hidden(const Program *program, const Symbol *symbol) {
    const Symbol *hidden = symbol->replaced;
    File *earlier = symbol->file->earlier;
    if (!hidden && earlier) {
        Meaning meaning = scope_search(program, earlier, SPACE_VALUES, symbol->name);
        hidden = meaning.is_imported ? NULL : meaning.target;
    }
    if (hidden && hidden->home && !hidden->is_shared)
        hidden->home->integer = 0;
}

// An input that brings no names is left out, so that it does not slow every later search.
void session_keep(Session *session) {
    const Program *program = &session->program;
    bool has_names = program->declarations.count > 0 || program->files.count > 1;
    for (size_t i = 0; i < program->items.count; i++) {
        Symbol *symbol = program->items.items[i].symbol;
        if (!symbol)
            continue;
        has_names = symbol->is_earlier = true;
        release_hidden(program, symbol);
    }
    if (has_names)
        session->kept = program_main_file(program);
}

// Questions about names.

// The record that the variable or the field at the end of a path holds, or NULL.
static Term *record_at(const Program *program, File *file, Name path) {
    const Symbol *symbol = scope_search(program, file, SPACE_VALUES, path).target;
    Term *type = symbol ? symbol->type : NULL;
    const char *dot = strrchr(path, '.');
    if (!symbol && dot) {
        Term *owner = record_at(program, file,
                                names_intern_bytes(program->names, path, (size_t)(dot - path)));
        const Member *field = owner ? types_member(program->types, owner,
                                                   declaration_member(type_declaration(owner),
                                                                      path_last(program, path)))
                                    : NULL;
        type = field ? field->type : NULL;
    }
    return type && term_is(type, FORM_RECORD) ? type : NULL;
}

// The names that could stand last in the path. `site` says which kinds are wanted.
static Candidates candidates_for(Session *session, Index *index, const char *path, Site site) {
    const Program *program = index->program;
    const char *dot = strrchr(path, '.');
    if (dot && !session->kept)
        return (Candidates){0};
    if (dot) {
        site.qualifier = names_intern_bytes(program->names, path, (size_t)(dot - path));
        const Declaration *named =
            scope_search(program, session->kept, SPACE_TYPES, site.qualifier).target;
        site.owner_type = record_at(program, session->kept, site.qualifier);
        if (site.owner_type)
            site.owner = type_declaration(site.owner_type);
        else if (named && (site.wants_field || term_is(named->type, FORM_ENUM)))
            site.owner = type_declaration(named->type);
    }
    index->site = site;
    return complete_site(index, session->kept);
}

static Index *index_of(const Session *session, Arena *arena) {
    Index *index = index_new(arena, NO_CURSOR);
    index_keep_program(index, &session->program);
    return index;
}

Completions session_complete(Session *session, Arena *arena, const char *path) {
    Candidates candidates = candidates_for(session, index_of(session, arena), path,
                                           (Site){.wants_value = true, .wants_type = true});
    Completions names = {0};
    for (size_t i = 0; i < candidates.count; i++)
        VEC_PUSH(arena, &names, candidates.items[i].name);
    return names;
}

// A value, a type and a field may share a name.
Descriptions session_describe(Session *session, Arena *arena, const char *path) {
    const Site sites[] = {{.wants_value = true}, {.wants_type = true}, {.wants_field = true}};
    const char *name = strchr(path, '.') ? strrchr(path, '.') + 1 : path;
    Index *index = index_of(session, arena);
    Descriptions found = {0};
    Map seen = {0};
    for (size_t i = 0; i < COUNT_OF(sites); i++) {
        Candidates candidates = candidates_for(session, index, path, sites[i]);
        for (size_t j = 0; j < candidates.count; j++) {
            const Referent *referent = candidates.items[j].referent;
            if (referent && strcmp(candidates.items[j].name, name) == 0 &&
                set_add(arena, &seen, referent_identity(*referent)))
                VEC_PUSH(arena, &found, query_describe(index, *referent));
        }
    }
    return found;
}

// Where an input ends.

bool session_is_comment(Arena *arena, const char *text, size_t size) {
    const Source *source = source_new(arena, "", text, size);
    Diagnostics diagnostics = {.arena = arena};
    return lexer_run(&token_lexicon, source, &(Names){.arena = arena}, &diagnostics)->kind ==
               TOKEN_END &&
           !source->misfit_encoding && diagnostics.kept.count == 0;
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
    syntax_parse(source, &(Names){.arena = arena}, &diagnostics);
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
            return strchr("/$}", *start) || strchr(token_lexicon.quotes, *start);
        open += token_bracket_change(token->kind);
    }
    *unfinished = (Unfinished){size, open};
    if (open != 0)
        return open > 0;
    return ends_in_declaration_head(first, token) || stops_short(arena, text, size);
}
