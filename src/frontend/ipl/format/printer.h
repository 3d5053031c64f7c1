// What the files of the formatter share. They walk the syntax tree, and copy the tokens to a
// document in order. All that they choose is the *gap* between each two, so no token is lost.
//
// Some gaps depend on whether the author broke the line there. A second run must change nothing, so
// such a choice may only turn a break that would be taken into one that always is.
#ifndef IPL_FRONTEND_IPL_FORMAT_PRINTER_H
#define IPL_FRONTEND_IPL_FORMAT_PRINTER_H

#include "frontend/ipl/format/document.h"
#include "frontend/ipl/syntax/syntax.h"

enum {
    INDENT = 2,
    DEEP_INDENT = 4, // For a line that continues a heading, and must stand apart from its body.
};

typedef struct {
    Document document;
    // The tokens and comments so far, and the nodes and groups that hold them. It leaves out white
    // space and optional semicolons, so two texts with the same digest are the same program.
    Text digest;
    bool is_out_of_step; // The walk and the tokens disagree, which is the formatter's mistake.

    Token next;             // A copy, since the `>` of a `>=` may be taken alone.
    const Token *following; // The token after it.
    TokenKind last_kind;    // Of the last token printed, or TOKEN_END at the start of the file.
    uint32_t last_end;
    Comments comments;  // Those that lie between these two tokens.
    bool has_gap;       // The gap before the next token has been printed.
    bool lacks_else;    // The last token ends an `if` that has no `else`.
    bool owes_line_end; // The last token was one that the end of its line must follow.

    // A rejection quotes its condition, with a space wherever two tokens do not touch. So within
    // one, tokens touch just where they did, and semicolons stay.
    bool is_in_condition;
    bool is_on_one_line;
    bool returns_nothing; // In such a function, a `return` ends with its line.
} Printer;

// printer.c
Printer printer_new(Arena *arena, const Token *tokens);

static inline bool printer_sees(const Printer *printer, TokenKind kind) {
    return printer->next.kind == kind;
}

// Whether a line ends anywhere between the last token and the next.
bool printer_sees_line_end(const Printer *printer);

// Prints the gap before the next token, with any comments in it. It does nothing if that is done.
void print_gap(Printer *printer, Break gap);
// The same between two items of a sequence, where a blank line is kept.
void print_item_gap(Printer *printer, Break gap);
// The same for a break that is taken with its group, or always if the author has taken it.
void print_kept_break(Printer *printer, uint8_t spaces, uint8_t indent);
void print_space(Printer *printer);
// Prints the next token, or the whole of a template. It touches the last unless a gap is printed.
void print_token(Printer *printer);
// The same, but of a `>=` it takes only the `>`.
void print_closing_angle(Printer *printer);
// Prints the next token with a space on each side.
void print_spaced_token(Printer *printer);
// Prints the next token if it is of this kind, and returns whether it was.
bool print_if(Printer *printer, TokenKind kind);
// The token after any semicolons that come next.
const Token *printer_after_semicolons(const Printer *printer);
// Passes over any semicolons, and prints one if it is wanted.
void print_semicolon(Printer *printer, bool is_wanted);
void print_end_of_file(Printer *printer);

// A comment before a group's first token stays outside it.
void print_open(Printer *printer);
void print_close(Printer *printer);

// These add to the digest alone. A node runs from here to the end of the group in hand.
void printer_note(Printer *printer, Bytes text);
void printer_note_node(Printer *printer, const Syntax *node);

// The gaps in a pair of brackets around a sequence of items.
typedef struct {
    uint8_t padding;    // The spaces within each bracket, if all is on one line.
    uint8_t separation; // Those between two items.
    bool is_filled;     // The items are short, so each line takes as many as fit.
    // The author has broken the line after the opener, so each row of items stays a row.
    bool has_rows;
    size_t count; // Of the items so far.
} Sequence;

void print_before_item(Printer *printer, Sequence *sequence);
// Prints the gap before the closer, but not the closer.
void print_after_items(Printer *printer, const Sequence *sequence);

// phrases.c
// Prints a type, a pattern or a path.
void print_phrase(Printer *printer, Span span);
void print_binder(Printer *printer, const Binder *binder);
// Prints the brackets that come next, whose grammar is the analyser's and not known here.
void print_guidance(Printer *printer);

// expressions.c
// Prints an expression, a statement or a declaration.
void print_node(Printer *printer, const Syntax *node);
// The same where the node starts its line unless it fits on one.
void print_leading(Printer *printer, const Syntax *node);
// The same for the test of an `if` or a loop.
void print_test(Printer *printer, const Syntax *node);
// Prints an `=` or the like, and the value after it.
void print_assigned(Printer *printer, const Syntax *value);
// Prints the rest of a record or a `send`, from after its `{`. The base may be NULL.
void print_fields(Printer *printer, const Syntax *base, FieldSyntaxes fields);
// Prints a list in round brackets, whose items `print_item` prints in turn.
void print_round_list(Printer *printer, size_t count,
                      void (*print_item)(Printer *, const void *items, size_t index),
                      const void *items);

// statements.c
// Prints statements that each start a line, unless there is just one. `first` is the gap before it.
void print_statements(Printer *printer, Syntaxes statements, Break first);
// The same for the body of an arm or a lambda, which has no braces of its own.
void print_body(Printer *printer, const Syntax *body);
// Prints a block whose breaks belong to the group in hand, so that they are taken with its own.
void print_block(Printer *printer, const Syntax *block);
void print_choice(Printer *printer, const Syntax *choice, uint8_t else_indent);
void print_case(Printer *printer, const Syntax *match);
// Prints a word such as `at` and its value, which move to the next line together if they must.
void print_clause(Printer *printer, const Syntax *value);
void print_statement(Printer *printer, const Syntax *node);

// declarations.c
void print_declaration(Printer *printer, const Syntax *node);
// Whether the token would be read as a part of a type that came just before it.
bool printer_would_extend_type(const Token *token);

#endif
