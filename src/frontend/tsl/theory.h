// A theory is a collection of theorems. The parser gives each its statements as they were written,
// and rewriting replaces them with *final* ones, a subset of TSL that can be executed. The phases
// are declared at the end, in the order in which they run.
#ifndef IPL_FRONTEND_TSL_THEORY_H
#define IPL_FRONTEND_TSL_THEORY_H

#include "frontend/frontend.h"
#include "frontend/tsl/expr.h"

typedef enum {
    STATEMENT_ASSERT, // In final form, a flag or an inequality with one invariant on its left.
    STATEMENT_ASSIGN,
    STATEMENT_IF,
    STATEMENT_STOP,
    // Only in final form. Shaves off the ranges of an invariant for which `value` is true.
    STATEMENT_SEARCH,
} StatementKind;

typedef struct Statement Statement;
typedef VEC(Statement *) Block;

typedef struct {
    Expr *test; // NULL for an `else`.
    Block body;
} Arm;

struct Statement {
    StatementKind kind;
    Span span;
    Expr *target; // The local that is assigned, or the invariant that is searched.
    Expr *value;
    VEC(Arm) arms;
    Block setup;       // Runs before each trial of a search.
    VEC(Expr *) hints; // The bounds that `useMinFor` and `useMaxFor` have chosen.
    bool is_unsolved;  // `nosolve`: it bounds only the invariant on its left.
    // The source assertion that it comes from, as an index into the theorem's `assertions`.
    size_t assertion;
};

typedef struct {
    Name name;
    const char *credit; // It may be empty.
    Span span;
    bool has_header;
    Block body;
    Invariants invariants; // The invariants that it mentions.
    VEC(Local *) locals;
    // The text of each assertion with its conditions, as a proof quotes it.
    VEC(const char *) assertions;
} Theorem;

typedef struct {
    Arena *arena;
    Names names;
    Invariants invariants;
    VEC(Theorem *) theorems;
} Theory;

// Returns a theory that has only the built-in invariants.
Theory *tsl_theory_new(Arena *arena);

// Adds a copy of the invariant to the theory.
Invariant *tsl_add_invariant(Theory *theory, Invariant invariant);

Local *tsl_add_local(Arena *arena, Theorem *theorem, Name name);

// Appends a copy of the statement to the block.
Statement *tsl_add_statement(Arena *arena, Block *block, Statement statement);

enum {
    // The most operations and operands in an expression, and in a whole program. Each use of a
    // `let` counts in full, and an assertion counts once for each of its free invariants.
    TSL_MAX_SIZE = 1000000
};

// Parses a file and its imports. Names are declared before use, so this one pass also checks them.
// The theory is complete only if there was no error.
Theory *tsl_parse(const FrontendJob *job);

// Gives each theorem its final form.
void tsl_rewrite(Theory *theory);

const char *tsl_print_expression(Arena *arena, const Expr *expr);

// Prints the final form, for `--emit=tsl`. The theory must have been rewritten.
const char *tsl_print_theory(Theory *theory);

// Lowers final theorems to a program for hosts/bounds.
void tsl_lower(const FrontendJob *job, const Theory *theory);

#endif
