// Parses expressions by precedence climbing. Numbers and conditions have one grammar, since a
// bracket may open either.
#include <math.h>
#include <string.h>

#include "base/suggest.h"
#include "frontend/tsl/parse/parser.h"
#include "support/float.h"
#include "support/number.h"

// The built-in functions.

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
    return tsl_unary(parser->arena, function->op, tsl_need_number(parser, arguments.items[0]));
}

static Expr *extreme(Parser *parser, const Function *function, Operands arguments) {
    Expr *result = tsl_need_number(parser, arguments.items[0]);
    for (size_t i = 1; i < arguments.count; i++)
        result = tsl_binary(parser->arena, function->op, result,
                            tsl_need_number(parser, arguments.items[i]));
    return result;
}

static Expr *logarithm(Parser *parser, const Function *function, Operands arguments) {
    Expr *natural = apply(parser, function, arguments);
    arguments.items++;
    return arguments.count == 1 ? natural
                                : tsl_binary(parser->arena, EXPR_DIVIDE, natural,
                                             apply(parser, function, arguments));
}

static Expr *pi(Parser *parser, const Function *function, Operands arguments) {
    (void)function;
    (void)arguments;
    return tsl_number(parser->arena, M_PI);
}

static Expr *bound(Parser *parser, const Function *function, Operands arguments) {
    Invariant *invariant = tsl_need_invariant(parser, arguments.items[0], function->name);
    return invariant ? tsl_about(parser->arena, EXPR_BOUND, invariant, function->side)
                     : tsl_error_expr(parser->arena);
}

// Builds the condition that `number` is `remainder` modulo `modulus`.
static Expr *congruence(Arena *arena, Expr *number, Expr *remainder, Expr *modulus) {
    return tsl_binary(arena, EXPR_DIVIDES, modulus,
                      tsl_binary(arena, EXPR_SUBTRACT, number, remainder));
}

static Expr *congruent(Parser *parser, const Function *function, Operands arguments) {
    Expr *numbers[3];
    (void)function;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        numbers[i] = tsl_need_number(parser, arguments.items[i]);
    if (numbers[2]->is_constant && numbers[2]->value == 0)
        tsl_reject(parser, &arguments.items[2], "the modulus must not be 0");
    return congruence(parser->arena, numbers[0], numbers[1], numbers[2]);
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
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    while (parser_has_item(parser, arguments.count, TOKEN_CLOSE_PAREN))
        VEC_PUSH(parser->arena, &arguments, tsl_parse_expression(parser));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return arguments;
}

static void reject_function(Parser *parser, const Token *name) {
    const ParseContext *context = tsl_parse_context(parser);
    IplSuggestion suggestion = {.typed = name->name};
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        ipl_suggest_consider(&suggestion, functions[i].name);
    ipl_suggest_consider(&suggestion, "setmin");
    ipl_suggest_consider(&suggestion, "setmax");
    if (map_get(&context->program->invariants, name->name) ||
        map_get(&context->bindings, name->name))
        diagnostic_advise(diagnostics_error(parser->diagnostics, name->span,
                                            "`%s` is not a function", name->name),
                          (Advice){"a product needs a `*`", fix_after(name->span, "*")});
    else if (strcmp(name->name, "setmin") == 0 || strcmp(name->name, "setmax") == 0)
        diagnostics_error(parser->diagnostics, name->span, "`%s` is a statement, and has no value",
                          name->name);
    else
        diagnostic_advise(
            diagnostics_error(parser->diagnostics, name->span, "unknown function `%s`", name->name),
            suggest_advice(parser->arena, &suggestion, name->span));
}

static void reject_count(Parser *parser, const Token *name, const Function *function,
                         size_t count) {
    size_t least = function->least_count;
    const char *others = function->most_count == SIZE_MAX ? " or more" : " or 2";
    diagnostics_error(parser->diagnostics, parser_span_since(parser, name->span),
                      "`%s` takes %zu%s argument%s, but is given %zu", name->name, least,
                      function->most_count > least ? others : "", ipl_plural(function->most_count),
                      count);
}

// The caller has consumed the function's name.
static Expr *parse_call(Parser *parser, const Token *name) {
    const Function *function = NULL;
    for (size_t i = 0; i < COUNT_OF(functions) && !function; i++)
        function = strcmp(functions[i].name, name->name) == 0 ? &functions[i] : NULL;
    if (!function)
        reject_function(parser, name);
    Operands arguments = tsl_parse_arguments(parser);
    if (!function || parser->is_lost)
        return tsl_error_expr(parser->arena);
    if (arguments.count >= function->least_count && arguments.count <= function->most_count)
        return function->build(parser, function, arguments);
    reject_count(parser, name, function, arguments.count);
    return tsl_error_expr(parser->arena);
}

// Operands and operators.

// The operation of each infix token. Any other token maps to zero, which is EXPR_ERROR.
static const ExprOp infixes[TOKEN_COUNT] = {
    [TOKEN_OR_WORD] = EXPR_OR,        [TOKEN_AND_WORD] = EXPR_AND,
    [TOKEN_LESS] = EXPR_LESS,         [TOKEN_LESS_EQUAL] = EXPR_AT_MOST,
    [TOKEN_GREATER] = EXPR_GREATER,   [TOKEN_GREATER_EQUAL] = EXPR_AT_LEAST,
    [TOKEN_EQUAL] = EXPR_EQUAL,       [TOKEN_ASSIGN] = EXPR_EQUAL,
    [TOKEN_NOT_EQUAL] = EXPR_UNEQUAL, [TOKEN_PLUS] = EXPR_ADD,
    [TOKEN_MINUS] = EXPR_SUBTRACT,    [TOKEN_STAR] = EXPR_MULTIPLY,
    [TOKEN_SLASH] = EXPR_DIVIDE,      [TOKEN_POWER] = EXPR_POWER,
    [TOKEN_CARET] = EXPR_POWER,
};

// The same for the prefix words that apply to the name of an invariant.
static const ExprOp invariant_tests[TOKEN_COUNT] = {
    [TOKEN_UNDEFINED] = EXPR_UNDEFINED,
    [TOKEN_DEFINED] = EXPR_DEFINED,
    [TOKEN_EXISTS] = EXPR_EXISTS,
    [TOKEN_ISSET] = EXPR_ISSET,
};

static Operand parse_above(Parser *parser, int precedence);

static Operand parse_nested(Parser *parser, int precedence) {
    parser_nest(parser);
    Operand operand = parse_above(parser, precedence);
    parser_unnest(parser);
    return operand;
}

double tsl_parse_number(Parser *parser) {
    Span span = parser_peek(parser)->span;
    double value = 0;
    if (!parser_match(parser, TOKEN_FLOAT)) {
        parser_expected(parser, "a number");
        return 0;
    }
    const char *text = span_text(parser->arena, span);
    if (ipl_parse_real(text, text + (span.end - span.start), &value) == IPL_NUMBER_OK)
        return value;
    diagnostics_error(parser->diagnostics, span, "this number is too large")->help =
        "the largest is about 1.8e308";
    return 0;
}

static Expr *parity(Parser *parser, const Token *word, Operand operand) {
    Arena *arena = parser->arena;
    Expr *number = tsl_need_number(parser, operand);
    bool is_odd = word->kind == TOKEN_ODD;
    if (number->op != EXPR_INVARIANT)
        return congruence(arena, number, tsl_number(arena, is_odd), tsl_number(arena, 2));
    if (number->invariant->type == IPL_INVARIANT_INT)
        return tsl_about(arena, EXPR_FLAG, number->invariant, is_odd ? IPL_ODD : IPL_EVEN);
    tsl_reject(parser, &operand, "`%s` is real, so it is neither even nor odd",
               number->invariant->name);
    return tsl_error_expr(arena);
}

// A declared invariant counts as possibly infinite once any theorem applies `undefined` to it.
static Expr *test_of_bounds(Parser *parser, const Token *word, Operand operand) {
    ExprOp op = invariant_tests[word->kind];
    bool is_truth = operand.expr->op == EXPR_FLAG && operand.expr->side == IPL_MIN;
    Invariant *invariant = op == EXPR_ISSET && is_truth
                               ? operand.expr->invariant
                               : tsl_need_invariant(parser, operand, word->name);
    if (!invariant)
        return tsl_error_expr(parser->arena);
    if (op == EXPR_UNDEFINED && invariant->infinity == IPL_NEVER_INFINITE) {
        tsl_reject(parser, &operand, "`%s` is never infinite", invariant->name);
        return tsl_error_expr(parser->arena);
    }
    if (op == EXPR_UNDEFINED)
        invariant->infinity = IPL_MAYBE_INFINITE;
    return tsl_about(parser->arena, op, invariant, IPL_MIN);
}

static bool is_parity(TokenKind kind) {
    return kind == TOKEN_EVEN || kind == TOKEN_ODD;
}

static bool is_prefix(TokenKind kind) {
    return kind == TOKEN_MINUS || kind == TOKEN_NOT_WORD || kind == TOKEN_ISTRUE ||
           kind == TOKEN_ISFALSE || is_parity(kind) || invariant_tests[kind];
}

static Expr *parse_prefixed(Parser *parser) {
    const Token *word = parser_advance(parser);
    if (word->kind == TOKEN_MINUS)
        return tsl_unary(parser->arena, EXPR_NEGATE,
                         tsl_need_number(parser, parse_nested(parser, PRECEDENCE_NEGATION)));
    if (is_parity(word->kind))
        return parity(parser, word, parse_nested(parser, PRECEDENCE_POWER));
    if (invariant_tests[word->kind])
        return test_of_bounds(parser, word, parse_nested(parser, PRECEDENCE_POWER));
    Operand test = parse_nested(parser, PRECEDENCE_NOT);
    test.expr = tsl_need_condition(parser, test);
    if (word->kind == TOKEN_ISTRUE)
        return test.expr;
    tsl_warn_if_undecidable(parser, test);
    return tsl_unary(parser->arena, EXPR_NOT, test.expr);
}

static Expr *parse_operand(Parser *parser) {
    TokenKind kind = parser_peek(parser)->kind;
    if (is_prefix(kind))
        return parse_prefixed(parser);
    if (kind == TOKEN_FLOAT)
        return tsl_number(parser->arena, tsl_parse_number(parser));
    if (kind == TOKEN_NAME) {
        const Token *name = parser_advance(parser);
        return parser_sees(parser, TOKEN_OPEN_PAREN) ? parse_call(parser, name)
                                                     : tsl_look_up(parser, name);
    }
    if (kind != TOKEN_OPEN_PAREN) {
        parser_expected(parser, "an expression");
        return tsl_error_expr(parser->arena);
    }
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    Expr *inner = parse_above(parser, 0).expr;
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return inner;
}

static Expr *combine(Parser *parser, ExprOp op, Operand left, Operand right) {
    Expr *(*need)(Parser *, Operand) = tsl_is_connective(op) ? tsl_need_condition : tsl_need_number;
    if (left.expr->op == EXPR_ERROR || right.expr->op == EXPR_ERROR)
        return tsl_error_expr(parser->arena);
    Expr *first = need(parser, left);
    return tsl_binary(parser->arena, op, first, need(parser, right));
}

static Operand parse_above(Parser *parser, int precedence) {
    Span start = parser->next->span;
    Operand left = {parse_operand(parser), start};
    for (bool has_compared = false;;) {
        left.span = parser_span_since(parser, start);
        ExprOp op = infixes[parser_peek(parser)->kind];
        int own = tsl_operations[op].precedence;
        if (own <= precedence)
            return left;
        if (has_compared && tsl_compares(op))
            parser_error(parser, "comparisons do not chain")->help =
                "write each as a statement of its own, or in a condition join them with `and`";
        has_compared = tsl_compares(op);
        parser_advance(parser);
        Operand right =
            op == EXPR_POWER ? parse_nested(parser, PRECEDENCE_NEGATION) : parse_above(parser, own);
        left.expr = combine(parser, op, left, right);
    }
}

Operand tsl_parse_expression(Parser *parser) {
    Operand operand = parse_above(parser, 0);
    if (operand.expr->size > TSL_MAX_SIZE) {
        tsl_reject(parser, &operand, "this expression has more than %d parts", TSL_MAX_SIZE)->help =
            "each use of a `let` counts in full, but a local counts as one";
        operand.expr = tsl_error_expr(parser->arena);
    }
    return operand;
}
