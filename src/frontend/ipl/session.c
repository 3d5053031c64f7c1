// The phases of IPL's front end, and what a prompt asks of it between inputs.
#include "frontend/ipl/session.h"

#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/check.h"
#include "frontend/ipl/ipl.h"
#include "frontend/ipl/lower/lower.h"
#include "frontend/ipl/protocol/protocol.h"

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
    return (Program){job,           world,        world->arena,
                     &world->names, world->types, .diagnostics = job ? job->diagnostics : NULL};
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
void ipl_compile(FrontendJob *job) {
    Session *session = job->session ? job->session : session_new(job->module->arena);
    Program *program = &session->program;
    *program = new_program(&session->world, job);
    resolve_program(program);
    if (!program->is_stopped)
        protocol_expand(program);
    if (program->is_stopped)
        return;
    scope_link_input(program_main_file(program), session->kept);
    check_program(program);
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

// Completion.

// The keywords that are not tokens of their own.
static const char *const plain_words[] = {
    "alias",   "bool",   "default", "enum",   "float", "import",   "int",    "list", "option",
    "private", "record", "set",     "string", "while", "continue", "double", "when", "with"};

typedef struct {
    const Program *program;
    File *file; // May be NULL.
    Arena *arena;
    Completions found;
} Completer;

// Of a name that holds dots, only its first part is offered.
static void offer_keys(Completer *completer, const Map *map) {
    for (size_t i = 0; i < map->capacity; i++) {
        const char *name = map->entries[i].key;
        if (map->entries[i].value)
            VEC_PUSH(completer->arena, &completer->found,
                     arena_copy(completer->arena, name, strcspn(name, ".")));
    }
}

// `qualifier` is NULL for the bare names.
static void offer_declared(Completer *completer, Name qualifier) {
    static const Space spaces[] = {SPACE_VALUES, SPACE_TYPES, SPACE_CASES};
    for (size_t i = 0; i < COUNT_OF(spaces); i++) {
        NameTables tables = scope_tables(completer->program, completer->arena, completer->file,
                                         spaces[i], qualifier);
        for (size_t j = 0; j < tables.count; j++)
            offer_keys(completer, tables.items[j]);
    }
}

static void offer_first_names(Completer *completer) {
    Arena *arena = completer->arena;
    Map qualifiers = scope_qualifiers(completer->program, arena, completer->file);
    offer_declared(completer, NULL);
    offer_keys(completer, &qualifiers);
    offer_keys(completer, &completer->program->world->builtins);
    for (TokenKind kind = token_lexicon.first_keyword; kind < TOKEN_COUNT; kind++)
        VEC_PUSH(arena, &completer->found, token_spellings[kind]);
    for (size_t i = 0; i < COUNT_OF(plain_words); i++)
        VEC_PUSH(arena, &completer->found, plain_words[i]);
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        VEC_PUSH(arena, &completer->found, ipl_time_formats[i].name);
}

// The record that the variable or the field at the end of a path holds, or NULL.
static Term *record_at(const Completer *completer, Name path) {
    const Program *program = completer->program;
    const Symbol *symbol = scope_search(program, completer->file, SPACE_VALUES, path).target;
    Term *type = symbol ? symbol->type : NULL;
    const char *dot = strrchr(path, '.');
    if (!symbol && dot) {
        Term *owner =
            record_at(completer, names_intern_bytes(program->names, path, (size_t)(dot - path)));
        const Member *field = owner ? types_member(program->types, owner,
                                                   declaration_member(type_declaration(owner),
                                                                      path_last(program, path)))
                                    : NULL;
        type = field ? field->type : NULL;
    }
    return type && term_is(type, FORM_RECORD) ? type : NULL;
}

static void offer_members(Completer *completer, Name path) {
    Term *record = record_at(completer, path);
    const Declaration *owner = record ? type_declaration(record) : NULL;
    const Declaration *named =
        scope_search(completer->program, completer->file, SPACE_TYPES, path).target;
    if (!owner && named && term_is(named->type, FORM_ENUM))
        owner = type_declaration(named->type);
    for (size_t i = 0; owner && i < owner->members.count; i++)
        VEC_PUSH(completer->arena, &completer->found, owner->members.items[i]->name.name);
    offer_declared(completer, path);
}

Completions session_complete(Session *session, Arena *arena, const char *path) {
    Completer completer = {&session->program, session->kept, .arena = arena};
    const char *dot = strrchr(path, '.');
    if (!dot)
        offer_first_names(&completer);
    else if (session->kept)
        offer_members(&completer,
                      names_intern_bytes(&session->world.names, path, (size_t)(dot - path)));
    return completer.found;
}

// Where an input ends.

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
