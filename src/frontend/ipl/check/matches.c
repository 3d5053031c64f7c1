// A `case`, whether it is a statement or has a value. Its decisions are made at the end of the
// function, when its patterns' types are known.
#include "frontend/ipl/check/checker.h"
#include "frontend/ipl/check/decisions.h"

static TypedArm simple_arm(Arena *arena, Pattern *pattern, Typed *body) {
    TypedArm arm = {.body = body};
    VEC_PUSH(arena, &arm.alternatives, pattern);
    return arm;
}

static bool solve_decisions(Checker *checker, const Constraint *constraint, bool must) {
    if (!check_has_failed(constraint->subject))
        decisions_make(checker->program, constraint->node->match, constraint->span);
    return must;
}

// The constraint has a copy of the node, since a conversion may move the node itself.
static void decide_later(Checker *checker, Typed *node) {
    Match *match = node->match;
    Span head = span_join(node->span, match->subject->span);
    constraints_add_check(checker,
                          (Constraint){solve_decisions, head.end > head.start ? head : node->span,
                                       .subject = match->subject->type,
                                       .node = typed_move(checker->arena, node)});
}

static Typed *new_match(Checker *checker, Typed *subject, Span span) {
    Typed *node = typed_new(checker->arena, TYPED_CASE, NULL, span);
    node->match = ARENA_NEW(checker->arena, Match);
    node->match->subject = subject;
    return node;
}

// A flexible value becomes an option, if the arms take it for one.
static Typed *check_subject(Checker *checker, const Syntax *syntax) {
    Typed *subject = infer_value(checker, syntax->match.subject);
    bool wants_option = syntax_has_pattern(syntax, PATTERN_SYNTAX_SOME) ||
                        syntax_has_pattern(syntax, PATTERN_SYNTAX_NONE);
    if (wants_option &&
        convert_to(checker, subject,
                   types_wrap(checker->types, FORM_OPTION, term_unknown(checker->unifier))))
        return check_failure(checker, subject->span);
    return subject;
}

static bool has_syntax_error(const Syntax *body) {
    return body->is_broken || (body->kind == SYNTAX_BLOCK && body->items.count > 0 &&
                               VEC_LAST(&body->items)->is_broken);
}

// Of `None` and `Some x`, the second goes first, since it usually says more about the result's
// type.
Typed *check_match(Checker *checker, const Syntax *syntax, bool is_statement,
                   ArmChecker *check_body, void *context) {
    Typed *node = new_match(checker, check_subject(checker, syntax), syntax->span);
    node->match->syntax = syntax;
    Term *type = node->match->subject->type;
    bool only_unwraps = syntax_only_unwraps(syntax);
    bool is_reversed =
        only_unwraps && syntax->match.arms.items[0].patterns.items[0]->kind == PATTERN_SYNTAX_NONE;
    bool is_sound = true;
    for (size_t i = 0; i < syntax->match.arms.count; i++) {
        const ArmSyntax *written = &syntax->match.arms.items[is_reversed ? 1 - i : i];
        size_t outer_count = checker->visible.count;
        size_t errors = checker->diagnostics->error_count;
        TypedArm arm = {.alternatives =
                            check_alternatives(checker, written->patterns, type, only_unwraps),
                        .syntax = written};
        is_sound &= checker->diagnostics->error_count == errors && !has_syntax_error(written->body);
        arm.guard = written->guard
                        ? check_expression(checker, written->guard, checker->types->boolean)
                        : NULL;
        arm.body = check_body(checker, written->body, context);
        check_close_scope(checker, outer_count);
        VEC_PUSH(checker->arena, &node->match->arms, arm);
    }
    if (is_statement && syntax_omits_none(syntax))
        VEC_PUSH(checker->arena, &node->match->arms,
                 simple_arm(checker->arena, pattern_new(checker->arena, PATTERN_NONE, node->span),
                            typed_new(checker->arena, TYPED_BLOCK, NULL, node->span)));
    if (only_unwraps)
        constraints_add_check(checker, (Constraint){check_unwrapped_name,
                                                    .node = typed_move(checker->arena, node),
                                                    .file = checker->file});
    if (is_sound)
        decide_later(checker, node);
    return node;
}

Typed *check_unwrapping(Checker *checker, Typed *option, Symbol *content, Typed *some,
                        Typed *none) {
    Arena *arena = checker->arena;
    Typed *node = new_match(checker, option, option->span);
    Pattern *present = pattern_new(arena, PATTERN_SOME, option->span);
    VEC_PUSH(arena, &present->parts, pattern_new(arena, PATTERN_ANY, option->span));
    present->parts.items[0]->variable = content;
    VEC_PUSH(arena, &node->match->arms, simple_arm(arena, present, some));
    VEC_PUSH(arena, &node->match->arms,
             simple_arm(arena, pattern_new(arena, PATTERN_NONE, option->span), none));
    node->type = some->type;
    decide_later(checker, node);
    return node;
}
