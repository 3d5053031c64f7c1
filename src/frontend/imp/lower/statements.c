// Lowers statements and jumps.
//
// A throw is stored in a global, and its function returns. Each call that may have thrown then
// tests the global. In a program with no `try`, a throw is an error at once, and no call tests
// anything.
#include <assert.h>

#include "frontend/imp/lower/lowerer.h"

// A loop or a `try` around the statement that is being lowered.
struct Enclosure {
    Enclosure *outer;
    const Node *loop; // NULL for a `try`.
    IrLabel *exit; // Where a jump out of it goes: the loop's end, the catch clauses, or `finally`.
    IrLabel *next; // The target of `continue`.
    IrVar *reason; // Only for `finally`: 0, or the number of the jump that has been deferred.
    IrVar *result;
    VEC(Jump) deferred;
};

static IrNode *none(IrBuilder b) {
    return imp_default_value(b, BASIC_NULL, &ir_dynamic_type);
}

IrNode *imp_is_throwing(const Lowerer *lowerer, IrBuilder b) {
    assert(lowerer->thrown);
    return ir_not(b, imp_is_same(b, ir_get(b, lowerer->thrown), none(b)));
}

// The code of `finally` is emitted once, so a jump through it records its number, and is resumed
// afterwards.
static IrNode *defer_jump(Enclosure *enclosure, IrBuilder b, Jump jump, IrNode *result) {
    size_t index = 0;
    while (index < enclosure->deferred.count &&
           (enclosure->deferred.items[index].kind != jump.kind ||
            enclosure->deferred.items[index].loop != jump.loop))
        index++;
    if (index == enclosure->deferred.count)
        VEC_PUSH(b.module->arena, &enclosure->deferred, jump);
    return ir_block(b, NULL,
                    IR_OPERANDS(result ? ir_set(b, enclosure->result, result) : ir_nothing(b),
                                ir_set(b, enclosure->reason, ir_int(b, (int64_t)index + 1)),
                                ir_break(b, enclosure->exit)));
}

IrNode *imp_jump(Lowerer *lowerer, IrBuilder b, Jump jump, IrNode *result) {
    assert(!result || jump.kind == NODE_RETURN);
    for (Enclosure *around = lowerer->enclosure; around; around = around->outer) {
        if (around->reason)
            return defer_jump(around, b, jump, result);
        if (around->loop ? around->loop == jump.loop : jump.kind == NODE_THROW)
            return ir_break(b, jump.kind == NODE_CONTINUE ? around->next : around->exit);
    }
    return ir_return(b, result ? result
                               : imp_default_value(b, 0, lowerer->instance->function->result));
}

static IrNode *rethrow(Lowerer *lowerer, IrBuilder b, IrNode *thrown) {
    return ir_block(b, NULL,
                    IR_OPERANDS(ir_set(b, lowerer->thrown, thrown),
                                imp_jump(lowerer, b, (Jump){NODE_THROW, NULL}, NULL)));
}

static IrNode *lower_throw(Lowerer *lowerer, const Node *node) {
    IrBuilder b = {lowerer->module, node->span};
    IrNode *value = imp_as(b, imp_lower_expression(lowerer, imp_child(node, 0)), &ir_dynamic_type);
    IrNode *site = ir_text(b, span_site(b.module->arena, node->span));
    IrNode *thrown = ir_call_runtime(b, &rt_throw_new, &ir_dynamic_type,
                                     IR_OPERANDS(value, site, ir_get(b, lowerer->depth)));
    return lowerer->thrown
               ? rethrow(lowerer, b, thrown)
               : ir_call_runtime(b, &rt_fail_thrown, &ir_unit_type, IR_OPERANDS(thrown));
}

// Takes the throw, if there is one, out of the global.
static IrVar *take_throw(Draft *draft) {
    IrVar *thrown =
        ir_bind(draft->b, &draft->statements, "thrown", ir_get(draft->b, draft->lowerer->thrown));
    imp_emit(draft, ir_set(draft->b, draft->lowerer->thrown, none(draft->b)));
    return thrown;
}

static IrNode *matches(const Lowerer *lowerer, IrBuilder b, const Node *clause, Value caught) {
    Cases cases = {0};
    for (size_t i = 1; i < clause->children.count; i++) {
        const Node *class = imp_child(clause, i);
        b.span = class->span;
        if (class->failure)
            imp_add_case(b, &cases, ir_bool(b, true), ir_fail(b, &ir_bool_type, class->failure));
        else
            imp_add_case(b, &cases, imp_test_class(lowerer, b, caught, class->class, 0),
                         ir_bool(b, true));
    }
    return imp_end_cases(b, &cases, ir_bool(b, false));
}

static IrNode *handler(Lowerer *lowerer, const Node *clause, Value caught) {
    Draft draft = imp_draft_at(lowerer, clause->span);
    if (clause->variable)
        imp_assign_variable(&draft, clause, NULL,
                            (Value){ir_again(draft.b, caught.node), caught.types});
    imp_emit(&draft, imp_lower_body(lowerer, imp_child(clause, 0)));
    return imp_as_block(&draft, NULL);
}

static void choose_handler(Draft *draft, const Node *node) {
    Lowerer *lowerer = draft->lowerer;
    IrBuilder b = draft->b;
    IrVar *thrown = take_throw(draft);
    IrNode *value =
        ir_call_runtime(b, &rt_throw_value, &ir_dynamic_type, IR_OPERANDS(ir_get(b, thrown)));
    Value caught = imp_hold(draft, (Value){value, lowerer->instance->thrown.types});
    Cases cases = {0};
    for (size_t i = TRY_CATCHES; i < node->children.count; i++)
        imp_add_case(b, &cases, matches(lowerer, b, imp_child(node, i), caught),
                     handler(lowerer, imp_child(node, i), caught));
    imp_emit(draft, imp_end_cases(b, &cases, rethrow(lowerer, b, ir_get(b, thrown))));
}

static IrNode *try_and_catch(Lowerer *lowerer, const Node *node) {
    Draft attempt = imp_draft_at(lowerer, node->span);
    IrBuilder b = attempt.b;
    IrLabel *unthrown = ir_label_new(b.module, "unthrown");
    IrLabel *done = ir_label_new(b.module, "tried");
    Enclosure own = {lowerer->enclosure, .exit = ir_label_new(b.module, "catch")};
    lowerer->enclosure = &own;
    imp_emit(&attempt, ir_block(b, own.exit,
                                IR_OPERANDS(imp_lower_body(lowerer, imp_child(node, TRY_BODY)),
                                            ir_break(b, unthrown))));
    lowerer->enclosure = own.outer;
    choose_handler(&attempt, node);
    imp_emit(&attempt, ir_break(b, done));
    IrNode *otherwise = imp_child(node, TRY_ELSE)
                            ? imp_lower_body(lowerer, imp_child(node, TRY_ELSE))
                            : ir_nothing(b);
    return ir_block(b, done, IR_OPERANDS(imp_as_block(&attempt, unthrown), otherwise));
}

static IrNode *resume(Lowerer *lowerer, IrBuilder b, const Enclosure *enclosure, IrVar *thrown) {
    Cases cases = {0};
    for (size_t i = 0; i < enclosure->deferred.count; i++) {
        Jump jump = enclosure->deferred.items[i];
        IrNode *result = jump.kind == NODE_RETURN ? ir_get(b, enclosure->result) : NULL;
        imp_add_case(b, &cases,
                     imp_is_same(b, ir_get(b, enclosure->reason), ir_int(b, (int64_t)i + 1)),
                     jump.kind == NODE_THROW ? rethrow(lowerer, b, ir_get(b, thrown))
                                             : imp_jump(lowerer, b, jump, result));
    }
    return imp_end_cases(b, &cases, ir_nothing(b));
}

static IrNode *lower_try(Lowerer *lowerer, const Node *node) {
    if (!imp_child(node, TRY_FINALLY))
        return try_and_catch(lowerer, node);
    Draft draft = imp_draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    Enclosure own = {lowerer->enclosure, .exit = ir_label_new(b.module, "finally")};
    own.reason = ir_bind_mutable(b, &draft.statements, "reason", ir_int(b, 0));
    own.result = ir_bind_mutable(b, &draft.statements, "result",
                                 imp_default_value(b, 0, lowerer->instance->function->result));
    lowerer->enclosure = &own;
    imp_emit(&draft, ir_block(b, own.exit, IR_OPERANDS(try_and_catch(lowerer, node))));
    lowerer->enclosure = own.outer;
    IrVar *thrown = take_throw(&draft);
    imp_emit(&draft, imp_lower_body(lowerer, imp_child(node, TRY_FINALLY)));
    imp_emit(&draft, resume(lowerer, b, &own, thrown));
    return imp_as_block(&draft, NULL);
}

// The other statements.

static void statement(Draft *draft, const Node *node);

IrNode *imp_lower_body(Lowerer *lowerer, const Node *node) {
    Draft draft = imp_draft_at(lowerer, node->span);
    for (size_t i = 0; i < node->hoisted.count; i++) {
        IrVar *var = imp_declare(lowerer, node->hoisted.items[i]);
        imp_emit(&draft, ir_let(draft.b, var, imp_default_value(draft.b, 0, var->type)));
    }
    if (node->kind != NODE_BLOCK)
        statement(&draft, node);
    for (size_t i = 0; i < node->children.count && node->kind == NODE_BLOCK; i++)
        statement(&draft, imp_child(node, i));
    return imp_as_block(&draft, NULL);
}

static void definition(Draft *draft, const Node *node) {
    const Node *source = node->children.count > 0 ? imp_child(node, 0) : NULL;
    Value value = source ? imp_lower_expression(draft->lowerer, source)
                         : (Value){imp_default_value(draft->b, BASIC_NULL, &ir_dynamic_type),
                                   imp_basic_types(BASIC_NULL)};
    imp_assign_variable(draft, node, source, value);
}

static IrNode *if_statement(Lowerer *lowerer, IrBuilder b, const Node *node) {
    IrNodes parts = {0};
    size_t count = node->children.count;
    for (size_t i = 0; i + 1 < count; i += 2) {
        ir_append(b, &parts, imp_lower_condition(lowerer, imp_child(node, i), "a condition"));
        ir_append(b, &parts, imp_lower_body(lowerer, imp_child(node, i + 1)));
    }
    ir_append(b, &parts,
              count % 2 == 1 ? imp_lower_body(lowerer, imp_child(node, count - 1)) : ir_nothing(b));
    return ir_node(b, IR_IF, &ir_unit_type, ir_operands_of(&parts));
}

// What the header defines stays in the block around the loop.
static void loop(Draft *draft, const Node *node) {
    Lowerer *lowerer = draft->lowerer;
    Draft round = imp_draft_at(lowerer, node->span);
    IrBuilder b = round.b;
    if (imp_child(node, LOOP_START))
        statement(draft, imp_child(node, LOOP_START));
    Enclosure own = {lowerer->enclosure, node, ir_label_new(b.module, "done"),
                     .next = ir_label_new(b.module, "next")};
    lowerer->enclosure = &own;
    if (!imp_is_endless(node))
        imp_emit(&round, ir_when(b,
                                 ir_not(b, imp_lower_condition(lowerer, imp_child(node, LOOP_TEST),
                                                               "a condition")),
                                 ir_break(b, own.exit)));
    ir_count_step(round.b, &round.statements);
    IrNode *body = imp_lower_body(lowerer, imp_child(node, LOOP_BODY));
    body->label = own.next;
    imp_emit(&round, body);
    if (imp_child(node, LOOP_STEP))
        statement(&round, imp_child(node, LOOP_STEP));
    lowerer->enclosure = own.outer;
    imp_emit(draft,
             ir_block(b, own.exit, IR_OPERANDS(ir_loop(b, ir_operands_of(&round.statements)))));
}

static IrNode *return_statement(Lowerer *lowerer, IrBuilder b, const Node *node) {
    const IrType *type = lowerer->instance->function->result;
    IrNode *result = node->children.count > 0
                         ? imp_as(b, imp_lower_expression(lowerer, imp_child(node, 0)), type)
                         : imp_default_value(b, imp_nothing_for(lowerer->instance), type);
    return imp_jump(lowerer, b, (Jump){NODE_RETURN, NULL}, result);
}

static IrNode *assertion(Lowerer *lowerer, IrBuilder b, const Node *node) {
    Arena *arena = b.module->arena;
    const Node *test = imp_child(node, 0);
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
        return lower_throw(lowerer, node);
    case NODE_ASSERT:
        return assertion(lowerer, b, node);
    case NODE_TRY:
        return lower_try(lowerer, node);
    default:
        return imp_jump(lowerer, b, (Jump){node->kind, node->loop}, NULL);
    }
}

static void statement(Draft *draft, const Node *node) {
    draft->b.span = node->span;
    if (imp_is_expression(node))
        imp_lower_effects(draft, node);
    else if (node->kind == NODE_DEF)
        definition(draft, node);
    else if (node->kind == NODE_LOOP)
        loop(draft, node);
    else
        imp_emit(draft, closed_statement(draft->lowerer, draft->b, node));
}
