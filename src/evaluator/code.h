// The evaluator's instructions. Each call has a frame of registers, which hold its parameters, then
// its variables and temporaries. A callee's frame begins where its arguments lie in the caller's.
#ifndef IPL_EVALUATOR_CODE_H
#define IPL_EVALUATOR_CODE_H

#include "evaluator/evaluator.h"
#include "ir/describe.h"
#include "runtime/heap/heap.h"

// In these comments, the run is the `right` consecutive registers that start at `left`.
typedef enum {
    OP_CONSTANT,     // to = constant
    OP_MOVE,         // to = left
    OP_ADDRESS,      // to = the address of left
    OP_GET_GLOBAL,   // to = the word at `global`
    OP_SET_GLOBAL,   // the word at `global` = left
    OP_CALCULATE,    // to = the node's operation on left and right
    OP_DIVIDE,       // the same, and notes the divisor in `division`
    OP_IS_ZERO,      // to = whether left is zero
    OP_CONS,         // to = a cell with left as its head and right as its tail
    OP_OBJECT,       // to = an object that holds the run
    OP_COPY,         // to = a copy of left, which has `index` words
    OP_LOAD,         // to = word `index` of left
    OP_STORE,        // word `index` of left = right
    OP_MUTABLE,      // to = the node's operation on an array, vector or object, with the run
    OP_CASE,         // the same, on a variant or a hole
    OP_SWITCH,       // skips to the OP_JUMP for the branch that left chooses; one follows for each
    OP_JUMP,         // to instruction `index`
    OP_JUMP_IF,      // the same, unless left is zero
    OP_JUMP_UNLESS,  // the same, if left is zero
    OP_REPEAT,       // back to instruction `index`, for a loop's next round
    OP_COUNT,        // counts a run of the head's region
    OP_NATIVE_CALL,  // takes that one's place in a function that has been switched
    OP_NATIVE_LOOP,  // the same in a loop
    OP_STEP,         // counts towards the step limit
    OP_CALL,         // to = routine(run); with no routine, the run starts with a closure
    OP_TAIL_CALL,    // the same, in place of this call
    OP_CALL_RUNTIME, // to = the node's runtime function's result for the run
    OP_RETURN,       // left is the result
    OP_HALT,         // the outermost call returns to this
} Opcode;

typedef uint32_t Register;

// Where a BREAK goes.
typedef struct {
    Register to;
    size_t index;
} Target;

// How a loop's variables and exits, as its IrOutline lists them, lie in the evaluator's code.
typedef struct {
    VEC(Register) used;
    VEC(Register) assigned;
    VEC(IrLoopExit) exits;
} Handover;

// What the first instruction of a region refers to.
typedef struct {
    Region region;
    size_t index; // Of that instruction.
    IplCallable native;
    const Handover *handover;
    // A loop's unboxed variables that it assigns. Native code opens them even if they are dead.
    VEC(Register) opened;
} Head;

// The variables that can be seen from some place, from the highest register down.
typedef struct Scope {
    IrVar *var;
    const struct Scope *outer;
} Scope;

// An IF or a SWITCH of a tiered module.
typedef struct {
    const IrNode *node;
    const Scope *scope;
    size_t *starts; // The index of each operand's first instruction, and then that of the end.
} Choice;

typedef struct {
    IrNode *node;
    int64_t divisor; // 0 until it has run, and -1 once it has had two different ones.
} Division;

typedef struct Liveness Liveness;

// A closure's first word points to one of these.
typedef struct {
    IplCode home;
    size_t start; // The index of its first instruction.
    size_t length;
    size_t frame_size;
    Evaluator *evaluator;
    IrFunction *function;
    VEC(Choice) choices;
    VEC(IplCallable *) callables; // The host's ways in, which a switch points at native code.
    Head *head;                   // NULL unless the module is tiered.
    Liveness *liveness;           // NULL until a collection has met one of its frames.
} Routine;

// A place at which native code hands a region back: see ir/prune.h.
typedef struct {
    Routine rest; // The function's own, but it starts at that place.
    Region *region;
    int64_t edition;
    Register *places; // Of the variables that are handed over.
    size_t count;
} Trap;

typedef struct {
    Opcode op : 8;
    bool was_reached; // A jump, or a test that could have jumped, has led here.
    Register to;
    Register left;
    Register right;
    Register live; // How many registers are in use.
    uint32_t function_id;
    union {
        IplValue constant;
        size_t index;
        IplValue *global;
        const Routine *routine;
        Head *head;
        Division *division;
    };
    const IrNode *node;
} Instruction;

typedef struct {
    Arena *arena;
    const IrModule *module;
    VEC(Instruction) instructions;
    Routine *routines; // By function id.
    Register *places;  // By variable id: its register, or its index among the globals.
    Target *targets;   // By label id.
    IplValue *globals;
    VEC(Division *) divisions;
    IrLabel trap_exit; // Where a native loop goes after a trap.
    IrDescriber describer;
    Map lists; // From the operands of a static list to its cells.
} Code;

// The state of one evaluator_call.
typedef struct Activation {
    const struct Activation *outer;
    Evaluation *evaluation;
    size_t nesting;
    IplValue *bottom;           // Its first frame starts a word above this.
    const IplValue *deep;       // A frame beyond this is too deep: see Observer.
    const IplValue *high_water; // The stack is all zero from here on.
    int64_t work_left;
    const Instruction *last_risk; // The last instruction that could have failed or collected.
    IplValue *frame;              // That one's, if it could have collected.
} Activation;

// The machine's stack holds the globals and then the frames.
struct Evaluator {
    IplSideStack stack;
    const IplValue *stack_end;
    Code code;
    Observer *observer;
    void *observer_context;
    Map sites;       // From a node that has failed to the text of its position.
    Activation call; // The innermost.
};

static inline IplValue *code_global(const Code *code, const IrVar *global) {
    return global->home ? global->home : &code->globals[code->places[global->id]];
}

// translate.c
Code code_translate(Arena *arena, const IrModule *module, IplValue *globals);

// constants.c
IplValue code_constant(Code *code, const IrNode *node);
// Materialises the description.
const void *code_description(Code *code, IrDescription *description);

// roots.c
// The set of the registers that are live before the instruction, with a bit for each.
const uint64_t *code_live_registers(Code *code, const Instruction *at);

static inline bool code_has_register(const uint64_t *set, size_t place) {
    return set[place / IPL_WORD_BITS] >> place % IPL_WORD_BITS & 1;
}

// The `visit_live` of the evaluator's stack.
void code_visit_live(IplSideStack *stack, IplRootVisitor *visit);

// machine.c
// Like evaluator_call. With a trap, it runs the rest of a call, from these values of its variables.
IplOutcome code_call(Evaluator *evaluator, Evaluation *evaluation, const Trap *trap,
                     IplValue *values);
// For a trap in the native loop that the innermost frame has entered.
void code_take_back_loop(const Trap *trap, IplValue *values);

// evaluator.c
// What the traps of a function, and of a loop, call.
extern IplCode code_resume_call;
extern IplCode code_resume_loop;
// The `code` of an IplCallable whose `data` is a Routine.
IplValue code_call_routine(const IplValue *arguments, void *routine);

#endif
