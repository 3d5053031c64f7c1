// The rules for statements. Each is marked as final if control can never pass beyond it. One that
// has had an error is final too, so that no complaint about a missing `return` follows.
#include <assert.h>
#include <string.h>

#include "frontend/ipl/builtins/builtins.h"
#include "frontend/ipl/check/checker.h"

// An expression that stands as a statement.
typedef struct {
    const Syntax *syntax;
    Typed *statement; // A DISCARD, unless the expression changes a variable.
    const Symbol *builtin;
} Leaf;

typedef VEC(Leaf) Leaves;

// Such expressions go to `leaves` if it is given, to be judged together.
static Typed *check_with_leaves(Checker *checker, const Syntax *syntax, Leaves *leaves);

static Typed *start(Checker *checker, TypedKind kind, const Syntax *syntax) {
    return typed_new(checker->arena, kind, NULL, syntax->span);
}

static Typed *check_in_scope(Checker *checker, const Syntax *syntax, Leaves *leaves) {
    size_t outer_count = checker->visible.count;
    Typed *node = check_with_leaves(checker, syntax, leaves);
    check_close_scope(checker, outer_count);
    return node;
}

// Only the last statement can be one of the `leaves`.
static Typed *check_block(Checker *checker, const Syntax *syntax, Leaves *leaves) {
    size_t outer_count = checker->visible.count;
    size_t observed_count = checker->body.observed.count;
    Typed *node = start(checker, TYPED_BLOCK, syntax);
    for (size_t i = 0; i < syntax->items.count; i++) {
        const Syntax *item = syntax->items.items[i];
        VEC_PUSH(checker->arena, &node->items,
                 leaves && i + 1 == syntax->items.count ? check_with_leaves(checker, item, leaves)
                                                        : check_statement(checker, item));
        node->is_final |= VEC_LAST(&node->items)->is_final;
        constraints_confirm(checker, observed_count);
    }
    check_close_scope(checker, outer_count);
    return node;
}

// `item` is NULL unless it is at the top level.
static Typed *check_let(Checker *checker, const Syntax *syntax, const Item *item) {
    Binder binder = syntax->let.variable;
    Term *stated = binder.type ? check_annotation(checker, binder.type) : NULL;
    Name outer_name = checker->body.being_declared;
    checker->body.being_declared = binder.name.name;
    Typed *value = stated ? check_expression(checker, syntax->let.value, stated)
                          : infer_value(checker, syntax->let.value);
    checker->body.being_declared = outer_name;
    if (binder.pattern)
        return check_destructuring(checker, binder.pattern, value, item);
    Symbol *variable = check_declare_as(checker, item ? item->symbol : NULL, binder.name,
                                        stated ? stated : value->type);
    variable->has_written_type = stated != NULL;
    variable->is_flexible = !stated && value->is_flexible;
    Typed *node = typed_let(checker->arena, variable, value);
    node->span = syntax->span;
    return node;
}

// Returns NULL if there is no value, or none is allowed.
static Typed *check_result(Checker *checker, const Syntax *syntax) {
    const Syntax *value = syntax->operand ? syntax_unbracketed(syntax->operand) : NULL;
    Term *result = checker->body.result_type;
    if (value && check_is_in_handler(checker))
        diagnostics_error(checker->diagnostics, value->span, "in %s, `return` takes no value",
                          check_body_noun(checker));
    else if (value && result == checker->types->nothing)
        diagnostics_error(checker->diagnostics, value->span,
                          "`%s` has no result type, so it cannot return a value",
                          checker->body.function->symbol.name)
            ->help = "put the type after the parameters, as in `function f() : int`";
    else if (value)
        return check_expression(checker, value, result);
    else if (result != checker->types->nothing && !check_has_failed(result))
        diagnostics_error(checker->diagnostics, syntax->span,
                          "this `return` needs a value of type %s",
                          type_describe(checker->arena, result));
    return NULL;
}

// At the top level it prints its value.
static Typed *check_return(Checker *checker, const Syntax *syntax) {
    Typed *node = start(checker, TYPED_RETURN, syntax);
    node->is_final = true;
    if (checker->body.function) {
        node->operand = check_result(checker, syntax);
    } else if (syntax->operand) {
        node->operand = infer_value(checker, syntax->operand);
        require_demand(checker, node->operand->span, DEMAND_PRINTING, node->operand->type);
    }
    return node;
}

// Returns whether the body has a `break`.
static bool check_loop_body(Checker *checker, const Syntax *syntax, Typed *loop) {
    bool *outer = checker->body.loop_breaks;
    bool breaks = false;
    checker->body.loop_breaks = &breaks;
    loop->loop.body = check_statement(checker, syntax->loop.body);
    checker->body.loop_breaks = outer;
    return breaks;
}

static Typed *check_while(Checker *checker, const Syntax *syntax) {
    Typed *node = start(checker, TYPED_WHILE, syntax);
    node->loop.source = check_expression(checker, syntax->loop.source, checker->types->boolean);
    const Syntax *test = syntax_unbracketed(syntax->loop.source);
    node->is_final =
        !check_loop_body(checker, syntax, node) && test->kind == SYNTAX_BOOL && test->number;
    return node;
}

static Typed *check_range(Checker *checker, const Syntax *syntax) {
    Term *number = checker->types->integer;
    Typed *node = typed_new(checker->arena, TYPED_RANGE,
                            types_wrap(checker->types, FORM_LIST, number), syntax->span);
    node->range.from = check_expression(checker, syntax->range.from, number);
    node->range.to = check_expression(checker, syntax->range.to, number);
    node->range.step = check_expression(checker, syntax->range.step, number);
    const Syntax *step = syntax_unbracketed(syntax->range.step);
    if (step->kind == SYNTAX_INT && step->number < 1)
        diagnostics_warning(checker->diagnostics, step->span,
                            "with a step below 1, this loop never runs")
            ->help = "to count down, write `for i in rev(range(from, to))`";
    return node;
}

static Typed *list_cases(Checker *checker, Term *type, Span span) {
    const Declaration *declaration = type_declaration(type);
    if (declaration && declaration->has_data) {
        diagnostics_error(checker->diagnostics, span,
                          "`%s` has cases with data, so `for` cannot visit them all",
                          declaration->name.name);
        return check_failure(checker, span);
    }
    type = declaration ? types_instance(checker->types, declaration) : type;
    Typed *list =
        typed_new(checker->arena, TYPED_LIST, types_wrap(checker->types, FORM_LIST, type), span);
    for (size_t i = 0; declaration && i < declaration->members.count; i++) {
        VEC_PUSH(checker->arena, &list->items,
                 check_enum_case(checker, declaration->members.items[i], span));
        require_type(checker, span, type, VEC_LAST(&list->items)->type);
    }
    return list;
}

static Typed *check_loop_source(Checker *checker, const Syntax *syntax) {
    if (syntax->kind == SYNTAX_RANGE)
        return check_range(checker, syntax);
    Term *cases = check_named_enum(checker, syntax, FORM_LIST);
    return cases ? list_cases(checker, cases, syntax->span) : infer_value(checker, syntax);
}

static Typed *check_for(Checker *checker, const Syntax *syntax) {
    size_t outer_count = checker->visible.count;
    Typed *node = start(checker, TYPED_FOR, syntax);
    const Typed *source = node->loop.source = check_loop_source(checker, syntax->loop.source);
    Term *item = require_shape(checker, source->span, "for", SHAPE_COLLECTION, source->type);
    Typed *let = NULL;
    node->loop.variable = check_binder(checker, syntax->loop.variable, item, outer_count, &let);
    check_loop_body(checker, syntax, node);
    node->loop.body = check_after_let(checker, let, node->loop.body);
    check_close_scope(checker, outer_count);
    return node;
}

static Typed *check_break(Checker *checker, const Syntax *syntax) {
    if (checker->body.loop_breaks)
        *checker->body.loop_breaks = true;
    else
        diagnostics_error(checker->diagnostics, syntax->span, "`break` is outside any loop");
    Typed *node = start(checker, TYPED_BREAK, syntax);
    node->is_final = true;
    return node;
}

static Typed *check_continue(Checker *checker, const Syntax *syntax) {
    Typed *node = start(checker, TYPED_CONTINUE, syntax);
    node->is_final = true;
    return node;
}

static Typed *check_if(Checker *checker, const Syntax *syntax, Leaves *leaves) {
    Typed *node = start(checker, TYPED_IF, syntax);
    node->choice.syntax = syntax;
    bool are_all_final = true;
    for (size_t i = 0; i < syntax->choice.branches.count; i++) {
        BranchSyntax branch = syntax->choice.branches.items[i];
        Typed *test = check_expression(checker, branch.test, checker->types->boolean);
        Typed *body = check_in_scope(checker, branch.body, leaves);
        VEC_PUSH(checker->arena, &node->choice.branches, ((TypedBranch){test, body}));
        are_all_final &= body->is_final;
    }
    if (syntax->choice.otherwise) {
        node->choice.otherwise = check_in_scope(checker, syntax->choice.otherwise, leaves);
        node->is_final = are_all_final && node->choice.otherwise->is_final;
    }
    return node;
}

static Typed *check_arm(Checker *checker, const Syntax *body, void *leaves) {
    return check_with_leaves(checker, body, leaves);
}

static Typed *check_case(Checker *checker, const Syntax *syntax, Leaves *leaves) {
    Typed *node = check_match(checker, syntax, true, check_arm, leaves);
    node->is_final = true;
    for (size_t i = 0; i < node->match->arms.count; i++)
        node->is_final &= node->match->arms.items[i].body->is_final;
    return node;
}

static Term *type_of_leaf(const Checker *checker, Leaf leaf) {
    return leaf.statement->kind == TYPED_DISCARD ? leaf.statement->operand->type
                                                 : checker->types->nothing;
}

// Any call may be a statement, but `sort(xs)` or `trim(s)` alone was surely meant to change a
// variable.
static void warn_of_lost_result(Checker *checker, Leaf leaf) {
    static const char *const nouns[] = {
        [FORM_STRING] = "string", [FORM_LIST] = "list", [FORM_SET] = "set"};
    const Term *type = term_resolve(type_of_leaf(checker, leaf));
    const char *noun = type->state == TERM_KNOWN && (size_t)type->kind < COUNT_OF(nouns)
                           ? nouns[type->kind]
                           : NULL;
    if (noun && leaf.builtin && leaf.syntax->call.arguments.count > 0 &&
        strcmp(leaf.builtin->name, "pop") != 0)
        diagnostics_warning(checker->diagnostics, leaf.syntax->span,
                            "the %s that `%s` makes is never used", noun, leaf.builtin->name)
            ->help = arena_format(checker->arena,
                                  "a %s never changes; assign the new one to a variable", noun);
}

static void report_unused_value(Checker *checker, const Syntax *syntax) {
    bool compares =
        syntax->kind == SYNTAX_CHAIN && syntax->chain.links.items[0].token == TOKEN_EQUAL;
    const char *use = checker->body.function ? "to give it as the result, put `return` before it"
                                             : "to show it, write `print(...)`";
    Diagnostic *error =
        diagnostics_error(checker->diagnostics, syntax->span, "this value is never used");
    error->help = compares ? "`==` compares; `=` assigns" : use;
    const Syntax *place = compares ? syntax->chain.first : NULL;
    if (place &&
        (place->kind == SYNTAX_NAME || place->kind == SYNTAX_FIELD || place->kind == SYNTAX_INDEX))
        error->fix = fix_word(checker->arena,
                              span_between(place->span, syntax->chain.links.items[0].operand->span),
                              "==", "=");
}

// Returns whether the statement has had an error.
static bool reject_unused_value(Checker *checker, Leaf leaf) {
    const Syntax *syntax = leaf.syntax;
    bool makes_case = syntax->kind == SYNTAX_CALL && leaf.statement->kind == TYPED_DISCARD &&
                      leaf.statement->operand->call.callee->kind == TYPED_ENUM_CASE;
    if (syntax->kind == SYNTAX_CALL && !makes_case) {
        warn_of_lost_result(checker, leaf);
        return false;
    }
    if (check_has_failed(type_of_leaf(checker, leaf)))
        return true;
    report_unused_value(checker, syntax);
    return true;
}

static Typed *check_leaf(Checker *checker, const Syntax *syntax, Leaves *leaves) {
    Symbol *builtin = check_called_builtin(checker, syntax);
    Leaf leaf = {syntax, .builtin = builtin};
    leaf.statement = builtin && builtin_changes_variable(builtin->builtin)
                         ? check_update(checker, syntax, builtin)
                         : typed_unary(checker->arena, TYPED_DISCARD, NULL,
                                       infer_expression(checker, syntax, NULL));
    if (leaves)
        VEC_PUSH(checker->arena, leaves, leaf);
    else
        leaf.statement->is_final = reject_unused_value(checker, leaf) ||
                                   (builtin && builtin_never_returns(builtin->builtin));
    return leaf.statement;
}

static void mute_names(Checker *checker, const PatternSyntax *pattern) {
    Identifiers names = {0};
    syntax_list_names(checker->arena, pattern, &names);
    for (size_t i = 0; i < names.count; i++)
        check_show(checker, typed_variable(checker->arena, names.items[i].name,
                                           term_error(checker->unifier), names.items[i].span));
}

// Whatever the statement was meant to declare is known from here on, with a type that fits all.
static Typed *mute(Checker *checker, const Syntax *syntax, Symbol *top_level) {
    if (syntax->kind == SYNTAX_LET && syntax->let.variable.name.name)
        check_declare_as(checker, top_level, syntax->let.variable.name,
                         term_error(checker->unifier));
    else if (syntax->kind == SYNTAX_LET && syntax->let.variable.pattern)
        mute_names(checker, syntax->let.variable.pattern);
    else if (syntax->kind == SYNTAX_FUNCTION && syntax->function.name.name)
        check_declare(checker, syntax->function.name, term_error(checker->unifier));
    checker->has_broken_enum |= syntax->kind == SYNTAX_ENUM;
    checker->has_broken_record |= syntax->kind == SYNTAX_RECORD_TYPE;
    Typed *node = start(checker, TYPED_ERROR, syntax);
    node->is_final = true;
    return node;
}

static Typed *check_with_leaves(Checker *checker, const Syntax *syntax, Leaves *leaves) {
    syntax = syntax_unbracketed(syntax);
    if (syntax->is_broken)
        return mute(checker, syntax, NULL);
    switch (syntax->kind) {
    case SYNTAX_BLOCK:
        return check_block(checker, syntax, leaves);
    case SYNTAX_IF:
        return check_if(checker, syntax, leaves);
    case SYNTAX_CASE:
        return check_case(checker, syntax, leaves);
    case SYNTAX_WHILE:
        return check_while(checker, syntax);
    case SYNTAX_FOR:
        return check_for(checker, syntax);
    case SYNTAX_LET:
        if (syntax->is_private)
            diagnostics_error(checker->diagnostics, syntax->span,
                              "only a `let` at the top level of the file can be private");
        return check_let(checker, syntax, NULL);
    case SYNTAX_ASSIGN:
        return check_assignment(checker, syntax);
    case SYNTAX_RETURN:
        return check_return(checker, syntax);
    case SYNTAX_SEND:
        return check_send(checker, syntax);
    case SYNTAX_SCHEDULE:
        return check_schedule(checker, syntax);
    case SYNTAX_BREAK:
        return check_break(checker, syntax);
    case SYNTAX_CONTINUE:
        return check_continue(checker, syntax);
    default:
        if (syntax_is_expression(syntax))
            return check_leaf(checker, syntax, leaves);
        diagnostics_error(checker->diagnostics, syntax->span,
                          "a declaration must be at the top level of the file");
        return mute(checker, syntax, NULL);
    }
}

// What is found among the branches of a statement.
typedef struct {
    bool has_lets;
    bool has_pattern; // A `case` that does more than unwrap an option.
    bool has_value;   // A branch that is no call, and so can be no statement.
} Branches;

// Whether the statement could be read as an expression. It may be NULL.
static bool has_shape_of_value(const Syntax *syntax, Branches *found) {
    syntax = syntax ? syntax_unbracketed(syntax) : NULL;
    if (!syntax || syntax->is_broken)
        return false;
    if (syntax->kind == SYNTAX_IF) {
        for (size_t i = 0; i < syntax->choice.branches.count; i++)
            if (!has_shape_of_value(syntax->choice.branches.items[i].body, found))
                return false;
        return has_shape_of_value(syntax->choice.otherwise, found);
    }
    bool is_case = syntax->kind == SYNTAX_CASE;
    found->has_pattern |= is_case && !syntax_only_unwraps(syntax);
    found->has_value |= !is_case && syntax->kind != SYNTAX_CALL;
    for (size_t i = 0; is_case && i < syntax->match.arms.count; i++) {
        const Syntax *body = syntax->match.arms.items[i].body;
        found->has_lets |= body->kind == SYNTAX_BLOCK;
        if (!has_shape_of_value(
                body->kind == SYNTAX_BLOCK && !body->is_broken ? syntax_result(body) : body, found))
            return false;
    }
    return is_case ? !syntax_omits_none(syntax) : syntax_is_expression(syntax);
}

// An option's arms that have `let`s and then calls are statements, as in Imandra's language.
static bool is_shown(const Syntax *syntax) {
    Branches found = {0};
    return has_shape_of_value(syntax, &found) &&
           (!found.has_lets || found.has_pattern || found.has_value);
}

// An `if` or a `case` whose branches all give values is one mistake, however many they are.
Typed *check_statement(Checker *checker, const Syntax *syntax) {
    Branches found = {0};
    bool is_choice = syntax->kind == SYNTAX_IF || syntax->kind == SYNTAX_CASE;
    if (!is_choice || !has_shape_of_value(syntax, &found) || !found.has_value)
        return check_with_leaves(checker, syntax, NULL);
    Leaves leaves = {0};
    size_t errors = checker->diagnostics->error_count;
    Typed *node = check_with_leaves(checker, syntax, &leaves);
    bool are_all_values = true;
    for (size_t i = 0; i < leaves.count; i++)
        are_all_values &= !term_is(type_of_leaf(checker, leaves.items[i]), FORM_NOTHING);
    if (are_all_values && checker->diagnostics->error_count == errors)
        report_unused_value(checker, syntax);
    for (size_t i = 0; i < leaves.count && !are_all_values; i++)
        reject_unused_value(checker, leaves.items[i]);
    node->is_final = true;
    return node;
}

static void show_leaves(Checker *checker, Span span, Leaves leaves) {
    Term *first = type_of_leaf(checker, leaves.items[0]);
    for (size_t i = 0; i < leaves.count; i++) {
        const Typed *value = leaves.items[i].statement->operand;
        leaves.items[i].statement->kind = TYPED_SHOW;
        if (convert_fit(checker, first, value->type) == FIT_NEVER)
            require_type(checker, value->span, first, value->type);
    }
    if (!checker->program->job->only_inspects)
        require_demand(checker, span, DEMAND_PRINTING, first);
}

// If every branch has a value, the top level prints the one that is reached.
static Typed *check_shown(Checker *checker, const Syntax *syntax) {
    Leaves leaves = {0};
    Typed *node = check_with_leaves(checker, syntax, &leaves);
    assert(leaves.count > 0);
    bool has_value = true;
    for (size_t i = 0; i < leaves.count; i++)
        has_value &= !term_is(type_of_leaf(checker, leaves.items[i]), FORM_NOTHING);
    Typed *first = leaves.items[0].statement;
    checker->last_value =
        first->kind == TYPED_DISCARD
            ? first->operand
            : typed_new(checker->arena, TYPED_ERROR, checker->types->nothing, first->span);
    if (has_value)
        show_leaves(checker, node->span, leaves);
    for (size_t i = 0; i < leaves.count && !has_value; i++)
        reject_unused_value(checker, leaves.items[i]);
    return node;
}

Typed *check_top_level_statement(Checker *checker, const Item *item) {
    const Syntax *syntax = item->syntax;
    checker->last_value = NULL;
    if (syntax->is_broken)
        return mute(checker, syntax, item->symbol);
    if (syntax->kind == SYNTAX_LET)
        return check_let(checker, syntax, item);
    return is_shown(syntax) ? check_shown(checker, syntax) : check_statement(checker, syntax);
}
