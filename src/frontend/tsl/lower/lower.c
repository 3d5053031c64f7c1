// Each theorem becomes a function that the host calls back.
#include "frontend/tsl/lower/lowerer.h"
#include "ir/data.h"

static IrNode *lower_block(Lowerer *lowerer, Block block);

static IrNode *lower_with(Lowerer *lowerer, const Expr *expr, bool wants_finite) {
    lowerer->wants_finite = wants_finite;
    return tsl_lower_expression(lowerer, expr);
}

static IrNode *tell_host(IrBuilder b, const IplFunction *function, const Statement *statement,
                         const Invariant *invariant) {
    return ir_call_runtime(
        b, function, &ir_unit_type,
        IR_OPERANDS(ir_int(b, (int64_t)statement->claim), ir_int(b, (int64_t)invariant->index)));
}

static IrNode *lower_assertion(Lowerer *lowerer, const Statement *statement) {
    IrBuilder b = lowerer->b;
    const Expr *fact = statement->value;
    if (fact->op == EXPR_UNDEFINED)
        return tell_host(b, &rt_bounds_infinite, statement, fact->invariant);
    lowerer->is_strict = expr_is_strict(fact->op);
    bool is_flag = fact->op == EXPR_FLAG;
    size_t slot = is_flag
                      ? ipl_slot(fact->invariant->index, fact->side)
                      : ipl_slot(fact->operands[0]->invariant->index, expr_bounded_side(fact->op));
    IrNode *value = is_flag ? tsl_lower_real(b, fact->side != IPL_MAX)
                            : lower_with(lowerer, fact->operands[1], true);
    return ir_call_runtime(
        b, expr_is_strict(fact->op) ? &rt_bounds_exclude : &rt_bounds_narrow, &ir_unit_type,
        IR_OPERANDS(ir_int(b, (int64_t)statement->claim), ir_int(b, (int64_t)slot), value));
}

static IrNode *lower_search(Lowerer *lowerer, const Statement *statement) {
    IrBuilder b = lowerer->b;
    const Invariant *invariant = statement->target->invariant;
    tsl_note_read(lowerer, invariant, IPL_MIN);
    tsl_note_read(lowerer, invariant, IPL_MAX);
    IrLabel *done = ir_label_new(b.module, "searched");
    IrNode *setup = lower_block(lowerer, statement->setup);
    IrNode *goes_on = ir_call_runtime(b, &rt_search_next, &ir_bool_type,
                                      IR_OPERANDS(lower_with(lowerer, statement->value, true)));
    IrNode *loop =
        ir_loop(b, IR_OPERANDS(setup, ir_when(b, ir_not(b, goes_on), ir_break(b, done))));
    return ir_block(b, done,
                    IR_OPERANDS(tell_host(b, &rt_search_begin, statement, invariant), loop));
}

static IrNode *lower_if(Lowerer *lowerer, const Statement *statement) {
    IrBuilder b = lowerer->b;
    IrNodes parts = {0};
    for (size_t i = 0; i < statement->arms.count; i++) {
        const Arm *arm = &statement->arms.items[i];
        if (arm->test)
            VEC_PUSH(b.module->arena, &parts, lower_with(lowerer, arm->test, false));
        VEC_PUSH(b.module->arena, &parts, lower_block(lowerer, arm->body));
    }
    if (parts.count % 2 == 0)
        VEC_PUSH(b.module->arena, &parts, ir_nothing(b));
    return ir_node(b, IR_IF, &ir_unit_type, ir_operands_of(&parts));
}

static IrNode *lower_statement(Lowerer *lowerer, const Statement *statement) {
    lowerer->b.span = statement->span;
    lowerer->is_strict = false;
    switch (statement->kind) {
    case STATEMENT_ASSERT:
        return lower_assertion(lowerer, statement);
    case STATEMENT_ASSIGN:
        return ir_set(lowerer->b, tsl_lower_local(lowerer, statement->target),
                      lower_with(lowerer, statement->value, false));
    case STATEMENT_IF:
        return lower_if(lowerer, statement);
    case STATEMENT_SEARCH:
        return lower_search(lowerer, statement);
    default:
        return ir_return(lowerer->b, ir_nothing(lowerer->b));
    }
}

static IrNode *lower_block(Lowerer *lowerer, Block block) {
    IrBuilder b = lowerer->b;
    IrNodes statements = {0};
    for (size_t i = 0; i < block.count; i++)
        ir_append(b, &statements, lower_statement(lowerer, block.items[i]));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

// A step is one run of a theorem.
static IrFunction *lower_theorem(Lowerer *lowerer, const Theorem *theorem, IrVar *global) {
    IrBuilder b = lowerer->b;
    lowerer->locals =
        arena_allocate(b.module->arena, theorem->locals.count * sizeof *lowerer->locals);
    ir_count_step(b, &lowerer->prologue);
    lowerer->bounds = ir_bind(b, &lowerer->prologue, "bounds", ir_get(b, global));
    IrFunction *function =
        ir_function_new(b.module, theorem->name, theorem->span, (IrParams){0}, &ir_unit_type);
    IrNode *body = lower_block(lowerer, theorem->body);
    ir_append(b, &lowerer->prologue, body);
    function->body = ir_block(b, NULL, ir_operands_of(&lowerer->prologue));
    function->is_from_source = true;
    return function;
}

void tsl_lower(const FrontendJob *job, const Theory *theory) {
    IrModule *module = job->module;
    IrBuilder b = {module, {job->source, 0, 0}};
    IrVar *global =
        ir_share_with_host(b, "graph.bounds", tsl_bounds_type(module, theory), &rt_bounds);
    size_t *last_readers =
        ARENA_ARRAY(module->arena, size_t, ipl_slot(theory->invariants.count, IPL_MIN));
    IrTable descriptions = {.name = "Theorem"};
    for (size_t i = 0; i < theory->theorems.count; i++) {
        const Theorem *theorem = theory->theorems.items[i];
        Lowerer lowerer = {{module, theorem->span},
                           .reads.arena = module->arena,
                           .number = i + 1,
                           .last_readers = last_readers};
        ir_add_callback(module, lower_theorem(&lowerer, theorem, global));
        tsl_describe_theorem(b, &descriptions, theorem, &lowerer.reads);
    }
    ir_describe_to_host(b, "graph.theory", tsl_describe_theory(b, theory, &descriptions));
    module->host = &ipl_bounds_schema;
    module->is_brief = true;
}
