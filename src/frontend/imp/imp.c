// The phases of IMP's front end, in order.
#include "frontend/imp/imp.h"

#include "frontend/imp/program.h"
#include "frontend/imp/syntax.h"

void imp_compile(FrontendJob *job) {
    Names names = {.arena = job->module->arena};
    Program *program = imp_parse(job->source, &names, job->diagnostics, job->headings);
    if (!program)
        return;
    imp_check_classes(program);
    imp_check_methods(program);
    // Most of LiSA's test files have no `main`, so checking does not ask for one. Nor does a
    // library.
    if (job->diagnostics->error_count > 0 || (job->only_checks && !job->entry_name))
        return;
    Entry entry = {0};
    const char *problem = imp_find_entry(program, job->entry_name, &entry);
    job->usage_problem = job->wants_exports && !job->entry_name ? NULL : problem;
    if (!job->usage_problem && !job->only_checks)
        imp_lower(job, program, &entry);
}
