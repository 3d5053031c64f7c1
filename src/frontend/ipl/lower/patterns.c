// A `case`, from its decisions. If they form a tree, the arms are its leaves, and a small arm that
// is reached in several ways is copied. Otherwise the decisions only give the number of an arm, and
// a second switch takes that arm, which LLVM threads into direct jumps. Either way each body is a
// result of the whole, so a call in tail position stays there.
#include <assert.h>
#include <string.h>

#include "frontend/ipl/check/decisions.h"
#include "frontend/ipl/lower/lowerer.h"
#include "ir/copy.h"
#include "ir/walk.h"

enum {
    MAX_COPIED_ARM = 100 // In nodes, for all the copies of one arm together.
};

typedef struct {
    Lowerer *lowerer;
    IrBuilder b;
    const Match *match;
    Lowering *lower_body;
    Map variables;           // From a Place to the IrVar that holds its value, if one is in scope.
    VEC(const Place *) held; // Those places, in the order in which they were bound.
    size_t *arm_counts;      // In how many ways each arm is reached.
    IrCode *shared_arms;     // The bodies of those that may be reached in more than one.
    bool is_tree;
    // The rest are used only if it is no tree.
    VEC(const Decision *) joins; // Those with several parents, each before those that lead to it.
    Map labels;                  // From a join to the label of the block that ends where it starts.
    IrLabel *chosen;
    IrVar *alternative;
} Matching;

// The parts of the subject.

static IrNode *project(IrBuilder b, IrNode *whole, const Pattern *outer, size_t index) {
    switch (outer->kind) {
    case PATTERN_TUPLE:
        return ir_field(b, whole, index);
    case PATTERN_CASE:
        return ir_case_field(b, whole, (size_t)decisions_key(outer), index);
    case PATTERN_SOME:
        return ir_node(b, IR_UNWRAP, whole->type->parts[0], IR_OPERANDS(whole));
    default:
        assert(outer->kind == PATTERN_CONS);
        return index == 0 ? ir_head(b, whole) : ir_tail(b, whole);
    }
}

static IrVar *hold(Matching *matching, IrNodes *lets, const Place *place, IrNode *value) {
    IrVar *var = ir_bind(matching->b, lets, place->parent ? "part" : "subject", value);
    map_put(matching->b.module->arena, &matching->variables, place, var);
    VEC_PUSH(matching->b.module->arena, &matching->held, place);
    return var;
}

// Ends the scope of the places that were bound after the first `count`.
static void release(Matching *matching, size_t count) {
    while (matching->held.count > count)
        map_put(matching->b.module->arena, &matching->variables, VEC_POP(&matching->held), NULL);
}

static IrNode *read_again(Matching *matching, IrNodes *lets, const Place *place);

static IrNode *read_once(Matching *matching, IrNodes *lets, const Place *place) {
    IrVar *var = map_get(&matching->variables, place);
    return var ? ir_get(matching->b, var)
               : project(matching->b, read_again(matching, lets, place->parent), place->outer,
                         place->index);
}

// Returns a read of a variable, which later reads will use too.
static IrNode *read_again(Matching *matching, IrNodes *lets, const Place *place) {
    IrVar *var = map_get(&matching->variables, place);
    return ir_get(matching->b,
                  var ? var : hold(matching, lets, place, read_once(matching, lets, place)));
}

static bool names_whole(const Match *match) {
    for (size_t i = 0; i < match->arms.count; i++)
        for (size_t j = 0; j < match->arms.items[i].alternatives.count; j++)
            if (match->arms.items[i].alternatives.items[j]->variable)
                return true;
    return false;
}

// `case (a, b)` makes no tuple, unless a pattern gives that a name.
static void hold_subject(Matching *matching, IrNodes *lets) {
    const Match *match = matching->match;
    if (match->subject->kind != TYPED_TUPLE || !match->root->shape || names_whole(match)) {
        hold(matching, lets, match->root, lower_expression(matching->lowerer, match->subject));
        return;
    }
    for (size_t i = 0; i < match->subject->items.count; i++)
        hold(matching, lets, match->root->inner.items[i],
             lower_expression(matching->lowerer, match->subject->items.items[i]));
}

// Variables.

static void list_variables(Arena *arena, Pattern *pattern, Patterns *found) {
    if (pattern->variable)
        VEC_PUSH(arena, found, pattern);
    for (size_t i = 0; i < pattern->parts.count; i++)
        list_variables(arena, pattern->parts.items[i], found);
}

static void bind_variables(Matching *matching, IrNodes *lets, Pattern *alternative) {
    Patterns named = {0};
    list_variables(matching->b.module->arena, alternative, &named);
    for (size_t i = 0; i < named.count; i++) {
        IrNode *value = read_once(matching, lets, named.items[i]->place);
        ir_append(
            matching->b, lets,
            ir_let(matching->b, lower_binding(matching->lowerer, named.items[i]->variable), value));
    }
}

static IrNode *read_variable(Matching *matching, IrNodes *lets, Pattern *alternative,
                             const Symbol *variable) {
    Patterns named = {0};
    list_variables(matching->b.module->arena, alternative, &named);
    size_t i = 0;
    while (named.items[i]->variable != variable)
        i++;
    return read_once(matching, lets, named.items[i]->place);
}

IrNode *lower_switch_on_index(IrBuilder b, IrNode *index, const IrNodes *branches) {
    int64_t *keys = ARENA_ARRAY(b.module->arena, int64_t, branches->count);
    for (size_t i = 0; i < branches->count; i++)
        keys[i] = (int64_t)i;
    return ir_switch(b, index, keys, ir_operands_of(branches));
}

static Patterns variables_of(const Matching *matching, const TypedArm *arm) {
    Patterns named = {0};
    list_variables(matching->b.module->arena, arm->alternatives.items[0], &named);
    return named;
}

static const Span *confine_to_arm(const Matching *matching, const TypedArm *arm) {
    return lower_confine(matching->lowerer, arm->alternatives.items[0]->span, arm->body->span);
}

static IrNode *lower_arm_body(const Matching *matching, const TypedArm *arm) {
    return lower_mark_arm(matching->lowerer, matching->match, arm,
                          matching->lower_body(matching->lowerer, arm->body));
}

// The arm's body, with its variables as parameters.
static IrCode lower_apart(Matching *matching, const TypedArm *arm) {
    Patterns named = variables_of(matching, arm);
    const Span *outer = confine_to_arm(matching, arm);
    IrCode code = {.params = ir_params_new(matching->b.module, named.count)};
    for (size_t i = 0; i < named.count; i++)
        code.params.items[i] = lower_binding(matching->lowerer, named.items[i]->variable);
    code.body = lower_arm_body(matching, arm);
    matching->lowerer->frame.extent = outer;
    return code;
}

// A debugger would put a line's breakpoint in only one of the copies, and the prover would make a
// path of each.
static bool can_copy(const Matching *matching, IrCode code, size_t copies) {
    const IrModule *module = matching->b.module;
    return !module->is_for_debugger && !module->claims &&
           copies * ir_size(code.body, MAX_COPIED_ARM) <= MAX_COPIED_ARM;
}

// Binds the parameters to the parts that one alternative names.
static IrNode *enter_arm(Matching *matching, const TypedArm *arm, size_t alternative, IrCode code) {
    Patterns named = variables_of(matching, arm);
    size_t held_count = matching->held.count;
    IrNodes lets = {0};
    for (size_t i = 0; i < named.count; i++) {
        IrNode *value = read_variable(matching, &lets, arm->alternatives.items[alternative],
                                      named.items[i]->variable);
        ir_append(matching->b, &lets, ir_let(matching->b, code.params.items[i], value));
    }
    release(matching, held_count);
    return ir_then(matching->b, &lets, code.body);
}

static IrNode *choose_value(Matching *matching, Patterns alternatives, const Symbol *variable) {
    IrBuilder b = matching->b;
    IrNodes values = {0};
    for (size_t i = 0; i < alternatives.count; i++) {
        size_t held_count = matching->held.count;
        IrNodes lets = {0};
        IrNode *value = read_variable(matching, &lets, alternatives.items[i], variable);
        release(matching, held_count);
        ir_append(b, &values, ir_then(b, &lets, value));
    }
    return lower_switch_on_index(b, ir_get(b, matching->alternative), &values);
}

// Where each variable's value lies depends on which of the alternatives has fitted. With a copy of
// the body for each, the passes can tell which parts it reads.
static IrNode *enter_by_alternative(Matching *matching, const TypedArm *arm, IrCode code) {
    IrBuilder b = matching->b;
    Patterns named = variables_of(matching, arm);
    IrNodes parts = {0};
    if (named.count > 0 && can_copy(matching, code, arm->alternatives.count)) {
        for (size_t i = 0; i < arm->alternatives.count; i++)
            ir_append(b, &parts, enter_arm(matching, arm, i, ir_copy(b.module, code)));
        return lower_switch_on_index(b, ir_get(b, matching->alternative), &parts);
    }
    for (size_t i = 0; i < named.count; i++)
        ir_append(b, &parts,
                  ir_let(b, code.params.items[i],
                         choose_value(matching, arm->alternatives, named.items[i]->variable)));
    return ir_then(b, &parts, code.body);
}

void lower_destructuring(Lowerer *lowerer, IrBuilder b, const Pattern *pattern, IrNode *value,
                         IrNodes *lets) {
    if (pattern->variable) {
        ir_append(b, lets, ir_let(b, lower_binding(lowerer, pattern->variable), value));
        return;
    }
    IrNode *whole = ir_hold(b, lets, value);
    for (size_t i = 0; i < pattern->parts.count; i++)
        lower_destructuring(lowerer, b, pattern->parts.items[i], ir_field(b, ir_again(b, whole), i),
                            lets);
}

// Decisions.

static IrNode *lower_next(Matching *matching, const Decision *decision);

// An other value that goes on to fail a guard, or the test of another part, is no longer at hand.
static IrNode *describe_miss(Matching *matching, IrNodes *lets, const Decision *from) {
    static const char vague[] =
        "this `case` has no arm for a value that is none of its enum's cases";
    static const char opening[] = "this `case` has no arm for `";
    IrBuilder b = matching->b;
    if (!from->leaves_other_values)
        return ir_string(b, vague, strlen(vague));
    IrNode *value = read_again(matching, lets, from->place);
    const char *closing = arena_format(b.module->arena, "`, which is none of the cases of %s",
                                       from->place->shape->value->member->owner->name.name);
    IrNode *text = ir_call_runtime(b, &rt_to_string, &ir_string_type,
                                   IR_OPERANDS(ir_type_info(b, value->type), value));
    text = ir_call_runtime(b, &rt_string_concat, &ir_string_type,
                           IR_OPERANDS(ir_string(b, opening, strlen(opening)), text));
    return ir_call_runtime(b, &rt_string_concat, &ir_string_type,
                           IR_OPERANDS(text, ir_string(b, closing, strlen(closing))));
}

// `type` is that of the decision's other outcomes.
static IrNode *lower_otherwise(Matching *matching, IrNodes *lets, const Decision *from,
                               const IrType *type) {
    if (from->otherwise->kind != DECISION_MISS)
        return lower_next(matching, from->otherwise);
    return ir_call_runtime(matching->b, &rt_fail, type,
                           IR_OPERANDS(describe_miss(matching, lets, from)));
}

// The last branch is taken if no other is.
static IrNode *lower_chain_of_tests(Matching *matching, const Decision *test, IrNode *value,
                                    IrNodes branches) {
    IrBuilder b = matching->b;
    const Pattern *first = test->choices.items[0].head;
    assert(branches.count >= 2);
    if (first->kind != PATTERN_LITERAL) {
        bool is_empty_first = first->parts.count == 0;
        return ir_if(b, ir_is_empty(b, value), branches.items[!is_empty_first],
                     branches.items[is_empty_first]);
    }
    IrNodes operands = {0};
    for (size_t i = 0; i + 1 < branches.count; i++) {
        IrNode *literal = lower_expression(matching->lowerer, test->choices.items[i].head->value);
        ir_append(b, &operands,
                  ir_compare(b, IR_EQUAL, lower_conversion(b, ir_again(b, value), literal->type),
                             literal));
        ir_append(b, &operands, branches.items[i]);
    }
    ir_append(b, &operands, VEC_LAST(&branches));
    return ir_node(b, IR_IF, VEC_LAST(&branches)->type, ir_operands_of(&operands));
}

static IrNode *lower_test(Matching *matching, IrNodes *lets, const Decision *test) {
    assert(test->choices.count > 0);
    IrBuilder b = matching->b;
    IrNode *value = read_again(matching, lets, test->place);
    IrNodes branches = {0};
    for (size_t i = 0; i < test->choices.count; i++)
        ir_append(b, &branches, lower_next(matching, test->choices.items[i].next));
    if (test->otherwise)
        ir_append(b, &branches, lower_otherwise(matching, lets, test, branches.items[0]->type));
    if (branches.count == 1)
        return branches.items[0];
    bool is_case = test->choices.items[0].head->kind == PATTERN_CASE;
    if (!is_case && value->type != &ir_int_type)
        return lower_chain_of_tests(matching, test, value, branches);
    int64_t *keys = ARENA_ARRAY(b.module->arena, int64_t, test->choices.count);
    for (size_t i = 0; i < test->choices.count; i++)
        keys[i] = decisions_key(test->choices.items[i].head);
    return ir_switch(b, is_case ? ir_case_of(b, value) : value, keys, ir_operands_of(&branches));
}

static IrNode *choose_arm(const Matching *matching, const Decision *decision) {
    IrBuilder b = matching->b;
    IrNodes statements = {0};
    if (matching->match->arms.items[decision->arm].alternatives.count > 1)
        ir_append(b, &statements,
                  ir_set(b, matching->alternative, ir_int(b, (int64_t)decision->alternative)));
    return ir_then(b, &statements,
                   ir_break_with(b, matching->chosen, ir_int(b, (int64_t)decision->arm)));
}

static IrNode *lower_leaf(Matching *matching, IrNodes *lets, const Decision *decision) {
    const TypedArm *arm = &matching->match->arms.items[decision->arm];
    IrCode shared = matching->shared_arms[decision->arm];
    if (matching->is_tree && shared.body)
        return enter_arm(matching, arm, decision->alternative, ir_copy(matching->b.module, shared));
    const Span *outer = confine_to_arm(matching, arm);
    if (matching->is_tree || arm->guard)
        bind_variables(matching, lets, arm->alternatives.items[decision->alternative]);
    IrNode *guard = arm->guard ? lower_expression(matching->lowerer, arm->guard) : NULL;
    IrNode *taken =
        matching->is_tree ? lower_arm_body(matching, arm) : choose_arm(matching, decision);
    matching->lowerer->frame.extent = outer;
    return guard ? ir_if(matching->b, guard, taken,
                         lower_otherwise(matching, lets, decision, taken->type))
                 : taken;
}

static IrNode *lower_decision(Matching *matching, const Decision *decision) {
    assert(decision->kind != DECISION_MISS);
    size_t held_count = matching->held.count;
    IrNodes lets = {0};
    IrNode *code =
        (decision->kind == DECISION_ARM ? lower_leaf : lower_test)(matching, &lets, decision);
    release(matching, held_count);
    return ir_then(matching->b, &lets, code);
}

static IrNode *lower_next(Matching *matching, const Decision *decision) {
    IrLabel *label = map_get(&matching->labels, decision);
    return label ? ir_break(matching->b, label) : lower_decision(matching, decision);
}

// An arm with no guard is only a jump itself, so it is no join.
static void survey(Matching *matching, const Decision *decision, Map *seen) {
    Arena *arena = matching->b.module->arena;
    if (!set_add(arena, seen, decision))
        return;
    for (size_t i = 0; i < decision->choices.count; i++)
        survey(matching, decision->choices.items[i].next, seen);
    if (decision->otherwise)
        survey(matching, decision->otherwise, seen);
    if (decision->kind == DECISION_ARM)
        matching->arm_counts[decision->arm] += decision->parent_count;
    if (decision->parent_count > 1 && (decision->kind == DECISION_TEST || decision->otherwise)) {
        VEC_PUSH(arena, &matching->joins, decision);
        map_put(arena, &matching->labels, decision, ir_label_new(matching->b.module, "next_test"));
    }
}

static void lower_shared_arms(Matching *matching) {
    matching->is_tree = matching->joins.count == 0;
    for (size_t i = 0; i < matching->match->arms.count; i++) {
        const TypedArm *arm = &matching->match->arms.items[i];
        if (matching->arm_counts[i] <= 1)
            continue;
        matching->shared_arms[i] = lower_apart(matching, arm);
        matching->is_tree &=
            !arm->guard && can_copy(matching, matching->shared_arms[i], matching->arm_counts[i]);
    }
}

// Each join follows a block that holds all that leads to it.
static IrNode *lower_choice(Matching *matching) {
    IrBuilder b = matching->b;
    matching->chosen = ir_label_new(b.module, "chosen");
    IrNodes code = {0};
    ir_append(b, &code, lower_decision(matching, matching->match->decision));
    for (size_t i = matching->joins.count; i > 0; i--) {
        const Decision *join = matching->joins.items[i - 1];
        code.items[0] = ir_block(b, map_get(&matching->labels, join), ir_operands_of(&code));
        code.count = 1;
        ir_append(b, &code, lower_decision(matching, join));
    }
    IrNode *choice = ir_then(b, &code, ir_node(b, IR_UNREACHABLE, &ir_int_type, IR_NO_OPERANDS));
    choice->label = matching->chosen;
    return choice;
}

static IrNode *lower_chosen_arm(Matching *matching, size_t index) {
    const TypedArm *arm = &matching->match->arms.items[index];
    IrCode code = matching->shared_arms[index];
    code = code.body ? code : lower_apart(matching, arm);
    return arm->alternatives.count == 1 ? enter_arm(matching, arm, 0, code)
                                        : enter_by_alternative(matching, arm, code);
}

static IrNode *lower_in_two_steps(Matching *matching, IrNodes *lets) {
    IrBuilder b = matching->b;
    matching->alternative = ir_bind_mutable(b, lets, "alternative", ir_int(b, 0));
    IrVar *chosen = ir_bind(b, lets, "arm", lower_choice(matching));
    int64_t *keys = ARENA_ARRAY(b.module->arena, int64_t, matching->match->arms.count);
    IrNodes branches = {0};
    for (size_t i = 0; i < matching->match->arms.count; i++) {
        keys[branches.count] = (int64_t)i;
        if (matching->arm_counts[i] > 0)
            ir_append(b, &branches, lower_chosen_arm(matching, i));
    }
    return branches.count == 1 ? branches.items[0]
                               : ir_switch(b, ir_get(b, chosen), keys, ir_operands_of(&branches));
}

IrNode *lower_case(Lowerer *lowerer, const Typed *node, Lowering *lower_branch) {
    IrBuilder b = lower_at(lowerer, node->span);
    const Match *match = node->match;
    assert(match->decision);
    Matching matching = {
        .lowerer = lowerer,
        .b = b,
        .match = match,
        .lower_body = lower_branch,
        .arm_counts = ARENA_ARRAY(b.module->arena, size_t, match->arms.count),
        .shared_arms = ARENA_ARRAY(b.module->arena, IrCode, match->arms.count),
    };
    IrNodes lets = {0};
    hold_subject(&matching, &lets);
    survey(&matching, match->decision, &(Map){0});
    lower_shared_arms(&matching);
    IrNode *code = matching.is_tree ? lower_decision(&matching, match->decision)
                                    : lower_in_two_steps(&matching, &lets);
    return ir_then(b, &lets, code);
}
