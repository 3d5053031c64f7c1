// IPL's syntax tree, and the parser that makes it. The tree records what was written, brackets and
// the order of arms included, and no later phase changes it.
//
// Expressions, statements and declarations share one node type, because `if` and `case` can be
// either of the first two and a block may hold any of the three.
#ifndef IPL_FRONTEND_IPL_SYNTAX_SYNTAX_H
#define IPL_FRONTEND_IPL_SYNTAX_SYNTAX_H

#include "base/text.h"
#include "frontend/ipl/syntax/token.h"

// A name where it is written. Where the grammar allows a path, it holds the dots too.
typedef struct {
    Name name; // NULL after a syntax error.
    Span span;
} Identifier;

typedef VEC(Identifier) Identifiers;

typedef enum {
    TYPE_SYNTAX_NAME,
    TYPE_SYNTAX_BRACKETS,
    TYPE_SYNTAX_LIST,
    TYPE_SYNTAX_OPTION,
    TYPE_SYNTAX_SET,
    TYPE_SYNTAX_MAP,
    TYPE_SYNTAX_FUNCTION,
} TypeSyntaxKind;

typedef struct TypeSyntax TypeSyntax;
typedef VEC(const TypeSyntax *) TypeSyntaxes;

struct TypeSyntax {
    TypeSyntaxKind kind;
    Span span;
    union {
        Identifier name;
        const TypeSyntax *item; // BRACKETS, LIST, OPTION, SET
        struct {
            const TypeSyntax *key;
            const TypeSyntax *value;
        } map;
        struct {
            TypeSyntaxes parameters;
            const TypeSyntax *result;
        } function;
    };
};

// A name that is being declared.
typedef struct {
    Identifier name;
    const TypeSyntax *type; // NULL if none is written.
} Binder;

typedef VEC(Binder) Binders;

typedef struct Syntax Syntax;
typedef VEC(const Syntax *) Syntaxes;

// `name = value`, in a record or a `send`.
typedef struct {
    Identifier name;
    const Syntax *value;
} FieldSyntax;

typedef VEC(FieldSyntax) FieldSyntaxes;

// An operator of a chain, and the operand on its right.
typedef struct {
    TokenKind token;
    const Syntax *operand;
} LinkSyntax;

typedef struct {
    const Syntax *test;
    const Syntax *body;
} BranchSyntax;

// `{Some name: body}` or `{None: body}`.
typedef struct {
    Span span;
    bool is_some;
    Identifier name;
    const Syntax *body;
} ArmSyntax;

// `missingfield, invalid: { ... }` in a `reject`.
typedef struct {
    Identifiers outcomes;
    const Syntax *body;
} RejectArmSyntax;

// `@name: value`
typedef struct {
    Identifier name;
    Name value;     // NULL for a remark that has no quotes.
    Name separator; // What follows `separator:` in an `@encoding`, or NULL.
} AttributeSyntax;

// `valid when value`, `validate { value }` or `default = value`.
typedef struct {
    bool is_default;
    Span keyword;
    const Syntax *value;
    const char *text; // A condition's tokens on one line, for the reason of a rejection.
} RuleSyntax;

typedef enum {
    MEMBER_CASE,
    MEMBER_FIELD,
    MEMBER_PICK,
    MEMBER_VALIDATE,
    MEMBER_ATTRIBUTE,
    MEMBER_ASSIGNABLE,
} MemberSyntaxKind;

// Whether a field must be there. For a pick: `req`, `opt`, `ign`. For a field: `:`, `:?`, `:*`.
typedef enum {
    PRESENCE_REQUIRED,
    PRESENCE_OPTIONAL,
    PRESENCE_IGNORED,
    PRESENCE_EITHER,
} Presence;

typedef struct MemberSyntax MemberSyntax;
typedef VEC(const MemberSyntax *) MemberSyntaxes;

// One of the things between the braces of a type, a message or a block of state.
struct MemberSyntax {
    MemberSyntaxKind kind;
    Presence presence;
    Identifier name;
    Name tag; // NULL if none is written.
    const TypeSyntax *type;
    const Syntax *initial; // Of a field of the state, or NULL.
    VEC(RuleSyntax) rules; // A VALIDATE has just one.
    union {
        AttributeSyntax attribute;
        MemberSyntaxes assignable;
    };
};

// Each comment names the member of the node's union that this kind and those below it use.
typedef enum {
    SYNTAX_ERROR,
    SYNTAX_NONE,
    SYNTAX_INT, // number
    SYNTAX_FLOAT,
    SYNTAX_BOOL,
    SYNTAX_STRING,   // string
    SYNTAX_NAME,     // name
    SYNTAX_BRACKETS, // operand
    SYNTAX_NOT,
    SYNTAX_NEGATE,
    SYNTAX_SOME,
    SYNTAX_LIST, // items
    SYNTAX_SET,
    SYNTAX_MAP,    // map
    SYNTAX_PAIR,   // pair
    SYNTAX_RANGE,  // range
    SYNTAX_RECORD, // fields
    SYNTAX_LAMBDA, // function
    SYNTAX_CHAIN,  // chain
    SYNTAX_CALL,   // call
    SYNTAX_FIELD,  // field
    SYNTAX_IF,     // choice
    SYNTAX_CASE,   // match

    SYNTAX_BREAK,
    SYNTAX_BLOCK,  // items
    SYNTAX_LET,    // let
    SYNTAX_ASSIGN, // assignment
    SYNTAX_RETURN, // operand, which may be NULL
    SYNTAX_WHILE,  // loop
    SYNTAX_FOR,
    SYNTAX_SEND, // send

    SYNTAX_FUNCTION, // function
    SYNTAX_RECEIVE,
    SYNTAX_REJECT,    // reject
    SYNTAX_ALIAS,     // alias
    SYNTAX_IMPORT,    // import
    SYNTAX_ATTRIBUTE, // attribute
    SYNTAX_GUIDANCE,  // flow_events
    SYNTAX_ENUM,      // body
    SYNTAX_RECORD_TYPE,
    SYNTAX_DECLARE_MESSAGE,
    SYNTAX_DECLARE_GROUP,
    SYNTAX_ACTION,
    SYNTAX_INTERNAL,
    SYNTAX_MESSAGE_PICKS,
    SYNTAX_GROUP_PICKS,
    SYNTAX_EXTEND_ENUM,
    SYNTAX_EXTEND_MESSAGE,
    SYNTAX_EXTEND_RECORD,
    SYNTAX_USING,
    SYNTAX_OVERRIDES,
    SYNTAX_KIND_COUNT
} SyntaxKind;

struct Syntax {
    SyntaxKind kind;
    bool is_broken;  // A statement or declaration with a syntax error. Any part may be missing.
    bool is_private; // `private` stands before it, outside its span.
    Span span;
    union {
        int64_t number; // A float's counts millionths.
        Bytes string;   // With its escapes decoded.
        Identifier name;
        const Syntax *operand;
        Syntaxes items;
        FieldSyntaxes fields;
        struct {
            Syntaxes pairs;
            const Syntax *fallback;
        } map;
        struct {
            const Syntax *key;
            const Syntax *value;
        } pair;
        struct {
            const Syntax *from;
            const Syntax *to;
            const Syntax *step;
        } range;
        struct { // A run of operators of one precedence is flat, so its length adds no depth.
            const Syntax *first;
            VEC(LinkSyntax) links;
        } chain;
        struct {
            const Syntax *callee;
            Syntaxes arguments;
        } call;
        struct {
            const Syntax *record;
            Identifier name;
        } field;
        struct {
            VEC(BranchSyntax) branches; // One for the `if`, and one for each `else if`.
            const Syntax *otherwise;    // May be NULL.
        } choice;
        struct {
            const Syntax *subject;
            VEC(ArmSyntax) arms;
        } match;
        struct {
            Binder variable;
            const Syntax *value;
        } let;
        struct {
            const Syntax *place;
            const Syntax *value;
        } assignment;
        struct {
            Identifier variable;  // Of a `for`.
            const Syntax *source; // The test of a `while`, or what a `for` visits.
            const Syntax *body;
        } loop;
        struct {
            Identifier message;
            FieldSyntaxes fields;
            const Syntax *base; // The variable that fills the other fields, or NULL.
        } send;
        struct {
            Identifier name; // Only the span for a handler, and neither for a lambda.
            Binders parameters;
            const TypeSyntax *result; // May be NULL.
            const Syntax *body;
        } function;
        struct {
            Span keyword;
            Binders parameters;
            VEC(RejectArmSyntax) arms;
        } reject;
        Binder alias;
        struct {
            Identifier path;
            Identifier alias; // It has no name unless there is an `as`.
        } import;
        AttributeSyntax attribute;
        Identifiers flow_events; // Those in the templates. The rest is for an analyser.
        struct {
            Identifier name;
            Name tag; // Of a declared message or group, or NULL.
            bool is_outbound;
            MemberSyntaxes members;
        } body;
    };
};

typedef struct {
    const Token *tokens; // As the lexer made them, with the comments. TOKEN_END ends them.
    Syntaxes items;
    Span start;        // Of the first token.
    bool is_abandoned; // It nests too deeply to be read to its end.
} SyntaxFile;

// An item with a syntax error is marked as broken, and the parser goes on with the next.
SyntaxFile syntax_parse(const Source *source, Names *names, Diagnostics *diagnostics);

// Parses text that holds a type and nothing else.
const TypeSyntax *syntax_parse_type(const Source *source, Names *names, Diagnostics *diagnostics);

bool syntax_is_expression(const Syntax *node);
bool syntax_is_declaration(const Syntax *node);

// These two look through any brackets around the whole.
const Syntax *syntax_unbracketed(const Syntax *node);
const TypeSyntax *syntax_unbracketed_type(const TypeSyntax *type);

// The `Some` or the `None` arm of a `case`, or NULL if it lacks that one.
const ArmSyntax *syntax_arm(const Syntax *node, bool is_some);

// Whether a pick or a field, in a declaration of this kind, may have a default.
bool syntax_takes_default(SyntaxKind owner, const MemberSyntax *member);

#endif
