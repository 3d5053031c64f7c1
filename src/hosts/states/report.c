// Prints the result of a search, as text or JSON: the verdict on each property, the trace to a
// failure, and how much was covered.
#include <inttypes.h>

#include "hosts/host.h"
#include "hosts/states/notation.h"
#include "hosts/states/search.h"
#include "runtime/io/print.h"
#include "support/number.h"

// An assertion in an action is listed only if it has failed or was unknown.
static bool is_listed(const IplChecker *checker, size_t property) {
    int64_t flags = checker->properties[property]->flags;
    IplFinding finding = checker->findings[property];
    return flags & IPL_PROPERTY_IN_ACTION
               ? finding.truth == IPL_TRUTH_FALSE || finding.has_been_unknown
               : !(flags & IPL_PROPERTY_ASSUMED);
}

static bool has_no_model(const IplStateSearch *search) {
    return ipl_search_is_complete(search) && search->checked_count == 0;
}

// Whether a value beyond a sort has kept anything from being checked.
static bool is_in_doubt(const IplChecker *checker) {
    bool is_found = ipl_checker_is_cut_off(checker);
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

static void write_arguments(IplStatePrinter printer, const IplTraceStep *step) {
    const uint64_t *value = step->arguments;
    for (const IplCell *at = step->action->parameters; at; at = at->tail) {
        const IplBinding *parameter = at->head.address;
        if (!printer.json)
            ipl_write_format(printer.out, "%s = ", parameter->name->bytes);
        ipl_states_write_element(printer, parameter->domain, (int64_t)*value++);
        ipl_write_text(printer.out, at->tail ? ", " : "");
    }
}

static void write_json_trace(IplStatePrinter printer, const IplTraceStep *start) {
    const uint64_t *state = start->state;
    ipl_write_text(printer.out, ", \"trace\": [");
    for (const IplTraceStep *step = start->next; step; step = step->next) {
        ipl_write_text(printer.out, "{\"action\": ");
        ipl_write_json_string(printer.out, step->action->name);
        ipl_write_text(printer.out, ", \"args\": [");
        write_arguments(printer, step);
        ipl_write_text(printer.out, step->next ? "]}, " : "]}");
        state = step->state;
    }
    ipl_write_text(printer.out, "], \"initial\": ");
    ipl_states_write_json(printer, start->state);
    ipl_write_text(printer.out, ", \"state\": ");
    ipl_states_write_json(printer, state);
}

static void write_json(IplStatePrinter printer, const IplStateSearch *search,
                       const IplTraceStep *trace) {
    const IplChecker *checker = search->checker;
    ipl_write_format(printer.out, "{\"states\": %zu, \"complete\": %s", search->checked_count,
                     ipl_search_is_complete(search) ? "true" : "false");
    if (search->ending != IPL_ENDING_FINISHED && !trace && search->initial_count > 0 &&
        !is_in_doubt(checker))
        ipl_write_format(printer.out, ", \"depth\": %zu", search->depth);
    if (has_no_model(search))
        ipl_write_format(printer.out, ", \"error\": \"%s\"", why_no_model(search));
    if (ipl_checker_is_cut_off(checker))
        ipl_states_write_overrun(printer, "");
    ipl_write_text(printer.out, ", \"results\": [");
    const char *separator = "";
    for (size_t i = 0; i < checker->property_count; i++) {
        if (!is_listed(checker, i))
            continue;
        ipl_write_format(printer.out, "%s{", separator);
        ipl_states_write_finding(printer, i);
        if (trace && checker->findings[i].truth == IPL_TRUTH_FALSE)
            write_json_trace(printer, trace);
        ipl_write_text(printer.out, "}");
        separator = ", ";
    }
    ipl_write_text(printer.out, "]}\n");
}

static void write_state(IplStatePrinter printer, const char *heading, const uint64_t *state) {
    ipl_write_format(printer.out, "%s\n", heading);
    if (ipl_states_write_cells(printer, "    ", state, NULL) == 0)
        ipl_write_text(printer.out, "    nothing is true\n");
}

static void write_step(IplStatePrinter printer, size_t number, const IplTraceStep *step,
                       const uint64_t *before) {
    ipl_write_format(printer.out, "%zu. %s%s", number, step->action->name->bytes,
                     step->action->parameters ? "(" : "");
    write_arguments(printer, step);
    ipl_write_text(printer.out, step->action->parameters ? ")\n" : "\n");
    ipl_states_write_cells(printer, "    ", step->state, before);
}

static void write_trace(IplStatePrinter printer, const IplTraceStep *step, bool ends_at_check) {
    static const char *const last_headings[2][2] = {
        {"In the initial state", "At the check, during init"}, {"End", "At the check"}};
    ipl_write_text(printer.out, "\n");
    if (step->next)
        write_state(printer, "Start", step->state);
    size_t number = 0;
    for (; step->next; step = step->next)
        write_step(printer, ++number, step->next, step->state);
    write_state(printer, last_headings[number > 0][ends_at_check], step->state);
    ipl_write_text(printer.out, "\n");
}

static void write_findings(IplStatePrinter printer) {
    const IplChecker *checker = printer.checker;
    for (size_t i = 0; i < checker->property_count; i++) {
        const IplProperty *property = checker->properties[i];
        if (!is_listed(checker, i))
            continue;
        ipl_write_format(printer.out, "%s:%" PRId64 ": ", property->file->bytes, property->line);
        ipl_states_write_finding(printer, i);
        if (checker->findings[i].truth == IPL_TRUTH_TRUE)
            ipl_write_text(printer.out, " at these sizes");
        if (property->flags & IPL_PROPERTY_TEMPORAL)
            ipl_write_text(printer.out, "; --trace checks it on a run");
        ipl_write_text(printer.out, "\n");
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

// Whether the search stopped before it had a verdict.
static bool is_cut_short(IplEnding ending) {
    return ending == IPL_ENDING_AT_LIMIT || ending == IPL_ENDING_INTERRUPTED ||
           ending == IPL_ENDING_TERMINATED || ending == IPL_ENDING_ERROR;
}

static void write_coverage(IplStatePrinter printer, const IplStateSearch *search) {
    static const char *const openings[] = {
        [IPL_ENDING_FINISHED] = "Visited all",
        [IPL_ENDING_INVARIANT_FAILS] = "Stopped at the failure, after",
        [IPL_ENDING_ASSERTION_FAILS] = "Stopped at the failure, after",
        [IPL_ENDING_AT_LIMIT] = "Stopped at the limit of",
        [IPL_ENDING_INTERRUPTED] = "Interrupted after",
        [IPL_ENDING_TERMINATED] = "Interrupted after",
        [IPL_ENDING_ERROR] = "Stopped by an error, after",
    };
    size_t count = search->checked_count;
    if (has_no_model(search))
        ipl_write_format(printer.out, "There is nothing to check: %s", why_no_model(search));
    else if (search->ending == IPL_ENDING_FINISHED && !ipl_search_is_complete(search))
        ipl_write_format(printer.out, "Visited only %zu state%s", count, ipl_plural(count));
    else if (count == 1 && search->ending == IPL_ENDING_FINISHED)
        ipl_write_text(printer.out, "Visited the only state");
    else
        ipl_write_format(printer.out, "%s %zu state%s", openings[search->ending], count,
                         ipl_plural(count));
    ipl_states_write_sizes(printer, ", at these sizes: ");
    ipl_write_text(printer.out, ".");
    if (is_in_doubt(search->checker))
        ipl_states_write_overrun(printer, "\n");
    else if (is_cut_short(search->ending))
        write_depth(printer.out, search);
    ipl_write_text(printer.out, "\n");
}

static IplStatus status_of(const IplStateSearch *search) {
    const IplChecker *checker = search->checker;
    if (search->ending == IPL_ENDING_ERROR)
        return search->error.status;
    if (search->ending == IPL_ENDING_INTERRUPTED || search->ending == IPL_ENDING_TERMINATED)
        return search->ending == IPL_ENDING_INTERRUPTED ? IPL_STATUS_INTERRUPTED
                                                        : IPL_STATUS_TERMINATED;
    if (has_no_model(search))
        return IPL_STATUS_NEGATIVE;
    IplStatus status = ipl_search_is_complete(search) ? IPL_STATUS_OK : IPL_STATUS_INCOMPLETE;
    for (size_t i = 0; i < checker->property_count; i++)
        if (is_listed(checker, i))
            status = ipl_states_status_with(status, checker->findings[i].truth);
    return status;
}

IplStatus ipl_search_report(const IplStateSearch *search, bool json) {
    IplStatePrinter printer = {search->checker, ipl_output(), json};
    IplStatus status = ipl_host_note_status(status_of(search));
    bool has_failure = search->ending == IPL_ENDING_INVARIANT_FAILS ||
                       search->ending == IPL_ENDING_ASSERTION_FAILS;
    const IplTraceStep *trace = has_failure ? ipl_search_trace(search) : NULL;
    if (json) {
        write_json(printer, search, trace);
    } else {
        write_findings(printer);
        if (trace)
            write_trace(printer, trace, search->ending == IPL_ENDING_ASSERTION_FAILS);
        write_coverage(printer, search);
    }
    if (search->ending == IPL_ENDING_ERROR)
        ipl_rethrow(search->error);
    return status;
}
