#include "frontend/ipl/ast.h"

#include "frontend/ipl/traits.h"

Node *node_new(Arena *arena, NodeKind kind, Span span) {
    Node *node = ARENA_NEW(arena, Node);
    node->kind = kind;
    node->span = span;
    return node;
}

Node *node_around(Arena *arena, NodeKind kind, Node *first) {
    Node *node = node_new(arena, kind, first->span);
    VEC_PUSH(arena, &node->children, first);
    return node;
}

Node *node_named(Arena *arena, Name name, Span span) {
    Node *node = node_new(arena, NODE_NAME, span);
    node->name = (Binder){.name = name, .span = span};
    return node;
}

Node *node_compound_type(Arena *arena, TypeKind kind, Node *part) {
    Node *node = node_around(arena, NODE_COMPOUND_TYPE, part);
    node->number = kind;
    return node;
}

Node *node_declaration(Arena *arena, NodeKind kind, Binder name) {
    Node *node = node_new(arena, kind, name.span);
    node->name = name;
    node->traits = ARENA_NEW(arena, Traits);
    return node;
}

Node *node_wrap(Arena *arena, Node *node, NodeKind kind) {
    Node *inner = ARENA_NEW(arena, Node);
    *inner = *node;
    *node = (Node){.kind = kind, .is_shown = inner->is_shown, .span = inner->span};
    VEC_PUSH(arena, &node->children, inner);
    return inner;
}

Node *without_option(Node *type) {
    return type->kind == NODE_COMPOUND_TYPE && type->number == TYPE_OPTION ? child(type, 0) : type;
}
