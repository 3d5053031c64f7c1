// `ipl generate`: a line of JSON for each test case of a model, and a summary on standard error.
// Standard output, a pipe or a device gets each case as it is found. A file gets them all at the
// end, so that it is written whole or not at all.
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "hosts/venue/schema.h"
#include "support/json.h"
#include "support/machine.h"
#include "support/number.h"
#include "tools/compile.h"
#include "tools/prove/inquiry.h"
#include "tools/prove/prove.h"
#include "tools/report.h"
#include "tools/writing.h"

typedef struct {
    Inquiry inquiry;
    const char *path;
    int stream;      // -1 if the output is a file.
    Text unwritten;  // The cases so far, less those that the stream has had.
    int write_error; // An errno, or 0.
    Generation generation;
} Generator;

static void write_step(IplJson *json, CaseStep step) {
    ipl_json_begin_object(json);
    ipl_write_text(ipl_json_raw(ipl_json_key(json, "event")), step.event);
    if (step.answer)
        ipl_write_text(ipl_json_raw(ipl_json_key(json, "answer")), step.answer);
    ipl_json_end_object(json);
}

static void write_case(IplWriter *out, const TestCase *test) {
    IplJson json = ipl_json_new(out);
    ipl_json_begin_object(&json);
    ipl_json_text(ipl_json_key(&json, "flow"), test->flow);
    ipl_json_count(ipl_json_key(&json, "case"), test->number);
    ipl_json_begin_array(ipl_json_key(&json, "when"));
    for (size_t i = 0; i < test->when.count; i++)
        ipl_json_text(&json, test->when.items[i]);
    ipl_json_end_array(&json);
    ipl_json_begin_array(ipl_json_key(&json, "steps"));
    for (size_t i = 0; i < test->steps.count; i++)
        write_step(&json, test->steps.items[i]);
    ipl_json_end_array(&json);
    ipl_json_end_object(&json);
    ipl_write_byte(out, '\n');
}

static bool take_case(void *context, const TestCase *test) {
    Generator *generator = context;
    Text *unwritten = &generator->unwritten;
    write_case(text_writer(unwritten), test);
    generator->inquiry.progress.case_count++;
    if (generator->stream < 0)
        return true;
    progress_clear(&generator->inquiry.progress);
    generator->write_error = ipl_write_all(generator->stream, unwritten->bytes, unwritten->size);
    unwritten->size = 0;
    return generator->write_error == 0;
}

static void find_cases(void *context) {
    Generator *generator = context;
    generator->generation = prover_generate(&generator->inquiry.analysis, take_case, generator);
}

// The summary.

static void add_count(Text *summary, FlowCount flow) {
    size_t count = flow.case_count + flow.invalid_count;
    const char *invalid =
        flow.invalid_count > 0
            ? arena_format(summary->arena, ", %zu of them invalid", flow.invalid_count)
            : "";
    inquiry_add_line(summary, 0, "%s: %zu case%s%s", flow.name, count, ipl_plural(count), invalid);
}

static void add_remarks(Text *summary, const Generator *generator, Remarks remarks,
                        const char *lead) {
    for (size_t i = 0; i < remarks.count; i++) {
        Remark remark = remarks.items[i];
        inquiry_add_line(summary, 0, "%s: %s %s",
                         remark.site ? remark.site : generator->inquiry.source->path, lead,
                         remark.text);
    }
}

static void summarise(const Generator *generator) {
    const Generation *generation = &generator->generation;
    Text summary = {.arena = generator->inquiry.options->arena};
    for (size_t i = 0; i < generation->flows.count; i++)
        add_count(&summary, generation->flows.items[i]);
    add_remarks(&summary, generator, generation->unreached, "no case reaches");
    add_remarks(&summary, generator, generation->notes, "note:");
    add_remarks(&summary, generator, generation->undecided, "undecided:");
    size_t count = generator->inquiry.progress.case_count;
    text_format(&summary, "%zu case%s in all", count, ipl_plural(count));
    if (progress_is_interrupted())
        text_add(&summary, ", before an interrupt stopped the search");
    else if (generation->is_full)
        text_add(&summary, ", and a greater --max-cases would give more");
    else if (generation->undecided.count > 0)
        text_add(&summary, ", and what is undecided may have more");
    fprintf(stderr, "%s\n", text_string(&summary));
}

// The output.

static IplStatus report_write_error(const Generator *generator, int error) {
    return report_error("cannot write %s: %s",
                        compile_is_standard_path(generator->path) ? "the output" : generator->path,
                        strerror(error));
}

// A file is tried now, so that a wrong name does not cost a long search.
static IplStatus open_output(Generator *generator) {
    const char *path = generator->path;
    int error = 0;
    if (writing_is_device(path)) {
        int named = compile_is_standard_path(path) ? STDOUT_FILENO : ipl_named_descriptor(path);
        generator->stream = named >= 0 ? fcntl(named, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)
                                       : open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
        error = generator->stream < 0 ? errno : 0;
    } else {
        sigset_t before = ipl_hold_interrupts();
        IplReplacement trial;
        error = ipl_replacement_write(&trial, path, IPL_MODE_PLAIN, "", 0);
        ipl_replacement_finish(&trial, ECANCELED);
        ipl_release_interrupts(&before);
    }
    return error == 0 ? IPL_STATUS_OK : report_write_error(generator, error);
}

static bool is_partial(const Generation *generation) {
    return generation->is_full || generation->undecided.count > 0 || progress_is_interrupted();
}

// A search that has broken down before its first case must not cost the user an earlier suite.
static IplStatus write_file(const Generator *generator) {
    NewFile file = {generator->path,
                    .content = {generator->unwritten.bytes, generator->unwritten.size}};
    if (file.content.size > 0 || !is_partial(&generator->generation) ||
        access(file.path, F_OK) != 0)
        return writing_replace(generator->inquiry.options->arena, &file, 1);
    fprintf(stderr, "ipl: no case was found, so %s is left as it was\n", file.path);
    return IPL_STATUS_OK;
}

// As elsewhere, a reader that has gone away ends the work quietly.
static IplStatus conclude(const Generator *generator) {
    const Generation *generation = &generator->generation;
    if (generation->usage_problem)
        return report_error("%s", generation->usage_problem);
    if (generator->write_error == EPIPE)
        return IPL_STATUS_INCOMPLETE;
    if (generator->write_error != 0)
        return report_write_error(generator, generator->write_error);
    if (generator->stream < 0 && write_file(generator) != IPL_STATUS_OK)
        return IPL_STATUS_USAGE_ERROR;
    summarise(generator);
    return is_partial(generation) ? IPL_STATUS_INCOMPLETE : IPL_STATUS_OK;
}

static IplStatus generate_cases(const Options *options) {
    Generator generator = {.path = options->output_path ? options->output_path : "-",
                           .stream = -1,
                           .unwritten.arena = options->arena};
    Inquiry *inquiry = &generator.inquiry;
    IplStatus status = inquiry_open(inquiry, options);
    if (status != IPL_STATUS_OK)
        return status;
    if (inquiry->compiled.module->host != &ipl_venue_schema)
        return report_error("%s is no model, so it has no events to make cases of",
                            inquiry->source->path);
    status = options_spare_inputs(options, &inquiry->compiled, generator.path, "-o");
    if (status == IPL_STATUS_OK)
        status = open_output(&generator);
    if (status == IPL_STATUS_OK)
        status = inquiry_run(inquiry, find_cases, &generator);
    if (generator.stream >= 0)
        close(generator.stream);
    return status == IPL_STATUS_OK ? conclude(&generator) : status;
}

const Command generate_command = {
    "generate",
    "FILE",
    TAKES_ONE_FILE,
    generate_cases,
    "usage: ipl generate [OPTION...] FILE\n\n"
    "Writes a test case, as a line of JSON, for each path through each of a model's\n"
    "`messageFlows`, or else through each event. `ipl test --cases` plays them.\n"
    "The status is 5 if a path is undecided, or there are more than --max-cases.\n"
    "It needs the solver z3, or the one that IPL_SOLVER names.\n\n"
    "Options:\n"
    "  -o OUT             the file for the cases (default: standard output)\n"
    "  --flow ID          follow only this flow\n"
    "  --invalid          add a case for each rule that a flow's last event can break\n"
    "  --max-cases N      stop after this many (default 10000)\n" HELP_BOUND
    "  --seconds N        the time for each question about a path (default 30)\n" HELP_IPL_OPTIONS
    "\nExample:\n  ipl generate --invalid examples/venue.ipl -o cases.jsonl\n",
};
