// Compiles each file here, and runs its top level in a child process. Each test then runs in a
// child of that one, so it starts from the values that the top level left, whatever the tests
// before it have changed and however they have ended.
#include "tools/test/test.h"

#include <errno.h>
#include <string.h>

#include "hosts/host.h"
#include "support/number.h"
#include "tools/compile.h"
#include "tools/launch.h"
#include "tools/report.h"
#include "tools/search.h"
#include "tools/test/cases.h"
#include "tools/test/log.h"

// One file's tests.
typedef struct {
    TestLog *log;
    const char *path;
    const IplProgram *program;
    const IplEntry *test; // The one in hand.
} Suite;

static void call_test(void *context) {
    const Suite *suite = context;
    ipl_steps_left = suite->program->max_steps;
    ipl_call(suite->test->function, NULL);
}

// An `exit` is a failure whatever its status, since the rest of the test has not run.
static bool try_test(void *context) {
    const Suite *suite = context;
    IplOutcome outcome = ipl_exit_as_error(ipl_host_attempt(call_test, context));
    if (outcome.status != IPL_STATUS_OK)
        log_error(suite->path, outcome);
    return !outcome.stopped;
}

static void run_test(Suite *suite) {
    LastOutput output = {0};
    log_begin(suite->path, suite->test->name);
    ChildEnd end =
        child_run((Child){try_test, suite, log_keep_output, &output, .gathers_errors = true});
    if (end.has_succeeded) {
        suite->log->passed_count++;
        log_pass();
    } else {
        suite->log->failed_count++;
        log_failed_child(&end, &output);
    }
}

static void run_top_level(void *context) {
    const Suite *suite = context;
    ipl_host_require_start(suite->program);
}

static IplStatus start_and_run_tests(void *context) {
    Suite *suite = context;
    IplOutcome outcome = ipl_exit_as_error(ipl_host_attempt(run_top_level, suite));
    if (outcome.status != IPL_STATUS_OK) {
        log_begin(suite->path, "the top level");
        log_error(suite->path, outcome);
    }
    if (outcome.stopped)
        return IPL_STATUS_NEGATIVE;
    for (size_t i = 0; i < suite->program->export_count && suite->log->write_error == 0; i++) {
        suite->test = suite->program->exports[i];
        run_test(suite);
    }
    return IPL_STATUS_OK;
}

static bool try_suite(void *context) {
    const Suite *suite = context;
    IplHost host = {suite->path, start_and_run_tests, context, suite->program->global_count,
                    suite->program->globals};
    return ipl_host_run(host) == IPL_STATUS_OK;
}

static size_t finished_count(const TestLog *log) {
    return log->passed_count + log->failed_count;
}

static void run_suite(Suite suite) {
    LastOutput output = {0};
    size_t count_after = finished_count(suite.log) + suite.program->export_count;
    ChildEnd end =
        child_run((Child){try_suite, &suite, log_keep_output, &output, .gathers_errors = true});
    if (end.has_succeeded)
        return;
    size_t left = count_after - finished_count(suite.log);
    suite.log->failed_count += left;
    log_failed_child(&end, &output);
    log_line("%s: %zu test%s could not be run", suite.path, left, ipl_plural(left));
}

static IplStatus test_source(const Options *options, TestLog *log, Arena *arena,
                             const Source *source) {
    CompileRequest request = launch_trial_request(options, arena, source);
    request.wants_tests = true;
    const Language *language = driver_language(&request);
    if (language != frontend_find_language("ipl"))
        return report_error("`ipl test` is for IPL, but %s is read as `%s`", source->path,
                            language->name);
    if (options->cases_path)
        return cases_play(options, log, source);
    CompileResult compiled;
    IplStatus status = compile_and_report(options, &request, &compiled);
    if (status != IPL_STATUS_OK || !compiled.module)
        return status;
    Launch launch = {0};
    Suite suite = {log, .path = source->path};
    const char *problem = launch_load(&launch, options, &compiled, &suite.program);
    if (problem)
        status = report_error("%s", problem);
    else
        run_suite(suite);
    launch_free(&launch, status);
    return status;
}

// Returns what has kept the file from being tested, if anything. Each file has an arena of its own,
// so memory does not grow with their number.
static IplStatus test_file(const Options *options, TestLog *log, const char *path) {
    Arena arena = {.on_exhausted = options->arena->on_exhausted};
    const Source *source = compile_read_source(&arena, path);
    IplStatus status = source ? test_source(options, log, &arena, source) : IPL_STATUS_USAGE_ERROR;
    arena_free(&arena);
    return status;
}

static void summarise(const Options *options, const TestLog *log, size_t untested_count) {
    const char *filter = options->request.test_filter;
    if (untested_count > 0)
        log_line("%zu file%s could not be tested", untested_count, ipl_plural(untested_count));
    else if (log->bad_line_count > 0)
        log_line("%zu line%s could not be read as a case", log->bad_line_count,
                 ipl_plural(log->bad_line_count));
    else if (finished_count(log) == 0 && filter)
        log_line("no test has `%s` in its name", filter);
    else if (finished_count(log) == 0)
        log_line("there is no %s to run", options->cases_path ? "case" : "`@test function`");
    log_line("%zu passed, %zu failed", log->passed_count, log->failed_count);
}

// `trouble` is the status of the files that could not be tested.
static IplStatus verdict(const TestLog *log, IplStatus trouble, bool is_cut_short) {
    if (log->write_error != 0 && log->write_error != EPIPE)
        return report_error("cannot write the output: %s", strerror(log->write_error));
    if (log->failed_count > 0)
        return IPL_STATUS_NEGATIVE;
    if (trouble != IPL_STATUS_OK)
        return trouble;
    return log->passed_count == 0 || is_cut_short ? IPL_STATUS_INCOMPLETE : IPL_STATUS_OK;
}

// As for `ipl check`, a file that cannot be read counts for more than one that has errors.
static IplStatus test_files(const Options *options, TestLog *log) {
    FoundFiles found =
        search_ipl_files(options->arena, options->inputs, (SearchRules){.follows_links = true});
    size_t untested_count = found.unreadable_count;
    IplStatus trouble = untested_count > 0 ? IPL_STATUS_USAGE_ERROR : IPL_STATUS_OK;
    for (size_t i = 0; i < found.files.count && log->write_error == 0; i++) {
        IplStatus status = test_file(options, log, found.files.items[i]);
        untested_count += status != IPL_STATUS_OK;
        if (status != IPL_STATUS_OK && trouble != IPL_STATUS_USAGE_ERROR)
            trouble = status;
    }
    bool is_cut_short = log->write_error != 0;
    summarise(options, log, untested_count);
    return verdict(log, trouble, is_cut_short);
}

static IplStatus test_model(const Options *options, TestLog *log) {
    if (options->inputs.count != 1)
        return report_error("--cases is for one model, as in `ipl test MODEL --cases FILE`");
    const char *path = options->inputs.items[0];
    if (compile_is_standard_path(path) && compile_is_standard_path(options->cases_path))
        return report_error("the model and the cases cannot both be standard input");
    IplStatus trouble = test_file(options, log, path);
    bool is_cut_short = log->write_error != 0;
    summarise(options, log, trouble != IPL_STATUS_OK);
    return verdict(log, log->bad_line_count > 0 ? IPL_STATUS_USAGE_ERROR : trouble, is_cut_short);
}

// The options are checked on a copy, so that a file's extension still says what it is written in.
static IplStatus start(const Options *options) {
    Options checked = *options;
    if (options_fix_language(&checked, "ipl", "IPL", "a file of tests") != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    TestLog *log = log_open(options->uses_color_in_output);
    if (!log)
        return IPL_STATUS_USAGE_ERROR;
    return (options->cases_path ? test_model : test_files)(options, log);
}

const Command test_command = {
    "test",
    "PATH",
    TAKES_ANY_FILES,
    start,
    "usage: ipl test [OPTION...] [PATH...]\n"
    "       ipl test [OPTION...] MODEL --cases FILE\n\n"
    "Runs each `@test function` in these files, and in the .ipl files under these\n"
    "folders, or else under the current one. What a test prints is shown if it fails.\n"
    "The status is 4 if any test fails, and 5 if there are none.\n\n"
    "Options:\n"
    "  --cases FILE       instead, play the cases from `ipl generate` on the model,\n"
    "                     and show each first difference; `-` is standard input\n"
    "  --filter WORD      run only the tests that have WORD in their names\n"
    "  -O0 to -O3, -g     how hard to optimise (default -O0); prepare for gdb\n"
    "  --max-steps N      fail a test after N steps, such as calls and loop rounds\n"
    "  -I DIR             a folder to search for imports\n"
    "  --color WHEN       auto, always or never\n"
    "  --diagnostics FORM text or json, for errors in the source\n"
    "\nExample:\n  ipl test --filter parse examples\n",
};
