// Parses statements and blocks, and the top level of a file: its imports, invariants and theorem
// headers.
#include <math.h>
#include <string.h>

#include "frontend/tsl/parse/parser.h"

static void parse_statement(Parser *parser, Block *block);

// Counts an expression towards the limit on the whole program.
static Expr *count_towards_limit(Parser *parser, Operand operand, size_t copies) {
    ProgramContext *program = tsl_parse_context(parser)->program;
    bool had_room = program->size <= TSL_MAX_SIZE;
    program->size += operand.expr->size * (copies > 0 ? copies : 1);
    if (program->size <= TSL_MAX_SIZE)
        return operand.expr;
    if (had_room)
        diagnostics_error(parser->diagnostics, operand.span,
                          "with this, the theorems have more than %d parts", TSL_MAX_SIZE)
            ->help = "an inequality counts once for each invariant that it is solved for";
    parser_give_up(parser);
    return operand.expr;
}

static bool is_word(TokenKind kind) {
    return kind == TOKEN_NAME || kind >= tsl_grammar.lexicon->first_keyword;
}

static bool is_separator(TokenKind kind) {
    return kind == TOKEN_SEMICOLON || kind == TOKEN_COMMA;
}

// Returns false at the end of the statements.
static bool find_statement(Parser *parser) {
    while (is_separator(parser_peek(parser)->kind))
        parser_advance(parser);
    TokenKind kind = parser_peek(parser)->kind;
    bool ends_block = kind == TOKEN_CLOSE_BRACE || kind == TOKEN_THEOREM;
    return kind != TOKEN_END && !(ends_block && tsl_parse_context(parser)->block_depth > 0);
}

static void end_statement(Parser *parser, Token *start) {
    const Token *next = parser_peek(parser);
    bool lacks_brace = next->kind == TOKEN_THEOREM && tsl_parse_context(parser)->block_depth > 0;
    bool has_ended = lacks_brace || next->kind == TOKEN_END || is_separator(next->kind) ||
                     next->kind == TOKEN_CLOSE_BRACE || next[-1].kind == TOKEN_CLOSE_BRACE;
    bool starts_another = next->starts_line && is_word(next->kind);
    if (!has_ended && starts_another)
        parser_report_missing_semicolon(parser);
    else if (!has_ended)
        parser_expect(parser, TOKEN_SEMICOLON);
    tsl_recover(parser, start);
}

static Block parse_block(Parser *parser) {
    Block block = {0};
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_BRACE);
    tsl_parse_context(parser)->block_depth++;
    while (find_statement(parser)) {
        Token *start = parser->next;
        parse_statement(parser, &block);
        end_statement(parser, start);
    }
    tsl_parse_context(parser)->block_depth--;
    parser_close_bracket(parser, opener, TOKEN_CLOSE_BRACE);
    return block;
}

static void parse_if(Parser *parser, Statement *statement) {
    do {
        parser_advance(parser);
        Operand test = tsl_parse_expression(parser);
        parser_expect(parser,
                      TOKEN_THEN); // Without it, the test may be only a part of what was meant.
        test.expr = tsl_need_condition(parser, test);
        Arm arm = {.test = count_towards_limit(parser, test, 1)};
        arm.body = parse_block(parser);
        VEC_PUSH(parser->arena, &statement->arms, arm);
        if (!parser_match(parser, TOKEN_ELSE))
            return;
        tsl_warn_if_undecidable(parser, test);
    } while (parser_sees(parser, TOKEN_IF));
    VEC_PUSH(parser->arena, &statement->arms, ((Arm){NULL, parse_block(parser)}));
}

// The name is bound even after an error, so that its uses cause no more.
static void parse_let(Parser *parser) {
    const Token *word = parser_advance(parser);
    if (tsl_parse_context(parser)->block_depth > 0)
        diagnostics_error(parser->diagnostics, word->span, "a `let` cannot be inside an `if`")
            ->help = "move it above the `if`, or use a local, as in `_x is 1`";
    Token name = parser_expect_name(parser, "a name");
    bool is_new = tsl_check_new_name(parser, name);
    if (!parser_match(parser, TOKEN_EQUAL))
        parser_expect(parser, TOKEN_ASSIGN);
    const Token *after_sign = parser->next;
    Expr *value = tsl_parse_expression(parser).expr;
    parser_add_heading(parser, HEADING_CONSTANT, name, word, after_sign, parser->next);
    if (is_new)
        tsl_bind(parser, name.name, parser->is_lost ? tsl_error_expr(parser->arena) : value);
    else if (name.name && name.name[0] == '_')
        tsl_bind(parser, name.name, tsl_error_expr(parser->arena));
}

// `_x = nodes` is an equation, but only if `_x` has been met before.
static bool starts_assignment(const Parser *parser) {
    const Token *first = parser->next;
    return first->kind == TOKEN_NAME &&
           (first[1].kind == TOKEN_IS ||
            (first[1].kind == TOKEN_ASSIGN && first->name[0] == '_' &&
             !map_get(&tsl_parse_context(parser)->bindings, first->name)));
}

// A wrong name is bound after the error, so that its uses cause no more.
static Expr *parse_target(Parser *parser) {
    const Token *name = parser_advance(parser);
    if (name->name[0] == '_')
        return tsl_look_up(parser, name);
    diagnostics_error(parser->diagnostics, name->span, "only a local can be assigned")->help =
        "the name of a local starts with `_`";
    tsl_bind(parser, name->name, tsl_error_expr(parser->arena));
    return tsl_error_expr(parser->arena);
}

static void parse_assignment(Parser *parser, Statement *statement) {
    const Token *name = parser->next;
    statement->target = parse_target(parser);
    const Token *sign = parser_advance(parser);
    if (sign->kind != TOKEN_IS)
        diagnostics_error(parser->diagnostics, sign->span, "a local is assigned with `is`")->fix =
            fix_replace(parser->arena, sign->span, "is");
    Operand value = tsl_parse_expression(parser);
    value.expr = tsl_need_number(parser, value);
    statement->value = count_towards_limit(parser, value, 1);
    Local *local = statement->target->local;
    if (!local)
        return;
    if (!local->is_assigned)
        parser_add_heading(parser, HEADING_VARIABLE, *name, name, sign + 1, parser->next);
    local->is_assigned = true;
    local->is_wide |= value.expr->is_free || tsl_reads_wide_local(value.expr);
}

static Operand parse_setter(Parser *parser) {
    ExprOp op = parser_sees_word(parser, "setmin") ? EXPR_AT_LEAST : EXPR_AT_MOST;
    const Token *name = parser_advance(parser);
    Operands arguments = tsl_parse_arguments(parser);
    Operand result = {tsl_error_expr(parser->arena), parser_span_since(parser, name->span)};
    if (arguments.count != 2 && !parser->is_lost)
        diagnostics_error(parser->diagnostics, result.span, "`%s` takes an invariant and a number",
                          name->name);
    else if (arguments.count == 2 && tsl_need_invariant(parser, arguments.items[0], name->name))
        result.expr = tsl_binary(parser->arena, op, arguments.items[0].expr,
                                 tsl_need_number(parser, arguments.items[1]));
    return result;
}

static void add_hint(Parser *parser, Statement *statement, Operand named, IplSide side) {
    Invariant *invariant = named.expr->invariant;
    for (size_t i = 0; i < statement->hints.count; i++) {
        const Expr *earlier = statement->hints.items[i];
        if (earlier->invariant == invariant && earlier->side != side)
            tsl_reject(parser, &named, "the other end of `%s` has been chosen", invariant->name);
        if (earlier->invariant == invariant)
            return;
    }
    if (tsl_occurrences(statement->value, invariant) > 0)
        VEC_PUSH(parser->arena, &statement->hints,
                 tsl_about(parser->arena, EXPR_BOUND, invariant, side));
    else if (statement->value->op != EXPR_ERROR)
        diagnostics_warning(parser->diagnostics, named.span,
                            "`%s` is not free in this statement, so there is no end to choose",
                            invariant->name);
}

static void parse_hint(Parser *parser, Statement *statement) {
    IplSide side = parser_sees_word(parser, "useMaxFor") ? IPL_MAX : IPL_MIN;
    if (side == IPL_MIN && !parser_sees_word(parser, "useMinFor")) {
        parser_expected(parser, "`useMinFor` or `useMaxFor`");
        return;
    }
    const Token *word = parser_advance(parser);
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    Operand named = tsl_parse_expression(parser);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    if (!tsl_compares(statement->value->op) && statement->value->op != EXPR_ERROR)
        diagnostics_error(parser->diagnostics, word->span, "`%s` goes with a comparison",
                          word->name);
    else if (tsl_need_invariant(parser, named, word->name))
        add_hint(parser, statement, named, side);
}

static void check_assertion(Parser *parser, const Statement *statement, Operand operand) {
    const Expr *value = operand.expr;
    bool bounds_left = tsl_compares(value->op) && value->op != EXPR_UNEQUAL &&
                       value->operands[0]->op == EXPR_INVARIANT;
    if (statement->is_unsolved && !bounds_left)
        tsl_reject(parser, &operand,
                   "`nosolve` needs an invariant alone on the left of `<=`, `>=` or `=`");
    else if (value->op == EXPR_AND)
        tsl_reject(parser, &operand, "`and` joins conditions, not statements")->help =
            "put a `;` between the statements";
    else if (value->op == EXPR_OR)
        tsl_reject(parser, &operand, "a statement cannot leave a choice open")->help =
            "for `a or b`, write `if not a then { b }`";
    else if (value->op == EXPR_NOT || tsl_inspects_bounds(value->op))
        tsl_reject(parser, &operand, "this can be tested in an `if`, but not asserted");
    else if (!value->is_free)
        tsl_reject(parser, &operand, "this has no free invariant, so it bounds nothing")->help =
            "name the invariant to be bounded without `minb` or `maxb`";
}

static void parse_assertion(Parser *parser, Statement *statement) {
    bool is_setter = parser_sees_word(parser, "setmin") || parser_sees_word(parser, "setmax");
    is_setter &= parser_peek_ahead(parser, 1)->kind == TOKEN_OPEN_PAREN;
    statement->is_unsolved = is_setter || parser_match(parser, TOKEN_NOSOLVE);
    Operand operand = is_setter ? parse_setter(parser) : tsl_parse_expression(parser);
    TokenKind next = parser_peek(parser)->kind;
    // If stray tokens follow the expression, the syntax error is the one to report.
    if (next == TOKEN_END || next == TOKEN_COLON || next == TOKEN_CLOSE_BRACE ||
        is_separator(next)) {
        operand.expr = tsl_need_condition(parser, operand);
        check_assertion(parser, statement, operand);
    }
    statement->value = count_towards_limit(
        parser, operand,
        statement->is_unsolved ? 1 : tsl_invariants(parser->arena, operand.expr).count);
    while (parser_match(parser, TOKEN_COLON))
        parse_hint(parser, statement);
}

static void parse_statement(Parser *parser, Block *block) {
    const Token *first = parser->next;
    if (block->count > 0 && VEC_LAST(block)->kind == STATEMENT_STOP)
        diagnostics_warning(parser->diagnostics, first->span,
                            "this never runs, because `null` has ended the theorem")
            ->help = "another theorem starts with a header, as in `theorem name;`";
    if (first->kind == TOKEN_LET) {
        parse_let(parser);
        return;
    }
    Statement *statement =
        tsl_add_statement(parser->arena, block, (Statement){.kind = STATEMENT_ASSERT});
    if (first->kind == TOKEN_IF) {
        statement->kind = STATEMENT_IF;
        parse_if(parser, statement);
    } else if (parser_match(parser, TOKEN_NULL)) {
        statement->kind = STATEMENT_STOP;
    } else if (starts_assignment(parser)) {
        statement->kind = STATEMENT_ASSIGN;
        parse_assignment(parser, statement);
    } else if (first->kind == TOKEN_IMPORT || first->kind == TOKEN_INVARIANT) {
        parser_error(parser,
                     arena_format(parser->arena, "an `%s` cannot be inside an `if`", first->name));
    } else {
        parse_assertion(parser, statement);
    }
    statement->span = parser_span_since(parser, first->span);
}

static void parse_file(ProgramContext *program, const Source *source);

static void end_theorem(Parser *parser) {
    const ParseContext *context = tsl_parse_context(parser);
    const Theorem *theorem = context->theorem;
    tsl_check_locals(parser);
    if (theorem)
        headings_add(parser->diagnostics->arena, parser->headings,
                     (Heading){HEADING_CLAIM, theorem->name, theorem->credit, context->extent,
                               .name_span = theorem->span});
}

static void begin_theorem(Parser *parser, Name name, Span span, Span start) {
    ParseContext *context = tsl_parse_context(parser);
    end_theorem(parser);
    Theorem *theorem = ARENA_NEW(parser->arena, Theorem);
    *theorem = (Theorem){.name = name, .credit = "", .span = span};
    VEC_PUSH(parser->arena, &context->program->theory->theorems, theorem);
    *context =
        (ParseContext){context->program, context->theorems, .theorem = theorem, .extent = start};
}

// The path of `ipl eval`'s text is `<eval>`, and of standard input `<stdin>`.
static Name name_after_file(Theory *theory, const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path + (path[0] == '<');
    const char *end = strrchr(name, path[0] == '<' ? '>' : '.');
    size_t size = end && end > name ? (size_t)(end - name) : strlen(name);
    return names_intern(&theory->names, source_new(theory->arena, path, name, size)->text);
}

// A theorem may have any word for its name.
static void parse_header(Parser *parser) {
    ParseContext *context = tsl_parse_context(parser);
    Span start = parser_advance(parser)->span;
    Token name = parser_peek(parser)->name ? *parser_advance(parser)
                                           : parser_expect_name(parser, "the theorem's name");
    begin_theorem(parser, name.name, name.span, start);
    context->theorem->has_header = true;
    if (parser_sees(parser, TOKEN_STRING))
        context->theorem->credit = parser_take_string(parser).bytes;
    if (!name.name)
        return;
    const Theorem *earlier = map_get(&context->theorems, name.name);
    if (earlier)
        diagnostic_note(diagnostics_error(parser->diagnostics, name.span,
                                          "there is already a theorem `%s` in this file",
                                          name.name),
                        earlier->span, "it is here");
    map_put(parser->arena, &context->theorems, name.name, context->theorem);
}

static void parse_kind(Parser *parser, Invariant *invariant) {
    parser_expect(parser, TOKEN_COLON);
    if (parser_sees_word(parser, "real"))
        invariant->type = IPL_INVARIANT_REAL;
    else if (parser_sees_word(parser, "bool"))
        *invariant =
            (Invariant){invariant->name, .type = IPL_INVARIANT_BOOL, .span = invariant->span};
    else if (!parser_sees_word(parser, "int"))
        parser_expected(parser, "`int`, `real` or `bool`");
    parser_advance(parser);
    if (invariant->type == IPL_INVARIANT_BOOL || !parser_match(parser, TOKEN_GREATER_EQUAL))
        return;
    double sign = parser_match(parser, TOKEN_MINUS) ? -1 : 1;
    double least = sign * tsl_parse_number(parser);
    invariant->least = (invariant->type == IPL_INVARIANT_INT ? ceil(least) : least) + 0.0;
}

// Two files may each declare an invariant that they need, if they agree on it.
static void parse_invariant(Parser *parser) {
    ProgramContext *program = tsl_parse_context(parser)->program;
    const Token *keyword = parser_advance(parser);
    Token name = parser_expect_name(parser, "the invariant's name");
    const Token *kind = parser->next + parser_sees(parser, TOKEN_COLON);
    Invariant invariant = {name.name, 0,        IPL_INVARIANT_INT, IPL_INFINITE_IF_TOLD,
                           -INFINITY, name.span};
    parse_kind(parser, &invariant);
    parser_add_heading(parser, HEADING_VARIABLE, name, keyword, kind, parser->next);
    const Invariant *earlier = name.name ? map_get(&program->invariants, name.name) : NULL;
    bool is_shared = earlier && earlier->span.source && earlier->span.source != name.span.source &&
                     earlier->type == invariant.type && earlier->least == invariant.least;
    if (!is_shared && tsl_check_new_name(parser, name))
        map_put(parser->arena, &program->invariants, name.name,
                tsl_add_invariant(program->theory, invariant));
}

static void reject_extension(Parser *parser) {
    const Token *dot = parser->next;
    bool is_usual = dot[1].name && strcmp(dot[1].name, "tsl") == 0;
    diagnostic_advise(parser_expected(parser, "`;`"),
                      (Advice){"leave out the extension",
                               {span_join(dot->span, dot[1].span), is_usual ? "" : NULL}});
}

// A file is read once, however often it is imported.
static void parse_import(Parser *parser) {
    ProgramContext *program = tsl_parse_context(parser)->program;
    parser_advance(parser);
    Token name = parser_expect_name(parser, "the name of a file, without its extension");
    if (name.name && parser_sees(parser, TOKEN_DOT))
        reject_extension(parser);
    const char *file_names[] = {arena_format(parser->arena, "%s.tsl", name.name ? name.name : ""),
                                NULL};
    Import import = {name.span, file_names, .depth = program->import_depth};
    const Source *source = name.name ? frontend_import(program->job, import) : NULL;
    program->lacks_import |= !source;
    if (!source || set_has(&program->imported, source))
        return;
    program->import_depth++;
    parse_file(program, source);
    program->import_depth--;
}

static void parse_item(Parser *parser, const Source *source) {
    ParseContext *context = tsl_parse_context(parser);
    if (parser_sees(parser, TOKEN_THEOREM)) {
        parse_header(parser);
    } else if (parser_sees(parser, TOKEN_INVARIANT)) {
        parse_invariant(parser);
    } else if (parser_sees(parser, TOKEN_IMPORT)) {
        parse_import(parser);
    } else {
        if (!context->theorem)
            begin_theorem(parser, name_after_file(context->program->theory, source->path),
                          parser->next->span, parser->next->span);
        parse_statement(parser, &context->theorem->body);
    }
}

static void parse_file(ProgramContext *program, const Source *source) {
    ParseContext context = {.program = program};
    Parser parser =
        parser_new(&tsl_grammar, source, &program->theory->names, program->job->diagnostics);
    parser.context = &context;
    parser.headings = source == program->job->source ? program->job->headings : NULL;
    set_add(parser.arena, &program->imported, source);
    while (find_statement(&parser)) {
        Token *start = parser.next;
        parse_item(&parser, source);
        end_statement(&parser, start);
        if (start->kind != TOKEN_INVARIANT && start->kind != TOKEN_IMPORT)
            context.extent = parser_span_since(&parser, context.extent);
    }
    end_theorem(&parser);
}

Theory *tsl_parse(const FrontendJob *job) {
    ProgramContext program = {job, .theory = tsl_theory_new(job->module->arena)};
    const Invariants *builtins = &program.theory->invariants;
    for (size_t i = 0; i < builtins->count; i++)
        map_put(program.theory->arena, &program.invariants, builtins->items[i]->name,
                builtins->items[i]);
    parse_file(&program, job->source);
    return program.theory;
}
