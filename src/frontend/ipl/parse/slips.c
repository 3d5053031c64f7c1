// Hints for syntax errors that come from the habits of other languages.
#include "frontend/ipl/parse/parser.h"

#define LAMBDA_HELP "an anonymous function is written `{x | x + 1}`"
#define UPDATE_HELP "write the assignment out, as in `x = x + 1`"
#define ITEM_TYPE_HELP "the type of the items comes first, as in `int list`"

static const Slip slips[] = {
    {"+", "=", UPDATE_HELP},
    {"-", "=", UPDATE_HELP},
    {"*", "=", UPDATE_HELP},
    {"/", "=", UPDATE_HELP},
    {"%", "=", UPDATE_HELP},
    {"+", "+", UPDATE_HELP},
    {"=", ">", LAMBDA_HELP},
    {NULL, "->", LAMBDA_HELP},
    {"fun", NULL, LAMBDA_HELP},
    {"lambda", NULL, LAMBDA_HELP},
    {"list", "<", ITEM_TYPE_HELP},
    {"int", "[", ITEM_TYPE_HELP},
    {"string", "[", ITEM_TYPE_HELP},
    {"for", "(", "count with `for i in (from, to, step) { ... }`"},
    {"with", "|", "there is no pattern matching, but `case` takes an option apart"},
    {NULL, "@", "`app(xs, ys)` joins two lists"},
    {NULL, "|", "`or` is written `||`"},
    {NULL, "or", "`or` is written `||`"},
    {NULL, "and", "`and` is written `&&`"},
};

const char *usual_slip(const Parser *parser, TokenKind wanted) {
    const Token *token = parser->next;
    bool ends_test =
        wanted == TOKEN_THEN || wanted == TOKEN_OPEN_BRACE || bracket_change(wanted) < 0;
    if (ends_test && token->kind == TOKEN_ASSIGN)
        return "`=` assigns; `==` compares";
    if (wanted == TOKEN_CLOSE_SQUARE && token->kind == TOKEN_SEMICOLON)
        return "commas separate the items of a list";
    if (token->kind == TOKEN_COLON && token[1].kind == TOKEN_COLON)
        return "`add(x, xs)` puts an item in front of a list";
    return find_slip(parser, slips, COUNT_OF(slips));
}
