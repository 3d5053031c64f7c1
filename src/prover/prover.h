// Proves a module's claims, and makes test cases from its flows. The module is as the front end
// left it, with no pass run. These functions recurse deeply, so call them on a large stack.
#ifndef IPL_PROVER_PROVER_H
#define IPL_PROVER_PROVER_H

#include "ir/claims.h"
#include "prover/runner.h"
#include "prover/solver.h"

typedef struct {
    int bound;        // How many items, rounds and calls are followed where their number is open.
    int depth;        // The most events in a run that is searched for a failure.
    double seconds;   // For each claim, or for each question about a path.
    size_t max_cases; // The rest are for prover_generate.
    const char *flow; // The only one to follow, or NULL for all.
    bool adds_invalid;
} ProverSettings;

typedef struct {
    Arena *arena;
    const IrModule *module;
    ProverSettings settings;
    Solver *solver;
    Runner runner;
    // Is told what is under way, such as "solvent: runs of 3 events". That text is soon gone, and
    // NULL means that it is the same as before. It returns false once the user has interrupted, and
    // what is not yet settled is then undecided.
    bool (*note_progress)(void *context, const char *activity);
    void *context;
} Analysis;

// The time for running what has been found, however little the search for it was given.
static inline double prover_replay_seconds(const Analysis *analysis) {
    const double least = 2;
    return analysis->settings.seconds > least ? analysis->settings.seconds : least;
}

// Claims.

typedef enum {
    VERDICT_UNDECIDED,
    VERDICT_PROVED,
    VERDICT_FAILS,
} Verdict;

// An event that breaks a claim from a state that the invariants allow, which no run may ever reach.
// All three are JSON, and the states are as `--state` has them.
typedef struct {
    const char *before;
    const char *event; // NULL if there is no such step to show.
    const char *after; // NULL if the event is an error.
} InductionStep;

enum {
    PROVER_NO_DEPTH = -1
};

typedef struct {
    const IrClaim *claim;
    Verdict verdict;

    // If it fails, `reason` says how, as in "it gives false" or "division by zero". If it is
    // undecided, that says why. It is a phrase with no place and no full stop.
    const char *reason;
    const char *site; // "FILE:LINE:COLUMN" for the reason, or NULL.

    const char *arguments; // Of a property that fails: a line for `--batch`.
    Lines events;          // Of a model's claim that fails: lines for the simulator. May be none.
    Playback playback;     // What the simulator made of those.

    // For a model's claim that is undecided: no run of up to this many events breaks it.
    // Otherwise PROVER_NO_DEPTH.
    int depth;
    InductionStep step;
} ClaimResult;

// Returns a result for each claim, in their order.
ClaimResult *prover_prove(const Analysis *analysis);

// The queries that prover_prove starts from, as one script for a solver. It needs no solver itself.
Bytes prover_write_queries(const Analysis *analysis);

// Test cases.

typedef struct {
    const char *event;  // A line for the simulator.
    const char *answer; // NULL for a clock line that sets off no timer.
} CaseStep;

typedef struct {
    const char *flow;
    size_t number; // From 1, within its flow.
    Lines when;
    VEC(CaseStep) steps;
} TestCase;

typedef struct {
    const char *text; // A phrase, with no place and no full stop.
    const char *site; // "FILE:LINE:COLUMN", or NULL.
} Remark;

typedef VEC(Remark) Remarks;

typedef struct {
    const char *name;
    size_t case_count;    // Of those in which every event is accepted.
    size_t invalid_count; // Of the others.
} FlowCount;

typedef struct {
    const char *usage_problem; // As for a flow that the model lacks. Nothing has then been done.
    VEC(FlowCount) flows;
    Remarks unreached; // Each branch that no case takes, by its `when`.
    Remarks notes;     // What has no case because it can have none, as a path that is an error.
    Remarks undecided; // What may lack a case that it could have, and why.
    bool is_full;      // More than `max_cases` were to be had.
} Generation;

// Hands on each case as it is found. The case is soon gone. `take` returns false to stop.
Generation prover_generate(const Analysis *analysis, bool (*take)(void *context, const TestCase *),
                           void *context);

#endif
