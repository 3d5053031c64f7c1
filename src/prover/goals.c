// An event that has an error or breaks an invariant is undone, so a shortest run has one only at
// its end. A timer's is the exception, since that timer is then out of the way.
#include "prover/goals.h"

#include <assert.h>

Goals goals_new(const Analysis *analysis, Terms *t) {
    Goals goals = {t, analysis->module->claims, .simulation = simulation_start(analysis, t)};
    goals.simulation.executor->skips_invariants = true;
    return goals;
}

static Term *may_be_false(Terms *t, Judgement judgement) {
    return term_or(t, judgement.is_false, judgement.fate.is_lost);
}

Goal goals_for_property(Goals *goals, const IrClaim *claim, Value ***arguments) {
    Executor *x = goals->simulation.executor;
    IrParams params = claim->function->params;
    *arguments = ARENA_ARRAY(x->arena, Value *, params.count);
    executor_begin(x, goals->simulation.store);
    for (size_t i = 0; i < params.count; i++)
        (*arguments)[i] = value_unknown(x, params.items[i]->type,
                                        (Origin){params.items[i]->name, .is_read = true});
    Judgement judgement = simulation_judge(&goals->simulation, NULL, claim->function, *arguments);
    return (Goal){may_be_false(x->terms, judgement), judgement.fate.has_overflowed};
}

static bool has_claim(const Goals *goals, IrClaimKind kind) {
    for (size_t i = 0; i < goals->claims->claims.count; i++)
        if (goals->claims->claims.items[i].kind == kind)
            return true;
    return false;
}

// Returns whether they all hold. They are tried only if `are_tried` does.
static Term *judge_invariants(Goals *goals, Stage *stage, const Moment *moment, Term *are_tried) {
    Terms *t = goals->terms;
    Term *all_hold = term_bool(t, true);
    stage->judgements = ARENA_ARRAY(t->arena, Judgement, goals->claims->claims.count);
    for (size_t i = 0; i < goals->claims->claims.count; i++) {
        const IrClaim *claim = &goals->claims->claims.items[i];
        if (claim->kind != IR_CLAIM_INVARIANT)
            continue;
        Judgement own = stage->judgements[i] =
            simulation_judge(&goals->simulation, moment, claim->function, NULL);
        all_hold = term_and(t, all_hold, term_not(t, own.is_false));
        stage->overflows =
            term_or(t, stage->overflows, term_and(t, are_tried, own.fate.has_overflowed));
    }
    return all_hold;
}

static Stage *first_stage(Goals *goals, Moment moment, bool is_start) {
    Terms *t = goals->terms;
    Stage *stage = ARENA_NEW(t->arena, Stage);
    *stage = (Stage){.moment = moment,
                     .order = orders_track(goals->simulation.executor, is_start),
                     .is_reached = term_bool(t, true),
                     .overflows = term_bool(t, false)};
    Term *all_hold = judge_invariants(goals, stage, &moment, stage->is_reached);
    stage->goes_on = is_start ? all_hold : stage->is_reached;
    return stage;
}

static Stage *next_stage(Goals *goals, const Stage *last, Origin origin) {
    Terms *t = goals->terms;
    const Simulation *simulation = &goals->simulation;
    Stage *stage = ARENA_NEW(t->arena, Stage);
    executor_begin(simulation->executor, simulation->store);
    Stimulus stimulus = simulation_any_stimulus(simulation, &last->moment, origin);
    const Step *step = &stage->step;
    stage->step = simulation_step(simulation, &last->moment, stimulus);
    stage->is_reached = term_and(t, last->goes_on, step->is_possible);
    stage->overflows = term_or(t, last->overflows, step->fate.has_overflowed);
    Moment proposed = {step->state, .clock = stimulus.time};
    Term *is_kept = term_and(t, step->fate.is_alive,
                             judge_invariants(goals, stage, &proposed, step->fate.is_alive));
    Term *is_undone =
        term_and(t, step->is_timer, term_or(t, step->fate.is_alive, step->fate.has_erred));
    stage->goes_on = term_and(t, stage->is_reached, term_or(t, is_kept, is_undone));
    Term *stands = term_or(t, term_not(t, step->is_timer), is_kept);
    stage->moment = simulation_after(simulation, step, stands);
    stage->order = last->order;
    if (has_claim(goals, IR_CLAIM_ORDER_STATES))
        stage->breaks_order =
            term_and(t, is_kept, orders_follow(simulation->executor, &stage->order, step->sends));
    stage->order.status = term_if(t, stands, stage->order.status, last->order.status);
    return stage;
}

// The simulator stops actions that go on scheduling each other for the present, with an error.
static Term *may_spin(Executor *x, const Step *step) {
    Terms *t = x->terms;
    Term *is_action = term_bool(t, false);
    for (size_t i = 0; i < step->stimulus.inputs.count; i++)
        if (step->stimulus.inputs.items[i].event->is_action)
            is_action = term_or(t, is_action, term_equals(t, step->stimulus.which, i));
    Moment instant = {0};
    for (size_t i = 0; i < step->posted.count; i++)
        if (step->posted.items[i].event->schedules)
            VEC_PUSH(x->arena, &instant.timers, step->posted.items[i]);
    Term *spins =
        term_and(t, is_action, simulation_has_due_timer(t, &instant, step->stimulus.time));
    return executor_doubt(
        x, executor_gap_at_large(
               x, term_and(t, step->fate.is_alive, spins),
               "actions may go on scheduling each other while the time stands still"));
}

// What the executor has lost track of may break anything.
static Term *is_broken(Goals *goals, size_t claim, const Stage *stage) {
    Terms *t = goals->terms;
    const Fate *fate = &stage->step.fate;
    IrClaimKind kind = goals->claims->claims.items[claim].kind;
    assert(kind != IR_CLAIM_PROPERTY);
    if (!fate->is_alive)
        return kind == IR_CLAIM_INVARIANT ? may_be_false(t, stage->judgements[claim])
                                          : term_bool(t, false);
    Term *breaks = kind == IR_CLAIM_ORDER_STATES ? stage->breaks_order : fate->has_sent_empty;
    if (kind == IR_CLAIM_INVARIANT)
        breaks = term_and(t, fate->is_alive, may_be_false(t, stage->judgements[claim]));
    if (kind == IR_CLAIM_NO_ERRORS)
        breaks = term_or(t, fate->has_erred, may_spin(goals->simulation.executor, &stage->step));
    return term_and(t, stage->is_reached, term_or(t, breaks, fate->is_lost));
}

Goal goals_for_run(Goals *goals, size_t claim, size_t depth) {
    Arena *arena = goals->terms->arena;
    if (goals->run.count == 0)
        VEC_PUSH(arena, &goals->run, first_stage(goals, goals->simulation.start, true));
    while (goals->run.count <= depth) {
        Origin origin = {arena_format(arena, "e%zu", goals->run.count), .is_read = true,
                         .taste = TASTE_PLAIN};
        VEC_PUSH(arena, &goals->run, next_stage(goals, VEC_LAST(&goals->run), origin));
    }
    const Stage *stage = goals->run.items[depth];
    return (Goal){is_broken(goals, claim, stage), stage->overflows};
}

// A map keeps the default that it starts with, unless an event may put another map in its place.
static Term *keeps_defaults(Executor *x, Value *start, Value *before, Value *after) {
    Terms *t = x->terms;
    Term *keeps = term_bool(t, true);
    for (size_t i = 0; before->type->kind == TYPE_RECORD && i < before->type->part_count; i++) {
        Value *own = value_part(x, before, i);
        keeps = term_and(t, keeps,
                         keeps_defaults(x, value_part(x, start, i), own, value_part(x, after, i)));
    }
    if (before->type->kind != TYPE_MAP || after->term != before->term ||
        value_part(x, after, 0) != value_part(x, before, 0))
        return keeps;
    Value *fallback = value_part(x, start, 0);
    keeps = term_equal(t, before->term, start->term);
    return fallback ? term_and(t, keeps,
                               term_implies(t, start->term,
                                            value_equal(x, value_part(x, before, 0), fallback)))
                    : keeps;
}

Term *goals_assumption(Goals *goals, const bool *is_assumed) {
    Terms *t = goals->terms;
    if (!goals->any) {
        goals->any = first_stage(goals, simulation_any_moment(&goals->simulation), false);
        goals->next = next_stage(goals, goals->any, (Origin){"next", .taste = TASTE_PLAIN});
        executor_begin(goals->simulation.executor, goals->simulation.store);
        goals->defaults = keeps_defaults(goals->simulation.executor, goals->simulation.start.state,
                                         goals->any->moment.state, goals->next->step.state);
    }
    Term *all_hold = goals->defaults;
    for (size_t i = 0; i < goals->claims->claims.count; i++)
        if (is_assumed[i])
            all_hold = term_and(t, all_hold, term_not(t, goals->any->judgements[i].is_false));
    return all_hold;
}

Goal goals_for_induction(Goals *goals, size_t claim, const bool *is_assumed) {
    Term *assumption = goals_assumption(goals, is_assumed);
    return (Goal){term_and(goals->terms, assumption, is_broken(goals, claim, goals->next)),
                  goals->next->overflows};
}
