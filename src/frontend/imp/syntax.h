// IMP's tokens and its syntax tree, with the annotations that checking adds to it.
#ifndef IPL_FRONTEND_IMP_SYNTAX_H
#define IPL_FRONTEND_IMP_SYNTAX_H

#include <assert.h>

#include "base/map.h"
#include "frontend/headings.h"
#include "frontend/lexer.h"

// clang-format off
#define IMP_TOKENS(X) \
    X(TILDE, "~") \
    X(CLASS, "class")   X(INTERFACE, "interface") X(ABSTRACT, "abstract") X(EXTENDS, "extends") \
    X(FINAL, "final")   X(CONST, "const")         X(DEF, "def")           X(IMPLEMENTS, "implements") \
    X(IF, "if")         X(ELSE, "else")           X(WHILE, "while")       X(FOR, "for") \
    X(BREAK, "break")   X(CONTINUE, "continue")   X(RETURN, "return")     X(THROW, "throw") \
    X(ASSERT, "assert") X(TRY, "try")             X(CATCH, "catch")       X(FINALLY, "finally") \
    X(NEW, "new")       X(BUMP, "bump")           X(IS, "is")             X(AS, "as") \
    X(THIS, "this")     X(SUPER, "super")         X(TRUE, "true")         X(FALSE, "false") \
    X(NULL, "null")
// clang-format on

enum {
    TOKEN_LAST_COMMON = TOKEN_COMMON_COUNT - 1,
    IMP_TOKENS(TOKEN_ID) TOKEN_COUNT
};

extern const Lexicon imp_lexicon;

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
    // Never seen by a program: an unwritten field, or no result from the entry.
    BASIC_ABSENT = 1 << 5,
    BASIC_NUMBER = BASIC_INT | BASIC_FLOAT,
};

typedef struct {
    Basics kind;
    int64_t word;
    const char *bytes;
    size_t size;
} Literal;

// The comment on each kind lists its children. An optional child that is left out is NULL.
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
    size_t index; // Among its method's variables.
    bool is_assigned;
    // Its `def` is the braceless body of an `if` or a loop, so it is declared at the top of the
    // block.
    bool is_hoisted;
    bool may_be_unset; // Something may read it before it has been given a value.
    bool
        is_definitely_assigned; // It is definitely assigned at the point that checking has reached.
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
    size_t id; // Among its method's expressions.
    // If it is not NULL, reaching the node raises this error, after its children are evaluated.
    const char *failure;
    size_t row; // Of a DEF, ASSIGN or CATCH: its row in the report of --collect.
    bool is_broken_out_of;
    bool redeclares;
    bool may_write; // Of an expression: it contains a call or an assignment.
    // Of a FIELD: a builtin consumes its value before anything can write, so its string is not
    // shared.
    bool is_borrowed;
    bool appends; // Of an ASSIGN: it is `this.f = this.f + ...`, with no other write inside.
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
    bool is_stand_in; // Inference has made it up: see infer/crowd.h.

    // Checking sets the rest.
    // The units of inference: each whole expression, or the simple statement around it.
    VEC(const Node *) roots;
    size_t node_count;
    bool can_run_off_end;
    bool makes_calls;
    bool has_nested_assignment; // It has an assignment that is not a whole statement.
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
    bool is_interface; // Its position in the header calls for an interface.
    Class *class;      // NULL if there is none of that name, or it cannot be a parent.
} Parent;

// The numbers from `start` up to, but not including, `end`, and what they have in common.
typedef struct {
    size_t start;
    size_t end;
    const void *key;
} Run;

// They are in order, and do not overlap.
typedef VEC(Run) Runs;

// A class or an interface.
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
    Name constructor_name; // The last part of its dotted name.
    Map members_by_name;
    Map methods_by_selector;
    const Class *superclass;
    VEC(const Class *) lineage; // Itself and all that it inherits from, in the order of look-up.
    size_t depth;               // 1 if it has no parents.
    const Class *last_heir;     // The latest to have this in its lineage.
    size_t number;              // Its place in the program's preorder.
    Runs heirs;                 // The numbers of itself and of all that inherit from it.
    Name missing_ancestor;
    VEC(Name) undeclared_fields; // Those that its methods assign through `this`.
};

typedef struct {
    Arena *arena;
    Names *names;
    Diagnostics *diagnostics;
    VEC(Class *) classes;
    // A declaration has been lost to a syntax error, so missing names are not reported.
    bool has_broken_declaration;

    // Checking sets the rest.
    Map classes_by_name;
    VEC(const Class *) preorder;
    Map declarers; // From a selector, or the name of a field or a constant: see imp_note_declarer.
    Map method_runs;     // By selector.
    Map first_writes;    // From the name of a field to the first FIELD that is assigned.
    Map appended_fields; // Their names.
    Map constant_names;
    bool has_try;
} Program;

static inline Node *imp_child(const Node *node, size_t index) {
    assert(index < node->children.count);
    return node->children.items[index];
}

static inline bool imp_is_expression(const Node *node) {
    switch (node->kind) {
    case NODE_BLOCK:
    case NODE_DEF:
    case NODE_IF:
    case NODE_LOOP:
    case NODE_BREAK:
    case NODE_CONTINUE:
    case NODE_RETURN:
    case NODE_THROW:
    case NODE_ASSERT:
    case NODE_TRY:
    case NODE_CATCH:
    case NODE_CLASS:
        return false;
    default:
        return true;
    }
}

static inline bool imp_is_self(const Node *node) {
    return node->kind == NODE_THIS || node->kind == NODE_SUPER;
}

static inline bool imp_is_own_field(const Node *node) {
    return node->kind == NODE_FIELD && imp_is_self(imp_child(node, 0));
}

// Whether a loop's test is left out, or is `true` itself.
static inline bool imp_is_endless(const Node *loop) {
    const Node *test = imp_child(loop, LOOP_TEST);
    return !test ||
           (test->kind == NODE_LITERAL && test->literal.kind == BASIC_BOOL && test->literal.word);
}

static inline bool imp_is_constructor(const Method *method) {
    return method->name == method->owner->constructor_name;
}

// Returns NULL if the source nests too deeply to go on. `headings` may be NULL.
Program *imp_parse(const Source *source, Names *names, Diagnostics *diagnostics,
                   Headings *headings);

#endif
