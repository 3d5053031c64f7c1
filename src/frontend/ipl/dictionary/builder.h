// What the readers of the two formats share. In XML, one name may be an enum's, a component's and a
// message's, so a field's type is the declaration itself, and never looked up.
#ifndef IPL_FRONTEND_IPL_DICTIONARY_BUILDER_H
#define IPL_FRONTEND_IPL_DICTIONARY_BUILDER_H

#include "frontend/ipl/dictionary/xml.h"
#include "frontend/ipl/traits.h"

typedef struct {
    Arena *arena;
    Names *names;
    Diagnostics *diagnostics;
    Node *block;
    Node **aliases; // One for each of the standard's types.
    Map members;    // Each pair of a declaration and a name that it has.
} Builder;

// A field as the dictionary defines it, before any message has it.
typedef struct {
    Name name;
    Name tag; // NULL for a component or a group.
    Node *type;
    Name union_type; // As in MemberTraits.
} Definition;

// Reports an attribute that is absent, and then returns an empty name.
Name required_attribute(Builder *builder, const Element *element, const char *name);
// The same, made fit to be a name in IPL.
Name name_attribute(Builder *builder, const Element *element, const char *name);

Node *add_declaration(Builder *builder, NodeKind kind, Role role, Name name,
                      const Element *element);
void set_begin_string(Builder *builder, const Element *root, const char *begin_string);

// In either letter case. Returns NULL if the standard has no such type.
Node *find_standard_type(const Builder *builder, const char *name);
// Of an enum whose codes have this type, which may be NULL.
Encoding encoding_of_type(const char *name);
// The name as IplField has it: `int` or `float` for any of the standard's aliases of those.
Name union_type_named(const Builder *builder, const char *name);

void add_case(Builder *builder, Node *owner, Name name, Name code, const Element *element);
void add_field(Builder *builder, Node *owner, const Definition *field, bool is_required,
               const Element *element);
void set_count(Node *group, const Definition *count);

void define(Builder *builder, Map *table, Name key, Definition definition);
// Reports a key that is absent, and then returns NULL.
const Definition *look_up(Builder *builder, const Map *table, const Element *reference,
                          const char *key_attribute, const char *what);

// orchestra.c and quickfix.c
void read_orchestra(Builder *builder, const Element *root);
void read_quickfix(Builder *builder, const Element *root);

#endif
