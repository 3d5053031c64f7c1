// Scalar replacement of aggregates: records, variants and options are held as their parts, in
// registers, wherever they need no address.
//
// An escape analysis comes first. A place is a variable or a function's result, and a flow is an
// edge along which values move from one place to another. A place is unboxed if newly made values
// reach it, and none that leaves it needs an address. Taking a variant out of its box needs a
// switch, so a place for one also stays boxed if any value that reaches it has a box already.
#include <assert.h>

#include "ir/boxing.h"
#include "ir/passes/passes.h"

enum {
    MAX_UNBOXED_FIELDS = 8,
    MAX_UNBOXED_CASES = 16,
    MAX_UNBOXED_CASE_FIELDS = 4,
    MAX_RESULT_REGISTERS = 3, // On x86-64. A larger result is returned through memory.
};

typedef struct Place Place;

typedef struct {
    Place *from;
    Place *to;
    // The flow comes after any loop that assigns `from`. Boxing a value here, once, costs less than
    // boxing each value that the loop makes.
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
    bool is_for_debugger;
} Survey;

typedef VEC(Place *) Places;

// `to` is where the node's value goes. NULL means that only its parts are read.
static void visit(Survey *survey, const IrNode *node, Place *to);

// Whether a SOME or UNWRAP only changes the type: the option is the same pointer as its content.
static bool passes_through(const IrNode *node) {
    const IrNode *content = node->op == IR_SOME ? ir_last(node) : node;
    return (node->op == IR_SOME || node->op == IR_UNWRAP) && ir_type_is_aggregate(content->type);
}

// Whether the node reads parts of that operand, and has no use for the whole.
static bool reads_parts(const IrNode *node, size_t index) {
    if (index > 0)
        return ir_copies_flat_item(node);
    return node->op == IR_FIELD || node->op == IR_IS_EMPTY || node->op == IR_UPDATE ||
           node->op == IR_UNWRAP || node->op == IR_CASE_OF || node->op == IR_CASE_FIELD;
}

static bool loads_flat_item(const IrNode *node) {
    return ir_copies_flat_item(node) && node->type != &ir_unit_type;
}

static bool makes_its_value(const IrNode *node) {
    return node->op == IR_RECORD || node->op == IR_VARIANT || node->op == IR_SOME ||
           node->op == IR_EMPTY || node->op == IR_UNREACHABLE || ir_is_choice(node) ||
           node->op == IR_BLOCK || loads_flat_item(node);
}

static bool never_returns(const IrNode *node) {
    return node->op == IR_CALL_RUNTIME && node->runtime->result == IPL_PASS_NEVER;
}

static bool has_small_cases(const IrType *variant) {
    for (size_t i = 0; i < variant->part_count; i++)
        if (variant->parts[i]->part_count > MAX_UNBOXED_CASE_FIELDS)
            return false;
    return true;
}

static bool can_unbox(const IrType *type) {
    if (type->kind == TYPE_OPTION)
        return ipl_option_has_box(type->parts[0]->kind) || can_unbox(type->parts[0]);
    if (type->kind == TYPE_VARIANT)
        return type->part_count <= MAX_UNBOXED_CASES && has_small_cases(type);
    return type->kind == TYPE_RECORD && type->part_count <= MAX_UNBOXED_FIELDS;
}

static Place *place_of(Survey *survey, const void *owner, const IrType **type) {
    Place *place = can_unbox(*type) ? map_get(&survey->places, owner) : survey->heap;
    if (place)
        return place;
    place = ARENA_NEW(survey->arena, Place);
    place->type = type;
    map_put(survey->arena, &survey->places, owner, place);
    VEC_PUSH(survey->arena, &survey->all, place);
    return place;
}

// A debugger is shown a copy of a record's fields, but reads any other value through its box.
static Place *var_place(Survey *survey, IrVar *var) {
    bool is_shown = survey->is_for_debugger && var->is_from_source;
    bool keeps_box = var->is_global || (is_shown && var->type->kind != TYPE_RECORD);
    return keeps_box ? survey->heap : place_of(survey, var, &var->type);
}

static Place *result_place(Survey *survey, IrFunction *function) {
    return place_of(survey, function, &function->result);
}

// Whether the place is for a variant or an option of one, and has not yet been made to keep its
// box.
static bool is_open_to_variants(const Place *place) {
    if (place->needs_box)
        return false;
    const IrType *type = *place->type;
    return (type->kind == TYPE_OPTION ? type->parts[0] : type)->kind == TYPE_VARIANT;
}

static void add_flow(Survey *survey, Place *from, Place *to) {
    if (to && from == survey->heap)
        to->needs_box |= is_open_to_variants(to);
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
        if (ir_is_result(node, index) || passes_through(node))
            return to;
        return reads_parts(node, index) ? NULL : survey->heap;
    }
}

static bool allocates(const IrNode *node) {
    bool is_boxed_some = node->op == IR_SOME && !passes_through(node);
    return !node->is_static && (node->op == IR_RECORD || node->op == IR_VARIANT ||
                                node->op == IR_UPDATE || is_boxed_some || loads_flat_item(node));
}

static void visit(Survey *survey, const IrNode *node, Place *to) {
    // Nothing can convert a tail call's result, so the two functions must agree on its form.
    if (node->call_kind == IR_CALL_TAIL)
        add_flow(survey, survey->result,
                 node->op == IR_CALL ? result_place(survey, node->function) : survey->heap);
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
    else if (!makes_its_value(node) && !passes_through(node) && !never_returns(node))
        add_flow(survey, survey->heap, to);
    survey->loop_depth += node->op == IR_LOOP;
    for (size_t i = 0; i < ir_child_count(node); i++)
        visit(survey, node->operands[i], destination(survey, node, i, to));
    survey->loop_depth -= node->op == IR_LOOP;
}

// At least as many registers as an unboxed value takes. The cases of a variant share a register
// where their fields are of one kind, or are all pointers. A float counts twice, since fewer of
// those can be returned.
static size_t register_count(const IrType *type) {
    if (type->kind == TYPE_OPTION && !ir_type_is_aggregate(type->parts[0]))
        return 2 + ir_type_is_float(type->parts[0]);
    if (type->kind == TYPE_OPTION)
        return 1 + register_count(type->parts[0]);
    bool is_variant = type->kind == TYPE_VARIANT;
    size_t total = is_variant;
    size_t most[TYPE_UNIT] = {0};
    for (size_t i = 0; i < (is_variant ? type->part_count : 1); i++) {
        const IrType *fields = is_variant ? type->parts[i] : type;
        size_t used[TYPE_UNIT] = {0};
        for (size_t j = 0; j < fields->part_count; j++) {
            const IrType *field = fields->parts[j];
            TypeKind kind = ir_type_is_scalar(field) ? field->kind : TYPE_DYNAMIC;
            if (++used[kind] <= most[kind])
                continue;
            most[kind]++;
            total += 1U + ir_type_is_float(field);
        }
    }
    return total;
}

// Some functions keep boxed parameters and results, since a host and a call through a closure pass
// single words, and a debugger finds a result in one. A tail call must return in registers.
static void survey_function(Survey *survey, const IrModule *module, IrFunction *function) {
    survey->result = result_place(survey, function);
    survey->result->needs_box |= module->is_for_debugger;
    if (function->joins_tail_calls && survey->result != survey->heap)
        survey->result->needs_box |= register_count(function->result) > MAX_RESULT_REGISTERS;
    if (ir_is_entry(module, function) || function->is_called_by_host || function->is_out_of_line ||
        function->closure_type) {
        survey->result->needs_box = true;
        for (size_t i = 0; i < function->params.count; i++)
            var_place(survey, function->params.items[i])->needs_box = true;
    }
    visit(survey, function->body, NULL);
}

// Propagates `needs_box` backwards along the flows. A value that flows into a boxed place must
// already be boxed, or it would be copied where it used to be shared. For variants it also goes
// forwards.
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
        for (size_t i = 0; i < place->outward.count; i++) {
            Place *next = place->outward.items[i]->to;
            if (!is_open_to_variants(next))
                continue;
            next->needs_box = true;
            VEC_PUSH(survey->arena, &pending, next);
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

// Gives each place that is worth unboxing its unboxed type. The nodes still have their old types.
static void choose_unboxed_places(IrModule *module) {
    Survey survey = {.arena = module->arena,
                     .heap = ARENA_NEW(module->arena, Place),
                     .is_for_debugger = module->is_for_debugger};
    survey.heap->needs_box = true;
    VEC_PUSH(survey.arena, &survey.all, survey.heap);
    for (size_t i = 0; i < module->functions.count; i++)
        survey_function(&survey, module, module->functions.items[i]);
    spread_boxes(&survey);
    for (size_t i = 0; i < survey.all.count; i++)
        if (survey.all.items[i]->gets_new_values)
            unbox_onwards(module, survey.all.items[i]);
}

// The rewrite. With the types of the places chosen, each node is made to give the form, boxed or
// unboxed, that its parent wants. A new record, variant or option is built in that form, and any
// other value is converted.

typedef struct {
    IrModule *module;
    const IrFunction *function;
    const IrType **exit_types; // By label id.
} Unboxer;

// The form in which the node's parts can be read with the least work.
static const IrType *natural_type(const Unboxer *unboxer, const IrNode *node) {
    if (node->op == IR_GET)
        return node->var->type;
    if (node->op == IR_CALL)
        return node->function->result;
    if (node->op == IR_UNWRAP)
        return natural_type(unboxer, ir_last(node))->parts[0];
    bool is_new = (makes_its_value(node) || node->op == IR_UPDATE) && !node->is_static;
    return is_new && can_unbox(node->type) ? ir_unboxed_type(unboxer->module->types, node->type)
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
    case IR_IF:
    case IR_SWITCH: {
        bool is_result = ir_is_choice(node) ? ir_is_branch(node, index) : index + 1 == node->count;
        return is_result && node->type != &ir_unit_type ? node->type
                                                        : natural_type(unboxer, operand);
    }
    default:
        return reads_parts(node, index) ? natural_type(unboxer, operand) : operand->type;
    }
}

// A boxed record is updated straight into another box, if that is where it is going.
static const IrType *own_type(const Unboxer *unboxer, const IrNode *node, const IrType *wanted) {
    if (node->op == IR_UPDATE && !wanted->boxed) {
        const IrNode *base = node->operands[0];
        return base->op == IR_UPDATE ? natural_type(unboxer, node) : natural_type(unboxer, base);
    }
    return makes_its_value(node) || never_returns(node) ? wanted : natural_type(unboxer, node);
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
    return ir_in_form((IrBuilder){unboxer->module, node->span}, node, wanted);
}

void pass_unbox(IrModule *module) {
    choose_unboxed_places(module);
    const IrType **exit_types = ARENA_ARRAY(module->arena, const IrType *, module->label_count);
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        function->body =
            rewrite(&(Unboxer){module, function, exit_types}, function->body, &ir_unit_type);
    }
}
