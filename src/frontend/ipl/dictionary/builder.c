#include "frontend/ipl/dictionary/builder.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "frontend/ipl/dictionary/dictionary.h"

// A type whose two names are the same is one of IPL's own.
static const struct {
    const char *name;
    const char *meaning;
} standard_types[] = {
    {"int", "int"},
    {"Length", "int"},
    {"NumInGroup", "int"},
    {"SeqNum", "int"},
    {"TagNum", "int"},
    {"DayOfMonth", "int"},
    {"float", "float"},
    {"Qty", "float"},
    {"Price", "float"},
    {"PriceOffset", "float"},
    {"Amt", "float"},
    {"Percentage", "float"},
    {"Boolean", "bool"},
    {"String", "string"},
    {"char", "string"},
    {"data", "string"},
    {"XMLData", "string"},
    {"MultipleValueString", "string"},
    {"Country", "string"},
    {"Currency", "string"},
    {"Exchange", "string"},
    {"UTCTimestamp", "UTCTimestamp"},
    {"UTCTimeOnly", "UTCTimeOnly"},
    {"UTCDateOnly", "UTCDateOnly"},
    {"UTCDate", "UTCDateOnly"},
    {"LocalMktDate", "LocalMktDate"},
    {"MonthYear", "MonthYear"},
    {"Time", "UTCTimestamp"}, // These two are from before FIX 4.2.
    {"Date", "LocalMktDate"},
};

Name required_attribute(Builder *builder, const Element *element, const char *name) {
    const char *value = xml_attribute(element, name);
    if (!value || !*value)
        diagnostics_error(builder->diagnostics, element->span, "this `%s` needs a `%s`",
                          element->name, name);
    return names_intern(builder->names, value ? value : "");
}

static Name as_name(Builder *builder, const char *text) {
    char *name =
        arena_format(builder->arena, "%s%s", isalpha((unsigned char)*text) ? "" : "N", text);
    for (char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at))
            *at = '_';
    return names_intern(builder->names, name);
}

Name name_attribute(Builder *builder, const Element *element, const char *name) {
    return as_name(builder, required_attribute(builder, element, name));
}

Node *add_declaration(Builder *builder, NodeKind kind, Role role, Name name,
                      const Element *element) {
    Node *node = node_declaration(builder->arena, kind, (Binder){name, .span = element->span});
    node->traits->role = role;
    VEC_PUSH(builder->arena, &builder->block->children, node);
    return node;
}

void set_begin_string(Builder *builder, const Element *root, const char *begin_string) {
    Name name = names_intern(builder->names, "beginString");
    add_declaration(builder, NODE_ATTRIBUTE, ROLE_RECORD, name, root)->text.bytes = begin_string;
}

Node *find_standard_type(const Builder *builder, const char *name) {
    for (size_t i = 0; i < COUNT_OF(standard_types); i++)
        if (strcasecmp(standard_types[i].name, name) == 0)
            return builder->aliases[i];
    return NULL;
}

static const char *meaning_of(const char *name) {
    for (size_t i = 0; i < COUNT_OF(standard_types); i++)
        if (strcasecmp(standard_types[i].name, name) == 0)
            return standard_types[i].meaning;
    return name;
}

Encoding encoding_of_type(const char *name) {
    if (!name)
        return (Encoding){.codes = CODES_UNSTATED};
    return (Encoding){strcmp(meaning_of(name), "int") == 0 ? CODES_ARE_INTS : CODES_ARE_TEXT,
                      .takes_several = strncasecmp(name, "Multiple", strlen("Multiple")) == 0};
}

Name union_type_named(const Builder *builder, const char *name) {
    return name ? names_intern(builder->names, meaning_of(name)) : NULL;
}

static bool claim_member(Builder *builder, const Node *owner, Name name) {
    const void *pair[] = {owner, name};
    Name key = names_intern_bytes(builder->names, (const char *)pair, sizeof pair);
    bool is_new = !map_get(&builder->members, key);
    map_put(builder->arena, &builder->members, key, builder);
    return is_new;
}

static void add_member(Builder *builder, Node *owner, Binder member, Name tag) {
    member.traits = ARENA_NEW(builder->arena, MemberTraits);
    member.traits->tag = tag;
    VEC_PUSH(builder->arena, &owner->binders, member);
}

// Two codes may have one description, and the code then tells them apart.
void add_case(Builder *builder, Node *owner, Name name, Name code, const Element *element) {
    name = as_name(builder, name);
    if (!claim_member(builder, owner, name)) {
        name = as_name(builder, arena_format(builder->arena, "%s_%s", name, code));
        if (!claim_member(builder, owner, name))
            return;
    }
    add_member(builder, owner, (Binder){name, .span = element->span}, code);
}

void add_field(Builder *builder, Node *owner, const Definition *field, bool is_required,
               const Element *element) {
    if (!field || !claim_member(builder, owner, field->name))
        return;
    Node *type =
        is_required ? field->type : node_compound_type(builder->arena, TYPE_OPTION, field->type);
    add_member(builder, owner, (Binder){field->name, element->span, .annotation = type},
               field->tag);
    VEC_LAST(&owner->binders).traits->union_type = field->union_type;
}

void set_count(Node *group, const Definition *count) {
    if (!count)
        return;
    group->traits->count = count->name;
    group->traits->tag = count->tag;
}

void define(Builder *builder, Map *table, Name key, Definition definition) {
    Definition *kept = ARENA_NEW(builder->arena, Definition);
    *kept = definition;
    map_put(builder->arena, table, key, kept);
}

const Definition *look_up(Builder *builder, const Map *table, const Element *reference,
                          const char *key_attribute, const char *what) {
    Name key = required_attribute(builder, reference, key_attribute);
    const Definition *definition = map_get(table, key);
    if (!definition && *key)
        diagnostics_error(builder->diagnostics, reference->span,
                          "the dictionary defines no %s with the %s `%s`", what, key_attribute,
                          key);
    return definition;
}

static void make_aliases(Builder *builder, Span span) {
    builder->aliases = ARENA_ARRAY(builder->arena, Node *, COUNT_OF(standard_types));
    for (size_t i = 0; i < COUNT_OF(standard_types); i++) {
        Name name = names_intern(builder->names, standard_types[i].name);
        Node *meaning = node_named(builder->arena,
                                   names_intern(builder->names, standard_types[i].meaning), span);
        builder->aliases[i] = name == meaning->name.name
                                  ? meaning
                                  : node_declaration(builder->arena, NODE_ALIAS,
                                                     (Binder){name, span, .annotation = meaning});
    }
}

// The aliases go last, so that an enum of the same name comes first.
Node *dictionary_read(const Source *source, Names *names, Diagnostics *diagnostics) {
    size_t errors = diagnostics->error_count;
    const Element *root = xml_parse(source, diagnostics);
    if (!root)
        return NULL;
    Builder builder = {names->arena, names, diagnostics,
                       .block = node_new(names->arena, NODE_BLOCK, root->span)};
    make_aliases(&builder, root->span);
    if (xml_is(root, "repository"))
        read_orchestra(&builder, root);
    else if (xml_is(root, "fix"))
        read_quickfix(&builder, root);
    else
        diagnostics_error(diagnostics, root->span, "this is not a FIX dictionary")->help =
            "Orchestra's starts with `<fixr:repository>`, and QuickFIX's with `<fix>`";
    for (size_t i = 0; i < COUNT_OF(standard_types); i++)
        if (builder.aliases[i]->kind == NODE_ALIAS)
            VEC_PUSH(builder.arena, &builder.block->children, builder.aliases[i]);
    return diagnostics->error_count == errors ? builder.block : NULL;
}
