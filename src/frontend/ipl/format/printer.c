// Copies tokens to the document, and prints the gaps between them. Comments are dealt with here and
// nowhere else. Each stays between the same two tokens, and at the start or the end of its line if
// it was there.
#include "frontend/ipl/format/printer.h"

#include <assert.h>
#include <ctype.h>

// In the digest. No token or comment starts with either.
enum {
    NODE_MARK = 1,
    GROUP_END_MARK = 2,
};

static const char *source_text(const Printer *printer) {
    return printer->next.span.source->text;
}

static void gather_comments(Printer *printer) {
    const Comments *comments = printer->next.comments;
    for (size_t i = 0; comments && i < comments->count; i++)
        VEC_PUSH(printer->document.arena, &printer->comments, comments->items[i]);
}

static void advance(Printer *printer) {
    if (printer_sees(printer, TOKEN_END)) {
        printer->is_out_of_step = true;
        return;
    }
    printer->next = *printer->following++;
    gather_comments(printer);
}

Printer printer_new(Arena *arena, const Token *tokens) {
    Printer printer = {
        .document.arena = arena, .digest.arena = arena, .next = *tokens, .following = tokens + 1};
    gather_comments(&printer);
    return printer;
}

void printer_note(Printer *printer, Bytes text) {
    text_add_bytes(&printer->digest, text.bytes, text.size);
    text_add_bytes(&printer->digest, "", 1);
}

void printer_note_node(Printer *printer, const Syntax *node) {
    printer_note(printer, (Bytes){(const char[]){NODE_MARK, (char)node->kind}, 2});
}

// Gaps and comments.

typedef enum {
    SPACE_ON_LINE,
    SPACE_WITH_LINE_END,
    SPACE_WITH_BLANK_LINE,
} Space;

// What lies before a comment, or for the index after the last, before the next token. A semicolon
// that has been dropped may lie there too, and its line is not blank.
static Space space_before(const Printer *printer, size_t index) {
    const Comments *comments = &printer->comments;
    uint32_t at = index > 0 ? comments->items[index - 1].end : printer->last_end;
    uint32_t end = (index < comments->count ? comments->items[index] : printer->next.span).start;
    Space space = SPACE_ON_LINE;
    for (bool is_blank = false; at < end; at++) {
        char byte = source_text(printer)[at];
        if (byte == '\n' && is_blank)
            return SPACE_WITH_BLANK_LINE;
        space = byte == '\n' ? SPACE_WITH_LINE_END : space;
        is_blank = byte == '\n' || (is_blank && byte != ';');
    }
    return space;
}

// How many of the comments come before a line ends. It is one more than all if none does.
static size_t count_trailing(const Printer *printer) {
    size_t count = 0;
    while (count <= printer->comments.count && space_before(printer, count) == SPACE_ON_LINE)
        count++;
    return count;
}

bool printer_sees_line_end(const Printer *printer) {
    return count_trailing(printer) <= printer->comments.count;
}

static Bytes trimmed_text(Span span) {
    Bytes text = {span.source->text + span.start, span.end - span.start};
    while (text.size > 1 && isspace((unsigned char)text.bytes[text.size - 1]))
        text.size--;
    return text;
}

static void add_spaces(Printer *printer, uint8_t count) {
    document_add_break(&printer->document, (Break){BREAK_NEVER, .spaces = count});
}

static void add_line_end(Printer *printer, uint8_t indent, bool leaves_blank_line) {
    document_add_break(&printer->document, (Break){BREAK_ALWAYS, 0, indent, leaves_blank_line});
}

// A `//` comment may run past the margin, since to break the code before it would not help.
static void add_comment(Printer *printer, size_t index, bool follows_text) {
    Bytes text = trimmed_text(printer->comments.items[index]);
    printer_note(printer, text);
    if (text.bytes[1] == '*') {
        add_spaces(printer, follows_text);
        document_add_text(&printer->document, text);
        return;
    }
    (follows_text ? document_add_remark : document_add_overhang)(&printer->document, text);
}

// Adds the comments that carry on the one at the end of a line. Returns the index of the last.
static size_t add_rest_of_remark(Printer *printer, size_t index) {
    const Span *comments = printer->comments.items;
    while (index + 1 < printer->comments.count &&
           comment_continues(comments[index], comments[index + 1])) {
        Bytes text = trimmed_text(comments[++index]);
        printer_note(printer, text);
        document_continue_remark(&printer->document, text);
    }
    return index;
}

static bool sees_closer(const Printer *printer) {
    return token_bracket_change(printer->next.kind) < 0;
}

// An operator, a closer or other punctuation. A `-` and a `<` count, although they can start an
// item.
static bool sees_sign(const Printer *printer) {
    TokenKind kind = printer->next.kind;
    return kind > TOKEN_INVALID && kind < TOKEN_DOUBLE && token_bracket_change(kind) <= 0 &&
           kind != TOKEN_NOT && kind != TOKEN_AT && kind != TOKEN_BLANK;
}

// Comments with a token on each side go with the second, unless that is a sign after an operand.
static void add_gap_on_one_line(Printer *printer, Break gap) {
    bool follows_operand =
        token_is_operand(printer->last_kind) || token_bracket_change(printer->last_kind) < 0;
    bool go_with_last = sees_closer(printer) || printer_sees(printer, TOKEN_COMMA) ||
                        (follows_operand && (sees_sign(printer) || gap.spaces == 0));
    if (!go_with_last)
        document_add_break(&printer->document, gap);
    for (size_t i = 0; i < printer->comments.count; i++)
        add_comment(printer, i, go_with_last || i > 0);
    document_add_break(&printer->document, go_with_last ? gap : (Break){.spaces = 1});
}

// Comments before a closer belong to what it closes. No blank line is kept just inside a bracket.
static void add_gap_on_many_lines(Printer *printer, Break gap) {
    bool is_at_start = printer->last_kind == TOKEN_END;
    bool may_be_blank = token_bracket_change(printer->last_kind) <= 0;
    uint8_t indent = sees_closer(printer) ? (uint8_t)(gap.indent + INDENT) : gap.indent;
    size_t count = printer->comments.count;
    for (size_t i = 0; i < count; i++) {
        Space space = space_before(printer, i);
        bool is_first_in_file = is_at_start && i == 0;
        if (space != SPACE_ON_LINE && !is_first_in_file)
            add_line_end(printer, indent,
                         space == SPACE_WITH_BLANK_LINE && (may_be_blank || i > 0));
        bool follows_text = space == SPACE_ON_LINE && !is_first_in_file;
        add_comment(printer, i, follows_text);
        i = follows_text ? add_rest_of_remark(printer, i) : i;
    }
    Space space = space_before(printer, count);
    bool ends_sequence = sees_closer(printer) || printer_sees(printer, TOKEN_END);
    if (space == SPACE_ON_LINE && !ends_sequence)
        add_spaces(printer, 1);
    else
        add_line_end(printer, gap.indent, space == SPACE_WITH_BLANK_LINE && !ends_sequence);
}

static Break allowed_gap(const Printer *printer, Break gap) {
    if (printer->is_in_condition && printer->last_end == printer->next.span.start)
        return (Break){.when = BREAK_NEVER};
    if (printer->is_in_condition)
        gap.spaces = 1;
    if (printer->is_on_one_line && gap.when != BREAK_ALWAYS)
        gap.when = BREAK_NEVER;
    if (printer->owes_line_end)
        gap.when = BREAK_ALWAYS;
    return gap;
}

void print_gap(Printer *printer, Break gap) {
    if (printer->has_gap)
        return;
    gap = allowed_gap(printer, gap);
    bool is_at_edge = printer->last_kind == TOKEN_END || printer_sees(printer, TOKEN_END);
    if (printer->comments.count > 0 && (is_at_edge || printer_sees_line_end(printer)))
        add_gap_on_many_lines(printer, gap);
    else if (printer->comments.count > 0)
        add_gap_on_one_line(printer, gap);
    else if (printer->last_kind != TOKEN_END)
        document_add_break(&printer->document, gap);
    printer->comments.count = 0;
    printer->has_gap = true;
    printer->owes_line_end = false;
}

void print_item_gap(Printer *printer, Break gap) {
    if (printer->comments.count == 0 && space_before(printer, 0) == SPACE_WITH_BLANK_LINE)
        gap = (Break){BREAK_ALWAYS, .indent = gap.indent, .leaves_blank_line = true};
    print_gap(printer, gap);
}

void print_kept_break(Printer *printer, uint8_t spaces, uint8_t indent) {
    BreakWhen when = printer_sees_line_end(printer) ? BREAK_ALWAYS : BREAK_WITH_GROUP;
    print_gap(printer, (Break){when, spaces, indent, false});
}

// Only a comment can break the line here. What follows it is then indented, as a continuation.
static void print_fixed_gap(Printer *printer, uint8_t spaces) {
    bool is_outer = sees_closer(printer) || printer_sees(printer, TOKEN_ELSE);
    print_gap(printer, (Break){BREAK_NEVER, spaces, is_outer ? 0 : INDENT, false});
}

void print_space(Printer *printer) {
    print_fixed_gap(printer, 1);
}

void print_end_of_file(Printer *printer) {
    printer->is_out_of_step |= !printer_sees(printer, TOKEN_END);
    print_gap(printer, (Break){.when = BREAK_ALWAYS});
}

// Tokens.

static void add_token(Printer *printer, TokenKind kind, Span span) {
    print_fixed_gap(printer, 0);
    Bytes text =
        kind == TOKEN_COLON_OPTIONAL ? text_bytes(token_spellings[kind]) : trimmed_text(span);
    printer_note(printer, text);
    document_add_text(&printer->document, text);
    printer->last_kind = kind;
    printer->last_end = span.end;
    printer->has_gap = printer->lacks_else = false;
    printer->owes_line_end = kind == TOKEN_REMARK;
}

// A template is copied as it is, since its holes must each stay on one line.
void print_token(Printer *printer) {
    if (printer_sees(printer, TOKEN_OPEN_TEXT)) {
        const Token *after = token_after_brackets(printer->following - 1);
        add_token(printer, TOKEN_WHOLE_TEXT, span_join(printer->next.span, after[-1].span));
        printer->following = after;
    } else {
        add_token(printer, printer->next.kind, printer->next.span);
    }
    advance(printer);
}

// This splits the token as parse_close_angle does.
void print_closing_angle(Printer *printer) {
    if (!printer_sees(printer, TOKEN_GREATER_EQUAL)) {
        print_token(printer);
        return;
    }
    Span span = printer->next.span;
    add_token(printer, TOKEN_GREATER, (Span){span.source, span.start, span.start + 1});
    printer->next.kind = TOKEN_ASSIGN;
    printer->next.span.start++;
    if (printer->following->kind == TOKEN_ASSIGN && printer->following->span.start == span.end) {
        printer->next.kind = TOKEN_EQUAL;
        printer->next.span.end = printer->following++->span.end;
    }
}

void print_spaced_token(Printer *printer) {
    print_space(printer);
    print_token(printer);
    print_space(printer);
}

bool print_if(Printer *printer, TokenKind kind) {
    if (!printer_sees(printer, kind))
        return false;
    print_token(printer);
    return true;
}

const Token *printer_after_semicolons(const Printer *printer) {
    if (!printer_sees(printer, TOKEN_SEMICOLON))
        return &printer->next;
    const Token *token = printer->following;
    while (token->kind == TOKEN_SEMICOLON)
        token++;
    return token;
}

// It comes before any comment, and on the line of the last token unless that is a remark.
void print_semicolon(Printer *printer, bool is_wanted) {
    assert(!printer->has_gap || !is_wanted);
    if (printer->is_in_condition) {
        print_if(printer, TOKEN_SEMICOLON);
        return;
    }
    while (printer_sees(printer, TOKEN_SEMICOLON))
        advance(printer);
    if (!is_wanted)
        return;
    if (printer->owes_line_end)
        add_line_end(printer, 0, false);
    document_add_text(&printer->document, text_bytes(";"));
}

// Groups and sequences.

void print_open(Printer *printer) {
    print_fixed_gap(printer, 0);
    document_open_group(&printer->document);
}

void print_close(Printer *printer) {
    printer_note(printer, (Bytes){&(char){GROUP_END_MARK}, 1});
    document_close_group(&printer->document);
}

void print_before_item(Printer *printer, Sequence *sequence) {
    bool starts_row = printer_sees_line_end(printer);
    if (sequence->count++ == 0) {
        sequence->has_rows |= starts_row;
        BreakWhen when = sequence->has_rows ? BREAK_ALWAYS : BREAK_WITH_GROUP;
        print_gap(printer, (Break){when, sequence->padding, INDENT, false});
        return;
    }
    Break gap = {BREAK_WITH_GROUP, .indent = INDENT};
    gap.spaces = printer->last_kind == TOKEN_COMMA ? 1 : sequence->separation;
    if (sequence->has_rows && starts_row)
        gap.when = BREAK_ALWAYS;
    else if (sequence->has_rows || sequence->is_filled)
        gap.when = BREAK_TO_FILL;
    print_item_gap(printer, gap);
}

void print_after_items(Printer *printer, const Sequence *sequence) {
    if (sequence->count > 0)
        print_gap(printer, (Break){BREAK_WITH_GROUP, .spaces = sequence->padding});
    else
        print_gap(printer, (Break){BREAK_NEVER, .spaces = printer->comments.count > 0});
}
