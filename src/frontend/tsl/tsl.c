#include "frontend/tsl/tsl.h"

#include "frontend/tsl/lower/lower.h"
#include "frontend/tsl/parse/parse.h"
#include "frontend/tsl/print.h"
#include "frontend/tsl/rewrite/rewrite.h"

void compile_tsl(FrontendJob *job) {
    Theory *theory = tsl_parse(job);
    if (job->diagnostics->error_count > 0 || job->only_checks)
        return;
    tsl_rewrite(theory);
    if (job->wants_final_form)
        job->final_form = tsl_print_theory(theory);
    else
        tsl_lower(job, theory);
}
