// Makes nodes that have their types already, for what the checker writes out itself.
#include <string.h>

#include "frontend/ipl/check/checker.h"

Node *typed_node(Checker *checker, NodeKind kind, Term *type, Span span) {
    Node *node = node_new(checker->arena, kind, span);
    node->type = type;
    return node;
}

Node *read_variable(Checker *checker, Symbol *variable, Span span) {
    Node *node = typed_node(checker, NODE_NAME, variable->type, span);
    node->name = (Binder){variable->name, span, .symbol = variable};
    return node;
}

Node *read_member(Checker *checker, Node *record, const Member *member) {
    Node *node = node_around(checker->arena, NODE_FIELD, record);
    node->name = (Binder){member->binder->name, record->span, .index = member->index};
    node->type = member->type;
    return node;
}

Symbol *new_variable(Checker *checker, Name name, Term *type, Span span) {
    Symbol *variable = ARENA_NEW(checker->arena, Symbol);
    *variable = (Symbol){SYMBOL_VARIABLE, name, span, .type = type};
    return variable;
}

Node *converted(Checker *checker, Node *value, Term *type) {
    Node *node = node_around(checker->arena, NODE_CONVERT, value);
    node->type = type;
    return node;
}

Node *or_else(Checker *checker, Node *option, Node *fallback) {
    Node *node = converted(checker, option, fallback->type);
    VEC_PUSH(checker->arena, &node->children, fallback);
    return node;
}

Node *hold(Checker *checker, Node *block, Name name, Node *value) {
    Node *let = node_around(checker->arena, NODE_LET, value);
    Symbol *variable = new_variable(checker, name, value->type, value->span);
    let->name = (Binder){name, value->span, .symbol = variable};
    VEC_PUSH(checker->arena, &block->children, let);
    return read_variable(checker, variable, value->span);
}

Node *build_record(Checker *checker, Term *type, Span span, FieldMaker *make, void *context) {
    const Node *declaration = declaration_of(checker, type);
    Node *record = typed_node(checker, NODE_RECORD, type, span);
    for (size_t i = 0; i < declaration->binders.count; i++) {
        const Member *member = find_member(checker, declaration->binders.items[i].name, type);
        Node *value = ++checker->input.built_count <= PROGRAM_MAX_FIELDS
                          ? make(checker, member, context)
                          : NULL;
        if (!value)
            return NULL;
        VEC_PUSH(checker->arena, &record->binders, ((Binder){member->binder->name, .index = i}));
        VEC_PUSH(checker->arena, &record->children, value);
    }
    return record;
}

static Node *zero_string(Checker *checker, Term *type, Span span) {
    Node *node = typed_node(checker, NODE_STRING, type, span);
    node->text.bytes = "0";
    for (size_t i = 0; i < IPL_TIME_KINDS; i++)
        if (checker->time_types[i]->type == term_resolve(type)->type)
            node->text.bytes = ipl_time_formats[i].zero;
    node->text.size = strlen(node->text.bytes);
    return node;
}

static Node *zero_of(Checker *checker, Term *type, Span span);

static Node *zero_field(Checker *checker, const Member *member, void *span) {
    return zero_of(checker, member->type, *(Span *)span);
}

static Node *zero_map(Checker *checker, Term *type, Span span) {
    Node *fallback = zero_of(checker, term_resolve(type)->parts[1], span);
    Node *map = typed_node(checker, NODE_MAP, type, span);
    VEC_PUSH(checker->arena, &map->children, fallback);
    return fallback ? map : NULL;
}

// Returns NULL for a type that has none.
static Node *zero_of(Checker *checker, Term *type, Span span) {
    if (term_resolve(type)->state != TERM_KNOWN)
        return typed_node(checker, NODE_ERROR, type, span);
    switch (term_resolve(type)->kind) {
    case TYPE_STRING:
        return zero_string(checker, type, span);
    case TYPE_OPTION:
        return typed_node(checker, NODE_NONE, type, span);
    case TYPE_LIST:
        return typed_node(checker, NODE_LIST, type, span);
    case TYPE_SET:
        return typed_node(checker, NODE_SET, type, span);
    case TYPE_MAP:
        return zero_map(checker, type, span);
    case TYPE_RECORD:
        return build_record(checker, type, span, zero_field, &span);
    case TYPE_FUNCTION:
        return typed_node(checker, NODE_ERROR, type, span); // The state cannot hold one anyway.
    default:
        return typed_node(checker, NODE_INT, type, span);
    }
}

Term *infer_zero(Checker *checker, Node *node, Term *type) {
    checker->input.built_count = 0;
    Node *zero = type ? zero_of(checker, type, node->span) : NULL;
    if (zero)
        *node = *zero;
    else if (type)
        diagnostics_error(checker->diagnostics, node->span, "this field has no value to start with")
            ->help =
            arena_format(checker->arena,
                         "its record holds itself, or more than %d fields; give it a value, "
                         "or declare it with `:?`",
                         PROGRAM_MAX_FIELDS);
    return zero ? type : term_error(checker->unifier);
}
