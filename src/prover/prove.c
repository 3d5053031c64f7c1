// Settles each claim. A model's claim is tried first by induction, and then on ever longer runs.
// Whatever the solver finds is run on the compiled program before it counts as a failure.
#include <assert.h>

#include "prover/goals.h"
#include "prover/search.h"
#include "prover/write.h"
#include "support/machine.h"
#include "support/number.h"

enum {
    TIDYING_MILLISECONDS = 2000,
    SHALLOW_DEPTH = 2, // Runs this short are tried before any conjecture.
};

typedef struct {
    const Analysis *analysis;
    Arena *arena;
    Terms terms;
    Goals goals;
    Search search;
    ClaimResult *results;
    double *time_left;  // By claim, in milliseconds.
    bool *is_inductive; // By claim. Only an invariant can be.
    size_t count;
} Prover;

static bool has_solution(Finding finding) {
    return finding.kind == FOUND_RUN || finding.kind == FOUND_GUESS;
}

static bool announce(Prover *prover, size_t claim, const char *activity) {
    const Analysis *analysis = prover->analysis;
    const char *text =
        arena_format(prover->arena, "%s: %s", prover->results[claim].claim->name, activity);
    return analysis->note_progress(analysis->context, text);
}

// The claim is charged for the time, and this may have that share of what it has left.
static Finding seek(Prover *prover, size_t claim, Goal goal, double share, bool tidies) {
    double start = ipl_milliseconds();
    prover->search.deadline = start + prover->time_left[claim] * share;
    Finding finding = tidies ? search_tidily(&prover->search, goal.breaks, goal.overflows)
                             : search_quickly(&prover->search, goal.breaks);
    prover->time_left[claim] -= ipl_milliseconds() - start;
    solution_adopt(&prover->terms, &finding.solution);
    return finding;
}

static void explain(Prover *prover, ClaimResult *result, const char *reason, Span span) {
    result->reason = reason;
    result->site = span.source ? span_site(prover->arena, span) : NULL;
}

static void fail(ClaimResult *result, const char *reason, const char *site) {
    *result = (ClaimResult){result->claim, VERDICT_FAILS, reason, site, .depth = PROVER_NO_DEPTH};
}

static void settle_as_proved(ClaimResult *result) {
    *result = (ClaimResult){result->claim, VERDICT_PROVED, .depth = PROVER_NO_DEPTH};
}

// Running what has been found.

static bool starts_with(const char *text, const char *start) {
    return strncmp(text, start, strlen(start)) == 0;
}

static bool is_broken_invariant(RunError error) {
    return error.message && starts_with(error.message, "broken invariant");
}

// A program's own `error` may say anything, so a message counts as an overflow only for a guess.
static bool is_fault(RunError error, Finding finding) {
    if (!error.message || !error.site || error.is_limit)
        return false;
    return finding.kind == FOUND_RUN ||
           !(strstr(error.message, "overflow") || strstr(error.message, "outside the years"));
}

static const char *why_unconfirmed(Prover *prover, Finding finding, const char *problem,
                                   RunError error) {
    if (finding.kind != FOUND_RUN)
        return finding.reason;
    if (problem || error.message)
        return arena_format(prover->arena, "what the solver found could not be run: %s",
                            problem ? problem : error.message);
    return "what the solver found does not fail when it is run";
}

// Properties.

static void prove_property(Prover *prover, size_t claim) {
    ClaimResult *result = &prover->results[claim];
    Runner runner = prover->analysis->runner;
    Value **arguments = NULL;
    announce(prover, claim, "all arguments");
    Goal goal = goals_for_property(&prover->goals, result->claim, &arguments);
    Finding finding = seek(prover, claim, goal, 1, true);
    if (finding.kind == FOUND_NONE)
        settle_as_proved(result);
    else
        explain(prover, result, finding.reason, finding.span);
    if (!has_solution(finding))
        return;
    const char *line = write_arguments(prover->goals.simulation.executor, prover->arena, arguments,
                                       result->claim->function->params.count);
    CallOutcome outcome = runner.call(runner.context, prover->arena, result->claim->name, line,
                                      prover_replay_seconds(prover->analysis));
    bool is_false = !outcome.error.message && !outcome.is_true;
    if (outcome.problem || !(is_false || is_fault(outcome.error, finding))) {
        result->reason = why_unconfirmed(prover, finding, outcome.problem, outcome.error);
        return;
    }
    fail(result, is_false ? "it gives false" : outcome.error.message, outcome.error.site);
    result->arguments = line;
}

// Runs from the start.

static bool has_invariant_erred(Prover *prover, const Stage *stage) {
    for (size_t i = 0; i < prover->count; i++)
        if (stage->judgements[i].is_false &&
            solution_holds(&prover->terms, stage->judgements[i].fate.has_erred))
            return true;
    return false;
}

// Returns how the run's last event breaks the claim, or NULL if it does not.
static const char *find_breach(Prover *prover, const IrClaim *claim, const Stage *stage,
                               Finding finding, const Playback *playback, RunError error) {
    bool is_own_fault = is_fault(error, finding) && !is_broken_invariant(error);
    switch (claim->kind) {
    case IR_CLAIM_ORDER_STATES:
        return orders_find_breach(prover->arena, playback);
    case IR_CLAIM_NO_EMPTY_STRINGS:
        return is_own_fault && strstr(error.message, " is empty, which FIX") ? error.message : NULL;
    case IR_CLAIM_NO_ERRORS:
        return is_own_fault ? error.message : NULL;
    default:
        if (is_broken_invariant(error) &&
            strstr(error.message, arena_format(prover->arena, "`%s`", claim->name)))
            return stage->step.state ? "it is false after the last event"
                                     : "it is false at the start";
        return is_own_fault && finding.kind == FOUND_RUN && has_invariant_erred(prover, stage)
                   ? error.message
                   : NULL;
    }
}

static InductionStep describe_step(Prover *prover, const Step *step) {
    Executor *x = prover->goals.simulation.executor;
    InductionStep shown = {write_state(x, prover->arena, step->before.state),
                           .event = write_event(x, prover->arena, step)};
    if (solution_holds(&prover->terms, step->fate.is_alive))
        shown.after = write_state(x, prover->arena, step->state);
    return shown;
}

// Returns why the run is no failure, or NULL once it has been found to be one.
static const char *confirm_run(Prover *prover, ClaimResult *result, size_t depth, Finding finding) {
    Runner runner = prover->analysis->runner;
    const Step **steps = ARENA_ARRAY(prover->arena, const Step *, depth);
    for (size_t i = 0; i < depth; i++)
        steps[i] = &prover->goals.run.items[i + 1]->step;
    Script script = write_run(&prover->goals.simulation, prover->arena, steps, depth, false);
    Playback playback = runner.play(runner.context, prover->arena, script.lines,
                                    prover_replay_seconds(prover->analysis));
    if (playback.answers.count < depth || (depth == 0 && playback.problem))
        return why_unconfirmed(prover, finding, playback.problem, playback.start_error);
    playback.answers.count = depth; // More timers may have gone off.
    RunError error = depth > 0 ? VEC_LAST(&playback.answers).error : playback.start_error;
    const Stage *stage = prover->goals.run.items[depth];
    const char *breach = find_breach(prover, result->claim, stage, finding, &playback, error);
    if (!breach)
        return why_unconfirmed(prover, finding, NULL, error);
    fail(result, breach, breach == error.message ? error.site : NULL);
    result->events = script.lines;
    result->playback = playback;
    if (depth > 0 && is_broken_invariant(error) && finding.kind == FOUND_RUN)
        result->step = describe_step(prover, &stage->step);
    return NULL;
}

// What has cut the search of runs short is added to why there is no proof.
static void note_unsearched(Prover *prover, ClaimResult *result, size_t depth, const char *reason,
                            Span span) {
    if (result->reason && strstr(result->reason, reason))
        return;
    const char *own = depth == 0 ? arena_format(prover->arena, "at the start, %s", reason)
                                 : arena_format(prover->arena, "in runs of %zu event%s, %s", depth,
                                                ipl_plural(depth), reason);
    const char *site = result->site;
    explain(prover, result,
            result->reason ? arena_format(prover->arena, "%s; %s", result->reason, own) : own,
            span);
    result->site = result->site ? result->site : site;
}

// Past a gap the search goes on, for a failure within the bound, but the depth stays where it is.
// Returns false if longer runs are not worth trying.
static bool search_runs(Prover *prover, size_t claim, size_t first, size_t last) {
    ClaimResult *result = &prover->results[claim];
    for (size_t depth = first; depth <= last && result->verdict == VERDICT_UNDECIDED; depth++) {
        announce(prover, claim,
                 arena_format(prover->arena, "runs of %zu event%s", depth, ipl_plural(depth)));
        double start = ipl_milliseconds();
        Goal goal = goals_for_run(&prover->goals, claim, depth);
        prover->time_left[claim] -= ipl_milliseconds() - start;
        Finding finding = seek(prover, claim, goal, 1, true);
        bool is_unbroken = result->depth + 1 == (int)depth;
        result->depth += is_unbroken && finding.kind == FOUND_NONE;
        const char *reason =
            has_solution(finding) ? confirm_run(prover, result, depth, finding) : finding.reason;
        if (reason && is_unbroken)
            note_unsearched(prover, result, depth, reason, finding.span);
        if (finding.kind == FOUND_NOTHING || prover->time_left[claim] <= 0)
            return false;
    }
    return result->verdict == VERDICT_UNDECIDED;
}

// Induction.

static void explain_step(Prover *prover, ClaimResult *result) {
    const Step *step = &prover->goals.next->step;
    const char *reason = "it is not inductive";
    if (result->claim->kind == IR_CLAIM_ORDER_STATES)
        reason = arena_format(
            prover->arena, "%s, for an order whose last status was %s", reason,
            orders_status_name(solution_number(&prover->terms, prover->goals.any->order.status)));
    Span place = {0};
    for (size_t i = 0; i < step->failures.count && !place.source; i++)
        if (solution_holds(&prover->terms, step->failures.items[i].when))
            place = step->failures.items[i].span;
    explain(prover, result,
            place.source ? "it is not inductive, since the step below has an error here" : reason,
            place);
    result->step = describe_step(prover, step);
}

// `more` is assumed beside the invariants. Returns whether no event can break the claim.
static bool try_induction(Prover *prover, size_t claim, Term *more) {
    ClaimResult *result = &prover->results[claim];
    announce(prover, claim, "induction");
    Goal goal = goals_for_induction(&prover->goals, claim, prover->is_inductive);
    goal.breaks = term_and(&prover->terms, more, goal.breaks);
    Finding finding = seek(prover, claim, goal, 0.5, true);
    if (finding.kind == FOUND_NONE)
        return true;
    result->step = (InductionStep){0};
    if (finding.kind == FOUND_RUN)
        explain_step(prover, result);
    else
        explain(prover, result, arena_format(prover->arena, "in induction, %s", finding.reason),
                finding.span);
    return false;
}

// All that hold at the start are assumed at first, and each that an event can then break is
// dropped. Those that are left prove each other.
static void prove_invariants(Prover *prover) {
    for (size_t i = 0; i < prover->count; i++)
        prover->is_inductive[i] =
            prover->results[i].claim->kind == IR_CLAIM_INVARIANT && prover->results[i].depth == 0;
    for (bool has_dropped = true; has_dropped;) {
        has_dropped = false;
        for (size_t i = 0; i < prover->count; i++) {
            bool drops = prover->is_inductive[i] &&
                         !try_induction(prover, i, term_bool(&prover->terms, true));
            prover->is_inductive[i] &= !drops;
            has_dropped |= drops;
        }
    }
    for (size_t i = 0; i < prover->count; i++)
        if (prover->is_inductive[i])
            settle_as_proved(&prover->results[i]);
}

static Term *all_of(Terms *t, TermList terms) {
    Term *all = term_bool(t, true);
    for (size_t i = 0; i < terms.count; i++)
        all = term_and(t, all, terms.items[i]);
    return all;
}

// Each conjecture at the start, at any moment, and after an event from that.
typedef struct {
    TermList at_start, before, after;
} Conjectures;

// Drops those of `tried` that can be false, until none can. Returns false if it has had to stop
// short, with half of the claim's time gone.
static bool drop_conjectures(Prover *prover, size_t claim, Conjectures all, Term *step,
                             TermList tried) {
    Terms *t = &prover->terms;
    for (double reserve = prover->time_left[claim] / 2; prover->time_left[claim] > reserve;) {
        Term *premise = step ? term_and(t, all_of(t, all.before), step) : term_bool(t, true);
        Goal goal = {term_and(t, premise, term_not(t, all_of(t, tried))), NULL};
        Finding finding = seek(prover, claim, goal, 1 - reserve / prover->time_left[claim], false);
        if (!has_solution(finding))
            return finding.kind == FOUND_NONE;
        for (size_t i = 0; i < tried.count; i++)
            if (!solution_holds(t, tried.items[i]))
                all.at_start.items[i] = all.before.items[i] = all.after.items[i] =
                    term_bool(t, true);
    }
    return false;
}

// Returns those that prove each other, or NULL. They need not survive an event that breaks the
// claim, since it is enough to rule out the first of those.
static Term *prove_conjectures(Prover *prover, size_t claim) {
    Terms *t = &prover->terms;
    Goals *goals = &prover->goals;
    Executor *x = goals->simulation.executor;
    Term *step = term_and(t, goals_assumption(goals, prover->is_inductive), goals->next->goes_on);
    step = term_and(t, step, term_not(t, goals->next->breaks_order));
    executor_begin(x, goals->simulation.store);
    Conjectures all;
    all.at_start = orders_conjecture(x, goals->run.items[0]->order, goals->simulation.start.state);
    all.before = orders_conjecture(x, goals->any->order, goals->any->moment.state);
    all.after = orders_conjecture(x, goals->next->order, goals->next->moment.state);
    assert(all.at_start.count == all.before.count && all.before.count == all.after.count);
    bool are_proved = drop_conjectures(prover, claim, all, NULL, all.at_start) &&
                      drop_conjectures(prover, claim, all, step, all.after);
    return are_proved ? all_of(t, all.before) : NULL;
}

static void prove_of_model(Prover *prover, size_t claim) {
    ClaimResult *result = &prover->results[claim];
    size_t depth = (size_t)prover->analysis->settings.depth;
    size_t shallow = depth < SHALLOW_DEPTH ? depth : SHALLOW_DEPTH;
    IrClaimKind kind = result->claim->kind;
    if (kind == IR_CLAIM_ORDER_STATES &&
        !orders_are_reported(&prover->goals.simulation.executor->protocol)) {
        *result = (ClaimResult){
            result->claim,
            .reason = "no outbound message has OrdStatus (39), so there is nothing to check",
            .depth = PROVER_NO_DEPTH};
        return;
    }
    if (kind != IR_CLAIM_INVARIANT && try_induction(prover, claim, term_bool(&prover->terms, true)))
        settle_as_proved(result);
    if (!search_runs(prover, claim, 1, shallow))
        return;
    Term *conjectures = kind == IR_CLAIM_ORDER_STATES ? prove_conjectures(prover, claim) : NULL;
    if (conjectures && try_induction(prover, claim, conjectures))
        settle_as_proved(result);
    search_runs(prover, claim, shallow + 1, depth);
}

// The whole.

// Nothing can be said of a program whose top level fails, but that it has an error.
static bool has_failed_start(Prover *prover) {
    Runner runner = prover->analysis->runner;
    Fate fate = prover->goals.simulation.start_fate;
    solution_adopt(&prover->terms, &(Solution){0});
    if (solution_holds(&prover->terms, fate.is_alive) ||
        solution_holds(&prover->terms, fate.is_lost))
        return false;
    Playback playback = {0};
    if (prover->goals.simulation.start.state)
        playback = runner.play(runner.context, prover->arena, (Lines){0},
                               prover_replay_seconds(prover->analysis));
    RunError error = playback.start_error;
    for (size_t i = 0; i < prover->count; i++) {
        prover->results[i].reason = "the top level does not run to its end";
        prover->results[i].site = error.site;
        if (prover->results[i].claim->kind == IR_CLAIM_NO_ERRORS && error.message)
            fail(&prover->results[i], error.message, error.site);
    }
    return true;
}

static void prove_all(Prover *prover) {
    bool can_start = true;
    for (size_t i = 0; i < prover->count; i++) {
        if (prover->results[i].claim->kind == IR_CLAIM_PROPERTY) {
            prove_property(prover, i);
        } else {
            search_runs(prover, i, 0, 0);
            can_start &=
                prover->results[i].verdict != VERDICT_FAILS || prover->results[i].events.count > 0;
        }
    }
    prove_invariants(prover);
    for (size_t i = 0; i < prover->count; i++) {
        ClaimResult *result = &prover->results[i];
        if (result->claim->kind == IR_CLAIM_PROPERTY || result->verdict != VERDICT_UNDECIDED)
            continue;
        if (can_start)
            prove_of_model(prover, i);
        else
            *result = (ClaimResult){
                result->claim,
                .reason = "no event can happen, since an invariant is false at the start",
                .depth = PROVER_NO_DEPTH};
    }
}

ClaimResult *prover_prove(const Analysis *analysis) {
    Arena *arena = analysis->arena;
    const IrClaims *claims = analysis->module->claims;
    size_t count = claims->claims.count;
    Prover prover = {analysis,
                     arena,
                     .results = ARENA_ARRAY(arena, ClaimResult, count),
                     .time_left = ARENA_ARRAY(arena, double, count),
                     .is_inductive = ARENA_ARRAY(arena, bool, count),
                     .count = count};
    for (size_t i = 0; i < count; i++) {
        prover.results[i] = (ClaimResult){&claims->claims.items[i], .depth = PROVER_NO_DEPTH};
        prover.time_left[i] = analysis->settings.seconds * 1000;
    }
    terms_open(&prover.terms, arena);
    prover.goals = goals_new(analysis, &prover.terms);
    prover.search = search_new(&prover.terms, analysis);
    prover.search.tidying_time = TIDYING_MILLISECONDS;
    if (!has_failed_start(&prover))
        prove_all(&prover);
    search_free(&prover.search);
    return prover.results;
}
