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
    TYPED_FRACTION,  // literal. Its type says whether it is a float or a double.
    TYPED_ENUM_CASE, // member, which is NULL until the enum is known. One with data is a function.
    TYPED_NAME,      // symbol, and for a generic function its use
    TYPED_SOME,      // operand
    TYPED_NOT,
    TYPED_NEGATE,
    TYPED_TEXT,    // What `toString` gives.
    TYPED_CONVERT, // The operand gets this node's type.
    TYPED_COUNT,   // Of a repeating group.
    TYPED_ENTRY,   // Each entry of a group in turn. None is left when the checker is done.
    TYPED_OR_ELSE, // or_else
    TYPED_LIST,    // items
    TYPED_SET,
    TYPED_ARRAY,
    TYPED_TUPLE,
    TYPED_MAP,    // map
    TYPED_RECORD, // fields, in the order in which they are worked out
    TYPED_UPDATE, // update
    TYPED_INDEX,  // index
    TYPED_RANGE,  // range
    TYPED_LAMBDA, // lambda
    TYPED_CHAIN,  // chain
    TYPED_CALL,   // call
    TYPED_FIELD,  // field
    TYPED_IF,     // choice. These three are statements if they have no type.
    TYPED_CASE,   // match
    TYPED_BLOCK,  // items. Any value is the last one's.

    TYPED_BREAK,
    TYPED_CONTINUE,
    TYPED_DISCARD, // operand
    TYPED_SHOW,    // The top level prints it.
    TYPED_RETURN,  // It may be NULL.
    TYPED_LET,     // let
    TYPED_ASSIGN,  // assignment
    TYPED_WHILE,   // loop
    TYPED_FOR,
    TYPED_SEND,     // send
    TYPED_SCHEDULE, // schedule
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
    int places; // The result has at least this many, if it is a float.
} TypedLink;

typedef struct {
    Typed *test;
    Typed *body;
} TypedBranch;

typedef struct Decision Decision; // These two are in decisions.h.
typedef struct Place Place;

typedef enum {
    PATTERN_ANY,
    PATTERN_TUPLE,
    PATTERN_LITERAL,
    PATTERN_CASE,
    PATTERN_NONE,
    PATTERN_SOME,
    PATTERN_EMPTY,
    PATTERN_CONS, // Its parts are a list's first item and the rest.
} PatternKind;

typedef struct Pattern Pattern;
typedef VEC(Pattern *) Patterns;

struct Pattern {
    PatternKind kind;
    Span span;
    Symbol *variable; // Of an ANY that has a name.
    Typed *value;     // The literal, or the enum's case.
    Patterns parts;
    Place *place; // What it is matched with. It is set when the decisions are made.
};

typedef struct {
    Patterns alternatives; // They share their variables.
    Typed *guard;          // May be NULL.
    Typed *body;
    const ArmSyntax *syntax; // NULL if it is not written, as for the `None` that a statement omits.
} TypedArm;

typedef struct {
    const Syntax *syntax; // NULL if the checker has made it up.
    Typed *subject;
    VEC(TypedArm) arms;
    Place *root;
    Decision *decision;
} Match;

struct Typed {
    TypedKind kind;
    bool is_flexible; // Its value may be read as an option too.
    bool may_round;   // It is stored where the program has written the type.
    bool is_final;    // Control never passes beyond this statement, or it has had an error.
    Span span;
    Term *type; // NULL for a statement.
    union {
        int64_t scalar;
        Bytes string;
        const Member *member;
        const Syntax *literal;
        struct {
            Symbol *symbol;
            const GenericUse *use;
        };
        Typed *operand;
        Typeds items;
        VEC(TypedField) fields;
        struct {
            Typed *option;
            Typed *fallback;
        } or_else;
        struct {
            VEC(TypedPair) pairs;
            Typed *fallback; // May be NULL.
        } map;
        struct {
            Typed *base;            // A variable.
            VEC(TypedPair) changes; // Each key is a field of the base.
        } update;
        struct {
            Typed *array;
            Typed *position;
        } index;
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
            const Syntax *syntax;
        } choice;
        Match *match;
        struct {
            Symbol *variable; // NULL if there is a pattern.
            Typed *value;
            const Pattern *pattern; // Tuples and names that take the value apart, or NULL.
        } let;
        struct {
            Typed *place; // A variable, an array's item, or a field of a place.
            Typed *value;
        } assignment;
        struct {
            Symbol *variable; // Of a `for`.
            Typed *source;    // The test of a `while`, or a collection or a range.
            Typed *body;
        } loop;
        struct {
            const Event *event;
            Typed *message;
        } send;
        struct {
            const Event *event;
            Typeds
                values; // One for each of its fields. That of a field with a default is an option.
            Typed *time;
        } schedule;
    };
};

// A condition at one place in an event.
typedef struct {
    IplVerdict verdict; // If it is false.
    bool takes_group;   // It is about a group's count, so it is given the list and not each entry.
    const Condition *source;
    const char *reason; // It stands unless the condition gives its own.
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
// A `let` that takes the value apart.
Typed *typed_destructuring(Arena *arena, const Pattern *pattern, Typed *value);
Typed *typed_assignment(Arena *arena, Span span, Typed *place, Typed *value);
// A variable that is in no scope.
Symbol *typed_variable(Arena *arena, Name name, Term *type, Span span);

// Adds a `let` of a new variable to the block, and returns a read of that.
Typed *typed_hold(Arena *arena, Typed *block, Name name, Typed *value);
// The variable or the array's item that a place is a field of, or else the place itself.
Typed *typed_root(Typed *place);

Pattern *pattern_new(Arena *arena, PatternKind kind, Span span);

// Moves the node elsewhere and returns it, so that its parent can be left with one built around it.
Typed *typed_move(Arena *arena, Typed *node);

// Visits the children in the order in which they run.
void typed_each_child(Typed *node, void (*visit)(Typed *child, void *context), void *context);

#endif
