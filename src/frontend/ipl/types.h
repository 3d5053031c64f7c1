// IPL's types. They are the language's own, and only lowering turns them into the IR's.
//
// While a function is being checked its types are terms, which may have unknown parts. The kind of
// a term is a TypeForm, and once inference is over it stands for a Type.
#ifndef IPL_FRONTEND_IPL_TYPES_H
#define IPL_FRONTEND_IPL_TYPES_H

#include "frontend/unify.h"
#include "runtime/values/times.h"
#include "support/number.h"

typedef struct Declaration Declaration;

typedef enum {
    FORM_NOTHING, // What a function without a result gives. It has no values.
    FORM_INT,
    FORM_FLOAT,
    FORM_BOOL,
    FORM_STRING,
    FORM_TIME,
    FORM_ENUM,
    FORM_RECORD,
    FORM_LIST,
    FORM_SET,
    FORM_OPTION,
    FORM_MAP,
    FORM_FUNCTION,
} TypeForm;

// Each exists once, so two types are equal when their addresses are.
typedef struct Type {
    TypeForm form;
    int places;                     // Of a float.
    IplTimeKind time;               // Of a time.
    const Declaration *declaration; // Of an enum or a record.
    // The item; the key and the value; or the parameters and then the result.
    size_t part_count;
    const struct Type **parts;
} Type;

typedef struct {
    Unifier unifier;
    Names keys;
    Map compounds; // From a key to its Type.
    Term *nothing, *integer, *boolean, *string;
    Term *floats[IPL_DECIMAL_PLACES + 1]; // By their number of places.
    Term *times[IPL_TIME_KINDS];
} Types;

Types *types_new(Arena *arena);

// A new type, unlike any other, for an enum or a record.
Term *types_declare(Types *types, TypeForm form, const Declaration *declaration);

// A list, a set or an option.
Term *types_wrap(Types *types, TypeForm form, Term *item);

// The type that needs no declaration and has this name, or NULL.
Term *types_find_built_in(const Types *types, const char *name);

// The names of the built-in types that a program cannot declare again.
extern const char *const type_primitive_names[4];
bool type_is_primitive_name(const char *name);

// For use once inference is over. An unknown part becomes `int`.
static inline const Type *type_of(Types *types, Term *term) {
    return term_to_type(&types->unifier, term);
}

// The type that a term with no parts stands for. It must be known.
const Type *type_of_simple(Term *term);

// The declaration of an enum or a record, or NULL for any other term.
const Declaration *type_declaration(Term *term);

// The content of an option, or else the term itself.
Term *type_content(Term *term);

// Whether a function can be anywhere inside a value. If so, it cannot be compared or printed.
bool type_holds_function(Types *types, const Type *type);

// As IPL writes it, for messages and for a program's `--help`. An unknown part is written `_`.
const char *type_describe(Arena *arena, Term *term);
// The same, but if the other is written alike, each imported type has its file's name too.
const char *type_describe_beside(Arena *arena, Term *term, Term *other);

#endif
