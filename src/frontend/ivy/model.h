// An Ivy program once it is checked: its modules are expanded, its names resolved and its sorts
// known, and its formulas and statements are reduced to a few kinds. The phases that make and use
// it are declared at the end, in the order in which they run.
#ifndef IPL_FRONTEND_IVY_MODEL_H
#define IPL_FRONTEND_IVY_MODEL_H

#include <assert.h>

#include "frontend/frontend.h"
#include "frontend/unify.h"
#include "hosts/states/schema.h"
#include "ir/ir.h"

typedef enum {
    SORT_UNINTERPRETED,
    SORT_BOOL,
    SORT_ENUMERATED,
    SORT_RANGE,
    SORT_BITS,
    SORT_NAT,
    SORT_INT,
} SortKind;

// A sort, cut down to a finite range: a variable or a cell holds a value from `first` to `last`.
typedef struct Sort {
    Name name;
    Span span;
    size_t index;
    SortKind kind;
    const IrType *type; // Stands for the sort in unification.
    VEC(Name) spellings;
    int64_t first;
    int64_t last;
    struct Sort *parent; // The sort that this is a variant of, or NULL.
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
    bool may_be_open; // It may be arbitrary, in which case a value is chosen when it is first read.
    bool is_read;
    bool is_ranged_over;
    size_t outer_place; // Its position among a property's outer variables, from 1, or else 0.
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
    bool may_be_open;           // Some action assigns `*` to it.
    bool is_initialised;
    Span first_store;
    // Layout sets the rest for a symbol that is stored in the state. See IplSymbol.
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
    EXPR_LESS, // On a sort without arithmetic, these five become uninterpreted symbols.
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
    EXPR_OP_COUNT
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
    // The checker sets the rest once inference is complete.
    const Sort *sort;
    Variables free; // In the order of their ids.
    bool is_temporal;
    // Evaluating it may *overrun*: need a value of nat or int beyond the sort's size, as a symbol's
    // argument or as a quantifier's witness.
    bool may_overrun;
};

// A formula that is assumed or checked: an axiom, a property, an invariant, or an assertion in an
// action.
typedef struct {
    const char *keyword;
    Name label; // May be NULL.
    Span span;
    size_t index;
    unsigned flags;  // Of IplPropertyFlag.
    Variables outer; // Its outer universal variables.
    Expr *formula;
} Property;

typedef enum {
    COMMAND_DECLARE, // Declares a local, with an arbitrary value.
    COMMAND_SET,     // Assigns a local, and STORE a symbol. A NULL value stands for `*`.
    COMMAND_STORE,
    COMMAND_ASSUME,
    COMMAND_REQUIRE, // Assumed in an exported action, and checked in one that is called.
    COMMAND_CHECK,
    COMMAND_IF,
    COMMAND_WHILE,
    COMMAND_CALL,
} CommandKind;

typedef struct Action Action;
typedef struct Command Command;
typedef VEC(Command *) Commands;

// A checked statement. Calls within formulas and `some` have become commands of their own.
struct Command {
    CommandKind kind;
    Span span;
    // The local that is set, the placeholders of a store, or the locals that take a call's results.
    Variables variables;
    Symbol *symbol;
    Action *callee;
    Exprs arguments;
    Expr *value; // Or the condition.
    Property *property;
    Variables in_scope; // The locals in scope at a loop, which last from one iteration to the next.
    Commands before;    // What runs before each test of a loop.
    Commands body;
    Commands otherwise;
};

struct Action {
    Name name;
    Span span;
    size_t id;
    Variables parameters;
    Variables results; // One may be a parameter too.
    Variables locals;  // All of them, from the parameters on.
    Commands body;
};

typedef struct {
    Arena *arena;
    VEC(Sort *) sorts; // The first is bool.
    VEC(Symbol *) symbols;
    VEC(Property *) properties;
    VEC(Action *) exports;
    Exprs constraints; // The axioms and initial conditions, which hold before `init` runs.
    // Axioms that an action could break, and that are assumed in every state.
    Exprs standing_axioms;
    Action *start;
    Variables variables;
    size_t action_count;
    // Layout sets these: the symbols that have no definition, and a state's size in words.
    VEC(Symbol *) stored;
    int64_t width;
} Model;

static inline const Sort *ivy_bool(const Model *model) {
    return model->sorts.items[0];
}

// Whether a term of the sort can have a value that no cell can hold.
static inline bool ivy_is_unbounded(const Sort *sort) {
    return sort->kind == SORT_NAT || sort->kind == SORT_INT;
}

static inline bool ivy_has_arithmetic(const Sort *sort) {
    return sort->kind == SORT_RANGE || sort->kind == SORT_BITS || ivy_is_unbounded(sort);
}

// Whether `--size` chooses how many elements the sort has.
static inline bool ivy_is_sized(const Sort *sort) {
    return sort->kind == SORT_UNINTERPRETED || ivy_is_unbounded(sort);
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
    assert(variant == sort || ivy_is_variant_of(variant, sort));
    int64_t offset = 0;
    for (; variant != sort; variant = variant->parent)
        offset += variant->offset;
    return offset;
}

// model.c

// Computes the expression's free variables and flags from those of its operands.
Expr *ivy_summarise(const Model *model, Expr *expr);

Expr *ivy_not(const Model *model, Expr *formula);
Expr *ivy_and(const Model *model, Span span, Exprs parts);

// Builds `exists` with the smallest scope possible (miniscoping), so that a subformula is not
// evaluated again for each value of a variable that it does not use.
Expr *ivy_exists(const Model *model, Variable *variable, Expr *body);

// Whether the expression is `<->`, or a conditional between formulas.
static inline bool ivy_chooses_truth(const Expr *expr) {
    return (expr->op == EXPR_EQUAL || expr->op == EXPR_CHOICE) &&
           VEC_LAST(&expr->operands)->sort->kind == SORT_BOOL;
}

// Whether the term's value may lie outside the finite range that its sort is given.
bool ivy_may_exceed(const Expr *term);

// Whether the formula is an `exists` over nat or int whose witness could lie beyond the sort's
// size. `exists X. X < n & p(X)` is not, if `n` is in the state. The sorts must have their sizes.
bool ivy_is_unbounded_exists(const Expr *formula);

// Whether the variable is never used but as a whole argument of a symbol in the state.
bool ivy_only_indexes(const Expr *expr, const Variable *variable);

// The IR operation of an arithmetic term, before its result is wrapped or clamped.
IrOp ivy_operation(const Expr *term);

// Whether the expression reads the symbol, directly or through definitions. `seen` starts empty.
bool ivy_reads(Arena *arena, const Expr *expr, const Symbol *symbol, Map *seen);

// check/

// Reads the source and all that it includes. The model is sound only if there was no error.
Model *ivy_check(const FrontendJob *job);

// layout.c

// Gives each sort its elements. Returns NULL, or a message that says what is wrong with the sizes.
const char *ivy_size_sorts(Model *model, const SortSize *sizes, size_t size_count);

// Gives each symbol its place in the bits of a state. Returns NULL, or a message if the sizes pass
// a limit.
const char *ivy_lay_out(Model *model);

// ground.c

// The axioms and initial conditions in CNF. See IplSystem.
typedef struct {
    const char *clauses;
    const char *refusal;
    int64_t variable_count;
    const Sort *overrun;
} Constraints;

Constraints ivy_ground(const Model *model);

// lower/

// Makes a program for the host in hosts/states.
void ivy_lower(const FrontendJob *job, const Model *model, const Constraints *constraints);

#endif
