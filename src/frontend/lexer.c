#include "frontend/lexer.h"

#include <assert.h>
#include <string.h>

#include "frontend/stray.h"
#include "support/escape.h"
#include "support/number.h"
#include "support/utf8.h"

enum {
    FIRST_CAPACITY = 16,
    MAX_GROWTH = 16, // The rest of the text may be one long string.
};

typedef VEC(Token) Tokens;

static Span span_so_far(const Lexer *lexer) {
    const char *text = lexer->source->text;
    return (Span){lexer->source, (uint32_t)(lexer->start - text), (uint32_t)(lexer->at - text)};
}

Diagnostic *lexer_report(const Lexer *lexer, const char *message) {
    return diagnostics_error(lexer->diagnostics, span_so_far(lexer), "%s", message);
}

static uint32_t take_character(Lexer *lexer) {
    uint32_t character = 0;
    lexer->at += ipl_utf8_decode(lexer->at, lexer->end, &character);
    return character;
}

static bool is_letter(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

// Anything past Latin-1's signs will do, apart from the blocks of punctuation and symbols.
static bool is_foreign_letter(uint32_t character) {
    return character >= 0xC0 && character != 0xD7 && character != 0xF7 &&
           (character < 0x2000 || (character > 0x303F && character < 0xE000));
}

static bool is_one_of(char byte, const char *characters) {
    while (*characters && *characters != byte)
        characters++;
    return *characters != '\0';
}

static inline bool sees_word_character(const Lexer *lexer) {
    char byte = *lexer->at;
    uint32_t character = 0;
    if ((unsigned char)byte > 0x7F && lexer->lexicon->names_may_be_foreign)
        return ipl_utf8_decode(lexer->at, lexer->end, &character) && is_foreign_letter(character);
    return is_letter(byte) || ipl_is_digit(byte) || is_one_of(byte, lexer->lexicon->name_marks);
}

static void skip_word(Lexer *lexer) {
    while (is_letter(*lexer->at)) // This only saves time.
        lexer->at++;
    while (sees_word_character(lexer))
        do
            lexer->at++;
        while (ipl_utf8_is_continuation(*lexer->at));
}

bool lexer_skip_digits(Lexer *lexer) {
    const char *first = lexer->at;
    while (ipl_is_digit(*lexer->at))
        lexer->at++;
    return lexer->at > first;
}

bool lexer_take_one_of(Lexer *lexer, const char *characters) {
    bool is_there = is_one_of(*lexer->at, characters);
    lexer->at += is_there;
    return is_there;
}

bool lexer_take_exponent(Lexer *lexer) {
    const char *start = lexer->at;
    if (!lexer_take_one_of(lexer, "eE"))
        return false;
    lexer_take_one_of(lexer, "+-");
    if (!lexer_skip_digits(lexer))
        lexer->at = start;
    return lexer->at > start;
}

bool lexer_skip_float(Lexer *lexer) {
    lexer_skip_digits(lexer);
    bool has_point = lexer_take(lexer, ".");
    lexer_skip_digits(lexer);
    return lexer_take_exponent(lexer) || has_point;
}

static void skip_line(Lexer *lexer) {
    const char *line_end = memchr(lexer->at, '\n', (size_t)(lexer->end - lexer->at));
    lexer->at = line_end ? line_end : lexer->end;
}

static void note_line_end(Lexer *lexer) {
    lexer->at_line_start = true;
    lexer->line_has_stray = false;
}

static bool skip_block_comment(Lexer *lexer) {
    const char *close = memmem(lexer->at, (size_t)(lexer->end - lexer->at), "*/", 2);
    if (!close) {
        lexer_report(lexer, "this comment is never closed")->help = "end it with `*/`";
        lexer->at = lexer->end;
        return false;
    }
    if (memchr(lexer->at, '\n', (size_t)(close - lexer->at)))
        note_line_end(lexer);
    lexer->at = close + 2;
    return true;
}

static void keep_comment(Lexer *lexer) {
    if (!lexer->comments)
        lexer->comments = ARENA_NEW(lexer->names->arena, Comments);
    VEC_PUSH(lexer->names->arena, lexer->comments, span_so_far(lexer));
}

static bool take_blank(Lexer *lexer) {
    return lexer_take(lexer, "\t") || lexer_take(lexer, "\f") || lexer_take(lexer, "\u00a0") ||
           lexer_take(lexer, "\ufeff");
}

// Skips white space and comments, leaving `start` at what follows. Fails in an unclosed comment.
static bool skip_space(Lexer *lexer) {
    bool is_like_c = !lexer->lexicon->has_hash_comments;
    for (;;) {
        while (*lexer->at == ' ')
            lexer->at++;
        lexer->start = lexer->at;
        if (lexer_take(lexer, "\n")) {
            note_line_end(lexer);
        } else if (lexer_take(lexer, is_like_c ? "//" : "#") ||
                   (lexer->at == lexer->source->text && lexer_take(lexer, "#!"))) {
            skip_line(lexer);
            keep_comment(lexer);
        } else if (is_like_c && lexer_take(lexer, "/*")) {
            if (!skip_block_comment(lexer))
                return false;
            keep_comment(lexer);
        } else if (!take_blank(lexer)) {
            return true;
        }
    }
}

static void index_spellings(Lexer *lexer) {
    assert(lexer->lexicon->count <= UINT8_MAX);
    for (TokenKind kind = lexer->lexicon->count - 1; kind > TOKEN_INVALID; kind--) {
        const char *spelling = lexer->lexicon->spellings[kind];
        uint8_t *first = &lexer->index.first[(uint8_t)*spelling];
        lexer->index.next[kind] = *first;
        *first = (uint8_t)kind;
    }
}

// The first of the kinds whose spellings start as the token does.
static TokenKind first_candidate(const Lexer *lexer) {
    return lexer->index.first[(uint8_t)*lexer->start];
}

// The size of the kind's spelling if the token starts with all of that, and otherwise 0.
static size_t size_spelt(const Lexer *lexer, TokenKind kind) {
    const char *spelling = lexer->lexicon->spellings[kind];
    size_t size = 0;
    for (; spelling[size]; size++)
        if (spelling[size] != lexer->start[size])
            return 0;
    return size;
}

static TokenKind scan_word(Lexer *lexer, Token *token) {
    const Lexicon *lexicon = lexer->lexicon;
    skip_word(lexer);
    token->name =
        names_intern_bytes(lexer->names, lexer->start, (size_t)(lexer->at - lexer->start));
    if (lexicon->names_start_with_letter && !is_letter(*lexer->start))
        lexer_report(lexer, "a name must start with a letter");
    for (TokenKind kind = first_candidate(lexer); kind; kind = lexer->index.next[kind])
        if (kind >= lexicon->first_keyword && lexer->start + size_spelt(lexer, kind) == lexer->at)
            return kind;
    return TOKEN_NAME;
}

TokenKind lexer_end_number(Lexer *lexer, TokenKind kind) {
    if (!sees_word_character(lexer))
        return kind;
    skip_word(lexer);
    lexer_report(lexer, "a number is written with decimal digits only");
    return TOKEN_INVALID;
}

static TokenKind scan_string(Lexer *lexer) {
    const char *close = ipl_find_closing_quote(lexer->start, lexer->end);
    bool spans_lines = close && memchr(lexer->start, '\n', (size_t)(close - lexer->start));
    if (close && (!spans_lines || lexer->lexicon->strings_span_lines)) {
        lexer->at = close + 1;
        if (spans_lines && !lexer->long_string.source)
            lexer->long_string = span_so_far(lexer);
        return TOKEN_STRING;
    }
    lexer->at++;
    Diagnostic *error = lexer_report(lexer, "this string is never closed");
    error->help = arena_format(lexer->names->arena, "end it with %c", *lexer->start);
    if (lexer->long_string.source)
        diagnostic_note(error, lexer->long_string,
                        "or this one, which runs past its line, lacks a quote");
    if (lexer->lexicon->strings_span_lines)
        lexer->at = lexer->end;
    else
        skip_line(lexer);
    return TOKEN_INVALID;
}

// The text up to the next quote goes with it, so that its words cause no more errors.
static void skip_curly_string(Lexer *lexer, uint32_t opener) {
    while (lexer->at < lexer->end && *lexer->at != '\n' &&
           !lexer_take(lexer, ipl_straight_quote(opener)))
        if (ipl_is_curly_quote(take_character(lexer)))
            break;
}

static Stray find_stray(const Lexicon *lexicon, uint32_t character) {
    static const Stray common[] = {
        {'#', "a comment starts with `//`", "//"},
        {'&', "`and` is written `&&`", "&&"},
        {0},
    };
    const Stray *const tables[] = {lexicon->strays, common};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const Stray *stray = tables[i]; stray->help; stray++)
            if (stray->character == character)
                return *stray;
    bool is_foreign = character > 0x7F && !lexicon->names_may_be_foreign;
    return (Stray){.help =
                       is_foreign ? "outside strings and comments, only ASCII is allowed" : NULL};
}

static void report_stray(const Lexer *lexer, uint32_t character) {
    Stray stray = find_stray(lexer->lexicon, character);
    Diagnostic *error = stray_report(lexer->diagnostics, span_so_far(lexer), character, stray.help);
    if (stray.meant)
        error->fix = fix_replace(lexer->names->arena, error->span, stray.meant);
}

static TokenKind scan_stray(Lexer *lexer) {
    uint32_t character = take_character(lexer);
    bool is_slip = ipl_is_curly_quote(character) || ipl_is_long_dash(character);
    if (is_slip || character == 0 || !lexer->line_has_stray)
        report_stray(lexer, character);
    lexer->line_has_stray |= !is_slip;
    if (ipl_is_curly_quote(character)) {
        skip_curly_string(lexer, character);
    } else if (character == '#') {
        skip_line(lexer);
    } else if (character == 0) {
        lexer->at = lexer->end;
        lexer->is_binary = true;
    }
    return ipl_is_long_dash(character) ? TOKEN_MINUS : TOKEN_INVALID;
}

// Of the symbols that fit, the longest is the one meant.
static TokenKind scan_symbol(Lexer *lexer) {
    TokenKind found = TOKEN_INVALID;
    for (TokenKind kind = first_candidate(lexer); kind; kind = lexer->index.next[kind]) {
        const char *end = lexer->start + size_spelt(lexer, kind);
        if (kind < lexer->lexicon->first_keyword && end > lexer->at) {
            lexer->at = end;
            found = kind;
        }
    }
    return found == TOKEN_INVALID ? scan_stray(lexer) : found;
}

static TokenKind scan(Lexer *lexer, Token *token, const Token *earlier, size_t count) {
    const Lexicon *lexicon = lexer->lexicon;
    char first = *lexer->at;
    if (lexer->at == lexer->end)
        return TOKEN_END;
    TokenKind special =
        lexicon->scan_in_context ? lexicon->scan_in_context(lexer, earlier, count) : TOKEN_END;
    if (special != TOKEN_END)
        return special;
    if (ipl_is_digit(first) || (first == '.' && ipl_is_digit(lexer->at[1])))
        return lexicon->scan_number(lexer);
    if (sees_word_character(lexer))
        return scan_word(lexer, token);
    if (is_one_of(first, lexicon->quotes))
        return scan_string(lexer);
    return scan_symbol(lexer);
}

// Tokens take many times the memory of their text, and doubling would treble that. So the array
// grows towards the size that the text so far suggests for the whole, with a quarter to spare.
static void make_room(const Lexer *lexer, Tokens *tokens) {
    size_t read = (size_t)(lexer->at - lexer->source->text);
    size_t expected = tokens->count * (lexer->source->size + 1) / (read + 1);
    if (expected > MAX_GROWTH * tokens->count)
        expected = MAX_GROWTH * tokens->count;
    tokens->capacity = expected + expected / 4 + FIRST_CAPACITY;
    Token *larger = ARENA_ARRAY(lexer->names->arena, Token, tokens->capacity);
    if (tokens->count > 0)
        memcpy(larger, tokens->items, tokens->count * sizeof *larger);
    tokens->items = larger;
}

Token *lexer_run(const Lexicon *lexicon, const Source *source, Names *names,
                 Diagnostics *diagnostics) {
    Lexer lexer = {
        .lexicon = lexicon,
        .source = source,
        .names = names,
        .diagnostics = diagnostics,
        .at = source->text,
        .end = source->text + source->size,
        .at_line_start = true,
    };
    index_spellings(&lexer);
    Tokens tokens = {0};
    do {
        Token token = {0};
        token.kind =
            skip_space(&lexer) ? scan(&lexer, &token, tokens.items, tokens.count) : TOKEN_INVALID;
        token.span = span_so_far(&lexer);
        token.starts_line = lexer.at_line_start;
        token.comments = lexer.comments;
        lexer.comments = NULL;
        lexer.at_line_start = false;
        if (tokens.count == tokens.capacity)
            make_room(&lexer, &tokens);
        tokens.items[tokens.count++] = token;
    } while (VEC_LAST(&tokens).kind != TOKEN_END);
    // What seemed to be tokens in a file that is not text would only give more errors.
    return lexer.is_binary ? &VEC_LAST(&tokens) : tokens.items;
}

bool comment_continues(Span first, Span second) {
    const char *text = first.source->text;
    Position above = source_position(first.source, first.start);
    Position below = source_position(second.source, second.start);
    return text[first.start + 1] == '/' && text[second.start + 1] == '/' &&
           below.line == above.line + 1 && below.column == above.column &&
           first.end + strspn(text + first.end, " \t\n") >= second.start;
}
