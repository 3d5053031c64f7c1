// The register machine's interpreter loop. The word before each frame points to the call
// instruction that made it, which serves as the return address.
#include <assert.h>
#include <string.h>

#include "evaluator/code.h"
#include "evaluator/evaluator.h"
#include "ir/calculate.h"
#include "ir/cases.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/heap/heap.h"
#include "runtime/stack.h"
#include "runtime/values/vector.h"

enum {
    WORK_PER_ITEM = 4,
    // A tiered program must switch a recursion to native code once half of the machine's stack is
    // used, or once native code has nested this many calls of the evaluator on the real stack.
    DEEP_NESTING = 4096,
};

// Any site that native code has left is out of date.
static inline void blame(Evaluator *evaluator, const Instruction *at) {
    evaluator->call.last_risk = at;
    ipl_site = NULL;
}

// Publishes the live registers and the current instruction. It must precede anything that can fail
// or collect.
static inline void expose(Evaluator *evaluator, IplValue *frame, const Instruction *at) {
    evaluator->stack.top = frame + at->live;
    evaluator->call.frame = frame;
    blame(evaluator, at);
}

static _Noreturn void fail_at(Evaluator *evaluator, const Instruction *at, void (*fail)(void)) {
    blame(evaluator, at);
    fail();
    __builtin_unreachable();
}

static _Noreturn void fail_work(void) {
    ipl_fail_limit("work limit");
}

static inline void spend(Evaluator *evaluator, const Instruction *at, size_t work) {
    evaluator->call.work_left -= (int64_t)work;
    if (__builtin_expect(evaluator->call.work_left < 0, false))
        fail_at(evaluator, at, fail_work);
}

static inline int64_t calculate(Evaluator *evaluator, const IplValue *frame,
                                const Instruction *at) {
    int64_t right = frame[at->right].integer;
    int64_t result = 0;
    if (ir_calculate(at->node, frame[at->left].integer, right, &result))
        return result;
    if (ir_narrows(at->node))
        fail_at(evaluator, at, ipl_fail_overflow32);
    fail_at(evaluator, at, right == 0 ? ipl_fail_division : ipl_fail_overflow);
}

static inline void note_divisor(Division *division, int64_t divisor) {
    division->divisor = division->divisor == 0 || division->divisor == divisor ? divisor : -1;
}

static inline const IplCell *cons(Evaluator *evaluator, IplValue *frame, const Instruction *at) {
    expose(evaluator, frame, at);
    IplCell *cell = ipl_allocate_inline(IPL_CELL_WORDS);
    *cell = (IplCell){frame[at->right].list, frame[at->left]};
    return cell;
}

static const IplValue *copy(const IplValue *words, size_t count) {
    return memcpy(ipl_allocate(count), words, count * sizeof *words);
}

static IplValue make_object(const IrNode *node, const IplValue *fields) {
    IplValue *words = ipl_allocate(node->count + 1);
    words[0].integer = ~(int64_t)node->index;
    memcpy(words + 1, fields, node->count * sizeof *fields);
    return (IplValue){.words = words};
}

static int64_t checked(int64_t index, int64_t length) {
    if (index < 0 || index >= length)
        ipl_fail_index(index, length);
    return index;
}

static void *part_address(const IrNode *node, TypeKind kind, const IplValue *operands) {
    if (node->op == IR_GET_FIELD || node->op == IR_SET_FIELD)
        return &operands[0].words[1 + node->operands[0]->type->inherited_count + node->index];
    IplArray *array = operands[0].array;
    return array->items + (size_t)checked(operands[1].integer, array->length) * ipl_part_size(kind);
}

static IplValue vector_operation(IrOp op, IplVector *vector, const IplValue *operands) {
    if (op == IR_LENGTH || op == IR_POP)
        return op == IR_POP ? ipl_vector_pop(vector) : (IplValue){vector->length};
    if (op == IR_GET_ITEM)
        return ipl_vector_item(vector, checked(operands[1].integer, vector->length));
    if (op == IR_SET_ITEM)
        ipl_vector_store(vector, checked(operands[1].integer, vector->length), operands[2]);
    else
        ipl_vector_push(vector, operands[1]);
    return (IplValue){0};
}

// Inlined, it would crowd the registers of the main loop.
__attribute__((noinline)) static IplValue mutable_operation(const IrNode *node,
                                                            const IplValue *operands) {
    if (node->op != IR_NEW && node->operands[0]->type->kind == TYPE_VECTOR)
        return vector_operation(node->op, operands[0].vector, operands);
    switch (node->op) {
    case IR_NEW:
        return make_object(node, operands);
    case IR_SHAPE:
        return (IplValue){~operands[0].words[0].integer};
    case IR_LENGTH:
        return (IplValue){operands[0].array->length};
    case IR_GET_FIELD:
    case IR_GET_ITEM:
        return ipl_load_part(node->type->kind, part_address(node, node->type->kind, operands));
    default: {
        TypeKind kind = ir_last(node)->type->kind;
        ipl_store_part(kind, part_address(node, kind, operands), operands[node->count - 1]);
        return (IplValue){0};
    }
    }
}

static IplValue make_variant(const IrNode *node, const IplValue *data) {
    size_t words = ir_case_words(node->type, node->case_index);
    return ir_case_make(node->type, node->case_index, data, words > 0 ? ipl_allocate(words) : NULL);
}

// A HOLE, or a SET_TAIL that needs the write barrier.
static IplValue hole_operation(const IrNode *node, const IplValue *operands) {
    const IrType *type = node->operands[0]->type;
    if (type->kind == TYPE_VARIANT)
        return (IplValue){.words = ir_case_slot(type, node->case_index, node->index, operands[0])};
    IplValue *words = operands[0].words;
    if (node->op == IR_HOLE)
        return (IplValue){.words = words + node->index};
    *words = operands[1];
    ipl_heap_note_slot(words, words->address);
    return (IplValue){0};
}

__attribute__((noinline)) static IplValue case_operation(const IrNode *node,
                                                         const IplValue *operands) {
    if (node->op == IR_VARIANT)
        return make_variant(node, operands);
    if (node->op == IR_HOLE || node->op == IR_SET_TAIL)
        return hole_operation(node, operands);
    const IrType *type = ir_last(node)->type;
    return node->op == IR_CASE_OF ? (IplValue){(int64_t)ir_case_held(type, operands[0])}
                                  : ir_case_read(type, node->case_index, node->index, operands[0]);
}

// Charges work for up to `count` items of a list, and for their contents if they are compared.
// Lists can share their parts, so comparing two may take far longer than building them did.
static void weigh(Evaluator *evaluator, const Instruction *at, const IplCell *list, int64_t count,
                  const IrType *compared_item) {
    for (; list && count > 0; list = list->tail, count--) {
        spend(evaluator, at, WORK_PER_ITEM);
        if (compared_item && compared_item->kind == TYPE_LIST)
            weigh(evaluator, at, list->head.list, INT64_MAX, compared_item->parts[0]);
    }
}

// Charges work for a runtime call's list arguments. The function is assumed to compare values of
// the type that it is given, and to read no more items of a list than a preceding int argument
// says.
static void weigh_arguments(Evaluator *evaluator, const Instruction *at,
                            const IplValue *arguments) {
    const IrType *compared = NULL;
    int64_t count = INT64_MAX;
    for (size_t i = 0; i < at->node->count; i++) {
        const IrType *type = at->node->operands[i]->type;
        if (at->node->operands[i]->op == IR_TYPE_INFO)
            compared = type;
        else if (type == &ir_int_type)
            count = arguments[i].integer;
        else if (type->kind == TYPE_LIST)
            weigh(evaluator, at, arguments[i].list, count,
                  type == compared || type->parts[0] == compared ? type->parts[0] : NULL);
    }
}

// Every parameter and result is a word in a register, and a function ignores extra arguments, so
// one function type serves for all. Only the low byte of a bool result is defined.
static IplValue call_runtime(Evaluator *evaluator, const IplValue *arguments,
                             const Instruction *at) {
    _Static_assert(IPL_MAX_PARAMETERS == 5, "Function must take every argument");
    typedef int64_t Function(int64_t, int64_t, int64_t, int64_t, int64_t);
    const IrNode *node = at->node;
    int64_t words[IPL_MAX_PARAMETERS] = {0};
    for (size_t i = 0; i < node->count; i++)
        words[i] = arguments[i].integer;
    if (evaluator->call.evaluation->max_work < INT64_MAX)
        weigh_arguments(evaluator, at, arguments);
    Function *function = (Function *)node->runtime->address;
    int64_t result = function(words[0], words[1], words[2], words[3], words[4]);
    return (IplValue){node->type == &ir_bool_type ? (uint8_t)result : result};
}

static inline void claim_stack(Evaluator *evaluator, const IplValue *end, const Instruction *at) {
    if (end > evaluator->stack_end)
        fail_at(evaluator, at, ipl_fail_stack);
    if (end > evaluator->call.high_water)
        evaluator->call.high_water = end;
}

// Returns the index of the callee's first instruction.
static inline size_t enter(Evaluator *evaluator, const IplValue *frame, const Instruction *call) {
    const Routine *routine = call->routine ? call->routine : frame[0].fields[0].address;
    spend(evaluator, call, routine->length);
    claim_stack(evaluator, frame + routine->frame_size, call);
    return routine->start;
}

// Returns whether the observer has been told.
static inline bool count_run(Evaluator *evaluator, Region *region, const IplValue *frame) {
    bool is_too_deep = frame > evaluator->call.deep && region->can_recur;
    if (++region->runs < region->alarm && !is_too_deep)
        return false;
    evaluator->observer(evaluator->observer_context, region, is_too_deep);
    return true;
}

// Returns the next instruction, which is this one again if the observer has switched it.
static inline const Instruction *begin_run(Evaluator *evaluator, const IplValue *frame,
                                           const Instruction *at) {
    Region *region = &at->head->region;
    return count_run(evaluator, region, frame) && region->is_native ? at : at + 1;
}

// The values are cleared, since native code still points to their record. A trap in outdated code
// is no reason to compile again.
static void take_back(Evaluator *evaluator, const Trap *trap, IplValue *frame, IplValue *values) {
    for (size_t i = 0; i < trap->count; i++) {
        frame[trap->places[i]] = values[i];
        values[i].integer = 0;
    }
    Instruction *first = &evaluator->code.instructions.items[trap->rest.start];
    expose(evaluator, frame, first);
    first->was_reached = true;
    if (trap->edition < trap->region->latest_edition.integer)
        return;
    trap->region->has_trapped = true;
    count_run(evaluator, trap->region, frame);
}

void code_take_back_loop(const Trap *trap, IplValue *values) {
    Evaluator *evaluator = trap->rest.evaluator;
    take_back(evaluator, trap, evaluator->call.frame, values);
}

// What follows native code that has ended the function, and left its result in the first register.
static const Instruction return_first = {.op = OP_RETURN};

static const Instruction *call_native(Evaluator *evaluator, IplValue *frame,
                                      const Instruction *at) {
    expose(evaluator, frame, at);
    frame[0] = ipl_call(at->head->native, frame);
    return &return_first;
}

// On-stack replacement: native code takes the loop's variables, runs its remaining rounds, and
// hands back those that it has changed. Their old values are cleared, for the collector's sake.
__attribute__((noinline)) static const Instruction *
run_native_loop(Evaluator *evaluator, IplValue *frame, const Instruction *at) {
    const Handover *handover = at->head->handover;
    IplValue *arguments = frame + at->live;
    claim_stack(evaluator, arguments + handover->used.count, at);
    for (size_t i = 0; i < handover->used.count; i++)
        arguments[i] = frame[handover->used.items[i]];
    for (size_t i = 0; i < handover->assigned.count; i++)
        frame[handover->assigned.items[i]].integer = 0;
    expose(evaluator, frame, at);
    const IplValue *outcome = ipl_call(at->head->native, arguments).fields;
    IrLoopExit exit = handover->exits.items[outcome++->integer];
    for (size_t i = 0; i < handover->assigned.count; i++)
        frame[handover->assigned.items[i]] = *outcome++;
    if (exit.label == &evaluator->code.trap_exit)
        return evaluator->call.last_risk;
    Target target = exit.label ? evaluator->code.targets[exit.label->id] : (Target){0};
    if (exit.type != &ir_unit_type)
        frame[target.to] = *outcome;
    return exit.label ? &evaluator->code.instructions.items[target.index] : &return_first;
}

static inline const Instruction *reach(Instruction *code, size_t index) {
    code[index].was_reached = true;
    return &code[index];
}

// The hint keeps this a branch, which the processor can predict. A conditional move is slower.
static inline const Instruction *branch(Instruction *code, const Instruction *at, bool is_taken) {
    if (__builtin_expect(is_taken, false))
        return reach(code, at->index);
    return reach(code, (size_t)(at + 1 - code));
}

static IplValue run(Evaluator *evaluator, IplValue *frame, const Instruction *next) {
    Instruction *code = evaluator->code.instructions.items;
    for (;;) {
        const Instruction *at = next++;
        switch (at->op) {
        case OP_CONSTANT:
            frame[at->to] = at->constant;
            break;
        case OP_MOVE:
            frame[at->to] = frame[at->left];
            break;
        case OP_ADDRESS:
            frame[at->to].address = &frame[at->left];
            break;
        case OP_GET_GLOBAL:
            frame[at->to] = *at->global;
            break;
        case OP_SET_GLOBAL:
            *at->global = frame[at->left];
            break;
        case OP_CALCULATE:
            frame[at->to].integer = calculate(evaluator, frame, at);
            break;
        case OP_DIVIDE:
            note_divisor(at->division, frame[at->right].integer);
            frame[at->to].integer = calculate(evaluator, frame, at);
            break;
        case OP_IS_ZERO:
            frame[at->to].integer = frame[at->left].integer == 0;
            break;
        case OP_CONS:
            frame[at->to].list = cons(evaluator, frame, at);
            break;
        case OP_OBJECT:
            expose(evaluator, frame, at);
            frame[at->to].fields = copy(frame + at->left, at->right);
            break;
        case OP_COPY:
            expose(evaluator, frame, at);
            frame[at->to].fields = copy(frame[at->left].fields, at->index);
            break;
        case OP_LOAD:
            frame[at->to] = frame[at->left].fields[at->index];
            break;
        case OP_STORE:
            frame[at->left].words[at->index] = frame[at->right];
            break;
        case OP_MUTABLE:
            expose(evaluator, frame, at);
            frame[at->to] = mutable_operation(at->node, frame + at->left);
            break;
        case OP_CASE:
            expose(evaluator, frame, at);
            frame[at->to] = case_operation(at->node, frame + at->left);
            break;
        case OP_SWITCH:
            next += ir_branch_for(at->node, frame[at->left].integer);
            break;
        case OP_JUMP:
            next = reach(code, at->index);
            break;
        case OP_JUMP_IF:
            next = branch(code, at, frame[at->left].integer != 0);
            break;
        case OP_JUMP_UNLESS:
            next = branch(code, at, frame[at->left].integer == 0);
            break;
        case OP_REPEAT:
            spend(evaluator, at, (size_t)(next - code) - at->index);
            next = code + at->index;
            break;
        case OP_COUNT:
            next = begin_run(evaluator, frame, at);
            break;
        case OP_NATIVE_CALL:
            next = call_native(evaluator, frame, at);
            break;
        case OP_NATIVE_LOOP:
            next = run_native_loop(evaluator, frame, at);
            break;
        case OP_STEP:
            if (ipl_steps_left-- == 0)
                fail_at(evaluator, at, ipl_fail_steps);
            break;
        case OP_CALL:
            frame += at->left;
            frame[-1].address = at;
            next = code + enter(evaluator, frame, at);
            break;
        case OP_TAIL_CALL:
            memmove(frame, frame + at->left, at->right * sizeof *frame);
            next = code + enter(evaluator, frame, at);
            break;
        case OP_CALL_RUNTIME:
            expose(evaluator, frame, at);
            frame[at->to] = call_runtime(evaluator, frame + at->left, at);
            break;
        case OP_RETURN: {
            const Instruction *call = frame[-1].address;
            IplValue result = frame[at->left];
            frame -= call->left;
            frame[call->to] = result;
            next = call + 1;
            break;
        }
        case OP_HALT:
            return frame[0];
        }
    }
}

typedef struct {
    Evaluator *evaluator;
    const Trap *trap;
    IplValue *values;            // The trap's.
    Instruction instructions[2]; // A call, and the halt that it returns to.
} Outermost;

static void run_outermost(void *context) {
    const Outermost *outermost = context;
    Evaluator *evaluator = outermost->evaluator;
    Evaluation *evaluation = evaluator->call.evaluation;
    const Instruction *call = outermost->instructions;
    IplValue *frame = evaluator->stack.top;
    blame(evaluator, call);
    ipl_check_stack();
    claim_stack(evaluator, frame + 1 + call->routine->frame_size, call);
    if (outermost->trap)
        take_back(evaluator, outermost->trap, frame + 1, outermost->values);
    for (size_t i = 0; !outermost->trap && i < evaluation->function->params.count; i++)
        frame[1 + i] = evaluation->arguments[i];
    evaluation->result = run(evaluator, frame, call);
}

// The frames are cleared afterwards, or what they point to could be kept alive in the next call.
// A host or native code may call in again, and the new frames then go on top.
IplOutcome code_call(Evaluator *evaluator, Evaluation *evaluation, const Trap *trap,
                     IplValue *values) {
    assert(evaluator->code.routines);
    assert(evaluation->max_work >= 0);
    const IrFunction *function = evaluation->function;
    const Routine *routine = trap ? &trap->rest : &evaluator->code.routines[function->id];
    Instruction call = {OP_CALL, .left = 1, .routine = routine, .node = function->body};
    Activation outer = evaluator->call;
    IplValue *bottom = evaluator->stack.top;
    ptrdiff_t half_stack = (evaluator->stack_end - evaluator->stack.base) / 2;
    evaluator->call = (Activation){
        .outer = &outer,
        .bottom = bottom,
        .evaluation = evaluation,
        .nesting = outer.nesting + 1,
        .deep = evaluator->stack.base + (outer.nesting < DEEP_NESTING ? half_stack : 0),
        .high_water = bottom,
        .work_left = evaluation->max_work,
    };
    Outermost outermost = {evaluator, trap, values, {call, {.op = OP_HALT}}};
    IplOutcome outcome = ipl_protect(run_outermost, &outermost);
    if (outcome.stopped)
        evaluation->failed_at = evaluator->call.last_risk->node;
    memset(bottom, 0, (size_t)(evaluator->call.high_water - bottom) * sizeof *bottom);
    evaluator->stack.top = bottom;
    evaluator->call = outer;
    return outcome;
}
