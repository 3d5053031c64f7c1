// IMP's lexicon, the construction of nodes, and recovery from syntax errors.
#include "frontend/imp/parse/parser.h"

#include "frontend/imp/syntax.h"

static const char *const spellings[TOKEN_COUNT] = {COMMON_SYMBOLS(TOKEN_SPELLING)
                                                       IMP_TOKENS(TOKEN_SPELLING)};

static TokenKind scan_number(Lexer *lexer) {
    bool is_float = lexer_skip_float(lexer);
    if (is_float)
        lexer_take_one_of(lexer, "fFdD");
    return lexer_end_number(lexer, is_float ? TOKEN_FLOAT : TOKEN_INT);
}

static const char *stray_help(uint32_t character) {
    if (character == '\'')
        return "a string is written in double quotes";
    if (character == '?')
        return "there is no `?:`; use an `if` statement";
    if (character == '@')
        return "an annotation is written `[Name]`";
    return character == '|' ? "`or` is written `||`" : NULL;
}

const Lexicon imp_lexicon = {
    .spellings = spellings,
    .first_keyword = TOKEN_CLASS,
    .count = TOKEN_COUNT,
    .name_marks = "_$",
    .names_may_be_foreign = true,
    .quotes = "\"",
    .scan_number = scan_number,
    .stray_help = stray_help,
};

#define UPDATE_HELP "write the assignment out, as in `i = i + 1`"
#define TYPE_HELP                                                                                  \
    "nothing is declared with a type: write `def x = 1;`, or `name(x) { }` for a method"
#define MODIFIER_HELP "there are no modifiers but `final` and `abstract`"

static const Slip slips[] = {
    {"+", "+", UPDATE_HELP},
    {"-", ";", UPDATE_HELP},
    {"-", ")", UPDATE_HELP},
    {"+", "=", UPDATE_HELP},
    {"-", "=", UPDATE_HELP},
    {"*", "=", UPDATE_HELP},
    {"/", "=", UPDATE_HELP},
    {"int", NULL, TYPE_HELP},
    {"float", NULL, TYPE_HELP},
    {"boolean", NULL, TYPE_HELP},
    {"String", NULL, TYPE_HELP},
    {"void", NULL, TYPE_HELP},
    {"var", NULL, TYPE_HELP},
    {"let", NULL, TYPE_HELP},
    {"public", NULL, MODIFIER_HELP},
    {"private", NULL, MODIFIER_HELP},
    {"static", NULL, MODIFIER_HELP},
    {"super", "(", "a parent's constructor is called by its name, as `super.Parent(x)`"},
    {"}", "finally", "a `try` needs a `catch`, which comes before any `else` or `finally`"},
    {NULL, "instanceof", "write `x is T`"},
    {"=", "[", "an array is made with `new int[3]`, and then filled"},
    {"]", "{", "an array is made with `new int[3]`, and then filled"},
};

static const char *usual_slip(const Parser *parser, TokenKind wanted) {
    if (wanted == TOKEN_SEMICOLON && parser->next->kind == TOKEN_OPEN_BRACE &&
        parser->next[-1].kind == TOKEN_CLOSE_PAREN)
        return "only `if`, `while`, `for` and `catch` are written like this";
    return parser_find_slip(parser, slips, COUNT_OF(slips));
}

const Grammar imp_grammar = {&imp_lexicon, "move an inner part into a `def` or a method",
                             usual_slip};

Node *imp_begin_node(Parser *parser, NodeKind kind) {
    Node *node = ARENA_NEW(parser->arena, Node);
    node->kind = kind;
    node->span = node->name_span = parser->next->span;
    return node;
}

Node *imp_begin_node_around(Parser *parser, NodeKind kind, Node *first_child, Span start) {
    Node *node = imp_begin_node(parser, kind);
    node->span = start;
    imp_add_child(parser, node, first_child);
    return node;
}

Node *imp_end_node(const Parser *parser, Node *node) {
    node->span = parser_span_since(parser, node->span);
    return node;
}

void imp_add_child(Parser *parser, Node *parent, Node *added) {
    VEC_PUSH(parser->arena, &parent->children, added);
}

void imp_set_name(Node *node, Token token) {
    node->name = token.name;
    node->name_span = token.span;
}

Token imp_parse_class_name(Parser *parser) {
    return parser_expect_dotted_name(parser, parser_expect_name(parser, "the name of a class"),
                                     parser_expect_name, "the rest of the name");
}

void imp_expect_semicolon(Parser *parser) {
    const Token *next = parser->next;
    bool has_ended = next->starts_line || next->kind == TOKEN_CLOSE_BRACE;
    if (parser->is_lost || next->kind == TOKEN_SEMICOLON || next->kind == TOKEN_INVALID ||
        !has_ended) {
        parser_expect(parser, TOKEN_SEMICOLON);
        return;
    }
    parser_report_missing_semicolon(parser);
    parser->last_blamed = next;
}

bool imp_starts_class(const Token *token) {
    return token->kind == TOKEN_CLASS || token->kind == TOKEN_INTERFACE ||
           (token->kind == TOKEN_ABSTRACT && token[1].kind == TOKEN_CLASS);
}

static bool starts_method(const Token *token) {
    if (!token->starts_line)
        return false;
    token += token->kind == TOKEN_TILDE || token->kind == TOKEN_FINAL;
    if (token->kind != TOKEN_NAME || token[1].kind != TOKEN_OPEN_PAREN)
        return false;
    token += 2;
    while (token->kind == TOKEN_NAME || token->kind == TOKEN_COMMA)
        token++;
    return token->kind == TOKEN_CLOSE_PAREN && token[1].kind == TOKEN_OPEN_BRACE;
}

bool imp_has_left_method(const Parser *parser) {
    return imp_parse_context(parser)->lacks_brace && starts_method(parser->next);
}

// If the file's braces balance, what looks like a method inside a body is a malformed statement.
static bool starts_declaration(const Parser *parser, const Token *token, int braces) {
    return (token->starts_line && imp_starts_class(token)) ||
           (starts_method(token) && (braces <= 0 || imp_parse_context(parser)->lacks_brace));
}

bool imp_is_inside_braces(const Parser *parser) {
    const Token *token = parser_peek(parser);
    return token->kind != TOKEN_CLOSE_BRACE && token->kind != TOKEN_END && !imp_starts_class(token);
}

static bool goes_on_statement(TokenKind kind) {
    return kind == TOKEN_ELSE || kind == TOKEN_CATCH || kind == TOKEN_FINALLY;
}

// `parens` counts those left open, as in the header of a `for`. A string with no closing quote has
// taken the rest of its line.
static bool is_fresh_start(const Token *token, int parens) {
    TokenKind before = token[-1].kind;
    if (token->kind == TOKEN_OPEN_BRACE || goes_on_statement(token->kind))
        return false;
    return before == TOKEN_CLOSE_BRACE || (before == TOKEN_INVALID && token->starts_line) ||
           (before == TOKEN_SEMICOLON && (parens <= 0 || token->starts_line));
}

void imp_recover(Parser *parser, Token *start) {
    if (!parser->is_lost || parser->has_given_up)
        return;
    int braces = 0;
    int parens = 0;
    Token *token = start;
    for (; token->kind != TOKEN_END; token++) {
        bool is_past_error = token >= parser->next && token > start;
        bool closes_block = token->kind == TOKEN_CLOSE_BRACE && parser->open_brackets > 0;
        if (is_past_error && (starts_declaration(parser, token, braces) ||
                              (braces <= 0 && (closes_block || is_fresh_start(token, parens)))))
            break;
        braces += (token->kind == TOKEN_OPEN_BRACE) - (token->kind == TOKEN_CLOSE_BRACE);
        parens += (token->kind == TOKEN_OPEN_PAREN) - (token->kind == TOKEN_CLOSE_PAREN);
    }
    parser_resume_at(parser, token);
    if (starts_declaration(parser, token, braces))
        parser->last_blamed = token;
}
