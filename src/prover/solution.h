// Values for unknowns, what terms come to under them, and the parts that a term is made of.
#ifndef IPL_PROVER_SOLUTION_H
#define IPL_PROVER_SOLUTION_H

#include "prover/term.h"

typedef struct {
    Term *unknown;
    Term *value;
} Assignment;

// An unknown that it does not mention has its preferred value.
typedef VEC(Assignment) Solution;

// Makes this the solution that the next three go by.
void solution_adopt(Terms *t, const Solution *solution);

// Adopts a solution of the goal that differs from this one in as many choices as it can, such as an
// option or an enum's case. Each `variation` gives other ones, and 0 the preferred ones.
void solution_adopt_varied(Terms *t, Solution *solution, Term *goal, unsigned variation);

// The result is a constant, unless a number on the way was too large to be worked out.
Term *solution_value(Terms *t, Term *term);
bool solution_holds(Terms *t, Term *test);
Wide solution_number(Terms *t, Term *number);

typedef enum {
    CONE_ALONE,
    CONE_WITH_AXIOMS, // The terms of its unknowns' axioms count as well.
    CONE_WITH_GAPS,   // So do those of their gaps.
} ConeKind;

// The *cone* of some terms: they and all that they are made of, each after its operands. Until the
// next call, each one's `place` is its index here.
TermList cone_of(Terms *t, Arena *arena, Term *const *roots, size_t count, ConeKind kind);

// Whether the term is in the latest cone.
static inline bool cone_has(const Terms *t, const Term *term) {
    return term->place_stamp == t->place_stamp;
}

#endif
