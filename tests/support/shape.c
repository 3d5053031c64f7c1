#include "support/shape.h"

#include <string.h>

#include "frontend/frontend.h"
#include "ir/passes/passes.h"

IrModule *lower_source(const char *language, const char *program) {
    Diagnostics diagnostics = {.arena = &scratch_arena};
    FrontendJob job = {
        .source = source_new(&scratch_arena, "test", program, strlen(program)),
        .diagnostics = &diagnostics,
        .module = ir_module_new(&scratch_arena),
    };
    frontend_find_language(language)->compile(&job);
    cr_assert_eq(diagnostics.error_count, 0, "this does not compile: %s", program);
    return job.module;
}

const IrModule *optimise(const char *program, const char *skipped) {
    IrModule *module = lower_source("ipl", program);
    const char *problem =
        passes_run(module, (PassOptions){true, .skipped = skipped, .verifies_each = true});
    cr_assert_null(problem, "%s", problem);
    return module;
}

const IrFunction *function_named(const IrModule *module, const char *name) {
    for (size_t i = 0; i < module->functions.count; i++)
        if (strcmp(module->functions.items[i]->name, name) == 0)
            return module->functions.items[i];
    cr_assert_fail("there is no function %s", name);
    return NULL;
}

static size_t count_under(const IrNode *node, IrOp op) {
    size_t count = node->op == op;
    for (size_t i = 0; i < node->count; i++)
        count += count_under(node->operands[i], op);
    return count;
}

size_t count_in(const IrModule *module, const char *function, IrOp op) {
    return count_under(function_named(module, function)->body, op);
}

static void expect_change(const char *pass, IrOp op, bool is_there_after, const char *program) {
    size_t without = count_in(optimise(program, pass), "f", op);
    size_t with = count_in(optimise(program, NULL), "f", op);
    cr_expect((with > 0) == is_there_after && (without > 0) != is_there_after,
              "`%s` is there %zu times without %s and %zu with it, in: %s", ir_operations[op].name,
              without, pass, with, program);
}

void expect_removal(const char *pass, IrOp op, const char *program) {
    expect_change(pass, op, false, program);
}

void expect_addition(const char *pass, IrOp op, const char *program) {
    expect_change(pass, op, true, program);
}

void expect_count(size_t count, IrOp op, const char *program) {
    size_t found = count_in(optimise(program, NULL), "f", op);
    cr_expect_eq(found, count, "`%s` is there %zu times and not %zu, in: %s",
                 ir_operations[op].name, found, count, program);
}
