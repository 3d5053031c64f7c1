// The four passes that copy a function's body: inline, splice, specialise and unroll.
//
// The inline pass leaves ordinary inlining to LLVM. It inlines only where that enables what LLVM
// cannot do: fusing a list that passes from one function to another, or applying a lambda in place.
// The splice pass does the same at every level, for just the calls that take or give a list of
// lines, which would otherwise have to be held whole.
#include <assert.h>

#include "ir/copy.h"
#include "ir/heat.h"
#include "ir/passes/passes.h"
#include "ir/pipeline.h"
#include "ir/walk.h"

// In nodes.
enum {
    MAX_CALLEE_SIZE = 200,
    MAX_CALLER_GROWTH = 1000,
    SPLICE_ALLOWANCE = 20, // How many times as much the splice pass allows of each.
    RATION_BONUS = 4000,   // See ir_ration_settle.
};

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    Map values; // From an immutable local to the lambda or pipeline that it is bound to.
    const size_t *deep_reads;
    size_t counted_vars;
    size_t growth;
    IrRation ration;
    size_t *call_counts; // By the callee's id.
    bool splices;
    Map lines; // The locals that hold a list of lines, and are read just once.
} Inliner;

static IrNode *visit(Inliner *inliner, IrNode *node, IrHeat heat);

static IrNode *known_value(const Inliner *inliner, IrNode *node) {
    node = *ir_value_place(&node);
    if (node->op == IR_GET)
        return map_get(&inliner->values, node->var);
    return node->op == IR_LAMBDA || ir_makes_list(node) ? node : NULL;
}

static bool is_read_once(const IrNode *scope, const IrVar *var) {
    return !var->is_mutable && !var->is_global && ir_most_deep_reads(scope, var) <= 1;
}

// A list that has several readers must be built, whatever is inlined. The variables that this pass
// makes have not been counted, but their scopes are small.
static bool can_vanish(const Inliner *inliner, const IrNode *scope, const IrVar *list) {
    return list->id < inliner->counted_vars ? inliner->deep_reads[list->id] <= 1
                                            : is_read_once(scope, list);
}

// What a sequence binds is out of scope after it, so its lambda could not be copied elsewhere.
static void note_binding(Inliner *inliner, const IrNode *scope, const IrNode *let) {
    assert(let->op == IR_LET);
    IrNode *value = known_value(inliner, ir_last(let));
    if (!value || let->var->is_mutable || let->var->is_global)
        return;
    if (value->op == IR_LAMBDA ? ir_last(let)->op != IR_BLOCK
                               : can_vanish(inliner, scope, let->var))
        map_put(inliner->module->arena, &inliner->values, let->var, value);
}

static bool is_lines(const Inliner *inliner, IrNode *list) {
    list = *ir_value_place(&list);
    if (list->type->kind != TYPE_LIST)
        return false;
    if (list->op == IR_GET)
        return set_has(&inliner->lines, list->var);
    if (list->op == IR_TAIL || (list->op == IR_CALL_RUNTIME && list->runtime == &rt_list_drop))
        return is_lines(inliner, ir_last(list));
    for (size_t i = 0; i < list->count; i++) {
        IrNode *part = list->operands[i];
        bool is_input = list->op == IR_PIPELINE &&
                        (part->op == IR_FROM_LIST || part->op == IR_MAP || part->op == IR_ZIP);
        if (part->op == IR_FROM_LINES || (is_input && is_lines(inliner, ir_last(part))) ||
            (ir_is_result(list, i) && is_lines(inliner, part)))
            return list->op != IR_PIPELINE || ir_ends_in(list, IR_COLLECT);
    }
    return false;
}

static bool returns_lines(const Inliner *inliner, const IrNode *node) {
    bool is_found = node->op == IR_RETURN && is_lines(inliner, ir_last(node));
    for (size_t i = 0; i < ir_child_count(node) && !is_found; i++)
        is_found = returns_lines(inliner, node->operands[i]);
    return is_found;
}

static bool carries_lines(const Inliner *inliner, IrCode code, const IrNode *call) {
    size_t first = call->count - code.params.count;
    for (size_t i = 0; i < code.params.count; i++)
        if (is_lines(inliner, call->operands[first + i]) &&
            is_read_once(code.body, code.params.items[i]))
            return true;
    return call->type->kind == TYPE_LIST &&
           (is_lines(inliner, code.body) || returns_lines(inliner, code.body));
}

static bool is_worth_inlining(const Inliner *inliner, IrCode code, const IrNode *call) {
    if (inliner->splices)
        return carries_lines(inliner, code, call);
    for (size_t i = 0; i < call->count; i++)
        if (known_value(inliner, call->operands[i]))
            return true;
    return call->type->kind == TYPE_LIST &&
           (ir_contains(code.body, IR_COLLECT) || ir_contains(code.body, IR_REVERSE));
}

// A function's only call is not rationed, since that copy takes the place of the original.
static bool is_granted(Inliner *inliner, const IrNode *call, IrHeat heat, size_t size) {
    if (inliner->splices ||
        (call->op == IR_CALL && inliner->call_counts[call->function->id]++ == 1))
        return true;
    return ir_ration_ask(&inliner->ration, ir_rank_of_copy(heat, size), size);
}

// The inlined copy is visited too, since more may now be known about its parameters.
static IrNode *expand(Inliner *inliner, IrCode code, IrNode *call, IrHeat heat) {
    size_t scale = inliner->splices ? SPLICE_ALLOWANCE : 1;
    size_t size = ir_size(code.body, scale * MAX_CALLEE_SIZE);
    if (inliner->growth >= scale * MAX_CALLER_GROWTH || size > scale * MAX_CALLEE_SIZE ||
        !is_worth_inlining(inliner, code, call) || !is_granted(inliner, call, heat, size))
        return call;
    inliner->growth += size;
    return visit(inliner, ir_inline(inliner->module, code, call, call->count - code.params.count),
                 heat);
}

static IrNode *inline_function(Inliner *inliner, IrNode *call, IrHeat heat) {
    assert(call->op == IR_CALL);
    const IrFunction *callee = call->function;
    if (inliner->module->is_for_debugger || callee->is_out_of_line ||
        ir_function_is_recursive(inliner->graph, callee))
        return call;
    return expand(inliner, (IrCode){callee->params, callee->body}, call, heat);
}

static IrNode *inline_lambda(Inliner *inliner, IrNode *call, IrHeat heat) {
    IrNode *callee = call->operands[0];
    const IrNode *lambda = callee->op == IR_BLOCK ? NULL : known_value(inliner, callee);
    if (!lambda || inliner->module->lists_calls)
        return call;
    return expand(inliner, (IrCode){lambda->params, ir_last(lambda)}, call, heat);
}

static IrNode *visit(Inliner *inliner, IrNode *node, IrHeat heat) {
    for (size_t i = 0; i < ir_child_count(node); i++) {
        const IrNode *operand = node->operands[i] =
            visit(inliner, node->operands[i], ir_heat_of_operand(node, i, heat));
        if (inliner->splices && operand->op == IR_LET && is_lines(inliner, ir_last(operand)) &&
            is_read_once(node, operand->var))
            set_add(inliner->module->arena, &inliner->lines, operand->var);
        if (operand->op == IR_LET)
            note_binding(inliner, node, operand);
    }
    if (node->op == IR_CALL)
        return inline_function(inliner, node, heat);
    return node->op == IR_CALL_CLOSURE ? inline_lambda(inliner, node, heat) : node;
}

static Inliner new_inliner(IrModule *module, bool splices) {
    return (Inliner){.module = module,
                     .graph = ir_call_graph_new(module),
                     .deep_reads = ir_count_deep_reads(module),
                     .counted_vars = module->var_count,
                     .splices = splices};
}

// Returns whether anything was inlined. `heats` may be NULL.
static bool inline_calls(Inliner *inliner, const IrHeat *heats) {
    IrModule *module = inliner->module;
    const IrFunction *const *order = ir_callees_first(inliner->graph);
    bool has_grown = false;
    for (size_t i = 0; i < module->functions.count; i++) {
        IrFunction *function = module->functions.items[order[i]->id];
        inliner->growth = 0;
        function->body = visit(inliner, function->body, heats ? heats[function->id] : 0);
        has_grown |= inliner->growth > 0;
    }
    return has_grown;
}

void pass_inline(IrModule *module) {
    Inliner inliner = new_inliner(module, false);
    IrProfile profile = ir_guess_profile(module, inliner.graph);
    inliner.call_counts = profile.call_counts;
    inline_calls(&inliner, profile.heats);
    if (ir_ration_settle(&inliner.ration, profile.size, RATION_BONUS))
        inline_calls(&inliner, profile.heats);
}

void pass_splice(IrModule *module) {
    if (!ir_module_contains(module, IR_FROM_LINES))
        return;
    Inliner inliner = new_inliner(module, true);
    if (inline_calls(&inliner, NULL))
        pass_simplify(module);
}

// The specialise pass clones a higher-order function for each closure that it is known to be given,
// so that the clone calls the closure's code directly. The clone still takes the closure as an
// argument, for its captured values.

// In nodes. The copies together may be as large as the module, and this much larger.
enum {
    MAX_COPIED_SIZE = 500,
    SPARE_SIZE = 5000,
};

typedef struct {
    IrModule *module;
    Map codes; // From an immutable variable to the code of the closure that it is sure to hold.
    Names keys;
    Map copies;        // By a key that names the original and the code for each parameter.
    IrCode *originals; // By id, as they were before this pass. Set only for those it may copy.
    size_t room;
} Specialiser;

static IrFunction *known_code(const Specialiser *specialiser, IrNode *node) {
    node = *ir_value_place(&node);
    if (node->op == IR_GET)
        return map_get(&specialiser->codes, node->var);
    return node->op == IR_CLOSURE ? node->function : NULL;
}

static void note_code(Specialiser *specialiser, const IrVar *var, IrFunction *code) {
    if (code && !var->is_mutable)
        map_put(specialiser->module->arena, &specialiser->codes, var, code);
}

// `codes` has one for each parameter, or NULL where none is known.
static IrFunction *make_copy(Specialiser *specialiser, const IrFunction *original,
                             IrFunction *const *codes) {
    assert(specialiser->originals[original->id].body);
    IrModule *module = specialiser->module;
    IrCode code = ir_copy(module, specialiser->originals[original->id]);
    const char *name =
        arena_format(module->arena, "%s.copy%zu", original->name, specialiser->copies.count + 1);
    IrFunction *copy = ir_function_new(module, name, original->span, code.params, original->result);
    copy->source_name = original->source_name;
    copy->shared_name = original->shared_name ? original->shared_name : original->name;
    copy->body = code.body;
    for (size_t i = 0; i < code.params.count; i++)
        note_code(specialiser, code.params.items[i], codes[i]);
    return copy;
}

static void redirect(Specialiser *specialiser, IrNode *call) {
    Arena *arena = specialiser->module->arena;
    const IrNode *body = specialiser->originals[call->function->id].body;
    IrFunction **codes = ARENA_ARRAY(arena, IrFunction *, call->count + 1);
    bool knows_any = false;
    for (size_t i = 0; i < call->count; i++)
        knows_any |= (codes[i] = known_code(specialiser, call->operands[i])) != NULL;
    if (!knows_any)
        return;
    codes[call->count] = call->function;
    Name key = names_intern_bytes(&specialiser->keys, (const char *)codes,
                                  (call->count + 1) * sizeof(IrFunction *));
    IrFunction *copy = map_get(&specialiser->copies, key);
    size_t size = ir_size(body, MAX_COPIED_SIZE);
    if (!copy && size <= specialiser->room) {
        specialiser->room -= size;
        copy = make_copy(specialiser, call->function, codes);
        map_put(arena, &specialiser->copies, key, copy);
    }
    call->function = copy ? copy : call->function;
}

static IrNode *specialise(void *context, IrNode *node) {
    Specialiser *specialiser = context;
    if (node->op == IR_LET) {
        note_code(specialiser, node->var, known_code(specialiser, ir_last(node)));
    } else if (node->op == IR_CALL && specialiser->originals[node->function->id].body) {
        redirect(specialiser, node);
    } else if (node->op == IR_CALL_CLOSURE && known_code(specialiser, node->operands[0])) {
        node->op = IR_CALL;
        node->function = known_code(specialiser, node->operands[0]);
    }
    return node;
}

static bool takes_closures(const IrFunction *function) {
    for (size_t i = 0; i < function->params.count; i++)
        if (function->params.items[i]->type->kind == TYPE_FUNCTION)
            return !function->closure_type;
    return false;
}

// The walk reaches the clones too, since they are appended to the module.
void pass_specialise(IrModule *module) {
    Specialiser specialiser = {
        .module = module,
        .keys.arena = module->arena,
        .originals = ARENA_ARRAY(module->arena, IrCode, module->functions.count),
        .room = SPARE_SIZE,
    };
    for (size_t i = 0; i < module->functions.count; i++) {
        const IrFunction *function = module->functions.items[i];
        size_t size = ir_size(function->body, MAX_COPIED_SIZE);
        specialiser.room += size;
        if (takes_closures(function) && size <= MAX_COPIED_SIZE)
            specialiser.originals[i] = ir_copy(module, (IrCode){function->params, function->body});
    }
    ir_rewrite(module, specialise, &specialiser);
}

// The unroll pass inlines a recursive function into itself, which LLVM never does. Most calls of
// such a function are at or near its base case, where the call itself is most of the cost.

enum {
    MAX_ROUNDS = 3,
    MAX_UNROLLED_SIZE = 400, // In nodes.
    UNROLLING_BONUS = 5000,  // See ir_ration_settle.
};

static IrNode *inline_own_calls(IrModule *module, const IrFunction *function, IrCode code,
                                IrNode *node) {
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] = inline_own_calls(module, function, code, node->operands[i]);
    return ir_is_call_of(node, function) ? ir_inline(module, code, node, 0) : node;
}

typedef struct {
    IrFunction *function;
    int rounds;
    size_t growth;
    bool branches; // It calls itself more than once, so its calls can far outnumber its depth.
} Unrolling;

static Unrolling plan_unrolling(IrFunction *function) {
    Unrolling plan = {.function = function};
    size_t size = ir_size(function->body, MAX_UNROLLED_SIZE / 2);
    if (size > MAX_UNROLLED_SIZE / 2 || function->joins_tail_calls)
        return plan;
    size_t calls = ir_count_calls(function->body, function);
    plan.branches = calls > 1;
    for (size_t copies = calls; copies > 0 && plan.rounds < MAX_ROUNDS; copies *= calls) {
        if (size + plan.growth + copies * size > MAX_UNROLLED_SIZE)
            break;
        plan.growth += copies * size;
        plan.rounds++;
    }
    return plan;
}

// The tail pass has put a check of the stack before the body. One serves for all the copies.
static void unroll(IrModule *module, Unrolling plan) {
    IrNode *body = plan.function->body;
    assert(body->op == IR_BLOCK && body->operands[0]->op == IR_CHECK_STACK);
    IrCode code = ir_copy(module, (IrCode){plan.function->params, ir_last(body)});
    for (int round = 0; round < plan.rounds; round++)
        inline_own_calls(module, plan.function, code, body);
}

static bool may_unroll(IrRation *ration, const IrProfile *profile, Unrolling plan) {
    IrHeat heat = profile->heats[plan.function->id] + (plan.branches ? IR_LOOP_HEAT : 0);
    return ir_ration_ask(ration, heat, plan.growth);
}

void pass_unroll(IrModule *module) {
    VEC(Unrolling) plans = {0};
    for (size_t i = 0; i < module->functions.count && !module->is_for_debugger; i++) {
        Unrolling plan = plan_unrolling(module->functions.items[i]);
        if (plan.rounds > 0)
            VEC_PUSH(module->arena, &plans, plan);
    }
    if (plans.count == 0)
        return;
    IrProfile profile = ir_guess_profile(module, ir_call_graph_new(module));
    IrRation ration = {0};
    for (size_t i = 0; i < plans.count; i++)
        may_unroll(&ration, &profile, plans.items[i]);
    ir_ration_settle(&ration, profile.size, UNROLLING_BONUS);
    for (size_t i = 0; i < plans.count; i++)
        if (may_unroll(&ration, &profile, plans.items[i]))
            unroll(module, plans.items[i]);
}
