// Paths through repeating groups. `m.Parties.PartyID` is the field of some entry, and the condition
// around it has to hold for every entry. Once types are known, that condition is put inside a
// `forall`, one for each different group that its paths go through.
#include <assert.h>

#include "frontend/ipl/check/checker.h"

// An expression of type bool, and the groups that it is to range over.
typedef struct Predicate {
    const Typed *node;
    struct Predicate *outer;
    Typeds groups;
    Symbols entries; // One for each.
} Predicate;

typedef struct {
    Checker *checker;
    Predicate *innermost;
    Span last_stray_path; // One through nested groups is blamed once.
} Quantifier;

const Declaration *groups_find(Term *type) {
    const Declaration *entry =
        term_is(type, FORM_LIST) ? type_declaration(term_resolve(type)->parts[0]) : NULL;
    return declaration_is(entry, DECLARED_GROUP) ? entry : NULL;
}

Typed *groups_enter(Checker *checker, Typed *group) {
    Arena *arena = checker->arena;
    Term *list = type_content(group->type);
    assert(groups_find(list));
    if (list != group->type)
        group = typed_or_else(arena, group, typed_new(arena, TYPED_LIST, list, group->span));
    checker->has_group_paths = true;
    return typed_unary(arena, TYPED_ENTRY, term_resolve(list)->parts[0], group);
}

// The part of a path before its last step, or NULL if the node is no such step.
static const Typed *step_back(const Typed *path) {
    if (path->kind == TYPED_FIELD)
        return path->field.record;
    if (path->kind == TYPED_OR_ELSE)
        return path->or_else.option;
    return path->kind == TYPED_CONVERT ? path->operand : NULL;
}

// The variable that a path starts from, or NULL.
static const Symbol *root_of(const Typed *path) {
    while (step_back(path))
        path = step_back(path);
    return path->kind == TYPED_NAME ? path->symbol : NULL;
}

// Both must have roots.
static bool is_same_path(const Typed *left, const Typed *right) {
    if (left->kind != right->kind || left->kind == TYPED_NAME)
        return left->kind == right->kind && left->symbol == right->symbol;
    return (left->kind != TYPED_FIELD || left->field.member == right->field.member) &&
           is_same_path(step_back(left), step_back(right));
}

static bool declares(const Typed *node, const Symbol *variable) {
    Span span = variable->span;
    return span.source == node->span.source && span.start >= node->span.start &&
           span.end <= node->span.end;
}

static bool is_conjunction(const Typed *node) {
    return node->kind == TYPED_CHAIN && node->chain.links.items[0].token == TOKEN_AND;
}

// The largest around the path in which its variable means the same throughout. The sides of `&&`
// count apart, or an empty group on one side would excuse the other.
static Predicate *find_predicate(Predicate *innermost, const Symbol *root) {
    Predicate *found = NULL;
    for (Predicate *at = innermost; at && !declares(at->node, root); at = at->outer)
        found = is_conjunction(at->node) ? found : at;
    return found;
}

// An entry counts as declared where its root is, so a group within it finds the same predicate.
static Symbol *entry_for(Arena *arena, Predicate *predicate, const Typed *entry) {
    Typed *group = entry->operand;
    for (size_t i = 0; i < predicate->groups.count; i++)
        if (is_same_path(predicate->groups.items[i], group))
            return predicate->entries.items[i];
    Symbol *symbol = typed_variable(arena, "entry", entry->type, root_of(group)->span);
    VEC_PUSH(arena, &predicate->groups, group);
    VEC_PUSH(arena, &predicate->entries, symbol);
    return symbol;
}

static void name_entry(Quantifier *quantifier, Typed *entry) {
    Arena *arena = quantifier->checker->arena;
    const Symbol *root = root_of(entry->operand);
    Predicate *predicate = root ? find_predicate(quantifier->innermost, root) : NULL;
    if (predicate) {
        *entry = *typed_name(arena, entry_for(arena, predicate, entry), entry->span);
    } else if (!quantifier->last_stray_path.source ||
               entry->span.start != quantifier->last_stray_path.start) {
        quantifier->last_stray_path = entry->span;
        diagnostics_error(quantifier->checker->diagnostics, entry->span,
                          "a path through a group has a value for each entry")
            ->help = root ? "it can stand only in a condition, which must hold for them all; "
                            "otherwise use the group as a list, with `for`, `map` or `hd`"
                          : "give the group a name with `let`, or use it as a list";
    }
}

static void put_inside_forall(Checker *checker, Typed *node, Typed *group, Symbol *entry) {
    Arena *arena = checker->arena;
    Term *parts[] = {entry->type, checker->types->boolean};
    Typed *lambda = typed_new(
        arena, TYPED_LAMBDA, term_compound(checker->unifier, FORM_FUNCTION, parts, COUNT_OF(parts)),
        node->span);
    VEC_PUSH(arena, &lambda->lambda.parameters, entry);
    lambda->lambda.body = typed_move(arena, node);
    World *world = checker->program->world;
    Symbol *forall = map_get(&world->builtins, names_intern(&world->names, "forall"));
    *node = *typed_new(arena, TYPED_CALL, checker->types->boolean, node->span);
    node->call.callee = typed_name(arena, forall, node->span);
    VEC_PUSH(arena, &node->call.arguments, group);
    VEC_PUSH(arena, &node->call.arguments, lambda);
}

static void visit(Typed *node, void *context) {
    Quantifier *quantifier = context;
    Predicate own = {node, .outer = quantifier->innermost};
    if (node->type && term_is(node->type, FORM_BOOL))
        quantifier->innermost = &own;
    typed_each_child(node, visit, quantifier);
    quantifier->innermost = own.outer;
    if (node->kind == TYPED_ENTRY)
        name_entry(quantifier, node);
    for (size_t i = own.groups.count; i > 0; i--)
        put_inside_forall(quantifier->checker, node, own.groups.items[i - 1],
                          own.entries.items[i - 1]);
}

void groups_quantify(Checker *checker, Typed *body) {
    visit(body, &(Quantifier){.checker = checker});
}
