// Statements, apart from `try` and `throw`.
#include "frontend/imp/lower/lowerer.h"

static void statement(Draft *draft, const Node *node);

IrNode *imp_lower_body(Lowerer *lowerer, const Node *node) {
    Draft draft = draft_at(lowerer, node->span);
    for (size_t i = 0; i < node->hoisted.count; i++) {
        IrVar *var = imp_declare(lowerer, node->hoisted.items[i]);
        emit(&draft, ir_let(draft.b, var, imp_blank(draft.b, 0, var->type)));
    }
    if (node->kind != NODE_BLOCK)
        statement(&draft, node);
    for (size_t i = 0; i < node->children.count && node->kind == NODE_BLOCK; i++)
        statement(&draft, child(node, i));
    return as_block(&draft, NULL);
}

static void definition(Draft *draft, const Node *node) {
    const Node *source = node->children.count > 0 ? child(node, 0) : NULL;
    Value value = source ? imp_lower_expression(draft->lowerer, source)
                         : (Value){imp_blank(draft->b, BASIC_NULL, &ir_dynamic_type),
                                   basic_types(BASIC_NULL)};
    imp_give(draft, node, source, value);
}

static IrNode *if_statement(Lowerer *lowerer, IrBuilder b, const Node *node) {
    IrNodes parts = {0};
    size_t count = node->children.count;
    for (size_t i = 0; i + 1 < count; i += 2) {
        ir_append(b, &parts, imp_lower_condition(lowerer, child(node, i), "a condition"));
        ir_append(b, &parts, imp_lower_body(lowerer, child(node, i + 1)));
    }
    ir_append(b, &parts,
              count % 2 == 1 ? imp_lower_body(lowerer, child(node, count - 1)) : ir_nothing(b));
    return ir_node(b, IR_IF, &ir_unit_type, ir_operands_of(&parts));
}

// What the header defines stays in the block around the loop.
static void loop(Draft *draft, const Node *node) {
    Lowerer *lowerer = draft->lowerer;
    Draft round = draft_at(lowerer, node->span);
    IrBuilder b = round.b;
    if (child(node, LOOP_START))
        statement(draft, child(node, LOOP_START));
    Enclosure own = {lowerer->enclosure, node, ir_label_new(b.module, "done"),
                     .next = ir_label_new(b.module, "next")};
    lowerer->enclosure = &own;
    if (!is_endless(node))
        emit(&round,
             ir_when(b,
                     ir_not(b, imp_lower_condition(lowerer, child(node, LOOP_TEST), "a condition")),
                     ir_break(b, own.exit)));
    ir_count_step(round.b, &round.statements);
    IrNode *body = imp_lower_body(lowerer, child(node, LOOP_BODY));
    body->label = own.next;
    emit(&round, body);
    if (child(node, LOOP_STEP))
        statement(&round, child(node, LOOP_STEP));
    lowerer->enclosure = own.outer;
    emit(draft, ir_block(b, own.exit, IR_OPERANDS(ir_loop(b, ir_operands_of(&round.statements)))));
}

static IrNode *return_statement(Lowerer *lowerer, IrBuilder b, const Node *node) {
    const IrType *type = lowerer->instance->function->result;
    IrNode *result = node->children.count > 0
                         ? imp_as(b, imp_lower_expression(lowerer, child(node, 0)), type)
                         : imp_blank(b, nothing_for(lowerer->instance), type);
    return imp_jump(lowerer, b, (Jump){NODE_RETURN, NULL}, result);
}

static IrNode *assertion(Lowerer *lowerer, IrBuilder b, const Node *node) {
    Arena *arena = b.module->arena;
    const Node *test = child(node, 0);
    return ir_when(
        b, ir_not(b, imp_lower_condition(lowerer, test, "an assertion")),
        ir_fail(b, &ir_unit_type,
                arena_format(arena, "assertion failed: %s", span_excerpt(arena, test->span))));
}

// For the statements that leave nothing in scope.
static IrNode *closed_statement(Lowerer *lowerer, IrBuilder b, const Node *node) {
    switch (node->kind) {
    case NODE_BLOCK:
        return imp_lower_body(lowerer, node);
    case NODE_IF:
        return if_statement(lowerer, b, node);
    case NODE_RETURN:
        return return_statement(lowerer, b, node);
    case NODE_THROW:
        return imp_lower_throw(lowerer, node);
    case NODE_ASSERT:
        return assertion(lowerer, b, node);
    case NODE_TRY:
        return imp_lower_try(lowerer, node);
    default:
        return imp_jump(lowerer, b, (Jump){node->kind, node->loop}, NULL);
    }
}

static void statement(Draft *draft, const Node *node) {
    draft->b.span = node->span;
    if (is_expression(node))
        imp_lower_effects(draft, node);
    else if (node->kind == NODE_DEF)
        definition(draft, node);
    else if (node->kind == NODE_LOOP)
        loop(draft, node);
    else
        emit(draft, closed_statement(draft->lowerer, draft->b, node));
}
