// Once places.c has chosen the types of variables and results, each node is made to give the form
// that its parent wants. A record or option is made in that form, and anything else is converted.
#include "ir/build.h"
#include "ir/passes/passes.h"
#include "ir/passes/places.h"

typedef struct {
    IrModule *module;
    const IrFunction *function;
    const IrType **exit_types; // By label id.
} Unboxer;

static IrNode *convert(IrBuilder b, IrNode *value, const IrType *type);

static IrNode *rebuild_record(IrBuilder b, IrVar *record, const IrType *type) {
    IrNodes fields = {0};
    for (size_t i = 0; i < type->part_count; i++)
        ir_append(b, &fields, ir_field(b, ir_get(b, record), i));
    return ir_node(b, IR_RECORD, type, ir_operands_of(&fields));
}

static IrNode *rebuild_option(IrBuilder b, IrVar *option, const IrType *type) {
    IrNode *content = ir_node(b, IR_UNWRAP, option->type->parts[0], IR_OPERANDS(ir_get(b, option)));
    IrNode *some = ir_node(b, IR_SOME, type, IR_OPERANDS(convert(b, content, type->parts[0])));
    return ir_if(b, ir_is_empty(b, ir_get(b, option)), ir_empty(b, type), some);
}

static IrNode *convert(IrBuilder b, IrNode *value, const IrType *type) {
    if (value->type == type)
        return value;
    IrNodes out = {0};
    IrVar *whole = ir_bind(b, &out, type->boxed ? "boxed" : "unboxed", value);
    return ir_then(b, &out,
                   (type->kind == TYPE_RECORD ? rebuild_record : rebuild_option)(b, whole, type));
}

static bool makes_its_value(const IrNode *node) {
    return node->op == IR_RECORD || node->op == IR_SOME || node->op == IR_EMPTY ||
           node->op == IR_UNREACHABLE || node->op == IR_IF || node->op == IR_BLOCK;
}

// The form in which the node's parts can be read with the least work.
static const IrType *natural_type(const Unboxer *unboxer, const IrNode *node) {
    if (node->op == IR_GET)
        return node->var->type;
    if (node->op == IR_CALL)
        return node->function->result;
    if (node->op == IR_UNWRAP)
        return natural_type(unboxer, ir_last(node))->parts[0];
    bool is_new = (makes_its_value(node) || node->op == IR_UPDATE) && !node->is_static;
    return is_new && places_can_unbox(node->type)
               ? ir_unboxed_type(unboxer->module->types, node->type)
               : node->type;
}

// The node's own type has been settled already.
static const IrType *operand_type(const Unboxer *unboxer, const IrNode *node, size_t index) {
    const IrNode *operand = node->operands[index];
    switch (node->op) {
    case IR_LET:
    case IR_SET:
        return node->var->type;
    case IR_CALL:
        return node->function->params.items[index]->type;
    case IR_RETURN:
        return unboxer->function->result;
    case IR_BREAK:
        return unboxer->exit_types[node->label->id];
    case IR_SOME:
        return node->type->parts[0];
    case IR_UPDATE:
        return index == 0 ? node->type : operand->type;
    case IR_BLOCK:
    case IR_IF: {
        bool is_result = node->op == IR_IF ? ir_is_branch(node, index) : index + 1 == node->count;
        return is_result && node->type != &ir_unit_type ? node->type
                                                        : natural_type(unboxer, operand);
    }
    default:
        return places_reads_parts(node) ? natural_type(unboxer, operand) : operand->type;
    }
}

// A boxed record is updated straight into another box, if that is where it is going.
static const IrType *own_type(const Unboxer *unboxer, const IrNode *node, const IrType *wanted) {
    if (node->op == IR_UPDATE && !wanted->boxed) {
        const IrNode *base = node->operands[0];
        return base->op == IR_UPDATE ? natural_type(unboxer, node) : natural_type(unboxer, base);
    }
    return makes_its_value(node) ? wanted : natural_type(unboxer, node);
}

static IrNode *rewrite(const Unboxer *unboxer, IrNode *node, const IrType *wanted) {
    if (node->is_static && !wanted->boxed)
        return node;
    node->is_static = false;
    node->type = own_type(unboxer, node, wanted);
    if (node->op == IR_BLOCK && node->label)
        unboxer->exit_types[node->label->id] = node->type;
    for (size_t i = 0; i < node->count; i++)
        node->operands[i] = rewrite(unboxer, node->operands[i], operand_type(unboxer, node, i));
    return convert((IrBuilder){unboxer->module, node->span}, node, wanted);
}

void pass_unbox(IrModule *module) {
    places_unbox(module);
    const IrType **exit_types = ARENA_ARRAY(module->arena, const IrType *, module->label_count);
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        function->body =
            rewrite(&(Unboxer){module, function, exit_types}, function->body, &ir_unit_type);
    }
}
