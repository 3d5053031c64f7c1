// Checks a program: first the types and signatures that it declares, since they may come in any
// order, then each file from top to bottom, and last the procedures and the hooks, which see all of
// their files.
//
// A function is checked by itself, from its signature and those of what it uses. The exception is
// one that reads a variable such as `let xs = []`, whose type is not yet known in full. What is
// undecided in that function waits for the end of the top level.
#include "frontend/ipl/check/check.h"

#include <assert.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/checker.h"

// A builtin's is checked within whatever first uses it, but its demands are its own.
void check_signature(Checker *checker, Function *function) {
    const Generics *outer = checker->generics;
    Function *user = checker->body.function;
    checker->body.function = function;
    checker->generics = &function->generics;
    size_t count = function->parameters.count;
    Term **parts = ARENA_ARRAY(checker->arena, Term *, count + 1);
    for (size_t i = 0; i < count; i++)
        parts[i] = check_resolve(checker, function->parameters.items[i].type);
    parts[count] =
        function->result ? check_resolve(checker, function->result) : checker->types->nothing;
    function->signature = term_compound(checker->unifier, FORM_FUNCTION, parts, count + 1);
    function->symbol.type = function->signature;
    checker->generics = outer;
    checker->body.function = user;
}

static void reject_function_type(Checker *checker, Span span, Term *type, const char *why) {
    if (type_holds_function(checker->types, type_of(checker->types, type)))
        diagnostics_error(checker->diagnostics, span, "%s", why);
}

static void require_json_parameters(Checker *checker, const Function *function, const char *why) {
    for (size_t i = 0; i < function->parameters.count; i++)
        reject_function_type(checker, function->parameters.items[i].type->span,
                             function->signature->parts[i], why);
}

// A counterexample is run with `--entry`, so a property must be fit to be an entry.
static void check_property(Checker *checker, const Function *property) {
    Term *result = property->signature->parts[property->parameters.count];
    if (!term_is(result, FORM_BOOL) && !check_has_failed(result))
        diagnostics_error(checker->diagnostics,
                          property->result ? property->result->span : property->symbol.span,
                          "a property must give a bool")
            ->help = PROPERTY_HELP;
    if (property->generics.count > 0)
        diagnostics_error(checker->diagnostics, property->generics.names[0].span,
                          "a property cannot be generic")
            ->help = "state it for one type, such as `int`";
    require_json_parameters(checker, property, "a function cannot be a property's argument");
}

static void declare_function(Checker *checker, Function *function) {
    check_signature(checker, function);
    if (function->mark == MARK_PROPERTY)
        check_property(checker, function);
    if (function->mark == MARK_TEST &&
        (function->signature->count > 1 || function->result || function->generics.count > 0))
        diagnostics_error(checker->diagnostics, function->symbol.span,
                          "a test has no parameters and no result")
            ->help =
            "write `@test function name() { ... }`, and check with `assertEqual(got, want)`";
}

// A block of state is known from the start, since a function above it may read it.
static void declare_item(Checker *checker, const Item *item) {
    Symbol *symbol = item->symbol;
    if (!symbol || item->syntax->kind == SYNTAX_LET)
        return;
    if (symbol->is_state)
        symbol->type = item->declaration->type;
    else
        declare_function(checker, symbol->function);
    if (symbol->is_faulty)
        symbol->type = term_error(checker->unifier);
}

// `it` is the field that the condition follows.
static Typed *bind_it(Checker *checker, const Condition *condition, Symbol *this) {
    Span span = condition->subject.span;
    Typed *field = typed_name(checker->arena, this, span);
    for (Name rest = condition->subject.name; rest;)
        field = infer_field(checker, field,
                            (Identifier){path_first(checker->program, rest, &rest), span}, span);
    Identifier name = {names_intern(checker->program->names, "it"), condition->keyword};
    Symbol *it = check_declare(checker, name, field->type);
    it->is_flexible = field->is_flexible;
    return typed_let(checker->arena, it, field);
}

static Typed *check_formula(Checker *checker, const Function *formula) {
    Typed *block = typed_new(checker->arena, TYPED_BLOCK, NULL, formula->symbol.span);
    if (formula->condition && formula->condition->subject.name)
        VEC_PUSH(checker->arena, &block->items,
                 bind_it(checker, formula->condition, formula->variables.items[0]));
    Typed *value = check_expression(checker, formula->body, checker->body.result_type);
    VEC_PUSH(checker->arena, &block->items, typed_unary(checker->arena, TYPED_RETURN, NULL, value));
    return block;
}

static Typed *check_function_block(Checker *checker, const Function *function) {
    Typed *block = check_statement(checker, function->body);
    Term *result = checker->body.result_type;
    if (block->is_final || result == checker->types->nothing || check_has_failed(result))
        return block;
    Span closing_brace = {block->span.source, block->span.end - 1, block->span.end};
    Diagnostic *error = diagnostics_error(checker->diagnostics, function->symbol.span,
                                          "`%s` can end without a `return`", function->symbol.name);
    diagnostic_note(error, closing_brace, "a path reaches this brace");
    error->help = arena_format(checker->arena, "every path must return a value of type %s",
                               type_describe(checker->arena, result));
    return block;
}

static void append_constraints(Checker *checker, Constraints *to, Constraints from) {
    for (size_t i = 0; i < from.count; i++)
        VEC_PUSH(checker->arena, to, from.items[i]);
}

static void check_function(Checker *checker, Function *function) {
    assert(!checker->body.function && checker->file == function->symbol.file);
    Body top_level = checker->body;
    size_t outer_count = checker->visible.count;
    size_t count = function->parameters.count;
    Term **parts = function->signature->parts;
    checker->body = (Body){function, .result_type = parts[count]};
    checker->generics = &function->generics;
    for (size_t i = 0; i < count; i++) {
        Symbol *parameter = check_declare_parameter(checker, function->parameters.items[i].name,
                                                    parts[i], outer_count);
        parameter->has_written_type = true;
        VEC_PUSH(checker->arena, &function->variables, parameter);
    }
    function->typed_body = function->kind == FUNCTION_FORMULA
                               ? check_formula(checker, function)
                               : check_function_block(checker, function);
    check_close_scope(checker, outer_count);
    if (checker->body.reads_open_variable) {
        append_constraints(checker, &top_level.undecided, checker->body.undecided);
        append_constraints(checker, &top_level.final_checks, checker->body.final_checks);
    } else {
        constraints_solve(checker);
    }
    VEC_PUSH(checker->arena, &checker->functions, function);
    checker->generics = NULL;
    checker->body = top_level;
}

// How an importer uses a library's variable does not make that a double.
static void enter_file(Checker *checker, File *file) {
    if (checker->file == file)
        return;
    for (size_t i = 0; i < checker->visible.count; i++)
        term_confirm(checker->unifier, checker->visible.items[i]->symbol->type);
    check_close_scope(checker, 0);
    checker->file = file;
}

static void check_item(Checker *checker, const Item *item) {
    const Syntax *syntax = item->syntax;
    Typed *statement = NULL;
    enter_file(checker, item->file);
    if (syntax->kind == SYNTAX_FUNCTION && !syntax->is_procedure && !syntax->is_broken)
        check_function(checker, item->symbol->function);
    else if (syntax->kind == SYNTAX_INTERNAL && !syntax->is_broken)
        statement = typed_let(checker->arena, item->symbol,
                              check_initial_state(checker, item->declaration));
    else if (item->is_part && !item->symbol->type) // The `let` has had an error.
        check_declare_as(checker, item->symbol, (Identifier){0}, term_error(checker->unifier));
    else if (!syntax_is_declaration(syntax) && !item->is_directive && !item->is_part)
        statement = check_top_level_statement(checker, item);
    constraints_confirm(checker, 0);
    if (statement)
        VEC_PUSH(checker->arena, &checker->program->statements, statement);
    if (item->symbol && item->symbol->kind == SYMBOL_VARIABLE) {
        item->symbol->order = checker->top_level_variables.count;
        VEC_PUSH(checker->arena, &checker->top_level_variables, item->symbol);
    }
}

static void check_entry(Checker *checker, const Function *entry) {
    size_t count = entry->parameters.count;
    if (entry->kind == FUNCTION_PROCEDURE)
        diagnostics_error(checker->diagnostics, entry->symbol.span,
                          "a program cannot start at a procedure")
            ->help = "only a handler or another procedure can call it";
    else if (entry->generics.count > 0 || entry->mark == MARK_TEST)
        diagnostics_error(checker->diagnostics, entry->symbol.span,
                          "a program cannot start at a %s",
                          entry->mark == MARK_TEST ? "test" : "generic function");
    require_json_parameters(checker, entry, "a function cannot be a program's argument");
    if (entry->result)
        reject_function_type(checker, entry->result->span, entry->signature->parts[count],
                             "a function cannot be a program's result");
}

static void check_protocol_record(Checker *checker, Span span, const Declaration *record) {
    const char *what = record->event ? "an event" : "the state";
    reject_function_type(checker, span, record->type,
                         arena_format(checker->arena, "%s cannot hold a function", what));
    bool is_kept =
        !record->event || record->is_outbound; // A message goes out after its handler ends.
    if (is_kept && type_holds_array(checker->types, type_of(checker->types, record->type)))
        diagnostics_error(checker->diagnostics, span, "%s cannot hold an array",
                          record->event ? "an outbound message" : what)
            ->help = KEPT_ARRAY_HELP;
}

static void check_protocol_types(Checker *checker) {
    for (size_t i = 0; i < checker->program->items.count; i++) {
        const Item *item = &checker->program->items.items[i];
        const Declaration *record = item->declaration;
        if (record && (record->event || record->kind == DECLARED_STATE))
            check_protocol_record(
                checker, record->kind == DECLARED_ACTION ? item->syntax->span : record->name.span,
                record);
    }
}

// A closure could have any array within it.
static void check_kept_variable(Checker *checker, const Symbol *variable) {
    Types *types = checker->program->types;
    const Type *type = type_of(types, variable->type);
    if (types->has_arrays && (type_holds_array(types, type) || type_holds_function(types, type)))
        diagnostics_error(checker->diagnostics, variable->span,
                          "a model keeps `%s` between events, so it cannot hold %s", variable->name,
                          type_holds_array(types, type) ? "an array"
                                                        : "a function, which could hold an array")
            ->help = KEPT_ARRAY_HELP;
}

// A generic function can give its own type parameter to a variable such as `let xs = []`.
static bool reject_parameter_type(Checker *checker, const Symbol *variable) {
    bool has_parameter = type_of(checker->types, variable->type)->has_parameter;
    if (has_parameter)
        diagnostics_error(checker->diagnostics, variable->span,
                          "`%s` cannot have the type %s outside a generic function", variable->name,
                          type_describe(checker->arena, variable->type))
            ->help = "write its type after its name";
    return has_parameter;
}

static const char *describe_missing_entry(const Checker *checker, const FrontendJob *job) {
    const Program *program = checker->program;
    IplSuggestion suggestion = {.typed = job->entry_name};
    for (size_t i = 0; i < program->items.count; i++) {
        const Symbol *symbol = program->items.items[i].symbol;
        if (symbol && symbol->function && !symbol_is_procedure(symbol) &&
            check_names_function(checker, symbol->name))
            ipl_suggest_consider(&suggestion, symbol->name);
    }
    const char *help = suggest_help(checker->arena, &suggestion);
    return arena_format(checker->arena, "--entry: %s has no function `%s`%s%s", job->source->path,
                        job->entry_name, help ? "; " : "", help ? help : "");
}

// No `let` has been reached yet, so none hides a function. A library's `main` has to be asked for.
static Function *find_entry(Checker *checker, FrontendJob *job) {
    enter_file(checker, program_main_file(checker->program));
    Name name = names_intern(checker->program->names, job->entry_name ? job->entry_name : "main");
    Meaning meaning = check_look_up(checker, name);
    const Symbol *entry = meaning.target;
    if (!entry || !entry->function || (meaning.is_imported && !job->entry_name)) {
        job->usage_problem = job->entry_name ? describe_missing_entry(checker, job) : NULL;
        return NULL;
    }
    if (meaning.rival)
        job->usage_problem =
            arena_format(checker->arena, "--entry: `%s` is declared in both %s and %s", name,
                         meaning.home->source->path, meaning.rival->source->path);
    check_entry(checker, entry->function);
    return entry->function;
}

static void quantify_over_groups(Checker *checker) {
    const Program *program = checker->program;
    for (size_t i = 0; i < program->statements.count; i++)
        groups_quantify(checker, program->statements.items[i]);
    for (size_t i = 0; i < program->items.count; i++)
        if (program->items.items[i].syntax->kind == SYNTAX_FUNCTION)
            groups_quantify(checker, program->items.items[i].symbol->function->typed_body);
    for (size_t i = 0; i < program->hooks.count; i++)
        groups_quantify(checker, program->hooks.items[i]->typed_body);
}

// In a file a later line could have said what the type is, so the choice of int is pointed out.
static void settle_symbol(Checker *checker, const Symbol *symbol) {
    if (!term_settle(checker->unifier, symbol->type))
        return;
    diagnostics_warning(checker->diagnostics, symbol->span, "`%s` is taken to be of type %s",
                        symbol->name, type_describe(checker->arena, symbol->type))
        ->help =
        arena_format(checker->arena, "for another type, write `let %s : TYPE = ...`", symbol->name);
}

// What an input at a prompt leaves to the next must have types that can no longer change.
static void settle_input(Checker *checker) {
    const Program *program = checker->program;
    for (size_t i = 0; i < program->items.count; i++)
        if (program->items.items[i].symbol)
            settle_symbol(checker, program->items.items[i].symbol);
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *declaration = program->declarations.items[i];
        term_settle(checker->unifier, declaration->type);
        for (size_t j = 0; j < declaration->members.count; j++)
            if (declaration->members.items[j]->type)
                term_settle(checker->unifier, declaration->members.items[j]->type);
    }
}

// A function's own signature says more than the type of one use of it.
static const char *type_of_input(const Checker *checker) {
    const Typed *value = checker->last_value;
    if (checker->program->items.count != 1 || !value)
        return NULL;
    bool is_name = syntax_unbracketed(checker->program->items.items[0].syntax)->kind == SYNTAX_NAME;
    const Symbol *symbol = is_name && value->kind == TYPED_NAME ? value->symbol : NULL;
    if (symbol && symbol->builtin)
        return symbol->builtin->signature;
    return type_describe(checker->arena, symbol ? symbol->type : value->type);
}

static void check_declarations(Checker *checker) {
    Program *program = checker->program;
    check_declare_types(checker);
    generics_check_types(checker);
    check_protocol_types(checker);
    check_find_open_enums(checker);
    for (size_t i = 0; i < program->items.count; i++)
        declare_item(checker, &program->items.items[i]);
    for (size_t i = 0; i < program->hooks.count; i++)
        check_signature(checker, program->hooks.items[i]);
    if (program->is_model)
        check_layouts(checker);
    else if (!program->job->session && !program->job->wants_tests &&
             !program->job->wants_properties)
        program->entry = find_entry(checker, program->job);
}

static void check_in_own_file(Checker *checker, Function *function) {
    enter_file(checker, function->symbol.file);
    check_function(checker, function);
}

static void check_bodies(Checker *checker) {
    const Program *program = checker->program;
    for (size_t i = 0; i < program->items.count; i++)
        check_item(checker, &program->items.items[i]);
    for (size_t i = 0; i < program->items.count; i++) {
        const Item *item = &program->items.items[i];
        if (item->syntax->is_procedure && !item->syntax->is_broken)
            check_in_own_file(checker, item->symbol->function);
    }
    for (size_t i = 0; i < program->hooks.count; i++)
        check_in_own_file(checker, program->hooks.items[i]);
    constraints_solve(checker);
    for (size_t i = 0; i < checker->unchecked_builtins.count; i++) {
        enter_file(checker, program->world->library);
        check_function(checker, checker->unchecked_builtins.items[i]);
    }
}

// These rules need all the bodies, with their types.
static void check_whole(Checker *checker) {
    const Program *program = checker->program;
    check_initialisation_order(checker);
    bool has_leak = false;
    for (size_t i = 0; i < checker->top_level_variables.count; i++) {
        const Symbol *variable = checker->top_level_variables.items[i];
        has_leak |= reject_parameter_type(checker, variable);
        if (variable->is_shared && !variable->is_state && program->is_model)
            check_kept_variable(checker, variable);
    }
    if (!has_leak)
        generics_check_uses(checker);
    for (size_t i = 0; i < checker->functions.count; i++)
        check_unread_values(checker,
                            (Typeds){&checker->functions.items[i]->typed_body, .count = 1});
    check_unread_values(checker,
                        (Typeds){program->statements.items, .count = program->statements.count});
    for (size_t i = 0; i < checker->functions.count; i++)
        rounding_check(checker, checker->functions.items[i]->typed_body);
    for (size_t i = 0; i < program->statements.count; i++)
        rounding_check(checker, program->statements.items[i]);
}

void check_program(Program *program) {
    Checker checker = {program, program->arena, program->types, &program->types->unifier,
                       .diagnostics = program->diagnostics};
    check_declarations(&checker);
    check_bodies(&checker);
    check_whole(&checker);
    if (program->diagnostics->error_count == 0 && checker.has_group_paths)
        quantify_over_groups(&checker);
    if (program->diagnostics->error_count > 0 || !program->job->session)
        return;
    if (program->job->only_inspects)
        program->job->type_text = type_of_input(&checker);
    else
        settle_input(&checker);
}
