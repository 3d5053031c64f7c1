#include "hosts/states/report.h"

#include <inttypes.h>

#include "hosts/host.h"
#include "hosts/states/notation.h"
#include "hosts/states/trace.h"
#include "runtime/io/print.h"
#include "support/number.h"

// What is in an action is of interest only if it has failed, or could not be worked out.
static bool is_listed(const IplChecker *checker, size_t property) {
    int64_t roles = checker->properties[property]->roles;
    IplFinding finding = checker->findings[property];
    return roles & IPL_IN_ACTION ? finding.truth == IPL_FALSE || finding.has_been_unknown
                                 : !(roles & IPL_ASSUMED);
}

static bool has_no_model(const IplStateSearch *search) {
    return ipl_search_is_complete(search) && search->checked_count == 0;
}

// Whether a value beyond a sort has kept anything from being checked.
static bool is_in_doubt(const IplChecker *checker) {
    bool is_found = ipl_is_cut_off(checker);
    for (size_t i = 0; i < checker->property_count; i++)
        is_found |= checker->findings[i].has_been_unknown;
    return is_found;
}

static const char *why_no_model(const IplStateSearch *search) {
    if (search->given)
        return "no model of the axioms gives an initial state that agrees with --given";
    return search->model_count == 0 ? "the axioms and initial conditions have no model"
                                    : "no model of the axioms gets through init";
}

static void write_arguments(IplScribe scribe, const IplTraceStep *step) {
    const uint64_t *value = step->arguments;
    for (const IplCell *at = step->move->parameters; at; at = at->tail) {
        const IplBinding *parameter = at->head.address;
        if (!scribe.json)
            ipl_write_format(scribe.out, "%s = ", parameter->name->bytes);
        ipl_write_element(scribe, parameter->domain, (int64_t)*value++);
        ipl_write_text(scribe.out, at->tail ? ", " : "");
    }
}

static void write_json_trace(IplScribe scribe, const IplTraceStep *start) {
    const uint64_t *state = start->state;
    ipl_write_text(scribe.out, ", \"trace\": [");
    for (const IplTraceStep *step = start->next; step; step = step->next) {
        ipl_write_text(scribe.out, "{\"action\": ");
        ipl_write_json_string(scribe.out, step->move->name);
        ipl_write_text(scribe.out, ", \"args\": [");
        write_arguments(scribe, step);
        ipl_write_text(scribe.out, step->next ? "]}, " : "]}");
        state = step->state;
    }
    ipl_write_text(scribe.out, "], \"initial\": ");
    ipl_write_json_state(scribe, start->state);
    ipl_write_text(scribe.out, ", \"state\": ");
    ipl_write_json_state(scribe, state);
}

static void write_json(IplScribe scribe, const IplStateSearch *search, const IplTraceStep *trace) {
    const IplChecker *checker = search->checker;
    ipl_write_format(scribe.out, "{\"states\": %zu, \"complete\": %s", search->checked_count,
                     ipl_search_is_complete(search) ? "true" : "false");
    if (search->ending != IPL_FINISHED && !trace && search->initial_count > 0 &&
        !is_in_doubt(checker))
        ipl_write_format(scribe.out, ", \"depth\": %zu", search->depth);
    if (has_no_model(search))
        ipl_write_format(scribe.out, ", \"error\": \"%s\"", why_no_model(search));
    if (ipl_is_cut_off(checker))
        ipl_write_overrun(scribe, "");
    ipl_write_text(scribe.out, ", \"results\": [");
    const char *separator = "";
    for (size_t i = 0; i < checker->property_count; i++) {
        if (!is_listed(checker, i))
            continue;
        ipl_write_format(scribe.out, "%s{", separator);
        ipl_write_finding(scribe, i);
        if (trace && checker->findings[i].truth == IPL_FALSE)
            write_json_trace(scribe, trace);
        ipl_write_text(scribe.out, "}");
        separator = ", ";
    }
    ipl_write_text(scribe.out, "]}\n");
}

static void write_state(IplScribe scribe, const char *heading, const uint64_t *state) {
    ipl_write_format(scribe.out, "%s\n", heading);
    if (ipl_write_cells(scribe, "    ", state, NULL) == 0)
        ipl_write_text(scribe.out, "    nothing is true\n");
}

static void write_step(IplScribe scribe, size_t number, const IplTraceStep *step,
                       const uint64_t *before) {
    ipl_write_format(scribe.out, "%zu. %s%s", number, step->move->name->bytes,
                     step->move->parameters ? "(" : "");
    write_arguments(scribe, step);
    ipl_write_text(scribe.out, step->move->parameters ? ")\n" : "\n");
    ipl_write_cells(scribe, "    ", step->state, before);
}

static void write_trace(IplScribe scribe, const IplTraceStep *step, bool ends_at_check) {
    static const char *const last_headings[2][2] = {
        {"In the initial state", "At the check, during init"}, {"End", "At the check"}};
    ipl_write_text(scribe.out, "\n");
    if (step->next)
        write_state(scribe, "Start", step->state);
    size_t number = 0;
    for (; step->next; step = step->next)
        write_step(scribe, ++number, step->next, step->state);
    write_state(scribe, last_headings[number > 0][ends_at_check], step->state);
    ipl_write_text(scribe.out, "\n");
}

static void write_findings(IplScribe scribe) {
    const IplChecker *checker = scribe.checker;
    for (size_t i = 0; i < checker->property_count; i++) {
        const IplProperty *property = checker->properties[i];
        if (!is_listed(checker, i))
            continue;
        ipl_write_format(scribe.out, "%s:%" PRId64 ": ", property->file->bytes, property->line);
        ipl_write_finding(scribe, i);
        if (checker->findings[i].truth == IPL_TRUE)
            ipl_write_text(scribe.out, " at these sizes");
        if (property->roles & IPL_TEMPORAL)
            ipl_write_text(scribe.out, "; --trace checks it on a run");
        ipl_write_text(scribe.out, "\n");
    }
}

static void write_depth(IplWriter *out, const IplStateSearch *search) {
    if (search->initial_count == 0)
        ipl_write_text(out, "\nThat is not yet all of the initial states.");
    else if (search->depth == 0)
        ipl_write_text(out, "\nNothing fails in any initial state.");
    else
        ipl_write_format(out, "\nNothing fails in any run of up to %zu step%s.", search->depth,
                         ipl_plural(search->depth));
}

static void write_coverage(IplScribe scribe, const IplStateSearch *search) {
    static const char *const openings[] = {
        [IPL_FINISHED] = "Visited all",
        [IPL_REFUTED] = "Stopped at the failure, after",
        [IPL_BROKEN] = "Stopped at the failure, after",
        [IPL_AT_LIMIT] = "Stopped at the limit of",
        [IPL_INTERRUPTED] = "Interrupted after",
        [IPL_TERMINATED] = "Interrupted after",
        [IPL_FAILED] = "Stopped by an error, after",
    };
    size_t count = search->checked_count;
    if (has_no_model(search))
        ipl_write_format(scribe.out, "There is nothing to check: %s", why_no_model(search));
    else if (search->ending == IPL_FINISHED && !ipl_search_is_complete(search))
        ipl_write_format(scribe.out, "Visited only %zu state%s", count, ipl_plural(count));
    else if (count == 1 && search->ending == IPL_FINISHED)
        ipl_write_text(scribe.out, "Visited the only state");
    else
        ipl_write_format(scribe.out, "%s %zu state%s", openings[search->ending], count,
                         ipl_plural(count));
    ipl_write_sizes(scribe, ", at these sizes: ");
    ipl_write_text(scribe.out, ".");
    if (is_in_doubt(search->checker))
        ipl_write_overrun(scribe, "\n");
    else if (search->ending >= IPL_AT_LIMIT)
        write_depth(scribe.out, search);
    ipl_write_text(scribe.out, "\n");
}

static IplStatus status_of(const IplStateSearch *search) {
    const IplChecker *checker = search->checker;
    if (search->ending == IPL_FAILED)
        return search->error.status;
    if (search->ending == IPL_INTERRUPTED || search->ending == IPL_TERMINATED)
        return search->ending == IPL_INTERRUPTED ? IPL_STATUS_INTERRUPTED : IPL_STATUS_TERMINATED;
    if (has_no_model(search))
        return IPL_STATUS_NEGATIVE;
    IplStatus status = ipl_search_is_complete(search) ? IPL_STATUS_OK : IPL_STATUS_INCOMPLETE;
    for (size_t i = 0; i < checker->property_count; i++)
        if (is_listed(checker, i))
            status = ipl_status_with(status, checker->findings[i].truth);
    return status;
}

IplStatus ipl_report_search(const IplStateSearch *search, bool json) {
    IplScribe scribe = {search->checker, ipl_output(), json};
    IplStatus status = ipl_host_note_status(status_of(search));
    bool has_failure = search->ending == IPL_REFUTED || search->ending == IPL_BROKEN;
    const IplTraceStep *trace = has_failure ? ipl_retrace(search) : NULL;
    if (json) {
        write_json(scribe, search, trace);
    } else {
        write_findings(scribe);
        if (trace)
            write_trace(scribe, trace, search->ending == IPL_BROKEN);
        write_coverage(scribe, search);
    }
    if (search->ending == IPL_FAILED)
        ipl_rethrow(search->error);
    return status;
}
