// IPL's syntax tree. Expressions, statements, declarations and types share one kind of node,
// because `if` and `case` can be either of the first two. The checker fills in the last members.
#ifndef IPL_FRONTEND_IPL_AST_H
#define IPL_FRONTEND_IPL_AST_H

#include "frontend/ipl/token.h"
#include "frontend/unify.h"

// A float is a fixed-point decimal with this many places.
enum {
    FLOAT_PLACES = 6
};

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

    NODE_BLOCK,  // The statements.
    NODE_LET,    // The value; name.
    NODE_ASSIGN, // The place and the value.
    NODE_RETURN, // The value, if there is one.
    NODE_BREAK,
    NODE_WHILE, // The test and the body.
    NODE_FOR,   // A collection or the three parts of a range, then the body; name.

    NODE_FUNCTION,           // The body; name, whose annotation is the result; binders.
    NODE_ENUM_DECLARATION,   // name; binders.
    NODE_RECORD_DECLARATION, // name; binders.
    NODE_ALIAS,              // name.

    NODE_COMPOUND_TYPE, // The parts; number, which is a TypeKind. Other types are names.
} NodeKind;

typedef struct Node Node;
typedef struct Symbol Symbol;
typedef struct Builtin Builtin;

// A name where it is written, with its type if it is given one there.
typedef struct {
    Name name; // NULL if the parser found none.
    Span span;
    Node *annotation;
    Symbol *symbol; // What it declares or refers to.
    size_t index;   // Of a field, within its record.
} Binder;

struct Node {
    NodeKind kind;
    bool is_broken; // A statement with a syntax error. Any of its parts may be missing.
    bool is_shown;  // A value that the top level prints.
    Span span;
    VEC(Node *) children;
    Binder name;
    union {
        int64_t number;
        struct {
            const char *bytes;
            size_t size;
        } text;
        VEC(Binder) binders;
        VEC(const Token *) operators;
    };
    Term *type;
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

    // A variable.
    bool is_assigned;
    bool is_top_level;
    bool is_shared; // A function reads it.

    Node *declaration; // Of a function or top-level variable; or a builtin's signature.
    const Builtin *builtin;

    // For finding reads of a top-level variable before its `let`.
    VEC(Symbol *) users;       // The functions that mention this symbol.
    const Symbol *latest_read; // The lowest top-level variable that a call of this can read.
};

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
