// The one description of a program, and of its types, that the runtime reads: IplProgram, IplEntry,
// IplParameter and IplType. Here each of those is a block of symbolic words. A back end only
// materialises the words: the code generator as LLVM constants, and the evaluator in its arena.
#ifndef IPL_IR_DESCRIBE_H
#define IPL_IR_DESCRIBE_H

#include "ir/ir.h"

typedef struct IrDescription IrDescription;

typedef enum {
    IR_WORD_UNSET, // No finished description has one.
    IR_WORD_NULL,
    IR_WORD_INTEGER,
    IR_WORD_TEXT,      // The address of a C string.
    IR_WORD_LINK,      // The address of another description.
    IR_WORD_CODE,      // The `code` of an IplCallable that calls the function.
    IR_WORD_CODE_DATA, // The `data` of the same.
    IR_WORD_GLOBAL,    // The address of a global variable.
} IrWordKind;

typedef struct {
    IrWordKind kind;
    union {
        int64_t integer;
        const char *text;
        IrDescription *link;
        const IrFunction *function;
        const IrVar *global;
    };
} IrWord;

// A C structure, or an array.
struct IrDescription {
    const char *name; // For people who read the generated code.
    // Many links may lead to a type's description, even from within it. A back end must therefore
    // set `materialised` before it follows the words. Any other description has just one link.
    bool is_shared;
    void *materialised; // For the back end's own use. It starts as NULL.
    size_t count;
    IrWord words[];
};

// It describes each type once. A back end has one of its own, with `arena` set and the rest zero.
typedef struct {
    Arena *arena;
    Map types;
} IrDescriber;

// An IplType.
IrDescription *ir_describe_type(IrDescriber *describer, const IrType *type);

// An IplProgram.
IrDescription *ir_describe_program(IrDescriber *describer, const IrModule *module);

#endif
