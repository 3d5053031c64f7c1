#include "frontend/ipl/ipl.h"

#include "frontend/ipl/check/check.h"
#include "frontend/ipl/lower/lower.h"
#include "frontend/ipl/parse/parse.h"

void compile_ipl(FrontendJob *job) {
    Names names = {.arena = job->module->arena};
    Unifier unifier = {.types = &job->module->types, .fallback = &ir_int_type};
    Node *program = parse_program(job->source, &names, job->diagnostics);
    if (!program)
        return;
    const Symbol *entry = check_program(job, &names, &unifier, program);
    if (job->diagnostics->error_count == 0 && !job->usage_problem)
        lower_program(job, &unifier, program, entry);
}
