// Checks the bodies of methods: which variables are visible, which are definitely assigned, and
// where each jump goes.
#include <assert.h>

#include "base/suggest.h"
#include "frontend/imp/check/checker.h"
#include "frontend/imp/program.h"

static void note_set(Checker *checker, Variable *variable);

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

static void bind(Checker *checker, Variable *variable) {
    const Binding *other = binding_of(checker, variable->name);
    if (other && variable->index < checker->method->parameter_count)
        report_redeclaration(checker, variable->span, other->variable);
    push_binding(checker, variable);
    variable->is_definitely_assigned = true;
}

static Variable *new_variable(Checker *checker, const Node *node) {
    Variable *variable = ARENA_NEW(checker->program->arena, Variable);
    *variable = (Variable){node->name, node->name_span, .index = checker->method->variables.count};
    VEC_PUSH(checker->program->arena, &checker->method->variables, variable);
    return variable;
}

// A name that is declared again is still the same variable, as it is to LiSA.
static void define_variable(Checker *checker, Node *definition) {
    const Binding *other = binding_of(checker, definition->name);
    if (other && !other->lingers)
        report_redeclaration(checker, definition->name_span, other->variable);
    Variable *variable = other ? other->variable : new_variable(checker, definition);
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
        note_set(checker, variable);
}

static Advice advise_on_unknown(const Checker *checker, const Node *node) {
    Arena *arena = checker->program->arena;
    Name name = node->name;
    if (imp_find_member(checker->method->owner, name))
        return (Advice){arena_format(arena, "a field is written `this.%s`", name),
                        fix_before(node->name_span, "this.")};
    if (diagnostics_are_full(checker->program->diagnostics))
        return (Advice){0};
    for (size_t i = 0; i < checker->method->variables.count; i++)
        if (checker->method->variables.items[i]->name == name)
            return (Advice){.help = "the block that declares it has ended"};
    IplSuggestion suggestion = {.typed = name};
    for (size_t i = 0; i < checker->bindings.count; i++)
        ipl_suggest_consider(&suggestion, checker->bindings.items[i]->variable->name);
    static const char *const words[] = {"true", "false", "null", "this"};
    for (size_t i = 0; i < COUNT_OF(words); i++)
        ipl_suggest_consider(&suggestion, words[i]);
    return suggestion.best
               ? suggest_advice(arena, &suggestion, node->name_span)
               : (Advice){.help = arena_format(arena, "declare it with `def %s`", name)};
}

Variable *imp_look_up_variable(Checker *checker, const Node *node) {
    const Binding *binding = binding_of(checker, node->name);
    if (binding)
        return binding->variable;
    if (!set_has(&checker->undeclared, node->name))
        diagnostic_advise(diagnostics_error(checker->program->diagnostics, node->span,
                                            "`%s` is not declared", node->name),
                          advise_on_unknown(checker, node));
    set_add(checker->program->arena, &checker->undeclared, node->name);
    return NULL;
}

static void close_scope(Checker *checker, size_t binding_count) {
    assert(binding_count <= checker->bindings.count);
    while (checker->bindings.count > binding_count) {
        const Binding *binding = VEC_POP(&checker->bindings);
        map_put(checker->program->arena, &checker->scope, binding->variable->name, binding->hidden);
    }
}

static void let_linger(Checker *checker, size_t binding_count) {
    for (size_t i = binding_count; i < checker->bindings.count; i++)
        checker->bindings.items[i]->lingers = true;
}

// Removes one binding, and lets those after it linger.
static void unbind(Checker *checker, size_t place) {
    size_t count = checker->bindings.count;
    close_scope(checker, place);
    for (size_t i = place + 1; i < count; i++)
        push_binding(checker, checker->bindings.items[i]->variable);
    let_linger(checker, place);
}

static void note_set(Checker *checker, Variable *variable) {
    if (variable->is_definitely_assigned)
        return;
    variable->is_definitely_assigned = true;
    VEC_PUSH(checker->program->arena, &checker->newly_set, variable);
}

// Rolls `newly_set` back to this length.
static void forget_set(Checker *checker, size_t count) {
    while (checker->newly_set.count > count)
        VEC_POP(&checker->newly_set)->is_definitely_assigned = false;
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

// Checking a statement returns whether it can complete normally.

static bool check_statement(Checker *checker, Node *node);

// A whole expression, or a statement with at most one.
static void check_root(Checker *checker, Node *node) {
    VEC_PUSH(checker->program->arena, &checker->method->roots, node);
    if (imp_is_expression(node))
        imp_check_expression(checker, node);
    else if (node->children.count > 0)
        imp_check_expression(checker, imp_child(node, 0));
}

static bool check_block(Checker *checker, Node *block) {
    Node *outer_block = checker->block;
    bool was_braceless = checker->is_braceless;
    size_t binding_count = checker->bindings.count;
    checker->block = block;
    checker->is_braceless = false;
    bool goes_on = true;
    for (size_t i = 0; i < block->children.count; i++)
        goes_on &= check_statement(checker, imp_child(block, i));
    close_scope(checker, binding_count);
    checker->block = outer_block;
    checker->is_braceless = was_braceless;
    return goes_on;
}

static bool check_body(Checker *checker, Node *body) {
    bool was_braceless = checker->is_braceless;
    size_t binding_count = checker->bindings.count;
    checker->is_braceless = true;
    bool goes_on = check_statement(checker, body);
    checker->is_braceless = was_braceless;
    let_linger(checker, binding_count);
    return goes_on;
}

// Checks a body that may not run, or not to its end, so its assignments are not definite. It may be
// NULL.
static bool check_uncertain(Checker *checker, Node *body) {
    size_t set_count = checker->newly_set.count;
    bool goes_on = !body || check_body(checker, body);
    forget_set(checker, set_count);
    return goes_on;
}

// The variables that every branch so far has assigned, not counting branches that never complete.
typedef struct {
    bool has_branch;
    VEC(Variable *) variables;
} Agreement;

static void check_branch(Checker *checker, Node *branch, Agreement *agreed) {
    size_t set_count = checker->newly_set.count;
    if (!branch || check_body(checker, branch)) {
        for (size_t i = set_count; i < checker->newly_set.count && !agreed->has_branch; i++)
            VEC_PUSH(checker->program->arena, &agreed->variables, checker->newly_set.items[i]);
        size_t kept = 0;
        for (size_t i = 0; i < agreed->variables.count; i++)
            if (agreed->variables.items[i]->is_definitely_assigned)
                agreed->variables.items[kept++] = agreed->variables.items[i];
        agreed->variables.count = kept;
        agreed->has_branch = true;
    }
    forget_set(checker, set_count);
}

static bool check_if(Checker *checker, const Node *node) {
    Agreement agreed = {0};
    size_t count = node->children.count;
    for (size_t i = 0; i + 1 < count; i += 2) {
        check_root(checker, imp_child(node, i));
        check_branch(checker, imp_child(node, i + 1), &agreed);
    }
    check_branch(checker, count % 2 == 1 ? imp_child(node, count - 1) : NULL, &agreed);
    for (size_t i = 0; i < agreed.variables.count; i++)
        note_set(checker, agreed.variables.items[i]);
    return agreed.has_branch;
}

// With no label, returns the innermost loop.
static Node *find_loop(const Checker *checker, Name label) {
    for (size_t i = checker->loops.count; i-- > 0;)
        if (!label || checker->loops.items[i]->name == label)
            return checker->loops.items[i];
    return NULL;
}

static bool check_loop(Checker *checker, Node *node) {
    size_t binding_count = checker->bindings.count;
    if (imp_child(node, LOOP_START))
        check_statement(checker, imp_child(node, LOOP_START));
    Node *test = imp_child(node, LOOP_TEST);
    if (test)
        check_root(checker, test);
    check_uncertain(checker, imp_child(node, LOOP_STEP));
    VEC_PUSH(checker->program->arena, &checker->loops, node);
    check_uncertain(checker, imp_child(node, LOOP_BODY));
    checker->loops.count--;
    let_linger(checker, binding_count);
    return node->is_broken_out_of || !imp_is_endless(node);
}

static void check_jump(Checker *checker, Node *node) {
    Node *loop = find_loop(checker, node->name);
    node->loop = loop;
    if (loop)
        loop->is_broken_out_of |= node->kind == NODE_BREAK;
    else if (node->name)
        diagnostics_error(checker->program->diagnostics, node->name_span,
                          "no loop around this has the label `%s`", node->name);
    else
        diagnostics_error(checker->program->diagnostics, node->span, "`%s` is not inside a loop",
                          node->kind == NODE_BREAK ? "break" : "continue");
}

static bool check_catch(Checker *checker, Node *node) {
    assert(node->kind == NODE_CATCH);
    for (size_t i = 1; i < node->children.count; i++)
        imp_check_class_use(checker, imp_child(node, i));
    size_t binding_count = checker->bindings.count;
    if (node->name) {
        node->variable = new_variable(checker, node);
        bind(checker, node->variable);
        imp_give_row(checker, node, node->name);
        VEC_PUSH(checker->program->arena, &checker->method->roots, node);
    }
    bool goes_on = check_uncertain(checker, imp_child(node, 0));
    if (node->name)
        unbind(checker, binding_count);
    return goes_on;
}

static bool check_try(Checker *checker, const Node *node) {
    checker->program->has_try = true;
    bool body_goes_on = check_uncertain(checker, imp_child(node, TRY_BODY));
    bool goes_on = false;
    for (size_t i = TRY_CATCHES; i < node->children.count; i++)
        goes_on |= check_catch(checker, imp_child(node, i));
    goes_on |= check_uncertain(checker, imp_child(node, TRY_ELSE)) && body_goes_on;
    return check_uncertain(checker, imp_child(node, TRY_FINALLY)) && goes_on;
}

static void check_simple(Checker *checker, Node *node) {
    if (node->kind == NODE_DEF)
        imp_give_row(checker, node, node->name);
    check_root(checker, node);
    if (node->kind == NODE_DEF)
        define_variable(checker, node);
    else if (node->kind == NODE_ASSIGN && imp_child(node, 0)->kind == NODE_VARIABLE &&
             imp_child(node, 0)->variable)
        note_set(checker, imp_child(node, 0)->variable);
}

static bool check_statement(Checker *checker, Node *node) {
    switch (node->kind) {
    case NODE_BLOCK:
        return check_block(checker, node);
    case NODE_IF:
        return check_if(checker, node);
    case NODE_LOOP:
        return check_loop(checker, node);
    case NODE_TRY:
        return check_try(checker, node);
    case NODE_BREAK:
    case NODE_CONTINUE:
        check_jump(checker, node);
        return false;
    default:
        check_simple(checker, node);
        return node->kind != NODE_RETURN && node->kind != NODE_THROW;
    }
}

static void check_method(Checker *checker, Method *method) {
    checker->method = method;
    checker->undeclared = (Map){0};
    for (size_t i = 0; i < method->parameter_count; i++)
        bind(checker, method->variables.items[i]);
    checker->has_skipped_method |= method->is_broken;
    if (method->body && !method->is_broken)
        method->can_run_off_end = check_block(checker, method->body);
    close_scope(checker, 0);
}

static void index_names(Checker *checker, const Class *class) {
    Arena *arena = checker->program->arena;
    for (size_t i = 0; i < class->methods.count; i++) {
        Method *method = class->methods.items[i];
        map_put(arena, &checker->methods_by_name, method->name, method);
    }
}

void imp_check_methods(Program *program) {
    Checker checker = {.program = program};
    for (size_t i = 0; i < program->classes.count; i++)
        index_names(&checker, program->classes.items[i]);
    for (size_t i = 0; i < program->classes.count; i++) {
        const Class *class = program->classes.items[i];
        checker.own_fields = (Map){0};
        for (size_t j = 0; j < class->methods.count; j++)
            check_method(&checker, class->methods.items[j]);
    }
    if (!checker.has_skipped_method)
        imp_check_field_reads(&checker);
}
