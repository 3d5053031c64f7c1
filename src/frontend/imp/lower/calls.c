// Makes a function for each instance that is called, and lowers the calls of methods and
// constructors.
#include <assert.h>

#include "frontend/imp/lower/lowerer.h"
#include "runtime/dynamic/call_chain.h"
#include "support/number.h"

enum {
    HIDDEN_PARAMETERS = 2
};

static const char *unique_name(Lowerer *lowerer, const char *wanted) {
    Arena *arena = lowerer->module->arena;
    Name name = names_intern(lowerer->world->program->names, wanted);
    size_t *uses = map_get(&lowerer->function_names, name);
    if (uses)
        return arena_format(arena, "%s.%zu", name, ++*uses + 1);
    map_put(arena, &lowerer->function_names, name, ARENA_NEW(arena, size_t));
    return name;
}

// Returns the parameters for the depth and `this`, with room for `count` more.
static IrParams new_parameters(IrModule *module, size_t count) {
    IrParams params = ir_params_new(module, count + HIDDEN_PARAMETERS);
    params.items[0] = ir_var_new(module, "depth", &ir_int_type);
    params.items[1] = ir_var_new(module, "this", &ir_dynamic_type);
    return params;
}

// Declares the instance's function, and queues it for imp_define_pending_functions.
static IrFunction *function_of(Lowerer *lowerer, Instance *instance) {
    if (instance->function)
        return instance->function;
    IrModule *module = lowerer->module;
    const Method *method = instance->method;
    IrParams params = new_parameters(module, method->parameter_count);
    params.items[1]->is_from_source = true; // A debugger shows `this`.
    for (size_t i = 0; i < method->parameter_count; i++)
        params.items[HIDDEN_PARAMETERS + i] =
            imp_new_var(module, instance, method->variables.items[i]);
    const char *name = arena_format(module->arena, "%s.%s", method->owner->name, method->selector);
    instance->function = ir_function_new(module, unique_name(lowerer, name), method->span, params,
                                         imp_ir_type(instance->result.types));
    instance->function->shared_name = name;
    instance->function->is_from_source = !method->is_stand_in;
    VEC_PUSH(module->arena, &lowerer->to_define, instance);
    return instance->function;
}

static IrNode *lower_method(Lowerer *lowerer, const Instance *instance) {
    const Method *method = instance->method;
    Draft draft = imp_draft_at(lowerer, method->span);
    IrBuilder b = draft.b;
    ir_count_step(draft.b, &draft.statements);
    if (method->makes_calls)
        imp_emit(&draft,
                 ir_when(b,
                         ir_compare(b, IR_GREATER_EQUAL, ir_get(b, lowerer->depth),
                                    ir_int(b, IPL_MAX_CALL_DEPTH)),
                         ir_call_runtime(b, &rt_fail_stack, &ir_unit_type, IR_NO_OPERANDS)));
    imp_emit(&draft, imp_lower_body(lowerer, method->body));
    if (method->can_run_off_end)
        imp_emit(&draft,
                 ir_return(b, imp_default_value(b, imp_nothing_for(instance), &ir_dynamic_type)));
    return imp_as_block(&draft, NULL);
}

static void define_function(Lowerer *lowerer, const Instance *instance) {
    assert(!instance->function->body);
    const Method *method = instance->method;
    IrParams params = instance->function->params;
    lowerer->instance = instance;
    lowerer->depth = params.items[0];
    lowerer->self = params.items[1];
    lowerer->variables = ARENA_ARRAY(lowerer->module->arena, IrVar *, method->variables.count);
    for (size_t i = 0; i < method->parameter_count; i++)
        lowerer->variables[i] = params.items[HIDDEN_PARAMETERS + i];
    instance->function->body =
        (method->is_stand_in ? imp_dispatch_to_crowd : lower_method)(lowerer, instance);
}

void imp_define_pending_functions(Lowerer *lowerer) {
    for (size_t i = 0; i < lowerer->to_define.count; i++)
        define_function(lowerer, lowerer->to_define.items[i]);
    lowerer->to_define.count = 0;
    lowerer->instance = NULL;
}

static IrNode *call_function(IrBuilder b, IrFunction *function, IrNode *depth,
                             const Value *arguments) {
    IrNodes operands = {0};
    ir_append(b, &operands, depth);
    for (size_t i = 1; i < function->params.count; i++)
        ir_append(b, &operands, imp_use(b, arguments[i - 1], function->params.items[i]->type));
    return ir_call(b, function, ir_operands_of(&operands));
}

IrNode *imp_call_instance(Draft *draft, Instance *callee, IrNode *depth, const Value *arguments) {
    return call_function(draft->b, function_of(draft->lowerer, callee), depth, arguments);
}

static IrNode *deeper(const Draft *draft) {
    return ir_binary(draft->b, IR_ADD_IN_RANGE, ir_get(draft->b, draft->lowerer->depth),
                     ir_int(draft->b, 1));
}

// Makes the call, records its position for backtraces, and propagates any throw. Returns its
// result.
static IrNode *make_call(Draft *draft, IrNode *call, bool may_throw) {
    Lowerer *lowerer = draft->lowerer;
    IrBuilder b = draft->b;
    const Method *caller = lowerer->instance->method;
    const char *place =
        arena_format(b.module->arena, "%s in %s.%s", span_site(b.module->arena, b.span),
                     caller->owner->name, caller->name);
    imp_emit(draft, ir_call_runtime(b, &rt_call_chain_enter, &ir_unit_type,
                                    IR_OPERANDS(ir_get(b, lowerer->depth), ir_text(b, place))));
    IrVar *result = ir_bind(b, &draft->statements, "result", call);
    imp_emit(draft, ir_call_runtime(b, &rt_call_chain_leave, &ir_unit_type,
                                    IR_OPERANDS(ir_get(b, lowerer->depth))));
    if (may_throw)
        imp_emit(draft, ir_when(b, imp_is_throwing(lowerer, b),
                                imp_jump(lowerer, b, (Jump){NODE_THROW, NULL}, NULL)));
    return ir_get(b, result);
}

// Returns NULL if one of the values has the empty set of types.
static const Types *types_of_all(Arena *arena, const Value *values, size_t count) {
    Types *types = ARENA_ARRAY(arena, Types, count + 1);
    for (size_t i = 0; i < count; i++) {
        if (imp_is_never(values[i].types))
            return NULL;
        types[i] = values[i].types;
    }
    return types;
}

IrNode *imp_lower_new(Lowerer *lowerer, const Node *node) {
    Draft draft = imp_draft_at(lowerer, node->span);
    size_t count = node->children.count;
    Value *arguments = ARENA_ARRAY(lowerer->module->arena, Value, count + 1);
    for (size_t i = 0; i < count; i++)
        arguments[i + 1] = imp_hold_operand(&draft, imp_child(node, i));
    const Types *types = types_of_all(lowerer->module->arena, arguments + 1, count);
    if (!types)
        return imp_complete(&draft, imp_unreachable(draft.b, &ir_dynamic_type));
    Types made = imp_types_of(lowerer, node);
    arguments[0] =
        imp_hold(&draft, (Value){imp_new_object(&draft, made.referents[0], node->method), made});
    Instance *callee = imp_instance(lowerer->world, node->method, INSTANCE_CONSTRUCTING, types);
    make_call(&draft, imp_call_instance(&draft, callee, deeper(&draft), arguments),
              !imp_is_never(callee->thrown.types));
    return imp_complete(&draft, ir_again(draft.b, arguments[0].node));
}

// A call that has several targets, with all that its dispatcher depends on.
typedef struct {
    const Node *node;
    const Value *arguments; // The receiver comes first.
    Groups targets;
    Instance **callees; // One for each target.
    const IrType *result;
} Dispatch;

static Name dispatch_key(const Lowerer *lowerer, const Dispatch *dispatch) {
    Arena *arena = lowerer->module->arena;
    VEC(const void *) words = {0};
    VEC_PUSH(arena, &words, dispatch->result);
    for (size_t i = 0; i < dispatch->node->children.count; i++)
        VEC_PUSH(arena, &words, dispatch->arguments[i].node->type);
    for (size_t i = 0; i < dispatch->targets.count; i++)
        VEC_PUSH(arena, &words, dispatch->callees[i]);
    for (size_t i = 0; i < dispatch->arguments[0].types.count; i++)
        VEC_PUSH(arena, &words, dispatch->arguments[0].types.referents[i]);
    return names_intern_bytes(lowerer->world->program->names, (const char *)words.items,
                              words.count * sizeof *words.items);
}

// A dispatcher switches on the receiver's shape. Shapes are small numbers, so LLVM makes a jump
// table, and can still inline the targets.
static IrFunction *new_dispatcher(Lowerer *lowerer, const Dispatch *dispatch) {
    assert(dispatch->targets.count > 1);
    Draft draft = imp_draft_at(lowerer, dispatch->node->span);
    IrBuilder b = draft.b;
    size_t count = dispatch->node->children.count;
    IrParams params = new_parameters(b.module, count - 1);
    Value *arguments = ARENA_ARRAY(b.module->arena, Value, count);
    for (size_t i = 0; i < count; i++) {
        if (i > 0)
            params.items[i + 1] =
                ir_var_new(b.module, "argument", dispatch->arguments[i].node->type);
        arguments[i] = (Value){ir_get(b, params.items[i + 1]), dispatch->arguments[i].types};
    }
    Cases cases = {0};
    for (size_t i = 0; i < dispatch->targets.count; i++) {
        Instance *callee = dispatch->callees[i];
        Value result = {imp_call_instance(&draft, callee, ir_get(b, params.items[0]), arguments),
                        callee->result.types};
        imp_add_case(b, &cases, imp_test_group(b, arguments[0], &dispatch->targets, i),
                     imp_as(b, result, dispatch->result));
    }
    const char *name =
        unique_name(lowerer, arena_format(b.module->arena, "dispatch.%s", dispatch->node->name));
    IrFunction *function = ir_function_new(b.module, name, b.span, params, dispatch->result);
    function->body = ir_return(b, imp_end_cases(b, &cases, NULL));
    return function;
}

static IrNode *call_targets(Draft *draft, const Dispatch *dispatch, bool may_throw) {
    Lowerer *lowerer = draft->lowerer;
    if (dispatch->targets.count == 1) {
        Instance *callee = dispatch->callees[0];
        IrNode *result = make_call(
            draft, imp_call_instance(draft, callee, deeper(draft), dispatch->arguments), may_throw);
        return imp_as(draft->b, (Value){result, callee->result.types}, dispatch->result);
    }
    Name key = dispatch_key(lowerer, dispatch);
    IrFunction *dispatcher = map_get(&lowerer->dispatchers, key);
    if (!dispatcher) {
        dispatcher = new_dispatcher(lowerer, dispatch);
        map_put(lowerer->module->arena, &lowerer->dispatchers, key, dispatcher);
    }
    return make_call(draft, call_function(draft->b, dispatcher, deeper(draft), dispatch->arguments),
                     may_throw);
}

// Returns the receiver, with its types narrowed.
static Value require_method(Draft *draft, const Node *call, Value receiver) {
    Arena *arena = draft->b.module->arena;
    Crowd *crowd = draft->lowerer->world->crowd;
    size_t count = call->children.count - 1;
    Types wanted = imp_filter(arena, receiver.types, imp_target_of_call, call);
    IrNode *responds =
        call->method || !imp_has_crowd(wanted)
            ? imp_test(draft->b, receiver, wanted)
            : imp_test_listed(draft->lowerer, draft->b, receiver, wanted,
                              imp_roster_of(crowd, imp_responders(crowd, call->selector)));
    imp_insist(draft, receiver, responds,
               arena_format(arena, "{} has no method `%s` that takes %zu argument%s", call->name,
                            count, ipl_plural(count)));
    return (Value){receiver.node, wanted};
}

IrNode *imp_lower_call(Lowerer *lowerer, const Node *node) {
    Draft draft = imp_draft_at(lowerer, node->span);
    Arena *arena = lowerer->module->arena;
    size_t count = node->children.count - 1;
    Value *arguments = imp_hold_children(&draft, node);
    arguments[0] = require_method(&draft, node, arguments[0]);
    Dispatch dispatch = {node, arguments,
                         imp_group(arena, arguments[0].types, imp_target_of_call, node),
                         .result = imp_ir_type(imp_types_of(lowerer, node))};
    const Types *types = types_of_all(arena, arguments, count + 1);
    if (!types)
        return imp_complete(&draft, imp_unreachable(draft.b, dispatch.result));
    dispatch.callees = ARENA_ARRAY(arena, Instance *, dispatch.targets.count);
    bool may_throw = false;
    for (size_t i = 0; i < dispatch.targets.count; i++) {
        dispatch.callees[i] = imp_instance(lowerer->world, dispatch.targets.items[i].key,
                                           imp_kind_of_call(lowerer->instance, node), types + 1);
        may_throw |= !imp_is_never(dispatch.callees[i]->thrown.types);
    }
    return imp_complete(&draft, call_targets(&draft, &dispatch, may_throw));
}
