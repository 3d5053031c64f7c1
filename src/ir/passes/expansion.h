// What the parts of the loop pass share. loop.c writes the loop over a pipeline's source, and
// stages.c the statements that handle one item.
#ifndef IPL_IR_PASSES_EXPANSION_H
#define IPL_IR_PASSES_EXPANSION_H

#include "ir/pipeline.h"

// A stage or sink, once its set-up has been written.
typedef struct Stage {
    IrNode *node;
    struct Stage *next;
    IrLabel *done;  // Around the loop of its own pipeline.
    IrVar *state;   // The result so far, or what a stage remembers between items.
    IrVar *cursor;  // The last cell of a COLLECT, or whether a draining search is settled.
    IrVar *end;     // What follows the items of a COLLECT.
    size_t size;    // Of the code that an item meets from here on.
    bool is_placed; // Its body has been used once, so another use needs a copy.
} Stage;

// A loop over a handle, which every jump out of it must close.
typedef struct {
    IrNode *loop;
    IrVar *handle;
} OpenLoop;

typedef struct {
    IrModule *module;
    size_t copy_budget; // In nodes, for a pipeline that copies and all that is nested in it.
    VEC(OpenLoop) open_loops;
} Expansion;

enum {
    COPY_BUDGET = 400
};

// Writes the set-up of all but the pipeline's source. `after`, if given, takes the sink's place.
Stage *stages_prepare(IrBuilder b, IrNodes *out, const IrNode *pipeline, IrLabel *done,
                      Stage *after);

// Writes the code that takes one item through the stages from this one on. A pair is two items.
void stages_feed(Expansion *expansion, Stage *stage, IrNodes *out, IrOperands items);

// Writes the checks that the stages from `first` up to `after` make once their source has ended.
void stages_check(IrModule *module, IrNodes *out, const Stage *first, const Stage *after);

// Writes what must follow the loop, and returns the pipeline's value.
IrNode *stages_finish(IrBuilder b, IrNodes *out, const Stage *first);

// Feeds a stage all the items of a list, without building the list if the copy budget allows.
void loop_stream(Expansion *expansion, Stage *stage, IrNodes *out, IrNode *list);

// Returns the loop of a FROM_KEYS or FROM_ENTRIES, whose set or map is in `tree`.
IrNode *loop_over_tree(Expansion *expansion, const IrNode *source, IrVar *tree, Stage *first,
                       IrLabel *done);

// Binds the handle's next line, as an option.
IrVar *loop_next_line(IrBuilder b, IrNodes *out, IrVar *handle);

#endif
