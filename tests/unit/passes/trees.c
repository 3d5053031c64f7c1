// The shape that the passes over trees leave: rebuild, reuse, fill, prefetch, peel and stow.
#include "ir/cases.h"
#include "support/shape.h"

static const char *with_tree(const char *functions) {
    return arena_format(&scratch_arena,
                        "enum T { Leaf  Node(T, int, T) }"
                        "function size(t : T) : int {"
                        "  return case t {Leaf: 0} {Node(l, _, r): size(l) + 1 + size(r)} }"
                        "function grow(n : int) : T {"
                        "  return if n == 0 then Leaf else Node(grow(n - 1), n, Leaf) } %s",
                        functions);
}

// `f` changes a tree's root, and `main` runs these statements on a new tree `t`.
static const char *given(const char *statements) {
    return with_tree(arena_format(
        &scratch_arena,
        "function f(t : T) : T { return case t {Leaf: t} {Node(l, k, r): Node(l, k + 1, r)} }"
        "function main(n : int) : int { let t = grow(n)  %s }",
        statements));
}

Test(rebuild, shares_a_value_that_is_only_repeated) {
    expect_removal("rebuild", IR_VARIANT,
                   with_tree("function f(t : T) : T {"
                             "  return case t {Leaf: t} {Node(l, k, r): Node(l, k, r)} }"));
    expect_count(1, IR_VARIANT,
                 with_tree("function f(t : T) : T {"
                           "  return case t {Leaf: t} {Node(l, k, r): Node(r, k, l)} }"));
}

Test(reuse, writes_over_a_tree_that_has_one_owner) {
    static const char *const statements[] = {
        "return size(f(t))",
        "return size(t) + size(f(t))",
        "for i in (0, n, 1) { t = f(t)  print(toString(size(t))) } return size(t)",
        "print(toString(t))  return size(f(t))",
        "let p = (t, n)  let (u, m) = p  return size(f(u)) + m",
        "return size(f(Node(Leaf, 1, Leaf)))",
        "let all = [f(t)]  return size(hd(all)) + size(hd(all))",
    };
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        expect_addition("reuse", IR_REUSE, given(statements[i]));
}

Test(reuse, leaves_a_tree_that_may_be_shared) {
    static const char *const statements[] = {
        "return size(f(t)) + size(t)",
        "return size(f(Node(t, 0, t)))",
        "return size(f(hd(rev([t, Leaf]))))",
        "let sum = 0  for i in (0, n, 1) { sum += size(f(t)) } return sum",
        "return size(f(Node(Node(Leaf, 1, Leaf), 2, Leaf)))",
    };
    for (size_t i = 0; i < COUNT_OF(statements); i++)
        expect_count(0, IR_REUSE, given(statements[i]));
}

Test(reuse, leaves_the_arguments_of_an_entry) {
    expect_count(0, IR_REUSE,
                 with_tree("function f(t : T) : T {"
                           "  return case t {Leaf: t} {Node(l, k, r): Node(l, k + 1, r)} }"
                           "function main(t : T) : T { return f(t) }"));
}

Test(reuse, hands_a_spare_node_to_a_helper) {
    expect_addition("reuse", IR_REUSE,
                    with_tree("function f(l : T, k : int, r : T) : T { return Node(l, k, r) }"
                              "function main(n : int) : T {"
                              "  return case grow(n) {Leaf: Leaf} {Node(l, k, r): f(r, k, l)} }"));
}

Test(fill, goes_through_cases_records_and_options) {
    expect_addition("fill", IR_ANCHOR,
                    with_tree("function f(n : int) : T {"
                              "  return if n == 0 then Leaf else Node(f(n - 1), n, Leaf) }"));
    expect_addition("fill", IR_ANCHOR,
                    "record R { next :? R  key : int }"
                    "function f(r : R option) : R option {"
                    "  case r {Some x: if x.key > 0 then x.next = f(x.next)  return Some x}"
                    "  return None }");
}

Test(fill, leaves_a_constructor_around_two_calls) {
    expect_count(0, IR_ANCHOR,
                 with_tree("function f(n : int) : T {"
                           "  return if n == 0 then Leaf else Node(f(n - 1), n, f(n - 1)) }"));
}

Test(fill, leaves_a_call_that_is_followed_by_an_effect) {
    expect_count(0, IR_ANCHOR,
                 with_tree("function f(n : int) : T {"
                           "  return if n == 0 then Leaf else Node(f(n - 1), n * n, Leaf) }"));
}

// Its arms are too large for the unroll pass.
static const char *walker(const char *leaf) {
    const char *sum = "k * k + k * k + k * k + k * k + k * k + k * k + k * k + k * k + k * k";
    return with_tree(arena_format(&scratch_arena,
                                  "function f(t : T) : int { return case t"
                                  "  {Leaf: %s} {Node(l, k, r): f(l) + f(r) + %s + %s + %s + %s} }",
                                  leaf, sum, sum, sum, sum));
}

Test(peel, tries_a_short_base_case_before_each_call) {
    expect_count(3, IR_CASE_OF, walker("1"));
    expect_count(1, IR_CASE_OF, walker("f(grow(1))"));
}

Test(patterns, copy_a_small_arm_and_not_a_large_one) {
    const char *format = "function f(a : T, b : T, n : int) : int {"
                         "  return case (a, b) {(Leaf, Leaf): 0} {_: %s} }";
    expect_count(0, IR_BREAK, with_tree(arena_format(&scratch_arena, format, "n")));
    const char *large = "n * n * n * n * n * n * n * n * n * n * n * n * n * n * n * n * n * n * n "
                        "* n * n * n * n * n * n * n * n * n * n * n * n * n * n * n * n * n * n";
    expect_count(3, IR_BREAK, with_tree(arena_format(&scratch_arena, format, large)));
}

static size_t words_of_result(const char *statements) {
    const char *program = arena_format(&scratch_arena,
                                       "enum T { Leaf  Node(bool, T, bool, int, bool, bool) }"
                                       "function f(t : T) : T { return t } %s",
                                       statements);
    return ir_case_words(function_named(optimise(program, NULL), "f")->result, 1);
}

Test(stow, fills_the_spare_bits_unless_the_runtime_sees_the_type) {
    cr_assert_eq(words_of_result("let t = f(Leaf)"), 3);
    cr_assert_eq(words_of_result("print(toString([Some f(Leaf)]))"), 6);
    cr_assert_eq(words_of_result("function main() : T list { return [f(Leaf)] }"), 6);
}

Test(prefetch, serves_a_walk_and_not_a_search) {
    const char *format =
        "function f(t : T) : int { return case t {Leaf: 0} {Node(l, k, r): 1 + %s} }";
    expect_addition("prefetch", IR_PREFETCH,
                    with_tree(arena_format(&scratch_arena, format, "f(l) + f(r)")));
    const char *search = "(if k > 0 then f(l) else f(r))";
    expect_count(0, IR_PREFETCH, with_tree(arena_format(&scratch_arena, format, search)));
}
