// FIX Orchestra, in which one element refers to another by number. An element may have variants
// for other scenarios, and of those only the first is read, unless the base one is there.
#include <string.h>

#include "frontend/ipl/dictionary/builder.h"

enum {
    MAX_BASE_TYPES = 16 // In a row. More would be a cycle.
};

typedef struct {
    Builder *builder;
    const Element *root;
    Map datatypes; // From a name to its element.
    // These lead to Definitions.
    Map types;
    Map fields;
    Map components;
    Map groups;
    Map messages;
    VEC(const Element *) structures;
    VEC(Declaration *) owners; // One for each of those.
} Orchestra;

static bool is_base(const Element *element) {
    const char *scenario = xml_attribute(element, "scenario");
    return !scenario || strcmp(scenario, "base") == 0;
}

typedef void ReadElement(Orchestra *orchestra, const Element *element, Name key);

static void read_section(Orchestra *orchestra, const char *section, const char *key_attribute,
                         const Map *table, ReadElement *read) {
    for (int round = 0; round < 2; round++) {
        for (const Element *at = xml_section(orchestra->root, section); at; at = at->next) {
            if (is_base(at) != (round == 0))
                continue;
            Name key = dictionary_attribute(orchestra->builder, at, key_attribute);
            if (!map_get(table, key))
                read(orchestra, at, key);
        }
    }
}

static void note_datatype(Orchestra *orchestra, const Element *element, Name name) {
    const Element **kept = ARENA_NEW(orchestra->builder->arena, const Element *);
    *kept = element;
    map_put(orchestra->builder->arena, &orchestra->datatypes, name, (void *)kept);
}

// A type that the standard lacks is its base type, or else a string.
static TypeRef *plain_type(Orchestra *orchestra, const char *name) {
    Builder *builder = orchestra->builder;
    for (int i = 0; name && i < MAX_BASE_TYPES; i++) {
        TypeRef *type = dictionary_standard_type(builder, name);
        const Element **datatype =
            (const Element **)map_get(&orchestra->datatypes, names_intern(builder->names, name));
        if (type)
            return type;
        name = datatype ? xml_attribute(*datatype, "baseType") : NULL;
    }
    return dictionary_standard_type(builder, "String");
}

static Name without_suffix(Builder *builder, Name name) {
    const char *suffix = strstr(name + 1, "CodeSet");
    bool is_at_end = suffix && strcmp(suffix, "CodeSet") == 0;
    return is_at_end ? names_intern_bytes(builder->names, name, (size_t)(suffix - name)) : name;
}

static void read_code_set(Orchestra *orchestra, const Element *element, Name key) {
    Builder *builder = orchestra->builder;
    const char *base = xml_attribute(element, "type");
    if (!xml_child(element, "code")) {
        dictionary_define(builder, &orchestra->types, key,
                          (Definition){.type = plain_type(orchestra, base)});
        return;
    }
    Name name = without_suffix(builder, dictionary_name(builder, element, "name"));
    Declaration *codes = dictionary_declare(builder, DECLARED_ENUM, name, element);
    codes->encoding = dictionary_encoding(base);
    for (const Element *code = element->first_child; code; code = code->next)
        if (xml_is(code, "code"))
            dictionary_add_case(builder, codes, dictionary_attribute(builder, code, "name"),
                                dictionary_attribute(builder, code, "value"), code);
    dictionary_define(builder, &orchestra->types, key, (Definition){.type = &codes->self});
}

static void read_field(Orchestra *orchestra, const Element *element, Name tag) {
    Builder *builder = orchestra->builder;
    Name type = dictionary_attribute(builder, element,
                                     xml_attribute(element, "codeSet") ? "codeSet" : "type");
    const Definition *codes = map_get(&orchestra->types, type);
    dictionary_define(
        builder, &orchestra->fields, tag,
        (Definition){dictionary_name(builder, element, "name"), tag,
                     codes ? codes->type : plain_type(orchestra, type),
                     dictionary_union_type(builder, xml_attribute(element, "unionDataType"))});
}

// The members wait until every component and group is known.
static Declaration *declare(Orchestra *orchestra, const Element *element, DeclarationKind kind,
                            Map *table, Name key) {
    Builder *builder = orchestra->builder;
    Name name = dictionary_name(builder, element, "name");
    Declaration *record = dictionary_declare(builder, kind, name, element);
    const Element *structure = xml_child(element, "structure");
    dictionary_define(builder, table, key, (Definition){name, .type = &record->self});
    VEC_PUSH(builder->arena, &orchestra->structures, structure ? structure : element);
    VEC_PUSH(builder->arena, &orchestra->owners, record);
    return record;
}

static void read_component(Orchestra *orchestra, const Element *element, Name id) {
    declare(orchestra, element, DECLARED_RECORD, &orchestra->components, id);
}

static void read_group(Orchestra *orchestra, const Element *element, Name id) {
    Declaration *group = declare(orchestra, element, DECLARED_GROUP, &orchestra->groups, id);
    const Element *reference = xml_child(element, "numInGroup");
    if (!reference) {
        diagnostics_error(orchestra->builder->diagnostics, element->span,
                          "this group needs a `numInGroup`");
        return;
    }
    dictionary_set_count(group, dictionary_look_up(orchestra->builder, &orchestra->fields,
                                                   reference, "id", "field"));
}

static void read_message(Orchestra *orchestra, const Element *element, Name name) {
    declare(orchestra, element, DECLARED_MESSAGE, &orchestra->messages, name)->tag =
        dictionary_attribute(orchestra->builder, element, "msgType");
}

static const Definition *referent(Orchestra *orchestra, const Element *reference) {
    Builder *builder = orchestra->builder;
    if (xml_is(reference, "fieldRef"))
        return dictionary_look_up(builder, &orchestra->fields, reference, "id", "field");
    if (xml_is(reference, "componentRef"))
        return dictionary_look_up(builder, &orchestra->components, reference, "id", "component");
    return xml_is(reference, "groupRef")
               ? dictionary_look_up(builder, &orchestra->groups, reference, "id", "group")
               : NULL;
}

static void read_members(Orchestra *orchestra, Declaration *owner, const Element *structure) {
    for (const Element *at = structure->first_child; at; at = at->next) {
        const char *presence = xml_attribute(at, "presence");
        if (!presence || strcmp(presence, "forbidden") != 0)
            dictionary_add_field(orchestra->builder, owner, referent(orchestra, at),
                                 presence && strcmp(presence, "required") == 0, at);
    }
}

// Returns NULL if the text names no version of FIX.
static const char *begin_string_in(Builder *builder, const char *text) {
    const char *version = text ? strstr(text, "FIX.4.") : NULL;
    if (version)
        return arena_format(builder->arena, "%.7s", version);
    bool is_later =
        text && (strstr(text, "FIX.5") || strstr(text, "FIX.Latest") || strstr(text, "FIXT"));
    return is_later ? "FIXT.1.1" : NULL;
}

void dictionary_read_orchestra(Builder *builder, const Element *root) {
    Orchestra orchestra = {builder, .root = root};
    const char *begin_string = begin_string_in(builder, xml_attribute(root, "version"));
    if (!begin_string)
        begin_string = begin_string_in(builder, xml_attribute(root, "name"));
    builder->file->begin_string = begin_string;
    read_section(&orchestra, "datatypes", "name", &orchestra.datatypes, note_datatype);
    read_section(&orchestra, "codeSets", "name", &orchestra.types, read_code_set);
    read_section(&orchestra, "fields", "id", &orchestra.fields, read_field);
    read_section(&orchestra, "components", "id", &orchestra.components, read_component);
    read_section(&orchestra, "groups", "id", &orchestra.groups, read_group);
    read_section(&orchestra, "messages", "name", &orchestra.messages, read_message);
    for (size_t i = 0; i < orchestra.owners.count; i++)
        read_members(&orchestra, orchestra.owners.items[i], orchestra.structures.items[i]);
}
