// What FIX's conventions say about a dictionary's fields, beyond their types.
#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "frontend/ipl/protocol/protocol.h"

static bool is_whole_record(const Declaration *declaration) {
    return declaration_is_record(declaration) && !declaration->is_broken;
}

static bool is_written_as(const Member *field, const char *type_name) {
    const TypeRef *type = ref_content(field->annotation);
    if (type->kind == REF_DECLARED)
        return type->declaration->kind == DECLARED_ALIAS &&
               strcmp(type->declaration->name.name, type_name) == 0;
    return type->kind == REF_NAME && strcmp(type->name.path, type_name) == 0;
}

static bool holds(Program *program, const Member *field, const char *primitive) {
    return scope_is_primitive(program, ref_content(field->annotation), primitive);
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
static Map find_holders(Program *program) {
    Map holders = {0};
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *record = program->declarations.items[i];
        for (size_t j = 0; is_whole_record(record) && j < record->members.count; j++) {
            Member *field = record->members.items[j];
            const Declaration *held = field->tag ? protocol_record_of(program, field) : NULL;
            if (declaration_is(held, DECLARED_GROUP) && !map_get(&holders, held))
                map_put(program->arena, &holders, held, field);
        }
    }
    return holders;
}

// A name is a reason only where the group would otherwise have no count.
static bool is_count(Program *program, const Map *holders, const Member *field) {
    if (is_written_as(field, "NumInGroup"))
        return true;
    if (field->index > 0 || !holds(program, field, "int"))
        return false;
    const Declaration *group = field->owner;
    const Member *holder = map_get(holders, group);
    Name tag = group->tag || !holder ? group->tag : holder->tag;
    return tag ? tag == member_tag(field) : sounds_like_count(field->name.name);
}

// Only an editor asks about it, and the checker never comes to the type that is written for it.
static void keep_counter(const Program *program, Declaration *group, Member *field) {
    const TypeRef *type = ref_content(field->annotation);
    group->counter = field;
    field->type = program->types->integer;
    if (type->kind == REF_NAME && type->name.file)
        index_type(program, type->name.file, (Identifier){type->name.path, type->span}, NULL,
                   scope_search(program, type->name.file, SPACE_TYPES, type->name.path).target);
}

// No entry holds the count, which is the length of the list.
static void take_count(Program *program, const Map *holders, Declaration *group) {
    Members fields = declaration_take_members(group);
    for (size_t i = 0; i < fields.count; i++) {
        Member *field = fields.items[i];
        if (group->count || !is_count(program, holders, field)) {
            declaration_add_member(program->arena, group, *field);
            continue;
        }
        group->count = field->name.name;
        keep_counter(program, group, field);
        if (field->tag || !group->tag)
            group->tag = member_tag(field);
    }
}

// Returns NULL for a record that has no field, or that starts with itself.
static Name first_tag(Program *program, const Declaration *record) {
    for (int depth = 0; record->members.count > 0 && depth < FRONTEND_MAX_NESTING; depth++) {
        const Member *field = record->members.items[0];
        record = protocol_record_of(program, field);
        if (!record || record->is_broken)
            return member_tag(field);
        if (record->kind == DECLARED_GROUP)
            return record->tag ? record->tag : member_tag(field);
    }
    return NULL;
}

void protocol_find_counts(Program *program) {
    Declarations all = program->declarations;
    Map holders = find_holders(program);
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i]->kind == DECLARED_GROUP && !all.items[i]->count)
            take_count(program, &holders, all.items[i]);
    for (size_t i = 0; i < all.count; i++)
        if (is_whole_record(all.items[i]))
            all.items[i]->first_tag = first_tag(program, all.items[i]);
}

static void find_raw_data(Program *program, const Declaration *record, Map *seen) {
    for (size_t i = 0; i < record->members.count; i++) {
        Member *field = record->members.items[i];
        field->is_data = (is_written_as(field, "data") || is_written_as(field, "XMLData")) &&
                         holds(program, field, "string");
        Member *length = i > 0 ? record->members.items[i - 1] : NULL;
        if (!field->is_data || !length || !holds(program, length, "int"))
            continue;
        field->length_tag = member_tag(length);
        length->is_length = true;
        if (set_add(program->arena, seen, member_tag(field)))
            VEC_PUSH(program->arena, &program->raw_tags,
                     ((RawTags){member_tag(field), member_tag(length)}));
    }
}

void protocol_find_raw_data(Program *program) {
    Map seen = {0};
    for (size_t i = 0; i < program->declarations.count; i++)
        if (is_whole_record(program->declarations.items[i]))
            find_raw_data(program, program->declarations.items[i], &seen);
}

static void note_tag(Program *program, Name tag, Map *seen) {
    if (!ipl_is_tag_number(tag, strlen(tag)) && set_add(program->arena, seen, tag))
        VEC_PUSH(program->arena, &program->odd_tags, tag);
}

// A component has no tag, and a group has its count's.
void protocol_find_odd_tags(Program *program) {
    Map seen = {0};
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *record = program->declarations.items[i];
        if (!is_whole_record(record) || record->kind == DECLARED_ACTION)
            continue;
        for (size_t j = 0; j < record->members.count; j++) {
            const Member *field = record->members.items[j];
            const Declaration *inner = protocol_record_of(program, field);
            bool is_group = declaration_is(inner, DECLARED_GROUP);
            if (is_group && inner->tag)
                note_tag(program, inner->tag, &seen);
            else if (!inner || inner == record || is_group)
                note_tag(program, member_tag(field), &seen);
        }
    }
}

static void make_set(Program *program, Member *field) {
    TypeRef *content = ref_content(field->annotation);
    const Declaration *type = scope_declaration(program, content);
    if (!declaration_is(type, DECLARED_ENUM) || !type->encoding.takes_several)
        return;
    TypeRef *set = ref_wrap(program->arena, FORM_SET, content);
    field->annotation =
        content == field->annotation ? set : ref_wrap(program->arena, FORM_OPTION, set);
}

void protocol_make_sets(Program *program) {
    for (size_t i = 0; i < program->declarations.count; i++) {
        const Declaration *record = program->declarations.items[i];
        for (size_t j = 0; is_whole_record(record) && j < record->members.count; j++)
            make_set(program, record->members.items[j]);
    }
}
