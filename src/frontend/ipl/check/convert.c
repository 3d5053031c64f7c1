// Where a value may have another type than its place needs. It is converted if the two differ only
// in the precision of floats, or in which of a component's fields are picked. A flexible value may
// also become an option.
//
// Only storing may lose digits. Operands and the like meet in the wider of their types.
#include "frontend/ipl/check/checker.h"
#include "support/number.h"

static Fit worse(Fit one, Fit other) {
    if (one > other)
        return one;
    return other;
}

static const Node *origin_of(const Checker *checker, Term *record) {
    const Node *declaration = declaration_of(checker, record);
    return declaration->traits->origin ? declaration->traits->origin : declaration;
}

bool have_one_origin(const Checker *checker, Term *one, Term *other) {
    return term_is(one, TYPE_RECORD) && term_is(other, TYPE_RECORD) &&
           origin_of(checker, one) == origin_of(checker, other);
}

Term *content_of(Term *type) {
    return term_is(type, TYPE_OPTION) ? term_resolve(type)->parts[0] : type;
}

static Fit fit_of_records(const Checker *checker, Term *to, Term *from) {
    Fit fit = have_one_origin(checker, to, from) ? FIT_WIDENS : FIT_NEVER;
    for (size_t i = 0; i < to->type->member_count && fit != FIT_NEVER; i++) {
        Term *wanted = find_member(checker, to->type->members[i], to)->type;
        const Member *given = find_member(checker, to->type->members[i], from);
        if (given && !term_is(given->type, TYPE_OPTION))
            wanted = content_of(wanted);
        if (given || !term_is(wanted, TYPE_OPTION))
            fit = worse(fit, given ? fit_of(checker, wanted, given->type) : FIT_NEVER);
    }
    return fit;
}

Fit fit_of(const Checker *checker, Term *to, Term *from) {
    to = term_resolve(to);
    from = term_resolve(from);
    if (to->state != TERM_KNOWN || from->state != TERM_KNOWN || to->kind != from->kind)
        return FIT_NEVER;
    if (to == from)
        return FIT_SAME;
    if (to->kind == TYPE_OPTION || to->kind == TYPE_LIST || to->kind == TYPE_SET)
        return fit_of(checker, to->parts[0], from->parts[0]);
    if (!to->type || !from->type)
        return FIT_NEVER;
    if (to->type == from->type)
        return FIT_SAME;
    if (to->kind == TYPE_DECIMAL)
        return to->type->places > from->type->places ? FIT_WIDENS : FIT_NARROWS;
    return to->kind == TYPE_RECORD ? fit_of_records(checker, to, from) : FIT_NEVER;
}

static void convert(Checker *checker, Node *node, Term *type) {
    node_wrap(checker->arena, node, NODE_CONVERT);
    node->type = type;
}

bool is_flexible(const Checker *checker, const Node *node) {
    return (node->is_flexible || group_of(checker, node->type)) &&
           !term_is(node->type, TYPE_OPTION);
}

static void make_optional(Checker *checker, Node *node, Term *expected) {
    if (term_is(expected, TYPE_OPTION) && is_flexible(checker, node))
        convert(checker, node, wrap(checker, TYPE_OPTION, node->type));
}

Diagnostic *fit(Checker *checker, Node *node, Term *expected) {
    make_optional(checker, node, expected);
    Fit found = fit_of(checker, expected, node->type);
    if (found != FIT_WIDENS && found != FIT_NARROWS)
        return require_type(checker, node->span, expected, node->type);
    convert(checker, node, expected);
    return NULL;
}

bool loses_digits(const Checker *checker, const Node *node, Term *expected) {
    Term *wanted = term_is(node->type, TYPE_OPTION) ? expected : content_of(expected);
    return fit_of(checker, wanted, node->type) == FIT_NARROWS;
}

Term *loose_hint(Term *type) {
    Term *core = term_resolve(type);
    while (core->state == TERM_KNOWN && core->count == 1 && core->kind != TYPE_FUNCTION)
        core = term_resolve(core->parts[0]);
    return term_is(core, TYPE_DECIMAL) && core->type->places < IPL_DECIMAL_PLACES ? NULL : type;
}

Diagnostic *meet(Checker *checker, Term **left, Node *right) {
    make_optional(checker, right, *left);
    Fit found = fit_of(checker, *left, right->type);
    if (found == FIT_NARROWS ||
        (found == FIT_NEVER && fit_of(checker, right->type, *left) == FIT_WIDENS))
        *left = right->type;
    return fit(checker, right, *left);
}

Alike alike_new(Checker *checker, Term *hint) {
    bool is_given = hint && term_resolve(hint)->state != TERM_UNKNOWN && !term_is(hint, TYPE_UNIT);
    return (Alike){is_given ? hint : term_unknown(checker->unifier), .is_given = is_given};
}

void check_alike(Checker *checker, Alike *alike, Node *node) {
    if (alike->is_given) {
        check(checker, node, alike->type);
        return;
    }
    Term *type = infer(checker, node, loose_hint(alike->type));
    if (term_is(type, TYPE_OPTION) && alike->nodes.count > 0 && !alike->has_rigid_value)
        alike->type = wrap(checker, TYPE_OPTION, alike->type);
    alike->has_rigid_value |= !is_flexible(checker, node);
    meet(checker, &alike->type, node);
    VEC_PUSH(checker->arena, &alike->nodes, node);
}

Term *finish_alike(Checker *checker, const Alike *alike) {
    for (size_t i = 0; i < alike->nodes.count; i++) {
        Node *node = alike->nodes.items[i];
        make_optional(checker, node, alike->type);
        if (fit_of(checker, alike->type, node->type) == FIT_WIDENS)
            convert(checker, node, alike->type);
    }
    return alike->type;
}
