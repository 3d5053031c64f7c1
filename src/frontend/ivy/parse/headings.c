// The outline of an Ivy file. A declaration that a syntax error has cut short is listed all the
// same, though the parser then drops it. An `export`, an `include` or an `interpret` declares
// nothing, and is left out.
#include "frontend/ivy/parse/parser.h"

// The detail is the declaration's head: what follows the name, up to a definition or a body.
static void add_named(Parser *parser, HeadingKind kind, Path name, const Token *first) {
    const Token *detail = first;
    while (detail < parser->next && detail->span.start < name.span.end)
        detail++;
    detail += detail->kind == TOKEN_COLON;
    const Token *end = detail;
    while (end < parser->next && end->kind != TOKEN_ASSIGN && end->kind != TOKEN_OPEN_BRACE)
        end++;
    parser_add_heading(parser, kind, (Token){.name = name.name, .span = name.span}, first, detail,
                       end);
}

// The name of an operator stands between its parameters, so the whole head is its detail.
static void add_symbol(Parser *parser, const Declaration *symbol, const Token *first) {
    Binders parameters = symbol->parameters;
    if (parameters.count == 0 || parameters.items[0].name.span.start > symbol->name.span.start) {
        add_named(parser, parameters.count > 0 ? HEADING_FUNCTION : HEADING_VARIABLE, symbol->name,
                  first);
        return;
    }
    const Token *opener = first;
    while (opener->kind != TOKEN_OPEN_PAREN)
        opener++;
    const Token *end = opener;
    while (end < parser->next && end->kind != TOKEN_ASSIGN)
        end++;
    if (symbol->name.span.start < parser->next->span.start)
        parser_add_heading(parser, HEADING_FUNCTION,
                           (Token){.name = symbol->name.name, .span = symbol->name.span}, first,
                           opener, end);
}

static void add_sort(Parser *parser, const Declaration *sort, const Token *first) {
    bool is_enum = sort->interpretation.kind == INTERPRETATION_ENUMERATED;
    for (size_t i = 0; is_enum && i < sort->interpretation.parts.count; i++) {
        Path element = sort->interpretation.parts.items[i];
        headings_add(
            parser->diagnostics->arena, parser->headings,
            (Heading){HEADING_CASE, element.name, NULL, element.span, .name_span = element.span});
    }
    add_named(parser, is_enum ? HEADING_ENUM : HEADING_TYPE, sort->name, first);
}

// One with no label is known by its keyword. The detail is its formula.
static void add_claim(Parser *parser, const Declaration *claim, const Token *first) {
    const Token *keyword = first + claim->is_temporal;
    if (keyword >= parser->next)
        return;
    const Token *formula = keyword + 1;
    while (claim->name.name && formula < parser->next && formula[-1].kind != TOKEN_CLOSE_SQUARE)
        formula++;
    Token label = {.name = claim->name.name, .span = claim->name.span};
    parser_add_heading(parser, HEADING_CLAIM, label.name ? label : *keyword, first, formula,
                       parser->next);
}

void ivy_add_heading(Parser *parser, const Declaration *declaration, const Token *first) {
    Path name = declaration->name;
    switch (declaration->is_temporal ? TOKEN_PROPERTY : declaration->keyword) {
    case TOKEN_TYPE:
    case TOKEN_VARIANT:
    case TOKEN_ALIAS:
        add_sort(parser, declaration, first);
        break;
    case TOKEN_AXIOM:
    case TOKEN_PROPERTY:
    case TOKEN_INVARIANT:
    case TOKEN_CONJECTURE:
    case TOKEN_INIT:
        add_claim(parser, declaration, first);
        break;
    case TOKEN_ACTION:
        add_named(parser, HEADING_EVENT, name, first);
        break;
    case TOKEN_AFTER:
        if (first[1].kind == TOKEN_INIT)
            add_named(parser, HEADING_EVENT,
                      (Path){"after init", span_join(first->span, first[1].span)}, first);
        break;
    case TOKEN_MODULE:
        add_named(parser, HEADING_CLASS, name, first);
        break;
    case TOKEN_OBJECT:
    case TOKEN_ISOLATE:
    case TOKEN_INSTANCE:
    case TOKEN_INSTANTIATE:
        add_named(parser, HEADING_MODULE, name.name ? name : declaration->other, first);
        break;
    case TOKEN_SPECIFICATION:
    case TOKEN_IMPLEMENTATION:
    case TOKEN_PRIVATE:
        add_named(parser, HEADING_MODULE, (Path){first->name, first->span}, first);
        break;
    default:
        if (ivy_declares_symbol(declaration) || declaration->keyword == TOKEN_DEFINITION)
            add_symbol(parser, declaration, first);
    }
}
