// Leaving a statement early, and what `try` does about it.
//
// A throw is put in a global, and its function returns. Each call that may have thrown then tests
// the global. In a program with no `try`, a throw is an error at once, and no call tests anything.
#include "frontend/imp/lower/lowerer.h"

static IrNode *none(IrBuilder b) {
    return imp_blank(b, BASIC_NULL, &ir_dynamic_type);
}

IrNode *imp_is_throwing(const Lowerer *lowerer, IrBuilder b) {
    return ir_not(b, imp_is_same(b, ir_get(b, lowerer->thrown), none(b)));
}

// The code of `finally` is there only once, so a jump through it leaves its number, and is taken up
// again afterwards.
static IrNode *put_off(Enclosure *enclosure, IrBuilder b, Jump jump, IrNode *result) {
    size_t index = 0;
    while (index < enclosure->put_off.count && (enclosure->put_off.items[index].kind != jump.kind ||
                                                enclosure->put_off.items[index].loop != jump.loop))
        index++;
    if (index == enclosure->put_off.count)
        VEC_PUSH(b.module->arena, &enclosure->put_off, jump);
    return ir_block(b, NULL,
                    IR_OPERANDS(result ? ir_set(b, enclosure->result, result) : ir_nothing(b),
                                ir_set(b, enclosure->reason, ir_int(b, (int64_t)index + 1)),
                                ir_break(b, enclosure->exit)));
}

IrNode *imp_jump(Lowerer *lowerer, IrBuilder b, Jump jump, IrNode *result) {
    for (Enclosure *around = lowerer->enclosure; around; around = around->outer) {
        if (around->reason)
            return put_off(around, b, jump, result);
        if (around->loop ? around->loop == jump.loop : jump.kind == NODE_THROW)
            return ir_break(b, jump.kind == NODE_CONTINUE ? around->next : around->exit);
    }
    return ir_return(b, result ? result : imp_blank(b, 0, lowerer->instance->function->result));
}

static IrNode *rethrow(Lowerer *lowerer, IrBuilder b, IrNode *thrown) {
    return ir_block(b, NULL,
                    IR_OPERANDS(ir_set(b, lowerer->thrown, thrown),
                                imp_jump(lowerer, b, (Jump){NODE_THROW, NULL}, NULL)));
}

IrNode *imp_lower_throw(Lowerer *lowerer, const Node *node) {
    IrBuilder b = {lowerer->module, node->span};
    IrNode *value = imp_as(b, imp_lower_expression(lowerer, child(node, 0)), &ir_dynamic_type);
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
    emit(draft, ir_set(draft->b, draft->lowerer->thrown, none(draft->b)));
    return thrown;
}

static IrNode *matches(IrBuilder b, const Node *clause, Value caught) {
    Cases cases = {0};
    for (size_t i = 1; i < clause->children.count; i++) {
        const Node *class = child(clause, i);
        b.span = class->span;
        if (class->failure)
            imp_add_case(b, &cases, ir_bool(b, true), ir_fail(b, &ir_bool_type, class->failure));
        else
            imp_add_case(
                b, &cases,
                imp_test(b, caught, imp_objects_of(b.module->arena, caught.types, class->class)),
                ir_bool(b, true));
    }
    return imp_end_cases(b, &cases, ir_bool(b, false));
}

static IrNode *handler(Lowerer *lowerer, const Node *clause, Value caught) {
    Draft draft = draft_at(lowerer, clause->span);
    if (clause->variable)
        imp_give(&draft, clause, NULL, (Value){ir_again(draft.b, caught.node), caught.types});
    emit(&draft, imp_lower_body(lowerer, child(clause, 0)));
    return as_block(&draft, NULL);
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
        imp_add_case(b, &cases, matches(b, child(node, i), caught),
                     handler(lowerer, child(node, i), caught));
    emit(draft, imp_end_cases(b, &cases, rethrow(lowerer, b, ir_get(b, thrown))));
}

static IrNode *try_and_catch(Lowerer *lowerer, const Node *node) {
    Draft attempt = draft_at(lowerer, node->span);
    IrBuilder b = attempt.b;
    IrLabel *unthrown = ir_label_new(b.module, "unthrown");
    IrLabel *done = ir_label_new(b.module, "tried");
    Enclosure own = {lowerer->enclosure, .exit = ir_label_new(b.module, "catch")};
    lowerer->enclosure = &own;
    emit(&attempt, ir_block(b, own.exit,
                            IR_OPERANDS(imp_lower_body(lowerer, child(node, TRY_BODY)),
                                        ir_break(b, unthrown))));
    lowerer->enclosure = own.outer;
    choose_handler(&attempt, node);
    emit(&attempt, ir_break(b, done));
    IrNode *otherwise =
        child(node, TRY_ELSE) ? imp_lower_body(lowerer, child(node, TRY_ELSE)) : ir_nothing(b);
    return ir_block(b, done, IR_OPERANDS(as_block(&attempt, unthrown), otherwise));
}

static IrNode *resume(Lowerer *lowerer, IrBuilder b, const Enclosure *enclosure, IrVar *thrown) {
    Cases cases = {0};
    for (size_t i = 0; i < enclosure->put_off.count; i++) {
        Jump jump = enclosure->put_off.items[i];
        IrNode *result = jump.kind == NODE_RETURN ? ir_get(b, enclosure->result) : NULL;
        imp_add_case(b, &cases,
                     imp_is_same(b, ir_get(b, enclosure->reason), ir_int(b, (int64_t)i + 1)),
                     jump.kind == NODE_THROW ? rethrow(lowerer, b, ir_get(b, thrown))
                                             : imp_jump(lowerer, b, jump, result));
    }
    return imp_end_cases(b, &cases, ir_nothing(b));
}

IrNode *imp_lower_try(Lowerer *lowerer, const Node *node) {
    if (!child(node, TRY_FINALLY))
        return try_and_catch(lowerer, node);
    Draft draft = draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    Enclosure own = {lowerer->enclosure, .exit = ir_label_new(b.module, "finally")};
    own.reason = ir_bind_mutable(b, &draft.statements, "reason", ir_int(b, 0));
    own.result = ir_bind_mutable(b, &draft.statements, "result",
                                 imp_blank(b, 0, lowerer->instance->function->result));
    lowerer->enclosure = &own;
    emit(&draft, ir_block(b, own.exit, IR_OPERANDS(try_and_catch(lowerer, node))));
    lowerer->enclosure = own.outer;
    IrVar *thrown = take_throw(&draft);
    emit(&draft, imp_lower_body(lowerer, child(node, TRY_FINALLY)));
    emit(&draft, resume(lowerer, b, &own, thrown));
    return as_block(&draft, NULL);
}
