// receive = "receive" parameters block
// reject  = "reject" parameters "{" { NAME, ... ":" block } "}"
// send    = "send" path [ NAME | "{" [ NAME "with" ] { path "=" expression [";"] } "}" ]
#include "frontend/ipl/parse/parser.h"

static Node *arm(Parser *parser) {
    Node *node = start_node(parser, NODE_ARM);
    do
        VEC_PUSH(parser->arena, &node->binders, parse_name(parser, "the name of an arm"));
    while (match(parser, TOKEN_COMMA));
    if (!match(parser, TOKEN_COLON))
        expected(parser, "`:`")->help = "a `reject` holds arms: `missingfield: { ... }`, "
                                        "`invalidfield: { ... }` and `invalid: { ... }`";
    add_child(parser, node, parse_body(parser, true));
    match(parser, TOKEN_SEMICOLON);
    return finish_node(parser, node);
}

Node *parse_handler(Parser *parser) {
    Node *node =
        start_declaration(parser, sees_word(parser, "receive") ? NODE_RECEIVE : NODE_REJECT);
    parse_parameters(parser, node);
    if (node->kind == NODE_RECEIVE) {
        add_child(parser, node, parse_body(parser, true));
        return finish_node(parser, node);
    }
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    while (sees(parser, TOKEN_NAME) && !sees_protocol_declaration(parser))
        add_child(parser, node, arm(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return finish_node(parser, node);
}

bool sees_send(const Parser *parser) {
    const Token *name = peek_ahead(parser, 1);
    return sees_word(parser, "send") && name->kind == TOKEN_NAME &&
           (!name->starts_line || peek_ahead(parser, 2)->kind == TOKEN_OPEN_BRACE);
}

static Node *base(Parser *parser) {
    const Token *name = advance(parser);
    return node_named(parser->arena, name->name, name->span);
}

// On the next line, a name is the start of a statement unless it stands alone.
static bool sees_bare_base(const Parser *parser) {
    const Token *after = peek_ahead(parser, 1);
    return sees(parser, TOKEN_NAME) &&
           (!peek(parser)->starts_line || after->kind == TOKEN_CLOSE_BRACE ||
            after->kind == TOKEN_SEMICOLON || (after->starts_line && after->kind != TOKEN_DOT));
}

// Returns what fills the other fields, or NULL.
static Node *braced_fields(Parser *parser, Node *send) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    bool has_base = sees(parser, TOKEN_NAME) && (word_follows(parser, 1, "with") ||
                                                 peek_ahead(parser, 1)->kind == TOKEN_CLOSE_BRACE);
    Node *rest = has_base ? base(parser) : NULL;
    if (has_base && sees_word(parser, "with"))
        advance(parser);
    while (sees(parser, TOKEN_NAME)) {
        VEC_PUSH(parser->arena, &send->binders, parse_path(parser, "the name of a field"));
        expect(parser, TOKEN_ASSIGN);
        add_child(parser, send, parse_expression(parser));
        if (!match(parser, TOKEN_SEMICOLON))
            match(parser, TOKEN_COMMA);
    }
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return rest;
}

Node *parse_send(Parser *parser) {
    Node *node = start_node(parser, NODE_SEND);
    advance(parser);
    node->name = parse_path(parser, "the name of a message");
    Node *rest = NULL;
    if (sees(parser, TOKEN_OPEN_BRACE))
        rest = braced_fields(parser, node);
    else if (sees_bare_base(parser))
        rest = base(parser);
    if (rest)
        add_child(parser, node, rest);
    return node;
}
