#include "frontend/ipl/binders.h"

#include "base/suggest.h"

static Name name_of(const Binder *binder) {
    return binder->name;
}

// The index takes in any binders that are new since it was last used.
static Binder *find(Arena *arena, const Node *declaration, BinderIndex *index,
                    Name (*key_of)(const Binder *), Name key) {
    for (; index->count < declaration->binders.count; index->count++) {
        Name own = key_of(&declaration->binders.items[index->count]);
        if (!own || map_get(&index->places, own))
            continue;
        size_t *place = ARENA_NEW(arena, size_t);
        *place = index->count;
        map_put(arena, &index->places, own, place);
    }
    const size_t *place = map_get(&index->places, key);
    return place ? &declaration->binders.items[*place] : NULL;
}

Binder *find_binder(const Program *program, const Node *declaration, Name name) {
    return find(program->arena, declaration, &declaration->traits->by_name, name_of, name);
}

const Binder *find_by_tag(const Program *program, const Node *declaration, Name tag) {
    return find(program->arena, declaration, &declaration->traits->by_tag, tag_of, tag);
}

void forget_binders(const Node *declaration) {
    declaration->traits->by_name = declaration->traits->by_tag = (BinderIndex){0};
}

const char *suggest_member(const Program *program, const Node *declaration, Name name) {
    IplSuggestion suggestion = {.typed = name};
    for (size_t i = 0;
         i < declaration->binders.count && !diagnostics_are_full(program->diagnostics); i++)
        ipl_suggest_consider(&suggestion, declaration->binders.items[i].name);
    return suggest_help(program->arena, &suggestion);
}
