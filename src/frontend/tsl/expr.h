// Expressions, which are numbers or conditions. An expression never changes, so one node may have
// many parents.
//
// An invariant on its own is *free*, and stands for its true value in the graph. An expression is
// *final* if it reads invariants only through their known bounds, and so can be evaluated.
#ifndef IPL_FRONTEND_TSL_EXPR_H
#define IPL_FRONTEND_TSL_EXPR_H

#include <assert.h>

#include "base/names.h"
#include "base/source.h"
#include "hosts/bounds/schema.h"

typedef struct {
    Name name;
    size_t index;
    IplInvariantType type;
    IplInfinity infinity;
    double least;
    Span span; // Has no source if the invariant is built in.
} Invariant;

typedef struct {
    Name name;
    Span span;    // Its first use or assignment.
    size_t index; // Within its theorem.
    bool is_assigned;
    bool is_wide;    // It may hold an interval, and so becomes two numbers in the final form.
    bool may_be_set; // Some assignment to it precedes the statement that is being rewritten.
} Local;

typedef enum {
    EXPR_ERROR, // Stands in for an error that has been reported, and mutes further ones.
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
    // Rewriting makes CHOOSE and HOLD, and turns them into locals before it ends.
    EXPR_CHOOSE, // A test, and the values if it is true and if it is not.
    // Its operand is evaluated once, into a local.
    EXPR_HOLD,

    EXPR_TRUTH, // A condition whose value is known at compile time.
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

    Range range;  // Encloses every value that it can have, for any graph.
    size_t size;  // Its node count as a tree, saturating at UINT32_MAX.
    bool is_free; // It contains a free invariant.
    bool has_local;
    bool is_constant;
    bool is_exact; // Evaluating it involves no rounding.

    // Caches for tsl_end_of and tsl_occurrences.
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

extern const ExprOpInfo tsl_operations[EXPR_OP_COUNT];

Expr *tsl_error_expr(Arena *arena);
Expr *tsl_number(Arena *arena, double value);
Expr *tsl_truth(Arena *arena, bool value);
Expr *tsl_about(Arena *arena, ExprOp op, Invariant *invariant, IplSide side);
Expr *tsl_local(Arena *arena, ExprOp op, Local *local, IplSide side);

// These constructors fold constants and drop identities, such as a factor of 1.
Expr *tsl_unary(Arena *arena, ExprOp op, Expr *operand);
Expr *tsl_binary(Arena *arena, ExprOp op, Expr *left, Expr *right);
Expr *tsl_choose(Arena *arena, Expr *test, Expr *then, Expr *otherwise);
// The same operation on other operands.
Expr *tsl_remake(Arena *arena, Expr *expr, Expr *const *operands);

// Counts the free occurrences of the invariant.
size_t tsl_occurrences(Expr *expr, const Invariant *invariant);

typedef VEC(Invariant *) Invariants;
// Lists the free invariants from left to right, once each.
Invariants tsl_invariants(Arena *arena, const Expr *expr);

static inline bool tsl_is_inequality(ExprOp op) {
    return op == EXPR_LESS || op == EXPR_AT_MOST || op == EXPR_GREATER || op == EXPR_AT_LEAST;
}

static inline bool tsl_compares(ExprOp op) {
    return tsl_is_inequality(op) || op == EXPR_EQUAL || op == EXPR_UNEQUAL;
}

static inline bool tsl_is_connective(ExprOp op) {
    return op == EXPR_AND || op == EXPR_OR || op == EXPR_NOT;
}

// Whether the operation asks what is known about an invariant, and so cannot be asserted.
static inline bool tsl_inspects_bounds(ExprOp op) {
    return op == EXPR_DEFINED || op == EXPR_EXISTS || op == EXPR_ISSET;
}

static inline bool tsl_is_condition(const Expr *expr) {
    ExprOp op = expr->op;
    return op == EXPR_TRUTH || op == EXPR_FLAG || op == EXPR_UNDEFINED || op == EXPR_DIVIDES ||
           tsl_inspects_bounds(op) || tsl_compares(op) || tsl_is_connective(op);
}

// Whether the expression applies a numeric operator or function of the language.
static inline bool tsl_is_arithmetic(const Expr *expr) {
    return expr->count > 0 && expr->op != EXPR_CHOOSE && expr->op != EXPR_HOLD &&
           !tsl_is_condition(expr);
}

// The same inequality, read from right to left.
static inline ExprOp tsl_mirror(ExprOp op) {
    assert(tsl_is_inequality(op));
    static const ExprOp mirrors[EXPR_OP_COUNT] = {[EXPR_LESS] = EXPR_GREATER,
                                                  [EXPR_AT_MOST] = EXPR_AT_LEAST,
                                                  [EXPR_GREATER] = EXPR_LESS,
                                                  [EXPR_AT_LEAST] = EXPR_AT_MOST};
    return mirrors[op];
}

// The comparison that is true where this one is false.
static inline ExprOp tsl_contrary(ExprOp op) {
    assert(tsl_compares(op));
    static const ExprOp contraries[EXPR_OP_COUNT] = {
        [EXPR_LESS] = EXPR_AT_LEAST, [EXPR_AT_MOST] = EXPR_GREATER, [EXPR_EQUAL] = EXPR_UNEQUAL,
        [EXPR_AT_LEAST] = EXPR_LESS, [EXPR_GREATER] = EXPR_AT_MOST, [EXPR_UNEQUAL] = EXPR_EQUAL};
    return contraries[op];
}

// The end of its left side that an inequality bounds.
static inline IplSide tsl_bounded_side(ExprOp op) {
    assert(tsl_is_inequality(op));
    return op == EXPR_LESS || op == EXPR_AT_MOST ? IPL_MAX : IPL_MIN;
}

static inline bool tsl_is_strict(ExprOp op) {
    return op == EXPR_LESS || op == EXPR_GREATER;
}

static inline bool tsl_is_truth(const Expr *expr, bool value) {
    return expr->op == EXPR_TRUTH && (expr->value > 0) == value;
}

// Static ranges: interval arithmetic over all the values that invariants can ever have. A sign that
// it proves needs no guard at run time.

static inline bool tsl_range_is_never_negative(Range range) {
    return range.low >= 0;
}

static inline bool tsl_range_is_never_positive(Range range) {
    return range.high <= 0;
}

static inline bool tsl_range_has_one_sign(Range range) {
    return tsl_range_is_never_negative(range) || tsl_range_is_never_positive(range);
}

bool tsl_range_excludes_zero(Range range);

// Whether an inequality holds between all values of the two.
bool tsl_range_proves(ExprOp op, Range left, Range right);

#endif
