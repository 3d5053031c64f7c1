// The shape that the passes over calls leave.
#include "base/text.h"
#include "ir/calls.h"
#include "support/shape.h"

static const char REPEAT[] = "function repeat(g : int -> int, n : int, x : int) : int {"
                             "  return if n == 0 then x else repeat(g, n - 1, g(x)) }";

Test(call_graph, callees_come_before_their_callers) {
    const IrModule *module =
        optimise("function f() { g() h() } function g() { h() } function h() {} f()", NULL);
    const IrFunction *const *order = ir_callees_first(ir_call_graph_new(module));
    cr_assert(order[0] == function_named(module, "h") && order[1] == function_named(module, "g") &&
              order[2] == function_named(module, "f") && order[3] == module->start);
}

Test(inlining, lets_a_list_fuse_across_a_call) {
    const char *makes = "function g(n : int) : int list { return map(range(0, n), abs) }"
                        "function f(n : int) : int { return sum(g(n)) }";
    expect_removal("inline", IR_CALL, makes);
    expect_count(0, IR_CONS, makes);
    expect_removal("inline", IR_CONS,
                   "function g(xs : int list) : int { return sum(xs) }"
                   "function f(n : int) : int { return g(range(0, n)) }");
}

Test(inlining, is_not_done_for_a_list_that_must_be_built_anyway) {
    const char *callee = "function g(xs : int list) : int { return sum(xs) }";
    const char *caller = "%s function f(n : int) : int { let xs = range(0, n)  return g(xs) + %s }";
    expect_count(0, IR_CALL, arena_format(&scratch_arena, caller, callee, "n"));
    expect_count(2, IR_CALL, arena_format(&scratch_arena, caller, callee, "g(xs)"));
}

Test(inlining, applies_a_lambda_in_place) {
    expect_removal("inline", IR_CALL,
                   "function twice(g : int -> int, x : int) : int { return g(g(x)) }"
                   "function f(n : int) : int { return twice({x | x * n}, 1) }");
}

Test(inlining, leaves_plain_calls_to_llvm_and_recursion_alone) {
    expect_count(1, IR_CALL,
                 "function g(n : int) : int { return n } function f() : int { return g(1) }");
    expect_count(1, IR_CALL,
                 "function g(xs : int list) : int { return if xs == [] then 0 else g(tl(xs)) }"
                 "function f(n : int) : int { return g(range(0, n)) }");
}

// A chain of functions, each of which would gain from a copy of the one before. `f` has a loop.
static const IrModule *optimise_chain(size_t length) {
    Text program = {.arena = &scratch_arena};
    text_add(&program, "function g0(n : int) : int list { return range(0, n) }");
    for (size_t i = 1; i <= length; i++)
        text_format(&program,
                    "function g%zu(n : int) : int list {"
                    "  return app(map(g%zu(n), {x | x + 1}), map(g%zu(n), abs)) }",
                    i, i - 1, i - 1);
    text_add(&program, "function h(n : int) : int list { return map(range(0, n), abs) }"
                       "function f(n : int) : int {"
                       "  return sum(map(range(0, n), {x | sum(h(x)) + sum(h(n))})) }"
                       "f(9)");
    return optimise(text_string(&program), NULL);
}

Test(inlining, is_rationed_in_a_large_module_by_heat) {
    cr_assert_eq(count_in(optimise_chain(2), "g1", IR_CALL), 0);
    const IrModule *large = optimise_chain(600);
    cr_assert_eq(count_in(large, "g500", IR_CALL), 2);
    cr_assert_eq(count_in(large, "f", IR_CALL), 0);
}

Test(specialise, copies_a_recursive_function_once_for_each_closure) {
    const IrModule *module = optimise(
        arena_format(&scratch_arena,
                     "%s function f(n : int) : int { let g = {x | x + n}"
                     "  return repeat(g, n, 1) + repeat(g, n, 2) + repeat({x | x * n}, n, 3) }",
                     REPEAT),
        NULL);
    cr_assert_eq(count_in(module, "repeat", IR_CALL_CLOSURE), 1);
    cr_assert_eq(count_in(module, "repeat.copy1", IR_CALL_CLOSURE), 0);
    cr_assert_eq(count_in(module, "repeat.copy2", IR_CALL_CLOSURE), 0);
    cr_assert_eq(count_in(module, "repeat.copy2", IR_LOOP), 1);
    cr_assert_eq(VEC_LAST(&module->functions), function_named(module, "repeat.copy2"));
}

Test(specialise, does_not_trust_a_variable_that_changes) {
    expect_count(1, IR_CALL_CLOSURE,
                 "function f(n : int) : int {"
                 "  let g = {x | x + n}  if n > 0 then g = {x | x - n}  return 1 + g(1) }");
}

Test(tail, a_call_to_itself_is_a_loop) {
    const char *program = "function f(n : int) : int { return if n == 0 then 0 else f(n - 1) }";
    expect_count(1, IR_LOOP, program);
    expect_count(0, IR_CALL, program);
    expect_count(0, IR_CHECK_STACK, program);
}

Test(tail, only_recursion_checks_the_stack) {
    const IrModule *module = optimise("function deep(n : int) : int { return 1 + deep(n) }"
                                      "function flat(n : int) : int { return 1 + deep(n) }",
                                      NULL);
    cr_assert_eq(count_in(module, "deep", IR_CHECK_STACK), 1);
    cr_assert_eq(count_in(module, "flat", IR_CHECK_STACK), 0);
}

Test(unroll, copies_a_small_recursion_under_one_check_of_the_stack) {
    const char *program =
        "function f(n : int) : int { return if n < 2 then n else f(n - 1) + f(n - 2) }";
    cr_assert_eq(count_in(optimise(program, "unroll"), "f", IR_LESS), 1);
    cr_assert_gt(count_in(optimise(program, NULL), "f", IR_LESS), 3);
    expect_count(1, IR_CHECK_STACK, program);
}

Test(unroll, favours_the_hottest_recursion_of_a_large_module) {
    Text program = {.arena = &scratch_arena};
    for (size_t i = 0; i < 600; i++)
        text_format(&program,
                    "function g%zu(n : int) : int { return if n < 2 then n else 1 + g%zu(n - 1) }",
                    i, i);
    text_add(&program,
             "function f(n : int) : int { return if n < 2 then n else 1 + f(n - 1) } f(9)");
    const IrModule *module = optimise(text_string(&program), NULL);
    cr_assert_gt(count_in(module, "f", IR_LESS), 1);
    cr_assert_eq(count_in(module, "g500", IR_LESS), 1);
}

Test(unroll, leaves_a_large_recursion_alone) {
    Text program = {.arena = &scratch_arena};
    text_format(&program, "function f(n : int) : int { return if n < 2 then n else f(n - 1)");
    for (int i = 0; i < 100; i++)
        text_format(&program, " + n * n");
    text_format(&program, " + f(n - 2) }");
    expect_count(2, IR_CALL, text_string(&program));
}

static size_t loops_beside(size_t other_functions, const char *body) {
    Text program = {.arena = &scratch_arena};
    for (size_t i = 0; i < other_functions; i++)
        text_format(&program, "function g%zu() { }", i);
    text_format(&program, "function f(xs : int list, n : int) : int { %s }", body);
    return count_in(optimise(text_string(&program), NULL), "f", IR_LOOP);
}

Test(share, takes_the_plain_walks_of_a_large_module_out_of_line) {
    cr_assert_eq(loops_beside(80, "return len(xs) + sum(xs)"), 0);
    cr_assert_eq(loops_beside(0, "return len(xs) + sum(xs)"), 2);
    cr_assert_eq(loops_beside(80, "return sum(map(xs, abs))"), 1);
    cr_assert_eq(loops_beside(80, "while n < 9 { n += len(xs) } return n"), 2);
}
