// Statements and blocks.
#include "frontend/tsl/parse/parser.h"

// Counts an expression towards the limit on the whole program.
static Expr *weigh(Parser *parser, Operand operand, size_t copies) {
    Reading *reading = context_of(parser)->reading;
    bool had_room = reading->size <= TSL_MAX_SIZE;
    reading->size += operand.expr->size * (copies > 0 ? copies : 1);
    if (reading->size <= TSL_MAX_SIZE)
        return operand.expr;
    if (had_room)
        diagnostics_error(parser->diagnostics, operand.span,
                          "with this, the theorems have more than %d parts", TSL_MAX_SIZE)
            ->help = "an inequality counts once for each invariant that it is solved for";
    give_up(parser);
    return operand.expr;
}

static bool is_separator(TokenKind kind) {
    return kind == TOKEN_SEMICOLON || kind == TOKEN_COMMA;
}

bool tsl_find_statement(Parser *parser) {
    while (is_separator(peek(parser)->kind))
        advance(parser);
    TokenKind kind = peek(parser)->kind;
    bool ends_block = kind == TOKEN_CLOSE_BRACE || kind == TOKEN_THEOREM;
    return kind != TOKEN_END && !(ends_block && context_of(parser)->block_depth > 0);
}

void tsl_end_statement(Parser *parser, Token *start) {
    const Token *next = peek(parser);
    bool lacks_brace = next->kind == TOKEN_THEOREM && context_of(parser)->block_depth > 0;
    bool has_ended = lacks_brace || next->kind == TOKEN_END || is_separator(next->kind) ||
                     next->kind == TOKEN_CLOSE_BRACE || next[-1].kind == TOKEN_CLOSE_BRACE;
    bool starts_another = next->starts_line && (next->kind == TOKEN_NAME || next->kind >= TOKEN_IF);
    if (!has_ended && starts_another)
        report_missing_semicolon(parser);
    else if (!has_ended)
        expect(parser, TOKEN_SEMICOLON);
    tsl_recover(parser, start);
}

static Block parse_block(Parser *parser) {
    Block block = {0};
    const Token *opener = open_bracket(parser, TOKEN_OPEN_BRACE);
    context_of(parser)->block_depth++;
    while (tsl_find_statement(parser)) {
        Token *start = parser->next;
        tsl_parse_statement(parser, &block);
        tsl_end_statement(parser, start);
    }
    context_of(parser)->block_depth--;
    close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return block;
}

static void parse_if(Parser *parser, Statement *statement) {
    do {
        advance(parser);
        Operand test = tsl_parse_expression(parser);
        expect(parser, TOKEN_THEN); // Without it, the test may be only a part of what was meant.
        test.expr = tsl_need_condition(parser, test);
        Arm arm = {.test = weigh(parser, test, 1)};
        arm.body = parse_block(parser);
        VEC_PUSH(parser->arena, &statement->arms, arm);
        if (!match(parser, TOKEN_ELSE))
            return;
        tsl_warn_of_open_test(parser, test);
    } while (sees(parser, TOKEN_IF));
    VEC_PUSH(parser->arena, &statement->arms, ((Arm){NULL, parse_block(parser)}));
}

// The name is bound even after an error, so that its uses cause no more.
static void parse_let(Parser *parser) {
    const Token *word = advance(parser);
    if (context_of(parser)->block_depth > 0)
        diagnostics_error(parser->diagnostics, word->span, "a `let` cannot be inside an `if`")
            ->help = "move it above the `if`, or use a local, as in `_x is 1`";
    Token name = expect_name(parser, "a name");
    bool is_new = tsl_check_new_name(parser, name);
    if (!match(parser, TOKEN_EQUAL))
        expect(parser, TOKEN_ASSIGN);
    Expr *value = tsl_parse_expression(parser).expr;
    if (is_new)
        tsl_bind(parser, name.name, parser->is_lost ? expr_error(parser->arena) : value);
    else if (name.name && name.name[0] == '_')
        tsl_bind(parser, name.name, expr_error(parser->arena));
}

// `_x = nodes` is an equation, but only if `_x` has been met before.
static bool starts_assignment(const Parser *parser) {
    const Token *first = parser->next;
    return first->kind == TOKEN_NAME &&
           (first[1].kind == TOKEN_IS || (first[1].kind == TOKEN_ASSIGN && first->name[0] == '_' &&
                                          !map_get(&context_of(parser)->bindings, first->name)));
}

// A wrong name is bound after the error, so that its uses cause no more.
static Expr *parse_target(Parser *parser) {
    const Token *name = advance(parser);
    if (name->name[0] == '_')
        return tsl_look_up(parser, name);
    diagnostics_error(parser->diagnostics, name->span, "only a local can be assigned")->help =
        "the name of a local starts with `_`";
    tsl_bind(parser, name->name, expr_error(parser->arena));
    return expr_error(parser->arena);
}

static void parse_assignment(Parser *parser, Statement *statement) {
    statement->target = parse_target(parser);
    if (advance(parser)->kind != TOKEN_IS)
        diagnostics_error(parser->diagnostics, parser->next[-1].span,
                          "a local is assigned with `is`");
    Operand value = tsl_parse_expression(parser);
    value.expr = tsl_need_number(parser, value);
    statement->value = weigh(parser, value, 1);
    Local *local = statement->target->local;
    if (!local)
        return;
    local->is_assigned = true;
    local->is_wide |= value.expr->is_free || tsl_reads_wide_local(value.expr);
}

static Operand parse_setter(Parser *parser) {
    ExprOp op = sees_word(parser, "setmin") ? EXPR_AT_LEAST : EXPR_AT_MOST;
    const Token *name = advance(parser);
    Operands arguments = tsl_parse_arguments(parser);
    Operand result = {expr_error(parser->arena), span_since(parser, name->span)};
    if (arguments.count != 2 && !parser->is_lost)
        diagnostics_error(parser->diagnostics, result.span, "`%s` takes an invariant and a number",
                          name->name);
    else if (arguments.count == 2 && tsl_need_invariant(parser, arguments.items[0], name->name))
        result.expr = expr_binary(parser->arena, op, arguments.items[0].expr,
                                  tsl_need_number(parser, arguments.items[1]));
    return result;
}

static void add_hint(Parser *parser, Statement *statement, Operand named, IplSide side) {
    Invariant *invariant = named.expr->invariant;
    for (size_t i = 0; i < statement->hints.count; i++) {
        const Expr *earlier = statement->hints.items[i];
        if (earlier->invariant == invariant && earlier->side != side)
            tsl_complain(parser, &named, "the other end of `%s` has been chosen", invariant->name);
        if (earlier->invariant == invariant)
            return;
    }
    if (expr_occurrences(statement->value, invariant) > 0)
        VEC_PUSH(parser->arena, &statement->hints,
                 expr_about(parser->arena, EXPR_BOUND, invariant, side));
    else if (statement->value->op != EXPR_ERROR)
        diagnostics_warning(parser->diagnostics, named.span,
                            "`%s` is not free in this statement, so there is no end to choose",
                            invariant->name);
}

static void parse_hint(Parser *parser, Statement *statement) {
    IplSide side = sees_word(parser, "useMaxFor") ? IPL_MAX : IPL_MIN;
    if (side == IPL_MIN && !sees_word(parser, "useMinFor")) {
        expected(parser, "`useMinFor` or `useMaxFor`");
        return;
    }
    const Token *word = advance(parser);
    const Token *opener = open_bracket(parser, TOKEN_OPEN_PAREN);
    Operand named = tsl_parse_expression(parser);
    close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    if (!expr_compares(statement->value->op) && statement->value->op != EXPR_ERROR)
        diagnostics_error(parser->diagnostics, word->span, "`%s` goes with a comparison",
                          word->name);
    else if (tsl_need_invariant(parser, named, word->name))
        add_hint(parser, statement, named, side);
}

static void check_assertion(Parser *parser, const Statement *statement, Operand operand) {
    const Expr *value = operand.expr;
    bool bounds_left = expr_compares(value->op) && value->op != EXPR_UNEQUAL &&
                       value->operands[0]->op == EXPR_INVARIANT;
    if (statement->is_unsolved && !bounds_left)
        tsl_complain(parser, &operand,
                     "`nosolve` needs an invariant alone on the left of `<=`, `>=` or `=`");
    else if (value->op == EXPR_AND)
        tsl_complain(parser, &operand, "`and` joins conditions, not statements")->help =
            "put a `;` between the statements";
    else if (value->op == EXPR_OR)
        tsl_complain(parser, &operand, "a statement cannot leave a choice open")->help =
            "for `a or b`, write `if not a then { b }`";
    else if (value->op == EXPR_NOT || (value->op >= EXPR_DEFINED && value->op <= EXPR_ISSET))
        tsl_complain(parser, &operand, "this can be tested in an `if`, but not asserted");
    else if (!value->is_free)
        tsl_complain(parser, &operand, "this has no free invariant, so it bounds nothing")->help =
            "name the invariant to be bounded without `minb` or `maxb`";
}

static void parse_assertion(Parser *parser, Statement *statement) {
    bool is_setter = sees_word(parser, "setmin") || sees_word(parser, "setmax");
    is_setter &= peek_ahead(parser, 1)->kind == TOKEN_OPEN_PAREN;
    statement->is_unsolved = is_setter || match(parser, TOKEN_NOSOLVE);
    Operand operand = is_setter ? parse_setter(parser) : tsl_parse_expression(parser);
    TokenKind next = peek(parser)->kind;
    // If the statement goes on in some way that it may not, that is the error to report.
    if (next == TOKEN_END || next == TOKEN_COLON || next == TOKEN_CLOSE_BRACE ||
        is_separator(next)) {
        operand.expr = tsl_need_condition(parser, operand);
        check_assertion(parser, statement, operand);
    }
    statement->value =
        weigh(parser, operand,
              statement->is_unsolved ? 1 : expr_invariants(parser->arena, operand.expr).count);
    while (match(parser, TOKEN_COLON))
        parse_hint(parser, statement);
}

void tsl_parse_statement(Parser *parser, Block *block) {
    const Token *first = parser->next;
    if (block->count > 0 && VEC_LAST(block)->kind == STATEMENT_STOP)
        diagnostics_warning(parser->diagnostics, first->span,
                            "this never runs, because `null` has ended the theorem")
            ->help = "another theorem starts with a header, as in `theorem name;`";
    if (first->kind == TOKEN_LET) {
        parse_let(parser);
        return;
    }
    Statement *statement = block_add(parser->arena, block, (Statement){.kind = STATEMENT_ASSERT});
    if (first->kind == TOKEN_IF) {
        statement->kind = STATEMENT_IF;
        parse_if(parser, statement);
    } else if (match(parser, TOKEN_NULL)) {
        statement->kind = STATEMENT_STOP;
    } else if (starts_assignment(parser)) {
        statement->kind = STATEMENT_ASSIGN;
        parse_assignment(parser, statement);
    } else if (first->kind == TOKEN_IMPORT || first->kind == TOKEN_INVARIANT) {
        syntax_error(parser,
                     arena_format(parser->arena, "an `%s` cannot be inside an `if`", first->name));
    } else {
        parse_assertion(parser, statement);
    }
    statement->span = span_since(parser, first->span);
}
