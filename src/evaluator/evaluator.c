// The evaluator as others see it: loading a module, the calls that hosts and native code make into
// it, and switching a region to native code.
#include "evaluator/evaluator.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "evaluator/code.h"
#include "runtime/memory.h"

// Only the part that is used takes memory.
enum {
    STACK_SIZE = 512 << 20
};

Evaluator *evaluator_new(Arena *arena) {
    Evaluator *evaluator = ARENA_NEW(arena, Evaluator);
    size_t size = ipl_stack_budget() / 2; // Comparing and printing use the other stack.
    size = size < STACK_SIZE ? size : STACK_SIZE;
    IplValue *base = calloc(size, 1);
    if (!base)
        arena->on_exhausted();
    *evaluator =
        (Evaluator){.stack = {.base = base, .top = base}, .stack_end = base + size / sizeof *base};
    ipl_heap_set_side_stack(&evaluator->stack);
    return evaluator;
}

void evaluator_free(Evaluator *evaluator) {
    ipl_heap_set_side_stack(NULL);
    free(evaluator->stack.base);
}

// The text is kept, since every line of a batch may fail at the same place.
static const char *site_of(Evaluator *evaluator, const IrNode *node) {
    Arena *arena = evaluator->code.arena;
    if (!map_get(&evaluator->sites, node))
        map_put(arena, &evaluator->sites, node, span_site(arena, node->span));
    return map_get(&evaluator->sites, node);
}

IplOutcome evaluator_call(Evaluator *evaluator, Evaluation *evaluation) {
    return code_call(evaluator, evaluation, NULL, NULL);
}

// Passes an error on to the host's handler.
static IplValue result_of(Evaluator *evaluator, const Evaluation *evaluation, IplOutcome outcome) {
    if (!outcome.stopped)
        return evaluation->result;
    if (!outcome.site)
        outcome.site = site_of(evaluator, evaluation->failed_at);
    ipl_rethrow(outcome);
}

IplValue code_call_routine(const IplValue *arguments, void *routine) {
    const Routine *callee = routine;
    if (callee->head && callee->head->native.code) // A host may have copied its callable.
        return ipl_call(callee->head->native, arguments);
    Evaluation evaluation = {callee->function, arguments, .max_work = INT64_MAX};
    return result_of(callee->evaluator, &evaluation,
                     evaluator_call(callee->evaluator, &evaluation));
}

// The words are a closure, and a trap's record.
static IplValue resume_call(const IplValue *words) {
    const Trap *trap = words[1].words[0].address;
    Evaluator *evaluator = trap->rest.evaluator;
    Evaluation evaluation = {trap->rest.function, .max_work = INT64_MAX};
    return result_of(evaluator, &evaluation,
                     code_call(evaluator, &evaluation, trap, words[1].words + 1));
}

static IplValue resume_loop(const IplValue *words) {
    code_take_back_loop(words[1].words[0].address, words[1].words + 1);
    return (IplValue){0};
}

IplCode code_resume_call = {.evaluate = resume_call};
IplCode code_resume_loop = {.evaluate = resume_loop};

static IplValue call_from_native_code(const IplValue *words) {
    Routine *routine = (Routine *)words[0].words[0].words;
    return code_call_routine(routine->function->closure_type ? words : words + 1, routine);
}

static void give_homes(Code *code) {
    const IrModule *module = code->module;
    for (size_t i = 0; i < module->globals.count; i++)
        module->globals.items[i]->home = code_global(code, module->globals.items[i]);
    for (size_t i = 0; i < module->functions.count; i++) {
        code->routines[i].home.evaluate = call_from_native_code;
        module->functions.items[i]->home = &code->routines[i].home;
    }
}

void evaluator_load(Evaluator *evaluator, Arena *arena, const IrModule *module) {
    assert(!evaluator->call.evaluation);
    IplValue *globals = memset(evaluator->stack.base, 0, module->globals.count * sizeof *globals);
    evaluator->stack.top = globals + module->globals.count;
    evaluator->sites = (Map){0};
    evaluator->code = code_translate(arena, module, globals);
    for (size_t i = 0; i < module->functions.count; i++)
        evaluator->code.routines[i].evaluator = evaluator;
    evaluator->stack.visit_live = module->is_tiered ? code_visit_live : NULL;
    if (module->is_tiered)
        give_homes(&evaluator->code);
}

void evaluator_observe(Evaluator *evaluator, Observer *observer, void *context) {
    evaluator->observer = observer;
    evaluator->observer_context = context;
}

Region *evaluator_region_of(const Evaluator *evaluator, const IrFunction *function) {
    assert(evaluator->code.module->is_tiered);
    return &evaluator->code.routines[function->id].head->region;
}

void evaluator_publish_divisors(const Evaluator *evaluator) {
    for (size_t i = 0; i < evaluator->code.divisions.count; i++) {
        const Division *division = evaluator->code.divisions.items[i];
        division->node->usual_divisor = division->divisor;
    }
}

// An older one stays as it is, for a run of the loop that has not ended.
static const Handover *plan_handover(const Code *code, const IrOutline *outline) {
    Handover *handover = ARENA_NEW(code->arena, Handover);
    IrFreeVariables variables = outline->variables;
    for (size_t i = 0; i < variables.used.count; i++)
        VEC_PUSH(code->arena, &handover->used, code->places[variables.used.items[i]->id]);
    for (size_t i = 0; i < variables.assigned.count; i++)
        VEC_PUSH(code->arena, &handover->assigned, code->places[variables.assigned.items[i]->id]);
    for (size_t i = 0; i < outline->exits.count; i++)
        VEC_PUSH(code->arena, &handover->exits, outline->exits.items[i]);
    return handover;
}

static void redirect_calls(Routine *routine, IplEntrance entrance) {
    routine->home.native = entrance.native;
    for (size_t i = 0; i < routine->callables.count; i++)
        *routine->callables.items[i] = entrance.from_evaluator;
}

void evaluator_switch(Evaluator *evaluator, Region *region, IplEntrance entrance,
                      const IrOutline *outline) {
    Code *code = &evaluator->code;
    Head *head = (Head *)region;
    Instruction *first = &code->instructions.items[head->index];
    assert(first->head == head);
    region->is_native = true;
    region->has_trapped = false;
    region->latest_edition.integer = region->edition;
    head->native = entrance.from_evaluator;
    first->op = region->source.loop ? OP_NATIVE_LOOP : OP_NATIVE_CALL;
    if (region->source.loop)
        head->handover = plan_handover(code, outline);
    else
        redirect_calls(&code->routines[region->source.function->id], entrance);
}
