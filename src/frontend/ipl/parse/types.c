// type    = postfix | postfix "->" type | "(" type, ... ")" "->" type
// postfix = atom { "list" | "option" | "set" }
// atom    = NAME | "(" type ")" | "<" type "," type ">" "map"
#include "frontend/ipl/parse/parser.h"

static Node *arrow_type(Parser *parser, bool is_whole);

static Node *start_compound(Parser *parser, TypeKind kind) {
    Node *node = start_node(parser, NODE_COMPOUND_TYPE);
    node->number = kind;
    return node;
}

static bool is_list_type(const Node *node) {
    return node->kind == NODE_COMPOUND_TYPE && node->number == TYPE_LIST;
}

static const char *excerpt(const Parser *parser, const Node *node) {
    return span_excerpt(parser->arena, node->span);
}

static Node *map_type(Parser *parser) {
    Node *node = start_compound(parser, TYPE_MAP);
    const Token *opener = open_bracket(parser, TOKEN_LESS);
    add_child(parser, node, arrow_type(parser, false));
    expect(parser, TOKEN_COMMA);
    add_child(parser, node, arrow_type(parser, false));
    close_angle(parser, opener);
    if (sees_word(parser, "map"))
        advance(parser);
    else
        expected(parser, "`map`");
    return finish_node(parser, node);
}

static Node *named_type(Parser *parser) {
    Node *node = start_node(parser, NODE_NAME);
    node->name = parse_path(parser, "a type");
    node->span = node->name.span;
    return node;
}

static bool is_colon(const Token *token) {
    return token->kind == TOKEN_COLON || token->kind == TOKEN_COLON_OPTIONAL ||
           token->kind == TOKEN_COLON_EITHER;
}

// In a record, one of these words may instead be the name of the next field.
static bool sees_postfix(const Parser *parser, TypeKind *kind) {
    size_t tag = peek_ahead(parser, 1)->kind == TOKEN_STRING;
    if (is_colon(peek_ahead(parser, 1 + tag)))
        return false;
    *kind = sees_word(parser, "list") ? TYPE_LIST : TYPE_SET;
    if (sees_word(parser, "option"))
        *kind = TYPE_OPTION;
    return *kind != TYPE_SET || sees_word(parser, "set");
}

// `span` is that of the element type, with its brackets if it has any.
static Node *postfix_type(Parser *parser, Node *node, Span span) {
    int outer_nesting = parser->nesting;
    for (TypeKind kind = TYPE_LIST; sees_postfix(parser, &kind); span = node->span) {
        if (kind == TYPE_LIST && is_list_type(node) && span.end == node->span.end)
            diagnostics_error(parser->diagnostics, span_join(span, parser->next->span),
                              "a list type inside another needs brackets")
                ->help = arena_format(parser->arena, "write `(%s) list`", excerpt(parser, node));
        Node *outer = start_compound(parser, kind);
        outer->span = span;
        add_child(parser, outer, node);
        advance(parser);
        nest(parser);
        node = finish_node(parser, outer);
    }
    parser->nesting = outer_nesting;
    return node;
}

static Node *add_result(Parser *parser, Node *function) {
    expect(parser, TOKEN_ARROW);
    nest(parser);
    add_child(parser, function, arrow_type(parser, false));
    unnest(parser);
    return finish_node(parser, function);
}

// Fills in `function` with the types between brackets, in case an arrow follows.
static void bracketed_types(Parser *parser, Node *function) {
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    while (has_item(parser, function->children.count, TOKEN_CLOSE_PAREN))
        add_child(parser, function, arrow_type(parser, false));
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
}

static Node *arrow_type(Parser *parser, bool is_whole) {
    Node *function = start_compound(parser, TYPE_FUNCTION);
    bool is_bracketed = sees(parser, TOKEN_OPEN_PAREN);
    if (is_bracketed)
        bracketed_types(parser, function);
    else
        add_child(parser, function,
                  sees(parser, TOKEN_LESS) ? map_type(parser) : named_type(parser));
    if (function->children.count != 1)
        return add_result(parser, function);
    Node *atom = child(function, 0);
    Node *type = postfix_type(parser, atom, finish_node(parser, function)->span);
    function->children.items[0] = type;
    if (sees(parser, TOKEN_ARROW))
        return add_result(parser, function);
    if (is_whole && is_bracketed && type == atom && is_list_type(type) && !parser->is_lost)
        diagnostics_error(parser->diagnostics, function->span,
                          "a list type takes brackets only inside another type")
            ->help = arena_format(parser->arena, "write `%s`", excerpt(parser, type));
    return type;
}

Node *parse_type(Parser *parser) {
    return arrow_type(parser, true);
}

Binder parse_binder(Parser *parser, const char *what) {
    Binder binder = parse_name(parser, what);
    if (match(parser, TOKEN_COLON))
        binder.annotation = parse_type(parser);
    return binder;
}
