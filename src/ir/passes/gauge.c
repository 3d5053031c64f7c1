// Estimates how many nodes a program will execute, so that a brief script can skip LLVM's
// optimiser. The estimate assumes that every list is as long as the longest literal or constant
// range in the source. That is not a bound, but a wrong guess only makes a program slower.
#include "ir/calls.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

// Running this many nodes unoptimised takes about a millisecond, and optimising takes several.
enum {
    BRIEF_WORK = 1000000
};

typedef struct {
    size_t longest;
    size_t *function_work; // By id.
    size_t closure_work;   // The most that any closure does.
} Gauge;

static size_t capped(uint64_t work) {
    return work < BRIEF_WORK ? (size_t)work : BRIEF_WORK;
}

static size_t range_length(const IrNode *from, const IrNode *to) {
    if (from->op != IR_SCALAR || to->op != IR_SCALAR)
        return BRIEF_WORK;
    return from->scalar < to->scalar ? capped((uint64_t)to->scalar - (uint64_t)from->scalar) : 0;
}

static bool reads_input(const IrNode *node) {
    return node->op == IR_FROM_LINES || ir_zips_lines(node) ||
           (node->op == IR_CALL_RUNTIME &&
            (node->runtime == &rt_file_read || node->runtime == &rt_input_next));
}

static size_t length_of(const IrNode *node) {
    if (node->op == IR_FROM_RANGE || node->op == IR_FROM_COUNTDOWN)
        return range_length(node->operands[0], node->operands[1]);
    if (node->op == IR_FROM_SERIES)
        return range_length(&(IrNode){.op = IR_SCALAR}, node->operands[1]);
    if (node->op == IR_CALL_RUNTIME &&
        (node->runtime == &rt_vector_filled || node->runtime == &rt_string_repeat))
        return range_length(&(IrNode){.op = IR_SCALAR}, node->operands[1]);
    if (reads_input(node))
        return BRIEF_WORK;
    if (node->op == IR_STRING)
        return capped(node->string.size);
    return node->op == IR_LIST ? capped(node->count) : 0;
}

static IrNode *note_length(void *context, IrNode *node) {
    Gauge *gauge = context;
    size_t length = length_of(node);
    gauge->longest = length > gauge->longest ? length : gauge->longest;
    return node;
}

static size_t work_of(const Gauge *gauge, const IrNode *node) {
    size_t work = node->op == IR_LOOP ? BRIEF_WORK : 1;
    if (ir_is_call(node))
        work +=
            node->op == IR_CALL ? gauge->function_work[node->function->id] : gauge->closure_work;
    for (size_t i = 0; i < ir_child_count(node); i++)
        work += work_of(gauge, node->operands[i]);
    return capped(node->op == IR_PIPELINE ? capped(work) * gauge->longest : work);
}

void pass_gauge(IrModule *module) {
    bool takes_input =
        module->entry && (module->entry->params.count > 0 || module->entry->overload);
    // A host may call back any number of times, and an open module's values are of any size.
    if (takes_input || module->callbacks.count > 0 || module->is_open)
        return;
    Gauge gauge = {1, ARENA_ARRAY(module->arena, size_t, module->functions.count), 0};
    ir_rewrite(module, note_length, &gauge);
    const IrCallGraph *graph = ir_call_graph_new(module);
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = ir_callees_first(graph)[i];
        size_t work = ir_function_is_recursive(graph, function) ? BRIEF_WORK
                                                                : work_of(&gauge, function->body);
        gauge.function_work[function->id] = work;
        if (function->closure_type && work > gauge.closure_work)
            gauge.closure_work = work;
    }
    size_t entry_work = module->entry ? gauge.function_work[module->entry->id] : 0;
    module->is_brief = gauge.function_work[module->start->id] + entry_work < BRIEF_WORK;
}
