// Arrays. Those that only ever hold ints, floats or booleans are packed, with no tags.
#include "frontend/imp/classes.h"
#include "frontend/imp/lower/lowerer.h"

const IrType *imp_array_type(const Lowerer *lowerer, const Referent *array) {
    const IrType *item = imp_ir_type(array->items.types);
    return ir_compound_type(lowerer->module->types, TYPE_ARRAY, &item, 1);
}

static const void *item_type(Referent *referent, const void *context) {
    (void)context;
    return referent->layout ? NULL : imp_ir_type(referent->items.types);
}

static Value require_array(Draft *draft, Value held, const char *message) {
    return imp_require(draft, held, imp_filter(draft->b.module->arena, held.types, item_type, NULL),
                       message);
}

// Every array has its length in the same place, so any of their types will do.
IrNode *imp_array_length(Draft *draft, Value held) {
    Value array = require_array(draft, held, "`arraylen` needs an array, but got {}");
    if (is_never(array.types))
        return imp_unreachable(draft->b, &ir_int32_type);
    return ir_node(draft->b, IR_LENGTH, &ir_int32_type,
                   IR_OPERANDS(imp_use(draft->b, array,
                                       imp_array_type(draft->lowerer, array.types.referents[0]))));
}

IrNode *imp_lower_index(Lowerer *lowerer, const Node *node, const Value *stored) {
    Draft draft = draft_at(lowerer, node->span);
    IrBuilder b = draft.b;
    const Value *operands = imp_hold_children(&draft, node);
    Value array =
        require_array(&draft, operands[0], "only an array can be indexed, but this is {}");
    Value index = imp_require(&draft, operands[1], basic_types(BASIC_INT),
                              "an index must be an int, but is {}");
    const IrType *type = stored ? &ir_unit_type : imp_ir_type(types_of(lowerer, node));
    Groups groups = imp_group(b.module->arena, array.types, item_type, NULL);
    Cases cases = {0};
    for (size_t i = 0; i < groups.count; i++) {
        const IrType *item = groups.items[i].key;
        IrNode *whole =
            imp_use(b, array, imp_array_type(lowerer, groups.items[i].types.referents[0]));
        IrNode *place = imp_use(b, index, &ir_int32_type);
        imp_add_case(
            b, &cases, imp_test_group(b, array, &groups, i),
            stored ? imp_store(b, IR_SET_ITEM, IR_OPERANDS(whole, place, imp_use(b, *stored, item)),
                               stored->types)
                   : ir_convert(b, type, ir_node(b, IR_GET_ITEM, item, IR_OPERANDS(whole, place))));
    }
    return complete(&draft, imp_end_cases(b, &cases, imp_unreachable(b, type)));
}

static IrNode *make_array(Draft *draft, const Referent *array, const Value *lengths,
                          Basics first_item);

static void fill_with_arrays(Draft *draft, IrVar *whole, const Referent *array,
                             const Value *lengths, Basics first_item) {
    IrBuilder b = draft->b;
    IrVar *index = ir_bind_mutable(b, &draft->statements, "index", ir_scalar(b, &ir_int32_type, 0));
    IrLabel *filled = ir_label_new(b.module, "filled");
    Draft round = draft_at(draft->lowerer, b.span);
    emit(&round, ir_when(b, imp_is_same(b, ir_get(b, index), imp_use(b, *lengths, &ir_int32_type)),
                         ir_break(b, filled)));
    IrNode *inner = make_array(&round, array->inner, lengths + 1, first_item);
    IrNode *outer = ir_convert(b, imp_array_type(draft->lowerer, array), ir_get(b, whole));
    emit(&round,
         ir_node(b, IR_SET_ITEM, &ir_unit_type, IR_OPERANDS(outer, ir_get(b, index), inner)));
    emit(&round,
         ir_set(b, index,
                ir_binary(b, IR_RAW_ADD, ir_get(b, index), ir_scalar(b, &ir_int32_type, 1))));
    emit(draft, ir_block(b, filled, IR_OPERANDS(ir_loop(b, ir_operands_of(&round.statements)))));
}

static IrNode *make_array(Draft *draft, const Referent *array, const Value *lengths,
                          Basics first_item) {
    IrBuilder b = draft->b;
    IrNode *length = ir_convert(b, &ir_int_type, imp_use(b, *lengths, &ir_int32_type));
    IrNode *fill = imp_blank(b, array->inner ? BASIC_NULL : first_item, &ir_dynamic_type);
    IrNode *made = ir_call_runtime(b, &rt_array_new, &ir_dynamic_type,
                                   IR_OPERANDS(ir_int(b, (int64_t)array->shape), length, fill));
    if (!array->inner)
        return made;
    IrVar *whole = ir_bind(b, &draft->statements, "array", made);
    fill_with_arrays(draft, whole, array, lengths, first_item);
    return ir_get(b, whole);
}

IrNode *imp_lower_new_array(Lowerer *lowerer, const Node *node) {
    Draft draft = draft_at(lowerer, node->span);
    Value *lengths = imp_hold_children(&draft, node);
    for (size_t i = 0; i < node->children.count; i++)
        lengths[i] = imp_require(&draft, lengths[i], basic_types(BASIC_INT),
                                 "a length must be an int, but is {}");
    return complete(&draft, make_array(&draft, imp_make_array(lowerer->world, node), lengths,
                                       imp_first_item(node->name)));
}
