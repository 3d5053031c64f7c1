#include "frontend/ivy/parse/parser.h"

#include <stdlib.h>
#include <string.h>

#include "support/number.h"

static const char *const foreign_words[] = {
    "around",      "attribute", "autoinstance", "before",     "class",    "common",     "concept",
    "constructor", "debug",     "delegate",     "destructor", "execute",  "explicit",   "extract",
    "field",       "finite",    "for",          "ghost",      "global",   "implement",  "import",
    "let",         "macro",     "method",       "mixin",      "mixord",   "named",      "parameter",
    "process",     "progress",  "proof",        "rely",       "scenario", "schema",     "state",
    "struct",      "subclass",  "theorem",      "thunk",      "trusted",  "unprovable", "update",
    "template",    "using",     "wire",
};

static const Slip slips[] = {
    {NULL, "==", "equality is written `=`"},
    {NULL, "!=", "write `~=`"},
    {NULL, "!", "`not` is written `~`"},
    {NULL, "&&", "`and` is written `&`"},
    {NULL, "||", "`or` is written `|`"},
    {NULL, "and", "`and` is written `&`"},
    {NULL, "or", "`or` is written `|`"},
    {NULL, "-", "there is no unary minus; subtract from 0"},
    {NULL, "/", "a comment starts with `#`"},
    {"=", ">", "implication is written `->`"},
};

static const char *usual_slip(const Parser *parser, TokenKind wanted) {
    const Token *token = parser->next;
    if (wanted == TOKEN_BECOMES && token->kind == TOKEN_ASSIGN)
        return "an assignment is written `:=`";
    if (wanted == TOKEN_ELSE && token->kind == TOKEN_OPEN_BRACE)
        return "if that `if` starts a statement, put `;` before it";
    return find_slip(parser, slips, COUNT_OF(slips));
}

static const Grammar grammar = {&ivy_lexicon, "give a part of it a name, as a derived relation",
                                usual_slip};

Diagnostic *ivy_unsupported(Parser *parser, const char *what) {
    return syntax_error(parser, arena_format(parser->arena, "%s is not supported", what));
}

static bool is_foreign_word(const Token *token) {
    for (size_t i = 0; i < COUNT_OF(foreign_words) && token->kind == TOKEN_NAME; i++)
        if (strcmp(token->name, foreign_words[i]) == 0)
            return true;
    return false;
}

bool ivy_refuse_foreign_word(Parser *parser) {
    if (sees(parser, TOKEN_NATIVE))
        ivy_unsupported(parser, "native code");
    else if (is_foreign_word(peek(parser)))
        ivy_unsupported(parser, arena_format(parser->arena, "`%s`", peek(parser)->name));
    return parser->is_lost;
}

void ivy_check_chain(Parser *parser, size_t length) {
    if (length <= IVY_MAX_CHAIN || parser->is_lost)
        return;
    syntax_error(parser,
                 arena_format(parser->arena, "this chain has more than %d links", IVY_MAX_CHAIN));
    give_up(parser);
}

static bool is_fresh_start(const Token *token, bool is_statement) {
    if (is_statement)
        return token[-1].kind == TOKEN_SEMICOLON;
    return token->starts_line && (token->kind >= TOKEN_TYPE || is_foreign_word(token));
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
    resume_at(parser, token);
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

// Blank lines and comments may come before it. Returns some other line if there is none.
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

ParsedFile ivy_parse(const Source *source, int version, Names *names, Diagnostics *diagnostics) {
    Progress progress = {.file.version = read_version(source, version, diagnostics)};
    Parser parser = parser_new(&grammar, source, names, diagnostics);
    parser.context = &progress;
    progress.file.declarations = ivy_parse_declarations(&parser, TOKEN_END);
    progress.file.lacks_names |= parser.has_given_up;
    return progress.file;
}
