#include "frontend/ivy/check/check.h"

#include "frontend/ivy/check/checker.h"
#include "frontend/ivy/parse/parse.h"

static void shape_sorts(Checker *checker, Item *item) {
    if (item->declaration->keyword == TOKEN_ALIAS)
        ivy_find_sort(checker, item->scope, item->declaration->name);
    else if (item->declaration->shape.kind != SHAPE_OPEN)
        ivy_shape_sort(checker, item);
}

static void give_signatures(Checker *checker, Item *item) {
    if (item->declaration->keyword == TOKEN_VARIANT)
        ivy_link_variant(checker, item);
    else if (item->declaration->keyword == TOKEN_ACTION)
        ivy_sign_action(checker, item);
    else if (ivy_declares_symbol(item->declaration))
        ivy_sign_symbol(checker, item);
}

static void attach_definitions(Checker *checker, Item *item) {
    if (item->declaration->keyword == TOKEN_DEFINITION)
        ivy_attach_definition(checker, item);
}

static void check_export(Checker *checker, const Item *item) {
    const Item *found = ivy_require(checker, item->scope, SPACE_ACTION, item->declaration->name);
    if (!found || !set_add(checker->arena, &checker->exported, found->action))
        return;
    VEC_PUSH(checker->arena, &checker->model->exports, found->action);
    for (size_t i = 0; i < found->action->parameters.count; i++)
        found->action->parameters.items[i]->is_ranged_over = true;
}

static void reject_temporal(Checker *checker, const Expr *formula) {
    if (formula->is_temporal)
        ivy_error(checker, formula->span, "only a temporal property may speak of time")->help =
            "declare it with `temporal property`";
}

// It constrains the start, but is no claim about a state that is given.
static void check_initial_condition(Checker *checker, const Item *item) {
    Unit unit;
    Unit *outer = ivy_begin_unit(checker, &unit, item->scope);
    Expr *formula = ivy_check_closed(checker, item->declaration->value, &(Variables){0});
    ivy_add_root(checker, &formula);
    ivy_finish_unit(checker, outer);
    reject_temporal(checker, formula);
    VEC_PUSH(checker->arena, &checker->model->constraints, formula);
}

static void check_top_claim(Checker *checker, const Item *item) {
    const Declaration *declaration = item->declaration;
    Unit unit;
    Unit *outer = ivy_begin_unit(checker, &unit, item->scope);
    Claim *claim = ivy_check_claim(checker, declaration->keyword, declaration->span,
                                   declaration->name, declaration->value);
    ivy_finish_unit(checker, outer);
    claim->roles = declaration->keyword == TOKEN_AXIOM ? IPL_ASSUMED : 0;
    if (declaration->is_temporal)
        claim->roles |= IPL_TEMPORAL;
    else
        reject_temporal(checker, claim->formula);
    if (claim->roles == IPL_ASSUMED)
        VEC_PUSH(checker->arena, &checker->model->constraints, claim->formula);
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
        check_top_claim(checker, item);
}

static void warn_of_changes(Checker *checker, const Claim *axiom, const Expr *expr, Map *seen) {
    for (size_t i = 0; i < expr->operands.count; i++)
        warn_of_changes(checker, axiom, expr->operands.items[i], seen);
    if (expr->op != EXPR_APPLY || !set_add(checker->arena, seen, expr->symbol))
        return;
    const Symbol *symbol = expr->symbol;
    if (symbol->definition)
        warn_of_changes(checker, axiom, symbol->definition, seen);
    if (symbol->first_store.source)
        diagnostic_note(diagnostics_warning(checker->job->diagnostics, symbol->first_store,
                                            "this changes `%s`, so its axioms need not stay true",
                                            symbol->name),
                        axiom->span, "an axiom is assumed only before init");
}

static void warn_of_changing_axioms(Checker *checker) {
    Map seen = {0};
    for (size_t i = 0; i < checker->model->claims.count; i++) {
        const Claim *claim = checker->model->claims.items[i];
        if (claim->roles == IPL_ASSUMED)
            warn_of_changes(checker, claim, claim->formula, &seen);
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
    static void (*const rounds[])(Checker *, Item *) = {shape_sorts, give_signatures,
                                                        attach_definitions, check_bodies};
    Arena *arena = job->module->arena;
    Checker checker = {job, arena, ARENA_NEW(arena, Model), .names.arena = arena,
                       .unifier.types = job->module->types};
    checker.model->arena = arena;
    Scope top = {0};
    declare_built_ins(&checker, &top);
    ivy_expand_file(&checker, &top, job->source, IVY_USUAL_VERSION);
    ivy_complete_isolates(&checker);
    for (size_t round = 0; round < COUNT_OF(rounds); round++)
        for (size_t i = 0; i < checker.items.count; i++)
            rounds[round](&checker, checker.items.items[i]);
    ivy_check_calls(&checker);
    if (job->diagnostics->error_count == 0)
        warn_of_changing_axioms(&checker);
    return checker.model;
}
