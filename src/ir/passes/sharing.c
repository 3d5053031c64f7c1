// Numbers the kinds, finds those that each type can lead to, and spreads sharing between places.
#include "ir/passes/sharing.h"

#include <limits.h>

#include "ir/links.h"

enum {
    MAX_KINDS = sizeof(Kinds) * CHAR_BIT
};

typedef VEC(SharingPlace *) Places;

struct Sharing {
    Arena *arena;
    Map kinds; // From a type to an array with the kind of each of its cases.
    size_t kind_count;
    Map reaches; // From a type to the answer of sharing_reach.
    Map places;
    Places all;
};

static void add_kind(Sharing *sharing, const IrType *type, size_t case_index) {
    Kinds *kinds = map_get(&sharing->kinds, type);
    if (!kinds) {
        kinds = ARENA_ARRAY(sharing->arena, Kinds, ir_case_count(type));
        map_put(sharing->arena, &sharing->kinds, type, kinds);
    }
    if (!kinds[case_index] && sharing->kind_count < MAX_KINDS)
        kinds[case_index] = (Kinds)1 << sharing->kind_count++;
}

static void find_kinds(Sharing *sharing, const IrNode *node) {
    if (ir_is_constructor(node) && !node->is_static &&
        ir_is_linked(node->type, ir_case_index(node)))
        add_kind(sharing, node->type, ir_case_index(node));
    for (size_t i = 0; i < ir_child_count(node); i++)
        find_kinds(sharing, node->operands[i]);
}

Sharing *sharing_new(const IrModule *module) {
    Sharing *sharing = ARENA_NEW(module->arena, Sharing);
    sharing->arena = module->arena;
    for (size_t i = 0; i < module->functions.count; i++)
        find_kinds(sharing, module->functions.items[i]->body);
    return sharing->kind_count > 0 ? sharing : NULL;
}

Kinds sharing_kind(const Sharing *sharing, const IrType *type, size_t case_index) {
    const Kinds *kinds = map_get(&sharing->kinds, type);
    return kinds ? kinds[case_index] : 0;
}

// The stack is explicit, because a chain of types can be as long as the program.
static Kinds search_types(const Sharing *sharing, const IrType *start) {
    VEC(const IrType *) pending = {0};
    VEC_PUSH(sharing->arena, &pending, start);
    Map seen = {0};
    Kinds found = 0;
    while (pending.count > 0) {
        const IrType *type = VEC_POP(&pending);
        if (type->kind == TYPE_FUNCTION || type->kind == TYPE_DYNAMIC || type == &ir_opaque_type)
            return ALL_KINDS;
        const Kinds *known = map_get(&sharing->reaches, type);
        found |= known ? *known : 0;
        if (known || !set_add(sharing->arena, &seen, type))
            continue;
        for (size_t i = 0; i < ir_case_count(type); i++)
            found |= sharing_kind(sharing, type, i);
        for (size_t i = 0; i < type->part_count; i++)
            VEC_PUSH(sharing->arena, &pending, type->parts[i]);
    }
    return found;
}

Kinds sharing_reach(Sharing *sharing, const IrType *type) {
    Kinds *reach = map_get(&sharing->reaches, type);
    if (!reach) {
        reach = ARENA_NEW(sharing->arena, Kinds);
        *reach = search_types(sharing, type);
        map_put(sharing->arena, &sharing->reaches, type, reach);
    }
    return *reach;
}

bool sharing_follows(Sharing *sharing, const IrType *type) {
    return (ir_type_is_aggregate(type) || type->kind == TYPE_OPTION) &&
           sharing_reach(sharing, type) != 0;
}

SharingPlace *sharing_place(Sharing *sharing, const void *owner, const IrType *type) {
    if (!sharing_follows(sharing, type))
        return NULL;
    SharingPlace *place = map_get(&sharing->places, owner);
    if (!place) {
        place = ARENA_NEW(sharing->arena, SharingPlace);
        map_put(sharing->arena, &sharing->places, owner, place);
        VEC_PUSH(sharing->arena, &sharing->all, place);
    }
    return place;
}

void sharing_add(SharingPlace *to, Kinds shared) {
    if (to)
        to->shared |= shared;
}

void sharing_flow(Sharing *sharing, SharingPlace *from, SharingPlace *to, const IrType *type) {
    if (to)
        VEC_PUSH(sharing->arena, &from->outward, ((SharingFlow){to, sharing_reach(sharing, type)}));
}

void sharing_solve(Sharing *sharing) {
    Places pending = sharing->all;
    sharing->all = (Places){0};
    while (pending.count > 0) {
        const SharingPlace *place = VEC_POP(&pending);
        for (size_t i = 0; i < place->outward.count; i++) {
            SharingFlow flow = place->outward.items[i];
            Kinds news = place->shared & flow.reach & ~flow.to->shared;
            flow.to->shared |= news;
            if (news)
                VEC_PUSH(sharing->arena, &pending, flow.to);
        }
    }
}
