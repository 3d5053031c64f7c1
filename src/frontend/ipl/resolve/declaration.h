// The types that a program declares, whether in IPL or in a dictionary's XML. They are built from
// the syntax tree, the declarations of a protocol then change them, and the checker gives them
// their types.
#ifndef IPL_FRONTEND_IPL_RESOLVE_DECLARATION_H
#define IPL_FRONTEND_IPL_RESOLVE_DECLARATION_H

#include "frontend/ipl/syntax/syntax.h"
#include "frontend/ipl/types.h"

typedef struct Event Event; // These three are in program.h.
typedef struct File File;
typedef struct Function Function;

typedef enum {
    REF_ERROR,
    REF_NAME,
    REF_DECLARED,
    REF_ENTRY, // One entry of a repeating group.
    REF_FLOAT, // With the number of places that `precision` gives.
    REF_COMPOUND,
    REF_APPLIED, // A generic type's name, and then its arguments.
} TypeRefKind;

// A reference to a type. A name in it is looked up late, since picking a message adds a type.
typedef struct TypeRef {
    TypeRefKind kind;
    Span span;
    union {
        struct {
            Name path;
            File *file; // Whose scope it is in. NULL for a built-in type.
        } name;
        Declaration *declaration; // DECLARED, ENTRY
        int places;
        struct {
            TypeForm form;
            VEC(struct TypeRef *) parts;
        } compound; // COMPOUND, APPLIED
    };
} TypeRef;

// The type parameters of a function or a type.
typedef struct {
    const Identifier *names;
    Term **types;
    size_t count;
    Map by_name;
} Generics;

// A field of a record, or a case of an enum.
struct Member {
    Identifier name;
    Span definition; // Its name where it is declared, which for a pick is in the dictionary.
    Declaration *owner;
    size_t index;
    TypeRef *annotation; // A case's is a tuple of its data, or NULL if it has none.
    Term *type;          // The same, once it is checked.

    Name tag;        // NULL if it goes by its name.
    Name length_tag; // Of raw data: the field that gives its size.
    Name union_type; // Of an enum's field: the FIX type of the other values that it takes, if any.
    size_t rank;     // Its place in the dictionary, where that differs from its index.
    const Syntax *initial; // Of a field of the state, or NULL.
    Function *fallback;    // It gives the field's default. May be NULL.
    bool is_length;        // It gives the size of raw data.
    bool is_data;
    bool is_extension;
    bool is_assignable;
    bool is_flexible; // It holds a value, which may be read as an option too.
};

typedef VEC(Member *) Members;

// A `valid when` or a `validate`.
typedef struct {
    Identifier subject; // The path of the field that is `it`. A `validate` has none.
    Span keyword;
    const char *text;
    Function *test;
    Function *reason; // It gives what follows `because`. May be NULL.
} Condition;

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

typedef enum {
    DECLARED_ALIAS,
    DECLARED_ENUM,
    // The rest are records.
    DECLARED_RECORD,
    DECLARED_GROUP,   // The record is an entry, and its name means a list of them.
    DECLARED_MESSAGE, // As a dictionary has it. No value has this type.
    DECLARED_PICKED,  // A message with the fields that the model picks.
    DECLARED_ACTION,
    DECLARED_STATE, // An `internal` block, or some dotted fields within one.
} DeclarationKind;

struct Declaration {
    DeclarationKind kind;
    Identifier name;
    File *file;
    TypeRef self;
    Term *type; // Set by the checker. No value has that of a generic enum or record.
    Generics generics;
    Members members;
    Map members_by_name;
    VEC(Condition) conditions;

    // An alias.
    TypeRef *meaning;
    int height; // How many aliases are nested in it, itself included.

    // An enum.
    Encoding encoding;
    Map members_by_tag; // It holds the first of each code.
    Members synonyms;   // The other names that later dictionaries have for its codes.

    // A record.
    Name tag;        // A message's code, or the tag of a group's count.
    Name count;      // Of a group: the name of its count, which is none of its members.
    Member *counter; // The field that the count was, or NULL.
    Name entry_name; // Of a group: what messages call the type of an entry.
    Name first_tag;  // The tag that the dictionary starts an entry with, in a group of these.
    const Declaration *origin;     // The component or message that it has some fields of, or NULL.
    const Declaration *unnarrowed; // Of a group or an enum, before its picks or its `using`.
    Event *event;                  // Of an action or a picked message.

    bool is_broken; // It has had an error, so its members are not known.
    bool is_private;
    bool gives_way;   // It follows `@precedence: low`, so any namesake is preferred to it.
    bool has_data;    // Of an enum: some case has.
    bool is_endless;  // It holds ever larger instances of itself, which has been reported.
    bool is_merged;   // It has become an alias of another dictionary's type of its name.
    bool is_narrowed; // Of an enum, by `using`.
    bool is_outbound;
    bool has_optional_count;
};

typedef VEC(Declaration *) Declarations;

TypeRef *ref_new(Arena *arena, TypeRefKind kind, Span span);
TypeRef *ref_named(Arena *arena, File *file, Identifier name);
TypeRef *ref_of_syntax(Arena *arena, File *file, const TypeSyntax *syntax);
TypeRef *ref_of_tuple(Arena *arena, File *file, Span span, TypeSyntaxes parts);
// A list, a set or an option.
TypeRef *ref_wrap(Arena *arena, TypeForm form, TypeRef *item);
// Whether it is written as a compound of this form. An alias of one does not count.
bool ref_is(const TypeRef *ref, TypeForm form);
// The content of what is written as an option, or else the reference itself.
TypeRef *ref_content(TypeRef *ref);

Declaration *declaration_new(Arena *arena, DeclarationKind kind, File *file, Identifier name);

// Adds a copy of the member, and returns it. No other may have its name.
Member *declaration_add_member(Arena *arena, Declaration *owner, Member member);

// Leaves it with no members, and returns those that it had.
Members declaration_take_members(Declaration *owner);

// Returns NULL if there is none.
static inline Member *declaration_member(const Declaration *owner, Name name) {
    return map_get(&owner->members_by_name, name);
}

// `declaration` may be NULL.
static inline bool declaration_is(const Declaration *declaration, DeclarationKind kind) {
    return declaration && declaration->kind == kind;
}

static inline bool declaration_is_record(const Declaration *declaration) {
    return declaration && declaration->kind != DECLARED_ALIAS && declaration->kind != DECLARED_ENUM;
}

static inline const char *declaration_type_name(const Declaration *declaration) {
    return declaration->entry_name ? declaration->entry_name : declaration->name.name;
}

// The component or the message that a record has some fields of, or else the record itself.
static inline const Declaration *declaration_origin(const Declaration *record) {
    return record->origin ? record->origin : record;
}

static inline Name member_tag(const Member *member) {
    return member->tag ? member->tag : member->name.name;
}

static inline const char *encoding_separator(Encoding encoding) {
    return encoding.separator ? encoding.separator : " ";
}

// Changes what the later one speaks of.
void encoding_amend(Encoding *encoding, Encoding later);

// What an attribute says, which is nothing unless it is an `@encoding`.
Encoding encoding_of_attribute(const AttributeSyntax *attribute);

#endif
