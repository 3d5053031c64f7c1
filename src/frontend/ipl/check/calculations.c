// A calculation on literals, `toFloat` and `parseFloat` alone is *free*: it is worked out at the
// places of the finer type that it is stored in or stands beside. That is decided within one
// expression, by changing its nodes, so no later use of a variable can have any effect on it.
//
// More places mean less range. So only the steps that could lose a digit are made finer, and their
// operands stay as they are.
#include "frontend/ipl/check/calculations.h"

#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/fractions.h"

// Beside these, a count of digits is the most places that a free calculation's exact value needs.
enum {
    NOT_FREE = -1,
    ENDLESS = IPL_MAX_DECIMAL_PLACES + 1,
};

static bool is_float(const Typed *node) {
    return node->type && term_is(type_content(node->type), FORM_FLOAT);
}

static bool calls_or_else(const Typed *node) {
    const Typed *callee = node->call.callee;
    const Function *function = callee->kind == TYPED_NAME ? callee->symbol->function : NULL;
    return function && function->is_builtin && strcmp(callee->symbol->name, "orElse") == 0;
}

static Typed *item_or_null(Typeds items, size_t index) {
    return index < items.count ? items.items[index] : NULL;
}

// One of the values that the node chooses among or passes on, or NULL after the last.
static Typed *part_at(const Typed *node, size_t index) {
    switch (node->kind) {
    case TYPED_NEGATE:
    case TYPED_SOME:
        return index == 0 ? node->operand : NULL;
    case TYPED_BLOCK:
        return index == 0 ? VEC_LAST(&node->items) : NULL;
    case TYPED_IF:
        if (index < node->choice.branches.count)
            return node->choice.branches.items[index].body;
        return index == node->choice.branches.count ? node->choice.otherwise : NULL;
    case TYPED_CASE:
        return index < node->match->arms.count ? node->match->arms.items[index].body : NULL;
    case TYPED_CALL:
        return builtin_is_called_by(node, "min") || builtin_is_called_by(node, "max") ||
                       builtin_is_called_by(node, "abs") || calls_or_else(node)
                   ? item_or_null(node->call.arguments, index)
                   : NULL;
    default:
        return NULL;
    }
}

static bool is_widening(const Typed *node) {
    return node->kind == TYPED_CONVERT && is_float(node) &&
           type_places(type_core(node->type)) > type_places(type_core(node->operand->type));
}

// Digits.

static int digits_after(TokenKind token, int left, int right) {
    if (left == NOT_FREE || right == NOT_FREE)
        return NOT_FREE;
    if (token == TOKEN_STAR)
        return left + right < ENDLESS ? left + right : ENDLESS;
    if (token == TOKEN_SLASH)
        return ENDLESS;
    return left > right ? left : right;
}

static int digits_of_literal(const Typed *literal) {
    int digits = type_places(literal->type);
    for (int64_t units = fractions_units(literal); digits > 0 && units % 10 == 0; units /= 10)
        digits--;
    return digits;
}

static int digits_of(const Typed *node);

static int digits_of_chain(const Typed *chain) {
    int digits = digits_of(chain->chain.first);
    for (size_t i = 0; digits != NOT_FREE && i < chain->chain.links.count; i++) {
        TypedLink link = chain->chain.links.items[i];
        digits = digits_after(link.token, digits, digits_of(link.operand));
    }
    return digits;
}

static int digits_of(const Typed *node) {
    if (!is_float(node))
        return NOT_FREE;
    if (is_widening(node))
        return digits_of(node->operand);
    if (node->kind == TYPED_NONE)
        return 0;
    if (node->kind == TYPED_FRACTION)
        return digits_of_literal(node);
    if (node->kind == TYPED_CHAIN)
        return digits_of_chain(node);
    if (builtin_is_called_by(node, "toFloat"))
        return term_is(node->call.arguments.items[0]->type, FORM_INT) ? 0 : ENDLESS;
    if (builtin_is_called_by(node, "parseFloat"))
        return ENDLESS;
    int digits = part_at(node, 0) ? 0 : NOT_FREE;
    for (size_t i = 0; digits != NOT_FREE && part_at(node, i); i++)
        digits = digits_after(TOKEN_PLUS, digits, digits_of(part_at(node, i)));
    return digits;
}

bool calculations_is_free(const Typed *node) {
    return digits_of(node) != NOT_FREE;
}

// Refining.

static Term *shaped_like(Checker *checker, const Typed *node, Term *fine) {
    return term_is(node->type, FORM_OPTION) ? types_wrap(checker->types, FORM_OPTION, fine) : fine;
}

static void refine_chain(Checker *checker, Typed *chain, Term *fine) {
    int digits = digits_of(chain->chain.first);
    calculations_refine(checker, chain->chain.first, fine);
    for (size_t i = 0; i < chain->chain.links.count; i++) {
        TypedLink *link = &chain->chain.links.items[i];
        digits = digits_after(link->token, digits, digits_of(link->operand));
        calculations_refine(checker, link->operand, fine);
        if (digits > IPL_DECIMAL_PLACES)
            link->places = type_places(fine);
    }
}

static bool is_finer(Term *wanted, Term *own) {
    return type_is_fine(type_content(wanted)) && term_is(type_content(own), FORM_FLOAT) &&
           type_places(type_content(wanted)) > type_places(type_content(own));
}

void calculations_refine(Checker *checker, Typed *node, Term *wanted) {
    if (!is_finer(wanted, node->type))
        return;
    if (digits_of(node) <= type_places(type_content(node->type)))
        return;
    while (is_widening(node))
        *node = *node->operand;
    Term *fine = type_content(wanted);
    fractions_tie(checker, node->span, node->type, fine);
    node->type = shaped_like(checker, node, fine);
    if (node->kind == TYPED_CHAIN)
        refine_chain(checker, node, fine);
    for (size_t i = 0; part_at(node, i); i++)
        convert_to(checker, part_at(node, i), shaped_like(checker, part_at(node, i), fine));
    if (node->kind == TYPED_CALL && calls_or_else(node)) {
        generics_instantiate(checker, node->call.callee);
        term_unify(checker->unifier, node->call.callee->use->arguments[0], fine);
    }
}

void calculations_refine_left(Checker *checker, Typed *chain, Term *own, Term *wanted) {
    if (is_finer(wanted, own) && digits_of_chain(chain) > type_places(type_content(own)))
        refine_chain(checker, chain, type_content(wanted));
}
