// Conversion between the boxed and unboxed forms of a type: see `boxed` in type.h.
#ifndef IPL_IR_BOXING_H
#define IPL_IR_BOXING_H

#include "ir/build.h"

// `type` is the value's own type, or its other form.
IrNode *ir_in_form(IrBuilder b, IrNode *value, const IrType *type);

static inline const IrType *ir_boxed_type(const IrType *type) {
    return type->boxed ? type->boxed : type;
}

// Gives the value in the form that is a single word.
static inline IrNode *ir_boxed(IrBuilder b, IrNode *value) {
    return ir_in_form(b, value, ir_boxed_type(value->type));
}

// A tuple of the values, each in that form.
IrNode *ir_boxed_tuple(IrBuilder b, IrOperands values);

#endif
