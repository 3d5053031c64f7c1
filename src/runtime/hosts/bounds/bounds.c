#include "runtime/hosts/bounds/bounds.h"

#include "runtime/error.h"
#include "runtime/hosts/batch.h"
#include "runtime/hosts/bounds/answer.h"
#include "runtime/hosts/bounds/refute.h"
#include "runtime/hosts/host.h"

typedef struct {
    IplSolver solver;
    IplRequest request;
    size_t shared_count; // The facts on the command line hold for every line of a batch.
} Service;

static bool read_item(IplReader *line, IplWord key, void *context) {
    Service *service = context;
    const IplString *text = NULL;
    (void)key;
    if (!ipl_reader_string(line, &text))
        return false;
    if (!ipl_read_fact(&service->solver, line, text, &service->request.facts))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s", line->problem);
    return true;
}

static void serve(void *context, IplReader *line, IplWriter *answer) {
    Service *service = context;
    service->request.facts.count = service->shared_count;
    if (!ipl_reader_array(line, read_item, service) || !ipl_reader_expect_end(line))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "a line must be a JSON array of facts: %s",
                 line->problem);
    ipl_answer(answer, &service->solver, &service->request);
}

static IplStatus solve(const IplProgram *program, char **argv) {
    Service service = {0};
    ipl_solver_start(&service.solver, program);
    service.request = ipl_read_request(&service.solver, argv + 1);
    service.request.max_steps = program->max_steps;
    service.shared_count = service.request.facts.count;
    bool is_negative = false;
    if (service.request.help) {
        ipl_print_request_help(&service.solver, argv[0]);
    } else if (service.request.rows_path) {
        is_negative = ipl_refute(&service.solver, &service.request);
    } else if (service.request.batch) {
        ipl_serve_lines((IplService){serve, .context = &service});
    } else {
        is_negative = !ipl_answer(ipl_output(), &service.solver, &service.request);
        ipl_write_text(ipl_output(), service.request.json ? "\n" : "");
    }
    return is_negative ? IPL_STATUS_NEGATIVE : IPL_STATUS_OK;
}

int ipl_bounds_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, solve);
}
