#include "ir/data.h"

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
IrVar *ir_share_with_host(IrBuilder b, const char *name, const IrType *type, IplFunctionId source) {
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
    size_t count = size_in_runtime / sizeof(IplValue);
    IrType *type = ir_named_type(b.module->types, TYPE_RECORD, name, count);
    for (size_t i = 0; i < count; i++) { // In case there is never a row.
        type->members[i] = "unused";
        type->parts[i] = &ir_int_type;
    }
    return (IrTable){name, .type = type};
}
