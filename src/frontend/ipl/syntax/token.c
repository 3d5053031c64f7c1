// What the shared lexer leaves to IPL: its numbers, its templates and its remarks.
#include "frontend/ipl/syntax/token.h"

#include <ctype.h>
#include <string.h>

#include "support/escape.h"

const char *const token_spellings[TOKEN_COUNT] = {COMMON_SYMBOLS(TOKEN_SPELLING)
                                                      OWN_TOKENS(TOKEN_SPELLING)};

// A hole of a template that the lexer is within.
typedef struct {
    Span opener;
    char quote;
    int open_braces;
} Hole;

typedef VEC(Hole) Holes;

// One `_` may stand between two digits. Returns whether there were any.
static bool skip_digits(Lexer *lexer, int (*is_digit)(int character)) {
    const char *first = lexer->at;
    while (is_digit((unsigned char)*lexer->at) ||
           (*lexer->at == '_' && lexer->at > first && is_digit((unsigned char)lexer->at[1])))
        lexer->at++;
    return lexer->at > first;
}

static TokenKind end_number(Lexer *lexer, TokenKind kind) {
    if (!isalnum((unsigned char)*lexer->at) && *lexer->at != '_')
        return kind;
    while (name_may_hold(*lexer->at))
        lexer->at++;
    lexer_report(lexer, "this is not a number")->help =
        "numbers are written like `12`, `1_000`, `0xFF`, `0.5` and `1e-9`";
    return TOKEN_INVALID;
}

static bool follows_name(const Lexer *lexer) {
    const char *before = lexer->start > lexer->source->text ? lexer->start - 1 : " ";
    return isalnum((unsigned char)*before) || *before == ')' || *before == ']';
}

static TokenKind reject_fraction(Lexer *lexer) {
    if (*lexer->start == '.' && follows_name(lexer)) {
        lexer_report(lexer, "a tuple's parts have no numbers")->help = TUPLE_HELP;
        return TOKEN_INVALID;
    }
    Diagnostic *error = lexer_report(lexer, "a float needs digits on both sides of its point");
    error->help = "write it like `0.5` or `5.0`";
    if (*lexer->start == '.')
        error->fix = fix_before(error->span, "0");
    else if (lexer->at[-1] == '.' && !isalpha((unsigned char)*lexer->at))
        error->fix = fix_after(error->span, "0");
    return TOKEN_INVALID;
}

static TokenKind scan_number(Lexer *lexer) {
    if (strncasecmp(lexer->at, "0x", 2) == 0 && isxdigit((unsigned char)lexer->at[2])) {
        lexer->at += 2;
        skip_digits(lexer, isxdigit);
        return end_number(lexer, TOKEN_INT);
    }
    bool has_whole_part = skip_digits(lexer, isdigit);
    bool has_point = strncmp(lexer->at, "..", 2) != 0 && lexer_take(lexer, ".");
    if (has_point && !(skip_digits(lexer, isdigit) && has_whole_part))
        return reject_fraction(lexer);
    if (lexer_take_exponent(lexer))
        return end_number(lexer, TOKEN_DOUBLE);
    return end_number(lexer, has_point ? TOKEN_FLOAT : TOKEN_INT);
}

static Span last_character(const Lexer *lexer) {
    uint32_t end = (uint32_t)(lexer->at - lexer->source->text);
    return (Span){lexer->source, end - 1, end};
}

// Reads a template's text up to its next hole or its end.
static TokenKind scan_text(Lexer *lexer, Holes *holes, char quote) {
    bool is_first = *lexer->start == '$';
    while (lexer->at < lexer->end) {
        char byte = *lexer->at++;
        bool is_brace = byte == '{' || byte == '}';
        if ((is_brace && *lexer->at == byte) ||
            (byte == '\\' && (*lexer->at == quote || *lexer->at == '\\'))) {
            lexer->at++;
        } else if (byte == quote) {
            return is_first ? TOKEN_WHOLE_TEXT : TOKEN_CLOSE_TEXT;
        } else if (byte == '{') {
            VEC_PUSH(lexer->names->arena, holes, ((Hole){last_character(lexer), .quote = quote}));
            return is_first ? TOKEN_OPEN_TEXT : TOKEN_MIDDLE_TEXT;
        } else if (is_brace) {
            diagnostics_error(lexer->diagnostics, last_character(lexer), "this `}` closes nothing")
                ->help = BRACES_HELP;
        }
    }
    lexer_report(lexer, "this string is never closed")->help =
        arena_format(lexer->names->arena, "end it with %c", quote);
    return TOKEN_INVALID;
}

// A quote that no other follows on its line is the template's own, and starts no string.
static bool has_left_hole(const Lexer *lexer, const Hole *hole) {
    if (lexer->at_line_start || *lexer->at != hole->quote)
        return lexer->at_line_start;
    const char *close = ipl_find_closing_quote(lexer->at, lexer->end);
    return !close || memchr(lexer->at, '\n', (size_t)(close - lexer->at));
}

static TokenKind scan_in_hole(Lexer *lexer, Holes *holes) {
    Hole *hole = &VEC_LAST(holes);
    if (has_left_hole(lexer, hole)) {
        diagnostics_error(lexer->diagnostics, hole->opener, "this `{` is not closed on its line")
            ->help = BRACES_HELP;
        lexer->at += !lexer->at_line_start;
        holes->count = 0;
        return TOKEN_INVALID;
    }
    hole->open_braces += (*lexer->at == '{' && lexer->at[1] != '|') - (*lexer->at == '}');
    if (hole->open_braces >= 0)
        return TOKEN_END;
    lexer->at++;
    return scan_text(lexer, holes, VEC_POP(holes).quote);
}

static TokenKind scan_template(Lexer *lexer) {
    Holes *holes = lexer->context;
    TokenKind kind = holes && holes->count > 0 ? scan_in_hole(lexer, holes) : TOKEN_END;
    if (kind != TOKEN_END || !(lexer_take(lexer, "$\"") || lexer_take(lexer, "$'")))
        return kind;
    lexer->context = holes ? holes : ARENA_NEW(lexer->names->arena, Holes);
    return scan_text(lexer, lexer->context, lexer->at[-1]);
}

bool token_starts_remark(Name name) {
    return name && (strcmp(name, "title") == 0 || strcmp(name, "description") == 0);
}

// A lone apostrophe is a part of the remark.
static bool sees_remark(const Lexer *lexer, const Token *earlier, size_t count) {
    const Token *end = count >= 3 ? earlier + count : NULL;
    if (!end || end[-1].kind != TOKEN_COLON || end[-3].kind != TOKEN_AT ||
        !token_starts_remark(end[-2].name) || lexer->at_line_start || *lexer->at == '"')
        return false;
    return *lexer->at != '\'' || !ipl_find_closing_quote(lexer->at, strchrnul(lexer->at, '\n'));
}

static bool sees_blank(const Lexer *lexer) {
    return *lexer->at == '_' && !isalnum((unsigned char)lexer->at[1]) && lexer->at[1] != '_';
}

static TokenKind scan_in_context(Lexer *lexer, const Token *earlier, size_t count) {
    if (sees_remark(lexer, earlier, count)) {
        lexer->at = strchrnul(lexer->at + 1, '\n');
        return TOKEN_REMARK;
    }
    TokenKind text = scan_template(lexer);
    if (text != TOKEN_END)
        return text;
    if (sees_blank(lexer)) {
        lexer->at++;
        return TOKEN_BLANK;
    }
    const char *after_colon = *lexer->at == ':' ? lexer->at + 1 + strspn(lexer->at + 1, " \t") : "";
    if (*after_colon != '?')
        return TOKEN_END;
    lexer->at = after_colon + 1;
    return TOKEN_COLON_OPTIONAL;
}

static const Stray strays[] = {
    {'$', "if this is List Routines, add `--lang lr`", NULL},
    {'?', "a choice is written `if c then a else b`", NULL},
    {'&', "`and` is written `&&`, and `bitAnd(a, b)` works on bits", NULL},
    {'^', "`pow(x, y)` is a power, `bitXor(a, b)` works on bits, and `+` joins strings", NULL},
    {'`', TEMPLATE_HELP, NULL},
    {0},
};

const Lexicon token_lexicon = {
    .spellings = token_spellings,
    .first_keyword = TOKEN_LET,
    .count = TOKEN_COUNT,
    .name_marks = "_",
    .names_start_with_letter = true,
    .quotes = "\"'",
    .strings_span_lines = true,
    .scan_number = scan_number,
    .scan_in_context = scan_in_context,
    .strays = strays,
};

int token_bracket_change(TokenKind kind) {
    static const int changes[TOKEN_COUNT] = {
        [TOKEN_OPEN_PAREN] = 1,    [TOKEN_CLOSE_PAREN] = -1, [TOKEN_OPEN_SQUARE] = 1,
        [TOKEN_CLOSE_SQUARE] = -1, [TOKEN_OPEN_BRACE] = 1,   [TOKEN_CLOSE_BRACE] = -1,
        [TOKEN_OPEN_SET] = 1,      [TOKEN_CLOSE_SET] = -1,   [TOKEN_OPEN_ARRAY] = 1,
        [TOKEN_CLOSE_ARRAY] = -1,  [TOKEN_OPEN_TEXT] = 1,    [TOKEN_CLOSE_TEXT] = -1,
    };
    return changes[kind];
}

TokenKind token_assignment_operator(TokenKind kind) {
    static const TokenKind operators[TOKEN_COUNT] = {
        [TOKEN_ASSIGN] = TOKEN_ASSIGN,      [TOKEN_PLUS_ASSIGN] = TOKEN_PLUS,
        [TOKEN_MINUS_ASSIGN] = TOKEN_MINUS, [TOKEN_STAR_ASSIGN] = TOKEN_STAR,
        [TOKEN_SLASH_ASSIGN] = TOKEN_SLASH, [TOKEN_PERCENT_ASSIGN] = TOKEN_PERCENT,
    };
    return operators[kind];
}

bool token_is_number(TokenKind kind) {
    return kind == TOKEN_INT || kind == TOKEN_FLOAT || kind == TOKEN_DOUBLE;
}

const Token *token_after_brackets(const Token *opener) {
    const Token *token = opener + 1;
    for (int depth = 1; depth > 0 && token->kind != TOKEN_END; token++)
        depth += token_bracket_change(token->kind);
    return token;
}

size_t token_count(const Token *first) {
    size_t count = 0;
    while (first[count].kind != TOKEN_END)
        count++;
    return count;
}
