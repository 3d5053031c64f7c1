// Records each use of a name as the front end resolves it, and finds the uses again by position.
// A later record of one place replaces an earlier, since the checker may change its mind: `Buy` in
// `{Some Buy: ...}` is first a variable, and then a case.
#include "frontend/ipl/query/index.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/query/manual.h"
#include "frontend/ipl/resolve/scope.h"

Index *index_new(Arena *arena, uint32_t cursor) {
    Index *index = ARENA_NEW(arena, Index);
    index->arena = arena;
    index->cursor = cursor;
    return index;
}

// Referents.

Referent referent_of_symbol(Index *index, const Symbol *symbol) {
    if (symbol->builtin && symbol->builtin->is_in_library)
        symbol = symbol->function ? &symbol->function->symbol
                                  : &builtin_read_definition(index->program, symbol->name)->symbol;
    Span definition = symbol->builtin ? manual_entry(index, symbol->name)->span : symbol->span;
    return (Referent){REFERENT_VALUE, definition, .symbol = symbol};
}

// A message or a component with some fields picked is still the one that the dictionary declares.
Referent referent_of_type(const Declaration *declaration) {
    return (Referent){REFERENT_TYPE, declaration_origin(declaration)->name.span,
                      .declaration = declaration};
}

Referent referent_of_member(const Member *member) {
    return (Referent){REFERENT_MEMBER, member->definition, .member = member};
}

Referent referent_of_import(const FileImport *import) {
    Span definition = import->has_alias ? import->syntax->import.alias.span
                                        : (Span){.source = import->file->source};
    return (Referent){REFERENT_IMPORT, definition, .file = import->file};
}

const Member *index_find_member(const Index *index, const Declaration *owner, Term *type,
                                Name name) {
    if (owner->counter && owner->count == name)
        return owner->counter;
    const Member *member = declaration_member(owner, name);
    return type ? types_member(index->program->types, type, member) : member;
}

// Recording.

void index_start(Program *program) {
    if (!program->index)
        return;
    program->index->program = program;
    program->index->source = program->job->source;
}

Site *index_site(const Program *program, Span span) {
    Index *index = program->index;
    return index && index_has_cursor_in(index, span) ? &index->site : NULL;
}

// Nothing is noted where the name is not really written, as for the `it` of a condition.
static void add_use(const Program *program, Span span, Name name, Referent referent) {
    if (*name && span_spells(span, name))
        VEC_PUSH(program->index->arena, &program->index->uses, ((Use){span, referent}));
}

static void add_part(const Program *program, Identifier path, Name rest, Referent referent) {
    add_use(program, path_part_span(path.span, rest), path_last(program, path.name), referent);
}

static void add_qualifier(const Program *program, File *file, Identifier path) {
    Name rest = NULL;
    Name first = path_first(program, path.name, &rest);
    const FileImport *import = rest && file ? scope_import_named(program, file, first) : NULL;
    Span span = {path.span.source, path.span.start, path.span.start + (uint32_t)strlen(first)};
    if (import && !import->file->is_missing && span.end < path.span.end)
        add_use(program, span, first, referent_of_import(import));
    Site *site = index_site(program, path_part_span(path.span, NULL));
    if (site && import)
        site->qualifier = first;
}

void index_value(const Program *program, File *file, Identifier path, const Symbol *symbol) {
    if (!program->index)
        return;
    add_qualifier(program, file, path);
    if (symbol)
        add_part(program, path, NULL, referent_of_symbol(program->index, symbol));
}

void index_case(const Program *program, File *file, Identifier path, const Member *member) {
    if (!program->index)
        return;
    add_qualifier(program, file, path);
    if (member)
        add_part(program, path, NULL, referent_of_member(member));
}

// In `Parties.Entry`, the group's name is the part before the last.
void index_type(const Program *program, File *file, Identifier path, Name rest,
                const Declaration *declaration) {
    if (!program->index)
        return;
    add_qualifier(program, file, path);
    if (!declaration)
        return;
    Name last = path_last(program, path.name);
    path.name = path_last(program, declaration->name.name);
    add_part(program, path, rest || last == path.name ? rest : last, referent_of_type(declaration));
}

// The field of a pick is sought in the dictionary first, and again for its conditions.
void index_member(const Program *program, Identifier name, Name rest, const Declaration *owner,
                  Term *type) {
    if (!program->index || !owner)
        return;
    Site *site = index_site(program, path_part_span(name.span, rest));
    if (site && !site->owner && *name.name) {
        site->owner = owner;
        site->owner_type = type;
    }
    const Member *member = index_find_member(program->index, owner, type, name.name);
    if (member)
        add_part(program, name, rest, referent_of_member(member));
}

void index_new_member(const Program *program, Span path, Name rest, const Member *member) {
    if (program->index)
        add_part(program, (Identifier){member->name.name, path}, rest, referent_of_member(member));
}

void index_type_parameter(const Program *program, Identifier name, const Generics *generics) {
    Term *parameter = program->index && generics ? map_get(&generics->by_name, name.name) : NULL;
    if (parameter)
        add_use(program, name.span, name.name,
                (Referent){REFERENT_TYPE_PARAMETER,
                           .definition = generics->names[type_of_simple(parameter)->index].span});
}

// A call that lacks its `)` reaches as far as the next token.
static bool holds_cursor(Index *index, const Syntax *call) {
    Span span = call->span;
    Syntaxes arguments = call->call.arguments;
    if (span.source != index->source || index->cursor <= call->call.callee->span.end)
        return false;
    bool is_closed = span.source->text[span.end - 1] == ')' &&
                     (arguments.count == 0 || VEC_LAST(&arguments)->span.end < span.end);
    return is_closed ? index->cursor < span.end
                     : index->cursor <= index_token_at(index, span.source, span.end)->span.start;
}

// A call is checked before those in its arguments.
void index_call(const Program *program, const Syntax *call) {
    Index *index = program->index;
    if (index && index->cursor != NO_CURSOR && holds_cursor(index, call) &&
        (!index->call || index->call->call.callee->span.end < call->call.callee->span.end))
        index->call = call;
}

void index_pairing(const Program *program) {
    if (program->index)
        program->index->pairing_count++;
}

static void add_declaration(const Program *program, const Declaration *declaration) {
    if (declaration->kind != DECLARED_STATE && declaration->name.name)
        index_type(program, NULL, declaration->name, NULL, declaration);
}

static void add_imports(const Program *program, const File *file) {
    for (size_t i = 0; i < file->imports.count; i++) {
        const FileImport *import = &file->imports.items[i];
        if (import->file->is_missing)
            continue;
        Referent whole = {REFERENT_IMPORT, {.source = import->file->source}, .file = import->file};
        VEC_PUSH(program->index->arena, &program->index->uses,
                 ((Use){import->syntax->import.path.span, whole}));
        if (import->has_alias)
            add_use(program, import->syntax->import.alias.span, import->qualifier,
                    referent_of_import(import));
    }
}

static int compare_places(Span left, Span right) {
    if (left.source != right.source)
        return strcmp(left.source->path, right.source->path);
    return (left.start > right.start) - (left.start < right.start);
}

// Of two uses at one place, the later record goes last.
static int compare_records(const void *left, const void *right) {
    const Use *one = *(const Use *const *)left;
    const Use *other = *(const Use *const *)right;
    int order = compare_places(one->span, other->span);
    return order != 0 ? order : (one > other) - (one < other);
}

static void sort_uses(Index *index) {
    Uses recorded = index->uses;
    const Use **sorted = ARENA_ARRAY(index->arena, const Use *, recorded.count);
    for (size_t i = 0; i < recorded.count; i++)
        sorted[i] = &recorded.items[i];
    qsort((void *)sorted, recorded.count, sizeof *sorted, compare_records);
    index->uses = (Uses){0};
    for (size_t i = 0; i < recorded.count; i++)
        if (i + 1 == recorded.count || compare_places(sorted[i]->span, sorted[i + 1]->span) != 0)
            VEC_PUSH(index->arena, &index->uses, *sorted[i]);
}

void index_finish(Program *program) {
    if (!program->index)
        return;
    for (size_t i = 0; i < program->items.count; i++) {
        const Symbol *symbol = program->items.items[i].symbol;
        if (symbol)
            index_value(program, NULL, (Identifier){symbol->name, symbol->span}, symbol);
    }
    for (size_t i = 0; i < program->claims.count; i++) {
        const Claim *claim = &program->claims.items[i];
        if (claim->kind == IR_CLAIM_INVARIANT)
            index_value(program, NULL, claim->name, &claim->function->symbol);
    }
    for (size_t i = 0; i < program->declarations.count; i++)
        add_declaration(program, program->declarations.items[i]);
    for (size_t i = 0; i < program->files.count; i++)
        add_imports(program, program->files.items[i]);
    sort_uses(program->index);
    index_keep_program(program->index, program);
}

void index_keep_program(Index *index, const Program *program) {
    index->program = memcpy(ARENA_NEW(index->arena, Program), program, sizeof *program);
    index->program->job = NULL;
    index->program->index = NULL;
    index->program->diagnostics = ARENA_NEW(index->arena, Diagnostics);
    index->program->diagnostics->arena = index->arena;
}

// Asking.

Uses query_uses(const Index *index) {
    return index->uses;
}

NameEffects query_name_effects(const Index *index) {
    NameEffects effects = {.pairing_count = index->pairing_count};
    const Program *program = index->program;
    if (!program)
        return effects;
    const Symbol *named =
        scope_own(program_main_file(program), SPACE_VALUES, names_intern(program->names, "main"));
    for (; named && !effects.has_main; named = named->replaced)
        effects.has_main = named->kind == SYMBOL_FUNCTION;
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *record = program->declarations.items[i];
        effects.role_count += record->count != NULL;
        for (size_t j = 0; j < record->members.count; j++)
            effects.role_count += record->members.items[j]->is_data;
    }
    return effects;
}

const Use *query_use_at(const Index *index, const Source *source, uint32_t offset) {
    size_t low = 0;
    size_t high = index->uses.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (compare_places(index->uses.items[middle].span, (Span){source, offset, offset}) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    const Use *use = low > 0 ? &index->uses.items[low - 1] : NULL;
    return use && use->span.source == source && offset <= use->span.end ? use : NULL;
}

static const Token *lex(Arena *arena, const Source *source) {
    return lexer_run(&token_lexicon, source, &(Names){.arena = arena},
                     &(Diagnostics){.arena = arena});
}

// A builtin's signature is in no file, and neither is an earlier input at the prompt.
static const Token *tokens_of(const Index *index, const Source *source) {
    Files files = index->program->files;
    for (size_t i = 0; i < files.count; i++)
        if (files.items[i]->source == source && files.items[i]->syntax.tokens)
            return files.items[i]->syntax.tokens;
    return lex(index->arena, source);
}

const Token *index_token_at(Index *index, const Source *source, uint32_t offset) {
    SyntaxFile *file = map_get(&index->tokens, source);
    if (!file) {
        file = ARENA_NEW(index->arena, SyntaxFile);
        file->tokens = tokens_of(index, source);
        file->token_count = token_count(file->tokens);
        map_put(index->arena, &index->tokens, source, file);
    }
    return syntax_token_at(file, offset);
}

Span query_unknown_use(const Index *index, const char *name) {
    Files files = index->program ? index->program->files : (Files){0};
    for (size_t i = 0; i < files.count; i++)
        for (const Token *token = files.items[i]->syntax.tokens; token && token->kind != TOKEN_END;
             token++)
            if (token->kind == TOKEN_NAME && strcmp(token->name, name) == 0 &&
                !query_use_at(index, token->span.source, token->span.start))
                return token->span;
    return (Span){0};
}

bool query_is_local(Referent referent) {
    if (referent.kind == REFERENT_VALUE)
        return referent.symbol->kind == SYMBOL_VARIABLE && !referent.symbol->file;
    return referent.kind == REFERENT_TYPE_PARAMETER;
}

bool query_is_name(Arena *arena, const char *text) {
    const Token *token = lex(arena, source_new(arena, "", text, strlen(text)));
    return token->kind == TOKEN_NAME && strcmp(token->name, text) == 0;
}
