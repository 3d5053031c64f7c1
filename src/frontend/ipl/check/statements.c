// The rules for statements. Each function here that returns a bool says whether its statement is
// final: whether control can never pass beyond it. After an error the answer is yes, so that no
// complaint about a missing `return` follows.
#include <string.h>

#include "frontend/ipl/builtins.h"
#include "frontend/ipl/check/checker.h"

typedef VEC(Node *) Leaves;

// The expressions that stand as statements go to `leaves` if it is given, to be judged together.
static bool check_with_leaves(Checker *checker, Node *node, Leaves *leaves);

static bool check_in_scope(Checker *checker, Node *node, Binder *binder, Term *type,
                           Leaves *leaves) {
    size_t outer_count = checker->visible.count;
    if (binder)
        declare(checker, SYMBOL_VARIABLE, binder, type);
    bool is_final = check_with_leaves(checker, node, leaves);
    close_scope(checker, outer_count);
    return is_final;
}

static bool check_block(Checker *checker, const Node *node) {
    size_t outer_count = checker->visible.count;
    bool is_final = false;
    for (size_t i = 0; i < node->children.count; i++)
        is_final |= check_statement(checker, child(node, i));
    close_scope(checker, outer_count);
    return is_final;
}

static void check_let(Checker *checker, Node *node) {
    Term *type = node->name.annotation ? resolve_type(checker, node->name.annotation) : NULL;
    checker->input.being_declared = node->name.name;
    if (type)
        check(checker, child(node, 0), type);
    else
        type = infer_value(checker, child(node, 0));
    checker->input.being_declared = NULL;
    declare(checker, SYMBOL_VARIABLE, &node->name, type)->is_flexible =
        !node->name.annotation && child(node, 0)->is_flexible;
}

static void check_return(Checker *checker, const Node *node) {
    Node *value = node->children.count > 0 ? child(node, 0) : NULL;
    if (!checker->input.function) {
        if (value)
            require_printable(checker, value->span, infer_value(checker, value));
        return;
    }
    Term *result = checker->input.result_type;
    if (value && is_in_handler(checker))
        diagnostics_error(checker->diagnostics, value->span,
                          "in a handler, `return` takes no value");
    else if (value && result == checker->unit_type)
        diagnostics_error(checker->diagnostics, value->span,
                          "`%s` has no result type, so it cannot return a value",
                          checker->input.function->name)
            ->help = "put the type after the parameters, as in `function f() : int`";
    else if (value)
        check(checker, value, result);
    else if (result != checker->unit_type && term_resolve(result)->state != TERM_ERROR)
        diagnostics_error(checker->diagnostics, node->span,
                          "this `return` needs a value of type %s",
                          describe(checker->arena, result));
}

// Returns whether the body has a `break`.
static bool check_loop_body(Checker *checker, Node *loop, Term *item) {
    bool *outer = checker->input.loop_breaks;
    bool breaks = false;
    checker->input.loop_breaks = &breaks;
    check_in_scope(checker, last_child(loop), item ? &loop->name : NULL, item, NULL);
    checker->input.loop_breaks = outer;
    return breaks;
}

static bool check_while(Checker *checker, Node *node) {
    Node *test = child(node, 0);
    check(checker, test, checker->bool_type);
    return !check_loop_body(checker, node, NULL) && test->kind == NODE_BOOL && test->number;
}

static Term *check_range(Checker *checker, const Node *loop) {
    for (size_t i = 0; i + 1 < loop->children.count; i++)
        check(checker, child(loop, i), checker->int_type);
    const Node *step = child(loop, 2);
    if (step->kind == NODE_INT && step->number < 1)
        diagnostics_warning(checker->diagnostics, step->span,
                            "with a step below 1, this loop never runs")
            ->help = "to count down, write `for i in rev(range(from, to))`";
    return checker->int_type;
}

static Term *check_loop_source(Checker *checker, const Node *node) {
    Node *source = child(node, 0);
    if (node->children.count > 2)
        return check_range(checker, node);
    source->type = named_enum(checker, source, TYPE_LIST);
    if (source->type)
        return source->type;
    return require_collection(checker, source->span, "for", infer_value(checker, source));
}

static void check_break(Checker *checker, const Node *node) {
    if (checker->input.loop_breaks)
        *checker->input.loop_breaks = true;
    else
        diagnostics_error(checker->diagnostics, node->span, "`break` is outside any loop");
}

static bool check_if(Checker *checker, const Node *node, Leaves *leaves) {
    bool is_final = node->children.count % 2 == 1;
    for (size_t i = 0; i < node->children.count; i++) {
        if (is_test(node, i))
            check(checker, child(node, i), checker->bool_type);
        else
            is_final &= check_in_scope(checker, child(node, i), NULL, NULL, leaves);
    }
    return is_final;
}

static bool check_case(Checker *checker, Node *node, Leaves *leaves) {
    Term *content = check_option(checker, child(node, 0));
    bool is_final = check_in_scope(checker, child(node, 1), &node->name, content, leaves);
    return node->children.count > 2 &&
           check_in_scope(checker, child(node, 2), NULL, NULL, leaves) && is_final;
}

// Any call may be a statement, but `sort(xs)` alone was surely meant to change `xs`.
static void warn_of_lost_list(Checker *checker, const Node *call) {
    const Builtin *builtin = called_builtin(checker, call);
    if (builtin && term_is(call->type, TYPE_LIST) && call->children.count > 1)
        diagnostics_warning(checker->diagnostics, call->span,
                            "the list that `%s` makes is never used", builtin->name)
            ->help = "a list never changes; assign the new one to a variable";
}

static bool reject_unused_value(Checker *checker, const Node *node) {
    if (node->kind == NODE_CALL || node->kind == NODE_BLOCK) { // `assignFrom` has become a block.
        warn_of_lost_list(checker, node);
        return false;
    }
    if (term_resolve(node->type)->state == TERM_ERROR)
        return true;
    bool compares = node->kind == NODE_CHAIN && node->operators.items[0]->kind == TOKEN_EQUAL;
    const char *use = checker->input.function ? "to give it as the result, put `return` before it"
                                              : "to show it, write `print(...)`";
    diagnostics_error(checker->diagnostics, node->span, "this value is never used")->help =
        compares ? "`==` compares; `=` assigns" : use;
    return true;
}

static bool check_expression(Checker *checker, Node *node, Leaves *leaves) {
    const Builtin *builtin = called_builtin(checker, node);
    if (builtin && !builtin->signature)
        check_update(checker, node);
    else
        infer(checker, node, NULL);
    if (leaves) {
        VEC_PUSH(checker->arena, leaves, node);
        return false;
    }
    return reject_unused_value(checker, node) || (builtin && strcmp(builtin->name, "error") == 0);
}

// Whatever the statement was meant to declare is known from here on, with a type that fits all.
static bool mute(Checker *checker, Node *node) {
    if ((node->kind == NODE_LET || node->kind == NODE_FUNCTION) && node->name.name)
        declare(checker, SYMBOL_VARIABLE, &node->name, term_error(checker->unifier));
    note_broken_type(checker, node);
    return true;
}

static bool check_with_leaves(Checker *checker, Node *node, Leaves *leaves) {
    if (node->is_broken)
        return mute(checker, node);
    switch (node->kind) {
    case NODE_BLOCK:
        return check_block(checker, node);
    case NODE_IF:
        return check_if(checker, node, leaves);
    case NODE_CASE:
        return check_case(checker, node, leaves);
    case NODE_WHILE:
        return check_while(checker, node);
    case NODE_FOR:
        check_loop_body(checker, node, check_loop_source(checker, node));
        return false;
    case NODE_LET:
        check_let(checker, node);
        return false;
    case NODE_ASSIGN:
        check_assignment(checker, node);
        return false;
    case NODE_RETURN:
        check_return(checker, node);
        return true;
    case NODE_SEND:
        check_send(checker, node);
        return false;
    case NODE_BREAK:
        check_break(checker, node);
        return true;
    default:
        if (node->kind < NODE_BLOCK)
            return check_expression(checker, node, leaves);
        diagnostics_error(checker->diagnostics, node->span,
                          "a declaration must be at the top level of the file");
        return mute(checker, node);
    }
}

bool check_statement(Checker *checker, Node *node) {
    return check_with_leaves(checker, node, NULL);
}

// Whether the statement could be read as an expression.
static bool has_shape_of_value(const Node *node) {
    if (node->kind != NODE_IF && node->kind != NODE_CASE)
        return node->kind < NODE_BLOCK && !node->is_broken;
    for (size_t i = 1; i < node->children.count; i++)
        if (!has_shape_of_value(child(node, i)))
            return false;
    return node->children.count % 2 == 1;
}

// If every branch has a value, the top level prints the one that is reached.
void check_top_level_statement(Checker *checker, Node *node) {
    Leaves leaves = {0};
    check_with_leaves(checker, node, !node->is_broken && has_shape_of_value(node) ? &leaves : NULL);
    bool has_value = true;
    for (size_t i = 0; i < leaves.count; i++)
        has_value &= !term_is(leaves.items[i]->type, TYPE_UNIT);
    for (size_t i = 0; i < leaves.count; i++) {
        Node *leaf = leaves.items[i];
        leaf->is_shown = has_value;
        if (has_value && fit_of(checker, leaves.items[0]->type, leaf->type) == FIT_NEVER)
            require_type(checker, leaf->span, leaves.items[0]->type, leaf->type);
        else if (!has_value)
            reject_unused_value(checker, leaf);
    }
    checker->input.last_value = leaves.count > 0 ? leaves.items[0] : NULL;
    if (has_value && leaves.count > 0 && !checker->program->job->only_inspects)
        require_printable(checker, node->span, leaves.items[0]->type);
}
