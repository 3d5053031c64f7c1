// Expressions: first the operands, such as literals, lambdas, `if` and `case`, and then the
// postfix, prefix and binary operators.
#include "frontend/ipl/syntax/parser.h"
#include "support/number.h"

typedef enum {
    LEVEL_NONE,
    LEVEL_IMPLICATION,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_EQUALITY,
    LEVEL_ORDER,
    LEVEL_SUM,
    LEVEL_PRODUCT,
    LEVEL_PREFIX,
} Level;

static const Level levels[TOKEN_COUNT] = {
    [TOKEN_IMPLIES] = LEVEL_IMPLICATION,
    [TOKEN_IFF] = LEVEL_IMPLICATION,
    [TOKEN_OR] = LEVEL_OR,
    [TOKEN_AND] = LEVEL_AND,
    [TOKEN_EQUAL] = LEVEL_EQUALITY,
    [TOKEN_NOT_EQUAL] = LEVEL_EQUALITY,
    [TOKEN_LESS] = LEVEL_ORDER,
    [TOKEN_LESS_EQUAL] = LEVEL_ORDER,
    [TOKEN_GREATER] = LEVEL_ORDER,
    [TOKEN_GREATER_EQUAL] = LEVEL_ORDER,
    [TOKEN_IN] = LEVEL_ORDER,
    [TOKEN_PLUS] = LEVEL_SUM,
    [TOKEN_MINUS] = LEVEL_SUM,
    [TOKEN_STAR] = LEVEL_PRODUCT,
    [TOKEN_SLASH] = LEVEL_PRODUCT,
    [TOKEN_PERCENT] = LEVEL_PRODUCT,
};

static Syntax *binary(Parser *parser, Level level);

bool parse_starts_expression(const Token *token) {
    TokenKind kind = token->kind;
    return token_bracket_change(kind) > 0 || token_is_operand(kind) || kind == TOKEN_TRUE ||
           kind == TOKEN_FALSE || kind == TOKEN_NONE || kind == TOKEN_SOME || kind == TOKEN_NOT ||
           kind == TOKEN_MINUS || kind == TOKEN_LESS || kind == TOKEN_IF || kind == TOKEN_CASE;
}

static void report_number(Parser *parser, const Syntax *node, IplNumberResult result) {
    if (result == IPL_NUMBER_TOO_PRECISE)
        diagnostics_error(parser->diagnostics, node->span, "a float has at most %d decimal places",
                          IPL_DECIMAL_PLACES);
    else if (node->kind == SYNTAX_INT)
        diagnostics_error(parser->diagnostics, node->span, "this number is too large for an int")
            ->help = "an int lies between -9223372036854775808 and 9223372036854775807";
    else
        diagnostics_error(parser->diagnostics, node->span, "this number is too large for a float")
            ->help = "a float lies between -9223372036854.775808 and 9223372036854.775807";
}

static Syntax *number(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_INT);
    const char *sign = parser_match(parser, TOKEN_MINUS) ? "-" : "";
    if (parser_sees(parser, TOKEN_FLOAT))
        node->kind = SYNTAX_FLOAT;
    Span digits = parser_advance(parser)->span;
    size_t size = digits.end - digits.start;
    const char *text =
        arena_format(parser->arena, "%s%.*s", sign, (int)size, digits.source->text + digits.start);
    IplNumberResult result =
        ipl_parse_decimal(text, text + size + (*sign != '\0'),
                          node->kind == SYNTAX_FLOAT ? IPL_DECIMAL_PLACES : 0, &node->number);
    parse_finish(parser, node);
    if (result != IPL_NUMBER_OK)
        report_number(parser, node, result);
    return node;
}

static Syntax *string(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_STRING);
    node->string = parser_take_string(parser);
    return node;
}

static Syntax *word(Parser *parser, SyntaxKind kind) {
    Syntax *node = parse_start(parser, kind);
    const Token *token = parser_advance(parser);
    if (kind == SYNTAX_NAME)
        node->name = (Identifier){token->name, token->span};
    else
        node->number = token->kind == TOKEN_TRUE;
    return node;
}

static Syntax *items(Parser *parser, SyntaxKind kind, TokenKind closer) {
    Syntax *node = parse_start(parser, kind);
    const Token *opener = parser_open_bracket(parser, parser->next->kind);
    while (parser_has_item(parser, node->items.count, closer))
        VEC_PUSH(parser->arena, &node->items, parse_expression(parser));
    parser_close_bracket(parser, opener, closer);
    return parse_finish(parser, node);
}

// The `=` has been read.
static Syntax *pair(Parser *parser, const Syntax *key, Level level) {
    Syntax *node = parse_start_at(parser, SYNTAX_PAIR, key->span);
    node->pair.key = key;
    node->pair.value = binary(parser, level);
    return parse_finish(parser, node);
}

// Its parts cannot be comparisons, since a `>` closes it.
static Syntax *map(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_MAP);
    const Token *opener = parser_open_bracket(parser, TOKEN_LESS);
    while (parser_has_item(parser, node->map.pairs.count, TOKEN_BAR)) {
        const Syntax *key = binary(parser, LEVEL_SUM);
        parser_expect(parser, TOKEN_ASSIGN);
        VEC_PUSH(parser->arena, &node->map.pairs, pair(parser, key, LEVEL_SUM));
    }
    if (!parser_match(parser, TOKEN_BAR) || !parser_sees_word(parser, "default"))
        parser_expected(parser, "`| default:`")->help =
            "a map is written `<\"a\" = 1, \"b\" = 2 | default: 0>`";
    parser_advance(parser);
    parser_expect(parser, TOKEN_COLON);
    node->map.fallback = binary(parser, LEVEL_SUM);
    parse_close_angle(parser, opener);
    return parse_finish(parser, node);
}

static Syntax *record(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_RECORD);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    while (parser_sees(parser, TOKEN_NAME)) {
        Identifier name = parse_name(parser, "the name of a field");
        if (!parser_match(parser, TOKEN_ASSIGN))
            parser_expected(parser, "`=`")->help =
                "a record is written `{ x = 1; y = 2; }`, and a function `{x | x + 1}`";
        VEC_PUSH(parser->arena, &node->fields, ((FieldSyntax){name, parse_expression(parser)}));
        if (!parser_match(parser, TOKEN_SEMICOLON))
            parser_match(parser, TOKEN_COMMA);
    }
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return parse_finish(parser, node);
}

static bool can_be_in_type(TokenKind kind) {
    return kind == TOKEN_OPEN_PAREN || kind == TOKEN_CLOSE_PAREN || kind == TOKEN_ARROW ||
           kind == TOKEN_LESS || kind == TOKEN_GREATER || kind == TOKEN_DOT;
}

bool parse_sees_lambda(const Parser *parser) {
    if (!parser_sees(parser, TOKEN_OPEN_BRACE))
        return false;
    bool has_types = false;
    const Token *token = parser->next + 1;
    for (; token->kind == TOKEN_NAME || token->kind == TOKEN_COMMA || token->kind == TOKEN_COLON ||
           (has_types && can_be_in_type(token->kind));
         token++)
        has_types |= token->kind == TOKEN_COLON;
    return token->kind == TOKEN_BAR;
}

static Syntax *lambda(Parser *parser) {
    Syntax *node = parse_start(parser, SYNTAX_LAMBDA);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    while (parser_sees(parser, TOKEN_NAME)) {
        VEC_PUSH(parser->arena, &node->function.parameters, parse_binder(parser, "a parameter"));
        parser_match(parser, TOKEN_COMMA);
    }
    parser_expect(parser, TOKEN_BAR);
    node->function.body = parse_expression(parser);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return parse_finish(parser, node);
}

// A `case` in brackets can still be a statement.
static Syntax *bracketed(Parser *parser) {
    if (parser->next == parse_context(parser)->statement_start)
        parse_context(parser)->statement_start++;
    Syntax *node = parse_start(parser, SYNTAX_BRACKETS);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    node->operand = parse_expression(parser);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return parse_finish(parser, node);
}

// The checker reports that a value lacks a branch. At a prompt, the next line may yet bring it.
static void await_branch(Parser *parser, const char *what) {
    if (parser_sees(parser, TOKEN_END) && parser->next->span.source->is_typed)
        parser_expected(parser, what);
}

Syntax *parse_if(Parser *parser, Syntax *(*parse_branch)(Parser *parser)) {
    Syntax *node = parse_start(parser, SYNTAX_IF);
    parser_nest(parser);
    bool has_else = true;
    while (has_else && parser_match(parser, TOKEN_IF)) {
        const Syntax *test = parse_expression(parser);
        parser_expect(parser, TOKEN_THEN);
        VEC_PUSH(parser->arena, &node->choice.branches,
                 ((BranchSyntax){test, parse_branch(parser)}));
        has_else = parser_match(parser, TOKEN_ELSE);
    }
    if (has_else)
        node->choice.otherwise = parse_branch(parser);
    else if (parse_branch == parse_expression)
        await_branch(parser, "`else`");
    parser_unnest(parser);
    return parse_finish(parser, node);
}

static bool sees_arm(const Parser *parser, TokenKind pattern) {
    return parser_sees(parser, TOKEN_OPEN_BRACE) && parser_peek_ahead(parser, 1)->kind == pattern;
}

// One statement alone needs no block, and can then be the value of a `case` at the top level.
static const Syntax *arm_statements(Parser *parser) {
    Syntax *block = parse_start(parser, SYNTAX_BLOCK);
    block->items = parse_statements(parser);
    return block->items.count == 1 ? block->items.items[0] : parse_finish(parser, block);
}

static void add_arm(Parser *parser, Syntax *owner, bool holds_statements) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    ArmSyntax arm = {.is_some = parser_advance(parser)->kind == TOKEN_SOME};
    if (arm.is_some)
        arm.name = parse_name(parser, "a name for the value");
    parser_expect(parser, TOKEN_COLON);
    arm.body = holds_statements ? arm_statements(parser) : parse_expression(parser);
    parser_match(parser, TOKEN_SEMICOLON);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    arm.span = parser_span_since(parser, opener->span);
    VEC_PUSH(parser->arena, &owner->match.arms, arm);
}

static Syntax *case_of(Parser *parser) {
    bool is_statement = parser->next == parse_context(parser)->statement_start;
    Syntax *node = parse_start(parser, SYNTAX_CASE);
    parser_nest(parser);
    parser_advance(parser);
    node->match.subject = parse_expression(parser);
    parser_unnest(parser);
    if (sees_arm(parser, TOKEN_NONE))
        add_arm(parser, node, is_statement);
    if (!sees_arm(parser, TOKEN_SOME))
        parser_expected(parser, "a `{Some x: ...}` arm")->help =
            "`case` takes an option apart: `case e {Some x: a} {None: b}`";
    add_arm(parser, node, is_statement);
    if (node->match.arms.count == 1 && sees_arm(parser, TOKEN_NONE))
        add_arm(parser, node, is_statement);
    if (node->match.arms.count == 1 && !is_statement)
        await_branch(parser, "a `{None: ...}` arm");
    return parse_finish(parser, node);
}

static Syntax *operand(Parser *parser) {
    switch (parser_peek(parser)->kind) {
    case TOKEN_INT:
    case TOKEN_FLOAT:
        return number(parser);
    case TOKEN_STRING:
        return string(parser);
    case TOKEN_TRUE:
    case TOKEN_FALSE:
        return word(parser, SYNTAX_BOOL);
    case TOKEN_NONE:
        return word(parser, SYNTAX_NONE);
    case TOKEN_NAME:
        return word(parser, SYNTAX_NAME);
    case TOKEN_OPEN_PAREN:
        return bracketed(parser);
    case TOKEN_OPEN_SQUARE:
        return items(parser, SYNTAX_LIST, TOKEN_CLOSE_SQUARE);
    case TOKEN_OPEN_SET:
        return items(parser, SYNTAX_SET, TOKEN_CLOSE_SET);
    case TOKEN_OPEN_BRACE:
        return parse_sees_lambda(parser) ? lambda(parser) : record(parser);
    case TOKEN_LESS:
        return map(parser);
    case TOKEN_IF:
        return parse_if(parser, parse_expression);
    case TOKEN_CASE:
        return case_of(parser);
    default:
        parser_expected(parser, "an expression");
        return parse_start(parser, SYNTAX_ERROR);
    }
}

// A `<` opens a map, and compares nothing, if `|` follows or if it starts a line with an entry.
static bool opens_map(const Token *angle) {
    const Token *token = angle + 1;
    if (token->kind == TOKEN_BAR || !angle->starts_line)
        return token->kind == TOKEN_BAR;
    for (int depth = 0; depth >= 0 && token->kind != TOKEN_END; token++) {
        bool ends_entry =
            token->kind == TOKEN_THEN || token->kind == TOKEN_LET || token->kind == TOKEN_SEMICOLON;
        if ((token->starts_line && token > angle + 1) || (depth == 0 && ends_entry))
            break;
        if (depth == 0 && token->kind == TOKEN_ASSIGN)
            return true;
        depth += token_bracket_change(token->kind);
    }
    return false;
}

static Level next_level(const Parser *parser) {
    const Token *token = parser_peek(parser);
    if (token->kind == TOKEN_MINUS && parser->open_brackets == 0 && token->starts_line &&
        token_touches_next(token))
        return LEVEL_NONE;
    return token->kind == TOKEN_LESS && opens_map(token) ? LEVEL_NONE : levels[token->kind];
}

// An argument can be `key = value`, which only `insert` accepts.
static Syntax *argument(Parser *parser) {
    Syntax *value = parse_expression(parser);
    return parser_match(parser, TOKEN_ASSIGN) ? pair(parser, value, LEVEL_IMPLICATION) : value;
}

static Syntax *call(Parser *parser, const Syntax *callee) {
    Syntax *node = parse_start_at(parser, SYNTAX_CALL, callee->span);
    node->call.callee = callee;
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    while (parser_has_item(parser, node->call.arguments.count, TOKEN_CLOSE_PAREN))
        VEC_PUSH(parser->arena, &node->call.arguments, argument(parser));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return parse_finish(parser, node);
}

Syntax *parse_field(Parser *parser, const Syntax *owner) {
    Syntax *node = parse_start_at(parser, SYNTAX_FIELD, owner->span);
    parser_advance(parser);
    node->field.record = owner;
    node->field.name = parse_member_name(parser, "the name of a field");
    return parse_finish(parser, node);
}

static bool sees_postfix(const Parser *parser) {
    return parser_sees(parser, TOKEN_DOT) ||
           (parser_sees(parser, TOKEN_OPEN_PAREN) && !parser->next->starts_line);
}

static Syntax *postfix(Parser *parser) {
    int outer_nesting = parser->nesting;
    Syntax *node = operand(parser);
    while (sees_postfix(parser)) {
        node = parser_sees(parser, TOKEN_DOT) ? parse_field(parser, node) : call(parser, node);
        parser_nest(parser);
    }
    parser->nesting = outer_nesting;
    // Without this, `xs[0]` would quietly be two statements.
    if (parser_sees(parser, TOKEN_OPEN_SQUARE) && token_touches_next(parser->next - 1))
        parser_error(parser, "square brackets do not index")->help =
            "use `nth(i, xs)` for a list, `get(m, k)` for a map, or `substring` for a string";
    return node;
}

static Syntax *prefix(Parser *parser) {
    TokenKind after = parser_peek_ahead(parser, 1)->kind;
    // The least int has no positive twin, so a sign is read with its digits.
    if (parser_sees(parser, TOKEN_MINUS) && (after == TOKEN_INT || after == TOKEN_FLOAT))
        return number(parser);
    SyntaxKind kind = parser_sees(parser, TOKEN_NOT) ? SYNTAX_NOT : SYNTAX_NEGATE;
    if (parser_sees(parser, TOKEN_SOME))
        kind = SYNTAX_SOME;
    else if (kind == SYNTAX_NEGATE && !parser_sees(parser, TOKEN_MINUS))
        return postfix(parser);
    Syntax *node = parse_start(parser, kind);
    parser_nest(parser);
    parser_advance(parser);
    node->operand = prefix(parser);
    parser_unnest(parser);
    return parse_finish(parser, node);
}

// `==>` and `<==>` group to the right, so where one follows the other a new chain starts inside.
static Syntax *chain(Parser *parser, Level level, const Syntax *first) {
    Syntax *node = parse_start_at(parser, SYNTAX_CHAIN, first->span);
    node->chain.first = first;
    while (next_level(parser) == level) {
        TokenKind token = parser_advance(parser)->kind;
        const Syntax *right = binary(parser, level + 1);
        if (level == LEVEL_IMPLICATION && next_level(parser) == level &&
            !parser_sees(parser, token)) {
            parser_nest(parser);
            right = chain(parser, level, right);
            parser_unnest(parser);
        }
        VEC_PUSH(parser->arena, &node->chain.links, ((LinkSyntax){token, right}));
    }
    return parse_finish(parser, node);
}

// Parses operators of this level and tighter ones.
static Syntax *binary(Parser *parser, Level level) {
    Syntax *node = prefix(parser);
    while (next_level(parser) >= level)
        node = chain(parser, next_level(parser), node);
    return node;
}

Syntax *parse_expression(Parser *parser) {
    return binary(parser, LEVEL_IMPLICATION);
}
