// What the parts of the grounder share. A formula becomes a wire, and a term a list of cases: each
// value that it can have, and the wire that says when.
#ifndef IPL_FRONTEND_IVY_GROUND_GROUNDER_H
#define IPL_FRONTEND_IVY_GROUND_GROUNDER_H

#include "frontend/ivy/expr.h"
#include "frontend/ivy/ground/circuit.h"

enum {
    MAX_WORK = 30000000 // In parts of formulas and cases of terms.
};

typedef struct {
    int64_t value;
    Wire when;
} Case;

typedef VEC(Case) Cases;

typedef struct {
    const Model *model;
    Arena *arena;
    Circuit circuit;
    int64_t *values;  // By variable.
    bool *is_bounded; // By a cell's first bit: the clauses keep it within its sort.
    Names tests;      // Each that a cell has a value.
    Map test_wires;
    Wire reached; // When compiled code would work out the part in hand, if that may overrun.
    Wire overrun; // When the atom in hand has needed a value beyond its sort.
    const Sort *overrun_sort;
    size_t work;
    bool has_overflowed;
} Grounder;

// With what a term is wanted for, fewer of its cases need be made.
typedef struct {
    bool is_known;
    int64_t value;
    bool must_be_sure; // A derived relation is to have that value only where it surely does.
} Wanted;

static inline bool may_work(Grounder *g) {
    return ++g->work <= MAX_WORK;
}

static inline bool is_fixed(const Expr *term) {
    return term->op == EXPR_CONSTANT || term->op == EXPR_VARIABLE;
}

static inline int64_t fixed_value(const Grounder *g, const Expr *term) {
    return term->op == EXPR_CONSTANT ? term->value : g->values[term->variable->id];
}

// Says that what follows in `whole` is worked out only when the wire is true.
static inline void narrow_reach(Grounder *g, const Expr *whole, Wire wire) {
    if (whole->may_overrun)
        g->reached = circuit_and(&g->circuit, g->reached, wire);
}

// terms.c
Cases ivy_cases_of(Grounder *g, const Expr *term, Wanted wanted);
Cases ivy_all_cases(Grounder *g, const Expr *term);

// formulas.c
Wire ivy_wire_of(Grounder *g, const Expr *formula);
// When it has this truth, whatever its atoms that overrun may be.
Wire ivy_surely_is(Grounder *g, const Expr *formula, bool truth);

#endif
