// Runs the checker's passes over the expanded declarations, and checks the top-level ones: exports,
// axioms, invariants and initial conditions.
#include "frontend/ivy/check/checker.h"
#include "frontend/ivy/model.h"
#include "frontend/ivy/syntax.h"

static void interpret_sorts(Checker *checker, Item *item) {
    if (item->declaration->keyword == TOKEN_ALIAS)
        ivy_find_sort(checker, item->scope, item->declaration->name);
    else if (item->declaration->interpretation.kind != INTERPRETATION_NONE)
        ivy_interpret_sort(checker, item);
}

static void check_signatures(Checker *checker, Item *item) {
    if (item->declaration->keyword == TOKEN_VARIANT)
        ivy_link_variant(checker, item);
    else if (item->declaration->keyword == TOKEN_ACTION)
        ivy_check_action_signature(checker, item);
    else if (ivy_declares_symbol(item->declaration))
        ivy_check_symbol_signature(checker, item);
}

static void attach_definitions(Checker *checker, Item *item) {
    if (item->declaration->keyword == TOKEN_DEFINITION)
        ivy_attach_definition(checker, item);
}

static void export_action(Checker *checker, Action *action) {
    if (!set_add(checker->arena, &checker->exported, action))
        return;
    VEC_PUSH(checker->arena, &checker->model->exports, action);
    for (size_t i = 0; i < action->parameters.count; i++)
        action->parameters.items[i]->is_ranged_over = true;
}

static void check_export(Checker *checker, const Item *item) {
    const Item *found = ivy_require(checker, item->scope, SPACE_ACTION, item->declaration->name);
    if (found)
        export_action(checker, found->action);
}

static void ask_for_export(Checker *checker, const Item *action) {
    const Source *source = action->span.source;
    Diagnostic *warning = ivy_warning(
        checker, action->span, "no action is exported, so only the initial states are checked");
    warning->help = arena_format(checker->arena, "add `export %s`", action->name);
    if (source == checker->job->source)
        warning->fix =
            (Fix){{source, source->size, source->size},
                  arena_format(checker->arena, "%sexport %s\n",
                               source->text[source->size - 1] == '\n' ? "" : "\n", action->name)};
}

// Up to 1.6, a file that names no export exports everything.
static void make_up_for_no_export(Checker *checker, int version) {
    for (size_t i = 0; i < checker->items.count; i++) {
        const Item *item = checker->items.items[i];
        if (item->action && version < IVY_USUAL_VERSION) {
            export_action(checker, item->action);
        } else if (item->action) {
            ask_for_export(checker, item);
            return;
        }
    }
}

static void reject_temporal(Checker *checker, const Expr *formula) {
    if (formula->is_temporal)
        ivy_error(checker, formula->span, "only a temporal property may speak of time")->help =
            "declare it with `temporal property`";
}

// An `init` formula constrains the initial states, but is not checked on states from a file.
static void check_initial_condition(Checker *checker, const Item *item) {
    Unit unit;
    Unit *outer = ivy_begin_unit(checker, &unit, item->scope);
    Expr *formula = ivy_check_closed(checker, item->declaration->value, &(Variables){0});
    ivy_add_root(checker, &formula);
    ivy_finish_unit(checker, outer);
    reject_temporal(checker, formula);
    VEC_PUSH(checker->arena, &checker->model->constraints, formula);
}

static void check_top_property(Checker *checker, const Item *item) {
    const Declaration *declaration = item->declaration;
    Unit unit;
    Unit *outer = ivy_begin_unit(checker, &unit, item->scope);
    Property *property = ivy_check_property(checker, declaration->keyword, declaration->span,
                                            declaration->name, declaration->value);
    ivy_finish_unit(checker, outer);
    property->flags = declaration->keyword == TOKEN_AXIOM ? IPL_PROPERTY_ASSUMED : 0;
    if (declaration->is_temporal)
        property->flags |= IPL_PROPERTY_TEMPORAL;
    else
        reject_temporal(checker, property->formula);
    if (property->flags == IPL_PROPERTY_ASSUMED)
        VEC_PUSH(checker->arena, &checker->model->constraints, property->formula);
}

static void check_bodies(Checker *checker, Item *item) {
    TokenKind keyword = item->declaration->keyword;
    if (item->symbol)
        ivy_complete_symbol(checker, item->symbol, item->span);
    else if (keyword == TOKEN_ACTION || keyword == TOKEN_AFTER)
        ivy_check_action(checker, item, item->action ? item->action : checker->model->start);
    else if (keyword == TOKEN_EXPORT)
        check_export(checker, item);
    else if (keyword == TOKEN_INIT)
        check_initial_condition(checker, item);
    else if (keyword == TOKEN_AXIOM || keyword == TOKEN_PROPERTY || keyword == TOKEN_INVARIANT ||
             keyword == TOKEN_CONJECTURE)
        check_top_property(checker, item);
}

// Returns a symbol that the formula reads and an action assigns, or NULL.
static const Symbol *find_changing(Arena *arena, const Expr *expr, Map *seen) {
    const Symbol *found = NULL;
    if (expr->op == EXPR_APPLY && expr->symbol->first_store.source)
        return expr->symbol;
    if (expr->op == EXPR_APPLY && expr->symbol->definition && set_add(arena, seen, expr->symbol))
        found = find_changing(arena, expr->symbol->definition, seen);
    for (size_t i = 0; i < expr->operands.count && !found; i++)
        found = find_changing(arena, expr->operands.items[i], seen);
    return found;
}

// Up to 1.6 an axiom is assumed in every state, and after that only before init.
static void settle_changing_axioms(Checker *checker, int version) {
    for (size_t i = 0; i < checker->model->properties.count; i++) {
        const Property *property = checker->model->properties.items[i];
        const Symbol *symbol = property->flags == IPL_PROPERTY_ASSUMED
                                   ? find_changing(checker->arena, property->formula, &(Map){0})
                                   : NULL;
        if (symbol && version < IVY_USUAL_VERSION)
            VEC_PUSH(checker->arena, &checker->model->standing_axioms, property->formula);
        else if (symbol)
            diagnostic_note(ivy_warning(checker, symbol->first_store,
                                        "this changes `%s`, so its axioms need not stay true",
                                        symbol->name),
                            property->span, "an axiom is assumed only before init");
    }
}

static void declare_built_ins(Checker *checker, const Scope *top) {
    Span nowhere = {checker->job->source, 0, 0};
    Path name = {names_intern(&checker->names, "bool"), nowhere};
    Sort *truth = ivy_new_sort(checker, ivy_declare(checker, top, SPACE_SORT, name));
    truth->kind = SORT_BOOL;
    truth->last = 1;
    checker->model->start = ivy_new_action(checker, "init", nowhere);
}

Model *ivy_check(const FrontendJob *job) {
    static void (*const rounds[])(Checker *, Item *) = {interpret_sorts, check_signatures,
                                                        attach_definitions, check_bodies};
    Arena *arena = job->module->arena;
    Checker checker = {job, arena, ARENA_NEW(arena, Model), .names.arena = arena,
                       .unifier = unifier_over_ir(job->module->types, NULL)};
    checker.model->arena = arena;
    Scope top = {0};
    declare_built_ins(&checker, &top);
    int version = ivy_expand_file(&checker, &top, job->source, IVY_USUAL_VERSION);
    ivy_complete_isolates(&checker);
    for (size_t round = 0; round < COUNT_OF(rounds); round++)
        for (size_t i = 0; i < checker.items.count; i++)
            rounds[round](&checker, checker.items.items[i]);
    ivy_check_calls(&checker);
    if (job->diagnostics->error_count > 0)
        return checker.model;
    if (checker.model->exports.count == 0)
        make_up_for_no_export(&checker, version);
    settle_changing_axioms(&checker, version);
    return checker.model;
}
