// Turns the driver's results into messages and exit statuses.
#include "tools/compile.h"

#include <assert.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "base/render.h"
#include "driver/files.h"
#include "runtime/stack.h"
#include "support/encoding.h"
#include "support/machine.h"
#include "tools/report.h"

enum {
    HANDLER_STACK_SIZE = 256 << 10
};

const Source *compile_read_text(Arena *arena, const char *path, const char *encoding) {
    bool is_standard = compile_is_standard_path(path);
    Bytes content = {0};
    const char *problem =
        is_standard ? files_read_descriptor(arena, STDIN_FILENO, path, SOURCE_MAX_SIZE, &content)
                    : files_read(arena, path, SOURCE_MAX_SIZE, &content);
    if (problem) {
        report_error("%s", problem);
        return NULL;
    }
    const Source *source = source_decode(arena, is_standard ? "<stdin>" : path, content, encoding);
    if (!source)
        report_error(IPL_UNKNOWN_ENCODING, encoding);
    return source;
}

const Source *compile_read_source(Arena *arena, const char *path) {
    return compile_read_text(arena, path, "UTF-8");
}

void compile_print_diagnostics(const Options *options, const Diagnostics *diagnostics) {
    RenderStyle text_style = options->uses_color ? RENDER_COLORED : RENDER_PLAIN;
    fputs(render_diagnostics(diagnostics, options->uses_json ? RENDER_JSON : text_style), stderr);
}

void compile_print_time(PhaseTime phase, const char *remark) {
    fprintf(stderr, "%-10s %10.2f ms%s%s\n", phase.name, phase.milliseconds, *remark ? "  " : "",
            remark);
}

Stopwatch stopwatch_start(const Options *options) {
    return (Stopwatch){options->shows_times, ipl_milliseconds()};
}

void stopwatch_end_phase(Stopwatch *stopwatch, const char *name) {
    double now = ipl_milliseconds();
    if (stopwatch->is_shown)
        compile_print_time((PhaseTime){name, now - stopwatch->phase_start}, "");
    stopwatch->phase_start = now;
}

// This is static because a signal handler can be handed nothing.
static struct sigaction usual_fault_action;

// A fault anywhere but at the stack's guard is a bug, and is left to a debugger or a core dump.
static void on_fault(int signal_number, siginfo_t *fault, void *context) {
    (void)context;
    sigaction(SIGSEGV, &usual_fault_action, NULL);
    if (ipl_is_beyond_stack(fault->si_addr))
        report_out_of_memory();
    raise(signal_number);
}

// Under a cap on address space the driver's stack is small, and a deep program can overflow it.
static CompileResult compile_watching_stack(const CompileRequest *request) {
    static char handler_stack[HANDLER_STACK_SIZE];
    stack_t usual_stack;
    sigaltstack(&(stack_t){.ss_sp = handler_stack, .ss_size = sizeof handler_stack}, &usual_stack);
    struct sigaction action = {.sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK};
    sigaction(SIGSEGV, &action, &usual_fault_action);
    CompileResult result = driver_compile(request);
    sigaction(SIGSEGV, &usual_fault_action, NULL);
    sigaltstack(&usual_stack, NULL);
    return result;
}

static IplStatus report_status(const CompileResult *result) {
    switch (result->status) {
    case COMPILE_SUCCEEDED:
        break;
    case COMPILE_SOURCE_ERROR:
        return IPL_STATUS_SOURCE_ERROR;
    case COMPILE_BAD_REQUEST:
        return report_error("%s", result->problem);
    case COMPILE_OUT_OF_MEMORY:
        report_out_of_memory();
    case COMPILE_INTERNAL_ERROR:
        report_internal_error(result->problem);
    }
    return IPL_STATUS_OK;
}

IplStatus compile_and_report(const Options *options, const CompileRequest *request,
                             CompileResult *result) {
    assert(request->source);
    *result = (CompileResult){.status = COMPILE_BAD_REQUEST};
    IplStatus status =
        options_check_language(options, driver_language(request), request->source->path);
    if (status != IPL_STATUS_OK)
        return status;
    *result = compile_watching_stack(request);
    if (result->status != COMPILE_OUT_OF_MEMORY)
        compile_print_diagnostics(options, &result->diagnostics);
    status = report_status(result);
    for (size_t i = 0; i < result->phase_count && options->shows_times; i++)
        compile_print_time(result->phases[i], "");
    return status;
}
