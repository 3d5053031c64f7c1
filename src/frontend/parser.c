#include "frontend/parser.h"

#include <string.h>

#include "frontend/frontend.h"

Parser parser_new(const Grammar *grammar, const Source *source, Names *names,
                  Diagnostics *diagnostics) {
    Token *tokens = lexer_run(grammar->lexicon, source, names, diagnostics);
    return (Parser){.grammar = grammar,
                    .arena = names->arena,
                    .names = names,
                    .diagnostics = diagnostics,
                    .first = tokens,
                    .next = tokens,
                    .nothing = {TOKEN_END, .span = tokens->span}};
}

const Token *parser_peek_ahead(const Parser *parser, size_t distance) {
    if (parser->is_lost)
        return &parser->nothing;
    const Token *token = parser->next;
    for (; distance > 0 && token->kind != TOKEN_END; distance--)
        token++;
    return token;
}

bool parser_sees_word(const Parser *parser, const char *word) {
    return parser_sees(parser, TOKEN_NAME) && name_is(parser->next->name, word);
}

// A string or comment that is never closed takes the rest of the file, closing brackets and all.
static bool lexer_has_reported(const Parser *parser) {
    const Token *token = parser->next;
    return token->kind == TOKEN_INVALID ||
           (token->kind == TOKEN_END && token > parser->first && token[-1].kind == TOKEN_INVALID);
}

// The end of the file is shown just after the last token, where something is missing.
static Span blamed_span(const Parser *parser) {
    const Token *token = parser->next;
    if (token->kind != TOKEN_END || token == parser->first)
        return token->span;
    return (Span){token->span.source, token[-1].span.end, token[-1].span.end};
}

Diagnostic *parser_error(Parser *parser, const char *message) {
    bool is_news =
        !parser->is_lost && parser->next != parser->last_blamed && !lexer_has_reported(parser);
    parser->is_lost = true;
    parser->last_blamed = parser->next;
    if (!is_news)
        return diagnostics_unshown(parser->diagnostics);
    Diagnostic *error = diagnostics_error(parser->diagnostics, blamed_span(parser), "%s", message);
    error->is_at_end = parser->next->kind == TOKEN_END;
    return error;
}

Diagnostic *parser_expected(Parser *parser, const char *what) {
    const Token *token = parser->next;
    bool is_typed = token->span.source->is_typed;
    const char *end = is_typed ? "the end of the input" : "the end of the file";
    const char *found =
        token->kind == TOKEN_END
            ? end
            : arena_format(parser->arena, "`%s`", span_excerpt(parser->arena, token->span));
    Diagnostic *error =
        parser_error(parser, arena_format(parser->arena, "expected %s, found %s", what, found));
    diagnostic_advise(error, parser->grammar->usual_slip(parser, TOKEN_INVALID));
    return error;
}

static const char *spelling(const Parser *parser, TokenKind kind) {
    return parser->grammar->lexicon->spellings[kind];
}

static Diagnostic *expected_token(Parser *parser, TokenKind kind) {
    Diagnostic *error =
        parser_expected(parser, arena_format(parser->arena, "`%s`", spelling(parser, kind)));
    diagnostic_advise(error, parser->grammar->usual_slip(parser, kind));
    return error;
}

void parser_expect(Parser *parser, TokenKind kind) {
    if (!parser_match(parser, kind))
        expected_token(parser, kind);
}

Token parser_expect_name(Parser *parser, const char *what) {
    const Token *token = parser_peek(parser);
    if (parser_match(parser, TOKEN_NAME))
        return *token;
    Diagnostic *error = parser_expected(parser, what);
    if (token->kind >= parser->grammar->lexicon->first_keyword)
        diagnostic_advise(
            error,
            (Advice){.help = arena_format(parser->arena, "`%s` is a reserved word", token->name)});
    return (Token){.span = parser->next->span, .name = parser->missing_name};
}

Token parser_expect_dotted_name(Parser *parser, Token first,
                                Token (*read_part)(Parser *, const char *what), const char *what) {
    if (!parser_sees(parser, TOKEN_DOT))
        return first;
    Text text = {.arena = parser->arena};
    text_add(&text, first.name);
    int outer_nesting = parser->nesting;
    while (parser_match(parser, TOKEN_DOT)) {
        Name part = read_part(parser, what).name;
        text_format(&text, ".%s", part ? part : "");
        parser_nest(parser);
    }
    parser->nesting = outer_nesting;
    first.name = names_intern(parser->names, text_string(&text));
    first.span = parser_span_since(parser, first.span);
    return first;
}

Bytes parser_take_string(Parser *parser) {
    Span span = parser_advance(parser)->span;
    char *bytes = arena_allocate(parser->arena, span.end - span.start);
    size_t size = 0;
    ipl_unescape(span.source->text + span.start + 1, span.source->text + span.end - 1,
                 IPL_NOTATION_LITERAL, bytes, &size);
    return (Bytes){bytes, size};
}

void parser_report_missing_semicolon(Parser *parser) {
    Fix fix = fix_after(parser->next[-1].span, ";");
    diagnostics_error(parser->diagnostics, fix.span, "expected `;` here")->fix = fix;
}

void parser_give_up(Parser *parser) {
    parser->is_lost = parser->has_given_up = true;
}

void parser_nest(Parser *parser) {
    if (++parser->nesting <= FRONTEND_MAX_NESTING || parser->is_lost)
        return;
    parser_error(parser, arena_format(parser->arena, "this is nested more than %d levels deep",
                                      FRONTEND_MAX_NESTING))
        ->help = parser->grammar->nesting_help;
    parser_give_up(parser);
}

void parser_unnest(Parser *parser) {
    parser->nesting--;
}

const Token *parser_open_bracket(Parser *parser, TokenKind kind) {
    const Token *opener = parser->next;
    parser_nest(parser);
    parser_expect(parser, kind);
    parser->open_brackets++;
    return opener;
}

// The spaces at the start of a token's line.
static Span indentation(const Token *token) {
    const Source *source = token->span.source;
    Span line = source_line(source, source_position(source, token->span.start).line);
    line.end = line.start + (uint32_t)strspn(source->text + line.start, " \t");
    return line;
}

// Whether the next token ends the opener's line and those that are indented under it.
static bool has_left_lines(const Parser *parser, const Token *opener) {
    Span outer = indentation(opener);
    const Token *token = opener + 1;
    for (; token->kind != TOKEN_END && token <= parser->next; token++) {
        Span inner = token->starts_line ? indentation(token) : outer;
        if (token->starts_line && inner.end - inner.start <= outer.end - outer.start)
            break;
    }
    return token == parser->next;
}

// Whether the file has just one more of the opener than of the closer.
static bool lacks_one(Parser *parser, TokenKind opener, TokenKind closer) {
    if (!parser->token_counts) {
        parser->token_counts =
            ARENA_ARRAY(parser->arena, size_t, (size_t)parser->grammar->lexicon->count);
        for (const Token *token = parser->first; token->kind != TOKEN_END; token++)
            parser->token_counts[token->kind]++;
    }
    return parser->token_counts[opener] == parser->token_counts[closer] + 1;
}

// A missing closer is put in only where the layout shows that it belongs. A block's brace gets a
// line of its own, after any comment on the last statement.
static Fix supply_closer(Parser *parser, const Token *opener, TokenKind kind) {
    const Token *next = parser->next;
    Span last = next[-1].span;
    if (kind == TOKEN_GREATER || !lacks_one(parser, opener->kind, kind))
        return (Fix){0};
    if (kind == TOKEN_CLOSE_PAREN &&
        (next->kind == TOKEN_SEMICOLON || next->kind == TOKEN_OPEN_BRACE))
        return fix_after(last, ")");
    if (!has_left_lines(parser, opener))
        return (Fix){0};
    bool is_spaced = opener + 1 < next && !token_touches_next(opener);
    if (!is_spaced || !opener[1].starts_line)
        return fix_after(last, arena_format(parser->arena, "%s%s", is_spaced ? " " : "",
                                            spelling(parser, kind)));
    Span margin = indentation(opener);
    const char *text = last.source->text;
    if (next->comments && !memchr(text + last.end, '\n', next->comments->items[0].start - last.end))
        last = next->comments->items[0];
    return fix_after(last, arena_format(parser->arena, "\n%.*s%s", (int)(margin.end - margin.start),
                                        text + margin.start, spelling(parser, kind)));
}

void parser_close_bracket(Parser *parser, const Token *opener, TokenKind kind) {
    parser->open_brackets--;
    parser_unnest(parser);
    if (parser_match(parser, kind) || parser->is_lost)
        return;
    bool is_news = parser->next != parser->last_blamed;
    Diagnostic *error = expected_token(parser, kind);
    diagnostic_note(
        error, opener->span,
        arena_format(parser->arena, "to close this `%s`", spelling(parser, opener->kind)));
    if (is_news && !error->help && !diagnostics_are_full(parser->diagnostics))
        error->fix = supply_closer(parser, opener, kind);
}

bool parser_has_item(Parser *parser, size_t count_so_far, TokenKind closer) {
    if (count_so_far > 0 && !parser_match(parser, TOKEN_COMMA))
        return false;
    return !parser_sees(parser, closer) && !parser_sees(parser, TOKEN_END);
}

Span parser_span_since(const Parser *parser, Span first) {
    if (parser->next > parser->first && parser->next[-1].span.end > first.start)
        first.end = parser->next[-1].span.end;
    return first;
}

const char *parser_quote_tokens(Arena *arena, const Token *first, const Token *end) {
    Text text = {.arena = arena};
    for (const Token *token = first; token < end; token++) {
        Span span = token->span;
        text_add(&text, token > first && !token_touches_next(token - 1) ? " " : "");
        for (const char *at = span.source->text + span.start; at < span.source->text + span.end;
             at++)
            text_add_bytes(&text, (unsigned char)*at < ' ' ? " " : at, 1);
    }
    return text_string(&text);
}

void parser_add_heading(Parser *parser, HeadingKind kind, Token name, const Token *first,
                        const Token *detail, const Token *detail_end) {
    if (parser->headings)
        headings_add(parser->diagnostics->arena, parser->headings,
                     (Heading){kind, name.name,
                               parser_quote_tokens(parser->arena, detail, detail_end),
                               parser_span_since(parser, first->span), .name_span = name.span});
}

// If the skip has taken the rest of the file, a missing closer is no news.
void parser_resume_at(Parser *parser, Token *token) {
    if (token->kind == TOKEN_END)
        parser->last_blamed = token;
    parser->next = token;
    parser->is_lost = false;
}

static bool is_spelt(const Token *token, const char *text) {
    return !text || span_spells(token->span, text);
}

bool parser_ends_operand(const Token *token) {
    return token_is_operand(token->kind) || token->kind == TOKEN_CLOSE_PAREN ||
           token->kind == TOKEN_CLOSE_SQUARE || is_spelt(token, "true") ||
           is_spelt(token, "false") || is_spelt(token, "this");
}

// The right operator is no mend in the wrong place: `!` goes before an operand, and the rest after.
static Fix fix_operator(const Parser *parser, const Slip *slip) {
    const Token *last = parser->next;
    const Token *first = slip->before ? last - 1 : last;
    bool is_infix = first > parser->first && parser_ends_operand(first - 1);
    if (!slip->meant || is_infix == (last->kind == TOKEN_NOT) ||
        (first < last && !token_touches_next(first)))
        return (Fix){0};
    return fix_replace(parser->arena, span_join(first->span, last->span), slip->meant);
}

Advice parser_find_slip(const Parser *parser, const Slip *slips, size_t count) {
    const Token *token = parser->next;
    for (size_t i = 0; i < count && token > parser->first; i++)
        if (is_spelt(token - 1, slips[i].before) && is_spelt(token, slips[i].token))
            return (Advice){slips[i].help, fix_operator(parser, &slips[i])};
    return (Advice){0};
}

Fix parser_fix_by_dropping(const Token *token) {
    Span span = token->span;
    span.end += (uint32_t)strspn(span.source->text + span.end, " \t");
    return (Fix){span, ""};
}
