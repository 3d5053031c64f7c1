// Checks the declarations of sorts and symbols: interpretations, variants, signatures, definitions
// and overloaded operators.
#include <assert.h>
#include <string.h>

#include "frontend/ivy/check/checker.h"
#include "frontend/ivy/model.h"
#include "support/number.h"

enum {
    MAX_BITS = 62,
    MAX_RANGE_END = INT32_MAX, // So that no product overflows before it is clamped.
};

Sort *ivy_new_sort(Checker *checker, Item *item) {
    Sort *sort = item->sort = ARENA_NEW(checker->arena, Sort);
    *sort = (Sort){item->name, item->span, checker->model->sorts.count,
                   .type = ir_named_type(checker->unifier.types, TYPE_ENUM, item->name, 0)};
    VEC_PUSH(checker->arena, &checker->model->sorts, sort);
    map_put(checker->arena, &checker->sorts, sort->type, sort);
    return sort;
}

Sort *ivy_find_sort(Checker *checker, const Scope *scope, Path path) {
    Item *item = ivy_require(checker, scope, SPACE_SORT, path);
    if (!item || item->sort || item->stage == STAGE_DONE)
        return item ? item->sort : NULL;
    if (item->stage == STAGE_UNDER_WAY) {
        ivy_error(checker, path.span, "`%s` is an alias of itself", item->name);
        return NULL;
    }
    item->stage = STAGE_UNDER_WAY;
    item->sort = ivy_find_sort(checker, item->scope, item->declaration->other);
    item->stage = STAGE_DONE;
    return item->sort;
}

static bool read_part(Checker *checker, const Scope *scope, Path part, int64_t *value) {
    return ivy_read_numeral(checker, ivy_substitute(checker, &scope, part.name), part.span, value);
}

static void interpret_enumerated(Checker *checker, const Scope *scope, Sort *sort, Paths names) {
    for (size_t i = 0; i < names.count; i++) {
        Item *item = ivy_declare(checker, scope, SPACE_VALUE, names.items[i]);
        item->sort = sort;
        item->value = sort->last = (int64_t)i;
        VEC_PUSH(checker->arena, &sort->spellings, item->name);
    }
}

static void interpret_range(Checker *checker, const Scope *scope, Sort *sort,
                            const Interpretation *interpretation) {
    if (!read_part(checker, scope, interpretation->parts.items[0], &sort->first) ||
        !read_part(checker, scope, interpretation->parts.items[1], &sort->last))
        return;
    if (sort->first > sort->last)
        ivy_error(checker, interpretation->span,
                  "this range is empty, but a sort must have an element");
    else if (sort->last > MAX_RANGE_END)
        ivy_error(checker, interpretation->span, "a range that goes past %d is not supported",
                  MAX_RANGE_END);
}

static void interpret_bits(Checker *checker, const Scope *scope, Sort *sort,
                           const Interpretation *interpretation) {
    int64_t width = 0;
    if (!read_part(checker, scope, interpretation->parts.items[0], &width))
        return;
    if (width < 1 || width > MAX_BITS)
        ivy_error(checker, interpretation->span, "a width other than 1 to %d bits is not supported",
                  MAX_BITS);
    else
        sort->last = ((int64_t)1 << width) - 1;
}

void ivy_interpret_sort(Checker *checker, const Item *item) {
    static const SortKind kinds[] = {[INTERPRETATION_ENUMERATED] = SORT_ENUMERATED,
                                     [INTERPRETATION_RANGE] = SORT_RANGE,
                                     [INTERPRETATION_BITS] = SORT_BITS,
                                     [INTERPRETATION_INT] = SORT_INT,
                                     [INTERPRETATION_NAT] = SORT_NAT};
    const Interpretation *interpretation = &item->declaration->interpretation;
    Sort *sort =
        item->sort ? item->sort : ivy_find_sort(checker, item->scope, item->declaration->name);
    if (!sort)
        return;
    if (sort->kind != SORT_UNINTERPRETED) {
        ivy_error(checker, item->span, "`%s` already has an interpretation", sort->name);
        return;
    }
    sort->kind = kinds[interpretation->kind];
    if (interpretation->kind == INTERPRETATION_ENUMERATED)
        interpret_enumerated(checker, item->scope, sort, interpretation->parts);
    else if (interpretation->kind == INTERPRETATION_RANGE)
        interpret_range(checker, item->scope, sort, interpretation);
    else if (interpretation->kind == INTERPRETATION_BITS)
        interpret_bits(checker, item->scope, sort, interpretation);
}

static void adopt(Checker *checker, Sort *parent, Sort *variant) {
    assert(!variant->parent && parent->kind == SORT_UNINTERPRETED);
    variant->parent = parent;
    VEC_PUSH(checker->arena, &parent->variants, variant);
}

void ivy_link_variant(Checker *checker, const Item *item) {
    Sort *variant = ivy_find_sort(checker, item->scope, item->declaration->name);
    Sort *parent = ivy_find_sort(checker, item->scope, item->declaration->other);
    Span span = item->declaration->other.span;
    if (!variant || !parent)
        return;
    if (parent->kind != SORT_UNINTERPRETED)
        ivy_error(checker, span, "`%s` is interpreted, so it can have no variants", parent->name);
    else if (variant->parent)
        ivy_error(checker, item->span, "`%s` is already a variant of `%s`", variant->name,
                  variant->parent->name);
    else if (variant == parent || ivy_is_variant_of(parent, variant))
        ivy_error(checker, span, "`%s` would be a variant of itself", variant->name);
    else if (variant->kind == SORT_BOOL)
        ivy_error(checker, item->span, "`bool` cannot be a variant");
    else
        adopt(checker, parent, variant);
}

Term *ivy_term_of(Checker *checker, const Sort *sort) {
    return sort ? term_of_ir_type(&checker->unifier, sort->type) : term_error(&checker->unifier);
}

Term *ivy_named_term(Checker *checker, const Scope *scope, Path path) {
    return path.name ? ivy_term_of(checker, ivy_find_sort(checker, scope, path))
                     : term_unknown(&checker->unifier);
}

const Sort *ivy_sort_of(const Checker *checker, Term *term) {
    term = term_resolve(term);
    return term->state == TERM_KNOWN ? map_get(&checker->sorts, term->type) : NULL;
}

bool ivy_unify(Checker *checker, Span span, Term *expected, Term *found) {
    if (term_unify(&checker->unifier, expected, found) == UNIFY_OK)
        return true;
    ivy_error(checker, span, "expected the sort %s, found %s", ivy_sort_of(checker, expected)->name,
              ivy_sort_of(checker, found)->name);
    return false;
}

Variable *ivy_new_variable(Checker *checker, Path name, Term *term) {
    Variable *variable = ARENA_NEW(checker->arena, Variable);
    *variable = (Variable){name.name, name.span, checker->model->variables.count, term,
                           .sort = ivy_sort_of(checker, term)};
    VEC_PUSH(checker->arena, &checker->model->variables, variable);
    if (checker->unit)
        VEC_PUSH(checker->arena, &checker->unit->declared, variable);
    return variable;
}

static Symbol *new_symbol(Checker *checker, Name name, Span span) {
    Symbol *symbol = ARENA_NEW(checker->arena, Symbol);
    *symbol = (Symbol){name, span, .id = checker->model->symbols.count};
    VEC_PUSH(checker->arena, &checker->model->symbols, symbol);
    return symbol;
}

static void define_at_most(Checker *checker, Symbol *symbol, const Sort *sort) {
    Expr *sides[2];
    for (size_t i = 0; i < COUNT_OF(sides); i++)
        sides[i] = ivy_use_variable(checker, symbol->parameters.items[i], symbol->span);
    Unit unit;
    Unit *outer = ivy_begin_unit(checker, &unit, NULL);
    Expr *less = ivy_formula_of(checker, EXPR_APPLY, sides[0], sides[1]);
    less->symbol = ivy_overload(checker, "<", sort, symbol->span);
    symbol->definition =
        ivy_check_operator(checker, TOKEN_BAR, symbol->span, less,
                           ivy_formula_of(checker, EXPR_EQUAL, sides[0], sides[1]));
    ivy_add_root(checker, &symbol->definition);
    ivy_finish_unit(checker, outer);
}

static Symbol *find_or_add_overload(Checker *checker, const char *name, const Sort *sort,
                                    Span use) {
    Name key = names_format(&checker->names, "%s:%s", name, sort->name);
    Symbol *symbol = map_get(&checker->overloads, key);
    if (symbol)
        return symbol;
    symbol = new_symbol(checker, names_intern(&checker->names, name), use);
    map_put(checker->arena, &checker->overloads, key, symbol);
    symbol->overloaded_for = sort;
    symbol->is_relation = *name == '<';
    symbol->sort = symbol->is_relation ? ivy_bool(checker->model) : sort;
    symbol->term = ivy_term_of(checker, symbol->sort);
    for (size_t i = 0; i < 2 && !ipl_is_digit(*name); i++)
        VEC_PUSH(checker->arena, &symbol->parameters,
                 ivy_new_variable(checker, (Path){i ? "Y" : "X", use}, ivy_term_of(checker, sort)));
    if (strcmp(name, "<=") == 0)
        define_at_most(checker, symbol, sort);
    return symbol;
}

Symbol *ivy_overload(Checker *checker, const char *name, const Sort *sort, Span use) {
    Symbol *symbol = find_or_add_overload(checker, name, sort, use);
    ivy_complete_symbol(checker, symbol, use);
    return symbol;
}

// Returns NULL if the sort has the operator already, or after an error.
static Symbol *declared_operator(Checker *checker, const Item *item) {
    const Declaration *declaration = item->declaration;
    const Scope *scope = item->scope;
    Name name = ivy_substitute(checker, &scope, declaration->name.name);
    if (declaration->parameters.count != 2) {
        ivy_error(checker, item->span, "`%s` takes two operands", name);
        return NULL;
    }
    const Binder *sides = declaration->parameters.items;
    Term *term = ivy_named_term(checker, item->scope, sides[0].sort);
    if (!ivy_unify(checker, sides[1].sort.span, term,
                   ivy_named_term(checker, item->scope, sides[1].sort)))
        return NULL;
    const Sort *sort = ivy_sort_of(checker, term);
    if (!sides[0].sort.name && !sides[1].sort.name)
        ivy_error(checker, sides[0].name.span, "say which sort this `%s` is for", name)->help =
            arena_format(checker->arena, "write `%s:SORT`", sides[0].name.name);
    else if (sort && ivy_has_arithmetic(sort) && declaration->value)
        ivy_error(checker, item->span, "`%s` is interpreted, so it has its own `%s`", sort->name,
                  name);
    if (!sort || ivy_has_arithmetic(sort))
        return NULL;
    Symbol *symbol = find_or_add_overload(checker, name, sort, item->span);
    ivy_unify(checker, declaration->other.span, symbol->term,
              ivy_named_term(checker, item->scope, declaration->other));
    return symbol;
}

static void attach(Checker *checker, Item *item, Symbol *symbol) {
    assert(item->declaration->value);
    const Item *earlier = map_get(&checker->definitions, symbol);
    if (earlier) {
        diagnostic_note(ivy_error(checker, item->span, "`%s` is defined twice", symbol->name),
                        earlier->span, "the first definition is here");
        return;
    }
    item->symbol = symbol;
    map_put(checker->arena, &checker->definitions, symbol, item);
}

// A sort may be left out only if there is a definition to infer it from.
static Term *declared_term(Checker *checker, const Item *item, Path name, Path sort) {
    if (sort.name || item->declaration->value)
        return ivy_named_term(checker, item->scope, sort);
    ivy_error(checker, name.span, "`%s` needs a sort", name.name)->help =
        arena_format(checker->arena, "put `: SORT` after %s",
                     name.name == item->declaration->name.name ? "its declaration" : "it");
    return term_error(&checker->unifier);
}

static Symbol *declared_symbol(Checker *checker, const Item *item) {
    const Declaration *declaration = item->declaration;
    Symbol *symbol = new_symbol(checker, item->name, item->span);
    for (size_t i = 0; i < declaration->parameters.count; i++) {
        Binder binder = declaration->parameters.items[i];
        VEC_PUSH(checker->arena, &symbol->parameters,
                 ivy_new_variable(checker, binder.name,
                                  declared_term(checker, item, binder.name, binder.sort)));
    }
    symbol->is_relation = declaration->keyword == TOKEN_RELATION;
    symbol->term = symbol->is_relation
                       ? ivy_term_of(checker, ivy_bool(checker->model))
                       : declared_term(checker, item, declaration->name, declaration->other);
    symbol->sort = ivy_sort_of(checker, symbol->term);
    return symbol;
}

void ivy_check_symbol_signature(Checker *checker, Item *item) {
    item->symbol = item->name ? declared_symbol(checker, item) : declared_operator(checker, item);
    if (item->symbol && item->declaration->value)
        attach(checker, item, item->symbol);
}

// A definition declares its symbol, if nothing else has.
static Symbol *defined_symbol(Checker *checker, const Item *item) {
    const Scope *home = item->scope;
    Path path = item->declaration->name;
    if (ivy_is_operator_name(ivy_substitute(checker, &home, path.name)))
        return declared_operator(checker, item);
    Item *found = ivy_find(checker, item->scope, SPACE_VALUE, path.name);
    if (!found) {
        found = ivy_declare(checker, item->scope, SPACE_VALUE, path);
        found->declaration = item->declaration;
        found->symbol = declared_symbol(checker, found);
    }
    if (!found->symbol)
        ivy_error(checker, path.span, "`%s` is an element of a sort, and has no definition",
                  found->name);
    return found->symbol;
}

void ivy_attach_definition(Checker *checker, Item *item) {
    Symbol *symbol = defined_symbol(checker, item);
    if (symbol && symbol->parameters.count != item->declaration->parameters.count)
        diagnostic_note(ivy_error(checker, item->span, "`%s` has %zu parameter%s", symbol->name,
                                  symbol->parameters.count, ipl_plural(symbol->parameters.count)),
                        symbol->span, "it is declared here");
    else if (symbol)
        attach(checker, item, symbol);
}

static void check_definition(Checker *checker, const Item *item, Symbol *symbol) {
    const Declaration *declaration = item->declaration;
    Unit unit;
    Unit *outer = ivy_begin_unit(checker, &unit, item->scope);
    Variables parameters = ivy_bind(checker, declaration->parameters);
    for (size_t i = 0; i < parameters.count; i++)
        ivy_unify(checker, parameters.items[i]->span, symbol->parameters.items[i]->term,
                  parameters.items[i]->term);
    symbol->parameters = parameters;
    Expr *definition = ivy_check_as(checker, declaration->value, symbol->term);
    ivy_add_root(checker, &definition);
    ivy_finish_unit(checker, outer);
    symbol->definition = definition;
    symbol->sort = ivy_sort_of(checker, symbol->term);
    if (definition->is_temporal)
        ivy_error(checker, definition->span, "a definition that speaks of time is not supported");
}

bool ivy_complete_symbol(Checker *checker, Symbol *symbol, Span use) {
    Item *item = map_get(&checker->definitions, symbol);
    if (!item || item->stage == STAGE_DONE)
        return true;
    if (item->stage == STAGE_UNDER_WAY) {
        ivy_error(checker, use, "a recursive definition, as of `%s`, is not supported",
                  symbol->name);
        return false;
    }
    item->stage = STAGE_UNDER_WAY;
    check_definition(checker, item, symbol);
    item->stage = STAGE_DONE;
    return true;
}
