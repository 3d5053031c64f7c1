// Sets the prover up, and clears up after it.
#include "tools/prove/inquiry.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/guard.h"
#include "support/machine.h"
#include "support/utf8.h"
#include "tools/compile.h"
#include "tools/player.h"
#include "tools/report.h"

// The solver has as long to start as `--seconds` gives a claim, but within these limits.
static const double MIN_START_SECONDS = 1;
static const double MAX_START_SECONDS = 10;

// The options are checked on a copy, so that a file's extension still says what it is written in.
IplStatus inquiry_open(Inquiry *inquiry, const Options *options) {
    *inquiry = (Inquiry){.options = options};
    Options checked = *options;
    const char *path = options->inputs.items[0];
    if (options_fix_language(&checked, "ipl", "IPL", path) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    CompileRequest request = options->request;
    request.goal = GOAL_CLAIMS;
    request.source = inquiry->source = compile_read_source(options->arena, path);
    if (!request.source)
        return IPL_STATUS_USAGE_ERROR;
    const Language *language = driver_language(&request);
    if (language != checked.request.language)
        return report_error("`ipl %s` is for IPL, but %s is read as `%s`", options->command->name,
                            request.source->path, language->name);
    return compile_and_report(options, &request, &inquiry->compiled);
}

static const char *solver_program(void) {
    const char *setting = getenv("IPL_SOLVER");
    return setting && *setting ? setting : "z3";
}

// A solver that is only slow may yet settle some claims, so the work goes on without its word.
static IplStatus start_solver(Inquiry *inquiry) {
    const Analysis *analysis = &inquiry->analysis;
    double seconds = analysis->settings.seconds;
    seconds = seconds < MIN_START_SECONDS ? MIN_START_SECONDS : seconds;
    seconds = seconds > MAX_START_SECONDS ? MAX_START_SECONDS : seconds;
    progress_note(&inquiry->progress, "starting the solver");
    SolverAnswer answer =
        solver_start(analysis->solver, analysis->arena, ipl_milliseconds() + seconds * 1000);
    progress_clear(&inquiry->progress);
    if (answer.status == SOLVER_TIMED_OUT)
        fprintf(stderr, "ipl: warning: the solver `%s` did not answer a trial question in %g s\n",
                solver_program(), seconds);
    return answer.status == SOLVER_FAILED ? report_error("%s", answer.problem) : IPL_STATUS_OK;
}

IplStatus inquiry_run(Inquiry *inquiry, void (*body)(void *context), void *context) {
    assert(inquiry->compiled.module && inquiry->compiled.module->claims);
    const Options *options = inquiry->options;
    Progress *progress = &inquiry->progress;
    *progress = progress_begin();
    Player *player = player_new(options, inquiry->source, progress_keep_waiting, progress);
    inquiry->analysis = (Analysis){
        .arena = options->arena,
        .module = inquiry->compiled.module,
        .settings = options->prover,
        .solver = solver_new(options->arena,
                             (SolverOptions){solver_program(), progress_keep_waiting, progress}),
        .runner = player_runner(player),
        .note_progress = progress_note,
        .context = progress,
    };
    Stopwatch stopwatch = stopwatch_start(options);
    IplStatus status = start_solver(inquiry);
    bool has_run_out =
        status == IPL_STATUS_OK && !guard_run(options->arena, options->arena, body, context);
    solver_stop(inquiry->analysis.solver);
    player_free(player);
    progress_end(progress);
    stopwatch_end_phase(&stopwatch, options->command->name);
    return has_run_out ? report_error("out of memory; a smaller --bound would need less") : status;
}

// Some terminals obey the controls from U+0080 up too. JSON leaves those as they are, and it stays
// JSON with these escapes.
static bool is_control(uint32_t code) {
    return (code < ' ' && code != '\t') || (code > '~' && code < IPL_NO_BREAK_SPACE);
}

void inquiry_add_shown(Text *text, Bytes bytes) {
    for (const char *at = bytes.bytes, *end = at + bytes.size; at < end;) {
        uint32_t code = 0;
        size_t size = ipl_utf8_decode(at, end, &code);
        if (size == 0)
            text_add(text, IPL_REPLACEMENT_CHARACTER);
        else if (code == '\n')
            text_add(text, "\\n");
        else if (is_control(code))
            text_format(text, "\\u%04x", code);
        else
            text_add_bytes(text, at, size);
        at += size > 0 ? size : 1;
    }
}

void inquiry_add_line(Text *text, int indent, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *line = arena_vformat(text->arena, format, arguments);
    va_end(arguments);
    text_format(text, "%*s", indent, "");
    inquiry_add_shown(text, text_bytes(line));
    text_add(text, "\n");
}
