// Chooses the branches that a region's native code can do without: see ir/prune.h. A jump marks the
// instruction that it lands on, so a branch has run if its first instruction is marked.
#include "evaluator/code.h"

// In instructions.
enum {
    TRAP_LENGTH = 8,
    VARIABLE_LENGTH = 3,      // Of the code that hands one variable over.
    MAX_INLINED_LENGTH = 200, // Of a function that would be compiled along with its caller.
    MIN_PRUNED_LENGTH = 24,
    UNIT_LENGTH = 200, // What any unit costs to compile.
};

typedef struct {
    Code *code;
    Arena *arena; // For what only the unit needs.
    Head *head;
    bool takes_any;
    Map traps;
    size_t saving;
} Survey;

static bool has_run(const Survey *survey, const Choice *choice, size_t operand) {
    return survey->code->instructions.items[choice->starts[operand]].was_reached;
}

// A choice that has never been made says nothing of its branches. All that follows a deep
// recursion's call is like that, until the calls return.
static bool has_been_made(const Survey *survey, const Choice *choice) {
    for (size_t i = 1; i < choice->node->count; i++)
        if (has_run(survey, choice, i))
            return true;
    return false;
}

// What follows a choice counts with its last branch, if nothing has got that far.
static size_t end_of(const Survey *survey, const Choice *choice, size_t last_operand) {
    const Instruction *instructions = survey->code->instructions.items;
    size_t end = choice->starts[last_operand + 1];
    size_t limit = survey->head->index + survey->head->region.length;
    while (last_operand + 1 == choice->node->count && end < limit && !instructions[end].was_reached)
        end++;
    return end;
}

static size_t length_with_callees(const Instruction *first, const Instruction *end) {
    size_t length = (size_t)(end - first);
    for (const Instruction *at = first; at < end; at++)
        if ((at->op == OP_CALL || at->op == OP_TAIL_CALL) && at->routine)
            length +=
                at->routine->length < MAX_INLINED_LENGTH ? at->routine->length : MAX_INLINED_LENGTH;
    return length;
}

// Returns false if there is a live register that native code could not hand over: a temporary, or a
// pointer into its own frame. The registers below a loop's own stay in the evaluator's frame.
static bool find_variables(const Survey *survey, const Scope *scope, const Instruction *at,
                           IrParams *variables) {
    Code *code = survey->code;
    const Head *head = survey->head;
    Register first = head->region.source.loop ? code->instructions.items[head->index].live : 0;
    const uint64_t *live = code_live_registers(code, at);
    VEC(IrVar *) found = {0};
    for (size_t place = code->routines[at->function_id].frame_size; place-- > first;) {
        bool is_variable = scope && code->places[scope->var->id] == place;
        if (code_has_register(live, place)) {
            if (!is_variable || scope->var->is_unfinished)
                return false;
            VEC_PUSH(survey->arena, &found, scope->var);
        }
        scope = is_variable ? scope->outer : scope;
    }
    *variables = (IrParams){found.items, found.count};
    return true;
}

static const Trap *new_trap(const Survey *survey, size_t start, IrParams variables) {
    Code *code = survey->code;
    Trap *trap = ARENA_NEW(code->arena, Trap);
    Region *region = &survey->head->region;
    *trap = (Trap){code->routines[region->source.function->id], region, region->edition,
                   ARENA_ARRAY(code->arena, Register, variables.count), variables.count};
    trap->rest.start = start;
    for (size_t i = 0; i < variables.count; i++)
        trap->places[i] = code->places[variables.items[i]->id];
    return trap;
}

// The trap replaces the operands from this one to `last`, if it is shorter than they are.
static void set_trap(Survey *survey, const Choice *choice, size_t operand, size_t last) {
    const Instruction *instructions = survey->code->instructions.items;
    const Instruction *first = instructions + choice->starts[operand];
    size_t length = length_with_callees(first, instructions + end_of(survey, choice, last));
    IrParams variables = {0};
    if ((length < MIN_PRUNED_LENGTH && !survey->takes_any) ||
        !find_variables(survey, choice->scope, first, &variables))
        return;
    size_t cost = TRAP_LENGTH + VARIABLE_LENGTH * variables.count;
    if (length <= cost && !survey->takes_any)
        return;
    survey->saving += length > cost ? length - cost : 0;
    IrTrap *trap = ARENA_NEW(survey->arena, IrTrap);
    *trap = (IrTrap){variables, new_trap(survey, choice->starts[operand], variables)};
    map_put(survey->arena, &survey->traps, choice->node->operands[operand], trap);
}

// The first test of an IF that has not run takes the later ones with it, if it can.
static void survey_choice(Survey *survey, const Choice *choice) {
    size_t count = choice->node->count;
    for (size_t i = 1; i < count; i++) {
        if (has_run(survey, choice, i))
            continue;
        bool is_branch = ir_is_branch(choice->node, i);
        set_trap(survey, choice, i, is_branch ? i : count - 1);
        if (!is_branch)
            return;
    }
}

// Each trap may lead to one more edition. Once those have cost as much as pruning saves, the region
// is compiled whole, so it never costs much more than twice that.
static bool still_pays(const Survey *survey) {
    const Region *region = &survey->head->region;
    const Instruction *first = &survey->code->instructions.items[survey->head->index];
    size_t whole = length_with_callees(first, first + region->length);
    size_t kept = whole > survey->saving ? whole - survey->saving : 0;
    return survey->saving >= (size_t)region->edition * (UNIT_LENGTH + kept);
}

// A function that is inlined is left whole, since its callers could not inline a later edition.
static bool may_prune(const Region *region, bool takes_any) {
    return region->source.loop || (ir_can_prune(region->source.function) &&
                                   (region->length > MAX_INLINED_LENGTH || takes_any));
}

IrPruning evaluator_find_traps(Evaluator *evaluator, Region *region, Arena *arena, bool takes_any) {
    if (!may_prune(region, takes_any))
        return (IrPruning){0};
    Code *code = &evaluator->code;
    const Routine *routine = &code->routines[region->source.function->id];
    Survey survey = {code, arena, (Head *)region, .takes_any = takes_any};
    for (size_t i = 0; i < routine->choices.count; i++) {
        const Choice *choice = &routine->choices.items[i];
        if (choice->starts[0] - survey.head->index < region->length &&
            has_been_made(&survey, choice))
            survey_choice(&survey, choice);
    }
    return (IrPruning){still_pays(&survey) ? survey.traps : (Map){0},
                       region->source.loop ? &code_resume_loop : &code_resume_call,
                       &code->trap_exit, region->edition, &region->latest_edition};
}
