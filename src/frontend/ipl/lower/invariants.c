// One function checks all of a model's invariants. The function of each inbound event calls it
// last, and the host calls it once at the start:
//
//     state.check() { let a = a.invariant()  let b = b.invariant()  if !(a && b) then fail }
#include "frontend/ipl/lower/lowerer.h"
#include "ir/lists.h"

void lower_declare_invariants(Lowerer *lowerer, IrBuilder b) {
    const Program *program = lowerer->program;
    for (size_t i = 0; i < program->claims.count; i++) {
        if (program->claims.items[i].kind != IR_CLAIM_INVARIANT)
            continue;
        lower_function(lowerer, program->claims.items[i].function);
        if (lowerer->venue.check)
            continue;
        lowerer->venue.check =
            ir_function_new(b.module, "state.check", b.span, (IrParams){0}, &ir_unit_type);
        lowerer->venue.check->is_out_of_line = true;
    }
}

// A search for a call of `fresh()`.
typedef struct {
    Arena *arena;
    Map seen; // The functions that have been reached.
    VEC(const IrFunction *) waiting;
} Search;

// A closure could be any function.
static bool may_be_fresh(Search *search, const IrNode *node) {
    if (node->op == IR_CALL_CLOSURE || (node->op == IR_CALL_RUNTIME && node->runtime == &rt_fresh))
        return true;
    if (node->op == IR_CALL && set_add(search->arena, &search->seen, node->function))
        VEC_PUSH(search->arena, &search->waiting, node->function);
    for (size_t i = 0; i < ir_child_count(node); i++)
        if (may_be_fresh(search, node->operands[i]))
            return true;
    return false;
}

// `search` is kept for the next function, so that what they share is not searched again.
static bool may_call_fresh(Search *search, const IrFunction *function) {
    VEC_PUSH(search->arena, &search->waiting, function);
    while (search->waiting.count > 0) {
        if (!may_be_fresh(search, VEC_POP(&search->waiting)->body))
            continue;
        *search = (Search){.arena = search->arena};
        return true;
    }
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

typedef struct {
    const Claim *claim;
    IrVar *holds;
} Trial;

typedef VEC(Trial) Trials;

static IrNode *join(IrBuilder b, IrNode *texts, const char *separator) {
    return ir_call_runtime(b, &rt_string_join, &ir_string_type,
                           IR_OPERANDS(texts, ir_text(b, separator)));
}

// Gives "broken invariant `a`" or "broken invariants `a`, `b`". At least one must be false.
static IrNode *describe_broken(IrBuilder b, Trials trials) {
    const IrType *texts = ir_list_type(b.module->types, &ir_string_type);
    IrNodes setup = {0};
    IrVar *names = ir_bind_mutable(b, &setup, "names", ir_empty(b, texts));
    for (size_t i = trials.count; i > 0; i--) {
        Trial trial = trials.items[i - 1];
        IrNode *name = ir_text(b, arena_format(b.module->arena, "`%s`", trial.claim->name.name));
        ir_append(b, &setup,
                  ir_when(b, ir_not(b, ir_get(b, trial.holds)),
                          ir_set(b, names, ir_cons(b, name, ir_get(b, names)))));
    }
    IrNode *opening = ir_if(b, ir_is_empty(b, ir_tail(b, ir_get(b, names))),
                            ir_text(b, "broken invariant"), ir_text(b, "broken invariants"));
    IrNode *parts =
        ir_node(b, IR_LIST, texts, IR_OPERANDS(opening, join(b, ir_get(b, names), ", ")));
    return ir_then(b, &setup, join(b, parts, " "));
}

// The error is at the first that is false.
static IrNode *report_broken(IrBuilder b, Trials trials) {
    IrNodes out = {0};
    IrVar *message = ir_bind(b, &out, "message", describe_broken(b, trials));
    for (size_t i = 0; i < trials.count; i++) {
        IrBuilder at = {b.module, trials.items[i].claim->span};
        IrNode *fail =
            ir_call_runtime(at, &rt_fail, &ir_unit_type, IR_OPERANDS(ir_get(at, message)));
        ir_append(at, &out, ir_when(at, ir_not(at, ir_get(at, trials.items[i].holds)), fail));
    }
    return ir_block(b, NULL, ir_operands_of(&out));
}

void lower_define_invariants(Lowerer *lowerer) {
    const Program *program = lowerer->program;
    IrFunction *check = lowerer->venue.check;
    if (!check)
        return;
    IrBuilder b = {lowerer->module, check->span};
    Search search = {.arena = b.module->arena};
    IrNodes body = {0};
    IrNodes results = {0};
    Trials trials = {0};
    for (size_t i = 0; i < program->claims.count; i++) {
        const Claim *claim = &program->claims.items[i];
        if (claim->kind != IR_CLAIM_INVARIANT)
            continue;
        IrBuilder at = {b.module, claim->span};
        IrFunction *function = lower_function(lowerer, claim->function);
        if (may_call_fresh(&search, function))
            function = define_without_effect(at, function);
        map_put(b.module->arena, &lowerer->invariants, claim->function, function);
        IrVar *holds = ir_bind(at, &body, "holds", ir_call(at, function, IR_NO_OPERANDS));
        VEC_PUSH(b.module->arena, &trials, ((Trial){claim, holds}));
        ir_append(b, &results, ir_get(b, holds));
    }
    ir_append(b, &body,
              ir_when(b, ir_not(b, ir_all(b, ir_operands_of(&results))), report_broken(b, trials)));
    check->body = ir_block(b, NULL, ir_operands_of(&body));
}
