// Lowers final theorems to a program for hosts/bounds. Each theorem becomes a callback of float64
// arithmetic, in which NaN stands for what is undefined or unset. An operation calls the runtime if
// rounding could matter to it, and is otherwise inline.
#include <assert.h>
#include <math.h>

#include "base/text.h"
#include "frontend/tsl/expr.h"
#include "frontend/tsl/theory.h"
#include "hosts/bounds/schema.h"
#include "ir/build.h"
#include "ir/data.h"

// The state while one theorem is lowered.
typedef struct {
    IrBuilder b;
    IrVar *bounds;
    IrVar *(*locals)[2];  // By index and side. Each is made at its first use.
    IrNodes prologue;     // Declares those locals.
    Text reads;           // The slots that the theorem reads, in the format of IplTheorem.
    size_t number;        // Counts from 1.
    size_t *last_readers; // By slot: the number of the last theorem that has read it.
    // Whether an infinite bound or local reads as NaN. It does in a value that becomes a new bound.
    bool wants_finite;
    // The bound is strict, so a sum must not round a small term away and fake a tie.
    bool is_strict;
} Lowerer;

static IrNode *lower_expression(Lowerer *lowerer, const Expr *expr);

static IrNode *lower_real(IrBuilder b, double value) {
    return ir_scalar(b, &ir_float64_type, ipl_word_of_real(value));
}

static void note_read(Lowerer *lowerer, const Invariant *invariant, IplSide side) {
    size_t slot = ipl_bounds_slot(invariant->index, side);
    if (lowerer->last_readers[slot] != lowerer->number)
        text_format(&lowerer->reads, "%zu ", slot);
    lowerer->last_readers[slot] = lowerer->number;
}

static IrNode *read_side(Lowerer *lowerer, const Invariant *invariant, IplSide side,
                         bool wants_finite) {
    IrBuilder b = lowerer->b;
    size_t first = wants_finite ? offsetof(IplBounds, finite_ends) : offsetof(IplBounds, sides);
    IrNode *field =
        ir_node(b, IR_GET_FIELD, &ir_float64_type, IR_OPERANDS(ir_get(b, lowerer->bounds)));
    field->index = (invariant->index * sizeof(IplBounds) + first) / sizeof(double) + side;
    note_read(lowerer, invariant, side);
    return field;
}

static IrNode *test_side(Lowerer *lowerer, const Invariant *invariant, IplSide side, IrOp op,
                         double value) {
    return ir_compare(lowerer->b, op, read_side(lowerer, invariant, side, false),
                      lower_real(lowerer->b, value));
}

static IrVar *lower_local(Lowerer *lowerer, const Expr *local) {
    assert(local->local);
    IrVar **var = &lowerer->locals[local->local->index][local->side];
    if (!*var)
        *var = ir_bind_mutable(lowerer->b, &lowerer->prologue,
                               local->local->name ? local->local->name : "held",
                               lower_real(lowerer->b, NAN));
    return *var;
}

// `x + x * 0` turns an infinite `x` into NaN, and leaves any other as it is.
static IrNode *read_local(Lowerer *lowerer, const Expr *local) {
    IrBuilder b = lowerer->b;
    IrVar *var = lower_local(lowerer, local);
    if (!lowerer->wants_finite)
        return ir_get(b, var);
    return ir_binary(b, IR_RAW_ADD, ir_get(b, var),
                     ir_binary(b, IR_RAW_MUL, ir_get(b, var), lower_real(b, 0)));
}

static IrNode *is_pinned(Lowerer *lowerer, const Invariant *invariant) {
    IrNode *low = read_side(lowerer, invariant, IPL_MIN, false);
    IrNode *high = read_side(lowerer, invariant, IPL_MAX, false);
    return invariant->type == IPL_INVARIANT_REAL
               ? ir_call_runtime(lowerer->b, &rt_real_equal, &ir_bool_type, IR_OPERANDS(low, high))
               : ir_compare(lowerer->b, IR_EQUAL, low, high);
}

// An asserted parity applies only to a finite value. A pinned invariant has the parity of its
// value.
static IrNode *has_parity(Lowerer *lowerer, const Invariant *invariant, IplSide side) {
    IrBuilder b = lowerer->b;
    IrNode *is_asserted = test_side(lowerer, invariant, side, IR_GREATER, 0);
    if (invariant->infinity == IPL_MAYBE_INFINITE)
        is_asserted = ir_binary(b, IR_AND, is_asserted,
                                test_side(lowerer, invariant, IPL_MAX, IR_LESS, INFINITY));
    IrNode *shifted = ir_binary(b, IR_RAW_ADD, read_side(lowerer, invariant, IPL_MIN, false),
                                lower_real(b, side == IPL_ODD));
    IrNode *is_seen = ir_if(
        b, is_pinned(lowerer, invariant),
        ir_call_runtime(b, &rt_real_divides, &ir_bool_type, IR_OPERANDS(lower_real(b, 2), shifted)),
        ir_bool(b, false));
    return ir_binary(b, IR_OR, is_asserted, is_seen);
}

static IrNode *lower_leaf(Lowerer *lowerer, const Expr *expr) {
    switch (expr->op) {
    case EXPR_BOUND:
        return read_side(lowerer, expr->invariant, expr->side, lowerer->wants_finite);
    case EXPR_LOCAL:
    case EXPR_LOCAL_END:
        return read_local(lowerer, expr);
    case EXPR_TRUTH:
        return ir_bool(lowerer->b, expr->value > 0);
    case EXPR_FLAG:
        return !ipl_bounds_is_end(expr->side)
                   ? has_parity(lowerer, expr->invariant, expr->side)
                   : test_side(lowerer, expr->invariant, expr->side,
                               expr->side == IPL_MIN ? IR_GREATER : IR_LESS, 0.5);
    case EXPR_UNDEFINED:
        return test_side(lowerer, expr->invariant, IPL_MIN, IR_GREATER_EQUAL, INFINITY);
    case EXPR_DEFINED:
    case EXPR_EXISTS:
        return test_side(lowerer, expr->invariant, expr->op == EXPR_EXISTS ? IPL_MAX : IPL_MIN,
                         IR_LESS, INFINITY);
    case EXPR_ISSET:
        return is_pinned(lowerer, expr->invariant);
    default:
        return lower_real(lowerer->b, expr->value);
    }
}

static bool may_cancel(const Expr *sum) {
    Range left = sum->operands[0]->range;
    Range right = sum->operands[1]->range;
    return !tsl_range_has_one_sign(left) || !tsl_range_has_one_sign(right) ||
           (tsl_range_is_never_negative(left) == tsl_range_is_never_negative(right)) !=
               (sum->op == EXPR_ADD);
}

// A comparison with zero needs no tolerance, since sums already flush rounding noise to zero. It
// must not have one, since it may choose an end that is infinite.
static bool is_test_of_sign(const Expr *comparison) {
    const Expr *right = comparison->operands[1];
    return !tsl_is_strict(comparison->op) && right->is_constant && right->value == 0;
}

static bool needs_runtime(const Lowerer *lowerer, const Expr *expr) {
    if (expr->op == EXPR_ADD || expr->op == EXPR_SUBTRACT)
        return !expr->is_exact && (lowerer->is_strict || may_cancel(expr));
    if (expr->op == EXPR_DIVIDE)
        return !tsl_range_excludes_zero(expr->operands[1]->range);
    if (tsl_compares(expr->op))
        return !is_test_of_sign(expr) &&
               (!expr->operands[0]->is_exact || !expr->operands[1]->is_exact);
    return tsl_operations[expr->op].function != NULL;
}

static IrNode *lower_binary(Lowerer *lowerer, const Expr *expr) {
    static const IrOp in_place[EXPR_OP_COUNT] = {
        [EXPR_ADD] = IR_RAW_ADD,
        [EXPR_SUBTRACT] = IR_RAW_SUB,
        [EXPR_MULTIPLY] = IR_RAW_MUL,
        [EXPR_DIVIDE] = IR_RAW_DIV,
        [EXPR_LESS] = IR_LESS,
        [EXPR_AT_MOST] = IR_LESS_EQUAL,
        [EXPR_GREATER] = IR_GREATER,
        [EXPR_AT_LEAST] = IR_GREATER_EQUAL,
        [EXPR_EQUAL] = IR_EQUAL,
        [EXPR_AND] = IR_AND,
        [EXPR_OR] = IR_OR,
    };
    IrBuilder b = lowerer->b;
    IrNode *left = lower_expression(lowerer, expr->operands[0]);
    IrNode *right = lower_expression(lowerer, expr->operands[1]);
    if (!needs_runtime(lowerer, expr))
        return (tsl_compares(expr->op) ? ir_compare : ir_binary)(b, in_place[expr->op], left,
                                                                 right);
    bool is_mirrored = expr->op == EXPR_GREATER || expr->op == EXPR_AT_LEAST;
    return ir_call_runtime(b, tsl_operations[expr->op].function,
                           tsl_is_condition(expr) ? &ir_bool_type : &ir_float64_type,
                           is_mirrored ? IR_OPERANDS(right, left) : IR_OPERANDS(left, right));
}

static IrNode *lower_expression(Lowerer *lowerer, const Expr *expr) {
    assert(expr->op != EXPR_INVARIANT && expr->op != EXPR_CHOOSE && expr->op != EXPR_HOLD);
    IrBuilder b = lowerer->b;
    if (expr->count == 0 || expr->is_constant)
        return lower_leaf(lowerer, expr);
    if (expr->count == 2)
        return lower_binary(lowerer, expr);
    IrNode *operand = lower_expression(lowerer, expr->operands[0]);
    if (expr->op == EXPR_NOT)
        return ir_not(b, operand);
    if (expr->op == EXPR_NEGATE)
        return ir_binary(b, IR_RAW_SUB, lower_real(b, 0), operand);
    return ir_call_runtime(b, tsl_operations[expr->op].function, &ir_float64_type,
                           IR_OPERANDS(operand));
}

// The description of the theory, in the layouts of hosts/bounds/schema.h.

// Returns the type of the object whose fields are each invariant's IplBounds.
static const IrType *bounds_type(IrModule *module, const Theory *theory) {
    static const char *const fields[sizeof(IplBounds) / sizeof(double)] = {
        "min", "max", "even", "odd", "finite_min", "finite_max"};
    IrType *type = ir_named_type(module->types, TYPE_OBJECT, "Bounds",
                                 theory->invariants.count * COUNT_OF(fields));
    for (size_t i = 0; i < type->member_count; i++) {
        type->members[i] = arena_format(module->arena, "%s.%s",
                                        theory->invariants.items[i / COUNT_OF(fields)]->name,
                                        fields[i % COUNT_OF(fields)]);
        type->parts[i] = &ir_float64_type;
    }
    return type;
}

static void describe_theorem(IrBuilder b, IrTable *theorems, const Theorem *theorem,
                             const Text *reads) {
    typedef IplTheorem Row;
    Text assertions = {.arena = b.module->arena};
    for (size_t i = 0; i < theorem->assertions.count; i++)
        text_format(&assertions, "%s\n", theorem->assertions.items[i]);
    IrNodes places = {0};
    for (size_t i = 0; i < theorem->invariants.count; i++)
        ir_append(b, &places, ir_int(b, (int64_t)theorem->invariants.items[i]->index));
    IR_ADD_ROW(b, theorems, IR_MEMBER(name, theorem->name), IR_MEMBER(credit, theorem->credit),
               IR_MEMBER(reads, text_string(reads)),
               IR_MEMBER(assertions, text_string(&assertions)),
               IR_MEMBER(invariants, ir_list_of(b, &ir_int_type, &places)));
}

static IrNode *describe_invariants(IrBuilder b, const Theory *theory) {
    typedef IplInvariant Row;
    IrTable invariants = {.name = "Invariant"};
    for (size_t i = 0; i < theory->invariants.count; i++) {
        const Invariant *invariant = theory->invariants.items[i];
        IR_ADD_ROW(b, &invariants, IR_MEMBER(name, invariant->name),
                   IR_MEMBER(type, invariant->type), IR_MEMBER(infinity, invariant->infinity),
                   IR_MEMBER(least, invariant->least));
    }
    return ir_take_rows(b, &invariants);
}

static IrNode *describe_theory(IrBuilder b, const Theory *theory, IrTable *theorems) {
    typedef IplTheory Row;
    return IR_ADD_ROW(b, &(IrTable){.name = "Theory"},
                      IR_MEMBER(invariants, describe_invariants(b, theory)),
                      IR_MEMBER(theorems, ir_take_rows(b, theorems)));
}

// Statements and theorems.

static IrNode *lower_block(Lowerer *lowerer, Block block);

static IrNode *lower_with(Lowerer *lowerer, const Expr *expr, bool wants_finite) {
    lowerer->wants_finite = wants_finite;
    return lower_expression(lowerer, expr);
}

static IrNode *tell_host(IrBuilder b, const IplFunction *function, const Statement *statement,
                         const Invariant *invariant) {
    return ir_call_runtime(b, function, &ir_unit_type,
                           IR_OPERANDS(ir_int(b, (int64_t)statement->assertion),
                                       ir_int(b, (int64_t)invariant->index)));
}

static IrNode *lower_assertion(Lowerer *lowerer, const Statement *statement) {
    IrBuilder b = lowerer->b;
    const Expr *fact = statement->value;
    if (fact->op == EXPR_UNDEFINED)
        return tell_host(b, &rt_bounds_infinite, statement, fact->invariant);
    lowerer->is_strict = tsl_is_strict(fact->op);
    bool is_flag = fact->op == EXPR_FLAG;
    size_t slot =
        is_flag ? ipl_bounds_slot(fact->invariant->index, fact->side)
                : ipl_bounds_slot(fact->operands[0]->invariant->index, tsl_bounded_side(fact->op));
    IrNode *value = is_flag ? lower_real(b, fact->side != IPL_MAX)
                            : lower_with(lowerer, fact->operands[1], true);
    return ir_call_runtime(
        b, tsl_is_strict(fact->op) ? &rt_bounds_exclude : &rt_bounds_narrow, &ir_unit_type,
        IR_OPERANDS(ir_int(b, (int64_t)statement->assertion), ir_int(b, (int64_t)slot), value));
}

static IrNode *lower_search(Lowerer *lowerer, const Statement *statement) {
    assert(statement->target->op == EXPR_INVARIANT);
    IrBuilder b = lowerer->b;
    const Invariant *invariant = statement->target->invariant;
    note_read(lowerer, invariant, IPL_MIN);
    note_read(lowerer, invariant, IPL_MAX);
    IrLabel *done = ir_label_new(b.module, "searched");
    IrNode *setup = lower_block(lowerer, statement->setup);
    IrNode *goes_on = ir_call_runtime(b, &rt_bounds_search_next, &ir_bool_type,
                                      IR_OPERANDS(lower_with(lowerer, statement->value, true)));
    IrNode *loop =
        ir_loop(b, IR_OPERANDS(setup, ir_when(b, ir_not(b, goes_on), ir_break(b, done))));
    return ir_block(b, done,
                    IR_OPERANDS(tell_host(b, &rt_bounds_search_begin, statement, invariant), loop));
}

static IrNode *lower_if(Lowerer *lowerer, const Statement *statement) {
    IrBuilder b = lowerer->b;
    IrNodes parts = {0};
    for (size_t i = 0; i < statement->arms.count; i++) {
        const Arm *arm = &statement->arms.items[i];
        if (arm->test)
            VEC_PUSH(b.module->arena, &parts, lower_with(lowerer, arm->test, false));
        VEC_PUSH(b.module->arena, &parts, lower_block(lowerer, arm->body));
    }
    if (parts.count % 2 == 0)
        VEC_PUSH(b.module->arena, &parts, ir_nothing(b));
    return ir_node(b, IR_IF, &ir_unit_type, ir_operands_of(&parts));
}

static IrNode *lower_statement(Lowerer *lowerer, const Statement *statement) {
    lowerer->b.span = statement->span;
    lowerer->is_strict = false;
    switch (statement->kind) {
    case STATEMENT_ASSERT:
        return lower_assertion(lowerer, statement);
    case STATEMENT_ASSIGN:
        return ir_set(lowerer->b, lower_local(lowerer, statement->target),
                      lower_with(lowerer, statement->value, false));
    case STATEMENT_IF:
        return lower_if(lowerer, statement);
    case STATEMENT_SEARCH:
        return lower_search(lowerer, statement);
    default:
        return ir_return(lowerer->b, ir_nothing(lowerer->b));
    }
}

static IrNode *lower_block(Lowerer *lowerer, Block block) {
    IrBuilder b = lowerer->b;
    IrNodes statements = {0};
    for (size_t i = 0; i < block.count; i++)
        ir_append(b, &statements, lower_statement(lowerer, block.items[i]));
    return ir_block(b, NULL, ir_operands_of(&statements));
}

// Each run of a theorem counts once towards `--max-steps`.
static IrFunction *lower_theorem(Lowerer *lowerer, const Theorem *theorem, IrVar *global) {
    IrBuilder b = lowerer->b;
    lowerer->locals =
        arena_allocate(b.module->arena, theorem->locals.count * sizeof *lowerer->locals);
    ir_count_step(b, &lowerer->prologue);
    lowerer->bounds = ir_bind(b, &lowerer->prologue, "bounds", ir_get(b, global));
    IrFunction *function =
        ir_function_new(b.module, theorem->name, theorem->span, (IrParams){0}, &ir_unit_type);
    IrNode *body = lower_block(lowerer, theorem->body);
    ir_append(b, &lowerer->prologue, body);
    function->body = ir_block(b, NULL, ir_operands_of(&lowerer->prologue));
    function->is_from_source = true;
    return function;
}

void tsl_lower(const FrontendJob *job, const Theory *theory) {
    IrModule *module = job->module;
    IrBuilder b = {module, {job->source, 0, 0}};
    IrVar *global =
        ir_share_with_host(b, "graph.bounds", bounds_type(module, theory), &rt_bounds_object);
    size_t *last_readers =
        ARENA_ARRAY(module->arena, size_t, ipl_bounds_slot(theory->invariants.count, IPL_MIN));
    IrTable descriptions = {.name = "Theorem"};
    for (size_t i = 0; i < theory->theorems.count; i++) {
        const Theorem *theorem = theory->theorems.items[i];
        Lowerer lowerer = {{module, theorem->span},
                           .reads.arena = module->arena,
                           .number = i + 1,
                           .last_readers = last_readers};
        ir_add_callback(module, lower_theorem(&lowerer, theorem, global));
        describe_theorem(b, &descriptions, theorem, &lowerer.reads);
    }
    ir_describe_to_host(b, "graph.theory", describe_theory(b, theory, &descriptions));
    module->host = &ipl_bounds_schema;
}
