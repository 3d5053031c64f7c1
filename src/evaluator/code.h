// The evaluator's instructions. Each call has a frame of registers, which hold its parameters, then
// its variables and temporaries. A callee's frame begins where its arguments lie in the caller's.
#ifndef IPL_EVALUATOR_CODE_H
#define IPL_EVALUATOR_CODE_H

#include "evaluator/evaluator.h"
#include "ir/describe.h"

// In these comments, the run is the `right` consecutive registers that start at `left`.
typedef enum {
    OP_CONSTANT,     // to = constant
    OP_MOVE,         // to = left
    OP_ADDRESS,      // to = the address of left
    OP_GET_GLOBAL,   // to = the global at `index`
    OP_SET_GLOBAL,   // the global at `index` = left
    OP_CALCULATE,    // to = the node's operation on left and right
    OP_IS_ZERO,      // to = whether left is zero
    OP_CONS,         // to = a cell with left as its head and right as its tail
    OP_OBJECT,       // to = an object that holds the run
    OP_COPY,         // to = a copy of left, which has `index` words
    OP_LOAD,         // to = word `index` of left
    OP_STORE,        // word `index` of left = right
    OP_MUTABLE,      // to = the node's operation on an array, vector or object, with the run
    OP_CASE,         // the same, on a variant
    OP_SWITCH,       // skips to the OP_JUMP for the branch that left chooses; one follows for each
    OP_JUMP,         // to instruction `index`
    OP_JUMP_IF,      // the same, unless left is zero
    OP_JUMP_UNLESS,  // the same, if left is zero
    OP_REPEAT,       // back to instruction `index`, for a loop's next round
    OP_STEP,         // counts towards the step limit
    OP_CALL,         // to = routine(run); with no routine, the run starts with a closure
    OP_TAIL_CALL,    // the same, in place of this call
    OP_CALL_RUNTIME, // to = the node's runtime function's result for the run
    OP_RETURN,       // left is the result
    OP_HALT,         // the outermost call returns to this
} Opcode;

typedef uint32_t Register;

typedef struct {
    size_t start; // The index of its first instruction.
    size_t length;
    size_t frame_size;
} Routine;

typedef struct {
    Opcode op;
    Register to;
    Register left;
    Register right;
    Register live; // How many registers are in use, for the collector.
    union {
        IplValue constant;
        size_t index;
        const Routine *routine;
    };
    const IrNode *node;
} Instruction;

typedef struct {
    VEC(Instruction) instructions;
    Routine *routines;      // By function id.
    const Register *places; // By variable id: its register, or its index among the globals.
} Code;

// translate.c
Code code_translate(const IrModule *module);

// machine.c
IplValue *code_global_address(const Evaluator *evaluator, const IrVar *global);

// constants.c
const IplString *code_string(Arena *arena, const char *bytes, size_t size);
// Materialises the description. For a type's, `evaluator` may be NULL.
const void *code_description(Evaluator *evaluator, Arena *arena, IrDescription *description);

#endif
