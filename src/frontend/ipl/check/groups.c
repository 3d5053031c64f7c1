// Paths through repeating groups. `m.Parties.PartyID` is the field of some entry, and the condition
// around it has to hold for every entry. Once types are known, that condition is put inside a
// `forall`, one for each different group that its paths go through.
#include "frontend/ipl/check/checker.h"

// An expression of type bool, and the groups that it is to range over.
typedef struct Condition {
    const Node *node;
    struct Condition *outer;
    VEC(Node *) groups;
    VEC(Symbol *) entries; // One for each.
} Condition;

const Node *group_of(const Checker *checker, Term *type) {
    if (!term_is(type, TYPE_LIST) || !term_is(term_resolve(type)->parts[0], TYPE_RECORD))
        return NULL;
    const Node *entry = declaration_of(checker, term_resolve(type)->parts[0]);
    return has_role(entry, ROLE_GROUP) ? entry : NULL;
}

Term *enter_group(Checker *checker, Node *path, Term *type) {
    Node *group = child(path, 0);
    Term *list = content_of(type);
    if (list != type)
        group = or_else(checker, group, typed_node(checker, NODE_LIST, list, group->span));
    Node *entry = path->children.items[0] = node_around(checker->arena, NODE_ENTRY, group);
    checker->input.has_group_paths = true;
    return entry->type = term_resolve(list)->parts[0];
}

// The variable that a path starts from, or NULL.
static const Symbol *root_of(const Node *path) {
    while (path->kind == NODE_FIELD || path->kind == NODE_CONVERT)
        path = child(path, 0);
    return path->kind == NODE_NAME ? path->name.symbol : NULL;
}

static bool is_same_path(const Node *left, const Node *right) {
    if (left->kind != right->kind || left->kind == NODE_NAME)
        return left->kind == right->kind && left->name.symbol == right->name.symbol;
    return left->name.name == right->name.name && is_same_path(child(left, 0), child(right, 0));
}

static bool declares(const Node *node, const Symbol *variable) {
    Span span = variable->span;
    return span.source == node->span.source && span.start >= node->span.start &&
           span.end <= node->span.end;
}

static bool is_conjunction(const Node *node) {
    return node->kind == NODE_CHAIN && node->operators.items[0]->kind == TOKEN_AND;
}

// The largest around the path in which its variable means the same throughout. The sides of `&&`
// count apart, or an empty group on one side would excuse the other.
static Condition *find_condition(Condition *innermost, const Symbol *root) {
    Condition *found = NULL;
    for (Condition *at = innermost; at && !declares(at->node, root); at = at->outer)
        found = is_conjunction(at->node) ? found : at;
    return found;
}

// An entry counts as declared where its root is, so a group within it finds the same condition.
static Symbol *entry_for(Checker *checker, Condition *condition, const Node *entry) {
    Node *group = child(entry, 0);
    for (size_t i = 0; i < condition->groups.count; i++)
        if (is_same_path(condition->groups.items[i], group))
            return condition->entries.items[i];
    Symbol *symbol = new_variable(checker, "entry", entry->type, root_of(group)->span);
    VEC_PUSH(checker->arena, &condition->groups, group);
    VEC_PUSH(checker->arena, &condition->entries, symbol);
    return symbol;
}

static void name_entry(Checker *checker, Node *entry, Condition *innermost) {
    const Node *group = child(entry, 0);
    const Symbol *root = root_of(group);
    Condition *condition = root ? find_condition(innermost, root) : NULL;
    if (condition) {
        *entry = *read_variable(checker, entry_for(checker, condition, entry), entry->span);
    } else if (entry->span.start != checker->input.last_stray_path.start) {
        checker->input.last_stray_path = entry->span;
        diagnostics_error(checker->diagnostics, entry->span,
                          "a path through a group has a value for each entry")
            ->help = root ? "it can stand only in a condition, which must hold for them all; "
                            "otherwise use the group as a list, with `for`, `map` or `hd`"
                          : "give the group a name with `let`, or use it as a list";
    }
}

static void put_inside_forall(Checker *checker, Node *node, Node *group, Symbol *entry) {
    Arena *arena = checker->arena;
    Node *lambda = node_around(arena, NODE_LAMBDA, node_wrap(arena, node, NODE_CALL));
    Term *parts[] = {entry->type, checker->bool_type};
    lambda->type = term_compound(checker->unifier, TYPE_FUNCTION, parts, COUNT_OF(parts));
    VEC_PUSH(arena, &lambda->binders, ((Binder){entry->name, .symbol = entry}));
    Node *forall = node_named(arena, names_intern(checker->names, "forall"), node->span);
    forall->name.symbol = map_get(&checker->scope, forall->name.name);
    node->children.items[0] = forall;
    VEC_PUSH(arena, &node->children, group);
    VEC_PUSH(arena, &node->children, lambda);
    node->type = checker->bool_type;
}

static void visit(Checker *checker, Node *node, Condition *outer) {
    bool is_condition = node->kind < NODE_BLOCK && node->type && term_is(node->type, TYPE_BOOL);
    Condition own = {node, .outer = outer};
    for (size_t i = 0; i < node->children.count; i++)
        visit(checker, child(node, i), is_condition ? &own : outer);
    if (node->kind == NODE_ENTRY)
        name_entry(checker, node, outer);
    for (size_t i = own.groups.count; i > 0; i--)
        put_inside_forall(checker, node, own.groups.items[i - 1], own.entries.items[i - 1]);
}

void range_over_groups(Checker *checker) {
    const Node *top = checker->program->top;
    for (size_t i = 0; i < top->children.count && checker->input.has_group_paths; i++)
        if (child(top, i)->kind <= NODE_FUNCTION)
            visit(checker, child(top, i), NULL);
}
