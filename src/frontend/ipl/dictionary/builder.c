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

Name dictionary_attribute(Builder *builder, const Element *element, const char *name) {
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

Name dictionary_name(Builder *builder, const Element *element, const char *name) {
    return as_name(builder, dictionary_attribute(builder, element, name));
}

Declaration *dictionary_declare(Builder *builder, DeclarationKind kind, Name name,
                                const Element *element) {
    Declaration *declaration =
        declaration_new(builder->arena, kind, builder->file, (Identifier){name, element->span});
    VEC_PUSH(builder->arena, &builder->file->declarations, declaration);
    return declaration;
}

TypeRef *dictionary_standard_type(const Builder *builder, const char *name) {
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

Encoding dictionary_encoding(const char *name) {
    if (!name)
        return (Encoding){.codes = CODES_UNSTATED};
    return (Encoding){strcmp(meaning_of(name), "int") == 0 ? CODES_ARE_INTS : CODES_ARE_TEXT,
                      .takes_several = strncasecmp(name, "Multiple", strlen("Multiple")) == 0};
}

Name dictionary_union_type(const Builder *builder, const char *name) {
    return name ? names_intern(builder->names, meaning_of(name)) : NULL;
}

// Two codes may have one description, and the code then tells them apart.
void dictionary_add_case(Builder *builder, Declaration *owner, Name name, Name code,
                         const Element *element) {
    name = as_name(builder, name);
    if (declaration_member(owner, name))
        name = as_name(builder, arena_format(builder->arena, "%s_%s", name, code));
    if (!declaration_member(owner, name))
        declaration_add_member(builder->arena, owner, (Member){{name, element->span}, .tag = code});
}

void dictionary_add_field(Builder *builder, Declaration *owner, const Definition *field,
                          bool is_required, const Element *element) {
    if (!field || declaration_member(owner, field->name))
        return;
    TypeRef *type = is_required ? field->type : ref_wrap(builder->arena, FORM_OPTION, field->type);
    declaration_add_member(builder->arena, owner,
                           (Member){{field->name, element->span},
                                    .annotation = type,
                                    .tag = field->tag,
                                    .union_type = field->union_type});
}

void dictionary_set_count(Declaration *group, const Definition *count) {
    if (!count)
        return;
    group->count = count->name;
    group->tag = count->tag;
}

void dictionary_define(Builder *builder, Map *table, Name key, Definition definition) {
    Definition *kept = ARENA_NEW(builder->arena, Definition);
    *kept = definition;
    map_put(builder->arena, table, key, kept);
}

const Definition *dictionary_look_up(Builder *builder, const Map *table, const Element *reference,
                                     const char *key_attribute, const char *what) {
    Name key = dictionary_attribute(builder, reference, key_attribute);
    const Definition *definition = map_get(table, key);
    if (!definition && *key)
        diagnostics_error(builder->diagnostics, reference->span,
                          "the dictionary defines no %s with the %s `%s`", what, key_attribute,
                          key);
    return definition;
}

static TypeRef *standard_type(Builder *builder, Identifier name, Name meaning) {
    TypeRef *built_in = ref_named(builder->arena, NULL, (Identifier){meaning, name.span});
    if (name.name == meaning)
        return built_in;
    Declaration *alias = declaration_new(builder->arena, DECLARED_ALIAS, builder->file, name);
    alias->meaning = built_in;
    return &alias->self;
}

static void make_aliases(Builder *builder, Span span) {
    builder->aliases = ARENA_ARRAY(builder->arena, TypeRef *, COUNT_OF(standard_types));
    for (size_t i = 0; i < COUNT_OF(standard_types); i++) {
        Identifier name = {names_intern(builder->names, standard_types[i].name), span};
        builder->aliases[i] =
            standard_type(builder, name, names_intern(builder->names, standard_types[i].meaning));
    }
}

// The aliases go last, so that an enum of the same name comes first.
bool dictionary_read(File *file, Names *names, Diagnostics *diagnostics) {
    size_t errors = diagnostics->error_count;
    const Element *root = xml_parse(file->source, diagnostics);
    if (!root)
        return false;
    Builder builder = {names->arena, names, diagnostics, .file = file};
    make_aliases(&builder, root->span);
    if (xml_is(root, "repository"))
        dictionary_read_orchestra(&builder, root);
    else if (xml_is(root, "fix"))
        dictionary_read_quickfix(&builder, root);
    else
        diagnostics_error(diagnostics, root->span, "this is not a FIX dictionary")->help =
            "Orchestra's starts with `<fixr:repository>`, and QuickFIX's with `<fix>`";
    for (size_t i = 0; i < COUNT_OF(standard_types); i++)
        if (builder.aliases[i]->kind == REF_DECLARED)
            VEC_PUSH(builder.arena, &file->declarations, builder.aliases[i]->declaration);
    if (diagnostics->error_count > errors)
        file->declarations.count = 0;
    return diagnostics->error_count == errors;
}
