// Completion. The checker has noted what it was looking for when it came to the name at the cursor,
// and this lists what it would have accepted there. After a few keywords, such as `message`, the
// words before the cursor say that by themselves, even if too little follows to make a declaration.
#include "frontend/ipl/query/complete.h"

#include <stdlib.h>
#include <string.h>

#include "frontend/ipl/resolve/scope.h"

// The keywords that are not tokens of their own.
static const char *const statement_words[] = {"alias",   "continue", "default", "enum",  "import",
                                              "private", "record",   "when",    "while", "with"};
static const char *const model_words[] = {"action",         "assignable", "declare",  "extend",
                                          "internal",       "message",    "outbound", "procedure",
                                          "receive",        "reject",     "schedule", "send",
                                          "repeatingGroup", "using",      "invariant"};
static const char *const pick_words[] = {"req",  "opt",      "ign",     "valid",
                                         "when", "validate", "default", "because"};
static const char *const collection_words[] = {"list", "option", "set", "array", "map"};
static const char *const attribute_words[] = {
    "test", "property", "beginString", "description", "encoding", "precedence", "title"};
static const char *const pattern_words[] = {"Some", "None", "true", "false"};

typedef struct {
    Index *index;
    const Program *program;
    File *file; // May be NULL.
    Candidates found;
    Map names; // Those in `found`.
} Completer;

// Of two meanings of a name, the first that is offered hides the other.
static void offer(Completer *completer, const char *text, CandidateKind kind,
                  const Referent *referent) {
    Arena *arena = completer->index->arena;
    Name name = names_intern(completer->program->names, text);
    if (!*name || strchr(name, '.') || !set_add(arena, &completer->names, name))
        return;
    Referent *kept = referent ? memcpy(ARENA_NEW(arena, Referent), referent, sizeof *kept) : NULL;
    VEC_PUSH(arena, &completer->found, ((Candidate){name, kind, kept}));
}

static void offer_words(Completer *completer, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++)
        offer(completer, words[i], CANDIDATE_KEYWORD, NULL);
}

// The name that is being typed may have been taken for a declaration, as in an assignment.
static void offer_symbol(Completer *completer, const Symbol *symbol) {
    if (index_has_cursor_in(completer->index, symbol->span) ||
        (symbol->function && symbol->function->mark == MARK_TEST) ||
        (symbol_is_procedure(symbol) && completer->index->site.bars_procedures))
        return;
    Referent referent = referent_of_symbol(completer->index, symbol);
    offer(completer, symbol->name,
          symbol->kind == SYMBOL_VARIABLE ? CANDIDATE_VARIABLE : CANDIDATE_FUNCTION, &referent);
}

static void offer_member(Completer *completer, const Member *member) {
    Referent referent = referent_of_member(member);
    if (!index_has_cursor_in(completer->index, member->definition))
        offer(completer, member->name.name,
              member->owner->kind == DECLARED_ENUM ? CANDIDATE_CASE : CANDIDATE_FIELD, &referent);
}

static void offer_members(Completer *completer, const Declaration *owner, Term *type) {
    for (size_t i = 0; i < owner->members.count; i++)
        offer_member(completer, index_find_member(completer->index, owner, type,
                                                  owner->members.items[i]->name.name));
    if (owner->counter)
        offer_member(completer, owner->counter);
}

static void offer_cases_of(Completer *completer, Term *type) {
    const Declaration *owner = type ? type_declaration(type) : NULL;
    if (declaration_is(owner, DECLARED_ENUM))
        offer_members(completer, owner, type);
}

static int compare_keys(const void *left, const void *right) {
    Name one = ((const MapEntry *)left)->key;
    Name other = ((const MapEntry *)right)->key;
    int order = strcasecmp(one, other);
    return order != 0 ? order : strcmp(one, other);
}

// A map's own order differs from run to run.
static Map sorted_by_name(Arena *arena, const Map *map) {
    Map sorted = {.entries = ARENA_ARRAY(arena, MapEntry, map->count)};
    for (size_t i = 0; i < map->capacity; i++)
        if (map->entries[i].value)
            sorted.entries[sorted.count++] = map->entries[i];
    qsort(sorted.entries, sorted.count, sizeof *sorted.entries, compare_keys);
    return sorted;
}

// Which of the types in a scope will do.
typedef bool TypeFilter(const Declaration *declaration);

static bool is_any_type(const Declaration *declaration) {
    return declaration->kind != DECLARED_STATE;
}

static bool is_enum(const Declaration *declaration) {
    return declaration->kind == DECLARED_ENUM;
}

static bool is_record(const Declaration *declaration) {
    return declaration->kind == DECLARED_RECORD || declaration->kind == DECLARED_GROUP;
}

static bool is_group(const Declaration *declaration) {
    return declaration->kind == DECLARED_GROUP;
}

static bool is_inbound(const Declaration *declaration) {
    return declaration->event && !declaration->is_outbound;
}

static bool is_action(const Declaration *declaration) {
    return declaration->kind == DECLARED_ACTION;
}

static bool gives_values(const Declaration *declaration) {
    return declaration->type && term_is(declaration->type, FORM_ENUM);
}

// The file's own variables are among those of the site, if they are in scope.
static void offer_entry(Completer *completer, Space space, MapEntry entry, TypeFilter *fits) {
    if (space == SPACE_CASES || space == SPACE_FIELDS) {
        offer_member(completer, ((const Members *)entry.value)->items[0]);
        return;
    }
    const void *target = ((const Binding *)entry.value)->target;
    const Symbol *symbol = space == SPACE_VALUES ? target : NULL;
    const Declaration *type = space == SPACE_OUTBOUND ? ((const Event *)target)->record : target;
    if (symbol && (symbol->kind != SYMBOL_VARIABLE || symbol->is_state || symbol->is_earlier ||
                   symbol->file != completer->file))
        offer_symbol(completer, symbol);
    if (symbol || !fits(type))
        return;
    Referent referent = referent_of_type(type);
    offer(completer, entry.key, CANDIDATE_TYPE, &referent);
}

static void offer_space(Completer *completer, Space space, TypeFilter *fits) {
    Arena *arena = completer->index->arena;
    NameTables tables = scope_tables(completer->program, arena, completer->file, space,
                                     completer->index->site.qualifier);
    for (size_t i = 0; i < tables.count; i++) {
        Map table = sorted_by_name(arena, tables.items[i]);
        for (size_t j = 0; j < table.count; j++)
            offer_entry(completer, space, table.entries[j], fits);
    }
}

static void offer_imports(Completer *completer) {
    Arena *arena = completer->index->arena;
    Map all = scope_qualifiers(completer->program, arena, completer->file);
    Map sorted = sorted_by_name(arena, &all);
    for (size_t i = 0; i < sorted.count; i++)
        if (query_is_name(arena, sorted.entries[i].key))
            offer(completer, sorted.entries[i].key, CANDIDATE_IMPORT, NULL);
}

static void offer_builtins(Completer *completer) {
    Map builtins = sorted_by_name(completer->index->arena, &completer->program->world->builtins);
    for (size_t i = 0; i < builtins.count; i++)
        offer_symbol(completer, builtins.entries[i].value);
}

static void offer_keywords(Completer *completer) {
    offer_words(completer, token_spellings + token_lexicon.first_keyword,
                (size_t)(TOKEN_COUNT - token_lexicon.first_keyword));
    offer_words(completer, statement_words, COUNT_OF(statement_words));
    offer_words(completer, model_words, COUNT_OF(model_words));
}

// A dictionary has hundreds of cases, so those that the place does not call for come last.
static void offer_values(Completer *completer, const Site *site) {
    if (!site->qualifier) {
        offer_cases_of(completer, site->expected);
        for (size_t i = site->variables.count; i > 0; i--)
            offer_symbol(completer, site->variables.items[i - 1]);
    }
    offer_space(completer, SPACE_VALUES, NULL);
    if (!site->qualifier) {
        offer_imports(completer);
        offer_builtins(completer);
        offer_keywords(completer);
    }
    offer_space(completer, SPACE_TYPES, gives_values);
    offer_space(completer, SPACE_CASES, NULL);
}

static void offer_types(Completer *completer, const Site *site) {
    for (size_t i = 0; site->generics && !site->qualifier && i < site->generics->count; i++)
        offer(completer, site->generics->names[i].name, CANDIDATE_TYPE, NULL);
    offer_space(completer, SPACE_TYPES, is_any_type);
    if (site->qualifier)
        return;
    for (size_t i = 0; i < COUNT_OF(type_primitive_names); i++)
        offer(completer, type_primitive_names[i], CANDIDATE_TYPE, NULL);
    offer(completer, "double", CANDIDATE_TYPE, NULL);
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        offer(completer, ipl_time_formats[i].name, CANDIDATE_TYPE, NULL);
    offer_imports(completer);
    offer_words(completer, collection_words, COUNT_OF(collection_words));
}

static void offer_patterns(Completer *completer, const Site *site) {
    const Declaration *known = site->expected ? type_declaration(site->expected) : NULL;
    if (declaration_is(known, DECLARED_ENUM)) {
        Referent referent = referent_of_type(known);
        offer_members(completer, known, site->expected);
        offer(completer, known->name.name, CANDIDATE_TYPE, &referent);
        return;
    }
    if (!site->qualifier)
        offer_words(completer, pattern_words, COUNT_OF(pattern_words));
    if (site->expected && term_resolve(site->expected)->state == TERM_KNOWN)
        return;
    offer_space(completer, SPACE_CASES, NULL);
    offer_space(completer, SPACE_TYPES, gives_values);
}

static void offer_for_site(Completer *completer) {
    const Site *site = &completer->index->site;
    if (site->owner)
        offer_members(completer, site->owner, site->owner_type);
    for (size_t i = 0; i < site->other_owners.count; i++)
        offer_members(completer, site->other_owners.items[i], NULL);
    if (site->wants_field && !site->owner)
        offer_space(completer, SPACE_FIELDS, NULL);
    if (site->wants_event)
        offer_space(completer, SPACE_TYPES, is_inbound);
    if (site->wants_pattern && !site->owner)
        offer_patterns(completer, site);
    if (site->wants_value)
        offer_values(completer, site);
    if (site->wants_type)
        offer_types(completer, site);
}

Candidates complete_site(Index *index, File *file) {
    Completer completer = {index, index->program, .file = file};
    offer_for_site(&completer);
    return completer.found;
}

// The words that go before the name of something that is declared already.
static const struct {
    const char *first;
    const char *second; // May be NULL.
    Space space;
    TypeFilter *fits;
} heads[] = {
    {"message", NULL, SPACE_MESSAGES, is_any_type},
    {"outbound", "message", SPACE_MESSAGES, is_any_type},
    {"extend", "message", SPACE_MESSAGES, is_any_type},
    {"extend", "enum", SPACE_TYPES, is_enum},
    {"extend", "record", SPACE_TYPES, is_record},
    {"using", NULL, SPACE_TYPES, is_enum},
    {"repeatingGroup", NULL, SPACE_TYPES, is_group},
    {"send", NULL, SPACE_OUTBOUND, is_any_type},
    {"schedule", NULL, SPACE_TYPES, is_action},
};

static bool follows_word(const Token *first, const Token *token, const char *word) {
    return token > first && !token->starts_line && token[-1].kind == TOKEN_NAME &&
           strcmp(token[-1].name, word) == 0;
}

// Returns whether the token follows one of the heads.
static bool offer_after_head(Completer *completer, const Token *first, const Token *token) {
    if (token - first >= 2 && follows_word(first, token - 1, "declare"))
        return true;
    for (size_t i = 0; i < COUNT_OF(heads); i++) {
        const char *second = heads[i].second;
        if ((!second || follows_word(first, token, second)) &&
            follows_word(first, second ? token - 1 : token, heads[i].first)) {
            offer_space(completer, heads[i].space, heads[i].fits);
            return true;
        }
    }
    return false;
}

// Until its brace comes, `record Point` reads as two names.
static bool names_new_type(const Token *first, const Token *token) {
    static const char *const words[] = {"record",   "enum",   "alias",     "action",
                                        "internal", "import", "procedure", "invariant"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (follows_word(first, token, words[i]))
            return true;
    return false;
}

// The parser has wanted `req` or the like here, and has made a pick with no name.
static bool starts_pick(const File *file, const Token *token) {
    const Syntax *around = NULL;
    Syntaxes items = file->syntax.items;
    for (size_t i = 0; i < items.count && items.items[i]->span.start < token->span.start; i++)
        around = items.items[i];
    if (!around || (around->kind != SYNTAX_MESSAGE_PICKS && around->kind != SYNTAX_GROUP_PICKS))
        return false;
    MemberSyntaxes members = around->body.members;
    return members.count > 0 && VEC_LAST(&members)->kind == MEMBER_PICK &&
           !*VEC_LAST(&members)->name.name &&
           VEC_LAST(&members)->name.span.start == token->span.start;
}

static bool follows_annotation(const Token *first, const Token *token) {
    TokenKind kind = token - first >= 2 ? token[-2].kind : TOKEN_END;
    return !token->starts_line && (kind == TOKEN_COLON || kind == TOKEN_COLON_OPTIONAL) &&
           token[-1].kind == TOKEN_NAME;
}

// Such as that of `1.`, or one after a value whose type is not known.
static bool follows_barren_dot(const Site *site, const Token *token) {
    const char *before = token->span.source->text + token->span.start - 1;
    return token->span.start > 0 && *before == '.' && !site->owner &&
           site->other_owners.count == 0 && !site->qualifier;
}

Candidates query_complete(Index *index) {
    if (!index->program)
        return (Candidates){0};
    Completer completer = {index, index->program, .file = program_main_file(index->program)};
    const Token *first = index_token_at(index, completer.file->source, 0);
    const Token *token = index_token_at(index, completer.file->source, index->cursor);
    if (token->kind != TOKEN_NAME || token->span.start > index->cursor ||
        follows_barren_dot(&index->site, token) || offer_after_head(&completer, first, token) ||
        names_new_type(first, token))
        return completer.found;
    if (follows_annotation(first, token))
        offer_words(&completer, collection_words, COUNT_OF(collection_words));
    if (token > first && token[-1].kind == TOKEN_AT)
        offer_words(&completer, attribute_words, COUNT_OF(attribute_words));
    else if (starts_pick(completer.file, token))
        offer_words(&completer, pick_words, COUNT_OF(pick_words));
    else
        offer_for_site(&completer);
    return completer.found;
}

bool query_wants_file(Index *index) {
    const Token *token =
        index->program ? index_token_at(index, index->source, index->cursor) : NULL;
    return token && token->kind == TOKEN_NAME && index_has_cursor_in(index, token->span) &&
           follows_word(index_token_at(index, index->source, 0), token, "import");
}
