// Parses S-expressions straight from the text. A wrong word becomes an error node and parsing goes
// on, but a wrong bracket ends it.
#include <assert.h>
#include <ctype.h>
#include <string.h>

#include "base/diagnostics.h"
#include "base/suggest.h"
#include "frontend/frontend.h"
#include "frontend/lr/primitives.h"
#include "frontend/lr/syntax.h"
#include "frontend/stray.h"
#include "support/number.h"
#include "support/utf8.h"

#define HINT_LAMBDA "a function is written `(lambda (+ $0 1))`, where `$0` is its parameter"
#define HINT_VARIABLES "`$0` is the nearest lambda's parameter, `$1` the next one out, and so on"

// How Lisp, and the learners that search for these programs, spell some of the primitives.
static const struct {
    const char *theirs;
    const char *ours;
} spellings[] = {
    {"car", "head"}, {"cdr", "tail"},       {"nil", "empty"},  {"empty?", "is_empty"},
    {"eq?", "=="},   {"null?", "is_empty"}, {"=", "=="},       {"gt?", ">"},
    {"mod", "%"},    {"fix1", "fix"},       {"len", "length"},
};

// Says which variables there are inside this many lambdas.
static const char *hint_bound_variables(Arena *arena, size_t lambda_count) {
    if (lambda_count == 0)
        return HINT_LAMBDA;
    return lambda_count == 1
               ? "only `$0` is bound here"
               : arena_format(arena, "`$0` to `$%zu` are bound here", lambda_count - 1);
}

static Advice advise_on_name(Arena *arena, const char *name, Span word) {
    if (strpbrk(name, "[],"))
        return (Advice){.help = "a list is built with `cons`, as in `(cons 1 (cons 2 empty))`"};
    if (name[0] == '#' || strncmp(name, "//", 2) == 0)
        return (Advice){"a comment starts with `;`",
                        {{word.source, word.start, word.start + (name[0] == '#' ? 1 : 2)}, ";"}};
    IplSuggestion suggestion = {.typed = name};
    ipl_suggest_consider(&suggestion, "lambda");
    for (size_t i = 0; i < lr_primitive_count; i++)
        ipl_suggest_consider(&suggestion, lr_primitives[i].name);
    for (size_t i = 0; i < COUNT_OF(spellings); i++)
        if (strcmp(name, spellings[i].theirs) == 0)
            suggestion.best = spellings[i].ours;
    return suggestion.best || name[1] ? suggest_advice(arena, &suggestion, word)
                                      : (Advice){.help = HINT_VARIABLES};
}

static void report_unknown_name(Diagnostics *diagnostics, Span word) {
    const char *name = span_excerpt(diagnostics->arena, word);
    if (strcmp(name, "lambda") == 0) {
        diagnostics_error(diagnostics, word, "`lambda` must come first in its brackets")->help =
            HINT_LAMBDA;
        return;
    }
    Diagnostic *error = diagnostics_error(diagnostics, word, "unknown name `%s`", name);
    if (!diagnostics_are_full(diagnostics))
        diagnostic_advise(error, advise_on_name(diagnostics->arena, name, word));
}

typedef struct {
    const Source *source;
    Arena *arena;
    Diagnostics *diagnostics;
    Headings *headings; // May be NULL.
    const char *at;
    const char *end;
    int depth;
    size_t lambda_count; // Of those around this point.
    Parsed parsed;
} Parser;

static Expr *parse_expression(Parser *parser);

static Span span_of(const Parser *parser, const char *start, const char *end) {
    const char *text = parser->source->text;
    return (Span){parser->source, (uint32_t)(start - text), (uint32_t)(end - text)};
}

static uint32_t peek_character(const Parser *parser, size_t *size) {
    uint32_t character = (unsigned char)*parser->at;
    *size = character < 0x80 ? 1 : ipl_utf8_decode(parser->at, parser->end, &character);
    return character;
}

static bool is_space(uint32_t character) {
    return character == ' ' || (character >= '\t' && character <= '\r') ||
           character == IPL_NO_BREAK_SPACE || character == IPL_BYTE_ORDER_MARK;
}

static void skip_line(Parser *parser) {
    const char *line_end = memchr(parser->at, '\n', (size_t)(parser->end - parser->at));
    parser->at = line_end ? line_end : parser->end;
}

// Skips white space and comments. Returns whether anything follows.
static bool skip_space(Parser *parser) {
    while (parser->at < parser->end) {
        size_t size = 0;
        uint32_t character = peek_character(parser, &size);
        if (character == ';')
            skip_line(parser);
        else if (is_space(character))
            parser->at += size;
        else
            return true;
    }
    return false;
}

static bool is_word_byte(char byte) {
    return byte > ' ' && byte < 0x7F && byte != '(' && byte != ')' && byte != ';';
}

static const char *word_end(const char *start) {
    while (is_word_byte(*start))
        start++;
    return start;
}

static bool take_word(Parser *parser, const char *word) {
    size_t size = strlen(word);
    bool is_next = strncmp(parser->at, word, size) == 0 && !is_word_byte(parser->at[size]);
    parser->at += is_next ? size : 0;
    return is_next;
}

static Expr *new_expr(const Parser *parser, ExprKind kind, Span span) {
    Expr *expr = ARENA_NEW(parser->arena, Expr);
    expr->kind = kind;
    expr->span = span;
    return expr;
}

// Reports a problem with a word, which the message follows.
static Expr *reject_word(const Parser *parser, Span span, const char *problem, const char *help) {
    diagnostics_error(parser->diagnostics, span, "`%s` %s", span_excerpt(parser->arena, span),
                      problem)
        ->help = help;
    return new_expr(parser, EXPR_ERROR, span);
}

static Expr *parse_number(Parser *parser, const char *start, Span span) {
    Expr *expr = new_expr(parser, EXPR_NUMBER, span);
    IplNumberResult result = ipl_parse_integer(start, parser->at, &expr->number);
    parser->parsed.is_rich |= expr->number < 0 || expr->number > MAX_INT_USUAL;
    if (result == IPL_NUMBER_TOO_LARGE)
        return reject_word(parser, span, "does not fit in 64 bits", NULL);
    return result == IPL_NUMBER_OK ? expr : reject_word(parser, span, "is not an int", NULL);
}

static Expr *parse_index(const Parser *parser, const char *digits, Span span) {
    int64_t index = 0;
    IplNumberResult result = ipl_parse_integer(digits, parser->at, &index);
    if (!ipl_is_digit(*digits) || result == IPL_NUMBER_MALFORMED)
        return reject_word(parser, span, "is not a variable", HINT_VARIABLES);
    if (result != IPL_NUMBER_OK || (size_t)index >= parser->lambda_count)
        return reject_word(parser, span, "is not bound by any lambda",
                           hint_bound_variables(parser->arena, parser->lambda_count));
    Expr *expr = new_expr(parser, EXPR_INDEX, span);
    expr->index = (size_t)index;
    expr->reach = expr->index + 1;
    return expr;
}

static Expr *parse_name(Parser *parser, const char *start, Span span) {
    size_t size = (size_t)(parser->at - start);
    if (size == 1 && *start == 'c')
        return new_expr(parser, EXPR_SELF, span);
    const Primitive *primitive = lr_primitive_named(start, size);
    parser->parsed.is_rich |= !primitive || !(primitive->traits & PRIMITIVE_IS_CORE);
    if (!primitive) {
        report_unknown_name(parser->diagnostics, span);
        return new_expr(parser, EXPR_ERROR, span);
    }
    parser->parsed.names_nan |= primitive->lower == lr_nan;
    Expr *expr = new_expr(parser, EXPR_PRIMITIVE, span);
    expr->primitive = primitive;
    return expr;
}

static Expr *parse_word(Parser *parser) {
    assert(is_word_byte(*parser->at));
    const char *start = parser->at;
    parser->at = word_end(start);
    Span span = span_of(parser, start, parser->at);
    if (ipl_is_digit(start[*start == '-']))
        return parse_number(parser, start, span);
    return *start == '$' ? parse_index(parser, start + 1, span) : parse_name(parser, start, span);
}

// Parsing stops at a stray character, since there is no telling what it was meant for.
static Expr *reject_stray(const Parser *parser) {
    size_t size = 0;
    uint32_t character = peek_character(parser, &size);
    Diagnostic *error =
        stray_report(parser->diagnostics, span_of(parser, parser->at, parser->at + size), character,
                     "outside comments, only ASCII is allowed");
    if (ipl_is_curly_quote(character))
        error->fix = (Fix){0}; // There are no strings.
    return NULL;
}

// A lambda has no name, so an outline knows it by the primitive that it is given to, and by its
// first words.
static void add_lambda_heading(const Parser *parser, const Expr *lambda, const Expr *callee) {
    Arena *arena = parser->arena;
    const char *name = callee->kind == EXPR_PRIMITIVE
                           ? arena_format(arena, "lambda for %s", callee->primitive->name)
                           : "lambda";
    Span opener = {parser->source, lambda->span.start, lambda->span.start + 1};
    headings_add(parser->diagnostics->arena, parser->headings,
                 (Heading){HEADING_FUNCTION, name, span_excerpt(arena, lambda->body->span),
                           lambda->span, .name_span = opener});
}

// A bracket may be missing anywhere within the list. Its place is certain if the text stops at a
// word, or if only the program's own lambda, which has its one expression, is open.
static void report_unclosed(const Parser *parser, const Expr *list, bool is_lambda,
                            const char *end) {
    Diagnostic *error =
        diagnostics_error(parser->diagnostics, list->span, "this `(` is never closed");
    error->help = "end it with `)`";
    bool is_whole = is_lambda && list->parts.count == 1 && parser->depth == 1;
    if (list->parts.count == 0 || (!is_whole && end[-1] == ')'))
        return;
    char *closers = arena_allocate(parser->diagnostics->arena, (size_t)parser->depth + 1);
    error->fix = fix_after(span_of(parser, end, end), memset(closers, ')', (size_t)parser->depth));
}

// Reads expressions into an application, up to and including the closing bracket.
static bool parse_parts(Parser *parser, Expr *list, bool is_lambda) {
    const char *end = parser->at; // Of the last part.
    while (skip_space(parser) && *parser->at != ')') {
        Expr *part = parse_expression(parser);
        if (!part)
            return false;
        end = parser->at;
        VEC_PUSH(parser->arena, &list->parts, part);
        list->reach = part->reach > list->reach ? part->reach : list->reach;
        if (parser->headings && part->kind == EXPR_LAMBDA && !is_lambda)
            add_lambda_heading(parser, part, list->parts.items[0]);
    }
    if (parser->at == parser->end) {
        report_unclosed(parser, list, is_lambda, end);
        return false;
    }
    parser->at++;
    list->span.end = span_of(parser, parser->at, parser->at).end;
    return true;
}

// The usual cause is a named parameter. The rest of the line is muted, since each use of that name
// would be one more error.
static Expr *reject_lambda(const Parser *parser, const Expr *list) {
    Span opener = {parser->source, list->span.start, list->span.start + 1};
    Diagnostic *error =
        diagnostics_error(parser->diagnostics, opener,
                          "a lambda holds one expression, but this has %zu", list->parts.count);
    error->help = HINT_LAMBDA;
    diagnostics_mute_rest_of_line(parser->diagnostics, error);
    return new_expr(parser, EXPR_ERROR, list->span);
}

static Expr *make_lambda(const Parser *parser, const Expr *list) {
    if (list->parts.count != 1)
        return reject_lambda(parser, list);
    Expr *lambda = new_expr(parser, EXPR_LAMBDA, list->span);
    lambda->body = list->parts.items[0];
    lambda->reach = list->reach - (list->reach > 0);
    return lambda;
}

static Expr *make_application(const Parser *parser, Expr *list) {
    if (list->parts.count == 0)
        return reject_word(parser, list->span, "holds no expression", "the empty list is `empty`");
    return list->parts.count == 1 ? list->parts.items[0] : list;
}

static Expr *parse_brackets(Parser *parser) {
    assert(*parser->at == '(');
    Expr *list = new_expr(parser, EXPR_APPLICATION, span_of(parser, parser->at, parser->at + 1));
    if (++parser->depth > FRONTEND_MAX_NESTING) {
        diagnostics_error(parser->diagnostics, list->span,
                          "this is nested more than %d levels deep", FRONTEND_MAX_NESTING);
        return NULL;
    }
    parser->at++;
    bool is_lambda = skip_space(parser) && take_word(parser, "lambda");
    parser->lambda_count += is_lambda;
    if (!parse_parts(parser, list, is_lambda))
        return NULL;
    parser->lambda_count -= is_lambda;
    parser->depth--;
    return is_lambda ? make_lambda(parser, list) : make_application(parser, list);
}

static Expr *parse_expression(Parser *parser) {
    if (*parser->at == '(')
        return parse_brackets(parser);
    if (*parser->at != ')')
        return is_word_byte(*parser->at) ? parse_word(parser) : reject_stray(parser);
    diagnostics_error(parser->diagnostics, span_of(parser, parser->at, parser->at + 1),
                      "this `)` closes nothing");
    return NULL;
}

static void skip_name(Parser *parser) {
    if (!skip_space(parser) || *parser->at != 'c')
        return;
    const char *start = parser->at++;
    bool is_definition = skip_space(parser) && parser->at[0] == '=' && parser->at[1] != '=';
    parser->at = is_definition ? parser->at + 1 : start;
}

static Expr *parse_program(Parser *parser) {
    skip_name(parser);
    if (!skip_space(parser)) {
        diagnostics_error(parser->diagnostics, span_of(parser, parser->at, parser->at),
                          "expected an expression, found nothing");
        return NULL;
    }
    Expr *body = parse_expression(parser);
    if (!body || !skip_space(parser))
        return body;
    size_t error_count = parser->diagnostics->error_count;
    const Expr *second = body->kind == EXPR_ERROR ? NULL : parse_expression(parser);
    if (second && error_count == parser->diagnostics->error_count)
        diagnostics_error(parser->diagnostics, second->span,
                          "a program is one expression, but this is a second")
            ->help = "a call goes in brackets, as in `(+ 1 2)`";
    return NULL;
}

// The program takes the rest of the file, wherever an error may have stopped the parser.
static void add_program_heading(const Parser *parser, const char *start) {
    const char *end = parser->end;
    while (end > start && isspace((unsigned char)end[-1]))
        end--;
    headings_add(parser->diagnostics->arena, parser->headings,
                 (Heading){HEADING_FUNCTION, "c", NULL, span_of(parser, start, end),
                           .name_span = span_of(parser, start, start + is_word_byte(*start))});
}

Parsed lr_parse(const Source *source, Arena *arena, Diagnostics *diagnostics, Headings *headings) {
    Parser parser = {source,   arena,        diagnostics,
                     headings, source->text, .end = source->text + source->size};
    if (parser.at[0] == '#' && parser.at[1] == '!')
        skip_line(&parser);
    const char *start = skip_space(&parser) ? parser.at : NULL;
    parser.parsed.body = parse_program(&parser);
    if (headings && start)
        add_program_heading(&parser, start);
    return parser.parsed;
}
