// Lowers each pipeline to its set-up, a loop over its source, and its result.
//
// The stages come first in this file. Each becomes the statements that handle one item, with those
// of the next stage after or inside them.
#include <assert.h>

#include "ir/copy.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

// A stage or sink, once its set-up has been written.
typedef struct Stage {
    IrNode *node;
    struct Stage *next;
    IrLabel *done;  // Around the loop of its own pipeline.
    IrVar *state;   // The result so far, or how many more a TAKE wants.
    IrVar *cursor;  // The last cell of a COLLECT, or whether a draining search is settled.
    IrVar *end;     // What follows the items of a COLLECT.
    size_t size;    // Of the code that an item meets from here on.
    bool is_placed; // Its body has been used once, so another use needs a copy.
} Stage;

typedef struct {
    IrModule *module;
    size_t copy_budget; // In nodes, for a pipeline that copies and all that is nested in it.
} Expansion;

enum {
    COPY_BUDGET = 400
};

static void feed(Expansion *expansion, Stage *stage, IrNodes *out, IrOperands items);
static void stream(Expansion *expansion, Stage *stage, IrNodes *out, IrNode *list);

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
    case IR_COUNT:
        stage->state = ir_bind_mutable(b, out, "count", ir_int(b, 0));
        break;
    case IR_COLLECT:
        if (ir_last(node)->op != IR_EMPTY)
            stage->end = ir_bind(b, out, "end", ir_last(node));
        stage->state = ir_bind(b, out, "anchor", ir_node(b, IR_ANCHOR, node->type, IR_NO_OPERANDS));
        stage->cursor = ir_bind_mutable(b, out, "last", ir_get(b, stage->state));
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

// Writes the set-up of all but the pipeline's source. `after`, if given, takes the sink's place.
static Stage *prepare_stages(IrBuilder b, IrNodes *out, const IrNode *pipeline, IrLabel *done,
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
    feed(expansion, stage->next, out, IR_OPERANDS(item));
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

static void feed_collect(IrBuilder b, const Stage *sink, IrNodes *out, IrNode *item) {
    IrVar *cell = ir_bind(b, out, "cell", ir_cons(b, item, ir_empty(b, sink->node->type)));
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
        feed(expansion, stage->next, out, IR_OPERANDS(code.body));
        break;
    case IR_FILTER: {
        IrNode *item = ir_get(b, code.params.items[0]);
        ir_append(b, out, ir_when(b, code.body, feed_next(expansion, stage, &(IrNodes){0}, item)));
        break;
    }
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

// Writes the code that takes one item through the stages from this one on. A pair is two items.
static void feed(Expansion *expansion, Stage *stage, IrNodes *out, IrOperands items) {
    assert(stage && items.count > 0);
    IrBuilder b = {expansion->module, stage->node->span};
    IrNode *item = items.items[0];
    switch (stage->node->op) {
    case IR_TAKE:
        feed_take(expansion, b, stage, out, item);
        break;
    case IR_FLATTEN:
        stream(expansion, stage->next, out, item);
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

// Writes what must follow the loop, and returns the pipeline's value.
static IrNode *finish_stages(IrBuilder b, IrNodes *out, const Stage *first) {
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

// The sources, which produce the items. A stream, or a list that is to be flattened, is never
// built: the code that would have made its cells feeds the stages instead.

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
    feed(expansion, walk->first, &body, IR_OPERANDS(advance(b, &body, walk->vars[0])));
    return ir_loop(b, ir_operands_of(&body));
}

static IrNode *walk_pairs(Expansion *expansion, IrBuilder b, const Walk *walk) {
    IrNodes body = {0};
    ir_append(b, &body, stop_if(b, has_ended(b, walk->vars[0]), walk->done));
    ir_append(b, &body, stop_if(b, has_ended(b, walk->vars[1]), walk->done));
    ir_append(b, &body, ir_update(b, walk->vars[2], IR_ADD_IN_RANGE, ir_int(b, 1)));
    IrNode *left = advance(b, &body, walk->vars[0]);
    feed(expansion, walk->first, &body, IR_OPERANDS(left, advance(b, &body, walk->vars[1])));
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
    feed(expansion, walk->first, &body, IR_OPERANDS(ir_get(b, counter)));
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
    feed(expansion, walk->first, &body, IR_OPERANDS(ir_get(b, counter)));
    ir_append(b, &body, ir_update(b, counter, IR_ADD_SATURATING, step));
    return ir_loop(b, ir_operands_of(&body));
}

static IrNode *streamed(Expansion *expansion, Stage *stage, IrNode *list) {
    IrNodes statements = {0};
    stream(expansion, stage, &statements, list);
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
    default:
        return walk_range(expansion, b, walk);
    }
}

static Walk open_source(IrBuilder b, IrNodes *out, const IrNode *source) {
    assert(ir_is_in(source->op, IR_GROUP_SOURCE));
    static const char *const range_names[] = {"counter", "limit", "step"};
    Walk walk = {.node = source, .done = ir_label_new(b.module, "done")};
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
    return walk;
}

// Returns the first stage. `after`, if given, takes the place of the pipeline's sink.
static Stage *run(Expansion *expansion, IrNodes *out, const IrNode *pipeline, Stage *after) {
    const IrNode *source = pipeline->operands[0];
    IrBuilder b = {expansion->module, source->span};
    Walk walk = open_source(b, out, source);
    walk.first = prepare_stages(b, out, pipeline, walk.done, after);
    if (source->op == IR_FROM_PAIRS && !source->checks_late)
        ir_append(b, out, compare_lengths(b, &walk));
    ir_append(b, out, ir_block(b, walk.done, IR_OPERANDS(walk_source(expansion, b, &walk))));
    if (source->checks_late)
        ir_append(b, out, compare_lengths(b, &walk));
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
    return list->op == IR_IF || ir_is_sequence(list) ? count : 1;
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
        feed(expansion, stage, &out, IR_OPERANDS(list->operands[0]));
        ir_append(b, &out, produce(expansion, stage, ir_last(list)));
    } else if (list->op == IR_EMPTY || (list->op == IR_LIST && !list->is_static)) {
        for (size_t i = 0; i < list->count; i++)
            feed(expansion, stage, &out, IR_OPERANDS(list->operands[i]));
    } else if (list->op == IR_IF || ir_is_sequence(list)) {
        for (size_t i = 0; i < list->count; i++) {
            IrNode *part = list->operands[i];
            ir_append(b, &out, ir_is_result(list, i) ? produce(expansion, stage, part) : part);
        }
        return ir_node(b, list->op, &ir_unit_type, ir_operands_of(&out));
    } else {
        walk_whole(expansion, stage, &out, list);
    }
    return ir_block(b, NULL, ir_operands_of(&out));
}

// Feeds a stage all the items of a list, without building the list if the copy budget allows.
static void stream(Expansion *expansion, Stage *stage, IrNodes *out, IrNode *list) {
    size_t feeds = count_feeds(list);
    size_t copied = feeds > 1 ? (feeds - 1) * stage->size : 0;
    if (copied > expansion->copy_budget) {
        walk_whole(expansion, stage, out, list);
        return;
    }
    expansion->copy_budget -= copied;
    VEC_PUSH(expansion->module->arena, out, produce(expansion, stage, list));
}

// Expands the outermost pipeline first, while those inside it can still be streamed. Nested
// pipelines share one copy budget: `copier` is the outermost enclosing expansion that has made
// copies, or NULL.
static IrNode *expand(IrModule *module, IrNode *node, Expansion *copier) {
    Expansion fresh = {module, COPY_BUDGET};
    if (node->op == IR_PIPELINE) {
        IrBuilder b = {module, node->span};
        IrNodes out = {0};
        const Stage *first = run(copier ? copier : &fresh, &out, node, NULL);
        node = ir_then(b, &out, finish_stages(b, &out, first));
    }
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
