#include "frontend/ivy/ground/grounder.h"

// Says that the value is from `first` to `last`.
static Wire is_between(Grounder *g, Cases cases, int64_t first, int64_t last) {
    Wire any = WIRE_FALSE;
    for (size_t i = 0; i < cases.count && may_work(g); i++)
        if (cases.items[i].value >= first && cases.items[i].value <= last)
            any = circuit_or(&g->circuit, any, cases.items[i].when);
    return any;
}

static Wire has_value(Grounder *g, const Expr *term, int64_t value) {
    return is_between(g, ivy_cases_of(g, term, (Wanted){true, value, false}), value, value);
}

// It says what each case of one side requires of the other, which makes better clauses than a
// choice among pairs would.
static Wire comparison_wire(Grounder *g, const Expr *formula) {
    const Expr *left = formula->operands.items[0];
    const Expr *right = formula->operands.items[1];
    bool is_equality = formula->op == EXPR_EQUAL;
    if (is_equality && (is_fixed(left) || is_fixed(right)))
        return is_fixed(left) ? has_value(g, right, fixed_value(g, left))
                              : has_value(g, left, fixed_value(g, right));
    Cases lower = ivy_all_cases(g, left);
    Cases upper = ivy_all_cases(g, right);
    Wires parts = {0};
    for (size_t i = 0; i < lower.count; i++) {
        int64_t value = lower.items[i].value;
        Wire fits = is_equality ? is_between(g, upper, value, value)
                                : -is_between(g, upper, INT64_MIN, value);
        VEC_PUSH(g->arena, &parts, circuit_or(&g->circuit, -lower.items[i].when, fits));
    }
    return circuit_all(&g->circuit, parts);
}

static Wire atom_wire(Grounder *g, const Expr *atom) {
    if (atom->op == EXPR_EQUAL || atom->op == EXPR_LESS)
        return comparison_wire(g, atom);
    if (atom->op != EXPR_ISA)
        return has_value(g, atom, true);
    int64_t first = ivy_variant_offset(atom->variant, atom->operands.items[0]->sort);
    return is_between(g, ivy_all_cases(g, atom->operands.items[0]), first,
                      first + ivy_size(atom->variant) - 1);
}

// An `and`, or an `exists` as the negation of one, seen as a row of parts.
static int64_t part_count(const Expr *junction) {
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

// Returns false once the conjunction is sure to be.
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
        Wire part = signed_as(is_and, ivy_wire_of(g, part_at(g, junction, i)));
        if (!add_conjunct(g, &parts, part))
            break;
        narrow_reach(g, junction, part);
    }
    g->reached = reached;
    Wire all = circuit_all(&g->circuit, parts);
    if (ivy_is_open_ended(junction)) {
        g->overrun = circuit_or(&g->circuit, g->overrun, circuit_and(&g->circuit, reached, all));
        g->overrun_sort = junction->variable->sort;
    }
    return signed_as(is_and, all);
}

Wire ivy_wire_of(Grounder *g, const Expr *formula) {
    if (formula->op == EXPR_NOT)
        return -ivy_wire_of(g, formula->operands.items[0]);
    return formula->op == EXPR_AND || formula->op == EXPR_EXISTS ? junction_wire(g, formula)
                                                                 : atom_wire(g, formula);
}

// A quantifier over nat or int needs a witness among the sort's values, so the models whose witness
// lies beyond them are cut off. That there is no witness is sure only if the variable just chooses
// cells, since those beyond can then copy the last. Arithmetic on it may rule out every model.
static Wire junction_surely_is(Grounder *g, const Expr *junction, bool truth) {
    if (ivy_is_open_ended(junction) &&
        (truth || !ivy_only_indexes(junction->operands.items[0], junction->variable))) {
        g->overrun_sort = junction->variable->sort;
        if (!truth)
            return WIRE_FALSE;
    }
    bool needs_all = truth == (junction->op == EXPR_AND);
    Wires parts = {0};
    for (int64_t i = 0; i < part_count(junction); i++)
        if (!add_conjunct(g, &parts,
                          signed_as(needs_all, ivy_surely_is(g, part_at(g, junction, i), truth))))
            break;
    return signed_as(needs_all, circuit_all(&g->circuit, parts));
}

// `p <-> q` is `q if p else ~q`.
static Wire choice_surely_is(Grounder *g, const Expr *formula, bool truth) {
    Expr *const *parts = formula->operands.items;
    Wire then = ivy_surely_is(g, parts[1], truth);
    Wire otherwise =
        ivy_surely_is(g, VEC_LAST(&formula->operands), truth == (formula->op == EXPR_CHOICE));
    then = circuit_and(&g->circuit, ivy_surely_is(g, parts[0], true), then);
    otherwise = circuit_and(&g->circuit, ivy_surely_is(g, parts[0], false), otherwise);
    return circuit_or(&g->circuit, then, otherwise);
}

static Wire atom_surely_is(Grounder *g, const Expr *atom, bool truth) {
    Wire outer = g->overrun;
    g->overrun = WIRE_FALSE;
    Wire wire =
        atom->op == EXPR_APPLY
            ? is_between(g, ivy_cases_of(g, atom, (Wanted){true, truth, true}), truth, truth)
            : signed_as(truth, atom_wire(g, atom));
    wire = circuit_and(&g->circuit, wire, -g->overrun);
    g->overrun = outer;
    return wire;
}

Wire ivy_surely_is(Grounder *g, const Expr *formula, bool truth) {
    if (!formula->may_overrun || !may_work(g))
        return signed_as(truth, ivy_wire_of(g, formula));
    if (formula->op == EXPR_NOT)
        return ivy_surely_is(g, formula->operands.items[0], !truth);
    if (formula->op == EXPR_AND || formula->op == EXPR_EXISTS)
        return junction_surely_is(g, formula, truth);
    return ivy_chooses_truth(formula) ? choice_surely_is(g, formula, truth)
                                      : atom_surely_is(g, formula, truth);
}
