// `ipl prove`: a verdict on each of a file's claims, or the queries that it would start from.
#include "tools/prove/prove.h"

#include <stdio.h>

#include "driver/guard.h"
#include "tools/prove/inquiry.h"
#include "tools/prove/verdicts.h"
#include "tools/report.h"
#include "tools/writing.h"

static bool wants_json(const Options *options) {
    return options->program_words.count > 0;
}

static void say_that_nothing_is_claimed(const Source *source) {
    fprintf(stderr,
            "ipl: %s has nothing to prove: it has no `@property function`, and is no model\n",
            source->path);
}

typedef struct {
    Analysis analysis;
    Bytes script;
} Queries;

static bool never_interrupt(void *context, const char *activity) {
    (void)context, (void)activity;
    return true;
}

static void make_queries(void *context) {
    Queries *queries = context;
    queries->script = prover_write_queries(&queries->analysis);
}

Bytes prove_queries(const Options *options, const Source *source, const IrModule *module) {
    if (module->claims->claims.count == 0)
        say_that_nothing_is_claimed(source);
    Queries queries = {
        .analysis = {options->arena, module, options->prover, .note_progress = never_interrupt}};
    if (!guard_run(options->arena, options->arena, make_queries, &queries))
        report_out_of_memory();
    return queries.script;
}

static IplStatus emit_queries(const Inquiry *inquiry) {
    const Options *options = inquiry->options;
    const char *path = options->output_path ? options->output_path : "-";
    if (options_spare_inputs(options, &inquiry->compiled, path, "-o") != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    NewFile file = {path,
                    .content = prove_queries(options, inquiry->source, inquiry->compiled.module)};
    return writing_replace(options->arena, &file, 1);
}

typedef struct {
    const Inquiry *inquiry;
    Verdicts verdicts;
} Proof;

static void find_verdicts(void *context) {
    Proof *proof = context;
    proof->verdicts.results = prover_prove(&proof->inquiry->analysis);
}

static IplStatus report_verdicts(const Verdicts *verdicts) {
    bool has_doubts = verdicts_count(verdicts, VERDICT_UNDECIDED) > 0;
    if (has_doubts && progress_is_interrupted())
        fputs("ipl: interrupted; the claims that were not yet settled are undecided\n", stderr);
    const char *report =
        wants_json(verdicts->options) ? verdicts_as_json(verdicts) : verdicts_as_text(verdicts);
    if (writing_print(report) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    if (verdicts_count(verdicts, VERDICT_FAILS) > 0)
        return IPL_STATUS_NEGATIVE;
    return has_doubts || verdicts->count == 0 ? IPL_STATUS_INCOMPLETE : IPL_STATUS_OK;
}

static IplStatus prove_claims(Inquiry *inquiry) {
    size_t count = inquiry->compiled.module->claims->claims.count;
    Proof proof = {inquiry, {inquiry->options, inquiry->source, .count = count}};
    if (count == 0)
        say_that_nothing_is_claimed(inquiry->source);
    else if (inquiry_run(inquiry, find_verdicts, &proof) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    return report_verdicts(&proof.verdicts);
}

static IplStatus prove_file(const Options *options) {
    if (options->emit_name && options->request.goal != GOAL_CLAIMS)
        return report_error("`ipl prove` can emit only smt; --emit=%s is for `ipl build`",
                            options->emit_name);
    if (options->output_path && !options->emit_name)
        return report_error("-o goes with --emit=smt; the report goes to standard output");
    if (options->emit_name && wants_json(options))
        return report_error("--emit=smt gives no verdicts, so it takes no --json");
    Inquiry inquiry;
    IplStatus status = inquiry_open(&inquiry, options);
    if (status != IPL_STATUS_OK)
        return status;
    return options->emit_name ? emit_queries(&inquiry) : prove_claims(&inquiry);
}

const Command prove_command = {
    "prove",
    "FILE",
    TAKES_ONE_FILE,
    prove_file,
    "usage: ipl prove [OPTION...] FILE\n\n"
    "Tries to prove each `@property function` and `invariant` in FILE, and that no\n"
    "event of a model is an error. It shows a call or a run that breaks a claim.\n"
    "The status is 4 if any claim fails, and else 5 if any is undecided.\n"
    "It needs the solver z3, or the one that IPL_SOLVER names.\n\n"
    "Options:\n"
    "  --depth N          the most events in a run that is searched (default 10)\n" HELP_BOUND
    "  --seconds N        the time for each claim (default 30)\n"
    "  --json             print the results as one line of JSON\n"
    "  --emit smt, -o OUT write the solver's queries instead; put them in this "
    "file\n" HELP_IPL_OPTIONS "\nExample:\n  ipl prove --depth 20 examples/venue.ipl\n",
};
