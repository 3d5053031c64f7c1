// The walk over each method. Checking a statement returns whether it may end in the ordinary way.
#include "frontend/imp/check/checker.h"

static bool check_statement(Checker *checker, Node *node);

// A whole expression, or a statement with at most one.
static void check_root(Checker *checker, Node *node) {
    VEC_PUSH(checker->program->arena, &checker->method->roots, node);
    if (is_expression(node))
        imp_check_expression(checker, node);
    else if (node->children.count > 0)
        imp_check_expression(checker, child(node, 0));
}

static bool check_block(Checker *checker, Node *block) {
    Node *outer_block = checker->block;
    bool was_braceless = checker->is_braceless;
    size_t binding_count = checker->bindings.count;
    checker->block = block;
    checker->is_braceless = false;
    bool goes_on = true;
    for (size_t i = 0; i < block->children.count; i++)
        goes_on &= check_statement(checker, child(block, i));
    imp_close_scope(checker, binding_count);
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
    imp_let_linger(checker, binding_count);
    return goes_on;
}

// For a part that may not run, or not to its end. It may be NULL.
static bool check_uncertain(Checker *checker, Node *body) {
    size_t set_count = checker->newly_set.count;
    bool goes_on = !body || check_body(checker, body);
    imp_forget_set(checker, set_count);
    return goes_on;
}

// The variables that every branch so far has set, apart from branches that never end.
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
            if (agreed->variables.items[i]->is_surely_set)
                agreed->variables.items[kept++] = agreed->variables.items[i];
        agreed->variables.count = kept;
        agreed->has_branch = true;
    }
    imp_forget_set(checker, set_count);
}

static bool check_if(Checker *checker, const Node *node) {
    Agreement agreed = {0};
    size_t count = node->children.count;
    for (size_t i = 0; i + 1 < count; i += 2) {
        check_root(checker, child(node, i));
        check_branch(checker, child(node, i + 1), &agreed);
    }
    check_branch(checker, count % 2 == 1 ? child(node, count - 1) : NULL, &agreed);
    for (size_t i = 0; i < agreed.variables.count; i++)
        imp_note_set(checker, agreed.variables.items[i]);
    return agreed.has_branch;
}

// With no name, the innermost.
static Node *find_loop(const Checker *checker, Name label) {
    for (size_t i = checker->loops.count; i-- > 0;)
        if (!label || checker->loops.items[i]->name == label)
            return checker->loops.items[i];
    return NULL;
}

static bool check_loop(Checker *checker, Node *node) {
    size_t binding_count = checker->bindings.count;
    if (child(node, LOOP_START))
        check_statement(checker, child(node, LOOP_START));
    Node *test = child(node, LOOP_TEST);
    if (test)
        check_root(checker, test);
    check_uncertain(checker, child(node, LOOP_STEP));
    VEC_PUSH(checker->program->arena, &checker->loops, node);
    check_uncertain(checker, child(node, LOOP_BODY));
    checker->loops.count--;
    imp_let_linger(checker, binding_count);
    return node->is_broken_out_of || !is_endless(node);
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
    for (size_t i = 1; i < node->children.count; i++)
        imp_check_class_use(checker, child(node, i));
    size_t binding_count = checker->bindings.count;
    if (node->name) {
        node->variable = imp_new_variable(checker, node);
        imp_bind(checker, node->variable);
        imp_give_row(checker, node, node->name);
        VEC_PUSH(checker->program->arena, &checker->method->roots, node);
    }
    bool goes_on = check_uncertain(checker, child(node, 0));
    if (node->name)
        imp_unbind(checker, binding_count);
    return goes_on;
}

static bool check_try(Checker *checker, const Node *node) {
    checker->program->has_try = true;
    bool body_goes_on = check_uncertain(checker, child(node, TRY_BODY));
    bool goes_on = false;
    for (size_t i = TRY_CATCHES; i < node->children.count; i++)
        goes_on |= check_catch(checker, child(node, i));
    goes_on |= check_uncertain(checker, child(node, TRY_ELSE)) && body_goes_on;
    return check_uncertain(checker, child(node, TRY_FINALLY)) && goes_on;
}

static void check_simple(Checker *checker, Node *node) {
    if (node->kind == NODE_DEF)
        imp_give_row(checker, node, node->name);
    check_root(checker, node);
    if (node->kind == NODE_DEF)
        imp_define(checker, node);
    else if (node->kind == NODE_ASSIGN && child(node, 0)->kind == NODE_VARIABLE &&
             child(node, 0)->variable)
        imp_note_set(checker, child(node, 0)->variable);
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
        imp_bind(checker, method->variables.items[i]);
    checker->has_skipped_method |= method->is_broken;
    if (method->body && !method->is_broken)
        method->can_run_off_end = check_block(checker, method->body);
    imp_close_scope(checker, 0);
}

static void index_names(Checker *checker, const Class *class) {
    Arena *arena = checker->program->arena;
    for (size_t i = 0; i < class->members.count; i++)
        map_put(arena, &checker->member_names, class->members.items[i]->name,
                class->members.items[i]);
    for (size_t i = 0; i < class->methods.count; i++) {
        Method *method = class->methods.items[i];
        map_put(arena, &checker->selectors, method->selector, method);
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
