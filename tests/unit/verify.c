// Each test builds IR that breaks one rule. The language tests show that sound IR passes.
#include <string.h>

#include "ir/build.h"
#include "ir/verify.h"
#include "support/shell.h"

static IrBuilder b;
static IrNodes body;

static void start_module(void) {
    b.module = ir_module_new(&scratch_arena);
    b.span.source = source_new(&scratch_arena, "test", "", 0);
}

TestSuite(verify, .init = start_module);

// Verifies a function of the statements so far and then `last`.
static void expect_problem(IrNode *last, const char *words) {
    ir_append(b, &body, last);
    ir_function_new(b.module, "f", b.span, ir_params_new(b.module, 0), &ir_int_type)->body =
        ir_block(b, NULL, ir_operands_of(&body));
    const char *problem = ir_verify(b.module);
    cr_assert(problem && strstr(problem, words), "got: %s", problem ? problem : "no problem");
}

static IrNode *let_lambda(IrNode *lambda_body) {
    IrNode *lambda = ir_lambda(b, ir_params_new(b.module, 0), lambda_body);
    return ir_let(b, ir_var_new(b.module, "g", lambda->type), lambda);
}

Test(verify, operands_of_two_types) {
    expect_problem(ir_return(b, ir_binary(b, IR_ADD, ir_int(b, 1), ir_bool(b, true))),
                   "in f, `add` at 1:1 has the wrong type");
}

Test(verify, too_few_operands) {
    expect_problem(ir_return(b, ir_node(b, IR_ADD, &ir_int_type, IR_OPERANDS(ir_int(b, 1)))),
                   "`add` at 1:1 has the wrong type or operands");
}

Test(verify, a_result_of_the_wrong_type) {
    expect_problem(ir_return(b, ir_bool(b, true)), "`return` at 1:1 has the wrong type");
}

Test(verify, a_runtime_call_against_its_signature) {
    expect_problem(ir_return(b, ir_call_runtime(b, &rt_string_length, &ir_int_type,
                                                IR_OPERANDS(ir_int(b, 1)))),
                   "`call_runtime` at 1:1 has the wrong type");
}

Test(verify, a_switch_on_what_is_not_an_int) {
    IrOperands branches = IR_OPERANDS(ir_int(b, 1), ir_int(b, 2));
    expect_problem(ir_return(b, ir_switch(b, ir_bool(b, true), (int64_t[]){0}, branches)),
                   "`switch` at 1:1 has the wrong type");
}

Test(verify, a_case_with_the_wrong_data) {
    IrType *type = ir_named_type(b.module->types, TYPE_VARIANT, "V", 1);
    type->parts[0] = ir_tuple_type(b.module->types, (const IrType *[]){&ir_int_type}, 1);
    expect_problem(ir_return(b, ir_case_of(b, ir_variant(b, type, 0, IR_NO_OPERANDS))),
                   "`variant` at 1:1 has the wrong type");
}

Test(verify, a_variable_after_its_block) {
    IrNodes inner = {0};
    IrVar *x = ir_bind(b, &inner, "x", ir_int(b, 1));
    ir_append(b, &body, ir_block(b, NULL, ir_operands_of(&inner)));
    expect_problem(ir_return(b, ir_get(b, x)), "out of its scope");
}

Test(verify, a_variable_bound_twice) {
    expect_problem(ir_let(b, ir_bind(b, &body, "x", ir_int(b, 1)), ir_int(b, 2)), "again");
}

Test(verify, an_assignment_to_a_constant) {
    expect_problem(ir_set(b, ir_bind(b, &body, "x", ir_int(b, 1)), ir_int(b, 2)), "may not");
}

Test(verify, a_captured_mutable_variable) {
    expect_problem(let_lambda(ir_get(b, ir_bind_mutable(b, &body, "x", ir_int(b, 1)))), "captures");
}

Test(verify, a_break_outside_its_block) {
    expect_problem(ir_break(b, ir_label_new(b.module, "done")), "not inside its block");
}

Test(verify, a_return_from_a_lambda) {
    expect_problem(let_lambda(ir_return(b, ir_int(b, 1))), "inside a body");
}

Test(verify, a_select_between_two_types) {
    IrOperands parts = IR_OPERANDS(ir_bool(b, true), ir_int(b, 1), ir_bool(b, false));
    expect_problem(ir_return(b, ir_node(b, IR_SELECT, &ir_int_type, parts)), "`select` at 1:1");
}

Test(verify, an_anchor_that_is_no_list) {
    expect_problem(ir_return(b, ir_node(b, IR_ANCHOR, &ir_int_type, IR_NO_OPERANDS)),
                   "`anchor` at 1:1");
}

Test(verify, a_value_where_an_ownership_token_belongs) {
    IrNode *text = ir_node(b, IR_UNREACHABLE, &ir_string_type, IR_NO_OPERANDS);
    IrNode *joined = ir_call_runtime(b, &rt_string_concat, &ir_string_type,
                                     IR_OPERANDS(text, text, ir_int(b, 0)));
    expect_problem(joined, "`call_runtime` at 1:1");
}
