// What the readers of the two formats share. In XML, one name may be an enum's, a component's and a
// message's, so a field's type is the declaration itself, and never looked up.
#ifndef IPL_FRONTEND_IPL_DICTIONARY_BUILDER_H
#define IPL_FRONTEND_IPL_DICTIONARY_BUILDER_H

#include "frontend/ipl/dictionary/xml.h"
#include "frontend/ipl/program.h"

typedef struct {
    Arena *arena;
    Names *names;
    Diagnostics *diagnostics;
    File *file;
    TypeRef **aliases; // One for each of the standard's types.
} Builder;

// A field as the dictionary defines it, before any message has it.
typedef struct {
    Name name;
    Name tag; // NULL for a component or a group.
    TypeRef *type;
    Name union_type; // As in a Member.
} Definition;

// Reports an attribute that is absent, and then returns an empty name.
Name dictionary_attribute(Builder *builder, const Element *element, const char *name);
// The same, made fit to be a name in IPL.
Name dictionary_name(Builder *builder, const Element *element, const char *name);

Declaration *dictionary_declare(Builder *builder, DeclarationKind kind, Name name,
                                const Element *element);

// In either letter case. Returns NULL if the standard has no such type.
TypeRef *dictionary_standard_type(const Builder *builder, const char *name);
// Of an enum whose codes have this type, which may be NULL.
Encoding dictionary_encoding(const char *name);
// The name as IplField has it: `int` or `float` for any of the standard's aliases of those.
Name dictionary_union_type(const Builder *builder, const char *name);

void dictionary_add_case(Builder *builder, Declaration *owner, Name name, Name code,
                         const Element *element);
void dictionary_add_field(Builder *builder, Declaration *owner, const Definition *field,
                          bool is_required, const Element *element);
void dictionary_set_count(Declaration *group, const Definition *count);

void dictionary_define(Builder *builder, Map *table, Name key, Definition definition);
// Reports a key that is absent, and then returns NULL.
const Definition *dictionary_look_up(Builder *builder, const Map *table, const Element *reference,
                                     const char *key_attribute, const char *what);

// orchestra.c and quickfix.c
void dictionary_read_orchestra(Builder *builder, const Element *root);
void dictionary_read_quickfix(Builder *builder, const Element *root);

#endif
