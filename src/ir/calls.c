// The graph has a vertex for each function and for each function type. A call through a closure
// leads to the vertex of its type, and that leads to the code of every closure of the type. In
// an open module the closure could be another module's, and call any, so the types share a vertex.
#include "ir/calls.h"

#include "ir/pipeline.h"

typedef struct Vertex {
    const IrFunction *function; // NULL for a type.
    VEC(struct Vertex *) callees;
    Effects effects;
    size_t cycle_size; // How many vertices can call each other with it; 0 if it cannot recurse.
    const struct Vertex *component; // Shared by the vertices that can all reach each other.
    // The state of Tarjan's search. `order` is 0 until the vertex is reached.
    size_t order;
    size_t lowest_reachable;
    size_t next_callee;
} Vertex;

struct CallGraph {
    Arena *arena;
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

static Vertex *find_type_vertex(const CallGraph *graph, const IrType *type) {
    return graph->any_type ? graph->any_type : map_get(&graph->types, type);
}

static Vertex *type_vertex(CallGraph *graph, const IrType *type) {
    Vertex *vertex = find_type_vertex(graph, type);
    if (!vertex) {
        vertex = ARENA_NEW(graph->arena, Vertex);
        map_put(graph->arena, &graph->types, type, vertex);
    }
    return vertex;
}

static Vertex *callee_of(const CallGraph *graph, const IrNode *call) {
    return call->op == IR_CALL ? &graph->functions[call->function->id]
                               : find_type_vertex(graph, call->operands[0]->type);
}

static bool is_safe_divisor(const IrNode *node) {
    return node->op == IR_SCALAR && node->scalar != 0 && node->scalar != -1;
}

static Effects runtime_effects(IplTraits traits) {
    return (traits & IPL_FAILS ? EFFECT_RAISES : 0U) |
           (traits & (IPL_DOES_IO | IPL_CHANGES) ? EFFECT_WRITES : 0U);
}

Effects operation_effects(const CallGraph *graph, const IrNode *node) {
    switch (node->op) {
    case IR_GET:
        return node->var->is_mutable ? EFFECT_READS : 0;
    case IR_SET:
        return node->var->is_global ? EFFECT_WRITES : 0;
    case IR_DIVIDE:
    case IR_REMAINDER:
        return is_safe_divisor(node->operands[1]) ? 0 : EFFECT_RAISES;
    case IR_ADD:
    case IR_SUBTRACT:
    case IR_MULTIPLY:
        return EFFECT_OVERFLOWS;
    case IR_RAW_DIV:
    case IR_RAW_REM:
        return ir_type_is_float(node->type) || is_safe_divisor(ir_last(node)) ? 0 : EFFECT_RAISES;
    case IR_CONVERT:
        return ir_narrows(node) ? EFFECT_OVERFLOWS : 0;
    case IR_GET_FIELD:
        return EFFECT_READS;
    case IR_GET_ITEM:
        return EFFECT_READS | EFFECT_RAISES;
    case IR_NEW: // No other object could stand in for it.
    case IR_SET_FIELD:
        return EFFECT_WRITES;
    case IR_SET_ITEM:
        return EFFECT_WRITES | EFFECT_RAISES;
    case IR_LOOP:
    case IR_CHECK_STACK:
        return EFFECT_DIVERGES;
    case IR_STEP:
    case IR_FROM_PAIRS:
        return EFFECT_RAISES;
    case IR_CALL:
    case IR_CALL_CLOSURE:
        return callee_of(graph, node)->effects;
    case IR_CALL_RUNTIME:
        return runtime_effects(node->runtime->traits);
    default:
        return 0;
    }
}

Effects node_effects(const CallGraph *graph, const IrNode *node) {
    Effects effects = operation_effects(graph, node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        effects |= node_effects(graph, node->operands[i]);
    return effects;
}

Effects pipeline_item_effects(const CallGraph *graph, const IrNode *pipeline) {
    Effects effects = 0;
    for (size_t i = 0; i < pipeline->count; i++) {
        const IrNode *part = pipeline->operands[i];
        bool works = ir_has_body(part) || part->op == IR_FROM_STREAM;
        effects |= works ? node_effects(graph, ir_last(part)) : operation_effects(graph, part);
    }
    return effects;
}

static void add_calls(CallGraph *graph, Vertex *caller, const IrNode *node) {
    if (node->op == IR_CALL)
        VEC_PUSH(graph->arena, &caller->callees, callee_of(graph, node));
    else if (node->op == IR_CALL_CLOSURE)
        VEC_PUSH(graph->arena, &caller->callees, type_vertex(graph, node->operands[0]->type));
    else if (node->op != IR_GET || node->var->is_global) // Its own locals are no caller's concern.
        caller->effects |= operation_effects(graph, node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        add_calls(graph, caller, node->operands[i]);
}

// Makes a component of `root` and the vertices reached after it. All that they call outside it is
// finished, so their effects can be summed up. A cycle may never end.
static void finish_component(Search *search, const Vertex *root) {
    Vertex **unassigned = search->unassigned.items;
    size_t end = search->unassigned.count;
    while (!root->component)
        VEC_POP(&search->unassigned)->component = root;
    Effects effects = 0;
    for (size_t i = search->unassigned.count; i < end; i++) {
        effects |= unassigned[i]->effects;
        for (size_t j = 0; j < unassigned[i]->callees.count; j++) {
            const Vertex *callee = unassigned[i]->callees.items[j];
            effects |= callee->component == root ? EFFECT_DIVERGES : callee->effects;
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

static void search_from(CallGraph *graph, Search *search, Vertex *start) {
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

CallGraph *call_graph_new(const IrModule *module) {
    CallGraph *graph = ARENA_NEW(module->arena, CallGraph);
    graph->arena = module->arena;
    graph->functions = ARENA_ARRAY(module->arena, Vertex, module->functions.count);
    if (module->is_open) {
        graph->any_type = ARENA_NEW(module->arena, Vertex);
        graph->any_type->effects = EFFECT_FAILS | EFFECT_READS | EFFECT_WRITES;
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
    return graph;
}

const IrFunction *const *call_graph_callees_first(const CallGraph *graph) {
    return graph->callees_first.items;
}

size_t function_cycle_size(const CallGraph *graph, const IrFunction *function) {
    return graph->functions[function->id].cycle_size;
}

bool call_is_recursive(const CallGraph *graph, const IrFunction *caller, const IrNode *call) {
    return ir_is_call(call) &&
           callee_of(graph, call)->component == graph->functions[caller->id].component;
}
