// The names that a prompt can offer.
#include <string.h>

#include "frontend/ipl/check/checker.h"

// Those that are not tokens of their own.
static const char *const plain_words[] = {"alias",  "bool",   "default", "enum",   "float",
                                          "import", "int",    "list",    "option", "record",
                                          "set",    "string", "while"};

// Offers what follows `start` in each name that begins with it, up to any dot. The names that the
// compiler makes up have dots, so `stops_at_dot` is only for the names of types.
static void offer_keys(Arena *arena, Completions *out, const Map *map, const char *start,
                       bool stops_at_dot) {
    size_t skipped = strlen(start);
    for (size_t i = 0; i < map->capacity; i++) {
        const char *name = map->entries[i].key;
        if (map->entries[i].value && strncmp(name, start, skipped) == 0 &&
            (stops_at_dot || !strchr(name, '.')))
            VEC_PUSH(arena, out, arena_copy(arena, name + skipped, strcspn(name + skipped, ".")));
    }
}

static void offer_first_names(const Checker *checker, Arena *arena, Completions *out) {
    offer_keys(arena, out, &checker->scope, "", false);
    offer_keys(arena, out, &checker->cases, "", false);
    for (TokenKind kind = token_lexicon.first_keyword; kind < TOKEN_COUNT; kind++)
        VEC_PUSH(arena, out, token_spellings[kind]);
    for (size_t i = 0; i < COUNT_OF(plain_words); i++)
        VEC_PUSH(arena, out, plain_words[i]);
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        VEC_PUSH(arena, out, ipl_time_formats[i].name);
}

// The type of the variable or field at the end of a path, or NULL.
static Term *type_at(Checker *checker, Name path) {
    Name rest = NULL;
    const Symbol *symbol = map_get(&checker->scope, first_segment(checker->program, path, &rest));
    Term *type = symbol ? symbol->type : NULL;
    while (type && rest) {
        const Member *field =
            find_member(checker, first_segment(checker->program, rest, &rest), type);
        type = field ? field->type : NULL;
    }
    return type;
}

static void offer_members(Checker *checker, Arena *arena, Completions *out, Name path) {
    Term *owner = type_at(checker, path);
    const Node *declaration = map_get(&checker->earlier_types, path);
    if (!owner || !term_is(owner, TYPE_RECORD))
        owner = declaration && term_is(declaration->type, TYPE_ENUM) ? declaration->type : NULL;
    const IrType *type = owner ? term_resolve(owner)->type : NULL;
    for (size_t i = 0; type && i < type->member_count; i++)
        VEC_PUSH(arena, out, type->members[i]);
}

Completions checker_complete(Checker *checker, Arena *arena, const char *path) {
    Completions out = {0};
    const char *dot = strrchr(path, '.');
    size_t size = dot ? (size_t)(dot + 1 - path) : 0;
    offer_keys(arena, &out, &checker->earlier_types, arena_copy(arena, path, size), true);
    if (dot)
        offer_members(checker, arena, &out, names_intern_bytes(checker->names, path, size - 1));
    else
        offer_first_names(checker, arena, &out);
    return out;
}
