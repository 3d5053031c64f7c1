// The shape that the passes leave of code over sets and maps, and of lists that are built by hand.
#include "support/shape.h"

Test(reroll, a_map_or_filter_of_the_users_own_builds_no_list) {
    static const char *const bodies[] = {
        "return map(xs, g)",
        "return case xs {[]: []} {[x, ..rest]: add(g(x), own(rest, g))}",
        "return case xs {[x, ..rest]: add(g(x), own(rest, g))} {[]: []}",
        "case xs {[]: return []} {[x, ..rest]: return add(g(x), own(rest, g))}",
        "return case xs {[]: []} {[x, ..rest]: if g(x) > x then add(x, own(rest, g)) else "
        "own(rest, g)}",
        "return case xs {[]: []} {[x, ..rest] when g(x) > x: add(x, own(rest, g))} {[_, ..rest]: "
        "own(rest, g)}",
        "if xs == [] then return []  return add(g(hd(xs)), own(tl(xs), g))",
        "if !isEmpty(xs) then return add(g(hd(xs)), own(tl(xs), g))  return xs",
        "let out = []  for x in xs { out = add(g(x), out) }  return rev(out)",
        "let out = []  for x in xs { let y = g(x)  if y > x then out = add(y, out) }  return "
        "rev(out)",
        "return rev(fold(xs, [], {o x | add(g(x), o)}))",
        "return rev(fold(xs, [], {o x | if g(x) > x then add(x, o) else o}))",
    };
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        const char *program =
            arena_format(&scratch_arena,
                         "function own<T>(xs : T list, g : T -> T) : T list { %s }"
                         "function f(n : int) : int { return sum(own(range(0, n), {x | x * n})) }",
                         bodies[i]);
        expect_count(0, IR_CONS, program);
        expect_count(0, IR_CALL, program);
        expect_count(1, IR_LOOP, program);
    }
}

Test(reroll, a_fold_of_the_users_own_builds_no_list) {
    const char *program = "function own<T, U>(xs : T list, total : U, g : (U, T) -> U) : U {"
                          "  return case xs {[]: total} {[x, ..rest]: own(rest, g(total, x), g)} }"
                          "function f(n : int) : int {"
                          "  return own(map(range(0, n), {x | x * n}), 0, {a x | a + x}) }";
    expect_removal("reroll", IR_CONS, program);
    expect_count(0, IR_CALL, program);
}

Test(total, only_a_map_that_may_lack_a_default_can_stop_fusion) {
    const char *format = "function f(n : int) { let m = <1 = 2%s>"
                         "  for x in map(range(0, n), {k | get(m, k)}) { print(x) } }";
    expect_count(1, IR_LOOP, arena_format(&scratch_arena, format, " | default: 0"));
    expect_count(2, IR_LOOP, arena_format(&scratch_arena, format, ""));
}

Test(view, finds_its_head_with_no_walk) {
    static const char *const heads[] = {"hd(toList(s))", "hd(rev(keys(m)))", "hd(values(m))",
                                        "case toList(s) {[x, .._]: x} {[]: 0}"};
    for (size_t i = 0; i < COUNT_OF(heads); i++)
        expect_removal(
            "view", IR_LOOP,
            arena_format(&scratch_arena,
                         "function f(s : int set, m : <int, int> map) : int { return %s }",
                         heads[i]));
}

// Giving up a token takes an assignment.
Test(ownership, is_kept_while_a_second_name_is_only_borrowed) {
    const char *format = "function f(s : int set, n : int) : int {"
                         "  for i in (0, n, 1) { let t = s  print(len(t))  %s } return n }";
    const IrModule *borrowed =
        optimise(arena_format(&scratch_arena, format, "print(i in t)  insert(s, i)"), NULL);
    const IrModule *shared =
        optimise(arena_format(&scratch_arena, format, "insert(s, i)  print(i in t)"), NULL);
    cr_assert_eq(count_in(borrowed, "f", IR_SET) + 1, count_in(shared, "f", IR_SET));
}
