// TSL's lexicon, errors and recovery from them, and the look-up of names.
#include "frontend/tsl/parse/parser.h"

#include <strings.h>

#include "base/suggest.h"

static const char *const spellings[TOKEN_COUNT] = {COMMON_SYMBOLS(TOKEN_SPELLING)
                                                       TSL_TOKENS(TOKEN_SPELLING)};

// In `2nodes` the name is left for the parser, which knows that a `*` is missing.
static TokenKind scan_number(Lexer *lexer) {
    lexer_skip_float(lexer);
    return TOKEN_FLOAT;
}

static const Stray strays[] = {
    {'&', "write `and`", "and"},
    {'|', "write `or`; there is no sign for an absolute value", NULL},
    {'\'', "a credit is written in double quotes", NULL},
    {0x2264, "write `<=`", "<="},
    {0x2265, "write `>=`", ">="},
    {0x2260, "write `!=`", "!="},
    {0},
};

static const Lexicon lexicon = {
    .spellings = spellings,
    .first_keyword = TOKEN_IF,
    .count = TOKEN_COUNT,
    .name_marks = "_",
    .quotes = "\"",
    .scan_number = scan_number,
    .strays = strays,
};

static const Slip slips[] = {
    {NULL, "&&", "write `and`", "and"},
    {NULL, "||", "write `or`", "or"},
    {NULL, "!", "write `not`; there is no factorial", "not"},
    {NULL, "%", "test a remainder with `congruent(x, r, m)`", NULL},
    {"=", "<", "write `<=`", "<="},
    {"=", ">", "write `>=`; an implication is `if ... then { ... }`", ">="},
    {"<", ">", "write `!=`", "!="},
    {"then", NULL, "the statements after `then` go in braces", NULL},
    {"else", NULL, "the statements after `else` go in braces", NULL},
};

static Advice usual_slip(const Parser *parser, TokenKind wanted) {
    const Token *next = parser->next;
    TokenKind before =
        next > parser->first && token_touches_next(next - 1) ? next[-1].kind : TOKEN_END;
    if ((next->kind == TOKEN_NAME || next->kind == TOKEN_OPEN_PAREN) &&
        (before == TOKEN_FLOAT || before == TOKEN_CLOSE_PAREN))
        return (Advice){"a product needs a `*`", fix_before(next->span, "*")};
    if (next->kind == TOKEN_ELSE && next > parser->first && next[-1].kind == TOKEN_SEMICOLON) {
        bool follows_block = next - 1 > parser->first && next[-2].kind == TOKEN_CLOSE_BRACE;
        return (Advice){"no `;` goes between `}` and `else`",
                        {next[-1].span, follows_block ? "" : NULL}};
    }
    if (wanted == TOKEN_THEN && next->kind == TOKEN_OPEN_BRACE)
        return (Advice){.fix = fix_after(next[-1].span, " then")};
    return parser_find_slip(parser, slips, COUNT_OF(slips));
}

const Grammar tsl_grammar = {&lexicon, "name an inner part with `let`", usual_slip};

static bool starts_declaration(const Token *token) {
    return token->starts_line && (token->kind == TOKEN_IMPORT || token->kind == TOKEN_INVARIANT ||
                                  token->kind == TOKEN_THEOREM);
}

void tsl_recover(Parser *parser, Token *start) {
    if (!parser->is_lost || parser->has_given_up)
        return;
    bool is_in_block = tsl_parse_context(parser)->block_depth > 0;
    int braces = 0;
    int parens = 0;
    Token *token = start;
    for (; token->kind != TOKEN_END; token++) {
        bool ends = token->kind == TOKEN_SEMICOLON ||
                    (token->kind == TOKEN_CLOSE_BRACE && is_in_block) ||
                    (token->kind == TOKEN_COMMA && is_in_block && parens <= 0);
        if (token >= parser->next && token > start &&
            ((ends && braces <= 0) || starts_declaration(token)))
            break;
        braces += (token->kind == TOKEN_OPEN_BRACE) - (token->kind == TOKEN_CLOSE_BRACE);
        parens += (token->kind == TOKEN_OPEN_PAREN) - (token->kind == TOKEN_CLOSE_PAREN);
    }
    parser_resume_at(parser, token);
    if (starts_declaration(token))
        parser->last_blamed = token;
}

Diagnostic *tsl_reject(Parser *parser, Operand *operand, const char *format, ...) {
    if (parser->is_lost || operand->expr->op == EXPR_ERROR)
        return diagnostics_unshown(parser->diagnostics);
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(parser->arena, format, arguments);
    va_end(arguments);
    operand->expr = tsl_error_expr(parser->arena);
    return diagnostics_error(parser->diagnostics, operand->span, "%s", message);
}

Expr *tsl_need_number(Parser *parser, Operand operand) {
    if (!tsl_is_condition(operand.expr))
        return operand.expr;
    tsl_reject(parser, &operand, "expected a number, but `%s` is true or false",
               span_excerpt(parser->arena, operand.span));
    return tsl_error_expr(parser->arena);
}

Expr *tsl_need_condition(Parser *parser, Operand operand) {
    if (tsl_is_condition(operand.expr))
        return operand.expr;
    const char *text = span_excerpt(parser->arena, operand.span);
    tsl_reject(parser, &operand, "`%s` is a number, so it is neither true nor false", text)->help =
        arena_format(parser->arena, "compare it, as in `%s >= 3`", text);
    return tsl_error_expr(parser->arena);
}

Invariant *tsl_need_invariant(Parser *parser, Operand operand, const char *user) {
    if (operand.expr->op == EXPR_INVARIANT)
        return operand.expr->invariant;
    tsl_reject(parser, &operand, "`%s` needs the name of a numeric invariant here", user);
    return NULL;
}

// Invariants belong to the program, and each `let` and local to its theorem.

void tsl_bind(Parser *parser, Name name, Expr *value) {
    ParseContext *context = tsl_parse_context(parser);
    map_put(parser->arena, &context->bindings, name, value);
    VEC_PUSH(parser->arena, &context->binding_names, name);
}

static Advice advise_on_word(const Token *name) {
    static const struct {
        const char *word;
        const char *help;
        const char *meant;
    } words[] = {
        {"true", "a boolean is stated as `planar` or `not planar`", NULL},
        {"false", "a boolean is stated as `planar` or `not planar`", NULL},
        {"inf", "write `undefined x` for an infinite value", NULL},
        {"infinity", "write `undefined x` for an infinite value", NULL},
        {"pi", "write `pi()`", "pi()"},
        {"elif", "write `else if`", "else if"},
        {"vertices", "did you mean `nodes`?", "nodes"},
        {"order", "did you mean `nodes`?", "nodes"},
        {"size", "did you mean `edges`?", "edges"},
    };
    for (size_t i = 0; i < COUNT_OF(words); i++)
        if (strcasecmp(name->name, words[i].word) == 0)
            return (Advice){words[i].help, {name->span, words[i].meant}};
    return (Advice){0};
}

static Advice suggest_name(const Parser *parser, Name name, Span span) {
    const ParseContext *context = tsl_parse_context(parser);
    const Invariants *invariants = &context->program->theory->invariants;
    IplSuggestion suggestion = {.typed = name};
    if (diagnostics_are_full(parser->diagnostics))
        return (Advice){0};
    for (size_t i = 0; i < context->binding_names.count; i++) {
        const Expr *bound = map_get(&context->bindings, context->binding_names.items[i]);
        if (bound->op != EXPR_LOCAL || bound->local->is_assigned)
            ipl_suggest_consider(&suggestion, context->binding_names.items[i]);
    }
    for (size_t i = 0; i < invariants->count; i++)
        ipl_suggest_consider(&suggestion, invariants->items[i]->name);
    if (!suggestion.best &&
        map_get(&context->bindings, names_format(&context->program->theory->names, "_%s", name)))
        suggestion.best = arena_format(parser->arena, "_%s", name);
    return suggest_advice(parser->arena, &suggestion, span);
}

static Expr *reject_name(Parser *parser, const Token *name) {
    if (tsl_parse_context(parser)->program->lacks_import)
        return tsl_error_expr(parser->arena);
    Diagnostic *error =
        diagnostics_error(parser->diagnostics, name->span, "unknown name `%s`", name->name);
    diagnostic_advise(error, advise_on_word(name));
    if (!error->help)
        diagnostic_advise(error, suggest_name(parser, name->name, name->span));
    if (!error->help)
        error->help = arena_format(
            parser->arena,
            "the manual lists the invariants; `invariant %s : int >= 0;` declares another",
            name->name);
    return tsl_error_expr(parser->arena);
}

// A local may be read above its assignment, where it is unset.
Expr *tsl_look_up(Parser *parser, const Token *name) {
    ParseContext *context = tsl_parse_context(parser);
    Invariant *invariant = map_get(&context->program->invariants, name->name);
    Expr *bound = map_get(&context->bindings, name->name);
    if (bound)
        return bound;
    if (invariant && set_add(parser->arena, &context->named, invariant))
        VEC_PUSH(parser->arena, &context->theorem->invariants, invariant);
    if (invariant)
        return tsl_about(parser->arena,
                         invariant->type == IPL_INVARIANT_BOOL ? EXPR_FLAG : EXPR_INVARIANT,
                         invariant, IPL_MIN);
    if (name->name[0] != '_')
        return reject_name(parser, name);
    Local *local = tsl_add_local(parser->arena, context->theorem, name->name);
    local->span = name->span;
    bound = tsl_local(parser->arena, EXPR_LOCAL, local, IPL_MIN);
    tsl_bind(parser, name->name, bound);
    return bound;
}

bool tsl_check_new_name(Parser *parser, Token name) {
    const ParseContext *context = tsl_parse_context(parser);
    const char *problem = NULL;
    if (!name.name)
        return false;
    if (name.name[0] == '_')
        problem = "starts with `_`, as only a local's name does";
    else if (map_get(&context->program->invariants, name.name))
        problem = "is already an invariant";
    else if (map_get(&context->bindings, name.name))
        problem = "already has a `let` in this theorem";
    if (problem)
        diagnostics_error(parser->diagnostics, name.span, "`%s` %s", name.name, problem);
    return !problem;
}

void tsl_check_locals(Parser *parser) {
    const Theorem *theorem = tsl_parse_context(parser)->theorem;
    for (size_t i = 0; theorem && !parser->has_given_up && i < theorem->locals.count; i++) {
        const Local *local = theorem->locals.items[i];
        if (local->is_assigned)
            continue;
        Diagnostic *error =
            diagnostics_error(parser->diagnostics, local->span, "unknown name `%s`", local->name);
        diagnostic_advise(error, suggest_name(parser, local->name, local->span));
        if (!error->help)
            error->help = arena_format(
                parser->arena, "a local gets its value from `%s is ...` in the same theorem",
                local->name);
    }
}

bool tsl_reads_wide_local(const Expr *expr) {
    for (size_t i = 0; i < expr->count && expr->has_local; i++)
        if (tsl_reads_wide_local(expr->operands[i]))
            return true;
    return expr->op == EXPR_LOCAL && expr->local->is_wide;
}

static bool may_be_undecided(const Expr *test) {
    if (!test->is_free || !tsl_is_connective(test->op))
        return !test->is_free && tsl_reads_wide_local(test);
    return test->op != EXPR_NOT &&
           (may_be_undecided(test->operands[0]) || may_be_undecided(test->operands[1]));
}

void tsl_warn_if_undecidable(Parser *parser, Operand test) {
    if (test.expr->size <= TSL_MAX_SIZE && may_be_undecided(test.expr))
        diagnostics_warning(parser->diagnostics, test.span,
                            "this tests a local that holds a range, so it counts as false whenever "
                            "the range leaves it open")
            ->help = "with `let` in place of the local, it is false only when it is refuted";
}
