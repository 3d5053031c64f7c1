// The statements that change a variable, or a field of one.
#include <string.h>

#include "frontend/ipl/check/checker.h"

static Symbol *assignable_variable(Checker *checker, const Node *root) {
    Symbol *symbol = root->kind == NODE_NAME ? root->name.symbol : NULL;
    if (!symbol && term_resolve(root->type)->state == TERM_ERROR)
        return NULL;
    if (root->kind == NODE_ENTRY)
        diagnostics_error(checker->diagnostics, root->span,
                          "a path through a group cannot be changed")
            ->help = "a group is a list: assign a new one, as `map` gives";
    else if (!symbol || symbol->kind != SYMBOL_VARIABLE)
        diagnostics_error(checker->diagnostics, root->span,
                          "only a variable, or a field of one, can be changed")
            ->help = "`let` declares a new variable, and `==` compares";
    else if (symbol->is_state && checker->input.function && !is_in_handler(checker))
        diagnostics_error(checker->diagnostics, root->span,
                          "a function may read `%s`, but only a handler can change it",
                          symbol->name)
            ->help = "return the new value, and assign it where the function is called";
    else if (symbol->is_top_level && !symbol->is_state && is_in_handler(checker))
        diagnostics_error(checker->diagnostics, root->span,
                          "a handler cannot change the top-level variable `%s`", symbol->name)
            ->help = "make it a field of an `internal` block";
    else if (symbol->is_top_level && !symbol->is_state && checker->input.function)
        diagnostics_error(checker->diagnostics, root->span,
                          "a function cannot change the top-level variable `%s`", symbol->name)
            ->help = "return the new value, and assign it where the function is called";
    else
        return symbol;
    return NULL;
}

// Returns the type of a variable or field that is to be changed.
static Term *check_place(Checker *checker, Node *place) {
    Term *type = infer_value(checker, place);
    const Node *root = place;
    while (root->kind == NODE_FIELD && child(root, 0)->type)
        root = child(root, 0);
    Symbol *variable = assignable_variable(checker, root);
    if (!variable)
        return term_error(checker->unifier);
    variable->is_assigned = true;
    return type;
}

// A name that is assigned without a `let` is known from then on, so that it gives one error.
void check_assignment(Checker *checker, const Node *node) {
    Node *place = child(node, 0);
    if (place->kind == NODE_NAME && !map_get(&checker->scope, place->name.name) &&
        !map_get(&checker->cases, place->name.name)) {
        report_unknown_variable(checker, &place->name);
        declare(checker, SYMBOL_VARIABLE, &place->name, term_error(checker->unifier));
    }
    check(checker, child(node, 1), check_place(checker, place));
}

static void check_insert(Checker *checker, const Node *place, Term *collection, Node *entry) {
    bool has_key = entry->kind == NODE_PAIR;
    Term *parts[] = {term_unknown(checker->unifier), term_unknown(checker->unifier)};
    if (term_is(collection, TYPE_MAP) && !has_key) {
        diagnostics_error(checker->diagnostics, entry->span, "expected `key = value` for a map");
        return;
    }
    require_type(
        checker, place->span,
        term_compound(checker->unifier, has_key ? TYPE_MAP : TYPE_SET, parts, has_key ? 2 : 1),
        collection);
    check(checker, has_key ? child(entry, 0) : entry, parts[0]);
    if (has_key)
        check(checker, child(entry, 1), parts[1]);
}

// To round a set's item would remove one that `in` does not find.
static void check_remove(Checker *checker, const Node *place, Term *collection, Node *item) {
    Term *type = require_keyed(checker, place->span, collection);
    infer(checker, item, loose_hint(type));
    if (term_is(collection, TYPE_SET) && loses_digits(checker, item, type))
        require_type(checker, item->span, type, item->type)->help =
            "to round it, give it to a `let` of the set's item type";
    else
        fit(checker, item, type);
}

void check_update(Checker *checker, Node *call) {
    Binder *callee = &child(call, 0)->name;
    callee->symbol = map_get(&checker->scope, callee->name);
    call->type = checker->unit_type;
    bool is_transfer = strcmp(callee->name, "assignFrom") == 0;
    if (call->children.count != 3) {
        diagnostics_error(checker->diagnostics, call->span, "`%s` takes 2 arguments", callee->name)
            ->help = is_transfer ? "write `assignFrom(message, state)`"
                                 : "write `insert(s, x)`, `insert(m, k = v)` or `remove(c, x)`";
        return;
    }
    if (is_transfer) {
        check_assign_from(checker, call, check_place(checker, child(call, 2)));
        return;
    }
    Node *place = child(call, 1);
    Term *collection = check_place(checker, place);
    if (strcmp(callee->name, "insert") == 0)
        check_insert(checker, place, collection, child(call, 2));
    else
        check_remove(checker, place, collection, child(call, 2));
}
