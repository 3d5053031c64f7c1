// Shows the collector just the registers that are live. Native code drops a value after its last
// use, and a tiered program must not need more memory for having started in the evaluator.
//
// Liveness is the usual backward dataflow analysis. It is done for a routine only once a collection
// meets one of its frames, so it costs a brief script nothing.
#include <assert.h>
#include <string.h>

#include "evaluator/code.h"

// The live set is stored at each target of a jump, and at every so many other instructions, so that
// any instruction's is quick to find.
enum {
    STRIDE = 64
};

typedef uint64_t *Registers; // A set, with a bit for each.

struct Liveness {
    const Instruction *instructions; // The routine's own.
    size_t start;
    size_t length;
    size_t words;      // In a set.
    Registers *before; // By instruction: what is live before it. NULL where that is not stored.
};

static void add(Registers set, size_t first, size_t count) {
    for (size_t place = first; place < first + count; place++)
        set[place / IPL_WORD_BITS] |= UINT64_C(1) << place % IPL_WORD_BITS;
}

static bool jumps(Opcode op) {
    return op == OP_JUMP || op == OP_JUMP_IF || op == OP_JUMP_UNLESS || op == OP_REPEAT;
}

static bool goes_on(Opcode op) {
    return op != OP_JUMP && op != OP_REPEAT && op != OP_RETURN && op != OP_TAIL_CALL;
}

static bool writes(Opcode op) {
    return goes_on(op) && !jumps(op) && op != OP_SET_GLOBAL && op != OP_STORE && op != OP_SWITCH &&
           op != OP_STEP && op != OP_COUNT && op != OP_NATIVE_CALL && op != OP_NATIVE_LOOP;
}

// There is no default, so that the C compiler points out an instruction that is left out.
static void add_reads(Registers set, const Instruction *at) {
    switch (at->op) {
    case OP_CALCULATE:
    case OP_DIVIDE:
    case OP_CONS:
    case OP_STORE:
        add(set, at->left, 1);
        add(set, at->right, 1);
        break;
    case OP_MOVE:
    case OP_ADDRESS:
    case OP_SET_GLOBAL:
    case OP_IS_ZERO:
    case OP_COPY:
    case OP_LOAD:
    case OP_SWITCH:
    case OP_JUMP_IF:
    case OP_JUMP_UNLESS:
        add(set, at->left, 1);
        break;
    case OP_OBJECT:
    case OP_MUTABLE:
    case OP_CASE:
    case OP_CALL:
    case OP_TAIL_CALL:
    case OP_CALL_RUNTIME:
        add(set, at->left, at->right);
        break;
    case OP_RETURN:
        add(set, at->left, at->node->op == IR_RETURN && ir_last(at->node)->type != &ir_unit_type);
        break;
    case OP_COUNT:
    case OP_NATIVE_LOOP:
        for (size_t i = 0; i < at->head->opened.count; i++)
            add(set, at->head->opened.items[i], 1);
        break;
    case OP_CONSTANT:
    case OP_GET_GLOBAL:
    case OP_JUMP:
    case OP_REPEAT:
    case OP_NATIVE_CALL:
    case OP_STEP:
    case OP_HALT:
        break;
    }
}

static void join(const Liveness *liveness, Registers set, size_t index) {
    for (size_t i = 0; i < liveness->words; i++)
        set[i] |= liveness->before[index][i];
}

// How many of the jumps that follow the instruction it can choose among.
static size_t branch_count(const Instruction *at) {
    return at->op == OP_SWITCH ? at->node->count - 1 : 0;
}

// Turns what is live before the next instruction into what is live before this one.
static void step_back(const Liveness *liveness, Registers set, size_t index) {
    const Instruction *at = &liveness->instructions[index];
    if (!goes_on(at->op))
        memset(set, 0, liveness->words * sizeof *set);
    if (jumps(at->op))
        join(liveness, set, at->index - liveness->start);
    for (size_t i = 0; i < branch_count(at); i++)
        join(liveness, set, index + 1 + i);
    if (writes(at->op))
        set[at->to / IPL_WORD_BITS] &= ~(UINT64_C(1) << at->to % IPL_WORD_BITS);
    add_reads(set, at);
}

static Registers set_at(Arena *arena, const Liveness *liveness, size_t index) {
    if (!liveness->before[index])
        liveness->before[index] = ARENA_ARRAY(arena, uint64_t, liveness->words);
    return liveness->before[index];
}

// Returns whether any stored set has grown.
static bool sweep(const Liveness *liveness, Registers set) {
    size_t size = liveness->words * sizeof *set;
    bool has_grown = false;
    for (size_t i = liveness->length; i-- > 0;) {
        step_back(liveness, set, i);
        if (liveness->before[i] && memcmp(liveness->before[i], set, size) != 0) {
            memcpy(liveness->before[i], set, size);
            has_grown = true;
        }
    }
    return has_grown;
}

static Liveness *analyse(const Code *code, const Routine *routine) {
    Arena *arena = code->arena;
    Liveness *liveness = ARENA_NEW(arena, Liveness);
    *liveness = (Liveness){code->instructions.items + routine->start, routine->start,
                           routine->length, routine->frame_size / IPL_WORD_BITS + 1,
                           ARENA_ARRAY(arena, Registers, routine->length)};
    for (size_t i = 0; i < routine->length; i++) {
        const Instruction *at = &liveness->instructions[i];
        if (i % STRIDE == 0 || i + 1 == routine->length)
            set_at(arena, liveness, i);
        if (jumps(at->op))
            set_at(arena, liveness, at->index - routine->start);
        for (size_t j = 0; j < branch_count(at); j++)
            set_at(arena, liveness, i + 1 + j);
    }
    for (Registers set = ARENA_ARRAY(arena, uint64_t, liveness->words); sweep(liveness, set);)
        continue;
    return liveness;
}

const uint64_t *code_live_registers(Code *code, const Instruction *at) {
    Routine *routine = &code->routines[at->function_id];
    if (!routine->liveness)
        routine->liveness = analyse(code, routine);
    const Liveness *liveness = routine->liveness;
    size_t index = (size_t)(at - liveness->instructions);
    assert(index < liveness->length);
    size_t stored = index;
    while (!liveness->before[stored])
        stored++;
    Registers set = set_at(code->arena, liveness, index);
    join(liveness, set, stored);
    while (stored > index)
        step_back(liveness, set, --stored);
    return set;
}

// A callee answers for its own arguments, whether it is native or not.
static void visit_frame(Code *code, IplValue *frame, const Instruction *at, IplRootVisitor *visit) {
    if (at->op == OP_NATIVE_CALL)
        return;
    const uint64_t *live = code_live_registers(code, at);
    size_t count = at->op == OP_CALL ? at->left : at->live;
    for (size_t first = 0; first < count; first++) {
        size_t end = first;
        while (end < count && code_has_register(live, end))
            end++;
        if (end > first)
            visit((void **)&frame[first], (void **)&frame[end]);
        first = end;
    }
}

void code_visit_live(IplSideStack *stack, IplRootVisitor *visit) {
    Evaluator *evaluator = (Evaluator *)stack;
    Code *code = &evaluator->code;
    visit((void **)code->globals, (void **)(code->globals + code->module->globals.count));
    for (const Activation *call = &evaluator->call; call->evaluation; call = call->outer) {
        IplValue *frame = call->frame;
        visit_frame(code, frame, call->last_risk, visit);
        while (frame > call->bottom + 1) {
            const Instruction *caller = frame[-1].address;
            frame -= caller->left;
            visit_frame(code, frame, caller, visit);
        }
    }
}
