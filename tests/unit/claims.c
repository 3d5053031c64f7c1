// What IPL's front end tells the prover.
#include "ir/claims.h"

#include <criterion/criterion.h>
#include <string.h>

#include "ir/print.h"
#include "ir/verify.h"
#include "ir/walk.h"
#include "support/checking.h"
#include "support/shape.h"

static const IrClaims *claims_of(const char *program) {
    IrModule *module = lower_for_prover(&scratch_arena, program);
    const char *problem = ir_verify(module);
    cr_assert_null(problem, "%s", problem);
    return module->claims;
}

static void add_line(Text *text, const char *words, Span span) {
    text_format(text, "%s <%.*s>\n", words, (int)(span.end - span.start),
                span.source ? span.source->text + span.start : "");
}

static void expect_text(Text *text, const char *expected) {
    cr_expect_str_eq(text_string(text), expected);
}

static void expect_branches(const char *program, const char *expected) {
    const IrClaims *claims = claims_of(program);
    Text text = {.arena = &scratch_arena};
    for (size_t i = 0; i < claims->branches.count; i++)
        add_line(&text, claims->branches.items[i].when, claims->branches.items[i].span);
    expect_text(&text, expected);
}

#define MODEL                                                                                      \
    "import FIX_4_4\n"                                                                             \
    "internal s { n : int }\n"                                                                     \
    "outbound message ExecutionReport { req Text valid when it != \"\" }\n"                        \
    "record Lot { size : int valid when it > 0 }\n"                                                \
    "action go { a : Lot  b : Lot list  c :? int default = 1\n"                                    \
    "  validate { (this.c >  // Not zero.\n 0) } because \"low\" }\n"                              \
    "message NewOrderSingle { req Side valid when it in [Buy] }\n"                                 \
    "receive (g : go) { s.n += 1 }\n"

Test(claims, come_in_the_order_of_the_report) {
    const IrClaims *claims =
        claims_of(MODEL "VerificationPacks [Venue, EmptyString, Venue]\n"
                        "invariant a { s.n >= 0 }\n"
                        "@property private function b() : bool { return true }\n"
                        "invariant c { fresh() > 0 }\n");
    Text text = {.arena = &scratch_arena};
    for (size_t i = 0; i < claims->claims.count; i++) {
        IrClaim claim = claims->claims.items[i];
        add_line(&text, claim.name, claim.span);
        cr_expect_eq(claim.function != NULL, i < 3);
    }
    expect_text(&text, "a <invariant a { s.n >= 0 }>\n"
                       "b <@property private function b() : bool { return true }>\n"
                       "c <invariant c { fresh() > 0 }>\n"
                       "errors <>\nEmptyString <EmptyString>\nVenue <Venue>\n");
    cr_expect_not_null(claims->check);
    cr_expect_null(claims_of(MODEL)->check);
    cr_expect_eq(claims_of("VerificationPacks [Venue]\nprint(1)")->claims.count, 0);
}

static void expect_flows(const char *program, const char *expected) {
    const IrClaims *claims = claims_of(program);
    Text text = {.arena = &scratch_arena};
    for (size_t i = 0; i < claims->flows.count; i++) {
        IrFlow flow = claims->flows.items[i];
        text_add(&text, flow.name);
        for (size_t j = 0; j < flow.events.count; j++)
            text_format(&text, " %d", (int)flow.events.items[j]);
        text_add(&text, "; ");
    }
    expect_text(&text, expected);
}

Test(claims, flows_are_declared_or_else_one_for_each_event) {
    expect_flows(MODEL, "go 1; NewOrderSingle 2; ");
    expect_flows(MODEL "messageFlows { A { name \"a\" template[go, _, NewOrderSingle] } None {}\n"
                       "  A { template [go] } \"b c\" { other { x [1] } template [_] } }",
                 "A 1 -1 2; A#2 1; b c -1; ");
}

Test(claims, an_inbound_condition_comes_once_for_each_field) {
    const IrClaims *claims = claims_of(MODEL);
    Text text = {.arena = &scratch_arena};
    for (size_t i = 0; i < claims->conditions.count; i++) {
        text_format(&text, "%s\n", claims->conditions.items[i].when);
        cr_expect(set_has(&claims->formulas, claims->conditions.items[i].call->function));
    }
    expect_text(&text, "go.a.size fails `it > 0`\ngo.b.size fails `it > 0`\n!(this.c > 0)\n"
                       "NewOrderSingle.Side fails `it in [Buy]`\n");
    cr_expect_eq(claims->handlers.count, 1);
    // Four tests, the four functions that try them, and one default.
    cr_expect_eq(claims->formulas.count, 9);
}

Test(claims, each_test_gives_two_branches) {
    expect_branches("function f(n : int) { if (n /* one */ ==\n 1) then print(1)\n"
                    "  else if n > 2 && n < 9 then print(2) }",
                    "n == 1 <n /* one */ ==\n 1>\n!(n == 1) <n /* one */ ==\n 1>\n"
                    "n > 2 && n < 9 <n > 2 && n < 9>\n!(n > 2 && n < 9) <n > 2 && n < 9>\n");
}

Test(claims, each_arm_gives_a_branch) {
    expect_branches("function f(o : int option) { case o {Some x: print(x)} }",
                    "o is Some x <Some x>\no is None <o>\n");
    expect_branches(
        "function f(n : int) : int { return case n {1, 2: 0} {m when m > 5: 1} {_: 2} }",
        "n is 1 or 2 <1, 2>\nn is m when m > 5 <m>\nn is anything else <_>\n");
}

Test(claims, instances_share_their_branches_and_builtins_have_none) {
    const char *program = "function pick<T>(b : bool, x : T) : T { return if b then x else x }\n"
                          "print(pick(true, 1))  print(pick(false, \"a\"))\n"
                          "for x in unique([2, 1]) { print(x > 0 ==> x < 2) }";
    expect_branches(program, "b <b>\n!(b) <b>\n");
    cr_expect(strstr(ir_print(lower_for_prover(&scratch_arena, program)), "branch 1"));
    cr_expect_not(ir_module_contains(lower_source("ipl", program), IR_BRANCH));
}

static IrNode *without_branch(void *context, IrNode *node) {
    (void)context;
    bool is_marked = node->op == IR_BLOCK && node->count > 0 && node->operands[0]->op == IR_BRANCH;
    return is_marked ? ir_last(node) : node;
}

// Whether an arm is copied goes by its size, so the arms here grow until they are too large.
// An arm that is reached in several ways is the exception, since the prover never has it copied.
Test(claims, the_code_is_the_same_but_for_the_branches) {
    Text arm = {.arena = &scratch_arena};
    for (int i = 0; i < 12; i++) {
        text_format(&arm, "if n == %d then 1 else ", i);
        const char *program = arena_format(
            &scratch_arena,
            "function f(n : int, m : int) : int { return case (n, m) {(1, _): 0} {_: %s 2} }",
            text_string(&arm));
        IrModule *marked = lower_for_prover(&scratch_arena, program);
        ir_rewrite(marked, without_branch, NULL);
        cr_expect_str_eq(ir_print(marked), ir_print(lower_source("ipl", program)));
    }
}
