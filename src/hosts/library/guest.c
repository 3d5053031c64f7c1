// One lock guards the heap, the stack and the runtime's globals. Each call takes it, and switches
// to the library's own stack and to the C locale.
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
} CallResult;

typedef struct {
    IplGuestCall call;
    CallResult result;
} PendingCall;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static struct {
    IplStack stack;
    locale_t locale;
    bool has_started;
    CallResult top_level; // If that failed, then so does every call.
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

// An `exit` or a closed pipe may end a program with success, but it leaves a call with no result.
static CallResult result_of(const char *name, IplOutcome outcome) {
    if (!outcome.stopped)
        return (CallResult){IPL_STATUS_OK, NULL};
    outcome = ipl_exit_as_error(outcome);
    if (outcome.status == IPL_STATUS_OK)
        outcome.status = IPL_STATUS_USAGE_ERROR;
    Report report = {name, outcome, {.backing = &ipl_malloc_backing}};
    if (!ipl_protect(write_report, &report).stopped)
        return (CallResult){outcome.status, report.text.bytes};
    free(report.text.bytes);
    return (CallResult){outcome.status, NULL};
}

static void run_top_level(void *context) {
    const IplProgram *program = ((const PendingCall *)context)->call.program;
    ipl_heap_start_as_guest(guest.stack.low + guest.stack.size, program->globals,
                            program->global_count);
    ipl_host_require_start(program);
}

static void call_on_own_stack(void *context) {
    PendingCall *pending = context;
    IplGuestCall call = pending->call;
    if (!guest.has_started)
        guest.top_level = result_of(call.name, ipl_host_attempt(run_top_level, pending));
    guest.has_started = true;
    if (guest.top_level.status != IPL_STATUS_OK) {
        pending->result = guest.top_level;
        pending->result.report = pending->result.report ? strdup(pending->result.report) : NULL;
    } else {
        ipl_steps_left = call.program->max_steps;
        pending->result = result_of(call.name, ipl_host_attempt(call.work, call.context));
    }
    if (pending->result.status == IPL_STATUS_RUNTIME_ERROR)
        ipl_release_dead_frames();
    ipl_heap_leave();
}

static CallResult call_with_lock(IplGuestCall call) {
    if (!guest.stack.low)
        guest.stack = ipl_stack_new();
    if (!guest.stack.low)
        return result_of(call.name, ipl_host_no_stack());
    if (!guest.locale)
        guest.locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    PendingCall pending = {.call = call};
    locale_t outer = uselocale(guest.locale);
    ipl_stack_run(guest.stack, call_on_own_stack, &pending);
    uselocale(outer);
    return pending.result;
}

IplStatus ipl_guest_call(IplGuestCall call, char **error) {
    int cancel_state = 0; // A thread that ended half-way would keep the lock for ever.
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    take_lock();
    CallResult result = call_with_lock(call);
    release_lock();
    pthread_setcancelstate(cancel_state, NULL);
    if (error)
        *error = result.report;
    else
        free(result.report);
    return result.status;
}
