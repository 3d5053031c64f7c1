// An Ivy file as it is written. A module's tree serves all its instances, so nothing here is ever
// changed, and no name is resolved.
#ifndef IPL_FRONTEND_IVY_SYNTAX_H
#define IPL_FRONTEND_IVY_SYNTAX_H

#include "frontend/ivy/parse/token.h"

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
    FORM_BROKEN, // It has had its error.
    FORM_NAME,   // A variable, a numeral, or anything that the operands are the arguments of.
    FORM_OPERATION,
    FORM_CONDITIONAL, // The value, the condition and the other value.
    FORM_ANNOTATION,
    FORM_ISA,
    FORM_QUANTIFIER,
    FORM_ANY,  // `*`
    FORM_SOME, // The condition, and perhaps what to minimise or maximise.
} FormKind;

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

typedef struct Order Order;
typedef VEC(Order *) Orders;

// A statement. Its keyword is TOKEN_BECOMES for an assignment, and TOKEN_OPEN_BRACE for a block.
struct Order {
    TokenKind keyword;
    Span span;
    Path label;
    Forms targets;
    Binders binders;
    Form *value; // Or the condition. NULL only where it may be left out.
    Orders invariants;
    Orders body;
    Orders otherwise;
};

typedef enum {
    SHAPE_OPEN,
    SHAPE_LIST,  // Its parts are the names.
    SHAPE_RANGE, // The two ends.
    SHAPE_BITS,  // The width.
    SHAPE_INT,
    SHAPE_NAT,
} ShapeKind;

// What a sort is said to be.
typedef struct {
    ShapeKind kind;
    Span span;
    Paths parts;
} Shape;

typedef struct Declaration Declaration;
typedef VEC(Declaration *) Declarations;

struct Declaration {
    TokenKind keyword;
    Span span;  // Of its first word.
    Path name;  // Or its label.
    Path other; // The sort that it gives, is a variant of or stands for; or the module.
    bool is_temporal;
    Shape shape;
    Binders parameters;
    Binders results;
    Paths arguments; // Of an instance; or a module's parameters.
    Form *value;
    Orders body;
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

#endif
