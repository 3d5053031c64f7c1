// The rules that allow a choice of types, and the solving of those that had to wait.
#include <string.h>

#include "frontend/ipl/check/checker.h"

// One answer can unlock an earlier question. Past this many rounds the rest are decided in order,
// which keeps the time in proportion to the function.
enum {
    MAX_ROUNDS = 64
};

void constraints_add(Checker *checker, Constraint constraint) {
    constraint.file = checker->file;
    if (!constraint.solve(checker, &constraint, false))
        VEC_PUSH(checker->arena, &checker->body.undecided, constraint);
}

static void reject(Checker *checker, const Constraint *constraint, const char *needed,
                   const char *help) {
    diagnostics_error(checker->diagnostics, constraint->span, "`%s` needs %s, found %s",
                      constraint->user, needed, type_describe(checker->arena, constraint->subject))
        ->help = term_is(constraint->subject, FORM_OPTION) ? UNWRAP_HELP : help;
}

static bool is_number(Term *type) {
    return term_is(type, FORM_INT) || term_is(type, FORM_FLOAT);
}

static bool solve_number(Checker *checker, const Constraint *constraint, bool must) {
    (void)must;
    Term *type = term_resolve(constraint->subject);
    if (type->state == TERM_KNOWN && !is_number(type))
        reject(checker, constraint, "an int or a float", NULL);
    return type->state != TERM_UNKNOWN;
}

static bool solve_addable(Checker *checker, const Constraint *constraint, bool must) {
    (void)must;
    Term *type = term_resolve(constraint->subject);
    if (type->state == TERM_KNOWN && !is_number(type) && type->kind != FORM_STRING)
        reject(checker, constraint, "ints, floats or strings",
               type->kind == FORM_LIST ? "`app(xs, ys)` joins two lists" : NULL);
    return type->state != TERM_UNKNOWN;
}

static bool solve_identifier(Checker *checker, const Constraint *constraint, bool must) {
    (void)must;
    Term *type = term_resolve(constraint->subject);
    if (type->state == TERM_KNOWN && !is_number(type) && type->kind != FORM_STRING)
        diagnostics_error(checker->diagnostics, constraint->span,
                          "expected %s, but `fresh` gives a string or a number",
                          type_describe(checker->arena, type))
            ->help = type->kind == FORM_OPTION ? "put `Some` before the value" : NULL;
    return type->state != TERM_UNKNOWN;
}

// These never choose a type. Whatever is left unknown is int, which suits them all.
static void constrain_arithmetic(Checker *checker, Constraint constraint) {
    if (!constraint.solve(checker, &constraint, false))
        VEC_PUSH(checker->arena, &checker->body.final_checks, constraint);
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

static bool solve_first_order(Checker *checker, const Constraint *constraint, bool must) {
    const Type *type = type_of(checker->types, constraint->subject);
    if (set_has(&checker->first_order_types, type))
        return must;
    if (!type_holds_function(checker->types, type))
        set_add(checker->arena, &checker->first_order_types, type);
    else
        diagnostics_error(checker->diagnostics, constraint->span, "a function cannot be %s",
                          constraint->user)
            ->help = arena_format(checker->arena, "the type here is %s",
                                  type_describe(checker->arena, constraint->subject));
    return must;
}

static void require_first_order(Checker *checker, Span span, const char *use, Term *type) {
    if (!is_number(type))
        VEC_PUSH(checker->arena, &checker->body.final_checks,
                 ((Constraint){solve_first_order, span, use, .subject = type}));
}

void require_comparable(Checker *checker, Span span, Term *type) {
    require_first_order(checker, span, "compared", type);
}

void require_printable(Checker *checker, Span span, Term *type) {
    require_first_order(checker, span, "printed", type);
}

// The subject must be one of two kinds, the first if nothing says which. `other` is its first part.
static bool solve_either(Checker *checker, const Constraint *constraint, bool must,
                         const TypeForm kinds[2], const char *needed) {
    Term *type = term_resolve(constraint->subject);
    if (type->state == TERM_UNKNOWN) {
        if (must)
            require_type(checker, constraint->span,
                         types_wrap(checker->types, kinds[0], constraint->other), type);
        return must;
    }
    if (term_is(type, (int)kinds[0]) || term_is(type, (int)kinds[1])) {
        require_type(checker, constraint->span, constraint->other, type->parts[0]);
        return true;
    }
    if (term_is(type, FORM_STRING))
        reject(checker, constraint, needed,
               strcmp(constraint->user, "len") == 0
                   ? "`strLen` gives a string's length"
                   : "`chars` gives a list of a string's characters");
    else if (type->state == TERM_KNOWN)
        reject(checker, constraint, needed,
               type->kind == FORM_MAP ? "`keys` gives a list of a map's keys" : NULL);
    term_poison(checker->unifier, constraint->other);
    return true;
}

static bool solve_collection(Checker *checker, const Constraint *constraint, bool must) {
    return solve_either(checker, constraint, must, (TypeForm[]){FORM_LIST, FORM_SET},
                        "a list or a set");
}

static bool solve_keyed(Checker *checker, const Constraint *constraint, bool must) {
    return solve_either(checker, constraint, must, (TypeForm[]){FORM_SET, FORM_MAP},
                        "a set or a map");
}

Term *require_collection(Checker *checker, Span span, const char *user, Term *type) {
    Term *item = term_unknown(checker->unifier);
    constraints_add(checker, (Constraint){solve_collection, span, user, type, .other = item});
    return item;
}

Term *require_keyed(Checker *checker, Span span, Term *type) {
    Term *key = term_unknown(checker->unifier);
    constraints_add(checker, (Constraint){solve_keyed, span, "remove", type, .other = key});
    return key;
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

void constraints_solve(Checker *checker) {
    for (int round = 0; round < MAX_ROUNDS; round++)
        if (!try_undecided(checker, false))
            break;
    try_undecided(checker, true);
    for (size_t i = 0; i < checker->body.final_checks.count; i++)
        checker->body.final_checks.items[i].solve(checker, &checker->body.final_checks.items[i],
                                                  true);
}
