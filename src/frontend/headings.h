// What a file declares, as an editor lists it in an outline.
#ifndef IPL_FRONTEND_HEADINGS_H
#define IPL_FRONTEND_HEADINGS_H

#include "base/source.h"

typedef enum {
    HEADING_MODULE,
    HEADING_CLASS,
    HEADING_INTERFACE,
    HEADING_RECORD,
    HEADING_ENUM,
    HEADING_CASE,
    HEADING_TYPE, // Any other.
    HEADING_FIELD,
    HEADING_FUNCTION,
    HEADING_METHOD,
    HEADING_VARIABLE,
    HEADING_CONSTANT,
    HEADING_EVENT, // A message, an action, or a handler of one.
    HEADING_CLAIM, // A theorem, an axiom or an invariant.
} HeadingKind;

typedef struct Heading Heading;
typedef VEC(Heading) Headings;

struct Heading {
    HeadingKind kind;
    const char *name;   // Never empty.
    const char *detail; // Such as a function's parameters. May be NULL.
    Span span;          // Of the whole declaration.
    Span name_span;     // Within `span`.
    Headings children;
};

// Adds a heading, with copies of its texts, and makes those that lie within its span its children.
// No other may overlap it. It does nothing if `headings` is NULL, or a syntax error has left the
// heading without a name.
void headings_add(Arena *arena, Headings *headings, Heading heading);

#endif
