// What the files of the checker share.
//
// Types flow both ways: an expression is given a hint of the type that its place needs, and gives
// back the type that it has. A question that cannot be settled yet, such as which record `p.x`
// reads, is kept as a constraint and tried again when the whole program has been seen.
#ifndef IPL_FRONTEND_IPL_CHECK_CHECKER_H
#define IPL_FRONTEND_IPL_CHECK_CHECKER_H

#include "frontend/ipl/check/check.h"
#include "frontend/ipl/describe.h"

#define UNWRAP_HELP "take the option apart: `case e {Some x: ...} {None: ...}`"

typedef struct Checker Checker;

// A field of a record or a case of an enum.
typedef struct Member {
    Term *owner;
    size_t index;
    Span span;
    Term *type;                // Of a field.
    const struct Member *next; // Another type's member with the same name.
    size_t namesake_count;     // How many follow by `next`.
} Member;

typedef struct Constraint {
    // Returns false if it needs to know more. When `must` is set it decides, or reports an error.
    bool (*solve)(Checker *checker, const struct Constraint *constraint, bool must);
    Node *node;
    Span span;
    const char *user; // The operator or builtin that imposes it.
    Term *subject;
    Term *other;
} Constraint;

struct Checker {
    Arena *arena;
    Names *names;
    Diagnostics *diagnostics;
    Unifier *unifier;
    const Node *program;
    Term *int_type, *bool_type, *float_type, *string_type, *unit_type;

    Map scope;             // From a name to its Symbol.
    VEC(Symbol *) visible; // In order of declaration.

    Map types;  // From a name to the Node that declares it.
    Map fields; // From a name to the last Member that has it.
    Map cases;
    Map members; // From an IrType to a Map of its own fields or cases.
    // After a syntax error in one of these, a member that seems unknown may well be its.
    bool has_broken_enum;
    bool has_broken_record;

    VEC(Constraint) undecided;
    VEC(Constraint) final_checks;
    Map first_order_types; // The IR types known to hold no function.

    Symbol *function; // NULL at the top level.
    Term *result_type;
    Name being_declared; // By the `let` whose value is being checked.
    bool *loop_breaks;   // Set by a `break` in the innermost loop. NULL outside loops.
    VEC(Symbol *) top_level_variables;
    VEC(const Node *) top_level_mentions; // Of functions.
};

// scope.c
Symbol *declare(Checker *checker, SymbolKind kind, Binder *binder, Term *type);
void declare_parameters(Checker *checker, Node *owner, Term *const *types);
void declare_builtins(Checker *checker);
void close_scope(Checker *checker, size_t outer_count);
bool reject_reserved(Checker *checker, const Binder *binder);
void report_duplicate(Checker *checker, const Binder *binder, Span first);

// unknown.c
void report_unknown_name(Checker *checker, const Binder *name);
// For a name that is assigned to.
void report_unknown_variable(Checker *checker, const Binder *name);

// order.c
void note_mention(Checker *checker, const Node *name);
void check_initialisation_order(Checker *checker);

// types.c
void declare_types(Checker *checker);
// The type that a name stands for, or NULL.
Term *find_type(Checker *checker, Name name);
Term *resolve_type(Checker *checker, const Node *syntax);
Term *instantiate_builtin(Checker *checker, Symbol *builtin, Span use);
void note_broken_type(Checker *checker, const Node *declaration);
Term *wrap(Checker *checker, TypeKind kind, Term *element);
const Member *find_member(const Checker *checker, Name name, Term *owner);

// mismatch.c
// Unifies the two, or reports that what is at `span` has the wrong type and returns that error.
Diagnostic *require_type(Checker *checker, Span span, Term *expected, Term *found);

// constraints.c
void constrain(Checker *checker, Constraint constraint);
void require_number(Checker *checker, Span span, const char *user, Term *type);
void require_addable(Checker *checker, Span span, Term *type);
void require_comparable(Checker *checker, Span span, Term *type);
void require_printable(Checker *checker, Span span, Term *type);
// Returns the type of the items of a list or set.
Term *require_collection(Checker *checker, Span span, const char *user, Term *type);
// Returns the type of a set's items or a map's keys.
Term *require_keyed(Checker *checker, Span span, Term *type);
void solve_constraints(Checker *checker);

// members.c
Term *infer_enum_case(Checker *checker, Node *name, Term *hint);
Term *infer_field(Checker *checker, Node *node);
Term *infer_record(Checker *checker, Node *node, Term *hint);
// The enum that a node names, or NULL. A variable hides it if its kind of type could be `rival`.
Term *named_enum(Checker *checker, const Node *node, TypeKind rival);

// expressions.c
// `hint` may be NULL. The result may be unit.
Term *infer(Checker *checker, Node *node, Term *hint);
Term *infer_value(Checker *checker, Node *node);
void check(Checker *checker, Node *node, Term *expected);
// Checks the option of a `case`, and returns the type of its content.
Term *check_option(Checker *checker, Node *option);

// calls.c
// Returns NULL unless the node is a call of a builtin.
const Builtin *called_builtin(const Checker *checker, const Node *node);
Term *infer_name(Checker *checker, Node *node, Term *hint, bool is_called);
Term *infer_call(Checker *checker, Node *node);
Term *infer_lambda(Checker *checker, Node *node, Term *hint);

// statements.c
// Returns whether control can never pass beyond the statement.
bool check_statement(Checker *checker, Node *node);
void check_top_level_statement(Checker *checker, Node *node);

#endif
