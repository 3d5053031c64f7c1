// IPL's syntax tree, and the parser that makes it. The tree records what was written, brackets and
// the order of arms included, and no later phase changes it.
//
// Expressions, statements and declarations share one node type, because `if` and `case` can be
// either of the first two and a block may hold any of the three.
#ifndef IPL_FRONTEND_IPL_SYNTAX_SYNTAX_H
#define IPL_FRONTEND_IPL_SYNTAX_SYNTAX_H

#include "base/text.h"
#include "frontend/ipl/syntax/token.h"
#include "support/number.h"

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
    TYPE_SYNTAX_ARRAY,
    TYPE_SYNTAX_MAP,
    TYPE_SYNTAX_TUPLE,
    TYPE_SYNTAX_APPLIED,
    TYPE_SYNTAX_FUNCTION,
} TypeSyntaxKind;

typedef struct TypeSyntax TypeSyntax;
typedef VEC(const TypeSyntax *) TypeSyntaxes;

struct TypeSyntax {
    TypeSyntaxKind kind;
    Span span;
    union {
        Identifier name;
        const TypeSyntax *item; // BRACKETS, LIST, OPTION, SET, ARRAY
        TypeSyntaxes parts;     // TUPLE
        struct {
            Identifier name;
            TypeSyntaxes arguments;
        } applied;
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

typedef struct Syntax Syntax;
typedef VEC(const Syntax *) Syntaxes;

typedef enum {
    PATTERN_SYNTAX_BLANK,
    PATTERN_SYNTAX_NAME, // A variable or a case. It may be a path.
    PATTERN_SYNTAX_LITERAL,
    PATTERN_SYNTAX_NONE,
    PATTERN_SYNTAX_SOME, // The rest have parts.
    PATTERN_SYNTAX_CASE,
    PATTERN_SYNTAX_BRACKETS,
    PATTERN_SYNTAX_TUPLE,
    PATTERN_SYNTAX_LIST,
} PatternSyntaxKind;

typedef struct PatternSyntax PatternSyntax;
typedef VEC(const PatternSyntax *) PatternSyntaxes;

struct PatternSyntax {
    PatternSyntaxKind kind;
    Span span;
    Identifier name; // Of a NAME or a CASE.
    const Syntax *literal;
    PatternSyntaxes parts;
    const PatternSyntax *rest; // What follows a list's `..`, or NULL if it has none.
};

// A name that is being declared.
typedef struct {
    Identifier name;              // Only the span, if there is a pattern.
    const TypeSyntax *type;       // NULL if none is written.
    const PatternSyntax *pattern; // A tuple or a `_` in the name's place, or NULL.
} Binder;

typedef VEC(Binder) Binders;

// `name = value`, in a record, a `send` or a `schedule`.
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

// `{pattern, pattern when guard: body}`
typedef struct {
    Span span;
    PatternSyntaxes patterns;
    const Syntax *guard; // May be NULL.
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
    const char *text;     // A condition's tokens on one line, for the reason of a rejection.
    const Syntax *reason; // What follows a condition's `because`, or NULL.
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
    TypeSyntaxes data;     // Of a case.
    const Syntax *initial; // Of a field of the state, or NULL.
    VEC(RuleSyntax) rules; // A VALIDATE has just one.
    union {
        AttributeSyntax attribute;
        MemberSyntaxes assignable;
    };
};

// A template in `messageFlows`, or a flow there that has none.
typedef struct {
    Identifier id;      // Only the span of the word `template`, if that is in no flow.
    Identifiers events; // A `_` has only its span.
} FlowSyntax;

// What an `@` before a function makes of it.
typedef enum {
    MARK_NONE,
    MARK_TEST,
    MARK_PROPERTY,
    MARK_COUNT
} Mark;

// Each with its `@`. That of MARK_NONE is empty.
extern const char *const syntax_mark_spellings[MARK_COUNT];

// Each comment names the member of the node's union that this kind and those below it use.
typedef enum {
    SYNTAX_ERROR,
    SYNTAX_NONE,
    SYNTAX_INT, // number
    SYNTAX_FLOAT,
    SYNTAX_DOUBLE,
    SYNTAX_BOOL,
    SYNTAX_STRING,   // string
    SYNTAX_NAME,     // name
    SYNTAX_BRACKETS, // operand
    SYNTAX_NOT,
    SYNTAX_NEGATE,
    SYNTAX_SOME,
    SYNTAX_LIST, // items
    SYNTAX_SET,
    SYNTAX_ARRAY,
    SYNTAX_TUPLE,
    SYNTAX_TEMPLATE, // Its texts, as strings, with the value of a hole between each two.
    SYNTAX_MAP,      // map
    SYNTAX_PAIR,     // pair
    SYNTAX_RANGE,    // range
    SYNTAX_RECORD,   // fields
    SYNTAX_UPDATE,   // update
    SYNTAX_INDEX,    // index
    SYNTAX_LAMBDA,   // function
    SYNTAX_CHAIN,    // chain
    SYNTAX_CALL,     // call
    SYNTAX_FIELD,    // field
    SYNTAX_IF,       // choice
    SYNTAX_CASE,     // match

    SYNTAX_BREAK,
    SYNTAX_CONTINUE,
    SYNTAX_BLOCK,  // items. It is also the `let`s and the result of a lambda or an arm.
    SYNTAX_LET,    // let
    SYNTAX_ASSIGN, // assignment
    SYNTAX_RETURN, // operand, which may be NULL
    SYNTAX_WHILE,  // loop
    SYNTAX_FOR,
    SYNTAX_SEND, // send
    SYNTAX_SCHEDULE,

    SYNTAX_FUNCTION, // function
    SYNTAX_RECEIVE,
    SYNTAX_INVARIANT, // It has no parameters, and its body is an expression.
    SYNTAX_REJECT,    // reject
    SYNTAX_ALIAS,     // alias
    SYNTAX_IMPORT,    // import
    SYNTAX_ATTRIBUTE, // attribute
    SYNTAX_FLOWS,     // flows
    SYNTAX_PACKS,     // packs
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
    SyntaxKind kind : 8;
    Mark mark : 8;     // It stands before a function and any `private`, outside its span.
    bool is_broken;    // A statement or declaration with a syntax error. Any part may be missing.
    bool is_private;   // `private` stands before it, outside its span.
    bool is_procedure; // A FUNCTION that has this word in place of `function`.
    Span span;
    const Identifiers *type_parameters; // Of a generic declaration, or NULL.
    union {
        struct {
            int64_t number;           // A float's counts millionths.
            double real;              // The same as a double, unless it is an int or a bool.
            IplNumberResult as_float; // Whether `number` holds it.
        };
        Bytes string; // With its escapes decoded.
        Identifier name;
        const Syntax *operand;
        Syntaxes items;
        FieldSyntaxes fields;
        struct {
            const Syntax *base;
            FieldSyntaxes fields;
        } update;
        struct {
            const Syntax *array;
            const Syntax *position;
        } index;
        struct {
            Syntaxes pairs;
            const Syntax *fallback; // May be NULL.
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
            TokenKind token; // The operator of a compound assignment, or else TOKEN_ASSIGN.
            const Syntax *value;
        } assignment;
        struct {
            Binder variable;      // Of a `for`.
            const Syntax *source; // The test of a `while`, or what a `for` visits.
            const Syntax *body;
        } loop;
        struct {
            Identifier event;
            FieldSyntaxes fields;
            const Syntax *base; // The variable that fills the other fields, or NULL.
            const Syntax *time; // Of a `schedule`.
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
        VEC(FlowSyntax) flows;
        Identifiers packs;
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
    size_t token_count;  // Without that end.
    Syntaxes items;
    Span start;        // Of the first token.
    bool is_abandoned; // It nests too deeply to be read to its end.
} SyntaxFile;

// An item with a syntax error is marked as broken, and the parser goes on with the next.
SyntaxFile syntax_parse(const Source *source, Names *names, Diagnostics *diagnostics);

// The same for an editor, which wants a meaning for as much as it can get. Only an import or an
// attribute is ever broken. In anything else, a name that is missing is empty, and an expression is
// a SYNTAX_ERROR. The line and the name at `cursor`, unless that is beyond the text, are read
// even if an error before them would have them skipped.
SyntaxFile syntax_parse_draft(const Source *source, Names *names, Diagnostics *diagnostics,
                              uint32_t cursor);

// Parses text that holds a type and nothing else.
const TypeSyntax *syntax_parse_type(const Source *source, Names *names, Diagnostics *diagnostics);

// Whether the name is a keyword where it starts a statement, if the right tokens follow it.
bool syntax_may_start_statement(Name name);

// The first token that ends after the offset, or else the end of the file.
const Token *syntax_token_at(const SyntaxFile *file, uint32_t offset);

// The tokens in a span of the file, on one line and with no comments.
const char *syntax_quote(Arena *arena, const SyntaxFile *file, Span span);

// The span of an item of the file, with any mark and `private`.
Span syntax_whole_span(const SyntaxFile *file, const Syntax *item);

bool syntax_is_expression(const Syntax *node);
bool syntax_is_declaration(const Syntax *node);

// These three look through any brackets around the whole.
const Syntax *syntax_unbracketed(const Syntax *node);
const TypeSyntax *syntax_unbracketed_type(const TypeSyntax *type);
const PatternSyntax *syntax_unbracketed_pattern(const PatternSyntax *pattern);

// The expression at the end of a block that otherwise has only `let`s, or NULL.
const Syntax *syntax_result(const Syntax *block);

// Whether a `case` has the form that Imandra's language has: an arm `{Some name: ...}`, and perhaps
// one for `None`. The name is then always a new variable.
bool syntax_only_unwraps(const Syntax *match);

// Whether a `case` has a pattern of this kind, outside any other.
bool syntax_has_pattern(const Syntax *match, PatternSyntaxKind kind);

// Whether a `case` takes an option apart, and may have no arm for None.
bool syntax_omits_none(const Syntax *match);

// Appends the names in a binder's pattern, from left to right.
void syntax_list_names(Arena *arena, const PatternSyntax *pattern, Identifiers *names);

// Whether a pick or a field, in a declaration of this kind, may have a default.
bool syntax_takes_default(SyntaxKind owner, const MemberSyntax *member);

#endif
