// Binary, prefix and postfix operators. A run of binary operators of one precedence becomes one
// flat node, so its length is no depth.
#include "frontend/ipl/parse/parser.h"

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

// A `<` opens a map, and compares nothing, if `|` follows or if it starts a line with an entry.
static bool opens_map(const Token *angle) {
    const Token *token = angle + 1;
    if (token->kind == TOKEN_BAR || !angle->starts_line)
        return token->kind == TOKEN_BAR;
    for (int depth = 0; depth >= 0 && token->kind != TOKEN_END; token++) {
        bool ends_entry =
            token->kind == TOKEN_THEN || token->kind == TOKEN_LET || token->kind == TOKEN_SEMICOLON;
        if ((token->starts_line && token > angle + 1) || (depth == 0 && ends_entry))
            break;
        if (depth == 0 && token->kind == TOKEN_ASSIGN)
            return true;
        depth += bracket_change(token->kind);
    }
    return false;
}

static Level next_level(const Parser *parser) {
    const Token *token = peek(parser);
    if (token->kind == TOKEN_MINUS && parser->open_brackets == 0 && token->starts_line &&
        token_touches_next(token))
        return LEVEL_NONE;
    return token->kind == TOKEN_LESS && opens_map(token) ? LEVEL_NONE : levels[token->kind];
}

// An argument can be `key = value`, which only `insert` accepts.
static Node *argument(Parser *parser) {
    Node *value = parse_expression(parser);
    if (!match(parser, TOKEN_ASSIGN))
        return value;
    Node *pair = start_node_around(parser, NODE_PAIR, value);
    add_child(parser, pair, parse_expression(parser));
    return finish_node(parser, pair);
}

static Node *call(Parser *parser, Node *callee) {
    Node *node = start_node_around(parser, NODE_CALL, callee);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    while (has_item(parser, node->children.count - 1, TOKEN_CLOSE_PAREN))
        add_child(parser, node, argument(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return node;
}

static Node *field(Parser *parser, Node *record) {
    Node *node = start_node_around(parser, NODE_FIELD, record);
    advance(parser);
    node->name = parse_member_name(parser, "the name of a field");
    return node;
}

static bool sees_postfix(const Parser *parser) {
    return sees(parser, TOKEN_DOT) ||
           (sees(parser, TOKEN_OPEN_PAREN) && !parser->next->starts_line);
}

static Node *postfix(Parser *parser) {
    int outer_nesting = parser->nesting;
    Span start = parser->next->span;
    Node *node = parse_operand(parser);
    while (sees_postfix(parser)) {
        node = sees(parser, TOKEN_DOT) ? field(parser, node) : call(parser, node);
        node->span = start;
        finish_node(parser, node);
        nest(parser);
    }
    parser->nesting = outer_nesting;
    // Without this, `xs[0]` would quietly be two statements.
    if (sees(parser, TOKEN_OPEN_SQUARE) && token_touches_next(parser->next - 1))
        syntax_error(parser, "square brackets do not index")->help =
            "use `nth(i, xs)` for a list, `get(m, k)` for a map, or `substring` for a string";
    return node;
}

static Node *prefix(Parser *parser) {
    TokenKind after = peek_ahead(parser, 1)->kind;
    // The least int has no positive twin, so a sign is read with its digits.
    if (sees(parser, TOKEN_MINUS) && (after == TOKEN_INT || after == TOKEN_FLOAT))
        return parse_number(parser);
    NodeKind kind = sees(parser, TOKEN_NOT) ? NODE_NOT : NODE_NEGATE;
    if (sees(parser, TOKEN_SOME))
        kind = NODE_SOME;
    else if (kind == NODE_NEGATE && !sees(parser, TOKEN_MINUS))
        return postfix(parser);
    Node *node = start_node(parser, kind);
    nest(parser);
    advance(parser);
    add_child(parser, node, prefix(parser));
    unnest(parser);
    return finish_node(parser, node);
}

static Node *binary(Parser *parser, Level level);

// `==>` and `<==>` group to the right, so where one follows the other a new chain starts inside.
static Node *chain(Parser *parser, Level level, Node *first, Span start) {
    Node *node = start_node_around(parser, NODE_CHAIN, first);
    node->span = start;
    while (next_level(parser) == level) {
        const Token *operator_token = advance(parser);
        VEC_PUSH(parser->arena, &node->operators, operator_token);
        Span operand_start = parser->next->span;
        Node *operand = binary(parser, level + 1);
        if (level == LEVEL_IMPLICATION && next_level(parser) == level &&
            !sees(parser, operator_token->kind)) {
            nest(parser);
            operand = chain(parser, level, operand, operand_start);
            unnest(parser);
        }
        add_child(parser, node, operand);
    }
    return finish_node(parser, node);
}

// Parses operators of this level and tighter ones.
static Node *binary(Parser *parser, Level level) {
    Span start = parser->next->span;
    Node *node = prefix(parser);
    while (next_level(parser) >= level)
        node = chain(parser, next_level(parser), node, start);
    return node;
}

Node *parse_expression(Parser *parser) {
    return binary(parser, LEVEL_IMPLICATION);
}

Node *parse_sum(Parser *parser) {
    return binary(parser, LEVEL_SUM);
}
