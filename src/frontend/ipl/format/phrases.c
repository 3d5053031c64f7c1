// Types, patterns, paths and the analyser's declarations. Their spacing depends only on the two
// tokens beside each gap, so they are printed without the tree.
#include "frontend/ipl/format/printer.h"

static bool touches_next(TokenKind kind) {
    return kind == TOKEN_OPEN_PAREN || kind == TOKEN_OPEN_SQUARE || kind == TOKEN_LESS ||
           kind == TOKEN_DOT || kind == TOKEN_DOTS || kind == TOKEN_MINUS;
}

// As in `Box(w, h)` and `Tree<int>`. In a path, `None` and `Some` are names too.
static bool touches_last(const Printer *printer, bool follows_name) {
    TokenKind kind = printer->next.kind;
    return token_bracket_change(kind) < 0 || kind == TOKEN_GREATER || kind == TOKEN_GREATER_EQUAL ||
           kind == TOKEN_COMMA || kind == TOKEN_DOT ||
           (follows_name && (kind == TOKEN_OPEN_PAREN || kind == TOKEN_LESS));
}

static int angle_change(TokenKind kind) {
    return (kind == TOKEN_LESS) - (kind == TOKEN_GREATER || kind == TOKEN_GREATER_EQUAL);
}

// It goes on until each `<` is closed, since a span lacks a last `>` that was a part of a `>=`.
void print_phrase(Printer *printer, Span span) {
    printer->is_out_of_step |= printer->next.span.start != span.start;
    print_open(printer);
    bool follows_name = false;
    int open_angles = 0;
    while ((printer->next.span.start < span.end || open_angles > 0) &&
           !printer_sees(printer, TOKEN_END)) {
        open_angles += angle_change(printer->next.kind);
        bool touches = touches_next(printer->last_kind) || touches_last(printer, follows_name);
        if (!touches && printer->last_kind == TOKEN_COMMA)
            print_gap(printer, (Break){BREAK_TO_FILL, 1, DEEP_INDENT, false});
        else if (!touches)
            print_space(printer);
        follows_name = printer_sees(printer, TOKEN_NAME) || printer->last_kind == TOKEN_DOT;
        print_closing_angle(printer);
    }
    print_close(printer);
}

void print_binder(Printer *printer, const Binder *binder) {
    print_phrase(printer, binder->name.span);
    if (!binder->type)
        return;
    print_spaced_token(printer);
    print_phrase(printer, binder->type->span);
}

// Tokens that touched still do, apart from commas and the openers of blocks and lists.
static void print_gap_in_guidance(Printer *printer, Sequence *items) {
    bool starts_item = items->count == 0 || printer->last_kind == TOKEN_COMMA ||
                       (items->has_rows && printer_sees_line_end(printer));
    bool touches = printer->last_end == printer->next.span.start &&
                   !printer_sees(printer, TOKEN_OPEN_BRACE) &&
                   !printer_sees(printer, TOKEN_OPEN_SQUARE);
    if (starts_item)
        print_before_item(printer, items);
    else if (printer_sees_line_end(printer))
        print_item_gap(printer, (Break){BREAK_ALWAYS, .indent = INDENT});
    else if (!touches && !printer_sees(printer, TOKEN_COMMA))
        print_space(printer);
}

// A bar must not come to touch a bracket, or the two would be read as one token.
void print_guidance(Printer *printer) {
    bool is_padded = printer_sees(printer, TOKEN_OPEN_BRACE) ||
                     printer->following->kind == TOKEN_BAR || printer->following->kind == TOKEN_OR;
    Sequence items = {is_padded, .separation = 1, .is_filled = true};
    print_open(printer);
    print_token(printer);
    while (token_bracket_change(printer->next.kind) >= 0 && !printer_sees(printer, TOKEN_END)) {
        print_gap_in_guidance(printer, &items);
        if (token_bracket_change(printer->next.kind) > 0 && !printer_sees(printer, TOKEN_OPEN_TEXT))
            print_guidance(printer);
        else
            print_token(printer);
    }
    items.padding |= printer->last_kind == TOKEN_BAR;
    print_after_items(printer, &items);
    print_token(printer);
    print_close(printer);
}
