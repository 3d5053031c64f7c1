// A term is evaluated by making it again from constants, so folding is the only arithmetic here.
#include "prover/solution.h"

#include <assert.h>

static Term *remember(const Terms *t, Term *term, Term *value) {
    term->value_stamp = t->value_stamp;
    return term->value = value;
}

void solution_adopt(Terms *t, const Solution *solution) {
    t->value_stamp++;
    t->variation = 0;
    for (size_t i = 0; i < solution->count; i++)
        remember(t, solution->items[i].unknown, solution->items[i].value);
}

static Term *vary(Terms *t, const Term *term, unsigned variation) {
    const Unknown *unknown = term->unknown;
    if (unknown->style != STYLE_CHOICE || unknown->unit <= 1 || variation == 0)
        return unknown->preferred;
    Wide choice = (unknown->preferred->least + variation) % unknown->unit;
    return term->sort == SORT_BOOL ? term_bool(t, choice) : term_int(t, choice);
}

// The solution must mention all of the goal's unknowns, so that any other is free to vary.
void solution_adopt_varied(Terms *t, Solution *solution, Term *goal, unsigned variation) {
    for (size_t i = 0; i < solution->count; i++) {
        Assignment *own = &solution->items[i];
        Term *before = own->value;
        Term *other = vary(t, own->unknown, variation);
        if (other == before || other == own->unknown->unknown->preferred)
            continue;
        own->value = other;
        solution_adopt(t, solution);
        own->value = solution_holds(t, goal) ? other : before;
    }
    solution_adopt(t, solution);
    t->variation = variation;
}

// What a test rules out is left alone, since it may be a division by zero or far too large.
static Term *evaluate(Terms *t, const Term *term) {
    Term *values[COUNT_OF(term->operands)] = {solution_value(t, term->operands[0])};
    if (term->op == TERM_AND && term_is_false(values[0]))
        return values[0];
    if (term->op == TERM_IF && term_is_constant(values[0]))
        return solution_value(t, term->operands[values[0]->least ? 1 : 2]);
    for (size_t i = 1; i < term->count; i++)
        values[i] = solution_value(t, term->operands[i]);
    return term_apply(t, term->op, values);
}

Term *solution_value(Terms *t, Term *term) {
    if (term_is_constant(term))
        return term;
    if (term->value_stamp == t->value_stamp)
        return term->value;
    return remember(t, term, term->unknown ? vary(t, term, t->variation) : evaluate(t, term));
}

bool solution_holds(Terms *t, Term *test) {
    assert(test->sort == SORT_BOOL);
    return term_is_true(solution_value(t, test));
}

Wide solution_number(Terms *t, Term *number) {
    assert(number->sort == SORT_INT);
    const Term *value = solution_value(t, number);
    return term_is_constant(value) ? value->least : 0;
}

static void visit(const Terms *t, Arena *arena, TermList *cone, Term *term) {
    if (!term || cone_has(t, term))
        return;
    for (size_t i = 0; i < term->count; i++)
        visit(t, arena, cone, term->operands[i]);
    term->place_stamp = t->place_stamp;
    term->place = cone->count;
    VEC_PUSH(arena, cone, term);
}

TermList cone_of(Terms *t, Arena *arena, Term *const *roots, size_t count, ConeKind kind) {
    TermList cone = {0};
    t->place_stamp++;
    for (size_t i = 0; i < count; i++)
        visit(t, arena, &cone, roots[i]);
    for (size_t i = 0; i < cone.count && kind != CONE_ALONE; i++) {
        const Unknown *unknown = cone.items[i]->unknown;
        if (unknown)
            visit(t, arena, &cone, unknown->axiom);
        if (unknown && unknown->gap)
            visit(t, arena, &cone, unknown->gap->axiom);
        if (unknown && unknown->gap && kind == CONE_WITH_GAPS)
            visit(t, arena, &cone, unknown->gap->when);
    }
    return cone;
}
