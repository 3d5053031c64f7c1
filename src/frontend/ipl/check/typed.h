// The typed tree, which the checker builds from the syntax tree and lowering reads. Names are
// resolved, brackets are gone, conversions are explicit, and `send`, `assignFrom`, `insert` and
// paths through groups are written out.
#ifndef IPL_FRONTEND_IPL_CHECK_TYPED_H
#define IPL_FRONTEND_IPL_CHECK_TYPED_H

#include "frontend/ipl/program.h"

// Each comment names the member of the node's union that this kind and those below it use.
typedef enum {
    TYPED_ERROR,
    TYPED_NONE,
    TYPED_SCALAR,    // scalar
    TYPED_STRING,    // string
    TYPED_ENUM_CASE, // member, which is NULL until the enum is known
    TYPED_NAME,      // symbol
    TYPED_SOME,      // operand
    TYPED_NOT,
    TYPED_NEGATE,
    TYPED_CONVERT, // The operand gets this node's type.
    TYPED_COUNT,   // Of a repeating group.
    TYPED_ENTRY,   // Each entry of a group in turn. None is left when the checker is done.
    TYPED_OR_ELSE, // or_else
    TYPED_LIST,    // items
    TYPED_SET,
    TYPED_MAP,    // map
    TYPED_RECORD, // fields, in the order in which they are worked out
    TYPED_RANGE,  // range
    TYPED_LAMBDA, // lambda
    TYPED_CHAIN,  // chain
    TYPED_CALL,   // call
    TYPED_FIELD,  // field
    TYPED_IF,     // choice. These two are statements if they have no type.
    TYPED_CASE,   // match

    TYPED_BREAK,
    TYPED_BLOCK,   // items
    TYPED_DISCARD, // operand
    TYPED_SHOW,    // The top level prints it.
    TYPED_RETURN,  // It may be NULL.
    TYPED_LET,     // let
    TYPED_ASSIGN,  // assignment
    TYPED_WHILE,   // loop
    TYPED_FOR,
    TYPED_SEND, // send
} TypedKind;

typedef VEC(Typed *) Typeds;

typedef struct {
    Typed *key;
    Typed *value;
} TypedPair;

typedef struct {
    const Member *member;
    Typed *value;
} TypedField;

typedef struct {
    TokenKind token;
    Typed *operand;
} TypedLink;

typedef struct {
    Typed *test;
    Typed *body;
} TypedBranch;

struct Typed {
    TypedKind kind;
    bool is_flexible; // Its value may be read as an option too.
    bool is_final;    // Control never passes beyond this statement, or it has had an error.
    Span span;
    Term *type; // NULL for a statement.
    union {
        int64_t scalar;
        Bytes string;
        const Member *member;
        Symbol *symbol;
        Typed *operand;
        Typeds items;
        VEC(TypedField) fields;
        struct {
            Typed *option;
            Typed *fallback;
        } or_else;
        struct {
            VEC(TypedPair) pairs;
            Typed *fallback;
        } map;
        struct {
            Typed *from;
            Typed *to;
            Typed *step;
        } range;
        struct {
            Symbols parameters;
            Typed *body;
        } lambda;
        struct { // The value so far is converted to the type of each right operand.
            Typed *first;
            VEC(TypedLink) links;
        } chain;
        struct {
            Typed *callee;
            Typeds arguments;
        } call;
        struct {
            Typed *record;
            const Member *member; // NULL until the record is known.
        } field;
        struct {
            VEC(TypedBranch) branches;
            Typed *otherwise; // May be NULL in a statement.
        } choice;
        struct {
            Typed *subject;
            Symbol *content;
            Typed *some;
            Typed *none; // May be NULL in a statement.
        } match;
        struct {
            Symbol *variable;
            Typed *value;
        } let;
        struct {
            Typed *place; // A variable, or a field of a place.
            Typed *value;
        } assignment;
        struct {
            Symbol *variable; // Of a `for`.
            Typed *source;    // The test of a `while`, or a list, a set or a range.
            Typed *body;
        } loop;
        struct {
            const Event *event;
            Typed *message;
        } send;
    };
};

// A condition at one place in an event.
typedef struct {
    IplVerdict verdict; // If it is false.
    bool takes_group;   // It is about a group's count, so it is given the list and not each entry.
    Function *test;
    const char *reason;
} PlacedCondition;

// A field of an event, or the event itself, with the fields within it. The IplField of
// hosts/venue/schema.h says more about the members that the two share.
struct Layout {
    const Member *member;      // NULL for the event, and for the mark where an entry starts.
    const Declaration *record; // Of the event, a component or a group's entry.
    const Declaration *codes;  // The enum that it holds one or several cases of, or NULL.
    const char *name, *path, *tag, *first_tag;
    VEC(const Layout *) parts;       // In the order in which FIX has them.
    VEC(PlacedCondition) conditions; // In the order in which to try them.
    int64_t slot, slot_count;
    IplFieldRole role;
    bool can_give[IPL_VERDICTS]; // A condition here or within gives this verdict.
    bool has_defaults;           // A field within it has one.
};

Typed *typed_new(Arena *arena, TypedKind kind, Term *type, Span span);
// It has the operand's span.
Typed *typed_unary(Arena *arena, TypedKind kind, Term *type, Typed *operand);
Typed *typed_name(Arena *arena, Symbol *symbol, Span span);
Typed *typed_field(Arena *arena, Typed *record, const Member *member);
Typed *typed_or_else(Arena *arena, Typed *option, Typed *fallback);
Typed *typed_let(Arena *arena, Symbol *variable, Typed *value);
Typed *typed_assignment(Arena *arena, Span span, Typed *place, Typed *value);
// A variable that is in no scope.
Symbol *typed_variable(Arena *arena, Name name, Term *type, Span span);

// Moves the node elsewhere and returns it, so that its parent can be left with one built around it.
Typed *typed_move(Arena *arena, Typed *node);

// Visits the children in the order in which they run.
void typed_each_child(Typed *node, void (*visit)(Typed *child, void *context), void *context);

#endif
