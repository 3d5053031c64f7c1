#include "hosts/states/run.h"

#include "runtime/error.h"
#include "runtime/heap/heap.h"

static IplRun *active;

void ipl_run_start(IplRun *run) {
    if (ipl_checker->system->future_count > IPL_MAX_FUTURES)
        ipl_stop(IPL_STATUS_USAGE_ERROR,
                 "at these sizes the temporal formulas have more than %d instances",
                 IPL_MAX_FUTURES);
    active = run;
    run->futures =
        ipl_allocate_zeros((size_t)ipl_checker->system->future_count * sizeof(IplFuture));
}

void ipl_run_visit(int64_t step) {
    size_t width = ipl_checker->width;
    ipl_copy_state(ipl_checker->areas[IPL_CURRENT], active->states + (size_t)step * width, width);
}

int64_t ipl_future_begin(int64_t future) {
    bool was_known = active->futures[future].is_known;
    active->futures[future].is_known = true;
    return was_known ? -1 : (int64_t)active->length - 1;
}

int64_t ipl_future_note(int64_t future, int64_t step, int64_t truth) {
    int64_t *ends = active->futures[future].ends;
    for (int64_t i = IPL_UNKNOWN; i <= truth; i++)
        ends[i] = ends[i] > 0 ? ends[i] : step + 1;
    return truth == IPL_TRUE ? -1 : step - 1;
}

// From within the loop, all of the loop is still to come.
int64_t ipl_future_truth(int64_t future, int64_t step) {
    const int64_t *ends = active->futures[future].ends;
    if (active->has_loop && step > (int64_t)active->loop_start)
        step = (int64_t)active->loop_start;
    if (step < ends[IPL_TRUE])
        return IPL_TRUE;
    return step < ends[IPL_UNKNOWN] || !active->has_loop ? IPL_UNKNOWN : IPL_FALSE;
}
