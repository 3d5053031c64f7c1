// One function checks all of a model's invariants. The function of each inbound event calls it
// last, and the host calls it once at the start. It tries each, so that its error can name all that
// are false.
#include "frontend/ipl/lower/lowerer.h"
#include "ir/lists.h"

static Claims invariants_of(const Program *program) {
    Claims invariants = {0};
    for (size_t i = 0; i < program->claims.count; i++)
        if (program->claims.items[i].kind == IR_CLAIM_INVARIANT)
            VEC_PUSH(program->arena, &invariants, program->claims.items[i]);
    return invariants;
}

void lower_declare_invariants(Lowerer *lowerer, IrBuilder b) {
    Claims invariants = invariants_of(lowerer->program);
    if (invariants.count == 0)
        return;
    for (size_t i = 0; i < invariants.count; i++)
        lower_function(lowerer, invariants.items[i].function);
    lowerer->venue.check =
        ir_function_new(b.module, "state.check", b.span, (IrParams){0}, &ir_unit_type);
    lowerer->venue.check->is_out_of_line = true;
}

// A search for a call of `fresh()`.
typedef struct {
    Arena *arena;
    Map seen; // The functions that have been reached.
    VEC(const IrFunction *) waiting;
} Search;

static void reach(Search *search, const IrFunction *function) {
    if (set_add(search->arena, &search->seen, function))
        VEC_PUSH(search->arena, &search->waiting, function);
}

// A closure whose code is not here could be any function.
static bool may_call_fresh(Search *search, const IrNode *node) {
    if ((node->type->kind == TYPE_FUNCTION && node->op != IR_LAMBDA) ||
        (node->op == IR_CALL_RUNTIME && node->runtime == &rt_fresh))
        return true;
    if (node->op == IR_CALL)
        reach(search, node->function);
    for (size_t i = 0; i < ir_child_count(node); i++)
        if (may_call_fresh(search, node->operands[i]))
            return true;
    return false;
}

static bool any_may_call_fresh(Lowerer *lowerer, Claims invariants) {
    Search search = {.arena = lowerer->module->arena};
    for (size_t i = 0; i < invariants.count; i++)
        reach(&search, lower_function(lowerer, invariants.items[i].function));
    while (search.waiting.count > 0)
        if (may_call_fresh(&search, VEC_POP(&search.waiting)->body))
            return true;
    return false;
}

// Calls the formula, and then puts the count behind `fresh()` back as it was.
static IrFunction *define_without_effect(IrBuilder b, IrFunction *formula) {
    IrNodes body = {0};
    IrVar *count = ir_bind(b, &body, "count",
                           ir_call_runtime(b, &rt_venue_fresh_count, &ir_int_type, IR_NO_OPERANDS));
    IrVar *holds = ir_bind(b, &body, "holds", ir_call(b, formula, IR_NO_OPERANDS));
    ir_append(b, &body,
              ir_call_runtime(b, &rt_venue_set_fresh_count, &ir_unit_type,
                              IR_OPERANDS(ir_get(b, count))));
    ir_append(b, &body, ir_return(b, ir_get(b, holds)));
    IrFunction *function =
        ir_function_new(b.module, arena_format(b.module->arena, "%s.apart", formula->name), b.span,
                        (IrParams){0}, &ir_bool_type);
    function->body = ir_block(b, NULL, ir_operands_of(&body));
    return function;
}

// What the check finds. It keeps two variables, however many invariants there are.
typedef struct {
    IrVar *names; // Of those that are false, the latest first.
    IrVar *first; // The index of the first of them.
} Broken;

static IrNode *try_invariant(IrBuilder b, Broken broken, size_t index, Name name,
                             IrFunction *function) {
    IrNode *note_first = ir_when(b, ir_is_empty(b, ir_get(b, broken.names)),
                                 ir_set(b, broken.first, ir_int(b, (int64_t)index)));
    IrNode *quoted = ir_text(b, arena_format(b.module->arena, "`%s`", name));
    IrNode *note_name = ir_set(b, broken.names, ir_cons(b, quoted, ir_get(b, broken.names)));
    return ir_when(b, ir_not(b, ir_call(b, function, IR_NO_OPERANDS)),
                   ir_block(b, NULL, IR_OPERANDS(note_first, note_name)));
}

static IrNode *join(IrBuilder b, IrNode *texts, const char *separator) {
    return ir_call_runtime(b, &rt_string_join, &ir_string_type,
                           IR_OPERANDS(texts, ir_text(b, separator)));
}

// Gives "broken invariant `a`" or "broken invariants `a`, `b`".
static IrNode *describe_broken(IrBuilder b, IrVar *names) {
    IrNode *opening = ir_if(b, ir_is_empty(b, ir_tail(b, ir_get(b, names))),
                            ir_text(b, "broken invariant"), ir_text(b, "broken invariants"));
    IrNode *listed = join(b, ir_reverse(b, ir_get(b, names)), ", ");
    return join(b, ir_node(b, IR_LIST, names->type, IR_OPERANDS(opening, listed)), " ");
}

// The error is at the first that is false.
static IrNode *report_broken(IrBuilder b, Broken broken, Claims invariants) {
    IrNodes setup = {0};
    IrVar *message = ir_bind(b, &setup, "message", describe_broken(b, broken.names));
    IrNodes failures = {0};
    for (size_t i = 0; i < invariants.count; i++) {
        IrBuilder at = {b.module, invariants.items[i].span};
        ir_append(b, &failures,
                  ir_call_runtime(at, &rt_fail, &ir_unit_type, IR_OPERANDS(ir_get(at, message))));
    }
    return ir_then(b, &setup,
                   failures.count == 1
                       ? failures.items[0]
                       : lower_switch_on_index(b, ir_get(b, broken.first), &failures));
}

void lower_define_invariants(Lowerer *lowerer) {
    IrFunction *check = lowerer->venue.check;
    if (!check)
        return;
    IrBuilder b = {lowerer->module, check->span};
    Claims invariants = invariants_of(lowerer->program);
    bool guards_count = any_may_call_fresh(lowerer, invariants);
    IrNodes body = {0};
    Broken broken = {
        .names = ir_bind_mutable(b, &body, "broken",
                                 ir_empty(b, ir_list_type(b.module->types, &ir_string_type)))};
    broken.first = ir_bind_mutable(b, &body, "first", ir_int(b, 0));
    for (size_t i = 0; i < invariants.count; i++) {
        Claim claim = invariants.items[i];
        IrBuilder at = {b.module, claim.span};
        IrFunction *function = lower_function(lowerer, claim.function);
        if (guards_count)
            function = define_without_effect(at, function);
        map_put(b.module->arena, &lowerer->invariants, claim.function, function);
        ir_append(b, &body, try_invariant(at, broken, i, claim.name.name, function));
    }
    ir_append(b, &body,
              ir_when(b, ir_not(b, ir_is_empty(b, ir_get(b, broken.names))),
                      report_broken(b, broken, invariants)));
    check->body = ir_block(b, NULL, ir_operands_of(&body));
}
