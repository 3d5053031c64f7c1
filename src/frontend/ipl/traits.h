// What a protocol adds to the declarations of the syntax tree, and to their fields and cases.
#ifndef IPL_FRONTEND_IPL_TRAITS_H
#define IPL_FRONTEND_IPL_TRAITS_H

#include "frontend/ipl/ast.h"

typedef struct Event Event;

typedef enum {
    PICK_REQUIRED,
    PICK_OPTIONAL,
    PICK_IGNORED,
} Pick;

struct MemberTraits {
    Name tag;        // NULL if it goes by its name.
    Name length_tag; // Of raw data: the field that gives its size.
    bool is_length;  // It is such a field.
    bool is_data;
    Name union_type; // Of an enum's field: the FIX type of the other values that it takes, if any.
    size_t rank;     // Its place in the dictionary, where that differs from its place here.
    Pick pick;
    bool is_extension;
    bool is_assignable;
    bool is_flexible; // It holds a value, which may be read as an option too.
    Node *initial;    // Of a field of the state.
    Node *fallback;   // Its default, and later a function that gives it.
};

// What a record's declaration stands for, or what an extension or a list of picks is about.
typedef enum {
    ROLE_RECORD,
    ROLE_GROUP,   // The record is an entry, and its name means a list of them.
    ROLE_MESSAGE, // As a dictionary has it.
    ROLE_PICKED,  // A message, as the model has it.
    ROLE_ACTION,
    ROLE_STATE, // An `internal` block, or some dotted fields within one.
    ROLE_ENUM,
    ROLE_HANDLER, // These two are functions. The second is a condition or a default.
    ROLE_FORMULA,
} Role;

typedef enum {
    CODES_UNSTATED, // They are ints if they all look like ints.
    CODES_ARE_INTS,
    CODES_ARE_TEXT,
} CodeKind;

// How an enum goes on the wire, as its dictionary or an `@encoding` says.
typedef struct {
    CodeKind codes;
    bool takes_several; // A field of it holds a set.
    bool takes_one;     // Whatever was said before.
    Name separator;     // NULL for a space.
} Encoding;

// Changes what the later one speaks of.
static inline void encoding_amend(Encoding *encoding, Encoding later) {
    encoding->codes = later.codes != CODES_UNSTATED ? later.codes : encoding->codes;
    encoding->takes_several = !later.takes_one && (encoding->takes_several || later.takes_several);
    encoding->takes_one = later.takes_one || (encoding->takes_one && !later.takes_several);
    encoding->separator = later.separator ? later.separator : encoding->separator;
}

// From a name to the place of the binder that has it, among the first so many.
typedef struct {
    Map places;
    size_t count;
} BinderIndex;

struct Traits {
    BinderIndex by_name;
    BinderIndex by_tag;
    Name tag;             // A message's code, or a group's count's tag.
    Encoding encoding;    // Of an enum, or of what changes one.
    VEC(Binder) synonyms; // Of an enum: the other names that later imports have for its codes.
    Name count;           // Of a group: the name of its count, which is none of its binders.
    Name first_tag;       // The tag that the dictionary starts an entry with, in a group of these.
    const Node *origin;   // Of a record with some of a component's or a message's fields: that one.
    const Node *unnarrowed; // Of a group whose fields are picked: as the dictionary has it.
    Event *event;           // Of an action, or of the record that a message's picks make.
    Name withheld;          // Of a handler: the parameter that it lacks.
    int height;             // Of an alias: how many are nested in it, itself included.
    Role role;
    bool is_outbound;
    bool is_narrowed; // Of an enum, by `using`.
    bool is_picked;   // Of a group, or a list of picks that has found its group.
    bool has_optional_count;
};

#endif
