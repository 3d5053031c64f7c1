// Decides whether a formula can hold, and finds values for which it does.
#ifndef IPL_PROVER_SEARCH_H
#define IPL_PROVER_SEARCH_H

#include "prover/prover.h"
#include "prover/query.h"

typedef struct {
    Terms *terms;
    const Analysis *analysis;
    double deadline;     // By ipl_milliseconds.
    double tidying_time; // For each part of a solution, in milliseconds. If 0, until the deadline.
    bool seeks_edges;    // A number is best at a limit that it is compared with.
    Arena scratch;       // For one question.
    Map answers;         // From a formula to its Finding.
    Map tidy_solutions;  // From a formula to its tidiest Solution.
    bool has_open_query; // The solver still holds the last one.
} Search;

typedef enum {
    FOUND_NONE,    // It cannot hold.
    FOUND_RUN,     // It holds for values that meet no gap, and so are a run of the program.
    FOUND_GUESS,   // It holds only across a gap.
    FOUND_NOTHING, // The solver has not said.
} FindingKind;

typedef struct {
    FindingKind kind;
    Solution solution;  // Of a run or a guess.
    const char *reason; // For a guess, or for nothing.
    Span span;
    bool is_of_bound;
} Finding;

Search search_new(Terms *t, const Analysis *analysis);
void search_free(Search *search);

// Sets the deadline by the settings' `seconds`.
void search_allow_time(Search *search);

// Its solution is the first that comes to hand.
Finding search_quickly(Search *search, Term *goal);

// Its solution has the values that a person would write, and `overflow` is false in it. So "none"
// here means none but those in which that is true.
Finding search_tidily(Search *search, Term *goal, Term *overflow);

// The goal with the axioms of its unknowns, as a solver must be given it.
Term *search_complete(Search *search, Term *goal);

// For tidy.c. This asks for a solution that grants every wish. If there is none, it sets the flags
// of some wishes that cannot all be granted.
Finding search_with_wishes(Search *search, Term *goal, TermList wishes, bool *clashes);

// In tidy.c. The goal is complete, and the solution is one of it.
Solution tidy_solution(Search *search, Term *goal, Solution solution);

// In tidy.c. Tries small values, which often settle a product that the solver cannot.
Finding tidy_search(Search *search, Term *goal);

#endif
