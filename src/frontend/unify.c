// Terms share their parts, so a small one can stand for a vast tree. Each walk marks or merges
// what it has seen, and so takes time in proportion to the term, not the tree.
#include "frontend/unify.h"

static const void *compound_ir_type(void *types, int kind, const void *const *parts, size_t count) {
    return ir_compound_type(types, (TypeKind)kind, (const IrType *const *)parts, count);
}

Unifier unifier_over_ir(IrTypes *types, const IrType *fallback) {
    return (Unifier){.arena = types->keys.arena,
                     .types = types,
                     .compound_type = compound_ir_type,
                     .fallback = fallback,
                     .fallback_kind = fallback ? (int)fallback->kind : 0,
                     .unit_kind = TYPE_UNIT};
}

static Term *new_term(Unifier *unifier, TermState state) {
    Term *term = ARENA_NEW(unifier->arena, Term);
    term->state = state;
    return term;
}

Term *term_unknown(Unifier *unifier) {
    return new_term(unifier, TERM_UNKNOWN);
}

Term *term_error(Unifier *unifier) {
    return new_term(unifier, TERM_ERROR);
}

Term *term_simple(Unifier *unifier, int kind, const void *type) {
    Term *term = new_term(unifier, TERM_KNOWN);
    term->kind = kind;
    term->type = type;
    return term;
}

Term *term_of_ir_type(Unifier *unifier, const IrType *type) {
    return term_simple(unifier, (int)type->kind, type);
}

Term *term_compound(Unifier *unifier, int kind, Term *const *parts, size_t count) {
    Term *term = new_term(unifier, TERM_KNOWN);
    term->kind = kind;
    term->count = count;
    term->parts = ARENA_ARRAY(unifier->arena, Term *, count);
    for (size_t i = 0; i < count; i++)
        term->parts[i] = parts[i];
    return term;
}

Term *term_resolve(Term *term) {
    while (term->same_as) {
        if (term->same_as->same_as)
            term->same_as = term->same_as->same_as;
        term = term->same_as;
    }
    return term;
}

bool term_is(Term *term, int kind) {
    term = term_resolve(term);
    return term->state == TERM_KNOWN && term->kind == kind;
}

static bool is_first_visit(const Unifier *unifier, Term *term) {
    bool is_first = term->last_visit != unifier->visit;
    term->last_visit = unifier->visit;
    return is_first;
}

static bool is_open(const Unifier *unifier, Term *term) {
    term = term_resolve(term);
    if (term->state == TERM_UNKNOWN || term->is_provisional)
        return true;
    if (term->state == TERM_ERROR || term->is_settled || !is_first_visit(unifier, term))
        return false;
    for (size_t i = 0; i < term->count; i++)
        if (is_open(unifier, term->parts[i]))
            return true;
    return false;
}

bool term_is_open(Unifier *unifier, Term *term) {
    unifier->visit++;
    return is_open(unifier, term);
}

static void confirm(const Unifier *unifier, Term *term) {
    term = term_resolve(term);
    term->is_provisional = false;
    if (!term->is_settled && is_first_visit(unifier, term))
        for (size_t i = 0; i < term->count; i++)
            confirm(unifier, term->parts[i]);
}

void term_confirm(Unifier *unifier, Term *term) {
    unifier->visit++;
    confirm(unifier, term);
}

static void poison(Unifier *unifier, Term *term) {
    term = term_resolve(term);
    if (term->state == TERM_UNKNOWN)
        term->state = TERM_ERROR;
    if (is_first_visit(unifier, term))
        for (size_t i = 0; i < term->count; i++)
            poison(unifier, term->parts[i]);
}

void term_poison(Unifier *unifier, Term *term) {
    unifier->visit++;
    poison(unifier, term);
}

// Checks that the term can stand this deep in the place of `unknown`. A part is visited again only
// if it is met deeper than ever, which the limit on depth keeps from happening often.
static UnifyResult place(Unifier *unifier, const Term *unknown, Term *term, int depth) {
    term = term_resolve(term);
    if (term == unknown)
        return UNIFY_CYCLIC;
    if (depth > TERM_MAX_DEPTH)
        return UNIFY_TOO_DEEP;
    if (!is_first_visit(unifier, term) && depth <= term->depth)
        return UNIFY_OK;
    if (depth > term->depth)
        term->depth = depth;
    UnifyResult result = UNIFY_OK;
    for (size_t i = 0; i < term->count && result == UNIFY_OK; i++)
        result = place(unifier, unknown, term->parts[i], depth + 1);
    return result;
}

static UnifyResult bind(Unifier *unifier, Term *unknown, Term *term) {
    if (term_is(term, unifier->unit_kind))
        return UNIFY_MISMATCH;
    unifier->visit++;
    UnifyResult result = place(unifier, unknown, term, unknown->depth);
    if (result == UNIFY_OK)
        unknown->same_as = term;
    return result;
}

// Records that two terms have been unified, so that they are never compared again. An error fits
// anything, so terms that hold one can differ, and then one could even be a part of the other.
static void merge(Unifier *unifier, Term *left, Term *right) {
    for (size_t i = 0; i < left->count; i++) {
        const Term *mine = term_resolve(left->parts[i]);
        const Term *theirs = term_resolve(right->parts[i]);
        if (mine != theirs && (mine->count > 0 || theirs->count > 0)) {
            right->same_as = term_error(unifier);
            right->same_as->parts = right->parts; // For a checker that has seen its kind already.
            return;
        }
    }
    right->same_as = left;
}

static bool give_way(const Unifier *unifier, Term *term, Term *other) {
    bool fits = term->is_provisional &&
                (other->kind == unifier->promoted_kind || other->type == term->type);
    if (fits)
        term->same_as = other;
    return fits;
}

static UnifyResult unify_known(Unifier *unifier, Term *left, Term *right) {
    if (give_way(unifier, left, right) || give_way(unifier, right, left))
        return UNIFY_OK;
    if (left->kind != right->kind || left->count != right->count)
        return UNIFY_MISMATCH;
    if (left->count == 0 || (left->is_settled && right->is_settled))
        return left->type == right->type ? UNIFY_OK : UNIFY_MISMATCH;
    UnifyResult result = UNIFY_OK;
    for (size_t i = 0; i < left->count && result == UNIFY_OK; i++)
        result = term_unify(unifier, left->parts[i], right->parts[i]);
    if (result == UNIFY_OK && !left->same_as && !right->same_as)
        merge(unifier, right->is_settled ? right : left, right->is_settled ? left : right);
    return result;
}

UnifyResult term_unify(Unifier *unifier, Term *left, Term *right) {
    left = term_resolve(left);
    right = term_resolve(right);
    if (left == right)
        return UNIFY_OK;
    if (left->state == TERM_ERROR || right->state == TERM_ERROR) {
        term_poison(unifier, left->state == TERM_ERROR ? right : left);
        return UNIFY_OK;
    }
    if (left->state == TERM_UNKNOWN)
        return bind(unifier, left, right);
    if (right->state == TERM_UNKNOWN)
        return bind(unifier, right, left);
    return unify_known(unifier, left, right);
}

static Diagnostic *report_failure(Diagnostics *diagnostics, Span span, UnifyResult result) {
    if (result == UNIFY_CYCLIC)
        return diagnostics_error(diagnostics, span, "the type of this would have to hold itself");
    return diagnostics_error(diagnostics, span,
                             "the type of this is nested more than %d levels deep", TERM_MAX_DEPTH);
}

Diagnostic *term_require(Unifier *unifier, Diagnostics *diagnostics, Span span, Term *expected,
                         Term *found, MismatchReporter *report_mismatch) {
    UnifyResult result = term_unify(unifier, expected, found);
    if (result == UNIFY_OK)
        return NULL;
    Diagnostic *error = result == UNIFY_MISMATCH
                            ? report_mismatch(diagnostics, span, expected, found)
                            : report_failure(diagnostics, span, result);
    term_poison(unifier, expected);
    term_poison(unifier, found);
    return error;
}

// `assumed` leads from each unknown met so far to the term that it has to be.
static bool could_be(Arena *arena, Map *assumed, Term *term, Term *whole) {
    term = term_resolve(term);
    whole = term_resolve(whole);
    if (term->state != TERM_KNOWN) {
        Term *earlier = map_get(assumed, term);
        map_put(arena, assumed, term, whole);
        return !earlier || could_be(arena, assumed, earlier, whole);
    }
    bool fits = term->kind == whole->kind && term->count == whole->count &&
                (term->count > 0 || term->type == whole->type);
    for (size_t i = 0; fits && i < term->count; i++)
        fits = could_be(arena, assumed, term->parts[i], whole->parts[i]);
    return fits;
}

bool term_could_be(Unifier *unifier, Term *term, Term *whole) {
    return could_be(unifier->arena, &(Map){0}, term, whole);
}

bool term_settle(Unifier *unifier, Term *term) {
    term = term_resolve(term);
    bool was_open = term->state == TERM_UNKNOWN;
    term->is_provisional = false;
    if (was_open)
        term->same_as = term_simple(unifier, unifier->fallback_kind, unifier->fallback);
    if (was_open || term->is_settled)
        return was_open;
    for (size_t i = 0; i < term->count; i++)
        was_open |= term_settle(unifier, term->parts[i]);
    term_to_type(unifier, term);
    term->is_settled = true;
    return was_open;
}

const void *term_to_type(Unifier *unifier, Term *term) {
    term = term_resolve(term);
    if (term->state != TERM_KNOWN)
        return unifier->fallback;
    if (!term->type) {
        const void **parts = ARENA_ARRAY(unifier->arena, const void *, term->count);
        for (size_t i = 0; i < term->count; i++)
            parts[i] = term_to_type(unifier, term->parts[i]);
        term->type = unifier->compound_type(unifier->types, term->kind, parts, term->count);
    }
    return term->type;
}
