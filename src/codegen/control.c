// The walk over a function's body. It translates variables and control flow, and dispatches every
// other operation to the file for its group.
#include <assert.h>
#include <string.h>

#include "codegen/debug_values.h"
#include "codegen/emitter.h"

LLVMBasicBlockRef emit_new_block(Emitter *emitter, const char *name) {
    return LLVMCreateBasicBlockInContext(emitter->context, name);
}

// Blocks join the function as they are reached, so the output reads in the order of the source.
void emit_start_block(Emitter *emitter, LLVMBasicBlockRef block) {
    LLVMAppendExistingBasicBlock(emitter->function, block);
    LLVMPositionBuilderAtEnd(emitter->builder, block);
    emitter->nodes_in_block = 0;
}

bool emit_has_jumped(const Emitter *emitter) {
    return LLVMGetBasicBlockTerminator(LLVMGetInsertBlock(emitter->builder)) != NULL;
}

static void fall_through(Emitter *emitter, LLVMBasicBlockRef target) {
    if (!emit_has_jumped(emitter))
        LLVMBuildBr(emitter->builder, target);
}

// Continues at a join block, or deletes it if no path reaches it.
static void rejoin(Emitter *emitter, LLVMBasicBlockRef meeting) {
    LLVMAppendExistingBasicBlock(emitter->function, meeting);
    if (LLVMGetFirstUse(LLVMBasicBlockAsValue(meeting)))
        LLVMPositionBuilderAtEnd(emitter->builder, meeting);
    else
        LLVMDeleteBasicBlock(meeting);
}

static bool has_address(const IrVar *var) {
    return var->is_mutable || var->is_global;
}

// The evaluator may share a global that has a home, and it uses whole words.
static bool is_held_as_word(const IrVar *var) {
    return var->home && ir_type_is_scalar(var->type);
}

LLVMTypeRef emit_variable_type(Emitter *emitter, const IrVar *var) {
    return is_held_as_word(var) ? emitter->word : emit_type(emitter, var->type);
}

static void store_variable(Emitter *emitter, const IrVar *var, LLVMValueRef value) {
    LLVMValueRef held = is_held_as_word(var) ? emit_to_word(emitter, value) : value;
    LLVMValueRef store = LLVMBuildStore(emitter->builder, held, emitter->vars[var->id]);
    LLVMSetVolatile(store, effort_keeps_in_memory(emitter->effort, var));
}

// A value may pass through several variables. It takes the first name that the source gives it.
static void give_name(Emitter *emitter, LLVMValueRef value, IrVar *var) {
    size_t size = 0;
    LLVMGetValueName2(value, &size);
    bool is_named = size > 0 && (!var->is_from_source || map_get(&emitter->source_names, value));
    if (is_named || LLVMIsConstant(value))
        return;
    LLVMSetValueName2(value, var->name, strlen(var->name));
    if (var->is_from_source)
        map_put(emitter->arena, &emitter->source_names, value, var);
}

void emit_bind(Emitter *emitter, IrVar *var, LLVMValueRef value) {
    give_name(emitter, value, var);
    if (!has_address(var)) {
        emitter->vars[var->id] = value;
        return;
    }
    if (!var->is_global)
        emitter->vars[var->id] = LLVMBuildAlloca(emitter->locals, LLVMTypeOf(value),
                                                 arena_format(emitter->arena, "%s.var", var->name));
    store_variable(emitter, var, value);
}

static void let(Emitter *emitter, const IrNode *node) {
    LLVMValueRef value = emit_node(emitter, node->operands[0]);
    emit_bind(emitter, node->var, value);
    emit_debug_bind(emitter, node->var, value, node->span, 0);
}

static void set(Emitter *emitter, const IrNode *node) {
    LLVMValueRef value = emit_node(emitter, node->operands[0]);
    store_variable(emitter, node->var, value);
    emit_debug_update(emitter, node->var, value);
}

static LLVMValueRef get(Emitter *emitter, const IrVar *var) {
    LLVMValueRef known = emitter->vars[var->id];
    assert(known);
    if (!has_address(var))
        return known;
    LLVMValueRef value =
        LLVMBuildLoad2(emitter->builder, emit_variable_type(emitter, var), known, var->name);
    LLVMSetVolatile(value, effort_keeps_in_memory(emitter->effort, var));
    if (var->is_global)
        emit_hint_at_load(emitter, value, var->type, "global");
    return is_held_as_word(var) ? emit_from_word(emitter, value, var->type) : value;
}

static LLVMValueRef sequence(Emitter *emitter, const IrNode *node) {
    const DebugScope *outer_scope = emitter->debug.scope;
    LLVMValueRef last = NULL;
    for (size_t i = 0; i < node->count; i++) {
        if (emit_has_jumped(emitter) && node->type == &ir_unit_type)
            break;
        if (emit_has_jumped(emitter)) // What is around this block still needs a value from it.
            emit_start_block(emitter, emit_new_block(emitter, "dead"));
        last = emit_node(emitter, node->operands[i]);
    }
    emitter->debug.scope = outer_scope;
    return last;
}

// The result goes through a local. In a function too large to optimise, a phi with thousands of
// inputs would take LLVM quadratic time.
static Exit new_exit(Emitter *emitter, const IrType *type, const char *name) {
    bool has_value = type != &ir_unit_type;
    return (Exit){emit_new_block(emitter, name),
                  has_value ? LLVMBuildAlloca(emitter->locals, emit_type(emitter, type), "result")
                            : NULL};
}

static void leave_by(Emitter *emitter, Exit exit, LLVMValueRef value) {
    if (exit.result)
        LLVMBuildStore(emitter->builder, value, exit.result);
    fall_through(emitter, exit.block);
}

static LLVMValueRef arrive_at(Emitter *emitter, Exit exit) {
    rejoin(emitter, exit.block);
    return exit.result ? LLVMBuildLoad2(emitter->builder, LLVMGetAllocatedType(exit.result),
                                        exit.result, "")
                       : NULL;
}

static LLVMValueRef block(Emitter *emitter, const IrNode *node) {
    if (!node->label)
        return sequence(emitter, node);
    Exit exit = emitter->exits[node->label->id] = new_exit(emitter, node->type, node->label->name);
    leave_by(emitter, exit, sequence(emitter, node));
    return arrive_at(emitter, exit);
}

static LLVMValueRef choose(Emitter *emitter, const IrNode *node) {
    Exit exit = new_exit(emitter, node->type, "end_if");
    for (size_t i = 0; i + 1 < node->count; i += 2) {
        LLVMBasicBlockRef then = emit_new_block(emitter, "then");
        LLVMBasicBlockRef next = emit_new_block(emitter, "else");
        LLVMBuildCondBr(emitter->builder, emit_node(emitter, node->operands[i]), then, next);
        emit_start_block(emitter, then);
        leave_by(emitter, exit, emit_node(emitter, node->operands[i + 1]));
        emit_start_block(emitter, next);
    }
    leave_by(emitter, exit, emit_node(emitter, ir_last(node)));
    return arrive_at(emitter, exit);
}

static LLVMValueRef choose_by_key(Emitter *emitter, const IrNode *node) {
    Exit exit = new_exit(emitter, node->type, "end_switch");
    LLVMBasicBlockRef otherwise = emit_new_block(emitter, "default");
    LLVMValueRef jump = LLVMBuildSwitch(emitter->builder, emit_node(emitter, node->operands[0]),
                                        otherwise, (unsigned)node->count - 2);
    for (size_t i = 1; i < node->count; i++) {
        LLVMBasicBlockRef branch =
            i + 1 < node->count ? emit_new_block(emitter, "when") : otherwise;
        if (branch != otherwise)
            LLVMAddCase(jump, emit_word(emitter, node->keys[i - 1]), branch);
        emit_start_block(emitter, branch);
        leave_by(emitter, exit, emit_node(emitter, node->operands[i]));
    }
    return arrive_at(emitter, exit);
}

static void loop(Emitter *emitter, const IrNode *node) {
    LLVMBasicBlockRef top = emit_new_block(emitter, "loop");
    LLVMBasicBlockRef again = top;
    if (emitter->is_optimised && effort_is_long_loop(node))
        again = emit_disguised_entry(emitter, top);
    else
        LLVMBuildBr(emitter->builder, top);
    emit_start_block(emitter, top);
    emit_poll(emitter, node->span);
    bool was_cold = emitter->is_cold;
    emitter->is_cold = false;
    emit_node(emitter, node->operands[0]);
    emitter->is_cold = was_cold;
    fall_through(emitter, again);
}

static void return_from_function(Emitter *emitter, const IrNode *result) {
    LLVMValueRef value = emit_node(emitter, result);
    if (emit_has_jumped(emitter))
        return;
    if (result->type == &ir_unit_type)
        LLVMBuildRetVoid(emitter->builder);
    else
        LLVMBuildRet(emitter->builder, value);
}

static void count_step(Emitter *emitter, Span span) {
    LLVMValueRef counter = emit_runtime_variable(emitter, RT_STEPS_LEFT);
    LLVMValueRef left = LLVMBuildLoad2(emitter->builder, emitter->word, counter, "steps_left");
    emit_fail_if(emitter, LLVMBuildIsNull(emitter->builder, left, ""), &rt_fail_steps, span);
    LLVMBuildStore(emitter->builder,
                   LLVMBuildSub(emitter->builder, left, emit_word(emitter, 1), ""), counter);
}

static void check_stack(Emitter *emitter, Span span) {
    static const char name[] = "llvm.stacksave";
    LLVMValueRef read_stack_pointer = LLVMGetIntrinsicDeclaration(
        emitter->module, LLVMLookupIntrinsicID(name, strlen(name)), &emitter->pointer, 1);
    LLVMValueRef stack = emit_call_to(emitter, read_stack_pointer, NULL, 0);
    LLVMValueRef limit =
        LLVMBuildLoad2(emitter->builder, emitter->pointer,
                       emit_runtime_variable(emitter, RT_STACK_LIMIT), "stack_limit");
    LLVMSetVolatile(limit, emitter->options->is_interruptible);
    emit_fail_if(emitter, LLVMBuildICmp(emitter->builder, LLVMIntULT, stack, limit, ""),
                 &rt_fail_stack, span);
}

void emit_poll(Emitter *emitter, Span span) {
    if (emitter->options->is_interruptible)
        check_stack(emitter, span);
}

static void statement(Emitter *emitter, const IrNode *node) {
    switch (node->op) {
    case IR_LET:
        let(emitter, node);
        break;
    case IR_SET:
        set(emitter, node);
        break;
    case IR_STEP:
        count_step(emitter, node->span);
        break;
    case IR_CHECK_STACK:
        check_stack(emitter, node->span);
        break;
    case IR_LOOP:
        loop(emitter, node);
        break;
    case IR_BREAK:
        leave_by(emitter, emitter->exits[node->label->id],
                 node->count > 0 ? emit_node(emitter, ir_last(node)) : NULL);
        break;
    default:
        assert(node->op == IR_RETURN); // The passes have removed every lambda and pipeline.
        return_from_function(emitter, node->operands[0]);
    }
}

LLVMValueRef *emit_operands(Emitter *emitter, const IrNode *node, size_t spare) {
    LLVMValueRef *values = ARENA_ARRAY(emitter->arena, LLVMValueRef, spare + node->count);
    for (size_t i = 0; i < node->count; i++)
        values[spare + i] = emit_node(emitter, node->operands[i]);
    return values;
}

static LLVMValueRef operation(Emitter *emitter, const IrNode *node) {
    if (ir_is_scalar_operation(node->op))
        return emit_scalar_operation(emitter, node);
    if (ir_is_data_operation(node->op))
        return emit_data_operation(emitter, node);
    if (ir_is_mutable_operation(node->op))
        return emit_mutable_operation(emitter, node);
    switch (node->op) {
    case IR_TYPE_INFO:
        return emit_description(emitter, ir_describe_type(&emitter->describer, node->type));
    case IR_UNREACHABLE:
        return LLVMGetPoison(emit_type(emitter, node->type));
    case IR_OWNERSHIP:
        return emitter->vars[node->var->id];
    case IR_GET:
        return get(emitter, node->var);
    case IR_BLOCK:
        return block(emitter, node);
    case IR_IF:
        return choose(emitter, node);
    case IR_SWITCH:
        return choose_by_key(emitter, node);
    case IR_CALL:
    case IR_CALL_CLOSURE:
    case IR_CALL_RUNTIME:
        return emit_call(emitter, node);
    case IR_CLOSURE:
        return emit_closure(emitter, node);
    case IR_CAPTURED:
        return emit_load(emitter, emit_node(emitter, node->operands[0]), node->index + 1,
                         node->type, "");
    default:
        statement(emitter, node);
        return NULL;
    }
}

static void limit_block_length(Emitter *emitter) {
    if (++emitter->nodes_in_block <= EFFORT_MAX_BLOCK_NODES)
        return;
    LLVMBasicBlockRef next = emit_new_block(emitter, "more");
    LLVMBuildBr(emitter->builder, next);
    emit_start_block(emitter, next);
}

void emit_offer_name(Emitter *emitter, LLVMValueRef value, const char *name) {
    if (output_is_for_reading(emitter->options->output) && LLVMIsAInstruction(value))
        VEC_PUSH(emitter->arena, &emitter->spare_names, ((SpareName){value, name}));
}

// A value that no variable holds is named after its callee, its field or its operation.
static const char *spare_name(Arena *arena, const IrNode *node) {
    const char *callee = node->op == IR_CALL ? node->function->source_name : NULL;
    if (callee)
        return arena_copy(arena, callee, strcspn(callee, "/"));
    if (node->op == IR_CALL_RUNTIME)
        return node->runtime->name + strlen("ipl_");
    if (node->op == IR_GET_FIELD)
        return ir_last(node)->type->members[node->index];
    return ir_is_call(node) ? "result" : ir_operations[node->op].name;
}

LLVMValueRef emit_node(Emitter *emitter, const IrNode *node) {
    limit_block_length(emitter);
    emit_debug_release(emitter, node);
    if (ir_is_constant(node))
        return emit_constant(emitter, node);
    LLVMMetadataRef outer_position = emit_debug_enter(emitter, node);
    if (node->op != IR_BLOCK && node->op != IR_LOOP && !ir_is_leaf(node))
        emit_debug_anchor(emitter);
    LLVMValueRef value = operation(emitter, node);
    LLVMSetCurrentDebugLocation2(emitter->builder, outer_position);
    if (output_is_for_reading(emitter->options->output) && node->type != &ir_unit_type &&
        !ir_is_in(node->op, IR_GROUP_CONTROL | IR_GROUP_VARIABLE))
        emit_offer_name(emitter, value, spare_name(emitter->arena, node));
    return value;
}
