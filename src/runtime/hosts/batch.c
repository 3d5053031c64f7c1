#include "runtime/hosts/batch.h"

#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/hosts/arguments.h"
#include "runtime/input.h"
#include "runtime/print.h"
#include "runtime/read.h"
#include "runtime/stack.h"
#include "runtime/trail.h"

typedef struct {
    const IplEntry *entry;
    IplReader line;
    IplWriter value; // Kept apart from the output, so that a failure leaves no half of a line.
} Request;

static bool count_item(IplReader *line, IplWord key, void *count) {
    (void)key;
    ++*(size_t *)count;
    return ipl_reader_skip_value(line);
}

// Stops if none takes as many arguments as the line has. If that is no array, any will do.
static const IplEntry *choose_overload(const IplEntry *entry, IplReader line) {
    size_t count = 0;
    line.at = line.start;
    if (!ipl_reader_array(&line, count_item, &count))
        return entry;
    const IplEntry *fitting = ipl_find_overload(entry, count);
    if (!fitting)
        ipl_reject_count(IPL_STATUS_RUNTIME_ERROR, entry, count);
    return fitting;
}

// A wrong count is the plainest thing to report. `parameter` is the one being read, if any.
static _Noreturn void reject_line(const IplEntry *entry, const IplReader *line,
                                  const IplParameter *parameter) {
    choose_overload(entry, *line);
    if (parameter)
        ipl_reject_argument(IPL_STATUS_RUNTIME_ERROR, parameter, line->problem);
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "a line must be a JSON array of the arguments of %s: %s",
             ipl_describe_entry(entry), line->problem);
}

static const IplValue *read_arguments(const IplEntry *entry, IplReader *line) {
    IplValue *arguments = ipl_allocate(entry->parameter_count);
    if (!ipl_reader_expect(line, "["))
        reject_line(entry, line, NULL);
    for (size_t i = 0; i < entry->parameter_count; i++) {
        const IplParameter *parameter = &entry->parameters[i];
        if (i > 0 && !ipl_reader_expect(line, ","))
            reject_line(entry, line, NULL);
        if (!ipl_read_value(line, parameter->type, &arguments[i]))
            reject_line(entry, line, parameter);
    }
    if (!ipl_reader_expect(line, "]") ||
        !(ipl_reader_at_end(line) || ipl_reader_expected(line, "nothing more")))
        reject_line(entry, line, NULL);
    return arguments;
}

static void serve(void *context) {
    Request *request = context;
    const IplEntry *entry =
        request->entry->overload ? choose_overload(request->entry, request->line) : request->entry;
    IplValue result = ipl_call(entry->function, read_arguments(entry, &request->line));
    if (entry->result_type)
        ipl_write_value(&request->value, IPL_NOTATION_JSON, entry->result_type, result);
    else
        ipl_write_text(&request->value, "null");
}

static void write_chain(IplWriter *out, IplChain chain) {
    for (size_t i = 0; i < chain.count; i++) {
        ipl_write_text(out, i > 0 ? ", " : ", \"calls\": [");
        if (i == IPL_INNER_CALLS_SHOWN && chain.left_out > 0)
            ipl_write_text(out, "\"...\", ");
        ipl_write_quoted(out, IPL_NOTATION_JSON, chain.calls[i]->bytes, chain.calls[i]->size);
    }
    ipl_write_text(out, chain.count > 0 ? "]" : "");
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
    if (outcome.stopped)
        write_chain(out, ipl_take_chain());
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
