// IPL's syntax tree. Expressions, statements, declarations and types share one kind of node,
// because `if` and `case` can be either of the first two. The checker fills in the last members.
#ifndef IPL_FRONTEND_IPL_AST_H
#define IPL_FRONTEND_IPL_AST_H

#include "base/text.h"
#include "frontend/ipl/token.h"
#include "frontend/unify.h"
#include "support/number.h"

// Each comment lists the node's children, and then what else it holds.
typedef enum {
    NODE_ERROR,
    NODE_INT,    // number
    NODE_FLOAT,  // number
    NODE_BOOL,   // number
    NODE_STRING, // text
    NODE_NONE,
    NODE_NAME,      // name
    NODE_ENUM_CASE, // number. The checker makes these from names and fields.
    NODE_LIST,      // The items.
    NODE_SET,       // The items.
    NODE_MAP,       // A NODE_PAIR for each entry, then the default.
    NODE_PAIR,      // A key and a value.
    NODE_RECORD,    // The values; binders for the fields.
    NODE_LAMBDA,    // The body; binders.
    NODE_NOT,       // The operand.
    NODE_NEGATE,    // The operand.
    NODE_SOME,      // The operand.
    NODE_CHAIN,     // Operands of one precedence; the operators between them.
    NODE_CALL,      // The function, then the arguments.
    NODE_FIELD,     // The record; name.
    NODE_IF,        // A test and a branch for each `if`, then the `else` if there is one.
    NODE_CASE,      // The option, the Some arm, and the None arm if there is one; name.

    // The checker makes these, or replaces them.
    NODE_CONVERT, // A value, which gets this node's type; then what stands in for None, if any.
    NODE_COUNT,   // A repeating group.
    NODE_ENTRY,   // A repeating group. It stands for each entry in turn, or for their type.
    NODE_ZERO,    // Nothing. It is the value that a field of the state starts with.

    NODE_BLOCK,  // The statements.
    NODE_LET,    // The value; name.
    NODE_ASSIGN, // The place and the value.
    NODE_RETURN, // The value, if there is one.
    NODE_BREAK,
    NODE_WHILE, // The test and the body.
    NODE_FOR,   // A collection or the three parts of a range, then the body; name.
    NODE_SEND,  // The values, then what fills the rest, if anything; name; binders for the fields.
    NODE_EMIT,  // The record that a NODE_SEND comes to; number, which is its event's place.

    NODE_FUNCTION,           // The body; name, whose annotation is the result; binders.
    NODE_ENUM_DECLARATION,   // name; binders.
    NODE_RECORD_DECLARATION, // The conditions; name; binders.
    NODE_ALIAS,              // name.

    // The declarations of a protocol, which protocol/ turns into those above.
    NODE_IMPORT,    // name.
    NODE_ATTRIBUTE, // name; text. One with no name has done its work.
    NODE_GUIDANCE,  // For an analyser; binders for the events in the templates of its flows.
    NODE_EXTENSION, // name; binders.
    NODE_OVERRIDES, // binders.
    NODE_USING,     // name; binders.
    NODE_PICKS,     // The conditions; name, of a message or a group; binders.
    NODE_INTERNAL,  // name; binders.
    NODE_RECEIVE,   // The body; binders.
    NODE_REJECT,    // The arms; binders.
    NODE_ARM,       // The body; binders for the verdicts.
    NODE_CONDITION, // The test, and later a function for it; name, if it is a field's; text.

    // A type is one of these, or a name, or the declaration itself.
    NODE_COMPOUND_TYPE, // The parts; number, which is a TypeKind.
    NODE_DECIMAL_TYPE,  // number, of places.
} NodeKind;

typedef struct Node Node;
typedef struct Symbol Symbol;
typedef struct Builtin Builtin;
typedef struct MemberTraits MemberTraits; // These two are in traits.h.
typedef struct Traits Traits;

// A name where it is written, with its type if it is given one there.
typedef struct {
    Name name; // NULL if the parser found none. Some may hold dots.
    Span span;
    Node *annotation;
    Symbol *symbol;       // What it declares or refers to.
    size_t index;         // Of a field, within its record.
    MemberTraits *traits; // Of a field or a case, where it is declared.
} Binder;

struct Node {
    NodeKind kind;
    bool is_broken;   // A statement with a syntax error. Any of its parts may be missing.
    bool is_shown;    // A value that the top level prints.
    bool is_flexible; // Its value may be read as an option too.
    Span span;
    VEC(Node *) children;
    Binder name;
    union {
        int64_t number;
        Bytes text;
        VEC(Binder) binders;
        VEC(const Token *) operators;
    };
    Term *type;
    Traits *traits; // Of a declaration.
};

typedef enum {
    SYMBOL_VARIABLE,
    SYMBOL_FUNCTION,
    SYMBOL_BUILTIN,
} SymbolKind;

struct Symbol {
    SymbolKind kind;
    Name name;
    Span span;
    Term *type; // A builtin has a fresh one at each use instead.
    Symbol *shadowed;
    size_t place;    // Among those that are in scope.
    bool is_earlier; // An earlier input declared it.

    // A variable.
    bool is_assigned;
    bool is_top_level;
    bool is_shared; // A function reads it.
    bool is_state;  // An `internal` block.
    bool is_flexible;
    IplValue *home; // At a prompt, where a top-level one has its value between inputs.

    Node *declaration; // Of a function, or a builtin's signature.
    const Builtin *builtin;

    // For finding reads of a top-level variable before its `let`.
    size_t order;              // How many get their values before it.
    VEC(Symbol *) users;       // The functions that mention this symbol.
    const Symbol *latest_read; // The lowest top-level variable that a call of this can read.
};

Node *node_new(Arena *arena, NodeKind kind, Span span);
// The same, with a first child, whose span it takes.
Node *node_around(Arena *arena, NodeKind kind, Node *first);
Node *node_named(Arena *arena, Name name, Span span);
Node *node_compound_type(Arena *arena, TypeKind kind, Node *part);
// It has traits, which are all clear.
Node *node_declaration(Arena *arena, NodeKind kind, Binder name);

// Moves the node into a child of its own, and becomes one of this kind. Returns that child.
Node *node_wrap(Arena *arena, Node *node, NodeKind kind);

// The content of an option type, or else the type itself.
Node *without_option(Node *type);

static inline Node *child(const Node *node, size_t index) {
    return node->children.items[index];
}

static inline Node *last_child(const Node *node) {
    return VEC_LAST(&node->children);
}

static inline bool declares_type(const Node *node) {
    return node->kind >= NODE_ENUM_DECLARATION && node->kind <= NODE_ALIAS;
}

// Whether a child of an IF is a test, rather than a branch.
static inline bool is_test(const Node *node, size_t index) {
    return index % 2 == 0 && index + 1 < node->children.count;
}

#endif
