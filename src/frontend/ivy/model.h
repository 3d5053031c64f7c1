// An Ivy program once it is checked: its modules are expanded, its names resolved and its sorts
// known, and its formulas and statements are reduced to a few kinds.
#ifndef IPL_FRONTEND_IVY_MODEL_H
#define IPL_FRONTEND_IVY_MODEL_H

#include "frontend/unify.h"
#include "hosts/states/schema.h"
#include "ir/ir.h"

typedef enum {
    SORT_OPEN, // Uninterpreted.
    SORT_BOOL,
    SORT_LIST,
    SORT_RANGE, // The rest have arithmetic.
    SORT_BITS,
    SORT_NAT,
    SORT_INT,
} SortKind;

// What a variable or a cell can hold goes from `first` to `last`.
typedef struct Sort {
    Name name;
    Span span;
    size_t index;
    SortKind kind;
    const IrType *type; // It stands for the sort in unification.
    VEC(Name) spellings;
    int64_t first;
    int64_t last;
    struct Sort *parent; // What it is a variant of.
    int64_t offset;      // Of its elements among its parent's.
    VEC(struct Sort *) variants;
} Sort;

// A logical variable, or a parameter or a local of an action.
typedef struct {
    Name name;
    Span span;
    size_t id;
    Term *term;
    const Sort *sort;
    bool is_local;
    bool may_be_open; // It can be without a value, and then gets any when it is read.
    bool is_read;
    bool is_ranged_over;
    size_t outer_place; // Counts from 1 among the outer variables of a claim, or is 0.
} Variable;

typedef VEC(Variable *) Variables;

typedef struct Expr Expr;
typedef VEC(Expr *) Exprs;

typedef struct Symbol {
    Name name;
    Span span;
    size_t id;
    Variables parameters;
    Term *term;
    const Sort *sort;
    Expr *definition;
    bool is_relation;
    const Sort *overloaded_for; // Of an operator or a numeral.
    bool may_be_open;           // An action gives it any value.
    bool is_initialised;
    Span first_store;
    // The rest is for one that is in the state, and is as in IplSymbol.
    size_t index;
    int64_t offset;
    int64_t stride;
    int64_t cell_count;
} Symbol;

typedef enum {
    EXPR_CONSTANT,
    EXPR_VARIABLE,
    EXPR_APPLY,
    EXPR_NOT,
    EXPR_AND,
    EXPR_EXISTS,
    EXPR_EVENTUALLY,
    EXPR_CHOICE, // The condition, and the two values.
    EXPR_EQUAL,
    EXPR_LESS, // These five are ordinary symbols on a sort that has no arithmetic.
    EXPR_ADD,
    EXPR_SUBTRACT,
    EXPR_MULTIPLY,
    EXPR_DIVIDE,
    EXPR_WIDEN, // From a variant to a sort that carries it.
    EXPR_ISA,
    // These are replaced once the sorts are known.
    EXPR_NUMERAL,
    EXPR_AT_MOST,
    EXPR_CARRIES,
} ExprOp;

struct Expr {
    ExprOp op;
    Span span;
    Term *term;
    Exprs operands;
    union {
        int64_t value;       // CONSTANT, NUMERAL
        Variable *variable;  // VARIABLE, EXISTS
        Symbol *symbol;      // APPLY
        const Sort *variant; // ISA
    };
    // These are set with the sort.
    const Sort *sort;
    Variables free; // In the order of their ids.
    bool is_temporal;
    bool may_overrun; // It may need a value that is beyond its sort, for a cell or a quantifier.
};

// An axiom, a property or an invariant, or a check in an action.
typedef struct {
    const char *keyword;
    Name label; // May be NULL.
    Span span;
    size_t index;
    unsigned roles;  // Of IplRole.
    Variables outer; // Its outer universal variables.
    Expr *formula;
} Claim;

typedef enum {
    STEP_DECLARE, // A local comes to be, with any value.
    STEP_SET,     // With no value, these two give any.
    STEP_STORE,
    STEP_ASSUME,
    STEP_REQUIRE, // It is assumed or checked, by how its action is reached.
    STEP_CHECK,
    STEP_IF,
    STEP_WHILE,
    STEP_CALL,
} StepKind;

typedef struct Action Action;
typedef struct Step Step;
typedef VEC(Step *) Steps;

struct Step {
    StepKind kind;
    Span span;
    Variables variables; // The local; a store's placeholders; or those that take a call's results.
    Symbol *symbol;
    Action *callee;
    Exprs arguments;
    Expr *value; // Or the condition.
    Claim *claim;
    Variables in_sight; // Of a loop: the locals that last from one round to the next.
    Steps before;       // What runs before each test of a loop.
    Steps body;
    Steps otherwise;
};

struct Action {
    Name name;
    Span span;
    size_t id;
    Variables parameters;
    Variables results; // One may be a parameter too.
    Variables locals;  // All of them, from the parameters on.
    Steps body;
};

typedef struct {
    Arena *arena;
    VEC(Sort *) sorts; // The first is bool.
    VEC(Symbol *) symbols;
    VEC(Claim *) claims;
    VEC(Action *) exports;
    Exprs constraints;     // On a state before the start.
    Exprs standing_axioms; // Those that every state must satisfy, and that an action could break.
    Action *start;
    Variables variables;
    size_t action_count;
    // Set when it is laid out.
    VEC(Symbol *) stored;
    int64_t width;
} Model;

static inline const Sort *ivy_bool(const Model *model) {
    return model->sorts.items[0];
}

// Whether a term of the sort can have a value that no cell can hold.
static inline bool ivy_is_unbounded(const Sort *sort) {
    return sort->kind >= SORT_NAT;
}

static inline bool ivy_is_sized(const Sort *sort) {
    return sort->kind == SORT_OPEN || ivy_is_unbounded(sort);
}

static inline int64_t ivy_size(const Sort *sort) {
    return sort->last - sort->first + 1;
}

static inline bool ivy_is_variant_of(const Sort *inner, const Sort *outer) {
    while (inner->parent && inner->parent != outer)
        inner = inner->parent;
    return inner->parent == outer;
}

// Where the variant's elements start among those of a sort that carries it.
static inline int64_t ivy_variant_offset(const Sort *variant, const Sort *sort) {
    int64_t offset = 0;
    for (; variant != sort; variant = variant->parent)
        offset += variant->offset;
    return offset;
}

#endif
