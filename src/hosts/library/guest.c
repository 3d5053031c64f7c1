#include "hosts/library/guest.h"

#include <locale.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "hosts/host.h"
#include "runtime/heap/heap.h"
#include "runtime/io/output.h"
#include "runtime/stack.h"

typedef struct {
    IplStatus status;
    char *report; // NULL if all went well, or if there was no memory for it.
} Ending;

typedef struct {
    IplVisit visit;
    Ending ending;
} Stay;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static struct {
    IplStack stack;
    locale_t locale;
    bool has_started;
    Ending top_level; // If that failed, then so does every call.
} guest;

static void take_lock(void) {
    pthread_mutex_lock(&lock);
}

static void release_lock(void) {
    pthread_mutex_unlock(&lock);
}

// A fork waits for any call to end, so that the child gets a whole heap and a free lock. The
// first call would be too late to arrange that, since another thread might be forking by then.
__attribute__((constructor)) static void prepare_for_forks(void) {
    pthread_atfork(take_lock, release_lock, release_lock);
}

typedef struct {
    const char *name;
    IplOutcome outcome;
    IplWriter text;
} Report;

static void write_report(void *context) {
    Report *report = context;
    ipl_host_write_error(&report->text, report->name, report->outcome);
    ipl_writer_text(&report->text);
}

// A closed pipe ends a program with success, but it leaves a call with no result.
static Ending ending_of(const char *name, IplOutcome outcome) {
    if (!outcome.stopped)
        return (Ending){IPL_STATUS_OK, NULL};
    if (outcome.status == IPL_STATUS_OK)
        outcome.status = IPL_STATUS_USAGE_ERROR;
    Report report = {name, outcome, {.backing = &ipl_malloc_backing}};
    if (!ipl_protect(write_report, &report).stopped)
        return (Ending){outcome.status, report.text.bytes};
    free(report.text.bytes);
    return (Ending){outcome.status, NULL};
}

static void run_top_level(void *context) {
    const IplProgram *program = ((const Stay *)context)->visit.program;
    ipl_heap_start_as_guest(guest.stack.low + guest.stack.size, program->globals,
                            program->global_count);
    if (!ipl_host_start(program))
        ipl_stop(IPL_STATUS_USAGE_ERROR, "the top level has returned, which ends the program");
}

static void stay_on_own_stack(void *context) {
    Stay *stay = context;
    IplVisit visit = stay->visit;
    if (!guest.has_started)
        guest.top_level = ending_of(visit.name, ipl_host_attempt(run_top_level, stay));
    guest.has_started = true;
    if (guest.top_level.status != IPL_STATUS_OK) {
        stay->ending = guest.top_level;
        stay->ending.report = stay->ending.report ? strdup(stay->ending.report) : NULL;
    } else {
        ipl_steps_left = visit.program->max_steps;
        stay->ending = ending_of(visit.name, ipl_host_attempt(visit.work, visit.context));
    }
    if (stay->ending.status == IPL_STATUS_RUNTIME_ERROR)
        ipl_release_dead_frames();
    ipl_heap_leave();
}

static Ending stay_locked(IplVisit visit) {
    if (!guest.stack.low)
        guest.stack = ipl_stack_new();
    if (!guest.stack.low)
        return ending_of(visit.name, ipl_host_no_stack());
    if (!guest.locale)
        guest.locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    Stay stay = {.visit = visit};
    locale_t outer = uselocale(guest.locale);
    ipl_stack_run(guest.stack, stay_on_own_stack, &stay);
    uselocale(outer);
    return stay.ending;
}

IplStatus ipl_guest_visit(IplVisit visit, char **error) {
    int cancel_state = 0; // A thread that ended half-way would keep the lock for ever.
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    take_lock();
    Ending ending = stay_locked(visit);
    release_lock();
    pthread_setcancelstate(cancel_state, NULL);
    if (error)
        *error = ending.report;
    else
        free(ending.report);
    return ending.status;
}
