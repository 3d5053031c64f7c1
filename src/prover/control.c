// Where control is: how it forks and merges, how a run ends, and what is guessed.
#include <assert.h>

#include "prover/executor.h"
#include "support/machine.h"

enum {
    MAX_WORK = 5000000, // Roughly in nodes, for the top level, a property or an event.
    WORK_BETWEEN_REPORTS = 1 << 13,
};

Term *executor_here(Executor *x) {
    return term_and(x->terms, x->fate.is_alive, term_and(x->terms, x->context, x->at.guard));
}

// The store.

static Store copy_store(Executor *x, Store store, size_t count) {
    Store copy = {ARENA_ARRAY(x->arena, Value *, count), count};
    for (size_t i = 0; i < store.count && i < count; i++)
        copy.slots[i] = store.slots[i];
    return copy;
}

size_t executor_add_slot(Executor *x, Value *value) {
    size_t slot = x->at.store.count;
    x->at.store = copy_store(x, x->at.store, slot + 1);
    x->at.store.slots[slot] = value;
    return slot;
}

void executor_set_slot(Executor *x, size_t slot, Value *value) {
    assert(slot < x->at.store.count);
    x->at.store = copy_store(x, x->at.store, x->at.store.count);
    x->at.store.slots[slot] = value;
}

// Slots beyond `count` have gone out of scope.
static Store merge_stores(Executor *x, Term *test, Store then, Store otherwise, size_t count) {
    if (then.slots == otherwise.slots)
        return (Store){then.slots, count};
    Store merged = copy_store(x, then, count);
    for (size_t i = 0; i < count; i++)
        merged.slots[i] = value_choose(x, test, then.slots[i], otherwise.slots[i]);
    return merged;
}

// Forks and jumps. A way that has died with no jump is one that no live run takes. So unless there
// has been a jump, control comes out with the guard that it went in with.

Fork executor_fork(Executor *x, Term *test) {
    Fork fork = {test, x->at, .scope = x->scope, .jump_count = x->jumps.count};
    x->at.guard = term_and(x->terms, x->at.guard, test);
    return fork;
}

void executor_otherwise(Executor *x, Fork *fork, Value *first_value) {
    fork->first_end = x->at;
    fork->first_value = first_value;
    x->scope = fork->scope;
    x->at = fork->start;
    x->at.guard = term_and(x->terms, x->at.guard, term_not(x->terms, fork->test));
}

// Merges another way to here, which is the one that was taken if `test` holds.
static Value *merge(Executor *x, Term *test, Point other, Value *other_value, Value *value,
                    size_t count) {
    if (term_is_false(other.guard))
        return value;
    if (executor_is_dead(x)) {
        x->at = other;
        return other_value;
    }
    x->at.store = merge_stores(x, test, other.store, x->at.store, count);
    x->at.guard = term_or(x->terms, other.guard, x->at.guard);
    return value_choose(x, test, other_value, value);
}

static Value *come_out(Executor *x, Point start, size_t jump_count, Value *value) {
    x->at.store.count = start.store.count;
    if (executor_is_dead(x))
        return NULL;
    if (x->jumps.count == jump_count)
        x->at.guard = start.guard;
    return value;
}

Value *executor_join(Executor *x, const Fork *fork, Value *second_value) {
    Value *value = merge(x, fork->test, fork->first_end, fork->first_value, second_value,
                         fork->start.store.count);
    x->scope = fork->scope;
    return come_out(x, fork->start, fork->jump_count, value);
}

void executor_end_when(Executor *x, Fork *fork) {
    executor_otherwise(x, fork, x->unit);
    executor_join(x, fork, x->unit);
}

static void die(Executor *x) {
    x->at.guard = term_bool(x->terms, false);
}

void executor_jump(Executor *x, const IrLabel *label, Value *value) {
    if (!executor_is_dead(x))
        VEC_PUSH(x->arena, &x->jumps, ((Jump){label, x->at, value}));
    die(x);
}

Value *executor_land(Executor *x, const IrLabel *label, Point start, size_t first, Value *value) {
    for (size_t i = x->jumps.count; i-- > first;) {
        Jump jump = x->jumps.items[i];
        if (jump.label == label)
            value = merge(x, jump.point.guard, jump.point, jump.value, value, start.store.count);
    }
    size_t count = first;
    for (size_t i = first; i < x->jumps.count; i++)
        if (x->jumps.items[i].label != label)
            x->jumps.items[count++] = x->jumps.items[i];
    x->jumps.count = count;
    return come_out(x, start, first, value);
}

// Ends.

// Returns whether the run ends here.
static Term *end_run(Executor *x, Term *when) {
    Terms *t = x->terms;
    Term *ends = term_and(t, term_and(t, x->context, x->at.guard), when);
    Term *is_first_end = term_and(t, x->fate.is_alive, ends);
    x->fate.is_alive = term_and(t, x->fate.is_alive, term_not(t, ends));
    if (term_is_true(when))
        die(x);
    return is_first_end;
}

static void note(Executor *x, Term **fact, Term *when) {
    *fact = term_or(x->terms, *fact, when);
}

void executor_fail(Executor *x, Term *when) {
    Term *fails = end_run(x, when);
    note(x, &x->fate.has_erred, fails);
    if (!term_is_false(fails))
        VEC_PUSH(x->arena, &x->failures, ((Failure){fails, x->span}));
}

void executor_fail_as_empty(Executor *x, Term *when) {
    note(x, &x->fate.has_sent_empty, term_and(x->terms, executor_here(x), when));
    executor_fail(x, when);
}

void executor_exit(Executor *x) {
    note(x, &x->fate.has_exited, end_run(x, term_bool(x->terms, true)));
}

// A run that goes on is not held against the guess, since running the program will show it up.
void executor_may_fail(Executor *x, const char *reason) {
    Origin origin = {.name = "fails"};
    Term *fails = value_unknown_bool(x, &origin, false);
    fails->unknown->gap = executor_gap(x, fails, reason);
    executor_fail(x, fails);
}

void executor_give_up(Executor *x, const char *reason) {
    Term *always = term_bool(x->terms, true);
    note(x, &x->fate.is_lost, executor_doubt(x, executor_gap(x, always, reason)));
    end_run(x, always);
}

// A number that is sure to overflow could go on growing, so that run is not followed.
void executor_overflow(Executor *x, Term *when) {
    note(x, &x->fate.has_overflowed, term_and(x->terms, executor_here(x), when));
    if (term_is_true(when))
        end_run(x, when);
}

bool executor_spend(Executor *x, size_t work) {
    const Analysis *analysis = x->analysis;
    bool reports = x->work / WORK_BETWEEN_REPORTS != (x->work + work) / WORK_BETWEEN_REPORTS;
    x->work += work;
    if (reports &&
        (!analysis->note_progress(analysis->context, NULL) || ipl_milliseconds() > x->deadline))
        x->work += MAX_WORK;
    if (x->work > MAX_WORK && !executor_is_dead(x))
        executor_give_up(x, "there is too much to work out in the time");
    return x->work <= MAX_WORK;
}

// Gaps.

static const Gap *keep_gap(Executor *x, Gap gap) {
    Gap *kept = ARENA_NEW(x->arena, Gap);
    *kept = gap;
    return kept;
}

const Gap *executor_gap(Executor *x, Term *when, const char *reason) {
    return keep_gap(x, (Gap){term_and(x->terms, executor_here(x), when), reason, .span = x->span});
}

const Gap *executor_bound_gap(Executor *x, Term *when) {
    when = term_and(x->terms, executor_here(x), when);
    return keep_gap(x, (Gap){when, term_is_false(when) ? "" : executor_beyond_bound(x), x->span,
                             .is_of_bound = true});
}

const Gap *executor_gap_at_large(Executor *x, Term *when, const char *reason) {
    return keep_gap(x, (Gap){when, .reason = reason});
}

Value *executor_guess(Executor *x, const IrType *type, const Gap *gap) {
    return value_unknown(x, type, (Origin){"guess", gap, .taste = TASTE_PLAIN});
}

Term *executor_doubt(Executor *x, const Gap *gap) {
    return term_and(x->terms, gap->when,
                    value_unknown_bool(x, &(Origin){"doubt", .gap = gap}, true));
}

static const char *subject(const Executor *x) {
    return x->span.source ? arena_format(x->arena, "`%s`", span_excerpt(x->arena, x->span))
                          : "a value";
}

const char *executor_beyond_bound(const Executor *x) {
    return arena_format(x->arena, "%s may go beyond --bound %d", subject(x),
                        x->analysis->settings.bound);
}

const char *executor_beyond_prover(const Executor *x) {
    return arena_format(x->arena, "the prover cannot follow %s", subject(x));
}

// Loops over lists.

// Returns `before`, with a guess for each part that is not as it is in `after`.
static Value *loosen(Executor *x, const Gap *gap, Value *before, Value *after) {
    if (!before || before == after || (before->origin && before->origin->gap == gap))
        return before;
    const IrType *type = before->type;
    if (ir_type_is_scalar(type) || type->kind == TYPE_STRING)
        return before->term && before->term == after->term ? before : executor_guess(x, type, gap);
    if (type->kind != TYPE_RECORD || type == &ir_opaque_type)
        return executor_guess(x, type, gap);
    Value *looser = value_new(x, type, NULL);
    bool is_changed = false;
    for (size_t i = 0; i < type->part_count; i++) {
        Value *part = value_part(x, before, i);
        looser->parts[i] = loosen(x, gap, part, value_part(x, after, i));
        is_changed |= looser->parts[i] != part;
    }
    return is_changed ? looser : before;
}

// Returns whether the round that has just been done changed anything that `start` had not loosened.
static bool loosen_store(Executor *x, const Gap *gap, Store *start) {
    Store before = *start;
    bool is_changed = false;
    *start = copy_store(x, before, before.count);
    for (size_t i = 0; i < before.count && !executor_is_dead(x); i++) {
        start->slots[i] = loosen(x, gap, before.slots[i], x->at.store.slots[i]);
        is_changed |= start->slots[i] != before.slots[i];
    }
    return is_changed;
}

// Once a round from a loosened store changes nothing else, that store covers every round's.
static void summarise(Executor *x, const Value *list, Round *round, void *context) {
    const Gap *outer = x->summary;
    const Gap *gap = x->summary = executor_bound_gap(x, term_bool(x->terms, true));
    Value *item = rest_sample(x, list, gap);
    Point start = x->at;
    Fate fate = x->fate;
    size_t jump_count = x->jumps.count;
    size_t send_count = x->sends.count;
    do {
        x->at = start;
        x->fate = fate;
        x->jumps.count = jump_count;
        x->sends.count = send_count;
        round(x, context, list->list.count, item);
    } while (loosen_store(x, gap, &start.store));
    x->summary = outer;
}

void executor_each(Executor *x, Value *list, Round *round, void *context, Term *const *goes_on) {
    Span span = x->span;
    for (size_t i = 0; i <= list->list.count && !executor_is_dead(x); i++) {
        bool is_rest = i == list->list.count;
        Term *is_present = is_rest ? list_has_rest(x, list) : list->list.items[i].is_present;
        Fork fork =
            executor_fork(x, goes_on ? term_and(x->terms, *goes_on, is_present) : is_present);
        x->span = span;
        bool is_in_doubt = x->guide && x->is_in_handler && !x->summary && !executor_is_dead(x) &&
                           !term_is_true(is_present);
        if (is_in_doubt && !x->guide->may_happen(x->guide->context, executor_here(x)))
            die(x);
        if (!executor_is_dead(x) && is_rest)
            summarise(x, list, round, context);
        else if (!executor_is_dead(x))
            round(x, context, i, list->list.items[i].value);
        executor_end_when(x, &fork);
    }
    x->span = span;
}
