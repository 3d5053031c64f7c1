// Formulas with three truths. One is unknown where it needs the future of a run that has ended, or
// a value beyond its sort, for a cell or a quantifier. Then `and` is the least of its parts.
#include "frontend/ivy/lower/lowerer.h"

static IrNode *truth_of(IrBuilder b, IrNode *test) {
    return ir_if(b, test, ir_int(b, IPL_TRUE), ir_int(b, IPL_FALSE));
}

static IrNode *lower_timeless(Lowerer *l, const Expr *formula, IrVar *step) {
    IrBuilder b = l->b;
    IrNode *visit = ir_call_runtime(b, &rt_run_visit, &ir_unit_type, IR_OPERANDS(ir_get(b, step)));
    return ir_node(b, IR_BLOCK, &ir_int_type,
                   IR_OPERANDS(visit, ivy_lower_truth(l, formula, NULL)));
}

static Compiled compile_derived_truth(Lowerer *l, const Symbol *symbol) {
    Frame outer = ivy_begin_function(l, symbol->name, symbol->span, l->frame.mode,
                                     symbol->parameters, &ir_int_type);
    return ivy_end_function(l, outer, ivy_lower_truth(l, symbol->definition, NULL));
}

// The formula behind a derived relation may be sure of its truth in spite of an overrun.
static IrNode *lower_derived_truth(Lowerer *l, const Expr *atom) {
    IrBuilder b = l->b;
    Compiled *compiled = &l->truths[l->frame.mode][atom->symbol->id];
    if (!compiled->function)
        *compiled = compile_derived_truth(l, atom->symbol);
    IrNodes statements = {0};
    IrNodes arguments = {0};
    IrNode *before = ir_hold(b, &statements, ivy_overrun_count(l));
    for (size_t i = 0; i < atom->operands.count; i++)
        ir_append(b, &arguments,
                  ir_hold(b, &statements, ivy_lower_term(l, atom->operands.items[i])));
    IrNode *are_known = ir_compare(b, IR_EQUAL, ivy_overrun_count(l), before);
    return ir_then(b, &statements,
                   ir_if(b, are_known, ivy_call(l, *compiled, &arguments), ir_int(b, IPL_UNKNOWN)));
}

static IrNode *lower_doubtful_atom(Lowerer *l, const Expr *atom) {
    if (atom->op == EXPR_APPLY && atom->symbol->definition)
        return lower_derived_truth(l, atom);
    return ivy_unless_overrun(l, truth_of(l->b, ivy_lower_formula(l, atom)),
                              ir_int(l->b, IPL_UNKNOWN));
}

// Takes in a part's truth, unless that is the one that changes nothing or the answer is final.
static IrNode *take_part(Lowerer *l, IrVar *answer, IplTruth final, const Expr *part, IrVar *step) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrVar *own = ir_bind(b, &statements, "truth", ivy_lower_truth(l, part, step));
    ir_append(b, &statements,
              ir_when(b, ir_not(b, ivy_truth_is(b, own, IPL_TRUE - final)),
                      ir_set(b, answer, ir_get(b, own))));
    return ir_when(b, ir_not(b, ivy_truth_is(b, answer, final)),
                   ir_block(b, NULL, ir_operands_of(&statements)));
}

static IrNode *lower_junction(Lowerer *l, const Expr *formula, IrVar *step) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IplTruth final = formula->op == EXPR_AND ? IPL_FALSE : IPL_TRUE;
    IrVar *answer = ir_bind_mutable(b, &statements, "answer", ir_int(b, IPL_TRUE - final));
    if (formula->op == EXPR_EXISTS) {
        Loop loop = ivy_begin_loop(l, formula->variable);
        IrNode *body = take_part(l, answer, final, formula->operands.items[0], step);
        ir_append(b, &statements, ivy_end_loop(l, loop, body));
    }
    if (ivy_is_open_ended(formula)) {
        IrNode *unknown = ivy_overrun(l, formula->variable->sort, ir_int(b, IPL_UNKNOWN));
        ir_append(b, &statements,
                  ir_when(b, ivy_truth_is(b, answer, IPL_FALSE), ir_set(b, answer, unknown)));
    }
    for (size_t i = 0; i < formula->operands.count && formula->op == EXPR_AND; i++)
        ir_append(b, &statements, take_part(l, answer, final, formula->operands.items[i], step));
    return ir_then(b, &statements, ir_get(b, answer));
}

// One future for each value of the formula's variables.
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
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrVar *future = ir_bind(b, &statements, "future", future_of(l, formula));
    IrVar *later = ir_bind_mutable(
        b, &statements, "later",
        ir_call_runtime(b, &rt_future_begin, &ir_int_type, IR_OPERANDS(ir_get(b, future))));
    IrLabel *known = ir_label_new(b.module, "known");
    IrNode *leave =
        ir_when(b, ir_compare(b, IR_LESS, ir_get(b, later), ir_int(b, 0)), ir_break(b, known));
    IrNode *next =
        ir_call_runtime(b, &rt_future_note, &ir_int_type,
                        IR_OPERANDS(ir_get(b, future), ir_get(b, later),
                                    ivy_lower_truth(l, formula->operands.items[0], later)));
    ir_append(
        b, &statements,
        ir_block(b, known, IR_OPERANDS(ir_loop(b, IR_OPERANDS(leave, ir_set(b, later, next))))));
    return ir_then(b, &statements,
                   ir_call_runtime(b, &rt_future_truth, &ir_int_type,
                                   IR_OPERANDS(ir_get(b, future), ir_get(b, step))));
}

static IrNode *opposite(IrBuilder b, IrNode *truth) {
    return ir_binary(b, IR_RAW_SUB, ir_int(b, IPL_TRUE), truth);
}

// `p <-> q` is `q if p else ~q`.
static IrNode *lower_chosen_truth(Lowerer *l, const Expr *formula, IrVar *step) {
    IrBuilder b = l->b;
    IrNodes statements = {0};
    Expr *const *parts = formula->operands.items;
    IrVar *test = ir_bind(b, &statements, "test", ivy_lower_truth(l, parts[0], step));
    IrVar *then = ir_bind(b, &statements, "then", ivy_lower_truth(l, parts[1], step));
    IrVar *otherwise = ir_bind(b, &statements, "otherwise",
                               formula->op == EXPR_EQUAL ? opposite(b, ir_get(b, then))
                                                         : ivy_lower_truth(l, parts[2], step));
    IrNode *agree = ir_compare(b, IR_EQUAL, ir_get(b, then), ir_get(b, otherwise));
    return ir_then(b, &statements,
                   ir_node(b, IR_IF, &ir_int_type,
                           IR_OPERANDS(ir_binary(b, IR_OR, agree, ivy_truth_is(b, test, IPL_TRUE)),
                                       ir_get(b, then), ivy_truth_is(b, test, IPL_FALSE),
                                       ir_get(b, otherwise), ir_int(b, IPL_UNKNOWN))));
}

IrNode *ivy_lower_truth(Lowerer *l, const Expr *formula, IrVar *step) {
    if (step && !formula->is_temporal)
        return lower_timeless(l, formula, step);
    if (!step && !formula->may_overrun)
        return truth_of(l->b, ivy_lower_formula(l, formula));
    switch (formula->op) {
    case EXPR_NOT:
        return opposite(l->b, ivy_lower_truth(l, formula->operands.items[0], step));
    case EXPR_AND:
    case EXPR_EXISTS:
        return lower_junction(l, formula, step);
    case EXPR_EVENTUALLY:
        return lower_eventually(l, formula, step);
    default:
        return ivy_chooses_truth(formula) ? lower_chosen_truth(l, formula, step)
                                          : lower_doubtful_atom(l, formula);
    }
}
