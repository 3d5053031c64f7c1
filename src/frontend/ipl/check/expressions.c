// The types of literals, indexing, `if` and `case`.
#include <assert.h>

#include "frontend/ipl/check/fractions.h"

Typed *check_stored(Checker *checker, const Syntax *syntax, Term *expected, bool is_written) {
    Typed *node = infer_expression(checker, syntax, expected);
    convert_to(checker, node, expected);
    node->may_round = is_written;
    return node;
}

Typed *check_expression(Checker *checker, const Syntax *syntax, Term *expected) {
    return check_stored(checker, syntax, expected, true);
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

// As values too, `floor` and its like suit a float of more than six places.
static Typed *infer_named_value(Checker *checker, const Syntax *syntax, Term *hint) {
    Typed *node = infer_name(checker, syntax->name, hint, false);
    if (node->kind == TYPED_NAME && node->symbol->builtin && hint && term_is(hint, FORM_FUNCTION) &&
        term_is(node->type, FORM_FUNCTION))
        fractions_adopt(checker, term_resolve(node->type)->parts[0], term_resolve(hint)->parts[0]);
    return node;
}

static Typed *infer_hole(Checker *checker, const Syntax *syntax) {
    Typed *value = infer_value(checker, syntax);
    require_demand(checker, value->span, DEMAND_PRINTING, value->type);
    return typed_unary(checker->arena, TYPED_TEXT, checker->types->string, value);
}

// A template is its pieces, joined by `+`.
static Typed *infer_template(Checker *checker, const Syntax *syntax) {
    Typed *node = typed_new(checker->arena, TYPED_CHAIN, checker->types->string, syntax->span);
    for (size_t i = 0; i < syntax->items.count; i++) {
        const Syntax *item = syntax->items.items[i];
        if (i % 2 == 0 && item->string.size == 0 && syntax->items.count > 1)
            continue;
        Typed *piece = i % 2 == 0 ? string(checker, item) : infer_hole(checker, item);
        if (node->chain.first)
            VEC_PUSH(checker->arena, &node->chain.links,
                     ((TypedLink){TOKEN_PLUS, .operand = piece}));
        else
            node->chain.first = piece;
    }
    assert(node->chain.first);
    node->chain.first->span = node->chain.links.count > 0 ? node->chain.first->span : node->span;
    return node->chain.links.count > 0 ? node : node->chain.first;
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

static Typed *infer_items(Checker *checker, const Syntax *syntax, TypedKind kind, TypeForm form,
                          Term *hint) {
    Typed *node = typed_new(checker->arena, kind, NULL, syntax->span);
    Alike items = hinted_part(checker, hint, form, 0);
    for (size_t i = 0; i < syntax->items.count; i++)
        VEC_PUSH(checker->arena, &node->items, alike_add(checker, &items, syntax->items.items[i]));
    node->type = types_wrap(checker->types, form, alike_finish(checker, &items));
    if (form == FORM_SET)
        require_keys(checker, syntax->span, node->type);
    return node;
}

static Typed *infer_tuple(Checker *checker, const Syntax *syntax, Term *hint) {
    size_t count = syntax->items.count;
    Typed *node = typed_new(checker->arena, TYPED_TUPLE, NULL, syntax->span);
    Term **parts = ARENA_ARRAY(checker->arena, Term *, count);
    Term *whole = hint && term_resolve(hint)->count == count ? hint : NULL;
    for (size_t i = 0; i < count; i++) {
        Alike part = hinted_part(checker, whole, FORM_TUPLE, i);
        VEC_PUSH(checker->arena, &node->items, alike_add(checker, &part, syntax->items.items[i]));
        parts[i] = alike_finish(checker, &part);
    }
    node->type = types_compound(checker->types, FORM_TUPLE, parts, count);
    return node;
}

static const char *index_help(const Term *type) {
    switch (type->kind) {
    case FORM_LIST:
        return "use `nth(i, xs)`, or make it an array with `toArray`";
    case FORM_MAP:
        return "use `get(m, k)`, `lookup(m, k)` or `insert(m, k = v)`";
    case FORM_STRING:
        return "use `substring(s, i, i + 1)`, or `toArray(chars(s))`";
    case FORM_TUPLE:
        return TUPLE_HELP;
    default:
        return type->kind == FORM_OPTION ? UNWRAP_HELP : NULL;
    }
}

static Typed *infer_index(Checker *checker, const Syntax *syntax) {
    Typed *array = infer_value(checker, syntax->index.array);
    Term *type = term_resolve(array->type);
    if (type->state == TERM_KNOWN && type->kind != FORM_ARRAY) {
        diagnostics_error(checker->diagnostics, array->span,
                          "only an array can be indexed, but this is %s",
                          type_describe(checker->arena, type))
            ->help = index_help(type);
        infer_value(checker, syntax->index.position);
        return check_failure(checker, syntax->span);
    }
    Typed *node =
        typed_new(checker->arena, TYPED_INDEX, term_unknown(checker->unifier), syntax->span);
    require_type(checker, array->span, types_wrap(checker->types, FORM_ARRAY, node->type), type);
    node->index.array = array;
    node->index.position =
        check_expression(checker, syntax->index.position,
                         type->state == TERM_ERROR ? type : checker->types->integer);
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
    if (syntax->map.fallback)
        node->map.fallback = alike_add(checker, &values, syntax->map.fallback);
    Term *parts[] = {alike_finish(checker, &keys), alike_finish(checker, &values)};
    node->type = types_compound(checker->types, FORM_MAP, parts, COUNT_OF(parts));
    require_keys(checker, syntax->span, node->type);
    return node;
}

static Typed *infer_not(Checker *checker, const Syntax *syntax) {
    Typed *node = typed_new(checker->arena, TYPED_NOT, checker->types->boolean, syntax->span);
    node->operand = check_expression(checker, syntax->operand, node->type);
    return node;
}

static Typed *infer_if(Checker *checker, const Syntax *syntax, Term *hint) {
    Typed *node = typed_new(checker->arena, TYPED_IF, NULL, syntax->span);
    node->choice.syntax = syntax;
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

static Typed *add_result(Checker *checker, const Syntax *body, void *results) {
    return alike_add(checker, results, body);
}

static Typed *infer_case(Checker *checker, const Syntax *syntax, Term *hint) {
    Alike results = alike_new(checker, hint);
    Typed *node = check_match(checker, syntax, false, add_result, &results);
    node->type = alike_finish(checker, &results);
    return node;
}

Typed *check_after_let(Checker *checker, Typed *let, Typed *body) {
    if (!let)
        return body;
    Typed *block = typed_new(checker->arena, TYPED_BLOCK, body->type, body->span);
    VEC_PUSH(checker->arena, &block->items, let);
    VEC_PUSH(checker->arena, &block->items, body);
    return block;
}

// A key that names nothing was meant as the name of a parameter, so `==` would not mend it.
static void reject_pair(Checker *checker, const Syntax *pair) {
    const Syntax *key = pair->pair.key;
    Diagnostic *error =
        diagnostics_error(checker->diagnostics, pair->span,
                          "only `insert` takes an argument of the form `key = value`");
    error->help = "`==` compares";
    if (key->kind != SYNTAX_NAME || check_look_up(checker, key->name.name).target)
        error->fix =
            fix_word(checker->arena, span_between(key->span, pair->pair.value->span), "=", "==");
}

static Typed *reject_statement(Checker *checker, const Syntax *syntax) {
    if (syntax->kind == SYNTAX_PAIR)
        reject_pair(checker, syntax);
    else if (!syntax->is_broken)
        diagnostics_error(checker->diagnostics, syntax->span,
                          "expected a value, found a statement");
    return check_failure(checker, syntax->span);
}

// Some `let`s, and then a result.
static Typed *infer_block(Checker *checker, const Syntax *syntax, Term *hint) {
    if (!syntax_result(syntax))
        return reject_statement(checker, syntax);
    size_t outer_count = checker->visible.count;
    Typed *node = typed_new(checker->arena, TYPED_BLOCK, NULL, syntax->span);
    for (size_t i = 0; i + 1 < syntax->items.count; i++)
        VEC_PUSH(checker->arena, &node->items, check_statement(checker, syntax->items.items[i]));
    Typed *result = infer_expression(checker, syntax_result(syntax), hint);
    VEC_PUSH(checker->arena, &node->items, result);
    check_close_scope(checker, outer_count);
    node->type = result->type;
    node->span = result->span; // That is what a wrong type should blame.
    return node;
}

Typed *infer_expression(Checker *checker, const Syntax *syntax, Term *hint) {
    assert(syntax);
    syntax = syntax_unbracketed(syntax);
    switch (syntax->is_broken ? SYNTAX_ERROR : syntax->kind) {
    case SYNTAX_INT:
        return scalar(checker, syntax, checker->types->integer);
    case SYNTAX_FLOAT:
    case SYNTAX_DOUBLE:
        return fractions_infer(checker, syntax);
    case SYNTAX_TEMPLATE:
        return infer_template(checker, syntax);
    case SYNTAX_BOOL:
        return scalar(checker, syntax, checker->types->boolean);
    case SYNTAX_STRING:
        return string(checker, syntax);
    case SYNTAX_NAME:
        return infer_named_value(checker, syntax, hint);
    case SYNTAX_NONE:
    case SYNTAX_SOME:
        return infer_option(checker, syntax, hint);
    case SYNTAX_LIST:
        return infer_items(checker, syntax, TYPED_LIST, FORM_LIST, hint);
    case SYNTAX_SET:
        return infer_items(checker, syntax, TYPED_SET, FORM_SET, hint);
    case SYNTAX_ARRAY:
        return infer_items(checker, syntax, TYPED_ARRAY, FORM_ARRAY, hint);
    case SYNTAX_TUPLE:
        return infer_tuple(checker, syntax, hint);
    case SYNTAX_INDEX:
        return infer_index(checker, syntax);
    case SYNTAX_UPDATE:
        return infer_update(checker, syntax, hint);
    case SYNTAX_BLOCK:
        return infer_block(checker, syntax, hint);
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
        return infer_call(checker, syntax, hint);
    case SYNTAX_FIELD:
        return infer_dotted(checker, syntax, hint, false);
    case SYNTAX_IF:
        return infer_if(checker, syntax, hint);
    case SYNTAX_CASE:
        return infer_case(checker, syntax, hint);
    default:
        return reject_statement(checker, syntax);
    }
}
