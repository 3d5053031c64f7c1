// Loop versioning: takes the checks of bounds and overflow out of an innermost loop over vectors.
//
// The loop is preceded by a *guard* and a fast copy of itself. The guard does interval arithmetic
// at run time: from the range of the loop's counter it works out the least and greatest value of
// each index, and compares those with the vector's length. If all is well the copy runs, with those
// accesses and their arithmetic marked as safe, and with the rows that it uses already fetched.
// Otherwise the original runs, so an error comes at the same point, after the same output.
//
//     for j in range(1, n) { a[i][j - 1] = 0 }     if 0 <= i < len(a), and row = a[i], and
//                                                  0 <= 1 - 1, and n - 1 - 1 < len(row)
//
// The guard itself never fails, since it tests the size of its operands before it uses them.
#include "ir/calls.h"
#include "ir/copy.h"
#include "ir/heat.h"
#include "ir/passes/passes.h"
#include "ir/walk.h"

enum {
    MAX_LOOP_SIZE = 600, // These two are in nodes.
    RATION_BONUS = 3000,
    // A number *has* n bits if it lies between -2^n and 2^n.
    ALL_BITS = 63,
    MAX_ADDEND_BITS = 61,
    TESTED_BITS = 56, // This leaves room for several additions before the next test.
    FACTOR_BITS = 30,
};

// An expression that the guard can foresee: it has no effect, and either stays the same throughout
// the loop or is an int that depends on a counter.
typedef struct Term {
    IrNode *node;
    struct Term *left;
    struct Term *right;
    bool varies;
    // Leaves that hold its least and greatest values, once the guard has worked them out. They are
    // one node unless it varies.
    IrNode *low;
    IrNode *high;
    int bits;
} Term;

// A variable in the loop's test that the loop changes. It must only move towards the other side.
typedef struct {
    IrVar *var;
    bool rises;
    Term *term; // Its value at this point in the body, or NULL if that depends on the path.
} Counter;

typedef struct {
    Counter items[2];
} Counters;

typedef struct {
    IrModule *module;
    const IrCallGraph *graph;
    IrRation ration;
} Versioner;

typedef struct {
    IrBuilder b;
    IrNodes code;
    IrLabel *refuse; // A break from this runs the original loop.
    Map changed;     // The variables that the loop binds or sets, and the types that it stores.
    Map terms;       // By variable.
    Counters counters;
    const IrNode *test; // The counters are in range only in what follows this comparison,
    const IrNode *exit; // and not in this jump.
    // The code in hand may be there to avoid an index that is out of bounds, as in
    // `if i > 0 then a[i - 1]`. A guard that covered it would always refuse.
    bool is_hedged;
    bool pays;
    bool has_stray_counter;
} Guard;

// The guard's code.

static void require(Guard *guard, const IrNode *left, IrOp op, const IrNode *right) {
    IrBuilder b = guard->b;
    IrNode *test = ir_compare(b, op, ir_again(b, left), ir_again(b, right));
    ir_append(b, &guard->code, ir_when(b, ir_not(b, test), ir_break(b, guard->refuse)));
}

static void require_within(Guard *guard, Term *term, int64_t least, int bits) {
    require(guard, term->low, IR_GREATER_EQUAL, ir_int(guard->b, least));
    require(guard, term->high, IR_LESS, ir_int(guard->b, INT64_C(1) << bits));
    term->bits = bits < term->bits ? bits : term->bits;
}

// An empty range has its ends the wrong way round, and each must still be small.
static void require_size(Guard *guard, Term *term, int64_t least, int bits) {
    require_within(guard, term, least, bits);
    if (term->varies)
        require_within(guard, &(Term){.low = term->high, .high = term->low}, least, bits);
}

static void require_addend(Guard *guard, Term *term) {
    if (term->bits > MAX_ADDEND_BITS)
        require_size(guard, term, -(INT64_C(1) << TESTED_BITS), TESTED_BITS);
}

static IrNode *compute(Guard *guard, IrOp op, const IrNode *left, const IrNode *right) {
    IrNode *result = ir_binary(guard->b, op, ir_again(guard->b, left), ir_again(guard->b, right));
    result->is_in_range = true;
    return ir_hold(guard->b, &guard->code, result);
}

static void compute_ends(Guard *guard, Term *term, IrOp op, int bits) {
    const Term *left = term->left;
    const Term *right = term->right;
    bool turns = op == IR_SUBTRACT;
    term->low = compute(guard, op, left->low, turns ? right->high : right->low);
    term->high =
        term->varies ? compute(guard, op, left->high, turns ? right->low : right->high) : term->low;
    term->bits = bits;
    term->node->is_in_range = true;
}

static void foresee(Guard *guard, Term *term);

static void foresee_sum(Guard *guard, Term *term) {
    require_addend(guard, term->left);
    require_addend(guard, term->right);
    int bits = term->left->bits > term->right->bits ? term->left->bits : term->right->bits;
    compute_ends(guard, term, term->node->op == IR_SUBTRACT ? IR_SUBTRACT : IR_ADD, bits + 1);
}

// Neither factor may be negative, so the least product is that of the least factors.
static void foresee_product(Guard *guard, Term *term) {
    require_size(guard, term->left, 0, FACTOR_BITS);
    require_size(guard, term->right, 0, FACTOR_BITS);
    compute_ends(guard, term, IR_MULTIPLY, 2 * FACTOR_BITS);
}

// The divisor does not vary. A remainder is below it whatever the dividend.
static void foresee_division(Guard *guard, Term *term) {
    require(guard, term->right->low, IR_GREATER, ir_int(guard->b, 0));
    if (term->left) {
        compute_ends(guard, term, term->node->op,
                     (term->node->op == IR_DIVIDE ? term->left : term->right)->bits);
        return;
    }
    term->low = ir_int(guard->b, 0);
    term->high = compute(guard, IR_SUBTRACT, term->right->low, ir_int(guard->b, 1));
    term->bits = term->right->bits;
}

// A constant, a variable, a field, an item or a length.
static void foresee_reading(Guard *guard, Term *term) {
    IrNode *reading = ir_again(guard->b, term->node);
    reading->operands = ARENA_ARRAY(guard->b.module->arena, IrNode *, reading->count);
    for (size_t i = 0; i < reading->count; i++)
        reading->operands[i] = ir_again(guard->b, (i == 0 ? term->left : term->right)->low);
    term->low = term->high = ir_hold(guard->b, &guard->code, reading);
    int64_t limit = INT64_C(1) << TESTED_BITS;
    bool is_small = reading->op == IR_SCALAR && reading->scalar > -limit && reading->scalar < limit;
    term->bits = is_small ? TESTED_BITS : ALL_BITS;
}

// Makes the guard work out the term's ends. The fast loop takes a fixed term's value from there.
static void foresee(Guard *guard, Term *term) {
    if (!term || term->low)
        return;
    foresee(guard, term->left);
    foresee(guard, term->right);
    IrOp op = term->node->op;
    if (op == IR_MULTIPLY)
        foresee_product(guard, term);
    else if (op == IR_DIVIDE || op == IR_REMAINDER)
        foresee_division(guard, term);
    else if (ir_is_in(op, IR_GROUP_ARITHMETIC))
        foresee_sum(guard, term);
    else
        foresee_reading(guard, term);
    if (!term->varies)
        *term->node = *term->low;
}

static void prove_access(Guard *guard, IrNode *access, Term *vector, Term *index) {
    IrBuilder b = guard->b;
    foresee(guard, vector);
    foresee(guard, index);
    require(guard, index->low, IR_GREATER_EQUAL, ir_int(b, 0));
    require(guard, index->high, IR_LESS,
            ir_hold(b, &guard->code, ir_vector_length(b, ir_again(b, vector->low))));
    guard->pays |= !access->is_in_bounds;
    access->is_in_bounds = true;
}

// The walk over the fast copy, in the order in which it runs. It gives each node's term, or NULL.

static Term *visit(Guard *guard, IrNode *node);

static Term *new_term(Guard *guard, IrNode *node, Term *left, Term *right) {
    Term *term = ARENA_NEW(guard->b.module->arena, Term);
    *term = (Term){node, left, right, .varies = (left && left->varies) || (right && right->varies)};
    return term;
}

static bool is_fixed(const Term *term) {
    return term && !term->varies;
}

static bool is_addition(const IrNode *node) {
    return node->op == IR_ADD || node->op == IR_ADD_IN_RANGE || node->op == IR_ADD_SATURATING;
}

static Counter *counter_for(Guard *guard, const IrVar *var) {
    for (size_t i = 0; i < COUNT_OF(guard->counters.items); i++)
        if (guard->counters.items[i].var == var)
            return &guard->counters.items[i];
    return NULL;
}

static Term *visit_variable(Guard *guard, IrNode *node) {
    const Counter *counter = counter_for(guard, node->var);
    if (counter)
        return counter->term;
    if (!set_has(&guard->changed, node->var) && !map_get(&guard->terms, node->var))
        map_put(guard->b.module->arena, &guard->terms, node->var,
                new_term(guard, node, NULL, NULL));
    return map_get(&guard->terms, node->var);
}

static void step_counter(Guard *guard, Counter *counter, Term *value) {
    bool adds = value && is_addition(value->node);
    bool is_step = value && (adds || value->node->op == IR_SUBTRACT) && counter->term &&
                   value->left == counter->term && is_fixed(value->right);
    guard->has_stray_counter |= !is_step;
    counter->term = is_step ? value : NULL;
    if (!is_step)
        return;
    foresee(guard, value);
    require(guard, value->right->low, adds == counter->rises ? IR_GREATER_EQUAL : IR_LESS_EQUAL,
            ir_int(guard->b, 0));
}

static void visit_assignment(Guard *guard, IrNode *node) {
    Term *value = visit(guard, ir_last(node));
    Counter *counter = counter_for(guard, node->var);
    if (counter)
        step_counter(guard, counter, value);
    else if (value && !node->var->is_mutable)
        map_put(guard->b.module->arena, &guard->terms, node->var, value);
}

static void forget_stepped_counters(Guard *guard, Counters before) {
    for (size_t i = 0; i < COUNT_OF(before.items); i++)
        if (guard->counters.items[i].term != before.items[i].term)
            guard->counters.items[i].term = NULL;
}

static void visit_choice(Guard *guard, IrNode *node) {
    bool was_hedged = guard->is_hedged;
    for (size_t i = 0; i < node->count; i++) {
        Counters before = guard->counters;
        visit(guard, node->operands[i]);
        forget_stepped_counters(guard, before);
    }
    if (node->type == &ir_bool_type || ir_can_jump_out(node))
        return; // Its tests bear on what comes after it too.
    guard->is_hedged = was_hedged;
}

static Term *arithmetic_term(Guard *guard, IrNode *node, Term *left, Term *right) {
    if (node->op == IR_REMAINDER && is_fixed(right) && !is_fixed(left)) {
        Term *term = new_term(guard, node, NULL, right);
        term->varies = true;
        return term;
    }
    bool divides = node->op == IR_DIVIDE || node->op == IR_REMAINDER;
    bool is_known = divides
                        ? is_fixed(right)
                        : is_addition(node) || node->op == IR_SUBTRACT || node->op == IR_MULTIPLY;
    return is_known && left && right ? new_term(guard, node, left, right) : NULL;
}

// An item stays the same if the loop stores none of its type, in any vector.
static Term *access_term(Guard *guard, IrNode *node, Term *vector, Term *index) {
    const IrType *type = node->operands[0]->type;
    if (type->kind != TYPE_VECTOR || !vector || !index || guard->is_hedged)
        return NULL;
    prove_access(guard, node, vector, index);
    return index->varies || set_has(&guard->changed, type) ? NULL
                                                           : new_term(guard, node, vector, index);
}

static Term *operation_term(Guard *guard, IrNode *node, Term *left, Term *right) {
    if (node->op == IR_GET_ITEM || node->op == IR_SET_ITEM)
        return access_term(guard, node, left, right);
    if (node->op == IR_FIELD || node->op == IR_LENGTH)
        return left ? new_term(guard, node, left, NULL) : NULL;
    if (node->count == 2 && ir_is_comparison(node->op) && ir_last(node)->type == &ir_int_type)
        guard->is_hedged |= left && right;
    if (node->type != &ir_int_type)
        return NULL;
    return node->op == IR_SCALAR ? new_term(guard, node, NULL, NULL)
                                 : arithmetic_term(guard, node, left, right);
}

static Term *visit(Guard *guard, IrNode *node) {
    if (node == guard->test || node == guard->exit || node->is_static)
        return NULL;
    if (node->op == IR_GET)
        return visit_variable(guard, node);
    if (node->op == IR_LET || node->op == IR_SET) {
        visit_assignment(guard, node);
        return NULL;
    }
    if (ir_is_choice(node)) {
        visit_choice(guard, node);
        return NULL;
    }
    Counters before = guard->counters;
    Term *left = node->count > 0 ? visit(guard, node->operands[0]) : NULL;
    Term *right = node->count > 1 ? visit(guard, node->operands[1]) : NULL;
    for (size_t i = 2; i < node->count; i++)
        visit(guard, node->operands[i]);
    if (node->op == IR_BLOCK && node->label)
        forget_stepped_counters(guard, before);
    return operation_term(guard, node, left, right);
}

// The loop's test.

static bool is_bool(const IrNode *node, bool value) {
    return node->op == IR_SCALAR && (node->scalar != 0) == value;
}

// Returns the part of a condition that runs first, and without which it cannot be `*outcome`. That
// is changed to the outcome that the part must have.
static IrNode *first_condition(IrNode *node, bool *outcome) {
    bool is_choice = node->op == IR_IF && node->count == 3;
    if (node->op == IR_NOT)
        *outcome = !*outcome;
    else if (is_choice && is_bool(node->operands[2], !*outcome))
        *outcome = true;
    else if (is_choice && is_bool(node->operands[1], !*outcome))
        *outcome = false;
    else
        return node;
    return first_condition(node->operands[0], outcome);
}

static IrNode *first_statement(IrNode *node) {
    while (ir_is_sequence(node) && node->count > 0)
        node = node->operands[0];
    return node;
}

static bool is_jump(IrNode *node) {
    node = *ir_value_place(&node);
    return node->op == IR_BREAK || node->op == IR_RETURN;
}

static bool is_counter(const Guard *guard, const IrNode *node) {
    return node->op == IR_GET && set_has(&guard->changed, node->var);
}

// Gives the value that one side of the test has before the loop, or NULL.
static Term *starting_value(Guard *guard, IrNode *side) {
    Term *term = is_counter(guard, side) ? new_term(guard, ir_again(guard->b, side), NULL, NULL)
                                         : visit(guard, side);
    if (!is_fixed(term))
        return NULL;
    foresee(guard, term);
    require_addend(guard, term);
    return term;
}

// While `lesser + gap <= greater`, and neither moves away from the other, each lies between the
// values that the two started with.
static bool bound_counters(Guard *guard, IrNode *lesser, IrNode *greater, int64_t gap) {
    IrNode *sides[] = {lesser, greater};
    const Term *least = starting_value(guard, lesser);
    const Term *most = starting_value(guard, greater);
    if (!least || !most)
        return false;
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        if (!is_counter(guard, sides[i]))
            continue;
        if (counter_for(guard, sides[i]->var))
            return false;
        bool rises = sides[i] == lesser;
        Term *term = new_term(guard, sides[i], NULL, NULL);
        term->varies = true;
        term->low = compute(guard, IR_ADD, least->low, ir_int(guard->b, rises ? 0 : gap));
        term->high = compute(guard, IR_SUBTRACT, most->low, ir_int(guard->b, rises ? gap : 0));
        term->bits = (least->bits > most->bits ? least->bits : most->bits) + 1;
        guard->counters.items[i] = (Counter){sides[i]->var, rises, term};
    }
    return true;
}

// The loop must begin by leaving unless two ints are in order.
static bool find_counters(Guard *guard, IrNode *loop) {
    IrNode *first = first_statement(ir_last(loop));
    if (first->op != IR_IF || first->count != 3 || !is_jump(first->operands[1]))
        return false;
    bool holds = false;
    IrNode *test = first_condition(first->operands[0], &holds);
    if (!ir_is_comparison(test->op) || ir_is_equality(test->op) ||
        ir_last(test)->type != &ir_int_type)
        return false;
    guard->test = test;
    guard->exit = first->operands[1];
    bool ascends = (test->op == IR_LESS || test->op == IR_LESS_EQUAL) == holds;
    bool is_strict = (test->op == IR_LESS || test->op == IR_GREATER) == holds;
    return bound_counters(guard, test->operands[!ascends], test->operands[ascends], is_strict);
}

// The choice of loops.

static bool indexes_vector(const IrNode *node) {
    bool is_found = (node->op == IR_GET_ITEM || node->op == IR_SET_ITEM) && !node->is_in_bounds &&
                    node->operands[0]->type->kind == TYPE_VECTOR;
    for (size_t i = 0; i < ir_child_count(node) && !is_found; i++)
        is_found = indexes_vector(node->operands[i]);
    return is_found;
}

// Whether the loop changes nothing but variables and items, and does that in plain sight.
static bool is_transparent(const IrCallGraph *graph, const IrNode *node) {
    if ((ir_is_call(node) || node->op == IR_CALL_RUNTIME) &&
        ir_operation_effects(graph, node) & IR_EFFECT_WRITES)
        return false;
    if (node->op == IR_PUSH || node->op == IR_POP || (node->op == IR_LET && node->var->is_global))
        return false;
    for (size_t i = 0; i < ir_child_count(node); i++)
        if (!is_transparent(graph, node->operands[i]))
            return false;
    return true;
}

static IrNode *note_change(void *context, IrNode *node) {
    Guard *guard = context;
    if (node->op == IR_LET || node->op == IR_SET || node->op == IR_OWNERSHIP)
        set_add(guard->b.module->arena, &guard->changed, node->var);
    else if (node->op == IR_SET_ITEM)
        set_add(guard->b.module->arena, &guard->changed, node->operands[0]->type);
    return node;
}

static IrNode *with_fast_copy(IrModule *module, IrNode *loop) {
    IrBuilder b = {module, loop->span};
    Guard guard = {b, .refuse = ir_label_new(module, "refuse")};
    IrNode *fast = ir_copy(module, (IrCode){.body = loop}).body;
    ir_rewrite_tree(fast, note_change, &guard);
    if (!find_counters(&guard, fast))
        return loop;
    visit(&guard, fast);
    if (!guard.pays || guard.has_stray_counter)
        return loop;
    ir_append(b, &guard.code, fast);
    IrNode *attempt = ir_block(b, guard.refuse, ir_operands_of(&guard.code));
    return ir_block(b, NULL, IR_OPERANDS(attempt, loop));
}

static bool is_candidate(const IrCallGraph *graph, const IrNode *node) {
    return node->op == IR_LOOP && ir_size(node, MAX_LOOP_SIZE) <= MAX_LOOP_SIZE &&
           !ir_contains(ir_last(node), IR_LOOP) && indexes_vector(node) &&
           is_transparent(graph, node);
}

static IrNode *version(Versioner *versioner, IrNode *node, IrHeat heat) {
    if (is_candidate(versioner->graph, node)) {
        size_t size = ir_size(node, MAX_LOOP_SIZE);
        size_t rank = ir_rank_of_copy(ir_heat_of_operand(node, 0, heat), size);
        return ir_ration_ask(&versioner->ration, rank, size)
                   ? with_fast_copy(versioner->module, node)
                   : node;
    }
    for (size_t i = 0; i < ir_child_count(node); i++)
        node->operands[i] =
            version(versioner, node->operands[i], ir_heat_of_operand(node, i, heat));
    return node;
}

static void version_all(Versioner *versioner, const IrHeat *heats) {
    for (size_t i = 0; i < versioner->module->functions.count; i++) {
        IrFunction *function = versioner->module->functions.items[i];
        function->body = version(versioner, function->body, heats[i]);
    }
}

// A copy doubles a loop's compile time, so in a large program only the hottest loops get one.
void pass_range(IrModule *module) {
    if (!module->types->has_vectors || module->is_for_debugger)
        return;
    Versioner versioner = {module, ir_call_graph_new(module), {0}};
    IrProfile profile = ir_guess_profile(module, versioner.graph);
    version_all(&versioner, profile.heats);
    if (ir_ration_settle(&versioner.ration, profile.size, RATION_BONUS))
        version_all(&versioner, profile.heats);
}
