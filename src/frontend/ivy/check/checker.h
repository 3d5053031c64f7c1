// What the parts of Ivy's checker share.
//
// It goes over the program in rounds, so that anything but a module may be used before it is
// declared: it expands objects and modules, shapes the sorts, gives symbols and actions their
// signatures, and then checks formulas and statements.
#ifndef IPL_FRONTEND_IVY_CHECK_CHECKER_H
#define IPL_FRONTEND_IVY_CHECK_CHECKER_H

#include "frontend/frontend.h"
#include "frontend/ivy/model.h"
#include "frontend/ivy/syntax.h"

// An object, or an instance of a module.
typedef struct Scope {
    const struct Scope *parent;
    Name object; // Its full name, or NULL at the top.
    Paths parameters;
    Paths arguments; // They belong to the parent.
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

// A declaration, in one of the places where it has been expanded.
typedef struct Item {
    const Declaration *declaration;
    const Scope *scope;
    Name name; // In full.
    Span span;
    Stage stage;
    Sort *sort; // Of a value in a list, too.
    int64_t value;
    Symbol *symbol;
    Action *action;
} Item;

// A formula or an action, whose sorts are inferred as a whole.
typedef struct {
    const Scope *scope;
    Variables visible;
    Variables *implicit; // Where unbound variables go, or NULL if there may be none.
    Action *action;
    Steps *steps; // Where statements go, and the calls that formulas make.
    Variables declared;
    VEC(Expr **) roots;
    size_t error_count; // Before it.
    bool has_excuse;    // An error may be why some of its sorts are unknown.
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
    // By the name that an isolate has for it: its item, or `ambiguous` if several have one.
    Map isolated[SPACE_COUNT];
    Item ambiguous;
    Map included;
    Map exported;
    Map definitions; // From a symbol to its item.
    Map overloads;   // From "<:sort" and the like to a symbol.
    Map reported;
    Map warned;
    size_t error_count; // With the ones that are not shown.
    bool lacks_names;   // After such an error, an unknown name is no news.
    bool lacks_steps;   // Likewise, a sort that cannot be inferred in an action.
    Unit *unit;
} Checker;

// scope.c
// One in a module is shown once, however many instances have it.
PRINTF_LIKE(3) Diagnostic *ivy_error(Checker *checker, Span span, const char *format, ...);
PRINTF_LIKE(3) Diagnostic *ivy_warning(Checker *checker, Span span, const char *format, ...);
// Puts arguments for a module's parameters, and moves `scope` out to where the result belongs.
Name ivy_substitute(Checker *checker, const Scope **scope, Name name);
Name ivy_qualify(Checker *checker, const Scope *scope, Name name);
void ivy_reject_capital(Checker *checker, Path path);
Item *ivy_declare(Checker *checker, const Scope *scope, Space space, Path path);
Item *ivy_find(Checker *checker, const Scope *scope, Space space, Name name);
// For after expansion, since a member may be declared before its isolate, as `a.x`.
void ivy_complete_isolates(Checker *checker);
// For what is not found so: a member of just one isolate, which need not have the prefix.
Item *ivy_find_in_isolates(Checker *checker, const Scope *scope, Space space, Name name);
// Tries both, and reports a name that is unknown.
Item *ivy_require(Checker *checker, const Scope *scope, Space space, Path path);
bool ivy_read_numeral(Checker *checker, Name name, Span span, int64_t *value);

// expand.c
// Returns the version that the file is written in.
int ivy_expand_file(Checker *checker, const Scope *scope, const Source *source, int version);

// sorts.c
Sort *ivy_new_sort(Checker *checker, Item *item);
void ivy_shape_sort(Checker *checker, const Item *item);
void ivy_link_variant(Checker *checker, const Item *item);
Sort *ivy_find_sort(Checker *checker, const Scope *scope, Path path);
Term *ivy_term_of(Checker *checker, const Sort *sort);
// An unknown, if the path is empty.
Term *ivy_named_term(Checker *checker, const Scope *scope, Path path);
// NULL while it is unknown.
const Sort *ivy_sort_of(const Checker *checker, Term *term);
bool ivy_unify(Checker *checker, Span span, Term *expected, Term *found);

// symbols.c
Variable *ivy_new_variable(Checker *checker, Path name, Term *term);
void ivy_sign_symbol(Checker *checker, Item *item);
void ivy_attach_definition(Checker *checker, Item *item);
// Checks its definition, if it has one that is not yet checked. Returns false if that is under way.
bool ivy_complete_symbol(Checker *checker, Symbol *symbol, Span use);
// An operator or a numeral of a sort that has no arithmetic.
Symbol *ivy_overload(Checker *checker, const char *name, const Sort *sort, Span use);
static inline bool ivy_is_operator_name(Name name) {
    return *name == '<' || (*name >= '*' && *name <= '/');
}

// formulas.c
Expr *ivy_new_expr(Checker *checker, ExprOp op, Span span, Term *term);
Expr *ivy_formula_of(Checker *checker, ExprOp op, Expr *first, Expr *second);
Expr *ivy_use_variable(Checker *checker, Variable *variable, Span span);
Expr *ivy_check_form(Checker *checker, const Form *form);
// A variant will do for a sort that carries it.
Expr *ivy_check_as(Checker *checker, const Form *form, Term *term);
Expr *ivy_coerce(Checker *checker, Expr *expr, Term *term);
Expr *ivy_check_formula(Checker *checker, const Form *form);
Expr *ivy_check_operator(Checker *checker, TokenKind token, Span span, Expr *left, Expr *right);
// Makes them visible. The caller takes them out of sight again.
Variables ivy_bind(Checker *checker, Binders binders);
Expr *ivy_quantify(Checker *checker, TokenKind quantifier, Variables variables, Expr *body);
// Its free variables are universal. `outer` gets them, and those of the `forall` that it starts
// with.
Expr *ivy_check_closed(Checker *checker, const Form *form, Variables *outer);
Claim *ivy_check_claim(Checker *checker, TokenKind keyword, Span span, Path label,
                       const Form *form);

// names.c
Variable *ivy_find_visible(const Checker *checker, Name name);
Expr *ivy_check_name(Checker *checker, const Form *form);
Exprs ivy_check_arguments(Checker *checker, const Form *form, Variables parameters);

// finish.c
// Returns the unit that was in hand.
Unit *ivy_begin_unit(Checker *checker, Unit *unit, const Scope *scope);
void ivy_add_root(Checker *checker, Expr **root);
// Settles its sorts, and puts each root in its final form.
void ivy_finish_unit(Checker *checker, Unit *outer);

// statements.c
Step *ivy_add_step(Checker *checker, StepKind kind, Span span);
Variable *ivy_new_local(Checker *checker, Path name, Term *term);
void ivy_check_orders(Checker *checker, Orders orders, Steps *into);

// assignments.c
void ivy_check_assignment(Checker *checker, const Order *order);
void ivy_check_call_statement(Checker *checker, const Order *order);
// Adds a step for the call, and returns the locals that take its results.
Variables ivy_check_call(Checker *checker, const Form *form, Action *callee);

// actions.c
Action *ivy_new_action(Checker *checker, Name name, Span span);
void ivy_sign_action(Checker *checker, Item *item);
void ivy_check_action(Checker *checker, const Item *item, Action *action);
void ivy_check_calls(Checker *checker);

#endif
