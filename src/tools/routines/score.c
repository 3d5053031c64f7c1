// Compiles each candidate program for the evaluator, and runs it on every example. A candidate has
// limits on its steps, its work and its memory, so whatever it does affects only its own line of
// output.
#include "tools/routines/score.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "evaluator/evaluator.h"
#include "hosts/host.h"
#include "ir/passes/passes.h"
#include "runtime/heap/heap.h"
#include "runtime/io/input.h"
#include "runtime/io/print.h"
#include "runtime/values/compare.h"
#include "support/number.h"
#include "support/utf8.h"
#include "tools/compile.h"
#include "tools/report.h"
#include "tools/routines/examples.h"

enum {
    LEAST_USUAL_STEPS = 100,
    STEPS_PER_ITEM = 10, // Of the longest list in the examples.
    // Steps count only recursion, and a program can take for ever without any.
    BASIC_WORK = 200000000,
    WORK_PER_STEP = 1000,
    HEAP_SIZE = 64 << 20,
    MAX_LINE_SIZE = 1 << 20,
    // A line is read through the heap, so it may have only this share of a small one.
    LINE_SHARE = 16,
    // For a candidate's syntax tree and code, and the text of its outputs.
    ARENA_SIZE = 64 << 20,
};

typedef struct {
    const Options *options;
    const Examples *examples;
    bool writes_json;
    Evaluator *evaluator;
    Arena arena; // For one candidate.
    int64_t max_int;
    int64_t max_steps;
    int64_t max_work;
    size_t candidate_count;
    size_t rejected_count; // Of those that did not parse, or had the wrong type.
    size_t limited_count;  // Of those that reached a limit on some example.
} Scorer;

// One candidate, as it is tried on the examples.
typedef struct {
    Scorer *scorer;
    Bytes program;
    const IrModule *module;
    size_t passed;
    IplValue result; // For the example in hand.
    Text outputs;
    const char *problem; // Why the candidate was not run, or NULL.
    size_t column;       // Of the problem, or 0.
    bool has_met_limit;
} Trial;

static Scorer scorer_new(const Options *options, const Examples *examples) {
    return (Scorer){
        .options = options,
        .examples = examples,
        .writes_json = options->program_words.count > 0,
        .evaluator = evaluator_new(options->arena),
        .arena = {.max_size = ARENA_SIZE, .on_exhausted = ipl_fail_memory},
    };
}

// The default limits on ints and on steps grow with the examples, so that they never fail a correct
// candidate.
static void choose_limits(Scorer *scorer) {
    const Options *options = scorer->options;
    bool needs_all_ints =
        options->request.routine.max_int == MAX_INT_BY_PROGRAM && scorer->examples->hold_large_int;
    scorer->max_int = needs_all_ints ? MAX_INT_NONE : options->request.routine.max_int;
    int64_t usual_steps = STEPS_PER_ITEM * (int64_t)scorer->examples->longest;
    usual_steps = usual_steps > LEAST_USUAL_STEPS ? usual_steps : LEAST_USUAL_STEPS;
    scorer->max_steps = options->request.counts_steps ? options->request.max_steps : usual_steps;
    bool is_vast = scorer->max_steps > (INT64_MAX - BASIC_WORK) / WORK_PER_STEP;
    scorer->max_work = is_vast ? INT64_MAX : BASIC_WORK + WORK_PER_STEP * scorer->max_steps;
}

static void scorer_free(Scorer *scorer) {
    evaluator_free(scorer->evaluator);
    arena_free(&scorer->arena);
}

static bool compile(Trial *trial) {
    Scorer *scorer = trial->scorer;
    Diagnostics diagnostics = {.arena = &scorer->arena};
    FrontendJob job = {
        .source =
            source_new(&scorer->arena, "<program>", trial->program.bytes, trial->program.size),
        .routine = {scorer->max_int, .is_candidate = true, scorer->examples->hold_nan},
        .diagnostics = &diagnostics,
        .module = ir_module_new(&scorer->arena),
    };
    job.module->counts_steps = true;
    scorer->options->request.language->compile(&job);
    if (diagnostics.error_count > 0) {
        const Diagnostic *first = diagnostics.kept.items[0];
        trial->problem = first->message;
        trial->column = ipl_utf8_length(job.source->text, first->span.start) + 1;
        return false;
    }
    passes_run_hastily(job.module);
    evaluator_load(scorer->evaluator, &scorer->arena, job.module);
    trial->module = job.module;
    return true;
}

// The text is made on the heap, so that one that is too long does not use up the arena.
static void record_result(void *context) {
    Trial *trial = context;
    IplType item = {.kind = trial->module->entry->result->parts[0]->kind};
    IplType type = {.kind = IPL_KIND_LIST, .parts = (const IplType *const[]){&item}};
    IplWriter text = {0};
    ipl_write_value(&text, IPL_NOTATION_JSON, &type, trial->result);
    IplJson json = ipl_json_items(text_writer(&trial->outputs));
    ipl_write(ipl_json_raw(&json), text.bytes, text.size);
}

// A result can be too long to write out, and its error then takes its place.
static void record_output(Trial *trial, IplOutcome outcome) {
    size_t size_before = trial->outputs.size;
    if (!outcome.stopped)
        outcome = ipl_protect(record_result, trial);
    if (!outcome.stopped)
        return;
    trial->outputs.size = size_before;
    IplJson json = ipl_json_items(text_writer(&trial->outputs));
    ipl_json_begin_object(&json);
    ipl_json_bytes(ipl_json_key(&json, "error"), outcome.message, outcome.message_size);
    ipl_json_end_object(&json);
}

static void try_example(Trial *trial, const Example *example) {
    const Scorer *scorer = trial->scorer;
    Evaluation evaluation = {trial->module->entry, &example->input, .max_work = scorer->max_work};
    ipl_steps_left = scorer->max_steps;
    IplOutcome outcome = evaluator_call(scorer->evaluator, &evaluation);
    trial->result = evaluation.result;
    trial->has_met_limit |= outcome.is_limit;
    trial->passed +=
        !outcome.stopped && ipl_compare(&examples_list_type, trial->result, example->output) == 0;
    if (scorer->writes_json)
        record_output(trial, outcome);
    ipl_heap_drop_leftovers();
}

static void try_candidate(void *context) {
    Trial *trial = context;
    const Examples *examples = trial->scorer->examples;
    if (compile(trial))
        for (size_t i = 0; i < examples->all.count; i++)
            try_example(trial, &examples->all.items[i]);
}

static void write_json(const Trial *trial) {
    IplJson json = ipl_json_new(ipl_output());
    ipl_json_begin_object(&json);
    ipl_json_count(ipl_json_key(&json, "passed"), trial->passed);
    ipl_json_count(ipl_json_key(&json, "total"), trial->scorer->examples->all.count);
    if (trial->problem)
        ipl_json_text(ipl_json_key(&json, "error"), trial->problem);
    else
        ipl_json_array_of(ipl_json_key(&json, "outputs"), &trial->outputs.writer);
    if (trial->column > 0)
        ipl_json_count(ipl_json_key(&json, "column"), trial->column);
    ipl_json_end_object(&json);
}

// A file's own program may span lines, but its answer must not.
static void write_on_one_line(Bytes program) {
    const char *end = program.bytes + program.size;
    for (const char *at = program.bytes; at < end; at++) {
        size_t size = strcspn(at, "\r\n");
        ipl_write(ipl_output(), at, size);
        at += size;
        ipl_write_text(ipl_output(), at < end ? " " : "");
    }
}

static void write_plain(const Trial *trial) {
    IplWriter *out = ipl_output();
    ipl_write_integer(out, (int64_t)trial->passed);
    ipl_write_byte(out, '/');
    ipl_write_integer(out, (int64_t)trial->scorer->examples->all.count);
    ipl_write_byte(out, '\t');
    write_on_one_line(trial->program);
}

// With a fault, the program is only the start of its line.
static void answer(Scorer *scorer, Bytes program, IplLineFault fault) {
    arena_reset(&scorer->arena);
    program.bytes = arena_copy(&scorer->arena, program.bytes,
                               program.size); // The heap is cleared between examples.
    Trial trial = {scorer, program, .outputs.arena = &scorer->arena};
    if (fault == IPL_LINE_IS_TOO_LONG) {
        trial.problem = "the line is too long";
    } else if (fault == IPL_LINE_HAS_MISFIT) {
        trial.problem = ipl_input_misfit();
        trial.column = ipl_utf8_length(program.bytes, program.size) + 1;
    } else if (ipl_protect(try_candidate, &trial).stopped) {
        trial.problem = "out of memory";
        trial.has_met_limit = true;
        trial.passed = 0;
        ipl_heap_drop_leftovers();
    }
    scorer->candidate_count++;
    scorer->limited_count += trial.has_met_limit;
    scorer->rejected_count += trial.problem && !trial.has_met_limit;
    (scorer->writes_json ? write_json : write_plain)(&trial);
    ipl_output_end_line();
}

// Counts the candidates that were rejected or reached a limit. Without --json, they look like ones
// that merely gave wrong answers.
static void report_unscored(const Scorer *scorer) {
    ipl_output_flush();
    if (scorer->rejected_count + scorer->limited_count > 0)
        fprintf(stderr,
                "ipl: note: of %zu candidate%s, %zu did not parse or had the wrong type, and %zu "
                "reached a limit\n",
                scorer->candidate_count, ipl_plural(scorer->candidate_count),
                scorer->rejected_count, scorer->limited_count);
}

static void answer_input(Scorer *scorer) {
    choose_limits(scorer);
    size_t share = ipl_heap_limit_growth(HEAP_SIZE) / LINE_SHARE;
    size_t max_size = share < MAX_LINE_SIZE ? share : MAX_LINE_SIZE;
    IplLineFault fault = IPL_LINE_IS_WHOLE;
    for (const IplString *line = NULL; (line = ipl_input_line(max_size, &fault));)
        answer(scorer, (Bytes){line->bytes, line->size}, fault);
    report_unscored(scorer);
}

static void answer_own_program(Scorer *scorer) {
    assert(scorer->examples->program);
    choose_limits(scorer);
    ipl_heap_limit_growth(HEAP_SIZE);
    answer(scorer, (Bytes){scorer->examples->program, scorer->examples->program_size},
           IPL_LINE_IS_WHOLE);
    report_unscored(scorer);
}

typedef struct {
    const Options *options;
    const Source *source; // Of the examples.
    Stopwatch stopwatch;
    Examples examples;
    Scorer scorer;
} Run;

static IplStatus read_and_score(void *context) {
    Run *run = context;
    const Options *options = run->options;
    if (options->inputs.count > 0)
        ipl_input_open(options->inputs.items[0]);
    Diagnostics diagnostics = {.arena = options->arena};
    Diagnostic *misfit = diagnostics_check_encoding(&diagnostics, run->source);
    if (misfit)
        misfit->help = IPL_MISFIT_ADVICE;
    else
        examples_read(&run->examples, run->source, &diagnostics);
    compile_print_diagnostics(options, &diagnostics);
    stopwatch_end_phase(&run->stopwatch, "examples");
    if (diagnostics.error_count > 0)
        return IPL_STATUS_USAGE_ERROR;
    if (options->inputs.count == 0 && !run->examples.program)
        return report_error(
            "%s has no \"program\"; name a file of programs, or `-` for standard input",
            run->source->path);
    (options->inputs.count > 0 ? answer_input : answer_own_program)(&run->scorer);
    stopwatch_end_phase(&run->stopwatch, "score");
    return IPL_STATUS_OK;
}

static IplStatus host_scoring(const Options *options, const Source *source) {
    Run run = {options, source, stopwatch_start(options), .examples.arena = options->arena};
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
    if (options->inputs.count > 0 && compile_is_standard_path(options->inputs.items[0]) &&
        compile_is_standard_path(options->examples_path))
        return report_error("the examples and the programs cannot both be standard input");
    const Source *source =
        compile_read_text(options->arena, options->examples_path, ipl_input_encoding_name());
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
