// A pipeline becomes its set-up, a loop over its source, and its result. Each stage turns into the
// statements that handle one item, with those of the next stage after or inside them.
#include "ir/passes/passes.h"
#include "ir/pipeline.h"

typedef struct {
    IrModule *module;
    const IrNode *pipeline;
    IrNodes setup;
    IrLabel *done; // Around the whole loop.
    IrVar *result; // NULL for EACH.
} Expansion;

// Adds the statements that take `item` through the pipeline from the part at `index` on.
static void feed(Expansion *loop, size_t index, IrNodes *out, IrNode *item);

static IrNode *stop_if(IrBuilder b, IrNode *test, IrLabel *label) {
    return ir_when(b, test, ir_break(b, label));
}

static IrNode *statements(IrBuilder b, const IrNodes *nodes) {
    return ir_block(b, NULL, ir_operands_of(nodes));
}

static void hoist_lets(Expansion *loop, IrBuilder b, const IrNode *stage) {
    for (size_t i = stage->op == IR_FOLD; i + 1 < stage->count; i++)
        ir_append(b, &loop->setup, stage->operands[i]);
}

// Gives the item to the last parameter of a stage's body, and returns that parameter.
static IrVar *receive(Expansion *loop, IrBuilder b, const IrNode *stage, IrNodes *out,
                      IrNode *item) {
    IrVar *param = stage->params.items[stage->params.count - 1];
    hoist_lets(loop, b, stage);
    ir_append(b, out, ir_let(b, param, item));
    return param;
}

// The cursor moves on before the item is used, so the collector can have the cell it leaves.
static IrVar *advance(IrBuilder b, IrNodes *out, IrVar *cursor) {
    IrVar *item = ir_bind(b, out, "item", ir_head(b, ir_get(b, cursor)));
    ir_append(b, out, ir_set(b, cursor, ir_tail(b, ir_get(b, cursor))));
    return item;
}

static IrNode *walk_list(Expansion *loop, IrBuilder b, IrVar *cursor, IrLabel *end, size_t next) {
    IrNodes body = {0};
    ir_append(b, &body, stop_if(b, ir_is_empty(b, ir_get(b, cursor)), end));
    feed(loop, next, &body, ir_get(b, advance(b, &body, cursor)));
    return ir_loop(b, ir_operands_of(&body));
}

static void feed_filter(Expansion *loop, IrBuilder b, size_t index, IrNodes *out, IrNode *item) {
    const IrNode *stage = loop->pipeline->operands[index];
    IrVar *param = receive(loop, b, stage, out, item);
    IrNodes kept = {0};
    feed(loop, index + 1, &kept, ir_get(b, param));
    ir_append(b, out, ir_when(b, ir_last(stage), statements(b, &kept)));
}

static void feed_take(Expansion *loop, IrBuilder b, size_t index, IrNodes *out, IrNode *item) {
    const IrNode *stage = loop->pipeline->operands[index];
    IrVar *wanted = ir_bind_mutable(b, &loop->setup, "wanted", stage->operands[0]);
    IrNodes taken = {0};
    IrNode *fewer = ir_binary(b, IR_ADD_IN_RANGE, ir_get(b, wanted), ir_int(b, -1));
    ir_append(b, &taken, ir_set(b, wanted, fewer));
    feed(loop, index + 1, &taken, item);
    ir_append(b, out,
              ir_if(b, ir_compare(b, IR_GREATER, ir_get(b, wanted), ir_int(b, 0)),
                    statements(b, &taken),
                    stage->drains ? ir_nothing(b) : ir_break(b, loop->done)));
}

static void feed_flatten(Expansion *loop, IrBuilder b, size_t index, IrNodes *out, IrNode *list) {
    IrLabel *end = ir_label_new(b.module, "flattened");
    IrVar *cursor = ir_bind_mutable(b, out, "rest", list);
    ir_append(b, out, ir_block(b, end, IR_OPERANDS(walk_list(loop, b, cursor, end, index + 1))));
}

// The list grows at its end. Each new cell is followed by `rest` until another is put after it.
static void feed_collect(Expansion *loop, IrBuilder b, const IrNode *sink, IrNodes *out,
                         IrNode *item) {
    IrVar *rest = ir_bind(b, &loop->setup, "end", sink->operands[0]);
    IrVar *first = loop->result = ir_bind_mutable(b, &loop->setup, "first", ir_get(b, rest));
    IrVar *last = ir_bind_mutable(b, &loop->setup, "last", ir_empty(b, sink->type));
    IrVar *cell = ir_bind(b, out, "cell", ir_cons(b, item, ir_get(b, rest)));
    IrNode *link =
        ir_node(b, IR_SET_TAIL, &ir_unit_type, IR_OPERANDS(ir_get(b, last), ir_get(b, cell)));
    ir_append(b, out,
              ir_if(b, ir_is_empty(b, ir_get(b, last)), ir_set(b, first, ir_get(b, cell)), link));
    ir_append(b, out, ir_set(b, last, ir_get(b, cell)));
}

static void feed_fold(Expansion *loop, IrBuilder b, const IrNode *sink, IrNodes *out,
                      IrNode *item) {
    IrVar *so_far = sink->params.items[0];
    loop->result = ir_bind_mutable(b, &loop->setup, so_far->name, sink->operands[0]);
    receive(loop, b, sink, out, item);
    ir_append(b, out, ir_let(b, so_far, ir_get(b, loop->result)));
    ir_append(b, out, ir_set(b, loop->result, ir_last(sink)));
}

static void feed_search(Expansion *loop, IrBuilder b, const IrNode *sink, IrNodes *out,
                        IrNode *item) {
    bool finds = sink->op == IR_FIND;
    bool wants_all = sink->op == IR_FORALL;
    IrVar *param = receive(loop, b, sink, out, item);
    IrNode *answer = finds ? ir_node(b, IR_SOME, sink->type, IR_OPERANDS(ir_get(b, param)))
                           : ir_bool(b, !wants_all);
    loop->result = ir_bind_mutable(b, &loop->setup, "answer",
                                   finds ? ir_empty(b, sink->type) : ir_bool(b, wants_all));
    IrNode *record = ir_set(b, loop->result, answer);
    IrNode *settles = wants_all ? ir_not(b, ir_last(sink)) : ir_last(sink);
    IrNode *stop = ir_break(b, loop->done);
    if (sink->drains) {
        IrVar *settled = ir_bind_mutable(b, &loop->setup, "settled", ir_bool(b, false));
        settles = ir_if(b, ir_get(b, settled), ir_bool(b, false), settles);
        stop = ir_set(b, settled, ir_bool(b, true));
    }
    ir_append(b, out, ir_when(b, settles, ir_block(b, NULL, IR_OPERANDS(record, stop))));
}

static void feed(Expansion *loop, size_t index, IrNodes *out, IrNode *item) {
    const IrNode *stage = loop->pipeline->operands[index];
    IrBuilder b = {loop->module, stage->span};
    switch (stage->op) {
    case IR_MAP:
        receive(loop, b, stage, out, item);
        feed(loop, index + 1, out, ir_get(b, ir_bind(b, out, "mapped", ir_last(stage))));
        break;
    case IR_FILTER:
        feed_filter(loop, b, index, out, item);
        break;
    case IR_TAKE:
        feed_take(loop, b, index, out, item);
        break;
    case IR_FLATTEN:
        feed_flatten(loop, b, index, out, item);
        break;
    case IR_COLLECT:
        feed_collect(loop, b, stage, out, item);
        break;
    case IR_FOLD:
        feed_fold(loop, b, stage, out, item);
        break;
    case IR_EACH:
        receive(loop, b, stage, out, item);
        ir_append(b, out, ir_last(stage));
        break;
    default:
        feed_search(loop, b, stage, out, item);
    }
}

static IrNode *walk_pairs(Expansion *loop, IrBuilder b, const IrNode *source) {
    IrVar *left = ir_bind_mutable(b, &loop->setup, "left", source->operands[0]);
    IrVar *right = ir_bind_mutable(b, &loop->setup, "right", source->operands[1]);
    IrNodes body = {0};
    ir_append(b, &body, stop_if(b, ir_is_empty(b, ir_get(b, left)), loop->done));
    IrVar *first_param = loop->pipeline->operands[1]->params.items[0];
    ir_append(b, &body, ir_let(b, first_param, ir_get(b, advance(b, &body, left))));
    feed(loop, 1, &body, ir_get(b, advance(b, &body, right)));
    ir_append(b, &loop->setup,
              ir_call_runtime(b, RT_LIST_SAME_LENGTH, &ir_unit_type,
                              IR_OPERANDS(ir_get(b, left), ir_get(b, right))));
    return ir_loop(b, ir_operands_of(&body));
}

// The counter is below the limit, so a step of 1 cannot overflow. A larger one that would has gone
// past the limit anyway.
static IrNode *walk_range(Expansion *loop, IrBuilder b, const IrNode *source) {
    bool steps_by_one = ir_last(source)->op == IR_SCALAR && ir_last(source)->scalar == 1;
    IrVar *counter = ir_bind_mutable(b, &loop->setup, "counter", source->operands[0]);
    IrVar *limit = ir_bind(b, &loop->setup, "limit", source->operands[1]);
    IrVar *step = steps_by_one ? NULL : ir_bind(b, &loop->setup, "step", ir_last(source));
    IrNodes body = {0};
    IrNode *ended = ir_compare(b, IR_GREATER_EQUAL, ir_get(b, counter), ir_get(b, limit));
    ir_append(b, &body, stop_if(b, ended, loop->done));
    feed(loop, 1, &body, ir_get(b, counter));
    IrNode *next = ir_binary(b, step ? IR_ADD_SATURATING : IR_ADD_IN_RANGE, ir_get(b, counter),
                             step ? ir_get(b, step) : ir_int(b, 1));
    ir_append(b, &body, ir_set(b, counter, next));
    IrNode *walk = ir_loop(b, ir_operands_of(&body));
    return step ? ir_when(b, ir_compare(b, IR_GREATER, ir_get(b, step), ir_int(b, 0)), walk) : walk;
}

static IrNode *walk_source(Expansion *loop, const IrNode *source) {
    IrBuilder b = {loop->module, source->span};
    if (source->op == IR_FROM_RANGE)
        return walk_range(loop, b, source);
    if (source->op == IR_FROM_PAIRS)
        return walk_pairs(loop, b, source);
    IrVar *cursor = ir_bind_mutable(b, &loop->setup, "rest", source->operands[0]);
    return walk_list(loop, b, cursor, loop->done, 1);
}

static IrNode *expand(IrModule *module, IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        node->operands[i] = expand(module, node->operands[i]);
    if (node->op != IR_PIPELINE)
        return node;
    IrBuilder b = {module, node->span};
    Expansion loop = {.module = module, .pipeline = node, .done = ir_label_new(module, "done")};
    IrNode *walk = ir_block(b, loop.done, IR_OPERANDS(walk_source(&loop, node->operands[0])));
    if (!loop.result)
        return ir_then(b, &loop.setup, walk);
    ir_append(b, &loop.setup, walk);
    return ir_then(b, &loop.setup, ir_get(b, loop.result));
}

void pass_loop(IrModule *module) {
    for (size_t i = 0; i < module->functions.count; i++)
        module->functions.items[i]->body = expand(module, module->functions.items[i]->body);
}
