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

static const Stray strays[] = {
    {'\'', "a string is written in double quotes", NULL},
    {'?', "there is no `?:`; use an `if` statement", NULL},
    {'@', "an annotation is written `[Name]`", NULL},
    {'|', "`or` is written `||`", "||"},
    {0},
};

const Lexicon imp_lexicon = {
    .spellings = spellings,
    .first_keyword = TOKEN_CLASS,
    .count = TOKEN_COUNT,
    .name_marks = "_$",
    .names_may_be_foreign = true,
    .quotes = "\"",
    .scan_number = scan_number,
    .strays = strays,
};

static const char update_help[] = "write the assignment out, as in `i = i + 1`";
static const char type_help[] =
    "nothing is declared with a type: write `def x = 1;`, or `name(x) { }` for a method";
static const char modifier_help[] = "there are no modifiers but `final` and `abstract`";

static const Slip slips[] = {
    {"+", "+", update_help, NULL},
    {"-", ";", update_help, NULL},
    {"-", ")", update_help, NULL},
    {"+", "=", update_help, NULL},
    {"-", "=", update_help, NULL},
    {"*", "=", update_help, NULL},
    {"/", "=", update_help, NULL},
    {"int", NULL, type_help, NULL},
    {"float", NULL, type_help, NULL},
    {"boolean", NULL, type_help, NULL},
    {"String", NULL, type_help, NULL},
    {"void", NULL, type_help, NULL},
    {"var", NULL, type_help, NULL},
    {"let", NULL, type_help, NULL},
    {"public", NULL, modifier_help, NULL},
    {"private", NULL, modifier_help, NULL},
    {"static", NULL, modifier_help, NULL},
    {"super", "(", "a parent's constructor is called by its name, as `super.Parent(x)`", NULL},
    {"}", "finally", "a `try` needs a `catch`, which comes before any `else` or `finally`", NULL},
    {NULL, "instanceof", "write `x is T`", "is"},
    {"=", "[", "an array is made with `new int[3]`, and then filled", NULL},
    {"]", "{", "an array is made with `new int[3]`, and then filled", NULL},
};

// The variable or the path of fields that ends at this token, if it starts a statement.
static const Token *start_of_place(const Parser *parser, const Token *last) {
    while (last - parser->first > 2 && last->kind == TOKEN_NAME && last[-1].kind == TOKEN_DOT)
        last -= 2;
    if (last <= parser->first || (last->kind != TOKEN_NAME && last->kind != TOKEN_THIS))
        return NULL;
    TokenKind before = last[-1].kind;
    return before == TOKEN_SEMICOLON || before == TOKEN_OPEN_BRACE || before == TOKEN_CLOSE_BRACE ||
                   before == TOKEN_CLOSE_PAREN || before == TOKEN_ELSE
               ? last
               : NULL;
}

// Writes out `i++`, `i--` or `i += n`. A longer operand could need brackets, so it has no fix.
static Fix fix_update(const Parser *parser) {
    const Token *token = parser->next;
    const Token *second =
        token->kind == TOKEN_SEMICOLON || token->kind == TOKEN_CLOSE_PAREN ? token - 1 : token;
    bool is_step = second->kind != TOKEN_ASSIGN;
    if (second - parser->first < 2 ||
        (is_step ? second[-1].kind != second->kind : !token_is_operand(second[1].kind)))
        return (Fix){0};
    const Token *place = start_of_place(parser, second - 2);
    TokenKind after = second[is_step ? 1 : 2].kind;
    if (!place || (after != TOKEN_SEMICOLON && after != TOKEN_CLOSE_PAREN))
        return (Fix){0};
    return (Fix){{token->span.source, second[-2].span.end,
                  is_step ? second->span.end : second[1].span.start},
                 arena_format(parser->arena, " = %s %s %s",
                              parser_quote_tokens(parser->arena, place, second - 1),
                              spellings[second[-1].kind], is_step ? "1" : "")};
}

// A type before a name becomes `def` in a method's body, and goes from a member or a parameter.
static Fix fix_type(const Parser *parser, TokenKind wanted) {
    const Token *type = parser->next - 1;
    if (parser->next->kind != TOKEN_NAME || parser->next->starts_line)
        return (Fix){0};
    if (parser->open_brackets > 1 && wanted == TOKEN_SEMICOLON)
        return (Fix){type->span, "def"};
    return parser_fix_by_dropping(type);
}

static Advice usual_slip(const Parser *parser, TokenKind wanted) {
    if (wanted == TOKEN_SEMICOLON && parser->next->kind == TOKEN_OPEN_BRACE &&
        parser->next[-1].kind == TOKEN_CLOSE_PAREN)
        return (Advice){.help = "only `if`, `while`, `for` and `catch` are written like this"};
    Advice advice = parser_find_slip(parser, slips, COUNT_OF(slips));
    if (advice.help == update_help)
        advice.fix = fix_update(parser);
    else if (advice.help == type_help)
        advice.fix = fix_type(parser, wanted);
    else if (advice.help == modifier_help && parser->open_brackets == 1)
        advice.fix = parser_fix_by_dropping(parser->next - 1);
    return advice;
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
