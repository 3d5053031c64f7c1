// The shape that the passes over numbers, strings, sets and records leave.
#include "support/shape.h"

static const char *with_point(const char *functions) {
    return arena_format(&scratch_arena, "record Point { x : int  y : int } %s", functions);
}

static bool returns_unboxed(const char *program) {
    return function_named(optimise(program, NULL), "f")->result->boxed != NULL;
}

// A function `f` that runs this statement for each `x` of a list, and may add to `total`.
static const char *in_loop(const char *statement) {
    return arena_format(&scratch_arena,
                        "function f(xs : int list, n : int) : int {"
                        "  let total = 0  for x in xs { %s } return total }",
                        statement);
}

Test(simplify, folds_constants_unless_they_fail) {
    expect_removal("simplify", IR_MULTIPLY, "function f() : int { return 2 * 3 + 1 }");
    expect_count(1, IR_ADD, "function f() : int { return 9223372036854775807 + 1 }");
}

Test(ownership, is_given_to_updates_in_a_loop) {
    static const char *const programs[] = {
        "function f(n : int) : string {"
        "  let s = '' for i in (0, n, 1) { s = s + 'a' + 'b' } return s }",
        "function f(s : string, a : string) : string {"
        "  while a != s { s = s + a + a + a + a + a + a + a + a + a + a + a + a + a + a + a + a + "
        "a }"
        "  return s }",
        "function f(xs : string list) : string { return fold(xs, '', {s x | s + x}) }",
        "function f(xs : int list, s : int set) : int set {"
        "  for x in xs { if x in s then remove(s, x) else insert(s, x) } return s }",
        "function f(n : int, m : <int, int> map) : <int, int> map {"
        "  if n == 0 then return m  insert(m, n = get(m, n) + 1)  return f(n - 1, m) }",
    };
    for (size_t i = 0; i < COUNT_OF(programs); i++)
        expect_addition("claim", IR_OWNERSHIP, programs[i]);
}

Test(ownership, is_kept_from_a_single_update) {
    expect_count(0, IR_OWNERSHIP, "function f(s : string) : string { s = s + 'a'  return s }");
}

Test(unbox, returns_a_new_record_or_option_in_registers) {
    cr_assert(returns_unboxed(with_point("function f(n : int) : Point { return {x = n; y = n;} }"
                                         "function g(n : int) : int { return f(n).x }")));
    cr_assert(returns_unboxed("function f(n : int) : int option { return Some n }"
                              "function g(n : int) : bool { return present(f(n)) }"));
}

Test(unbox, keeps_the_box_of_a_record_that_is_stored) {
    cr_assert_not(
        returns_unboxed(with_point("function f(n : int) : Point { return {x = n; y = n;} }"
                                   "function g(n : int) : Point list { return [f(n)] }")));
}

Test(unbox, takes_a_record_of_up_to_eight_fields) {
    const char *format =
        "record R { a : int b : int c : int d : int e : int f : int g : int h : int"
        "  %s } function f(r : R) : R { r.a = 1  return r }";
    cr_assert(returns_unboxed(arena_format(&scratch_arena, format, "")));
    cr_assert_not(returns_unboxed(arena_format(&scratch_arena, format, "i : int")));
}

Test(unbox, boxes_a_loop_variable_once_at_the_end) {
    const char *program = with_point("function f(p : Point, xs : int list) : Point list {"
                                     "  for x in xs { p.x = p.y + x } return [p] }");
    const IrModule *module = optimise(program, NULL);
    cr_assert_not_null(function_named(module, "f")->params.items[0]->type->boxed);
    cr_assert_eq(count_in(module, "f", IR_RECORD), 1);
}

Test(select, replaces_a_branch_that_is_hard_to_foresee) {
    expect_addition("select", IR_SELECT, in_loop("if x < n then total = total + x"));
    expect_addition("select", IR_SELECT, in_loop("if x % 2 == 0 then total = total + x * x"));
}

Test(select, leaves_a_branch_that_is_easy_costly_or_guards_a_division) {
    static const char *const statements[] = {
        "if x == n then total = total + x",
        "if total < n then total = total + x",
        "if x > 0 then total = total + n / x",
        "if x < n then { total = total + x  print(x) }",
        "if x < n then total = total + x * x * x * x * x * x",
    };
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        expect_count(0, IR_SELECT, in_loop(statements[i]));
}

static const char *with_result(const char *functions) {
    return arena_format(&scratch_arena, "enum Result { Ok(int) Failed(string) } %s", functions);
}

static const char SIZE_OF_F[] =
    "function g(n : int) : int { return case f(n) {Ok(k): k} {Failed(text): strLen(text)} }";

Test(simplify, sees_through_a_value_that_it_has_seen_built) {
    const char *program = with_result("function f(n : int) : int {"
                                      "  let r = Ok(n)  return case r {Ok(k): k} {Failed(_): 0} }");
    expect_removal("simplify", IR_SWITCH, program);
    expect_removal("simplify", IR_CASE_FIELD, program);
    expect_removal("simplify", IR_FIELD,
                   "function f(n : int) : int { let p = (n, 1)  let (a, b) = p  return a + b }");
}

static bool returns_result_unboxed(const char *functions) {
    return returns_unboxed(
        arena_format(&scratch_arena, "%s %s", with_result(functions), SIZE_OF_F));
}

Test(unbox, returns_a_new_variant_in_registers) {
    cr_assert(returns_result_unboxed(
        "function f(n : int) : Result {"
        "  return if n > 0 then Ok(n) else if n < 0 then Failed('no') else error('zero') }"));
}

Test(unbox, keeps_the_box_of_a_variant_that_may_have_one_already) {
    cr_assert_not(returns_result_unboxed(
        "let known = [Ok(1)]"
        "function f(n : int) : Result { return if n > 0 then Ok(n) else hd(known) }"));
}

Test(unbox, takes_a_variant_of_up_to_sixteen_cases_of_four_fields) {
    const char *format = "enum E { A(int, int, int, int) B C D F G H I J K L M N O P %s }"
                         "function f(n : int) : E { return A(n, n, n, n) }";
    cr_assert(returns_unboxed(arena_format(&scratch_arena, format, "Q")));
    cr_assert_not(returns_unboxed(arena_format(&scratch_arena, format, "Q R")));
    cr_assert_not(
        returns_unboxed(arena_format(&scratch_arena, format, "Q(int, int, int, int, int)")));
}

Test(fill, goes_through_a_switch) {
    expect_addition("fill", IR_ANCHOR,
                    "function f(n : int) : int list {"
                    "  return case n % 3 {0: []} {1: add(n, f(n - 1))} {_: f(n - 1)} }");
}
