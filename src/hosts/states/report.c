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

static void json_step(IplJson *json, const IplChecker *checker, const IplTraceStep *step) {
    const int64_t *values = step->arguments;
    ipl_json_begin_object(json);
    ipl_json_string(ipl_json_key(json, "action"), step->action->name);
    ipl_json_begin_array(ipl_json_key(json, "args"));
    for (const IplCell *at = step->action->parameters; at; at = at->tail) {
        const IplBinding *parameter = at->head.address;
        ipl_states_json_element(json, (IplElement){checker->domains[parameter->domain], *values++});
    }
    ipl_json_end_array(json);
    ipl_json_end_object(json);
}

// Adds the trace's members to the object of a property that has failed.
static void json_trace(IplJson *json, const IplChecker *checker, const IplTraceStep *start) {
    const uint64_t *state = start->state;
    ipl_json_begin_array(ipl_json_key(json, "trace"));
    for (const IplTraceStep *step = start->next; step; step = step->next) {
        json_step(json, checker, step);
        state = step->state;
    }
    ipl_json_end_array(json);
    ipl_states_json_state(ipl_json_key(json, "initial"), checker, start->state);
    ipl_states_json_state(ipl_json_key(json, "state"), checker, state);
}

static void json_results(IplJson *json, const IplChecker *checker, const IplTraceStep *trace) {
    ipl_json_begin_array(json);
    for (size_t i = 0; i < checker->property_count; i++) {
        if (!is_listed(checker, i))
            continue;
        ipl_json_begin_object(json);
        ipl_states_json_finding(json, checker, i);
        if (trace && checker->findings[i].truth == IPL_TRUTH_FALSE)
            json_trace(json, checker, trace);
        ipl_json_end_object(json);
    }
    ipl_json_end_array(json);
}

static void write_json(IplWriter *out, const IplStateSearch *search, const IplTraceStep *trace) {
    const IplChecker *checker = search->checker;
    IplJson json = ipl_json_new(out);
    ipl_json_begin_object(&json);
    ipl_json_count(ipl_json_key(&json, "states"), search->checked_count);
    ipl_json_bool(ipl_json_key(&json, "complete"), ipl_search_is_complete(search));
    if (search->ending != IPL_ENDING_FINISHED && !trace && search->initial_count > 0 &&
        !is_in_doubt(checker))
        ipl_json_count(ipl_json_key(&json, "depth"), search->depth);
    if (has_no_model(search))
        ipl_json_text(ipl_json_key(&json, "error"), why_no_model(search));
    if (ipl_checker_is_cut_off(checker))
        ipl_states_json_overrun(&json, checker);
    json_results(ipl_json_key(&json, "results"), checker, trace);
    ipl_json_end_object(&json);
    ipl_write_text(out, "\n");
}

static void write_state(IplWriter *out, const IplChecker *checker, const char *heading,
                        const uint64_t *state) {
    ipl_write_format(out, "%s\n", heading);
    if (ipl_states_write_cells(out, checker, "    ", state, NULL) == 0)
        ipl_write_text(out, "    nothing is true\n");
}

static void write_step(IplWriter *out, const IplChecker *checker, size_t number,
                       const IplTraceStep *step, const uint64_t *before) {
    ipl_write_format(out, "%zu. %s%s", number, step->action->name->bytes,
                     step->action->parameters ? "(" : "");
    ipl_states_write_bindings(out, checker, step->action->parameters, step->arguments);
    ipl_write_text(out, step->action->parameters ? ")\n" : "\n");
    ipl_states_write_cells(out, checker, "    ", step->state, before);
}

static void write_trace(IplWriter *out, const IplChecker *checker, const IplTraceStep *step,
                        bool ends_at_check) {
    static const char *const last_headings[2][2] = {
        {"In the initial state", "At the check, during init"}, {"End", "At the check"}};
    ipl_write_text(out, "\n");
    if (step->next)
        write_state(out, checker, "Start", step->state);
    size_t number = 0;
    for (; step->next; step = step->next)
        write_step(out, checker, ++number, step->next, step->state);
    write_state(out, checker, last_headings[number > 0][ends_at_check], step->state);
    ipl_write_text(out, "\n");
}

static void write_findings(IplWriter *out, const IplChecker *checker) {

    for (size_t i = 0; i < checker->property_count; i++) {
        const IplProperty *property = checker->properties[i];
        if (!is_listed(checker, i))
            continue;
        ipl_write_format(out, "%s:%" PRId64 ": ", property->file->bytes, property->line);
        ipl_states_write_finding(out, checker, i);
        if (checker->findings[i].truth == IPL_TRUTH_TRUE)
            ipl_write_text(out, " at these sizes");
        if (property->flags & IPL_PROPERTY_TEMPORAL)
            ipl_write_text(out, "; --trace checks it on a run");
        ipl_write_text(out, "\n");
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

static void write_coverage(IplWriter *out, const IplStateSearch *search) {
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
        ipl_write_format(out, "There is nothing to check: %s", why_no_model(search));
    else if (search->ending == IPL_ENDING_FINISHED && !ipl_search_is_complete(search))
        ipl_write_format(out, "Visited only %zu state%s", count, ipl_plural(count));
    else if (count == 1 && search->ending == IPL_ENDING_FINISHED)
        ipl_write_text(out, "Visited the only state");
    else
        ipl_write_format(out, "%s %zu state%s", openings[search->ending], count, ipl_plural(count));
    ipl_states_write_sizes(out, search->checker, ", at these sizes: ");
    ipl_write_text(out, ".");
    if (is_in_doubt(search->checker))
        ipl_states_write_overrun(out, search->checker, "\n");
    else if (is_cut_short(search->ending))
        write_depth(out, search);
    ipl_write_text(out, "\n");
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
    const IplChecker *checker = search->checker;
    IplWriter *out = ipl_output();
    IplStatus status = ipl_host_note_status(status_of(search));
    bool has_failure = search->ending == IPL_ENDING_INVARIANT_FAILS ||
                       search->ending == IPL_ENDING_ASSERTION_FAILS;
    const IplTraceStep *trace = has_failure ? ipl_search_trace(search) : NULL;
    if (json) {
        write_json(out, search, trace);
    } else {
        write_findings(out, checker);
        if (trace)
            write_trace(out, checker, trace, search->ending == IPL_ENDING_ASSERTION_FAILS);
        write_coverage(out, search);
    }
    if (search->ending == IPL_ENDING_ERROR)
        ipl_rethrow(search->error);
    return status;
}
