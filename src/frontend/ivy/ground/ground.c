#include "frontend/ivy/ground/ground.h"

#include "frontend/ivy/ground/grounder.h"

static const char *explain_failure(const Grounder *g, const Expr *constraint) {
    const char *site = span_site(g->arena, constraint->span);
    if (g->has_overflowed)
        return arena_format(g->arena, "%s: overflow: a result here does not fit in 64 bits", site);
    return arena_format(g->arena,
                        "%s: at these sizes the axioms, up to this one, would have more than %d "
                        "parts when spelt out",
                        site, MAX_WORK);
}

Constraints ivy_ground(const Model *model) {
    Arena *arena = model->arena;
    int32_t bit_count = (int32_t)model->width * IPL_WORD_BITS;
    Grounder g = {model,
                  arena,
                  {.text.arena = arena, .input_count = bit_count, .variable_count = bit_count},
                  ARENA_ARRAY(arena, int64_t, model->variables.count),
                  ARENA_ARRAY(arena, bool, (size_t)bit_count),
                  .tests.arena = arena,
                  .reached = WIRE_TRUE};
    for (size_t i = 0; i < model->constraints.count; i++) {
        Wire wire = ivy_surely_is(&g, model->constraints.items[i], true);
        if (g.work > MAX_WORK || g.has_overflowed)
            return (Constraints){"", explain_failure(&g, model->constraints.items[i]), 0, NULL};
        circuit_require(&g.circuit, wire);
    }
    return (Constraints){text_string(&g.circuit.text), "", g.circuit.variable_count,
                         g.overrun_sort};
}
