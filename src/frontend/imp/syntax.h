// IMP's syntax tree, with what checking adds to it.
#ifndef IPL_FRONTEND_IMP_SYNTAX_H
#define IPL_FRONTEND_IMP_SYNTAX_H

#include "base/map.h"
#include "frontend/imp/token.h"

typedef struct Builtin Builtin;
typedef struct Class Class;
typedef struct Method Method;
typedef struct Node Node;

// The kinds of value that are neither arrays nor objects. A set of them is a set of these bits.
typedef unsigned Basics;
enum {
    BASIC_NULL = 1 << 0,
    BASIC_BOOL = 1 << 1,
    BASIC_INT = 1 << 2,
    BASIC_FLOAT = 1 << 3,
    BASIC_STRING = 1 << 4,
    BASIC_ABSENT = 1 << 5, // Unseen by programs: an unwritten field, or no result from the entry.
    BASIC_NUMBER = BASIC_INT | BASIC_FLOAT,
};

typedef struct {
    Basics kind;
    int64_t word;
    const char *bytes;
    size_t size;
} Literal;

// The comment on each lists its children. One that may be left out is then NULL.
typedef enum {
    NODE_LITERAL,
    NODE_VARIABLE,
    NODE_THIS,
    NODE_SUPER,
    NODE_NOT,       // operand
    NODE_NEGATE,    // operand
    NODE_CHAIN,     // operands, with an operator of one precedence between each two
    NODE_LOGIC,     // the same, for `&&` or `||`
    NODE_IS,        // operand
    NODE_AS,        // operand
    NODE_ASSIGN,    // target, value
    NODE_FIELD,     // receiver
    NODE_INDEX,     // array, index
    NODE_CALL,      // receiver, arguments
    NODE_BUILTIN,   // arguments
    NODE_NEW,       // arguments
    NODE_NEW_ARRAY, // lengths

    NODE_BLOCK, // statements, of which an expression is one
    NODE_DEF,   // value, if any
    NODE_IF,    // test, branch, ..., and perhaps a last branch
    NODE_LOOP,  // start, test, step, body
    NODE_BREAK,
    NODE_CONTINUE,
    NODE_RETURN, // value, if any
    NODE_THROW,  // value
    NODE_ASSERT, // test
    NODE_TRY,    // body, else, finally, catches
    NODE_CATCH,  // body, and a NODE_CLASS for each class
    NODE_CLASS,
} NodeKind;

enum {
    LOOP_START,
    LOOP_TEST,
    LOOP_STEP,
    LOOP_BODY,
};

enum {
    TRY_BODY,
    TRY_ELSE,
    TRY_FINALLY,
    TRY_CATCHES,
};

// A local or a parameter.
typedef struct {
    Name name;
    Span span;
    size_t index; // In its method.
    bool is_assigned;
    bool is_hoisted;    // Its `def` is a braceless body, so it is set up when its block starts.
    bool may_be_unset;  // Something may read it before it has been given a value.
    bool is_surely_set; // At the point that checking has reached.
} Variable;

struct Node {
    NodeKind kind;
    Span span;
    Name name; // Of a variable, field, method, class or label. May be NULL.
    Span name_span;
    VEC(Node *) children;
    VEC(const Token *) operators;
    Literal literal;
    bool is_bump;
    bool is_bracketed;

    // Checking sets the rest.
    size_t id;           // In its method.
    const char *failure; // It is an error to get here, once the children have been evaluated.
    size_t row;          // Of a DEF, ASSIGN or CATCH: in the report of --collect.
    bool is_broken_out_of;
    bool redeclares;
    bool may_write;    // Of an expression: it holds a call or an assignment.
    bool is_looked_at; // Of a FIELD: a builtin has done with its value before anything can change.
    bool appends;      // Of an ASSIGN: it is `this.f = this.f + ...`, and nothing more may write.
    VEC(Variable *) hoisted; // Of a BLOCK.
    Name selector;           // Of a CALL.
    union {
        Variable *variable;     // VARIABLE, DEF, CATCH
        const Class *class;     // IS, AS, CLASS
        const Method *method;   // NEW, and a CALL on `super`
        const Builtin *builtin; // BUILTIN
        const Node *loop;       // BREAK, CONTINUE
    };
};

struct Method {
    Class *owner;
    Name name;
    Span span;
    Name selector; // Its name and its number of parameters.
    size_t parameter_count;
    VEC(Variable *) variables; // The parameters come first.
    Node *body;                // NULL for a signature.
    bool is_final;
    bool has_tilde;
    bool is_implicit; // The empty constructor of a class that has none.
    bool is_broken;   // It has a syntax error.

    // Checking sets the rest.
    VEC(const Node *) roots; // Each whole expression, or the statement that does something with it.
    size_t node_count;
    bool can_run_off_end;
    bool makes_calls;
    bool assigns_in_passing; // It has an assignment that is not a whole statement.
};

// A field or a constant.
typedef struct {
    Name name;
    Span span;
    const Node *constant;
} Member;

typedef struct {
    Name name;
    Span span;
    bool is_interface; // It stands where one is called for.
    Class *class;      // NULL if there is none of that name.
} Parent;

// Or an interface.
struct Class {
    Name name;
    Span span;
    size_t index;
    bool is_interface;
    bool is_abstract;
    VEC(Parent) parents;
    VEC(Member *) members;
    VEC(Method *) methods;

    // Checking sets the rest.
    Name constructor_name; // What follows the last dot of its own.
    Map members_by_name;
    Map methods_by_selector;
    const Class *superclass;
    VEC(const Class *) lineage; // Itself and all that it inherits from, in the order of look-up.
    size_t depth;               // 1 if it has no parents.
    Name missing_ancestor;
    VEC(Name) undeclared_fields; // Those that its methods assign through `this`.
};

typedef struct {
    Arena *arena;
    Names *names;
    Diagnostics *diagnostics;
    VEC(Class *) classes;
    bool has_broken_declaration; // So whatever seems to be missing may not be.

    // Checking sets the rest.
    Map classes_by_name;
    Map first_writes;    // From the name of a field to the first FIELD that is assigned.
    Map appended_fields; // Their names.
    bool has_try;
} Program;

static inline Node *child(const Node *node, size_t index) {
    return node->children.items[index];
}

static inline bool is_expression(const Node *node) {
    return node->kind < NODE_BLOCK;
}

static inline bool is_self(const Node *node) {
    return node->kind == NODE_THIS || node->kind == NODE_SUPER;
}

static inline bool is_own_field(const Node *node) {
    return node->kind == NODE_FIELD && is_self(child(node, 0));
}

// Whether a loop's test is left out, or is `true` itself.
static inline bool is_endless(const Node *loop) {
    const Node *test = child(loop, LOOP_TEST);
    return !test ||
           (test->kind == NODE_LITERAL && test->literal.kind == BASIC_BOOL && test->literal.word);
}

static inline bool is_constructor(const Method *method) {
    return method->name == method->owner->constructor_name;
}

#endif
