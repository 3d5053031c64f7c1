// The names in expressions. An unknown class or method is only a warning, as LiSA accepts it, and
// becomes an error if the program gets there.
#include <assert.h>
#include <string.h>

#include "base/suggest.h"
#include "frontend/imp/check/checker.h"
#include "frontend/imp/program.h"
#include "support/number.h"

static Diagnostic *warn(const Checker *checker, const Node *node, const char *message) {
    const Program *program = checker->program;
    return program->has_broken_declaration
               ? diagnostics_unshown(program->diagnostics)
               : diagnostics_warning(program->diagnostics, node->name_span, "%s", message);
}

static const char *count_arguments(Arena *arena, size_t count) {
    return arena_format(arena, "%zu argument%s", count, ipl_plural(count));
}

void imp_check_class_use(Checker *checker, Node *node) {
    const char *help = node->kind == NODE_NEW_ARRAY
                           ? "an array is of a class, or of `int`, `float`, `boolean` or `string`"
                           : NULL;
    node->class = imp_look_up_class(checker->program, node->name, node->name_span, help);
    if (!node->class)
        node->failure = arena_format(checker->program->arena, "there is no class `%s`", node->name);
}

static void check_creation(Checker *checker, Node *node) {
    Arena *arena = checker->program->arena;
    imp_check_class_use(checker, node);
    const Class *class = node->class;
    if (!class)
        return;
    node->method = imp_find_constructor(checker->program, class, node->children.count);
    checker->method->makes_calls = true;
    if (class->is_abstract || class->is_interface)
        node->failure = arena_format(arena, "`%s` is %s, so it has no objects of its own",
                                     class->name, class->is_abstract ? "abstract" : "an interface");
    else if (!node->method)
        node->failure = arena_format(arena, "`%s` has no constructor that takes %s", class->name,
                                     count_arguments(arena, node->children.count));
    if (node->failure)
        warn(checker, node, node->failure);
    else if (class->missing_ancestor)
        node->failure = arena_format(arena, "`%s` inherits from `%s`, but there is no such class",
                                     class->name, class->missing_ancestor);
}

// Whether the class or any heir has the method. The run after one that lacks it has it.
static bool is_in_family(Program *program, const Class *class, Name selector) {
    if (imp_find_method(class, selector, 0))
        return true;
    const Runs *methods = imp_runs_by_method(program, selector);
    for (size_t i = 0; i < class->heirs.count; i++) {
        const Run *run = imp_run_from(methods, class->heirs.items[i].start);
        if (run->key || run->end < class->heirs.items[i].end)
            return true;
    }
    return false;
}

// Says who lacks the method that the call needs, or returns NULL if it may be there.
static const char *find_lacker(const Checker *checker, const Node *call, Name selector) {
    Program *program = checker->program;
    const Class *class = checker->method->owner;
    NodeKind receiver = imp_child(call, 0)->kind;
    const Method *inherited = receiver == NODE_SUPER ? imp_find_method(class, selector, 1) : NULL;
    if (receiver == NODE_SUPER && !(inherited && inherited->body))
        return arena_format(program->arena, "`%s` inherits no", class->name);
    if (receiver == NODE_THIS && !is_in_family(program, class, selector))
        return arena_format(program->arena, "`%s` has no", class->name);
    return map_get(&program->declarers, selector) ? NULL : "no class has a";
}

// Whether the call would be sound with this name in place of its own.
static bool could_call(const Checker *checker, const Node *call, const char *name) {
    Program *program = checker->program;
    size_t count = call->children.count - 1;
    const Builtin *builtin = imp_find_builtin(name);
    bool lacks_receiver = imp_child(call, 0)->span.start == call->name_span.start;
    return (builtin && lacks_receiver && builtin->parameter_count == count) ||
           !find_lacker(checker, call,
                        imp_selector(program, names_intern(program->names, name), count));
}

static Advice advise_on_call(const Checker *checker, const Node *node) {
    const Program *program = checker->program;
    const Builtin *builtin = imp_find_builtin(node->name);
    if (builtin)
        return (Advice){
            .help = arena_format(program->arena, "the builtin `%s` takes %s, and no receiver",
                                 builtin->name,
                                 count_arguments(program->arena, builtin->parameter_count))};
    const Method *namesake = map_get(&checker->methods_by_name, node->name);
    if (namesake)
        return (Advice){.help = arena_format(program->arena, "there is `%s`",
                                             imp_describe_method(program->arena, namesake))};
    IplSuggestion suggestion = {.typed = node->name};
    for (size_t i = 0; i < imp_builtin_count; i++)
        ipl_suggest_consider(&suggestion, imp_builtins[i].name);
    for (size_t i = 0; i < program->classes.count && !diagnostics_are_full(program->diagnostics);
         i++)
        for (size_t j = 0; j < program->classes.items[i]->methods.count; j++)
            ipl_suggest_consider(&suggestion, program->classes.items[i]->methods.items[j]->name);
    if (suggestion.best && could_call(checker, node, suggestion.best))
        return suggest_advice(program->arena, &suggestion, node->name_span);
    return (Advice){.help = suggest_help(program->arena, &suggestion)};
}

static void check_call(Checker *checker, Node *node) {
    Program *program = checker->program;
    checker->method->makes_calls = true;
    node->selector = imp_selector(program, node->name, node->children.count - 1);
    if (imp_child(node, 0)->kind == NODE_SUPER)
        node->method = imp_find_method(checker->method->owner, node->selector, 1);
    const char *lacker = find_lacker(checker, node, node->selector);
    if (!lacker)
        return;
    const char *message =
        arena_format(program->arena, "%s method `%s` that takes %s", lacker, node->name,
                     count_arguments(program->arena, node->children.count - 1));
    if (!program->has_broken_declaration)
        diagnostic_advise(warn(checker, node, message), advise_on_call(checker, node));
    if (imp_is_self(imp_child(node, 0)))
        node->failure = message;
}

// A field that a method gives its own object has a fixed place, as if it were declared.
static void check_field_write(Checker *checker, Node *field) {
    Program *program = checker->program;
    Class *class = checker->method->owner;
    if (!map_get(&program->first_writes, field->name))
        map_put(program->arena, &program->first_writes, field->name, field);
    if (!imp_is_self(imp_child(field, 0)))
        return;
    const Member *known = imp_find_member(class, field->name);
    if (known && known->constant)
        warn(checker, field,
             arena_format(program->arena, "`%s` is a constant, so it cannot be assigned",
                          field->name));
    if (!known && !map_get(&checker->own_fields, field->name)) {
        map_put(program->arena, &checker->own_fields, field->name, field);
        VEC_PUSH(program->arena, &class->undeclared_fields, field->name);
        imp_note_declarer(program, class, field->name);
    }
}

static bool is_append(const Node *target, const Node *value) {
    if (!imp_is_own_field(target) || value->kind != NODE_CHAIN || value->may_write)
        return false;
    for (size_t i = 0; i < value->operators.count; i++)
        if (value->operators.items[i]->kind != TOKEN_PLUS)
            return false;
    return imp_is_own_field(imp_child(value, 0)) && imp_child(value, 0)->name == target->name;
}

static void check_assignment(Checker *checker, Node *node) {
    assert(node->kind == NODE_ASSIGN);
    Node *target = imp_child(node, 0);
    if (target->kind == NODE_VARIABLE) {
        target->variable = imp_look_up_variable(checker, target);
        if (target->variable)
            target->variable->is_assigned = true;
        imp_give_row(checker, node, target->name);
    } else if (target->kind == NODE_FIELD) {
        check_field_write(checker, target);
    }
    for (size_t i = 0; i < target->children.count; i++)
        imp_check_expression(checker, imp_child(target, i));
    imp_check_expression(checker, imp_child(node, 1));
    node->appends = is_append(target, imp_child(node, 1));
    if (node->appends)
        map_put(checker->program->arena, &checker->program->appended_fields, target->name, node);
}

static void check_variable(Checker *checker, Node *node) {
    node->variable = imp_look_up_variable(checker, node);
    if (node->variable && !node->variable->is_definitely_assigned)
        node->variable->may_be_unset = true;
}

static bool may_share(const Builtin *builtin) {
    return builtin->function && builtin->function->traits & IPL_SHARES;
}

void imp_check_expression(Checker *checker, Node *node) {
    assert(imp_is_expression(node));
    node->id = checker->method->node_count++;
    node->may_write =
        node->kind == NODE_ASSIGN || node->kind == NODE_CALL || node->kind == NODE_NEW;
    if (node->kind == NODE_ASSIGN) {
        checker->method->has_nested_assignment |= node != VEC_LAST(&checker->method->roots);
        check_assignment(checker, node);
        return;
    }
    for (size_t i = 0; i < node->children.count; i++) {
        imp_check_expression(checker, imp_child(node, i));
        node->may_write |= imp_child(node, i)->may_write;
    }
    for (size_t i = 0; i < node->children.count && node->kind == NODE_BUILTIN; i++)
        imp_child(node, i)->is_borrowed = !node->may_write && !may_share(node->builtin);
    if (node->kind == NODE_VARIABLE)
        check_variable(checker, node);
    else if (node->kind == NODE_CALL)
        check_call(checker, node);
    else if (node->kind == NODE_NEW)
        check_creation(checker, node);
    else if (node->kind == NODE_FIELD)
        VEC_PUSH(checker->program->arena, &checker->reads, node);
    else if (node->kind == NODE_IS || node->kind == NODE_AS ||
             (node->kind == NODE_NEW_ARRAY && imp_default_item(node->name) == BASIC_NULL))
        imp_check_class_use(checker, node);
}

void imp_check_field_reads(const Checker *checker) {
    const Program *program = checker->program;
    for (size_t i = 0; i < checker->reads.count; i++) {
        const Node *read = checker->reads.items[i];
        if (map_get(&program->declarers, read->name) || map_get(&program->first_writes, read->name))
            continue;
        Diagnostic *warning = warn(
            checker, read,
            arena_format(program->arena, "no field `%s` is ever declared or assigned", read->name));
        if (strcmp(read->name, "length") == 0)
            warning->help = "write `arraylen(a)` or `strlen(s)`";
    }
}
