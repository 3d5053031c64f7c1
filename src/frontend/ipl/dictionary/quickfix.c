// QuickFIX's dictionaries, in which one element refers to another by name.
//
// A group there is written out where it is used, and has only the name of its count. If it is all
// that a component holds, it takes that component's place, as in Orchestra.
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "frontend/ipl/dictionary/builder.h"

typedef struct {
    Builder *builder;
    // These lead to Definitions.
    Map fields;
    Map components;
    Map groups; // By what they hold, so that the same group in two messages is one type.
} QuickFix;

static void read_members(QuickFix *quickfix, Declaration *owner, const Element *element);

static TypeRef *read_values(Builder *builder, const Element *field, Name name, Name base) {
    Declaration *values = dictionary_declare(builder, DECLARED_ENUM, name, field);
    values->encoding = dictionary_encoding(base);
    for (const Element *value = field->first_child; value; value = value->next) {
        if (!xml_is(value, "value"))
            continue;
        Name code = dictionary_attribute(builder, value, "enum");
        const char *description = xml_attribute(value, "description");
        dictionary_add_case(builder, values, description && *description ? description : code, code,
                            value);
    }
    return &values->self;
}

static void read_field(QuickFix *quickfix, const Element *element) {
    Builder *builder = quickfix->builder;
    Name name = dictionary_name(builder, element, "name");
    Name base = dictionary_attribute(builder, element, "type");
    TypeRef *type = xml_child(element, "value") ? read_values(builder, element, name, base)
                                                : dictionary_standard_type(builder, base);
    const char *key = xml_attribute(element, "name");
    const char *allows_others = xml_attribute(element, "allowOtherValues");
    bool is_open = allows_others && strcasecmp(allows_others, "true") == 0;
    dictionary_define(builder, &quickfix->fields, names_intern(builder->names, key ? key : ""),
                      (Definition){name, dictionary_attribute(builder, element, "number"),
                                   type ? type : dictionary_standard_type(builder, "String"),
                                   is_open ? dictionary_union_type(builder, base) : NULL});
}

static void read_group(QuickFix *quickfix, Declaration *group, const Element *element) {
    dictionary_set_count(
        group, dictionary_look_up(quickfix->builder, &quickfix->fields, element, "name", "field"));
    read_members(quickfix, group, element);
}

static Name contents_of(Builder *builder, const Declaration *group) {
    Text text = {.arena = builder->arena};
    text_add(&text, group->count ? group->count : "");
    for (size_t i = 0; i < group->members.count; i++) {
        const Member *field = group->members.items[i];
        const TypeRef *type = ref_content(field->annotation);
        text_format(&text, " %s %d %p", field->name.name, type == field->annotation,
                    (const void *)type);
    }
    return names_intern(builder->names, text_string(&text));
}

// Its type has its owner's name too, since two messages may give one count different entries.
static const Definition *read_inner_group(QuickFix *quickfix, const Declaration *owner,
                                          const Element *element) {
    Builder *builder = quickfix->builder;
    Name name = dictionary_name(builder, element, "name");
    Name full_name = names_format(builder->names, "%s.%s", owner->name.name, name);
    Declaration *group = declaration_new(builder->arena, DECLARED_GROUP, builder->file,
                                         (Identifier){full_name, element->span});
    read_group(quickfix, group, element);
    Name contents = contents_of(builder, group);
    if (!map_get(&quickfix->groups, contents)) {
        dictionary_define(builder, &quickfix->groups, contents,
                          (Definition){name, .type = &group->self});
        VEC_PUSH(builder->arena, &builder->file->declarations, group);
    }
    return map_get(&quickfix->groups, contents);
}

static void read_members(QuickFix *quickfix, Declaration *owner, const Element *element) {
    Builder *builder = quickfix->builder;
    for (const Element *at = element ? element->first_child : NULL; at; at = at->next) {
        const Definition *member = NULL;
        if (xml_is(at, "field"))
            member = dictionary_look_up(builder, &quickfix->fields, at, "name", "field");
        else if (xml_is(at, "component"))
            member = dictionary_look_up(builder, &quickfix->components, at, "name", "component");
        else if (xml_is(at, "group"))
            member = read_inner_group(quickfix, owner, at);
        const char *required = xml_attribute(at, "required");
        dictionary_add_field(builder, owner, member, required && strcasecmp(required, "Y") == 0,
                             at);
    }
}

static bool holds_one_group(const Element *component) {
    const Element *first = component->first_child;
    return first && !first->next && xml_is(first, "group");
}

static void read_components(QuickFix *quickfix, const Element *first) {
    Builder *builder = quickfix->builder;
    VEC(Declaration *) records = {0};
    for (const Element *at = first; at; at = at->next) {
        Name name = dictionary_name(builder, at, "name");
        const char *key = xml_attribute(at, "name");
        VEC_PUSH(builder->arena, &records,
                 dictionary_declare(builder, holds_one_group(at) ? DECLARED_GROUP : DECLARED_RECORD,
                                    name, at));
        dictionary_define(builder, &quickfix->components,
                          names_intern(builder->names, key ? key : ""),
                          (Definition){name, .type = &VEC_LAST(&records)->self});
    }
    size_t i = 0;
    for (const Element *at = first; at; at = at->next, i++) {
        if (holds_one_group(at))
            read_group(quickfix, records.items[i], at->first_child);
        else
            read_members(quickfix, records.items[i], at);
    }
}

static Definition read_envelope(QuickFix *quickfix, const Element *root, const char *section,
                                const char *name) {
    Builder *builder = quickfix->builder;
    Declaration *record =
        dictionary_declare(builder, DECLARED_RECORD, names_intern(builder->names, name), root);
    read_members(quickfix, record, xml_child(root, section));
    return (Definition){record->name.name, .type = &record->self};
}

// FIX 5 leaves the header's data fields out of every list, so only a name pairs one with its
// length.
static void pair_data_with_lengths(QuickFix *quickfix, const Element *first_field) {
    Builder *builder = quickfix->builder;
    Declaration *pairs = dictionary_declare(builder, DECLARED_RECORD,
                                            names_intern(builder->names, "FIX.Data"), first_field);
    for (const Element *at = first_field; at; at = at->next) {
        const char *name = xml_attribute(at, "name");
        const char *type = xml_attribute(at, "type");
        if (!name || !type || (strcasecmp(type, "data") != 0 && strcasecmp(type, "XMLData") != 0))
            continue;
        const Definition *length =
            map_get(&quickfix->fields, names_format(builder->names, "%sLen", name));
        if (!length)
            length = map_get(&quickfix->fields, names_format(builder->names, "%sLength", name));
        dictionary_add_field(builder, pairs, length, false, at);
        dictionary_add_field(
            builder, pairs,
            length ? dictionary_look_up(builder, &quickfix->fields, at, "name", "field") : NULL,
            false, at);
    }
}

static void read_version(Builder *builder, const Element *root) {
    const char *major = xml_attribute(root, "major");
    const char *minor = xml_attribute(root, "minor");
    if (major && minor)
        builder->file->begin_string =
            strcmp(major, "4") == 0 ? arena_format(builder->arena, "FIX.4.%s", minor) : "FIXT.1.1";
}

void dictionary_read_quickfix(Builder *builder, const Element *root) {
    QuickFix quickfix = {.builder = builder};
    read_version(builder, root);
    for (const Element *at = xml_section(root, "fields"); at; at = at->next)
        read_field(&quickfix, at);
    read_components(&quickfix, xml_section(root, "components"));
    Definition header = read_envelope(&quickfix, root, "header", "StandardHeader");
    Definition trailer = read_envelope(&quickfix, root, "trailer", "StandardTrailer");
    for (const Element *at = xml_section(root, "messages"); at; at = at->next) {
        Declaration *message =
            dictionary_declare(builder, DECLARED_MESSAGE, dictionary_name(builder, at, "name"), at);
        message->tag = dictionary_attribute(builder, at, "msgtype");
        dictionary_add_field(builder, message, &header, true, at);
        read_members(&quickfix, message, at);
        dictionary_add_field(builder, message, &trailer, true, at);
    }
    if (xml_section(root, "fields"))
        pair_data_with_lengths(&quickfix, xml_section(root, "fields"));
}
