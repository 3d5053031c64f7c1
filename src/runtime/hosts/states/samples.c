#include "runtime/hosts/states/samples.h"

#include <inttypes.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"
#include "runtime/hosts/states/judge.h"
#include "runtime/hosts/states/notation.h"
#include "runtime/hosts/states/read.h"
#include "runtime/hosts/states/run.h"
#include "runtime/input.h"

typedef struct {
    const char *name;
    size_t line_number;
    IplReader line;
    bool has_any;
    uint64_t *mask;
} StateFile;

static StateFile open_states(const IplChecker *checker, const char *path) {
    return (StateFile){ipl_input_open(path), .mask = ipl_new_states(checker, 1)};
}

// Passes over blank ones. A file with nothing else is more likely a mishap than a success.
static bool next_line(StateFile *file) {
    for (const IplString *line = ipl_input_line(); line; line = ipl_input_line()) {
        file->line = ipl_reader_new(line, IPL_NOTATION_JSON);
        file->line_number++;
        if (!ipl_reader_at_end(&file->line))
            return file->has_any = true;
    }
    if (!file->has_any)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s has no states", file->name);
    return false;
}

static void read_line(const IplChecker *checker, StateFile *file, uint64_t *state) {
    if (!ipl_read_state(checker, &file->line, (IplPartialState){state, file->mask}, true))
        ipl_reader_reject(&file->line, file->name, file->line_number);
}

static bool is_about_a_state(const IplProperty *property) {
    return !(property->roles & (IPL_TEMPORAL | IPL_IN_ACTION));
}

// One that has no label is known by its line.
static void write_brief_finding(IplScribe scribe, size_t place) {
    const IplProperty *property = scribe.checker->properties[place];
    if (scribe.json)
        ipl_write_text(scribe.out, "{");
    else if (property->label->size == 0)
        ipl_write_format(scribe.out, "line %" PRId64 "'s ", property->line);
    ipl_write_finding(scribe, place);
    ipl_write_text(scribe.out, scribe.json ? "}" : "");
}

static void write_answer(IplScribe scribe, const StateFile *file) {
    if (scribe.json)
        ipl_write_text(scribe.out, "{\"results\": [");
    else
        ipl_write_format(scribe.out, "%s:%zu: ", file->name, file->line_number);
    size_t count = 0;
    for (size_t i = 0; i < scribe.checker->property_count; i++) {
        if (!is_about_a_state(scribe.checker->properties[i]))
            continue;
        if (count++ > 0)
            ipl_write_text(scribe.out, scribe.json ? ", " : "; ");
        write_brief_finding(scribe, i);
    }
    if (scribe.json)
        ipl_write_text(scribe.out, "]");
    else
        ipl_write_text(scribe.out, count > 0 ? ", at these sizes" : "there is nothing to check");
    ipl_write_overrun(scribe, ". ");
    ipl_write_text(scribe.out, scribe.json ? "}" : "");
    ipl_output_end_line();
}

bool ipl_judge_states(IplChecker *checker, const char *path, bool json) {
    bool has_failure = false;
    for (StateFile file = open_states(checker, path); next_line(&file);) {
        read_line(checker, &file, checker->areas[IPL_CURRENT]);
        checker->overrun = NULL;
        for (size_t i = 0; i < checker->property_count; i++)
            if (is_about_a_state(checker->properties[i]))
                has_failure |= ipl_evaluate(checker, i) == IPL_FALSE;
        write_answer((IplScribe){checker, ipl_output(), json}, &file);
    }
    return has_failure;
}

static void mark_loop(IplRun *run, StateFile *file) {
    bool is_sound = run->has_loop ? ipl_reader_fail(&file->line, "a run can have only one loop")
                                  : ipl_reader_at_end(&file->line) ||
                                        ipl_reader_expected(&file->line, "nothing more");
    if (!is_sound)
        ipl_reader_reject(&file->line, file->name, file->line_number);
    run->has_loop = true;
    run->loop_start = run->length;
}

static void read_run(const IplChecker *checker, const char *path, IplRun *run) {
    StateFile file = open_states(checker, path);
    while (next_line(&file)) {
        if (ipl_reader_match(&file.line, "\"loop\"")) {
            mark_loop(run, &file);
            continue;
        }
        run->states = ipl_reserve_bytes(run->states, run->length, &run->capacity,
                                        checker->width * sizeof *run->states);
        read_line(checker, &file, run->states + run->length++ * checker->width);
    }
    if (run->has_loop && run->loop_start == run->length)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "%s:%zu: \"loop\" must come before the states that repeat, but none follows",
                 file.name, file.line_number);
}

static IplTruth evaluate_on_run(const IplChecker *checker, const IplRun *run, size_t property) {
    size_t steps = is_about_a_state(checker->properties[property]) ? run->length : 1;
    IplTruth truth = IPL_TRUE;
    for (size_t step = 0; step < steps && truth == IPL_TRUE; step++) {
        ipl_run_visit((int64_t)step);
        truth = ipl_evaluate(checker, property);
        checker->findings[property].step = step;
    }
    return truth;
}

static void write_run_finding(IplScribe scribe, size_t place, bool is_first) {
    const IplProperty *property = scribe.checker->properties[place];
    IplFinding finding = scribe.checker->findings[place];
    if (scribe.json)
        ipl_write_text(scribe.out, is_first ? "{" : ", {");
    else
        ipl_write_format(scribe.out, "%s:%" PRId64 ": ", property->file->bytes, property->line);
    ipl_write_finding(scribe, place);
    if (finding.truth == IPL_FALSE && is_about_a_state(property))
        ipl_write_format(scribe.out, "%s%zu", scribe.json ? ", \"step\": " : " at step ",
                         finding.step);
    else if (finding.truth == IPL_TRUE && !scribe.json)
        ipl_write_text(scribe.out, " on this run, at these sizes");
    ipl_write_text(scribe.out, scribe.json ? "}" : "\n");
}

static void write_run_findings(IplScribe scribe, const IplRun *run) {
    if (scribe.json)
        ipl_write_format(scribe.out, "{\"states\": %zu, \"results\": [", run->length);
    for (size_t i = 0, count = 0; i < scribe.checker->property_count; i++)
        if (!(scribe.checker->properties[i]->roles & IPL_IN_ACTION))
            write_run_finding(scribe, i, count++ == 0);
    if (scribe.json)
        ipl_write_text(scribe.out, "]");
    else if (run->has_loop)
        ipl_write_format(scribe.out, "The run has steps 0 to %zu, and repeats from step %zu.",
                         run->length - 1, run->loop_start);
    else
        ipl_write_format(scribe.out, "The run has steps 0 to %zu, and what follows is unknown.",
                         run->length - 1);
    ipl_write_overrun(scribe, "\n");
    ipl_write_text(scribe.out, scribe.json ? "}\n" : "\n");
}

bool ipl_judge_run(IplChecker *checker, const char *path, bool json) {
    IplRun run = {0};
    read_run(checker, path, &run);
    ipl_run_start(&run);
    bool has_failure = false;
    for (size_t i = 0; i < checker->property_count; i++)
        if (!(checker->properties[i]->roles & IPL_IN_ACTION))
            has_failure |= evaluate_on_run(checker, &run, i) == IPL_FALSE;
    write_run_findings((IplScribe){checker, ipl_output(), json}, &run);
    return has_failure;
}
