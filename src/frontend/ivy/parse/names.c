// Dotted names, labels, and names with their sorts.
#include "base/text.h"
#include "frontend/ivy/parse/parser.h"

static Path path_of(const Parser *parser, Span span) {
    return (Path){
        names_intern_bytes(parser->names, span.source->text + span.start, span.end - span.start),
        span};
}

Path ivy_take_token(Parser *parser) {
    return path_of(parser, advance(parser)->span);
}

static bool sees_member(const Parser *parser) {
    return sees(parser, TOKEN_DOT) && peek_ahead(parser, 1)->kind == TOKEN_NAME &&
           !ivy_is_variable_name(peek_ahead(parser, 1)->name);
}

Path ivy_parse_path(Parser *parser, const char *what) {
    Token first = sees(parser, TOKEN_THIS) ? *advance(parser) : expect_name(parser, what);
    if (!first.name || !sees_member(parser))
        return (Path){first.name, first.span};
    Text text = {.arena = parser->arena};
    text_add(&text, first.name);
    while (sees_member(parser)) {
        advance(parser);
        text_format(&text, ".%s", advance(parser)->name);
    }
    return (Path){names_intern(parser->names, text_string(&text)), span_since(parser, first.span)};
}

Path ivy_parse_label(Parser *parser) {
    if (!sees(parser, TOKEN_OPEN_SQUARE))
        return (Path){0};
    const Token *opener = open_bracket(parser, TOKEN_OPEN_SQUARE);
    bool is_lone_word = sees(parser, TOKEN_INT) || peek(parser)->kind >= ivy_lexicon.first_keyword;
    Path label = is_lone_word ? ivy_take_token(parser) : ivy_parse_path(parser, "a label");
    close_bracket(parser, opener, TOKEN_CLOSE_SQUARE);
    return label;
}

// In `forall X:t.p(X)` the sort is `t`, but in `forall X:o.t. p(X)` it can only be `o.t`.
static bool sees_dotted_sort(const Parser *parser) {
    const Token *token = peek(parser);
    if (parser->is_lost || token->kind == TOKEN_END)
        return false;
    while (token[1].kind == TOKEN_DOT && token[2].kind == TOKEN_NAME && token_touches_next(token) &&
           token_touches_next(token + 1) && !ivy_is_variable_name(token[2].name))
        token += 2;
    bool is_ended = token[1].kind == TOKEN_COMMA || token[1].kind == TOKEN_DOT;
    return token != parser->next && is_ended;
}

static Path parse_sort_before_dot(Parser *parser) {
    if (!sees_dotted_sort(parser)) {
        Token name = sees(parser, TOKEN_THIS) ? *advance(parser) : expect_name(parser, "a sort");
        return (Path){name.name, name.span};
    }
    Span first = advance(parser)->span;
    while (sees_member(parser) && token_touches_next(parser->next - 1) &&
           token_touches_next(parser->next))
        parser->next += 2;
    return path_of(parser, span_since(parser, first));
}

static Binder parse_binder(Parser *parser, bool precedes_dot) {
    Token name = expect_name(parser, "a name");
    Binder binder = {.name = {name.name, name.span}};
    if (match(parser, TOKEN_COLON))
        binder.sort =
            precedes_dot ? parse_sort_before_dot(parser) : ivy_parse_path(parser, "a sort");
    return binder;
}

Binder ivy_parse_binder(Parser *parser) {
    return parse_binder(parser, false);
}

Binders ivy_parse_binders(Parser *parser, bool precedes_dot) {
    Binders binders = {0};
    do {
        nest(parser); // Each may well become a loop.
        VEC_PUSH(parser->arena, &binders, parse_binder(parser, precedes_dot));
    } while (match(parser, TOKEN_COMMA));
    parser->nesting -= (int)binders.count;
    return binders;
}

Binders ivy_parse_parameters(Parser *parser) {
    Binders binders = {0};
    if (!sees(parser, TOKEN_OPEN_PAREN))
        return binders;
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    if (!sees(parser, TOKEN_CLOSE_PAREN))
        binders = ivy_parse_binders(parser, false);
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return binders;
}
