// The rules that allow a choice of types, and the solving of those that had to wait.
#include <string.h>

#include "frontend/ipl/check/fractions.h"

// One answer can unlock an earlier question. Past this many rounds the rest are decided in order,
// which keeps the time in proportion to the function.
enum {
    MAX_ROUNDS = 64
};

void constraints_add_check(Checker *checker, Constraint constraint) {
    constraint.function = checker->body.function;
    VEC_PUSH(checker->arena, &checker->body.final_checks, constraint);
}

void constraints_add(Checker *checker, Constraint constraint) {
    constraint.file = checker->file;
    if (!constraint.solve(checker, &constraint, false))
        VEC_PUSH(checker->arena, &checker->body.undecided, constraint);
}

static void reject(Checker *checker, const Constraint *constraint, const char *needed,
                   const char *help) {
    if (term_is(constraint->subject, FORM_PARAMETER))
        help = PARAMETER_HELP;
    diagnostics_error(checker->diagnostics, constraint->span, "`%s` needs %s, found %s",
                      constraint->user, needed, type_describe(checker->arena, constraint->subject))
        ->help = term_is(constraint->subject, FORM_OPTION) ? UNWRAP_HELP : help;
}

static bool is_number(Term *type) {
    return term_is(type, FORM_INT) || term_is(type, FORM_FLOAT) || term_is(type, FORM_DOUBLE);
}

static const char *time_help(Term *type, const char *user) {
    if (type_is_time(type, IPL_TIMESTAMP) && (strcmp(user, "+") == 0 || strcmp(user, "-") == 0))
        return "give each parameter its type, as in `{t : UTCTimestamp, d : Duration | t + d}`";
    if (!type_is_time(type, IPL_DURATION))
        return NULL;
    return strcmp(user, "*") == 0 ? "scale the count, as in `seconds(toSeconds(d) * 60)`"
                                  : DURATION_HELP;
}

static bool solve_number(Checker *checker, const Constraint *constraint, bool must) {
    (void)must;
    Term *type = term_resolve(constraint->subject);
    bool takes_duration =
        strcmp(constraint->user, "-") == 0 || strcmp(constraint->user, "sum") == 0;
    if (type->state == TERM_KNOWN && !is_number(type) &&
        !(takes_duration && type_is_time(type, IPL_DURATION)))
        reject(checker, constraint, "a number", time_help(type, constraint->user));
    return type->state != TERM_UNKNOWN;
}

static bool solve_addable(Checker *checker, const Constraint *constraint, bool must) {
    (void)must;
    Term *type = term_resolve(constraint->subject);
    if (type->state == TERM_KNOWN && !is_number(type) && type->kind != FORM_STRING &&
        !type_is_time(type, IPL_DURATION))
        reject(checker, constraint, "numbers or strings",
               type->kind == FORM_LIST ? "`app(xs, ys)` joins two lists"
                                       : time_help(type, constraint->user));
    return type->state != TERM_UNKNOWN;
}

static bool solve_identifier(Checker *checker, const Constraint *constraint, bool must) {
    (void)must;
    Term *type = term_resolve(constraint->subject);
    if (type->state == TERM_KNOWN && type->kind != FORM_INT && type->kind != FORM_FLOAT &&
        type->kind != FORM_STRING)
        diagnostics_error(checker->diagnostics, constraint->span,
                          "expected %s, but `fresh` gives a string, an int or a float",
                          type_describe(checker->arena, type))
            ->help = type->kind == FORM_OPTION ? "put `Some` before the value" : NULL;
    return type->state != TERM_UNKNOWN;
}

// These never choose a type. Whatever is left unknown is int, which suits them all.
static void constrain_arithmetic(Checker *checker, Constraint constraint) {
    if (!constraint.solve(checker, &constraint, false))
        constraints_add_check(checker, constraint);
}

void require_number(Checker *checker, Span span, const char *user, Term *type) {
    constrain_arithmetic(checker, (Constraint){solve_number, span, user, .subject = type});
}

void require_addable(Checker *checker, Span span, Term *type) {
    constrain_arithmetic(checker, (Constraint){solve_addable, span, "+", .subject = type});
}

void require_identifier(Checker *checker, Span span, Term *type) {
    constrain_arithmetic(checker, (Constraint){solve_identifier, span, "fresh", .subject = type});
}

static bool solve_demand(Checker *checker, const Constraint *constraint, bool must) {
    generics_demand(checker, constraint->function, *(const Demand *)constraint->detail);
    return must;
}

// A lambda does neither until it is called.
void constraints_observe(Checker *checker, Term *type) {
    if (checker->body.open_lambda_count == 0)
        VEC_PUSH(checker->arena, &checker->body.observed, type);
}

void constraints_confirm(Checker *checker, size_t outer_count) {
    if (checker->body.observed.count > outer_count)
        fractions_wake_ties(checker);
    while (checker->body.observed.count > outer_count)
        term_confirm(checker->unifier, VEC_POP(&checker->body.observed));
}

void require_demand(Checker *checker, Span span, DemandKind kind, Term *type) {
    if (kind == DEMAND_PRINTING)
        constraints_observe(checker, type);
    if (is_number(type))
        return;
    Demand *demand = ARENA_NEW(checker->arena, Demand);
    *demand = (Demand){kind, type, span};
    constraints_add_check(checker, (Constraint){solve_demand, .detail = demand});
}

void require_keys(Checker *checker, Span span, Term *type) {
    require_demand(checker, span, DEMAND_COMPARING, term_resolve(type)->parts[0]);
    require_demand(checker, span, DEMAND_FIXED_KEYS, type);
}

static bool solve_settled(Checker *checker, const Constraint *constraint, bool must) {
    term_confirm(checker->unifier, constraint->subject);
    if (term_is_open(checker->unifier, constraint->subject))
        diagnostics_error(checker->diagnostics, constraint->span,
                          "nothing says which type `%s` is to give", constraint->user)
            ->help = arena_format(checker->arena, "name it, as in `let x : int list = %s(text)`",
                                  constraint->user);
    return must;
}

// The value is read from text, so `int` would be a poor guess at its type.
void require_settled(Checker *checker, Span span, const char *user, Term *type) {
    constraints_add_check(checker, (Constraint){solve_settled, span, user, .subject = type});
    require_demand(checker, span, DEMAND_READING, type);
    require_demand(checker, span, DEMAND_FIXED_KEYS, type);
}

// Collections.

typedef struct {
    const char *description;
    bool takes_list; // If so, that is what it is when nothing says. Otherwise it is a set.
    bool takes_array;
    bool takes_string;
    bool gives_keys;
} ShapeRule;

static const ShapeRule shape_rules[] = {
    [SHAPE_COLLECTION] = {"a list, a set, a map or an array", .takes_list = true,
                          .takes_array = true},
    [SHAPE_SEARCHED] = {"a list, a set, a map or an array", .takes_list = true, .takes_array = true,
                        .gives_keys = true},
    [SHAPE_SIZED] = {"a collection or a string", .takes_list = true, .takes_array = true,
                     .takes_string = true},
    [SHAPE_CONTAINER] = {"a set, a map or an array", .takes_array = true},
    [SHAPE_KEYED] = {"a set or a map", .gives_keys = true},
};

// Returns NULL if the type does not have the shape.
static Term *item_of(Checker *checker, const ShapeRule *rule, Term *type) {
    switch (type->kind) {
    case FORM_SET:
        return type->parts[0];
    case FORM_MAP:
        return rule->gives_keys ? type->parts[0]
                                : types_compound(checker->types, FORM_TUPLE, type->parts, 2);
    case FORM_LIST:
        return rule->takes_list ? type->parts[0] : NULL;
    case FORM_ARRAY:
        return rule->takes_array ? type->parts[0] : NULL;
    default:
        return rule->takes_string && type->kind == FORM_STRING ? type : NULL;
    }
}

static const char *string_help(const char *user) {
    if (strcmp(user, "len") == 0)
        return "`strLen` gives a string's length";
    return strcmp(user, "in") == 0 ? "`contains(s, part)` searches a string"
                                   : "`chars` gives a list of a string's characters";
}

static bool solve_shape(Checker *checker, const Constraint *constraint, bool must) {
    const ShapeRule *rule = constraint->detail;
    Term *type = term_resolve(constraint->subject);
    if (type->state == TERM_UNKNOWN) {
        if (must)
            require_type(checker, constraint->span,
                         types_wrap(checker->types, rule->takes_list ? FORM_LIST : FORM_SET,
                                    constraint->other),
                         type);
        return must;
    }
    Term *item = type->state == TERM_KNOWN ? item_of(checker, rule, type) : NULL;
    if (item) {
        require_type(checker, constraint->span, constraint->other, item);
        return true;
    }
    if (type->state == TERM_KNOWN)
        reject(checker, constraint, rule->description,
               type->kind == FORM_STRING ? string_help(constraint->user) : NULL);
    term_poison(checker->unifier, constraint->other);
    return true;
}

Term *require_shape(Checker *checker, Span span, const char *user, Shape shape, Term *type) {
    Term *item = term_unknown(checker->unifier);
    constraints_add(
        checker, (Constraint){solve_shape, span, user, type, item, .detail = &shape_rules[shape]});
    return item;
}

void constraints_retry(Checker *checker, size_t first) {
    Constraints *undecided = &checker->body.undecided;
    size_t kept = first;
    for (size_t i = first; i < undecided->count; i++)
        if (undecided->items[i].solve != solve_shape ||
            !solve_shape(checker, &undecided->items[i], false))
            undecided->items[kept++] = undecided->items[i];
    undecided->count = kept;
}

// Returns whether any was solved.
static bool try_undecided(Checker *checker, bool must) {
    size_t kept = 0;
    for (size_t i = 0; i < checker->body.undecided.count; i++) {
        Constraint constraint = checker->body.undecided.items[i];
        // While it waited, its node may have been moved inside a conversion.
        while (constraint.node && constraint.node->kind == TYPED_CONVERT)
            constraint.node = constraint.node->operand;
        if (!constraint.solve(checker, &constraint, must))
            checker->body.undecided.items[kept++] = constraint;
    }
    bool has_progressed = kept < checker->body.undecided.count;
    checker->body.undecided.count = kept;
    return has_progressed;
}

static void try_in_rounds(Checker *checker) {
    for (int round = 0; round < MAX_ROUNDS; round++)
        if (!try_undecided(checker, false))
            break;
}

// What cannot be a list is taken for a set before anything is taken for a list.
void constraints_solve(Checker *checker) {
    Body *body = &checker->body;
    try_in_rounds(checker);
    for (size_t i = 0; i < body->undecided.count; i++) {
        Constraint *constraint = &body->undecided.items[i];
        if (constraint->detail == &shape_rules[SHAPE_CONTAINER] &&
            term_resolve(constraint->subject)->state == TERM_UNKNOWN)
            solve_shape(checker, constraint, true);
    }
    try_in_rounds(checker);
    try_undecided(checker, true);
    for (size_t i = 0; i < body->final_checks.count; i++)
        body->final_checks.items[i].solve(checker, &body->final_checks.items[i], true);
}
