#include "frontend/ipl/ipl.h"

#include "frontend/ipl/check/check.h"
#include "frontend/ipl/imports.h"
#include "frontend/ipl/lower/lower.h"
#include "frontend/ipl/namespace.h"
#include "frontend/ipl/protocol/protocol.h"

void compile_ipl(FrontendJob *job) {
    Names names = {.arena = job->module->arena};
    Unifier unifier = {.types = &job->module->types, .fallback = &ir_int_type};
    Program program = {job, names.arena, &names, job->diagnostics, .unifier = &unifier};
    if (!imports_gather(&program))
        return;
    namespace_declare(&program);
    if (!protocol_expand(&program))
        return;
    const Symbol *entry = check_program(&program);
    if (job->diagnostics->error_count == 0 && !job->usage_problem)
        lower_program(&program, entry);
}
