// A collection of theorems. The parser gives each its statements as they were written, and the
// rewriter replaces them with final ones, which are a subset of the same.
#ifndef IPL_FRONTEND_TSL_THEORY_H
#define IPL_FRONTEND_TSL_THEORY_H

#include "frontend/tsl/expr.h"

typedef enum {
    STATEMENT_ASSERT, // When final: an inequality with one invariant on its left, or a flag.
    STATEMENT_ASSIGN,
    STATEMENT_IF,
    STATEMENT_STOP,
    STATEMENT_SEARCH, // Only final: it narrows an invariant for as long as `value` is true.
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
    Block setup;       // It runs before each test of a search.
    VEC(Expr *) hints; // The bounds that `useMinFor` and `useMaxFor` have chosen.
    bool is_unsolved;  // It bounds only the invariant on its left.
    size_t claim;
};

typedef struct {
    Name name;
    const char *credit; // It may be empty.
    Span span;
    bool has_header;
    Block body;
    Invariants invariants; // Those that it names.
    VEC(Local *) locals;
    VEC(const char *) claims; // Each assertion with its conditions, as a proof quotes it.
} Theorem;

typedef struct {
    Arena *arena;
    Names names;
    Invariants invariants;
    VEC(Theorem *) theorems;
} Theory;

// Returns a theory that has only the built-in invariants.
Theory *theory_new(Arena *arena);

// It joins the theory.
Invariant *theory_add_invariant(Theory *theory, Invariant invariant);

Local *theorem_add_local(Arena *arena, Theorem *theorem, Name name);

// It joins the block.
Statement *block_add(Arena *arena, Block *block, Statement statement);

#endif
