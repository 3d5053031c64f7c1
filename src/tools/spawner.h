// A process that gets ready once, and then forks a child for each job. The jobs share that work and
// nothing else, and a fork costs no more as the tool grows. A job reads one file and writes
// another, both in memory. What it prints is dropped, and it has none of the tool's descriptors.
#ifndef IPL_TOOLS_SPAWNER_H
#define IPL_TOOLS_SPAWNER_H

#include "base/text.h"
#include "tools/child.h"

// A job's descriptors.
enum {
    SPAWNER_INPUT = 3,
    SPAWNER_REPORT,
};

// Set the first four members, and leave the rest zero.
typedef struct {
    void (*prepare)(void *context); // It runs in the new process, and calls spawner_serve.
    void *context;
    // Is called about ten times a second during a job, and returns false to end it. May be NULL.
    bool (*keep_waiting)(void *context);
    void *waiting_context;

    pid_t process; // 0 unless it is running.
    int input;
    int report;
    int socket;
} Spawner;

typedef struct {
    ChildEnd child;
    bool has_timed_out;
    bool is_interrupted;
    Bytes report; // As much as the job has written, however it ended.
} JobEnd;

// Starts the spawner if need be, and runs a job for at most this long.
JobEnd spawner_run(Spawner *spawner, Arena *arena, Bytes input, double seconds);

// Ends the process and its job, and waits for both. The next job starts another.
void spawner_stop(Spawner *spawner);

// For `prepare`. Runs `job` in a child for each call of spawner_run, until the spawner is stopped.
void spawner_serve(bool (*job)(void *context), void *context);

#endif
