// Which variables are visible, and which are sure to have a value.
#include "base/suggest.h"
#include "frontend/imp/check/checker.h"
#include "frontend/imp/classes.h"

static Binding *binding_of(const Checker *checker, Name name) {
    return map_get(&checker->scope, name);
}

static void push_binding(Checker *checker, Variable *variable) {
    Arena *arena = checker->program->arena;
    Binding *binding = ARENA_NEW(arena, Binding);
    *binding = (Binding){variable, binding_of(checker, variable->name), false};
    map_put(arena, &checker->scope, variable->name, binding);
    VEC_PUSH(arena, &checker->bindings, binding);
}

static void report_redeclaration(const Checker *checker, Span span, const Variable *first) {
    Diagnostic *error = diagnostics_error(checker->program->diagnostics, span,
                                          "`%s` is already declared", first->name);
    diagnostic_note(error, first->span, "it is declared here");
}

void imp_bind(Checker *checker, Variable *variable) {
    const Binding *other = binding_of(checker, variable->name);
    if (other && variable->index < checker->method->parameter_count)
        report_redeclaration(checker, variable->span, other->variable);
    push_binding(checker, variable);
    variable->is_surely_set = true;
}

Variable *imp_new_variable(Checker *checker, const Node *node) {
    Variable *variable = ARENA_NEW(checker->program->arena, Variable);
    *variable = (Variable){node->name, node->name_span, .index = checker->method->variables.count};
    VEC_PUSH(checker->program->arena, &checker->method->variables, variable);
    return variable;
}

// A name that is declared again is still the same variable, as it is to LiSA.
void imp_define(Checker *checker, Node *definition) {
    const Binding *other = binding_of(checker, definition->name);
    if (other && !other->lingers)
        report_redeclaration(checker, definition->name_span, other->variable);
    Variable *variable = other ? other->variable : imp_new_variable(checker, definition);
    definition->variable = variable;
    definition->redeclares = other != NULL;
    if (!other && checker->is_braceless) {
        variable->is_hoisted = true;
        VEC_PUSH(checker->program->arena, &checker->block->hoisted, variable);
    }
    bool has_value = definition->children.count > 0;
    variable->is_assigned |= other || variable->is_hoisted;
    variable->may_be_unset |= other && !has_value;
    push_binding(checker, variable);
    if (has_value)
        imp_note_set(checker, variable);
}

static const char *help_with_unknown(const Checker *checker, Name name) {
    Arena *arena = checker->program->arena;
    if (imp_find_member(checker->method->owner, name))
        return arena_format(arena, "a field is written `this.%s`", name);
    if (diagnostics_are_full(checker->program->diagnostics))
        return NULL;
    for (size_t i = 0; i < checker->method->variables.count; i++)
        if (checker->method->variables.items[i]->name == name)
            return "the block that declares it has ended";
    IplSuggestion suggestion = {.typed = name};
    for (size_t i = 0; i < checker->bindings.count; i++)
        ipl_suggest_consider(&suggestion, checker->bindings.items[i]->variable->name);
    static const char *const words[] = {"true", "false", "null", "this"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        ipl_suggest_consider(&suggestion, words[i]);
    return suggestion.best ? suggest_help(arena, &suggestion)
                           : arena_format(arena, "declare it with `def %s`", name);
}

Variable *imp_look_up_variable(Checker *checker, const Node *node) {
    const Binding *binding = binding_of(checker, node->name);
    if (binding)
        return binding->variable;
    if (!set_has(&checker->undeclared, node->name))
        diagnostics_error(checker->program->diagnostics, node->span, "`%s` is not declared",
                          node->name)
            ->help = help_with_unknown(checker, node->name);
    set_add(checker->program->arena, &checker->undeclared, node->name);
    return NULL;
}

void imp_close_scope(Checker *checker, size_t binding_count) {
    while (checker->bindings.count > binding_count) {
        const Binding *binding = VEC_POP(&checker->bindings);
        map_put(checker->program->arena, &checker->scope, binding->variable->name, binding->hidden);
    }
}

void imp_let_linger(Checker *checker, size_t binding_count) {
    for (size_t i = binding_count; i < checker->bindings.count; i++)
        checker->bindings.items[i]->lingers = true;
}

void imp_unbind(Checker *checker, size_t place) {
    size_t count = checker->bindings.count;
    imp_close_scope(checker, place);
    for (size_t i = place + 1; i < count; i++)
        push_binding(checker, checker->bindings.items[i]->variable);
    imp_let_linger(checker, place);
}

void imp_note_set(Checker *checker, Variable *variable) {
    if (variable->is_surely_set)
        return;
    variable->is_surely_set = true;
    VEC_PUSH(checker->program->arena, &checker->newly_set, variable);
}

void imp_forget_set(Checker *checker, size_t count) {
    while (checker->newly_set.count > count)
        VEC_POP(&checker->newly_set)->is_surely_set = false;
}

// Checking goes through the source from top to bottom, so the rows come out in that order.
void imp_give_row(Checker *checker, Node *node, Name name) {
    Program *program = checker->program;
    uintptr_t key[] = {source_position(node->span.source, node->span.start).line, (uintptr_t)name};
    Name interned = names_intern_bytes(program->names, (const char *)key, sizeof key);
    const Node *first = map_get(&checker->rows, interned);
    node->row = first ? first->row : checker->rows.count;
    if (!first)
        map_put(program->arena, &checker->rows, interned, node);
}
