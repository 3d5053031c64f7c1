// Lowers terms to ints and formulas to bools. A formula that is temporal or may overrun is also
// lowered in Kleene's three-valued logic, to an IplTruth.
#include <assert.h>

#include "frontend/ivy/lower/lowerer.h"

static IrNode *lower_truth(Lowerer *l, const Expr *formula, IrVar *step);

IrNode *ivy_lower_variable(Lowerer *l, const Variable *variable) {
    IrBuilder b = l->b;
    IrVar *var = l->vars[variable->id];
    IrNodes statements = {0};
    if (variable->may_be_open && l->frame.mode != MODE_CHECKING) {
        IrNode *chosen = ir_call_runtime(b, &rt_states_choose, &ir_int_type,
                                         IR_OPERANDS(ir_int(b, ivy_size(variable->sort))));
        ir_append(b, &statements,
                  ir_when(b, ir_compare(b, IR_EQUAL, ir_get(b, var), ir_int(b, OPEN_LOCAL)),
                          ir_set(b, var, ivy_plus(l, chosen, variable->sort->first))));
    }
    return ir_then(b, &statements, ir_get(b, var));
}

static IrNode *is_between(const Lowerer *l, const IrNode *leaf, int64_t first, int64_t last);
static IrNode *record_overrun(const Lowerer *l, const Sort *sort, IrNode *instead);
static IrNode *lower_term(Lowerer *l, const Expr *term);

IrNode *ivy_lower_within_sort(Lowerer *l, const Expr *term) {
    if (!ivy_may_exceed(term))
        return lower_term(l, term);
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrNode *value = ir_hold(b, &statements, lower_term(l, term));
    IrNode *instead = record_overrun(l, term->sort, ir_int(b, 0));
    return ir_then(b, &statements,
                   ir_if(b, is_between(l, value, 0, term->sort->last), value, instead));
}

IrNode *ivy_lower_cell(Lowerer *l, Exprs arguments) {
    IrNode *cell = ir_int(l->b, 0);
    for (size_t i = 0; i < arguments.count; i++) {
        const Sort *sort = arguments.items[i]->sort;
        IrNode *own = ivy_plus(l, ivy_lower_within_sort(l, arguments.items[i]), -sort->first);
        IrNode *scaled = ir_binary(l->b, IR_RAW_MUL, cell, ir_int(l->b, ivy_size(sort)));
        cell = i == 0 ? own : ir_binary(l->b, IR_RAW_ADD, scaled, own);
    }
    return cell;
}

static Compiled compile_derived(Lowerer *l, const Symbol *symbol) {
    assert(symbol->definition);
    bool is_formula = symbol->sort->kind == SORT_BOOL;
    Frame outer = ivy_begin_function(l, symbol->name, symbol->span, l->frame.mode,
                                     symbol->parameters, is_formula ? &ir_bool_type : &ir_int_type);
    return ivy_end_function(l, outer,
                            is_formula ? ivy_lower_formula(l, symbol->definition)
                                       : lower_term(l, symbol->definition));
}

static IrNode *lower_derived(Lowerer *l, const Expr *application) {
    Compiled *compiled = &l->symbols[l->frame.mode][application->symbol->id];
    if (!compiled->function)
        *compiled = compile_derived(l, application->symbol);
    IrNodes arguments = {0};
    for (size_t i = 0; i < application->operands.count; i++)
        ir_append(l->b, &arguments, lower_term(l, application->operands.items[i]));
    return ivy_call(l, *compiled, &arguments);
}

// Clamps a value. `beyond` is the comparison that is true on the wrong side of the bound.
static IrNode *limited(IrBuilder b, IrNode *value, IrOp beyond, int64_t bound) {
    IrNodes statements = {0};
    value = ir_hold(b, &statements, value);
    IrNode *test = ir_compare(b, beyond, ir_again(b, value), ir_int(b, bound));
    return ir_then(b, &statements, ir_if(b, test, ir_int(b, bound), value));
}

static IrNode *quotient(IrBuilder b, IrNode *left, IrNode *right) {
    IrNodes statements = {0};
    left = ir_hold(b, &statements, left);
    right = ir_hold(b, &statements, right);
    IrNode *by_zero = ir_compare(b, IR_EQUAL, ir_again(b, right), ir_int(b, 0));
    return ir_then(b, &statements,
                   ir_if(b, by_zero, ir_int(b, 0), ir_binary(b, IR_DIVIDE, left, right)));
}

static IrNode *lower_arithmetic(Lowerer *l, const Expr *term) {
    IrBuilder b = {l->b.module, term->span};
    const Sort *sort = term->sort;
    IrNode *left = lower_term(l, term->operands.items[0]);
    IrNode *right = lower_term(l, term->operands.items[1]);
    IrNode *result = term->op == EXPR_DIVIDE ? quotient(b, left, right)
                                             : ir_binary(b, ivy_operation(term), left, right);
    if (sort->kind == SORT_BITS)
        return ir_binary(b, IR_AND, result, ir_int(b, sort->last));
    if (sort->kind == SORT_RANGE)
        result = limited(b, result, IR_GREATER, sort->last);
    return sort->kind == SORT_INT ? result : limited(b, result, IR_LESS, sort->first);
}

static IrNode *lower_choice(Lowerer *l, const Expr *term) {
    IrNode *test = ivy_lower_formula(l, term->operands.items[0]);
    IrNode *value = lower_term(l, term->operands.items[1]);
    return ir_if(l->b, test, value, lower_term(l, term->operands.items[2]));
}

static IrNode *lower_widening(Lowerer *l, const Expr *term) {
    const Expr *carried = term->operands.items[0];
    return ivy_plus(l, ivy_lower_within_sort(l, carried),
                    ivy_variant_offset(carried->sort, term->sort) - carried->sort->first);
}

static IrNode *lower_term(Lowerer *l, const Expr *term) {
    if (term->op == EXPR_CONSTANT)
        return ir_int(l->b, term->value);
    if (term->op == EXPR_VARIABLE)
        return ivy_lower_variable(l, term->variable);
    if (term->op == EXPR_APPLY && !term->symbol->definition)
        return ivy_read_cell(l, term->symbol, ivy_lower_cell(l, term->operands));
    if (term->op == EXPR_CHOICE)
        return lower_choice(l, term);
    if (term->sort->kind == SORT_BOOL)
        return ir_if(l->b, ivy_lower_formula(l, term), ir_int(l->b, 1), ir_int(l->b, 0));
    if (term->op == EXPR_APPLY)
        return lower_derived(l, term);
    return term->op == EXPR_WIDEN ? lower_widening(l, term) : lower_arithmetic(l, term);
}

static IrNode *is_between(const Lowerer *l, const IrNode *leaf, int64_t first, int64_t last) {
    IrBuilder b = l->b;
    return ir_binary(b, IR_AND,
                     ir_compare(b, IR_GREATER_EQUAL, ir_again(b, leaf), ir_int(b, first)),
                     ir_compare(b, IR_LESS_EQUAL, ir_again(b, leaf), ir_int(b, last)));
}

static IrNode *overrun_count(const Lowerer *l) {
    return ivy_load(l, ir_int(l->b, IPL_OVERRUN_COUNT));
}

// Records an overrun of the sort, and evaluates to `instead`.
static IrNode *record_overrun(const Lowerer *l, const Sort *sort, IrNode *instead) {
    IrNode *note = ir_call_runtime(l->b, &rt_states_overrun, &ir_unit_type,
                                   IR_OPERANDS(ir_int(l->b, (int64_t)sort->index)));
    return ir_node(l->b, IR_BLOCK, instead->type, IR_OPERANDS(note, instead));
}

// Evaluates the value into a temporary, and returns a test of whether that overran.
static IrNode *watch_for_overrun(Lowerer *l, IrNodes *statements, IrNode **value) {
    IrNode *before = ir_hold(l->b, statements, overrun_count(l));
    *value = ir_hold(l->b, statements, *value);
    return ir_compare(l->b, IR_NOT_EQUAL, overrun_count(l), before);
}

// Evaluates to `value`, or to `instead` if evaluating `value` overran.
static IrNode *unless_overrun(Lowerer *l, IrNode *value, IrNode *instead) {
    IrNodes statements = {0};
    IrNode *has_overrun = watch_for_overrun(l, &statements, &value);
    return ir_then(l->b, &statements, ir_if(l->b, has_overrun, instead, value));
}

IrNode *ivy_abandon_if_overrun(Lowerer *l, IrNode *value) {
    IrNodes statements = {0};
    IrNode *has_overrun = watch_for_overrun(l, &statements, &value);
    IrNode *note = ivy_store(l, ir_int(l->b, IPL_IS_CUT_OFF), ir_int(l->b, true));
    IrNode *cut_off = ir_block(l->b, NULL, IR_OPERANDS(note, ivy_abandon_path(l)));
    ir_append(l->b, &statements, ir_when(l->b, has_overrun, cut_off));
    return ir_then(l->b, &statements, value);
}

static IrNode *lower_conjunction(Lowerer *l, const Expr *formula) {
    IrNodes parts = {0};
    for (size_t i = 0; i < formula->operands.count; i++)
        ir_append(l->b, &parts, ivy_lower_formula(l, formula->operands.items[i]));
    return ir_all(l->b, ir_operands_of(&parts));
}

static IrNode *lower_exists(Lowerer *l, const Expr *formula) {
    IrBuilder b = l->b;
    IrLabel *found = ir_label_new(b.module, "found");
    Loop loop = ivy_begin_loop(l, formula->variable);
    IrNode *test = ivy_lower_formula(l, formula->operands.items[0]);
    IrNode *search =
        ivy_end_loop(l, loop, ir_when(b, test, ir_break_with(b, found, ir_bool(b, true))));
    IrNode *not_found = ivy_is_unbounded_exists(formula)
                            ? record_overrun(l, formula->variable->sort, ir_bool(b, false))
                            : ir_bool(b, false);
    IrNode *block = ir_node(b, IR_BLOCK, &ir_bool_type, IR_OPERANDS(search, not_found));
    block->label = found;
    return block;
}

static IrNode *lower_isa(Lowerer *l, const Expr *atom) {
    IrNodes statements = {0};
    const Expr *carrier = atom->operands.items[0];
    IrNode *value = ir_hold(l->b, &statements, lower_term(l, carrier));
    int64_t first = ivy_variant_offset(atom->variant, carrier->sort);
    return ir_then(l->b, &statements,
                   is_between(l, value, first, first + ivy_size(atom->variant) - 1));
}

static IrNode *lower_atom(Lowerer *l, const Expr *atom) {
    if (atom->op == EXPR_APPLY && atom->symbol->definition)
        return lower_derived(l, atom);
    if (atom->op == EXPR_ISA)
        return lower_isa(l, atom);
    if (atom->op != EXPR_EQUAL && atom->op != EXPR_LESS)
        return ir_compare(l->b, IR_NOT_EQUAL, lower_term(l, atom), ir_int(l->b, 0));
    IrNode *left = lower_term(l, atom->operands.items[0]);
    return ir_compare(l->b, atom->op == EXPR_EQUAL ? IR_EQUAL : IR_LESS, left,
                      lower_term(l, atom->operands.items[1]));
}

IrNode *ivy_lower_formula(Lowerer *l, const Expr *formula) {
    assert(formula->sort->kind == SORT_BOOL);
    switch (formula->op) {
    case EXPR_NOT:
        return ir_not(l->b, ivy_lower_formula(l, formula->operands.items[0]));
    case EXPR_AND:
        return lower_conjunction(l, formula);
    case EXPR_EXISTS:
        return lower_exists(l, formula);
    default:
        break;
    }
    // A guard is tested outside its action, but a listing should still quote its own line.
    Span outer = l->b.span;
    l->b.span = formula->span.source ? formula->span : outer;
    IrNode *atom = lower_atom(l, formula);
    l->b.span = outer;
    return atom;
}

// Three-valued formulas. A formula is unknown where it needs the future of a run that has ended, or
// a value beyond a sort. With false < unknown < true, `and` is the minimum of its parts.

static IrNode *truth_is(IrBuilder b, IrVar *truth, IplTruth value) {
    return ir_compare(b, IR_EQUAL, ir_get(b, truth), ir_int(b, value));
}

static IrNode *truth_of(IrBuilder b, IrNode *test) {
    return ir_if(b, test, ir_int(b, IPL_TRUTH_TRUE), ir_int(b, IPL_TRUTH_FALSE));
}

static IrNode *lower_timeless(Lowerer *l, const Expr *formula, IrVar *step) {
    IrBuilder b = l->b;
    IrNode *visit =
        ir_call_runtime(b, &rt_states_run_visit, &ir_unit_type, IR_OPERANDS(ir_get(b, step)));
    return ir_node(b, IR_BLOCK, &ir_int_type, IR_OPERANDS(visit, lower_truth(l, formula, NULL)));
}

static Compiled compile_derived_truth(Lowerer *l, const Symbol *symbol) {
    Frame outer = ivy_begin_function(l, symbol->name, symbol->span, l->frame.mode,
                                     symbol->parameters, &ir_int_type);
    return ivy_end_function(l, outer, lower_truth(l, symbol->definition, NULL));
}

// A derived relation is evaluated in three values too, since its definition may be decided in spite
// of an overrun.
static IrNode *lower_derived_truth(Lowerer *l, const Expr *atom) {
    IrBuilder b = l->b;
    Compiled *compiled = &l->truths[l->frame.mode][atom->symbol->id];
    if (!compiled->function)
        *compiled = compile_derived_truth(l, atom->symbol);
    IrNodes statements = {0};
    IrNodes arguments = {0};
    IrNode *before = ir_hold(b, &statements, overrun_count(l));
    for (size_t i = 0; i < atom->operands.count; i++)
        ir_append(b, &arguments, ir_hold(b, &statements, lower_term(l, atom->operands.items[i])));
    IrNode *are_known = ir_compare(b, IR_EQUAL, overrun_count(l), before);
    return ir_then(
        b, &statements,
        ir_if(b, are_known, ivy_call(l, *compiled, &arguments), ir_int(b, IPL_TRUTH_UNKNOWN)));
}

static IrNode *lower_overrunning_atom(Lowerer *l, const Expr *atom) {
    if (atom->op == EXPR_APPLY && atom->symbol->definition)
        return lower_derived_truth(l, atom);
    return unless_overrun(l, truth_of(l->b, ivy_lower_formula(l, atom)),
                          ir_int(l->b, IPL_TRUTH_UNKNOWN));
}

// Folds one part into a junction's answer. The part is skipped once the answer is `final`.
static IrNode *take_part(Lowerer *l, IrVar *answer, IplTruth final, const Expr *part, IrVar *step) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrVar *own = ir_bind(b, &statements, "truth", lower_truth(l, part, step));
    ir_append(b, &statements,
              ir_when(b, ir_not(b, truth_is(b, own, IPL_TRUTH_TRUE - final)),
                      ir_set(b, answer, ir_get(b, own))));
    return ir_when(b, ir_not(b, truth_is(b, answer, final)),
                   ir_block(b, NULL, ir_operands_of(&statements)));
}

static IrNode *lower_junction(Lowerer *l, const Expr *formula, IrVar *step) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IplTruth final = formula->op == EXPR_AND ? IPL_TRUTH_FALSE : IPL_TRUTH_TRUE;
    IrVar *answer = ir_bind_mutable(b, &statements, "answer", ir_int(b, IPL_TRUTH_TRUE - final));
    if (formula->op == EXPR_EXISTS) {
        Loop loop = ivy_begin_loop(l, formula->variable);
        IrNode *body = take_part(l, answer, final, formula->operands.items[0], step);
        ir_append(b, &statements, ivy_end_loop(l, loop, body));
    }
    if (ivy_is_unbounded_exists(formula)) {
        IrNode *unknown = record_overrun(l, formula->variable->sort, ir_int(b, IPL_TRUTH_UNKNOWN));
        ir_append(b, &statements,
                  ir_when(b, truth_is(b, answer, IPL_TRUTH_FALSE), ir_set(b, answer, unknown)));
    }
    for (size_t i = 0; i < formula->operands.count && formula->op == EXPR_AND; i++)
        ir_append(b, &statements, take_part(l, answer, final, formula->operands.items[i], step));
    return ir_then(b, &statements, ir_get(b, answer));
}

// Reserves a *future*, the host's memo for an `eventually`, for each value of the formula's free
// variables, and returns the index of the current one.
static IrNode *future_of(Lowerer *l, const Expr *formula) {
    IrNode *future = ir_int(l->b, l->future_count);
    int64_t count = 1;
    for (size_t i = 0; i < formula->free.count && count <= IPL_MAX_FUTURES; i++) {
        const Variable *variable = formula->free.items[i];
        IrNode *own = ivy_plus(l, ivy_lower_variable(l, variable), -variable->sort->first);
        future = ir_binary(l->b, IR_RAW_ADD, future,
                           ir_binary(l->b, IR_RAW_MUL, own, ir_int(l->b, count)));
        count *= ivy_size(variable->sort);
    }
    l->future_count += count;
    return future;
}

static IrNode *lower_eventually(Lowerer *l, const Expr *formula, IrVar *step) {
    assert(step);
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrVar *future = ir_bind(b, &statements, "future", future_of(l, formula));
    IrVar *later = ir_bind_mutable(
        b, &statements, "later",
        ir_call_runtime(b, &rt_states_future_begin, &ir_int_type, IR_OPERANDS(ir_get(b, future))));
    IrLabel *known = ir_label_new(b.module, "known");
    IrNode *leave =
        ir_when(b, ir_compare(b, IR_LESS, ir_get(b, later), ir_int(b, 0)), ir_break(b, known));
    IrNode *next = ir_call_runtime(b, &rt_states_future_note, &ir_int_type,
                                   IR_OPERANDS(ir_get(b, future), ir_get(b, later),
                                               lower_truth(l, formula->operands.items[0], later)));
    ir_append(
        b, &statements,
        ir_block(b, known, IR_OPERANDS(ir_loop(b, IR_OPERANDS(leave, ir_set(b, later, next))))));
    return ir_then(b, &statements,
                   ir_call_runtime(b, &rt_states_future_truth, &ir_int_type,
                                   IR_OPERANDS(ir_get(b, future), ir_get(b, step))));
}

static IrNode *opposite(IrBuilder b, IrNode *truth) {
    return ir_binary(b, IR_RAW_SUB, ir_int(b, IPL_TRUTH_TRUE), truth);
}

// `p <-> q` is `q if p else ~q`.
static IrNode *lower_chosen_truth(Lowerer *l, const Expr *formula, IrVar *step) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    Expr *const *parts = formula->operands.items;
    IrVar *test = ir_bind(b, &statements, "test", lower_truth(l, parts[0], step));
    IrVar *then = ir_bind(b, &statements, "then", lower_truth(l, parts[1], step));
    IrVar *otherwise = ir_bind(b, &statements, "otherwise",
                               formula->op == EXPR_EQUAL ? opposite(b, ir_get(b, then))
                                                         : lower_truth(l, parts[2], step));
    IrNode *agree = ir_compare(b, IR_EQUAL, ir_get(b, then), ir_get(b, otherwise));
    return ir_then(
        b, &statements,
        ir_node(b, IR_IF, &ir_int_type,
                IR_OPERANDS(ir_binary(b, IR_OR, agree, truth_is(b, test, IPL_TRUTH_TRUE)),
                            ir_get(b, then), truth_is(b, test, IPL_TRUTH_FALSE),
                            ir_get(b, otherwise), ir_int(b, IPL_TRUTH_UNKNOWN))));
}

// Evaluates to an IplTruth. `step` is a position in a given run, or NULL for the current state.
static IrNode *lower_truth(Lowerer *l, const Expr *formula, IrVar *step) {
    if (step && !formula->is_temporal)
        return lower_timeless(l, formula, step);
    if (!step && !formula->may_overrun)
        return truth_of(l->b, ivy_lower_formula(l, formula));
    switch (formula->op) {
    case EXPR_NOT:
        return opposite(l->b, lower_truth(l, formula->operands.items[0], step));
    case EXPR_AND:
    case EXPR_EXISTS:
        return lower_junction(l, formula, step);
    case EXPR_EVENTUALLY:
        return lower_eventually(l, formula, step);
    default:
        return ivy_chooses_truth(formula) ? lower_chosen_truth(l, formula, step)
                                          : lower_overrunning_atom(l, formula);
    }
}

static IrNode *lower_whole(Lowerer *l, const Expr *formula) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrVar *start = formula->is_temporal ? ir_bind(b, &statements, "step", ir_int(b, 0)) : NULL;
    return ir_then(b, &statements, lower_truth(l, formula, start));
}

// The property is evaluated in a loop: once it has failed, the host narrows the ranges of its
// variables and evaluates it again, to find the least witness.
IrNode *ivy_lower_property(Lowerer *l, const Property *property) {
    IrBuilder b = l->b;
    IrLabel *judged = ir_label_new(b.module, "judged");
    IrNodes round = {0};
    IrVar *truth = ir_bind(b, &round, "truth", lower_whole(l, property->formula));
    IrNode *needs_host = ir_binary(b, IR_OR, ir_not(b, truth_is(b, truth, IPL_TRUTH_TRUE)),
                                   ivy_register_is_set(l, IPL_IS_SEEKING));
    IrNode *judge =
        ir_call_runtime(b, &rt_states_judge, &ir_bool_type,
                        IR_OPERANDS(ir_int(b, (int64_t)property->index), ir_get(b, truth)));
    ir_append(
        b, &round,
        ir_when(b, ir_not(b, ir_if(b, needs_host, judge, ir_bool(b, false))), ir_break(b, judged)));
    return ir_block(b, judged, IR_OPERANDS(ir_loop(b, ir_operands_of(&round))));
}
