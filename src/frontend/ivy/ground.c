// Grounding: expands the axioms at the given sizes into clauses over the bits of a state.
//
// A formula becomes a wire of a circuit. A term becomes a list of cases: each value that it can
// have, with the wire that is true when it has that value.
#include <assert.h>
#include <stdlib.h>

#include "frontend/ivy/circuit.h"
#include "frontend/ivy/model.h"
#include "ir/calculate.h"

enum {
    MAX_WORK = 30000000 // Counted in subformulas and cases of terms.
};

typedef struct {
    int64_t value;
    Wire when;
} Case;

typedef VEC(Case) Cases;

typedef struct {
    const Model *model;
    Arena *arena;
    Circuit circuit;
    int64_t *values;  // By variable.
    bool *is_bounded; // By a cell's first bit: the clauses keep it within its sort.
    Names tests;      // Interns each pair of a cell and a value, as a key for `test_wires`.
    Map test_wires;
    // The path condition: true when compiled code would evaluate the current subformula.
    Wire reached;
    Wire overrun; // True when the current atom has needed a value beyond its sort.
    const Sort *overrun_sort;
    size_t work;
    bool has_overflowed;
} Grounder;

// The one value of a term that the caller asks about, if it is known. Other cases can then be
// skipped.
typedef struct {
    bool is_known;
    int64_t value;
    // A derived relation counts as having the value only where no overrun could change it.
    bool must_be_sure;
} Wanted;

static bool may_work(Grounder *g) {
    return ++g->work <= MAX_WORK;
}

static bool is_fixed(const Expr *term) {
    return term->op == EXPR_CONSTANT || term->op == EXPR_VARIABLE;
}

static int64_t fixed_value(const Grounder *g, const Expr *term) {
    assert(is_fixed(term));
    return term->op == EXPR_CONSTANT ? term->value : g->values[term->variable->id];
}

// Adds the wire to the path condition for the rest of `whole`.
static void narrow_reach(Grounder *g, const Expr *whole, Wire wire) {
    if (whole->may_overrun)
        g->reached = ivy_circuit_and(&g->circuit, g->reached, wire);
}

static Cases cases_of(Grounder *g, const Expr *term, Wanted wanted);
static Cases all_cases(Grounder *g, const Expr *term);
static Wire wire_of(Grounder *g, const Expr *formula);
// True when the formula has this truth value, whatever the values of its atoms that overrun.
static Wire surely_is(Grounder *g, const Expr *formula, bool truth);

static void add_case(Grounder *g, Cases *cases, int64_t value, Wire when) {
    if (when != WIRE_FALSE)
        VEC_PUSH(g->arena, cases, ((Case){value, when}));
}

static int compare_cases(const void *left, const void *right) {
    int64_t first = ((const Case *)left)->value;
    int64_t second = ((const Case *)right)->value;
    return (first > second) - (first < second);
}

// Merges the cases that have the same value, and sorts them.
static Cases merged(Grounder *g, Cases cases) {
    if (cases.count < 2)
        return cases;
    qsort(cases.items, cases.count, sizeof(Case), compare_cases);
    size_t count = 1;
    for (size_t i = 1; i < cases.count; i++) {
        Case *last = &cases.items[count - 1];
        if (last->value == cases.items[i].value)
            last->when = ivy_circuit_or(&g->circuit, last->when, cases.items[i].when);
        else
            cases.items[count++] = cases.items[i];
    }
    cases.count = count;
    return cases;
}

static Cases all_cases(Grounder *g, const Expr *term) {
    return cases_of(g, term, (Wanted){0});
}

// A value beyond the sort is recorded as an overrun, and replaced by the sort's first value.
static Cases cases_within_sort(Grounder *g, const Expr *term) {
    Cases cases = all_cases(g, term);
    for (size_t i = 0; i < cases.count; i++) {
        Case *each = &cases.items[i];
        if (each->value >= term->sort->first && each->value <= term->sort->last)
            continue;
        g->overrun = ivy_circuit_or(&g->circuit, g->overrun,
                                    ivy_circuit_and(&g->circuit, g->reached, each->when));
        g->overrun_sort = term->sort;
        each->value = term->sort->first;
    }
    return cases;
}

// Adds clauses that keep a cell within its sort: at the highest bit where the cell differs from the
// greatest value, the cell must have the 0.
static void bound_cell(Grounder *g, const Symbol *symbol, int64_t start) {
    Wire matches_ones = WIRE_TRUE;
    for (int64_t i = symbol->stride - 1; i >= 0 && !g->is_bounded[start]; i--) {
        Wire with_bit = ivy_circuit_and(&g->circuit, matches_ones, (Wire)(start + i + 1));
        if ((ivy_size(symbol->sort) - 1) >> i & 1)
            matches_ones = with_bit;
        else
            ivy_circuit_require(&g->circuit, -with_bit);
    }
    g->is_bounded[start] = true;
}

static Wire cell_holds(Grounder *g, const Symbol *symbol, int64_t cell, int64_t bits) {
    assert(cell >= 0 && cell < symbol->cell_count);
    int64_t start = symbol->offset + cell * symbol->stride;
    bound_cell(g, symbol, start);
    if (symbol->stride == 1)
        return (Wire)(bits ? start + 1 : -start - 1);
    Name test =
        names_intern_bytes(&g->tests, (const char *)(int64_t[]){start, bits}, 2 * sizeof bits);
    Wire *wire = map_get(&g->test_wires, test);
    if (wire)
        return *wire;
    Wires wires = {0};
    for (int64_t i = 0; i < symbol->stride && may_work(g); i++)
        VEC_PUSH(g->arena, &wires, (Wire)(bits >> i & 1 ? start + i + 1 : -start - i - 1));
    wire = ARENA_NEW(g->arena, Wire);
    map_put(g->arena, &g->test_wires, test, wire);
    return *wire = ivy_circuit_all(&g->circuit, wires);
}

// An application, while its arguments take each combination of their cases.
typedef struct {
    const Symbol *symbol;
    Cases *arguments;
    Wanted wanted;
    Cases result;
} Application;

static void add_cell_cases(Grounder *g, Application *application, int64_t cell, Wire when) {
    const Sort *sort = application->symbol->sort;
    Wanted wanted = application->wanted;
    int64_t first = wanted.is_known && wanted.value > sort->first ? wanted.value : sort->first;
    int64_t last = wanted.is_known && wanted.value < sort->last ? wanted.value : sort->last;
    for (int64_t value = first; value <= last && may_work(g); value++) {
        Wire holds = cell_holds(g, application->symbol, cell, value - sort->first);
        add_case(g, &application->result, value, ivy_circuit_and(&g->circuit, when, holds));
    }
}

// Adds the cases of a subterm, each under the condition `when`.
static void add_cases_of_part(Grounder *g, Cases *cases, const Expr *part, Wanted wanted,
                              Wire when) {
    if (when == WIRE_FALSE)
        return;
    Wire reached = g->reached;
    narrow_reach(g, part, when);
    Cases own = cases_of(g, part, wanted);
    g->reached = reached;
    for (size_t i = 0; i < own.count && may_work(g); i++)
        add_case(g, cases, own.items[i].value,
                 ivy_circuit_and(&g->circuit, when, own.items[i].when));
}

static void add_derived_cases(Grounder *g, Application *application, Wire when) {
    const Expr *definition = application->symbol->definition;
    Wanted wanted = application->wanted;
    if (wanted.must_be_sure)
        add_case(g, &application->result, wanted.value,
                 ivy_circuit_and(&g->circuit, when, surely_is(g, definition, wanted.value)));
    else
        add_cases_of_part(g, &application->result, definition, wanted, when);
}

static void apply(Grounder *g, Application *application, size_t place, int64_t cell, Wire when) {
    const Symbol *symbol = application->symbol;
    if (place == symbol->parameters.count) {
        if (symbol->definition)
            add_derived_cases(g, application, when);
        else
            add_cell_cases(g, application, cell, when);
        return;
    }
    const Variable *parameter = symbol->parameters.items[place];
    const Sort *sort = parameter->sort;
    for (size_t i = 0; i < application->arguments[place].count && may_work(g); i++) {
        Case argument = application->arguments[place].items[i];
        g->values[parameter->id] = argument.value;
        apply(g, application, place + 1,
              symbol->definition ? 0 : cell * ivy_size(sort) + argument.value - sort->first,
              ivy_circuit_and(&g->circuit, when, argument.when));
    }
}

static Cases application_cases(Grounder *g, const Expr *term, Wanted wanted) {
    assert(term->operands.count == term->symbol->parameters.count);
    Application application = {
        term->symbol, ARENA_ARRAY(g->arena, Cases, term->operands.count), wanted, {0}};
    for (size_t i = 0; i < term->operands.count; i++)
        application.arguments[i] =
            (term->symbol->definition ? all_cases : cases_within_sort)(g, term->operands.items[i]);
    apply(g, &application, 0, 0, WIRE_TRUE);
    return merged(g, application.result);
}

static int64_t calculate(Grounder *g, const Expr *term, int64_t left, int64_t right) {
    const Sort *sort = term->sort;
    IrNode *sides[] = {&(IrNode){.type = &ir_int_type}, &(IrNode){.type = &ir_int_type}};
    IrNode operation = {ivy_operation(term), .type = &ir_int_type, .count = 2, .operands = sides};
    int64_t result = 0;
    if (term->op != EXPR_DIVIDE || right != 0)
        g->has_overflowed |= !ir_calculate(&operation, left, right, &result);
    if (sort->kind == SORT_BITS)
        return result & sort->last;
    if (sort->kind == SORT_RANGE && result > sort->last)
        return sort->last;
    return sort->kind != SORT_INT && result < sort->first ? sort->first : result;
}

static Cases arithmetic_cases(Grounder *g, const Expr *term) {
    Cases left = all_cases(g, term->operands.items[0]);
    Cases right = all_cases(g, term->operands.items[1]);
    Cases cases = {0};
    for (size_t i = 0; i < left.count; i++)
        for (size_t j = 0; j < right.count && may_work(g); j++)
            add_case(g, &cases, calculate(g, term, left.items[i].value, right.items[j].value),
                     ivy_circuit_and(&g->circuit, left.items[i].when, right.items[j].when));
    return merged(g, cases);
}

static Cases choice_cases(Grounder *g, const Expr *term, Wanted wanted) {
    Wire when = wire_of(g, term->operands.items[0]);
    Cases cases = {0};
    add_cases_of_part(g, &cases, term->operands.items[1], wanted, when);
    add_cases_of_part(g, &cases, term->operands.items[2], wanted, -when);
    return merged(g, cases);
}

static Cases widened_cases(Grounder *g, const Expr *term) {
    const Sort *variant = term->operands.items[0]->sort;
    Cases cases = merged(g, cases_within_sort(g, term->operands.items[0]));
    for (size_t i = 0; i < cases.count; i++)
        cases.items[i].value += ivy_variant_offset(variant, term->sort) - variant->first;
    return cases;
}

static Cases cases_of(Grounder *g, const Expr *term, Wanted wanted) {
    Cases cases = {0};
    if (!may_work(g))
        return cases;
    if (is_fixed(term)) {
        cases = (Cases){ARENA_NEW(g->arena, Case), 1, 1};
        cases.items[0] = (Case){fixed_value(g, term), WIRE_TRUE};
        return cases;
    }
    if (term->op == EXPR_APPLY)
        return application_cases(g, term, wanted);
    if (term->op == EXPR_CHOICE)
        return choice_cases(g, term, wanted);
    if (term->op == EXPR_WIDEN)
        return widened_cases(g, term);
    if (term->sort->kind != SORT_BOOL)
        return arithmetic_cases(g, term);
    Wire wire = wire_of(g, term);
    add_case(g, &cases, false, -wire);
    add_case(g, &cases, true, wire);
    return cases;
}

// True when the term's value is from `first` to `last`.
static Wire is_between(Grounder *g, Cases cases, int64_t first, int64_t last) {
    Wire any = WIRE_FALSE;
    for (size_t i = 0; i < cases.count && may_work(g); i++)
        if (cases.items[i].value >= first && cases.items[i].value <= last)
            any = ivy_circuit_or(&g->circuit, any, cases.items[i].when);
    return any;
}

static Wire has_value(Grounder *g, const Expr *term, int64_t value) {
    return is_between(g, cases_of(g, term, (Wanted){true, value, false}), value, value);
}

// Encodes a comparison as one implication for each case of the left side, which propagates better
// than a disjunction of pairs.
static Wire comparison_wire(Grounder *g, const Expr *formula) {
    const Expr *left = formula->operands.items[0];
    const Expr *right = formula->operands.items[1];
    bool is_equality = formula->op == EXPR_EQUAL;
    if (is_equality && (is_fixed(left) || is_fixed(right)))
        return is_fixed(left) ? has_value(g, right, fixed_value(g, left))
                              : has_value(g, left, fixed_value(g, right));
    Cases lower = all_cases(g, left);
    Cases upper = all_cases(g, right);
    Wires parts = {0};
    for (size_t i = 0; i < lower.count; i++) {
        int64_t value = lower.items[i].value;
        Wire fits = is_equality ? is_between(g, upper, value, value)
                                : -is_between(g, upper, INT64_MIN, value);
        VEC_PUSH(g->arena, &parts, ivy_circuit_or(&g->circuit, -lower.items[i].when, fits));
    }
    return ivy_circuit_all(&g->circuit, parts);
}

static Wire atom_wire(Grounder *g, const Expr *atom) {
    if (atom->op == EXPR_EQUAL || atom->op == EXPR_LESS)
        return comparison_wire(g, atom);
    if (atom->op != EXPR_ISA)
        return has_value(g, atom, true);
    int64_t first = ivy_variant_offset(atom->variant, atom->operands.items[0]->sort);
    return is_between(g, all_cases(g, atom->operands.items[0]), first,
                      first + ivy_size(atom->variant) - 1);
}

// A *junction* is an `and` or an `exists`. Its parts are the conjuncts, or the body at each value
// of the variable.
static int64_t part_count(const Expr *junction) {
    assert(junction->op == EXPR_AND || junction->op == EXPR_EXISTS);
    return junction->op == EXPR_AND ? (int64_t)junction->operands.count
                                    : ivy_size(junction->variable->sort);
}

static const Expr *part_at(Grounder *g, const Expr *junction, int64_t place) {
    if (junction->op == EXPR_AND)
        return junction->operands.items[place];
    g->values[junction->variable->id] = junction->variable->sort->first + place;
    return junction->operands.items[0];
}

static Wire signed_as(bool truth, Wire wire) {
    return truth ? wire : -wire;
}

// Returns false if the conjunction is now false, or the work limit is reached.
static bool add_conjunct(Grounder *g, Wires *parts, Wire part) {
    if (part != WIRE_TRUE)
        VEC_PUSH(g->arena, parts, part);
    return part != WIRE_FALSE && may_work(g);
}

static Wire junction_wire(Grounder *g, const Expr *junction) {
    bool is_and = junction->op == EXPR_AND;
    Wire reached = g->reached;
    Wires parts = {0};
    for (int64_t i = 0; i < part_count(junction); i++) {
        Wire part = signed_as(is_and, wire_of(g, part_at(g, junction, i)));
        if (!add_conjunct(g, &parts, part))
            break;
        narrow_reach(g, junction, part);
    }
    g->reached = reached;
    Wire all = ivy_circuit_all(&g->circuit, parts);
    if (ivy_is_unbounded_exists(junction)) {
        g->overrun =
            ivy_circuit_or(&g->circuit, g->overrun, ivy_circuit_and(&g->circuit, reached, all));
        g->overrun_sort = junction->variable->sort;
    }
    return signed_as(is_and, all);
}

static Wire wire_of(Grounder *g, const Expr *formula) {
    if (formula->op == EXPR_NOT)
        return -wire_of(g, formula->operands.items[0]);
    return formula->op == EXPR_AND || formula->op == EXPR_EXISTS ? junction_wire(g, formula)
                                                                 : atom_wire(g, formula);
}

// A quantifier over nat or int needs a witness among the sort's values, so models whose witness
// lies beyond them are cut off. The absence of a witness is sure only if the variable does nothing
// but index cells, since the cells beyond the sort can then copy the last. Arithmetic on the
// variable may rule out every model.
static Wire junction_surely_is(Grounder *g, const Expr *junction, bool truth) {
    if (ivy_is_unbounded_exists(junction) &&
        (truth || !ivy_only_indexes(junction->operands.items[0], junction->variable))) {
        g->overrun_sort = junction->variable->sort;
        if (!truth)
            return WIRE_FALSE;
    }
    bool needs_all = truth == (junction->op == EXPR_AND);
    Wires parts = {0};
    for (int64_t i = 0; i < part_count(junction); i++)
        if (!add_conjunct(g, &parts,
                          signed_as(needs_all, surely_is(g, part_at(g, junction, i), truth))))
            break;
    return signed_as(needs_all, ivy_circuit_all(&g->circuit, parts));
}

// `p <-> q` is `q if p else ~q`.
static Wire choice_surely_is(Grounder *g, const Expr *formula, bool truth) {
    Expr *const *parts = formula->operands.items;
    Wire then = surely_is(g, parts[1], truth);
    Wire otherwise =
        surely_is(g, VEC_LAST(&formula->operands), truth == (formula->op == EXPR_CHOICE));
    then = ivy_circuit_and(&g->circuit, surely_is(g, parts[0], true), then);
    otherwise = ivy_circuit_and(&g->circuit, surely_is(g, parts[0], false), otherwise);
    return ivy_circuit_or(&g->circuit, then, otherwise);
}

static Wire atom_surely_is(Grounder *g, const Expr *atom, bool truth) {
    Wire outer = g->overrun;
    g->overrun = WIRE_FALSE;
    Wire wire = atom->op == EXPR_APPLY
                    ? is_between(g, cases_of(g, atom, (Wanted){true, truth, true}), truth, truth)
                    : signed_as(truth, atom_wire(g, atom));
    wire = ivy_circuit_and(&g->circuit, wire, -g->overrun);
    g->overrun = outer;
    return wire;
}

static Wire surely_is(Grounder *g, const Expr *formula, bool truth) {
    if (!formula->may_overrun || !may_work(g))
        return signed_as(truth, wire_of(g, formula));
    if (formula->op == EXPR_NOT)
        return surely_is(g, formula->operands.items[0], !truth);
    if (formula->op == EXPR_AND || formula->op == EXPR_EXISTS)
        return junction_surely_is(g, formula, truth);
    return ivy_chooses_truth(formula) ? choice_surely_is(g, formula, truth)
                                      : atom_surely_is(g, formula, truth);
}

static const char *explain_failure(const Grounder *g, const Expr *constraint) {
    const char *site = span_site(g->arena, constraint->span);
    if (g->has_overflowed)
        return arena_format(g->arena, "%s: overflow: a result here does not fit in 64 bits", site);
    return arena_format(g->arena,
                        "%s: at these sizes the axioms, up to this one, would have more than %d "
                        "parts when spelt out",
                        site, MAX_WORK);
}

Constraints ivy_ground(const Model *model) {
    assert(model->width > 0);
    Arena *arena = model->arena;
    int32_t bit_count = (int32_t)model->width * IPL_WORD_BITS;
    Grounder g = {model,
                  arena,
                  {.text.arena = arena, .input_count = bit_count, .variable_count = bit_count},
                  ARENA_ARRAY(arena, int64_t, model->variables.count),
                  ARENA_ARRAY(arena, bool, (size_t)bit_count),
                  .tests.arena = arena,
                  .reached = WIRE_TRUE};
    for (size_t i = 0; i < model->constraints.count; i++) {
        Wire wire = surely_is(&g, model->constraints.items[i], true);
        if (g.work > MAX_WORK || g.has_overflowed)
            return (Constraints){"", explain_failure(&g, model->constraints.items[i]), 0, NULL};
        ivy_circuit_require(&g.circuit, wire);
    }
    return (Constraints){text_string(&g.circuit.text), "", g.circuit.variable_count,
                         g.overrun_sort};
}
