// A formula as SMT-LIB text, and the solver's values for its unknowns as terms again.
#ifndef IPL_PROVER_QUERY_H
#define IPL_PROVER_QUERY_H

#include "prover/reply.h"
#include "prover/solution.h"

// It is good until the next cone is made.
typedef struct {
    Terms *terms;
    Arena *arena;
    Term *goal;
    TermList wishes; // Each has a switch, `wish!INDEX`, that a check may assume.
    TermList cone;
    bool is_nonlinear;
    bool needs_string_theory;
    const char *problem; // Why no solver could be asked, or NULL.
} Query;

Query query_new(Terms *t, Arena *arena, Term *goal, TermList wishes);

// Its declarations and its assertion.
void query_write(const Query *query, Text *out);

// The command that asks for a solution, and the reading of its answer. That fails on nonsense.
void query_write_request(const Query *query, Text *out);
bool query_read_solution(const Query *query, const Reply *reply, Solution *solution);

// A check that assumes every wish, and the index of the wish that a reply names, or SIZE_MAX.
void query_write_wishful_check(const Query *query, Text *out);
size_t query_read_wish(const Query *query, const Reply *name);

#endif
