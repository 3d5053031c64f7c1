// Finds a node's free variables, and lifts a copy of a loop out of its function.
#include "ir/outline.h"

#include <assert.h>

#include "ir/boxing.h"
#include "ir/copy.h"
#include "ir/walk.h"

typedef struct {
    Arena *arena;
    Map bound;
    Map seen;
    Map seen_assigned;
    VEC(IrVar *) used;
    VEC(IrVar *) assigned;
} Survey;

static void note_use(Survey *survey, const IrNode *node) {
    IrVar *var = node->var;
    if (var->is_global || set_has(&survey->bound, var))
        return;
    if (set_add(survey->arena, &survey->seen, var))
        VEC_PUSH(survey->arena, &survey->used, var);
    if (node->op != IR_GET && set_add(survey->arena, &survey->seen_assigned, var))
        VEC_PUSH(survey->arena, &survey->assigned, var);
}

static void survey_node(Survey *survey, const IrNode *node) {
    assert(node->op != IR_LAMBDA && node->op != IR_PIPELINE);
    if (node->op == IR_LET)
        set_add(survey->arena, &survey->bound, node->var);
    else if (ir_is_in(node->op, IR_GROUP_VARIABLE))
        note_use(survey, node);
    for (size_t i = 0; i < ir_child_count(node); i++)
        survey_node(survey, node->operands[i]);
}

IrFreeVariables ir_free_variables(Arena *arena, const IrNode *node) {
    Survey survey = {.arena = arena};
    survey_node(&survey, node);
    return (IrFreeVariables){{survey.used.items, survey.used.count},
                             {survey.assigned.items, survey.assigned.count}};
}

typedef struct {
    IrBuilder b;
    IrOutline outline;
    Map copies;            // From each free variable to the function's own.
    VEC(IrLabel *) labels; // For each exit, that of the block which stands in for its target.
} Outliner;

static IrLabel *label_for(Outliner *outliner, IrLoopExit exit) {
    Arena *arena = outliner->b.module->arena;
    for (size_t i = 0; i < outliner->labels.count; i++)
        if (outliner->outline.exits.items[i].label == exit.label)
            return outliner->labels.items[i];
    VEC_PUSH(arena, &outliner->outline.exits, exit);
    VEC_PUSH(arena, &outliner->labels, ir_label_new(outliner->b.module, "exit"));
    return VEC_LAST(&outliner->labels);
}

// A tail call becomes a plain one, since its result still has to be put in the record.
static void redirect(Outliner *outliner, IrNode **place) {
    IrNode *jump = *place;
    IrBuilder b = {outliner->b.module, jump->span};
    IrNode *value = jump->count > 0 ? ir_last(jump) : ir_nothing(b);
    if (value->call_kind == IR_CALL_TAIL)
        value->call_kind = IR_CALL_RECURSIVE;
    IrLoopExit exit = {jump->op == IR_BREAK ? jump->label : NULL, value->type};
    IrLabel *label = label_for(outliner, exit);
    *place = value->type == &ir_unit_type
                 ? ir_block(b, NULL, IR_OPERANDS(value, ir_break(b, label)))
                 : ir_break_with(b, label, value);
}

// Puts the block for an exit around `inner`, which never runs past its end, and returns after it.
static IrNode *catch_exit(const Outliner *outliner, size_t index, IrNode *inner) {
    IrBuilder b = outliner->b;
    const IrType *type = outliner->outline.exits.items[index].type;
    bool has_value = type != &ir_unit_type;
    IrNode *block = ir_diverging(b, outliner->labels.items[index], type, inner);
    IrNodes out = {0};
    IrNodes fields = {0};
    ir_append(b, &fields, ir_int(b, (int64_t)index));
    IrParams assigned = outliner->outline.variables.assigned;
    for (size_t i = 0; i < assigned.count; i++)
        ir_append(b, &fields, ir_get(b, map_get(&outliner->copies, assigned.items[i])));
    if (has_value)
        ir_append(b, &fields, ir_get(b, ir_bind(b, &out, "value", block)));
    else
        ir_append(b, &out, block);
    IrNode *record = ir_boxed_tuple(b, ir_operands_of(&fields));
    return ir_then(b, &out, ir_return(b, ir_cast(b, &ir_opaque_type, record)));
}

// Returns the function's parameters, and appends a LET that unboxes each into its variable.
static IrParams receive(Outliner *outliner, IrParams copies, IrNodes *statements) {
    IrBuilder b = outliner->b;
    IrParams originals = outliner->outline.variables.used;
    IrParams params = ir_params_new(b.module, originals.count);
    for (size_t i = 0; i < originals.count; i++) {
        IrVar *copy = copies.items[i];
        map_put(b.module->arena, &outliner->copies, originals.items[i], copy);
        params.items[i] = ir_var_new(b.module, copy->name, ir_boxed_type(copy->type));
        ir_append(b, statements,
                  ir_let(b, copy, ir_in_form(b, ir_get(b, params.items[i]), copy->type)));
    }
    return params;
}

IrOutline ir_outline_loop(IrModule *module, const IrFunction *owner, const IrNode *loop) {
    assert(loop->type == &ir_unit_type);
    IrBuilder b = {module, loop->span};
    Outliner outliner = {b, .outline.variables = ir_free_variables(module->arena, loop)};
    IrNode root = *loop;
    IrCode code = ir_copy(module, (IrCode){outliner.outline.variables.used, &root});
    IrNodes statements = {0};
    IrParams params = receive(&outliner, code.params, &statements);
    IrPlaces jumps = {0};
    ir_find_jumps_out(module->arena, &code.body, &jumps);
    for (size_t i = 0; i < jumps.count; i++)
        redirect(&outliner, jumps.items[i]);
    for (size_t i = 0; i < outliner.labels.count; i++)
        code.body = catch_exit(&outliner, i, code.body);
    const char *name = arena_format(module->arena, "%s.loop", owner->name);
    outliner.outline.function = ir_function_new(module, name, loop->span, params, &ir_opaque_type);
    outliner.outline.function->body = ir_then(b, &statements, code.body);
    return outliner.outline;
}
