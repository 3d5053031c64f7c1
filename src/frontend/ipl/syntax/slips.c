// Syntax errors that come from the habits of other languages. Each gets one message, with the way
// to write it in IPL.
#include "frontend/ipl/syntax/parser.h"

#define LAMBDA_HELP "an anonymous function is written `{x | x + 1}`"
#define JUMP_HELP                                                                                  \
    "this `case` gives a value, so no arm can leave it; make it a statement, and move what "       \
    "follows into an arm"
#define FLOAT_HELP "`+`, `-`, `*` and `/` work on every kind of number"
#define ITEM_TYPE_HELP "the type of the items comes first, as in `int list` or `int array`"

static const Slip slips[] = {
    {"+", "+", "`x += 1` adds one, `+` joins strings, and `app(xs, ys)` joins lists", NULL},
    {"*", "*", "a power of doubles is written `pow(x, y)`", NULL},
    {">", ">", "a shift is written `shiftRight(x, n)`", NULL},
    {"<", ">", "`not equal` is written `!=`", "!="},
    {"=", ">", LAMBDA_HELP, NULL},
    {NULL, "->", LAMBDA_HELP, NULL},
    {"mut", NULL, "there is no `mut`: any variable can be assigned", NULL},
    {")", "map", "the type of a map is written `<string, int> map`", NULL},
    {":", "return", JUMP_HELP, NULL},
    {":", "break", JUMP_HELP, NULL},
    {"|", "return", "the body of an anonymous function is its result, with no `return`", NULL},
    {"(", "|", LAMBDA_HELP, NULL},
    {",", "|", LAMBDA_HELP, NULL},
    {"=", "|", LAMBDA_HELP, NULL},
    {"rec", NULL, "only a `function` can be recursive: `function f(x : int) : int { ... }`", NULL},
    {"if", "let", UNWRAP_STATEMENT_HELP, NULL},
    {"while", "let", UNWRAP_STATEMENT_HELP, NULL},
    {"+", ".", FLOAT_HELP, "+"},
    {"-", ".", FLOAT_HELP, "-"},
    {"*", ".", FLOAT_HELP, "*"},
    {"/", ".", FLOAT_HELP, "/"},
    {".", "(", "an array's item is written `a[i]`", NULL},
    {":", "[", ITEM_TYPE_HELP, NULL},
    {"fun", NULL, LAMBDA_HELP, NULL},
    {"lambda", NULL, LAMBDA_HELP, NULL},
    {"int", "[", ITEM_TYPE_HELP, NULL},
    {"string", "[", ITEM_TYPE_HELP, NULL},
    {"double", "[", ITEM_TYPE_HELP, NULL},
    {NULL, "..", "a range is written `range(from, to)`, and stops short of `to`", NULL},
    {NULL, "@", "`app(xs, ys)` joins two lists", NULL},
    {NULL, "|", "`or` is written `||`, and `bitOr(a, b)` works on bits", NULL},
    {NULL, "or", "`or` is written `||`", "||"},
    {NULL, "and", "`and` is written `&&`", "&&"},
};

static bool is_pair(const Token *token, TokenKind first, TokenKind second) {
    return token->kind == first && token[1].kind == second && token_touches_next(token);
}

static bool is_word(const Token *token, const char *word) {
    return token->kind == TOKEN_NAME && strcmp(token->name, word) == 0;
}

// Whether the line so far shows the token to be in an expression, and not in a declaration's head.
static bool is_in_expression(const Token *token) {
    while (!token->starts_line) {
        TokenKind kind = (--token)->kind;
        if (kind == TOKEN_IF || kind == TOKEN_RETURN || kind == TOKEN_ASSIGN ||
            is_word(token, "while") || is_word(token, "when") || is_word(token, "validate"))
            return true;
        if (kind == TOKEN_COLON || kind == TOKEN_SEMICOLON || kind == TOKEN_LET ||
            kind == TOKEN_FUNCTION || kind == TOKEN_FOR)
            break;
    }
    return false;
}

static Fix fix_equals_sign(const Token *sign) {
    bool is_alone = !token_touches_next(sign) ||
                    !(token_compares(sign[1].kind) || sign[1].kind == TOKEN_ASSIGN);
    bool compares = is_alone && is_in_expression(sign) && parser_ends_operand(sign - 1);
    return (Fix){sign->span, compares ? "==" : NULL};
}

static Fix fix_index(const Token *opener) {
    if (!is_in_expression(opener) || opener[-1].kind != TOKEN_NAME ||
        opener[1].kind == TOKEN_CLOSE_SQUARE)
        return (Fix){0};
    return (Fix){span_between(opener[-1].span, opener->span), ""};
}

// `x++` is a step only if it is a whole statement. Otherwise it joins lists or strings.
static Fix fix_step(const Parser *parser) {
    const Token *token = parser->next;
    if (token - parser->first < 2 || !is_pair(token - 1, TOKEN_PLUS, TOKEN_PLUS))
        return (Fix){0};
    const Token *name = token - 2;
    TokenKind after = token[1].kind;
    bool is_statement = name->kind == TOKEN_NAME &&
                        (name->starts_line || name[-1].kind == TOKEN_OPEN_BRACE ||
                         name[-1].kind == TOKEN_SEMICOLON) &&
                        (token[1].starts_line || after == TOKEN_END || after == TOKEN_SEMICOLON ||
                         after == TOKEN_CLOSE_BRACE);
    return (Fix){{token->span.source, name->span.end, token->span.end},
                 is_statement ? " += 1" : NULL};
}

static Advice find_slip(const Parser *parser) {
    const Token *token = parser->next;
    Advice advice = parser_find_slip(parser, slips, COUNT_OF(slips));
    if (token->kind == TOKEN_PLUS)
        advice.fix = fix_step(parser);
    else if (token->kind == TOKEN_GREATER && token[1].kind == TOKEN_OPEN_PAREN &&
             token_touches_next(token))
        advice.fix = (Fix){0}; // `f<>(` lacks its type parameters.
    else if (advice.help && is_word(token - 1, "mut") && token->kind == TOKEN_NAME)
        advice.fix = parser_fix_by_dropping(token - 1);
    return advice;
}

Advice parse_usual_slip(const Parser *parser, TokenKind wanted) {
    const Token *token = parser->next;
    bool ends_test =
        wanted == TOKEN_THEN || wanted == TOKEN_OPEN_BRACE || token_bracket_change(wanted) < 0;
    bool ends_items = wanted == TOKEN_CLOSE_SQUARE || wanted == TOKEN_CLOSE_ARRAY;
    if (wanted == TOKEN_IN && token->kind == TOKEN_ASSIGN)
        return (Advice){.help = "count with `for i in range(from, to) { ... }`"};
    if (ends_test && token->kind == TOKEN_ASSIGN)
        return (Advice){"`=` assigns; `==` compares", fix_equals_sign(token)};
    if (ends_items && token->kind == TOKEN_SEMICOLON)
        return (Advice){
            wanted == TOKEN_CLOSE_SQUARE ? "commas separate the items of a list: `[a, b]`"
                                         : "commas separate the items of an array: `[|a, b|]`",
            {token->span, token[1].starts_line || token[1].kind == TOKEN_END ? NULL : ","}};
    if (ends_items && token->kind == TOKEN_FOR)
        return (Advice){
            .help = "write `map(xs, {x | ...})`, and `filter(xs, {x | ...})` for a condition"};
    if (is_pair(token, TOKEN_COLON, TOKEN_COLON))
        return (Advice){
            .help = "`add(x, xs)` puts an item in front of a list, and `Enum.Case` names a case"};
    if (is_pair(token, TOKEN_BAR, TOKEN_GREATER))
        return (Advice){
            .help =
                "there is no `|>`: for `x |> f`, write `f(x)`, and give each step a `let` if there "
                "are many"};
    if (ends_test && token->kind == TOKEN_OPEN_SQUARE)
        return (Advice){"a `[` must touch the array that it indexes", fix_index(token)};
    if (token->kind == TOKEN_STRING && token > parser->first && is_word(token - 1, "f"))
        return (Advice){TEMPLATE_HELP,
                        {token[-1].span, token_touches_next(token - 1) ? "$" : NULL}};
    if (wanted == TOKEN_THEN && token->kind == TOKEN_OPEN_BRACE && !find_slip(parser).help)
        return (Advice){.fix = fix_after(token[-1].span, " then")};
    return find_slip(parser);
}

// The `=>`, `->` or `:` that comes before the braces close, and before any `let` or map could
// explain it. It is NULL if there is none.
static const Token *find_arm_mark(const Token *token) {
    while (token_bracket_change(token->kind) >= 0 && token->kind != TOKEN_END &&
           token->kind != TOKEN_LET && token->kind != TOKEN_BAR && token->kind != TOKEN_FUNCTION &&
           !is_pair(token, TOKEN_COLON, TOKEN_COLON)) {
        if (is_pair(token, TOKEN_ASSIGN, TOKEN_GREATER) || token->kind == TOKEN_ARROW ||
            token->kind == TOKEN_COLON)
            return token;
        token = token_bracket_change(token->kind) > 0 ? token_after_brackets(token) : token + 1;
    }
    return NULL;
}

void parse_reject_joined_arms(Parser *parser) {
    const Token *mark = parser->is_lost ? NULL : find_arm_mark(parser->next);
    if (!mark || mark->kind != TOKEN_COLON)
        return;
    parser->next += mark - parser->next;
    parser_error(parser, "this arm is within the braces of another")->help = CASE_HELP;
}

static bool has_arrow_on_line(const Token *token) {
    while (token->kind != TOKEN_END && token->kind != TOKEN_ARROW && token->kind != TOKEN_ASSIGN &&
           !token[1].starts_line)
        token++;
    return token->kind == TOKEN_ARROW;
}

// The word may be a name, so what follows it must be nothing that a program could mean.
static bool sees_match(const Parser *parser) {
    if (!parser_sees_word(parser, "match") && !parser_sees_word(parser, "switch"))
        return false;
    const Token *token = parser->next + 1;
    if (token->kind != TOKEN_NAME &&
        (token->kind != TOKEN_OPEN_PAREN || token_touches_next(parser->next)))
        return false;
    while (
        !token->starts_line && !is_word(token, "with") &&
        (token->kind == TOKEN_NAME || token->kind == TOKEN_DOT || token->kind == TOKEN_OPEN_PAREN))
        token = token->kind == TOKEN_OPEN_PAREN ? token_after_brackets(token) : token + 1;
    if (is_word(token, "with"))
        return token[1].kind == TOKEN_BAR || has_arrow_on_line(token + 1);
    if (token->kind == TOKEN_COLON)
        return token[1].starts_line;
    return token->kind == TOKEN_OPEN_BRACE && find_arm_mark(token + 1);
}

static uint32_t column_of(const Token *token) {
    return source_position(token->span.source, token->span.start).column;
}

// The arms are on its line, or are indented further, or start with a bar.
static Token *end_of_match(const Parser *parser) {
    const Token *line = parser->next;
    while (!line->starts_line)
        line--;
    Token *token = parser->next + 1;
    for (int depth = 0; token->kind != TOKEN_END; token++) {
        bool is_outside = depth == 0 && token->starts_line && token->kind != TOKEN_BAR &&
                          column_of(token) <= column_of(line);
        depth += token_bracket_change(token->kind);
        if (is_outside || depth < 0)
            break;
    }
    return token;
}

bool parse_reject_match(Parser *parser) {
    if (parser->next == parse_context(parser)->subject_start || !sees_match(parser))
        return false;
    parser_error(parser, arena_format(parser->arena, "there is no `%s`", parser->next->name))
        ->help = CASE_HELP;
    parser->next = end_of_match(parser);
    return true;
}

// `x <- 1` can become an assignment only if it starts its line.
static void warn_of_arrow(Parser *parser) {
    const Token *token = parser->next;
    Span arrow = span_join(token->span, token[1].span);
    bool is_statement = token[-1].kind == TOKEN_NAME && token[-1].starts_line;
    diagnostic_advise(
        diagnostics_warning(parser->diagnostics, arrow, "this compares with a negative number"),
        (Advice){"`=` assigns", {arrow, is_statement ? "=" : NULL}});
}

// The second `<` of a `<<` could open a map, whose first key an `=` would follow.
void parse_reject_operator(Parser *parser) {
    if (is_pair(parser_peek(parser), TOKEN_LESS, TOKEN_MINUS) &&
        !token_touches_next(parser->next + 1))
        warn_of_arrow(parser);
    if (!is_pair(parser_peek(parser), TOKEN_LESS, TOKEN_LESS))
        return;
    const Token *token = parser->next + 2;
    while (token_is_operand(token->kind) && !token->starts_line && token->kind != TOKEN_END)
        token += token[1].kind == TOKEN_DOT ? 2 : 1;
    bool is_entry = token->kind == TOKEN_ASSIGN ||
                    (token == parser->next + 2 && token->kind != TOKEN_OPEN_PAREN);
    if (!is_entry)
        parser_error(parser, "there is no `<<`")->help = "a shift is written `shiftLeft(x, n)`";
}
