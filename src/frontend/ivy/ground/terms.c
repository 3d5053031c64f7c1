#include <stdlib.h>

#include "frontend/ivy/ground/grounder.h"
#include "ir/calculate.h"

static void add_case(Grounder *g, Cases *cases, int64_t value, Wire when) {
    if (when != WIRE_FALSE)
        VEC_PUSH(g->arena, cases, ((Case){value, when}));
}

static int compare_cases(const void *left, const void *right) {
    int64_t first = ((const Case *)left)->value;
    int64_t second = ((const Case *)right)->value;
    return (first > second) - (first < second);
}

// Leaves one case for each value, in order.
static Cases merged(Grounder *g, Cases cases) {
    if (cases.count < 2)
        return cases;
    qsort(cases.items, cases.count, sizeof(Case), compare_cases);
    size_t count = 1;
    for (size_t i = 1; i < cases.count; i++) {
        Case *last = &cases.items[count - 1];
        if (last->value == cases.items[i].value)
            last->when = circuit_or(&g->circuit, last->when, cases.items[i].when);
        else
            cases.items[count++] = cases.items[i];
    }
    cases.count = count;
    return cases;
}

Cases ivy_all_cases(Grounder *g, const Expr *term) {
    return ivy_cases_of(g, term, (Wanted){0});
}

// A value beyond the sort is noted, and then taken as the first.
static Cases cases_within_sort(Grounder *g, const Expr *term) {
    Cases cases = ivy_all_cases(g, term);
    for (size_t i = 0; i < cases.count; i++) {
        Case *each = &cases.items[i];
        if (each->value >= term->sort->first && each->value <= term->sort->last)
            continue;
        g->overrun =
            circuit_or(&g->circuit, g->overrun, circuit_and(&g->circuit, g->reached, each->when));
        g->overrun_sort = term->sort;
        each->value = term->sort->first;
    }
    return cases;
}

// At the highest bit where the cell differs from the greatest value, it must have the 0.
static void bound_cell(Grounder *g, const Symbol *symbol, int64_t start) {
    Wire matches_ones = WIRE_TRUE;
    for (int64_t i = symbol->stride - 1; i >= 0 && !g->is_bounded[start]; i--) {
        Wire with_bit = circuit_and(&g->circuit, matches_ones, (Wire)(start + i + 1));
        if ((ivy_size(symbol->sort) - 1) >> i & 1)
            matches_ones = with_bit;
        else
            circuit_require(&g->circuit, -with_bit);
    }
    g->is_bounded[start] = true;
}

static Wire cell_holds(Grounder *g, const Symbol *symbol, int64_t cell, int64_t bits) {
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
    return *wire = circuit_all(&g->circuit, wires);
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
        add_case(g, &application->result, value, circuit_and(&g->circuit, when, holds));
    }
}

// Adds the cases that a part has when it is the one that counts.
static void add_cases_of_part(Grounder *g, Cases *cases, const Expr *part, Wanted wanted,
                              Wire when) {
    if (when == WIRE_FALSE)
        return;
    Wire reached = g->reached;
    narrow_reach(g, part, when);
    Cases own = ivy_cases_of(g, part, wanted);
    g->reached = reached;
    for (size_t i = 0; i < own.count && may_work(g); i++)
        add_case(g, cases, own.items[i].value, circuit_and(&g->circuit, when, own.items[i].when));
}

static void add_derived_cases(Grounder *g, Application *application, Wire when) {
    const Expr *definition = application->symbol->definition;
    Wanted wanted = application->wanted;
    if (wanted.must_be_sure)
        add_case(g, &application->result, wanted.value,
                 circuit_and(&g->circuit, when, ivy_surely_is(g, definition, wanted.value)));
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
              circuit_and(&g->circuit, when, argument.when));
    }
}

static Cases application_cases(Grounder *g, const Expr *term, Wanted wanted) {
    Application application = {
        term->symbol, ARENA_ARRAY(g->arena, Cases, term->operands.count), wanted, {0}};
    for (size_t i = 0; i < term->operands.count; i++)
        application.arguments[i] = (term->symbol->definition ? ivy_all_cases : cases_within_sort)(
            g, term->operands.items[i]);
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
    Cases left = ivy_all_cases(g, term->operands.items[0]);
    Cases right = ivy_all_cases(g, term->operands.items[1]);
    Cases cases = {0};
    for (size_t i = 0; i < left.count; i++)
        for (size_t j = 0; j < right.count && may_work(g); j++)
            add_case(g, &cases, calculate(g, term, left.items[i].value, right.items[j].value),
                     circuit_and(&g->circuit, left.items[i].when, right.items[j].when));
    return merged(g, cases);
}

static Cases choice_cases(Grounder *g, const Expr *term, Wanted wanted) {
    Wire when = ivy_wire_of(g, term->operands.items[0]);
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

Cases ivy_cases_of(Grounder *g, const Expr *term, Wanted wanted) {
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
    Wire wire = ivy_wire_of(g, term);
    add_case(g, &cases, false, -wire);
    add_case(g, &cases, true, wire);
    return cases;
}
