// A branch counts if a handler can lead to it, other than through a condition or a default.
#include "prover/coverage.h"

#include <stdlib.h>

typedef struct {
    Arena *arena;
    const IrClaims *claims;
    Map seen; // The functions so far.
    Branches branches;
} Walk;

static void list_branches(Walk *walk, const IrNode *node) {
    if (node->op == IR_BRANCH)
        VEC_PUSH(walk->arena, &walk->branches, node->index);
    bool is_own_call = node->op == IR_CALL && !set_has(&walk->claims->formulas, node->function);
    if (is_own_call && set_add(walk->arena, &walk->seen, node->function))
        list_branches(walk, node->function->body);
    for (size_t i = 0; i < node->count; i++)
        list_branches(walk, node->operands[i]);
}

typedef VEC(const IrFunction *) Functions;

static void list_handlers(const Walk *walk, const IrNode *node, Functions *handlers) {
    if (node->op == IR_CALL && set_has(&walk->claims->handlers, node->function))
        VEC_PUSH(walk->arena, handlers, node->function);
    for (size_t i = 0; i < node->count; i++)
        list_handlers(walk, node->operands[i], handlers);
}

// An event's function calls the handler that accepts it last.
static void add_event(Coverage *coverage, Arena *arena, const Event *event) {
    Walk walk = {arena, .claims = coverage->claims};
    Functions handlers = {0};
    list_handlers(&walk, event->function->body, &handlers);
    size_t rejection_count = handlers.count - (event->handlers >> IPL_ACCEPTED & 1);
    for (size_t i = 0; i < handlers.count; i++) {
        list_branches(&walk, handlers.items[i]->body);
        if (i < rejection_count)
            coverage->rejections[event->index] = walk.branches;
    }
    for (size_t i = 0; i < walk.branches.count; i++)
        coverage->is_in_handler[walk.branches.items[i]] = true;
}

Coverage coverage_new(Arena *arena, const IrClaims *claims, const Protocol *protocol) {
    Coverage coverage = {claims,
                         ARENA_ARRAY(arena, bool, claims->branches.count),
                         ARENA_ARRAY(arena, bool, claims->branches.count),
                         ARENA_ARRAY(arena, bool, claims->branches.count),
                         ARENA_ARRAY(arena, bool, claims->branches.count),
                         ARENA_ARRAY(arena, Branches, protocol->events.count)};
    for (size_t i = 0; i < protocol->events.count; i++)
        add_event(&coverage, arena, &protocol->events.items[i]);
    return coverage;
}

bool coverage_would_grow(const Coverage *coverage, Branches branches) {
    for (size_t i = 0; i < branches.count; i++)
        if (!coverage->is_reached[branches.items[i]])
            return true;
    return false;
}

bool coverage_lacks_passable(const Coverage *coverage) {
    for (size_t i = 0; i < coverage->claims->branches.count; i++)
        if (coverage->is_passable[i] && !coverage->is_reached[i])
            return true;
    return false;
}

static int compare_branches(const void *left, const void *right) {
    const IrBranch *a = *(const IrBranch *const *)left;
    const IrBranch *b = *(const IrBranch *const *)right;
    int order = strcmp(a->span.source->path, b->span.source->path);
    if (order == 0)
        order = (a->span.start > b->span.start) - (a->span.start < b->span.start);
    return order != 0 ? order : (a > b) - (a < b);
}

Remarks coverage_list_unreached(const Coverage *coverage, Arena *arena) {
    const IrClaims *claims = coverage->claims;
    const IrBranch **left = ARENA_ARRAY(arena, const IrBranch *, claims->branches.count);
    size_t count = 0;
    for (size_t i = 0; i < claims->branches.count; i++)
        if (coverage->is_in_handler[i] && !coverage->is_reached[i])
            left[count++] = &claims->branches.items[i];
    if (count > 1)
        qsort((void *)left, count, sizeof *left, compare_branches);
    Remarks remarks = {0};
    for (size_t i = 0; i < count; i++) {
        const char *text = left[i]->when;
        if (coverage->leads_to_error[left[i] - claims->branches.items])
            text = arena_format(arena, "%s, since the event then fails", text);
        VEC_PUSH(arena, &remarks, ((Remark){text, span_site(arena, left[i]->span)}));
    }
    return remarks;
}
