#include "frontend/ipl/ipl.h"

#include "frontend/ipl/session.h"

void compile_ipl(FrontendJob *job) {
    session_compile(job->session ? job->session : session_new(job->module->arena), job);
}
