// Builds the call graph, and finds its strongly connected components by Tarjan's algorithm.
//
// The graph has a vertex for each function and for each function type. A call through a closure
// leads to the vertex of its type, and that leads to the code of every closure of the type. In an
// open module the closure could belong to another module, and call any closure, so all the types
// share one vertex.
#include "ir/calls.h"

#include <assert.h>

#include "ir/pipeline.h"

typedef struct Vertex {
    const IrFunction *function; // NULL for a type.
    VEC(struct Vertex *) callees;
    IrEffects effects;
    size_t cycle_size;              // The size of its component, or 0 if it cannot recurse.
    const struct Vertex *component; // Shared by the vertices that can all reach each other.
    // The state of Tarjan's search. `order` is 0 until the vertex is reached.
    size_t order;
    size_t lowest_reachable;
    size_t next_callee;
} Vertex;

struct IrCallGraph {
    Arena *arena;
    IrTypes *all_types;
    Vertex *functions;
    Map types;
    Vertex *any_type; // NULL unless the module is open.
    VEC(const IrFunction *) callees_first;
};

typedef struct {
    Arena *arena;
    VEC(Vertex *) path; // Explicit, because a chain of calls can be as long as the program.
    VEC(Vertex *) unassigned;
    size_t reached_count;
} Search;

static Vertex *find_type_vertex(const IrCallGraph *graph, const IrType *type) {
    return graph->any_type ? graph->any_type : map_get(&graph->types, type);
}

static Vertex *type_vertex(IrCallGraph *graph, const IrType *type) {
    Vertex *vertex = find_type_vertex(graph, type);
    if (!vertex) {
        vertex = ARENA_NEW(graph->arena, Vertex);
        map_put(graph->arena, &graph->types, type, vertex);
    }
    return vertex;
}

static Vertex *callee_of(const IrCallGraph *graph, const IrNode *call) {
    assert(ir_is_call(call));
    return call->op == IR_CALL ? &graph->functions[call->function->id]
                               : find_type_vertex(graph, call->operands[0]->type);
}

static bool is_safe_divisor(const IrNode *node) {
    return node->op == IR_SCALAR && node->scalar != 0 && node->scalar != -1;
}

static bool is_mutable(const IrType *type) {
    return type->kind == TYPE_VECTOR || type->kind == TYPE_ARRAY || type->kind == TYPE_OBJECT ||
           type->kind == TYPE_DYNAMIC;
}

static IrEffects io_effects(const IplFunction *runtime) {
    if (runtime == &rt_print || runtime == &rt_print_part || runtime == &rt_print_result)
        return IR_EFFECT_PRINTS;
    if (runtime == &rt_file_write) // The file may be standard output.
        return IR_EFFECT_DOES_IO | IR_EFFECT_PRINTS | IR_EFFECT_COMMITS;
    if (runtime == &rt_exit)
        return IR_EFFECT_COMMITS;
    return runtime == &rt_print_error ? IR_EFFECT_WARNS : IR_EFFECT_DOES_IO;
}

// A function that compares or prints a value reads the items of any vector within it. One that
// gives a vector may have made it, and no other could stand in for that.
static IrEffects runtime_effects(const IrCallGraph *graph, const IrNode *call) {
    IplTraits traits = call->runtime->traits;
    IrEffects effects = (traits & IPL_FAILS ? IR_EFFECT_RAISES : 0U) |
                        (traits & IPL_DOES_IO ? io_effects(call->runtime) : 0U) |
                        (traits & IPL_CHANGES ? IR_EFFECT_WRITES : 0U) |
                        (call->runtime->result == IPL_PASS_VECTOR ? IR_EFFECT_STORES : 0U);
    for (size_t i = 0; i < call->count; i++) {
        const IrType *type = call->operands[i]->type;
        if (traits & IPL_DOES_IO && is_mutable(type))
            effects |= IR_EFFECT_STORES;
        if (ir_type_holds_vector(graph->all_types, type))
            effects |= IR_EFFECT_READS;
    }
    return effects;
}

IrEffects ir_operation_effects(const IrCallGraph *graph, const IrNode *node) {
    switch (node->op) {
    case IR_GET:
        return node->var->is_mutable ? IR_EFFECT_READS : 0;
    case IR_SET:
        return node->var->is_global ? IR_EFFECT_STORES : 0;
    case IR_DIVIDE:
    case IR_REMAINDER:
        return is_safe_divisor(node->operands[1]) ? 0 : IR_EFFECT_RAISES;
    case IR_ADD:
    case IR_SUBTRACT:
    case IR_MULTIPLY:
        return IR_EFFECT_OVERFLOWS;
    case IR_RAW_DIV:
    case IR_RAW_REM:
        return ir_type_is_float(node->type) || is_safe_divisor(ir_last(node)) ? 0
                                                                              : IR_EFFECT_RAISES;
    case IR_CONVERT:
        return ir_narrows(node) ? IR_EFFECT_OVERFLOWS : 0;
    case IR_LENGTH:
        return ir_last(node)->type->kind == TYPE_VECTOR ? IR_EFFECT_READS : 0;
    case IR_FROM_VECTOR:
    case IR_GET_FIELD:
        return IR_EFFECT_READS;
    case IR_GET_ITEM:
        return IR_EFFECT_READS | IR_EFFECT_RAISES;
    case IR_NEW: // No other object could stand in for it.
    case IR_SET_FIELD:
    case IR_PUSH:
        return IR_EFFECT_STORES;
    case IR_SET_ITEM:
        return IR_EFFECT_STORES | IR_EFFECT_RAISES;
    case IR_POP:
        return IR_EFFECT_READS | IR_EFFECT_STORES | IR_EFFECT_RAISES;
    case IR_LOOP:
    case IR_CHECK_STACK:
        return IR_EFFECT_DIVERGES;
    case IR_FROM_LIST: // The errors of a lazy list come as it is read.
        return node->is_lazy ? IR_EFFECT_RAISES : 0;
    case IR_ZIP:
        return ir_zips_lines(node) ? IR_EFFECT_RAISES : 0;
    case IR_STEP:
    case IR_FROM_PAIRS:
    case IR_FROM_LINES:
    case IR_NONEMPTY:
        return IR_EFFECT_RAISES;
    case IR_CALL:
    case IR_CALL_CLOSURE:
        return callee_of(graph, node)->effects;
    case IR_CALL_RUNTIME:
        return runtime_effects(graph, node);
    default:
        return 0;
    }
}

IrEffects ir_node_effects(const IrCallGraph *graph, const IrNode *node) {
    IrEffects effects = ir_operation_effects(graph, node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        effects |= ir_node_effects(graph, node->operands[i]);
    return effects;
}

IrEffects ir_item_effects(const IrCallGraph *graph, const IrNode *pipeline) {
    assert(pipeline->op == IR_PIPELINE);
    IrEffects effects = 0;
    for (size_t i = 0; i < pipeline->count; i++) {
        const IrNode *part = pipeline->operands[i];
        bool works = ir_has_body(part) || part->op == IR_FROM_STREAM;
        effects |=
            works ? ir_node_effects(graph, ir_last(part)) : ir_operation_effects(graph, part);
    }
    return effects;
}

IrEffects ir_shared_effects(const IrCallGraph *graph, const IrNode *node) {
    bool is_local = node->op == IR_GET && !node->var->is_global;
    IrEffects effects = is_local ? 0 : ir_operation_effects(graph, node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        effects |= ir_shared_effects(graph, node->operands[i]);
    return effects;
}

IrEffects ir_lazy_effects(const IrCallGraph *graph, const IrNode *pipeline) {
    assert(ir_is_lazy(pipeline));
    IrEffects effects = 0;
    for (size_t i = 0; i < pipeline->count; i++)
        if (ir_has_body(pipeline->operands[i]))
            effects |= ir_shared_effects(graph, ir_last(pipeline->operands[i]));
    return effects;
}

bool ir_effects_conflict(IrEffects first, IrEffects second) {
    IrEffects touches = IR_EFFECT_READS | IR_EFFECT_STORES;
    return first & second & (IR_EFFECT_DOES_IO | IR_EFFECT_PRINTS) ||
           (first & touches && second & touches && (first | second) & IR_EFFECT_STORES);
}

static void add_calls(IrCallGraph *graph, Vertex *caller, const IrNode *node) {
    if (node->op == IR_CALL)
        VEC_PUSH(graph->arena, &caller->callees, callee_of(graph, node));
    else if (node->op == IR_CALL_CLOSURE)
        VEC_PUSH(graph->arena, &caller->callees, type_vertex(graph, node->operands[0]->type));
    else if (node->op != IR_GET || node->var->is_global) // Reading a local is no effect.
        caller->effects |= ir_operation_effects(graph, node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        add_calls(graph, caller, node->operands[i]);
}

// Pops `root` and the vertices reached after it as one component. Every callee outside the
// component is finished, so the effects can be summed. Recursion may diverge.
static void finish_component(Search *search, const Vertex *root) {
    Vertex **unassigned = search->unassigned.items;
    size_t end = search->unassigned.count;
    while (!root->component)
        VEC_POP(&search->unassigned)->component = root;
    IrEffects effects = 0;
    for (size_t i = search->unassigned.count; i < end; i++) {
        effects |= unassigned[i]->effects;
        for (size_t j = 0; j < unassigned[i]->callees.count; j++) {
            const Vertex *callee = unassigned[i]->callees.items[j];
            effects |= callee->component == root ? IR_EFFECT_DIVERGES : callee->effects;
            if (callee->component == root)
                unassigned[i]->cycle_size = end - search->unassigned.count;
        }
    }
    for (size_t i = search->unassigned.count; i < end; i++)
        unassigned[i]->effects = effects;
}

static void reach(Search *search, Vertex *vertex) {
    vertex->order = vertex->lowest_reachable = ++search->reached_count;
    VEC_PUSH(search->arena, &search->path, vertex);
    VEC_PUSH(search->arena, &search->unassigned, vertex);
}

static void search_from(IrCallGraph *graph, Search *search, Vertex *start) {
    reach(search, start);
    while (search->path.count > 0) {
        Vertex *vertex = VEC_LAST(&search->path);
        if (vertex->next_callee == vertex->callees.count) {
            search->path.count--;
            if (vertex->function)
                VEC_PUSH(graph->arena, &graph->callees_first, vertex->function);
            if (vertex->lowest_reachable == vertex->order)
                finish_component(search, vertex);
            continue;
        }
        Vertex *callee = vertex->callees.items[vertex->next_callee];
        if (callee->order == 0) {
            reach(search, callee); // This edge comes up again once the callee is done.
            continue;
        }
        if (!callee->component && callee->lowest_reachable < vertex->lowest_reachable)
            vertex->lowest_reachable = callee->lowest_reachable;
        vertex->next_callee++;
    }
}

IrCallGraph *ir_call_graph_new(const IrModule *module) {
    IrCallGraph *graph = ARENA_NEW(module->arena, IrCallGraph);
    graph->arena = module->arena;
    graph->all_types = module->types;
    graph->functions = ARENA_ARRAY(module->arena, Vertex, module->functions.count);
    if (module->is_open) {
        graph->any_type = ARENA_NEW(module->arena, Vertex);
        graph->any_type->effects = IR_EFFECT_FAILS | IR_EFFECT_READS | IR_EFFECT_WRITES;
    }
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = module->functions.items[i];
        graph->functions[i].function = function;
        add_calls(graph, &graph->functions[i], function->body);
        if (function->closure_type) {
            Vertex *type = type_vertex(graph, function->closure_type);
            VEC_PUSH(graph->arena, &type->callees, &graph->functions[i]);
        }
    }
    Search search = {.arena = module->arena};
    for (size_t i = 0; i < module->functions.count; i++)
        if (graph->functions[i].order == 0)
            search_from(graph, &search, &graph->functions[i]);
    assert(graph->callees_first.count == module->functions.count);
    return graph;
}

const IrFunction *const *ir_callees_first(const IrCallGraph *graph) {
    return graph->callees_first.items;
}

size_t ir_cycle_size(const IrCallGraph *graph, const IrFunction *function) {
    return graph->functions[function->id].cycle_size;
}

bool ir_call_is_recursive(const IrCallGraph *graph, const IrFunction *caller, const IrNode *call) {
    return ir_is_call(call) &&
           callee_of(graph, call)->component == graph->functions[caller->id].component;
}
