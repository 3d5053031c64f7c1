// Local variables, and what happens to a value on its way into one.
#include "frontend/imp/lower/lowerer.h"

IrVar *imp_new_var(IrModule *module, const Instance *instance, const Variable *variable) {
    IrVar *var =
        ir_var_new(module, variable->name, imp_ir_type(instance->variables[variable->index].types));
    var->is_from_source = true;
    var->is_mutable = variable->is_assigned;
    return var;
}

IrVar *imp_declare(Lowerer *lowerer, const Variable *variable) {
    lowerer->variables[variable->index] = imp_new_var(lowerer->module, lowerer->instance, variable);
    return lowerer->variables[variable->index];
}

static const void *if_bump(Referent *referent, const void *context) {
    (void)context;
    return referent->is_bump ? referent : NULL;
}

// What `bump` has only just made is in no other variable.
static Value copy_if_bump(Draft *draft, const Variable *variable, const Node *source, Value value) {
    IrBuilder b = draft->b;
    Types copied = imp_filter(b.module->arena, value.types, if_bump, NULL);
    if (copied.count == 0 || source->is_bump ||
        (source->kind == NODE_VARIABLE && source->variable == variable))
        return value;
    value = imp_hold(draft, value);
    Cases cases = {0};
    imp_add_case(b, &cases, imp_test(b, value, copied),
                 ir_call_runtime(b, &rt_shallow_copy, &ir_dynamic_type,
                                 IR_OPERANDS(ir_again(b, value.node))));
    return (Value){imp_end_cases(b, &cases, ir_again(b, value.node)), value.types};
}

static void collect(Draft *draft, const Node *node, Name name, IrNode *value) {
    IrBuilder b = draft->b;
    IrNode *line = ir_int(b, source_position(node->span.source, node->span.start).line);
    emit(draft, ir_call_runtime(b, &rt_collect, &ir_unit_type,
                                IR_OPERANDS(ir_int(b, (int64_t)node->row), line, ir_text(b, name),
                                            ir_convert(b, &ir_dynamic_type, value))));
}

static bool declares(const Node *node) {
    return node->kind != NODE_ASSIGN && !node->redeclares && !node->variable->is_hoisted;
}

// Collecting reads the variable back, so that a string in it is not shared and can still grow in
// place.
void imp_give(Draft *draft, const Node *node, const Node *source, Value value) {
    Lowerer *lowerer = draft->lowerer;
    IrBuilder b = draft->b;
    const Variable *variable = (node->kind == NODE_ASSIGN ? child(node, 0) : node)->variable;
    IrVar *var =
        declares(node) ? imp_declare(lowerer, variable) : lowerer->variables[variable->index];
    if (source)
        value = copy_if_bump(draft, variable, source, value);
    // After a bare `def`, inference may know that nothing reads the null.
    bool is_bare = node->kind == NODE_DEF && !source;
    IrNode *given = is_bare ? imp_blank(b, 0, var->type) : imp_as(b, value, var->type);
    emit(draft, (declares(node) ? ir_let : ir_set)(b, var, given));
    if (lowerer->job->method.collects)
        collect(draft, node, variable->name, is_bare ? value.node : ir_get(b, var));
}
