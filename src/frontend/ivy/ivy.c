#include "frontend/ivy/ivy.h"

#include "frontend/ivy/check/check.h"
#include "frontend/ivy/ground/ground.h"
#include "frontend/ivy/layout.h"
#include "frontend/ivy/lower/lower.h"
#include "frontend/ivy/sizes.h"

void compile_ivy(FrontendJob *job) {
    Model *model = ivy_check(job);
    if (job->diagnostics->error_count > 0)
        return;
    job->usage_problem = ivy_size_sorts(model, job->sizes, job->size_count);
    if (job->usage_problem || job->only_checks)
        return;
    job->usage_problem = ivy_lay_out(model);
    if (job->usage_problem)
        return;
    Constraints constraints = ivy_ground(model);
    ivy_lower(job, model, &constraints);
}
