// An Ivy file as it is written: its tokens and its syntax tree. A module's tree serves all its
// instances, so nothing here is ever changed, and no name is resolved.
#ifndef IPL_FRONTEND_IVY_SYNTAX_H
#define IPL_FRONTEND_IVY_SYNTAX_H

#include "frontend/headings.h"
#include "frontend/lexer.h"

// clang-format off
#define IVY_TOKENS(X) \
    X(TILDE, "~")             X(AMPERSAND, "&")         X(BAR, "|")             X(IMPLIES, "->") \
    X(IFF, "<->")             X(DIFFERS, "~=")          X(CARRIES, "*>")        X(BECOMES, ":=") \
    X(DOTS, "..")             X(NATIVE, "<<<")          X(SLICE, "<<") \
    X(IF, "if")               X(ELSE, "else")           X(SOME, "some")         X(WHILE, "while") \
    X(LOCAL, "local")         X(CALL, "call")           X(ASSUME, "assume")     X(ASSERT, "assert") \
    X(REQUIRE, "require")     X(ENSURE, "ensure")       X(FORALL, "forall")     X(EXISTS, "exists") \
    X(GLOBALLY, "globally")   X(ISA, "isa")             X(TRUE, "true")         X(FALSE, "false") \
    X(THIS, "this")           X(RETURNS, "returns")     X(EVENTUALLY, "eventually") \
    X(TYPE, "type")           X(INTERPRET, "interpret") X(VARIANT, "variant")   X(ALIAS, "alias") \
    X(RELATION, "relation")   X(FUNCTION, "function")   X(VAR, "var")           X(AXIOM, "axiom") \
    X(DERIVED, "derived")     X(PROPERTY, "property")   X(TEMPORAL, "temporal") X(MODULE, "module") \
    X(INVARIANT, "invariant") X(INSTANCE, "instance")   X(OBJECT, "object")     X(INIT, "init") \
    X(INCLUDE, "include")     X(ISOLATE, "isolate")     X(PRIVATE, "private")   X(AFTER, "after") \
    X(ACTION, "action")       X(EXPORT, "export") \
    X(INDIVIDUAL, "individual")       X(DEFINITION, "definition")   X(CONJECTURE, "conjecture") \
    X(SPECIFICATION, "specification") X(INSTANTIATE, "instantiate") \
    X(IMPLEMENTATION, "implementation")
// clang-format on

enum {
    TOKEN_LAST_COMMON = TOKEN_COMMON_COUNT - 1,
    IVY_TOKENS(TOKEN_ID) TOKEN_COUNT
};

extern const Lexicon ivy_lexicon;

static inline const char *ivy_spelling(TokenKind kind) {
    return ivy_lexicon.spellings[kind];
}

static inline bool ivy_is_arithmetic(TokenKind kind) {
    return kind == TOKEN_PLUS || kind == TOKEN_MINUS || kind == TOKEN_STAR || kind == TOKEN_SLASH;
}

// A name, perhaps with dots. As a module's argument, it may be a numeral or an operator.
typedef struct {
    Name name; // NULL if there is none.
    Span span;
} Path;

typedef VEC(Path) Paths;

typedef struct {
    Path name;
    Path sort;
} Binder;

typedef VEC(Binder) Binders;

typedef enum {
    FORM_BROKEN, // A syntax error, which has been reported.
    FORM_NAME,   // A variable, a numeral, or anything that the operands are the arguments of.
    FORM_OPERATION,
    FORM_CONDITIONAL, // The value, the condition and the other value.
    FORM_ANNOTATION,
    FORM_ISA,
    FORM_QUANTIFIER,
    FORM_ANY,  // `*`
    FORM_SOME, // The condition, and perhaps what to minimise or maximise.
} FormKind;

// A formula or a term. The grammar does not tell them apart.
typedef struct Form {
    FormKind kind;
    TokenKind token; // Of an operation or a quantifier. For `some`, TOKEN_LESS if it minimises.
    Span span;
    Path path; // The name or the sort.
    Binders binders;
    VEC(struct Form *) operands;
    size_t depth;
} Form;

typedef VEC(Form *) Forms;

typedef struct Statement Statement;
typedef VEC(Statement *) Statements;

// A statement. Its keyword is TOKEN_BECOMES for an assignment, and TOKEN_OPEN_BRACE for a block.
struct Statement {
    TokenKind keyword;
    Span span;
    Path label;
    Forms targets;
    Binders binders;
    Form *value; // Or the condition. NULL only where it may be left out.
    Statements invariants;
    Statements body;
    Statements otherwise;
};

typedef enum {
    INTERPRETATION_NONE,
    INTERPRETATION_ENUMERATED, // Its parts are the names of the elements.
    INTERPRETATION_RANGE,      // The two ends.
    INTERPRETATION_BITS,       // The width.
    INTERPRETATION_INT,
    INTERPRETATION_NAT,
} InterpretationKind;

// The right-hand side of `type t = ...` or `interpret t -> ...`.
typedef struct {
    InterpretationKind kind;
    Span span;
    Paths parts;
} Interpretation;

typedef struct Declaration Declaration;
typedef VEC(Declaration *) Declarations;

struct Declaration {
    TokenKind keyword;
    Span span; // Of its first word.
    Path name; // Or its label.
    // The sort of a symbol, the parent of a variant, the target of an alias, or the module of an
    // instance.
    Path other;
    bool is_temporal;
    Interpretation interpretation;
    Binders parameters;
    Binders results;
    Paths arguments; // Of an instance; or a module's parameters.
    Form *value;
    Statements body;
    Declarations members;
    size_t token_count; // Or 0 if it has members, which have their own.
};

static inline bool ivy_declares_symbol(const Declaration *declaration) {
    TokenKind keyword = declaration->keyword;
    return keyword == TOKEN_RELATION || keyword == TOKEN_FUNCTION || keyword == TOKEN_INDIVIDUAL ||
           keyword == TOKEN_VAR || keyword == TOKEN_DERIVED;
}

static inline bool ivy_is_variable_name(Name name) {
    return *name >= 'A' && *name <= 'Z';
}

// The number after `ivy1.` in a first line.
enum {
    IVY_USUAL_VERSION = 7,
    IVY_LAST_VERSION = 8,
};

typedef struct {
    Declarations declarations;
    int version;
    bool lacks_names; // A syntax error has dropped a declaration, so some names may be missing.
    bool lacks_statements; // A syntax error has dropped a statement.
} ParsedFile;

// `version` applies if the file has no `#lang` line. `headings` may be NULL.
ParsedFile ivy_parse(const Source *source, int version, Names *names, Diagnostics *diagnostics,
                     Headings *headings);

#endif
