// Each group, and each break that fills, is measured while the document is built. Rendering is then
// one pass with no looking ahead, so both steps take linear time, and neither recurses.
#include "frontend/ipl/format/document.h"

#include <assert.h>
#include <string.h>

#include "support/utf8.h"

enum {
    REMARK_GAP = 3
};

typedef enum {
    PIECE_TEXT,
    PIECE_REMARK,
    PIECE_MORE_REMARK,
    PIECE_BREAK,
    PIECE_OPEN,
    PIECE_CLOSE,
} PieceKind;

struct Piece {
    PieceKind kind;
    bool is_forced; // Of a group that has a BREAK_ALWAYS of its own.
    Break place;
    union {
        Bytes text;
        struct { // The document's width at each end of what must fit.
            size_t start;
            size_t end;
        };
    };
};

// Each member is the index of a piece.
struct OpenGroup {
    size_t opener;
    size_t last_fill; // 0 unless the group's last break is one that fills.
    bool is_hugging;
};

static size_t add_piece(Document *document, Piece piece) {
    VEC_PUSH(document->arena, &document->pieces, piece);
    return document->pieces.count - 1;
}

static size_t first_line_width(Bytes text) {
    const char *end = memchr(text.bytes, '\n', text.size);
    return ipl_utf8_length(text.bytes, end ? (size_t)(end - text.bytes) : text.size);
}

static size_t last_line_width(Bytes text) {
    const char *end = memrchr(text.bytes, '\n', text.size);
    size_t skipped = end ? (size_t)(end + 1 - text.bytes) : 0;
    return ipl_utf8_length(text.bytes + skipped, text.size - skipped);
}

void document_add_overhang(Document *document, Bytes text) {
    add_piece(document, (Piece){PIECE_TEXT, .text = text});
}

void document_add_remark(Document *document, Bytes text) {
    add_piece(document, (Piece){PIECE_REMARK, .text = text});
}

void document_continue_remark(Document *document, Bytes text) {
    add_piece(document, (Piece){PIECE_MORE_REMARK, .text = text});
}

// Of a text with several lines, the first must fit here, and the last before what follows.
void document_add_text(Document *document, Bytes text) {
    size_t first = first_line_width(text);
    size_t last = last_line_width(text);
    document_add_overhang(document, text);
    document->width += first > last ? first : last;
}

static void measure_to_next_break(Document *document, size_t piece) {
    VEC_PUSH(document->arena, &document->unmeasured, piece);
}

static void end_fill(Document *document, OpenGroup *group) {
    if (group->last_fill > 0)
        measure_to_next_break(document, group->last_fill);
    group->last_fill = 0;
}

static void end_measures(Document *document) {
    while (document->unmeasured.count > 0)
        document->pieces.items[VEC_POP(&document->unmeasured)].end = document->width;
}

// A break that is always taken counts as wider than a line, so nothing that holds one fits.
void document_add_break(Document *document, Break place) {
    assert(document->open_groups.count > 0);
    if (place.when == BREAK_NEVER && place.spaces == 0)
        return;
    OpenGroup *group = &VEC_LAST(&document->open_groups);
    size_t piece =
        add_piece(document, (Piece){PIECE_BREAK, .place = place, .start = document->width});
    if (place.when != BREAK_NEVER) {
        end_fill(document, group);
        end_measures(document);
    }
    if (place.when == BREAK_TO_FILL)
        group->last_fill = piece;
    document->pieces.items[group->opener].is_forced |= place.when == BREAK_ALWAYS;
    document->width += place.when == BREAK_ALWAYS ? DOCUMENT_WIDTH + 1 : place.spaces;
}

void document_open_group(Document *document) {
    size_t opener = add_piece(document, (Piece){PIECE_OPEN, .start = document->width});
    VEC_PUSH(document->arena, &document->open_groups, (OpenGroup){.opener = opener});
}

void document_hug(Document *document) {
    OpenGroup *group = &VEC_LAST(&document->open_groups);
    if (!group->is_hugging)
        measure_to_next_break(document, group->opener);
    group->is_hugging = true;
}

void document_close_group(Document *document) {
    assert(document->open_groups.count > 0);
    document_hug(document);
    end_fill(document, &VEC_POP(&document->open_groups));
    add_piece(document, (Piece){.kind = PIECE_CLOSE});
    if (document->open_groups.count == 0)
        end_measures(document);
}

// Rendering.

typedef struct {
    bool is_broken;
    size_t indent; // Of the line on which it began.
    size_t line;   // Where it began, or had its last break.
} Group;

typedef struct {
    Text out;
    size_t line;
    size_t indent;
    size_t column;
    size_t remark_column; // Where the last began.
    VEC(Group) groups;
} Pen;

static bool fits(const Pen *pen, const Piece *piece) {
    assert(piece->end >= piece->start);
    return pen->column + (piece->end - piece->start) <= DOCUMENT_WIDTH;
}

static void write_spaces(Pen *pen, size_t count) {
    for (size_t i = 0; i < count; i++)
        text_add_bytes(&pen->out, " ", 1);
    pen->column += count;
}

static void write_text(Pen *pen, Bytes text) {
    text_add_bytes(&pen->out, text.bytes, text.size);
    pen->column = (memchr(text.bytes, '\n', text.size) ? 0 : pen->column) + last_line_width(text);
}

static void write_remark(Pen *pen, Bytes text) {
    size_t end = pen->column + first_line_width(text);
    bool is_tight = end < DOCUMENT_WIDTH && end + REMARK_GAP > DOCUMENT_WIDTH;
    write_spaces(pen, is_tight ? DOCUMENT_WIDTH - end : REMARK_GAP);
    pen->remark_column = pen->column;
    write_text(pen, text);
}

static bool is_taken(const Pen *pen, const Group *group, const Piece *piece) {
    if (piece->place.when == BREAK_TO_FILL)
        return pen->line > group->line || !fits(pen, piece);
    return piece->place.when != BREAK_NEVER && group->is_broken;
}

static void write_break(Pen *pen, const Piece *piece) {
    assert(pen->groups.count > 0);
    Group *group = &VEC_LAST(&pen->groups);
    if (!is_taken(pen, group, piece)) {
        write_spaces(pen, piece->place.spaces);
        return;
    }
    write_text(pen, text_bytes(piece->place.leaves_blank_line ? "\n\n" : "\n"));
    pen->indent = group->indent + piece->place.indent;
    write_spaces(pen, pen->indent < DOCUMENT_MAX_INDENT ? pen->indent : DOCUMENT_MAX_INDENT);
    group->line = ++pen->line;
}

Bytes document_render(const Document *document) {
    assert(document->open_groups.count == 0);
    Pen pen = {.out.arena = document->arena};
    for (size_t i = 0; i < document->pieces.count; i++) {
        const Piece *piece = &document->pieces.items[i];
        switch (piece->kind) {
        case PIECE_TEXT:
            write_text(&pen, piece->text);
            break;
        case PIECE_REMARK:
            write_remark(&pen, piece->text);
            break;
        case PIECE_MORE_REMARK:
            write_text(&pen, text_bytes("\n"));
            write_spaces(&pen, pen.remark_column);
            write_text(&pen, piece->text);
            break;
        case PIECE_BREAK:
            write_break(&pen, piece);
            break;
        case PIECE_OPEN:
            VEC_PUSH(document->arena, &pen.groups,
                     ((Group){piece->is_forced || !fits(&pen, piece), pen.indent, pen.line}));
            break;
        case PIECE_CLOSE:
            assert(pen.groups.count > 0);
            pen.groups.count--;
        }
    }
    return (Bytes){text_string(&pen.out), pen.out.size};
}
