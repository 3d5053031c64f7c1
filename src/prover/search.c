// A formula falls into *parts* that share no unknown. Each is solved apart, and its answer kept,
// since the paths through a flow have most of their parts in common. The solver is asked only about
// one that the preferred values do not satisfy, and its solution is evaluated before it is
// believed.
#include "prover/search.h"

#include <assert.h>

#include "support/machine.h"

enum {
    FIRST_SLICE = 500, // In milliseconds, for each way to try a nonlinear formula.
    SLICE_GROWTH = 4,
};

Search search_new(Terms *t, const Analysis *analysis) {
    return (Search){t, analysis, .scratch.on_exhausted = t->arena->on_exhausted};
}

// The next search must find the solver empty.
void search_free(Search *search) {
    if (search->has_open_query)
        solver_stop(search->analysis->solver);
    arena_free(&search->scratch);
}

void search_allow_time(Search *search) {
    search->deadline = ipl_milliseconds() + search->analysis->settings.seconds * 1000;
}

static Finding nothing(const char *reason) {
    return (Finding){FOUND_NOTHING, .reason = reason};
}

// Talking to the solver.

static const char OUT_OF_TIME[] = "the solver ran out of time";
static const char GAVE_UP[] = "the solver gave up";
static const char NONSENSE[] = "the solver's answer makes no sense";
static const char INTERRUPTED[] = "the search was interrupted";

// Returns NULL after setting the finding.
static const Reply *exchange(Search *search, const Text *commands, double deadline,
                             Finding *finding) {
    SolverAnswer answer = solver_ask(search->analysis->solver, &search->scratch,
                                     (Bytes){commands->bytes, commands->size}, deadline);
    search->has_open_query = answer.status == SOLVER_ANSWERED;
    if (answer.status == SOLVER_FAILED)
        *finding = nothing(arena_format(search->terms->arena, "%s", answer.problem));
    else if (answer.status != SOLVER_ANSWERED)
        *finding = nothing(answer.status == SOLVER_TIMED_OUT ? OUT_OF_TIME : INTERRUPTED);
    return answer.status == SOLVER_ANSWERED ? answer.reply : NULL;
}

static Finding fetch_solution(Search *search, const Query *query) {
    Text request = {.arena = &search->scratch};
    query_write_request(query, &request);
    Finding finding = {.kind = FOUND_RUN};
    const Reply *reply = exchange(search, &request, search->deadline, &finding);
    if (!reply)
        return finding;
    if (!query_read_solution(query, reply, &finding.solution))
        return nothing(NONSENSE);
    solution_adopt(search->terms, &finding.solution);
    return solution_holds(search->terms, query->goal) ? finding : nothing(GAVE_UP);
}

// `check` is a command, or NULL for one that assumes the wishes.
static Finding ask(Search *search, const Query *query, const char *check, double deadline) {
    const Analysis *analysis = search->analysis;
    if (query->problem)
        return nothing(query->problem);
    if (!analysis->note_progress(analysis->context, NULL))
        return nothing(INTERRUPTED);
    if (ipl_milliseconds() >= deadline)
        return nothing(OUT_OF_TIME);
    Text commands = {.arena = &search->scratch};
    text_add(&commands, search->has_open_query ? "(pop 1)\n(push 1)\n" : "(push 1)\n");
    query_write(query, &commands);
    if (check)
        text_add(&commands, check);
    else
        query_write_wishful_check(query, &commands);
    Finding finding = {.kind = FOUND_NONE};
    const Reply *reply = exchange(search, &commands, deadline, &finding);
    if (!reply || reply_is(reply, "unsat"))
        return finding;
    if (reply_is(reply, "sat"))
        return fetch_solution(search, query);
    return nothing(reply_is(reply, "unknown") ? GAVE_UP : NONSENSE);
}

static double end_of_slice(const Search *search, double slice) {
    double end = ipl_milliseconds() + slice;
    return end < search->deadline ? end : search->deadline;
}

Finding search_with_wishes(Search *search, Term *goal, TermList wishes, bool *clashes) {
    Query query = query_new(search->terms, &search->scratch, goal, wishes);
    Finding finding = ask(search, &query, NULL, end_of_slice(search, FIRST_SLICE * SLICE_GROWTH));
    if (finding.kind != FOUND_NONE)
        return finding;
    Text request = {.arena = &search->scratch};
    text_add(&request, "(get-unsat-assumptions)\n");
    const Reply *names = exchange(search, &request, search->deadline, &finding);
    for (size_t i = 0; names && i < names->items.count; i++) {
        size_t index = query_read_wish(&query, names->items.items[i]);
        if (index == SIZE_MAX)
            return nothing(NONSENSE);
        clashes[index] = true;
    }
    return finding;
}

static bool is_worth_retrying(const Search *search, Finding finding) {
    return finding.kind == FOUND_NOTHING &&
           (finding.reason == GAVE_UP || finding.reason == OUT_OF_TIME) &&
           ipl_milliseconds() < search->deadline;
}

static Finding try_small_values(Search *search, Term *goal, Finding otherwise) {
    Finding small = tidy_search(search, goal);
    return small.kind == FOUND_RUN ? small : otherwise;
}

// No one method is good at products of unknowns, so these take turns, for longer each time.
static Finding ask_each_way(Search *search, Term *goal) {
    static const char *const checks[] = {
        "(check-sat)\n",
        "(check-sat-using (then simplify solve-eqs (using-params smt :arith.solver 2)))\n",
        "(check-sat-using qfnia)\n",
    };
    bool has_given_up[COUNT_OF(checks)] = {0};
    Finding finding = nothing(OUT_OF_TIME);
    for (int64_t slice = FIRST_SLICE; is_worth_retrying(search, finding); slice *= SLICE_GROWTH) {
        bool was_cut_short = false;
        for (size_t i = 0; i < COUNT_OF(checks) && is_worth_retrying(search, finding); i++) {
            if (has_given_up[i])
                continue;
            Query query = query_new(search->terms, &search->scratch, goal, (TermList){0});
            finding = ask(search, &query, checks[i], end_of_slice(search, (double)slice));
            has_given_up[i] = finding.reason == GAVE_UP;
            was_cut_short |= finding.reason == OUT_OF_TIME;
        }
        if (slice == FIRST_SLICE && is_worth_retrying(search, finding))
            finding = try_small_values(search, goal, finding);
        if (!was_cut_short)
            break;
    }
    return finding;
}

// Parts.

static Finding solve_part(Search *search, Term *part) {
    Terms *t = search->terms;
    Finding *known = map_get(&search->answers, part);
    if (known)
        return *known;
    Finding finding = {.kind = FOUND_RUN};
    solution_adopt(t, &finding.solution);
    if (!solution_holds(t, part)) {
        Query query = query_new(t, &search->scratch, part, (TermList){0});
        finding = query.is_nonlinear ? ask_each_way(search, part)
                                     : ask(search, &query, "(check-sat)\n", search->deadline);
        if (!query.is_nonlinear && finding.reason == GAVE_UP)
            finding = try_small_values(search, part, finding);
    }
    if (finding.kind != FOUND_NOTHING) {
        known = ARENA_NEW(t->arena, Finding);
        *known = finding;
        map_put(t->arena, &search->answers, part, known);
    }
    return finding;
}

static void list_conjuncts(Arena *arena, Term *term, TermList *conjuncts, Map *seen) {
    if (!set_add(arena, seen, term))
        return;
    if (term->op != TERM_AND)
        VEC_PUSH(arena, conjuncts, term);
    for (size_t i = 0; term->op == TERM_AND && i < term->count; i++)
        list_conjuncts(arena, term->operands[i], conjuncts, seen);
}

static size_t find_leader(size_t *leaders, size_t place) {
    while (leaders[place] != place)
        place = leaders[place] = leaders[leaders[place]];
    return place;
}

// Terms that share an operand are joined into one set, unless that is a constant.
static TermList split(Search *search, Term *goal) {
    Terms *t = search->terms;
    Arena *arena = &search->scratch;
    TermList conjuncts = {0};
    list_conjuncts(arena, goal, &conjuncts, &(Map){0});
    TermList cone = cone_of(t, arena, conjuncts.items, conjuncts.count, CONE_ALONE);
    size_t *leaders = ARENA_ARRAY(arena, size_t, cone.count);
    for (size_t i = 0; i < cone.count; i++) {
        leaders[i] = i;
        for (size_t j = 0; j < cone.items[i]->count; j++)
            if (!term_is_constant(cone.items[i]->operands[j]))
                leaders[find_leader(leaders, cone.items[i]->operands[j]->place)] = i;
    }
    size_t *numbers = ARENA_ARRAY(arena, size_t, cone.count); // Of each leader's part, from 1.
    TermList parts = {0};
    for (size_t i = 0; i < conjuncts.count; i++) {
        size_t *number = &numbers[find_leader(leaders, conjuncts.items[i]->place)];
        if (*number == 0) {
            VEC_PUSH(arena, &parts, term_bool(t, true));
            *number = parts.count;
        }
        parts.items[*number - 1] = term_and(t, parts.items[*number - 1], conjuncts.items[i]);
    }
    return parts;
}

static Solution tidy_part(Search *search, Term *part, Solution solution) {
    Solution *known = map_get(&search->tidy_solutions, part);
    if (!known) {
        known = ARENA_NEW(search->terms->arena, Solution);
        *known = tidy_solution(search, part, solution);
        map_put(search->terms->arena, &search->tidy_solutions, part, known);
    }
    return *known;
}

Term *search_complete(Search *search, Term *goal) {
    TermList cone = cone_of(search->terms, &search->scratch, &goal, 1, CONE_WITH_AXIOMS);
    Map seen = {0};
    for (size_t i = 0; i < cone.count; i++) {
        const Unknown *unknown = cone.items[i]->unknown;
        if (unknown && unknown->axiom)
            goal = term_and(search->terms, goal, unknown->axiom);
        if (unknown && unknown->gap && unknown->gap->axiom &&
            set_add(&search->scratch, &seen, unknown->gap))
            goal = term_and(search->terms, goal, unknown->gap->axiom);
    }
    return goal;
}

// It takes no notice of gaps. A solution lasts until the next question, and is left adopted.
static Finding solve(Search *search, Term *goal, bool tidies) {
    if (term_is_false(goal))
        return (Finding){.kind = FOUND_NONE};
    TermList parts = split(search, search_complete(search, goal));
    Finding *findings = ARENA_ARRAY(&search->scratch, Finding, parts.count);
    Finding whole = {.kind = FOUND_RUN};
    for (size_t i = parts.count; i-- > 0 && whole.kind != FOUND_NONE;) { // The latest is in doubt.
        findings[i] = solve_part(search, parts.items[i]);
        whole = findings[i].kind == FOUND_RUN ? whole : findings[i];
    }
    for (size_t i = 0; i < parts.count && whole.kind == FOUND_RUN; i++) {
        Solution own = findings[i].solution;
        own = tidies ? tidy_part(search, parts.items[i], own) : own;
        for (size_t j = 0; j < own.count; j++)
            VEC_PUSH(&search->scratch, &whole.solution, own.items[j]);
    }
    solution_adopt(search->terms, &whole.solution);
    return whole;
}

// Gaps.

typedef VEC(const Gap *) Gaps;

static Gaps gaps_of(Search *search, Term *goal) {
    TermList cone = cone_of(search->terms, &search->scratch, &goal, 1, CONE_WITH_GAPS);
    Gaps gaps = {0};
    Map seen = {0};
    for (size_t i = 0; i < cone.count; i++) {
        const Gap *gap = cone.items[i]->unknown ? cone.items[i]->unknown->gap : NULL;
        if (gap && set_add(&search->scratch, &seen, gap))
            VEC_PUSH(&search->scratch, &gaps, gap);
    }
    return gaps;
}

// Of those that the adopted solution meets, one at a place in the program says most.
static const Gap *find_met_gap(Terms *t, Gaps gaps) {
    const Gap *met = NULL;
    for (size_t i = 0; i < gaps.count && !(met && met->span.source); i++)
        if ((!met || gaps.items[i]->span.source) && solution_holds(t, gaps.items[i]->when))
            met = gaps.items[i];
    return met;
}

// Most goals that cannot hold cannot do so across a gap either, and then one question is enough.
static Finding find(Search *search, Term *goal, bool tidies) {
    Terms *t = search->terms;
    Finding guess = solve(search, goal, false);
    if (guess.kind != FOUND_RUN)
        return guess;
    Gaps gaps = gaps_of(search, goal);
    if (!tidies && !find_met_gap(t, gaps))
        return guess;
    Term *exact = goal;
    for (size_t i = 0; i < gaps.count; i++)
        exact = term_and(t, exact, term_not(t, gaps.items[i]->when));
    Finding run = solve(search, exact, tidies);
    if (run.kind != FOUND_NONE)
        return run;
    guess = solve(search, goal, tidies);
    const Gap *gap = find_met_gap(t, gaps);
    return gap ? (Finding){FOUND_GUESS, guess.solution, gap->reason, gap->span, gap->is_of_bound}
               : nothing(NONSENSE);
}

Finding search_quickly(Search *search, Term *goal) {
    arena_reset(&search->scratch);
    return find(search, goal, false);
}

// Small values seldom overflow, and to rule that out brings every product into the query.
Finding search_tidily(Search *search, Term *goal, Term *overflow) {
    Terms *t = search->terms;
    arena_reset(&search->scratch);
    Finding finding = find(search, goal, true);
    bool has_solution = finding.kind == FOUND_RUN || finding.kind == FOUND_GUESS;
    if (has_solution && !solution_holds(t, term_not(t, overflow)))
        finding = find(search, term_and(t, goal, term_not(t, overflow)), true);
    return finding;
}
