// The description is the constant that the module's entry returns, laid out as
// hosts/venue/schema.h has it. So the prover and the simulator go by the same one.
#include "prover/protocol.h"

#include <assert.h>

#define MEMBER(node, Type, member) ((node)->operands[WORD_OF(Type, member)])
#define NUMBER(node, Type, member) (MEMBER(node, Type, member)->scalar)
#define TEXT(arena, node, Type, member) text_of(arena, MEMBER(node, Type, member))

static const char *text_of(Arena *arena, const IrNode *node) {
    assert(node->op == IR_STRING);
    return arena_copy(arena, node->string.bytes, node->string.size);
}

static const Field *read_field(Arena *arena, const IrNode *node) {
    Field *field = ARENA_NEW(arena, Field);
    *field = (Field){
        .label = TEXT(arena, node, IplField, label),
        .tag = TEXT(arena, node, IplField, tag),
        .opening_tag = TEXT(arena, node, IplField, length_tag),
        .first_tag = TEXT(arena, node, IplField, first_tag),
        .union_type = TEXT(arena, node, IplField, union_type),
        .role = (IplFieldRole)NUMBER(node, IplField, role),
        .index = (size_t)NUMBER(node, IplField, index),
        .is_data = NUMBER(node, IplField, is_data),
        .has_default = NUMBER(node, IplField, has_default),
        .is_derived = NUMBER(node, IplField, is_derived),
    };
    if (!*field->opening_tag)
        field->opening_tag = field->tag;
    const IrNode *codes = MEMBER(node, IplField, codes);
    for (size_t i = 0; i < codes->count; i++)
        VEC_PUSH(arena, &field->codes, text_of(arena, codes->operands[i]));
    const IrNode *parts = MEMBER(node, IplField, parts);
    for (size_t i = 0; i < parts->count; i++)
        if (NUMBER(parts->operands[i], IplField, index) != IPL_NO_INDEX)
            VEC_PUSH(arena, &field->parts, read_field(arena, parts->operands[i]));
    return field;
}

const Field *protocol_part_at(const Field *owner, size_t index) {
    for (size_t i = 0; i < owner->parts.count; i++)
        if (owner->parts.items[i]->index == index)
            return owner->parts.items[i];
    return NULL;
}

static void find_open_enums(Arena *arena, Map *open, const Field *field, const IrType *type) {
    while (type->kind == TYPE_OPTION || type->kind == TYPE_LIST || type->kind == TYPE_SET)
        type = type->parts[0];
    if (*field->union_type)
        set_add(arena, open, type);
    for (size_t i = 0; i < field->parts.count; i++)
        find_open_enums(arena, open, field->parts.items[i],
                        type->parts[field->parts.items[i]->index]);
}

// What is scheduled has a time, and what is sent has none.
static bool can_schedule(Arena *arena, const IrNode *node, Map *seen) {
    bool is_post = node->op == IR_RECORD && node->count == sizeof(IplSent) / sizeof(IplValue) &&
                   MEMBER(node, IplSent, message)->type == &ir_opaque_type;
    if (is_post && MEMBER(node, IplSent, due)->op != IR_EMPTY)
        return true;
    if (node->op == IR_CALL && set_add(arena, seen, node->function) &&
        can_schedule(arena, node->function->body, seen))
        return true;
    for (size_t i = 0; i < node->count; i++)
        if (can_schedule(arena, node->operands[i], seen))
            return true;
    return false;
}

static Event read_event(Arena *arena, const IrModule *module, const IrNode *protocol,
                        size_t index) {
    const IrNode *node = MEMBER(protocol, IplProtocol, events)->operands[index];
    const IrFunction *function = module->callbacks.items[NUMBER(node, IplEvent, callback)];
    const IrNode *content = MEMBER(node, IplEvent, content);
    return (Event){
        .name = TEXT(arena, node, IplEvent, name),
        .index = index,
        .is_action = MEMBER(node, IplEvent, code)->string.size == 0,
        .is_outbound = NUMBER(node, IplEvent, is_outbound),
        .schedules = can_schedule(arena, function->body, &(Map){0}),
        .handlers = (unsigned)NUMBER(node, IplEvent, handlers),
        .function = function,
        .type = function->params.items[1]->type->parts[0],
        .content = read_field(arena, content),
    };
}

Protocol protocol_read(Arena *arena, const IrModule *module) {
    if (module->host != &ipl_venue_schema)
        return (Protocol){0};
    const IrNode *node = ir_last(ir_last(module->entry->body));
    assert(node->op == IR_RECORD && node->count == sizeof(IplProtocol) / sizeof(IplValue));
    Protocol protocol = {
        .current_state = module->callbacks.items[NUMBER(node, IplProtocol, current_state)],
        .enter_state = module->callbacks.items[NUMBER(node, IplProtocol, enter_state)],
        .reads_clock = NUMBER(node, IplProtocol, reads_clock),
    };
    for (size_t i = 0; i < MEMBER(node, IplProtocol, events)->count; i++) {
        Event event = read_event(arena, module, node, i);
        VEC_PUSH(arena, &protocol.events, event);
        if (!event.is_outbound)
            find_open_enums(arena, &protocol.open_enums, event.content, event.type);
    }
    return protocol;
}
