// Builds a unit. The regions are copied first, and then their callees, breadth first and for as
// long as a budget lasts, so that LLVM can inline them. A call of any other function becomes a call
// through a closure, which runs whatever code that function has by then.
#include "ir/unit.h"

#include <assert.h>

#include "ir/boxing.h"
#include "ir/copy.h"
#include "ir/homes.h"
#include "ir/walk.h"

// In nodes. A callee that is not warm has been compiled already, or has hardly run. It is copied
// only if it is small enough to be inlined, since a call would cost more than its work.
enum {
    SMALL_BUDGET = 1500,
    MAX_SMALL_SIZE = 300,
};

typedef struct {
    IrModule *module;
    const IrUnitPlan *plan;
    Map bodies; // These four are keyed by the program's own functions and globals.
    Map copies;
    Map handles; // Stand-ins that have a home and no code, for closures to be made of.
    Map globals;
    VEC(IrFunction *) unlinked; // Copies that still name the program's functions and globals.
    Map inlined; // The set of the program's functions whose copies will probably be inlined.
    VEC(IrFunction *) offered; // Those whose copies may get an entrance.
    size_t warm_left;
    size_t small_left;
} Linker;

// What is to be compiled of a function.
static IrNode *body_of(Linker *linker, IrFunction *function) {
    const IrPruning *pruning = map_get(&linker->plan->prunings, function);
    if (pruning && !map_get(&linker->bodies, function))
        map_put(linker->module->arena, &linker->bodies, function,
                ir_prune_function(linker->module, function, pruning));
    return pruning ? map_get(&linker->bodies, function) : function->body;
}

static IrFunction *copy_of(Linker *linker, IrFunction *original) {
    IrModule *module = linker->module;
    IrFunction *copy = map_get(&linker->copies, original);
    if (copy)
        return copy;
    IrCode code = ir_copy(module, (IrCode){original->params, body_of(linker, original)});
    copy = ir_function_new(module, original->name, original->span, code.params, original->result);
    copy->body = code.body;
    copy->closure_type = original->closure_type;
    copy->is_out_of_line = original->is_out_of_line;
    copy->joins_tail_calls = original->joins_tail_calls;
    map_put(module->arena, &linker->copies, original, copy);
    VEC_PUSH(module->arena, &linker->unlinked, copy);
    return copy;
}

static IrFunction *handle_of(Linker *linker, const IrFunction *original) {
    assert(original->home);
    IrModule *module = linker->module;
    IrFunction *handle = map_get(&linker->handles, original);
    if (handle)
        return handle;
    handle = ir_function_new(module, original->name, original->span, (IrParams){0}, &ir_unit_type);
    handle->body = ir_nothing((IrBuilder){module, original->span});
    handle->closure_type = ir_closure_type_of(module, original);
    handle->home = original->home;
    map_put(module->arena, &linker->handles, original, handle);
    return handle;
}

static IrVar *global_of(Linker *linker, const IrVar *original) {
    assert(original->home);
    IrModule *module = linker->module;
    IrVar *global = map_get(&linker->globals, original);
    if (global)
        return global;
    global = ir_var_new(module, original->name, original->type);
    global->is_global = true;
    global->is_mutable = original->is_mutable;
    global->home = original->home;
    VEC_PUSH(module->arena, &module->globals, global);
    map_put(module->arena, &linker->globals, original, global);
    return global;
}

static bool afford(size_t *left, const IrNode *body) {
    size_t size = ir_size(body, *left);
    if (size > *left)
        return false;
    *left -= size;
    return true;
}

static bool can_be_inlined(const IrNode *call) {
    const IrFunction *callee = call->function;
    return call->call_kind == IR_CALL_PLAIN && !callee->joins_tail_calls &&
           !callee->is_out_of_line && ir_size(callee->body, MAX_SMALL_SIZE) <= MAX_SMALL_SIZE &&
           !ir_contains(callee->body, IR_CHECK_STACK);
}

// A tail call could not unbox a closure's result.
static bool copies_callee(Linker *linker, const IrNode *call) {
    IrFunction *callee = call->function;
    if (map_get(&linker->copies, callee) || (call->call_kind == IR_CALL_TAIL && call->type->boxed))
        return true;
    const bool *is_warm = linker->plan->is_warm;
    if (!is_warm)
        return false;
    if (!is_warm[callee->id])
        return can_be_inlined(call) && afford(&linker->small_left, callee->body);
    if (!afford(&linker->warm_left, body_of(linker, callee)))
        return false;
    VEC_PUSH(linker->module->arena, &linker->offered, callee);
    return true;
}

static void call_copy(Linker *linker, IrNode *call) {
    IrFunction *callee = call->function;
    if (can_be_inlined(call) && !callee->closure_type)
        set_add(linker->module->arena, &linker->inlined, callee);
    call->function = copy_of(linker, callee);
}

static IrNode *link_node(void *context, IrNode *node) {
    Linker *linker = context;
    if (node->op == IR_CALL && !copies_callee(linker, node))
        return ir_call_through_home(linker->module, node, handle_of(linker, node->function));
    if (node->op == IR_CALL)
        call_copy(linker, node);
    else if (node->op == IR_CLOSURE)
        node->function = handle_of(linker, node->function);
    else if (ir_is_in(node->op, IR_GROUP_VARIABLE) && node->var->is_global)
        node->var = global_of(linker, node->var);
    return node;
}

static bool has_unboxed_parts(const IrFunction *function) {
    bool has_any = function->result->boxed != NULL;
    for (size_t i = 0; i < function->params.count; i++)
        has_any |= function->params.items[i]->type->boxed != NULL;
    return has_any;
}

// Makes a function that takes and gives boxed values, and only calls `inner`. With a
// `closure_type`, it takes a closure first.
static IrFunction *wrap(IrModule *module, IrFunction *inner, const IrType *closure_type) {
    IrBuilder b = {module, inner->span};
    size_t first = closure_type != NULL;
    IrParams params = ir_params_new(module, first + inner->params.count);
    if (closure_type)
        params.items[0] = ir_var_new(module, "closure", closure_type);
    IrNodes arguments = {0};
    for (size_t i = first; i < params.count; i++) {
        const IrVar *param = inner->params.items[i - first];
        params.items[i] = ir_var_new(module, param->name, ir_boxed_type(param->type));
        ir_append(b, &arguments, ir_in_form(b, ir_get(b, params.items[i]), param->type));
    }
    IrNode *call = ir_call(b, inner, ir_operands_of(&arguments));
    if (closure_type && inner->joins_tail_calls && !inner->result->boxed)
        call->call_kind = IR_CALL_TAIL;
    IrFunction *outer =
        ir_function_new(module, arena_format(module->arena, "%s.boxed", inner->name), inner->span,
                        params, ir_boxed_type(inner->result));
    outer->body = ir_return(b, ir_boxed(b, call));
    outer->closure_type = closure_type;
    outer->is_thunk = true;
    outer->joins_tail_calls = call->call_kind == IR_CALL_TAIL;
    return outer;
}

static const IrFunction *as_root(IrFunction *function) {
    function->is_called_by_host = true;
    return function;
}

static void add_loop(Linker *linker, IrUnit *unit, IrRegion region) {
    IrModule *module = linker->module;
    const IrPruning *pruning = map_get(&linker->plan->prunings, region.loop);
    IrNode *loop = pruning ? ir_prune_loop(module, region.loop, pruning) : region.loop;
    IrOutline outline = ir_outline_loop(module, region.function, loop);
    VEC_PUSH(module->arena, &linker->unlinked, outline.function);
    VEC_PUSH(module->arena, &unit->entrances,
             ((IrEntrance){region, NULL, as_root(outline.function), outline}));
}

static void add_entrance(Linker *linker, IrUnit *unit, IrFunction *original) {
    IrModule *module = linker->module;
    IrFunction *copy = copy_of(linker, original);
    IrFunction *native =
        copy->closure_type ? copy : wrap(module, copy, ir_closure_type_of(module, copy));
    IrFunction *boxed = has_unboxed_parts(copy) ? wrap(module, copy, NULL) : copy;
    VEC_PUSH(module->arena, &unit->entrances,
             ((IrEntrance){{original, NULL}, as_root(native), .from_evaluator = as_root(boxed)}));
}

static void add_regions(Linker *linker, IrUnit *unit) {
    const IrUnitPlan *plan = linker->plan;
    for (size_t i = 0; i < plan->regions.count; i++) {
        IrRegion region = plan->regions.items[i];
        if (region.loop) {
            add_loop(linker, unit, region);
        } else if (i < plan->required_count) {
            add_entrance(linker, unit, region.function);
        } else {
            copy_of(linker, region.function);
            VEC_PUSH(linker->module->arena, &linker->offered, region.function);
        }
    }
}

IrUnit ir_unit_new(Arena *arena, const IrUnitPlan *plan) {
    assert(plan->program->is_tiered);
    IrModule *module = ARENA_NEW(arena, IrModule);
    *module = (IrModule){.arena = arena,
                         .types = plan->program->types,
                         .host = plan->program->host,
                         .is_tiered = true};
    Linker linker = {module, plan, .warm_left = plan->warm_budget,
                     .small_left = plan->is_renewal ? plan->warm_budget : SMALL_BUDGET};
    IrUnit unit = {.module = module};
    add_regions(&linker, &unit);
    for (size_t i = 0; i < linker.unlinked.count; i++) {
        IrFunction *function = linker.unlinked.items[i];
        function->body = ir_rewrite_tree(function->body, link_node, &linker);
    }
    for (size_t i = 0; i < linker.offered.count; i++)
        if (!set_has(&linker.inlined, linker.offered.items[i]))
            add_entrance(&linker, &unit, linker.offered.items[i]);
    return unit;
}
