// The shape that the passes leave. What programs print is the language tests' concern.
#include <string.h>

#include "frontend/frontend.h"
#include "ir/calls.h"
#include "ir/passes/passes.h"
#include "support/shell.h"

static const IrModule *module;

static void compile(const char *text) {
    Diagnostics diagnostics = {.arena = &scratch_arena};
    FrontendJob job = {
        .source = source_new(&scratch_arena, "test", text, strlen(text)),
        .diagnostics = &diagnostics,
        .module = ir_module_new(&scratch_arena),
    };
    frontend_find_language("ipl")->compile(&job);
    cr_assert_eq(diagnostics.error_count, 0);
    cr_assert_null(passes_run(job.module, (PassOptions){.optimises = true}));
    module = job.module;
}

static const IrFunction *function_named(const char *name) {
    size_t i = 0;
    while (strcmp(module->functions.items[i]->name, name) != 0)
        i++;
    return module->functions.items[i];
}

static size_t count_under(const IrNode *node, IrOp op) {
    size_t count = node->op == op;
    for (size_t i = 0; i < node->count; i++)
        count += count_under(node->operands[i], op);
    return count;
}

static size_t count_in(const char *function, IrOp op) {
    return count_under(function_named(function)->body, op);
}

Test(passes, every_consumer_fuses_with_every_producer) {
    static const char *const consumers[] = {
        "len(%s) > 0",
        "sum(%s) > 0",
        "fold(%s, true, {all x | all && x > 0})",
        "forall(%s, {x | x > 0})",
        "exists(%s, {x | x > 0})",
        "n in %s",
        "present(find(%s, {x | x > 0}))",
    };
    static const char *const producers[] = {
        "range(0, n)",   "map(xs, {x | x * n})", "filter(xs, {x | x < n})",
        "delete(n, xs)", "take(n, xs)",          "take(n, delete(n, map(range(0, n), abs)))",
    };
    for (size_t i = 0; i < COUNT_OF(consumers) * COUNT_OF(producers); i++) {
        const char *test = arena_format(&scratch_arena, consumers[i / COUNT_OF(producers)],
                                        producers[i % COUNT_OF(producers)]);
        compile(arena_format(&scratch_arena,
                             "function f(xs : int list, n : int) : bool { return %s }", test));
        cr_expect(count_in("f", IR_LOOP) == 1 && count_in("f", IR_CONS) == 0 &&
                      count_in("f", IR_CLOSURE) == 0,
                  "%s is not one bare loop", test);
    }
}

Test(passes, stages_that_both_print_stay_apart) {
    compile("function loud(x : int) : int { print(x) return x }"
            "function f(xs : int list) : int { return sum(map(map(xs, loud), loud)) }");
    cr_assert_geq(count_in("f", IR_LOOP), 2);
    cr_assert_eq(count_in("f", IR_CALL_CLOSURE), 0);
}

Test(passes, a_tail_call_to_itself_is_a_loop) {
    compile("function f(n : int) : int { return if n == 0 then 0 else f(n - 1) }");
    cr_assert_eq(count_in("f", IR_LOOP), 1);
    cr_assert_eq(count_in("f", IR_CALL) + count_in("f", IR_CHECK_STACK), 0);
}

Test(passes, only_recursion_checks_the_stack) {
    compile("function deep(n : int) : int { return 1 + deep(n) }"
            "function flat(n : int) : int { return 1 + deep(n) }");
    cr_assert_eq(count_in("deep", IR_CHECK_STACK), 1);
    cr_assert_eq(count_in("flat", IR_CHECK_STACK), 0);
}

Test(passes, constants_are_folded_unless_they_fail) {
    compile("function f() : int { return 2 * 3 + 1 }"
            "function g() : int { return 9223372036854775807 + 1 }");
    cr_assert_eq(count_in("f", IR_ADD) + count_in("f", IR_MULTIPLY), 0);
    cr_assert_eq(count_in("g", IR_ADD), 1);
}

Test(passes, callees_come_before_their_callers) {
    compile("function f() { g() h() } function g() { h() } function h() {} f()");
    const IrFunction *const *order = call_graph_callees_first(call_graph_new(module));
    cr_assert(order[0] == function_named("h") && order[1] == function_named("g") &&
              order[2] == function_named("f") && order[3] == module->start);
}
