// Expressions: first the operands, such as collections, lambdas and `if`, and then the
// postfix, prefix and binary operators.
#include "frontend/ipl/syntax/parser.h"

typedef enum {
    LEVEL_NONE,
    LEVEL_IMPLICATION,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_EQUALITY,
    LEVEL_ORDER,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_PREFIX,
} Level;

static const Level levels[TOKEN_COUNT] = {
    [TOKEN_IMPLIES] = LEVEL_IMPLICATION,
    [TOKEN_IFF] = LEVEL_IMPLICATION,
    [TOKEN_OR] = LEVEL_OR,
    [TOKEN_AND] = LEVEL_AND,
    [TOKEN_EQUAL] = LEVEL_EQUALITY,
    [TOKEN_NOT_EQUAL] = LEVEL_EQUALITY,
    [TOKEN_LESS] = LEVEL_ORDER,
    [TOKEN_LESS_EQUAL] = LEVEL_ORDER,
    [TOKEN_GREATER] = LEVEL_ORDER,
    [TOKEN_GREATER_EQUAL] = LEVEL_ORDER,
    [TOKEN_IN] = LEVEL_ORDER,
    [TOKEN_PLUS] = LEVEL_SUM,
    [TOKEN_MINUS] = LEVEL_SUM,
    [TOKEN_STAR] = LEVEL_PRODUCT,
    [TOKEN_SLASH] = LEVEL_PRODUCT,
    [TOKEN_PERCENT] = LEVEL_PRODUCT,
};

static Syntax *binary(Parser *parser, Level level);

bool parse_starts_expression(const Token *token) {
    TokenKind kind = token->kind;
    return token_bracket_change(kind) > 0 || token_is_operand(kind) || kind == TOKEN_TRUE ||
           kind == TOKEN_FALSE || kind == TOKEN_NONE || kind == TOKEN_SOME || kind == TOKEN_NOT ||
           kind == TOKEN_MINUS || kind == TOKEN_LESS || kind == TOKEN_IF || kind == TOKEN_CASE ||
           kind == TOKEN_DOUBLE || kind == TOKEN_WHOLE_TEXT;
}

static Syntax *word(Parser *parser, SyntaxKind kind) {
    Syntax *node = parse_start(parser, kind);
    const Token *token = parser_advance(parser);
    node->name = (Identifier){token->name, token->span};
    return node;
}

static Syntax *items(Parser *parser, SyntaxKind kind, TokenKind closer) {
    Syntax *node = parse_start(parser, kind);
    const Token *opener = parser_open_bracket(parser, parser->next->kind);
    while (parser_has_item(parser, node->items.count, closer))
        VEC_PUSH(parser->arena, &node->items, parse_expression(parser));
    parser_close_bracket(parser, opener, closer);
    return parse_finish(parser, node);
}

// The `=` has been read.
static Syntax *pair(Parser *parser, const Syntax *key, Level level) {
    Syntax *node = parse_start_at(parser, SYNTAX_PAIR, key->span);
    node->pair.key = key;
    node->pair.value = binary(parser, level);
    return parse_finish(parser, node);
}

#define MAP_HELP "a map is written `<\"a\" = 1, \"b\" = 2>`, or `<\"a\" = 1 | default: 0>`"

static bool sees_end_of_entries(const Parser *parser) {
    return parser_sees(parser, TOKEN_BAR) || parser_sees(parser, TOKEN_GREATER) ||
           parser_sees(parser, TOKEN_GREATER_EQUAL);
}

static const Syntax *map_default(Parser *parser) {
    if (!parser_sees_word(parser, "default"))
        parser_expected(parser, "`default:`")->help = MAP_HELP;
    parser_advance(parser);
    parser_expect(parser, TOKEN_COLON);
    return binary(parser, LEVEL_SUM);
}

// Its parts cannot be comparisons, since a `>` closes it.
static Syntax *map(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_MAP);
    const Token *opener = parser_open_bracket(parser, TOKEN_LESS);
    while (parser_has_item(parser, node->map.pairs.count, TOKEN_BAR) &&
           !sees_end_of_entries(parser)) {
        const Syntax *key = binary(parser, LEVEL_SUM);
        if (!parser_match(parser, TOKEN_ASSIGN))
            parser_expected(parser, "`=`")->help = MAP_HELP;
        VEC_PUSH(parser->arena, &node->map.pairs, pair(parser, key, LEVEL_SUM));
    }
    if (parser_match(parser, TOKEN_BAR))
        node->map.fallback = map_default(parser);
    parse_close_angle(parser, opener);
    return parse_finish(parser, node);
}

static FieldSyntaxes fields(Parser *parser) {
    FieldSyntaxes written = {0};
    while (parser_sees(parser, TOKEN_NAME)) {
        Identifier name = parse_name(parser, "the name of a field");
        if (!parser_match(parser, TOKEN_ASSIGN))
            parser_expected(parser, "`=`")->help =
                "a record is written `{ x = 1; y = 2; }`, and a function `{x | x + 1}`";
        VEC_PUSH(parser->arena, &written, ((FieldSyntax){name, parse_expression(parser)}));
        if (!parser_match(parser, TOKEN_SEMICOLON))
            parser_match(parser, TOKEN_COMMA);
    }
    if (parser_sees(parser, TOKEN_DOTS))
        parser_expected(parser, "a field")->help =
            "a changed copy of a record is written `{ p with x = 1; }`";
    else if (parser_sees(parser, TOKEN_STRING))
        parser_expected(parser, "a field")->help = MAP_HELP;
    return written;
}

// The record may be any name, field, item or call.
bool parse_sees_update(const Parser *parser) {
    if (!parser_sees(parser, TOKEN_OPEN_BRACE))
        return false;
    const Token *token = parser->next + 1;
    token += token->kind == TOKEN_NAME;
    while ((token_bracket_change(token->kind) > 0 && token->kind != TOKEN_OPEN_BRACE) ||
           (token->kind == TOKEN_DOT && token[1].kind == TOKEN_NAME))
        token = token->kind == TOKEN_DOT ? token + 2 : token_after_brackets(token);
    return token->kind == TOKEN_NAME && strcmp(token->name, "with") == 0 &&
           token[1].kind == TOKEN_NAME;
}

static Syntax *record(Parser *parser) {
    Syntax *node = parse_start(parser, parse_sees_update(parser) ? SYNTAX_UPDATE : SYNTAX_RECORD);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    if (node->kind == SYNTAX_UPDATE) {
        node->update.base = parse_expression(parser);
        parser_advance(parser);
        node->update.fields = fields(parser);
    } else {
        node->fields = fields(parser);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return parse_finish(parser, node);
}

static bool can_be_in_parameter(TokenKind kind) {
    return kind == TOKEN_NAME || kind == TOKEN_BLANK || kind == TOKEN_COMMA ||
           kind == TOKEN_COLON || kind == TOKEN_OPEN_PAREN || kind == TOKEN_CLOSE_PAREN;
}

static bool can_be_in_type(TokenKind kind) {
    return kind == TOKEN_ARROW || kind == TOKEN_LESS || kind == TOKEN_GREATER || kind == TOKEN_DOT;
}

bool parse_sees_lambda(const Parser *parser) {
    if (!parser_sees(parser, TOKEN_OPEN_BRACE))
        return false;
    bool has_types = false;
    const Token *token = parser->next + 1;
    for (; can_be_in_parameter(token->kind) || (has_types && can_be_in_type(token->kind)); token++)
        has_types |= token->kind == TOKEN_COLON;
    return token->kind == TOKEN_BAR && token[-1].kind != TOKEN_LESS;
}

static const Syntax *result_after_lets(Parser *parser) {
    if (parser_sees(parser, TOKEN_CLOSE_BRACE))
        parser_expected(parser, "a result")->help =
            "the result follows the `let`, with no `in`; put `;` before one that starts with `(`, "
            "`-` or `<`";
    return parse_expression(parser);
}

const Syntax *parse_result(Parser *parser) {
    if (!parser_sees(parser, TOKEN_LET))
        return parse_expression(parser);
    Syntax *block = parse_start(parser, SYNTAX_BLOCK);
    int outer_depth = parse_context(parser)->result_depth;
    parse_context(parser)->result_depth = parser->open_brackets;
    while (parser_sees(parser, TOKEN_LET)) {
        VEC_PUSH(parser->arena, &block->items, parse_let(parser));
        parser_match(parser, TOKEN_SEMICOLON);
    }
    parse_context(parser)->result_depth = outer_depth;
    VEC_PUSH(parser->arena, &block->items, result_after_lets(parser));
    return parse_finish(parser, block);
}

static Syntax *lambda(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_LAMBDA);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    while (parser_sees(parser, TOKEN_NAME) || parser_sees(parser, TOKEN_BLANK) ||
           parser_sees(parser, TOKEN_OPEN_PAREN)) {
        VEC_PUSH(parser->arena, &node->function.parameters,
                 parse_annotation(parser, parse_variable(parser, "a parameter")));
        parser_match(parser, TOKEN_COMMA);
    }
    parser_expect(parser, TOKEN_BAR);
    node->function.body = parse_result(parser);
    if (token_assignment_operator(parser_peek(parser)->kind) != TOKEN_END)
        parser_error(parser, "an anonymous function cannot assign")->help =
            "use a `for` loop, or `==` to compare";
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return parse_finish(parser, node);
}

// A `case` in brackets can still be a statement.
static Syntax *bracketed(Parser *parser) {
    if (parser->next == parse_context(parser)->statement_start)
        parse_context(parser)->statement_start++;
    Syntax *node = parse_start(parser, SYNTAX_TUPLE);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    do
        VEC_PUSH(parser->arena, &node->items, parse_expression(parser));
    while (parser_has_item(parser, node->items.count, TOKEN_CLOSE_PAREN));
    if (node->items.count == 1 && parser->next[-1].kind == TOKEN_COMMA)
        parser_expected(parser, "an expression")->help = "a tuple has at least two parts";
    if (node->items.count == 1)
        *node = (Syntax){SYNTAX_BRACKETS, .span = node->span, .operand = node->items.items[0]};
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return parse_finish(parser, node);
}

void parse_await_branch(Parser *parser, const char *what) {
    if (parser_sees(parser, TOKEN_END) && parser->next->span.source->is_typed)
        parser_expected(parser, what);
}

Syntax *parse_if(Parser *parser, Syntax *(*parse_branch)(Parser *parser)) {
    Syntax *node = parse_start(parser, SYNTAX_IF);
    parser_nest(parser);
    bool has_else = true;
    while (has_else && parser_match(parser, TOKEN_IF)) {
        const Syntax *test = parse_expression(parser);
        parser_expect(parser, TOKEN_THEN);
        VEC_PUSH(parser->arena, &node->choice.branches,
                 ((BranchSyntax){test, parse_branch(parser)}));
        has_else = parser_match(parser, TOKEN_ELSE);
    }
    if (has_else)
        node->choice.otherwise = parse_branch(parser);
    else if (parse_branch == parse_expression)
        parse_await_branch(parser, "`else`");
    parser_unnest(parser);
    return parse_finish(parser, node);
}

static Syntax *operand(Parser *parser) {
    if (parse_sees_literal(parser))
        return parse_literal(parser);
    switch (parser_peek(parser)->kind) {
    case TOKEN_OPEN_TEXT:
    case TOKEN_WHOLE_TEXT:
        return parse_template(parser);
    case TOKEN_NONE:
        return word(parser, SYNTAX_NONE);
    case TOKEN_NAME:
        return parse_reject_match(parser) ? parse_start(parser, SYNTAX_ERROR)
                                          : word(parser, SYNTAX_NAME);
    case TOKEN_OPEN_ARRAY:
        return items(parser, SYNTAX_ARRAY, TOKEN_CLOSE_ARRAY);
    case TOKEN_OPEN_PAREN:
        return bracketed(parser);
    case TOKEN_OPEN_SQUARE:
        return items(parser, SYNTAX_LIST, TOKEN_CLOSE_SQUARE);
    case TOKEN_OPEN_SET:
        return items(parser, SYNTAX_SET, TOKEN_CLOSE_SET);
    case TOKEN_OPEN_BRACE:
        return parse_sees_lambda(parser) ? lambda(parser) : record(parser);
    case TOKEN_LESS:
        return map(parser);
    case TOKEN_IF:
        return parse_if(parser, parse_expression);
    case TOKEN_CASE:
        return parse_case(parser);
    default:
        parser_expected(parser, "an expression");
        return parse_start(parser, SYNTAX_ERROR);
    }
}

// A `<` opens a map, and compares nothing, if `|` follows or if it starts a line with an entry or a
// `>`.
static bool opens_map(const Token *angle) {
    const Token *token = angle + 1;
    if (token->kind == TOKEN_BAR || !angle->starts_line)
        return token->kind == TOKEN_BAR;
    if (token->kind == TOKEN_GREATER)
        return true;
    for (int depth = 0; depth >= 0 && token->kind != TOKEN_END; token++) {
        bool ends_entry =
            token->kind == TOKEN_THEN || token->kind == TOKEN_LET || token->kind == TOKEN_SEMICOLON;
        if ((token->starts_line && token > angle + 1) || (depth == 0 && ends_entry))
            break;
        if (depth == 0 && token->kind == TOKEN_ASSIGN)
            return true;
        depth += token_bracket_change(token->kind);
    }
    return false;
}

static Level next_level(const Parser *parser) {
    const Token *token = parser_peek(parser);
    if (token->kind == TOKEN_MINUS && parser->open_brackets == 0 && token->starts_line &&
        token_touches_next(token))
        return LEVEL_NONE;
    return token->kind == TOKEN_LESS && opens_map(token) ? LEVEL_NONE : levels[token->kind];
}

// An argument can be `key = value`, which only `insert` accepts.
static Syntax *argument(Parser *parser) {
    Syntax *value = parse_expression(parser);
    return parser_match(parser, TOKEN_ASSIGN) ? pair(parser, value, LEVEL_IMPLICATION) : value;
}

static Syntax *call(Parser *parser, const Syntax *callee) {
    Syntax *node = parse_start_at(parser, SYNTAX_CALL, callee->span);
    node->call.callee = callee;
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    while (parser_has_item(parser, node->call.arguments.count, TOKEN_CLOSE_PAREN))
        VEC_PUSH(parser->arena, &node->call.arguments, argument(parser));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return parse_finish(parser, node);
}

Syntax *parse_field(Parser *parser, const Syntax *owner) {
    Syntax *node = parse_start_at(parser, SYNTAX_FIELD, owner->span);
    parser_advance(parser);
    node->field.record = owner;
    node->field.name = parse_member_name(parser, "the name of a field");
    return parse_finish(parser, node);
}

static Syntax *item_of(Parser *parser, const Syntax *array) {
    Syntax *node = parse_start_at(parser, SYNTAX_INDEX, array->span);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_SQUARE);
    node->index.array = array;
    node->index.position = parse_expression(parser);
    if (parser_sees(parser, TOKEN_COLON) || parser_sees(parser, TOKEN_DOTS))
        parser_expected(parser, "`]`")->help =
            "there are no slices: use `substring`, or `take` and `drop`";
    parser_close_bracket(parser, opener, TOKEN_CLOSE_SQUARE);
    return parse_finish(parser, node);
}

bool parse_is_postfix(const Token *token) {
    return token->kind == TOKEN_DOT || (token->kind == TOKEN_OPEN_PAREN && !token->starts_line) ||
           (token->kind == TOKEN_OPEN_SQUARE && token_touches_next(token - 1));
}

// In `{x | let y = x  (y, y)}` the brackets call nothing, or there would be no result.
static bool sees_bracketed_result(const Parser *parser) {
    return parser_sees(parser, TOKEN_OPEN_PAREN) && parser->open_brackets > 0 &&
           parser->open_brackets == parse_context(parser)->result_depth &&
           !token_touches_next(parser->next - 1) &&
           token_after_brackets(parser->next)->kind == TOKEN_CLOSE_BRACE;
}

static Syntax *postfix(Parser *parser) {
    int outer_nesting = parser->nesting;
    Syntax *node = operand(parser);
    while (parse_is_postfix(parser_peek(parser)) && !sees_bracketed_result(parser)) {
        if (parser_sees(parser, TOKEN_DOT))
            node = parse_field(parser, node);
        else
            node =
                parser_sees(parser, TOKEN_OPEN_PAREN) ? call(parser, node) : item_of(parser, node);
        parser_nest(parser);
    }
    parser->nesting = outer_nesting;
    return node;
}

static Syntax *prefix(Parser *parser) {
    if (parser_sees(parser, TOKEN_MINUS) && parse_sees_literal(parser))
        return parse_literal(parser);
    SyntaxKind kind = parser_sees(parser, TOKEN_NOT) ? SYNTAX_NOT : SYNTAX_NEGATE;
    if (parser_sees(parser, TOKEN_SOME))
        kind = SYNTAX_SOME;
    else if (kind == SYNTAX_NEGATE && !parser_sees(parser, TOKEN_MINUS))
        return postfix(parser);
    Syntax *node = parse_start(parser, kind);
    parser_nest(parser);
    parser_advance(parser);
    node->operand = prefix(parser);
    parser_unnest(parser);
    return parse_finish(parser, node);
}

// `==>` and `<==>` group to the right, so where one follows the other a new chain starts inside.
static Syntax *chain(Parser *parser, Level level, const Syntax *first) {
    Syntax *node = parse_start_at(parser, SYNTAX_CHAIN, first->span);
    node->chain.first = first;
    while (next_level(parser) == level) {
        parse_reject_operator(parser);
        TokenKind token = parser_advance(parser)->kind;
        const Syntax *right = binary(parser, level + 1);
        if (level == LEVEL_IMPLICATION && next_level(parser) == level &&
            !parser_sees(parser, token)) {
            parser_nest(parser);
            right = chain(parser, level, right);
            parser_unnest(parser);
        }
        VEC_PUSH(parser->arena, &node->chain.links, ((LinkSyntax){token, right}));
    }
    return parse_finish(parser, node);
}

// Parses operators of this level and tighter ones.
static Syntax *binary(Parser *parser, Level level) {
    Syntax *node = prefix(parser);
    while (next_level(parser) >= level)
        node = chain(parser, next_level(parser), node);
    return node;
}

Syntax *parse_expression(Parser *parser) {
    return binary(parser, LEVEL_IMPLICATION);
}
