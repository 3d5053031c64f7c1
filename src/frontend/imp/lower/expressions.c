// The walk over an expression, with the kinds that need no file of their own.
#include "frontend/imp/lower/lowerer.h"

Value imp_hold_operand(Draft *draft, const Node *node) {
    return imp_hold(draft, imp_lower_expression(draft->lowerer, node));
}

Value *imp_hold_children(Draft *draft, const Node *node) {
    Value *values = ARENA_ARRAY(draft->b.module->arena, Value, node->children.count);
    for (size_t i = 0; i < node->children.count; i++)
        values[i] = imp_hold_operand(draft, child(node, i));
    return values;
}

IrNode *imp_lower_condition(Lowerer *lowerer, const Node *node, const char *role) {
    Value value = imp_lower_expression(lowerer, node);
    if (value.node->type == &ir_bool_type)
        return value.node;
    Draft draft = draft_at(lowerer, node->span);
    value =
        imp_require(&draft, imp_hold(&draft, value), basic_types(BASIC_BOOL),
                    arena_format(lowerer->module->arena, "%s must be a boolean, but is {}", role));
    return complete(&draft, imp_use(draft.b, value, &ir_bool_type));
}

static IrNode *logic(Lowerer *lowerer, IrBuilder b, const Node *node) {
    bool is_or = node->operators.items[0]->kind == TOKEN_OR;
    const char *role = is_or ? "an operand of `||`" : "an operand of `&&`";
    IrNodes tests = {0};
    for (size_t i = 0; i < node->children.count; i++)
        ir_append(b, &tests, imp_lower_condition(lowerer, child(node, i), role));
    return (is_or ? ir_any : ir_all)(b, ir_operands_of(&tests));
}

static IrNode *class_test(Draft *draft, const Node *node) {
    Arena *arena = draft->b.module->arena;
    Value operand = imp_hold_operand(draft, child(node, 0));
    Types wanted = imp_objects_of(arena, operand.types, node->class);
    if (node->kind == NODE_IS)
        return imp_test(draft->b, operand, wanted);
    wanted.basics = BASIC_NULL;
    operand = imp_require(draft, operand, wanted,
                          arena_format(arena, "{} cannot be cast to `%s`", node->name));
    return imp_use(draft->b, operand, &ir_dynamic_type);
}

// The value is worked out before the target. It is returned, held, if it is `wanted`.
static Value assign(Draft *draft, const Node *node, bool is_wanted) {
    Lowerer *lowerer = draft->lowerer;
    const Node *target = child(node, 0);
    Value value = imp_lower_expression(lowerer, child(node, 1));
    if (is_wanted || target->kind != NODE_VARIABLE)
        value = imp_hold(draft, value);
    if (target->kind == NODE_VARIABLE) {
        Value given = {is_wanted ? ir_again(draft->b, value.node) : value.node, value.types};
        imp_give(draft, node, child(node, 1), given);
    } else {
        emit(draft, (target->kind == NODE_FIELD ? imp_lower_field
                                                : imp_lower_index)(lowerer, target, &value));
    }
    return value;
}

static IrNode *append_or_assign(Lowerer *lowerer, const Node *node) {
    Draft otherwise = draft_at(lowerer, node->span);
    Cases cases = {0};
    imp_add_appending_case(lowerer, &cases, node);
    assign(&otherwise, node, false);
    return imp_end_cases(otherwise.b, &cases, as_block(&otherwise, NULL));
}

void imp_lower_effects(Draft *draft, const Node *node) {
    if (node->appends)
        emit(draft, append_or_assign(draft->lowerer, node));
    else if (node->kind == NODE_ASSIGN)
        assign(draft, node, false);
    else
        emit(draft, imp_lower_expression(draft->lowerer, node).node);
}

static IrNode *fail_after_children(Draft *draft, const Node *node) {
    imp_hold_children(draft, node);
    return complete(draft, ir_fail(draft->b, &ir_dynamic_type, node->failure));
}

static IrNode *lower(Lowerer *lowerer, const Node *node) {
    Draft draft = draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    if (node->failure)
        return fail_after_children(&draft, node);
    switch (node->kind) {
    case NODE_LITERAL:
        return imp_literal(b, node->literal);
    case NODE_VARIABLE:
        return ir_get(b, lowerer->variables[node->variable->index]);
    case NODE_THIS:
    case NODE_SUPER:
        return ir_get(b, lowerer->self);
    case NODE_NOT:
        return ir_not(b, imp_lower_condition(lowerer, child(node, 0), "the operand of `!`"));
    case NODE_NEGATE:
        return imp_lower_negation(lowerer, node);
    case NODE_CHAIN:
        return imp_lower_chain(lowerer, node);
    case NODE_LOGIC:
        return logic(lowerer, b, node);
    case NODE_IS:
    case NODE_AS:
        return complete(&draft, class_test(&draft, node));
    case NODE_ASSIGN:
        return complete(&draft, ir_again(b, assign(&draft, node, true).node));
    case NODE_FIELD:
        return imp_lower_field(lowerer, node, NULL);
    case NODE_INDEX:
        return imp_lower_index(lowerer, node, NULL);
    case NODE_CALL:
        return imp_lower_call(lowerer, node);
    case NODE_BUILTIN:
        return imp_lower_builtin(lowerer, node);
    case NODE_NEW:
        return imp_lower_new(lowerer, node);
    default:
        return imp_lower_new_array(lowerer, node);
    }
}

Value imp_lower_expression(Lowerer *lowerer, const Node *node) {
    Value value = {lower(lowerer, node), types_of(lowerer, node)};
    value.node = imp_as((IrBuilder){lowerer->module, node->span}, value, imp_ir_type(value.types));
    return value;
}
