// Scores one candidate after another. Whatever a candidate does, it costs only its own line.
#ifndef IPL_CLI_SCORE_SCORER_H
#define IPL_CLI_SCORE_SCORER_H

#include "cli/options.h"
#include "cli/score/examples.h"
#include "ir/evaluator/evaluator.h"

enum {
    SCORER_MAX_LINE_SIZE = 1 << 20
};

typedef struct {
    const Options *options;
    const Examples *examples;
    const Language *language;
    bool writes_json;
    Evaluator *evaluator;
    Arena arena; // For one candidate.
    int64_t max_steps;
    int64_t max_work;
} Scorer;

// The heap must have been started, and is given only so much more room from here on.
Scorer scorer_new(const Options *options, const Examples *examples);
void scorer_free(Scorer *scorer);

// Writes the answer to the output. `is_cut` says that the program is only the start of its line.
void scorer_answer(Scorer *scorer, Bytes program, bool is_cut);

#endif
