#include "runtime/hosts/batch.h"

#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/hosts/arguments.h"
#include "runtime/input.h"
#include "runtime/print.h"
#include "runtime/read.h"
#include "runtime/stack.h"

typedef struct {
    const IplEntry *entry;
    IplReader line;
    IplWriter value; // Kept apart from the output, so that a failure leaves no half of a line.
} Request;

static _Noreturn void reject_shape(const IplEntry *entry, const IplReader *line) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "a line must be a JSON array of the arguments of %s: %s",
             ipl_describe_entry(entry), line->problem);
}

static const IplValue *read_arguments(const IplEntry *entry, IplReader *line) {
    IplValue *arguments = ipl_allocate(entry->parameter_count);
    if (!ipl_reader_expect(line, "["))
        reject_shape(entry, line);
    for (size_t i = 0; i < entry->parameter_count; i++) {
        const IplParameter *parameter = &entry->parameters[i];
        if (i > 0 && !ipl_reader_expect(line, ","))
            reject_shape(entry, line);
        if (!ipl_read_value(line, parameter->type, &arguments[i]))
            ipl_stop(IPL_STATUS_RUNTIME_ERROR, "argument `%s : %s`: %s", parameter->name,
                     parameter->type_name, line->problem);
    }
    if (!ipl_reader_expect(line, "]") ||
        !(ipl_reader_at_end(line) || ipl_reader_expected(line, "nothing more")))
        reject_shape(entry, line);
    return arguments;
}

static void serve(void *context) {
    Request *request = context;
    const IplEntry *entry = request->entry;
    IplValue result = ipl_call(entry->function, read_arguments(entry, &request->line));
    if (entry->result_type)
        ipl_write_value(&request->value, IPL_NOTATION_JSON, entry->result_type, result);
    else
        ipl_write_text(&request->value, "null");
}

static void write_answer(const Request *request, IplOutcome outcome) {
    IplWriter *out = ipl_output();
    if (outcome.stopped) {
        ipl_write_text(out, "{\"error\": ");
        ipl_write_quoted(out, IPL_NOTATION_JSON, outcome.message, outcome.message_size);
    } else {
        ipl_write_text(out, "{\"value\": ");
        ipl_write(out, request->value.bytes, request->value.size);
    }
    if (outcome.site) {
        ipl_write_text(out, ", \"at\": ");
        ipl_write_quoted(out, IPL_NOTATION_JSON, outcome.site, strlen(outcome.site));
    }
    ipl_write_text(out, "}");
    ipl_output_end_line();
}

IplStatus ipl_run_batch(const IplProgram *program) {
    IplStatus status = IPL_STATUS_OK;
    for (const IplString *line = ipl_input_line(); line; line = ipl_input_line()) {
        Request request = {program->entry, ipl_reader_new(line, IPL_NOTATION_JSON), {0}};
        if (ipl_reader_at_end(&request.line))
            continue;
        ipl_site = NULL;
        ipl_steps_left = program->max_steps;
        IplOutcome outcome = ipl_protect(serve, &request);
        if (outcome.stopped && outcome.status != IPL_STATUS_RUNTIME_ERROR)
            ipl_rethrow(outcome);
        write_answer(&request, outcome);
        if (outcome.stopped) {
            status = IPL_STATUS_RUNTIME_ERROR;
            ipl_wipe_dead_frames();
        }
    }
    return status;
}
