// Each path is a run of the executor, with a guide that makes the same decisions as the last time
// up to one that could have gone the other way. A branch that is not taken is never run, so the
// state after a path is much simpler than a merge of all would be.
#include "prover/paths.h"

void explorer_remark(Explorer *explorer, Remarks *remarks, const char *text, const char *site) {
    Arena *arena = explorer->remarks.arena;
    if (set_add(arena, &explorer->remarked,
                names_format(&explorer->remarks, "%s %s", text, site ? site : "")))
        VEC_PUSH(arena, remarks,
                 ((Remark){arena_format(arena, "%s", text),
                           site ? arena_format(arena, "%s", site) : NULL}));
}

void explorer_note_undecided(Explorer *explorer, const char *reason, Span span) {
    explorer_remark(explorer, &explorer->undecided, reason,
                    span.source ? span_site(explorer->remarks.arena, span) : NULL);
}

// `place` is for a finding that has none of its own.
static void note_doubt(Explorer *explorer, Finding finding, Span place) {
    if (finding.is_of_bound && explorer->overlooks_bound)
        explorer->has_overlooked = true;
    else if (finding.kind == FOUND_GUESS || finding.kind == FOUND_NOTHING)
        explorer_note_undecided(explorer, finding.reason,
                                finding.span.source ? finding.span : place);
}

static Finding ask(const Explorer *explorer, Term *path) {
    Search *search = explorer->search;
    search_allow_time(search);
    return search_quickly(search, path);
}

bool explorer_accepts(Explorer *explorer, Finding finding, Span place) {
    if (finding.kind == FOUND_GUESS && explorer->trusts_guesses && !finding.is_of_bound)
        return true;
    note_doubt(explorer, finding, place);
    return finding.kind == FOUND_RUN;
}

bool explorer_can_have(Explorer *explorer, Term *path) {
    return explorer_accepts(explorer, ask(explorer, path), explorer->flow_span);
}

// A run that the executor has lost is on no path, and must not go unmentioned.
static void note_loss(Paths *paths, const Executor *x) {
    if (x->fate.is_lost != paths->last_loss)
        note_doubt(paths->explorer,
                   ask(paths->explorer, term_and(x->terms, paths->path, x->fate.is_lost)), x->span);
    paths->last_loss = x->fate.is_lost;
}

static Decision decide(Paths *paths, Terms *t, Term *path, Term *when) {
    bool can_take = explorer_can_have(paths->explorer, term_and(t, path, when));
    bool can_skip = explorer_can_have(paths->explorer, term_and(t, path, term_not(t, when)));
    const Fate *fate = &paths->explorer->simulation->executor->fate;
    if (!can_take && !can_skip)
        paths->error = term_and(t, paths->path, term_or(t, fate->has_erred, fate->has_exited));
    return (Decision){can_take, can_take && can_skip, can_take && can_skip};
}

static bool take_branch(void *context, size_t branch, Term *when, bool *was_open) {
    Paths *paths = context;
    const Executor *x = paths->explorer->simulation->executor;
    Terms *t = x->terms;
    if (paths->error)
        return false;
    paths->explorer->trusts_guesses &= !when->is_guessed;
    Term *path = term_and(t, paths->path, x->fate.is_alive);
    if (paths->next == paths->decisions.count) {
        note_loss(paths, x);
        VEC_PUSH(x->arena, &paths->decisions, decide(paths, t, path, when));
    }
    Decision decision = paths->decisions.items[paths->next++];
    paths->path = term_and(t, path, decision.is_taken ? when : term_not(t, when));
    if (decision.is_taken)
        VEC_PUSH(x->arena, &paths->branches, branch);
    *was_open = decision.was_open;
    return decision.is_taken;
}

// The path goes on only for the runs that stay within the bound.
static void miss_branch(void *context, const Gap *gap, Term *when) {
    Paths *paths = context;
    Terms *t = paths->explorer->simulation->executor->terms;
    Term *within = term_not(t, gap->when);
    if (paths->error || paths->last_miss == gap)
        return;
    if (ask(paths->explorer, term_and(t, paths->path, term_and(t, gap->when, when))).kind ==
        FOUND_NONE)
        return;
    note_doubt(paths->explorer, (Finding){FOUND_GUESS, .reason = gap->reason, gap->span, true},
               gap->span);
    paths->path = term_and(t, paths->path, within);
    paths->last_miss = gap;
}

// The answer is kept as a decision, so that the next path's branches come in the same order.
static bool may_happen(void *context, Term *when) {
    Paths *paths = context;
    Terms *t = paths->explorer->simulation->executor->terms;
    if (paths->next == paths->decisions.count) {
        bool may = ask(paths->explorer, term_and(t, paths->path, when)).kind != FOUND_NONE;
        VEC_PUSH(t->arena, &paths->decisions, (Decision){.is_taken = may});
    }
    return paths->decisions.items[paths->next++].is_taken;
}

static void assume(void *context, Term *test) {
    Paths *paths = context;
    paths->path = term_and(paths->explorer->simulation->executor->terms, paths->path, test);
}

// Returns false if every way has been followed.
static bool turn_back(Paths *paths) {
    while (paths->decisions.count > 0 && !VEC_LAST(&paths->decisions).has_other)
        paths->decisions.count--;
    if (paths->decisions.count > 0)
        VEC_LAST(&paths->decisions) = (Decision){.was_open = true};
    return paths->decisions.count > 0;
}

bool paths_next(Paths *paths) {
    const Simulation *simulation = paths->explorer->simulation;
    Executor *x = simulation->executor;
    if (!paths->has_begun)
        paths->knowledge = executor_knowledge(x);
    executor_forget(x, paths->knowledge);
    if (paths->has_begun && !turn_back(paths))
        return false;
    paths->has_begun = true;
    paths->explorer->path_count++;
    paths->path = paths->start;
    paths->error = NULL;
    paths->next = 0;
    paths->branches = (Branches){0};
    paths->last_loss = term_bool(x->terms, false);
    x->guide =
        &(Guide){take_branch, miss_branch, may_happen, paths->is_accepted ? assume : NULL, paths};
    paths->step = simulation_step(simulation, paths->before, paths->stimulus);
    x->guide = NULL;
    if (!paths->error)
        note_loss(paths, x);
    return true;
}
