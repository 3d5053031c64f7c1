// What the files of Ivy's checker share.
//
// The checker makes several passes, so that anything but a module may be used before it is
// declared. It expands objects and modules, interprets the sorts, gives symbols and actions their
// signatures, and then checks formulas and statements.
#ifndef IPL_FRONTEND_IVY_CHECK_CHECKER_H
#define IPL_FRONTEND_IVY_CHECK_CHECKER_H

#include <string.h>

#include "frontend/frontend.h"
#include "frontend/ivy/model.h"
#include "frontend/ivy/syntax.h"

// An object, or an instance of a module.
typedef struct Scope {
    const struct Scope *parent;
    Name object; // Its full name, or NULL at the top.
    Paths parameters;
    Paths arguments; // They are resolved in the parent scope.
    size_t depth;
    const Declaration *instance; // These two are NULL for an object.
    const Declaration *module;
    bool is_in_instance;
} Scope;

typedef enum {
    SPACE_SORT,
    SPACE_VALUE,
    SPACE_ACTION,
    SPACE_MODULE,
    SPACE_NONE,
} Space;

enum {
    SPACE_COUNT = SPACE_NONE
};

typedef enum {
    STAGE_WAITING,
    STAGE_UNDER_WAY,
    STAGE_DONE,
} Stage;

// One expansion of a declaration. A module's declarations have an item for each instance.
typedef struct Item {
    const Declaration *declaration;
    const Scope *scope;
    Name name; // In full.
    Span span;
    Stage stage;
    Sort *sort; // Also set for an element of an enumerated sort.
    int64_t value;
    Symbol *symbol;
    Action *action;
} Item;

// A unit of sort inference: one top-level formula, definition or action.
typedef struct {
    const Scope *scope;
    Variables visible;
    Variables *implicit; // Collects the implicitly quantified variables. NULL if none are allowed.
    Action *action;
    // Collects the commands, including calls within formulas. NULL if none are allowed.
    Commands *commands;
    Variables declared;
    VEC(Expr **) roots;
    size_t error_count; // The checker's count when the unit began.
    bool follows_error; // An earlier error may be why some of its sorts are unknown.
} Unit;

typedef struct {
    const FrontendJob *job;
    Arena *arena;
    Model *model;
    Names names;
    Unifier unifier;
    Map sorts; // By type.
    Map spaces[SPACE_COUNT];
    VEC(Item *) named[SPACE_COUNT];
    VEC(Item *) items;
    size_t expanded_count;
    size_t instance_size; // In tokens, of all that instances have added.
    int include_depth;
    Map isolates; // Their names.
    // From the name of an isolate's member, without the prefix, to its item, or to `ambiguous` if
    // several isolates have that member.
    Map isolated[SPACE_COUNT];
    Item ambiguous;
    Map included;
    Map exported;
    Map definitions; // From a symbol to its item.
    Map overloads;   // From "<:sort" and the like to a symbol.
    Map reported;
    Map warned;
    size_t error_count; // Includes the errors that are not shown.
    bool lacks_names; // A declaration has been lost to an error, so unknown names are not reported.
    // A statement has been lost, so failures of inference in actions are not reported.
    bool lacks_statements;
    Unit *unit;
} Checker;

// scope.c

// A diagnostic inside a module is shown once, however many instances the module has.
PRINTF_LIKE(3) Diagnostic *ivy_error(Checker *checker, Span span, const char *format, ...);
PRINTF_LIKE(3) Diagnostic *ivy_warning(Checker *checker, Span span, const char *format, ...);
// Replaces a module's parameter by its argument, and moves `scope` out to where that argument was
// written.
Name ivy_substitute(Checker *checker, const Scope **scope, Name name);
Name ivy_qualify(Checker *checker, const Scope *scope, Name name);
Item *ivy_declare(Checker *checker, const Scope *scope, Space space, Path path);
Item *ivy_find(Checker *checker, const Scope *scope, Space space, Name name);
// Indexes the members of isolates. It runs after expansion, since `a.x` may be declared before the
// isolate `a`.
void ivy_complete_isolates(Checker *checker);
// The fallback after ivy_find: a member of exactly one isolate may be named without its prefix.
Item *ivy_find_in_isolates(Checker *checker, const Scope *scope, Space space, Name name);
// Tries both kinds of look-up, and reports an unknown name.
Item *ivy_require(Checker *checker, const Scope *scope, Space space, Path path);
bool ivy_read_numeral(Checker *checker, Name name, Span span, int64_t *value);

// Returns the version that the file is written in.
int ivy_expand_file(Checker *checker, const Scope *scope, const Source *source, int version);

// signatures.c

Sort *ivy_new_sort(Checker *checker, Item *item);
void ivy_interpret_sort(Checker *checker, const Item *item);
void ivy_link_variant(Checker *checker, const Item *item);
Sort *ivy_find_sort(Checker *checker, const Scope *scope, Path path);
Term *ivy_term_of(Checker *checker, const Sort *sort);
// Returns the term for a sort annotation, or a new unknown if there is no annotation.
Term *ivy_named_term(Checker *checker, const Scope *scope, Path path);
// Returns NULL while the term is an unknown.
const Sort *ivy_sort_of(const Checker *checker, Term *term);
bool ivy_unify(Checker *checker, Span span, Term *expected, Term *found);

Variable *ivy_new_variable(Checker *checker, Path name, Term *term);
void ivy_check_symbol_signature(Checker *checker, Item *item);
void ivy_attach_definition(Checker *checker, Item *item);
// Checks the symbol's definition, unless that is done. Returns false if the definition is
// recursive.
bool ivy_complete_symbol(Checker *checker, Symbol *symbol, Span use);
// Returns the uninterpreted symbol for an operator or a numeral of a sort that has no arithmetic.
Symbol *ivy_overload(Checker *checker, const char *name, const Sort *sort, Span use);
static inline bool ivy_is_operator_name(Name name) {
    return strspn(name, "<+-*/") > 0;
}

// formulas.c

Expr *ivy_formula_of(Checker *checker, ExprOp op, Expr *first, Expr *second);
Expr *ivy_use_variable(Checker *checker, Variable *variable, Span span);
// Checks a form against an expected sort. A variant is widened to a sort that carries it.
Expr *ivy_check_as(Checker *checker, const Form *form, Term *term);
Expr *ivy_coerce(Checker *checker, Expr *expr, Term *term);
Expr *ivy_check_formula(Checker *checker, const Form *form);
Expr *ivy_check_operator(Checker *checker, TokenKind token, Span span, Expr *left, Expr *right);
// Brings new variables into scope. The caller removes them from `visible` again.
Variables ivy_bind(Checker *checker, Binders binders);
Expr *ivy_quantify(Checker *checker, TokenKind quantifier, Variables variables, Expr *body);
// Checks a formula and closes it universally. `outer` gets its free variables and those of any
// leading `forall`.
Expr *ivy_check_closed(Checker *checker, const Form *form, Variables *outer);
Property *ivy_check_property(Checker *checker, TokenKind keyword, Span span, Path label,
                             const Form *form);

Variable *ivy_find_visible(const Checker *checker, Name name);
Expr *ivy_check_name(Checker *checker, const Form *form);
Exprs ivy_check_arguments(Checker *checker, const Form *form, Variables parameters);

// finish.c

// Returns the enclosing unit, for ivy_finish_unit.
Unit *ivy_begin_unit(Checker *checker, Unit *unit, const Scope *scope);
void ivy_add_root(Checker *checker, Expr **root);
// Ends inference for the current unit, and replaces each root by its normal form.
void ivy_finish_unit(Checker *checker, Unit *outer);

// actions.c

// Adds a command for the call, and returns the locals that take its results.
Variables ivy_check_call(Checker *checker, const Form *form, Action *callee);

Action *ivy_new_action(Checker *checker, Name name, Span span);
void ivy_check_action_signature(Checker *checker, Item *item);
void ivy_check_action(Checker *checker, const Item *item, Action *action);
void ivy_check_calls(Checker *checker);

#endif
