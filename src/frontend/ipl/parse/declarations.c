// Functions, enums, records and aliases. The checker sees to it that they are at the top level.
#include "frontend/ipl/parse/parser.h"

Node *start_declaration(Parser *parser, NodeKind kind) {
    return node_declaration(parser->arena, kind, (Binder){.span = advance(parser)->span});
}

static Node *named_declaration(Parser *parser, NodeKind kind) {
    Node *node = start_declaration(parser, kind);
    node->name = parse_name(parser, "a name");
    return node;
}

static Binder parameter(Parser *parser) {
    Binder binder = parse_binder(parser, "a parameter");
    if (!binder.annotation)
        expected(parser, "`:` and the parameter's type");
    return binder;
}

void parse_parameters(Parser *parser, Node *owner) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    while (has_item(parser, owner->binders.count, TOKEN_CLOSE_PAREN))
        VEC_PUSH(parser->arena, &owner->binders, parameter(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
}

Node *parse_body(Parser *parser, bool returns_nothing) {
    bool outer_returns_nothing = context_of(parser)->returns_nothing;
    context_of(parser)->returns_nothing = returns_nothing;
    Node *body = parse_block(parser);
    context_of(parser)->returns_nothing = outer_returns_nothing;
    return body;
}

static Node *function(Parser *parser) {
    Node *node = named_declaration(parser, NODE_FUNCTION);
    parse_parameters(parser, node);
    if (match(parser, TOKEN_COLON))
        node->name.annotation = parse_type(parser);
    else if (sees(parser, TOKEN_ARROW))
        expected(parser, "`:` or `{`")->help = "the result type follows a colon";
    if (sees(parser, TOKEN_ASSIGN))
        expected(parser, "`{`")->help = "a function's body is a block: `{ return ... }`";
    add_child(parser, node, parse_body(parser, !node->name.annotation));
    return node;
}

static Node *alias(Parser *parser) {
    Node *node = named_declaration(parser, NODE_ALIAS);
    expect(parser, TOKEN_COLON);
    node->name.annotation = parse_type(parser);
    return node;
}

// These words are keywords only before a name and the given token.
static bool sees_declaration(const Parser *parser, const char *word, TokenKind after_name) {
    return sees_word(parser, word) && peek_ahead(parser, 1)->kind == TOKEN_NAME &&
           peek_ahead(parser, 2)->kind == after_name;
}

Node *parse_declaration(Parser *parser) {
    if (sees(parser, TOKEN_FUNCTION))
        return finish_node(parser, function(parser));
    if (sees_declaration(parser, "enum", TOKEN_OPEN_BRACE))
        return parse_members(parser, named_declaration(parser, NODE_ENUM_DECLARATION),
                             MEMBERS_CASES);
    if (sees_declaration(parser, "record", TOKEN_OPEN_BRACE))
        return parse_members(parser, named_declaration(parser, NODE_RECORD_DECLARATION),
                             MEMBERS_FIELDS);
    // `alias Cents = int` is a likely slip, and deserves a better error than two unknown names.
    if (sees_declaration(parser, "alias", TOKEN_COLON) ||
        (sees_declaration(parser, "alias", TOKEN_ASSIGN) && !parser->next[1].starts_line))
        return finish_node(parser, alias(parser));
    return sees_protocol_declaration(parser) ? parse_protocol_declaration(parser) : NULL;
}
