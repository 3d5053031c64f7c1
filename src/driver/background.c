// The thread, and the phases that a unit goes through on it. The thread never touches the program's
// heap, so the collector need not know of it.
#include "driver/background.h"

#include <assert.h>
#include <setjmp.h>

#include "ir/verify.h"
#include "support/machine.h"

// This is static because a handler of exhausted memory is handed nothing.
static _Thread_local jmp_buf *escape;

Background background_new(CodegenOptions options, const IplHostSchema *host) {
    return (Background){options,
                        {.host = host},
                        .lock = PTHREAD_MUTEX_INITIALIZER,
                        .changed = PTHREAD_COND_INITIALIZER};
}

static const char *compile(IrModule *module, const CodegenOptions *options, CodegenResult *result) {
    const char *mistake = ir_verify(module);
    return mistake ? arena_format(module->arena, "bad IR in a unit: %s", mistake)
                   : codegen_compile(module, options, result);
}

// A system may refuse to load code, or have no room for it. That is no mistake of the compiler's.
static void compile_and_load(Background *background, UnitJob *job) {
    job->unit = ir_unit_new(&job->arena, &job->plan);
    CodegenOptions options = background->options;
    options.unit = &job->unit;
    options.main_name = arena_format(&job->arena, "unit.%zu", ++background->unit_count);
    CodegenResult code = {0};
    job->mistake = compile(job->unit.module, &options, &code);
    if (!job->mistake &&
        !jit_load(job->unit.module, code.outputs, options.main_name, &background->jit))
        job->entrances = background->jit.entrances;
}

static void perform(Background *background, UnitJob *job) {
    double start = ipl_milliseconds();
    jmp_buf here;
    escape = &here;
    if (setjmp(here) != 0)
        background->is_broken = true;
    else if (job->plan.regions.count > 0)
        compile_and_load(background, job);
    else
        jit_start(&job->arena, &background->jit);
    escape = NULL;
    job->milliseconds = ipl_milliseconds() - start;
}

void background_give_up(void) {
    if (escape)
        longjmp(*escape, 1);
}

static void set_state(Background *background, BackgroundState state) {
    pthread_mutex_lock(&background->lock);
    background->state = state;
    pthread_cond_signal(&background->changed);
    pthread_mutex_unlock(&background->lock);
}

// Returns false if the thread is to end instead.
static bool await_job(Background *background) {
    pthread_mutex_lock(&background->lock);
    while (background->state == BACKGROUND_IDLE || background->state == BACKGROUND_DONE)
        pthread_cond_wait(&background->changed, &background->lock);
    bool has_job = background->state == BACKGROUND_WORKING;
    pthread_mutex_unlock(&background->lock);
    return has_job;
}

static void *serve(void *context) {
    Background *background = context;
    while (await_job(background)) {
        perform(background, background->job);
        set_state(background, BACKGROUND_DONE);
    }
    return NULL;
}

void background_begin(Background *background, UnitJob *job) {
    assert(!background->job && !background->is_broken);
    background->job = job;
    if (!background->has_thread && workers_usable_cores() > 1)
        background->has_thread = worker_start(&background->worker, serve, background);
    if (!background->has_thread)
        perform(background, job);
    set_state(background, background->has_thread ? BACKGROUND_WORKING : BACKGROUND_DONE);
}

bool background_take(Background *background, bool waits) {
    assert(background->job);
    pthread_mutex_lock(&background->lock);
    while (waits && background->state == BACKGROUND_WORKING)
        pthread_cond_wait(&background->changed, &background->lock);
    bool has_ended = background->state == BACKGROUND_DONE;
    if (has_ended) {
        background->state = BACKGROUND_IDLE;
        background->job = NULL;
    }
    pthread_mutex_unlock(&background->lock);
    return has_ended;
}

bool background_free(Background *background) {
    if ((background->job && !background_take(background, false)) || background->is_broken)
        return false;
    if (background->has_thread) {
        set_state(background, BACKGROUND_CLOSING);
        worker_join(&background->worker);
    }
    jit_free(&background->jit);
    return true;
}
