#include "hosts/states/replay.h"

#include <inttypes.h>

#include "hosts/host.h"
#include "hosts/states/judge.h"
#include "hosts/states/notation.h"
#include "hosts/states/read.h"
#include "hosts/states/run.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

static void mark_loop(IplRun *run, IplStateFile *file) {
    IplReader *line = &file->lines.reader;
    if (!(run->has_loop ? ipl_reader_fail(line, "a run can have only one loop")
                        : ipl_reader_expect_end(line)))
        ipl_lines_reject(&file->lines);
    run->has_loop = true;
    run->loop_start = run->length;
}

static void read_run(const IplChecker *checker, const char *path, IplRun *run) {
    IplStateFile file = ipl_open_states(checker, path);
    while (ipl_next_state_line(&file)) {
        if (ipl_reader_match(&file.lines.reader, "\"loop\"")) {
            mark_loop(run, &file);
            continue;
        }
        run->states = ipl_reserve_bytes(run->states, run->length, &run->capacity,
                                        checker->width * sizeof *run->states);
        ipl_read_state_line(checker, &file, run->states + run->length++ * checker->width);
    }
    if (run->has_loop && run->loop_start == run->length)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "%s:%zu: \"loop\" must come before the states that repeat, but none follows",
                 file.lines.name, file.lines.number);
}

static IplTruth evaluate_on_run(const IplChecker *checker, const IplRun *run, size_t property) {
    size_t steps = ipl_is_about_a_state(checker->properties[property]) ? run->length : 1;
    IplFinding *finding = &checker->findings[property];
    for (finding->step = 0; finding->step < steps; finding->step++) {
        ipl_run_visit((int64_t)finding->step);
        if (ipl_evaluate(checker, property) == IPL_FALSE)
            return IPL_FALSE;
    }
    return finding->truth = finding->has_been_unknown ? IPL_UNKNOWN : IPL_TRUE;
}

static void write_run_finding(IplScribe scribe, size_t place, bool is_first) {
    const IplProperty *property = scribe.checker->properties[place];
    IplFinding finding = scribe.checker->findings[place];
    if (scribe.json)
        ipl_write_text(scribe.out, is_first ? "{" : ", {");
    else
        ipl_write_format(scribe.out, "%s:%" PRId64 ": ", property->file->bytes, property->line);
    ipl_write_finding(scribe, place);
    if (finding.truth == IPL_FALSE && ipl_is_about_a_state(property))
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

IplStatus ipl_judge_run(IplChecker *checker, const char *path, bool json) {
    IplRun run = {0};
    read_run(checker, path, &run);
    ipl_run_start(&run);
    IplStatus status = IPL_STATUS_OK;
    for (size_t i = 0; i < checker->property_count; i++)
        if (!(checker->properties[i]->roles & IPL_IN_ACTION))
            status = ipl_status_with(status, evaluate_on_run(checker, &run, i));
    ipl_host_note_status(status);
    write_run_findings((IplScribe){checker, ipl_output(), json}, &run);
    return status;
}
