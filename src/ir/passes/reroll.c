// Rolls the usual ways of walking a list by hand into pipelines, so that they fuse as builtins do.
// One that makes a list becomes a MAP that gives the few items which one round adds, and a FLATTEN.
// The loop pass never builds those small lists, and the items are made in the same order as before.
#include "ir/copy.h"
#include "ir/lists.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

// In nodes. A larger body would not be inlined, and so would seldom be fused.
enum {
    MAX_ROLLED_SIZE = 200
};

static bool is_read_of(const IrNode *node, const IrVar *var) {
    return node->op == IR_GET && node->var == var;
}

static bool is_idle(const IrNode *node) {
    for (size_t i = 0; ir_is_sequence(node) && i < node->count; i++)
        if (!is_idle(node->operands[i]))
            return false;
    return ir_is_sequence(node);
}

// Skips the blocks around a node that do nothing else.
static IrNode *core_of(IrNode *node) {
    for (size_t i = 0; ir_is_sequence(node) && i + 1 < node->count; i++)
        if (!is_idle(node->operands[i]))
            return node;
    return ir_is_sequence(node) && node->count > 0 ? core_of(ir_last(node)) : node;
}

// Whether the node assigns only to `list` and to variables that it binds. `own` gathers those.
// The body of a stage may assign to nothing else.
static bool keeps_to_itself(Arena *arena, const IrNode *node, const IrVar *list, Map *own) {
    if (node->op == IR_LET)
        set_add(arena, own, node->var);
    bool keeps = node->op != IR_SET || node->var == list || set_has(own, node->var);
    for (size_t i = 0; i < ir_child_count(node) && keeps; i++)
        keeps = keeps_to_itself(arena, node->operands[i], list, own);
    return keeps;
}

// Appends the two stages that pass on each element of `round`, a list that is made from `item`.
static void append_rounds(IrBuilder b, IrNodes *parts, IrVar *item, IrNode *round) {
    ir_append(b, parts,
              ir_stage(b, IR_MAP, round->type, NULL, ir_lambda(b, IR_PARAMS(b, item), round)));
    ir_append(b, parts, ir_node(b, IR_FLATTEN, round->type->parts[0], IR_NO_OPERANDS));
}

// Structural recursion: a function that returns a fixed list when one parameter is empty, and
// otherwise puts some items before its own result for that parameter's tail. Or it is a fold, which
// calls itself last, with that tail and a new value for one other parameter. The work is done on a
// copy of the function, which is thrown away if it turns out to have another form.

typedef struct {
    IrModule *module;
    const IrFunction *function;
    IrParams params;
    IrVar *list; // The parameter that is walked.
    IrVar *item;
    IrVar *total; // The parameter that a fold changes.
    Map rests;    // The variables that hold its tail.
} Recursion;

static bool is_rest(const Recursion *recursion, IrNode *node) {
    node = core_of(node);
    return node->op == IR_GET ? set_has(&recursion->rests, node->var)
                              : node->op == IR_TAIL && is_read_of(ir_last(node), recursion->list);
}

// Rewrites code that runs when the list has items, so that it takes the first from `item`.
static IrNode *use_item(Recursion *recursion, IrNode *node) {
    IrBuilder b = {recursion->module, node->span};
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = use_item(recursion, node->operands[i]);
    if (ir_is_peek(node) && is_read_of(ir_last(node), recursion->list))
        return node->op == IR_HEAD ? ir_get(b, recursion->item) : ir_bool(b, false);
    if (node->op == IR_IF && node->count == 3 && node->operands[0]->op == IR_SCALAR)
        return node->operands[node->operands[0]->scalar ? 1 : 2];
    if (node->op != IR_LET || node->var->is_mutable || !is_rest(recursion, ir_last(node)))
        return node;
    set_add(b.module->arena, &recursion->rests, node->var);
    return ir_nothing(b);
}

static bool goes_on_to_rest(const Recursion *recursion, const IrNode *call) {
    for (size_t i = 0; i < call->count; i++) {
        const IrVar *param = recursion->params.items[i];
        if (param == recursion->list
                ? !is_rest(recursion, call->operands[i])
                : param != recursion->total && !is_read_of(call->operands[i], param))
            return false;
    }
    return true;
}

// Puts the empty list in place of the call that ends each result. Returns false if one has none.
static bool cut_recursion(const Recursion *recursion, IrNode **place) {
    IrNode *node = *place;
    if (ir_is_call_of(node, recursion->function)) {
        *place = ir_empty((IrBuilder){recursion->module, node->span}, node->type);
        return goes_on_to_rest(recursion, node);
    }
    if (node->op == IR_CONS)
        return cut_recursion(recursion, &node->operands[1]);
    for (size_t i = 0; i < node->count; i++)
        if (ir_is_result(node, i) && !cut_recursion(recursion, &node->operands[i]))
            return false;
    return ir_is_choice(node) || ir_is_sequence(node) || node->op == IR_UNREACHABLE;
}

// The same for a fold, where the new total takes the place of the call.
static bool cut_tail_calls(const Recursion *recursion, IrNode **place) {
    IrNode *node = *place;
    if (ir_is_call_of(node, recursion->function)) {
        for (size_t i = 0; i < node->count; i++) {
            IrVar *param = recursion->params.items[i];
            if (param == recursion->total)
                *place = node->operands[i];
        }
        return goes_on_to_rest(recursion, node);
    }
    for (size_t i = 0; i < node->count; i++)
        if (ir_is_result(node, i) && !cut_tail_calls(recursion, &node->operands[i]))
            return false;
    node->type = recursion->total->type;
    return ir_is_choice(node) || ir_is_sequence(node) || node->op == IR_UNREACHABLE;
}

// Returns the first parameter but the list that a tail call changes, or NULL.
static IrVar *find_total(const Recursion *recursion, const IrNode *node) {
    IrVar *total = NULL;
    for (size_t i = 0; i < node->count && !total; i++) {
        if (ir_is_result(node, i))
            total = find_total(recursion, node->operands[i]);
        else if (ir_is_call_of(node, recursion->function) &&
                 recursion->params.items[i] != recursion->list &&
                 !is_read_of(node->operands[i], recursion->params.items[i]))
            total = recursion->params.items[i];
    }
    return total;
}

static bool needs_more_than_item(const Recursion *recursion, const IrNode *node) {
    bool needs = ir_is_call_of(node, recursion->function) || is_read_of(node, recursion->list) ||
                 (node->op == IR_GET && set_has(&recursion->rests, node->var));
    for (size_t i = 0; i < ir_child_count(node) && !needs; i++)
        needs = needs_more_than_item(recursion, node->operands[i]);
    return needs;
}

// Finds the parameter that the IF first tests for emptiness, and what it gives in each case.
static bool split_on_emptiness(Recursion *recursion, IrNode *choice, IrNode **base, IrNode **step) {
    if (choice->op != IR_IF)
        return false;
    bool is_negated = choice->operands[0]->op == IR_NOT;
    const IrNode *test = is_negated ? ir_last(choice->operands[0]) : choice->operands[0];
    for (size_t i = 0; test->op == IR_IS_EMPTY && i < recursion->params.count; i++)
        if (is_read_of(ir_last(test), recursion->params.items[i]))
            recursion->list = recursion->params.items[i];
    IrBuilder b = {recursion->module, choice->span};
    IrOperands others = {choice->operands + 2, choice->count - 2};
    IrNode *otherwise =
        others.count == 1 ? ir_last(choice) : ir_node(b, IR_IF, choice->type, others);
    *base = core_of(is_negated ? otherwise : choice->operands[1]);
    *step = is_negated ? choice->operands[1] : otherwise;
    return recursion->list && recursion->list->type->kind == TYPE_LIST;
}

// Returns a copy of the function's body as an expression, and sets the copy's parameters.
static IrNode *copy_as_value(Recursion *recursion, IrFunction *function) {
    IrBuilder b = {recursion->module, function->span};
    IrNode *call = ir_call(b, function, ir_get_all(b, function->params));
    IrNode *inlined = ir_inline(b.module, (IrCode){function->params, function->body}, call, 0);
    recursion->params = ir_params_new(b.module, function->params.count);
    for (size_t i = 0; i < function->params.count; i++)
        recursion->params.items[i] = inlined->operands[i]->var;
    return core_of(ir_last(inlined));
}

static bool calls(const IrNode *node, const IrFunction *function) {
    bool is_found = ir_is_call_of(node, function);
    for (size_t i = 0; i < ir_child_count(node) && !is_found; i++)
        is_found = calls(node->operands[i], function);
    return is_found;
}

static bool may_be_structural(const IrFunction *function) {
    bool takes_list = false;
    for (size_t i = 0; i < function->params.count; i++) {
        if (function->params.items[i]->is_mutable)
            return false;
        takes_list |= function->params.items[i]->type->kind == TYPE_LIST;
    }
    return takes_list && function->result != &ir_unit_type &&
           ir_size(function->body, MAX_ROLLED_SIZE) <= MAX_ROLLED_SIZE &&
           calls(function->body, function);
}

static IrNode *list_of_rounds(IrBuilder b, const Recursion *recursion, IrNode *base, IrNode *step) {
    IrNodes parts = {0};
    ir_append(b, &parts, ir_from_list(b, ir_get(b, recursion->list)));
    append_rounds(b, &parts, recursion->item, step);
    IrNode *end = is_read_of(base, recursion->list) ? ir_empty(b, base->type) : base;
    ir_append(b, &parts, ir_node(b, IR_COLLECT, base->type, IR_OPERANDS(end)));
    return ir_pipeline(b, ir_operands_of(&parts));
}

// The total is a parameter of the function, of the FOLD and of what follows, so two are copies.
static IrNode *fold_of_rounds(IrBuilder b, const Recursion *recursion, IrNode *base, IrNode *step) {
    IrCode round =
        ir_copy(b.module, (IrCode){IR_PARAMS(b, recursion->total, recursion->item), step});
    IrCode end = ir_copy(b.module, (IrCode){IR_PARAMS(b, recursion->total), base});
    IrNode *fold = ir_fold(b, ir_get(b, recursion->list), ir_get(b, recursion->total),
                           ir_lambda(b, round.params, round.body));
    IrNodes out = {0};
    ir_append(b, &out, ir_let(b, end.params.items[0], fold));
    return ir_then(b, &out, end.body);
}

static void roll_recursion(IrModule *module, IrFunction *function) {
    Recursion recursion = {.module = module, .function = function};
    IrNode *base = NULL;
    IrNode *step = NULL;
    if (!split_on_emptiness(&recursion, copy_as_value(&recursion, function), &base, &step))
        return;
    recursion.item = ir_var_new(module, "item", recursion.list->type->parts[0]);
    step = use_item(&recursion, step);
    recursion.total = find_total(&recursion, step);
    bool has_form = recursion.total ? !needs_more_than_item(&recursion, base) &&
                                          cut_tail_calls(&recursion, &step)
                                    : function->result->kind == TYPE_LIST && ir_is_leaf(base) &&
                                          cut_recursion(&recursion, &step);
    if (!has_form || needs_more_than_item(&recursion, step) ||
        !keeps_to_itself(module->arena, step, NULL, &(Map){0}))
        return;
    IrBuilder b = {module, function->span};
    function->params = recursion.params;
    function->body = ir_return(
        b, (recursion.total ? fold_of_rounds : list_of_rounds)(b, &recursion, base, step));
}

// Accumulation: a variable that starts as the empty list, and then a `for` loop that does nothing
// to it but put items before it.

typedef struct {
    IrModule *module;
    size_t *assignments; // By id.
} Roller;

static bool is_prepending(const IrNode *node, const IrVar *list) {
    return node->op == IR_SET && node->var == list && ir_last(node)->op == IR_CONS &&
           is_read_of(ir_last(ir_last(node)), list);
}

// Counts the statements that put an item before the list, and are the last thing that a round does.
static size_t count_last_prependings(const IrNode *node, const IrVar *list) {
    size_t count = is_prepending(node, list);
    for (size_t i = 0; i < node->count; i++)
        count += ir_is_result(node, i) ? count_last_prependings(node->operands[i], list) : 0;
    return count;
}

static size_t count_uses(const IrNode *node, const IrVar *var) {
    size_t count = ir_is_in(node->op, IR_GROUP_VARIABLE) && node->var == var;
    for (size_t i = 0; i < ir_child_count(node); i++)
        count += count_uses(node->operands[i], var);
    return count;
}

// Turns a round's statement into the list of what it adds.
static IrNode *added_by(IrModule *module, IrNode *node, const IrVar *list) {
    IrBuilder b = {module, node->span};
    if (is_prepending(node, list))
        return ir_cons(b, ir_last(node)->operands[0], ir_empty(b, list->type));
    if (count_last_prependings(node, list) == 0)
        return ir_node(b, IR_BLOCK, list->type, IR_OPERANDS(node, ir_empty(b, list->type)));
    for (size_t i = 0; i < node->count; i++)
        if (ir_is_result(node, i))
            node->operands[i] = added_by(module, node->operands[i], list);
    node->type = list->type;
    return node;
}

static bool only_accumulates(const Roller *roller, const IrNode *loop, const IrVar *list) {
    if (!ir_ends_in(loop, IR_EACH) || ir_size(loop, MAX_ROLLED_SIZE) > MAX_ROLLED_SIZE)
        return false;
    const IrNode *each = ir_last(loop);
    size_t count = count_last_prependings(ir_last(each), list);
    return each->count == 1 && !each->params.items[0]->is_mutable && count > 0 &&
           count == roller->assignments[list->id] && count_uses(loop, list) == 2 * count &&
           !ir_can_jump_out(loop) && keeps_to_itself(roller->module->arena, each, list, &(Map){0});
}

// Returns whether the LET now binds the result of the loop, which is then no longer needed.
static bool roll_loop(const Roller *roller, IrNode *let, IrNode *statement) {
    if (let->op != IR_LET || ir_last(let)->op != IR_EMPTY || let->var->is_global ||
        let->var->type->kind != TYPE_LIST)
        return false;
    IrNode *loop =
        statement->op == IR_BLOCK && statement->count == 1 ? ir_last(statement) : statement;
    if (!only_accumulates(roller, loop, let->var))
        return false;
    IrBuilder b = {roller->module, loop->span};
    const IrNode *each = ir_last(loop);
    IrNodes parts = {0};
    for (size_t i = 0; i + 1 < loop->count; i++)
        ir_append(b, &parts, loop->operands[i]);
    append_rounds(b, &parts, each->params.items[0], added_by(b.module, ir_last(each), let->var));
    ir_append(b, &parts, ir_node(b, IR_REVERSE, let->var->type, IR_OPERANDS(ir_last(let))));
    let->operands[0] = ir_pipeline(b, ir_operands_of(&parts));
    let->var->is_mutable = false;
    return true;
}

static IrNode *roll_loops(void *roller, IrNode *block) {
    if (block->op != IR_BLOCK)
        return block;
    size_t kept = 0;
    for (size_t i = 0; i < block->count; i++)
        if (kept == 0 || !roll_loop(roller, block->operands[kept - 1], block->operands[i]))
            block->operands[kept++] = block->operands[i];
    block->count = kept;
    return block;
}

// A FOLD that does nothing to its list but put an item before it, or leave it as it is.

// Appends the place of the list in each result. Returns false if a result has another form.
static bool find_ends(Arena *arena, IrNode **place, const IrVar *list, IrPlaces *ends) {
    IrNode *node = *place;
    IrNode **end = node->op == IR_CONS ? &node->operands[1] : place;
    if (is_read_of(*end, list)) {
        VEC_PUSH(arena, ends, end);
        return true;
    }
    for (size_t i = 0; i < node->count; i++)
        if (ir_is_result(node, i) && !find_ends(arena, &node->operands[i], list, ends))
            return false;
    return ir_is_choice(node) || ir_is_sequence(node) || node->op == IR_UNREACHABLE;
}

static IrNode *roll_fold(void *module, IrNode *pipeline) {
    if (!ir_ends_in(pipeline, IR_FOLD) || pipeline->type->kind != TYPE_LIST)
        return pipeline;
    IrBuilder b = {module, pipeline->span};
    IrNode *fold = ir_last(pipeline);
    const IrVar *list = fold->params.items[0];
    IrPlaces ends = {0};
    if (fold->count != 2 || !find_ends(b.module->arena, &fold->operands[1], list, &ends) ||
        count_uses(ir_last(fold), list) != ends.count)
        return pipeline;
    for (size_t i = 0; i < ends.count; i++)
        *ends.items[i] = ir_empty(b, list->type);
    IrNodes parts = {0};
    for (size_t i = 0; i + 1 < pipeline->count; i++)
        ir_append(b, &parts, pipeline->operands[i]);
    append_rounds(b, &parts, fold->params.items[1], ir_last(fold));
    ir_append(b, &parts, ir_node(b, IR_REVERSE, list->type, IR_OPERANDS(fold->operands[0])));
    return ir_pipeline(b, ir_operands_of(&parts));
}

static IrNode *count_assignment(void *assignments, IrNode *node) {
    if (node->op == IR_SET)
        ((size_t *)assignments)[node->var->id]++;
    return node;
}

// A step limit counts calls, and a debugger or an error may show them.
void pass_reroll(IrModule *module) {
    if (module->counts_steps || module->is_for_debugger || module->lists_calls)
        return;
    Roller roller = {module, ARENA_ARRAY(module->arena, size_t, module->var_count)};
    ir_rewrite(module, count_assignment, roller.assignments);
    ir_rewrite(module, roll_loops, &roller);
    for (size_t i = 0; i < module->functions.count; i++)
        if (may_be_structural(module->functions.items[i]))
            roll_recursion(module, module->functions.items[i]);
    ir_rewrite(module, roll_fold, module);
}
