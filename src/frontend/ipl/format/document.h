// A document is text with places where a line may break, which are gathered in nested groups. It
// follows Oppen's pretty-printer, and knows nothing of IPL.
//
// A group is *broken* if it does not fit on the rest of its line, together with whatever follows it
// up to the next break. A break that is taken is indented from the line on which its group began.
#ifndef IPL_FRONTEND_IPL_FORMAT_DOCUMENT_H
#define IPL_FRONTEND_IPL_FORMAT_DOCUMENT_H

#include <stdbool.h>
#include <stdint.h>

#include "base/text.h"
#include "base/vec.h"

enum {
    DOCUMENT_WIDTH = 100, // In characters.
    // Deeper lines are indented no further, which keeps the output's size linear in the input's.
    DOCUMENT_MAX_INDENT = 60,
};

// When a break is taken.
typedef enum {
    BREAK_NEVER,
    BREAK_WITH_GROUP,
    // If the text up to the group's next break does not fit, or that since its last took two lines.
    BREAK_TO_FILL,
    BREAK_ALWAYS, // This breaks its group, and those around that.
} BreakWhen;

typedef struct {
    BreakWhen when;
    uint8_t spaces; // What stands in its place if it is not taken.
    uint8_t indent;
    bool leaves_blank_line;
} Break;

typedef struct Piece Piece;
typedef struct OpenGroup OpenGroup;

// Set `arena` and leave the rest zero. Everything must be within a group.
typedef struct {
    Arena *arena;
    VEC(Piece) pieces;
    VEC(OpenGroup) open_groups;
    VEC(size_t) unmeasured; // The pieces whose measure runs on to the next break.
    size_t width;           // Of all the pieces, as if they were on one line.
} Document;

// The text must outlast the document. Any line ends in it are printed as they are.
void document_add_text(Document *document, Bytes text);
// The same for text that may run past the margin, and so is not measured.
void document_add_overhang(Document *document, Bytes text);
// An overhang that stands apart from the text before it, though less far if it would not fit.
void document_add_remark(Document *document, Bytes text);
// Another line of the last remark, which starts in the same column.
void document_continue_remark(Document *document, Bytes text);
void document_add_break(Document *document, Break place);

void document_open_group(Document *document);
void document_close_group(Document *document);

// Measures the innermost group only as far as the next break. So a call can stay unbroken around a
// last argument that takes many lines.
void document_hug(Document *document);

Bytes document_render(const Document *document);

#endif
