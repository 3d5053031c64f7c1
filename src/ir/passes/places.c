#include "ir/passes/places.h"

enum {
    MAX_UNBOXED_FIELDS = 8
};

typedef struct Place Place;

typedef struct {
    Place *from;
    Place *to;
    // It comes after any loop that assigns `from`. Boxing a value here, once, costs less than
    // boxing each one that the loop makes.
    bool is_after_loops;
} Flow;

struct Place {
    const IrType **type;
    VEC(const Flow *) inward;
    VEC(const Flow *) outward;
    size_t loop_depth; // Of its binding.
    bool is_set_in_loop;
    bool needs_box;
    bool gets_new_values;
};

typedef struct {
    Arena *arena;
    Map places; // From an IrVar or IrFunction.
    Map exits;  // From a label to where its block's value goes.
    VEC(Place *) all;
    Place *heap; // Stands for everywhere that needs an address.
    Place *result;
    size_t loop_depth;
} Survey;

typedef VEC(Place *) Places;

// `to` is where the node's value goes. NULL means that only its parts are read.
static void visit(Survey *survey, const IrNode *node, Place *to);

bool places_can_unbox(const IrType *type) {
    if (type->kind == TYPE_OPTION)
        return ipl_option_has_box(type->parts[0]->kind) || places_can_unbox(type->parts[0]);
    return type->kind == TYPE_RECORD && type->part_count <= MAX_UNBOXED_FIELDS;
}

static Place *place_of(Survey *survey, const void *owner, const IrType **type) {
    Place *place = places_can_unbox(*type) ? map_get(&survey->places, owner) : survey->heap;
    if (place)
        return place;
    place = ARENA_NEW(survey->arena, Place);
    place->type = type;
    map_put(survey->arena, &survey->places, owner, place);
    VEC_PUSH(survey->arena, &survey->all, place);
    return place;
}

static Place *var_place(Survey *survey, IrVar *var) {
    return var->is_global ? survey->heap : place_of(survey, var, &var->type);
}

static Place *result_place(Survey *survey, IrFunction *function) {
    return place_of(survey, function, &function->result);
}

static void add_flow(Survey *survey, Place *from, Place *to) {
    if (!to || from == survey->heap)
        return;
    Flow *flow = ARENA_NEW(survey->arena, Flow);
    *flow = (Flow){from, to, to == survey->result || survey->loop_depth == from->loop_depth};
    VEC_PUSH(survey->arena, &from->outward, flow);
    VEC_PUSH(survey->arena, &to->inward, flow);
}

static Place *destination(Survey *survey, const IrNode *node, size_t index, Place *to) {
    switch (node->op) {
    case IR_LET:
    case IR_SET:
        return var_place(survey, node->var);
    case IR_CALL:
        return var_place(survey, node->function->params.items[index]);
    case IR_RETURN:
        return survey->result;
    case IR_BREAK:
        return map_get(&survey->exits, node->label);
    case IR_BLOCK:
        return index + 1 == node->count ? to : NULL;
    default:
        if (ir_is_result(node, index) || places_passes_through(node))
            return to;
        return index == 0 && places_reads_parts(node) ? NULL : survey->heap;
    }
}

static bool allocates(const IrNode *node) {
    bool is_boxed_some = node->op == IR_SOME && !places_passes_through(node);
    return !node->is_static && (node->op == IR_RECORD || node->op == IR_UPDATE || is_boxed_some);
}

static void visit(Survey *survey, const IrNode *node, Place *to) {
    if (node->op == IR_GET)
        add_flow(survey, var_place(survey, node->var), to);
    else if (node->op == IR_CALL)
        add_flow(survey, result_place(survey, node->function), to);
    else if (node->op == IR_LET)
        var_place(survey, node->var)->loop_depth = survey->loop_depth;
    else if (node->op == IR_SET && survey->loop_depth > var_place(survey, node->var)->loop_depth)
        var_place(survey, node->var)->is_set_in_loop = true;
    else if (node->op == IR_BLOCK && node->label && node->type != &ir_unit_type)
        map_put(survey->arena, &survey->exits, node->label, to);
    else if (to && allocates(node))
        to->gets_new_values = true;
    survey->loop_depth += node->op == IR_LOOP;
    for (size_t i = 0; i < ir_child_count(node); i++)
        visit(survey, node->operands[i], destination(survey, node, i, to));
    survey->loop_depth -= node->op == IR_LOOP;
}

// A host and a call through a closure pass whole words, and a tail call must return in registers.
static void survey_function(Survey *survey, const IrModule *module, IrFunction *function) {
    survey->result = result_place(survey, function);
    if (ir_is_entry(module, function) || function->is_called_by_host || function->closure_type ||
        function->joins_tail_calls) {
        survey->result->needs_box = true;
        for (size_t i = 0; i < function->params.count; i++)
            var_place(survey, function->params.items[i])->needs_box = true;
    }
    visit(survey, function->body, NULL);
}

// What goes into a box must come from one, or it would be copied where it used to be shared.
static void spread_boxes(const Survey *survey) {
    Places pending = {0};
    for (size_t i = 0; i < survey->all.count; i++)
        if (survey->all.items[i]->needs_box)
            VEC_PUSH(survey->arena, &pending, survey->all.items[i]);
    while (pending.count > 0) {
        const Place *place = VEC_POP(&pending);
        for (size_t i = 0; i < place->inward.count; i++) {
            const Flow *flow = place->inward.items[i];
            if (flow->from->needs_box || (flow->is_after_loops && flow->from->is_set_in_loop))
                continue;
            flow->from->needs_box = true;
            VEC_PUSH(survey->arena, &pending, flow->from);
        }
    }
}

static void unbox_onwards(IrModule *module, Place *start) {
    Places pending = {0};
    VEC_PUSH(module->arena, &pending, start);
    while (pending.count > 0) {
        const Place *place = VEC_POP(&pending);
        if (place->needs_box || (*place->type)->boxed)
            continue;
        *place->type = ir_unboxed_type(module->types, *place->type);
        for (size_t i = 0; i < place->outward.count; i++)
            VEC_PUSH(module->arena, &pending, place->outward.items[i]->to);
    }
}

void places_unbox(IrModule *module) {
    Survey survey = {.arena = module->arena, .heap = ARENA_NEW(module->arena, Place)};
    survey.heap->needs_box = true;
    VEC_PUSH(survey.arena, &survey.all, survey.heap);
    for (size_t i = 0; i < module->functions.count; i++)
        survey_function(&survey, module, module->functions.items[i]);
    spread_boxes(&survey);
    for (size_t i = 0; i < survey.all.count; i++)
        if (survey.all.items[i]->gets_new_values)
            unbox_onwards(module, survey.all.items[i]);
}
