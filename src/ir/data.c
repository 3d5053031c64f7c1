// Builds the constant records that describe a program to its host, and the functions that return
// them.
#include "ir/data.h"

#include <assert.h>
#include <string.h>

IrNode *ir_add_row(IrBuilder b, IrTable *table, const IrMember *members, size_t count) {
    if (!table->type)
        table->type = ir_named_type(b.module->types, TYPE_RECORD, table->name, count);
    IrNodes values = {0};
    for (size_t i = 0; i < count; i++)
        ir_append(b, &values, members[i].value);
    for (size_t i = 0; i < count && i < table->type->member_count; i++) {
        table->type->members[i] = members[i].name;
        table->type->parts[i] = members[i].value->type;
    }
    ir_append(b, &table->records, ir_node(b, IR_RECORD, table->type, ir_operands_of(&values)));
    return VEC_LAST(&table->records);
}

IrShared ir_shared_int(const char *name, size_t word, int64_t integer) {
    return (IrShared){name, word, IR_SHARED_INT, .integer = integer};
}

IrShared ir_shared_real(const char *name, size_t word, double real) {
    return (IrShared){name, word, IR_SHARED_REAL, .real = real};
}

IrShared ir_shared_text(const char *name, size_t word, const char *text) {
    return (IrShared){name, word, IR_SHARED_TEXT, .text = text ? text : ""};
}

IrShared ir_shared_node(const char *name, size_t word, IrNode *node) {
    return (IrShared){name, word, IR_SHARED_NODE, .node = node};
}

static IrNode *value_of(IrBuilder b, IrShared member) {
    switch (member.kind) {
    case IR_SHARED_INT:
        return ir_int(b, member.integer);
    case IR_SHARED_REAL:
        return ir_real(b, member.real);
    case IR_SHARED_TEXT:
        return ir_text(b, member.text);
    default:
        return member.node;
    }
}

IrNode *ir_add_shared_row(IrBuilder b, IrTable *table, const IrShared *members, size_t count) {
    IrMember *in_order = ARENA_ARRAY(b.module->arena, IrMember, count);
    for (size_t i = 0; i < count; i++) {
        assert(members[i].word < count && !in_order[members[i].word].value);
        in_order[members[i].word] = (IrMember){members[i].name, value_of(b, members[i])};
    }
    return ir_add_row(b, table, in_order, count);
}

IrNode *ir_take_rows(IrBuilder b, IrTable *table) {
    IrNode *list = ir_list_of(b, table->type ? table->type : &ir_int_type, &table->records);
    table->records = (IrNodes){0};
    return list;
}

IrNode *ir_text(IrBuilder b, const char *text) {
    return ir_string(b, text, strlen(text));
}

IrNode *ir_list_of(IrBuilder b, const IrType *item, const IrNodes *items) {
    const IrType *type = ir_list_type(b.module->types, item);
    return items->count > 0 ? ir_node(b, IR_LIST, type, ir_operands_of(items)) : ir_empty(b, type);
}

static IrFunction *function_giving(IrBuilder b, const char *name, IrNode *first, IrNode *result) {
    IrFunction *function = ir_function_new(b.module, name, b.span, (IrParams){0}, result->type);
    function->body = ir_block(b, NULL, IR_OPERANDS(first, ir_return(b, result)));
    return function;
}

// The global is mutable so that a function can load it once, and not at every use.
IrVar *ir_share_with_host(IrBuilder b, const char *name, const IrType *type,
                          const IplFunction *source) {
    IrVar *global = ir_var_new(b.module, name, type);
    global->is_global = global->is_mutable = true;
    VEC_PUSH(b.module->arena, &b.module->globals, global);
    b.module->start = function_giving(
        b, arena_format(b.module->arena, "%s.start", name),
        ir_let(b, global, ir_call_runtime(b, source, type, IR_NO_OPERANDS)), ir_bool(b, true));
    return global;
}

void ir_describe_to_host(IrBuilder b, const char *name, IrNode *description) {
    b.module->entry = function_giving(b, name, ir_nothing(b), description);
}

IrTable ir_table_of(IrBuilder b, const char *name, size_t size_in_runtime) {
    assert(size_in_runtime % sizeof(IplValue) == 0);
    size_t count = size_in_runtime / sizeof(IplValue);
    IrType *type = ir_named_type(b.module->types, TYPE_RECORD, name, count);
    for (size_t i = 0; i < count; i++) { // In case there is never a row.
        type->members[i] = "unused";
        type->parts[i] = &ir_int_type;
    }
    return (IrTable){name, .type = type};
}
