// Checks a whole program: its declarations first, since they may come in any order, and then its
// statements and function bodies from top to bottom.
#include "base/suggest.h"
#include "frontend/ipl/check/checker.h"

static Term *function_type(Checker *checker, const Node *node) {
    size_t count = node->binders.count;
    Term **parts = ARENA_ARRAY(checker->arena, Term *, count + 1);
    for (size_t i = 0; i < count; i++)
        parts[i] = resolve_type(checker, node->binders.items[i].annotation);
    parts[count] =
        node->name.annotation ? resolve_type(checker, node->name.annotation) : checker->unit_type;
    return term_compound(checker->unifier, TYPE_FUNCTION, parts, count + 1);
}

static void declare_function(Checker *checker, Node *node) {
    node->type = node->is_broken ? term_error(checker->unifier) : function_type(checker, node);
    Symbol *symbol = declare(checker, SYMBOL_FUNCTION, &node->name, node->type);
    symbol->declaration = node;
    if (symbol->shadowed && symbol->shadowed->kind == SYMBOL_FUNCTION) {
        report_duplicate(checker, &node->name, symbol->shadowed->span);
        symbol->type = term_error(checker->unifier);
    }
}

static void check_function(Checker *checker, Node *node) {
    size_t outer_count = checker->visible.count;
    checker->function = node->name.symbol;
    checker->result_type = node->type->parts[node->binders.count];
    declare_parameters(checker, node, node->type->parts);
    bool must_return = checker->result_type != checker->unit_type &&
                       term_resolve(checker->result_type)->state != TERM_ERROR;
    if (!check_statement(checker, child(node, 0)) && must_return) {
        Span closing_brace = {node->span.source, node->span.end - 1, node->span.end};
        Diagnostic *error = diagnostics_error(checker->diagnostics, node->name.span,
                                              "`%s` can end without a `return`", node->name.name);
        diagnostic_note(error, closing_brace, "a path reaches this brace");
        error->help = arena_format(checker->arena, "every path must return a value of type %s",
                                   describe(checker->arena, checker->result_type));
    }
    checker->function = NULL;
    close_scope(checker, outer_count);
}

static void check_top_level(Checker *checker, Node *node) {
    if (node->kind == NODE_FUNCTION && !node->is_broken)
        check_function(checker, node);
    else if (node->kind < NODE_FUNCTION)
        check_top_level_statement(checker, node);
    if (node->kind == NODE_LET && node->name.symbol) {
        node->name.symbol->is_top_level = true;
        node->name.symbol->declaration = node;
        VEC_PUSH(checker->arena, &checker->top_level_variables, node->name.symbol);
    }
}

static void reject_function_type(Checker *checker, const Node *syntax, Term *type,
                                 const char *why) {
    if (ir_type_holds_function(checker->arena, term_to_type(checker->unifier, type)))
        diagnostics_error(checker->diagnostics, syntax->span, "%s", why);
}

static void check_entry(Checker *checker, const Node *entry) {
    size_t count = entry->binders.count;
    for (size_t i = 0; i < count; i++)
        reject_function_type(checker, entry->binders.items[i].annotation, entry->type->parts[i],
                             "a function cannot be a program's argument");
    if (entry->name.annotation)
        reject_function_type(checker, entry->name.annotation, entry->type->parts[count],
                             "a function cannot be a program's result");
}

static const char *describe_missing_entry(Checker *checker, const FrontendJob *job) {
    IplSuggestion suggestion = {.typed = job->entry_name};
    for (size_t i = 0; i < checker->visible.count; i++)
        if (checker->visible.items[i]->kind == SYMBOL_FUNCTION)
            ipl_suggest_consider(&suggestion, checker->visible.items[i]->name);
    const char *help = suggest_help(checker->arena, &suggestion);
    return arena_format(checker->arena, "--entry: %s has no function `%s`%s%s", job->source->path,
                        job->entry_name, help ? "; " : "", help ? help : "");
}

static const Symbol *find_entry(Checker *checker, FrontendJob *job) {
    Name name = names_intern(checker->names, job->entry_name ? job->entry_name : "main");
    const Symbol *entry = map_get(&checker->scope, name);
    if (!entry || entry->kind != SYMBOL_FUNCTION) {
        job->usage_problem = job->entry_name ? describe_missing_entry(checker, job) : NULL;
        return NULL;
    }
    if (!entry->declaration->is_broken)
        check_entry(checker, entry->declaration);
    return entry;
}

const Symbol *check_program(FrontendJob *job, Names *names, Unifier *unifier, Node *program) {
    Checker checker = {
        .arena = names->arena,
        .names = names,
        .diagnostics = job->diagnostics,
        .unifier = unifier,
        .program = program,
        .int_type = term_simple(unifier, &ir_int_type),
        .bool_type = term_simple(unifier, &ir_bool_type),
        .float_type = term_simple(unifier, ir_decimal_type(unifier->types, FLOAT_PLACES)),
        .string_type = term_simple(unifier, &ir_string_type),
        .unit_type = term_simple(unifier, &ir_unit_type),
    };
    declare_builtins(&checker);
    declare_types(&checker);
    for (size_t i = 0; i < program->children.count; i++)
        if (child(program, i)->kind == NODE_FUNCTION && child(program, i)->name.name)
            declare_function(&checker, child(program, i));
    const Symbol *entry = find_entry(&checker, job);
    for (size_t i = 0; i < program->children.count; i++)
        check_top_level(&checker, child(program, i));
    solve_constraints(&checker);
    check_initialisation_order(&checker);
    return entry;
}
