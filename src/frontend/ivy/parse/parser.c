// Ivy's lexicon, the `#lang` line, recovery from syntax errors, and the rules for names that the
// rest of the parser shares.
#include "frontend/ivy/parse/parser.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "frontend/ivy/syntax.h"
#include "support/number.h"

static const char *const spellings[TOKEN_COUNT] = {COMMON_SYMBOLS(TOKEN_SPELLING)
                                                       IVY_TOKENS(TOKEN_SPELLING)};

// There are no fractions, so a point before a digit ends a quantifier's variables.
static TokenKind scan_number(Lexer *lexer) {
    if (lexer_take(lexer, "."))
        return TOKEN_DOT;
    lexer_skip_digits(lexer);
    return lexer_end_number(lexer, TOKEN_INT);
}

static const Stray strays[] = {
    {0xAC, "write `~`", "~"},
    {0x2192, "write `->`", "->"},
    {0x2200, "write `forall`", "forall"},
    {0x2203, "write `exists`", "exists"},
    {0x2227, "write `&`", "&"},
    {0x2228, "write `|`", "|"},
    {0x2260, "write `~=`", "~="},
    {'$', "named binders are not supported", NULL},
    {'^', "keyword parameters are not supported", NULL},
    {0},
};

const Lexicon ivy_lexicon = {
    .spellings = spellings,
    .first_keyword = TOKEN_IF,
    .count = TOKEN_COUNT,
    .name_marks = "_",
    .quotes = "\"",
    .has_hash_comments = true,
    .scan_number = scan_number,
    .strays = strays,
};

static Path path_of(const Parser *parser, Span span) {
    return (Path){
        names_intern_bytes(parser->names, span.source->text + span.start, span.end - span.start),
        span};
}

Path ivy_take_token(Parser *parser) {
    return path_of(parser, parser_advance(parser)->span);
}

static bool sees_member(const Parser *parser) {
    return parser_sees(parser, TOKEN_DOT) && parser_peek_ahead(parser, 1)->kind == TOKEN_NAME &&
           !ivy_is_variable_name(parser_peek_ahead(parser, 1)->name);
}

Path ivy_parse_path(Parser *parser, const char *what) {
    Token first = parser_sees(parser, TOKEN_THIS) ? *parser_advance(parser)
                                                  : parser_expect_name(parser, what);
    if (!first.name || !sees_member(parser))
        return (Path){first.name, first.span};
    Text text = {.arena = parser->arena};
    text_add(&text, first.name);
    while (sees_member(parser)) {
        parser_advance(parser);
        text_format(&text, ".%s", parser_advance(parser)->name);
    }
    return (Path){names_intern(parser->names, text_string(&text)),
                  parser_span_since(parser, first.span)};
}

Path ivy_parse_label(Parser *parser) {
    if (!parser_sees(parser, TOKEN_OPEN_SQUARE))
        return (Path){0};
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_SQUARE);
    bool is_lone_word =
        parser_sees(parser, TOKEN_INT) || parser_peek(parser)->kind >= ivy_lexicon.first_keyword;
    Path label = is_lone_word ? ivy_take_token(parser) : ivy_parse_path(parser, "a label");
    parser_close_bracket(parser, opener, TOKEN_CLOSE_SQUARE);
    return label;
}

// In `forall X:t.p(X)` the sort is `t`, but in `forall X:o.t. p(X)` it can only be `o.t`.
static bool sees_dotted_sort(const Parser *parser) {
    const Token *token = parser_peek(parser);
    if (parser->is_lost || token->kind == TOKEN_END)
        return false;
    while (token[1].kind == TOKEN_DOT && token[2].kind == TOKEN_NAME && token_touches_next(token) &&
           token_touches_next(token + 1) && !ivy_is_variable_name(token[2].name))
        token += 2;
    bool is_ended = token[1].kind == TOKEN_COMMA || token[1].kind == TOKEN_DOT;
    return token != parser->next && is_ended;
}

static Path parse_sort_before_dot(Parser *parser) {
    if (!sees_dotted_sort(parser)) {
        Token name = parser_sees(parser, TOKEN_THIS) ? *parser_advance(parser)
                                                     : parser_expect_name(parser, "a sort");
        return (Path){name.name, name.span};
    }
    Span first = parser_advance(parser)->span;
    while (sees_member(parser) && token_touches_next(parser->next - 1) &&
           token_touches_next(parser->next))
        parser->next += 2;
    return path_of(parser, parser_span_since(parser, first));
}

static Binder parse_binder(Parser *parser, bool precedes_dot) {
    Token name = parser_expect_name(parser, "a name");
    Binder binder = {.name = {name.name, name.span}};
    if (parser_match(parser, TOKEN_COLON))
        binder.sort =
            precedes_dot ? parse_sort_before_dot(parser) : ivy_parse_path(parser, "a sort");
    return binder;
}

Binder ivy_parse_binder(Parser *parser) {
    return parse_binder(parser, false);
}

Binders ivy_parse_binders(Parser *parser, bool precedes_dot) {
    Binders binders = {0};
    do {
        parser_nest(parser); // Each binder may become a nested loop.
        VEC_PUSH(parser->arena, &binders, parse_binder(parser, precedes_dot));
    } while (parser_match(parser, TOKEN_COMMA));
    parser->nesting -= (int)binders.count;
    return binders;
}

Binders ivy_parse_parameters(Parser *parser) {
    Binders binders = {0};
    if (!parser_sees(parser, TOKEN_OPEN_PAREN))
        return binders;
    const Token *opener = parser_open_bracket(parser, TOKEN_OPEN_PAREN);
    if (!parser_sees(parser, TOKEN_CLOSE_PAREN))
        binders = ivy_parse_binders(parser, false);
    parser_close_bracket(parser, opener, TOKEN_CLOSE_PAREN);
    return binders;
}

static const char *const unsupported_words[] = {
    "around",      "attribute", "autoinstance", "before",     "class",    "common",     "concept",
    "constructor", "debug",     "delegate",     "destructor", "execute",  "explicit",   "extract",
    "field",       "finite",    "for",          "ghost",      "global",   "implement",  "import",
    "let",         "macro",     "method",       "mixin",      "mixord",   "named",      "parameter",
    "process",     "progress",  "proof",        "rely",       "scenario", "schema",     "state",
    "struct",      "subclass",  "theorem",      "thunk",      "trusted",  "unprovable", "update",
    "template",    "using",     "wire",
};

static const Slip slips[] = {
    {NULL, "==", "equality is written `=`", "="},
    {NULL, "!=", "write `~=`", "~="},
    {NULL, "!", "`not` is written `~`", "~"},
    {NULL, "&&", "`and` is written `&`", "&"},
    {NULL, "||", "`or` is written `|`", "|"},
    {NULL, "and", "`and` is written `&`", "&"},
    {NULL, "or", "`or` is written `|`", "|"},
    {NULL, "-", "there is no unary minus; subtract from 0", NULL},
    {NULL, "/", "a comment starts with `#`", NULL},
    {"=", ">", "implication is written `->`", "->"},
};

static Advice usual_slip(const Parser *parser, TokenKind wanted) {
    const Token *token = parser->next;
    if (wanted == TOKEN_BECOMES && token->kind == TOKEN_ASSIGN)
        return (Advice){"an assignment is written `:=`", {token->span, ":="}};
    if (wanted == TOKEN_ELSE && token->kind == TOKEN_OPEN_BRACE)
        return (Advice){.help = "if that `if` starts a statement, put `;` before it"};
    Advice advice = parser_find_slip(parser, slips, COUNT_OF(slips));
    if (wanted == TOKEN_BECOMES)
        advice.fix = (Fix){0}; // No operator can follow the start of a statement.
    else if (token->kind == TOKEN_SLASH && token[1].kind == TOKEN_SLASH &&
             token_touches_next(token))
        advice.fix = (Fix){span_join(token->span, token[1].span), "#"};
    else if (wanted == TOKEN_ASSIGN && token->kind == TOKEN_OPEN_BRACE)
        advice.fix = fix_before(token->span, "= ");
    else if (wanted == TOKEN_SEMICOLON && token->starts_line && !advice.help)
        advice.fix = fix_after(token[-1].span, ";");
    return advice;
}

static const Grammar grammar = {&ivy_lexicon, "give a part of it a name, as a derived relation",
                                usual_slip};

Diagnostic *ivy_unsupported(Parser *parser, const char *what) {
    return parser_error(parser, arena_format(parser->arena, "%s is not supported", what));
}

static bool is_unsupported_word(const Token *token) {
    for (size_t i = 0; i < COUNT_OF(unsupported_words) && token->kind == TOKEN_NAME; i++)
        if (strcmp(token->name, unsupported_words[i]) == 0)
            return true;
    return false;
}

bool ivy_reject_unsupported_word(Parser *parser) {
    if (parser_sees(parser, TOKEN_NATIVE))
        ivy_unsupported(parser, "native code");
    else if (is_unsupported_word(parser_peek(parser)))
        ivy_unsupported(parser, arena_format(parser->arena, "`%s`", parser_peek(parser)->name));
    return parser->is_lost;
}

void ivy_check_chain(Parser *parser, size_t length) {
    if (length <= IVY_MAX_CHAIN || parser->is_lost)
        return;
    parser_error(parser,
                 arena_format(parser->arena, "this chain has more than %d links", IVY_MAX_CHAIN));
    parser_give_up(parser);
}

static bool is_fresh_start(const Token *token, bool is_statement) {
    if (is_statement)
        return token[-1].kind == TOKEN_SEMICOLON;
    return token->starts_line &&
           (ivy_starts_declaration(token->kind) || is_unsupported_word(token));
}

void ivy_recover(Parser *parser, Token *start, bool is_statement) {
    if (!parser->is_lost || parser->has_given_up)
        return;
    Token *token = start;
    for (size_t depth = 0; token->kind != TOKEN_END; token++) {
        bool may_stop = depth == 0 && token > start && token >= parser->next;
        if (may_stop && (token->kind == TOKEN_CLOSE_BRACE || is_fresh_start(token, is_statement)))
            break;
        depth += token->kind == TOKEN_OPEN_BRACE;
        depth -= token->kind == TOKEN_CLOSE_BRACE && depth > 0;
    }
    parser_resume_at(parser, token);
}

static Span trimmed_line(const Source *source, uint32_t number) {
    Span line = source_line(source, number);
    line.start += (uint32_t)strspn(source->text + line.start, " \t");
    while (line.end > line.start && strchr(" \t", source->text[line.end - 1]))
        line.end--;
    return line;
}

static bool is_header(Span line) {
    const char *text = line.source->text + line.start;
    return strncmp(text, "#lang", strlen("#lang")) == 0 && strchr(" \t", text[strlen("#lang")]);
}

// Finds the `#lang` line, which blank lines and comments may precede. Returns some other line if
// there is none.
static Span header_of(const Source *source) {
    Span line = trimmed_line(source, 1);
    for (uint32_t number = 2; number <= source->line_starts.count && !is_header(line) &&
                              (line.start == line.end || source->text[line.start] == '#');
         number++)
        line = trimmed_line(source, number);
    return line;
}

static int read_version(const Source *source, int usual, Diagnostics *diagnostics) {
    Span line = header_of(source);
    if (!is_header(line))
        return usual;
    const char *text = source->text + line.start + strlen("#lang");
    text += strspn(text, " \t");
    const char *name = arena_copy(diagnostics->arena, text, strcspn(text, " \t\n"));
    if (strcmp(name, "ivy") == 0)
        return usual;
    for (int version = 0; version <= IVY_LAST_VERSION; version++)
        if (strcmp(name, version ? arena_format(diagnostics->arena, "ivy1.%d", version) : "ivy1") ==
            0)
            return version;
    diagnostics_error(diagnostics, line, "this language or version is not supported")->help =
        arena_format(diagnostics->arena, "the versions go up to `#lang ivy1.%d`", IVY_LAST_VERSION);
    return usual;
}

ParsedFile ivy_parse(const Source *source, int version, Names *names, Diagnostics *diagnostics,
                     Headings *headings) {
    ParseContext context = {.file.version = read_version(source, version, diagnostics)};
    Parser parser = parser_new(&grammar, source, names, diagnostics);
    parser.context = &context;
    parser.headings = headings;
    context.file.declarations = ivy_parse_declarations(&parser, TOKEN_END);
    context.file.lacks_names |= parser.has_given_up;
    return context.file;
}
