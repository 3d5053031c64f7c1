// The phases of Ivy's front end, in order. model.h declares them.
#include "frontend/ivy/ivy.h"

#include "frontend/ivy/model.h"

void ivy_compile(FrontendJob *job) {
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
