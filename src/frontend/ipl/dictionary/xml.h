// An XML file as a tree of elements, read by Expat. Text and documentation are left out.
#ifndef IPL_FRONTEND_IPL_DICTIONARY_XML_H
#define IPL_FRONTEND_IPL_DICTIONARY_XML_H

#include "base/diagnostics.h"

typedef struct Element {
    const char *name;        // Without its namespace's prefix.
    const char **attributes; // Names and values in turn, and then NULL.
    Span span;               // Of the tag that opens it.
    struct Element *parent;
    struct Element *first_child;
    struct Element *next;
} Element;

// Returns the root, or NULL after an error. It reads no other file, whatever this one asks.
const Element *xml_parse(const Source *source, Diagnostics *diagnostics);

bool xml_is(const Element *element, const char *name);

// These return NULL if there is none.
const char *xml_attribute(const Element *element, const char *name);
const Element *xml_child(const Element *element, const char *name);
// The first element within the child of this name.
const Element *xml_section(const Element *element, const char *name);

// The encoding that the text's `<?xml ... ?>` names, or NULL.
const char *xml_declared_encoding(Arena *arena, Bytes content);

#endif
