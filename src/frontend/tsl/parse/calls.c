// The built-in functions.
#include <math.h>
#include <string.h>

#include "base/suggest.h"
#include "frontend/tsl/parse/parser.h"
#include "support/number.h"

typedef struct Function Function;
struct Function {
    const char *name;
    size_t least_count;
    size_t most_count;
    Expr *(*build)(Parser *parser, const Function *function, Operands arguments);
    ExprOp op;
    IplSide side;
};

static Expr *apply(Parser *parser, const Function *function, Operands arguments) {
    return expr_unary(parser->arena, function->op, tsl_need_number(parser, arguments.items[0]));
}

static Expr *extreme(Parser *parser, const Function *function, Operands arguments) {
    Expr *result = tsl_need_number(parser, arguments.items[0]);
    for (size_t i = 1; i < arguments.count; i++)
        result = expr_binary(parser->arena, function->op, result,
                             tsl_need_number(parser, arguments.items[i]));
    return result;
}

static Expr *logarithm(Parser *parser, const Function *function, Operands arguments) {
    Expr *natural = apply(parser, function, arguments);
    arguments.items++;
    return arguments.count == 1 ? natural
                                : expr_binary(parser->arena, EXPR_DIVIDE, natural,
                                              apply(parser, function, arguments));
}

static Expr *pi(Parser *parser, const Function *function, Operands arguments) {
    (void)function;
    (void)arguments;
    return expr_number(parser->arena, M_PI);
}

static Expr *bound(Parser *parser, const Function *function, Operands arguments) {
    Invariant *invariant = tsl_need_invariant(parser, arguments.items[0], function->name);
    return invariant ? expr_about(parser->arena, EXPR_BOUND, invariant, function->side)
                     : expr_error(parser->arena);
}

Expr *tsl_congruence(Arena *arena, Expr *number, Expr *remainder, Expr *modulus) {
    return expr_binary(arena, EXPR_DIVIDES, modulus,
                       expr_binary(arena, EXPR_SUBTRACT, number, remainder));
}

static Expr *congruent(Parser *parser, const Function *function, Operands arguments) {
    Expr *numbers[3];
    (void)function;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        numbers[i] = tsl_need_number(parser, arguments.items[i]);
    if (numbers[2]->is_constant && numbers[2]->value == 0)
        tsl_complain(parser, &arguments.items[2], "the modulus must not be 0");
    return tsl_congruence(parser->arena, numbers[0], numbers[1], numbers[2]);
}

// clang-format off
static const Function functions[] = {
    {"minb",      1, 1,        bound,     .side = IPL_MIN},
    {"maxb",      1, 1,        bound,     .side = IPL_MAX},
    {"minimum",   1, SIZE_MAX, extreme,   .op = EXPR_MINIMUM},
    {"maximum",   1, SIZE_MAX, extreme,   .op = EXPR_MAXIMUM},
    {"min",       1, SIZE_MAX, extreme,   .op = EXPR_MINIMUM},
    {"max",       1, SIZE_MAX, extreme,   .op = EXPR_MAXIMUM},
    {"floor",     1, 1,        apply,     .op = EXPR_FLOOR},
    {"ceiling",   1, 1,        apply,     .op = EXPR_CEILING},
    {"ceil",      1, 1,        apply,     .op = EXPR_CEILING},
    {"sqrt",      1, 1,        apply,     .op = EXPR_SQRT},
    {"exp",       1, 1,        apply,     .op = EXPR_EXP},
    {"ln",        1, 1,        apply,     .op = EXPR_LN},
    {"log",       1, 2,        logarithm, .op = EXPR_LN},
    {"sin",       1, 1,        apply,     .op = EXPR_SIN},
    {"cos",       1, 1,        apply,     .op = EXPR_COS},
    {"tan",       1, 1,        apply,     .op = EXPR_TAN},
    {"pi",        0, 0,        pi,        .op = EXPR_NUMBER},
    {"congruent", 3, 3,        congruent, .op = EXPR_DIVIDES},
};
// clang-format on

Operands tsl_parse_arguments(Parser *parser) {
    Operands arguments = {0};
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    while (has_item(parser, arguments.count, TOKEN_CLOSE_PAREN))
        VEC_PUSH(parser->arena, &arguments, tsl_parse_expression(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return arguments;
}

static void reject_function(Parser *parser, const Token *name) {
    const Context *context = context_of(parser);
    IplSuggestion suggestion = {.typed = name->name};
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        ipl_suggest_consider(&suggestion, functions[i].name);
    ipl_suggest_consider(&suggestion, "setmin");
    ipl_suggest_consider(&suggestion, "setmax");
    if (map_get(&context->reading->invariants, name->name) ||
        map_get(&context->bindings, name->name))
        diagnostics_error(parser->diagnostics, name->span, "`%s` is not a function", name->name)
            ->help = "a product needs a `*`";
    else if (strcmp(name->name, "setmin") == 0 || strcmp(name->name, "setmax") == 0)
        diagnostics_error(parser->diagnostics, name->span, "`%s` is a statement, and has no value",
                          name->name);
    else
        diagnostics_error(parser->diagnostics, name->span, "unknown function `%s`", name->name)
            ->help = suggest_help(parser->arena, &suggestion);
}

static void reject_count(Parser *parser, const Token *name, const Function *function,
                         size_t count) {
    size_t least = function->least_count;
    const char *others = function->most_count == SIZE_MAX ? " or more" : " or 2";
    diagnostics_error(parser->diagnostics, span_since(parser, name->span),
                      "`%s` takes %zu%s argument%s, but is given %zu", name->name, least,
                      function->most_count > least ? others : "", ipl_plural(function->most_count),
                      count);
}

Expr *tsl_parse_call(Parser *parser, const Token *name) {
    const Function *function = NULL;
    for (size_t i = 0; i < COUNT_OF(functions) && !function; i++)
        function = strcmp(functions[i].name, name->name) == 0 ? &functions[i] : NULL;
    if (!function)
        reject_function(parser, name);
    Operands arguments = tsl_parse_arguments(parser);
    if (!function || parser->is_lost)
        return expr_error(parser->arena);
    if (arguments.count >= function->least_count && arguments.count <= function->most_count)
        return function->build(parser, function, arguments);
    reject_count(parser, name, function, arguments.count);
    return expr_error(parser->arena);
}
