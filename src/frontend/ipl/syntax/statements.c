// Statements and blocks. A declaration is read wherever a statement may be, so that the checker can
// say that it belongs at the top level.
#include "frontend/ipl/syntax/parser.h"

static Syntax *statement(Parser *parser);

static Syntax *block(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_BLOCK);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    node->items = parse_statements(parser);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return parse_finish(parser, node);
}

const Syntax *parse_body(Parser *parser, bool returns_nothing) {
    bool outer_returns_nothing = parse_context(parser)->returns_nothing;
    parse_context(parser)->returns_nothing = returns_nothing;
    const Syntax *body = block(parser);
    parse_context(parser)->returns_nothing = outer_returns_nothing;
    return body;
}

Syntax *parse_let(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_LET);
    parser_advance(parser);
    node->let.variable = parse_annotation(parser, parse_variable(parser, "a name"));
    if (parser_sees(parser, TOKEN_COMMA))
        parser_expected(parser, "`=`")->help = "a tuple has brackets: `let (a, b) = (1, 2)`";
    parser_expect(parser, TOKEN_ASSIGN);
    node->let.value = parse_expression(parser);
    return parse_finish(parser, node);
}

static bool sees_word_and_event(const Parser *parser, const char *word) {
    const Token *name = parser_peek_ahead(parser, 1);
    return parser_sees_word(parser, word) && name->kind == TOKEN_NAME &&
           (!name->starts_line || parser_peek_ahead(parser, 2)->kind == TOKEN_OPEN_BRACE);
}

static bool sees_send(const Parser *parser) {
    return sees_word_and_event(parser, "send");
}

// At the top level, a variable of this name may stand alone to be printed, so more has to follow.
static bool sees_schedule(const Parser *parser) {
    if (!sees_word_and_event(parser, "schedule"))
        return false;
    return parser->open_brackets > 0 ||
           (!parser->next[1].starts_line && !parser->next[2].starts_line &&
            (parser->next[2].kind == TOKEN_OPEN_BRACE || parse_word_follows(parser, 2, "at")));
}

// How many tokens the names and dots that come next take.
static size_t path_length(const Parser *parser) {
    const Token *token = parser_peek(parser);
    size_t length = token->kind == TOKEN_NAME;
    while (length > 0 && token[length].kind == TOKEN_DOT && token[length + 1].kind == TOKEN_NAME)
        length += 2;
    return length;
}

// A variable, which may be an import's, or a field of one.
static const Syntax *base(Parser *parser) {
    int outer_nesting = parser->nesting;
    Syntax *node = parse_start(parser, SYNTAX_NAME);
    node->name = parse_name(parser, "a variable");
    while (parser_sees(parser, TOKEN_DOT)) {
        node = parse_field(parser, node);
        parser_nest(parser);
    }
    parser->nesting = outer_nesting;
    return node;
}

// On the next line, a name is the start of a statement unless it stands alone.
static bool sees_bare_base(const Parser *parser) {
    const Token *after = parser_peek_ahead(parser, 1);
    return parser_sees(parser, TOKEN_NAME) &&
           (!parser_peek(parser)->starts_line || after->kind == TOKEN_CLOSE_BRACE ||
            after->kind == TOKEN_SEMICOLON || (after->starts_line && after->kind != TOKEN_DOT));
}

static void sent_fields(Parser *parser, Syntax *node) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    size_t length = path_length(parser);
    bool has_base = length > 0 && (parse_word_follows(parser, length, "with") ||
                                   parser_peek_ahead(parser, length)->kind == TOKEN_CLOSE_BRACE);
    node->send.base = has_base ? base(parser) : NULL;
    if (has_base && parser_sees_word(parser, "with"))
        parser_advance(parser);
    while (parser_sees(parser, TOKEN_NAME)) {
        Identifier path = parse_path(parser, "the name of a field");
        parser_expect(parser, TOKEN_ASSIGN);
        VEC_PUSH(parser->arena, &node->send.fields,
                 ((FieldSyntax){path, parse_expression(parser)}));
        if (!parser_match(parser, TOKEN_SEMICOLON))
            parser_match(parser, TOKEN_COMMA);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
}

// send    = "send" path content
// content = [ path | "{" [ path "with" ] { path "=" expression [";"] } "}" ]
static Syntax *send_statement(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_SEND);
    parser_advance(parser);
    node->send.event = parse_path(parser, "the name of a message");
    if (parser_sees(parser, TOKEN_OPEN_BRACE))
        sent_fields(parser, node);
    else if (sees_bare_base(parser))
        node->send.base = base(parser);
    return node;
}

static bool sees_base_before_at(const Parser *parser) {
    return parser_sees(parser, TOKEN_NAME) && !parser_sees_word(parser, "at") &&
           parse_word_follows(parser, path_length(parser), "at");
}

// schedule = "schedule" path content "at" expression
static Syntax *schedule_statement(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_SCHEDULE);
    parser_advance(parser);
    node->send.event = parse_path(parser, "the name of an action");
    if (parser_sees(parser, TOKEN_OPEN_BRACE))
        sent_fields(parser, node);
    else if (sees_base_before_at(parser))
        node->send.base = base(parser);
    if (!parser_sees_word(parser, "at"))
        parser_expected(parser, "`at` and a time")->help =
            "write it like `schedule expire { id = 1; } at now() + seconds(30)`";
    parser_advance(parser);
    node->send.time = parse_expression(parser);
    return node;
}

// Where `return` takes no operand, what follows is the next statement. Something on the same line
// that cannot be one was surely meant as an operand, and is read as one so that the error says so.
static bool sees_misplaced_operand(Parser *parser) {
    const Token *token = parser_peek(parser);
    TokenKind after = parser_peek_ahead(parser, 1)->kind;
    if (token->starts_line || token->kind == TOKEN_IF || token->kind == TOKEN_CASE ||
        token->kind == TOKEN_OPEN_BRACE || parser_sees_word(parser, "while") || sees_send(parser) ||
        sees_schedule(parser))
        return false;
    if (token->kind == TOKEN_NAME && after == TOKEN_OPEN_PAREN)
        diagnostics_warning(parser->diagnostics, token->span,
                            "this call is not part of the `return` before it")
            ->help = "without a result type, `return` takes no operand; put `;` after it";
    return token->kind != TOKEN_NAME ||
           (!parse_is_postfix(token + 1) && token_assignment_operator(after) == TOKEN_END);
}

static Syntax *return_statement(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_RETURN);
    parser_advance(parser);
    if (parse_starts_expression(parser_peek(parser)) &&
        (!parse_context(parser)->returns_nothing || sees_misplaced_operand(parser)))
        node->operand = parse_expression(parser);
    return node;
}

static bool sees_range(const Parser *parser) {
    if (!parser_sees(parser, TOKEN_OPEN_PAREN))
        return false;
    int depth = 1;
    for (const Token *token = parser->next + 1; depth > 0 && token->kind != TOKEN_END; token++) {
        if (token->kind == TOKEN_FOR || (depth == 1 && token->kind == TOKEN_COMMA))
            return token->kind == TOKEN_COMMA;
        depth += token_bracket_change(token->kind);
    }
    return false;
}

static const Syntax *after_comma(Parser *parser) {
    if (!parser_match(parser, TOKEN_COMMA))
        parser_expected(parser, "`,`")->help = "a range has three parts: `(from, to, step)`";
    return parse_expression(parser);
}

static Syntax *range(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_RANGE);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    node->range.from = parse_expression(parser);
    node->range.to = after_comma(parser);
    node->range.step = after_comma(parser);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return parse_finish(parser, node);
}

static const Syntax *loop_body(Parser *parser) {
    bool was_in_loop = parse_context(parser)->is_in_loop;
    parse_context(parser)->is_in_loop = true;
    const Syntax *body = block(parser);
    parse_context(parser)->is_in_loop = was_in_loop;
    return body;
}

// As in C's `for (int i = 0; ...)`, or in `for (x in xs)`.
static bool sees_bracketed_head(const Parser *parser) {
    TokenKind after = parser_peek_ahead(parser, 2)->kind;
    return parser_sees(parser, TOKEN_OPEN_PAREN) && after != TOKEN_COMMA &&
           after != TOKEN_CLOSE_PAREN && parser->next[1].kind != TOKEN_OPEN_PAREN;
}

static Syntax *for_loop(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_FOR);
    parser_advance(parser);
    if (sees_bracketed_head(parser))
        parser_expected(parser, "a name")->help =
            "write `for x in xs { ... }`, or count with `for i in (from, to, step) { ... }`";
    node->loop.variable = parse_variable(parser, "a name");
    if (parser_sees(parser, TOKEN_COMMA))
        parser_expected(parser, "`in`")->help = "a tuple has brackets: `for (k, v) in m`";
    parser_expect(parser, TOKEN_IN);
    node->loop.source = sees_range(parser) ? range(parser) : parse_expression(parser);
    node->loop.body = loop_body(parser);
    return node;
}

static Syntax *while_loop(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_WHILE);
    parser_advance(parser);
    node->loop.source = parse_expression(parser);
    node->loop.body = loop_body(parser);
    return node;
}

static Syntax *assignment_or_expression(Parser *parser) {
    parse_context(parser)->statement_start = parser->next;
    Syntax *place = parse_expression(parser);
    if (token_assignment_operator(parser_peek(parser)->kind) == TOKEN_END)
        return place;
    Syntax *node = parse_start_at(parser, SYNTAX_ASSIGN, place->span);
    node->assignment.place = place;
    node->assignment.token = token_assignment_operator(parser_advance(parser)->kind);
    node->assignment.value = parse_expression(parser);
    return parse_finish(parser, node);
}

// A variable or a function may have this name, but alone that would be no statement.
static bool sees_continue(const Parser *parser) {
    return parse_context(parser)->is_in_loop && parser_sees_word(parser, "continue") &&
           !parse_is_postfix(parser->next + 1) &&
           token_assignment_operator(parser->next[1].kind) == TOKEN_END;
}

static Syntax *jump(Parser *parser, SyntaxKind kind) {
    Syntax *node = parse_start(parser, kind);
    parser_advance(parser);
    return node;
}

static bool sees_while(const Parser *parser) {
    const Token *after = parser_peek_ahead(parser, 1);
    return parser_sees_word(parser, "while") &&
           (parse_starts_expression(after) ||
            (after->kind == TOKEN_LET && after[1].kind == TOKEN_SOME));
}

static bool sees_block(const Parser *parser) {
    return parser_sees(parser, TOKEN_OPEN_BRACE) && !parse_sees_lambda(parser) &&
           !parse_sees_update(parser);
}

static Syntax *bare_statement(Parser *parser) {
    Syntax *declaration = parse_declaration(parser);
    if (declaration)
        return declaration;
    if (sees_send(parser))
        return parse_finish(parser, send_statement(parser));
    if (sees_schedule(parser))
        return parse_finish(parser, schedule_statement(parser));
    if (sees_while(parser))
        return parse_finish(parser, while_loop(parser));
    if (sees_continue(parser))
        return jump(parser, SYNTAX_CONTINUE);
    switch (parser_peek(parser)->kind) {
    case TOKEN_LET:
        return parse_let(parser);
    case TOKEN_RETURN:
        return parse_finish(parser, return_statement(parser));
    case TOKEN_FOR:
        return parse_finish(parser, for_loop(parser));
    case TOKEN_BREAK:
        return jump(parser, SYNTAX_BREAK);
    case TOKEN_IF:
        return parse_if(parser, statement);
    default:
        return sees_block(parser) ? block(parser) : assignment_or_expression(parser);
    }
}

static Mark function_mark(Parser *parser) {
    Mark mark = parse_next_mark(parser);
    if (mark == MARK_NONE)
        return mark;
    parser_advance(parser);
    parser_advance(parser);
    if (parser_peek_ahead(parser, parse_sees_private(parser))->kind != TOKEN_FUNCTION)
        parser_expected(parser, "`function`")->help =
            mark == MARK_TEST ? "a test is written `@test function name() { ... }`" : PROPERTY_HELP;
    return mark;
}

static Syntax *statement(Parser *parser) {
    Mark mark = function_mark(parser);
    bool is_private = parse_sees_private(parser);
    if (is_private)
        parser_advance(parser);
    Syntax *node = bare_statement(parser);
    if (parser_sees(parser, TOKEN_COMMA))
        parser_error(parser, "a comma cannot follow a statement")->help =
            "a tuple has brackets, as in `return (a, b)` or `(a, b) = (b, a)`";
    else if (parser_sees(parser, TOKEN_COLON) && parser->next[1].kind == TOKEN_COLON)
        parser_expected(parser, "an operator");
    node->mark = mark;
    node->is_private = is_private;
    parser_match(parser, TOKEN_SEMICOLON);
    return node;
}

// A function or a handler at the left margin shows that the brace of an earlier one is missing.
static bool sees_end_of_block(const Parser *parser) {
    if (parser_sees(parser, TOKEN_END) || parser->open_brackets == 0)
        return parser_sees(parser, TOKEN_END);
    Span span = parser->next->span;
    return parser_sees(parser, TOKEN_CLOSE_BRACE) ||
           (span.source->text[span.start - 1] == '\n' &&
            (parser_sees(parser, TOKEN_FUNCTION) || parse_next_mark(parser) != MARK_NONE ||
             parse_sees_protocol_declaration(parser)));
}

static bool is_kept_as_draft(const Parser *parser, const Syntax *node) {
    return parser->missing_name && node->kind != SYNTAX_IMPORT && node->kind != SYNTAX_ATTRIBUTE;
}

Syntaxes parse_statements(Parser *parser) {
    Syntaxes statements = {0};
    while (!sees_end_of_block(parser)) {
        if (parser_match(parser, TOKEN_SEMICOLON))
            continue;
        Token *start = parser->next;
        Syntax *node = statement(parser);
        node->is_broken = parser->is_lost && !is_kept_as_draft(parser, node);
        if (parser->is_lost)
            parse_recover(parser, start);
        VEC_PUSH(parser->arena, &statements, node);
    }
    return statements;
}
