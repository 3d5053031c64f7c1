// The stages and sinks of the loop pass. Each becomes the statements that handle one item, with
// those of the next stage after or inside them.
#include <assert.h>

#include "ir/copy.h"
#include "ir/passes/expansion.h"
#include "ir/walk.h"

static IrNode *counted(IrBuilder b, IrVar *counter, int64_t change) {
    return ir_update(b, counter, IR_ADD_IN_RANGE, ir_int(b, change));
}

static void prepare_search(IrBuilder b, IrNodes *out, Stage *sink) {
    const IrNode *node = sink->node;
    IrNode *unsettled =
        node->op == IR_FIND ? ir_empty(b, node->type) : ir_bool(b, node->op == IR_FORALL);
    sink->state = ir_bind_mutable(b, out, "answer", unsettled);
    if (node->drains)
        sink->cursor = ir_bind_mutable(b, out, "settled", ir_bool(b, false));
}

static void prepare_state(IrBuilder b, IrNodes *out, Stage *stage) {
    const IrNode *node = stage->node;
    switch (node->op) {
    case IR_TAKE:
    case IR_REVERSE:
        stage->state =
            ir_bind_mutable(b, out, node->op == IR_TAKE ? "wanted" : "reversed", ir_last(node));
        break;
    case IR_DROP:
        stage->state = ir_bind_mutable(b, out, "unwanted", ir_last(node));
        break;
    case IR_ZIP:
        stage->state = ir_bind_mutable(b, out, "others", ir_last(node));
        break;
    case IR_COUNT:
    case IR_INDEXED:
        stage->state = ir_bind_mutable(b, out, "count", ir_int(b, 0));
        break;
    case IR_TAKE_WHILE:
    case IR_DROP_WHILE:
    case IR_NONEMPTY:
        stage->state = ir_bind_mutable(b, out, "at_start", ir_bool(b, true));
        break;
    case IR_COLLECT:
        if (ir_last(node)->op != IR_EMPTY)
            stage->end = ir_bind(b, out, "end", ir_last(node));
        stage->state = ir_bind(b, out, "anchor", ir_node(b, IR_ANCHOR, node->type, IR_NO_OPERANDS));
        stage->cursor = ir_bind_mutable(b, out, "last", ir_get(b, stage->state));
        stage->state->is_unfinished = stage->cursor->is_unfinished = true;
        break;
    case IR_FOLD: // The value so far is kept in the body's own parameter.
        stage->state = node->params.items[0];
        stage->state->is_mutable = true;
        ir_append(b, out, ir_let(b, stage->state, node->operands[0]));
        break;
    case IR_EXISTS:
    case IR_FORALL:
    case IR_FIND:
        prepare_search(b, out, stage);
        break;
    default:
        break;
    }
}

Stage *stages_prepare(IrBuilder b, IrNodes *out, const IrNode *pipeline, IrLabel *done,
                      Stage *after) {
    assert(pipeline->op == IR_PIPELINE);
    size_t count = pipeline->count - (after ? 2 : 1);
    Stage *stages = ARENA_ARRAY(b.module->arena, Stage, count);
    for (size_t i = 0; i < count; i++) {
        IrNode *node = pipeline->operands[i + 1];
        stages[i] = (Stage){.node = node, .done = done};
        prepare_state((IrBuilder){b.module, node->span}, out, &stages[i]);
        for (size_t j = node->op == IR_FOLD; ir_has_body(node) && j + 1 < node->count; j++)
            ir_append(b, out, node->operands[j]);
    }
    for (size_t i = count; i-- > 0; after = &stages[i]) {
        stages[i].next = after;
        stages[i].size = ir_size(stages[i].node, COPY_BUDGET) + (after ? after->size : 0);
    }
    return after;
}

// Binds the items to the parameters of the stage's body, and returns that code. A body that is
// needed in several places is copied from its first use, which must therefore stay unchanged.
static IrCode receive(IrBuilder b, Stage *stage, IrNodes *out, IrOperands items) {
    assert(ir_has_body(stage->node) && items.count <= stage->node->params.count);
    IrParams params = stage->node->params;
    IrCode code = {{params.items + params.count - items.count, items.count}, ir_last(stage->node)};
    if (stage->is_placed)
        code = ir_copy(b.module, code);
    stage->is_placed = true;
    for (size_t i = 0; i < items.count; i++)
        ir_append(b, out, ir_let(b, code.params.items[i], items.items[i]));
    return code;
}

static IrNode *feed_next(Expansion *expansion, const Stage *stage, IrNodes *out, IrNode *item) {
    stages_feed(expansion, stage->next, out, IR_OPERANDS(item));
    return ir_block((IrBuilder){expansion->module, stage->node->span}, NULL, ir_operands_of(out));
}

static void feed_take(Expansion *expansion, IrBuilder b, const Stage *stage, IrNodes *out,
                      IrNode *item) {
    IrVar *taken = ir_bind(b, out, "item", item);
    IrNodes wanted = {0};
    ir_append(b, &wanted, counted(b, stage->state, -1));
    IrNode *wants_more = ir_compare(b, IR_GREATER, ir_get(b, stage->state), ir_int(b, 0));
    ir_append(b, out,
              ir_when(b, wants_more, feed_next(expansion, stage, &wanted, ir_get(b, taken))));
    IrNode *has_enough = ir_compare(b, IR_LESS_EQUAL, ir_get(b, stage->state), ir_int(b, 0));
    if (!stage->node->drains)
        ir_append(b, out, ir_when(b, has_enough, ir_break(b, stage->done)));
}

static void feed_drop(Expansion *expansion, IrBuilder b, const Stage *stage, IrNodes *out,
                      IrNode *item) {
    IrVar *held = ir_bind(b, out, "item", item);
    IrNode *drops = ir_compare(b, IR_GREATER, ir_get(b, stage->state), ir_int(b, 0));
    ir_append(b, out,
              ir_if(b, drops, counted(b, stage->state, -1),
                    feed_next(expansion, stage, &(IrNodes){0}, ir_get(b, held))));
}

static void feed_indexed(Expansion *expansion, IrBuilder b, const Stage *stage, IrNodes *out,
                         IrNode *item) {
    IrVar *held = ir_bind(b, out, "item", item);
    IrVar *index = ir_bind(b, out, "index", ir_get(b, stage->state));
    ir_append(b, out, counted(b, stage->state, 1));
    IrOperands parts = IR_OPERANDS(ir_get(b, index), ir_get(b, held));
    stages_feed(expansion, stage->next, out,
                IR_OPERANDS(ir_node(b, IR_RECORD, stage->node->type, parts)));
}

// Like a TAKE, it stops as soon as it can, and does not wait for an item that it would not use.
static void feed_zip(Expansion *expansion, IrBuilder b, const Stage *stage, IrNodes *out,
                     IrNode *item) {
    IrVar *others = stage->state;
    IrVar *held = ir_bind(b, out, "item", item);
    IrNodes paired = {0};
    IrVar *other = ir_bind(b, &paired, "other", ir_head(b, ir_get(b, others)));
    ir_append(b, &paired, ir_set(b, others, ir_tail(b, ir_get(b, others))));
    IrNode *pair =
        ir_node(b, IR_RECORD, stage->node->type, IR_OPERANDS(ir_get(b, held), ir_get(b, other)));
    IrNode *has_other = ir_not(b, ir_is_empty(b, ir_get(b, others)));
    ir_append(b, out, ir_when(b, has_other, feed_next(expansion, stage, &paired, pair)));
    if (!stage->node->drains)
        ir_append(b, out, ir_when(b, ir_is_empty(b, ir_get(b, others)), ir_break(b, stage->done)));
}

static void feed_zip_of_lines(Expansion *expansion, IrBuilder b, const Stage *stage, IrNodes *out,
                              IrNode *item) {
    IrVar *held = ir_bind(b, out, "item", item);
    IrVar *line = loop_next_line(b, out, stage->state);
    IrNode *text = ir_node(b, IR_UNWRAP, &ir_string_type, IR_OPERANDS(ir_get(b, line)));
    IrNode *pair = ir_node(b, IR_RECORD, stage->node->type, IR_OPERANDS(ir_get(b, held), text));
    IrNode *skip = stage->node->drains ? ir_nothing(b) : ir_break(b, stage->done);
    ir_append(b, out,
              ir_if(b, ir_is_empty(b, ir_get(b, line)), skip,
                    feed_next(expansion, stage, &(IrNodes){0}, pair)));
}

// The body is not run again once it has been false.
static void feed_while(Expansion *expansion, IrBuilder b, const Stage *stage, IrNodes *out,
                       IrCode code) {
    bool takes = stage->node->op == IR_TAKE_WHILE;
    ir_append(b, out, ir_when(b, ir_get(b, stage->state), ir_set(b, stage->state, code.body)));
    IrNode *pass = feed_next(expansion, stage, &(IrNodes){0}, ir_get(b, code.params.items[0]));
    IrNode *skip = takes && !stage->node->drains ? ir_break(b, stage->done) : ir_nothing(b);
    ir_append(b, out, ir_if(b, ir_get(b, stage->state), takes ? pass : skip, takes ? skip : pass));
}

static void feed_collect(IrBuilder b, const Stage *sink, IrNodes *out, IrNode *item) {
    IrVar *cell = ir_bind(b, out, "cell", ir_cons(b, item, ir_empty(b, sink->node->type)));
    cell->is_unfinished = true;
    ir_append(b, out, ir_set_tail(b, ir_get(b, sink->cursor), ir_get(b, cell)));
    ir_append(b, out, ir_set(b, sink->cursor, ir_get(b, cell)));
}

static void feed_search(IrBuilder b, const Stage *sink, IrNodes *out, IrCode code) {
    const IrNode *node = sink->node;
    IrNode *answer = node->op == IR_FIND
                         ? ir_node(b, IR_SOME, node->type, ir_get_all(b, code.params))
                         : ir_bool(b, node->op == IR_EXISTS);
    IrNode *settles = code.body;
    if (node->op == IR_FORALL) // Not by ir_not, which would change a body that may yet be copied.
        settles = ir_node(b, IR_NOT, &ir_bool_type, IR_OPERANDS(settles));
    IrNode *stop = ir_break(b, sink->done);
    if (node->drains) {
        settles = ir_if(b, ir_get(b, sink->cursor), ir_bool(b, false), settles);
        stop = ir_set(b, sink->cursor, ir_bool(b, true));
    }
    IrNode *settle = ir_block(b, NULL, IR_OPERANDS(ir_set(b, sink->state, answer), stop));
    ir_append(b, out, ir_when(b, settles, settle));
}

static void feed_body(Expansion *expansion, IrBuilder b, Stage *stage, IrNodes *out, IrCode code) {
    switch (stage->node->op) {
    case IR_MAP:
        stages_feed(expansion, stage->next, out, IR_OPERANDS(code.body));
        break;
    case IR_FILTER: {
        IrNode *item = ir_get(b, code.params.items[0]);
        ir_append(b, out, ir_when(b, code.body, feed_next(expansion, stage, &(IrNodes){0}, item)));
        break;
    }
    case IR_TAKE_WHILE:
    case IR_DROP_WHILE:
        feed_while(expansion, b, stage, out, code);
        break;
    case IR_FOLD:
        ir_append(b, out, ir_set(b, stage->state, code.body));
        break;
    case IR_EACH:
        ir_append(b, out, code.body);
        break;
    default:
        feed_search(b, stage, out, code);
    }
}

void stages_feed(Expansion *expansion, Stage *stage, IrNodes *out, IrOperands items) {
    assert(stage && items.count > 0);
    IrBuilder b = {expansion->module, stage->node->span};
    IrNode *item = items.items[0];
    switch (stage->node->op) {
    case IR_TAKE:
        feed_take(expansion, b, stage, out, item);
        break;
    case IR_DROP:
        feed_drop(expansion, b, stage, out, item);
        break;
    case IR_ZIP:
        (ir_zips_lines(stage->node) ? feed_zip_of_lines : feed_zip)(expansion, b, stage, out, item);
        break;
    case IR_INDEXED:
        feed_indexed(expansion, b, stage, out, item);
        break;
    case IR_NONEMPTY:
        ir_append(b, out, ir_set(b, stage->state, ir_bool(b, false)));
        stages_feed(expansion, stage->next, out, items);
        break;
    case IR_FLATTEN:
        loop_stream(expansion, stage->next, out, item);
        break;
    case IR_COLLECT:
        feed_collect(b, stage, out, item);
        break;
    case IR_REVERSE:
        ir_append(b, out, ir_set(b, stage->state, ir_cons(b, item, ir_get(b, stage->state))));
        break;
    case IR_COUNT:
        if (item->op != IR_GET) // Evaluating it might fail.
            ir_bind(b, out, "item", item);
        ir_append(b, out, counted(b, stage->state, 1));
        break;
    default:
        feed_body(expansion, b, stage, out, receive(b, stage, out, items));
    }
}

void stages_check(IrModule *module, IrNodes *out, const Stage *first, const Stage *after) {
    for (const Stage *stage = first; stage != after; stage = stage->next) {
        if (stage->node->op != IR_NONEMPTY)
            continue;
        IrBuilder b = {module, stage->node->span};
        IrNode *fail =
            ir_call_runtime(b, &rt_fail, &ir_unit_type, IR_OPERANDS(ir_last(stage->node)));
        ir_append(b, out, ir_when(b, ir_get(b, stage->state), fail));
    }
}

IrNode *stages_finish(IrBuilder b, IrNodes *out, const Stage *first) {
    const Stage *sink = first;
    while (sink->next)
        sink = sink->next;
    assert(ir_is_in(sink->node->op, IR_GROUP_SINK));
    if (sink->node->op != IR_COLLECT)
        return sink->state ? ir_get(b, sink->state) : ir_nothing(b);
    if (sink->end)
        ir_append(b, out, ir_set_tail(b, ir_get(b, sink->cursor), ir_get(b, sink->end)));
    return ir_node(b, IR_DETACH, sink->node->type, IR_OPERANDS(ir_get(b, sink->state)));
}
