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
                 ir_call_runtime(b, RT_SHALLOW_COPY, &ir_dynamic_type,
                                 IR_OPERANDS(ir_again(b, value.node))));
    return (Value){imp_end_cases(b, &cases, ir_again(b, value.node)), value.types};
}

static Value collect(Draft *draft, const Node *node, Name name, Value value) {
    IrBuilder b = draft->b;
    value = imp_hold(draft, value);
    IrNode *line = ir_int(b, source_position(node->span.source, node->span.start).line);
    emit(draft, ir_call_runtime(b, RT_COLLECT, &ir_unit_type,
                                IR_OPERANDS(ir_int(b, (int64_t)node->row), line, imp_text(b, name),
                                            imp_use(b, value, &ir_dynamic_type))));
    return value;
}

IrNode *imp_incoming(Draft *draft, const Node *node, const Variable *variable, const Node *source,
                     Value value) {
    const Lowerer *lowerer = draft->lowerer;
    if (source)
        value = copy_if_bump(draft, variable, source, value);
    if (lowerer->job->method.collects)
        value = collect(draft, node, variable->name, value);
    const IrType *type = imp_ir_type(lowerer->instance->variables[variable->index].types);
    // After a bare `def`, inference may know that nothing reads the null.
    return node->kind == NODE_DEF && !source ? imp_blank(draft->b, 0, type)
                                             : imp_as(draft->b, value, type);
}
