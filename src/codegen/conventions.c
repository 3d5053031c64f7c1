// LLVM's tail convention allows a tail call between any two signatures, but costs a stack
// adjustment on every call. C's allows one between equal signatures that fit in registers. Both
// ends of a tail call must agree, and so must all the code that a call through a closure may reach.
// So the choice is made once for each number of arguments, from all the tail calls in the module.
#include "codegen/conventions.h"

static bool is_plain_pointer(const IrType *type) {
    return !type->boxed && !ir_type_is_scalar(type);
}

static bool share_a_register(const IrType *left, const IrType *right) {
    return ir_type_is_scalar(left) ? left == right
                                   : is_plain_pointer(left) && is_plain_pointer(right);
}

static bool keeps_signature(const IrFunction *caller, const IrNode *call) {
    bool is_kept = call->count == caller->params.count && !caller->result->boxed;
    for (size_t i = 0; is_kept && i < call->count; i++)
        is_kept = share_a_register(caller->params.items[i]->type, call->operands[i]->type);
    return is_kept;
}

static void require_tail_convention(Conventions *conventions, size_t argument_count) {
    if (argument_count <= CONVENTIONS_REGISTER_COUNT)
        conventions->needs_tail_convention[argument_count] = true;
}

static void survey(Conventions *conventions, const IrFunction *caller, const IrNode *node) {
    if (ir_is_call(node) && node->call_kind == IR_CALL_TAIL && !keeps_signature(caller, node)) {
        require_tail_convention(conventions, caller->params.count);
        require_tail_convention(conventions, node->count);
    }
    for (size_t i = 0; i < ir_child_count(node); i++)
        survey(conventions, caller, node->operands[i]);
}

Conventions conventions_plan(const IrModule *module) {
    Conventions conventions = {0};
    bool meets_other_modules = module->is_open || module->is_tiered;
    for (size_t count = 0; meets_other_modules && count <= CONVENTIONS_REGISTER_COUNT; count++)
        require_tail_convention(&conventions, count);
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = module->functions.items[i];
        if (function->joins_tail_calls)
            survey(&conventions, function, function->body);
    }
    return conventions;
}

bool conventions_allow_c(const Conventions *conventions, size_t argument_count) {
    return argument_count <= CONVENTIONS_REGISTER_COUNT &&
           !conventions->needs_tail_convention[argument_count];
}
