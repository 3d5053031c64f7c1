// Questions to z3. tests/cli/solver.txt has the solvers that misbehave.
#include "prover/solver.h"

#include "support/machine.h"
#include "support/shell.h"

static const double PATIENCE_MILLISECONDS = 120000;

enum {
    MORE_THAN_A_PIPE_HOLDS = 1 << 20
};

static Solver *new_z3(void) {
    return solver_new(&scratch_arena, (SolverOptions){.program = "z3"});
}

static SolverAnswer ask(Solver *solver, const char *commands) {
    return solver_ask(solver, &scratch_arena, text_bytes(commands),
                      ipl_milliseconds() + PATIENCE_MILLISECONDS);
}

static const Reply *reply_to(Solver *solver, const char *commands) {
    SolverAnswer answer = ask(solver, commands);
    cr_assert_eq(answer.status, SOLVER_ANSWERED, "%s", answer.problem);
    return answer.reply;
}

Test(solver, gives_values_and_assumptions) {
    Solver *solver = new_z3();
    cr_assert(reply_is(reply_to(solver, "(declare-const s String) (declare-const p Bool)"
                                        "(assert (= s \"\\u{e9}\"\"\\u{5c}\")) (assert (not p))"
                                        "(check-sat)"),
                       "sat"));
    const Reply *pair = reply_to(solver, "(get-value (s))")->items.items[0];
    cr_assert_str_eq(pair->items.items[1]->text.bytes, "é\"\\");
    cr_assert(reply_is(reply_to(solver, "(check-sat-assuming (p))"), "unsat"));
    cr_assert(reply_is(reply_to(solver, "(get-unsat-assumptions)")->items.items[0], "p"));
    solver_stop(solver);
}

Test(solver, writes_and_reads_more_than_a_pipe_holds_at_once) {
    Solver *solver = new_z3();
    char *filler = arena_allocate(&scratch_arena, MORE_THAN_A_PIPE_HOLDS + 1);
    memset(filler, 'a', MORE_THAN_A_PIPE_HOLDS);
    const char *commands = arena_format(&scratch_arena, "(echo \"%s\") ; %s", filler, filler);
    cr_assert(reply_is(reply_to(solver, commands), filler));
    solver_stop(solver);
}

Test(solver, takes_just_one_answer_to_each_question) {
    Solver *solver = new_z3();
    cr_assert_str_eq(
        ask(solver, "(assert false) (check-sat) (check-sat)").problem,
        "the solver `z3` gave more answers than it was asked for, starting with `unsat`");
    cr_assert_str_eq(ask(solver, "(assert false)").problem,
                     "the solver `z3` left a question unanswered");
    cr_assert(strstr(ask(solver, "(check-sat) (assert nothing)").problem,
                     "the solver `z3` reported an error: "));
    cr_assert(reply_is(reply_to(solver, "(check-sat)"), "sat"));
    solver_stop(solver);
}

Test(solver, starts_afresh_once_time_has_run_out) {
    Solver *solver = new_z3();
    cr_assert(reply_is(reply_to(solver, "(assert false) (check-sat)"), "unsat"));
    cr_assert_eq(solver_ask(solver, &scratch_arena, text_bytes("(check-sat)"), 0).status,
                 SOLVER_TIMED_OUT);
    cr_assert(reply_is(reply_to(solver, "(check-sat)"), "sat"));
    solver_stop(solver);
}
