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
    {"+", "+", "`x += 1` adds one, `+` joins strings, and `app(xs, ys)` joins lists"},
    {"*", "*", "a power of doubles is written `pow(x, y)`"},
    {">", ">", "a shift is written `shiftRight(x, n)`"},
    {"<", ">", "`not equal` is written `!=`"},
    {"=", ">", LAMBDA_HELP},
    {NULL, "->", LAMBDA_HELP},
    {"mut", NULL, "there is no `mut`: any variable can be assigned"},
    {")", "map", "the type of a map is written `<string, int> map`"},
    {":", "return", JUMP_HELP},
    {":", "break", JUMP_HELP},
    {"|", "return", "the body of an anonymous function is its result, with no `return`"},
    {"(", "|", LAMBDA_HELP},
    {",", "|", LAMBDA_HELP},
    {"=", "|", LAMBDA_HELP},
    {"rec", NULL, "only a `function` can be recursive: `function f(x : int) : int { ... }`"},
    {"if", "let", UNWRAP_STATEMENT_HELP},
    {"while", "let", UNWRAP_STATEMENT_HELP},
    {"+", ".", FLOAT_HELP},
    {"-", ".", FLOAT_HELP},
    {"*", ".", FLOAT_HELP},
    {"/", ".", FLOAT_HELP},
    {".", "(", "an array's item is written `a[i]`"},
    {":", "[", ITEM_TYPE_HELP},
    {"fun", NULL, LAMBDA_HELP},
    {"lambda", NULL, LAMBDA_HELP},
    {"int", "[", ITEM_TYPE_HELP},
    {"string", "[", ITEM_TYPE_HELP},
    {"double", "[", ITEM_TYPE_HELP},
    {NULL, "..", "a range is written `range(from, to)`, and stops short of `to`"},
    {NULL, "@", "`app(xs, ys)` joins two lists"},
    {NULL, "|", "`or` is written `||`, and `bitOr(a, b)` works on bits"},
    {NULL, "or", "`or` is written `||`"},
    {NULL, "and", "`and` is written `&&`"},
};

static bool is_pair(const Token *token, TokenKind first, TokenKind second) {
    return token->kind == first && token[1].kind == second && token_touches_next(token);
}

static bool is_word(const Token *token, const char *word) {
    return token->kind == TOKEN_NAME && strcmp(token->name, word) == 0;
}

const char *parse_usual_slip(const Parser *parser, TokenKind wanted) {
    const Token *token = parser->next;
    bool ends_test =
        wanted == TOKEN_THEN || wanted == TOKEN_OPEN_BRACE || token_bracket_change(wanted) < 0;
    bool ends_items = wanted == TOKEN_CLOSE_SQUARE || wanted == TOKEN_CLOSE_ARRAY;
    if (wanted == TOKEN_IN && token->kind == TOKEN_ASSIGN)
        return "count with `for i in range(from, to) { ... }`";
    if (ends_test && token->kind == TOKEN_ASSIGN)
        return "`=` assigns; `==` compares";
    if (ends_items && token->kind == TOKEN_SEMICOLON)
        return wanted == TOKEN_CLOSE_SQUARE ? "commas separate the items of a list: `[a, b]`"
                                            : "commas separate the items of an array: `[|a, b|]`";
    if (ends_items && token->kind == TOKEN_FOR)
        return "write `map(xs, {x | ...})`, and `filter(xs, {x | ...})` for a condition";
    if (is_pair(token, TOKEN_COLON, TOKEN_COLON))
        return "`add(x, xs)` puts an item in front of a list, and `Enum.Case` names a case";
    if (is_pair(token, TOKEN_BAR, TOKEN_GREATER))
        return "there is no `|>`: for `x |> f`, write `f(x)`, and give each step a `let` if there "
               "are many";
    if (ends_test && token->kind == TOKEN_OPEN_SQUARE)
        return "a `[` must touch the array that it indexes";
    if (token->kind == TOKEN_STRING && token > parser->first && is_word(token - 1, "f"))
        return TEMPLATE_HELP;
    return parser_find_slip(parser, slips, COUNT_OF(slips));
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

// The second `<` of a `<<` could open a map, whose first key an `=` would follow.
void parse_reject_operator(Parser *parser) {
    if (is_pair(parser_peek(parser), TOKEN_LESS, TOKEN_MINUS) &&
        !token_touches_next(parser->next + 1))
        diagnostics_warning(parser->diagnostics,
                            span_join(parser->next->span, parser->next[1].span),
                            "this compares with a negative number")
            ->help = "`=` assigns";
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
