// What a program and its host pass to each other: constant records, and one block of memory.
#ifndef IPL_IR_DATA_H
#define IPL_IR_DATA_H

#include "ir/build.h"

typedef struct {
    const char *name;
    IrNode *value;
} IrMember;

// Records of one type, which is taken from the rows. The verifier reports a row that differs from
// the rest. Set `name` and leave the rest zero.
typedef struct {
    const char *name;
    const IrType *type;
    IrNodes records;
} IrTable;

// Returns the new record.
IrNode *ir_add_row(IrBuilder b, IrTable *table, const IrMember *members, size_t count);

// A member of one of a host's structures, with its value.
typedef struct {
    const char *name;
    size_t word; // Its place in the structure.
    enum {
        IR_SHARED_INT,
        IR_SHARED_REAL,
        IR_SHARED_TEXT,
        IR_SHARED_NODE
    } kind;
    union {
        int64_t integer;
        double real;
        const char *text;
        IrNode *node;
    };
} IrShared;

IrShared ir_shared_int(const char *name, size_t word, int64_t integer);
IrShared ir_shared_real(const char *name, size_t word, double real);
IrShared ir_shared_text(const char *name, size_t word, const char *text); // NULL is "".
IrShared ir_shared_node(const char *name, size_t word, IrNode *node);
IrNode *ir_add_shared_row(IrBuilder b, IrTable *table, const IrShared *members, size_t count);

// Adds a record that a host will read as a C structure. The caller names that structure `Row`:
//
//     typedef IplBinding Row;
//     IR_ADD_ROW(b, &table, IR_MEMBER(name, "x"), IR_MEMBER(domain, 2));
//
// The members may come in any order. It does not compile if one is unknown or missing, or if its
// value is not of its kind: a number, a C string for an IplString, or else an IrNode. A
// missing member shows as an array of negative size.
#define IR_ADD_ROW(b, table, ...)                                                                  \
    ((void)sizeof(                                                                                 \
         char[COUNT_OF(((IrShared[]){__VA_ARGS__})) * sizeof(IplValue) == sizeof(Row) ? 1 : -1]),  \
     ir_add_shared_row(b, table, (IrShared[]){__VA_ARGS__}, sizeof(Row) / sizeof(IplValue)))
#define IR_MEMBER(member, value)                                                                   \
    _Generic(((Row *)NULL)->member,                                                                \
        int64_t: ir_shared_int,                                                                    \
        double: ir_shared_real,                                                                    \
        const IplString *: ir_shared_text,                                                         \
        default: ir_shared_node)(#member, WORD_OF(Row, member), value)

// Takes the records out of the table, as a list.
IrNode *ir_take_rows(IrBuilder b, IrTable *table);

IrNode *ir_text(IrBuilder b, const char *text);
IrNode *ir_list_of(IrBuilder b, const IrType *item, const IrNodes *items);

// Defines the start function, which sets a new global to what `source` gives.
IrVar *ir_share_with_host(IrBuilder b, const char *name, const IrType *type,
                          const IplFunction *source);

// Defines the entry, which gives the description.
void ir_describe_to_host(IrBuilder b, const char *name, IrNode *description);

// A table whose type is fixed in advance, for nested lists of records, where an empty list must
// have the same type as a full one.
IrTable ir_table_of(IrBuilder b, const char *name, size_t size_in_runtime);

#endif
