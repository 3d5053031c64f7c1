#include "runtime/hosts/batch.h"

#include <string.h>

#include "runtime/hosts/json_arguments.h"
#include "runtime/input.h"
#include "runtime/print.h"
#include "runtime/stack.h"
#include "runtime/trail.h"

typedef struct {
    IplService service;
    IplReader line;
    bool is_cut;
    IplWriter answer; // Kept apart from the output, so that a failure leaves no half of a line.
} Request;

static void call_entry(void *context, IplReader *line, IplWriter *answer) {
    const IplProgram *program = *(const IplProgram **)context;
    IplJsonArguments call = {program->entry, line, IPL_STATUS_RUNTIME_ERROR, "a line"};
    const IplValue *arguments = ipl_read_json_arguments(&call);
    const IplEntry *entry = call.entry;
    ipl_steps_left = program->max_steps;
    IplValue result = ipl_call(entry->function, arguments);
    ipl_write_text(answer, "{\"value\": ");
    if (entry->result_type)
        ipl_write_value(answer, IPL_NOTATION_JSON, entry->result_type, result);
    else
        ipl_write_text(answer, "null");
    ipl_write_text(answer, "}");
}

static void write_chain(IplWriter *out, IplChain chain) {
    for (size_t i = 0; i < chain.count; i++) {
        ipl_write_text(out, i > 0 ? ", " : ", \"calls\": [");
        if (i == IPL_INNER_CALLS_SHOWN && chain.left_out > 0)
            ipl_write_text(out, "\"...\", ");
        ipl_write_json_string(out, chain.calls[i]);
    }
    ipl_write_text(out, chain.count > 0 ? "]" : "");
}

static void write_error(IplWriter *out, IplOutcome outcome) {
    ipl_write_text(out, "{\"error\": ");
    ipl_write_quoted(out, IPL_NOTATION_JSON, outcome.message, outcome.message_size);
    if (outcome.site) {
        ipl_write_text(out, ", \"at\": ");
        ipl_write_quoted(out, IPL_NOTATION_JSON, outcome.site, strlen(outcome.site));
    }
    write_chain(out, ipl_take_chain());
    ipl_write_text(out, "}");
}

static void serve_request(void *context) {
    Request *request = context;
    if (request->is_cut)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "the line is longer than %zu bytes",
                 request->service.max_line_size);
    request->service.serve(request->service.context, &request->line, &request->answer);
}

// Returns whether the line was served.
static bool answer_line(Request *request, size_t line_number) {
    IplService service = request->service;
    ipl_site = NULL;
    request->answer.size = 0;
    IplOutcome outcome = ipl_protect(serve_request, request);
    if (!outcome.stopped)
        return true;
    if (outcome.status != IPL_STATUS_RUNTIME_ERROR)
        ipl_rethrow(outcome);
    request->answer = (IplWriter){0};
    ipl_wipe_dead_frames();
    if (service.answer_error) {
        service.answer_error(service.context, line_number, outcome, &request->answer);
    } else {
        write_error(ipl_output(), outcome); // It takes no memory, which may be what has run out.
        ipl_output_end_line();
    }
    return false;
}

bool ipl_serve_lines(IplService service) {
    size_t max_size = service.max_line_size > 0 ? service.max_line_size : SIZE_MAX;
    Request request = {service, .line.notation = IPL_NOTATION_JSON};
    bool has_served_all = true;
    for (size_t line_number = 1;; line_number++) {
        const IplString *line = ipl_input_line_within(max_size, &request.is_cut);
        if (!line)
            return has_served_all;
        ipl_reader_restart(&request.line, line);
        if (ipl_reader_at_end(&request.line) && !request.is_cut)
            continue;
        has_served_all &= answer_line(&request, line_number);
        if (request.answer.size > 0) {
            ipl_write(ipl_output(), request.answer.bytes, request.answer.size);
            ipl_output_end_line();
        }
    }
}

IplStatus ipl_run_batch(const IplProgram *program) {
    IplService service = {call_entry, .context = (void *)&program};
    return ipl_serve_lines(service) ? IPL_STATUS_OK : IPL_STATUS_RUNTIME_ERROR;
}
