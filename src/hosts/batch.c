// Runs each line under ipl_protect, so that a run-time error becomes that line's answer and the
// batch goes on.
#include "hosts/batch.h"

#include <assert.h>

#include "hosts/host.h"
#include "runtime/io/print.h"
#include "runtime/stack.h"

typedef struct {
    IplService service;
    IplLines lines;
    IplWriter answer; // Kept apart from the output, so that a failure leaves no half of a line.
} Request;

static void write_error(IplWriter *out, IplOutcome outcome) {
    IplJson json = ipl_json_new(out);
    ipl_json_begin_object(&json);
    ipl_json_bytes(ipl_json_key(&json, "error"), outcome.message, outcome.message_size);
    if (outcome.site)
        ipl_json_text(ipl_json_key(&json, "at"), outcome.site);
    ipl_host_add_calls(&json, ipl_call_chain_take());
    ipl_json_end_object(&json);
}

static void serve_request(void *context) {
    Request *request = context;
    IplLines *lines = &request->lines;
    if (!ipl_lines_require_whole(lines) && lines->fault == IPL_LINE_HAS_MISFIT)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s:%zu:%zu: %s", lines->name, lines->number,
                 lines->text->length + 1, lines->reader.problem);
    if (lines->fault != IPL_LINE_IS_WHOLE)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "%s", lines->reader.problem);
    request->service.serve(request->service.context, &request->lines.reader, &request->answer);
}

// Returns whether the line was served.
static bool answer_line(Request *request) {
    IplService service = request->service;
    ipl_site = NULL;
    request->answer.size = 0;
    IplOutcome outcome = ipl_protect(serve_request, request);
    if (!outcome.stopped)
        return true;
    if (outcome.status != IPL_STATUS_RUNTIME_ERROR)
        ipl_rethrow(outcome);
    ipl_host_note_status(outcome.status);
    request->answer = (IplWriter){0};
    ipl_wipe_dead_frames();
    if (service.answer_error) {
        service.answer_error(service.context, request->lines.number, outcome, &request->answer);
    } else {
        write_error(ipl_output(),
                    outcome); // This allocates nothing, since memory may have run out.
        ipl_output_end_line();
    }
    return false;
}

__attribute__((noinline)) static IplStatus serve_all(IplService service) {
    Request request = {service, .lines = ipl_lines_open("-")};
    bool has_served_all = true;
    while (service.advance ? service.advance(service.context, &request.lines)
                           : ipl_lines_advance(&request.lines)) {
        has_served_all &= answer_line(&request);
        if (request.answer.size > 0) {
            ipl_write(ipl_output(), request.answer.bytes, request.answer.size);
            ipl_output_end_line();
        }
    }
    return has_served_all ? IPL_STATUS_OK : IPL_STATUS_RUNTIME_ERROR;
}

// The collector scans the stack conservatively, and serve_all's frame lasts for the whole batch. A
// stale word in that frame's padding could keep a line's data alive, so the stack is wiped first.
IplStatus ipl_serve_lines(IplService service) {
    assert(service.serve);
    ipl_wipe_dead_frames();
    return serve_all(service);
}
