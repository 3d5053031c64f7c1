// Marks the lists of lines that are made on demand (see pipeline.h): each that a pipeline or a peek
// reads, directly or through a variable that is read only once, and each that is made from one.
//
// A lazy list shows in the output of a program that fails. So this pass runs before any optional
// inlining, and the same lists are lazy at every level of optimisation.
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

typedef struct {
    IrModule *module;
    const IrNode *body; // Of the function that is being visited.
    const size_t *reads;
    const size_t *deep_reads;
    Map lines;     // The pipelines that make a list from lines, and the TAILs of such lists.
    Map bound;     // From a local that no path reads deeply twice, to its LET of such a list.
    IrNode *guard; // The statement just visited, if it fails when such a local is empty.
} Marker;

static IrNode *producer_of(const Marker *marker, IrNode *list);

static IrNode *producer_for(const Marker *marker, const IrVar *var) {
    const IrNode *let = map_get(&marker->bound, var);
    return let ? producer_of(marker, ir_last(let)) : NULL;
}

// Returns the node that makes this list of lines, if nothing else reads that.
static IrNode *producer_of(const Marker *marker, IrNode *list) {
    list = *ir_value_place(&list);
    if (list->op != IR_GET)
        return set_has(&marker->lines, list) ? list : NULL;
    IrNode *producer = producer_for(marker, list->var);
    size_t id = list->var->id;
    return producer && marker->reads[id] == marker->deep_reads[id] ? producer : NULL;
}

static IrNode *note_lines(Marker *marker, IrNode *pipeline) {
    if (ir_only_gathers(pipeline, IR_COLLECT))
        set_add(marker->module->arena, &marker->lines, pipeline);
    return pipeline;
}

static bool make_lazy(IrNode *producer) {
    if (producer && producer->op == IR_PIPELINE)
        ir_last(producer)->is_lazy = true;
    return producer != NULL;
}

static void visit_let(Marker *marker, IrNode *let) {
    const IrVar *var = let->var;
    IrNode *producer = var->is_mutable || var->is_global ? NULL : producer_of(marker, ir_last(let));
    if (!producer || ir_most_deep_reads(marker->body, var) > 1)
        return;
    map_put(marker->module->arena, &marker->bound, var, let);
    if (marker->reads[var->id] > 0 && marker->deep_reads[var->id] == 0)
        make_lazy(producer);
}

// A list that is chosen, such as a file's lines or else the input's, becomes a choice of handles.

static bool is_only_lines(const IrNode *list) {
    if (!ir_is_choice(list) && !(ir_is_sequence(list) && list->count > 0))
        return list->op == IR_UNREACHABLE ||
               (ir_only_gathers(list, IR_COLLECT) && list->count == 2 &&
                list->operands[0]->op == IR_FROM_LINES);
    for (size_t i = 0; i < list->count; i++)
        if (ir_is_result(list, i) && !is_only_lines(list->operands[i]))
            return false;
    return true;
}

static IrNode *handle_of(IrNode *list) {
    if (list->op == IR_PIPELINE)
        return ir_last(list->operands[0]);
    for (size_t i = 0; i < list->count; i++)
        if (ir_is_result(list, i))
            list->operands[i] = handle_of(list->operands[i]);
    list->type = &ir_dynamic_type;
    return list;
}

static IrNode *visit_choice(Marker *marker, IrNode *choice) {
    if (choice->type->kind != TYPE_LIST || choice->type->parts[0] != &ir_string_type ||
        !is_only_lines(choice))
        return choice;
    IrBuilder b = {marker->module, choice->span};
    return note_lines(marker, ir_list_from(b, IR_OPERANDS(ir_from_lines(b, handle_of(choice)))));
}

// Gives a ZIP the handle of its list, if that is nothing but lines. Returns whether it has.
static bool zip_with_handle(const Marker *marker, IrNode *zip) {
    IrNode *list = ir_last(zip);
    IrNode *owner = zip;
    if (list->op == IR_GET && marker->reads[list->var->id] == 1)
        owner = map_get(&marker->bound, list->var);
    if (!owner || !producer_of(marker, list) || !is_only_lines(ir_last(owner)))
        return false;
    owner->operands[0] = handle_of(ir_last(owner));
    if (owner != zip) {
        list->type = list->var->type = &ir_dynamic_type;
        list->var->is_from_source = false; // A debugger would show the handle.
    }
    return true;
}

// Besides its source, the lines may be a ZIP's other list, or what a MAP makes for a FLATTEN.
static IrNode *visit_pipeline(Marker *marker, IrNode *pipeline) {
    IrNode *source = pipeline->operands[0];
    if (source->op != IR_FROM_LIST)
        return source->op == IR_FROM_LINES ? note_lines(marker, pipeline) : pipeline;
    source->is_lazy = make_lazy(producer_of(marker, ir_last(source)));
    IrNode *stage = pipeline->operands[1];
    bool brings_lines = stage->op == IR_ZIP
                            ? zip_with_handle(marker, stage)
                            : stage->op == IR_MAP && producer_of(marker, ir_last(stage));
    return source->is_lazy || brings_lines ? note_lines(marker, pipeline) : pipeline;
}

// To skip items of a list that exists is cheaper than any pipeline, so a front end does not write
// one. These turn the two ways of skipping into stages, where the list is one of lines.

static IrNode *visit_drop(Marker *marker, IrNode *call) {
    if (!ir_is_leaf(call->operands[0]) || !make_lazy(producer_of(marker, ir_last(call))))
        return call;
    IrBuilder b = {marker->module, call->span};
    IrNode *source = ir_from_lazy_list(b, ir_last(call));
    IrNode *drop = ir_node(b, IR_DROP, source->type, IR_OPERANDS(call->operands[0]));
    return note_lines(marker, ir_list_from(b, IR_OPERANDS(source, drop)));
}

// Returns the local that the statement requires to have items, as ir_require_items does, or NULL.
static IrVar *guarded_by(const IrNode *node) {
    if (!node || node->op != IR_IF || node->count != 3 || node->type != &ir_unit_type)
        return NULL;
    const IrNode *test = node->operands[0];
    const IrNode *failure = node->operands[1];
    bool is_guard = test->op == IR_IS_EMPTY && ir_last(test)->op == IR_GET &&
                    failure->op == IR_CALL_RUNTIME && failure->runtime == &rt_fail &&
                    ir_last(failure)->op == IR_STRING && ir_is_sequence(ir_last(node)) &&
                    ir_last(node)->count == 0;
    return is_guard ? ir_last(test)->var : NULL;
}

// A tail of a list that has other peeks is left for the defer pass to split.
static IrNode *visit_tail(Marker *marker, IrNode *guard, IrNode *tail) {
    const IrVar *var = ir_last(tail)->op == IR_GET ? ir_last(tail)->var : NULL;
    if (!make_lazy(var ? producer_for(marker, var) : producer_of(marker, ir_last(tail))))
        return tail;
    if (!var || var != guarded_by(guard) || marker->reads[var->id] != 2) {
        set_add(marker->module->arena, &marker->lines, tail);
        return tail;
    }
    IrBuilder b = {marker->module, guard->operands[1]->span};
    IrNode *source = ir_from_lazy_list(b, ir_last(tail));
    IrNode *check = ir_node(b, IR_NONEMPTY, source->type, IR_OPERANDS(ir_last(guard->operands[1])));
    IrNode *drop = ir_node(b, IR_DROP, source->type, IR_OPERANDS(ir_int(b, 1)));
    *guard = *ir_nothing(b);
    return note_lines(marker, ir_list_from(b, IR_OPERANDS(source, check, drop)));
}

// A negative index takes all the lines, since the error gives their number.
static IrNode *visit_nth(const Marker *marker, IrNode *call) {
    if (!make_lazy(producer_of(marker, ir_last(call))))
        return call;
    IrBuilder b = {marker->module, call->span};
    IrNodes out = {0};
    IrVar *index = ir_bind(b, &out, "index", call->operands[0]);
    const IrType *option = ir_compound_type(b.module->types, TYPE_OPTION, &call->type, 1);
    IrVar *latest = ir_bind_mutable(b, &out, "latest", ir_empty(b, option));
    IrVar *count = ir_bind_mutable(b, &out, "count", ir_int(b, 0));
    IrVar *item = ir_var_new(b.module, "item", call->type);
    IrNode *keep = ir_set(b, latest, ir_node(b, IR_SOME, option, IR_OPERANDS(ir_get(b, item))));
    IrNode *body =
        ir_block(b, NULL, IR_OPERANDS(keep, ir_update(b, count, IR_ADD_IN_RANGE, ir_int(b, 1))));
    IrVar *wanted = ir_bind(b, &out, "wanted",
                            ir_if(b, ir_compare(b, IR_LESS, ir_get(b, index), ir_int(b, 0)),
                                  ir_int(b, INT64_MAX),
                                  ir_binary(b, IR_ADD_SATURATING, ir_get(b, index), ir_int(b, 1))));
    ir_append(b, &out, ir_each_of_first(b, ir_get(b, wanted), ir_last(call), item, body));
    IrNode *fail = ir_call_runtime(b, &rt_fail_line_index, &ir_unit_type,
                                   IR_OPERANDS(ir_get(b, index), ir_get(b, count)));
    ir_append(b, &out,
              ir_when(b, ir_compare(b, IR_LESS, ir_get(b, count), ir_get(b, wanted)), fail));
    return ir_then(b, &out, ir_node(b, IR_UNWRAP, call->type, IR_OPERANDS(ir_get(b, latest))));
}

// A set of lines may be far smaller than their list.
static IrNode *visit_set(const Marker *marker, IrNode *call) {
    if (!make_lazy(producer_of(marker, ir_last(call))))
        return call;
    IrBuilder b = {marker->module, call->span};
    IrParams params = IR_PARAMS(b, ir_var_new(b.module, "set", call->type),
                                ir_var_new(b.module, "item", call->type->parts[0]));
    IrOperands operands =
        IR_OPERANDS(call->operands[0], ir_get(b, params.items[0]), ir_get(b, params.items[1]));
    IrNode *insert = ir_lambda(b, params, ir_call_runtime(b, &rt_set_insert, call->type, operands));
    IrNode *fold = ir_stage(b, IR_FOLD, call->type, ir_empty(b, call->type), insert);
    return ir_pipeline(b, IR_OPERANDS(ir_from_lazy_list(b, ir_last(call)), fold));
}

static IrNode *visit(void *context, IrNode *node) {
    Marker *marker = context;
    if (marker->lines.count == 0 && node->op != IR_PIPELINE)
        return node;
    IrNode *guard = marker->guard;
    if (node->op != IR_GET || node->var != guarded_by(guard))
        marker->guard = guarded_by(node) ? node : NULL;
    if (node->op == IR_LET)
        visit_let(marker, node);
    else if (ir_is_peek(node))
        make_lazy(producer_of(marker, ir_last(node)));
    else if (node->op == IR_PIPELINE)
        return visit_pipeline(marker, node);
    else if (node->op == IR_TAIL)
        return visit_tail(marker, guard, node);
    else if (node->op == IR_CALL_RUNTIME && node->runtime == &rt_list_drop)
        return visit_drop(marker, node);
    else if (node->op == IR_CALL_RUNTIME && node->runtime == &rt_set_of_list)
        return visit_set(marker, node);
    else if (node->op == IR_CALL_RUNTIME && node->runtime == &rt_list_nth)
        return visit_nth(marker, node);
    return ir_is_choice(node) ? visit_choice(marker, node) : node;
}

void pass_lazy(IrModule *module) {
    if (!ir_module_contains(module, IR_FROM_LINES))
        return;
    Marker marker = {module, .reads = ir_count_reads(module),
                     .deep_reads = ir_count_deep_reads(module)};
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[i];
        marker.body = function->body;
        function->body = ir_rewrite_tree(function->body, visit, &marker);
    }
}
