#include "frontend/ivy/lower/lowerer.h"

IrNode *ivy_lower_variable(Lowerer *l, const Variable *variable) {
    IrBuilder b = l->b;
    IrVar *var = l->vars[variable->id];
    IrNodes statements = {0};
    if (variable->may_be_open && l->frame.mode != MODE_CHECKING) {
        IrNode *chosen = ir_call_runtime(b, &rt_choose, &ir_int_type,
                                         IR_OPERANDS(ir_int(b, ivy_size(variable->sort))));
        ir_append(b, &statements,
                  ir_when(b, ir_compare(b, IR_EQUAL, ir_get(b, var), ir_int(b, OPEN_LOCAL)),
                          ir_set(b, var, ivy_plus(l, chosen, variable->sort->first))));
    }
    return ir_then(b, &statements, ir_get(b, var));
}

IrNode *ivy_lower_within_sort(Lowerer *l, const Expr *term) {
    if (!ivy_may_exceed(term))
        return ivy_lower_term(l, term);
    IrBuilder b = l->b;
    IrNodes statements = {0};
    IrNode *value = ir_hold(b, &statements, ivy_lower_term(l, term));
    IrNode *instead = ivy_overrun(l, term->sort, ir_int(b, 0));
    return ir_then(b, &statements,
                   ir_if(b, ivy_is_between(l, value, 0, term->sort->last), value, instead));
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
    bool is_formula = symbol->sort->kind == SORT_BOOL;
    Frame outer = ivy_begin_function(l, symbol->name, symbol->span, l->frame.mode,
                                     symbol->parameters, is_formula ? &ir_bool_type : &ir_int_type);
    return ivy_end_function(l, outer,
                            is_formula ? ivy_lower_formula(l, symbol->definition)
                                       : ivy_lower_term(l, symbol->definition));
}

IrNode *ivy_lower_derived(Lowerer *l, const Expr *application) {
    Compiled *compiled = &l->symbols[l->frame.mode][application->symbol->id];
    if (!compiled->function)
        *compiled = compile_derived(l, application->symbol);
    IrNodes arguments = {0};
    for (size_t i = 0; i < application->operands.count; i++)
        ir_append(l->b, &arguments, ivy_lower_term(l, application->operands.items[i]));
    return ivy_call(l, *compiled, &arguments);
}

// Gives the bound in place of a value that is `beyond` it.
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
    IrNode *left = ivy_lower_term(l, term->operands.items[0]);
    IrNode *right = ivy_lower_term(l, term->operands.items[1]);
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
    IrNode *value = ivy_lower_term(l, term->operands.items[1]);
    return ir_if(l->b, test, value, ivy_lower_term(l, term->operands.items[2]));
}

static IrNode *lower_widening(Lowerer *l, const Expr *term) {
    const Expr *carried = term->operands.items[0];
    return ivy_plus(l, ivy_lower_within_sort(l, carried),
                    ivy_variant_offset(carried->sort, term->sort) - carried->sort->first);
}

IrNode *ivy_lower_term(Lowerer *l, const Expr *term) {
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
        return ivy_lower_derived(l, term);
    return term->op == EXPR_WIDEN ? lower_widening(l, term) : lower_arithmetic(l, term);
}
