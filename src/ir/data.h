// What a program and its host pass to each other: constant records, and one block of memory.
#ifndef IPL_IR_DATA_H
#define IPL_IR_DATA_H

#include "ir/build.h"

typedef struct {
    const char *name;
    IrNode *value;
} IrMember;

// Records of one type, which the rows give. The verifier finds one that differs from the rest.
// Set `name` and leave the rest zero.
typedef struct {
    const char *name;
    const IrType *type;
    IrNodes records;
} IrTable;

// These return the new record.
IrNode *ir_add_row(IrBuilder b, IrTable *table, const IrMember *members, size_t count);
#define IR_ADD_ROW(b, table, ...)                                                                  \
    ir_add_row(b, table, (IrMember[]){__VA_ARGS__},                                                \
               sizeof((IrMember[]){__VA_ARGS__}) / sizeof(IrMember))

// Takes the records out of the table, as a list.
IrNode *ir_take_rows(IrBuilder b, IrTable *table);

IrNode *ir_text(IrBuilder b, const char *text);
IrNode *ir_list_of(IrBuilder b, const IrType *item, const IrNodes *items);

// Defines the start function, which sets a new global to what `source` gives.
IrVar *ir_share_with_host(IrBuilder b, const char *name, const IrType *type, IplFunctionId source);

// Defines the entry, which gives the description.
void ir_describe_to_host(IrBuilder b, const char *name, IrNode *description);

// For records that lie within others, where one list may be empty and the next not.
IrTable ir_table_of(IrBuilder b, const char *name, size_t size_in_runtime);

#endif
