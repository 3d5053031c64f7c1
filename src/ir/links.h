// Linked constructors: the records, and the cases of variants, that have a field of their own type.
// Trees are made of them, and a function on a tree mostly builds one from the parts of another.
#ifndef IPL_IR_LINKS_H
#define IPL_IR_LINKS_H

#include "ir/ir.h"

enum {
    IR_MAX_LINKED_FIELDS = 16 // A constructor with more is not counted as linked.
};

static inline size_t ir_case_count(const IrType *type) {
    return type->kind == TYPE_VARIANT ? type->part_count : 1;
}

// The record itself, or the tuple of the case's data.
static inline const IrType *ir_fields_of(const IrType *type, size_t case_index) {
    return type->kind == TYPE_VARIANT ? type->parts[case_index] : type;
}

static inline bool ir_is_constructor(const IrNode *node) {
    return node->op == IR_RECORD || node->op == IR_VARIANT;
}

static inline bool ir_reads_field(const IrNode *node) {
    return node->op == IR_FIELD || node->op == IR_CASE_FIELD;
}

// The case that a node makes or reads. A record has only case 0.
static inline size_t ir_case_index(const IrNode *node) {
    return node->op == IR_VARIANT || node->op == IR_CASE_FIELD ? node->case_index : 0;
}

// Whether the type is a record or a variant, and a field of that case has the type or its option.
bool ir_is_linked(const IrType *type, size_t case_index);

// Whether any of its cases is linked.
bool ir_is_tree(const IrType *type);

// If the LET gives a lasting name to a field of a variable, enters it in `fields`.
void ir_note_field(Arena *arena, Map *fields, const IrNode *let);

// The variable from whose same field the constructor takes its operand at `index`, or NULL.
IrVar *ir_field_source(const Map *fields, const IrNode *constructor, size_t index);

#endif
