// The statements that change a place: a variable, an array's item, or a field of either.
#include <assert.h>
#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/checker.h"

static Symbol *assignable_variable(Checker *checker, const Typed *root) {
    Symbol *symbol = root->kind == TYPED_NAME ? root->symbol : NULL;
    bool is_top_level = symbol && symbol->file && !symbol->is_state;
    if (!symbol && check_has_failed(root->type))
        return NULL;
    if (root->kind == TYPED_ENTRY)
        diagnostics_error(checker->diagnostics, root->span,
                          "a path through a group cannot be changed")
            ->help = "a group is a list: assign a new one, as `map` gives";
    else if (!symbol || symbol->kind != SYMBOL_VARIABLE)
        diagnostics_error(checker->diagnostics, root->span,
                          "only a variable, an array's item or a field of either can be changed")
            ->help = "`let` declares a new variable, and `==` compares";
    else if (symbol->is_state && checker->body.function && !check_is_in_handler(checker))
        diagnostics_error(checker->diagnostics, root->span,
                          "a function may read `%s`, but only a handler can change it",
                          symbol->name)
            ->help =
            "make this a `procedure`, or return the new value and assign it in the handler";
    else if (is_top_level && check_is_in_handler(checker))
        diagnostics_error(checker->diagnostics, root->span,
                          "%s cannot change the top-level variable `%s`", check_body_noun(checker),
                          symbol->name)
            ->help = "make it a field of an `internal` block";
    else if (is_top_level && checker->body.function)
        diagnostics_error(checker->diagnostics, root->span,
                          "a function cannot change the top-level variable `%s`", symbol->name)
            ->help = "return the new value, and assign it where the function is called";
    else
        return symbol;
    return NULL;
}

// Any code may change an array's item, since that changes no variable. A place that is both read
// and written must find its item just once, so the array and the index are first held in `setup`.
static Typed *check_place(Checker *checker, const Syntax *syntax, Typed *setup, bool is_read) {
    Typed *place = infer_value(checker, syntax);
    Typed *root = typed_root(place);
    if (root->kind == TYPED_INDEX) {
        if (is_read || root != place) {
            root->index.array = typed_hold(checker->arena, setup, "array", root->index.array);
            root->index.position = typed_hold(checker->arena, setup, "index", root->index.position);
        }
        return place;
    }
    Symbol *variable = assignable_variable(checker, root);
    if (!variable)
        return check_failure(checker, place->span);
    variable->is_assigned = true;
    return place;
}

static Typed *new_setup(Checker *checker, const Syntax *statement) {
    return typed_new(checker->arena, TYPED_BLOCK, NULL, statement->span);
}

static Typed *after_setup(Checker *checker, Typed *setup, Typed *statement) {
    VEC_PUSH(checker->arena, &setup->items, statement);
    return setup->items.count == 1 ? statement : setup;
}

// A name that is assigned without a `let` is known from then on, so that it gives one error.
static Typed *check_target(Checker *checker, const Syntax *syntax, Typed *setup, bool is_read) {
    const Syntax *target = syntax_unbracketed(syntax);
    if (target->kind == SYNTAX_NAME && !check_look_up(checker, target->name.name).target &&
        scope_members(checker->program, checker->file, SPACE_CASES, target->name.name)->count ==
            0) {
        check_report_unknown_variable(checker, target->name);
        check_declare(checker, target->name, term_error(checker->unifier));
    }
    return check_place(checker, target, setup, is_read);
}

// `(a, b) = (b, a)` works out the whole tuple, and then assigns its parts from left to right.
static Typed *check_parallel(Checker *checker, const Syntax *syntax, Syntaxes targets) {
    Arena *arena = checker->arena;
    Typed *block = new_setup(checker, syntax);
    Pattern *tuple = pattern_new(arena, PATTERN_TUPLE, syntax->assignment.place->span);
    Term **types = ARENA_ARRAY(arena, Term *, targets.count);
    bool *are_written = ARENA_ARRAY(arena, bool, targets.count);
    VEC_PUSH(arena, &block->items, NULL);
    for (size_t i = 0; i < targets.count; i++) {
        Typed *place = check_target(checker, targets.items[i], block, false);
        are_written[i] = rounding_is_written(checker, place);
        Pattern *part = pattern_new(arena, PATTERN_ANY, place->span);
        part->variable = typed_variable(arena, "part", types[i] = place->type, place->span);
        VEC_PUSH(arena, &tuple->parts, part);
        VEC_PUSH(arena, &block->items,
                 typed_assignment(arena, place->span, place,
                                  typed_name(arena, part->variable, place->span)));
    }
    Term *type = types_compound(checker->types, FORM_TUPLE, types, targets.count);
    Typed *value = check_stored(checker, syntax->assignment.value, type, false);
    bool is_spelt_out = value->kind == TYPED_TUPLE && value->items.count == targets.count;
    for (size_t i = 0; is_spelt_out && i < targets.count; i++)
        value->items.items[i]->may_round = are_written[i];
    block->items.items[0] = typed_destructuring(arena, tuple, value);
    return block;
}

Typed *check_assignment(Checker *checker, const Syntax *syntax) {
    const Syntax *target = syntax_unbracketed(syntax->assignment.place);
    bool is_compound = syntax->assignment.token != TOKEN_ASSIGN;
    if (target->kind == SYNTAX_TUPLE && !is_compound)
        return check_parallel(checker, syntax, target->items);
    Typed *setup = new_setup(checker, syntax);
    Typed *place = check_target(checker, target, setup, is_compound);
    Typed *value = is_compound
                       ? infer_compound(checker, place, syntax)
                       : check_stored(checker, syntax->assignment.value, place->type, false);
    return after_setup(checker, setup,
                       typed_assignment(checker->arena, syntax->span, place, value));
}

static void add_inserted(Checker *checker, Typeds *arguments, const Syntax *entry) {
    const Typed *place = arguments->items[0];
    bool has_key = entry->kind == SYNTAX_PAIR;
    Term *parts[] = {term_unknown(checker->unifier), term_unknown(checker->unifier)};
    if (term_is(place->type, FORM_MAP) && !has_key) {
        diagnostics_error(checker->diagnostics, entry->span, "expected `key = value` for a map");
        check_expression(checker, entry, term_error(checker->unifier));
        return;
    }
    require_type(
        checker, place->span,
        term_compound(checker->unifier, has_key ? FORM_MAP : FORM_SET, parts, has_key ? 2 : 1),
        place->type);
    VEC_PUSH(checker->arena, arguments,
             check_stored(checker, has_key ? entry->pair.key : entry, parts[0], false));
    if (has_key)
        VEC_PUSH(checker->arena, arguments,
                 check_stored(checker, entry->pair.value, parts[1], false));
}

// To round a set's item would remove one that `in` does not find.
static void add_removed(Checker *checker, Typeds *arguments, const Syntax *syntax) {
    const Typed *place = arguments->items[0];
    Term *type = require_shape(checker, place->span, "remove", SHAPE_KEYED, place->type);
    Typed *item = infer_expression(checker, syntax, convert_loose_hint(type));
    if (term_is(place->type, FORM_SET) && convert_loses_digits(checker, item, type))
        require_type(checker, item->span, type, item->type)->help =
            "to round it, give it to a `let` of the set's item type";
    else
        convert_to(checker, item, type);
    VEC_PUSH(checker->arena, arguments, item);
}

// `insert(s, x)` becomes `s = insert(s, x)`, with a builtin that gives the new collection.
Typed *check_update(Checker *checker, const Syntax *call, Symbol *builtin) {
    assert(builtin_changes_variable(builtin->builtin));
    Syntaxes given = call->call.arguments;
    bool is_transfer = strcmp(builtin->name, "assignFrom") == 0;
    index_value(checker->program, NULL, syntax_unbracketed(call->call.callee)->name, builtin);
    index_call(checker->program, call);
    if (given.count != 2) {
        diagnostics_error(checker->diagnostics, call->span, "`%s` takes 2 arguments", builtin->name)
            ->help = is_transfer ? "write `assignFrom(message, state)`"
                                 : "write `insert(s, x)`, `insert(m, k = v)` or `remove(c, x)`";
        for (size_t i = 0; i < given.count && given.items[i]->kind != SYNTAX_PAIR; i++)
            check_expression(checker, given.items[i], term_error(checker->unifier));
        return typed_new(checker->arena, TYPED_ERROR, NULL, call->span);
    }
    Typed *setup = new_setup(checker, call);
    Typed *place = check_place(checker, given.items[is_transfer], setup, true);
    if (is_transfer)
        return after_setup(checker, setup, check_assign_from(checker, call, place));
    Typed *value = typed_new(checker->arena, TYPED_CALL, place->type, call->span);
    value->call.callee = typed_name(checker->arena, builtin, call->call.callee->span);
    VEC_PUSH(checker->arena, &value->call.arguments, place);
    (strcmp(builtin->name, "insert") == 0 ? add_inserted : add_removed)(
        checker, &value->call.arguments, given.items[1]);
    return after_setup(checker, setup, typed_assignment(checker->arena, call->span, place, value));
}
