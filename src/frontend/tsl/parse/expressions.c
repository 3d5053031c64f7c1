// Numbers and conditions have one grammar, since a bracket may open either.
#include "frontend/tsl/parse/parser.h"
#include "support/float.h"

// EXPR_ERROR, the zero, for any other token.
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

static Operand parse_above(Parser *parser, int precedence);

static Operand parse_nested(Parser *parser, int precedence) {
    nest(parser);
    Operand operand = parse_above(parser, precedence);
    unnest(parser);
    return operand;
}

double tsl_parse_number(Parser *parser) {
    Span span = peek(parser)->span;
    double value = 0;
    if (!match(parser, TOKEN_FLOAT)) {
        expected(parser, "a number");
        return 0;
    }
    const char *text =
        arena_copy(parser->arena, span.source->text + span.start, span.end - span.start);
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
        return tsl_congruence(arena, number, expr_number(arena, is_odd), expr_number(arena, 2));
    if (number->invariant->sort == IPL_WHOLE)
        return expr_about(arena, EXPR_FLAG, number->invariant, is_odd ? IPL_ODD : IPL_EVEN);
    tsl_complain(parser, &operand, "`%s` is real, so it is neither even nor odd",
                 number->invariant->name);
    return expr_error(arena);
}

// A declared invariant may be infinite if any theorem speaks of that.
static Expr *test_of_bounds(Parser *parser, const Token *word, Operand operand) {
    ExprOp op = EXPR_UNDEFINED + (ExprOp)(word->kind - TOKEN_UNDEFINED);
    bool is_truth = operand.expr->op == EXPR_FLAG && operand.expr->side == IPL_MIN;
    Invariant *invariant = op == EXPR_ISSET && is_truth
                               ? operand.expr->invariant
                               : tsl_need_invariant(parser, operand, word->name);
    if (!invariant)
        return expr_error(parser->arena);
    if (op == EXPR_UNDEFINED && invariant->infinity == IPL_NEVER_INFINITE) {
        tsl_complain(parser, &operand, "`%s` is never infinite", invariant->name);
        return expr_error(parser->arena);
    }
    if (op == EXPR_UNDEFINED)
        invariant->infinity = IPL_MAYBE_INFINITE;
    return expr_about(parser->arena, op, invariant, IPL_MIN);
}

static Expr *parse_prefixed(Parser *parser) {
    const Token *word = advance(parser);
    if (word->kind == TOKEN_MINUS)
        return expr_unary(parser->arena, EXPR_NEGATE,
                          tsl_need_number(parser, parse_nested(parser, PRECEDENCE_NEGATION)));
    if (word->kind >= TOKEN_EVEN)
        return (word->kind <= TOKEN_ODD ? parity : test_of_bounds)(
            parser, word, parse_nested(parser, PRECEDENCE_POWER));
    Operand test = parse_nested(parser, PRECEDENCE_NOT);
    test.expr = tsl_need_condition(parser, test);
    if (word->kind == TOKEN_ISTRUE)
        return test.expr;
    tsl_warn_of_open_test(parser, test);
    return expr_unary(parser->arena, EXPR_NOT, test.expr);
}

static Expr *parse_operand(Parser *parser) {
    TokenKind kind = peek(parser)->kind;
    if (kind == TOKEN_MINUS || kind >= TOKEN_NOT_WORD)
        return parse_prefixed(parser);
    if (kind == TOKEN_FLOAT)
        return expr_number(parser->arena, tsl_parse_number(parser));
    if (kind == TOKEN_NAME) {
        const Token *name = advance(parser);
        return sees(parser, TOKEN_OPEN_PAREN) ? tsl_parse_call(parser, name)
                                              : tsl_look_up(parser, name);
    }
    if (kind != TOKEN_OPEN_PAREN) {
        expected(parser, "an expression");
        return expr_error(parser->arena);
    }
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    Expr *inner = parse_above(parser, 0).expr;
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return inner;
}

static Expr *combine(Parser *parser, ExprOp op, Operand left, Operand right) {
    Expr *(*need)(Parser *, Operand) = op >= EXPR_AND ? tsl_need_condition : tsl_need_number;
    if (left.expr->op == EXPR_ERROR || right.expr->op == EXPR_ERROR)
        return expr_error(parser->arena);
    Expr *first = need(parser, left);
    return expr_binary(parser->arena, op, first, need(parser, right));
}

static Operand parse_above(Parser *parser, int precedence) {
    Span start = parser->next->span;
    Operand left = {parse_operand(parser), start};
    for (bool has_compared = false;;) {
        left.span = span_since(parser, start);
        ExprOp op = infixes[peek(parser)->kind];
        int own = expr_operations[op].precedence;
        if (own <= precedence)
            return left;
        if (has_compared && expr_compares(op))
            syntax_error(parser, "comparisons do not chain")->help =
                "write each as a statement of its own, or in a condition join them with `and`";
        has_compared = expr_compares(op);
        advance(parser);
        Operand right =
            op == EXPR_POWER ? parse_nested(parser, PRECEDENCE_NEGATION) : parse_above(parser, own);
        left.expr = combine(parser, op, left, right);
    }
}

Operand tsl_parse_expression(Parser *parser) {
    Operand operand = parse_above(parser, 0);
    if (operand.expr->size > TSL_MAX_SIZE) {
        tsl_complain(parser, &operand, "this expression has more than %d parts", TSL_MAX_SIZE)
            ->help = "each use of a `let` counts in full, but a local counts as one";
        operand.expr = expr_error(parser->arena);
    }
    return operand;
}
