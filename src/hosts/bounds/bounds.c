#include "hosts/bounds/schema.h"

#include "hosts/batch.h"
#include "hosts/bounds/answer.h"
#include "hosts/bounds/narrow.h"
#include "hosts/bounds/refute.h"
#include "hosts/bounds/search.h"
#include "hosts/host.h"
#include "runtime/error.h"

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
    if (service.request.help) {
        ipl_print_request_help(&service.solver, argv[0]);
        return IPL_STATUS_OK;
    }
    if (service.request.rows_path)
        return ipl_refute(&service.solver, &service.request);
    if (service.request.batch)
        return ipl_serve_lines((IplService){serve, .context = &service});
    IplWriter answer = {0};
    bool is_consistent = ipl_answer(&answer, &service.solver, &service.request);
    IplStatus status = ipl_host_note_status(is_consistent ? IPL_STATUS_OK : IPL_STATUS_NEGATIVE);
    ipl_write(ipl_output(), answer.bytes, answer.size);
    ipl_write_text(ipl_output(), service.request.json ? "\n" : "");
    return status;
}

int ipl_bounds_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, solve);
}

IPL_BOUNDS_FUNCTIONS(IPL_DEFINE_FUNCTION)

static const IplFunction *const functions[] = {IPL_BOUNDS_FUNCTIONS(IPL_LIST_FUNCTION) NULL};

const IplHostSchema ipl_bounds_schema = {"ipl_bounds_host", ipl_bounds_host, functions, true};
