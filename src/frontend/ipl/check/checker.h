// What the files of the checker share.
//
// Types flow both ways: an expression is given a hint of the type that its place needs, and gives
// back the type that it has. A question that cannot be settled yet, such as which record `p.x`
// reads, is kept as a constraint and tried again when the whole program has been seen.
#ifndef IPL_FRONTEND_IPL_CHECK_CHECKER_H
#define IPL_FRONTEND_IPL_CHECK_CHECKER_H

#include "frontend/ipl/check/check.h"
#include "frontend/ipl/describe.h"
#include "frontend/ipl/namespace.h"
#include "runtime/values/times.h"

#define UNWRAP_HELP "take the option apart: `case e {Some x: ...} {None: ...}`"

// A field of a record or a case of an enum.
typedef struct Member {
    Term *owner;
    size_t index;
    const Binder *binder;
    Term *type;            // Of a field.
    struct Member *next;   // Another type's member with the same name.
    size_t namesake_count; // How many follow by `next`.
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

typedef struct {
    Binder name;
    size_t ready_count; // How many top-level variables have their values there.
} Mention;

typedef struct {
    Map *map;
    Name name;
    void *before;
} Change;

// What the checker knows only while it is on one input.
typedef struct {
    const Node *last_value; // Of the latest top-level statement, if it is an expression.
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
    VEC(Mention) top_level_mentions; // Of functions, and of the state.

    bool has_group_paths;
    Span last_stray_path; // One through nested groups is blamed once.
    size_t built_count;   // How many fields the record that is being written out has so far.

    bool has_deep_alias;
    int open_alias_count;
    int alias_height; // The greatest so far, within the innermost that is open.
} Input;

struct Checker {
    Arena *arena;
    Names *names;
    Unifier *unifier;
    Program *program;
    Term *int_type, *bool_type, *float_type, *string_type, *unit_type;
    Term *time_types[IPL_TIME_KINDS];

    Map scope;             // From a name to its Symbol.
    VEC(Symbol *) visible; // In order of declaration.

    Map fields; // From a name to the last Member that has it.
    Map cases;
    Map members; // From an IrType to a Map of its own fields or cases.

    // What earlier inputs have declared, and how this one has changed the maps by name.
    Map earlier_types;
    size_t earlier_count; // Of the visible symbols.
    VEC(Change) changes;

    Diagnostics *diagnostics;
    Input input;
};

static inline bool is_in_handler(const Checker *checker) {
    return checker->input.function &&
           checker->input.function->declaration->traits->role == ROLE_HANDLER;
}

// scope.c
Symbol *declare(Checker *checker, SymbolKind kind, Binder *binder, Term *type);
void declare_parameters(Checker *checker, Node *owner, Term *const *types);
void declare_builtins(Checker *checker);
void close_scope(Checker *checker, size_t outer_count);

// earlier.c
// For the maps by name, which go back to how they were if the input is forgotten.
void put_undoably(Checker *checker, Map *map, Name name, void *value);
// A bare field or case no longer means that of a type whose name this input declares again.
void hide_earlier_types(Checker *checker);
// For an input at a prompt that has no errors.
void finish_input(Checker *checker);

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
Term *find_type(Checker *checker, const Binder *name);
Term *resolve_type(Checker *checker, Node *syntax);
// The type must be a record or an enum.
const Node *declaration_of(const Checker *checker, Term *type);
Term *instantiate_builtin(Checker *checker, Symbol *builtin, Span use);
void note_broken_type(Checker *checker, const Node *declaration);
Term *wrap(Checker *checker, TypeKind kind, Term *element);
const Member *find_member(const Checker *checker, Name name, Term *owner);

// mismatch.c
// Unifies the two, or reports that what is at `span` has the wrong type and returns that error.
Diagnostic *require_type(Checker *checker, Span span, Term *expected, Term *found);
// For two types that are written alike, or else NULL.
const char *namesake_help(Arena *arena, Term *one, Term *other);

// convert.c
// How the values of one type can become another's, from the best to the worst.
typedef enum {
    FIT_SAME,
    FIT_WIDENS,
    FIT_NARROWS,
    FIT_NEVER, // Or it takes unification to tell.
} Fit;

// Nodes that must share a type. Unless the context gives that, it is the widest of theirs.
typedef struct {
    Term *type;
    bool is_given;
    bool has_rigid_value; // One that is not flexible.
    VEC(Node *) nodes;
} Alike;

Fit fit_of(const Checker *checker, Term *to, Term *from);
// Whether both are records that stand for the same component.
bool have_one_origin(const Checker *checker, Term *one, Term *other);
// That of an option, or else the type itself.
Term *content_of(Term *type);
// Like require_type, but it converts a node that has been inferred, if that will do.
Diagnostic *fit(Checker *checker, Node *node, Term *expected);
// Whether the node's value may be read as an option too.
bool is_flexible(const Checker *checker, const Node *node);
bool loses_digits(const Checker *checker, const Node *node, Term *expected);
// The type as a hint, or NULL if that would make a value lose digits.
Term *loose_hint(Term *type);
// Like `fit`, for the right operand. It widens `left` if need be.
Diagnostic *meet(Checker *checker, Term **left, Node *right);
// `hint` may be NULL.
Alike alike_new(Checker *checker, Term *hint);
void check_alike(Checker *checker, Alike *alike, Node *node);
Term *finish_alike(Checker *checker, const Alike *alike);

// build.c
Node *typed_node(Checker *checker, NodeKind kind, Term *type, Span span);
Node *read_variable(Checker *checker, Symbol *variable, Span span);
Node *read_member(Checker *checker, Node *record, const Member *member);
Symbol *new_variable(Checker *checker, Name name, Term *type, Span span);
Node *converted(Checker *checker, Node *value, Term *type);
Node *or_else(Checker *checker, Node *option, Node *fallback);
// Adds a `let` to the block, and returns a read of its variable.
Node *hold(Checker *checker, Node *block, Name name, Node *value);
// Both return NULL once `built_count` has passed its limit.
typedef Node *FieldMaker(Checker *checker, const Member *member, void *context);
Node *build_record(Checker *checker, Term *type, Span span, FieldMaker *make, void *context);
Term *infer_zero(Checker *checker, Node *node, Term *type);

// groups.c
// The declaration of the group that is of this type, or NULL.
const Node *group_of(const Checker *checker, Term *type);
// Makes `path` read an entry of its group, whose `type` may be an option. Returns the entry's.
Term *enter_group(Checker *checker, Node *path, Term *type);
void range_over_groups(Checker *checker);

// assign_from.c
void check_assign_from(Checker *checker, Node *call, Term *place_type);

// send.c
void check_send(Checker *checker, Node *send);

// constraints.c
void constrain(Checker *checker, Constraint constraint);
void require_number(Checker *checker, Span span, const char *user, Term *type);
void require_addable(Checker *checker, Span span, Term *type);
void require_identifier(Checker *checker, Span span, Term *type);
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

// operators.c
Term *infer_chain(Checker *checker, const Node *node);
Term *infer_negation(Checker *checker, const Node *node);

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

// updates.c
void check_assignment(Checker *checker, const Node *node);
// For a call of `insert`, `remove` or `assignFrom`.
void check_update(Checker *checker, Node *call);

// statements.c
// Returns whether control can never pass beyond the statement.
bool check_statement(Checker *checker, Node *node);
void check_top_level_statement(Checker *checker, Node *node);

#endif
