#include "frontend/ivy/lower/lowerer.h"

IrNode *ivy_is_between(const Lowerer *l, const IrNode *leaf, int64_t first, int64_t last) {
    IrBuilder b = l->b;
    return ir_binary(b, IR_AND,
                     ir_compare(b, IR_GREATER_EQUAL, ir_again(b, leaf), ir_int(b, first)),
                     ir_compare(b, IR_LESS_EQUAL, ir_again(b, leaf), ir_int(b, last)));
}

IrNode *ivy_overrun_count(const Lowerer *l) {
    return ivy_load(l, ir_int(l->b, IPL_OVERRUN_COUNT));
}

IrNode *ivy_overrun(const Lowerer *l, const Sort *sort, IrNode *instead) {
    IrNode *note = ir_call_runtime(l->b, &rt_overrun, &ir_unit_type,
                                   IR_OPERANDS(ir_int(l->b, (int64_t)sort->index)));
    return ir_node(l->b, IR_BLOCK, instead->type, IR_OPERANDS(note, instead));
}

// Works out the value. Returns a test of whether that went beyond a sort.
static IrNode *watch_for_overrun(Lowerer *l, IrNodes *statements, IrNode **value) {
    IrNode *before = ir_hold(l->b, statements, ivy_overrun_count(l));
    *value = ir_hold(l->b, statements, *value);
    return ir_compare(l->b, IR_NOT_EQUAL, ivy_overrun_count(l), before);
}

IrNode *ivy_unless_overrun(Lowerer *l, IrNode *value, IrNode *instead) {
    IrNodes statements = {0};
    IrNode *has_overrun = watch_for_overrun(l, &statements, &value);
    return ir_then(l->b, &statements, ir_if(l->b, has_overrun, instead, value));
}

IrNode *ivy_abandon_if_overrun(Lowerer *l, IrNode *value) {
    IrNodes statements = {0};
    IrNode *has_overrun = watch_for_overrun(l, &statements, &value);
    IrNode *note = ivy_store(l, ir_int(l->b, IPL_IS_CUT_OFF), ir_int(l->b, true));
    IrNode *cut_off = ir_block(l->b, NULL, IR_OPERANDS(note, ivy_abandon_run(l)));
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
    IrNode *not_found = ivy_is_open_ended(formula)
                            ? ivy_overrun(l, formula->variable->sort, ir_bool(b, false))
                            : ir_bool(b, false);
    IrNode *block = ir_node(b, IR_BLOCK, &ir_bool_type, IR_OPERANDS(search, not_found));
    block->label = found;
    return block;
}

static IrNode *lower_isa(Lowerer *l, const Expr *atom) {
    IrNodes statements = {0};
    const Expr *carrier = atom->operands.items[0];
    IrNode *value = ir_hold(l->b, &statements, ivy_lower_term(l, carrier));
    int64_t first = ivy_variant_offset(atom->variant, carrier->sort);
    return ir_then(l->b, &statements,
                   ivy_is_between(l, value, first, first + ivy_size(atom->variant) - 1));
}

static IrNode *lower_atom(Lowerer *l, const Expr *atom) {
    if (atom->op == EXPR_APPLY && atom->symbol->definition)
        return ivy_lower_derived(l, atom);
    if (atom->op == EXPR_ISA)
        return lower_isa(l, atom);
    if (atom->op != EXPR_EQUAL && atom->op != EXPR_LESS)
        return ir_compare(l->b, IR_NOT_EQUAL, ivy_lower_term(l, atom), ir_int(l->b, 0));
    IrNode *left = ivy_lower_term(l, atom->operands.items[0]);
    return ir_compare(l->b, atom->op == EXPR_EQUAL ? IR_EQUAL : IR_LESS, left,
                      ivy_lower_term(l, atom->operands.items[1]));
}

IrNode *ivy_lower_formula(Lowerer *l, const Expr *formula) {
    switch (formula->op) {
    case EXPR_NOT:
        return ir_not(l->b, ivy_lower_formula(l, formula->operands.items[0]));
    case EXPR_AND:
        return lower_conjunction(l, formula);
    case EXPR_EXISTS:
        return lower_exists(l, formula);
    default:
        return lower_atom(l, formula);
    }
}
