// What the files of IPL's parser share. It descends recursively, with a function for each rule.
#ifndef IPL_FRONTEND_IPL_SYNTAX_PARSER_H
#define IPL_FRONTEND_IPL_SYNTAX_PARSER_H

#include "frontend/ipl/syntax/syntax.h"
#include "frontend/parser.h"

typedef struct {
    const Token *statement_start; // A `case` here has statements in its arms.
    const Token *subject_start;   // Of the innermost `case`.
    int result_depth; // How many brackets are open around `let`s that a result must follow, or 0.
    bool is_in_loop;
    bool returns_nothing; // In a function without a result type.
    // In a draft, the first tokens of the line and of the path that the cursor is in, or NULL.
    const Token *cursor_line;
    const Token *cursor_path;
    const Token *as_lexed; // A copy of the tokens, once the parser has had to split one.
} ParseContext;

static inline ParseContext *parse_context(const Parser *parser) {
    return parser->context;
}

// parser.c
// A node starts at the next token, or where `span` does, and is finished at the last token read.
Syntax *parse_start(Parser *parser, SyntaxKind kind);
Syntax *parse_start_at(Parser *parser, SyntaxKind kind, Span span);
Syntax *parse_finish(const Parser *parser, Syntax *node);
Identifier parse_name(Parser *parser, const char *what);
// The same, but it may be `None` or `Some`, as a case in a dictionary may.
Identifier parse_member_name(Parser *parser, const char *what);
// Names with dots between them.
Identifier parse_path(Parser *parser, const char *what);
// The text of the string that comes next, or NULL if none does.
Name parse_tag(Parser *parser);
bool parse_word_follows(const Parser *parser, size_t distance, const char *word);
void parse_close_angle(Parser *parser, const Token *opener);
// After an error, skips to where the next statement seems to start.
void parse_recover(Parser *parser, Token *statement_start);

// slips.c
// Advice on a syntax error at the next token: see Grammar.
Advice parse_usual_slip(const Parser *parser, TokenKind wanted);
// Reports another language's `match`, if one comes next, and skips its arms.
bool parse_reject_match(Parser *parser);
// Reports a `<<` or a `<-`, if one comes next.
void parse_reject_operator(Parser *parser);
// At the start of an arm's body, reports a second arm within the same braces.
void parse_reject_joined_arms(Parser *parser);

// literals.c
bool parse_sees_literal(const Parser *parser);
// A number with any sign, a string or a bool.
Syntax *parse_literal(Parser *parser);
Syntax *parse_template(Parser *parser);

// patterns.c
// A name, a tuple pattern or `_`.
Binder parse_variable(Parser *parser, const char *what);
Syntax *parse_case(Parser *parser);

// types.c
const TypeSyntax *parse_type(Parser *parser);
// Gives the binder its type, if a colon follows.
Binder parse_annotation(Parser *parser, Binder binder);
// The types in the brackets that come next.
TypeSyntaxes parse_bracketed_types(Parser *parser);

// expressions.c
bool parse_starts_expression(const Token *token);
bool parse_sees_lambda(const Parser *parser);
// Whether the token goes on with the operand before it, as a field, a call or an index.
bool parse_is_postfix(const Token *token);
bool parse_sees_update(const Parser *parser);
Syntax *parse_expression(Parser *parser);
// An expression, after any `let`s.
const Syntax *parse_result(Parser *parser);
// The checker reports that a value lacks a branch. At a prompt, the next line may yet bring it.
void parse_await_branch(Parser *parser, const char *what);
// Reads a dot and a name.
Syntax *parse_field(Parser *parser, const Syntax *owner);
Syntax *parse_if(Parser *parser, Syntax *(*parse_branch)(Parser *parser));

// statements.c
// Reads up to a closing brace, or at the top level to the end of the file.
Syntaxes parse_statements(Parser *parser);
Syntax *parse_let(Parser *parser);
const Syntax *parse_body(Parser *parser, bool returns_nothing);

// declarations.c
// Returns NULL if no declaration starts here.
Syntax *parse_declaration(Parser *parser);
bool parse_sees_private(const Parser *parser);
Mark parse_next_mark(const Parser *parser);
bool parse_sees_declaration(const Parser *parser); // Of any kind but a `function`.
bool parse_sees_protocol_declaration(const Parser *parser);

// members.c
AttributeSyntax parse_attribute(Parser *parser);
// Reads the braces of a declaration, whose kind says what may be in them, and finishes it.
Syntax *parse_members(Parser *parser, Syntax *owner);

#endif
