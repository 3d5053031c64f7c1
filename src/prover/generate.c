// Makes a test case of each path through a flow, by a depth-first search over its events. With
// `--invalid` it then goes over the flow again, for a case in which each *fault* of the last event
// is its only one. A fault is a condition that is false, or a required field that is missing.
#include "prover/coverage.h"
#include "prover/paths.h"
#include "prover/write.h"

enum {
    PATHS_FOR_EACH_CASE = 50, // Times `max_cases`, how many paths may be tried.
    MIN_PATHS = 100000,
    MAX_ERRORS_TRIED = 50,  // For each flow.
    MAX_VARIED_CASES = 200, // Likewise.
};

typedef enum {
    SEEK_ACCEPTED,
    SEEK_FAULTS,
    SEEK_LAST_FAULTS, // A field that is still to be left out, even if the rest is wrong.
} Aim;

typedef struct {
    const void *key; // The IrCondition or the Spot.
    const Event *event;
    const char *when;
    Span span;
    bool has_case;
    bool may_be_beyond_bound;
    bool leads_to_error;
} Fault;

// A path from the start, by its last step.
typedef struct Trail {
    const struct Trail *before;
    size_t step_count;
    size_t position;    // How many of the flow's events it has had.
    size_t timer_count; // Since the last of those.
    const Step *step;
    Branches branches;
    Fault *fault;   // That the flow's last event has, or NULL.
    bool is_faulty; // This is the step that has it.
    Moment moment;
    Term *path;
    Term *overflows;
} Trail;

typedef struct {
    const Analysis *analysis;
    Terms *terms;
    Simulation simulation;
    Explorer explorer;
    Generation result;
    bool (*take)(void *context, const TestCase *);
    void *context;
    Arena case_arena;
    Coverage coverage;
    size_t case_count;
    bool has_stopped;

    // For the flow in hand.
    const IrFlow *flow;
    Aim aim;
    Input *inputs; // By position, and then by event.
    VEC(Fault *) faults;
    Map judged_events; // A set of those whose faults are known.
    size_t errors_tried;
} Generator;

static void follow(Generator *generator, const Trail *trail);

// Cases.

// A trail that has been given values and played.
typedef struct {
    const Trail **trails; // One for each step.
    Script script;
    Playback playback;
} Rehearsal;

// From case to case, what the path leaves open takes other values, so that more mistakes show.
static void vary(Generator *generator, const Trail *trail, Solution *solution) {
    Terms *t = generator->terms;
    const FlowCount *count = &VEC_LAST(&generator->result.flows);
    size_t number = count->case_count + count->invalid_count;
    Solution varied = {0};
    for (size_t i = 0; i < solution->count && number < MAX_VARIED_CASES; i++)
        VEC_PUSH(&generator->case_arena, &varied, solution->items[i]);
    if (number < MAX_VARIED_CASES)
        solution_adopt_varied(t, &varied, search_complete(generator->explorer.search, trail->path),
                              (unsigned)number);
    if (number >= MAX_VARIED_CASES || !solution_holds(t, term_not(t, trail->overflows)))
        solution_adopt(t, solution);
}

// Returns false if it has no values, or if that is in doubt.
static bool rehearse(Generator *generator, const Trail *trail, Rehearsal *rehearsal) {
    const Analysis *analysis = generator->analysis;
    Search *search = generator->explorer.search;
    Arena *arena = &generator->case_arena;
    search_allow_time(search);
    Finding finding = search_tidily(search, trail->path, trail->overflows);
    if (!explorer_accepts(&generator->explorer, finding, generator->flow->span))
        return false;
    vary(generator, trail, &finding.solution);
    arena_reset(arena);
    size_t count = trail->step_count;
    const Step **steps = ARENA_ARRAY(arena, const Step *, count);
    rehearsal->trails = ARENA_ARRAY(arena, const Trail *, count);
    for (; trail->before; trail = trail->before) {
        rehearsal->trails[trail->step_count - 1] = trail;
        steps[trail->step_count - 1] = trail->step;
    }
    rehearsal->script = write_run(&generator->simulation, arena, steps, count, true);
    double seconds = prover_replay_seconds(analysis);
    rehearsal->playback =
        analysis->runner.play(analysis->runner.context, arena, rehearsal->script.lines, seconds);
    return true;
}

// Returns how the compiled model has left the path, or NULL if it has not.
static RunError find_departure(Generator *generator, const Trail *trail,
                               const Rehearsal *rehearsal) {
    const Playback *playback = &rehearsal->playback;
    if (playback->problem || playback->start_error.message)
        return playback->problem ? (RunError){.message = playback->problem} : playback->start_error;
    for (size_t i = 0; i < trail->step_count && i < playback->answers.count; i++) {
        const Step *step = rehearsal->trails[i]->step;
        const RunAnswer *answer = &playback->answers.items[i];
        const char *outcome =
            ipl_verdict_name((IplVerdict)solution_number(generator->terms, step->verdict));
        if (strcmp(answer->outcome, outcome) != 0)
            return answer->error.message ? answer->error
                                         : (RunError){.message = "an event has another outcome"};
    }
    return (RunError){.message = playback->answers.count == trail->step_count
                                     ? NULL
                                     : "it has another number of answers"};
}

static TestCase case_of(Generator *generator, const Trail *trail, const Rehearsal *rehearsal) {
    Arena *arena = &generator->case_arena;
    const FlowCount *count = &VEC_LAST(&generator->result.flows);
    TestCase made = {generator->flow->name, .number = count->case_count + count->invalid_count + 1};
    for (size_t i = 0; i < trail->step_count; i++) {
        const Trail *own = rehearsal->trails[i];
        if (own->is_faulty)
            VEC_PUSH(arena, &made.when, own->fault->when);
        for (size_t j = 0; j < own->branches.count; j++) {
            generator->coverage.is_reached[own->branches.items[j]] = true;
            VEC_PUSH(
                arena, &made.when,
                generator->analysis->module->claims->branches.items[own->branches.items[j]].when);
        }
    }
    const RunAnswer *answer = rehearsal->playback.answers.items;
    for (size_t i = 0; i < rehearsal->script.lines.count; i++) {
        const char *json = rehearsal->script.are_answered.items[i] ? answer++->json : NULL;
        VEC_PUSH(arena, &made.steps, ((CaseStep){rehearsal->script.lines.items[i], json}));
    }
    return made;
}

static void add_case(Generator *generator, const Trail *trail) {
    Rehearsal rehearsal;
    if (!rehearse(generator, trail, &rehearsal))
        return;
    RunError departure = find_departure(generator, trail, &rehearsal);
    if (departure.message) {
        const char *text =
            arena_format(&generator->case_arena, "the compiled model leaves a path of %s: %s",
                         generator->flow->name, departure.message);
        explorer_remark(&generator->explorer, &generator->explorer.undecided, text, departure.site);
        return;
    }
    if (generator->case_count == generator->analysis->settings.max_cases) {
        generator->result.is_full = generator->has_stopped = true;
        return;
    }
    TestCase made = case_of(generator, trail, &rehearsal);
    FlowCount *count = &VEC_LAST(&generator->result.flows);
    ++*(trail->fault ? &count->invalid_count : &count->case_count);
    generator->case_count++;
    if (trail->fault)
        trail->fault->has_case = true;
    generator->has_stopped = !generator->take(generator->context, &made);
}

// A path on which every run fails has no case. The compiled model is asked what the error is.
static void note_error(Generator *generator, const Trail *trail) {
    Rehearsal rehearsal;
    if (!explorer_can_have(&generator->explorer, trail->path))
        return;
    for (size_t i = 0; i < trail->branches.count; i++)
        generator->coverage.leads_to_error[trail->branches.items[i]] = true;
    if (trail->is_faulty)
        trail->fault->leads_to_error = true;
    if (generator->errors_tried++ >= MAX_ERRORS_TRIED)
        return;
    if (!rehearse(generator, trail, &rehearsal))
        return;
    const Playback *playback = &rehearsal.playback;
    RunError error = playback->answers.count < trail->step_count
                         ? (RunError){0}
                         : playback->answers.items[trail->step_count - 1].error;
    if (!error.message && !playback->has_exited)
        return;
    const char *text = arena_format(
        &generator->case_arena, "a path of %s has no case, since it %s%s", generator->flow->name,
        error.message ? "is an error: " : "ends the program", error.message ? error.message : "");
    explorer_remark(&generator->explorer, &generator->result.notes, text, error.site);
}

// The search.

static bool goes_on(Generator *generator) {
    const Analysis *analysis = generator->analysis;
    size_t most = analysis->settings.max_cases * PATHS_FOR_EACH_CASE;
    if (generator->has_stopped)
        return false;
    bool is_interrupted = !analysis->note_progress(analysis->context, NULL);
    generator->has_stopped =
        is_interrupted || generator->explorer.path_count > (most > MIN_PATHS ? most : MIN_PATHS);
    if (generator->has_stopped)
        explorer_note_undecided(&generator->explorer,
                                is_interrupted ? "the search was interrupted"
                                               : "too many paths lead to no case",
                                generator->flow->span);
    return !generator->has_stopped;
}

static bool has_new_branch(const Generator *generator, const Trail *trail) {
    while (trail && !coverage_would_grow(&generator->coverage, trail->branches))
        trail = trail->before;
    return trail != NULL;
}

static bool is_wanted(const Generator *generator, const Trail *trail) {
    return !trail->is_faulty || !trail->fault->has_case || has_new_branch(generator, trail);
}

// `next` is the trail with the step, but for what the path in hand adds to it.
static void follow_path(Generator *generator, Trail next, const Paths *paths) {
    Terms *t = generator->terms;
    const Step *step = next.step = &paths->step;
    next.branches = paths->branches;
    if (!is_wanted(generator, &next))
        return;
    Term *is_taken = term_and(t, paths->path, step->is_possible);
    next.overflows = term_or(t, next.before->overflows, step->fate.has_overflowed);
    next.path = term_and(t, is_taken, step->fate.is_alive);
    if (next.is_faulty)
        next.path =
            term_and(t, next.path, term_not(t, term_equals(t, step->verdict, IPL_ACCEPTED)));
    next.moment = simulation_after(&generator->simulation, step, term_bool(t, true));
    if (!paths->error && explorer_can_have(&generator->explorer, next.path)) {
        for (size_t i = 0; i < next.branches.count && !next.fault; i++)
            generator->coverage.is_passable[next.branches.items[i]] = true;
        follow(generator, &next);
        return;
    }
    next.path = paths->error ? term_and(t, paths->error, step->is_possible)
                             : term_and(t, is_taken,
                                        term_or(t, step->fate.has_erred, step->fate.has_exited));
    note_error(generator, &next);
}

static void follow_step(Generator *generator, Trail next, Stimulus stimulus, Term *start) {
    Paths paths = {&generator->explorer, &next.before->moment, stimulus, start,
                   .is_accepted = !next.is_faulty && next.timer_count == 0};
    bool is_possible = explorer_can_have(&generator->explorer, start);
    while (is_possible && goes_on(generator) && paths_next(&paths))
        follow_path(generator, next, &paths);
}

static Stimulus stimulus_of(const Generator *generator, Input input, Term *time) {
    Terms *t = generator->terms;
    Stimulus stimulus = {.which = term_int(t, 0), .time = time, .is_possible = input.is_readable};
    VEC_PUSH(t->arena, &stimulus.inputs, input);
    return stimulus;
}

// A position keeps its unknowns from path to path, and so the solver's answers about them.
static const Input *input_at(Generator *generator, size_t position, const Event *event) {
    Executor *x = generator->simulation.executor;
    Input *input = &generator->inputs[position * x->protocol.events.count + event->index];
    if (!input->event) {
        executor_begin(x, generator->simulation.store);
        Origin origin = {arena_format(x->arena, "e%zu", position + 1), .is_read = true,
                         .taste = TASTE_VARIED, .serial = 3 * (unsigned)position};
        *input = input_new(x, event, origin);
    }
    return input;
}

// For each of the event's conditions, whether it is false. The other conditions have NULL.
static Term **find_misses(const Generator *generator, const Trail *trail, Stimulus stimulus) {
    Executor *x = generator->simulation.executor;
    Term **misses = x->misses = ARENA_ARRAY(x->arena, Term *, x->claims->conditions.count);
    simulation_step(&generator->simulation,
                    &(Moment){trail->moment.state, .clock = trail->moment.clock}, stimulus);
    x->misses = NULL;
    return misses;
}

// No condition is false, unless it is the one at `index`, which must be.
static Term *with_only_miss(const Generator *generator, Term *path, Term *const *misses,
                            size_t index) {
    Terms *t = generator->terms;
    for (size_t i = 0; i < generator->analysis->module->claims->conditions.count; i++)
        if (misses[i])
            path = term_and(t, path, i == index ? misses[i] : term_not(t, misses[i]));
    return path;
}

// Each condition holds that can, given those before it.
static Term *with_fewest_misses(Generator *generator, Term *path, Term *const *misses) {
    Terms *t = generator->terms;
    Search *search = generator->explorer.search;
    for (size_t i = 0; i < generator->analysis->module->claims->conditions.count; i++) {
        Term *stricter = misses[i] ? term_and(t, path, term_not(t, misses[i])) : path;
        search_allow_time(search);
        path = search_quickly(search, stricter).kind == FOUND_RUN ? stricter : path;
    }
    return path;
}

static Fault *fault_for(Generator *generator, Fault fault) {
    for (size_t i = 0; i < generator->faults.count; i++)
        if (generator->faults.items[i]->key == fault.key &&
            generator->faults.items[i]->event == fault.event)
            return generator->faults.items[i];
    VEC_PUSH(generator->terms->arena, &generator->faults,
             ARENA_NEW(generator->terms->arena, Fault));
    *VEC_LAST(&generator->faults) = fault;
    return VEC_LAST(&generator->faults);
}

static void follow_fault(Generator *generator, Trail next, Fault fault, Stimulus stimulus,
                         Term *start) {
    next.fault = fault_for(generator, fault);
    next.is_faulty = true;
    bool may_reach_more = has_new_branch(generator, next.before) ||
                          (generator->aim == SEEK_FAULTS &&
                           coverage_lacks_rejection(&generator->coverage, fault.event));
    if (next.fault->has_case && !may_reach_more)
        return;
    Explorer *explorer = &generator->explorer;
    explorer->overlooks_bound = true;
    explorer->has_overlooked = false;
    follow_step(generator, next, stimulus, start);
    next.fault->may_be_beyond_bound |= explorer->has_overlooked;
    explorer->overlooks_bound = false;
}

// `start` must allow the spot. A number with too many places is no fault that needs a case, but it
// gets one if that reaches a branch.
static void follow_flaw(Generator *generator, Trail next, Stimulus stimulus, Term *start,
                        Spot *spot) {
    Terms *t = generator->terms;
    Input input = stimulus.inputs.items[0];
    bool lacks = spot->is_required;
    const char *when = arena_format(t->arena, lacks ? "%s is missing" : "%s has too many places",
                                    spot->field->label);
    input.flaw = term_int(t, lacks ? FLAW_LACK : FLAW_EXCESS);
    input.lacks = input.excesses = (Spots){spot, 1, 1};
    if (lacks)
        input.complaint = term_string(t, text_bytes(when));
    Fault fault = {spot, input.event, when, generator->flow->span, .has_case = !lacks};
    follow_fault(generator, next, fault, stimulus_of(generator, input, stimulus.time), start);
}

static void follow_faults(Generator *generator, Trail next, Stimulus stimulus, Term *start) {
    Terms *t = generator->terms;
    const IrClaims *claims = generator->analysis->module->claims;
    const Input *input = &stimulus.inputs.items[0];
    bool is_strict = generator->aim == SEEK_FAULTS;
    Knowledge knowledge = executor_knowledge(generator->simulation.executor);
    Term *const *misses = find_misses(generator, next.before, stimulus);
    for (size_t i = 0; i < claims->conditions.count; i++)
        generator->explorer.trusts_guesses &= !misses[i] || !misses[i]->is_guessed;
    for (size_t i = 0; i < claims->conditions.count && is_strict; i++) {
        const IrCondition *condition = &claims->conditions.items[i];
        Fault fault = {condition, input->event, condition->when, .span = condition->span};
        if (misses[i])
            follow_fault(generator, next, fault, stimulus,
                         with_only_miss(generator, start, misses, i));
    }
    for (size_t i = 0; i < input->lacks.count; i++) {
        Spot *spot = &input->lacks.items[i];
        Term *has_spot = term_and(t, start, spot->is_there);
        if (spot->is_required)
            follow_flaw(generator, next, stimulus,
                        is_strict ? with_only_miss(generator, has_spot, misses, SIZE_MAX)
                                  : with_fewest_misses(generator, has_spot, misses),
                        spot);
    }
    for (size_t i = 0; i < input->excesses.count && is_strict; i++)
        follow_flaw(generator, next, stimulus,
                    term_and(t, start, input->excesses.items[i].is_there),
                    &input->excesses.items[i]);
    set_add(t->arena, &generator->judged_events, input->event);
    executor_forget(generator->simulation.executor, knowledge);
}

// The time may move on, but not as far as a timer, unless the event is then that timer's action.
static void follow_event(Generator *generator, const Trail *trail, Term *start,
                         const Event *event) {
    Terms *t = generator->terms;
    const Input *input = input_at(generator, trail->position, event);
    Term *time =
        simulation_next_time(&generator->simulation, &trail->moment, input->record->origin->name);
    if (input->sending_time && generator->simulation.executor->protocol.reads_clock)
        time = term_max(t, trail->moment.clock, input->sending_time);
    Term *is_calm =
        term_and(t, start, term_not(t, simulation_has_due_timer(t, &trail->moment, time)));
    Stimulus stimulus = stimulus_of(generator, *input, time);

    Trail next = {trail, trail->step_count + 1, .position = trail->position + 1};
    if (generator->aim != SEEK_ACCEPTED && next.position == generator->flow->events.count)
        follow_faults(generator, next, stimulus, is_calm);
    else
        follow_step(generator, next, stimulus, event->is_action ? start : is_calm);
}

// An action that is already due happens whatever the flow says.
static void follow_timers(Generator *generator, const Trail *trail, Term *start) {
    const Protocol *protocol = &generator->simulation.executor->protocol;
    if (!explorer_can_have(&generator->explorer, start))
        return;
    if (trail->timer_count == (size_t)generator->analysis->settings.bound) {
        explorer_note_undecided(&generator->explorer,
                                "more actions may be due at once than --bound allows",
                                generator->flow->span);
        return;
    }
    Trail next = {trail, trail->step_count + 1, trail->position, trail->timer_count + 1,
                  .fault = trail->fault};
    for (size_t i = 0; i < protocol->events.count; i++) {
        const Event *event = &protocol->events.items[i];
        if (event->is_action)
            follow_step(
                generator, next,
                stimulus_of(generator, *input_at(generator, 0, event), trail->moment.clock),
                term_and(generator->terms, start,
                         simulation_is_next_timer(generator->terms, &trail->moment, event)));
    }
}

static bool is_in_flow(const Generator *generator, size_t position, const Event *event) {
    int64_t wanted = generator->flow->events.items[position];
    return !event->is_outbound && (wanted == IR_ANY_EVENT || wanted == (int64_t)event->index);
}

static bool seeks_more(Generator *generator) {
    const Protocol *protocol = &generator->simulation.executor->protocol;
    bool seeks = generator->aim == SEEK_ACCEPTED || coverage_lacks_passable(&generator->coverage);
    for (size_t i = 0; i < generator->faults.count && !seeks; i++)
        seeks = !generator->faults.items[i]->has_case;
    for (size_t i = 0; i < protocol->events.count && !seeks; i++) {
        const Event *event = &protocol->events.items[i];
        seeks = is_in_flow(generator, generator->flow->events.count - 1, event) &&
                (!set_has(&generator->judged_events, event) ||
                 (generator->aim == SEEK_FAULTS &&
                  coverage_lacks_rejection(&generator->coverage, event)));
    }
    return seeks;
}

static void follow(Generator *generator, const Trail *trail) {
    Terms *t = generator->terms;
    const Protocol *protocol = &generator->simulation.executor->protocol;
    Term *is_due = simulation_has_due_timer(t, &trail->moment, trail->moment.clock);
    if (!term_is_false(is_due))
        follow_timers(generator, trail, term_and(t, trail->path, is_due));
    Trail calm = *trail;
    calm.path = term_and(t, trail->path, term_not(t, is_due));
    if (trail->position == generator->flow->events.count) {
        if (!generator->has_stopped)
            add_case(generator, &calm);
        return;
    }
    for (size_t i = 0; i < protocol->events.count && goes_on(generator); i++)
        if (is_in_flow(generator, trail->position, &protocol->events.items[i]) &&
            seeks_more(generator))
            follow_event(generator, trail, calm.path, &protocol->events.items[i]);
}

static void note_lacking_cases(Generator *generator) {
    Arena *arena = generator->analysis->arena;
    Remarks *notes = &generator->result.notes;
    const IrFlow *flow = generator->flow;
    if (VEC_LAST(&generator->result.flows).case_count == 0)
        explorer_remark(&generator->explorer, notes,
                        arena_format(arena, "no case of %s has every event accepted", flow->name),
                        span_site(arena, flow->span));
    for (size_t i = 0; i < generator->faults.count; i++) {
        const Fault *fault = generator->faults.items[i];
        const char *why = fault->may_be_beyond_bound ? ", within --bound" : "";
        const char *text = arena_format(
            arena, "no case of %s has just this wrong%s: %s", flow->name,
            fault->leads_to_error ? ", since its rejection is an error" : why, fault->when);
        if (!fault->has_case)
            explorer_remark(&generator->explorer, notes, text, span_site(arena, fault->span));
    }
}

static void follow_flow(Generator *generator, const IrFlow *flow) {
    const Analysis *analysis = generator->analysis;
    Terms *t = generator->terms;
    Arena *arena = analysis->arena;
    generator->flow = flow;
    generator->explorer.flow_span = flow->span;
    generator->explorer.trusts_guesses = true;
    generator->inputs = ARENA_ARRAY(
        arena, Input, flow->events.count * generator->simulation.executor->protocol.events.count);
    generator->faults.count = generator->errors_tried = 0;
    generator->judged_events = (Map){0};
    VEC_PUSH(arena, &generator->result.flows, (FlowCount){.name = flow->name});
    analysis->note_progress(analysis->context, flow->name);
    Trail start = {.moment = generator->simulation.start,
                   .path = term_bool(t, true),
                   .overflows = term_bool(t, false)};
    Aim last = analysis->settings.adds_invalid ? SEEK_LAST_FAULTS : SEEK_ACCEPTED;
    for (generator->aim = SEEK_ACCEPTED; generator->aim <= last && flow->events.count > 0;
         generator->aim++)
        follow(generator, &start);
    if (!generator->has_stopped)
        note_lacking_cases(generator);
}

static const char *check_flow_name(const Analysis *analysis) {
    const IrClaims *claims = analysis->module->claims;
    const char *wanted = analysis->settings.flow;
    Text names = {.arena = analysis->arena};
    for (size_t i = 0; wanted && i < claims->flows.count; i++) {
        if (strcmp(claims->flows.items[i].name, wanted) == 0)
            return NULL;
        text_format(&names, "%s%s", i == 0 ? "; it has " : ", ", claims->flows.items[i].name);
    }
    return wanted ? arena_format(analysis->arena, "the model has no flow `%s`%s", wanted,
                                 text_string(&names))
                  : NULL;
}

Generation prover_generate(const Analysis *analysis, bool (*take)(void *context, const TestCase *),
                           void *context) {
    Arena *arena = analysis->arena;
    const IrClaims *claims = analysis->module->claims;
    const char *problem = analysis->module->host == &ipl_venue_schema
                              ? check_flow_name(analysis)
                              : "it is no model, so it has no flows";
    if (problem)
        return (Generation){.usage_problem = problem};
    Terms terms;
    terms_open(&terms, arena);
    Search search = search_new(&terms, analysis);
    search.seeks_edges = true;
    Generator generator = {analysis,
                           &terms,
                           simulation_start(analysis, &terms),
                           .take = take,
                           .context = context,
                           .case_arena.on_exhausted = arena->on_exhausted};
    generator.coverage = coverage_new(arena, claims, &generator.simulation.executor->protocol);
    generator.explorer = (Explorer){&generator.simulation, &search, .remarks.arena = arena};
    for (size_t i = 0; i < claims->flows.count && !generator.has_stopped; i++)
        if (!analysis->settings.flow ||
            strcmp(analysis->settings.flow, claims->flows.items[i].name) == 0)
            follow_flow(&generator, &claims->flows.items[i]);
    generator.result.unreached = coverage_list_unreached(&generator.coverage, arena);
    generator.result.undecided = generator.explorer.undecided;
    arena_free(&generator.case_arena);
    search_free(&search);
    return generator.result;
}
