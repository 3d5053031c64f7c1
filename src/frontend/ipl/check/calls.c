// Calls and anonymous functions, and the statements that change a variable or a field of one.
#include <assert.h>
#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/checker.h"

Symbol *check_called_builtin(const Checker *checker, const Syntax *syntax) {
    const Syntax *callee =
        syntax->kind == SYNTAX_CALL ? syntax_unbracketed(syntax->call.callee) : NULL;
    Symbol *symbol = callee && callee->kind == SYNTAX_NAME
                         ? check_look_up(checker, callee->name.name).target
                         : NULL;
    return symbol && symbol->builtin ? symbol : NULL;
}

static const Builtin *builtin_of(const Typed *callee) {
    return callee->kind == TYPED_NAME ? callee->symbol->builtin : NULL;
}

static Term *unknown_function(Checker *checker, size_t parameter_count) {
    Term **parts = ARENA_ARRAY(checker->arena, Term *, parameter_count + 1);
    for (size_t i = 0; i <= parameter_count; i++)
        parts[i] = term_unknown(checker->unifier);
    return term_compound(checker->unifier, FORM_FUNCTION, parts, parameter_count + 1);
}

static void report_not_callable(Checker *checker, const Typed *callee) {
    Diagnostic *error = diagnostics_error(checker->diagnostics, callee->span,
                                          "expected a function to call, found %s",
                                          type_describe(checker->arena, callee->type));
    if (callee->kind == TYPED_NAME && check_names_function(checker, callee->symbol->name))
        diagnostic_note(error, callee->symbol->span, "this variable hides the function");
}

static const char *signature_help(Checker *checker, const Typed *callee) {
    const Builtin *builtin = builtin_of(callee);
    return arena_format(checker->arena, "`%s` has the type `%s`",
                        span_excerpt(checker->arena, callee->span),
                        builtin ? builtin->signature : type_describe(checker->arena, callee->type));
}

// Returns the callee's type if it fits a call with this many arguments, and otherwise NULL.
static const Term *require_callable(Checker *checker, const Typed *call, size_t given) {
    const Typed *callee = call->call.callee;
    if (term_resolve(callee->type)->state == TERM_UNKNOWN)
        require_type(checker, callee->span, unknown_function(checker, given), callee->type);
    const Term *type = term_resolve(callee->type);
    if (type->state == TERM_ERROR)
        return NULL;
    if (type->kind != FORM_FUNCTION)
        report_not_callable(checker, callee);
    else if (type->count != given + 1)
        diagnostics_error(checker->diagnostics, call->span,
                          "`%s` takes %zu argument%s, but %zu %s given",
                          span_excerpt(checker->arena, callee->span), type->count - 1,
                          ipl_plural(type->count - 1), given, given == 1 ? "was" : "were")
            ->help = signature_help(checker, callee);
    else
        return type;
    return NULL;
}

static bool fits_another_parameter(const Term *function, const Typed *argument) {
    const Term *type = term_resolve(argument->type);
    for (size_t i = 0; i + 1 < function->count && type->state == TERM_KNOWN; i++)
        if (term_is(function->parts[i], type->kind))
            return true;
    return false;
}

// A builtin stores nothing, so a type that an earlier argument has chosen gives way to a wider one,
// which is the latest's. But a map's key is rounded, as it was when it went in.
static const Term *widen_call(Checker *checker, const Typed *call) {
    const Typed *callee = call->call.callee;
    Typeds arguments = call->call.arguments;
    const Term *function = check_instantiate(checker, callee->symbol, callee->span);
    convert_to(checker, VEC_LAST(&arguments), function->parts[arguments.count - 1]);
    for (size_t i = 0; i + 1 < arguments.count; i++)
        convert_to(checker, arguments.items[i], function->parts[i]);
    return function;
}

// Returns the builtin's type, or NULL after an error. When its arguments are swapped, each is
// wrong, but that is one mistake.
static const Term *add_builtin_argument(Checker *checker, Typed *call, const Term *function,
                                        const Syntax *syntax) {
    size_t index = call->call.arguments.count;
    Typed *argument = infer_expression(checker, syntax, convert_loose_hint(function->parts[index]));
    VEC_PUSH(checker->arena, &call->call.arguments, argument);
    if (convert_loses_digits(argument, function->parts[index]) &&
        !term_is(function->parts[0], FORM_MAP))
        function = widen_call(checker, call);
    Diagnostic *error = convert_to(checker, argument, function->parts[index]);
    if (error && (!error->help || fits_another_parameter(function, argument)))
        error->help = signature_help(checker, call->call.callee);
    return error ? NULL : function;
}

Typed *infer_call(Checker *checker, const Syntax *syntax) {
    const Syntax *callee = syntax_unbracketed(syntax->call.callee);
    Syntaxes arguments = syntax->call.arguments;
    Typed *node = typed_new(checker->arena, TYPED_CALL, NULL, syntax->span);
    node->call.callee = callee->kind == SYNTAX_NAME ? infer_name(checker, callee->name, NULL, true)
                                                    : infer_value(checker, callee);
    const Term *function = require_callable(checker, node, arguments.count);
    for (size_t i = 0; i < arguments.count; i++) {
        if (function && builtin_of(node->call.callee))
            function = add_builtin_argument(checker, node, function, arguments.items[i]);
        else if (function || arguments.items[i]->kind != SYNTAX_PAIR)
            VEC_PUSH(
                checker->arena, &node->call.arguments,
                check_expression(checker, arguments.items[i],
                                 function ? function->parts[i] : term_error(checker->unifier)));
    }
    node->type = function ? function->parts[arguments.count] : term_error(checker->unifier);
    return node;
}

static Term *parameter_type(Checker *checker, Binder parameter, Term *hint) {
    if (parameter.type)
        return check_annotation(checker, parameter.type);
    return hint ? hint : term_unknown(checker->unifier);
}

Typed *infer_lambda(Checker *checker, const Syntax *syntax, Term *hint) {
    Binders parameters = syntax->function.parameters;
    size_t count = parameters.count;
    size_t outer_count = checker->visible.count;
    Term *wanted = hint ? term_resolve(hint) : NULL;
    bool fits = wanted && term_is(wanted, FORM_FUNCTION) && wanted->count == count + 1;
    Term *fallback = wanted && wanted->state == TERM_ERROR ? wanted : NULL;
    Term **parts = ARENA_ARRAY(checker->arena, Term *, count + 1);
    Typed *node = typed_new(checker->arena, TYPED_LAMBDA, NULL, syntax->span);
    for (size_t i = 0; i < count; i++) {
        parts[i] = parameter_type(checker, parameters.items[i], fits ? wanted->parts[i] : fallback);
        VEC_PUSH(checker->arena, &node->lambda.parameters,
                 check_declare_parameter(checker, parameters.items[i].name, parts[i], outer_count));
    }
    node->lambda.body = fits
                            ? check_expression(checker, syntax->function.body, wanted->parts[count])
                            : infer_expression(checker, syntax->function.body, NULL);
    parts[count] = fits ? wanted->parts[count] : node->lambda.body->type;
    check_close_scope(checker, outer_count);
    node->type = term_compound(checker->unifier, FORM_FUNCTION, parts, count + 1);
    return node;
}

// Changing a variable.

static Symbol *assignable_variable(Checker *checker, const Typed *root) {
    Symbol *symbol = root->kind == TYPED_NAME ? root->symbol : NULL;
    bool is_top_level = symbol && symbol->file && !symbol->is_state;
    if (!symbol && check_has_failed(root->type))
        return NULL;
    if (root->kind == TYPED_ENTRY)
        diagnostics_error(checker->diagnostics, root->span,
                          "a path through a group cannot be changed")
            ->help = "a group is a list: assign a new one, as `map` gives";
    else if (!symbol || symbol->kind != SYMBOL_VARIABLE)
        diagnostics_error(checker->diagnostics, root->span,
                          "only a variable, or a field of one, can be changed")
            ->help = "`let` declares a new variable, and `==` compares";
    else if (symbol->is_state && checker->body.function && !check_is_in_handler(checker))
        diagnostics_error(checker->diagnostics, root->span,
                          "a function may read `%s`, but only a handler can change it",
                          symbol->name)
            ->help = "return the new value, and assign it where the function is called";
    else if (is_top_level && check_is_in_handler(checker))
        diagnostics_error(checker->diagnostics, root->span,
                          "a handler cannot change the top-level variable `%s`", symbol->name)
            ->help = "make it a field of an `internal` block";
    else if (is_top_level && checker->body.function)
        diagnostics_error(checker->diagnostics, root->span,
                          "a function cannot change the top-level variable `%s`", symbol->name)
            ->help = "return the new value, and assign it where the function is called";
    else
        return symbol;
    return NULL;
}

// A variable or a field that is to be changed.
static Typed *check_place(Checker *checker, const Syntax *syntax) {
    Typed *place = infer_value(checker, syntax);
    const Typed *root = place;
    while (root->kind == TYPED_FIELD)
        root = root->field.record;
    Symbol *variable = assignable_variable(checker, root);
    if (!variable)
        return check_failure(checker, place->span);
    variable->is_assigned = true;
    return place;
}

// A name that is assigned without a `let` is known from then on, so that it gives one error.
Typed *check_assignment(Checker *checker, const Syntax *syntax) {
    const Syntax *target = syntax_unbracketed(syntax->assignment.place);
    if (target->kind == SYNTAX_NAME && !check_look_up(checker, target->name.name).target &&
        scope_members(checker->program, checker->file, SPACE_CASES, target->name.name)->count ==
            0) {
        check_report_unknown_variable(checker, target->name);
        check_declare(checker, target->name, term_error(checker->unifier));
    }
    Typed *place = check_place(checker, target);
    return typed_assignment(checker->arena, syntax->span, place,
                            check_expression(checker, syntax->assignment.value, place->type));
}

static void add_inserted(Checker *checker, Typeds *arguments, const Syntax *entry) {
    const Typed *place = arguments->items[0];
    bool has_key = entry->kind == SYNTAX_PAIR;
    Term *parts[] = {term_unknown(checker->unifier), term_unknown(checker->unifier)};
    if (term_is(place->type, FORM_MAP) && !has_key) {
        diagnostics_error(checker->diagnostics, entry->span, "expected `key = value` for a map");
        return;
    }
    require_type(
        checker, place->span,
        term_compound(checker->unifier, has_key ? FORM_MAP : FORM_SET, parts, has_key ? 2 : 1),
        place->type);
    VEC_PUSH(checker->arena, arguments,
             check_expression(checker, has_key ? entry->pair.key : entry, parts[0]));
    if (has_key)
        VEC_PUSH(checker->arena, arguments, check_expression(checker, entry->pair.value, parts[1]));
}

// To round a set's item would remove one that `in` does not find.
static void add_removed(Checker *checker, Typeds *arguments, const Syntax *syntax) {
    const Typed *place = arguments->items[0];
    Term *type = require_keyed(checker, place->span, place->type);
    Typed *item = infer_expression(checker, syntax, convert_loose_hint(type));
    if (term_is(place->type, FORM_SET) && convert_loses_digits(item, type))
        require_type(checker, item->span, type, item->type)->help =
            "to round it, give it to a `let` of the set's item type";
    else
        convert_to(checker, item, type);
    VEC_PUSH(checker->arena, arguments, item);
}

// `insert(s, x)` becomes `s = insert(s, x)`, with a builtin that gives the new collection.
Typed *check_update(Checker *checker, const Syntax *call, Symbol *builtin) {
    assert(!builtin->builtin->signature);
    Syntaxes given = call->call.arguments;
    bool is_transfer = strcmp(builtin->name, "assignFrom") == 0;
    if (given.count != 2) {
        diagnostics_error(checker->diagnostics, call->span, "`%s` takes 2 arguments", builtin->name)
            ->help = is_transfer ? "write `assignFrom(message, state)`"
                                 : "write `insert(s, x)`, `insert(m, k = v)` or `remove(c, x)`";
        return typed_new(checker->arena, TYPED_ERROR, NULL, call->span);
    }
    Typed *place = check_place(checker, given.items[is_transfer]);
    if (is_transfer)
        return check_assign_from(checker, call, place);
    Typed *value = typed_new(checker->arena, TYPED_CALL, place->type, call->span);
    value->call.callee = typed_name(checker->arena, builtin, call->call.callee->span);
    VEC_PUSH(checker->arena, &value->call.arguments, place);
    (strcmp(builtin->name, "insert") == 0 ? add_inserted : add_removed)(
        checker, &value->call.arguments, given.items[1]);
    return typed_assignment(checker->arena, call->span, place, value);
}
