// What IMP's inferred types make of the IR. The language tests show that it does the right thing.
#include <string.h>

#include "base/text.h"
#include "ir/print.h"
#include "support/shape.h"

static const IrModule *lower(const char *classes, const char *methods) {
    return lower_source("imp", arena_format(&scratch_arena, "%s class A { %s }", classes, methods));
}

static bool mentions(const IrModule *module, const char *text) {
    return strstr(ir_print(module), text) != NULL;
}

Test(inference, leaves_no_tags_where_one_type_is_possible) {
    const IrModule *module =
        lower("class P { x; ~P(x) { this.x = x; } } class Q extends P { ~Q() { super.P(1.5); } }",
              "f(p, n) { def a = new int[n]; def later; if (n > 1) later = 1; else later = 2;"
              "  a[0] = later; return p.x * a[0]; }"
              "main() { this.f(new Q(), 3); }");
    cr_assert_eq(function_named(module, "A.f/2")->result, &ir_float32_type);
    cr_assert(mentions(module, "array<int32>"));
    cr_assert_not(mentions(module, "tag("));
    cr_assert_not(mentions(module, "ipl_fail_about"));
}

Test(inference, tests_a_field_that_could_be_read_before_it_is_set) {
    const IrModule *module = lower("class P { x; ~P() { print(this); this.x = 1; } }",
                                   "f() { return new P().x; } main() { this.f(); }");
    cr_assert_eq(function_named(module, "A.f/0")->result, &ir_dynamic_type);
}

Test(inference, copies_a_method_for_its_arguments) {
    const IrModule *module = lower("", "f(x) { return x + x; } main() { f(1); f(1.5); f(2); }");
    cr_assert_eq(function_named(module, "A.f/1")->result, &ir_int32_type);
    cr_assert_eq(function_named(module, "A.f/1.2")->result, &ir_float32_type);
    cr_assert_not(mentions(module, "A.f/1.3"));
}

Test(inference, tells_arrays_apart_by_where_they_are_made) {
    const IrModule *module = lower("", "f() { return new int[1][1]; } g() { return f()[0][0]; }"
                                       "main() { def a = new int[1];"
                                       "  a[0] = this; g(); }");
    cr_assert_eq(function_named(module, "A.g/0")->result, &ir_int32_type);
}

Test(inference, dispatches_only_between_the_classes_that_can_occur) {
    static const char classes[] = "class B { m() {} } class C extends B { m() {} }";
    cr_assert_not(mentions(lower(classes, "main() { new C(); new B().m(); }"), "dispatch"));
    cr_assert(
        mentions(lower(classes, "main() { def b = new C(); b = new B(); b.m(); }"), "dispatch"));
}

Test(inference, keeps_a_version_for_ints_when_the_arguments_are_unknown) {
    const IrModule *module = lower("", "n; ~A() { this.n = 0; } get() { return this.n; }"
                                       "main(n) { this.n = n - 1; return get(); }");
    cr_assert_eq(function_named(module, "A.get/0")->result, &ir_int32_type);
    cr_assert_eq(function_named(module, "A.get/0.2")->result, &ir_dynamic_type);
}

Test(inference, tests_for_a_throw_only_after_a_call_that_can_make_one) {
    const IrModule *module =
        lower("", "safe() {} risky() { throw this; } f() { safe(); } g() { risky(); }"
                  "main() { try { f(); g(); } catch (A) {} }");
    cr_assert_eq(count_in(module, "A.g/0", IR_IF), count_in(module, "A.f/0", IR_IF) + 1);
}

Test(inference, lets_a_field_grow_in_place) {
    const IrModule *module = lower("", "main() { this.s = \"\"; this.s = this.s + 1 + 2; }");
    cr_assert_eq(count_in(module, "A.main/0", IR_OWNERSHIP), 2);
}

// Each class has a use of its own, and every use may see all of the classes.
static const IrModule *lower_linked_classes(size_t count, const char *last) {
    Text classes = {.arena = &scratch_arena};
    Text links = {.arena = &scratch_arena};
    for (size_t i = 0; i < count; i++) {
        text_format(&classes,
                    "class C%zu { v; next; C%zu(next) { this.v = 1; this.next = next; }"
                    "  get() { this.next.v = 2; return this.next.get() + this.next.v; } }",
                    i, i);
        text_format(&links, "o = new C%zu(o);", i);
    }
    return lower(arena_format(&scratch_arena, "%s class P { v; P() { this.v = 1.5; } }",
                              text_string(&classes)),
                 arena_format(&scratch_arena,
                              "f(p) { return p.v; } main() { def o = null; %s o.get(); %s }",
                              text_string(&links), last));
}

Test(inference, makes_code_in_proportion_to_the_classes) {
    size_t small = strlen(ir_print(lower_linked_classes(40, "")));
    cr_assert_lt(strlen(ir_print(lower_linked_classes(160, ""))), 5 * small);
}

Test(inference, keeps_exact_types_within_the_crowd_and_outside_it) {
    const IrModule *within = lower_linked_classes(40, "this.f(o);");
    cr_assert_eq(function_named(within, "A.f/1")->result, &ir_int32_type);
    const IrModule *outside = lower_linked_classes(40, "this.f(new P());");
    cr_assert_eq(function_named(outside, "A.f/1")->result, &ir_float32_type);
    cr_assert_not(mentions(lower_linked_classes(16, ""), "read.v"));
    cr_assert(mentions(lower_linked_classes(17, ""), "read.v"));
}
