// Numbers and conditions. An expression never changes, so one node may have many parents.
//
// An invariant on its own is *free*, and stands for its true value. An expression is *final* if it
// reads invariants only through their bounds, and so can be worked out.
#ifndef IPL_FRONTEND_TSL_EXPR_H
#define IPL_FRONTEND_TSL_EXPR_H

#include "base/names.h"
#include "base/source.h"
#include "hosts/bounds/schema.h"

typedef struct {
    Name name;
    size_t index;
    IplSort sort;
    IplInfinity infinity;
    double least;
    Span span; // It has no source if the invariant is built in.
} Invariant;

typedef struct {
    Name name;
    Span span;    // Where it is first met.
    size_t index; // Within its theorem.
    bool is_assigned;
    bool is_wide;    // It may hold a range, and so becomes two numbers in the final form.
    bool may_be_set; // At the point that rewriting has reached.
} Local;

typedef enum {
    EXPR_ERROR, // It has been reported, and fits anywhere.
    EXPR_NUMBER,
    EXPR_INVARIANT,
    EXPR_BOUND,
    EXPR_LOCAL,
    EXPR_LOCAL_END,
    EXPR_NEGATE,
    EXPR_ADD,
    EXPR_SUBTRACT,
    EXPR_MULTIPLY,
    EXPR_DIVIDE,
    EXPR_POWER,
    EXPR_MINIMUM,
    EXPR_MAXIMUM,
    EXPR_FLOOR,
    EXPR_CEILING,
    EXPR_SQRT,
    EXPR_LN,
    EXPR_EXP,
    EXPR_SIN,
    EXPR_COS,
    EXPR_TAN,
    // The analysis makes these two, and they become locals before it ends.
    EXPR_CHOOSE, // A test, and the values if it is true and if it is not.
    EXPR_HOLD,

    EXPR_TRUTH, // A condition that the analysis has settled.
    EXPR_FLAG,  // A side that is 0 or 1: `planar`, `not planar`, `even nodes` or `odd nodes`.
    EXPR_UNDEFINED,
    EXPR_DEFINED,
    EXPR_EXISTS,
    EXPR_ISSET,
    EXPR_LESS,
    EXPR_AT_MOST,
    EXPR_GREATER,
    EXPR_AT_LEAST,
    EXPR_EQUAL,
    EXPR_UNEQUAL,
    EXPR_DIVIDES,
    EXPR_AND,
    EXPR_OR,
    EXPR_NOT,
    EXPR_OP_COUNT
} ExprOp;

typedef struct {
    double low;
    double high;
} Range;

typedef struct Expr Expr;
struct Expr {
    ExprOp op;
    IplSide side;
    Invariant *invariant;
    Local *local;
    double value; // Of a number, a truth or any other constant.
    size_t count;
    Expr *operands[3];

    Range range;  // Of all the values that it can ever have.
    size_t size;  // As a tree. It stops growing long before it could overflow.
    bool is_free; // It holds a free invariant.
    bool has_local;
    bool is_constant;
    bool is_exact; // Working it out involves no rounding.

    // What has been found out about it.
    Expr *ends[2];
    const Invariant *counted;
    size_t occurrences;
};

typedef struct {
    const char *spelling;
    int precedence;
    const IplFunction *function; // NULL if the runtime has none for it.
} ExprOpInfo;

enum {
    PRECEDENCE_OR = 1,
    PRECEDENCE_AND,
    PRECEDENCE_NOT,
    PRECEDENCE_COMPARISON,
    PRECEDENCE_SUM,
    PRECEDENCE_PRODUCT,
    PRECEDENCE_NEGATION,
    PRECEDENCE_POWER,
    PRECEDENCE_CALL,
};

extern const ExprOpInfo expr_operations[EXPR_OP_COUNT];

Expr *expr_error(Arena *arena);
Expr *expr_number(Arena *arena, double value);
Expr *expr_truth(Arena *arena, bool value);
Expr *expr_about(Arena *arena, ExprOp op, Invariant *invariant, IplSide side);
Expr *expr_local(Arena *arena, ExprOp op, Local *local, IplSide side);

// These fold constants, and drop what changes nothing, such as a factor of 1.
Expr *expr_unary(Arena *arena, ExprOp op, Expr *operand);
Expr *expr_binary(Arena *arena, ExprOp op, Expr *left, Expr *right);
Expr *expr_choose(Arena *arena, Expr *test, Expr *then, Expr *otherwise);
// The same operation on other operands.
Expr *expr_remake(Arena *arena, Expr *expr, Expr *const *operands);

// Of the free invariant.
size_t expr_occurrences(Expr *expr, const Invariant *invariant);

typedef VEC(Invariant *) Invariants;
// The free ones, from left to right and once each.
Invariants expr_invariants(Arena *arena, const Expr *expr);

static inline bool expr_is_condition(const Expr *expr) {
    return expr->op >= EXPR_TRUTH;
}

static inline bool expr_compares(ExprOp op) {
    return op >= EXPR_LESS && op <= EXPR_UNEQUAL;
}

static inline bool expr_is_inequality(ExprOp op) {
    return op >= EXPR_LESS && op <= EXPR_AT_LEAST;
}

// The same inequality, read from right to left.
static inline ExprOp expr_mirror(ExprOp op) {
    static const ExprOp mirrors[EXPR_OP_COUNT] = {[EXPR_LESS] = EXPR_GREATER,
                                                  [EXPR_AT_MOST] = EXPR_AT_LEAST,
                                                  [EXPR_GREATER] = EXPR_LESS,
                                                  [EXPR_AT_LEAST] = EXPR_AT_MOST};
    return mirrors[op];
}

// The comparison that is true where this one is false.
static inline ExprOp expr_contrary(ExprOp op) {
    static const ExprOp contraries[EXPR_OP_COUNT] = {
        [EXPR_LESS] = EXPR_AT_LEAST, [EXPR_AT_MOST] = EXPR_GREATER, [EXPR_EQUAL] = EXPR_UNEQUAL,
        [EXPR_AT_LEAST] = EXPR_LESS, [EXPR_GREATER] = EXPR_AT_MOST, [EXPR_UNEQUAL] = EXPR_EQUAL};
    return contraries[op];
}

// The end of its left side that an inequality bounds.
static inline IplSide expr_bounded_side(ExprOp op) {
    return op <= EXPR_AT_MOST ? IPL_MAX : IPL_MIN;
}

static inline bool expr_is_strict(ExprOp op) {
    return op == EXPR_LESS || op == EXPR_GREATER;
}

static inline bool expr_is_truth(const Expr *expr, bool value) {
    return expr->op == EXPR_TRUTH && (expr->value > 0) == value;
}

#endif
