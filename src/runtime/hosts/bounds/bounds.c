#include "runtime/hosts/bounds/bounds.h"

#include <string.h>

#include "runtime/error.h"
#include "runtime/hosts/batch.h"
#include "runtime/hosts/bounds/answer.h"
#include "runtime/hosts/bounds/refute.h"
#include "runtime/hosts/host.h"

typedef struct {
    IplSolver solver;
    IplRequest request;
    size_t shared_count; // The facts on the command line hold for every line of a batch.
} Session;

static bool read_item(IplReader *line, IplWord key, void *context) {
    Session *session = context;
    const IplString *text = NULL;
    (void)key;
    return ipl_reader_string(line, &text) &&
           ipl_read_fact(&session->solver, line, text, &session->request.facts);
}

static void serve(void *context, IplReader *line, IplWriter *answer) {
    Session *session = context;
    session->request.facts.count = session->shared_count;
    if (!ipl_reader_array(line, read_item, session) ||
        !(ipl_reader_at_end(line) || ipl_reader_expected(line, "nothing more")))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s%s",
                 strncmp(line->problem, "fact", strlen("fact")) == 0
                     ? ""
                     : "a line must be a JSON array of facts: ",
                 line->problem);
    ipl_answer(answer, &session->solver, &session->request);
}

static IplStatus solve(const IplProgram *program, char **argv) {
    Session session = {0};
    ipl_solver_start(&session.solver, program);
    session.request = ipl_read_request(&session.solver, argv + 1);
    session.request.max_steps = program->max_steps;
    session.shared_count = session.request.facts.count;
    bool is_negative = false;
    if (session.request.help) {
        ipl_print_request_help(&session.solver, argv[0]);
    } else if (session.request.rows_path) {
        is_negative = ipl_refute(&session.solver, &session.request);
    } else if (session.request.batch) {
        ipl_serve_lines(serve, &session);
    } else {
        is_negative = !ipl_answer(ipl_output(), &session.solver, &session.request);
        ipl_write_text(ipl_output(), session.request.json ? "\n" : "");
    }
    return is_negative ? IPL_STATUS_NEGATIVE : IPL_STATUS_OK;
}

int ipl_bounds_host(const IplProgram *program, int argc, char **argv) {
    return ipl_host_program(program, argc, argv, solve);
}
