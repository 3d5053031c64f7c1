#include "hosts/states/samples.h"

#include <inttypes.h>

#include "hosts/host.h"
#include "hosts/states/judge.h"
#include "hosts/states/notation.h"
#include "hosts/states/read.h"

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

static void write_answer(IplScribe scribe, const IplStateFile *file) {
    if (scribe.json)
        ipl_write_text(scribe.out, "{\"results\": [");
    else
        ipl_write_format(scribe.out, "%s:%zu: ", file->lines.name, file->lines.number);
    size_t count = 0;
    for (size_t i = 0; i < scribe.checker->property_count; i++) {
        if (!ipl_is_about_a_state(scribe.checker->properties[i]))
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

IplStatus ipl_judge_states(IplChecker *checker, const char *path, bool json) {
    IplStatus status = IPL_STATUS_OK;
    for (IplStateFile file = ipl_open_states(checker, path); ipl_next_state_line(&file);) {
        ipl_read_state_line(checker, &file, checker->areas[IPL_CURRENT]);
        checker->overrun = NULL;
        for (size_t i = 0; i < checker->property_count; i++)
            if (ipl_is_about_a_state(checker->properties[i]))
                status = ipl_status_with(status, ipl_evaluate(checker, i));
        ipl_host_note_status(ipl_status_with(status, IPL_UNKNOWN)); // More states may follow.
        write_answer((IplScribe){checker, ipl_output(), json}, &file);
    }
    return status;
}
