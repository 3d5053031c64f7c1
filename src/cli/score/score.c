// `ipl score`: many List Routines programs against one set of examples, in the evaluator.
#include <errno.h>
#include <fcntl.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/files.h"
#include "cli/pipeline.h"
#include "cli/report.h"
#include "cli/score/scorer.h"
#include "runtime/hosts/host.h"
#include "runtime/input.h"

static void score_each_line(Scorer *scorer) {
    bool is_cut = false;
    for (;;) {
        const IplString *line = ipl_input_line_within(SCORER_MAX_LINE_SIZE, &is_cut);
        if (!line)
            return;
        scorer_answer(scorer, (Bytes){line->bytes, line->size}, is_cut);
    }
}

static IplStatus read_and_score(void *context) {
    Compilation *run = context;
    const Options *options = run->options;
    Examples examples = {.arena = options->arena};
    Diagnostics diagnostics = {.arena = options->arena};
    examples_read(&examples, run->source, &diagnostics);
    pipeline_print_diagnostics(options, &diagnostics);
    pipeline_end_phase(run, "examples");
    if (diagnostics.error_count > 0)
        return IPL_STATUS_USAGE_ERROR;
    if (options->inputs.count == 0 && !examples.program)
        return report_error(
            "%s has no \"program\"; name a file of programs, or `-` for standard input",
            run->source->path);
    Scorer scorer = scorer_new(options, &examples);
    if (options->inputs.count > 0)
        score_each_line(&scorer);
    else
        scorer_answer(&scorer, (Bytes){examples.program, examples.program_size}, false);
    scorer_free(&scorer);
    pipeline_end_phase(run, "score");
    return IPL_STATUS_OK;
}

static IplStatus open_programs(const Options *options) {
    const char *path = options->inputs.items[0];
    if (strcmp(path, "-") == 0)
        return strcmp(options->examples_path, "-") == 0
                   ? report_error("the examples and the programs cannot both be standard input")
                   : IPL_STATUS_OK;
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return report_error("cannot read %s: %s", path, strerror(errno));
    ipl_input_redirect(file, path);
    return IPL_STATUS_OK;
}

static IplStatus score(const Options *options) {
    if (!options->examples_path)
        return report_error("`ipl score` needs --examples FILE; see `ipl score --help`");
    if (options->entry || (options->language && options->language != frontend_find_language("lr")))
        return report_error("`ipl score` is for List Routines, and takes no %s",
                            options->entry ? "--entry" : "other --lang");
    if (options->inputs.count > 0 && open_programs(options) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    Compilation run = {.options = options};
    pipeline_begin(&run);
    run.source = files_read_source(options->arena, options->examples_path);
    return run.source ? ipl_host_run((IplHost){"ipl", read_and_score, .context = &run})
                      : IPL_STATUS_USAGE_ERROR;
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
    "  --max-steps N      recursive calls allowed for each example (default 100)\n" HELP_MAX_INT
    "\nExample:\n  echo tail | ipl score --examples examples/double.txt -\n",
};
