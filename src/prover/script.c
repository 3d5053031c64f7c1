// `--emit=smt`: the queries about each claim, as one script. Each says that the claim is broken, so
// `unsat` is the good answer.
#include "prover/goals.h"
#include "prover/search.h"
#include "support/number.h"

static const char INTRODUCTION[] =
    "; Each query is satisfiable if its claim may be broken, in a run where nothing overflows.\n"
    "; Where the prover has had to guess, a solution need not be a real run.\n";

static void add_query(Search *search, Text *out, const IrClaim *claim, const char *question,
                      Goal goal) {
    Terms *t = search->terms;
    arena_reset(&search->scratch);
    Term *whole = search_complete(search, term_and(t, goal.breaks, term_not(t, goal.overflows)));
    Query query = query_new(t, &search->scratch, whole, (TermList){0});
    text_format(out, "\n; %s: %s\n", claim->name, question);
    if (query.problem) {
        text_format(out, "; It cannot be asked, since %s.\n", query.problem);
        return;
    }
    text_add(out, "(push 1)\n");
    query_write(&query, out);
    text_add(out, "(check-sat)\n(pop 1)\n");
}

static void add_model_queries(Search *search, Text *out, Goals *goals, size_t index) {
    Arena *arena = search->terms->arena;
    const IrClaims *claims = goals->claims;
    const IrClaim *claim = &claims->claims.items[index];
    bool *is_assumed = ARENA_ARRAY(arena, bool, claims->claims.count);
    for (size_t i = 0; i < claims->claims.count; i++)
        is_assumed[i] = claims->claims.items[i].kind == IR_CLAIM_INVARIANT;
    if (claim->kind == IR_CLAIM_INVARIANT)
        add_query(search, out, claim, "the start", goals_for_run(goals, index, 0));
    add_query(search, out, claim, "induction, with every invariant assumed",
              goals_for_induction(goals, index, is_assumed));
    for (size_t depth = 1; depth <= (size_t)search->analysis->settings.depth; depth++)
        add_query(search, out, claim,
                  arena_format(arena, "runs of %zu event%s", depth, ipl_plural(depth)),
                  goals_for_run(goals, index, depth));
}

Bytes prover_write_queries(const Analysis *analysis) {
    Terms terms;
    terms_open(&terms, analysis->arena);
    Goals goals = goals_new(analysis, &terms);
    Search search = search_new(&terms, analysis);
    Text out = {.arena = analysis->arena};
    text_add(&out, INTRODUCTION);
    for (size_t i = 0; i < goals.claims->claims.count; i++) {
        const IrClaim *claim = &goals.claims->claims.items[i];
        if (claim->kind == IR_CLAIM_PROPERTY)
            add_query(&search, &out, claim, "all arguments",
                      goals_for_property(&goals, claim, &(Value **){NULL}));
        else
            add_model_queries(&search, &out, &goals, i);
    }
    search_free(&search);
    return (Bytes){out.bytes, out.size};
}
