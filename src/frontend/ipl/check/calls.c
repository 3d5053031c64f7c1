// Calls and anonymous functions.
#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/fractions.h"

Symbol *check_called_builtin(const Checker *checker, const Syntax *syntax) {
    const Syntax *callee =
        syntax->kind == SYNTAX_CALL ? syntax_unbracketed(syntax->call.callee) : NULL;
    Symbol *symbol = callee && callee->kind == SYNTAX_NAME
                         ? check_look_up(checker, callee->name.name).target
                         : NULL;
    return symbol && symbol->builtin ? symbol : NULL;
}

static Term *unknown_function(Checker *checker, size_t parameter_count) {
    return types_compound(checker->types, FORM_FUNCTION,
                          types_unknowns(checker->types, parameter_count + 1), parameter_count + 1);
}

static void report_not_callable(Checker *checker, const Typed *callee) {
    if (callee->kind == TYPED_ENUM_CASE && callee->member) {
        diagnostics_error(checker->diagnostics, callee->span, "the case `%s` has no data",
                          callee->member->name.name);
        return;
    }
    Diagnostic *error = diagnostics_error(checker->diagnostics, callee->span,
                                          "expected a function to call, found %s",
                                          type_describe(checker->arena, callee->type));
    if (callee->kind == TYPED_NAME && check_names_function(checker, callee->symbol->name))
        diagnostic_note(error, callee->symbol->span, "this variable hides the function");
    else if (callee->span.source->text[callee->span.end] == ' ')
        error->help = "if the `(` starts something new, put `;` or a line break before it";
}

static const char *signature_help(Checker *checker, const Typed *callee) {
    const Symbol *generic = generics_is_name(callee) ? callee->symbol : NULL;
    return arena_format(
        checker->arena, "`%s` has the type `%s`", span_excerpt(checker->arena, callee->span),
        generic && generic->builtin
            ? generic->builtin->signature
            : type_describe(checker->arena, generic ? generic->type : callee->type));
}

// Returns the callee's type if it fits a call with this many arguments, and otherwise NULL. In a
// draft the first few will do, so that they get their types before the rest are typed.
static const Term *require_callable(Checker *checker, const Typed *call, size_t given) {
    const Typed *callee = call->call.callee;
    if (term_resolve(callee->type)->state == TERM_UNKNOWN)
        require_type(checker, callee->span, unknown_function(checker, given), callee->type);
    const Term *type = term_resolve(callee->type);
    if (type->state == TERM_ERROR)
        return NULL;
    bool is_being_typed = checker->program->index && type->kind == FORM_FUNCTION && given > 0 &&
                          given + 1 < type->count;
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
    return is_being_typed ? type : NULL;
}

static bool fits_another_parameter(const Term *function, const Typed *argument) {
    const Term *type = term_resolve(argument->type);
    for (size_t i = 0; i + 1 < function->count && type->state == TERM_KNOWN; i++)
        if (term_is(function->parts[i], type->kind))
            return true;
    return false;
}

// A type that an earlier argument has chosen gives way to a wider one, which is the latest's.
// But a map's key and an array's item are rounded, as when they are stored.
static const Term *widen_call(Checker *checker, const Typed *call) {
    Typeds arguments = call->call.arguments;
    generics_instantiate(checker, call->call.callee);
    const Term *function = term_resolve(call->call.callee->type);
    convert_to(checker, VEC_LAST(&arguments), function->parts[arguments.count - 1]);
    for (size_t i = 0; i + 1 < arguments.count; i++)
        convert_to(checker, arguments.items[i], function->parts[i]);
    return function;
}

bool check_stores_argument(const Term *function) {
    return term_is(function->parts[0], FORM_MAP) || term_is(function->parts[0], FORM_ARRAY) ||
           term_is(function->parts[function->count - 1], FORM_ARRAY);
}

// Returns the callee's type, or NULL after an error. When its arguments are swapped, each is
// wrong, but that is one mistake.
static const Term *add_generic_argument(Checker *checker, Typed *call, const Term *function,
                                        const Syntax *syntax) {
    size_t index = call->call.arguments.count;
    Typed *argument = infer_expression(checker, syntax, convert_loose_hint(function->parts[index]));
    VEC_PUSH(checker->arena, &call->call.arguments, argument);
    if (function->parts[index]->is_provisional && !function->parts[index]->same_as)
        fractions_adopt(checker, function->parts[index], argument->type);
    if (convert_loses_digits(checker, argument, function->parts[index]) &&
        !check_stores_argument(function))
        function = widen_call(checker, call);
    Diagnostic *error = convert_to(checker, argument, function->parts[index]);
    if (error && (!error->help || fits_another_parameter(function, argument)))
        error->help = signature_help(checker, call->call.callee);
    return error ? NULL : function;
}

static Typed *infer_callee(Checker *checker, const Syntax *call, Term *hint) {
    const Syntax *syntax = syntax_unbracketed(call->call.callee);
    if (syntax->kind == SYNTAX_FIELD)
        return infer_dotted(checker, syntax, hint, true);
    if (syntax->kind != SYNTAX_NAME)
        return infer_value(checker, syntax);
    Typed *callee = infer_name(checker, syntax->name, hint, true);
    if (callee->kind == TYPED_NAME && callee->symbol->overload &&
        call->call.arguments.count >= term_resolve(callee->type)->count) {
        callee->symbol = callee->symbol->overload;
        generics_instantiate(checker, callee);
    }
    return callee;
}

// `array(2, array(3, 0))` looks like a grid, but has one row in two places.
static void warn_of_shared_item(Checker *checker, const Typed *call) {
    const Typed *callee = call->call.callee;
    if (callee->kind != TYPED_NAME || !callee->symbol->builtin ||
        strcmp(callee->symbol->name, "array") != 0)
        return;
    const Typed *start = VEC_LAST(&call->call.arguments);
    if (term_is(start->type, FORM_ARRAY) &&
        (start->kind == TYPED_CALL || start->kind == TYPED_ARRAY))
        diagnostics_warning(checker->diagnostics, start->span, "every item will be this one array")
            ->help = "for separate arrays, write `toArray(map(range(0, n), {_ | ...}))`";
}

// The result that the context wants tells the arguments their types, if it is to store them.
static void pass_hint_to_data(Checker *checker, const Typed *callee, const Term *function,
                              Term *hint) {
    Term *result = function->parts[function->count - 1];
    bool is_case = callee->kind == TYPED_ENUM_CASE && hint && type_declaration(hint) &&
                   type_declaration(hint) == type_declaration(result);
    bool is_array = generics_is_name(callee) && callee->symbol->builtin && hint &&
                    term_is(hint, FORM_ARRAY) && term_is(result, FORM_ARRAY);
    if (is_case || is_array)
        term_unify(checker->unifier, hint, result);
}

// The start of a `fold` comes before the accumulator whose type says how many places it needs.
static void pass_accumulator_to_start(Checker *checker, const Typed *call, const Term *function,
                                      Syntaxes arguments) {
    const Syntax *step =
        builtin_is_called_by(call, "fold") ? syntax_unbracketed(VEC_LAST(&arguments)) : NULL;
    if (!step || step->is_broken || step->kind != SYNTAX_LAMBDA ||
        step->function.parameters.count == 0)
        return;
    const TypeSyntax *written = step->function.parameters.items[0].type;
    Term *type = written && written->kind == TYPE_SYNTAX_NAME && written->name.name
                     ? check_find_type(checker, written->name.name)
                     : NULL;
    if (type && type_is_fine(type))
        term_unify(checker->unifier, function->parts[1], type);
}

Typed *infer_call(Checker *checker, const Syntax *syntax, Term *hint) {
    Syntaxes arguments = syntax->call.arguments;
    size_t undecided_count = checker->body.undecided.count;
    Typed *node = typed_new(checker->arena, TYPED_CALL, NULL, syntax->span);
    index_call(checker->program, syntax);
    node->call.callee = infer_callee(checker, syntax, hint);
    const Term *function = require_callable(checker, node, arguments.count);
    if (function) {
        pass_hint_to_data(checker, node->call.callee, function, hint);
        pass_accumulator_to_start(checker, node, function, arguments);
    }
    for (size_t i = 0; i < arguments.count; i++) {
        if (function && generics_is_name(node->call.callee))
            function = add_generic_argument(checker, node, function, arguments.items[i]);
        else if (function || arguments.items[i]->kind != SYNTAX_PAIR)
            VEC_PUSH(checker->arena, &node->call.arguments,
                     check_stored(checker, arguments.items[i],
                                  function ? function->parts[i] : term_error(checker->unifier),
                                  false));
    }
    constraints_retry(checker, undecided_count);
    if (function)
        warn_of_shared_item(checker, node);
    else if (generics_is_name(node->call.callee))
        term_poison(checker->unifier, node->call.callee->type);
    node->type = function ? function->parts[function->count - 1] : term_error(checker->unifier);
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
    Typed **lets = ARENA_ARRAY(checker->arena, Typed *, count);
    for (size_t i = 0; i < count; i++) {
        parts[i] = parameter_type(checker, parameters.items[i], fits ? wanted->parts[i] : fallback);
        VEC_PUSH(checker->arena, &node->lambda.parameters,
                 check_binder(checker, parameters.items[i], parts[i], outer_count, &lets[i]));
    }
    checker->body.open_lambda_count++;
    node->lambda.body =
        fits ? check_stored(checker, syntax->function.body, wanted->parts[count], false)
             : infer_expression(checker, syntax->function.body, NULL);
    checker->body.open_lambda_count--;
    parts[count] = fits ? wanted->parts[count] : node->lambda.body->type;
    for (size_t i = count; i > 0; i--)
        node->lambda.body = check_after_let(checker, lets[i - 1], node->lambda.body);
    check_close_scope(checker, outer_count);
    node->type = types_compound(checker->types, FORM_FUNCTION, parts, count + 1);
    return node;
}
