// Errors, and going on after them.
#include "frontend/tsl/parse/parser.h"

static const Slip slips[] = {
    {NULL, "&&", "write `and`"},
    {NULL, "||", "write `or`"},
    {NULL, "!", "write `not`; there is no factorial"},
    {NULL, "%", "test a remainder with `congruent(x, r, m)`"},
    {"=", "<", "write `<=`"},
    {"=", ">", "write `>=`; an implication is `if ... then { ... }`"},
    {"<", ">", "write `!=`"},
    {"then", NULL, "the statements after `then` go in braces"},
    {"else", NULL, "the statements after `else` go in braces"},
    {";", "else", "no `;` goes between `}` and `else`"},
};

static const char *usual_slip(const Parser *parser, TokenKind wanted) {
    const Token *next = parser->next;
    TokenKind before =
        next > parser->first && token_touches_next(next - 1) ? next[-1].kind : TOKEN_END;
    (void)wanted;
    if ((next->kind == TOKEN_NAME || next->kind == TOKEN_OPEN_PAREN) &&
        (before == TOKEN_FLOAT || before == TOKEN_CLOSE_PAREN))
        return "a product needs a `*`";
    return find_slip(parser, slips, COUNT_OF(slips));
}

const Grammar tsl_grammar = {&tsl_lexicon, "name an inner part with `let`", usual_slip};

static bool starts_declaration(const Token *token) {
    return token->starts_line && token->kind >= TOKEN_IMPORT && token->kind <= TOKEN_THEOREM;
}

void tsl_recover(Parser *parser, Token *start) {
    if (!parser->is_lost || parser->has_given_up)
        return;
    bool is_in_block = context_of(parser)->block_depth > 0;
    int braces = 0;
    int parens = 0;
    Token *token = start;
    for (; token->kind != TOKEN_END; token++) {
        bool ends = token->kind == TOKEN_SEMICOLON ||
                    (token->kind == TOKEN_CLOSE_BRACE && is_in_block) ||
                    (token->kind == TOKEN_COMMA && is_in_block && parens <= 0);
        if (token >= parser->next && token > start &&
            ((ends && braces <= 0) || starts_declaration(token)))
            break;
        braces += (token->kind == TOKEN_OPEN_BRACE) - (token->kind == TOKEN_CLOSE_BRACE);
        parens += (token->kind == TOKEN_OPEN_PAREN) - (token->kind == TOKEN_CLOSE_PAREN);
    }
    resume_at(parser, token);
    if (starts_declaration(token))
        parser->last_blamed = token;
}

Diagnostic *tsl_complain(Parser *parser, Operand *operand, const char *format, ...) {
    if (parser->is_lost || operand->expr->op == EXPR_ERROR)
        return diagnostics_unshown(parser->diagnostics);
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(parser->arena, format, arguments);
    va_end(arguments);
    operand->expr = expr_error(parser->arena);
    return diagnostics_error(parser->diagnostics, operand->span, "%s", message);
}

Expr *tsl_need_number(Parser *parser, Operand operand) {
    if (!expr_is_condition(operand.expr))
        return operand.expr;
    tsl_complain(parser, &operand, "expected a number, but `%s` is true or false",
                 span_excerpt(parser->arena, operand.span));
    return expr_error(parser->arena);
}

Expr *tsl_need_condition(Parser *parser, Operand operand) {
    if (expr_is_condition(operand.expr))
        return operand.expr;
    const char *text = span_excerpt(parser->arena, operand.span);
    tsl_complain(parser, &operand, "`%s` is a number, so it is neither true nor false", text)
        ->help = arena_format(parser->arena, "compare it, as in `%s >= 3`", text);
    return expr_error(parser->arena);
}

Invariant *tsl_need_invariant(Parser *parser, Operand operand, const char *user) {
    if (operand.expr->op == EXPR_INVARIANT)
        return operand.expr->invariant;
    tsl_complain(parser, &operand, "`%s` needs the name of a numeric invariant here", user);
    return NULL;
}
