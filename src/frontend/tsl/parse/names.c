// Invariants belong to the program, and each `let` and local to its theorem.
#include <strings.h>

#include "base/suggest.h"
#include "frontend/tsl/parse/parser.h"

void tsl_bind(Parser *parser, Name name, Expr *value) {
    Context *context = context_of(parser);
    map_put(parser->arena, &context->bindings, name, value);
    VEC_PUSH(parser->arena, &context->binding_names, name);
}

static const char *help_for_word(Name name) {
    static const char *const helps[][2] = {
        {"true", "a boolean is stated as `planar` or `not planar`"},
        {"false", "a boolean is stated as `planar` or `not planar`"},
        {"inf", "write `undefined x` for an infinite value"},
        {"infinity", "write `undefined x` for an infinite value"},
        {"pi", "write `pi()`"},
        {"elif", "write `else if`"},
        {"vertices", "did you mean `nodes`?"},
        {"order", "did you mean `nodes`?"},
        {"size", "did you mean `edges`?"},
    };
    for (size_t i = 0; i < COUNT_OF(helps); i++)
        if (strcasecmp(name, helps[i][0]) == 0)
            return helps[i][1];
    return NULL;
}

static const char *nearest_name(const Parser *parser, Name name) {
    const Context *context = context_of(parser);
    const Invariants *invariants = &context->reading->theory->invariants;
    IplSuggestion suggestion = {.typed = name};
    if (diagnostics_are_full(parser->diagnostics))
        return NULL;
    for (size_t i = 0; i < context->binding_names.count; i++) {
        const Expr *bound = map_get(&context->bindings, context->binding_names.items[i]);
        if (bound->op != EXPR_LOCAL || bound->local->is_assigned)
            ipl_suggest_consider(&suggestion, context->binding_names.items[i]);
    }
    for (size_t i = 0; i < invariants->count; i++)
        ipl_suggest_consider(&suggestion, invariants->items[i]->name);
    if (!suggestion.best &&
        map_get(&context->bindings, names_format(&context->reading->theory->names, "_%s", name)))
        suggestion.best = arena_format(parser->arena, "_%s", name);
    return suggest_help(parser->arena, &suggestion);
}

static Expr *reject_name(Parser *parser, const Token *name) {
    if (context_of(parser)->reading->lacks_import)
        return expr_error(parser->arena);
    const char *help = help_for_word(name->name);
    help = help ? help : nearest_name(parser, name->name);
    diagnostics_error(parser->diagnostics, name->span, "unknown name `%s`", name->name)->help =
        help ? help
             : arena_format(
                   parser->arena,
                   "the manual lists the invariants; `invariant %s : int >= 0;` declares another",
                   name->name);
    return expr_error(parser->arena);
}

// A local may be read above its assignment, where it is unset.
Expr *tsl_look_up(Parser *parser, const Token *name) {
    Context *context = context_of(parser);
    Invariant *invariant = map_get(&context->reading->invariants, name->name);
    Expr *bound = map_get(&context->bindings, name->name);
    if (bound)
        return bound;
    if (invariant && set_add(parser->arena, &context->named, invariant))
        VEC_PUSH(parser->arena, &context->theorem->invariants, invariant);
    if (invariant)
        return expr_about(parser->arena, invariant->sort == IPL_TRUTH ? EXPR_FLAG : EXPR_INVARIANT,
                          invariant, IPL_MIN);
    if (name->name[0] != '_')
        return reject_name(parser, name);
    Local *local = theorem_add_local(parser->arena, context->theorem, name->name);
    local->span = name->span;
    bound = expr_local(parser->arena, EXPR_LOCAL, local, IPL_MIN);
    tsl_bind(parser, name->name, bound);
    return bound;
}

bool tsl_check_new_name(Parser *parser, Token name) {
    const Context *context = context_of(parser);
    const char *problem = NULL;
    if (!name.name)
        return false;
    if (name.name[0] == '_')
        problem = "starts with `_`, as only a local's name does";
    else if (map_get(&context->reading->invariants, name.name))
        problem = "is already an invariant";
    else if (map_get(&context->bindings, name.name))
        problem = "already has a `let` in this theorem";
    if (problem)
        diagnostics_error(parser->diagnostics, name.span, "`%s` %s", name.name, problem);
    return !problem;
}

void tsl_check_locals(Parser *parser) {
    const Theorem *theorem = context_of(parser)->theorem;
    for (size_t i = 0; theorem && !parser->has_given_up && i < theorem->locals.count; i++) {
        const Local *local = theorem->locals.items[i];
        if (local->is_assigned)
            continue;
        const char *help = nearest_name(parser, local->name);
        diagnostics_error(parser->diagnostics, local->span, "unknown name `%s`", local->name)
            ->help =
            help ? help
                 : arena_format(parser->arena,
                                "a local gets its value from `%s is ...` in the same theorem",
                                local->name);
    }
}

bool tsl_reads_wide_local(const Expr *expr) {
    for (size_t i = 0; i < expr->count && expr->has_local; i++)
        if (tsl_reads_wide_local(expr->operands[i]))
            return true;
    return expr->op == EXPR_LOCAL && expr->local->is_wide;
}

static bool has_open_test(const Expr *test) {
    if (!test->is_free || test->op < EXPR_AND)
        return !test->is_free && tsl_reads_wide_local(test);
    return test->op != EXPR_NOT &&
           (has_open_test(test->operands[0]) || has_open_test(test->operands[1]));
}

void tsl_warn_of_open_test(Parser *parser, Operand test) {
    if (test.expr->size <= TSL_MAX_SIZE && has_open_test(test.expr))
        diagnostics_warning(parser->diagnostics, test.span,
                            "this tests a local that holds a range, so it counts as false whenever "
                            "the range leaves it open")
            ->help = "with `let` in place of the local, it is false only when it is refuted";
}
