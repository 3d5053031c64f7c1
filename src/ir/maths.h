// The functions of float64s that a MATHS node can apply.
#ifndef IPL_IR_MATHS_H
#define IPL_IR_MATHS_H

#include "ir/build.h"

typedef enum {
    IR_MATHS_ABS,
    IR_MATHS_SQRT,
    IR_MATHS_FLOOR,
    IR_MATHS_CEIL,
    IR_MATHS_TRUNCATE,
    IR_MATHS_EXP,
    IR_MATHS_LOG,
    IR_MATHS_SIN,
    IR_MATHS_COS,
    IR_MATHS_TAN,
    IR_MATHS_POW,
    IR_MATHS_ATAN2,
    IR_MATHS_COUNT,
} IrMathsId;

typedef enum {
    IR_MATHS_INSTRUCTION, // Every processor has one for it.
    IR_MATHS_EXACT,       // It has only one right result, but an old processor needs the library.
    IR_MATHS_APPROXIMATE, // Only the library may work it out, so that every result is the same.
} IrMathsKind;

typedef struct {
    const char *name; // In C's maths library.
    IrMathsKind kind;
    // One of these two is NULL.
    double (*of_one)(double);
    double (*of_two)(double, double);
} IrMathsFunction;

extern const IrMathsFunction ir_maths_functions[IR_MATHS_COUNT];

IrNode *ir_maths(IrBuilder b, IrMathsId id, IrOperands operands);

// Whether a program built from the module must link to the maths library.
bool ir_needs_maths_library(const IrModule *module);

#endif
