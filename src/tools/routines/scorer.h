// Scores one candidate after another. Whatever a candidate does, it costs only its own line.
#ifndef IPL_TOOLS_ROUTINES_SCORER_H
#define IPL_TOOLS_ROUTINES_SCORER_H

#include "evaluator/evaluator.h"
#include "tools/cli/options.h"
#include "tools/routines/examples.h"

typedef struct {
    const Options *options;
    const Examples *examples;
    bool writes_json;
    Evaluator *evaluator;
    Arena arena; // For one candidate.
    int64_t max_int;
    int64_t max_steps;
    int64_t max_work;
    size_t candidate_count;
    size_t rejected_count; // Of those that did not parse, or had the wrong type.
    size_t limited_count;  // Of those that reached a limit on some example.
} Scorer;

Scorer scorer_new(const Options *options, const Examples *examples);
void scorer_free(Scorer *scorer);

// These write a line of output for each program. The examples must have been read. The heap must
// have been started, and is given only so much more room.
void scorer_answer_input(Scorer *scorer);
void scorer_answer_own_program(Scorer *scorer);

#endif
