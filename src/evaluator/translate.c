// Translates a function's tree to instructions. Registers are allocated and released like a stack.
// A node writes its destination register only in its last instruction, so the destination may be a
// variable that the node reads.
#include <assert.h>

#include "evaluator/code.h"

// A backpatch list of jumps whose target is not known yet. The value is one more than the index of
// the last jump, or 0 for none, and each jump's `index` links to the one before in the same way.
typedef size_t Jumps;

typedef struct {
    Arena *arena;
    Code code;
    Routine *routine;
    Jumps *breaks; // By label id.
    Register used;
    const Scope *scope;
    Head *head; // Of the innermost region. NULL unless the module is tiered.
} Translator;

static void translate(Translator *t, IrNode *node, Register to);

// The result is good until the next instruction is added.
static Instruction *emit(Translator *t, const IrNode *node, Opcode op, Register to, Register left,
                         Register right) {
    VEC_PUSH(t->arena, &t->code.instructions,
             ((Instruction){op, false, to, left, right, .live = t->used,
                            .function_id = (uint32_t)t->routine->function->id, .node = node}));
    return &VEC_LAST(&t->code.instructions);
}

static void emit_constant(Translator *t, const IrNode *node, Register to, IplValue value) {
    emit(t, node, OP_CONSTANT, to, 0, 0)->constant = value;
}

static void emit_jump(Translator *t, const IrNode *node, Opcode op, Register test, Jumps *jumps) {
    emit(t, node, op, 0, test, 0)->index = *jumps;
    *jumps = t->code.instructions.count;
}

// Returns the index of their target, which is the next instruction.
static size_t land(Translator *t, Jumps jumps) {
    while (jumps > 0) {
        Instruction *jump = &t->code.instructions.items[jumps - 1];
        jumps = jump->index;
        jump->index = t->code.instructions.count;
    }
    return t->code.instructions.count;
}

static Register reserve(Translator *t) {
    if (t->used == t->routine->frame_size)
        t->routine->frame_size++;
    return t->used++;
}

static Register in_new_register(Translator *t, IrNode *node) {
    Register place = reserve(t);
    translate(t, node, place);
    return place;
}

static void read_variable(Translator *t, const IrNode *node, Register to) {
    if (node->var->is_global)
        emit(t, node, OP_GET_GLOBAL, to, 0, 0)->global = code_global(&t->code, node->var);
    else
        emit(t, node, OP_MOVE, to, t->code.places[node->var->id], 0);
}

// A variable is read where it is, unless a later operand might change it.
static Register operand(Translator *t, const IrNode *node, size_t index) {
    IrNode *value = node->operands[index];
    bool may_change = index + 1 < node->count && ir_last(node)->count > 0;
    while (value->op == IR_CAST)
        value = value->operands[0];
    if (value->op == IR_GET && !value->var->is_global && !(value->var->is_mutable && may_change))
        return t->code.places[value->var->id];
    return in_new_register(t, value);
}

// For a node with one operand or two.
static Instruction *emit_on_operands(Translator *t, const IrNode *node, Opcode op, Register to) {
    assert(node->count == 1 || node->count == 2);
    Register left = operand(t, node, 0);
    return emit(t, node, op, to, left, node->count > 1 ? operand(t, node, 1) : left);
}

// Puts the operands in a run of registers, and returns the first.
static Register gather(Translator *t, const IrNode *node) {
    Register first = t->used;
    for (size_t i = 0; i < node->count; i++)
        in_new_register(t, node->operands[i]);
    return first;
}

static Instruction *emit_on_run(Translator *t, const IrNode *node, Opcode op, Register to) {
    return emit(t, node, op, to, gather(t, node), (Register)node->count);
}

// Only a tiered module has traps, which need the scope.
static void bind(Translator *t, IrVar *var, Register place) {
    t->code.places[var->id] = place;
    if (!t->head)
        return;
    Scope *scope = ARENA_NEW(t->arena, Scope);
    *scope = (Scope){var, t->scope};
    t->scope = scope;
}

// A new variable keeps its register for as long as its block does. Outside a block nothing can
// read it, and the register is given back at once.
static void declare(Translator *t, const IrNode *node) {
    assert(node->op == IR_LET && !node->var->is_global);
    bind(t, node->var, in_new_register(t, node->operands[0]));
}

static void assign_local(Translator *t, const IrNode *node) {
    Register place = t->code.places[node->var->id];
    translate(t, node->operands[0], place);
    for (Head *head = t->head; node->var->type->boxed && head && head->region.source.loop;
         head = (Head *)head->region.parent)
        if (place < t->code.instructions.items[head->index].live)
            VEC_PUSH(t->arena, &head->opened, place);
}

static void assign(Translator *t, const IrNode *node) {
    if (node->var->is_global)
        emit_on_operands(t, node, OP_SET_GLOBAL, 0)->global = code_global(&t->code, node->var);
    else if (node->op == IR_LET)
        declare(t, node);
    else
        assign_local(t, node);
}

static void block(Translator *t, const IrNode *node, Register to) {
    Target *target = node->label ? &t->code.targets[node->label->id] : NULL;
    if (target)
        target->to = to;
    for (size_t i = 0; i < node->count; i++) {
        IrNode *part = node->operands[i];
        if (part->op == IR_LET && !part->var->is_global) {
            declare(t, part);
        } else if (i + 1 == node->count && node->type != &ir_unit_type) {
            translate(t, part, to);
        } else {
            in_new_register(t, part);
            t->used--;
        }
    }
    if (target)
        target->index = land(t, t->breaks[node->label->id]);
}

// False and empty are both zero, so neither kind of test needs an instruction of its own.
static void jump_when(Translator *t, const IrNode *node, size_t index, bool truth, Jumps *jumps) {
    const IrNode *test = node->operands[index];
    Register used = t->used;
    if (test->op == IR_NOT || test->op == IR_IS_EMPTY)
        jump_when(t, test, 0, !truth, jumps);
    else
        emit_jump(t, test, truth ? OP_JUMP_IF : OP_JUMP_UNLESS, operand(t, node, index), jumps);
    t->used = used;
}

// Returns the place for the starts of its operands.
static size_t *note_choice(Translator *t, const IrNode *node) {
    Choice choice = {node, t->scope, ARENA_ARRAY(t->arena, size_t, node->count + 1)};
    if (t->head)
        VEC_PUSH(t->arena, &t->routine->choices, choice);
    choice.starts[0] = t->code.instructions.count;
    return choice.starts;
}

static void choose(Translator *t, const IrNode *node, Register to) {
    size_t *starts = note_choice(t, node);
    Jumps done = 0;
    for (size_t i = 0; i + 1 < node->count; i += 2) {
        Jumps next = 0;
        jump_when(t, node, i, false, &next);
        starts[i + 1] = t->code.instructions.count;
        translate(t, node->operands[i + 1], to);
        emit_jump(t, node, OP_JUMP, 0, &done);
        starts[i + 2] = land(t, next);
    }
    translate(t, ir_last(node), to);
    starts[node->count] = land(t, done);
}

static void choose_by_key(Translator *t, const IrNode *node, Register to) {
    size_t *starts = note_choice(t, node);
    Register used = t->used;
    emit(t, node, OP_SWITCH, 0, operand(t, node, 0), 0);
    t->used = used;
    Jumps *entries = ARENA_ARRAY(t->arena, Jumps, node->count);
    for (size_t i = 1; i < node->count; i++)
        emit_jump(t, node, OP_JUMP, 0, &entries[i]);
    Jumps done = 0;
    for (size_t i = 1; i < node->count; i++) {
        starts[i] = land(t, entries[i]);
        translate(t, node->operands[i], to);
        emit_jump(t, node, OP_JUMP, 0, &done);
    }
    starts[node->count] = land(t, done);
}

static void choose_eagerly(Translator *t, const IrNode *node, Register to) {
    Register test = gather(t, node);
    Jumps chosen = 0;
    emit_jump(t, node, OP_JUMP_IF, test, &chosen);
    emit(t, node, OP_MOVE, test + 1, test + 2, 0);
    land(t, chosen);
    emit(t, node, OP_MOVE, to, test + 1, 0);
}

static void begin_region(Translator *t, IrNode *loop) {
    if (!t->code.module->is_tiered)
        return;
    IrFunction *function = t->routine->function;
    Head *head = ARENA_NEW(t->arena, Head);
    head->region = (Region){{function, loop},
                            .parent = t->head ? &t->head->region : NULL,
                            .can_recur = !loop && function->joins_tail_calls};
    head->index = t->code.instructions.count;
    emit(t, loop ? loop : function->body, OP_COUNT, 0, 0, 0)->head = t->head = head;
}

// The lengths of the loops within it have been taken off its own length already.
static void end_region(Translator *t) {
    if (!t->head)
        return;
    Region *region = &t->head->region;
    region->length = t->code.instructions.count - t->head->index;
    region->own_length += region->length;
    if (region->parent)
        region->parent->own_length -= region->length;
    t->head = (Head *)region->parent;
}

static void loop(Translator *t, IrNode *node, Register to) {
    size_t top = t->code.instructions.count;
    begin_region(t, node);
    translate(t, node->operands[0], to);
    emit(t, node, OP_REPEAT, 0, 0, 0)->index = top;
    end_region(t);
}

static void leave_block(Translator *t, const IrNode *node) {
    if (node->count > 0)
        translate(t, node->operands[0], t->code.targets[node->label->id].to);
    emit_jump(t, node, OP_JUMP, 0, &t->breaks[node->label->id]);
}

// The register before the arguments holds the return address.
static void call(Translator *t, const IrNode *node, Register to) {
    reserve(t);
    emit_on_run(t, node, node->call_kind == IR_CALL_TAIL ? OP_TAIL_CALL : OP_CALL, to)->routine =
        node->op == IR_CALL ? &t->code.routines[node->function->id] : NULL;
}

static void make_closure(Translator *t, const IrNode *node, Register to) {
    Register first = reserve(t);
    emit_constant(t, node, first, (IplValue){.address = &t->code.routines[node->function->id]});
    gather(t, node);
    emit(t, node, OP_OBJECT, to, first, (Register)node->count + 1);
}

// An anchor is a whole cell here, since a frame has no address that the collector would follow.
static void make_list(Translator *t, const IrNode *node, Register to) {
    Register first = gather(t, node);
    Register rest = reserve(t);
    emit_constant(t, node, rest, (IplValue){0});
    for (Register item = rest - 1; node->count > 0 && item > first; item--)
        emit(t, node, OP_CONS, rest, item, rest);
    emit(t, node, OP_CONS, to, first, rest);
}

static void update(Translator *t, const IrNode *node, Register to) {
    Register record = gather(t, node);
    emit(t, node, OP_COPY, record, record, 0)->index = node->type->part_count;
    emit(t, node, OP_STORE, 0, record, record + 1)->index = node->index;
    emit(t, node, OP_MOVE, to, record, 0);
}

// An unboxed type is treated as its boxed twin, from which no program can tell it.
static void data_operation(Translator *t, const IrNode *node, Register to) {
    switch (node->op) {
    case IR_LIST:
    case IR_ANCHOR:
        make_list(t, node, to);
        break;
    case IR_CONS:
        emit_on_operands(t, node, OP_CONS, to);
        break;
    case IR_IS_EMPTY:
        emit_on_operands(t, node, OP_IS_ZERO, to);
        break;
    case IR_HEAD:
    case IR_TAIL:
    case IR_DETACH:
        emit_on_operands(t, node, OP_LOAD, to)->index =
            node->op == IR_HEAD ? IPL_HEAD_WORD : IPL_TAIL_WORD;
        break;
    case IR_SET_TAIL:
        if (node->is_noted)
            emit_on_run(t, node, OP_CASE, to);
        else
            emit_on_operands(t, node, OP_STORE, 0)->index = IPL_TAIL_WORD;
        break;
    case IR_PREFETCH:
        break;
    case IR_REUSE: // A new node does as well, but native code may yet take over and want the old.
        in_new_register(t, node->operands[0]);
        translate(t, ir_last(node), to);
        break;
    case IR_UNWRAP:
        emit_on_operands(t, node, ipl_option_has_box(node->type->kind) ? OP_LOAD : OP_MOVE, to);
        break;
    case IR_SOME:
        emit_on_run(t, node, ipl_option_has_box(ir_last(node)->type->kind) ? OP_OBJECT : OP_MOVE,
                    to);
        break;
    case IR_FIELD:
        emit_on_operands(t, node, OP_LOAD, to)->index = node->index;
        break;
    case IR_UPDATE:
        update(t, node, to);
        break;
    case IR_VARIANT:
        emit_on_run(t, node, OP_CASE, to);
        break;
    case IR_HOLE:
    case IR_CASE_OF:
    case IR_CASE_FIELD:
        emit_on_operands(t, node, OP_CASE, to)->right = 1; // A run of one can lie anywhere.
        break;
    default:
        emit_on_run(t, node, OP_OBJECT, to);
    }
}

static void calculate(Translator *t, IrNode *node, Register to) {
    Instruction *instruction = emit_on_operands(t, node, OP_CALCULATE, to);
    bool divides =
        node->op == IR_DIVIDE || node->op == IR_REMAINDER || ir_is_raw_division(node->op);
    if (!t->head || !divides || ir_type_is_float(node->type) || ir_last(node)->op == IR_SCALAR)
        return;
    instruction->op = OP_DIVIDE;
    instruction->division = ARENA_NEW(t->arena, Division);
    instruction->division->node = node;
    VEC_PUSH(t->arena, &t->code.divisions, instruction->division);
}

static void operation(Translator *t, IrNode *node, Register to) {
    switch (node->op) {
    case IR_GET:
        read_variable(t, node, to);
        break;
    case IR_OWNERSHIP:
        emit(t, node, OP_ADDRESS, to, t->code.places[node->var->id], 0);
        break;
    case IR_LET:
    case IR_SET:
        assign(t, node);
        break;
    case IR_BLOCK:
        block(t, node, to);
        break;
    case IR_IF:
        choose(t, node, to);
        break;
    case IR_SWITCH:
        choose_by_key(t, node, to);
        break;
    case IR_SELECT:
        choose_eagerly(t, node, to);
        break;
    case IR_CAST:
        translate(t, node->operands[0], to);
        break;
    case IR_LOOP:
        loop(t, node, to);
        break;
    case IR_BREAK:
        leave_block(t, node);
        break;
    case IR_RETURN:
        emit_on_operands(t, node, OP_RETURN, 0);
        break;
    case IR_STEP:
        emit(t, node, OP_STEP, 0, 0, 0);
        break;
    case IR_CHECK_STACK: // Every call checks.
        if (t->routine->head)
            t->routine->head->region.can_recur = true;
        break;
    case IR_CALL:
    case IR_CALL_CLOSURE:
        call(t, node, to);
        break;
    case IR_CALL_RUNTIME:
        emit_on_run(t, node, OP_CALL_RUNTIME, to);
        break;
    case IR_CLOSURE:
        make_closure(t, node, to);
        break;
    case IR_CAPTURED:
        emit_on_operands(t, node, OP_LOAD, to)->index = node->index + 1;
        break;
    default:
        if (ir_is_scalar_operation(node->op))
            calculate(t, node, to);
        else if (ir_is_data_operation(node->op))
            data_operation(t, node, to);
        else
            emit_on_run(t, node, OP_MUTABLE, to);
    }
}

static void translate(Translator *t, IrNode *node, Register to) {
    Register used = t->used;
    const Scope *scope = t->scope;
    assert(node->op != IR_LAMBDA && node->op != IR_PIPELINE);
    if (node->is_static || ir_is_bare_case(node) || ir_is_in(node->op, IR_GROUP_VALUE))
        emit_constant(t, node, to, code_constant(&t->code, node));
    else
        operation(t, node, to);
    t->used = used;
    t->scope = scope;
}

static void translate_function(Translator *t, IrFunction *function) {
    t->routine = &t->code.routines[function->id];
    t->routine->function = function;
    t->routine->start = t->code.instructions.count;
    t->used = (Register)(t->routine->frame_size = function->params.count);
    begin_region(t, NULL);
    t->routine->head = t->head;
    t->scope = NULL;
    for (Register i = 0; i < function->params.count; i++)
        bind(t, function->params.items[i], i);
    emit(t, function->body, OP_RETURN, 0, in_new_register(t, function->body), 0);
    t->routine->length = t->code.instructions.count - t->routine->start;
    end_region(t);
}

Code code_translate(Arena *arena, const IrModule *module, IplValue *globals) {
    Translator t = {
        .arena = arena,
        .code = {arena, module, .routines = ARENA_ARRAY(arena, Routine, module->functions.count),
                 .places = ARENA_ARRAY(arena, Register, module->var_count),
                 .targets = ARENA_ARRAY(arena, Target, module->label_count), .globals = globals,
                 .trap_exit.name = "resumed", .describer.arena = arena},
        .breaks = ARENA_ARRAY(arena, Jumps, module->label_count),
    };
    for (Register i = 0; i < module->globals.count; i++)
        t.code.places[module->globals.items[i]->id] = i;
    for (size_t i = 0; i < module->functions.count; i++)
        translate_function(&t, module->functions.items[i]);
    return t.code;
}
