// A list that is read once is fused with its reader and never made, so a debugger could not show
// it. To make it always would let `-g` run a program out of memory. So both ways are compiled, and
// the length of the list's source chooses between them:
//
//     let ys = map(xs, f)         let is_short = len(take(1001, xs)) <= 1000
//     return sum(ys)              let ys = if is_short then map(xs, f) else unreachable
//                                 return if is_short then sum(ys) else sum(map(xs, f))
#include "ir/passes/shown.h"

#include "ir/copy.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

enum {
    MAX_SHOWN_ITEMS = 1000,
    MAX_COPIED_SIZE = 1000, // In nodes. It keeps nested loops from growing exponentially.
};

// An expression into which one list or more have been moved.
struct ShownReader {
    IrNode **place; // Or NULL, if it is a whole statement.
    IrNode *statement;
    IrNode *original; // As it was before any move. NULL if there is to be only the fused way.
    bool has_shown_list;
    size_t move_count; // That have yet to be put back.
    IrVar *is_short;   // Whether the lists have been made, as far as they have been put back.
};

// Nothing reads this value, and a debugger shows it as optimised out.
static IrNode *no_value(IrBuilder b, const IrType *type) {
    return ir_node(b, IR_UNREACHABLE, type, IR_NO_OPERANDS);
}

IrNode *shown_withhold(IrBuilder b, IrVar *var) {
    IrVar *stand_in = ir_var_new(b.module, var->name, var->type);
    stand_in->is_from_source = true;
    stand_in->extent = var->extent;
    var->is_from_source = false;
    return ir_let(b, stand_in, no_value(b, var->type));
}

static IrNode *copy_if_small(IrModule *module, IrNode *node) {
    bool is_small = ir_size(node, MAX_COPIED_SIZE) <= MAX_COPIED_SIZE;
    return is_small ? ir_copy(module, (IrCode){.body = node}).body : NULL;
}

// Returns the place of the outermost expression that reads the variable, or NULL if that is the
// whole statement. No more is copied, since gdb sets a line's breakpoint in only one copy.
static IrNode **expression_reading(IrNode *node, const IrVar *var) {
    IrNode **place = NULL;
    while (node->op != IR_PIPELINE && node->op != IR_GET &&
           ir_is_in(node->op, IR_GROUP_CONTROL | IR_GROUP_VARIABLE)) {
        place = node->operands;
        while (!ir_contains_use(*place, IR_GET, var))
            place++;
        node = *place;
    }
    return place;
}

// Whether the source bounds the list's length, and can be counted with no effect. The pipeline runs
// a second time if a later list for the same reader turns out long, so it must have none either.
static bool can_be_made(const ShownMoves *moves, const IrNode *pipeline) {
    const IrNode *source = pipeline->operands[0];
    for (size_t i = 1; i < pipeline->count; i++)
        if (pipeline->operands[i]->op == IR_FLATTEN || ir_zips_lines(pipeline->operands[i]))
            return false;
    return source->op != IR_FROM_LINES && source->op != IR_FROM_STREAM && !source->is_lazy &&
           !moves->module->counts_steps &&
           !(ir_item_effects(moves->graph, pipeline) & IR_EFFECT_WRITES);
}

static ShownReader *reader_in(ShownMoves *moves, IrNode *statement, const IrVar *var) {
    IrModule *module = moves->module;
    IrNode **place = expression_reading(statement, var);
    const void *key = place ? (const void *)place : statement;
    ShownReader *reader = map_get(&moves->readers, key);
    if (reader)
        return reader;
    IrNode *expression = place ? *place : statement;
    reader = ARENA_NEW(module->arena, ShownReader);
    *reader = (ShownReader){place, statement,
                            .original =
                                ir_is_lazy(expression) ? NULL : copy_if_small(module, expression)};
    map_put(module->arena, &moves->readers, key, reader);
    return reader;
}

void shown_note_move(ShownMoves *moves, const IrNode *let, size_t position, IrNode *statement) {
    IrModule *module = moves->module;
    ShownReader *reader = reader_in(moves, statement, let->var);
    IrBuilder b = {module, let->span};
    IrNode *pipeline =
        can_be_made(moves, ir_last(let)) ? copy_if_small(module, ir_last(let)) : NULL;
    if (!pipeline)
        reader->original = NULL;
    reader->has_shown_list |= let->var->is_from_source;
    reader->move_count++;
    VEC_PUSH(module->arena, &moves->moves, ((ShownMove){b, let->var, pipeline, position, reader}));
}

// The set-up has been detached, so the source's operands can be read again.
static IrNode *is_short(IrBuilder b, IrNode *source) {
    IrNode *items = ir_copy(b.module, (IrCode){.body = source}).body;
    if (items->op == IR_FROM_PAIRS)
        items = ir_from_list(b, ir_last(items));
    IrNode *take = ir_node(b, IR_TAKE, items->type, IR_OPERANDS(ir_int(b, MAX_SHOWN_ITEMS + 1)));
    IrNode *count = ir_node(b, IR_COUNT, &ir_int_type, IR_NO_OPERANDS);
    return ir_compare(b, IR_LESS_EQUAL, ir_pipeline(b, IR_OPERANDS(items, take, count)),
                      ir_int(b, MAX_SHOWN_ITEMS));
}

// The IF takes the place of the fused expression by overwriting its node.
static void choose_way(IrModule *module, const ShownReader *reader) {
    IrNode *node = reader->place ? *reader->place : reader->statement;
    IrBuilder b = {module, reader->original->span};
    IrNode *fused = ARENA_NEW(module->arena, IrNode);
    *fused = *node;
    *node = *ir_if(b, ir_get(b, reader->is_short), reader->original, fused);
}

static void make_if_short(const ShownMove *move, IrNodes *out) {
    IrBuilder b = move->b;
    ShownReader *reader = move->reader;
    IrNode *test = is_short(b, move->pipeline->operands[0]);
    if (reader->is_short)
        test = ir_all(b, IR_OPERANDS(ir_get(b, reader->is_short), test));
    reader->is_short = ir_bind(b, out, "is_short", test);
    IrNode *list =
        ir_if(b, ir_get(b, reader->is_short), move->pipeline, no_value(b, move->var->type));
    ir_append(b, out, ir_let(b, move->var, list));
    if (--reader->move_count == 0)
        choose_way(b.module, reader);
}

void shown_put_back(ShownMoves *moves, size_t position, IrNodes *out) {
    while (moves->moves.count > 0 && VEC_LAST(&moves->moves).position == position) {
        ShownMove move = VEC_POP(&moves->moves);
        if (move.reader->original && move.reader->has_shown_list)
            make_if_short(&move, out);
        else if (move.var->is_from_source)
            ir_append(move.b, out, shown_withhold(move.b, move.var));
    }
}
