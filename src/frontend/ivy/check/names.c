// What a name in a formula means: a variable, a numeral, an element, a symbol or a call.
#include <string.h>

#include "frontend/ivy/check/checker.h"
#include "support/number.h"

static Variable *find_in(Variables variables, Name name) {
    for (size_t i = variables.count; i > 0; i--)
        if (variables.items[i - 1]->name == name)
            return variables.items[i - 1];
    return NULL;
}

Variable *ivy_find_visible(const Checker *checker, Name name) {
    return find_in(checker->unit->visible, name);
}

// Its arguments are still looked at, since they may have errors of their own.
static Expr *broken(Checker *checker, const Form *form) {
    Term *error = term_error(&checker->unifier);
    checker->error_count++;
    for (size_t i = 0; i < form->operands.count; i++)
        ivy_check_as(checker, form->operands.items[i], error);
    return ivy_new_expr(checker, EXPR_CONSTANT, form->span, error);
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
        sort ? ivy_new_expr(checker, EXPR_CONSTANT, form->span, ivy_term_of(checker, sort))
             : ivy_new_expr(checker, EXPR_NUMERAL, form->span, term_unknown(&checker->unifier));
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
    TokenKind token = TOKEN_LESS;
    for (TokenKind sign = TOKEN_PLUS; sign <= TOKEN_SLASH; sign++)
        token = strcmp(ivy_spelling(sign), name) == 0 ? sign : token;
    Expr *left = ivy_check_form(checker, form->operands.items[0]);
    return ivy_check_operator(checker, token, form->span, left,
                              ivy_check_form(checker, form->operands.items[1]));
}

static Expr *check_application(Checker *checker, const Form *form, Symbol *symbol) {
    if (!ivy_complete_symbol(checker, symbol, form->span))
        return broken(checker, form);
    Expr *application = ivy_new_expr(checker, EXPR_APPLY, form->span, symbol->term);
    application->symbol = symbol;
    application->operands = ivy_check_arguments(checker, form, symbol->parameters);
    return application;
}

static Expr *check_call(Checker *checker, const Form *form, Action *callee) {
    if (!checker->unit->steps) {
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
    const Scope *scope = checker->unit->scope;
    const Item *item = NULL;
    for (Space space = SPACE_VALUE; space <= SPACE_ACTION && !item; space++)
        item = ivy_find(checker, scope, space, name);
    for (Space space = SPACE_VALUE; space <= SPACE_ACTION && !item; space++)
        item = ivy_find_in_isolates(checker, scope, space, name);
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
