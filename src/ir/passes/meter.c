// The meter pass makes the depth of recursion that fits independent of when a tiered program
// switches to native code. A frame has one size in the evaluator and another once it is compiled,
// so the stack itself would fill at a depth that depends on timing. Each recursive function instead
// subtracts a fixed charge from ipl_stack_room for as long as it runs. The charge overestimates the
// native frame, so that the count runs out before the stack does.
#include "ir/passes/passes.h"
#include "ir/walk.h"
#include "runtime/stack.h"

// In words.
enum {
    FRAME_OVERHEAD = 8,     // The return address, the saved registers and padding.
    MAX_INLINED_FRAME = 64, // A callee with more than this is too large to be inlined.
    UNBOXED_SIZE = 8,
};

typedef struct {
    IrModule *module;
    IrVar *room;
    int64_t charge; // In bytes, for the function in hand.
} Meter;

static size_t larger(size_t left, size_t right) {
    return left > right ? left : right;
}

static size_t words_in(const IrType *type) {
    return type->boxed ? UNBOXED_SIZE : type != &ir_unit_type;
}

// The most words that are held at once within the node: variables in scope, and operands that wait
// for later ones.
static size_t words_held(const IrNode *node) {
    size_t held = 0;
    size_t most = 0;
    for (size_t i = 0; i < ir_child_count(node); i++) {
        const IrNode *operand = node->operands[i];
        most = larger(most, held + words_held(operand));
        if (operand->op == IR_LET)
            held += words_in(operand->var->type);
        else if (node->op != IR_BLOCK && !ir_is_choice(node))
            held += words_in(operand->type);
    }
    return larger(most, held);
}

static size_t frame_words(const IrFunction *function) {
    size_t words = words_held(function->body);
    for (size_t i = 0; i < function->params.count; i++)
        words += words_in(function->params.items[i]->type);
    return words;
}

// `frames` has the words of each function, by id.
static size_t largest_inlined(const size_t *frames, const IrFunction *caller, const IrNode *node) {
    size_t most = node->op == IR_CALL && node->function != caller ? frames[node->function->id] : 0;
    most = most <= MAX_INLINED_FRAME ? most : 0;
    for (size_t i = 0; i < ir_child_count(node); i++)
        most = larger(most, largest_inlined(frames, caller, node->operands[i]));
    return most;
}

static const IrNode *find_check(const IrNode *node) {
    const IrNode *check = node->op == IR_CHECK_STACK ? node : NULL;
    for (size_t i = 0; i < ir_child_count(node) && !check; i++)
        check = find_check(node->operands[i]);
    return check;
}

static IrNode *refund(const Meter *meter, IrBuilder b) {
    return ir_update(b, meter->room, IR_RAW_ADD, ir_int(b, meter->charge));
}

// A tail call gives up its frame before the callee starts.
static IrNode *refund_at_return(void *context, IrNode *node) {
    const Meter *meter = context;
    if (node->op != IR_RETURN)
        return node;
    IrBuilder b = {meter->module, node->span};
    IrNode *result = ir_last(node);
    IrNodes out = {0};
    if (result->call_kind == IR_CALL_TAIL) {
        for (size_t i = 0; i < result->count; i++)
            result->operands[i] = ir_hold(b, &out, result->operands[i]);
    } else if (result->type == &ir_unit_type) {
        ir_append(b, &out, result);
        node->operands[0] = ir_nothing(b);
    } else {
        node->operands[0] = ir_hold(b, &out, result);
    }
    ir_append(b, &out, refund(meter, b));
    return ir_then(b, &out, node);
}

static void charge_for(Meter *meter, IrFunction *function, Span span) {
    IrBuilder b = {meter->module, span};
    IrNodes out = {0};
    ir_append(b, &out, ir_update(b, meter->room, IR_RAW_SUB, ir_int(b, meter->charge)));
    ir_append(b, &out,
              ir_when(b, ir_compare(b, IR_LESS, ir_get(b, meter->room), ir_int(b, 0)),
                      ir_call_runtime(b, &rt_fail_stack, &ir_unit_type, IR_NO_OPERANDS)));
    ir_append(b, &out, ir_rewrite_tree(function->body, refund_at_return, meter));
    if (function->result == &ir_unit_type)
        ir_append(b, &out, refund(meter, b));
    function->body = ir_block(b, NULL, ir_operands_of(&out));
}

static IrVar *add_room(IrModule *module) {
    IrVar *room = ir_var_new(module, "stack.room", &ir_int_type);
    room->is_global = room->is_mutable = true;
    room->home = &ipl_stack_room;
    VEC_PUSH(module->arena, &module->globals, room);
    return room;
}

static const size_t *measure_frames(const IrModule *module) {
    size_t *frames = ARENA_ARRAY(module->arena, size_t, module->functions.count);
    for (size_t i = 0; i < module->functions.count; i++)
        frames[i] = frame_words(module->functions.items[i]);
    return frames;
}

void pass_meter(IrModule *module) {
    if (!module->is_tiered || module->limits_depth)
        return;
    Meter meter = {module, add_room(module), 0};
    const size_t *frames = NULL;
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        const IrNode *check = find_check(function->body);
        if (!check)
            continue;
        frames = frames ? frames : measure_frames(module);
        size_t words = frames[i] + largest_inlined(frames, function, function->body);
        meter.charge = (int64_t)((FRAME_OVERHEAD + words) * sizeof(IplValue));
        charge_for(&meter, function, check->span);
    }
}
