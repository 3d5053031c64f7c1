// `ipl score`: many List Routines programs against one set of examples, in the evaluator.
#include "hosts/host.h"
#include "runtime/io/input.h"
#include "tools/cli/commands.h"
#include "tools/cli/files.h"
#include "tools/cli/pipeline.h"
#include "tools/cli/report.h"
#include "tools/routines/scorer.h"

typedef struct {
    Compilation phases;
    Examples examples;
    Scorer scorer;
} Run;

static IplStatus read_and_score(void *context) {
    Run *run = context;
    const Options *options = run->phases.options;
    if (options->inputs.count > 0)
        ipl_input_open(options->inputs.items[0]);
    Diagnostics diagnostics = {.arena = options->arena};
    Diagnostic *misfit = diagnostics_check_encoding(&diagnostics, run->phases.source);
    if (misfit)
        misfit->help = IPL_MISFIT_ADVICE;
    else
        examples_read(&run->examples, run->phases.source, &diagnostics);
    pipeline_print_diagnostics(options, &diagnostics);
    pipeline_end_phase(&run->phases, "examples");
    if (diagnostics.error_count > 0)
        return IPL_STATUS_USAGE_ERROR;
    if (options->inputs.count == 0 && !run->examples.program)
        return report_error(
            "%s has no \"program\"; name a file of programs, or `-` for standard input",
            run->phases.source->path);
    (options->inputs.count > 0 ? scorer_answer_input : scorer_answer_own_program)(&run->scorer);
    pipeline_end_phase(&run->phases, "score");
    return IPL_STATUS_OK;
}

static IplStatus host_scoring(const Options *options, const Source *source) {
    Run run = {.phases = {.options = options, .source = source}, .examples.arena = options->arena};
    pipeline_begin(&run.phases);
    run.scorer = scorer_new(options, &run.examples);
    IplStatus status = ipl_host_run((IplHost){"ipl", read_and_score, .context = &run});
    scorer_free(&run.scorer);
    return status;
}

static IplStatus score(const Options *given) {
    Options fixed = *given;
    Options *options = &fixed;
    if (!options->examples_path)
        return report_error("`ipl score` needs --examples FILE; see `ipl score --help`");
    if (options_fix_language(options, "lr", "List Routines", "a candidate") != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    if (options->inputs.count > 0 && files_is_standard(options->inputs.items[0]) &&
        files_is_standard(options->examples_path))
        return report_error("the examples and the programs cannot both be standard input");
    const Source *source =
        files_read_text(options->arena, options->examples_path, ipl_input_encoding_name());
    return source ? host_scoring(options, source) : IPL_STATUS_USAGE_ERROR;
}

const Command score_command = {
    "score",
    "PROGRAMS",
    TAKES_FILE_OR_NONE,
    score,
    "usage: ipl score [OPTION...] --examples FILE [PROGRAMS]\n\n"
    "Runs each line of PROGRAMS, a List Routines program, on every example, and\n"
    "prints how many it gets right. PROGRAMS may be `-` for standard input.\n"
    "Without it, FILE's own \"program\" is run.\n\n"
    "FILE has a line such as `1,2;2` for each example, or is JSON:\n"
    "  {\"program\": \"tail\", \"examples\": [{\"i\": [1, 2], \"o\": [2]}]}\n\n"
    "Options:\n"
    "  --json             print JSON, with each output and any error\n"
    "  --max-steps N      recursive calls allowed for each example (default: 100, or\n"
    "                     ten times the longest list if that is more)\n" HELP_MAX_INT
    "\nExample:\n  echo tail | ipl score --examples examples/double.txt -\n",
};
