// The types of names, calls and anonymous functions.
#include "frontend/ipl/builtins.h"
#include "frontend/ipl/check/checker.h"
#include "support/number.h"

static Term *infer_builtin(Checker *checker, const Node *node) {
    Symbol *symbol = node->name.symbol;
    if (symbol->builtin->signature)
        return instantiate_builtin(checker, symbol, node->span);
    diagnostics_error(checker->diagnostics, node->span,
                      "`%s` changes a variable, so it can stand only as a statement", symbol->name)
        ->help =
        "it gives no value: do it first, or in a declared function, and then use the variable";
    return term_error(checker->unifier);
}

// A case of an enum hides a builtin, except from a call.
Term *infer_name(Checker *checker, Node *node, Term *hint, bool is_called) {
    Symbol *symbol = map_get(&checker->scope, node->name.name);
    bool is_builtin = symbol && symbol->kind == SYMBOL_BUILTIN;
    if ((!symbol || (is_builtin && !is_called)) && map_get(&checker->cases, node->name.name))
        return infer_enum_case(checker, node, hint);
    if (!symbol) {
        if (!checker->input.has_broken_enum)
            report_unknown_name(checker, &node->name);
        return term_error(checker->unifier);
    }
    node->name.symbol = symbol;
    node->is_flexible = symbol->is_flexible;
    note_mention(checker, node);
    return is_builtin ? infer_builtin(checker, node) : symbol->type;
}

static Term *unknown_function(Checker *checker, size_t parameter_count) {
    Term **parts = ARENA_ARRAY(checker->arena, Term *, parameter_count + 1);
    for (size_t i = 0; i <= parameter_count; i++)
        parts[i] = term_unknown(checker->unifier);
    return term_compound(checker->unifier, TYPE_FUNCTION, parts, parameter_count + 1);
}

static void report_not_callable(Checker *checker, const Node *callee) {
    Diagnostic *error = diagnostics_error(checker->diagnostics, callee->span,
                                          "expected a function to call, found %s",
                                          describe(checker->arena, callee->type));
    const Symbol *symbol = callee->kind == NODE_NAME ? callee->name.symbol : NULL;
    if (symbol && symbol->shadowed && symbol->shadowed->kind != SYMBOL_VARIABLE)
        diagnostic_note(error, symbol->span, "this variable hides the function");
}

const Builtin *called_builtin(const Checker *checker, const Node *node) {
    if (node->kind != NODE_CALL || child(node, 0)->kind != NODE_NAME)
        return NULL;
    const Symbol *symbol = map_get(&checker->scope, child(node, 0)->name.name);
    return symbol ? symbol->builtin : NULL;
}

static const char *signature_help(Checker *checker, const Node *call) {
    const Builtin *builtin = called_builtin(checker, call);
    return arena_format(checker->arena, "`%s` has the type `%s`",
                        span_excerpt(checker->arena, child(call, 0)->span),
                        builtin ? builtin->signature
                                : describe(checker->arena, child(call, 0)->type));
}

static void report_argument_count(Checker *checker, const Node *call, size_t wanted) {
    size_t given = call->children.count - 1;
    diagnostics_error(checker->diagnostics, call->span,
                      "`%s` takes %zu argument%s, but %zu %s given",
                      span_excerpt(checker->arena, child(call, 0)->span), wanted,
                      ipl_plural(wanted), given, given == 1 ? "was" : "were")
        ->help = signature_help(checker, call);
}

// Returns the callee's type if it fits the call, and otherwise NULL.
static const Term *infer_callee(Checker *checker, const Node *call) {
    Node *callee = child(call, 0);
    size_t given = call->children.count - 1;
    callee->type = callee->kind == NODE_NAME ? infer_name(checker, callee, NULL, true)
                                             : infer_value(checker, callee);
    if (term_resolve(callee->type)->state == TERM_UNKNOWN)
        require_type(checker, callee->span, unknown_function(checker, given), callee->type);
    const Term *type = term_resolve(callee->type);
    if (type->state == TERM_ERROR)
        return NULL;
    if (type->kind != TYPE_FUNCTION)
        report_not_callable(checker, callee);
    else if (type->count != given + 1)
        report_argument_count(checker, call, type->count - 1);
    else
        return type;
    return NULL;
}

static bool fits_another_parameter(const Term *function, const Node *argument) {
    const Term *type = term_resolve(argument->type);
    for (size_t i = 0; i + 1 < function->count && type->state == TERM_KNOWN; i++)
        if (term_is(function->parts[i], type->kind))
            return true;
    return false;
}

// A builtin stores nothing, so a type that an earlier argument has chosen gives way to a wider one.
// But a map's key is rounded, as it was when it went in.
static const Term *widen_call(Checker *checker, const Node *call, size_t widest) {
    const Term *function = infer_builtin(checker, child(call, 0));
    fit(checker, child(call, widest), function->parts[widest - 1]);
    for (size_t i = 1; i < widest; i++)
        fit(checker, child(call, i), function->parts[i - 1]);
    return function;
}

// When a builtin's arguments are swapped, each is wrong, but that is one mistake.
Term *infer_call(Checker *checker, Node *node) {
    const Term *function = infer_callee(checker, node);
    for (size_t i = 1; i < node->children.count; i++) {
        Node *argument = child(node, i);
        Term *wanted = function ? function->parts[i - 1] : term_error(checker->unifier);
        if (!function && argument->kind == NODE_PAIR)
            continue;
        bool is_generic = function && called_builtin(checker, node);
        infer(checker, argument, is_generic ? loose_hint(wanted) : wanted);
        if (is_generic && loses_digits(checker, argument, wanted) &&
            !term_is(function->parts[0], TYPE_MAP))
            function = widen_call(checker, node, i);
        Diagnostic *error = fit(checker, argument, function ? function->parts[i - 1] : wanted);
        if (error && is_generic) {
            if (!error->help || fits_another_parameter(function, argument))
                error->help = signature_help(checker, node);
            function = NULL;
        }
    }
    return function ? function->parts[function->count - 1] : term_error(checker->unifier);
}

static Term *parameter_type(Checker *checker, const Binder *parameter, Term *hint) {
    if (parameter->annotation)
        return resolve_type(checker, parameter->annotation);
    return hint ? hint : term_unknown(checker->unifier);
}

Term *infer_lambda(Checker *checker, Node *node, Term *hint) {
    size_t count = node->binders.count;
    Term *wanted = hint ? term_resolve(hint) : NULL;
    bool fits = wanted && term_is(wanted, TYPE_FUNCTION) && wanted->count == count + 1;
    Term *fallback = wanted && wanted->state == TERM_ERROR ? wanted : NULL;
    Term **parts = ARENA_ARRAY(checker->arena, Term *, count + 1);
    for (size_t i = 0; i < count; i++)
        parts[i] =
            parameter_type(checker, &node->binders.items[i], fits ? wanted->parts[i] : fallback);
    size_t outer_count = checker->visible.count;
    declare_parameters(checker, node, parts);
    if (fits)
        check(checker, child(node, 0), wanted->parts[count]);
    parts[count] = fits ? wanted->parts[count] : infer(checker, child(node, 0), NULL);
    close_scope(checker, outer_count);
    return term_compound(checker->unifier, TYPE_FUNCTION, parts, count + 1);
}
