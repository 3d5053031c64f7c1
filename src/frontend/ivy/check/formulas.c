// Checks formulas and terms. It resolves their names, unifies their sorts as far as those are known
// yet, and reduces the connectives to `not`, `and`, `exists` and `eventually`.
#include <string.h>

#include "frontend/ivy/check/checker.h"
#include "support/number.h"

static Expr *check_form(Checker *checker, const Form *form);

static Term *truth(Checker *checker) {
    return ivy_term_of(checker, ivy_bool(checker->model));
}

static Expr *new_expr(Checker *checker, ExprOp op, Span span, Term *term) {
    Expr *expr = ARENA_NEW(checker->arena, Expr);
    *expr = (Expr){op, span, .term = term};
    return expr;
}

static Expr *with_operand(Checker *checker, Expr *expr, Expr *operand) {
    VEC_PUSH(checker->arena, &expr->operands, operand);
    return expr;
}

// `second` may be NULL.
Expr *ivy_formula_of(Checker *checker, ExprOp op, Expr *first, Expr *second) {
    Expr *formula =
        with_operand(checker, new_expr(checker, op, first->span, truth(checker)), first);
    return second ? with_operand(checker, formula, second) : formula;
}

static Expr *negate(Checker *checker, Expr *formula) {
    return ivy_formula_of(checker, EXPR_NOT, formula, NULL);
}

Expr *ivy_use_variable(Checker *checker, Variable *variable, Span span) {
    Expr *use = new_expr(checker, EXPR_VARIABLE, span, variable->term);
    use->variable = variable;
    variable->is_read = true;
    return use;
}

Expr *ivy_coerce(Checker *checker, Expr *expr, Term *term) {
    const Sort *found = ivy_sort_of(checker, expr->term);
    const Sort *wanted = ivy_sort_of(checker, term);
    if (found && wanted && ivy_is_variant_of(found, wanted))
        return with_operand(checker, new_expr(checker, EXPR_WIDEN, expr->span, term), expr);
    ivy_unify(checker, expr->span, term, expr->term);
    return expr;
}

// Each branch is coerced separately, since the two may be different variants.
static Expr *check_conditional(Checker *checker, const Form *form, Term *term) {
    Expr *value = ivy_check_as(checker, form->operands.items[0], term);
    Expr *choice = new_expr(checker, EXPR_CHOICE, form->span, term);
    with_operand(checker, choice, ivy_check_formula(checker, form->operands.items[1]));
    with_operand(checker, choice, value);
    return with_operand(checker, choice, ivy_check_as(checker, form->operands.items[2], term));
}

Expr *ivy_check_as(Checker *checker, const Form *form, Term *term) {
    return form->kind == FORM_CONDITIONAL ? check_conditional(checker, form, term)
                                          : ivy_coerce(checker, check_form(checker, form), term);
}

Expr *ivy_check_formula(Checker *checker, const Form *form) {
    return ivy_check_as(checker, form, truth(checker));
}

static bool is_connective(TokenKind token) {
    return token == TOKEN_AMPERSAND || token == TOKEN_BAR || token == TOKEN_IMPLIES ||
           token == TOKEN_IFF;
}

static Expr *check_connective(Checker *checker, TokenKind token, Expr *left, Expr *right) {
    left = ivy_coerce(checker, left, truth(checker));
    right = ivy_coerce(checker, right, truth(checker));
    if (token == TOKEN_IFF)
        return ivy_formula_of(checker, EXPR_EQUAL, left, right);
    if (token == TOKEN_AMPERSAND)
        return ivy_formula_of(checker, EXPR_AND, left, right);
    Expr *premise = token == TOKEN_IMPLIES ? left : negate(checker, left);
    return negate(checker, ivy_formula_of(checker, EXPR_AND, premise, negate(checker, right)));
}

static Expr *check_comparison(Checker *checker, TokenKind token, Expr *left, Expr *right) {
    switch (token) {
    case TOKEN_ASSIGN:
        return ivy_formula_of(checker, EXPR_EQUAL, left, right);
    case TOKEN_DIFFERS:
        return negate(checker, ivy_formula_of(checker, EXPR_EQUAL, left, right));
    case TOKEN_LESS:
    case TOKEN_LESS_EQUAL:
        return ivy_formula_of(checker, token == TOKEN_LESS ? EXPR_LESS : EXPR_AT_MOST, left, right);
    default:
        return ivy_formula_of(checker, token == TOKEN_GREATER ? EXPR_LESS : EXPR_AT_MOST, right,
                              left);
    }
}

static Expr *check_binary(Checker *checker, TokenKind token, Expr *left, Expr *right) {
    if (token == TOKEN_CARRIES)
        return ivy_formula_of(checker, EXPR_CARRIES, left, right);
    if (is_connective(token))
        return check_connective(checker, token, left, right);
    ivy_unify(checker, right->span, left->term, right->term);
    if (!ivy_is_arithmetic(token))
        return check_comparison(checker, token, left, right);
    static const ExprOp operations[] = {[TOKEN_PLUS] = EXPR_ADD,
                                        [TOKEN_MINUS] = EXPR_SUBTRACT,
                                        [TOKEN_STAR] = EXPR_MULTIPLY,
                                        [TOKEN_SLASH] = EXPR_DIVIDE};
    Expr *result = ivy_formula_of(checker, operations[token], left, right);
    result->term = left->term;
    return result;
}

Expr *ivy_check_operator(Checker *checker, TokenKind token, Span span, Expr *left, Expr *right) {
    Expr *expr = check_binary(checker, token, left, right);
    expr->span = span;
    return expr;
}

static Expr *check_junction(Checker *checker, const Form *form) {
    bool is_or = form->token == TOKEN_BAR;
    Expr *all = new_expr(checker, EXPR_AND, form->span, truth(checker));
    for (size_t i = 0; i < form->operands.count; i++) {
        Expr *part = ivy_check_formula(checker, form->operands.items[i]);
        with_operand(checker, all, is_or ? negate(checker, part) : part);
    }
    return is_or ? negate(checker, all) : all;
}

static Expr *check_prefixed(Checker *checker, const Form *form) {
    Expr *operand = ivy_check_formula(checker, form->operands.items[0]);
    bool is_globally = form->token == TOKEN_GLOBALLY;
    Expr *formula = ivy_formula_of(checker, form->token == TOKEN_TILDE ? EXPR_NOT : EXPR_EVENTUALLY,
                                   is_globally ? negate(checker, operand) : operand, NULL);
    formula->span = form->span;
    return is_globally ? negate(checker, formula) : formula;
}

static Expr *check_operation(Checker *checker, const Form *form) {
    if (form->operands.count == 1)
        return check_prefixed(checker, form);
    if (form->token == TOKEN_BAR || form->token == TOKEN_AMPERSAND)
        return check_junction(checker, form);
    Expr *left = check_form(checker, form->operands.items[0]);
    Expr *right = check_form(checker, form->operands.items[1]);
    return ivy_check_operator(checker, form->token, form->span, left, right);
}

static Expr *check_isa(Checker *checker, const Form *form) {
    Expr *test =
        ivy_formula_of(checker, EXPR_ISA, check_form(checker, form->operands.items[0]), NULL);
    test->span = form->span;
    test->variant = ivy_find_sort(checker, checker->unit->scope, form->path);
    if (test->variant && !test->variant->parent)
        ivy_error(checker, form->path.span, "`%s` is not a variant", test->variant->name);
    const Sort *sort = ivy_sort_of(checker, test->operands.items[0]->term);
    if (test->variant && !(sort && ivy_is_variant_of(test->variant, sort)))
        ivy_unify(checker, test->operands.items[0]->span,
                  ivy_term_of(checker, test->variant->parent), test->operands.items[0]->term);
    return test;
}

Variables ivy_bind(Checker *checker, Binders binders) {
    Variables variables = {0};
    for (size_t i = 0; i < binders.count; i++) {
        Binder binder = binders.items[i];
        const Variable *duplicate = ivy_find_visible(checker, binder.name.name);
        if (duplicate && i > 0 && duplicate->id >= variables.items[0]->id)
            ivy_error(checker, binder.name.span, "`%s` is bound twice here", duplicate->name);
        Term *term = ivy_named_term(checker, checker->unit->scope, binder.sort);
        VEC_PUSH(checker->arena, &variables, ivy_new_variable(checker, binder.name, term));
        VEC_PUSH(checker->arena, &checker->unit->visible, VEC_LAST(&variables));
    }
    return variables;
}

Expr *ivy_quantify(Checker *checker, TokenKind quantifier, Variables variables, Expr *body) {
    body = quantifier == TOKEN_FORALL ? negate(checker, body) : body;
    for (size_t i = variables.count; i > 0; i--) {
        body = ivy_formula_of(checker, EXPR_EXISTS, body, NULL);
        body->variable = variables.items[i - 1];
        body->variable->is_ranged_over = true;
    }
    return quantifier == TOKEN_FORALL ? negate(checker, body) : body;
}

static Variables bind_logical(Checker *checker, Binders binders) {
    for (size_t i = 0; i < binders.count; i++)
        if (!ivy_is_variable_name(binders.items[i].name.name))
            ivy_error(checker, binders.items[i].name.span, "a variable must start with a capital");
    return ivy_bind(checker, binders);
}

static Expr *check_quantifier(Checker *checker, const Form *form) {
    Variables variables = bind_logical(checker, form->binders);
    Expr *body = ivy_check_formula(checker, form->operands.items[0]);
    checker->unit->visible.count -= variables.count;
    Expr *formula = ivy_quantify(checker, form->token, variables, body);
    formula->span = form->span;
    return formula;
}

static Expr *check_annotation(Checker *checker, const Form *form) {
    Expr *expr = check_form(checker, form->operands.items[0]);
    ivy_unify(checker, expr->span, ivy_named_term(checker, checker->unit->scope, form->path),
              expr->term);
    return expr;
}

static Expr *check_form(Checker *checker, const Form *form) {
    switch (form->kind) {
    case FORM_OPERATION:
        return check_operation(checker, form);
    case FORM_CONDITIONAL:
        return check_conditional(checker, form, term_unknown(&checker->unifier));
    case FORM_ANNOTATION:
        return check_annotation(checker, form);
    case FORM_ISA:
        return check_isa(checker, form);
    case FORM_QUANTIFIER:
        return check_quantifier(checker, form);
    default:
        return ivy_check_name(checker, form);
    }
}

// A witness has one value for each name, so a `forall` that hides a variable is not an outer one.
static bool is_outer_forall(const Checker *checker, const Form *form) {
    for (size_t i = 0; i < form->binders.count; i++)
        if (ivy_find_visible(checker, form->binders.items[i].name.name))
            return false;
    return form->kind == FORM_QUANTIFIER && form->token == TOKEN_FORALL;
}

Expr *ivy_check_closed(Checker *checker, const Form *form, Variables *outer) {
    Unit *unit = checker->unit;
    size_t first = unit->visible.count;
    for (; is_outer_forall(checker, form); form = form->operands.items[0])
        bind_logical(checker, form->binders);
    unit->implicit = outer;
    Expr *body = ivy_check_formula(checker, form);
    unit->implicit = NULL;
    for (size_t i = first; i < unit->visible.count; i++)
        VEC_PUSH(checker->arena, outer, unit->visible.items[i]);
    unit->visible.count = first;
    return ivy_quantify(checker, TOKEN_FORALL, *outer, body);
}

Property *ivy_check_property(Checker *checker, TokenKind keyword, Span span, Path label,
                             const Form *form) {
    Property *property = ARENA_NEW(checker->arena, Property);
    *property =
        (Property){ivy_spelling(keyword), .span = span, .index = checker->model->properties.count};
    if (label.name)
        property->label = ivy_qualify(checker, checker->unit->scope, label.name);
    property->formula = ivy_check_closed(checker, form, &property->outer);
    for (size_t i = 0; i < property->outer.count; i++)
        property->outer.items[i]->outer_place = i + 1;
    ivy_add_root(checker, &property->formula);
    VEC_PUSH(checker->arena, &checker->model->properties, property);
    return property;
}

// A name in a formula is a variable, a numeral, an element, a symbol or a call.

static Variable *find_in(Variables variables, Name name) {
    for (size_t i = variables.count; i > 0; i--)
        if (variables.items[i - 1]->name == name)
            return variables.items[i - 1];
    return NULL;
}

Variable *ivy_find_visible(const Checker *checker, Name name) {
    return find_in(checker->unit->visible, name);
}

// Stands in for a name that has had an error. Its arguments are still checked, since they may have
// errors of their own.
static Expr *broken(Checker *checker, const Form *form) {
    Term *error = term_error(&checker->unifier);
    checker->error_count++;
    for (size_t i = 0; i < form->operands.count; i++)
        ivy_check_as(checker, form->operands.items[i], error);
    return new_expr(checker, EXPR_CONSTANT, form->span, error);
}

Exprs ivy_check_arguments(Checker *checker, const Form *form, Variables parameters) {
    Exprs arguments = {0};
    if (form->operands.count != parameters.count) {
        ivy_error(checker, form->span, "`%s` takes %zu argument%s, not %zu", form->path.name,
                  parameters.count, ipl_plural(parameters.count), form->operands.count);
        broken(checker, form);
        return arguments;
    }
    for (size_t i = 0; i < parameters.count; i++)
        VEC_PUSH(checker->arena, &arguments,
                 ivy_check_as(checker, form->operands.items[i], parameters.items[i]->term));
    return arguments;
}

static Variable *find_implicit(Checker *checker, Path path) {
    Variables *implicit = checker->unit->implicit;
    Variable *variable = implicit ? find_in(*implicit, path.name) : NULL;
    if (variable)
        return variable;
    if (!implicit) {
        if (!checker->lacks_names)
            ivy_error(checker, path.span, "the variable `%s` is not bound", path.name)->help =
                "bind it with `forall` or `exists`; a name that starts with a capital is a "
                "variable";
        return NULL;
    }
    if (implicit->count == FRONTEND_MAX_NESTING) {
        ivy_error(checker, implicit->items[0]->span,
                  "the variables of this formula would be nested more than %d levels deep",
                  FRONTEND_MAX_NESTING);
        return NULL;
    }
    variable = ivy_new_variable(checker, path, term_unknown(&checker->unifier));
    VEC_PUSH(checker->arena, implicit, variable);
    return variable;
}

static Expr *check_constant(Checker *checker, const Form *form, const Sort *sort, int64_t value) {
    ivy_check_arguments(checker, form, (Variables){0});
    Expr *constant =
        sort ? new_expr(checker, EXPR_CONSTANT, form->span, ivy_term_of(checker, sort))
             : new_expr(checker, EXPR_NUMERAL, form->span, term_unknown(&checker->unifier));
    constant->value = value;
    return constant;
}

// A module may be given an operator, and then uses it as it would any symbol.
static Expr *check_named_operator(Checker *checker, const Form *form, Name name) {
    if (form->operands.count != 2) {
        ivy_error(checker, form->span, "`%s` is `%s` here, which takes two operands",
                  form->path.name, name);
        return broken(checker, form);
    }
    static const TokenKind signs[] = {TOKEN_PLUS, TOKEN_MINUS, TOKEN_STAR, TOKEN_SLASH};
    TokenKind token = TOKEN_LESS;
    for (size_t i = 0; i < COUNT_OF(signs); i++)
        token = strcmp(ivy_spelling(signs[i]), name) == 0 ? signs[i] : token;
    Expr *left = check_form(checker, form->operands.items[0]);
    return ivy_check_operator(checker, token, form->span, left,
                              check_form(checker, form->operands.items[1]));
}

static Expr *check_application(Checker *checker, const Form *form, Symbol *symbol) {
    if (!ivy_complete_symbol(checker, symbol, form->span))
        return broken(checker, form);
    Expr *application = new_expr(checker, EXPR_APPLY, form->span, symbol->term);
    application->symbol = symbol;
    application->operands = ivy_check_arguments(checker, form, symbol->parameters);
    return application;
}

static Expr *check_call(Checker *checker, const Form *form, Action *callee) {
    if (!checker->unit->commands) {
        ivy_error(checker, form->span, "`%s` is an action, which cannot be called here",
                  callee->name);
        return broken(checker, form);
    }
    if (callee->results.count != 1) {
        ivy_error(checker, form->span, "`%s` returns %zu values, so it cannot stand for one",
                  callee->name, callee->results.count);
        return broken(checker, form);
    }
    return ivy_use_variable(checker, ivy_check_call(checker, form, callee).items[0], form->span);
}

// In Ivy, `x.f` can mean `f(x)`.
static bool is_member_of_value(Checker *checker, Name name) {
    const char *dot = strchr(name, '.');
    if (!dot)
        return false;
    Name head = names_intern_bytes(&checker->names, name, (size_t)(dot - name));
    return ivy_is_variable_name(head) || ivy_find_visible(checker, head) ||
           ivy_find(checker, checker->unit->scope, SPACE_VALUE, head);
}

static const Item *find_callable(Checker *checker, Name name) {
    static const Space spaces[] = {SPACE_VALUE, SPACE_ACTION};
    const Scope *scope = checker->unit->scope;
    const Item *item = NULL;
    for (size_t i = 0; i < COUNT_OF(spaces) && !item; i++)
        item = ivy_find(checker, scope, spaces[i], name);
    for (size_t i = 0; i < COUNT_OF(spaces) && !item; i++)
        item = ivy_find_in_isolates(checker, scope, spaces[i], name);
    return item;
}

static Expr *check_declared(Checker *checker, const Form *form) {
    const Item *item = find_callable(checker, form->path.name);
    if (item && item->action)
        return check_call(checker, form, item->action);
    if (item)
        return item->symbol ? check_application(checker, form, item->symbol)
                            : check_constant(checker, form, item->sort, item->value);
    if (is_member_of_value(checker, form->path.name))
        ivy_error(checker, form->path.span, "a member of a value is not supported")->help =
            "write `f(x)` for `x.f`";
    else if (strcmp(form->path.name, "old") == 0)
        ivy_error(checker, form->path.span, "`old` is not supported");
    else
        ivy_require(checker, checker->unit->scope, SPACE_VALUE, form->path);
    return broken(checker, form);
}

static Expr *check_variable(Checker *checker, const Form *form, Variable *variable) {
    if (!variable)
        return broken(checker, form);
    if (form->operands.count > 0 && checker->lacks_names)
        return broken(checker, form);
    if (form->operands.count > 0) {
        ivy_error(checker, form->span, "`%s` is a variable, so it takes no arguments",
                  variable->name);
        return broken(checker, form);
    }
    return ivy_use_variable(checker, variable, form->span);
}

Expr *ivy_check_name(Checker *checker, const Form *form) {
    Variable *variable = ivy_find_visible(checker, form->path.name);
    if (variable)
        return check_variable(checker, form, variable);
    const Scope *scope = checker->unit->scope;
    Name name = ivy_substitute(checker, &scope, form->path.name);
    int64_t value = 0;
    if (ivy_is_variable_name(name) && !strchr(name, '.'))
        return check_variable(checker, form, find_implicit(checker, (Path){name, form->path.span}));
    if (ivy_is_operator_name(name) && name[1] == '\0')
        return check_named_operator(checker, form, name);
    if (ipl_is_digit(*name))
        return ivy_read_numeral(checker, name, form->span, &value)
                   ? check_constant(checker, form, NULL, value)
                   : broken(checker, form);
    if (strcmp(name, "true") == 0 || strcmp(name, "false") == 0)
        return check_constant(checker, form, ivy_bool(checker->model), *name == 't');
    return check_declared(checker, form);
}
