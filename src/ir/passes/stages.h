// What the two halves of the loop pass share: loop.c gets the items, and stages.c deals with each.
#ifndef IPL_IR_PASSES_STAGES_H
#define IPL_IR_PASSES_STAGES_H

#include "ir/pipeline.h"

// A stage or sink, once its set-up has been written.
typedef struct Stage {
    IrNode *node;
    struct Stage *next;
    IrLabel *done;  // Around the loop of its own pipeline.
    IrVar *state;   // The result so far, or how many more a TAKE wants.
    IrVar *cursor;  // The last cell of a COLLECT, or whether a draining search is settled.
    IrVar *end;     // What follows the items of a COLLECT.
    size_t size;    // Of the code that an item meets from here on.
    bool is_placed; // Its body is in the tree, so another place needs a copy.
} Stage;

typedef struct {
    IrModule *module;
    size_t copy_budget; // In nodes, for a pipeline that copies and all that is nested in it.
} Expansion;

enum {
    EXPANSION_COPY_BUDGET = 400
};

// stages.c
// Writes the set-up of all but the pipeline's source. `after`, if given, takes the sink's place.
Stage *stages_prepare(IrBuilder b, IrNodes *out, const IrNode *pipeline, IrLabel *done,
                      Stage *after);
// Writes what takes one item through the stages from this one on. A pair is two items.
void stages_feed(Expansion *expansion, Stage *stage, IrNodes *out, IrOperands items);
// Writes what must follow the loop, and returns the pipeline's value.
IrNode *stages_finish(IrBuilder b, IrNodes *out, const Stage *first);

// loop.c
// Feeds a stage all the items of a list, without making the list if it can.
void loop_stream(Expansion *expansion, Stage *stage, IrNodes *out, IrNode *list);

#endif
