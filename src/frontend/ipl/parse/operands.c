// What operators apply to: literals, names, anonymous functions, `if` and `case`.
#include "frontend/ipl/parse/parser.h"
#include "support/number.h"

bool starts_expression(const Token *token) {
    TokenKind kind = token->kind;
    return bracket_change(kind) > 0 || token_is_operand(kind) || kind == TOKEN_TRUE ||
           kind == TOKEN_FALSE || kind == TOKEN_NONE || kind == TOKEN_SOME || kind == TOKEN_NOT ||
           kind == TOKEN_MINUS || kind == TOKEN_LESS || kind == TOKEN_IF || kind == TOKEN_CASE;
}

static void report_number(Parser *parser, const Node *node, IplNumberResult result) {
    if (result == IPL_NUMBER_TOO_PRECISE)
        diagnostics_error(parser->diagnostics, node->span, "a float has at most %d decimal places",
                          IPL_DECIMAL_PLACES);
    else if (node->kind == NODE_INT)
        diagnostics_error(parser->diagnostics, node->span, "this number is too large for an int")
            ->help = "an int lies between -9223372036854775808 and 9223372036854775807";
    else
        diagnostics_error(parser->diagnostics, node->span, "this number is too large for a float")
            ->help = "a float lies between -9223372036854.775808 and 9223372036854.775807";
}

Node *parse_number(Parser *parser) {
    Node *node = start_node(parser, NODE_INT);
    const char *sign = match(parser, TOKEN_MINUS) ? "-" : "";
    if (sees(parser, TOKEN_FLOAT))
        node->kind = NODE_FLOAT;
    Span digits = advance(parser)->span;
    size_t size = digits.end - digits.start;
    const char *text =
        arena_format(parser->arena, "%s%.*s", sign, (int)size, digits.source->text + digits.start);
    IplNumberResult result =
        ipl_parse_decimal(text, text + size + (*sign != '\0'),
                          node->kind == NODE_FLOAT ? IPL_DECIMAL_PLACES : 0, &node->number);
    finish_node(parser, node);
    if (result != IPL_NUMBER_OK)
        report_number(parser, node, result);
    return node;
}

Node *parse_string(Parser *parser) {
    Node *node = start_node(parser, NODE_STRING);
    node->text = take_string(parser);
    return node;
}

static Node *word(Parser *parser, NodeKind kind) {
    Node *node = start_node(parser, kind);
    const Token *token = advance(parser);
    node->name = (Binder){.name = token->name, .span = token->span};
    node->number = token->kind == TOKEN_TRUE;
    return node;
}

static Node *items(Parser *parser, NodeKind kind, TokenKind closer) {
    Node *node = start_node(parser, kind);
    const Token *opener = open_bracket(parser, parser->next->kind);
    while (has_item(parser, node->children.count, closer))
        add_child(parser, node, parse_expression(parser));
    close_bracket(parser, opener, closer);
    return finish_node(parser, node);
}

static Node *map_entry(Parser *parser) {
    Node *pair = start_node_around(parser, NODE_PAIR, parse_sum(parser));
    expect(parser, TOKEN_ASSIGN);
    add_child(parser, pair, parse_sum(parser));
    return finish_node(parser, pair);
}

static Node *map(Parser *parser) {
    Node *node = start_node(parser, NODE_MAP);
    const Token *opener = open_bracket(parser, TOKEN_LESS);
    while (has_item(parser, node->children.count, TOKEN_BAR))
        add_child(parser, node, map_entry(parser));
    if (!match(parser, TOKEN_BAR) || !sees_word(parser, "default"))
        expected(parser, "`| default:`")->help =
            "a map is written `<\"a\" = 1, \"b\" = 2 | default: 0>`";
    advance(parser);
    expect(parser, TOKEN_COLON);
    add_child(parser, node, parse_sum(parser));
    close_angle(parser, opener);
    return finish_node(parser, node);
}

static Node *record(Parser *parser) {
    Node *node = start_node(parser, NODE_RECORD);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    while (sees(parser, TOKEN_NAME)) {
        VEC_PUSH(parser->arena, &node->binders, parse_name(parser, "the name of a field"));
        if (!match(parser, TOKEN_ASSIGN))
            expected(parser, "`=`")->help =
                "a record is written `{ x = 1; y = 2; }`, and a function `{x | x + 1}`";
        add_child(parser, node, parse_expression(parser));
        if (!match(parser, TOKEN_SEMICOLON))
            match(parser, TOKEN_COMMA);
    }
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return finish_node(parser, node);
}

static bool can_be_in_type(TokenKind kind) {
    return kind == TOKEN_OPEN_PAREN || kind == TOKEN_CLOSE_PAREN || kind == TOKEN_ARROW ||
           kind == TOKEN_LESS || kind == TOKEN_GREATER || kind == TOKEN_DOT;
}

bool sees_lambda(const Parser *parser) {
    if (!sees(parser, TOKEN_OPEN_BRACE))
        return false;
    bool has_types = false;
    const Token *token = parser->next + 1;
    for (; token->kind == TOKEN_NAME || token->kind == TOKEN_COMMA || token->kind == TOKEN_COLON ||
           (has_types && can_be_in_type(token->kind));
         token++)
        has_types |= token->kind == TOKEN_COLON;
    return token->kind == TOKEN_BAR;
}

static Node *lambda(Parser *parser) {
    Node *node = start_node(parser, NODE_LAMBDA);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    while (sees(parser, TOKEN_NAME)) {
        VEC_PUSH(parser->arena, &node->binders, parse_binder(parser, "a parameter"));
        match(parser, TOKEN_COMMA);
    }
    expect(parser, TOKEN_BAR);
    add_child(parser, node, parse_expression(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return finish_node(parser, node);
}

// A `case` in brackets can still be a statement.
static Node *bracketed(Parser *parser) {
    if (parser->next == context_of(parser)->statement_start)
        context_of(parser)->statement_start++;
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    Node *node = parse_expression(parser);
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return node;
}

// The checker reports that a value lacks a branch. At a prompt, the next line may yet bring it.
static void await_branch(Parser *parser, const char *what) {
    if (sees(parser, TOKEN_END) && peek(parser)->span.source->is_typed)
        expected(parser, what);
}

Node *parse_if(Parser *parser, Node *(*parse_branch)(Parser *parser)) {
    Node *node = start_node(parser, NODE_IF);
    nest(parser);
    bool has_else = true;
    while (has_else && match(parser, TOKEN_IF)) {
        add_child(parser, node, parse_expression(parser));
        expect(parser, TOKEN_THEN);
        add_child(parser, node, parse_branch(parser));
        has_else = match(parser, TOKEN_ELSE);
    }
    if (has_else)
        add_child(parser, node, parse_branch(parser));
    else if (parse_branch == parse_expression)
        await_branch(parser, "`else`");
    unnest(parser);
    return finish_node(parser, node);
}

static bool sees_arm(const Parser *parser, TokenKind pattern) {
    return sees(parser, TOKEN_OPEN_BRACE) && peek_ahead(parser, 1)->kind == pattern;
}

static Node *arm(Parser *parser, Node *owner, bool holds_statements) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    if (advance(parser)->kind == TOKEN_SOME)
        owner->name = parse_name(parser, "a name for the value");
    expect(parser, TOKEN_COLON);
    Node *body = holds_statements ? parse_arm_statements(parser) : parse_expression(parser);
    match(parser, TOKEN_SEMICOLON);
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return body;
}

static Node *case_of(Parser *parser) {
    bool is_statement = parser->next == context_of(parser)->statement_start;
    Node *node = start_node(parser, NODE_CASE);
    nest(parser);
    advance(parser);
    add_child(parser, node, parse_expression(parser));
    unnest(parser);
    Node *none = sees_arm(parser, TOKEN_NONE) ? arm(parser, node, is_statement) : NULL;
    if (!sees_arm(parser, TOKEN_SOME))
        expected(parser, "a `{Some x: ...}` arm")->help =
            "`case` takes an option apart: `case e {Some x: a} {None: b}`";
    add_child(parser, node, arm(parser, node, is_statement));
    if (!none && sees_arm(parser, TOKEN_NONE))
        none = arm(parser, node, is_statement);
    if (none)
        add_child(parser, node, none);
    else if (!is_statement)
        await_branch(parser, "a `{None: ...}` arm");
    return finish_node(parser, node);
}

Node *parse_operand(Parser *parser) {
    switch (peek(parser)->kind) {
    case TOKEN_INT:
    case TOKEN_FLOAT:
        return parse_number(parser);
    case TOKEN_STRING:
        return parse_string(parser);
    case TOKEN_TRUE:
    case TOKEN_FALSE:
        return word(parser, NODE_BOOL);
    case TOKEN_NONE:
        return word(parser, NODE_NONE);
    case TOKEN_NAME:
        return word(parser, NODE_NAME);
    case TOKEN_OPEN_PAREN:
        return bracketed(parser);
    case TOKEN_OPEN_SQUARE:
        return items(parser, NODE_LIST, TOKEN_CLOSE_SQUARE);
    case TOKEN_OPEN_SET:
        return items(parser, NODE_SET, TOKEN_CLOSE_SET);
    case TOKEN_OPEN_BRACE:
        return sees_lambda(parser) ? lambda(parser) : record(parser);
    case TOKEN_LESS:
        return map(parser);
    case TOKEN_IF:
        return parse_if(parser, parse_expression);
    case TOKEN_CASE:
        return case_of(parser);
    default:
        expected(parser, "an expression");
        return start_node(parser, NODE_ERROR);
    }
}
