// The shape that the passes over lists leave. What programs print is the language tests' concern.
#include "support/shape.h"

// A function `f` with this body, which may call `loud`.
static const char *on_lists(const char *result, const char *body) {
    return arena_format(&scratch_arena,
                        "function loud(x : int) : int { print(x) return x }"
                        "function f(xs : int list, ys : int list, n : int) : %s { %s }",
                        result, body);
}

Test(fuse, every_consumer_joins_every_producer) {
    static const char *const consumers[] = {
        "return len(%s) > 0",
        "return sum(%s) > 0",
        "return fold(%s, true, {all x | all && x > 0})",
        "return forall(%s, {x | x > 0})",
        "return exists(%s, {x | x > 0})",
        "return n in %s",
        "return present(find(%s, {x | x > 0}))",
        "for x in %s { n = n + x } return n > 0",
    };
    static const char *const producers[] = {
        "range(0, n)",   "map(xs, {x | x * 2})", "filter(xs, {x | x < 9})",
        "delete(1, xs)", "take(n, xs)",          "take(n, delete(1, map(range(0, n), abs)))",
    };
    for (size_t i = 0; i < COUNT_OF(consumers) * COUNT_OF(producers); i++) {
        const char *body = arena_format(&scratch_arena, consumers[i / COUNT_OF(producers)],
                                        producers[i % COUNT_OF(producers)]);
        expect_removal("fuse", IR_CONS, on_lists("bool", body));
        expect_count(1, IR_LOOP, on_lists("bool", body));
        expect_count(0, IR_CLOSURE, on_lists("bool", body));
    }
}

Test(fuse, reaches_through_flatten_app_and_branches) {
    static const char *const bodies[] = {
        "return sum(flatten(map(xs, {x | map(range(0, x), {y | x * y})})))",
        "return sum(app(map(xs, abs), filter(ys, {y | y > n})))",
        "return sum(if n > 0 then map(xs, abs) else ys)",
        "return sum(add(n, map(xs, abs)))",
        "return sum(map2(xs, ys, {x y | x * y}))",
    };
    for (size_t i = 0; i < COUNT_OF(bodies); i++)
        expect_removal("fuse", IR_CONS, on_lists("int", bodies[i]));
}

Test(fuse, leaves_apart_two_stages_that_print) {
    expect_count(2, IR_LOOP, on_lists("int list", "return map(map(xs, loud), loud)"));
}

Test(fuse, lets_no_endless_loop_run_before_an_error) {
    const char *format =
        "function spin(x : int) : int { while x > 0 {} return x }"
        "function f(xs : int list) : int { return sum(map(map(xs, {x | %s}), spin)) }";
    expect_count(1, IR_CONS, arena_format(&scratch_arena, format, "1 / x"));
    expect_count(0, IR_CONS, arena_format(&scratch_arena, format, "spin(x + 1)"));
}

Test(loop, copies_little_however_deep_the_nesting) {
    const char *test = "n > 0";
    for (int depth = 0; depth < 16; depth++)
        test = arena_format(&scratch_arena, "exists([n, n + 1], {n | %s})", test);
    const char *program = on_lists("bool", arena_format(&scratch_arena, "return %s", test));
    cr_assert_lt(count_in(optimise(program, NULL), "f", IR_GREATER), 100);
}

Test(fuse, starts_a_new_loop_after_many_stages) {
    for (size_t stages = 64; stages <= 65; stages++) {
        const char *list = "xs";
        for (size_t i = 0; i < stages; i++)
            list = arena_format(&scratch_arena, "map(%s, abs)", list);
        const char *body = arena_format(&scratch_arena, "return len(%s)", list);
        expect_count(stages - 63, IR_LOOP, on_lists("int", body));
    }
}

Test(forward, fuses_lists_that_are_named_and_used_once) {
    expect_removal("forward", IR_CONS,
                   on_lists("int", "let a = map(xs, {x | x * n})  let m = n + 1"
                                   "  let b = filter(a, {x | x > m})  return sum(b)"));
}

Test(forward, builds_a_list_that_could_be_used_twice_or_never) {
    static const char *const bodies[] = {
        "let a = map(xs, abs)  return sum(a) + len(a)",
        "let a = map(xs, abs)  while n < 9 { n = n + sum(a) } return n",
        "let a = map(xs, abs)  return if n > 0 then sum(a) else 0",
        "let a = map(xs, abs)  return sum(map(ys, {y | len(a)}))",
    };
    for (size_t i = 0; i < COUNT_OF(bodies); i++)
        expect_count(1, IR_CONS, on_lists("int", bodies[i]));
}

Test(forward, moves_no_failure_past_output) {
    expect_count(1, IR_CONS, on_lists("int", "let a = map(xs, abs)  print(n)  return sum(a)"));
    expect_count(0, IR_CONS, on_lists("int", "let a = delete(1, xs)  print(n)  return sum(a)"));
}

// The addition is the countdown of the TAKE that the pass puts in.
Test(peek, stops_at_the_first_item_if_nothing_looks_further) {
    static const char *const bodies[] = {
        "return filter(xs, {x | x > n}) == []",
        "let a = filter(xs, {x | x > n})  return a != [] && hd(a) > 9",
    };
    for (size_t i = 0; i < COUNT_OF(bodies); i++)
        expect_addition("peek", IR_ADD_IN_RANGE, on_lists("bool", bodies[i]));
    expect_count(0, IR_ADD_IN_RANGE,
                 on_lists("bool", "let a = filter(xs, {x | x > n})  return tl(a) == []"));
}

Test(peek, counts_no_further_than_a_comparison_needs) {
    const char *program = on_lists("bool", "return len(xs) > 2");
    cr_assert_eq(count_in(optimise(program, "peek"), "f", IR_BREAK), 1);
    cr_assert_gt(count_in(optimise(program, NULL), "f", IR_BREAK), 1);
}

Test(reverse, is_dropped_where_order_does_not_matter) {
    expect_removal("reverse", IR_CONS, on_lists("int", "return len(rev(xs))"));
    expect_removal("reverse", IR_CONS, on_lists("bool", "return n in rev(xs)"));
    expect_removal("reverse", IR_CONS, on_lists("int", "return sum(rev(rev(xs)))"));
    expect_removal("reverse", IR_CONS, on_lists("int", "return sum(rev(range(0, n)))"));
    expect_count(1, IR_LOOP, on_lists("int list", "return map(rev(xs), abs)"));
}

Test(reverse, stays_where_order_shows) {
    expect_count(2, IR_LOOP, on_lists("int list", "return map(rev(xs), loud)"));
    expect_count(2, IR_LOOP, on_lists("int list", "return take(n, rev(xs))"));
    expect_count(2, IR_LOOP, on_lists("int", "return fold(rev(xs), 0, {a x | x})"));
}

Test(fill, turns_recursion_under_add_into_a_loop) {
    const char *program =
        on_lists("int list", "return if n == 0 then [] else add(n, add(n, f(xs, ys, n - 1)))");
    expect_addition("fill", IR_ANCHOR, program);
    const IrModule *module = optimise(program, NULL);
    cr_assert_eq(count_in(module, "f.fill", IR_LOOP), 1);
    cr_assert_eq(count_in(module, "f.fill", IR_CALL), 0);
}

Test(fill, keeps_a_tail_call_to_another_function) {
    expect_count(0, IR_ANCHOR,
                 "function g(n : int) : int list { return f(n - 1) }"
                 "function f(n : int) : int list { return if n > 9 then g(n) else add(n, f(n)) }");
}
