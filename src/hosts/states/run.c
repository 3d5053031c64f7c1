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

    size_t steps = ipl_states_is_state_property(checker->properties[property]) ? run->length : 1;
    IplFinding *finding = &checker->findings[property];
    for (finding->step = 0; finding->step < steps; finding->step++) {
        ipl_states_run_visit((int64_t)finding->step);
        if (ipl_checker_evaluate(checker, property) == IPL_TRUTH_FALSE)
            return IPL_TRUTH_FALSE;
    }
    return finding->truth = finding->has_been_unknown ? IPL_TRUTH_UNKNOWN : IPL_TRUTH_TRUE;
}

static bool is_checked_on_run(const IplProperty *property) {
    return !(property->flags & IPL_PROPERTY_IN_ACTION);
}

// Whether the finding says at which step the property fails.
static bool has_failing_step(const IplChecker *checker, size_t index) {
    return checker->findings[index].truth == IPL_TRUTH_FALSE &&
           ipl_states_is_state_property(checker->properties[index]);
}

static void write_run_json(IplWriter *out, const IplChecker *checker, const Run *run) {
    IplJson json = ipl_json_new(out);
    ipl_json_begin_object(&json);
    ipl_json_count(ipl_json_key(&json, "states"), run->length);
    ipl_json_begin_array(ipl_json_key(&json, "results"));
    for (size_t i = 0; i < checker->property_count; i++) {
        if (!is_checked_on_run(checker->properties[i]))
            continue;
        ipl_json_begin_object(&json);
        ipl_states_json_finding(&json, checker, i);
        if (has_failing_step(checker, i))
            ipl_json_count(ipl_json_key(&json, "step"), checker->findings[i].step);
        ipl_json_end_object(&json);
    }
    ipl_json_end_array(&json);
    ipl_states_json_overrun(&json, checker);
    ipl_json_end_object(&json);
}

static void write_run_finding(IplWriter *out, const IplChecker *checker, size_t index) {
    const IplProperty *property = checker->properties[index];
    ipl_write_format(out, "%s:%" PRId64 ": ", property->file->bytes, property->line);
    ipl_states_write_finding(out, checker, index);
    if (has_failing_step(checker, index))
        ipl_write_format(out, " at step %zu", checker->findings[index].step);
    else if (checker->findings[index].truth == IPL_TRUTH_TRUE)
        ipl_write_text(out, " on this run, at these sizes");
    ipl_write_text(out, "\n");
}

static void write_run_text(IplWriter *out, const IplChecker *checker, const Run *run) {
    for (size_t i = 0; i < checker->property_count; i++)
        if (is_checked_on_run(checker->properties[i]))
            write_run_finding(out, checker, i);
    if (run->has_loop)
        ipl_write_format(out, "The run has steps 0 to %zu, and repeats from step %zu.",
                         run->length - 1, run->loop_start);
    else
        ipl_write_format(out, "The run has steps 0 to %zu, and what follows is unknown.",
                         run->length - 1);
    ipl_states_write_overrun(out, checker, "\n");
}

IplStatus ipl_states_check_run(IplChecker *checker, const char *path, bool json) {
    Run run = {0};
    read_run(checker, path, &run);
    start_run(&run);
    IplStatus status = IPL_STATUS_OK;
    for (size_t i = 0; i < checker->property_count; i++)
        if (is_checked_on_run(checker->properties[i]))
            status = ipl_states_status_with(status, evaluate_on_run(checker, &run, i));
    ipl_host_note_status(status);
    (json ? write_run_json : write_run_text)(ipl_output(), checker, &run);
    ipl_write_text(ipl_output(), "\n");
    return status;
}

// States that are checked one by one.

static void write_state_json(IplWriter *out, const IplChecker *checker) {
    IplJson json = ipl_json_new(out);
    ipl_json_begin_object(&json);
    ipl_json_begin_array(ipl_json_key(&json, "results"));
    for (size_t i = 0; i < checker->property_count; i++) {
        if (!ipl_states_is_state_property(checker->properties[i]))
            continue;
        ipl_json_begin_object(&json);
        ipl_states_json_finding(&json, checker, i);
        ipl_json_end_object(&json);
    }
    ipl_json_end_array(&json);
    ipl_states_json_overrun(&json, checker);
    ipl_json_end_object(&json);
}

// A property with no label is identified by its line.
static void write_state_text(IplWriter *out, const IplChecker *checker, const IplStateFile *file) {
    ipl_write_format(out, "%s:%zu: ", file->lines.name, file->lines.number);
    size_t count = 0;
    for (size_t i = 0; i < checker->property_count; i++) {
        const IplProperty *property = checker->properties[i];
        if (!ipl_states_is_state_property(property))
            continue;
        ipl_write_text(out, count++ > 0 ? "; " : "");
        if (property->label->size == 0)
            ipl_write_format(out, "line %" PRId64 "'s ", property->line);
        ipl_states_write_finding(out, checker, i);
    }
    ipl_write_text(out, count > 0 ? ", at these sizes" : "there is nothing to check");
    ipl_states_write_overrun(out, checker, ". ");
}

IplStatus ipl_states_check_each(IplChecker *checker, const char *path, bool json) {
    IplStatus status = IPL_STATUS_OK;
    for (IplStateFile file = ipl_state_file_open(checker, path); ipl_state_file_next(&file);) {
        ipl_state_file_read(checker, &file, checker->areas[IPL_AREA_CURRENT]);
        checker->overrun = NULL;
        for (size_t i = 0; i < checker->property_count; i++)
            if (ipl_states_is_state_property(checker->properties[i]))
                status = ipl_states_status_with(status, ipl_checker_evaluate(checker, i));
        // The verdict is incomplete for as long as more states may follow.
        ipl_host_note_status(ipl_states_status_with(status, IPL_TRUTH_UNKNOWN));
        if (json)
            write_state_json(ipl_output(), checker);
        else
            write_state_text(ipl_output(), checker, &file);
        ipl_output_end_line();
    }
    return status;
}
