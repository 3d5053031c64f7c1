// Stream fusion (deforestation), and the three passes that prepare for it. Together they remove the
// intermediate lists of code such as `sum(map(filter(xs, p), f))`.
//
// The forward pass substitutes a list that is bound and then read once into its reader, so that the
// two pipelines become adjacent. Only the producer's loop moves. Its set-up stays behind, so the
// values that it reads cannot have changed. The loop may move past other code only if their order
// cannot be observed, except that of two overflows either may be the one reported.
#include "ir/passes/fuse.h"

#include <assert.h>

#include "ir/passes/passes.h"
#include "ir/passes/shown.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

// How far ahead the use is looked for, in nodes. It keeps a long block from taking quadratic time.
enum {
    MAX_DISTANCE = 500
};

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    const size_t *reads;
    size_t counted_vars;
    const size_t *deep_reads; // NULL unless the module is for a debugger.
} Forwarder;

typedef struct {
    const IrCallGraph *graph;
    const IrVar *var;
    IrEffects effects; // Of the loop.
    size_t distance;
    IrNode *source; // The FROM_LIST that reads the variable, once it is found.
} Search;

static bool commute(IrEffects first, IrEffects second) {
    if ((first | second) & IR_EFFECT_WRITES)
        return first == 0 || second == 0;
    return !(first & IR_EFFECT_FAILS) || !(second & IR_EFFECT_FAILS) ||
           ((first | second) & IR_EFFECT_FAILS) == IR_EFFECT_OVERFLOWS;
}

static bool can_pass(Search *search, const IrNode *node) {
    search->distance += ir_size(node, MAX_DISTANCE);
    return search->distance <= MAX_DISTANCE &&
           commute(search->effects, ir_node_effects(search->graph, node)) &&
           !(search->effects & IR_EFFECT_READS && ir_contains(node, IR_SET)) &&
           (search->effects == 0 || !ir_can_jump_out(node));
}

// How many of a node's operands, from the first on, are sure to run exactly once.
static size_t sure_operands(const IrNode *node) {
    if (node->op == IR_LOOP || node->is_static)
        return 0;
    return ir_is_choice(node) || node->op == IR_PIPELINE ? 1 : node->count;
}

// Goes through the node in the order that it runs. Returns whether the search should go on.
static bool look_in(Search *search, IrNode *node) {
    if (node->op == IR_FROM_LIST && ir_last(node)->op == IR_GET &&
        ir_last(node)->var == search->var) {
        search->source = node;
        return false;
    }
    if (++search->distance > MAX_DISTANCE)
        return false;
    size_t sure = sure_operands(node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        if (!(i < sure ? look_in(search, node->operands[i]) : can_pass(search, node->operands[i])))
            return false;
    bool interferes = node->op == IR_BREAK || node->op == IR_RETURN ||
                      (node->op == IR_SET && search->effects & IR_EFFECT_READS);
    return !interferes && commute(search->effects, ir_operation_effects(search->graph, node));
}

// The variables that this pass makes are all read once. A lazy list is left to the defer pass.
static bool is_candidate(const Forwarder *forwarder, const IrNode *node) {
    return node->op == IR_LET && ir_makes_list(ir_last(node)) && !ir_is_lazy(ir_last(node)) &&
           !node->var->is_mutable && !node->var->is_global &&
           (node->var->id >= forwarder->counted_vars || forwarder->reads[node->var->id] == 1);
}

// Where a list is to go.
typedef struct {
    IrNode *statement;
    IrNode **place; // NULL if it must stay.
} Use;

// `later` holds the statements after the LET, the last one first.
static Use find_use(const Forwarder *forwarder, const IrNode *let, const IrNodes *later) {
    IrEffects effects = ir_item_effects(forwarder->graph, ir_last(let));
    Search search = {forwarder->graph, let->var, effects, 0, NULL};
    size_t i = later->count;
    while (i > 0 && look_in(&search, later->items[i - 1]))
        i--;
    return search.source ? (Use){later->items[i - 1], search.source->operands} : (Use){0};
}

// Whether the peek pass or the defer pass may leave a shown variable with only part of its list.
static bool may_be_cut(const Forwarder *forwarder, IrNode *node) {
    if (!forwarder->deep_reads || node->op != IR_LET || !node->var->is_from_source ||
        node->var->is_global)
        return false;
    const IrNode *list = *ir_value_place(&node->operands[0]);
    return ir_is_lazy(list) || (ir_makes_list(list) && forwarder->deep_reads[node->var->id] == 0);
}

// The program's reads go to a hidden variable, which can then be cut. The LET is left with a new
// one, whose list is to be forwarded to that, and so may be shown like any other.
static Use hide_from_cuts(IrBuilder b, IrNode *let, IrNodes *later) {
    IrVar *hidden = let->var;
    IrNode *stand_in = shown_withhold(b, hidden);
    if (hidden->is_mutable || !ir_makes_list(ir_last(let)) || ir_is_lazy(ir_last(let))) {
        ir_append(b, later, stand_in);
        return (Use){0};
    }
    let->var = stand_in->var;
    ir_append(b, later, ir_let(b, hidden, ir_get(b, let->var)));
    return (Use){VEC_LAST(later), VEC_LAST(later)->operands};
}

// The block is processed backwards, so that in a chain of lists each moves to where its reader has
// already been moved.
static IrNode *forward_in_block(void *context, IrNode *block) {
    const Forwarder *forwarder = context;
    if (block->op != IR_BLOCK)
        return block;
    IrNodes earlier = {block->operands, block->count, block->count};
    IrNodes later = {0};
    ShownMoves moves = {.module = forwarder->module, .graph = forwarder->graph};
    while (earlier.count > 0) {
        IrNode *node = VEC_POP(&earlier);
        IrBuilder b = {forwarder->module, node->span};
        Use use = {0};
        if (may_be_cut(forwarder, node))
            use = hide_from_cuts(b, node, &later);
        else if (is_candidate(forwarder, node))
            use = find_use(forwarder, node, &later);
        if (!use.place) {
            ir_append(b, &later, node);
            continue;
        }
        ir_detach_setup(b, &earlier, ir_last(node));
        if (forwarder->module->is_for_debugger)
            shown_note_move(&moves, node, later.count, use.statement);
        *use.place = ir_last(node);
    }
    while (later.count > 0) {
        shown_put_back(&moves, later.count, &earlier);
        VEC_PUSH(forwarder->module->arena, &earlier, VEC_POP(&later));
    }
    block->operands = earlier.items;
    block->count = earlier.count;
    return block;
}

void pass_forward(IrModule *module) {
    Forwarder forwarder = {module, ir_call_graph_new(module), ir_count_reads(module),
                           module->var_count,
                           module->is_for_debugger ? ir_count_deep_reads(module) : NULL};
    ir_rewrite(module, forward_in_block, &forwarder);
}

// The peek pass limits a list to its first few items when nothing reads further, as when only its
// head is taken. It inserts a TAKE, which fusion then joins to the producer.

typedef struct {
    IrModule *module;
    size_t *deep_reads; // By id: the reads of a variable that might look past its first item.
} Peeker;

static IrNode *take_only(IrBuilder b, int64_t count, IrNode *source, IrNode *sink) {
    IrNode *take = ir_node(b, IR_TAKE, source->type, IR_OPERANDS(ir_int(b, count)));
    return ir_pipeline(b, IR_OPERANDS(source, take, sink));
}

// To compare a length with a constant, it is enough to count one item more than the constant.
static void cut_count(IrBuilder b, IrNode **length, const IrNode *other) {
    if (ir_ends_in(*length, IR_COUNT) && (*length)->count == 2 && other->op == IR_SCALAR &&
        other->scalar >= 0 && other->scalar < INT64_MAX)
        *length = take_only(b, other->scalar + 1, (*length)->operands[0], ir_last(*length));
}

// The sink that makes a list of the last item alone, which is the head of the reversed list.
static IrNode *keep_last(IrBuilder b, const IrType *list_type) {
    IrParams params = IR_PARAMS(b, ir_var_new(b.module, "kept", list_type),
                                ir_var_new(b.module, "item", list_type->parts[0]));
    IrNode *only = ir_cons(b, ir_get(b, params.items[1]), ir_empty(b, list_type));
    return ir_stage(b, IR_FOLD, list_type, ir_empty(b, list_type), ir_lambda(b, params, only));
}

// Returns whether it has changed the list.
static bool cut_list(IrBuilder b, IrNode **list) {
    list = ir_value_place(list);
    if (ir_ends_in(*list, IR_COLLECT)) {
        *list = take_only(b, 1, ir_from_list(b, *list), ir_collect(b, (*list)->type));
        return true;
    }
    if (!ir_only_gathers(*list, IR_REVERSE))
        return false;
    (*list)->operands[(*list)->count - 1] = keep_last(b, (*list)->type);
    return true;
}

static IrNode *cut(void *context, IrNode *node) {
    const Peeker *peeker = context;
    IrBuilder b = {peeker->module, node->span};
    for (size_t i = 0; i < 2 && ir_is_comparison(node->op); i++)
        cut_count(b, ir_value_place(&node->operands[i]), node->operands[1 - i]);
    if (!ir_is_peek(node) && (node->op != IR_LET || peeker->deep_reads[node->var->id] > 0))
        return node;
    // For a debugger, the forward pass leaves a choice whose last branch is the fused list.
    bool is_for_debugger = peeker->module->is_for_debugger;
    bool is_shown = node->op == IR_LET && node->var->is_from_source;
    IrNode *list = ir_last(node);
    if (is_for_debugger && !is_shown && list->op == IR_IF)
        cut_list(b, &list->operands[list->count - 1]);
    else if (cut_list(b, &node->operands[0]) && is_for_debugger && is_shown)
        node->var->is_from_source = false;
    return node;
}

void pass_peek(IrModule *module) {
    ir_rewrite(module, cut, &(Peeker){module, ir_count_deep_reads(module)});
}

// The reverse pass. A reversal cannot be fused with its consumer, so it is moved after the
// consumer, where it may cancel another or cease to matter. The stages then see the items in the
// opposite order, which only an effect could reveal.

static bool is_bare(const IrNode *node, IrOp source, IrOp sink) {
    return ir_only_gathers(node, sink) && node->count == 2 && node->operands[0]->op == source;
}

static bool ignores_order(const IrCallGraph *graph, const IrNode *pipeline) {
    for (size_t i = 1; i + 1 < pipeline->count; i++)
        if (pipeline->operands[i]->op != IR_MAP && pipeline->operands[i]->op != IR_FILTER)
            return false;
    IrEffects effects = ir_item_effects(graph, pipeline);
    if (ir_ends_in(pipeline, IR_EXISTS) || ir_ends_in(pipeline, IR_FORALL))
        return effects == 0;
    return (ir_makes_list(pipeline) || ir_ends_in(pipeline, IR_COUNT)) &&
           (effects & ~(IrEffects)IR_EFFECT_OVERFLOWS) == 0;
}

static void flip_sink(IrNode *pipeline) {
    IrNode *sink = ir_last(pipeline);
    if (ir_makes_list(pipeline))
        sink->op = sink->op == IR_COLLECT ? IR_REVERSE : IR_COLLECT;
}

static bool is_plain_range(const IrNode *node) {
    if (!is_bare(node, IR_FROM_RANGE, IR_COLLECT))
        return false;
    const IrNode *step = ir_last(node->operands[0]);
    return step->op == IR_SCALAR && step->scalar == 1;
}

static IrNode *move_reversal(void *graph, IrNode *node) {
    if (node->op != IR_PIPELINE || node->operands[0]->op != IR_FROM_LIST)
        return node;
    IrNode **list = ir_value_place(&node->operands[0]->operands[0]);
    if (is_bare(*list, IR_FROM_LIST, IR_REVERSE) && ignores_order(graph, node)) {
        *list = ir_last((*list)->operands[0]);
        flip_sink(node);
    } else if (ir_only_gathers(*list, IR_REVERSE) && is_bare(node, IR_FROM_LIST, IR_REVERSE)) {
        flip_sink(*list);
        return ir_last(node->operands[0]);
    } else if (is_plain_range(*list) && ir_ends_in(node, IR_REVERSE) && node->count == 2) {
        (*list)->operands[0]->op = IR_FROM_COUNTDOWN;
        (*list)->operands[0]->count = 2;
        flip_sink(node);
    }
    return node;
}

void pass_reverse(IrModule *module) {
    if (ir_module_contains(module, IR_REVERSE))
        ir_rewrite(module, move_reversal, ir_call_graph_new(module));
}

// The fuse pass joins a pipeline (the outer one) to the producer of its list (the inner one).
// Unfused, the producer runs to its end first. Fused, their work is interleaved, and the consumer
// could stop the producer early. Neither may change what the program prints or whether it fails,
// though of two errors either may be the one reported. Nor may an endless loop take the place of an
// error, except of an overflow: nearly every stage can overflow, so that rule would keep every
// stage that contains a loop from fusing.

// Beyond this many stages, one more list costs little beside the rest, and joining would take
// quadratic time.
enum {
    MAX_STAGES = 64
};

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
} Fuser;

// The body of an EACH can also assign anything, and can jump out.
static bool can_interleave(const Fuser *fuser, IrEffects inner, const IrNode *outer) {
    if (inner == 0)
        return true;
    const IrNode *sink = ir_last(outer);
    if (sink->op == IR_EACH && (inner & ~(IrEffects)IR_EFFECT_FAILS || ir_can_jump_out(sink)))
        return false;
    IrEffects effects = 0;
    for (size_t i = 1; i < outer->count; i++)
        effects |= ir_node_effects(fuser->graph, outer->operands[i]);
    if (inner & IR_EFFECT_RAISES && effects & IR_EFFECT_DIVERGES)
        return false;
    return inner & IR_EFFECT_WRITES ? effects == 0 : !(effects & IR_EFFECT_WRITES);
}

static bool stops_early(const IrNode *stage) {
    return stage->op == IR_TAKE || stage->op == IR_TAKE_WHILE || stage->op == IR_ZIP ||
           stage->op == IR_EXISTS || stage->op == IR_FORALL || stage->op == IR_FIND;
}

static void drain_if(bool must_finish, IrNode *outer) {
    for (size_t i = 1; i < outer->count; i++)
        outer->operands[i]->drains |= must_finish && stops_early(outer->operands[i]);
}

// Prepares `outer` to be interleaved with a producer that has these effects, or returns false if it
// cannot be. A stage that stops early must then drain the producer, so that no effect is lost.
// Only lines are lazy, so another producer must not carry its effects into a lazy pipeline.
static bool admit(const Fuser *fuser, IrEffects effects, IrNode *outer) {
    if ((effects != 0 && ir_is_lazy(outer)) || !can_interleave(fuser, effects, outer))
        return false;
    drain_if(effects & (IR_EFFECT_FAILS | IR_EFFECT_WRITES), outer);
    return true;
}

// The same for a lazy producer, whose errors and output may come later than they otherwise would.
static bool admit_lazy(const Fuser *fuser, IrEffects effects, IrNode *outer) {
    bool must_finish = effects & (IR_EFFECT_FAILS | IR_EFFECT_WRITES);
    for (size_t i = 1; i < outer->count && effects != 0; i++) {
        const IrNode *part = outer->operands[i];
        if (ir_effects_conflict(effects, ir_shared_effects(fuser->graph, part)))
            return false;
        for (size_t j = 0; must_finish && j + ir_has_body(part) < part->count; j++)
            if (ir_shared_effects(fuser->graph, part->operands[j]) & IR_EFFECT_COMMITS ||
                ir_can_jump_out(part->operands[j]))
                return false;
    }
    drain_if(must_finish, outer);
    return true;
}

// Returns a statement that works out the jump's value, if any, and keeps it for the jump to use.
static IrNode *keep_value(IrBuilder b, IrNodes *setup, IrNode *jump) {
    if (jump->count == 0)
        return ir_nothing(b);
    IrNode *value = ir_last(jump);
    if (value->type == &ir_unit_type) {
        jump->operands[0] = ir_nothing(b);
        return value;
    }
    const IrType *option = ir_compound_type(b.module->types, TYPE_OPTION, &value->type, 1);
    IrVar *kept = ir_bind_mutable(b, setup, "kept", ir_empty(b, option));
    jump->operands[0] = ir_node(b, IR_UNWRAP, value->type, IR_OPERANDS(ir_get(b, kept)));
    return ir_set(b, kept, ir_node(b, IR_SOME, option, IR_OPERANDS(value)));
}

// Makes an EACH drain its stages. A jump out of its body only notes which jump it is, and ends the
// round. The body then ignores the other items, and the jump is made after the last.
static IrNode *drain_before_jumps(IrBuilder b, IrNode *pipeline) {
    IrNode *each = ir_last(pipeline);
    IrNode **body = &each->operands[each->count - 1];
    IrPlaces jumps = {0};
    ir_find_jumps_out(b.module->arena, body, &jumps);
    IrNodes out = {0};
    IrVar *chosen = ir_bind_mutable(b, &out, "jump", ir_int(b, -1));
    IrLabel *round = ir_label_new(b.module, "round");
    IrNodes after = {0};
    for (size_t i = 0; i < jumps.count; i++) {
        IrNode *jump = *jumps.items[i];
        IrNode *choose = ir_set(b, chosen, ir_int(b, (int64_t)i));
        *jumps.items[i] =
            ir_block(b, NULL, IR_OPERANDS(keep_value(b, &out, jump), choose, ir_break(b, round)));
        IrNode *is_chosen = ir_compare(b, IR_EQUAL, ir_get(b, chosen), ir_int(b, (int64_t)i));
        ir_append(b, &after, ir_when(b, is_chosen, jump));
    }
    IrNode *goes_on = ir_compare(b, IR_LESS, ir_get(b, chosen), ir_int(b, 0));
    *body = ir_when(b, goes_on, ir_block(b, round, IR_OPERANDS(*body)));
    ir_append(b, &out, pipeline);
    return ir_then(b, &out, ir_block(b, NULL, ir_operands_of(&after)));
}

static IrNode *join(const Fuser *fuser, const IrNode *inner, IrNode *outer) {
    assert(ir_only_gathers(inner, IR_COLLECT) && outer->op == IR_PIPELINE);
    size_t stages = inner->count - 2; // All but the source and the sink.
    if (stages > MAX_STAGES)
        return outer;
    bool is_lazy = ir_is_lazy(inner);
    IrEffects effects = (is_lazy ? ir_lazy_effects : ir_item_effects)(fuser->graph, inner);
    if (!(is_lazy ? admit_lazy : admit)(fuser, effects, outer))
        return outer;
    IrBuilder b = {fuser->module, outer->span};
    IrNodes parts = {0};
    for (size_t i = 0; i + 1 < inner->count; i++)
        ir_append(b, &parts, inner->operands[i]);
    for (size_t i = 1; i < outer->count; i++)
        ir_append(b, &parts, outer->operands[i]);
    IrNode *joined = ir_pipeline(b, ir_operands_of(&parts));
    bool could_skip = effects & (IR_EFFECT_FAILS | IR_EFFECT_WRITES) &&
                      ir_ends_in(joined, IR_EACH) && ir_can_jump_out(ir_last(ir_last(joined)));
    return could_skip ? drain_before_jumps(b, joined) : joined;
}

static bool gains_from_stream(const IrNode *list) {
    bool makes_cells =
        ir_is_choice(list) || list->op == IR_CONS
            ? ir_contains(list, IR_COLLECT)
            : ir_ends_in(list, IR_COLLECT) || (list->op == IR_LIST && !list->is_static);
    return makes_cells && !ir_can_jump_out(list);
}

static IrNode *fuse_with_source(const Fuser *fuser, IrNode *pipeline) {
    assert(pipeline->operands[0]->op == IR_FROM_LIST);
    IrNode *source = pipeline->operands[0];
    IrNode *list = source->operands[0];
    if (ir_only_gathers(list, IR_COLLECT))
        return join(fuser, list, pipeline);
    if (gains_from_stream(list) && admit(fuser, ir_node_effects(fuser->graph, list), pipeline))
        source->op = IR_FROM_STREAM;
    if (!ir_is_sequence(list))
        return pipeline;
    // The block's statements run first either way, so the pipeline can move inside it.
    source->operands[0] = ir_last(list);
    list->operands[list->count - 1] = fuse_with_source(fuser, pipeline);
    list->type = pipeline->type;
    return list;
}

// For a FROM_PAIRS, comparing the two lengths first would be a second traversal. That is needed
// only if the work on the items could print, or never end.
static IrNode *fuse(void *context, IrNode *node) {
    const Fuser *fuser = context;
    if (node->op != IR_PIPELINE)
        return node;
    IrNode *source = node->operands[0];
    if (source->op == IR_FROM_PAIRS)
        source->checks_late =
            !(ir_item_effects(fuser->graph, node) & (IR_EFFECT_WRITES | IR_EFFECT_DIVERGES));
    return source->op == IR_FROM_LIST ? fuse_with_source(fuser, node) : node;
}

IrNode *fuse_tree(IrModule *module, const IrCallGraph *graph, IrNode *node) {
    return ir_rewrite_tree(node, fuse, &(Fuser){module, graph});
}

void pass_fuse(IrModule *module) {
    ir_rewrite(module, fuse, &(Fuser){module, ir_call_graph_new(module)});
}
