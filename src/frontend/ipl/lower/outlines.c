// The names that the dictionary declares, picked or not, so that the host can tell a field that the
// model ignores from a misspelt one. hosts/venue/schema.h gives the format of these
// lists.
#include "frontend/ipl/lower/layout.h"
#include "frontend/ipl/namespace.h"

static Text list_new(Arena *arena) {
    Text list = {.arena = arena};
    text_format(&list, "%c", IPL_LIST_SEPARATOR);
    return list;
}

static void list_add(Text *list, const char *item) {
    text_format(list, "%s%c", item, IPL_LIST_SEPARATOR);
}

// The record that a field holds, alone or in a list, or NULL.
static const Node *record_within(const Program *program, const Binder *field) {
    Node *type = namespace_resolve(program, without_option(field->annotation));
    if (type->kind == NODE_COMPOUND_TYPE && type->number == TYPE_LIST)
        type = namespace_resolve(program, child(type, 0));
    if (type->kind == NODE_ENTRY)
        type = namespace_resolve(program, child(type, 0));
    return type->kind == NODE_RECORD_DECLARATION ? type : NULL;
}

int64_t outline_of(Layouts *layouts, const Node *record) {
    Arena *arena = layouts->b.module->arena;
    const Node *whole = record->traits->origin ? record->traits->origin : record;
    int64_t *place = map_get(&layouts->outline_places, whole);
    if (!place) {
        place = ARENA_NEW(arena, int64_t);
        *place = (int64_t)layouts->outlined.count;
        map_put(arena, &layouts->outline_places, whole, place);
        VEC_PUSH(arena, &layouts->outlined,
                 whole->traits->unnarrowed ? whole->traits->unnarrowed : whole);
    }
    return *place;
}

// In JSON a group's count comes from its array, so the name is allowed in an entry or beside it.
static const char *outline_text(Layouts *layouts, const Node *record) {
    Arena *arena = layouts->b.module->arena;
    Text list = list_new(arena);
    for (size_t i = 0; i < record->binders.count; i++) {
        const Binder *field = &record->binders.items[i];
        const Node *inner = record_within(layouts->lowerer->program, field);
        list_add(&list,
                 inner ? arena_format(arena, "%s=%d", field->name, (int)outline_of(layouts, inner))
                       : field->name);
        if (inner && inner->traits->count)
            list_add(&list, inner->traits->count);
    }
    if (record->traits->count)
        list_add(&list, record->traits->count);
    return text_string(&list);
}

// Each outline may ask for more.
IrNode *describe_outlines(Layouts *layouts) {
    IrNodes texts = {0};
    for (size_t i = 0; i < layouts->outlined.count; i++)
        ir_append(layouts->b, &texts,
                  ir_text(layouts->b, outline_text(layouts, layouts->outlined.items[i])));
    return ir_list_of(layouts->b, &ir_string_type, &texts);
}

const char *describe_message_names(const Program *program) {
    Text list = list_new(program->arena);
    for (size_t i = 0; i < program->top->children.count; i++) {
        const Node *node = child(program->top, i);
        if (!has_role(node, ROLE_MESSAGE))
            continue;
        list_add(&list, node->name.name);
        list_add(&list, namespace_qualify(program, node->span, node->name.name));
    }
    return text_string(&list);
}

const char *describe_odd_tags(const Program *program) {
    Text list = list_new(program->arena);
    for (size_t i = 0; i < program->odd_tags.count; i++)
        list_add(&list, program->odd_tags.items[i]);
    return text_string(&list);
}
