// Compiles units of a tiered program (ir/unit.h) and loads them into the JIT, one at a time, on a
// thread of its own. All these functions but the last are for the program's thread.
#ifndef IPL_DRIVER_BACKGROUND_H
#define IPL_DRIVER_BACKGROUND_H

#include "codegen/jit.h"
#include "codegen/workers.h"

typedef struct {
    Arena arena;     // It holds the plan's arrays, and all that is made from them.
    IrUnitPlan plan; // With no regions, the job only gets LLVM ready.

    IrUnit unit;
    const IplEntrance *entrances; // One for each of the unit's. NULL if the job has failed.
    const char *mistake;          // The compiler's own, if that is why.
    double milliseconds;
} UnitJob;

typedef enum {
    BACKGROUND_IDLE,
    BACKGROUND_WORKING,
    BACKGROUND_DONE,
    BACKGROUND_CLOSING,
} BackgroundState;

// Start from background_new.
typedef struct {
    CodegenOptions options;
    Jit jit;
    size_t unit_count;
    Worker worker;
    bool has_thread;
    bool is_broken; // Memory ran out in the middle of a job, so LLVM must never be used again.

    pthread_mutex_t lock; // For the state. The job belongs to the thread while that is WORKING.
    pthread_cond_t changed;
    BackgroundState state;
    UnitJob *job;
} Background;

Background background_new(CodegenOptions options, const IplHostSchema *host);

// The last job must have been taken. With only one core or no thread, the job is done at once.
void background_begin(Background *background, UnitJob *job);

// Returns whether the job has ended, and is the caller's again.
bool background_take(Background *background, bool waits);

// Returns false, and frees nothing, if a job is under way or was abandoned. Such a process has to
// end without running LLVM's destructors.
bool background_free(Background *background);

// For a handler of exhausted memory. Within a job, this abandons the job and does not return.
// Elsewhere it does nothing.
void background_give_up(void);

#endif
