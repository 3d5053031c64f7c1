// Keeps lists in view of a debugger, though the forward pass moves them out of their variables.
#ifndef IPL_IR_PASSES_SHOWN_H
#define IPL_IR_PASSES_SHOWN_H

#include "ir/build.h"
#include "ir/calls.h"

typedef struct ShownReader ShownReader;

typedef struct {
    IrBuilder b;
    IrVar *var;
    IrNode *pipeline; // A copy, or NULL.
    size_t position;  // How many of the block's statements follow it.
    ShownReader *reader;
} ShownMove;

// The lists that have been moved within one block. Set the first two members.
typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    VEC(ShownMove) moves; // The last in the block is first.
    Map readers;
} ShownMoves;

// Must come just before the LET's pipeline, with its set-up detached, takes the place of its
// variable in the statement.
void shown_note_move(ShownMoves *moves, const IrNode *let, size_t position, IrNode *statement);

// Appends what is to stand for the moved LETs that this many statements follow.
void shown_put_back(ShownMoves *moves, size_t position, IrNodes *out);

// Hides a variable that will not hold its whole value. Returns the LET of a stand-in with its name,
// which a debugger shows as optimised out.
IrNode *shown_withhold(IrBuilder b, IrVar *var);

#endif
