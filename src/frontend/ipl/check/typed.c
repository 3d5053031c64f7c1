#include "frontend/ipl/check/typed.h"

#include <assert.h>

Typed *typed_new(Arena *arena, TypedKind kind, Term *type, Span span) {
    Typed *node = ARENA_NEW(arena, Typed);
    node->kind = kind;
    node->type = type;
    node->span = span;
    return node;
}

Typed *typed_unary(Arena *arena, TypedKind kind, Term *type, Typed *operand) {
    Typed *node = typed_new(arena, kind, type, operand->span);
    node->operand = operand;
    return node;
}

Typed *typed_name(Arena *arena, Symbol *symbol, Span span) {
    Typed *node = typed_new(arena, TYPED_NAME, symbol->type, span);
    node->symbol = symbol;
    return node;
}

Typed *typed_field(Arena *arena, Typed *record, const Member *member) {
    assert(member->type);
    Typed *node = typed_new(arena, TYPED_FIELD, member->type, record->span);
    node->field.record = record;
    node->field.member = member;
    return node;
}

Typed *typed_or_else(Arena *arena, Typed *option, Typed *fallback) {
    Typed *node = typed_new(arena, TYPED_OR_ELSE, fallback->type, option->span);
    node->or_else.option = option;
    node->or_else.fallback = fallback;
    return node;
}

Typed *typed_let(Arena *arena, Symbol *variable, Typed *value) {
    Typed *node = typed_new(arena, TYPED_LET, NULL, value->span);
    node->let.variable = variable;
    if (variable)
        variable->initial = value;
    node->let.value = value;
    return node;
}

Typed *typed_destructuring(Arena *arena, const Pattern *pattern, Typed *value) {
    Typed *node = typed_let(arena, NULL, value);
    node->let.pattern = pattern;
    return node;
}

Typed *typed_assignment(Arena *arena, Span span, Typed *place, Typed *value) {
    Typed *node = typed_new(arena, TYPED_ASSIGN, NULL, span);
    node->assignment.place = place;
    node->assignment.value = value;
    return node;
}

Symbol *typed_variable(Arena *arena, Name name, Term *type, Span span) {
    Symbol *variable = ARENA_NEW(arena, Symbol);
    *variable = (Symbol){SYMBOL_VARIABLE, name, span, .type = type};
    return variable;
}

Typed *typed_hold(Arena *arena, Typed *block, Name name, Typed *value) {
    assert(block->kind == TYPED_BLOCK);
    Symbol *variable = typed_variable(arena, name, value->type, value->span);
    variable->is_unnamed = true;
    VEC_PUSH(arena, &block->items, typed_let(arena, variable, value));
    return typed_name(arena, variable, value->span);
}

Typed *typed_root(Typed *place) {
    while (place->kind == TYPED_FIELD)
        place = place->field.record;
    return place;
}

Pattern *pattern_new(Arena *arena, PatternKind kind, Span span) {
    Pattern *pattern = ARENA_NEW(arena, Pattern);
    *pattern = (Pattern){kind, .span = span};
    return pattern;
}

Typed *typed_move(Arena *arena, Typed *node) {
    Typed *moved = ARENA_NEW(arena, Typed);
    *moved = *node;
    return moved;
}

typedef struct {
    void (*visit)(Typed *child, void *context);
    void *context;
} Visitor;

// It passes over any that is NULL.
static void visit_all(Visitor visitor, Typed *const *children, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (children[i])
            visitor.visit(children[i], visitor.context);
}

#define VISIT(...)                                                                                 \
    visit_all(visitor, (Typed *[]){__VA_ARGS__}, COUNT_OF(((Typed *[]){__VA_ARGS__})))

static void visit_sequences(Visitor visitor, Typed *node) {
    switch (node->kind) {
    case TYPED_MAP:
        for (size_t i = 0; i < node->map.pairs.count; i++)
            VISIT(node->map.pairs.items[i].key, node->map.pairs.items[i].value);
        VISIT(node->map.fallback);
        break;
    case TYPED_RECORD:
        for (size_t i = 0; i < node->fields.count; i++)
            VISIT(node->fields.items[i].value);
        break;
    case TYPED_UPDATE:
        VISIT(node->update.base);
        for (size_t i = 0; i < node->update.changes.count; i++)
            VISIT(node->update.changes.items[i].value);
        break;
    case TYPED_CASE:
        VISIT(node->match->subject);
        for (size_t i = 0; i < node->match->arms.count; i++)
            VISIT(node->match->arms.items[i].guard, node->match->arms.items[i].body);
        break;
    case TYPED_CHAIN:
        VISIT(node->chain.first);
        for (size_t i = 0; i < node->chain.links.count; i++)
            VISIT(node->chain.links.items[i].operand);
        break;
    case TYPED_CALL:
        VISIT(node->call.callee);
        visit_all(visitor, node->call.arguments.items, node->call.arguments.count);
        break;
    case TYPED_IF:
        for (size_t i = 0; i < node->choice.branches.count; i++)
            VISIT(node->choice.branches.items[i].test, node->choice.branches.items[i].body);
        VISIT(node->choice.otherwise);
        break;
    default:
        visit_all(visitor, node->items.items, node->items.count);
    }
}

void typed_each_child(Typed *node, void (*visit)(Typed *child, void *context), void *context) {
    Visitor visitor = {visit, context};
    switch (node->kind) {
    case TYPED_ERROR:
    case TYPED_NONE:
    case TYPED_SCALAR:
    case TYPED_STRING:
    case TYPED_ENUM_CASE:
    case TYPED_NAME:
    case TYPED_FRACTION:
    case TYPED_BREAK:
    case TYPED_CONTINUE:
        break;
    case TYPED_SOME:
    case TYPED_NOT:
    case TYPED_NEGATE:
    case TYPED_TEXT:
    case TYPED_CONVERT:
    case TYPED_COUNT:
    case TYPED_ENTRY:
    case TYPED_DISCARD:
    case TYPED_SHOW:
    case TYPED_RETURN:
        VISIT(node->operand);
        break;
    case TYPED_LIST:
    case TYPED_SET:
    case TYPED_ARRAY:
    case TYPED_TUPLE:
    case TYPED_UPDATE:
    case TYPED_CASE:
    case TYPED_BLOCK:
    case TYPED_MAP:
    case TYPED_RECORD:
    case TYPED_CHAIN:
    case TYPED_CALL:
    case TYPED_IF:
        visit_sequences(visitor, node);
        break;
    case TYPED_OR_ELSE:
        VISIT(node->or_else.option, node->or_else.fallback);
        break;
    case TYPED_RANGE:
        VISIT(node->range.from, node->range.to, node->range.step);
        break;
    case TYPED_LAMBDA:
        VISIT(node->lambda.body);
        break;
    case TYPED_FIELD:
        VISIT(node->field.record);
        break;
    case TYPED_INDEX:
        VISIT(node->index.array, node->index.position);
        break;
    case TYPED_LET:
        VISIT(node->let.value);
        break;
    case TYPED_ASSIGN:
        VISIT(node->assignment.value, node->assignment.place);
        break;
    case TYPED_WHILE:
    case TYPED_FOR:
        VISIT(node->loop.source, node->loop.body);
        break;
    case TYPED_SCHEDULE:
        for (size_t i = 0; i < node->schedule.values.count; i++)
            VISIT(node->schedule.values.items[i]);
        VISIT(node->schedule.time);
        break;
    case TYPED_SEND:
        VISIT(node->send.message);
    }
}
