// The types of literals, `if` and `case`.
#include <assert.h>

#include "frontend/ipl/check/checker.h"

Typed *check_expression(Checker *checker, const Syntax *syntax, Term *expected) {
    Typed *node = infer_expression(checker, syntax, expected);
    convert_to(checker, node, expected);
    return node;
}

Typed *infer_value(Checker *checker, const Syntax *syntax) {
    Typed *node = infer_expression(checker, syntax, NULL);
    if (!term_is(node->type, FORM_NOTHING))
        return node;
    require_type(checker, node->span, term_unknown(checker->unifier), node->type);
    return check_failure(checker, node->span);
}

static Typed *scalar(Checker *checker, const Syntax *syntax, Term *type) {
    Typed *node = typed_new(checker->arena, TYPED_SCALAR, type, syntax->span);
    node->scalar = syntax->number;
    return node;
}

static Typed *string(Checker *checker, const Syntax *syntax) {
    Typed *node = typed_new(checker->arena, TYPED_STRING, checker->types->string, syntax->span);
    node->string = syntax->string;
    return node;
}

static Alike hinted_part(Checker *checker, Term *hint, TypeForm form, size_t index) {
    bool fits = hint && term_is(hint, (int)form);
    return alike_new(checker, fits ? term_resolve(hint)->parts[index] : NULL);
}

static Typed *infer_option(Checker *checker, const Syntax *syntax, Term *hint) {
    bool is_some = syntax->kind == SYNTAX_SOME;
    Typed *node = typed_new(checker->arena, is_some ? TYPED_SOME : TYPED_NONE, NULL, syntax->span);
    Alike content = hinted_part(checker, hint, FORM_OPTION, 0);
    if (is_some)
        node->operand = alike_add(checker, &content, syntax->operand);
    node->type = types_wrap(checker->types, FORM_OPTION, alike_finish(checker, &content));
    return node;
}

static Typed *infer_items(Checker *checker, const Syntax *syntax, TypeForm form, Term *hint) {
    Typed *node =
        typed_new(checker->arena, form == FORM_SET ? TYPED_SET : TYPED_LIST, NULL, syntax->span);
    Alike items = hinted_part(checker, hint, form, 0);
    for (size_t i = 0; i < syntax->items.count; i++)
        VEC_PUSH(checker->arena, &node->items, alike_add(checker, &items, syntax->items.items[i]));
    if (form == FORM_SET)
        require_comparable(checker, syntax->span, items.type);
    node->type = types_wrap(checker->types, form, alike_finish(checker, &items));
    return node;
}

static Typed *infer_map(Checker *checker, const Syntax *syntax, Term *hint) {
    Typed *node = typed_new(checker->arena, TYPED_MAP, NULL, syntax->span);
    Alike keys = hinted_part(checker, hint, FORM_MAP, 0);
    Alike values = hinted_part(checker, hint, FORM_MAP, 1);
    for (size_t i = 0; i < syntax->map.pairs.count; i++) {
        const Syntax *pair = syntax->map.pairs.items[i];
        Typed *key = alike_add(checker, &keys, pair->pair.key);
        VEC_PUSH(checker->arena, &node->map.pairs,
                 ((TypedPair){key, alike_add(checker, &values, pair->pair.value)}));
    }
    node->map.fallback = alike_add(checker, &values, syntax->map.fallback);
    Term *parts[] = {alike_finish(checker, &keys), alike_finish(checker, &values)};
    require_comparable(checker, syntax->span, parts[0]);
    node->type = term_compound(checker->unifier, FORM_MAP, parts, COUNT_OF(parts));
    return node;
}

static Typed *infer_not(Checker *checker, const Syntax *syntax) {
    Typed *node = typed_new(checker->arena, TYPED_NOT, checker->types->boolean, syntax->span);
    node->operand = check_expression(checker, syntax->operand, node->type);
    return node;
}

static Typed *infer_if(Checker *checker, const Syntax *syntax, Term *hint) {
    Typed *node = typed_new(checker->arena, TYPED_IF, NULL, syntax->span);
    Alike results = alike_new(checker, hint);
    for (size_t i = 0; i < syntax->choice.branches.count; i++) {
        BranchSyntax branch = syntax->choice.branches.items[i];
        Typed *test = check_expression(checker, branch.test, checker->types->boolean);
        VEC_PUSH(checker->arena, &node->choice.branches,
                 ((TypedBranch){test, alike_add(checker, &results, branch.body)}));
    }
    if (syntax->choice.otherwise)
        node->choice.otherwise = alike_add(checker, &results, syntax->choice.otherwise);
    else
        diagnostics_error(checker->diagnostics, syntax->span,
                          "an `if` that gives a value needs an `else`");
    node->type = alike_finish(checker, &results);
    return node;
}

Typed *check_case_subject(Checker *checker, const Syntax *syntax) {
    Typed *node = typed_new(checker->arena, TYPED_CASE, NULL, syntax->span);
    Term *content = term_unknown(checker->unifier);
    node->match.subject = check_expression(checker, syntax->match.subject,
                                           types_wrap(checker->types, FORM_OPTION, content));
    node->match.content = check_declare(checker, syntax_arm(syntax, true)->name, content);
    return node;
}

// The `Some` arm goes first, wherever it is written, since it usually says more about the type.
static Typed *infer_case(Checker *checker, const Syntax *syntax, Term *hint) {
    Alike results = alike_new(checker, hint);
    size_t outer_count = checker->visible.count;
    Typed *node = check_case_subject(checker, syntax);
    node->match.some = alike_add(checker, &results, syntax_arm(syntax, true)->body);
    check_close_scope(checker, outer_count);
    const ArmSyntax *none = syntax_arm(syntax, false);
    if (none)
        node->match.none = alike_add(checker, &results, none->body);
    else
        diagnostics_error(checker->diagnostics, syntax->span,
                          "a `case` that gives a value needs a `{None: ...}` arm");
    node->type = alike_finish(checker, &results);
    return node;
}

static Typed *reject_statement(Checker *checker, const Syntax *syntax) {
    if (syntax->kind == SYNTAX_PAIR)
        diagnostics_error(checker->diagnostics, syntax->span,
                          "only `insert` takes an argument of the form `key = value`")
            ->help = "`==` compares";
    else if (!syntax->is_broken)
        diagnostics_error(checker->diagnostics, syntax->span,
                          "expected a value, found a statement");
    return check_failure(checker, syntax->span);
}

Typed *infer_expression(Checker *checker, const Syntax *syntax, Term *hint) {
    assert(syntax);
    syntax = syntax_unbracketed(syntax);
    switch (syntax->is_broken ? SYNTAX_ERROR : syntax->kind) {
    case SYNTAX_INT:
        return scalar(checker, syntax, checker->types->integer);
    case SYNTAX_FLOAT:
        return scalar(checker, syntax, checker->types->floats[IPL_DECIMAL_PLACES]);
    case SYNTAX_BOOL:
        return scalar(checker, syntax, checker->types->boolean);
    case SYNTAX_STRING:
        return string(checker, syntax);
    case SYNTAX_NAME:
        return infer_name(checker, syntax->name, hint, false);
    case SYNTAX_NONE:
    case SYNTAX_SOME:
        return infer_option(checker, syntax, hint);
    case SYNTAX_LIST:
        return infer_items(checker, syntax, FORM_LIST, hint);
    case SYNTAX_SET:
        return infer_items(checker, syntax, FORM_SET, hint);
    case SYNTAX_MAP:
        return infer_map(checker, syntax, hint);
    case SYNTAX_RECORD:
        return infer_record(checker, syntax, hint);
    case SYNTAX_LAMBDA:
        return infer_lambda(checker, syntax, hint);
    case SYNTAX_NOT:
        return infer_not(checker, syntax);
    case SYNTAX_NEGATE:
        return infer_negation(checker, syntax);
    case SYNTAX_CHAIN:
        return infer_chain(checker, syntax);
    case SYNTAX_CALL:
        return infer_call(checker, syntax);
    case SYNTAX_FIELD:
        return infer_dotted(checker, syntax, hint);
    case SYNTAX_IF:
        return infer_if(checker, syntax, hint);
    case SYNTAX_CASE:
        return infer_case(checker, syntax, hint);
    default:
        return reject_statement(checker, syntax);
    }
}
