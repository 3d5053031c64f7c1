// Brings each lazy list (see pipeline.h) that a variable holds to its reader, and fuses the two.
//
// The list's pipeline moves from its LET to the place that reads it, or to one in each branch. If
// the pipeline can fail or has an effect, it must run on every path, so a path that has no reader
// gets one that wants no items.
#include "ir/copy.h"
#include "ir/lists.h"
#include "ir/passes/fuse.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

// A pipeline that more paths than this need is not copied to them all, and stays where it is.
enum {
    MAX_PATHS = 32
};

typedef struct {
    Arena *arena;
    const IrCallGraph *graph;
    const IrVar *var;
    IrEffects effects; // Of the pipeline.
    IrPlaces readers;
    IrPlaces bypasses; // The branches and jumps that lead to no reader.
} Deferral;

static bool must_run(const Deferral *deferral) {
    return deferral->effects & (IR_EFFECT_FAILS | IR_EFFECT_WRITES);
}

// Whether the pipeline can run after this code. Of two errors, either may be the one reported.
static bool pass_over(Deferral *deferral, IrNode **place) {
    if (deferral->effects == 0)
        return true;
    IrEffects effects = ir_shared_effects(deferral->graph, *place);
    if (ir_effects_conflict(deferral->effects, effects))
        return false;
    if (!must_run(deferral))
        return true;
    size_t known = deferral->bypasses.count;
    ir_find_jumps_out(deferral->arena, place, &deferral->bypasses);
    for (; known < deferral->bypasses.count; known++) {
        const IrNode *jump = *deferral->bypasses.items[known];
        if (jump->count > 0 && ir_can_jump_out(ir_last(jump)))
            return false;
    }
    return !(effects & IR_EFFECT_COMMITS) &&
           !(effects & IR_EFFECT_FAILS && deferral->effects & IR_EFFECT_WRITES);
}

static bool is_read_after(const IrNode *node, size_t index, const IrVar *var) {
    for (size_t i = index + 1; i < node->count; i++)
        if (ir_contains_use(node->operands[i], IR_GET, var))
            return true;
    return false;
}

// Finds the one reader or bypass on each path through the node, or returns false.
static bool find_readers(Deferral *deferral, IrNode *node) {
    if (node->op == IR_FROM_LIST && ir_last(node)->op == IR_GET) {
        VEC_PUSH(deferral->arena, &deferral->readers, &node->operands[0]);
        return true;
    }
    for (size_t i = 0; i < node->count && node->op != IR_LOOP; i++) {
        IrNode **place = &node->operands[i];
        bool reads = ir_contains_use(*place, IR_GET, deferral->var);
        if (ir_is_choice(node) && ir_is_branch(node, i)) {
            if (reads && !find_readers(deferral, *place))
                return false;
            if (!reads && must_run(deferral))
                VEC_PUSH(deferral->arena, &deferral->bypasses, place);
        } else if (reads) {
            return (node->op != IR_PIPELINE || i == 0) && !is_read_after(node, i, deferral->var) &&
                   find_readers(deferral, *place);
        } else if (!pass_over(deferral, place)) {
            return false;
        }
    }
    return ir_is_choice(node);
}

static IrNode *copy_of(IrBuilder b, IrNode *pipeline) {
    return ir_copy(b.module, (IrCode){.body = pipeline}).body;
}

// A statement that takes none of the list's items. Fusion makes it drain the stages that must run.
static IrNode *discard(IrBuilder b, IrNode *list) {
    IrVar *item = ir_var_new(b.module, "item", list->type->parts[0]);
    return ir_each_of_first(b, ir_int(b, 0), list, item, ir_nothing(b));
}

static bool defer(IrBuilder b, const IrCallGraph *graph, IrNode *let, IrNode *rest, IrNodes *out) {
    IrNode *pipeline = ir_last(let);
    Deferral deferral = {b.module->arena, graph, let->var,
                         .effects = ir_lazy_effects(graph, pipeline)};
    for (size_t i = 0; i < pipeline->count; i++)
        deferral.effects |= pipeline->operands[i]->op == IR_NONEMPTY ? IR_EFFECT_RAISES : 0U;
    if (!find_readers(&deferral, rest) ||
        deferral.readers.count + deferral.bypasses.count > MAX_PATHS)
        return false;
    ir_detach_setup(b, out, pipeline);
    for (size_t i = 0; i < deferral.readers.count; i++)
        *deferral.readers.items[i] = i == 0 ? pipeline : copy_of(b, pipeline);
    for (size_t i = 0; i < deferral.bypasses.count; i++) {
        IrNode **place = deferral.bypasses.items[i];
        *place = ir_node(b, IR_BLOCK, (*place)->type,
                         IR_OPERANDS(discard(b, copy_of(b, pipeline)), *place));
    }
    return true;
}

// A list of which only the head and the tail are wanted, as for a table with a header, is split.
// One pipeline takes the first item and leaves the handle open, and a lazy copy goes on from there.

// Whether the stage passes on all that it is given, once it has passed on one item.
static bool acts_only_at_start(const IrNode *stage) {
    return stage->op == IR_DROP || stage->op == IR_DROP_WHILE || stage->op == IR_NONEMPTY;
}

static bool can_resume(const IrNode *pipeline) {
    for (size_t i = 1; i + 1 < pipeline->count; i++) {
        const IrNode *stage = pipeline->operands[i];
        if (stage->op != IR_MAP && stage->op != IR_FILTER && !acts_only_at_start(stage))
            return false;
    }
    return pipeline->operands[0]->op == IR_FROM_LINES;
}

// Gathers the TAILs of the variable. Returns false if it has any other reader but a peek.
static bool find_tails(IrBuilder b, IrNode *node, const IrVar *var, IrNodes *tails) {
    if (node->op == IR_GET)
        return node->var != var;
    if ((node->op == IR_TAIL || ir_is_peek(node)) && ir_last(node)->op == IR_GET) {
        if (node->op == IR_TAIL && ir_last(node)->var == var)
            ir_append(b, tails, node);
        return true;
    }
    for (size_t i = 0; i < ir_child_count(node); i++)
        if (!find_tails(b, node->operands[i], var, tails))
            return false;
    return true;
}

static IrNode *first_of(IrBuilder b, IrNode *pipeline) {
    IrNodes parts = {0};
    for (size_t i = 0; i + 1 < pipeline->count; i++)
        ir_append(b, &parts, pipeline->operands[i]);
    pipeline->operands[0]->stays_open = true;
    ir_append(b, &parts, ir_node(b, IR_TAKE, pipeline->type->parts[0], IR_OPERANDS(ir_int(b, 1))));
    return ir_list_from(b, ir_operands_of(&parts));
}

static IrNode *resumed(IrNode *pipeline) {
    size_t kept = 0;
    for (size_t i = 0; i < pipeline->count; i++)
        if (!acts_only_at_start(pipeline->operands[i]))
            pipeline->operands[kept++] = pipeline->operands[i];
    pipeline->count = kept;
    return pipeline;
}

static bool behead(IrBuilder b, IrNode *let, IrNode *rest, IrNodes *out) {
    IrNode *pipeline = ir_last(let);
    IrNodes tails = {0};
    if (!find_tails(b, rest, let->var, &tails) || (tails.count > 0 && !can_resume(pipeline)))
        return false;
    if (tails.count == 0) { // An earlier split has left this list, too late for the peek pass.
        ir_append_let(b, out, let->var, ir_take(b, ir_int(b, 1), pipeline));
        return true;
    }
    ir_detach_setup(b, out, pipeline);
    ir_append(b, out, ir_let(b, let->var, first_of(b, copy_of(b, pipeline))));
    IrVar *others = ir_bind(b, out, "others", resumed(pipeline));
    for (size_t i = 0; i < tails.count; i++)
        *tails.items[i] = *ir_get(b, others);
    return true;
}

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    bool has_split;
} Mover;

static bool binds_lazy_list(IrNode *node) {
    return node->op == IR_LET && !node->var->is_mutable && !node->var->is_global &&
           ir_is_lazy(*ir_value_place(&node->operands[0]));
}

// Returns whether the LET at this index has been replaced, by any number of other statements.
static bool replace_let(Mover *mover, IrNode *block, size_t index) {
    IrNode *let = block->operands[index];
    IrBuilder b = {mover->module, let->span};
    let->operands[0] = fuse_tree(b.module, mover->graph, ir_last(let));
    IrNode rest = {IR_BLOCK, .count = block->count - index - 1,
                   .operands = block->operands + index + 1};
    IrNodes out = {0};
    for (size_t i = 0; i < index; i++)
        ir_append(b, &out, block->operands[i]);
    if (ir_is_sequence(ir_last(let)))
        ir_append_let(b, &out, let->var, ir_last(let));
    else if (behead(b, let, &rest, &out))
        mover->has_split = true;
    else if (!defer(b, mover->graph, let, &rest, &out))
        return false;
    for (size_t i = 0; i < rest.count; i++)
        ir_append(b, &out, rest.operands[i]);
    block->operands = out.items;
    block->count = out.count;
    return true;
}

// The order is the program's, so that in a chain of lists each takes the earlier ones with it. A
// split leaves variables that are only other names for the tail, so what follows it must wait.
static void move_lists(Mover *mover, IrNode *node) {
    for (size_t i = 0; i < ir_child_count(node) && !mover->has_split;) {
        move_lists(mover, node->operands[i]);
        if (mover->has_split || node->op != IR_BLOCK || !binds_lazy_list(node->operands[i]) ||
            !replace_let(mover, node, i))
            i++;
    }
}

static IrNode *note_lazy_list(void *is_found, IrNode *node) {
    *(bool *)is_found |= binds_lazy_list(node);
    return node;
}

void pass_defer(IrModule *module) {
    bool has_work = false;
    ir_rewrite(module, note_lazy_list, &has_work);
    if (!has_work)
        return;
    const IrCallGraph *graph = ir_call_graph_new(module);
    while (has_work) {
        has_work = false;
        for (size_t i = 0; i < module->functions.count; i++) {
            Mover mover = {module, graph, false};
            move_lists(&mover, module->functions.items[i]->body);
            has_work |= mover.has_split;
        }
        if (has_work)
            pass_simplify(module);
    }
    pass_fuse(module);
}
