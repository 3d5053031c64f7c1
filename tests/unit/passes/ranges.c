// Which loops the range pass gives a copy with no checks, and the select pass's use of ranges.
#include "base/text.h"
#include "ir/walk.h"
#include "support/shape.h"

static const IrNode *body_of(const char *statements) {
    const char *program =
        arena_format(&scratch_arena,
                     "record Box { items : int array  size : int }"
                     "function drain(a : int array) { let _ = pop(a) }"
                     "function f(a : int array, grid : int array array, box : Box, n : int) {"
                     "  let i = 0  %s }",
                     statements);
    return function_named(optimise(program, NULL), "f")->body;
}

// A fast copy comes before its original.
static const IrNode *first_loop(const IrNode *node) {
    const IrNode *found = node->op == IR_LOOP ? node : NULL;
    for (size_t i = 0; i < ir_child_count(node) && !found; i++)
        found = first_loop(node->operands[i]);
    return found;
}

static size_t count_checks(const IrNode *node) {
    bool indexes = node->op == IR_GET_ITEM || node->op == IR_SET_ITEM;
    bool overflows = node->op == IR_ADD || node->op == IR_SUBTRACT || node->op == IR_MULTIPLY;
    size_t count = (indexes && !node->is_in_bounds) || (overflows && !node->is_in_range);
    for (size_t i = 0; i < ir_child_count(node); i++)
        count += count_checks(node->operands[i]);
    return count;
}

static void expect_checks(size_t count, const char *statements) {
    cr_expect_eq(count_checks(first_loop(body_of(statements))), count, "%s", statements);
}

Test(range, frees_each_kind_of_counted_loop) {
    expect_checks(0, "for j in range(0, n) { a[j] = 1 }");
    expect_checks(0, "for j in rev(range(1, n)) { a[j] = a[j - 1] }");
    expect_checks(0, "for j in (n, 100, n) { a[j] = 1 }");
    expect_checks(0, "while i < len(a) { a[i] = 1  i += 2 }");
    expect_checks(0, "while n >= 0 && a[n] > 5 { a[n + 1] = a[n]  n -= 1 }");
    expect_checks(0, "while i < n { (a[i], a[n]) = (a[n], a[i])  i += 1  n -= 1 }");
}

Test(range, follows_arithmetic_variables_and_fields) {
    expect_checks(0, "for j in range(0, n) { let k = j * n + 3  a[k - j] = a[k / 2] }");
    expect_checks(0, "for j in range(0, n) { a[a[j] % n] = 1 }");
    expect_checks(0, "for j in range(0, n) { box.items[box.size + j] = 1 }");
}

Test(range, fetches_a_row_once_unless_rows_are_stored) {
    const IrNode *loop = first_loop(body_of("for j in range(0, n) { grid[n - 1][j] = 1 }"));
    cr_expect(count_checks(loop) == 0 && !ir_contains(loop, IR_GET_ITEM));
    expect_checks(1, "for j in range(0, n) { grid[0][j] = 1  grid[j] = a }");
}

Test(range, keeps_the_checks_on_what_it_cannot_foresee) {
    expect_checks(1, "for j in range(0, n) { a[a[j]] = 1 }");
    expect_checks(1, "for j in range(0, n) { a[j] += 1 }");
    expect_checks(1, "for j in range(0, n) { grid[j][0] = 1 }");
    expect_checks(1, "for j in range(0, n) { a[j] = 1  a = box.items }");
    expect_checks(2, "for j in range(0, n) { a[j] = 1  if j > 0 then a[j - 1] = 2 }");
}

Test(range, leaves_a_loop_that_can_shrink_an_array) {
    expect_checks(1, "for j in range(0, n) { a[j] = 1  let _ = pop(box.items) }");
    expect_checks(1, "for j in range(0, n) { a[j] = 1  drain(box.items) }");
}

Test(range, leaves_a_loop_whose_counter_can_stray) {
    expect_checks(1, "while i < n { a[i] = 1  i = n }");
    expect_checks(2, "while i < n { a[i] = 1  i *= 2 }");
    expect_checks(2, "while i != n { a[i] = 1  i += 1 }");
    expect_checks(2, "while a[i] > 0 && i < n { i += 1 }");
}

Test(select, tests_for_small_numbers_on_a_critical_path) {
    const char *format = "while n != 1 { if %s then n = n / 2 else n = %s  i += 1 } print(i)";
    cr_expect(ir_contains(body_of(arena_format(&scratch_arena, format, "n % 2 == 0", "5 * n - 1")),
                          IR_SELECT));
    static const char *const others[][2] = {
        {"n > 9", "5 * n - 1"}, {"n % 2 == 0", "n * n"}, {"n % 2 == 0", "n * 65"}};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        cr_expect_not(ir_contains(
            body_of(arena_format(&scratch_arena, format, others[i][0], others[i][1])), IR_SELECT));
}

Test(range, copies_only_the_hottest_loops_of_a_large_program) {
    Text program = {.arena = &scratch_arena};
    for (int i = 0; i < 400; i++)
        text_format(&program, "function g%d(a : int array) { for i in range(0, 9) { a[i] = 1 } }",
                    i);
    text_format(&program, "function f(a : int array, n : int) {"
                          "  for _ in range(0, n) { for i in range(0, n) { a[i] = 1 } } }");
    const IrModule *module = optimise(text_string(&program), NULL);
    cr_expect_eq(count_in(module, "f", IR_LOOP), 3);
    cr_expect_eq(count_in(module, "g0", IR_LOOP) + count_in(module, "g399", IR_LOOP), 3);
}
