// Lowers each pipeline to its set-up, a loop over its source, and its result. This file has the
// sources, which produce the items. A stream, or a list that is to be flattened, is never built:
// the code that would have made its cells feeds the stages instead.
#include <assert.h>

#include "ir/passes/expansion.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

// A source, once its set-up has been written.
typedef struct {
    const IrNode *node;
    IrVar *vars[3]; // Its operands, which are used up as it goes.
    IrLabel *done;
    Stage *first;
} Walk;

static IrNode *stop_if(IrBuilder b, IrNode *test, IrLabel *label) {
    return ir_when(b, test, ir_break(b, label));
}

static IrNode *has_ended(IrBuilder b, IrVar *cursor) {
    return ir_is_empty(b, ir_get(b, cursor));
}

// The cursor advances before the item is used, so that the collector can free the cell behind it.
static IrNode *advance(IrBuilder b, IrNodes *out, IrVar *cursor) {
    IrVar *item = ir_bind(b, out, "item", ir_head(b, ir_get(b, cursor)));
    ir_append(b, out, ir_set(b, cursor, ir_tail(b, ir_get(b, cursor))));
    return ir_get(b, item);
}

static IrNode *walk_list(Expansion *expansion, IrBuilder b, const Walk *walk) {
    IrNodes body = {0};
    ir_append(b, &body, stop_if(b, has_ended(b, walk->vars[0]), walk->done));
    stages_feed(expansion, walk->first, &body, IR_OPERANDS(advance(b, &body, walk->vars[0])));
    return ir_loop(b, ir_operands_of(&body));
}

static IrNode *walk_pairs(Expansion *expansion, IrBuilder b, const Walk *walk) {
    IrNodes body = {0};
    ir_append(b, &body, stop_if(b, has_ended(b, walk->vars[0]), walk->done));
    ir_append(b, &body, stop_if(b, has_ended(b, walk->vars[1]), walk->done));
    ir_append(b, &body, ir_update(b, walk->vars[2], IR_ADD_IN_RANGE, ir_int(b, 1)));
    IrNode *left = advance(b, &body, walk->vars[0]);
    stages_feed(expansion, walk->first, &body, IR_OPERANDS(left, advance(b, &body, walk->vars[1])));
    return ir_loop(b, ir_operands_of(&body));
}

static IrNode *compare_lengths(IrBuilder b, const Walk *walk) {
    IrOperands operands =
        IR_OPERANDS(ir_get(b, walk->vars[2]), ir_get(b, walk->vars[0]), ir_get(b, walk->vars[1]));
    IrNode *both_ended =
        ir_if(b, has_ended(b, walk->vars[0]), has_ended(b, walk->vars[1]), ir_bool(b, false));
    return ir_when(b, ir_not(b, both_ended),
                   ir_call_runtime(b, &rt_list_require_same_length, &ir_unit_type, operands));
}

// The counter is below the limit, so a step of 1 cannot overflow. A larger one that would has gone
// past the limit anyway. A countdown moves the limit instead.
static IrNode *walk_range(Expansion *expansion, IrBuilder b, const Walk *walk) {
    bool counts_down = walk->node->op == IR_FROM_COUNTDOWN;
    IrVar *counter = walk->vars[counts_down];
    IrVar *step = walk->vars[2];
    IrNodes body = {0};
    IrNode *ended =
        ir_compare(b, IR_GREATER_EQUAL, ir_get(b, walk->vars[0]), ir_get(b, walk->vars[1]));
    ir_append(b, &body, stop_if(b, ended, walk->done));
    if (counts_down)
        ir_append(b, &body, ir_update(b, counter, IR_ADD_IN_RANGE, ir_int(b, -1)));
    stages_feed(expansion, walk->first, &body, IR_OPERANDS(ir_get(b, counter)));
    if (!counts_down)
        ir_append(b, &body,
                  step ? ir_update(b, counter, IR_ADD_SATURATING, ir_get(b, step))
                       : ir_update(b, counter, IR_ADD_IN_RANGE, ir_int(b, 1)));
    IrNode *loop = ir_loop(b, ir_operands_of(&body));
    return step ? ir_when(b, ir_compare(b, IR_GREATER, ir_get(b, step), ir_int(b, 0)), loop) : loop;
}

// Only the step after the last item can overflow, and what it gives is never used.
static IrNode *walk_series(Expansion *expansion, IrBuilder b, const Walk *walk) {
    IrVar *counter = walk->vars[0];
    IrVar *left = walk->vars[1];
    IrNode *step = walk->vars[2] ? ir_get(b, walk->vars[2]) : ir_int(b, 1);
    IrNodes body = {0};
    IrNode *ended = ir_compare(b, IR_LESS_EQUAL, ir_get(b, left), ir_int(b, 0));
    ir_append(b, &body, stop_if(b, ended, walk->done));
    ir_append(b, &body, ir_update(b, left, IR_ADD_IN_RANGE, ir_int(b, -1)));
    stages_feed(expansion, walk->first, &body, IR_OPERANDS(ir_get(b, counter)));
    ir_append(b, &body, ir_update(b, counter, IR_ADD_SATURATING, step));
    return ir_loop(b, ir_operands_of(&body));
}

static IrNode *walk_vector(Expansion *expansion, IrBuilder b, const Walk *walk) {
    IrVar *vector = walk->vars[0];
    IrVar *index = walk->vars[1];
    IrNodes body = {0};
    IrNode *ended =
        ir_compare(b, IR_GREATER_EQUAL, ir_get(b, index), ir_vector_length(b, ir_get(b, vector)));
    ir_append(b, &body, stop_if(b, ended, walk->done));
    IrNode *item = ir_get_item(b, ir_get(b, vector), ir_get(b, index));
    item->is_in_bounds = true;
    IrVar *held = ir_bind(b, &body, "item", item);
    ir_append(b, &body, ir_update(b, index, IR_ADD_IN_RANGE, ir_int(b, 1)));
    stages_feed(expansion, walk->first, &body, IR_OPERANDS(ir_get(b, held)));
    return ir_loop(b, ir_operands_of(&body));
}

static IrNode *string_size(IrBuilder b, IrNode *string) {
    return ir_call_runtime(b, &rt_string_size, &ir_int_type, IR_OPERANDS(string));
}

// The walk counts the bytes that are left, so that each step takes constant time.
static IrNode *walk_chars(Expansion *expansion, IrBuilder b, const Walk *walk) {
    IrVar *left = walk->vars[1];
    IrNodes body = {0};
    IrNode *ended = ir_compare(b, IR_LESS_EQUAL, ir_get(b, left), ir_int(b, 0));
    ir_append(b, &body, stop_if(b, ended, walk->done));
    IrOperands operands =
        IR_OPERANDS(ir_get(b, walk->vars[0]), ir_get(b, left), ir_again(b, ir_last(walk->node)));
    IrVar *item = ir_bind(b, &body, "item",
                          ir_call_runtime(b, &rt_string_next_char, &ir_string_type, operands));
    IrNode *size =
        ir_if(b, ir_get(b, walk->vars[2]), ir_int(b, 1), string_size(b, ir_get(b, item)));
    ir_append(b, &body, ir_update(b, left, IR_RAW_SUB, size));
    stages_feed(expansion, walk->first, &body, IR_OPERANDS(ir_get(b, item)));
    return ir_loop(b, ir_operands_of(&body));
}

IrVar *loop_next_line(IrBuilder b, IrNodes *out, IrVar *handle) {
    const IrType *line = &ir_string_type;
    const IrType *option = ir_compound_type(b.module->types, TYPE_OPTION, &line, 1);
    return ir_bind(b, out, "line",
                   ir_call_runtime(b, &rt_handle_next, option, IR_OPERANDS(ir_get(b, handle))));
}

// The loop is changed to close its handle only once no more copies of the stages can be made.
static IrNode *walk_lines(Expansion *expansion, IrBuilder b, const Walk *walk) {
    IrNodes body = {0};
    IrVar *line = loop_next_line(b, &body, walk->vars[0]);
    ir_append(b, &body, stop_if(b, has_ended(b, line), walk->done));
    IrNode *text = ir_node(b, IR_UNWRAP, &ir_string_type, IR_OPERANDS(ir_get(b, line)));
    stages_feed(expansion, walk->first, &body, IR_OPERANDS(text));
    IrNode *loop = ir_loop(b, ir_operands_of(&body));
    if (!walk->node->stays_open)
        VEC_PUSH(b.module->arena, &expansion->open_loops, ((OpenLoop){loop, walk->vars[0]}));
    return loop;
}

// Closes the handle before each jump that leaves its loop. `inner` holds the labels within that.
static IrNode *close_on_jumps(IrModule *module, IrNode *node, IrVar *handle, Map *inner) {
    if (node->op == IR_BLOCK && node->label)
        map_put(module->arena, inner, node->label, node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = close_on_jumps(module, node->operands[i], handle, inner);
    bool leaves = node->op == IR_RETURN || (node->op == IR_BREAK && !map_get(inner, node->label));
    if (!leaves || (node->count > 0 && ir_can_jump_out(ir_last(node))))
        return node;
    IrBuilder b = {module, node->span};
    IrNode *close =
        ir_call_runtime(b, &rt_handle_close, &ir_unit_type, IR_OPERANDS(ir_get(b, handle)));
    return ir_block(b, NULL, IR_OPERANDS(close, node));
}

static IrNode *streamed(Expansion *expansion, Stage *stage, IrNode *list) {
    IrNodes statements = {0};
    loop_stream(expansion, stage, &statements, list);
    return ir_block((IrBuilder){expansion->module, list->span}, NULL, ir_operands_of(&statements));
}

static IrNode *walk_source(Expansion *expansion, IrBuilder b, const Walk *walk) {
    switch (walk->node->op) {
    case IR_FROM_LIST:
        return walk_list(expansion, b, walk);
    case IR_FROM_STREAM:
        return streamed(expansion, walk->first, ir_last(walk->node));
    case IR_FROM_PAIRS:
        return walk_pairs(expansion, b, walk);
    case IR_FROM_SERIES:
        return walk_series(expansion, b, walk);
    case IR_FROM_KEYS:
    case IR_FROM_ENTRIES:
        return loop_over_tree(expansion, walk->node, walk->vars[0], walk->first, walk->done);
    case IR_FROM_VECTOR:
        return walk_vector(expansion, b, walk);
    case IR_FROM_CHARS:
        return walk_chars(expansion, b, walk);
    case IR_FROM_LINES:
        return walk_lines(expansion, b, walk);
    default:
        return walk_range(expansion, b, walk);
    }
}

static void open_chars(IrBuilder b, IrNodes *out, Walk *walk) {
    IrVar *string = walk->vars[0] = ir_bind(b, out, "string", walk->node->operands[0]);
    walk->vars[1] = ir_bind_mutable(b, out, "left", string_size(b, ir_get(b, string)));
    IrNode *length =
        ir_call_runtime(b, &rt_string_length, &ir_int_type, IR_OPERANDS(ir_get(b, string)));
    walk->vars[2] =
        ir_bind(b, out, "is_ascii", ir_compare(b, IR_EQUAL, length, ir_get(b, walk->vars[1])));
}

static Walk open_source(IrBuilder b, IrNodes *out, const IrNode *source) {
    assert(ir_is_in(source->op, IR_GROUP_SOURCE));
    static const char *const range_names[] = {"counter", "limit", "step"};
    Walk walk = {.node = source, .done = ir_label_new(b.module, "done")};
    if (ir_walks_tree(source)) {
        walk.vars[0] = ir_bind(b, out, "tree", source->operands[0]);
        return walk;
    }
    if (source->op == IR_FROM_CHARS) {
        open_chars(b, out, &walk);
        return walk;
    }
    size_t count = source->op == IR_FROM_STREAM ? 0 : source->count;
    for (size_t i = 0; i < count && i < COUNT_OF(walk.vars); i++) {
        IrNode *operand = source->operands[i];
        bool is_unit_step = i == 2 && operand->op == IR_SCALAR && operand->scalar == 1;
        if (!is_unit_step)
            walk.vars[i] = ir_bind_mutable(
                b, out, operand->type == &ir_int_type ? range_names[i] : "rest", operand);
    }
    if (source->op == IR_FROM_PAIRS)
        walk.vars[2] = ir_bind_mutable(b, out, "passed", ir_int(b, 0));
    if (source->op == IR_FROM_VECTOR)
        walk.vars[1] = ir_bind_mutable(b, out, "index", ir_int(b, 0));
    return walk;
}

// Returns the first stage. `after`, if given, takes the place of the pipeline's sink.
static Stage *run(Expansion *expansion, IrNodes *out, const IrNode *pipeline, Stage *after) {
    const IrNode *source = pipeline->operands[0];
    IrBuilder b = {expansion->module, source->span};
    Walk walk = open_source(b, out, source);
    walk.first = stages_prepare(b, out, pipeline, walk.done, after);
    if (source->op == IR_FROM_PAIRS && !source->checks_late)
        ir_append(b, out, compare_lengths(b, &walk));
    IrNode *loop = walk_source(expansion, b, &walk);
    for (const Stage *stage = walk.first; stage != after; stage = stage->next)
        if (ir_zips_lines(stage->node))
            VEC_PUSH(b.module->arena, &expansion->open_loops, ((OpenLoop){loop, stage->state}));
    ir_append(b, out, ir_block(b, walk.done, IR_OPERANDS(loop)));
    if (source->checks_late)
        ir_append(b, out, compare_lengths(b, &walk));
    stages_check(b.module, out, walk.first, after);
    return walk.first;
}

// How many copies of the stages' code streaming this list would need.
static size_t count_feeds(const IrNode *list) {
    if (ir_ends_in(list, IR_COLLECT))
        return 1 + count_feeds(ir_last(ir_last(list)));
    if (list->op == IR_CONS)
        return 1 + count_feeds(ir_last(list));
    if (list->op == IR_EMPTY || (list->op == IR_LIST && !list->is_static))
        return list->count;
    size_t count = 0;
    for (size_t i = 0; i < list->count; i++)
        count += ir_is_result(list, i) ? count_feeds(list->operands[i]) : 0;
    return ir_is_choice(list) || ir_is_sequence(list) ? count : 1;
}

static void walk_whole(Expansion *expansion, Stage *stage, IrNodes *out, IrNode *list) {
    IrBuilder b = {expansion->module, list->span};
    Walk walk = open_source(b, out, ir_from_list(b, list));
    walk.first = stage;
    ir_append(b, out, ir_block(b, walk.done, IR_OPERANDS(walk_list(expansion, b, &walk))));
}

static IrNode *produce(Expansion *expansion, Stage *stage, IrNode *list) {
    IrBuilder b = {expansion->module, list->span};
    IrNodes out = {0};
    if (ir_ends_in(list, IR_COLLECT)) {
        run(expansion, &out, list, stage);
        ir_append(b, &out, produce(expansion, stage, ir_last(ir_last(list))));
    } else if (list->op == IR_CONS) {
        stages_feed(expansion, stage, &out, IR_OPERANDS(list->operands[0]));
        ir_append(b, &out, produce(expansion, stage, ir_last(list)));
    } else if (list->op == IR_EMPTY || (list->op == IR_LIST && !list->is_static)) {
        for (size_t i = 0; i < list->count; i++)
            stages_feed(expansion, stage, &out, IR_OPERANDS(list->operands[i]));
    } else if (ir_is_choice(list) || ir_is_sequence(list)) {
        for (size_t i = 0; i < list->count; i++) {
            IrNode *part = list->operands[i];
            ir_append(b, &out, ir_is_result(list, i) ? produce(expansion, stage, part) : part);
        }
        IrNode *statement = ir_node(b, list->op, &ir_unit_type, ir_operands_of(&out));
        if (list->op == IR_SWITCH)
            statement->keys = list->keys;
        return statement;
    } else {
        walk_whole(expansion, stage, &out, list);
    }
    return ir_block(b, NULL, ir_operands_of(&out));
}

void loop_stream(Expansion *expansion, Stage *stage, IrNodes *out, IrNode *list) {
    size_t feeds = count_feeds(list);
    size_t copied = feeds > 1 ? (feeds - 1) * stage->size : 0;
    if (copied > expansion->copy_budget) {
        walk_whole(expansion, stage, out, list);
        return;
    }
    expansion->copy_budget -= copied;
    VEC_PUSH(expansion->module->arena, out, produce(expansion, stage, list));
}

static IrNode *expand_pipeline(Expansion *expansion, const IrNode *pipeline) {
    IrBuilder b = {expansion->module, pipeline->span};
    IrNodes out = {0};
    const Stage *first = run(expansion, &out, pipeline, NULL);
    while (expansion->open_loops.count > 0) {
        OpenLoop open = VEC_POP(&expansion->open_loops);
        close_on_jumps(b.module, open.loop, open.handle, &(Map){0});
    }
    return ir_then(b, &out, stages_finish(b, &out, first));
}

// The runtime makes this list faster than a loop would.
static bool is_all_chars(const IrNode *node) {
    return ir_only_gathers(node, IR_COLLECT) && node->count == 2 &&
           node->operands[0]->op == IR_FROM_CHARS && !ir_last(node->operands[0])->scalar;
}

// Expands the outermost pipeline first, while those inside it can still be streamed. Nested
// pipelines share one copy budget: `copier` is the outermost enclosing expansion that has made
// copies, or NULL.
static IrNode *expand(IrModule *module, IrNode *node, Expansion *copier) {
    Expansion fresh = {module, .copy_budget = COPY_BUDGET};
    if (is_all_chars(node))
        node = ir_call_runtime((IrBuilder){module, node->span}, &rt_string_chars, node->type,
                               IR_OPERANDS(node->operands[0]->operands[0]));
    if (node->op == IR_PIPELINE)
        node = expand_pipeline(copier ? copier : &fresh, node);
    if (fresh.copy_budget < COPY_BUDGET)
        copier = &fresh;
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = expand(module, node->operands[i], copier);
    return node;
}

void pass_loop(IrModule *module) {
    for (size_t i = 0; i < module->functions.count; i++)
        module->functions.items[i]->body = expand(module, module->functions.items[i]->body, NULL);
}
