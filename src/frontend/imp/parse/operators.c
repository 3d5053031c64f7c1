// Binary and prefix operators. A run of binary operators of one precedence becomes one flat node,
// so its length is no depth. Precedence is Java's, with a warning wherever LiSA's would change the
// value.
#include "frontend/imp/parse/parser.h"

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
    return levels[peek(parser)->kind];
}

// LiSA's minus takes all that follows it, which matters unless that is just a product. Its `||` is
// as tight as `&&`, and tighter than `is` and `as`.
static void compare_with_lisa(Parser *parser, const Token *token) {
    OperatorRun *run = &context_of(parser)->run;
    Level level = levels[token->kind];
    const char *spelling = imp_lexicon.spellings[token->kind];
    if (run->negation && level != LEVEL_CLASS_TEST &&
        (level != LEVEL_PRODUCT || run->negation_is_factor)) {
        diagnostics_warning(
            parser->diagnostics, run->negation->span,
            "this minus applies to `%s` alone, but LiSA applies it after the `%s` that follows",
            span_excerpt(parser->arena, child(run->negation, 0)->span), spelling)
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
    return advance(parser);
}

// LiSA's grammar allows an assignment with no brackets there, but it is likelier a slip for `==`.
static void add_operand(Parser *parser, Node *node, Node *operand) {
    if (operand->kind == NODE_ASSIGN && !operand->is_bracketed)
        diagnostics_warning(parser->diagnostics, operand->span,
                            "this assigns to `%s`, and the operator before it gets the value",
                            span_excerpt(parser->arena, child(operand, 0)->span))
            ->help = "`==` compares; if the assignment is meant, put brackets around it";
    imp_add(parser, node, operand);
}

static Node *prefix(Parser *parser) {
    bool negates = sees(parser, TOKEN_MINUS) && !imp_sees_literal(parser);
    if (!negates && !sees(parser, TOKEN_NOT))
        return imp_parse_operand(parser);
    Node *node = imp_start(parser, negates ? NODE_NEGATE : NODE_NOT);
    bool is_factor = levels[parser->next[-1].kind] == LEVEL_PRODUCT;
    nest(parser);
    advance(parser);
    add_operand(parser, node, prefix(parser));
    unnest(parser);
    if (negates) {
        context_of(parser)->run.negation = node;
        context_of(parser)->run.negation_is_factor = is_factor;
    }
    return imp_finish(parser, node);
}

static Node *binary(Parser *parser, Level level);

static Node *chain(Parser *parser, Node *first, Span start) {
    Level level = next_level(parser);
    Node *node =
        imp_start_around(parser, level <= LEVEL_AND ? NODE_LOGIC : NODE_CHAIN, first, start);
    while (next_level(parser) == level) {
        VEC_PUSH(parser->arena, &node->operators, take_operator(parser));
        add_operand(parser, node, binary(parser, level + 1));
    }
    return imp_finish(parser, node);
}

static Node *class_test(Parser *parser, Node *operand, Span start) {
    Node *node =
        imp_start_around(parser, sees(parser, TOKEN_IS) ? NODE_IS : NODE_AS, operand, start);
    const Token *keyword = take_operator(parser);
    if (operand->kind >= NODE_NOT && operand->kind <= NODE_LOGIC && !operand->is_bracketed)
        diagnostics_warning(parser->diagnostics, keyword->span,
                            "`%s` applies to the whole of `%s`, which is never an object",
                            keyword->name, span_excerpt(parser->arena, operand->span))
            ->help = arena_format(parser->arena, "put brackets around `x %s T`", keyword->name);
    imp_give_name(node, imp_parse_class_name(parser));
    nest(parser);
    return imp_finish(parser, node);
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
    OperatorRun outer = context_of(parser)->run;
    context_of(parser)->run = (OperatorRun){0};
    Node *node = binary(parser, LEVEL_OR);
    context_of(parser)->run = outer;
    return node;
}
