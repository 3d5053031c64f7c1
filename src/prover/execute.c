// Variables, control flow and calls. The operations on values are in operations.c.
#include <assert.h>

#include "prover/executor.h"
#include "support/machine.h"

enum {
    MAX_CALL_DEPTH = 10000
};

// The variables that are in scope, the latest first. A mutable one's value is in the store.
struct Scope {
    const IrVar *var;
    Value *value;
    size_t slot;
    const Scope *outer;
};

// The rounds of a loop, or the calls in a recursion, are *open* where they depend on an unknown.
// Only those count towards the bound.
typedef struct {
    Term *guard;
    size_t decision_count;
    int open_count;
} Progress;

struct Frame {
    const IrFunction *function;
    Progress progress;
    size_t depth;
    const Frame *outer;
};

static Progress advance(Executor *x, const Progress *last) {
    Progress next = {term_and(x->terms, x->context, x->at.guard), x->decision_count, 0};
    if (term_is_false(next.guard))
        x->at.guard = next.guard;
    if (last)
        next.open_count = last->open_count + (last->guard != next.guard ||
                                              last->decision_count != next.decision_count);
    return next;
}

// Variables.

static void bind(Executor *x, const IrVar *var, Value *value) {
    Scope *scope = var->is_global ? map_get(&x->globals, var) : ARENA_NEW(x->arena, Scope);
    if (var->is_global && var->is_mutable) {
        executor_set_slot(x, scope->slot, value);
    } else if (var->is_global) {
        scope->value = value;
    } else {
        *scope = (Scope){var, value, var->is_mutable ? executor_add_slot(x, value) : 0, x->scope};
        x->scope = scope;
    }
}

static const Scope *find(const Executor *x, const IrVar *var) {
    const Scope *scope = var->is_global ? map_get(&x->globals, var) : x->scope;
    while (scope && scope->var != var)
        scope = scope->outer;
    assert(scope);
    return scope;
}

static Value *get(const Executor *x, const IrVar *var) {
    const Scope *scope = find(x, var);
    return var->is_mutable ? x->at.store.slots[scope->slot] : scope->value;
}

static Value *assign(Executor *x, const IrNode *node) {
    Value *value = executor_evaluate(x, ir_last(node));
    if (value && node->op == IR_LET)
        bind(x, node->var, value);
    else if (value)
        executor_set_slot(x, find(x, node->var)->slot, value);
    return x->unit;
}

// Control.

static Value *run_block(Executor *x, const IrNode *block) {
    const Scope *scope = x->scope;
    Point start = x->at;
    size_t jump_count = x->jumps.count;
    Value *value = x->unit;
    for (size_t i = 0; i < block->count && value; i++)
        value = executor_evaluate(x, block->operands[i]);
    if (value && block->type == &ir_unit_type)
        value = x->unit;
    x->scope = scope;
    x->at.store.count = start.store.count;
    return block->label ? executor_land(x, block->label, start, jump_count, value) : value;
}

// `subject` is a switch's. The operands from `next` on have yet to be tried.
static Value *run_choice(Executor *x, const IrNode *node, Term *subject, size_t next) {
    if (next + 1 == node->count || executor_is_dead(x))
        return executor_evaluate(x, ir_last(node));
    Value *test = subject ? value_bool(x, term_equals(x->terms, subject, node->keys[next - 1]))
                          : executor_evaluate(x, node->operands[next++]);
    if (!test)
        return NULL;
    Fork fork = executor_fork(x, test->term);
    executor_otherwise(x, &fork, executor_evaluate(x, node->operands[next]));
    return executor_join(x, &fork, run_choice(x, node, subject, next + 1));
}

static Value *run_switch(Executor *x, const IrNode *node) {
    Value *subject = executor_evaluate(x, node->operands[0]);
    return subject ? run_choice(x, node, subject->term, 1) : NULL;
}

// Such a loop gets no summary, since it may never end. One more round than the bound may begin, to
// find that the loop is over.
static void run_loop(Executor *x, const IrNode *loop) {
    Progress progress = advance(x, NULL);
    while (progress.open_count <= x->analysis->settings.bound &&
           executor_evaluate(x, ir_last(loop)))
        progress = advance(x, &progress);
    if (!executor_is_dead(x))
        executor_give_up(x, executor_beyond_bound(x));
}

static void take_branch(Executor *x, const IrNode *node) {
    const Guide *guide = x->guide;
    if (!guide || !x->is_in_handler)
        return;
    Term *when = term_and(x->terms, x->context, x->at.guard);
    if (x->summary) {
        guide->miss_branch(guide->context, x->summary, when);
        return;
    }
    bool was_open = false;
    bool takes = guide->take_branch(guide->context, node->index, when, &was_open);
    x->decision_count += was_open;
    if (!takes)
        x->at.guard = term_bool(x->terms, false);
}

// Calls.

static Value *run_body(Executor *x, IrParams params, const IrNode *body, Value *const *arguments) {
    const Scope *scope = x->scope;
    assert(arguments || params.count == 0);
    size_t slot_count = x->at.store.count;
    for (size_t i = 0; i < params.count; i++)
        bind(x, params.items[i], arguments[i]);
    Value *value = executor_evaluate(x, body);
    x->scope = scope;
    x->at.store.count = slot_count;
    return value;
}

Value *executor_apply(Executor *x, const IrNode *owner, Value *const *arguments) {
    return run_body(x, owner->params, ir_last(owner), arguments);
}

// Returns false if it has given up.
static bool push_frame(Executor *x, Frame *frame) {
    const Frame *last = x->frame;
    while (last && last->function != frame->function)
        last = last->outer;
    frame->progress = advance(x, last ? &last->progress : NULL);
    frame->depth = x->frame ? x->frame->depth + 1 : 0;
    frame->outer = x->frame;
    if (frame->progress.open_count > x->analysis->settings.bound)
        executor_give_up(x, executor_beyond_bound(x));
    else if (frame->depth > MAX_CALL_DEPTH)
        executor_give_up(x, "the calls nest too deeply");
    return !executor_is_dead(x);
}

// The guard starts afresh, so that two calls with the same arguments give the very same terms.
static Value *enter(Executor *x, const IrFunction *function, Value *const *arguments) {
    Frame frame = {.function = function};
    if (!push_frame(x, &frame))
        return NULL;
    const Scope *scope = x->scope;
    Term *context = x->context;
    Term *guard = x->at.guard;
    size_t jump_count = x->jumps.count;
    x->frame = &frame;
    x->scope = NULL;
    x->context = frame.progress.guard;
    x->at.guard = term_bool(x->terms, true);
    Point start = x->at;
    Value *value = run_body(x, function->params, function->body, arguments);
    if (function->result != &ir_unit_type)
        x->at.guard = term_bool(x->terms, false);
    value = executor_land(x, NULL, start, jump_count, value);
    x->frame = frame.outer;
    x->scope = scope;
    x->context = context;
    x->at.guard = value ? guard : x->at.guard;
    return value;
}

// A condition that has an error is not false, and the conditions after it are still tried.
static Value *note_miss(Executor *x, size_t index, Value *const *arguments) {
    Terms *t = x->terms;
    Fate fate = x->fate;
    Point at = x->at;
    Value *holds = enter(x, x->claims->conditions.items[index].call->function, arguments);
    Term *misses =
        holds ? term_and(t, executor_here(x), term_not(t, holds->term)) : term_bool(t, false);
    x->misses[index] = x->misses[index] ? term_or(t, x->misses[index], misses) : misses;
    x->at = at;
    x->fate = fate;
    return value_bool(x, term_bool(t, true));
}

static Value *assume_condition(Executor *x, const IrFunction *test, Value *const *arguments) {
    Value *holds = enter(x, test, arguments);
    if (holds)
        x->guide->assume(x->guide->context, term_implies(x->terms, executor_here(x), holds->term));
    return holds ? value_bool(x, term_bool(x->terms, true)) : NULL;
}

static Value *run_call(Executor *x, const IrNode *call, Value *const *arguments) {
    bool assumes = x->guide && x->guide->assume;
    for (size_t i = 0; (x->misses || assumes) && i < x->claims->conditions.count; i++)
        if (x->claims->conditions.items[i].call == call)
            return assumes ? assume_condition(x, call->function, arguments)
                           : note_miss(x, i, arguments);
    return executor_call(x, call->function, arguments);
}

Value *executor_call(Executor *x, const IrFunction *function, Value *const *arguments) {
    const IrClaims *claims = x->claims;
    bool is_handler = set_has(&claims->handlers, function);
    if ((function == claims->check && x->skips_invariants) || (is_handler && x->misses))
        return x->unit;
    bool was_in_handler = x->is_in_handler;
    x->is_in_handler = is_handler || (was_in_handler && !set_has(&claims->formulas, function));
    Value *value = enter(x, function, arguments);
    x->is_in_handler = was_in_handler;
    return value;
}

static Value *call_closure(Executor *x, const Value *closure, Value *const *arguments) {
    if (executor_is_dead(x))
        return NULL;
    if (closure->test) {
        Fork fork = executor_fork(x, closure->test);
        executor_otherwise(x, &fork, call_closure(x, closure->then, arguments));
        return executor_join(x, &fork, call_closure(x, closure->otherwise, arguments));
    }
    if (closure->origin) {
        executor_give_up(x, executor_beyond_prover(x));
        return NULL;
    }
    Frame frame = {NULL, .depth = x->frame->depth + 1, .outer = x->frame};
    const Scope *scope = x->scope;
    x->scope = closure->closure.scope;
    x->frame = &frame;
    Value *value = NULL;
    if (frame.depth > MAX_CALL_DEPTH)
        executor_give_up(x, "the calls nest too deeply");
    else
        value = executor_apply(x, closure->closure.lambda, arguments);
    x->frame = frame.outer;
    x->scope = scope;
    return value;
}

static Value *make_closure(Executor *x, const IrNode *lambda) {
    Value *closure = value_new(x, lambda->type, NULL);
    closure->closure.lambda = lambda;
    closure->closure.scope = x->scope;
    return closure;
}

static Value *run_strict(Executor *x, const IrNode *node) {
    Value **operands = ARENA_ARRAY(x->arena, Value *, node->count);
    for (size_t i = 0; i < node->count; i++) {
        operands[i] = executor_evaluate(x, node->operands[i]);
        if (!operands[i])
            return NULL;
    }
    switch (node->op) {
    case IR_BREAK:
    case IR_RETURN:
        executor_jump(x, node->op == IR_BREAK ? node->label : NULL,
                      node->count ? operands[0] : x->unit);
        return NULL;
    case IR_CALL:
        return run_call(x, node, operands);
    case IR_CALL_CLOSURE:
        return call_closure(x, operands[0], operands + 1);
    case IR_CALL_RUNTIME:
        return executor_call_runtime(x, node, operands);
    default:
        return executor_operate(x, node, operands);
    }
}

static Value *run(Executor *x, const IrNode *node) {
    switch (node->op) {
    case IR_GET:
        return get(x, node->var);
    case IR_LET:
    case IR_SET:
        return assign(x, node);
    case IR_BLOCK:
        return run_block(x, node);
    case IR_IF:
        return run_choice(x, node, NULL, 0);
    case IR_SWITCH:
        return run_switch(x, node);
    case IR_LOOP:
        run_loop(x, node);
        return NULL;
    case IR_BRANCH:
        take_branch(x, node);
        return x->unit;
    case IR_LAMBDA:
        return make_closure(x, node);
    case IR_PIPELINE:
        return executor_run_pipeline(x, node);
    default:
        return run_strict(x, node);
    }
}

// An operation gives NULL only where no live run can be, as when it takes the content of None.
Value *executor_evaluate(Executor *x, const IrNode *node) {
    if (executor_is_dead(x))
        return NULL;
    Span outer = x->span;
    x->span = node->span;
    Value *value = executor_spend(x, 1) ? run(x, node) : NULL;
    x->span = outer;
    if (!value)
        x->at.guard = term_bool(x->terms, false);
    return executor_is_dead(x) ? NULL : value;
}

// Runs.

void executor_begin(Executor *x, Store store) {
    Term *never = term_bool(x->terms, false);
    x->context = term_bool(x->terms, true);
    x->fate = (Fate){x->context, never, never, never, never, never};
    x->at = (Point){x->context, store};
    x->sends = (Sends){0};
    x->failures = (Failures){0};
    x->work = 0;
    x->deadline = ipl_milliseconds() + x->analysis->settings.seconds * 1000;
}

// If the top level was not followed to its end, each global may be anything.
static void guess_globals(Executor *x, Store start) {
    const IrModule *module = x->analysis->module;
    Term *is_lost = x->fate.is_lost;
    const Gap *gap = executor_gap_at_large(x, is_lost, "the prover cannot follow the top level");
    if (executor_is_dead(x))
        x->at.store = start;
    for (size_t i = 0; i < module->globals.count; i++) {
        const IrVar *var = module->globals.items[i];
        Value *value = get(x, var);
        if (!value || !term_is_false(is_lost))
            bind(x, var, value_choose(x, is_lost, executor_guess(x, var->type, gap), value));
    }
    Value *count = x->at.store.slots[FRESH_COUNT_SLOT];
    executor_set_slot(x, FRESH_COUNT_SLOT,
                      value_choose(x, is_lost, executor_guess(x, count->type, gap), count));
}

Executor *executor_new(const Analysis *analysis, Terms *t, Term *start_time) {
    const IrModule *module = analysis->module;
    Executor *x = ARENA_NEW(t->arena, Executor);
    *x = (Executor){t->arena,         t, analysis, module->claims, protocol_read(t->arena, module),
                    .now = start_time};
    x->unit = value_new(x, &ir_unit_type, NULL);
    executor_begin(x, (Store){0});
    executor_add_slot(x, value_int(x, term_int(t, 0)));
    for (size_t i = 0; i < module->globals.count; i++) {
        Scope *scope = ARENA_NEW(x->arena, Scope);
        scope->var = module->globals.items[i];
        scope->slot = scope->var->is_mutable ? executor_add_slot(x, NULL) : 0;
        map_put(x->arena, &x->globals, scope->var, scope);
    }
    Store start = x->at.store;
    executor_call(x, module->start, NULL);
    guess_globals(x, start);
    return x;
}
