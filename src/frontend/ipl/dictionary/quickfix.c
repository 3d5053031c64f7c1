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

static void read_members(QuickFix *quickfix, Node *owner, const Element *element);

static void read_field(QuickFix *quickfix, const Element *element) {
    Builder *builder = quickfix->builder;
    Name name = name_attribute(builder, element, "name");
    Name base = required_attribute(builder, element, "type");
    Node *type = find_standard_type(builder, base);
    if (xml_child(element, "value")) {
        type = add_declaration(builder, NODE_ENUM_DECLARATION, ROLE_ENUM, name, element);
        type->traits->encoding = encoding_of_type(base);
    }
    for (const Element *value = element->first_child; value; value = value->next) {
        if (!xml_is(value, "value"))
            continue;
        Name code = required_attribute(builder, value, "enum");
        const char *description = xml_attribute(value, "description");
        add_case(builder, type, description && *description ? description : code, code, value);
    }
    const char *key = xml_attribute(element, "name");
    const char *allows_others = xml_attribute(element, "allowOtherValues");
    bool is_open = allows_others && strcasecmp(allows_others, "true") == 0;
    define(builder, &quickfix->fields, names_intern(builder->names, key ? key : ""),
           (Definition){name, required_attribute(builder, element, "number"),
                        type ? type : find_standard_type(builder, "String"),
                        is_open ? union_type_named(builder, base) : NULL});
}

static void read_group(QuickFix *quickfix, Node *group, const Element *element) {
    set_count(group, look_up(quickfix->builder, &quickfix->fields, element, "name", "field"));
    read_members(quickfix, group, element);
}

static Name contents_of(Builder *builder, const Node *group) {
    Text text = {.arena = builder->arena};
    text_add(&text, group->traits->count ? group->traits->count : "");
    for (size_t i = 0; i < group->binders.count; i++) {
        const Binder *field = &group->binders.items[i];
        const Node *type = without_option(field->annotation);
        text_format(&text, " %s %d %p", field->name, type == field->annotation, (const void *)type);
    }
    return names_intern(builder->names, text_string(&text));
}

// Its type has its owner's name too, since two messages may give one count different entries.
static const Definition *read_inner_group(QuickFix *quickfix, const Node *owner,
                                          const Element *element) {
    Builder *builder = quickfix->builder;
    Name name = name_attribute(builder, element, "name");
    Name full_name = names_format(builder->names, "%s.%s", owner->name.name, name);
    Node *group = node_declaration(builder->arena, NODE_RECORD_DECLARATION,
                                   (Binder){full_name, .span = element->span});
    group->traits->role = ROLE_GROUP;
    read_group(quickfix, group, element);
    Name contents = contents_of(builder, group);
    if (!map_get(&quickfix->groups, contents)) {
        define(builder, &quickfix->groups, contents, (Definition){name, .type = group});
        VEC_PUSH(builder->arena, &builder->block->children, group);
    }
    return map_get(&quickfix->groups, contents);
}

static void read_members(QuickFix *quickfix, Node *owner, const Element *element) {
    Builder *builder = quickfix->builder;
    for (const Element *at = element ? element->first_child : NULL; at; at = at->next) {
        const Definition *member = NULL;
        if (xml_is(at, "field"))
            member = look_up(builder, &quickfix->fields, at, "name", "field");
        else if (xml_is(at, "component"))
            member = look_up(builder, &quickfix->components, at, "name", "component");
        else if (xml_is(at, "group"))
            member = read_inner_group(quickfix, owner, at);
        const char *required = xml_attribute(at, "required");
        add_field(builder, owner, member, required && strcasecmp(required, "Y") == 0, at);
    }
}

static bool holds_one_group(const Element *component) {
    const Element *first = component->first_child;
    return first && !first->next && xml_is(first, "group");
}

static void read_components(QuickFix *quickfix, const Element *first) {
    Builder *builder = quickfix->builder;
    VEC(Node *) records = {0};
    for (const Element *at = first; at; at = at->next) {
        Name name = name_attribute(builder, at, "name");
        const char *key = xml_attribute(at, "name");
        VEC_PUSH(builder->arena, &records,
                 add_declaration(builder, NODE_RECORD_DECLARATION,
                                 holds_one_group(at) ? ROLE_GROUP : ROLE_RECORD, name, at));
        define(builder, &quickfix->components, names_intern(builder->names, key ? key : ""),
               (Definition){name, .type = VEC_LAST(&records)});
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
    Node *record = add_declaration(builder, NODE_RECORD_DECLARATION, ROLE_RECORD,
                                   names_intern(builder->names, name), root);
    read_members(quickfix, record, xml_child(root, section));
    return (Definition){record->name.name, .type = record};
}

// FIX 5 leaves the header's data fields out of every list, so only a name pairs one with its
// length.
static void pair_data_with_lengths(QuickFix *quickfix, const Element *first_field) {
    Builder *builder = quickfix->builder;
    Node *pairs = add_declaration(builder, NODE_RECORD_DECLARATION, ROLE_RECORD,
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
        add_field(builder, pairs, length, false, at);
        add_field(builder, pairs,
                  length ? look_up(builder, &quickfix->fields, at, "name", "field") : NULL, false,
                  at);
    }
}

static void read_version(Builder *builder, const Element *root) {
    const char *major = xml_attribute(root, "major");
    const char *minor = xml_attribute(root, "minor");
    if (major && minor)
        set_begin_string(builder, root,
                         strcmp(major, "4") == 0 ? arena_format(builder->arena, "FIX.4.%s", minor)
                                                 : "FIXT.1.1");
}

void read_quickfix(Builder *builder, const Element *root) {
    QuickFix quickfix = {.builder = builder};
    read_version(builder, root);
    for (const Element *at = xml_section(root, "fields"); at; at = at->next)
        read_field(&quickfix, at);
    read_components(&quickfix, xml_section(root, "components"));
    Definition header = read_envelope(&quickfix, root, "header", "StandardHeader");
    Definition trailer = read_envelope(&quickfix, root, "trailer", "StandardTrailer");
    for (const Element *at = xml_section(root, "messages"); at; at = at->next) {
        Node *message = add_declaration(builder, NODE_RECORD_DECLARATION, ROLE_MESSAGE,
                                        name_attribute(builder, at, "name"), at);
        message->traits->tag = required_attribute(builder, at, "msgtype");
        add_field(builder, message, &header, true, at);
        read_members(&quickfix, message, at);
        add_field(builder, message, &trailer, true, at);
    }
    if (xml_section(root, "fields"))
        pair_data_with_lengths(&quickfix, xml_section(root, "fields"));
}
