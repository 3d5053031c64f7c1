// The steps of expanding a protocol, in their order. Each works on the program's top level.
#ifndef IPL_FRONTEND_IPL_PROTOCOL_STEPS_H
#define IPL_FRONTEND_IPL_PROTOCOL_STEPS_H

#include "frontend/ipl/namespace.h"

// customise.c: attributes, `extend`, `using`, `overrideFieldTypes` and `precision`.
void protocol_customise(Program *program);

// wire.c: what FIX implies about the dictionary's fields.
void protocol_find_counts(Program *program);
void protocol_find_raw_data(Program *program);
void protocol_find_odd_tags(Program *program);

// picks.c: each `message` becomes a record, and each `repeatingGroup` narrows one.
void protocol_pick(Program *program);

// events.c
void protocol_list_events(Program *program);
void protocol_check_flows(const Program *program);

// state.c: each `internal` block becomes a record and a `let`.
void protocol_declare_state(Program *program);

// wire.c: a field whose enum takes several values holds a set.
void protocol_make_sets(Program *program);

// functions.c: each condition, default and handler becomes a function.
void protocol_make_functions(Program *program);

static inline Node *add_to_top(Program *program, Node *node) {
    VEC_PUSH(program->arena, &program->top->children, node);
    return node;
}

// The record's declaration that a field has as its type or as its option's content, or NULL.
static inline Node *record_of_field(const Program *program, const Binder *field) {
    Node *type = namespace_resolve(program, without_option(field->annotation));
    return type->kind == NODE_RECORD_DECLARATION ? type : NULL;
}

#endif
