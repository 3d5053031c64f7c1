// An `internal` block is a variable of a record type. Dotted fields make records within that.
#include "frontend/ipl/protocol/steps.h"

// A record's declaration, and the literal that it starts as. Their fields are in step.
typedef struct {
    Node *record;
    Node *literal;
} Block;

static Block new_block(Program *program, Binder name) {
    Block block = {node_declaration(program->arena, NODE_RECORD_DECLARATION, name),
                   node_new(program->arena, NODE_RECORD, name.span)};
    block.record->traits->role = ROLE_STATE;
    add_to_top(program, block.record);
    return block;
}

static void add_field(const Program *program, Block block, Binder field, Node *value) {
    VEC_PUSH(program->arena, &block.record->binders, field);
    VEC_PUSH(program->arena, &block.literal->binders, ((Binder){field.name, .span = field.span}));
    VEC_PUSH(program->arena, &block.literal->children, value);
}

// Whether the fields within it are assignable is for each of them to say.
static Block add_inner_block(Program *program, Block block, Name name, Span span) {
    Block inner = new_block(program, (Binder){name, .span = span});
    Binder field = {name, span, inner.record, .traits = ARENA_NEW(program->arena, MemberTraits)};
    field.traits->is_assignable = true;
    add_field(program, block, field, inner.literal);
    return inner;
}

// `path` is what is left of the field's name.
static void place_field(Program *program, Block block, Binder field, Name path) {
    Name rest = NULL;
    Name name = first_segment(program, path, &rest);
    const Binder *earlier = find_binder(program, block.record, name);
    if (earlier && rest && has_role(earlier->annotation, ROLE_STATE)) {
        Node *literal = child(block.literal, (size_t)(earlier - block.record->binders.items));
        place_field(program, (Block){earlier->annotation, literal}, field, rest);
    } else if (earlier) {
        report_duplicate(program, &field, earlier->span);
    } else if (rest) {
        place_field(program, add_inner_block(program, block, name, field.span), field, rest);
    } else {
        Node *initial = field.traits->initial;
        field.name = name;
        add_field(program, block, field,
                  initial ? initial : node_new(program->arena, NODE_ZERO, field.span));
    }
}

static void become_let(Program *program, Node *node) {
    Block block = new_block(program, node->name);
    block.record->is_broken = node->is_broken;
    for (size_t i = 0; i < node->binders.count && !node->is_broken; i++)
        place_field(program, block, node->binders.items[i], node->binders.items[i].name);
    node->kind = NODE_LET;
    node->name.annotation = block.record;
    node->children.count = 0;
    VEC_PUSH(program->arena, &node->children, block.literal);
    VEC_PUSH(program->arena, &program->blocks, node);
}

void protocol_declare_state(Program *program) {
    for (size_t i = 0; i < program->top->children.count; i++)
        if (child(program->top, i)->kind == NODE_INTERNAL)
            become_let(program, child(program->top, i));
}
