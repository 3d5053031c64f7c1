// Checks given states, one by one or as a run.
//
// On a run, `eventually F` is true at each step up to the last one at which F is. So for each value
// of its variables it has one *future*, which memoises that step, and F is evaluated at most once
// for each step.
#include "hosts/states/run.h"

#include <assert.h>
#include <inttypes.h>

#include "hosts/host.h"
#include "hosts/states/checker.h"
#include "hosts/states/notation.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

typedef struct {
    bool is_known;
    // For each truth value, one more than the last step at which F has at least that value.
    int64_t ends[IPL_TRUTH_TRUE + 1];
} Future;

typedef struct {
    uint64_t *states;
    size_t length;
    size_t capacity;
    bool has_loop;
    size_t loop_start;
    Future *futures;
} Run;

static Run *active;

// Makes this the run that compiled code sees. All its states must have been read.
static void start_run(Run *run) {
    assert(run->length > 0 && (!run->has_loop || run->loop_start < run->length));
    if (ipl_checker_active->system->future_count > IPL_MAX_FUTURES)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "at these sizes the temporal formulas have more than %d instances",
                 IPL_MAX_FUTURES);
    active = run;
    run->futures =
        ipl_allocate_zeros((size_t)ipl_checker_active->system->future_count * sizeof(Future));
}

void ipl_states_run_visit(int64_t step) {
    size_t width = ipl_checker_active->width;
    ipl_state_copy(ipl_checker_active->areas[IPL_AREA_CURRENT],
                   active->states + (size_t)step * width, width);
}

int64_t ipl_states_future_begin(int64_t future) {
    bool was_known = active->futures[future].is_known;
    active->futures[future].is_known = true;
    return was_known ? -1 : (int64_t)active->length - 1;
}

int64_t ipl_states_future_note(int64_t future, int64_t step, int64_t truth) {
    int64_t *ends = active->futures[future].ends;
    for (int64_t i = IPL_TRUTH_UNKNOWN; i <= truth; i++)
        ends[i] = ends[i] > 0 ? ends[i] : step + 1;
    return truth == IPL_TRUTH_TRUE ? -1 : step - 1;
}

// At a step inside the loop, every step of the loop is still to come.
int64_t ipl_states_future_truth(int64_t future, int64_t step) {
    const int64_t *ends = active->futures[future].ends;
    if (active->has_loop && step > (int64_t)active->loop_start)
        step = (int64_t)active->loop_start;
    if (step < ends[IPL_TRUTH_TRUE])
        return IPL_TRUTH_TRUE;
    return step < ends[IPL_TRUTH_UNKNOWN] || !active->has_loop ? IPL_TRUTH_UNKNOWN
                                                               : IPL_TRUTH_FALSE;
}

static void mark_loop(Run *run, IplStateFile *file) {
    IplReader *line = &file->lines.reader;
    if (!(run->has_loop ? ipl_reader_fail(line, "a run can have only one loop")
                        : ipl_reader_expect_end(line)))
        ipl_lines_reject(&file->lines);
    run->has_loop = true;
    run->loop_start = run->length;
}

static void read_run(const IplChecker *checker, const char *path, Run *run) {
    IplStateFile file = ipl_state_file_open(checker, path);
    while (ipl_state_file_next(&file)) {
        if (ipl_reader_match(&file.lines.reader, "\"loop\"")) {
            mark_loop(run, &file);
            continue;
        }
        run->states = ipl_reserve_bytes(run->states, run->length, &run->capacity,
                                        checker->width * sizeof *run->states);
        ipl_state_file_read(checker, &file, run->states + run->length++ * checker->width);
    }
    if (run->has_loop && run->loop_start == run->length)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "%s:%zu: \"loop\" must come before the states that repeat, but none follows",
                 file.lines.name, file.lines.number);
}

static IplTruth evaluate_on_run(const IplChecker *checker, const Run *run, size_t property) {
    assert(!(checker->properties[property]->flags & IPL_PROPERTY_IN_ACTION));
    size_t steps = ipl_states_is_state_property(checker->properties[property]) ? run->length : 1;
    IplFinding *finding = &checker->findings[property];
    for (finding->step = 0; finding->step < steps; finding->step++) {
        ipl_states_run_visit((int64_t)finding->step);
        if (ipl_checker_evaluate(checker, property) == IPL_TRUTH_FALSE)
            return IPL_TRUTH_FALSE;
    }
    return finding->truth = finding->has_been_unknown ? IPL_TRUTH_UNKNOWN : IPL_TRUTH_TRUE;
}

static void write_run_finding(IplStatePrinter printer, size_t place, bool is_first) {
    const IplProperty *property = printer.checker->properties[place];
    IplFinding finding = printer.checker->findings[place];
    if (printer.json)
        ipl_write_text(printer.out, is_first ? "{" : ", {");
    else
        ipl_write_format(printer.out, "%s:%" PRId64 ": ", property->file->bytes, property->line);
    ipl_states_write_finding(printer, place);
    if (finding.truth == IPL_TRUTH_FALSE && ipl_states_is_state_property(property))
        ipl_write_format(printer.out, "%s%zu", printer.json ? ", \"step\": " : " at step ",
                         finding.step);
    else if (finding.truth == IPL_TRUTH_TRUE && !printer.json)
        ipl_write_text(printer.out, " on this run, at these sizes");
    ipl_write_text(printer.out, printer.json ? "}" : "\n");
}

static void write_run_findings(IplStatePrinter printer, const Run *run) {
    if (printer.json)
        ipl_write_format(printer.out, "{\"states\": %zu, \"results\": [", run->length);
    for (size_t i = 0, count = 0; i < printer.checker->property_count; i++)
        if (!(printer.checker->properties[i]->flags & IPL_PROPERTY_IN_ACTION))
            write_run_finding(printer, i, count++ == 0);
    if (printer.json)
        ipl_write_text(printer.out, "]");
    else if (run->has_loop)
        ipl_write_format(printer.out, "The run has steps 0 to %zu, and repeats from step %zu.",
                         run->length - 1, run->loop_start);
    else
        ipl_write_format(printer.out, "The run has steps 0 to %zu, and what follows is unknown.",
                         run->length - 1);
    ipl_states_write_overrun(printer, "\n");
    ipl_write_text(printer.out, printer.json ? "}\n" : "\n");
}

IplStatus ipl_states_check_run(IplChecker *checker, const char *path, bool json) {
    Run run = {0};
    read_run(checker, path, &run);
    start_run(&run);
    IplStatus status = IPL_STATUS_OK;
    for (size_t i = 0; i < checker->property_count; i++)
        if (!(checker->properties[i]->flags & IPL_PROPERTY_IN_ACTION))
            status = ipl_states_status_with(status, evaluate_on_run(checker, &run, i));
    ipl_host_note_status(status);
    write_run_findings((IplStatePrinter){checker, ipl_output(), json}, &run);
    return status;
}

// States that are checked one by one.

// A property with no label is identified by its line.
static void write_brief_finding(IplStatePrinter printer, size_t place) {
    const IplProperty *property = printer.checker->properties[place];
    if (printer.json)
        ipl_write_text(printer.out, "{");
    else if (property->label->size == 0)
        ipl_write_format(printer.out, "line %" PRId64 "'s ", property->line);
    ipl_states_write_finding(printer, place);
    ipl_write_text(printer.out, printer.json ? "}" : "");
}

static void write_answer(IplStatePrinter printer, const IplStateFile *file) {
    if (printer.json)
        ipl_write_text(printer.out, "{\"results\": [");
    else
        ipl_write_format(printer.out, "%s:%zu: ", file->lines.name, file->lines.number);
    size_t count = 0;
    for (size_t i = 0; i < printer.checker->property_count; i++) {
        if (!ipl_states_is_state_property(printer.checker->properties[i]))
            continue;
        if (count++ > 0)
            ipl_write_text(printer.out, printer.json ? ", " : "; ");
        write_brief_finding(printer, i);
    }
    if (printer.json)
        ipl_write_text(printer.out, "]");
    else
        ipl_write_text(printer.out, count > 0 ? ", at these sizes" : "there is nothing to check");
    ipl_states_write_overrun(printer, ". ");
    ipl_write_text(printer.out, printer.json ? "}" : "");
    ipl_output_end_line();
}

IplStatus ipl_states_check_each(IplChecker *checker, const char *path, bool json) {
    IplStatus status = IPL_STATUS_OK;
    for (IplStateFile file = ipl_state_file_open(checker, path); ipl_state_file_next(&file);) {
        ipl_state_file_read(checker, &file, checker->areas[IPL_AREA_CURRENT]);
        checker->overrun = NULL;
        for (size_t i = 0; i < checker->property_count; i++)
            if (ipl_states_is_state_property(checker->properties[i]))
                status = ipl_states_status_with(status, ipl_checker_evaluate(checker, i));
        ipl_host_note_status(
            ipl_states_status_with(status, IPL_TRUTH_UNKNOWN)); // More states may follow.
        write_answer((IplStatePrinter){checker, ipl_output(), json}, &file);
    }
    return status;
}
