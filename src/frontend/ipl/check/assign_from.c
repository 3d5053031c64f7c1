// Writes out `assignFrom` as one assignment of a new record.
#include "frontend/ipl/check/transfer.h"

typedef struct {
    Span span;
    Name path; // NULL at the top.
    Node *source;
    Node *old;
} Merger;

static Node *merge_field(Checker *checker, const Member *member, void *context) {
    const Merger *merger = context;
    Name name = member->binder->name;
    Node *old = read_member(checker, merger->old, member);
    Node *value = takes_part(checker, member) ? counterpart(checker, merger->source, name) : NULL;
    if (!value)
        return old;
    Merger inner = {merger->span, join_path(checker, merger->path, name), value, old};
    if (term_is(member->type, TYPE_RECORD) && needs_parts(checker, member->type, value))
        return build_record(checker, member->type, merger->span, merge_field, &inner);
    Node *stored = adapt(checker, value, member->type, old);
    if (!stored)
        report_clash(checker, merger->span, inner.path, value, member);
    return stored ? stored : old;
}

void check_assign_from(Checker *checker, Node *call, Term *place_type) {
    Node *source = child(call, 1);
    Node *place = child(call, 2);
    bool is_sound = require_record(checker, source->span, infer_value(checker, source));
    if (!require_record(checker, place->span, place_type) || !is_sound)
        return;
    Node *block = typed_node(checker, NODE_BLOCK, checker->unit_type, call->span);
    Merger merger = {call->span, NULL, hold(checker, block, "source", source), place};
    checker->input.built_count = 0;
    Node *merged = build_record(checker, place_type, call->span, merge_field, &merger);
    if (!merged) {
        report_too_large(checker, call->span);
        return;
    }
    Node *assignment = node_around(checker->arena, NODE_ASSIGN, place);
    VEC_PUSH(checker->arena, &assignment->children, merged);
    VEC_PUSH(checker->arena, &block->children, assignment);
    *call = *block;
}
