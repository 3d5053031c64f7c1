// Gives a formula its sorts, as far as they are known yet, and reduces its connectives to `not`,
// `and`, `exists` and `eventually`.
#include "frontend/ivy/check/checker.h"

static Term *truth(Checker *checker) {
    return ivy_term_of(checker, ivy_bool(checker->model));
}

Expr *ivy_new_expr(Checker *checker, ExprOp op, Span span, Term *term) {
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
        with_operand(checker, ivy_new_expr(checker, op, first->span, truth(checker)), first);
    return second ? with_operand(checker, formula, second) : formula;
}

static Expr *negate(Checker *checker, Expr *formula) {
    return ivy_formula_of(checker, EXPR_NOT, formula, NULL);
}

Expr *ivy_use_variable(Checker *checker, Variable *variable, Span span) {
    Expr *use = ivy_new_expr(checker, EXPR_VARIABLE, span, variable->term);
    use->variable = variable;
    variable->is_read = true;
    return use;
}

Expr *ivy_coerce(Checker *checker, Expr *expr, Term *term) {
    const Sort *found = ivy_sort_of(checker, expr->term);
    const Sort *wanted = ivy_sort_of(checker, term);
    if (found && wanted && ivy_is_variant_of(found, wanted))
        return with_operand(checker, ivy_new_expr(checker, EXPR_WIDEN, expr->span, term), expr);
    ivy_unify(checker, expr->span, term, expr->term);
    return expr;
}

// Each of its values is coerced by itself.
static Expr *check_conditional(Checker *checker, const Form *form, Term *term) {
    Expr *value = ivy_check_as(checker, form->operands.items[0], term);
    Expr *choice = ivy_new_expr(checker, EXPR_CHOICE, form->span, term);
    with_operand(checker, choice, ivy_check_formula(checker, form->operands.items[1]));
    with_operand(checker, choice, value);
    return with_operand(checker, choice, ivy_check_as(checker, form->operands.items[2], term));
}

Expr *ivy_check_as(Checker *checker, const Form *form, Term *term) {
    return form->kind == FORM_CONDITIONAL
               ? check_conditional(checker, form, term)
               : ivy_coerce(checker, ivy_check_form(checker, form), term);
}

Expr *ivy_check_formula(Checker *checker, const Form *form) {
    return ivy_check_as(checker, form, truth(checker));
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
    if (token >= TOKEN_AMPERSAND && token <= TOKEN_IFF)
        return check_connective(checker, token, left, right);
    ivy_unify(checker, right->span, left->term, right->term);
    if (token < TOKEN_PLUS || token > TOKEN_SLASH)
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
    Expr *all = ivy_new_expr(checker, EXPR_AND, form->span, truth(checker));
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
    Expr *left = ivy_check_form(checker, form->operands.items[0]);
    Expr *right = ivy_check_form(checker, form->operands.items[1]);
    return ivy_check_operator(checker, form->token, form->span, left, right);
}

static Expr *check_isa(Checker *checker, const Form *form) {
    Expr *test =
        ivy_formula_of(checker, EXPR_ISA, ivy_check_form(checker, form->operands.items[0]), NULL);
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
        const Variable *twin = ivy_find_visible(checker, binder.name.name);
        if (twin && i > 0 && twin->id >= variables.items[0]->id)
            ivy_error(checker, binder.name.span, "`%s` is bound twice here", twin->name);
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
    Expr *expr = ivy_check_form(checker, form->operands.items[0]);
    ivy_unify(checker, expr->span, ivy_named_term(checker, checker->unit->scope, form->path),
              expr->term);
    return expr;
}

Expr *ivy_check_form(Checker *checker, const Form *form) {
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

Claim *ivy_check_claim(Checker *checker, TokenKind keyword, Span span, Path label,
                       const Form *form) {
    Claim *claim = ARENA_NEW(checker->arena, Claim);
    *claim = (Claim){ivy_spelling(keyword), .span = span, .index = checker->model->claims.count};
    if (label.name)
        claim->label = ivy_qualify(checker, checker->unit->scope, label.name);
    claim->formula = ivy_check_closed(checker, form, &claim->outer);
    for (size_t i = 0; i < claim->outer.count; i++)
        claim->outer.items[i]->outer_place = i + 1;
    ivy_add_root(checker, &claim->formula);
    VEC_PUSH(checker->arena, &checker->model->claims, claim);
    return claim;
}
