// What the files of the checker share.
//
// Types flow both ways: an expression is given a hint of the type that its place needs, and gives
// back a node with the type that it has. A question that cannot be settled yet, such as which
// record `p.x` reads, is kept as a constraint and tried again at the end of the function.
#ifndef IPL_FRONTEND_IPL_CHECK_CHECKER_H
#define IPL_FRONTEND_IPL_CHECK_CHECKER_H

#include "frontend/ipl/check/typed.h"
#include "frontend/ipl/query/index.h"
#include "frontend/ipl/resolve/resolve.h"

#define UNWRAP_HELP "take the option apart: `case e {Some x: ...} {None: ...}`"

#define DURATION_HELP "`toSeconds(d)` and `toMilliseconds(d)` give a Duration as an int"

#define KEPT_ARRAY_HELP                                                                            \
    "what a model keeps must never change behind its back, so use a list or a map"

#define PARAMETER_HELP                                                                             \
    "a type parameter may stand for any type, so its values can only be passed on, compared and "  \
    "printed"

typedef struct Checker Checker;

typedef struct Constraint {
    // Returns false if it needs to know more. When `must` is set it decides, or reports an error.
    bool (*solve)(Checker *checker, const struct Constraint *constraint, bool must);
    Span span;
    const char *user; // The operator or builtin that imposes it, or the name that it is about.
    Term *subject;
    Term *other;
    Typed *node;          // One that it will finish, or NULL.
    const Syntax *syntax; // Of a literal.
    const void *detail;   // For `solve`.
    File *file;           // These two say where it arose.
    Function *function;
} Constraint;

typedef VEC(Constraint) Constraints;

// A function or the top level, while it is being checked.
typedef struct {
    Function *function; // NULL at the top level.
    Term *result_type;
    Name being_declared; // By the `let` whose value is being checked.
    bool *loop_breaks;   // Set by a `break` in the innermost loop. NULL outside loops.
    Constraints undecided;
    Constraints final_checks;
    VEC(Term *) observed; // The types that the open statements print or compare.
    int open_lambda_count;
    bool reads_open_variable; // A top-level one, whose type a later statement may yet settle.
} Body;

// A variable that is in scope.
typedef struct Local {
    Symbol *symbol;
    struct Local *hidden;
    size_t place;
} Local;

// A use of a function or of the state, in a top-level statement.
typedef struct {
    const Symbol *symbol;
    Span span;
    size_t ready_count; // How many top-level variables have their values there.
} Mention;

struct Checker {
    Program *program;
    Arena *arena; // These four are the program's.
    Types *types;
    Unifier *unifier;
    Diagnostics *diagnostics;

    File *file;
    const Generics *generics; // Those in scope, or NULL.
    Body body;
    Map locals; // From a name to its Local. They include the file's top-level `let`s so far.
    VEC(Local *) visible;

    Symbols top_level_variables;
    VEC(Mention) mentions;
    const Typed *last_value;   // Of the latest top-level statement, if it is an expression.
    VEC(Function *) functions; // Those whose bodies have been checked.
    GenericUses generic_uses;
    VEC(Function *) unchecked_builtins; // Those from the library that are now used.
    Map well_keyed_types;               // The Types known to meet DEMAND_FIXED_KEYS.
    Map badly_keyed_types;              // The sets and maps that have been reported.
    size_t built_count; // How many fields the record that is being written out has so far.
    int open_alias_count;
    int alias_height; // The greatest so far, within the innermost alias that is open.
    bool has_deep_alias;
    bool has_group_paths;
    // After a syntax error in one of these, a member that seems unknown may well be its.
    bool has_broken_enum;
    bool has_broken_record;
};

// A procedure is a part of a handler, and may do all that one may.
static inline bool check_is_in_handler(const Checker *checker) {
    const Function *function = checker->body.function;
    return function && (function->kind == FUNCTION_HANDLER || function->kind == FUNCTION_PROCEDURE);
}

// What a message calls the code that is being checked, which must be within a function of some
// kind.
static inline const char *check_body_noun(const Checker *checker) {
    FunctionKind kind = checker->body.function->kind;
    if (kind == FUNCTION_PROCEDURE)
        return "a procedure";
    return kind == FUNCTION_HANDLER ? "a handler" : "a function";
}

static inline bool check_has_failed(Term *type) {
    return term_resolve(type)->state == TERM_ERROR;
}

static inline Typed *check_failure(Checker *checker, Span span) {
    return typed_new(checker->arena, TYPED_ERROR, term_error(checker->unifier), span);
}

// check.c
void check_signature(Checker *checker, Function *function);

// names.c
// A variable lasts until the scope is closed to a count of `visible` that is from before it.
void check_show(Checker *checker, Symbol *variable);
Symbol *check_declare(Checker *checker, Identifier name, Term *type);
// The same, but a top-level variable has its symbol already, which is given its type here.
Symbol *check_declare_as(Checker *checker, Symbol *top_level, Identifier name, Term *type);
// Reports it if another since `outer_count` has its name.
Symbol *check_declare_parameter(Checker *checker, Identifier name, Term *type, size_t outer_count);
void check_close_scope(Checker *checker, size_t outer_count);
// The target is a Symbol. It reports nothing.
Meaning check_look_up(const Checker *checker, Name path);
// Whether a function or a builtin has this name, whatever variable may hide it.
bool check_names_function(const Checker *checker, Name name);
Typed *infer_name(Checker *checker, Identifier name, Term *hint, bool is_called);
// Tells an index what is in scope, if the cursor is in the span. `hint` may be NULL.
void check_note_wanted_value(Checker *checker, Span span, Term *hint);
// While it is being typed, the record before a `with` reads as a first field that has no value.
void check_note_possible_base(Checker *checker, FieldSyntaxes fields);
// For a name that is assigned to.
void check_report_unknown_variable(Checker *checker, Identifier name);
void check_initialisation_order(Checker *checker);

// types.c
void check_declare_types(Checker *checker);
// The type that a name stands for in the current file, or NULL. It reports nothing.
Term *check_find_type(Checker *checker, Name path);
Term *check_resolve(Checker *checker, TypeRef *ref);
Term *check_annotation(Checker *checker, const TypeSyntax *syntax);
Term *check_builtin_type(Checker *checker, const Symbol *builtin, Span use);
// Returns NULL unless the type is a record or an enum that has this member.
const Member *check_find_member(const Checker *checker, Term *owner, Name name);

// generics.c
// Gives the name of a builtin or a generic function a type of its own, with new unknowns.
void generics_instantiate(Checker *checker, Typed *name);
bool generics_is_name(const Typed *node);
// The function in lib/builtins.ipl that defines a builtin.
Symbol *generics_find_builtin(Checker *checker, Symbol *builtin);
// Reports a demand that its type does not meet, and keeps one that depends on `owner`'s parameters.
void generics_demand(Checker *checker, Function *owner, Demand demand);
// These two report endless instantiation, and the second the uses that do not meet a demand.
void generics_check_types(Checker *checker);
void generics_check_uses(Checker *checker);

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
    Typeds nodes;
} Alike;

// Unifies the two, or reports that what is at `span` has the wrong type and returns that error.
Diagnostic *require_type(Checker *checker, Span span, Term *expected, Term *found);
// Like require_type, but it converts the node in place, if that will do.
Diagnostic *convert_to(Checker *checker, Typed *node, Term *expected);
// Like convert_to, for the right operand. It widens `left` if need be.
Diagnostic *convert_operand(Checker *checker, Term **left, Typed *right);
// A provisional float that meets a real one here stays a float.
Fit convert_fit(const Checker *checker, Term *to, Term *from);
// Whether both are records that stand for the same component.
bool convert_share_origin(Term *one, Term *other);
// Whether the node's value may be read as an option too.
bool convert_is_flexible(const Typed *node);
bool convert_loses_digits(const Checker *checker, const Typed *node, Term *expected);
// The type as a hint, or NULL if that would make a value lose digits.
Term *convert_loose_hint(Term *type);
// For two types that are written alike, or else NULL.
const char *convert_namesake_help(Arena *arena, Term *one, Term *other);
// `hint` may be NULL.
Alike alike_new(Checker *checker, Term *hint);
Typed *alike_add(Checker *checker, Alike *alike, const Syntax *syntax);
Term *alike_finish(Checker *checker, const Alike *alike);

// constraints.c
void constraints_add(Checker *checker, Constraint constraint);
// For one that infers nothing, and is tried just once, when all else is known.
void constraints_add_check(Checker *checker, Constraint constraint);
// Tries again those about collections that have had to wait, from this place among the undecided.
void constraints_retry(Checker *checker, size_t first);
void constraints_solve(Checker *checker);
void require_number(Checker *checker, Span span, const char *user, Term *type);
void require_addable(Checker *checker, Span span, Term *type);
void require_identifier(Checker *checker, Span span, Term *type);
void require_settled(Checker *checker, Span span, const char *user, Term *type);
void require_demand(Checker *checker, Span span, DemandKind kind, Term *type);
// A float that is printed or compared is not made a double by any later statement.
void constraints_observe(Checker *checker, Term *type);
// Ends a statement, at whose start this many types had been observed.
void constraints_confirm(Checker *checker, size_t outer_count);
// For the type of a set or a map that is being made.
void require_keys(Checker *checker, Span span, Term *type);

// Which kinds of collection will do, and what their items are.
typedef enum {
    SHAPE_COLLECTION, // A map's items are its entries.
    SHAPE_SEARCHED,   // The same kinds, but a map's items are its keys.
    SHAPE_SIZED,      // Strings too.
    SHAPE_CONTAINER,  // Any but a list.
    SHAPE_KEYED,      // A set or a map.
} Shape;

// Returns the type of the items.
Term *require_shape(Checker *checker, Span span, const char *user, Shape shape, Term *type);

// expressions.c
// `hint` may be NULL. The result's type may be `nothing`.
Typed *infer_expression(Checker *checker, const Syntax *syntax, Term *hint);
Typed *infer_value(Checker *checker, const Syntax *syntax);
// `is_written` says whether the program has written that type. For check_expression, it has.
Typed *check_stored(Checker *checker, const Syntax *syntax, Term *expected, bool is_written);
Typed *check_expression(Checker *checker, const Syntax *syntax, Term *expected);
// A block that runs `let`, which may be NULL, and then `body`, which may have a value.
Typed *check_after_let(Checker *checker, Typed *let, Typed *body);

// matches.c
// Checks the body of an arm, in the scope of its variables.
typedef Typed *ArmChecker(Checker *checker, const Syntax *body, void *context);
// The caller gives the node its type, unless it is a statement.
Typed *check_match(Checker *checker, const Syntax *syntax, bool is_statement,
                   ArmChecker *check_body, void *context);
// `case option {Some content: some} {None: none}`
Typed *check_unwrapping(Checker *checker, Typed *option, Symbol *content, Typed *some, Typed *none);

// patterns.c
// Those of one arm. With `always_binds`, no name in them is taken for a case.
Patterns check_alternatives(Checker *checker, PatternSyntaxes written, Term *type,
                            bool always_binds);
// A final check, for a node that only unwraps an option: whether its variable means a case.
bool check_unwrapped_name(Checker *checker, const Constraint *constraint, bool must);
// Declares a binder's names, and returns a `let` of them. `item` is a top-level one's, or NULL.
Typed *check_destructuring(Checker *checker, const PatternSyntax *syntax, Typed *value,
                           const Item *item);
// Declares the variable of a loop or a lambda. For a pattern, it sets `let` to what takes that
// apart.
Symbol *check_binder(Checker *checker, Binder binder, Term *type, size_t outer_count, Typed **let);

// operators.c
Typed *infer_chain(Checker *checker, const Syntax *syntax);
// The value that a compound assignment such as `+=` stores.
Typed *infer_compound(Checker *checker, Typed *place, const Syntax *assignment);
Typed *infer_negation(Checker *checker, const Syntax *syntax);

// members.c
// The hint may be the enum, or a function that gives it.
Typed *infer_enum_case(Checker *checker, Identifier name, Term *hint);
Typed *infer_dotted(Checker *checker, const Syntax *syntax, Term *hint, bool is_called);
Typed *infer_field(Checker *checker, Typed *record, Identifier name, Span span);
Typed *infer_record(Checker *checker, const Syntax *syntax, Term *hint);
Typed *infer_update(Checker *checker, const Syntax *syntax, Term *hint);
void check_report_no_member(Checker *checker, File *file, Term *type, Identifier name);
// The enum that an expression names, or NULL. A variable hides it if its type could be a `rival`.
Term *check_named_enum(Checker *checker, const Syntax *syntax, TypeForm rival);
Typed *check_enum_case(Checker *checker, const Member *member, Span span);

// calls.c
// Returns NULL unless the expression is a call of a builtin.
Symbol *check_called_builtin(const Checker *checker, const Syntax *syntax);
// Whether a generic function of this type puts its arguments in a map or an array.
bool check_stores_argument(const Term *function);
Typed *infer_call(Checker *checker, const Syntax *syntax, Term *hint);
Typed *infer_lambda(Checker *checker, const Syntax *syntax, Term *hint);

// assignments.c
Typed *check_assignment(Checker *checker, const Syntax *syntax);
// For a call of `insert`, `remove` or `assignFrom`, which gives a statement.
Typed *check_update(Checker *checker, const Syntax *call, Symbol *builtin);

// statements.c
Typed *check_statement(Checker *checker, const Syntax *syntax);
Typed *check_top_level_statement(Checker *checker, const Item *item);

// rounding.c
// Whether the program has written the type of this variable, field or the like.
bool rounding_is_written(Checker *checker, const Typed *place);
// Reports the digits beyond the sixth place that a function or a statement would drop unasked.
void rounding_check(Checker *checker, Typed *body);

// unread.c
// Warns of each assignment whose value is never read, in a function's or the top level's
// statements.
void check_unread_values(Checker *checker, Typeds statements);

// transfer.c
Typed *check_initial_state(Checker *checker, const Declaration *block);
Typed *check_assign_from(Checker *checker, const Syntax *call, Typed *place);
// The record that a `send` or a `schedule` makes, from `let`s that are added to the block. After an
// error `event` may be NULL, and so may the result.
Typed *check_event_content(Checker *checker, const Syntax *send, const Event *event, Typed *block);

// effects.c
bool check_may_call_procedure(const Checker *checker);
// For the name of a procedure. Returns whether it cannot stand here, which has then been reported.
bool check_reject_procedure_use(Checker *checker, Identifier name, bool is_called);
Typed *check_send(Checker *checker, const Syntax *send);
Typed *check_schedule(Checker *checker, const Syntax *schedule);

// groups.c
// The declaration of the group that is of this type, or NULL.
const Declaration *groups_find(Term *type);
// Stands for each entry of a group, which may be an option.
Typed *groups_enter(Checker *checker, Typed *group);
// Puts a `forall` around each condition that has a path through a group.
void groups_quantify(Checker *checker, Typed *body);

// layout.c
void check_layouts(Checker *checker);
void check_find_open_enums(Checker *checker);

#endif
