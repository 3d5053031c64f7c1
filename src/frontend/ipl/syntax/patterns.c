// Patterns, and the `case` whose arms they begin.
//
//     case    = "case" expression arm { arm }
//     arm     = "{" pattern, ... ["when" expression] ":" body "}"
//     pattern = "_" | literal | "None" | "Some" pattern | path ["(" pattern, ... ")"]
//             | "(" pattern, ... ")" | "[" pattern, ... [".." [NAME | "_"]] "]"
#include "frontend/ipl/syntax/parser.h"

#define LIST_HELP "the rest of a list follows two dots: `[x, ..rest]`"

typedef const PatternSyntax *PatternRule(Parser *parser);

static const PatternSyntax *pattern(Parser *parser);

static PatternSyntax *start(Parser *parser, PatternSyntaxKind kind) {
    PatternSyntax *node = ARENA_NEW(parser->arena, PatternSyntax);
    node->kind = kind;
    node->span = parser->next->span;
    return node;
}

static const PatternSyntax *finish(const Parser *parser, PatternSyntax *node) {
    node->span = parser_span_since(parser, node->span);
    return node;
}

static void read_parts(Parser *parser, PatternSyntax *node, PatternRule *part) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    do
        VEC_PUSH(parser->arena, &node->parts, part(parser));
    while (parser_has_item(parser, node->parts.count, TOKEN_CLOSE_PAREN));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
}

static const PatternSyntax *tuple(Parser *parser, PatternRule *part) {
    PatternSyntax *node = start(parser, PATTERN_SYNTAX_TUPLE);
    read_parts(parser, node, part);
    if (node->parts.count == 1)
        node->kind = PATTERN_SYNTAX_BRACKETS;
    return finish(parser, node);
}

// A pattern that fits every value.
static const PatternSyntax *variables(Parser *parser) {
    if (parser_sees(parser, TOKEN_OPEN_PAREN))
        return tuple(parser, variables);
    PatternSyntax *node = start(parser, PATTERN_SYNTAX_BLANK);
    if (!parser_match(parser, TOKEN_BLANK)) {
        node->kind = PATTERN_SYNTAX_NAME;
        node->name = parse_name(parser, "a name");
    }
    return node;
}

Binder parse_variable(Parser *parser, const char *what) {
    if (parser_sees(parser, TOKEN_OPEN_SQUARE))
        parser_expected(parser, what)->help =
            "a list may have any length, so `case` takes it apart";
    if (parser_sees(parser, TOKEN_SOME))
        parser_expected(parser, what)->help = UNWRAP_STATEMENT_HELP;
    if (!parser_sees(parser, TOKEN_OPEN_PAREN) && !parser_sees(parser, TOKEN_BLANK))
        return (Binder){.name = parse_name(parser, what)};
    const PatternSyntax *whole = variables(parser);
    return (Binder){.name.span = whole->span, .pattern = whole};
}

static const PatternSyntax *rest_of_list(Parser *parser) {
    PatternSyntax *blank = start(parser, PATTERN_SYNTAX_BLANK);
    parser_advance(parser);
    if (parser_sees(parser, TOKEN_NAME) || parser_sees(parser, TOKEN_BLANK))
        return variables(parser);
    if (!parser_sees(parser, TOKEN_CLOSE_SQUARE))
        parser_expected(parser, "a name or `]`")->help = LIST_HELP;
    return blank;
}

static const PatternSyntax *list(Parser *parser) {
    PatternSyntax *node = start(parser, PATTERN_SYNTAX_LIST);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_SQUARE);
    while (!node->rest && parser_has_item(parser, node->parts.count, TOKEN_CLOSE_SQUARE)) {
        if (parser_sees(parser, TOKEN_DOTS))
            node->rest = rest_of_list(parser);
        else
            VEC_PUSH(parser->arena, &node->parts, pattern(parser));
    }
    if (node->rest && parser_sees(parser, TOKEN_COMMA))
        parser_error(parser, "the rest of a list must come last")->help =
            "`last(xs)` gives a list's last item";
    parser_close_bracket(parser, opener, TOKEN_CLOSE_SQUARE);
    return finish(parser, node);
}

// A dictionary's case may be called `None`.
static Token path_part(Parser *parser, const char *what) {
    Identifier part = parse_member_name(parser, what);
    return (Token){TOKEN_NAME, .span = part.span, .name = part.name};
}

static const PatternSyntax *named(Parser *parser) {
    PatternSyntax *node = start(parser, PATTERN_SYNTAX_NAME);
    Token path = parser_expect_dotted_name(parser, *parser_advance(parser), path_part, "a case");
    node->name = (Identifier){path.name, path.span};
    if (parser_sees(parser, TOKEN_OPEN_PAREN)) {
        node->kind = PATTERN_SYNTAX_CASE;
        read_parts(parser, node, pattern);
    }
    return finish(parser, node);
}

static const PatternSyntax *some(Parser *parser) {
    PatternSyntax *node = start(parser, PATTERN_SYNTAX_SOME);
    parser_nest(parser);
    parser_advance(parser);
    VEC_PUSH(parser->arena, &node->parts, pattern(parser));
    parser_unnest(parser);
    return finish(parser, node);
}

static const char *missing_pattern_help(TokenKind kind) {
    if (kind == TOKEN_STAR || kind == TOKEN_DOTS)
        return LIST_HELP ", and elsewhere each part has a pattern, such as `_`";
    if (kind == TOKEN_OPEN_BRACE || kind == TOKEN_OPEN_ARRAY || kind == TOKEN_OPEN_SET)
        return "records, arrays and sets have no patterns: give it a name, and test it after "
               "`when`";
    return kind == TOKEN_ELSE ? "the pattern `_` fits any value" : NULL;
}

static const PatternSyntax *pattern(Parser *parser) {
    TokenKind kind = parser_peek(parser)->kind;
    switch (kind) {
    case TOKEN_NAME:
        return named(parser);
    case TOKEN_SOME:
        return some(parser);
    case TOKEN_OPEN_PAREN:
        return tuple(parser, pattern);
    case TOKEN_OPEN_SQUARE:
        return list(parser);
    default:
        break;
    }
    PatternSyntax *node = start(parser, PATTERN_SYNTAX_BLANK);
    if (parse_sees_literal(parser)) {
        node->kind = PATTERN_SYNTAX_LITERAL;
        node->literal = parse_literal(parser);
    } else if (parser_match(parser, TOKEN_NONE)) {
        node->kind = PATTERN_SYNTAX_NONE;
    } else if (!parser_match(parser, TOKEN_BLANK)) {
        parser_expected(parser, "a pattern")->help = missing_pattern_help(kind);
    }
    return finish(parser, node);
}

// Arms.

// The token after what could be a pattern, or NULL if none starts here.
static const Token *skim_pattern(const Token *token) {
    while (token->kind == TOKEN_SOME || token->kind == TOKEN_MINUS)
        token++;
    while (token->kind == TOKEN_NAME && token[1].kind == TOKEN_DOT)
        token += 2;
    token += token->kind == TOKEN_NAME && token[1].kind == TOKEN_OPEN_PAREN;
    TokenKind kind = token->kind;
    if (kind == TOKEN_OPEN_PAREN || kind == TOKEN_OPEN_SQUARE)
        return token_after_brackets(token);
    bool is_one_token = token_is_operand(kind) || kind == TOKEN_DOUBLE || kind == TOKEN_BLANK ||
                        kind == TOKEN_NONE || kind == TOKEN_TRUE || kind == TOKEN_FALSE ||
                        kind == TOKEN_ELSE;
    return is_one_token ? token + 1 : NULL;
}

// Whether a colon comes before anything that would make these tokens a part of a block.
static bool reaches_colon(const Token *token) {
    while (token->kind != TOKEN_COLON && token->kind != TOKEN_END && token->kind != TOKEN_LET &&
           token->kind != TOKEN_BAR && token_bracket_change(token->kind) >= 0)
        token = token_bracket_change(token->kind) > 0 ? token_after_brackets(token) : token + 1;
    return token->kind == TOKEN_COLON;
}

// A block or a lambda may follow a `case` too. An arm in another language's style counts as one.
static bool sees_another_arm(const Parser *parser) {
    const Token *after =
        parser_sees(parser, TOKEN_OPEN_BRACE) ? skim_pattern(parser->next + 1) : NULL;
    if (!after)
        return false;
    const Token *cursor = parse_context(parser)->cursor_path;
    bool has_guard = after->kind == TOKEN_NAME && name_is(after->name, "when");
    if (cursor && parser->next < cursor && (cursor < after || has_guard)) // Its colon may yet come.
        return true;
    if (after->kind == TOKEN_BAR)
        return skim_pattern(after + 1) && reaches_colon(after + 1);
    if (after->kind == TOKEN_COLON || after->kind == TOKEN_COMMA)
        return !parse_sees_lambda(parser);
    if (after->kind == TOKEN_ARROW ||
        (after->kind == TOKEN_ASSIGN && after[1].kind == TOKEN_GREATER) ||
        parser->next[1].kind == TOKEN_SOME || parser->next[1].kind == TOKEN_NONE)
        return true;
    bool may_be_slip =
        after->kind == TOKEN_IF || after->kind == TOKEN_DOTS || after->kind == TOKEN_NAME;
    return may_be_slip && reaches_colon(after);
}

static const char *missing_colon_help(const Parser *parser, const ArmSyntax *arm) {
    switch (parser->next->kind) {
    case TOKEN_BAR:
        return "commas part alternatives: `{A, B: ...}`";
    case TOKEN_IF:
        return "a guard starts with `when`: `{n when n < 0: ...}`";
    case TOKEN_DOTS:
        return "a pattern cannot be a range: write `{n when 0 <= n && n < 5: ...}`";
    case TOKEN_COLON:
        return "a list's pattern is written `[x, ..rest]`, and a case's `Enum.Case`";
    case TOKEN_NAME:
        if (parser_sees_word(parser, "as"))
            return "there is no `as`: to name the whole value, give it a `let` before the `case`";
        return arm->guard ? NULL : "a case's data go in brackets, as in `{Num(n): ...}`";
    default:
        return CASE_HELP;
    }
}

static void arm_head(Parser *parser, ArmSyntax *arm) {
    do
        VEC_PUSH(parser->arena, &arm->patterns, pattern(parser));
    while (parser_match(parser, TOKEN_COMMA));
    if (parser_sees_word(parser, "when")) {
        parser_advance(parser);
        arm->guard = parse_expression(parser);
    }
    if (parser_sees(parser, TOKEN_COLON) && parser->next[1].kind == TOKEN_COLON)
        parser_error(parser, "there is no `::`")->help = missing_colon_help(parser, arm);
    else if (!parser_match(parser, TOKEN_COLON))
        parser_expected(parser, "`:`")->help = missing_colon_help(parser, arm);
}

// One statement alone needs no block, and can then be the value of a `case` at the top level.
static const Syntax *arm_statements(Parser *parser) {
    Syntax *block = parse_start(parser, SYNTAX_BLOCK);
    block->items = parse_statements(parser);
    return block->items.count == 1 ? block->items.items[0] : parse_finish(parser, block);
}

static ArmSyntax read_arm(Parser *parser, bool holds_statements) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    ArmSyntax arm = {0};
    arm_head(parser, &arm);
    parse_reject_joined_arms(parser);
    arm.body = holds_statements ? arm_statements(parser) : parse_result(parser);
    parser_match(parser, TOKEN_SEMICOLON);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    arm.span = parser_span_since(parser, opener->span);
    return arm;
}

// As the subject of another `case`, one that has unwrapped an option leaves it the other arms.
Syntax *parse_case(Parser *parser) {
    ParseContext *context = parse_context(parser);
    bool is_statement = parser->next == context->statement_start;
    bool is_subject = parser->next == context->subject_start;
    Syntax *node = parse_start(parser, SYNTAX_CASE);
    parser_nest(parser);
    parser_advance(parser);
    context->subject_start = parser->next;
    node->match.subject = parse_expression(parser);
    parser_unnest(parser);
    if (!parser_sees(parser, TOKEN_OPEN_BRACE))
        parser_expected(parser, "an arm")->help = CASE_HELP;
    do
        VEC_PUSH(parser->arena, &node->match.arms, read_arm(parser, is_statement));
    while (sees_another_arm(parser) &&
           !(is_subject && node->match.arms.count == 2 && syntax_only_unwraps(node)));
    if (!is_statement && syntax_omits_none(node))
        parse_await_branch(parser, "a `{None: ...}` arm");
    return parse_finish(parser, node);
}
