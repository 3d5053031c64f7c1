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
    if (symbol->shadowed && symbol->shadowed->kind == SYMBOL_FUNCTION &&
        !symbol->shadowed->is_earlier) {
        report_duplicate(checker->program, &node->name, symbol->shadowed->span);
        symbol->type = term_error(checker->unifier);
    }
}

// A block of state is known from the start, since a function above it may read it.
static void declare_state(Checker *checker, Node *let) {
    Symbol *symbol =
        declare(checker, SYMBOL_VARIABLE, &let->name, resolve_type(checker, let->name.annotation));
    symbol->is_state = symbol->is_top_level = symbol->is_shared = symbol->is_assigned = true;
    if (symbol->shadowed && !symbol->shadowed->is_earlier) {
        report_duplicate(checker->program, &let->name, symbol->shadowed->span);
        symbol->type = term_error(checker->unifier);
    }
}

static void check_function(Checker *checker, Node *node) {
    size_t outer_count = checker->visible.count;
    checker->input.function = node->name.symbol;
    checker->input.result_type = node->type->parts[node->binders.count];
    declare_parameters(checker, node, node->type->parts);
    bool must_return = checker->input.result_type != checker->unit_type &&
                       term_resolve(checker->input.result_type)->state != TERM_ERROR;
    if (!check_statement(checker, child(node, 0)) && must_return) {
        Span closing_brace = {node->span.source, node->span.end - 1, node->span.end};
        Diagnostic *error = diagnostics_error(checker->diagnostics, node->name.span,
                                              "`%s` can end without a `return`", node->name.name);
        diagnostic_note(error, closing_brace, "a path reaches this brace");
        error->help = arena_format(checker->arena, "every path must return a value of type %s",
                                   describe(checker->arena, checker->input.result_type));
    }
    checker->input.function = NULL;
    close_scope(checker, outer_count);
}

static void check_top_level(Checker *checker, Node *node) {
    if (node->kind == NODE_FUNCTION && !node->is_broken)
        check_function(checker, node);
    else if (node->kind == NODE_LET && node->name.symbol && !node->is_broken)
        check(checker, child(node, 0), node->name.symbol->type);
    else if (node->kind < NODE_FUNCTION)
        check_top_level_statement(checker, node);
    if (node->kind == NODE_LET && node->name.symbol) {
        node->name.symbol->is_top_level = true;
        node->name.symbol->order = checker->input.top_level_variables.count;
        VEC_PUSH(checker->arena, &checker->input.top_level_variables, node->name.symbol);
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

static void check_protocol_types(Checker *checker) {
    const Program *program = checker->program;
    for (size_t i = 0; i < program->events.count; i++) {
        const Node *record = program->events.items[i]->record;
        reject_function_type(checker, record, record->type, "an event cannot hold a function");
    }
    for (size_t i = 0; i < program->blocks.count; i++) {
        const Node *record = program->blocks.items[i]->name.annotation;
        reject_function_type(checker, record, record->type, "the state cannot hold a function");
    }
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
    if (!entry || entry->kind != SYMBOL_FUNCTION ||
        entry->declaration->traits->role >= ROLE_HANDLER) {
        job->usage_problem = job->entry_name ? describe_missing_entry(checker, job) : NULL;
        return NULL;
    }
    if (!entry->declaration->is_broken)
        check_entry(checker, entry->declaration);
    return entry;
}

Checker *checker_new(Program *program) {
    Unifier *unifier = program->unifier;
    Checker *checker = ARENA_NEW(program->arena, Checker);
    *checker = (Checker){
        .arena = program->arena,
        .names = program->names,
        .unifier = unifier,
        .program = program,
        .int_type = term_simple(unifier, &ir_int_type),
        .bool_type = term_simple(unifier, &ir_bool_type),
        .float_type = term_simple(unifier, ir_decimal_type(unifier->types, IPL_DECIMAL_PLACES)),
        .string_type = term_simple(unifier, &ir_string_type),
        .unit_type = term_simple(unifier, &ir_unit_type),
    };
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        checker->time_types[i] = term_simple(
            unifier, ir_named_type(unifier->types, TYPE_STRING, ipl_time_formats[i].name, 0));
    declare_builtins(checker);
    checker_keep(checker);
    return checker;
}

static void begin_input(Checker *checker) {
    checker->input = (Input){0};
    checker->diagnostics = checker->program->diagnostics;
    hide_earlier_types(checker);
}

const Symbol *check_program(Checker *checker) {
    const Program *program = checker->program;
    const Node *top = program->top;
    begin_input(checker);
    declare_types(checker);
    check_protocol_types(checker);
    for (size_t i = 0; i < top->children.count; i++)
        if (child(top, i)->kind == NODE_FUNCTION && child(top, i)->name.name)
            declare_function(checker, child(top, i));
    const Symbol *entry =
        program->is_model || program->job->session ? NULL : find_entry(checker, program->job);
    for (size_t i = 0; i < program->blocks.count; i++)
        declare_state(checker, program->blocks.items[i]);
    for (size_t i = 0; i < top->children.count; i++)
        check_top_level(checker, child(top, i));
    solve_constraints(checker);
    check_initialisation_order(checker);
    if (program->diagnostics->error_count == 0)
        range_over_groups(checker);
    if (program->diagnostics->error_count == 0 && program->job->session)
        finish_input(checker);
    return entry;
}
