// Formulas and terms, which are one grammar, by precedence climbing.
#include "frontend/ivy/parse/parser.h"

// Precedence levels, loosest first. The OLD ones exist only up to Ivy 1.6.
typedef enum {
    LEVEL_NONE,
    LEVEL_ARROW,
    LEVEL_OR,
    LEVEL_AND,
    LEVEL_RELATION,
    LEVEL_DIFFERS,
    LEVEL_CONDITIONAL,
    LEVEL_ANNOTATION,
    LEVEL_SUM,
    LEVEL_OLD_DIFFERENCE,
    LEVEL_PRODUCT,
    LEVEL_OLD_QUOTIENT,
} Level;

// Each operator's level from Ivy 1.7 on, and then its level up to 1.6.
static const Level levels[TOKEN_COUNT][2] = {
    [TOKEN_IMPLIES] = {LEVEL_ARROW, LEVEL_ARROW},
    [TOKEN_IFF] = {LEVEL_ARROW, LEVEL_ARROW},
    [TOKEN_BAR] = {LEVEL_OR, LEVEL_OR},
    [TOKEN_AMPERSAND] = {LEVEL_AND, LEVEL_AND},
    [TOKEN_ASSIGN] = {LEVEL_RELATION, LEVEL_RELATION},
    [TOKEN_LESS] = {LEVEL_RELATION, LEVEL_RELATION},
    [TOKEN_LESS_EQUAL] = {LEVEL_RELATION, LEVEL_RELATION},
    [TOKEN_GREATER] = {LEVEL_RELATION, LEVEL_RELATION},
    [TOKEN_GREATER_EQUAL] = {LEVEL_RELATION, LEVEL_RELATION},
    [TOKEN_CARRIES] = {LEVEL_RELATION, LEVEL_RELATION},
    [TOKEN_ISA] = {LEVEL_RELATION, LEVEL_RELATION},
    [TOKEN_DIFFERS] = {LEVEL_DIFFERS, LEVEL_RELATION},
    [TOKEN_IF] = {LEVEL_CONDITIONAL, LEVEL_CONDITIONAL},
    [TOKEN_COLON] = {LEVEL_ANNOTATION, LEVEL_ANNOTATION},
    [TOKEN_PLUS] = {LEVEL_SUM, LEVEL_SUM},
    [TOKEN_MINUS] = {LEVEL_SUM, LEVEL_OLD_DIFFERENCE},
    [TOKEN_STAR] = {LEVEL_PRODUCT, LEVEL_PRODUCT},
    [TOKEN_SLASH] = {LEVEL_PRODUCT, LEVEL_OLD_QUOTIENT},
};

static Form *parse_from(Parser *parser, Level loosest);

static bool is_early(const Parser *parser) {
    return ivy_parse_context(parser)->file.version < IVY_USUAL_VERSION;
}

static Level next_level(const Parser *parser) {
    return levels[parser_peek(parser)->kind][is_early(parser)];
}

static Form *new_form(const Parser *parser, FormKind kind, TokenKind token, Span span) {
    Form *form = ARENA_NEW(parser->arena, Form);
    *form = (Form){kind, token, .span = span};
    return form;
}

// Also extends the form's span to the last token read.
static Form *add_operand(Parser *parser, Form *form, Form *operand) {
    VEC_PUSH(parser->arena, &form->operands, operand);
    form->span = parser_span_since(parser, form->span);
    form->depth = operand->depth < form->depth ? form->depth : operand->depth + 1;
    ivy_check_chain(parser, form->depth);
    return form;
}

static Form *parse_nested(Parser *parser, Level loosest) {
    parser_nest(parser);
    Form *form = parse_from(parser, loosest);
    parser_unnest(parser);
    return form;
}

Form *ivy_parse_application(Parser *parser) {
    Form *form = new_form(parser, FORM_NAME, TOKEN_NAME, parser->next->span);
    if (parser_sees_word(parser, "old") && parser_peek_ahead(parser, 1)->kind == TOKEN_NAME &&
        !parser_peek_ahead(parser, 1)->starts_line)
        ivy_unsupported(parser, "`old`");
    form->path = ivy_parse_path(parser, "a name");
    if (parser_sees(parser, TOKEN_OPEN_PAREN)) {
        const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
        while (parser_has_item(parser, form->operands.count, TOKEN_CLOSE_PAREN))
            add_operand(parser, form, ivy_parse_formula(parser));
        parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    }
    if (parser_sees(parser, TOKEN_DOT))
        ivy_unsupported(parser, "a member of a value, or of an object with parameters,");
    else if (parser_sees(parser, TOKEN_SLICE) ||
             (parser_sees(parser, TOKEN_OPEN_SQUARE) && token_touches_next(parser->next - 1)))
        ivy_unsupported(parser, "a subscript or a slice");
    form->span = parser_span_since(parser, form->span);
    return form;
}

// Either `X, Y:t .` or `(X, Y:t)`.
static Binders parse_bound_names(Parser *parser) {
    if (parser_sees(parser, TOKEN_OPEN_PAREN))
        return ivy_parse_parameters(parser);
    Binders binders = ivy_parse_binders(parser, true);
    parser_expect(parser, TOKEN_DOT);
    return binders;
}

static Form *parse_prefixed(Parser *parser) {
    const Token *word = parser_advance(parser);
    Form *form = new_form(parser, FORM_OPERATION, word->kind, word->span);
    Level level = LEVEL_ARROW;
    if (word->kind == TOKEN_TILDE) {
        level = LEVEL_RELATION;
    } else if (word->kind == TOKEN_FORALL || word->kind == TOKEN_EXISTS) {
        form->kind = FORM_QUANTIFIER;
        form->binders = parse_bound_names(parser);
    } else if (is_early(parser)) {
        level = LEVEL_OR;
    }
    return add_operand(parser, form, parse_nested(parser, level));
}

static Form *parse_bracketed(Parser *parser) {
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    Form *form = ivy_parse_formula(parser);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    form->span = parser_span_since(parser, opener->span);
    return form;
}

static Form *parse_operand(Parser *parser) {
    Form *form = NULL;
    switch (parser_peek(parser)->kind) {
    case TOKEN_TILDE:
    case TOKEN_FORALL:
    case TOKEN_EXISTS:
    case TOKEN_GLOBALLY:
    case TOKEN_EVENTUALLY:
        return parse_prefixed(parser);
    case TOKEN_OPEN_PAREN:
        return parse_bracketed(parser);
    case TOKEN_NAME:
    case TOKEN_THIS:
        return ivy_parse_application(parser);
    case TOKEN_INT:
    case TOKEN_TRUE:
    case TOKEN_FALSE:
        form = new_form(parser, FORM_NAME, TOKEN_NAME, parser->next->span);
        form->path = ivy_take_token(parser);
        return form;
    case TOKEN_SOME:
        ivy_unsupported(parser, "`some`, other than straight after `if` or `while`,");
        break;
    case TOKEN_STRING:
        ivy_unsupported(parser, "a string");
        break;
    case TOKEN_OPEN_BRACE:
        if (parser->next[-1].kind == TOKEN_CLOSE_SQUARE ||
            ivy_starts_declaration(parser->next[-1].kind))
            ivy_unsupported(parser, "a schema");
        parser_expected(parser, "a formula or a term");
        break;
    case TOKEN_NATIVE:
        ivy_reject_unsupported_word(parser);
        break;
    default:
        parser_expected(parser, "a formula or a term");
    }
    return new_form(parser, FORM_BROKEN, TOKEN_INVALID, parser->next->span);
}

static Form *parse_conditional(Parser *parser, Form *form) {
    form->kind = FORM_CONDITIONAL;
    add_operand(parser, form, parse_nested(parser, LEVEL_ARROW));
    parser_expect(parser, TOKEN_ELSE);
    return add_operand(parser, form, parse_from(parser, LEVEL_CONDITIONAL + 1));
}

static Form *parse_link(Parser *parser, Level level) {
    ivy_check_chain(parser, ++ivy_parse_context(parser)->chain);
    Form *form = parse_from(parser, level);
    ivy_parse_context(parser)->chain--;
    return form;
}

static Form *parse_operation(Parser *parser, Form *left, Level level) {
    TokenKind token = parser_advance(parser)->kind;
    Form *form = add_operand(parser, new_form(parser, FORM_OPERATION, token, left->span), left);
    if (token == TOKEN_IF)
        return parse_conditional(parser, form);
    if (token == TOKEN_COLON || token == TOKEN_ISA) {
        form->kind = token == TOKEN_ISA ? FORM_ISA : FORM_ANNOTATION;
        form->path = ivy_parse_path(parser, "a sort");
        form->span = parser_span_since(parser, form->span);
        return form;
    }
    if (level == LEVEL_ARROW && is_early(parser))
        return add_operand(parser, form, parse_link(parser, level));
    do
        add_operand(parser, form, parse_from(parser, level + 1));
    while ((level == LEVEL_OR || level == LEVEL_AND) && parser_match(parser, token));
    return form;
}

static void warn_of_chain(Parser *parser) {
    diagnostics_warning(parser->diagnostics, parser->next->span,
                        "arrows group to the left, so `p -> q -> r` is `(p -> q) -> r`")
        ->help = "add brackets to say which is meant";
}

static Form *parse_from(Parser *parser, Level loosest) {
    Form *form = parse_operand(parser);
    size_t arrow_count = 0;
    while (next_level(parser) >= loosest) {
        if (next_level(parser) == LEVEL_ARROW && ++arrow_count == 2)
            warn_of_chain(parser);
        form = parse_operation(parser, form, next_level(parser));
    }
    return form;
}

Form *ivy_parse_formula(Parser *parser) {
    return parse_from(parser, LEVEL_ARROW);
}

Form *ivy_parse_value(Parser *parser) {
    return parser_sees(parser, TOKEN_STAR)
               ? new_form(parser, FORM_ANY, TOKEN_STAR, parser_advance(parser)->span)
               : ivy_parse_formula(parser);
}

Form *ivy_parse_condition(Parser *parser) {
    if (!parser_sees(parser, TOKEN_SOME))
        return ivy_parse_value(parser);
    Form *form = new_form(parser, FORM_SOME, TOKEN_SOME, parser_advance(parser)->span);
    form->binders = parse_bound_names(parser);
    add_operand(parser, form, ivy_parse_formula(parser));
    if (!parser_sees_word(parser, "minimizing") && !parser_sees_word(parser, "maximizing"))
        return form;
    form->token = parser_sees_word(parser, "minimizing") ? TOKEN_LESS : TOKEN_GREATER;
    parser_advance(parser);
    return add_operand(parser, form, ivy_parse_formula(parser));
}
