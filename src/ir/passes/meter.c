// The meter pass makes the depth of recursion that fits independent of when a tiered program
// switches to native code. A frame has one size in the evaluator and another once it is compiled,
// so the stack itself would fill at a depth that depends on timing. Each recursive function instead
// subtracts a fixed charge from the room that its caller had. The charge overestimates the native
// frame, so that the count runs out before the stack does.
//
// The room is an extra argument wherever that is possible, since a count in memory would slow a
// tight recursion by half. Any other function finds it in ipl_stack_room, and leaves that as it
// was.
#include "ir/calls.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"
#include "runtime/stack.h"

// In words.
enum {
    FRAME_OVERHEAD = 12,    // The return address, the saved registers, padding and temporaries.
    MAX_INLINED_FRAME = 64, // A callee with more than this is too large to be inlined.
    UNBOXED_SIZE = 8,
    POINTER_SIZE = 2, // The collector copies the pointers on the stack.
};

typedef struct {
    const IrNode *check; // Its CHECK_STACK, if it is recursive and so is charged.
    size_t frame_words;
    bool takes_room;
    bool reads_room; // It may read the global, or call something that does.
} Facts;

typedef struct {
    size_t left;       // How many mentions of the variable have yet to be passed.
    size_t loop_depth; // Of its binding.
} Use;

typedef struct {
    IrModule *module;
    Use *uses;    // By variable id.
    Facts *facts; // By function id.
    IrVar *global;
    // If the function in hand is charged: the room that it was given, and what that leaves.
    IrVar *given;
    IrVar *left;
} Meter;

static size_t larger(size_t left, size_t right) {
    return left > right ? left : right;
}

static size_t words_in(const IrType *type) {
    if (type->boxed)
        return UNBOXED_SIZE;
    if (type == &ir_unit_type)
        return 0;
    return ir_type_is_scalar(type) ? 1 : POINTER_SIZE;
}

// Estimates the most words that a function needs at once. A variable is held from its binding to
// its last use in the text, or to the end of any loop that uses it and does not bind it.
typedef struct {
    Arena *arena;
    Use *uses; // By variable id.
    size_t held;
    size_t most;
    size_t loop_depth;
    VEC(const IrVar *) lingering; // Those that wait for a loop to end.
} Pressure;

static void count_uses(Use *uses, const IrNode *node) {
    if (ir_is_in(node->op, IR_GROUP_VARIABLE) && !node->var->is_global)
        uses[node->var->id].left++;
    for (size_t i = 0; i < ir_child_count(node); i++)
        count_uses(uses, node->operands[i]);
}

static void hold(Pressure *pressure, size_t words) {
    pressure->held += words;
    pressure->most = larger(pressure->most, pressure->held);
}

static void release(Pressure *pressure, const IrVar *var) {
    if (pressure->uses[var->id].loop_depth < pressure->loop_depth)
        VEC_PUSH(pressure->arena, &pressure->lingering, var);
    else
        pressure->held -= words_in(var->type);
}

static void note_use(Pressure *pressure, const IrNode *node) {
    Use *use = &pressure->uses[node->var->id];
    if (node->op == IR_LET) {
        use->loop_depth = pressure->loop_depth;
        hold(pressure, words_in(node->var->type));
    }
    if (--use->left == 0)
        release(pressure, node->var);
}

// Those that have to wait for an outer loop too go back on the list.
static void end_loop(Pressure *pressure, size_t first_lingering) {
    size_t count = pressure->lingering.count;
    pressure->lingering.count = first_lingering;
    pressure->loop_depth--;
    for (size_t i = first_lingering; i < count; i++)
        release(pressure, pressure->lingering.items[i]);
}

// An operand is held while the later ones are evaluated.
static void weigh(Pressure *pressure, const IrNode *node) {
    size_t first_lingering = pressure->lingering.count;
    size_t waiting = 0;
    pressure->loop_depth += node->op == IR_LOOP;
    for (size_t i = 0; i < ir_child_count(node); i++) {
        weigh(pressure, node->operands[i]);
        size_t words = ir_is_in(node->op, IR_GROUP_CONTROL) ? 0 : words_in(node->operands[i]->type);
        hold(pressure, words);
        waiting += words;
    }
    pressure->held -= waiting;
    if (node->op == IR_LOOP)
        end_loop(pressure, first_lingering);
    else if (ir_is_in(node->op, IR_GROUP_VARIABLE) && !node->var->is_global)
        note_use(pressure, node);
}

static size_t frame_words(const Meter *meter, const IrFunction *function) {
    Pressure pressure = {.arena = meter->module->arena, .uses = meter->uses};
    count_uses(meter->uses, function->body);
    for (size_t i = 0; i < function->params.count; i++)
        hold(&pressure, words_in(function->params.items[i]->type));
    weigh(&pressure, function->body);
    return pressure.most;
}

static size_t largest_inlined(const Meter *meter, const IrFunction *caller, const IrNode *node) {
    bool is_other = node->op == IR_CALL && node->function != caller;
    size_t most = is_other ? meter->facts[node->function->id].frame_words : 0;
    most = most <= MAX_INLINED_FRAME ? most : 0;
    for (size_t i = 0; i < ir_child_count(node); i++)
        most = larger(most, largest_inlined(meter, caller, node->operands[i]));
    return most;
}

static const IrNode *find_check(const IrNode *node) {
    const IrNode *check = node->op == IR_CHECK_STACK ? node : NULL;
    for (size_t i = 0; i < ir_child_count(node) && !check; i++)
        check = find_check(node->operands[i]);
    return check;
}

static bool needs_room(const Meter *meter, const IrNode *node) {
    return node->op == IR_CALL ? meter->facts[node->function->id].reads_room : ir_is_call(node);
}

static bool any_needs_room(const Meter *meter, const IrNode *node) {
    bool is_needed = needs_room(meter, node);
    for (size_t i = 0; i < ir_child_count(node) && !is_needed; i++)
        is_needed = any_needs_room(meter, node->operands[i]);
    return is_needed;
}

// Only a function that is always called directly can be given another parameter. One that is called
// in tail position cannot, since nothing could restore the global after it.
static void find_facts(const Meter *meter) {
    const IrModule *module = meter->module;
    const IrFunction *const *order = ir_callees_first(ir_call_graph_new(module));
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = order[i];
        Facts *facts = &meter->facts[function->id];
        facts->frame_words = frame_words(meter, function);
        facts->takes_room = facts->check && !function->closure_type &&
                            !function->joins_tail_calls && !function->is_called_by_host &&
                            !ir_is_entry(module, function);
        facts->reads_room =
            facts->check || function->joins_tail_calls || any_needs_room(meter, function->body);
    }
}

static void hold_operands(IrBuilder b, IrNodes *statements, IrNode *node) {
    for (size_t i = 0; i < node->count; i++)
        node->operands[i] = ir_hold(b, statements, node->operands[i]);
}

static IrNode *with_room(IrBuilder b, const IrNode *call, IrVar *room) {
    IrNodes arguments = {0};
    for (size_t i = 0; i < call->count; i++)
        ir_append(b, &arguments, call->operands[i]);
    ir_append(b, &arguments, ir_get(b, room));
    IrNode *longer = ir_call(b, call->function, ir_operands_of(&arguments));
    longer->call_kind = call->call_kind;
    return longer;
}

// Returns an expression for the value, which then puts `room` back in the global.
static IrNode *then_restore(const Meter *meter, IrNodes *statements, IrNode *value, IrVar *room) {
    IrBuilder b = {meter->module, value->span};
    bool has_value = value->type != &ir_unit_type;
    IrNode *result = has_value ? ir_hold(b, statements, value) : ir_nothing(b);
    if (!has_value)
        ir_append(b, statements, value);
    ir_append(b, statements, ir_set(b, meter->global, ir_get(b, room)));
    return result;
}

static IrNode *meter_call(void *context, IrNode *node) {
    const Meter *meter = context;
    if (!needs_room(meter, node) || node->call_kind == IR_CALL_TAIL)
        return node;
    IrBuilder b = {meter->module, node->span};
    bool passes_room = node->op == IR_CALL && meter->facts[node->function->id].takes_room;
    IrNodes out = {0};
    if (passes_room && meter->left)
        return with_room(b, node, meter->left);
    if (passes_room) {
        IrVar *room = ir_bind(b, &out, "room", ir_get(b, meter->global));
        return ir_then(b, &out, then_restore(meter, &out, with_room(b, node, room), room));
    }
    if (meter->left) {
        hold_operands(b, &out, node);
        ir_append(b, &out, ir_set(b, meter->global, ir_get(b, meter->left)));
    }
    return ir_then(b, &out, node);
}

// A tail call gives up its frame before the callee starts.
static IrNode *restore_at_return(void *context, IrNode *node) {
    const Meter *meter = context;
    if (node->op != IR_RETURN)
        return node;
    IrBuilder b = {meter->module, node->span};
    IrNodes out = {0};
    if (ir_last(node)->call_kind == IR_CALL_TAIL) {
        hold_operands(b, &out, ir_last(node));
        ir_append(b, &out, ir_set(b, meter->global, ir_get(b, meter->given)));
    } else {
        node->operands[0] = then_restore(meter, &out, ir_last(node), meter->given);
    }
    return ir_then(b, &out, node);
}

static void add_parameter(IrModule *module, IrFunction *function, IrVar *param) {
    IrParams params = ir_params_new(module, function->params.count + 1);
    for (size_t i = 0; i < params.count; i++)
        params.items[i] = i + 1 < params.count ? function->params.items[i] : param;
    function->params = params;
}

// In bytes.
static int64_t charge_of(const Meter *meter, const IrFunction *function) {
    size_t words = FRAME_OVERHEAD + meter->facts[function->id].frame_words +
                   largest_inlined(meter, function, function->body);
    return (int64_t)(words * sizeof(IplValue));
}

// Whether the module's own count of calls could still be running when the room has gone.
static bool may_fill_stack(const Meter *meter) {
    const IrModule *module = meter->module;
    for (size_t i = 0; i < module->functions.count && module->max_depth > 0; i++)
        if (meter->facts[i].check &&
            charge_of(meter, module->functions.items[i]) > ipl_metered_room() / module->max_depth)
            return true;
    return module->max_depth == 0;
}

static void charge_for(Meter meter, IrFunction *function) {
    const Facts *facts = &meter.facts[function->id];
    IrBuilder b = {meter.module, facts->check->span};
    IrNodes out = {0};
    meter.given = ir_var_new(b.module, "room", &ir_int_type);
    if (facts->takes_room)
        add_parameter(b.module, function, meter.given);
    else
        ir_append(b, &out, ir_let(b, meter.given, ir_get(b, meter.global)));
    IrNode *charge = ir_int(b, charge_of(&meter, function));
    meter.left = ir_bind(b, &out, "left", ir_binary(b, IR_RAW_SUB, ir_get(b, meter.given), charge));
    ir_append(b, &out,
              ir_when(b, ir_compare(b, IR_LESS, ir_get(b, meter.left), ir_int(b, 0)),
                      ir_call_runtime(b, &rt_fail_stack, &ir_unit_type, IR_NO_OPERANDS)));
    IrNode *body = ir_rewrite_tree(function->body, meter_call, &meter);
    if (!facts->takes_room)
        body = ir_rewrite_tree(ir_always_returning(b, function, body), restore_at_return, &meter);
    function->body = ir_then(b, &out, body);
}

static IrVar *add_global(IrModule *module) {
    IrVar *global = ir_var_new(module, "stack.room", &ir_int_type);
    global->is_global = global->is_mutable = true;
    global->home = &ipl_stack_room;
    VEC_PUSH(module->arena, &module->globals, global);
    return global;
}

void pass_meter(IrModule *module) {
    if (!module->is_tiered)
        return;
    Meter meter = {module, .facts = ARENA_ARRAY(module->arena, Facts, module->functions.count)};
    bool has_recursion = false;
    for (size_t i = 0; i < module->functions.count; i++) {
        meter.facts[i].check = find_check(module->functions.items[i]->body);
        has_recursion |= meter.facts[i].check != NULL;
    }
    if (!has_recursion)
        return;
    meter.uses = ARENA_ARRAY(module->arena, Use, module->var_count);
    find_facts(&meter);
    if (!may_fill_stack(&meter))
        return;
    meter.global = add_global(module);
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        if (meter.facts[i].check)
            charge_for(meter, function);
        else if (meter.facts[i].reads_room)
            function->body = ir_rewrite_tree(function->body, meter_call, &meter);
    }
}
