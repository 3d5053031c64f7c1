// Functions, enums, records and aliases. The checker sees to it that they are at the top level.
#include "frontend/ipl/parse/parser.h"

static Node *start_declaration(Parser *parser, NodeKind kind) {
    Node *node = start_node(parser, kind);
    advance(parser);
    node->name = parse_name(parser, "a name");
    return node;
}

static Binder parameter(Parser *parser) {
    Binder binder = parse_binder(parser, "a parameter");
    if (!binder.annotation)
        expected(parser, "`:` and the parameter's type");
    return binder;
}

static Node *function(Parser *parser) {
    Node *node = start_declaration(parser, NODE_FUNCTION);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    while (has_item(parser, node->binders.count, TOKEN_CLOSE_PAREN))
        VEC_PUSH(parser->arena, &node->binders, parameter(parser));
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    if (match(parser, TOKEN_COLON))
        node->name.annotation = parse_type(parser);
    else if (sees(parser, TOKEN_ARROW))
        expected(parser, "`:` or `{`")->help = "the result type follows a colon";
    if (sees(parser, TOKEN_ASSIGN))
        expected(parser, "`{`")->help = "a function's body is a block: `{ return ... }`";
    bool outer_returns_nothing = context_of(parser)->returns_nothing;
    context_of(parser)->returns_nothing = !node->name.annotation;
    add_child(parser, node, parse_block(parser));
    context_of(parser)->returns_nothing = outer_returns_nothing;
    return node;
}

// A wire tag names the member in a protocol's messages. It has no part in computing.
static Binder tagged_name(Parser *parser) {
    Binder binder = parse_name(parser, "a name");
    match(parser, TOKEN_STRING);
    return binder;
}

static Binder field(Parser *parser) {
    Binder binder = tagged_name(parser);
    bool is_optional = match(parser, TOKEN_COLON_OPTIONAL);
    if (!is_optional)
        expect(parser, TOKEN_COLON);
    binder.annotation = parse_type(parser);
    if (is_optional) {
        binder.annotation = start_node_around(parser, NODE_COMPOUND_TYPE, binder.annotation);
        binder.annotation->number = TYPE_OPTION;
    }
    return binder;
}

static Node *type_with_members(Parser *parser, NodeKind kind, Binder (*member)(Parser *parser)) {
    Node *node = start_declaration(parser, kind);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    while (sees(parser, TOKEN_NAME) || sees(parser, TOKEN_NONE) || sees(parser, TOKEN_SOME)) {
        VEC_PUSH(parser->arena, &node->binders, member(parser));
        if (!match(parser, TOKEN_SEMICOLON))
            match(parser, TOKEN_COMMA);
    }
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return node;
}

static Node *alias(Parser *parser) {
    Node *node = start_declaration(parser, NODE_ALIAS);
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
        return finish_node(parser, type_with_members(parser, NODE_ENUM_DECLARATION, tagged_name));
    if (sees_declaration(parser, "record", TOKEN_OPEN_BRACE))
        return finish_node(parser, type_with_members(parser, NODE_RECORD_DECLARATION, field));
    // `alias Cents = int` is a likely slip, and deserves a better error than two unknown names.
    if (sees_declaration(parser, "alias", TOKEN_COLON) ||
        (sees_declaration(parser, "alias", TOKEN_ASSIGN) && !parser->next[1].starts_line))
        return finish_node(parser, alias(parser));
    return NULL;
}
