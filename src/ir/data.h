// What a program and its host pass to each other: constant records, and one block of memory.
#ifndef IPL_IR_DATA_H
#define IPL_IR_DATA_H

#include "ir/build.h"

typedef struct {
    const char *name;
    const IrType *type;
} IrField;

const IrType *ir_record_type(IrModule *module, const char *name, const IrField *fields,
                             size_t count);

IrNode *ir_text(IrBuilder b, const char *text);
IrNode *ir_list_of(IrBuilder b, const IrType *item, const IrNodes *items);

// Defines the start function, which sets a new global to what `source` gives.
IrVar *ir_share_with_host(IrBuilder b, const char *name, const IrType *type, IplFunctionId source);

// Defines the entry, which gives the description.
void ir_describe_to_host(IrBuilder b, const char *name, IrNode *description);

#endif
