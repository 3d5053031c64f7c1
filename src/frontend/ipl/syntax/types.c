// type    = postfix | postfix "->" type | "(" type, ... ")" "->" type
// postfix = atom { "list" | "option" | "set" | "array" }
// atom    = path ["<" type, ... ">"] | "(" type, ... ")" | "<" type "," type ">" "map"
#include "frontend/ipl/syntax/parser.h"

static const TypeSyntax *arrow_type(Parser *parser);

static TypeSyntax *new_type(Parser *parser, TypeSyntaxKind kind, Span start) {
    TypeSyntax *type = ARENA_NEW(parser->arena, TypeSyntax);
    type->kind = kind;
    type->span = start;
    return type;
}

static const TypeSyntax *finish_type(const Parser *parser, TypeSyntax *type) {
    type->span = parser_span_since(parser, type->span);
    return type;
}

static const TypeSyntax *map_type(Parser *parser) {
    TypeSyntax *type = new_type(parser, TYPE_SYNTAX_MAP, parser->next->span);
    const Token *opener = parser_open_bracket(parser, TOKEN_LESS);
    type->map.key = arrow_type(parser);
    parser_expect(parser, TOKEN_COMMA);
    type->map.value = arrow_type(parser);
    parse_close_angle(parser, opener);
    if (parser_sees_word(parser, "map"))
        parser_advance(parser);
    else
        parser_expected(parser, "`map`");
    return finish_type(parser, type);
}

// The `<` must touch the name, or it could start a map after an alias.
static const TypeSyntax *named_type(Parser *parser) {
    Identifier name = parse_path(parser, "a type");
    TypeSyntax *type = new_type(parser, TYPE_SYNTAX_NAME, name.span);
    if (!parser_sees(parser, TOKEN_LESS) || !token_touches_next(parser->next - 1)) {
        type->name = name;
        return type;
    }
    type->kind = TYPE_SYNTAX_APPLIED;
    type->applied.name = name;
    const Token *opener = parser_open_bracket(parser, TOKEN_LESS);
    do
        VEC_PUSH(parser->arena, &type->applied.arguments, arrow_type(parser));
    while (parser_match(parser, TOKEN_COMMA));
    parse_close_angle(parser, opener);
    return finish_type(parser, type);
}

static bool is_colon(const Token *token) {
    return token->kind == TOKEN_COLON || token->kind == TOKEN_COLON_OPTIONAL ||
           token->kind == TOKEN_COLON_EITHER;
}

// In a record, one of these words may instead be the name of the next field.
static bool sees_postfix(const Parser *parser, TypeSyntaxKind *kind) {
    size_t tag = parser_peek_ahead(parser, 1)->kind == TOKEN_STRING;
    if (is_colon(parser_peek_ahead(parser, 1 + tag)))
        return false;
    if (parser_sees_word(parser, "array")) {
        *kind = TYPE_SYNTAX_ARRAY;
        return !parser->next->starts_line && parser->next[1].kind != TOKEN_DOT;
    }
    *kind = parser_sees_word(parser, "list") ? TYPE_SYNTAX_LIST : TYPE_SYNTAX_SET;
    if (parser_sees_word(parser, "option"))
        *kind = TYPE_SYNTAX_OPTION;
    return *kind != TYPE_SYNTAX_SET || parser_sees_word(parser, "set");
}

static void report_bare_list(Parser *parser, const TypeSyntax *item) {
    Span span = item->span;
    Diagnostic *error = diagnostics_error(parser->diagnostics, span_join(span, parser->next->span),
                                          "a list type inside another needs brackets");
    error->help =
        arena_format(parser->arena, "write `(%s) list`", span_excerpt(parser->arena, span));
    if (!diagnostics_are_full(parser->diagnostics))
        error->fix =
            (Fix){span, arena_format(parser->arena, "(%s)", span_text(parser->arena, span))};
}

static const TypeSyntax *postfix_type(Parser *parser, const TypeSyntax *item) {
    int outer_nesting = parser->nesting;
    for (TypeSyntaxKind kind = TYPE_SYNTAX_LIST; sees_postfix(parser, &kind);) {
        if (kind == TYPE_SYNTAX_LIST && item->kind == TYPE_SYNTAX_LIST)
            report_bare_list(parser, item);
        TypeSyntax *outer = new_type(parser, kind, item->span);
        outer->item = item;
        parser_advance(parser);
        parser_nest(parser);
        item = finish_type(parser, outer);
    }
    parser->nesting = outer_nesting;
    return item;
}

// Reads the arrow and what follows it.
static const TypeSyntax *function_type(Parser *parser, Span start, TypeSyntaxes parameters) {
    TypeSyntax *type = new_type(parser, TYPE_SYNTAX_FUNCTION, start);
    type->function.parameters = parameters;
    if (!parser_match(parser, TOKEN_ARROW))
        parser_expected(parser, "`->`")->help =
            "`()` is no type; that of a function with no result is written like `int -> nothing`";
    parser_nest(parser);
    type->function.result = arrow_type(parser);
    parser_unnest(parser);
    return finish_type(parser, type);
}

TypeSyntaxes parse_bracketed_types(Parser *parser) {
    TypeSyntaxes types = {0};
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    while (parser_has_item(parser, types.count, TOKEN_CLOSE_PAREN))
        VEC_PUSH(parser->arena, &types, arrow_type(parser));
    if (parser_sees(parser, TOKEN_COLON))
        parser_expected(parser, "`)`")->help =
            "these parts have types but no names; a record has named fields";
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return types;
}

// Several types in brackets are the parameters of a function if an arrow follows, or else a tuple.
static const TypeSyntax *bracketed_type(Parser *parser) {
    Span start = parser->next->span;
    TypeSyntaxes inner = parse_bracketed_types(parser);
    if (inner.count == 0 || (inner.count > 1 && parser_sees(parser, TOKEN_ARROW)))
        return function_type(parser, start, inner);
    TypeSyntax *type =
        new_type(parser, inner.count == 1 ? TYPE_SYNTAX_BRACKETS : TYPE_SYNTAX_TUPLE, start);
    if (inner.count == 1)
        type->item = inner.items[0];
    else
        type->parts = inner;
    return finish_type(parser, type);
}

static const TypeSyntax *first_type(Parser *parser) {
    if (parser_sees(parser, TOKEN_OPEN_PAREN))
        return bracketed_type(parser);
    return parser_sees(parser, TOKEN_LESS) ? map_type(parser) : named_type(parser);
}

static const TypeSyntax *arrow_type(Parser *parser) {
    const TypeSyntax *type = first_type(parser);
    if (type->kind == TYPE_SYNTAX_FUNCTION)
        return type;
    type = postfix_type(parser, type);
    if (parser_sees(parser, TOKEN_STAR))
        parser_error(parser, "a type cannot have a `*`")->help =
            "the type of a tuple is written `(int, string)`";
    if (!parser_sees(parser, TOKEN_ARROW))
        return type;
    TypeSyntaxes parameters = {0};
    VEC_PUSH(parser->arena, &parameters, type);
    return function_type(parser, type->span, parameters);
}

const TypeSyntax *parse_type(Parser *parser) {
    const TypeSyntax *type = arrow_type(parser);
    const TypeSyntax *inner = syntax_unbracketed_type(type);
    if (inner != type && inner->kind == TYPE_SYNTAX_LIST && !parser->is_lost)
        diagnostic_advise(
            diagnostics_error(parser->diagnostics, type->span,
                              "a list type takes brackets only inside another type"),
            (Advice){
                arena_format(parser->arena, "write `%s`", span_excerpt(parser->arena, inner->span)),
                fix_replace(parser->arena, type->span, span_text(parser->arena, inner->span))});
    return type;
}

Binder parse_annotation(Parser *parser, Binder binder) {
    if (parser_match(parser, TOKEN_COLON))
        binder.type = parse_type(parser);
    return binder;
}
