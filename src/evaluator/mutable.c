// The operations on arrays and objects.
#include <string.h>

#include "evaluator/code.h"
#include "runtime/dynamic/dynamic.h"
#include "runtime/heap/heap.h"

static IplValue make_object(const IrNode *node, const IplValue *fields) {
    IplValue *words = ipl_allocate(node->count + 1);
    words[0].integer = ~(int64_t)node->index;
    memcpy(words + 1, fields, node->count * sizeof *fields);
    return (IplValue){.words = words};
}

static void *part_address(const IrNode *node, TypeKind kind, const IplValue *operands) {
    if (node->op == IR_GET_FIELD || node->op == IR_SET_FIELD)
        return &operands[0].words[node->index + 1];
    IplArray *array = operands[0].array;
    if (operands[1].integer < 0 || operands[1].integer >= array->length)
        ipl_fail_index(operands[1].integer, array->length);
    return array->items + (size_t)operands[1].integer * ipl_part_size(kind);
}

IplValue code_perform(const IrNode *node, const IplValue *operands) {
    switch (node->op) {
    case IR_NEW:
        return make_object(node, operands);
    case IR_SHAPE:
        return (IplValue){~operands[0].words[0].integer};
    case IR_LENGTH:
        return (IplValue){operands[0].array->length};
    case IR_GET_FIELD:
    case IR_GET_ITEM:
        return ipl_load_part(node->type->kind, part_address(node, node->type->kind, operands));
    default: {
        TypeKind kind = ir_last(node)->type->kind;
        ipl_store_part(kind, part_address(node, kind, operands), operands[node->count - 1]);
        return (IplValue){0};
    }
    }
}
