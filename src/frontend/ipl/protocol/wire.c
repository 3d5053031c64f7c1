// What FIX's conventions say about a dictionary's fields, beyond their types.
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "frontend/ipl/protocol/steps.h"

static bool is_whole_record(const Node *node) {
    return node->kind == NODE_RECORD_DECLARATION && !node->is_broken;
}

static bool is_written_as(const Binder *field, const char *type_name) {
    const Node *type = without_option(field->annotation);
    return (type->kind == NODE_NAME || type->kind == NODE_ALIAS) &&
           strcmp(type->name.name, type_name) == 0;
}

static bool holds(const Program *program, const Binder *field, const char *primitive) {
    return namespace_is_primitive(program, without_option(field->annotation), primitive);
}

static bool starts_with_word(Name name, const char *word) {
    size_t size = strlen(word);
    return strncasecmp(name, word, size) == 0 && !islower((unsigned char)name[size]);
}

static bool sounds_like_count(Name name) {
    size_t size = strlen(name);
    return starts_with_word(name, "No") || starts_with_word(name, "Num") ||
           strcmp(name, "count") == 0 ||
           (size >= strlen("Count") && strcmp(name + size - strlen("Count"), "Count") == 0);
}

// From each group to the first field that holds it and has a tag.
static Map find_holders(const Program *program) {
    Map holders = {0};
    for (size_t i = 0; i < program->top->children.count; i++) {
        const Node *record = child(program->top, i);
        for (size_t j = 0; is_whole_record(record) && j < record->binders.count; j++) {
            MemberTraits *field = record->binders.items[j].traits;
            const Node *held =
                field->tag ? record_of_field(program, &record->binders.items[j]) : NULL;
            if (has_role(held, ROLE_GROUP) && !map_get(&holders, held))
                map_put(program->arena, &holders, held, field);
        }
    }
    return holders;
}

// A name is a reason only where the group would otherwise have no count.
static bool is_count(const Program *program, const Map *holders, const Node *group,
                     const Binder *field) {
    if (is_written_as(field, "NumInGroup"))
        return true;
    if (field != group->binders.items || !holds(program, field, "int"))
        return false;
    const MemberTraits *holder = map_get(holders, group);
    Name tag = group->traits->tag || !holder ? group->traits->tag : holder->tag;
    return tag ? tag == tag_of(field) : sounds_like_count(field->name);
}

// No entry holds the count, which is the length of the list.
static void take_count(const Program *program, const Map *holders, Node *group) {
    size_t count = group->binders.count;
    for (size_t i = 0; i < count && !group->traits->count; i++) {
        Binder *field = &group->binders.items[i];
        if (!is_count(program, holders, group, field))
            continue;
        group->traits->count = field->name;
        if (field->traits->tag || !group->traits->tag)
            group->traits->tag = tag_of(field);
        memmove(field, field + 1, (--group->binders.count - i) * sizeof *field);
        forget_binders(group);
    }
}

// Returns NULL for a record that has no field, or that starts with itself.
static Name first_tag(const Program *program, const Node *record) {
    for (int depth = 0; record->binders.count > 0 && depth < FRONTEND_MAX_NESTING; depth++) {
        const Binder *field = &record->binders.items[0];
        record = record_of_field(program, field);
        if (!record || record->is_broken)
            return tag_of(field);
        if (record->traits->role == ROLE_GROUP)
            return record->traits->tag ? record->traits->tag : tag_of(field);
    }
    return NULL;
}

void protocol_find_counts(Program *program) {
    const Node *top = program->top;
    Map holders = find_holders(program);
    for (size_t i = 0; i < top->children.count; i++)
        if (has_role(child(top, i), ROLE_GROUP))
            take_count(program, &holders, child(top, i));
    for (size_t i = 0; i < top->children.count; i++)
        if (is_whole_record(child(top, i)))
            child(top, i)->traits->first_tag = first_tag(program, child(top, i));
}

static void find_raw_data(Program *program, const Node *record, Map *seen) {
    for (size_t i = 0; i < record->binders.count; i++) {
        const Binder *field = &record->binders.items[i];
        field->traits->is_data =
            (is_written_as(field, "data") || is_written_as(field, "XMLData")) &&
            holds(program, field, "string");
        if (!field->traits->is_data || i == 0 || !holds(program, field - 1, "int"))
            continue;
        const Binder *length = field - 1;
        field->traits->length_tag = tag_of(length);
        length->traits->is_length = true;
        if (set_add(program->arena, seen, tag_of(field)))
            VEC_PUSH(program->arena, &program->raw_tags,
                     ((RawTags){tag_of(field), tag_of(length)}));
    }
}

void protocol_find_raw_data(Program *program) {
    Map seen = {0};
    for (size_t i = 0; i < program->top->children.count; i++)
        if (is_whole_record(child(program->top, i)))
            find_raw_data(program, child(program->top, i), &seen);
}

static void note_tag(Program *program, Name tag, Map *seen) {
    if (tag && !ipl_is_tag_number(tag, strlen(tag)) && set_add(program->arena, seen, tag))
        VEC_PUSH(program->arena, &program->odd_tags, tag);
}

// A component has no tag, and a group has its count's.
void protocol_find_odd_tags(Program *program) {
    Map seen = {0};
    for (size_t i = 0; i < program->top->children.count; i++) {
        const Node *record = child(program->top, i);
        if (!is_whole_record(record) || has_role(record, ROLE_ACTION))
            continue;
        for (size_t j = 0; j < record->binders.count; j++) {
            const Binder *field = &record->binders.items[j];
            const Node *inner = record_of_field(program, field);
            if (has_role(inner, ROLE_GROUP) && inner->traits->tag)
                note_tag(program, inner->traits->tag, &seen);
            else if (!inner || inner == record || has_role(inner, ROLE_GROUP))
                note_tag(program, tag_of(field), &seen);
        }
    }
}

static void make_set(const Program *program, Binder *field) {
    Node *content = without_option(field->annotation);
    const Node *type = namespace_resolve(program, content);
    if (type->kind != NODE_ENUM_DECLARATION || !type->traits->encoding.takes_several)
        return;
    Node *set = node_compound_type(program->arena, TYPE_SET, content);
    field->annotation =
        content == field->annotation ? set : node_compound_type(program->arena, TYPE_OPTION, set);
}

void protocol_make_sets(Program *program) {
    for (size_t i = 0; i < program->top->children.count; i++) {
        const Node *node = child(program->top, i);
        for (size_t j = 0; is_whole_record(node) && j < node->binders.count; j++)
            make_set(program, &node->binders.items[j]);
    }
}
