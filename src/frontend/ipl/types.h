// IPL's types. They are the language's own, and only lowering turns them into the IR's.
//
// While a function is being checked its types are terms, which may have unknown parts. The kind of
// a term is a TypeForm, and once inference is over it stands for a Type.
#ifndef IPL_FRONTEND_IPL_TYPES_H
#define IPL_FRONTEND_IPL_TYPES_H

#include "base/vec.h"
#include "frontend/unify.h"
#include "runtime/values/times.h"
#include "support/number.h"

typedef struct Declaration Declaration; // These two are in resolve/declaration.h.
typedef struct Member Member;

typedef enum {
    FORM_NOTHING, // What a function without a result gives. It has no values.
    FORM_INT,
    FORM_FLOAT,
    FORM_DOUBLE,
    FORM_BOOL,
    FORM_STRING,
    FORM_TIME,
    FORM_ENUM,
    FORM_RECORD,
    FORM_LIST,
    FORM_SET,
    FORM_OPTION,
    FORM_ARRAY,
    FORM_MAP,
    FORM_TUPLE,
    FORM_FUNCTION,
    FORM_PARAMETER, // Within a generic declaration, it stands for any type.
} TypeForm;

// Each exists once, so two types are equal when their addresses are.
typedef struct Type {
    TypeForm form;
    int places;                     // Of a float.
    const int *finest_places;       // A float's link to that member of its table.
    IplTimeKind time;               // Of a time.
    bool has_parameter;             // It is one, or one is among its parts.
    const Declaration *declaration; // Of an enum or a record.
    Name name;                      // Of a parameter.
    size_t index;                   // Its place among those of its declaration.
    Term *term;                     // One that stands for it.
    // The item; the key and the value; a tuple's; or the parameters and then the result. An
    // instance of a generic type has the declaration's own type, and then its arguments.
    size_t part_count;
    const struct Type **parts;
} Type;

// The uses of `+` and `-` whose types wait for more to be known: see check/sums.c.
typedef struct Sum Sum;
typedef struct {
    VEC(Sum *) sums;
    bool is_waking;
} OpenSums;

typedef struct {
    Unifier unifier;
    OpenSums open_sums;
    Names keys;
    Map compounds; // From a key to its Type.
    Term *nothing, *integer, *boolean, *string, *real;
    Term *floats[IPL_MAX_DECIMAL_PLACES + 1]; // By their number of places.
    int finest_places;                        // The most that `float` or any alias of it has.
    Term *times[IPL_TIME_KINDS];
    Map function_free, array_free; // The Types known to hold none of these.
    bool has_arrays;               // Whether any array type has been made.
} Types;

Types *types_new(Arena *arena);

// A new type, unlike any other, for an enum or a record.
Term *types_declare(Types *types, TypeForm form, const Declaration *declaration);

Term *types_new_parameter(Types *types, Name name, size_t index);

// An int or a float that becomes a double if it meets one before it meets its own type.
Term *types_provisional(Types *types, Term *usual);

Term *types_compound(Types *types, TypeForm form, Term *const *parts, size_t count);

// A list, a set, an option or an array.
Term *types_wrap(Types *types, TypeForm form, Term *item);

Term **types_unknowns(Types *types, size_t count);

// An instance of a generic enum or record.
Term *types_apply(Types *types, const Declaration *declaration, Term *const *arguments);

// The type of an enum or a record, whose arguments, if it has any, are still unknown.
Term *types_instance(Types *types, const Declaration *declaration);

// The term with an argument in the place of each type parameter.
Term *types_substitute(Types *types, Term *term, Term *const *arguments);

// The member as it is in `owner`: if that is an instance, a copy with the arguments in its type.
const Member *types_member(Types *types, Term *owner, const Member *member);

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

static inline bool type_is_time(Term *term, IplTimeKind kind) {
    return term_is(term, FORM_TIME) && type_of_simple(term)->time == kind;
}

// Those of a float, or 0 for any other term.
static inline int type_places(Term *term) {
    return term_is(term, FORM_FLOAT) ? type_of_simple(term)->places : 0;
}

// A float is *fine* if it has more than six places.
static inline bool type_is_fine(Term *term) {
    return type_places(term) > IPL_DECIMAL_PLACES;
}

// The declaration of an enum or a record, or NULL for any other term.
const Declaration *type_declaration(Term *term);

// The content of an option, or else the term itself.
Term *type_content(Term *term);

// What lies within any options, lists, sets and arrays.
Term *type_core(Term *term);

// The types that a value holds directly: its parts, its fields, or the data of its cases.
typedef VEC(const Type *) TypeList;
TypeList type_contents(Types *types, const Type *type);

// The first type that passes the test, among the type and all that a value of it can hold, or NULL.
// `cleared` is the set of those known to have none, which this adds to.
typedef bool TypeTest(Types *types, const Type *type);
const Type *type_find(Types *types, const Type *type, TypeTest *test, Map *cleared);

bool type_holds_array(Types *types, const Type *type);

// Whether a function can be anywhere inside a value. If so, it cannot be compared or printed.
bool type_holds_function(Types *types, const Type *type);

// As IPL writes it, for messages and for a program's `--help`. An unknown part is written `_`.
const char *type_describe(Arena *arena, Term *term);
// The same, but if the other is written alike, each imported type has its file's name too.
const char *type_describe_beside(Arena *arena, Term *term, Term *other);

#endif
