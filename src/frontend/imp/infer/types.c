#include "frontend/imp/infer/types.h"

#include "frontend/imp/classes.h"
#include "frontend/imp/infer/world.h"

typedef VEC(Referent *) Referents;

Types imp_referent_types(Arena *arena, Referent *referent) {
    Referent **referents = ARENA_NEW(arena, Referent *);
    *referents = referent;
    return (Types){0, 1, referents};
}

// Returns how many there are in the two together. `merged` may be NULL.
static size_t merge(Types left, Types right, Referent **merged) {
    size_t count = 0;
    for (size_t i = 0, j = 0; i < left.count || j < right.count; count++) {
        bool takes_left =
            j == right.count || (i < left.count && left.referents[i]->id <= right.referents[j]->id);
        Referent *least = takes_left ? left.referents[i++] : right.referents[j];
        j += j < right.count && right.referents[j] == least;
        if (merged)
            merged[count] = least;
    }
    return count;
}

Types imp_union(Arena *arena, Types left, Types right) {
    Types all = left.count >= right.count ? left : right;
    all.basics = left.basics | right.basics;
    size_t count = left.referents == right.referents ? all.count : merge(left, right, NULL);
    if (count == all.count)
        return all;
    Referent **referents = ARENA_ARRAY(arena, Referent *, count);
    return (Types){all.basics, merge(left, right, referents), referents};
}

Groups imp_group(Arena *arena, Types types, GroupKey *key_of, const void *context) {
    Groups groups = {0};
    Map members = {0};
    for (size_t i = 0; i < types.count; i++) {
        const void *key = key_of(types.referents[i], context);
        Referents *list = key ? map_get(&members, key) : NULL;
        if (key && !list) {
            list = ARENA_NEW(arena, Referents);
            map_put(arena, &members, key, list);
            VEC_PUSH(arena, &groups, (Group){.key = key});
        }
        if (list)
            VEC_PUSH(arena, list, types.referents[i]);
    }
    for (size_t i = 0; i < groups.count; i++) {
        const Referents *list = map_get(&members, groups.items[i].key);
        groups.items[i].types = (Types){0, list->count, list->items};
    }
    return groups;
}

Types imp_filter(Arena *arena, Types types, GroupKey *key_of, const void *context) {
    Referents kept = {0};
    for (size_t i = 0; i < types.count; i++)
        if (key_of(types.referents[i], context))
            VEC_PUSH(arena, &kept, types.referents[i]);
    return (Types){0, kept.count, kept.items};
}

static const void *if_it_inherits(Referent *referent, const void *class) {
    return referent->layout && imp_inherits(referent->layout->class, class) ? class : NULL;
}

Types imp_objects_of(Arena *arena, Types types, const Class *class) {
    return imp_filter(arena, types, if_it_inherits, class);
}

Basics imp_operator_result(TokenKind operation, Types left, Types right) {
    if (is_never(left) || is_never(right))
        return 0;
    if (token_compares(operation))
        return BASIC_BOOL;
    Basics either = left.basics | right.basics;
    bool has_numbers = left.basics & BASIC_NUMBER && right.basics & BASIC_NUMBER;
    return (left.basics & right.basics & BASIC_INT) | (has_numbers ? either & BASIC_FLOAT : 0) |
           (operation == TOKEN_PLUS ? either & BASIC_STRING : 0);
}
