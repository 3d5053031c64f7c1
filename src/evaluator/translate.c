// Translates a function's tree to instructions. Registers are allocated and released like a stack.
// A node writes its destination register only in its last instruction, so the destination may be a
// variable that the node reads.
#include <assert.h>

#include "evaluator/code.h"

// A backpatch list of jumps whose target is not known yet. The value is one more than the index of
// the last jump, or 0 for none, and each jump's `index` links to the one before in the same way.
typedef size_t Jumps;

typedef struct {
    Register to;
    Jumps breaks;
} Exit;

typedef struct {
    Arena *arena;
    Code code;
    Routine *routine;
    Register *places; // By variable id: its register, or its index among the globals.
    Exit *exits;      // By label id.
    Register used;
    IrDescriber describer;
} Translator;

static void translate(Translator *t, const IrNode *node, Register to);

// The result is good until the next instruction is added.
static Instruction *emit(Translator *t, const IrNode *node, Opcode op, Register to, Register left,
                         Register right) {
    VEC_PUSH(t->arena, &t->code.instructions,
             ((Instruction){op, to, left, right, .live = t->used, .node = node}));
    return &VEC_LAST(&t->code.instructions);
}

static void emit_constant(Translator *t, const IrNode *node, Register to, IplValue value) {
    emit(t, node, OP_CONSTANT, to, 0, 0)->constant = value;
}

static void emit_jump(Translator *t, const IrNode *node, Opcode op, Register test, Jumps *jumps) {
    emit(t, node, op, 0, test, 0)->index = *jumps;
    *jumps = t->code.instructions.count;
}

static void land(Translator *t, Jumps jumps) {
    while (jumps > 0) {
        Instruction *jump = &t->code.instructions.items[jumps - 1];
        jumps = jump->index;
        jump->index = t->code.instructions.count;
    }
}

static Register reserve(Translator *t) {
    if (t->used == t->routine->frame_size)
        t->routine->frame_size++;
    return t->used++;
}

static Register in_new_register(Translator *t, const IrNode *node) {
    Register place = reserve(t);
    translate(t, node, place);
    return place;
}

// A variable is read where it is, unless a later operand might change it.
static Register operand(Translator *t, const IrNode *node, size_t index) {
    const IrNode *value = node->operands[index];
    bool may_change = index + 1 < node->count && ir_last(node)->count > 0;
    while (value->op == IR_CAST)
        value = value->operands[0];
    if (value->op == IR_GET && !value->var->is_global && !(value->var->is_mutable && may_change))
        return t->places[value->var->id];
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

// A new variable keeps its register for as long as its block does. Outside a block nothing can
// read it, and the register is given back at once.
static void declare(Translator *t, const IrNode *node) {
    assert(node->op == IR_LET && !node->var->is_global);
    t->places[node->var->id] = in_new_register(t, node->operands[0]);
}

static void assign(Translator *t, const IrNode *node) {
    Register place = t->places[node->var->id];
    if (node->var->is_global)
        emit_on_operands(t, node, OP_SET_GLOBAL, 0)->index = place;
    else if (node->op == IR_LET)
        declare(t, node);
    else
        translate(t, node->operands[0], place);
}

static void block(Translator *t, const IrNode *node, Register to) {
    if (node->label)
        t->exits[node->label->id] = (Exit){.to = to};
    bool has_value = node->type != &ir_unit_type;
    for (size_t i = 0; i < node->count; i++) {
        const IrNode *part = node->operands[i];
        if (part->op == IR_LET && !part->var->is_global) {
            declare(t, part);
        } else if (has_value && i + 1 == node->count) {
            translate(t, part, to);
        } else {
            in_new_register(t, part);
            t->used--;
        }
    }
    if (node->label)
        land(t, t->exits[node->label->id].breaks);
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

static void choose(Translator *t, const IrNode *node, Register to) {
    Jumps done = 0;
    for (size_t i = 0; i + 1 < node->count; i += 2) {
        Jumps next = 0;
        jump_when(t, node, i, false, &next);
        translate(t, node->operands[i + 1], to);
        emit_jump(t, node, OP_JUMP, 0, &done);
        land(t, next);
    }
    translate(t, ir_last(node), to);
    land(t, done);
}

static void choose_by_key(Translator *t, const IrNode *node, Register to) {
    Register used = t->used;
    emit(t, node, OP_SWITCH, 0, operand(t, node, 0), 0);
    t->used = used;
    Jumps *entries = ARENA_ARRAY(t->arena, Jumps, node->count);
    for (size_t i = 1; i < node->count; i++)
        emit_jump(t, node, OP_JUMP, 0, &entries[i]);
    Jumps done = 0;
    for (size_t i = 1; i < node->count; i++) {
        land(t, entries[i]);
        translate(t, node->operands[i], to);
        emit_jump(t, node, OP_JUMP, 0, &done);
    }
    land(t, done);
}

static void choose_eagerly(Translator *t, const IrNode *node, Register to) {
    Register test = gather(t, node);
    Jumps chosen = 0;
    emit_jump(t, node, OP_JUMP_IF, test, &chosen);
    emit(t, node, OP_MOVE, test + 1, test + 2, 0);
    land(t, chosen);
    emit(t, node, OP_MOVE, to, test + 1, 0);
}

static void loop(Translator *t, const IrNode *node, Register to) {
    size_t top = t->code.instructions.count;
    translate(t, node->operands[0], to);
    emit(t, node, OP_REPEAT, 0, 0, 0)->index = top;
}

static void leave_block(Translator *t, const IrNode *node) {
    Exit *exit = &t->exits[node->label->id];
    if (node->count > 0)
        translate(t, node->operands[0], exit->to);
    emit_jump(t, node, OP_JUMP, 0, &exit->breaks);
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
        emit_on_operands(t, node, OP_STORE, 0)->index = IPL_TAIL_WORD;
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
    case IR_CASE_OF:
    case IR_CASE_FIELD:
        emit_on_operands(t, node, OP_CASE, to);
        break;
    default:
        emit_on_run(t, node, OP_OBJECT, to);
    }
}

static void leaf(Translator *t, const IrNode *node, Register to) {
    assert(ir_is_in(node->op, IR_GROUP_VALUE)); // No lambda or pipeline is left.
    IplValue value = {0};
    if (node->op == IR_SCALAR)
        value.integer = node->scalar;
    else if (node->op == IR_STRING)
        value.string = code_string(t->arena, node->string.bytes, node->string.size);
    else if (node->op == IR_TYPE_INFO)
        value.address =
            code_description(NULL, t->arena, ir_describe_type(&t->describer, node->type));
    emit_constant(t, node, to, value);
}

static void operation(Translator *t, const IrNode *node, Register to) {
    switch (node->op) {
    case IR_GET: {
        Register place = t->places[node->var->id];
        emit(t, node, node->var->is_global ? OP_GET_GLOBAL : OP_MOVE, to, place, 0)->index = place;
        break;
    }
    case IR_OWNERSHIP:
        emit(t, node, OP_ADDRESS, to, t->places[node->var->id], 0);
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
            emit_on_operands(t, node, OP_CALCULATE, to);
        else if (ir_is_data_operation(node->op))
            data_operation(t, node, to);
        else if (ir_is_mutable_operation(node->op))
            emit_on_run(t, node, OP_MUTABLE, to);
        else
            leaf(t, node, to);
    }
}

static void translate(Translator *t, const IrNode *node, Register to) {
    Register used = t->used;
    operation(t, node, to);
    t->used = used;
}

static void translate_function(Translator *t, const IrFunction *function) {
    t->routine = &t->code.routines[function->id];
    t->routine->start = t->code.instructions.count;
    t->used = 0;
    for (size_t i = 0; i < function->params.count; i++)
        t->places[function->params.items[i]->id] = reserve(t);
    emit(t, function->body, OP_RETURN, 0, in_new_register(t, function->body), 0);
    t->routine->length = t->code.instructions.count - t->routine->start;
}

Code code_translate(const IrModule *module) {
    Arena *arena = module->arena;
    Translator t = {
        .arena = arena,
        .code.routines = ARENA_ARRAY(arena, Routine, module->functions.count),
        .places = ARENA_ARRAY(arena, Register, module->var_count),
        .exits = ARENA_ARRAY(arena, Exit, module->label_count),
        .describer.arena = arena,
    };
    t.code.places = t.places;
    for (Register i = 0; i < module->globals.count; i++)
        t.places[module->globals.items[i]->id] = i;
    for (size_t i = 0; i < module->functions.count; i++)
        translate_function(&t, module->functions.items[i]);
    return t.code;
}
