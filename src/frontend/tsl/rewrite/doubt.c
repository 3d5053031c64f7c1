#include "frontend/tsl/rewrite/doubt.h"

#include <math.h>

#include "frontend/tsl/rewrite/ends.h"

// With more locals in doubt than this, it is as well to stop.
enum {
    MAX_UNSET_LOCALS = 16
};

static void add_local(Doubt *doubt, Expr *target) {
    for (size_t i = 0; i < doubt->count; i++)
        if (doubt->locals[i]->local == target->local)
            return;
    if (doubt->count < MAX_UNSET_LOCALS)
        doubt->locals[doubt->count++] = target;
    else
        doubt->stops = true;
}

static void add_effects(Doubt *doubt, Block block) {
    for (size_t i = 0; i < block.count; i++) {
        const Statement *statement = block.items[i];
        doubt->stops |= statement->kind == STATEMENT_STOP;
        if (statement->kind == STATEMENT_ASSIGN && statement->target->local->may_be_set)
            add_local(doubt, statement->target);
        for (size_t j = 0; j < statement->arms.count; j++)
            add_effects(doubt, statement->arms.items[j].body);
    }
}

// The arms before an open test have been refuted, so only it and the later ones count.
const Doubt *doubts_of(Arena *arena, const Statement *statement) {
    Doubt *doubts = ARENA_ARRAY(arena, Doubt, statement->arms.count);
    Doubt doubt = {.locals = ARENA_ARRAY(arena, Expr *, MAX_UNSET_LOCALS)};
    for (size_t i = statement->arms.count; i-- > 0;) {
        add_effects(&doubt, statement->arms.items[i].body);
        doubts[i] = doubt;
    }
    return doubts;
}

Block doubt_block(const Draft *draft, Doubt doubt) {
    Draft inner = draft_inside(draft);
    if (doubt.stops)
        draft_add(&inner, STATEMENT_STOP, NULL, NULL);
    for (size_t i = 0; i < doubt.count && !doubt.stops; i++)
        for (IplSide side = IPL_MIN; side <= doubt.locals[i]->local->is_wide; side++)
            draft_add(&inner, STATEMENT_ASSIGN, end_of(draft->arena, doubt.locals[i], side),
                      expr_number(draft->arena, NAN));
    return inner.block;
}
