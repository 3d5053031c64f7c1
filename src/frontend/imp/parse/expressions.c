// Parses expressions: literals, operands and operators.
#include "frontend/imp/parse/parser.h"
#include "frontend/imp/program.h"
#include "runtime/values/floats.h"
#include "support/escape.h"
#include "support/float.h"
#include "support/utf8.h"

// Literals, and annotations, which hold nothing else and have no effect.

static bool is_number(const Token *token) {
    return token->kind == TOKEN_INT || token->kind == TOKEN_FLOAT;
}

static bool sees_literal(const Parser *parser) {
    TokenKind kind = parser_peek(parser)->kind;
    if (kind == TOKEN_MINUS || kind == TOKEN_PLUS)
        return is_number(parser_peek_ahead(parser, 1));
    return is_number(parser_peek(parser)) || kind == TOKEN_STRING || kind == TOKEN_TRUE ||
           kind == TOKEN_FALSE || kind == TOKEN_NULL;
}

// The least int has no positive counterpart, so a sign is read with its digits.
static Literal number(Parser *parser, const Token *token, bool is_negative) {
    const char *text = token->span.source->text + token->span.start;
    const char *end = token->span.source->text + token->span.end;
    float size = 0;
    int64_t count = 0;
    if (token->kind == TOKEN_FLOAT && ipl_parse_float(text, end, &size) == IPL_NUMBER_OK)
        return (Literal){BASIC_FLOAT, .word = ipl_word_of_float(is_negative ? -size : size)};
    if (token->kind == TOKEN_INT && ipl_parse_integer(text, end, &count) == IPL_NUMBER_OK &&
        count <= (int64_t)INT32_MAX + is_negative)
        return (Literal){BASIC_INT, .word = is_negative ? -count : count};
    diagnostics_error(parser->diagnostics, token->span, "this is too large for %s",
                      token->kind == TOKEN_INT ? "an int" : "a float")
        ->help = token->kind == TOKEN_INT ? "an int is from -2147483648 to 2147483647"
                                          : "a float is at most about 3.4e38";
    return (Literal){.kind = BASIC_INT};
}

// The escapes are Java's, and those with which a string is printed.
static size_t read_escape(const char *text, const char *end, uint32_t *character) {
    size_t size = ipl_read_escape(text, end, IPL_NOTATION_JSON, character);
    size = size > 0 ? size : ipl_read_escape(text, end, IPL_NOTATION_LITERAL, character);
    if (size > 0)
        return size;
    *character = 0;
    size_t most = text[1] <= '3' ? 3 : 2;
    for (; size < most && text[size + 1] >= '0' && text[size + 1] <= '7'; size++)
        *character = *character * 8 + (uint32_t)(text[size + 1] - '0');
    return size > 0 ? size + 1 : 0;
}

static Literal string(Parser *parser, Span span) {
    const char *text = span.source->text;
    char *bytes = arena_allocate(parser->arena, span.end - span.start);
    size_t size = 0;
    for (uint32_t at = span.start + 1; at < span.end - 1;) {
        uint32_t character = 0;
        size_t escape =
            text[at] == '\\' ? read_escape(text + at, text + span.end - 1, &character) : 0;
        if (escape == 0 && text[at] == '\\')
            diagnostics_error(parser->diagnostics, (Span){span.source, at, at + 1},
                              "this is no escape")
                ->help = text[at + 1] == 'u'
                             ? "`\\u` takes four hex digits, and a surrogate must be one of a pair"
                             : "for a backslash, write two";
        if (escape > 0)
            size += ipl_utf8_encode(character, bytes + size);
        else
            bytes[size++] = text[at++];
        at += (uint32_t)escape;
    }
    return (Literal){BASIC_STRING, .bytes = bytes, .size = size};
}

Node *imp_parse_literal(Parser *parser) {
    Node *node = imp_begin_node(parser, NODE_LITERAL);
    if (!sees_literal(parser)) {
        parser_expected(parser, "a literal");
        return node;
    }
    bool is_negative = parser_match(parser, TOKEN_MINUS);
    parser_match(parser, TOKEN_PLUS);
    const Token *token = parser_advance(parser);
    if (is_number(token))
        node->literal = number(parser, token, is_negative);
    else if (token->kind == TOKEN_STRING)
        node->literal = string(parser, token->span);
    else
        node->literal = (Literal){token->kind == TOKEN_NULL ? BASIC_NULL : BASIC_BOOL,
                                  .word = token->kind == TOKEN_TRUE};
    return imp_end_node(parser, node);
}

static void skip_list(Parser *parser, TokenKind opener, TokenKind closer,
                      void (*skip_item)(Parser *parser)) {
    const Token *opened = parser_open_bracket(parser, opener);
    for (size_t count = 0; parser_has_item(parser, count, closer); count++)
        skip_item(parser);
    parser_close_bracket(parser, opened, closer);
}

static void skip_value(Parser *parser) {
    if (parser_sees(parser, TOKEN_OPEN_SQUARE))
        skip_list(parser, TOKEN_OPEN_SQUARE, TOKEN_CLOSE_SQUARE, skip_value);
    else if (parser_sees(parser, TOKEN_NAME))
        imp_parse_class_name(parser);
    else
        imp_parse_literal(parser);
}

static void skip_setting(Parser *parser) {
    parser_expect_name(parser, "a name");
    parser_expect(parser, TOKEN_ASSIGN);
    skip_value(parser);
}

static void skip_annotation(Parser *parser) {
    if (!parser_sees(parser, TOKEN_NAME))
        parser_expected(parser, "the name of an annotation");
    imp_parse_class_name(parser);
    if (parser_sees(parser, TOKEN_OPEN_PAREN))
        skip_list(parser, TOKEN_OPEN_PAREN, TOKEN_CLOSE_PAREN, skip_setting);
}

void imp_skip_annotations(Parser *parser) {
    while (parser_sees(parser, TOKEN_OPEN_SQUARE))
        skip_list(parser, TOKEN_OPEN_SQUARE, TOKEN_CLOSE_SQUARE, skip_annotation);
}

// Operands: primaries with their suffixes, and assignments.

static void arguments(Parser *parser, Node *node) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    for (size_t count = 0; parser_has_item(parser, count, TOKEN_CLOSE_PAREN); count++)
        imp_add_child(parser, node, imp_parse_expression(parser));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
}

static void subscript(Parser *parser, Node *node) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_SQUARE);
    imp_add_child(parser, node, imp_parse_expression(parser));
    parser_close_bracket(parser, opener, TOKEN_CLOSE_SQUARE);
}

static Node *creation(Parser *parser) {
    Node *node = imp_begin_node(parser, NODE_NEW);
    node->is_bump = parser_advance(parser)->kind == TOKEN_BUMP;
    imp_set_name(node, imp_parse_class_name(parser));
    if (!parser_sees(parser, TOKEN_OPEN_SQUARE))
        arguments(parser, node);
    else
        for (node->kind = NODE_NEW_ARRAY; parser_sees(parser, TOKEN_OPEN_SQUARE);
             parser_nest(parser))
            subscript(parser, node);
    return node;
}

// A call with no receiver is on `this`, unless it is of a builtin.
static Node *variable_or_call(Parser *parser) {
    Node *node = imp_begin_node(parser, NODE_VARIABLE);
    Node *receiver =
        parser->next[1].kind == TOKEN_OPEN_PAREN ? imp_begin_node(parser, NODE_THIS) : NULL;
    node->name = parser_advance(parser)->name;
    if (!receiver)
        return node;
    node->kind = NODE_CALL;
    imp_add_child(parser, node, receiver);
    arguments(parser, node);
    node->builtin = imp_find_builtin(node->name);
    if (node->builtin && node->builtin->parameter_count + 1 == node->children.count) {
        node->kind = NODE_BUILTIN;
        node->children.items++;
        node->children.count--;
    }
    return node;
}

static Node *bracketed(Parser *parser) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    Node *node = imp_parse_expression(parser);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    node->is_bracketed = true;
    return node;
}

static Node *primary(Parser *parser) {
    if (sees_literal(parser))
        return imp_parse_literal(parser);
    if (parser_sees(parser, TOKEN_OPEN_PAREN))
        return bracketed(parser);
    if (parser_sees(parser, TOKEN_NAME))
        return imp_end_node(parser, variable_or_call(parser));
    if (parser_sees(parser, TOKEN_NEW) || parser_sees(parser, TOKEN_BUMP))
        return imp_end_node(parser, creation(parser));
    Node *node = imp_begin_node(parser, parser_sees(parser, TOKEN_SUPER) ? NODE_SUPER : NODE_THIS);
    if (!parser_match(parser, TOKEN_THIS) && !parser_match(parser, TOKEN_SUPER))
        parser_expected(parser, "an expression");
    return node;
}

static Node *suffix(Parser *parser, Node *operand, Span start) {
    Node *node = imp_begin_node_around(parser, NODE_INDEX, operand, start);
    if (!parser_match(parser, TOKEN_DOT)) {
        subscript(parser, node);
        return node;
    }
    imp_set_name(node, parser_expect_name(parser, "the name of a field or a method"));
    node->kind = parser_sees(parser, TOKEN_OPEN_PAREN) ? NODE_CALL : NODE_FIELD;
    if (node->kind == NODE_CALL)
        arguments(parser, node);
    return node;
}

static Node *assignment(Parser *parser, Node *target, Span start) {
    if (target->kind != NODE_VARIABLE && target->kind != NODE_FIELD && target->kind != NODE_INDEX)
        diagnostic_advise(
            parser_error(parser, "only a variable, a field or an item of an array can be assigned"),
            (Advice){"`==` compares", {parser->next->span, "=="}});
    Node *node = imp_begin_node_around(parser, NODE_ASSIGN, target, start);
    parser_advance(parser);
    parser_nest(parser);
    imp_add_child(parser, node, imp_parse_expression(parser));
    return imp_end_node(parser, node);
}

// An assignment is an operand, and takes all that follows it.
static Node *parse_operand(Parser *parser) {
    int outer_nesting = parser->nesting;
    Span start = parser->next->span;
    Node *node = primary(parser);
    for (; parser_sees(parser, TOKEN_DOT) || parser_sees(parser, TOKEN_OPEN_SQUARE);
         parser_nest(parser))
        node = imp_end_node(parser, suffix(parser, node, start));
    if (parser_sees(parser, TOKEN_ASSIGN))
        node = assignment(parser, node, start);
    parser->nesting = outer_nesting;
    return node;
}

// Binary and prefix operators. A run of binary operators of one precedence becomes one flat node,
// so that its length does not become depth. Precedence is Java's, with a warning wherever LiSA's
// would change the value.

typedef enum {
    LEVEL_NONE,
    LEVEL_OR,
    LEVEL_CLASS_TEST,
    LEVEL_AND,
    LEVEL_EQUALITY,
    LEVEL_ORDER,
    LEVEL_SUM,
    LEVEL_PRODUCT,
} Level;

static const Level levels[TOKEN_COUNT] = {
    [TOKEN_OR] = LEVEL_OR,           [TOKEN_IS] = LEVEL_CLASS_TEST,
    [TOKEN_AS] = LEVEL_CLASS_TEST,   [TOKEN_AND] = LEVEL_AND,
    [TOKEN_EQUAL] = LEVEL_EQUALITY,  [TOKEN_NOT_EQUAL] = LEVEL_EQUALITY,
    [TOKEN_LESS] = LEVEL_ORDER,      [TOKEN_LESS_EQUAL] = LEVEL_ORDER,
    [TOKEN_GREATER] = LEVEL_ORDER,   [TOKEN_GREATER_EQUAL] = LEVEL_ORDER,
    [TOKEN_PLUS] = LEVEL_SUM,        [TOKEN_MINUS] = LEVEL_SUM,
    [TOKEN_STAR] = LEVEL_PRODUCT,    [TOKEN_SLASH] = LEVEL_PRODUCT,
    [TOKEN_PERCENT] = LEVEL_PRODUCT,
};

static const char BRACKETS_HELP[] = "add brackets, so that both read it alike";

static Level next_level(const Parser *parser) {
    return levels[parser_peek(parser)->kind];
}

// LiSA's minus takes all that follows it, which matters unless that is just a product. Its `||` is
// as tight as `&&`, and tighter than `is` and `as`.
static void compare_with_lisa(Parser *parser, const Token *token) {
    OperatorRun *run = &imp_parse_context(parser)->run;
    Level level = levels[token->kind];
    const char *spelling = imp_lexicon.spellings[token->kind];
    if (run->negation && level != LEVEL_CLASS_TEST &&
        (level != LEVEL_PRODUCT || run->negation_is_factor)) {
        diagnostics_warning(
            parser->diagnostics, run->negation->span,
            "this minus applies to `%s` alone, but LiSA applies it after the `%s` that follows",
            span_excerpt(parser->arena, imp_child(run->negation, 0)->span), spelling)
            ->help = BRACKETS_HELP;
        run->negation = NULL;
    }
    if (run->has_or && (level == LEVEL_AND || level == LEVEL_CLASS_TEST)) {
        diagnostics_warning(
            parser->diagnostics, token->span,
            "this `%s` is applied before the `||` on its left, but LiSA applies it after", spelling)
            ->help = BRACKETS_HELP;
        run->has_or = false;
    }
    run->has_or |= level == LEVEL_OR;
}

static const Token *take_operator(Parser *parser) {
    compare_with_lisa(parser, parser->next);
    return parser_advance(parser);
}

// LiSA's grammar allows an assignment with no brackets there, but it is likelier a slip for `==`.
static void add_operand(Parser *parser, Node *node, Node *operand) {
    if (operand->kind == NODE_ASSIGN && !operand->is_bracketed)
        diagnostics_warning(parser->diagnostics, operand->span,
                            "this assigns to `%s`, and the operator before it gets the value",
                            span_excerpt(parser->arena, imp_child(operand, 0)->span))
            ->help = "`==` compares; if the assignment is meant, put brackets around it";
    imp_add_child(parser, node, operand);
}

static Node *prefix(Parser *parser) {
    bool negates = parser_sees(parser, TOKEN_MINUS) && !sees_literal(parser);
    if (!negates && !parser_sees(parser, TOKEN_NOT))
        return parse_operand(parser);
    Node *node = imp_begin_node(parser, negates ? NODE_NEGATE : NODE_NOT);
    bool is_factor = levels[parser->next[-1].kind] == LEVEL_PRODUCT;
    parser_nest(parser);
    parser_advance(parser);
    add_operand(parser, node, prefix(parser));
    parser_unnest(parser);
    if (negates) {
        imp_parse_context(parser)->run.negation = node;
        imp_parse_context(parser)->run.negation_is_factor = is_factor;
    }
    return imp_end_node(parser, node);
}

static Node *binary(Parser *parser, Level level);

static Node *chain(Parser *parser, Node *first, Span start) {
    Level level = next_level(parser);
    Node *node = imp_begin_node_around(
        parser, level == LEVEL_OR || level == LEVEL_AND ? NODE_LOGIC : NODE_CHAIN, first, start);
    while (next_level(parser) == level) {
        VEC_PUSH(parser->arena, &node->operators, take_operator(parser));
        add_operand(parser, node, binary(parser, level + 1));
    }
    return imp_end_node(parser, node);
}

static bool is_operation(NodeKind kind) {
    return kind == NODE_NOT || kind == NODE_NEGATE || kind == NODE_CHAIN || kind == NODE_LOGIC;
}

static Node *class_test(Parser *parser, Node *operand, Span start) {
    Node *node = imp_begin_node_around(parser, parser_sees(parser, TOKEN_IS) ? NODE_IS : NODE_AS,
                                       operand, start);
    const Token *keyword = take_operator(parser);
    if (is_operation(operand->kind) && !operand->is_bracketed)
        diagnostics_warning(parser->diagnostics, keyword->span,
                            "`%s` applies to the whole of `%s`, which is never an object",
                            keyword->name, span_excerpt(parser->arena, operand->span))
            ->help = arena_format(parser->arena, "put brackets around `x %s T`", keyword->name);
    imp_set_name(node, imp_parse_class_name(parser));
    parser_nest(parser);
    return imp_end_node(parser, node);
}

// Parses operators of this level and tighter ones.
static Node *binary(Parser *parser, Level level) {
    int outer_nesting = parser->nesting;
    Span start = parser->next->span;
    Node *node = prefix(parser);
    while (next_level(parser) >= level)
        node = (next_level(parser) == LEVEL_CLASS_TEST ? class_test : chain)(parser, node, start);
    parser->nesting = outer_nesting;
    return node;
}

Node *imp_parse_expression(Parser *parser) {
    OperatorRun outer = imp_parse_context(parser)->run;
    imp_parse_context(parser)->run = (OperatorRun){0};
    Node *node = binary(parser, LEVEL_OR);
    imp_parse_context(parser)->run = outer;
    return node;
}
