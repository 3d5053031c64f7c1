// How values lie in memory. Compiled code and the runtime both rely on these layouts.
//
// Every value is one 64-bit word. A number, bool or enum is the word itself, and one of 32 bits has
// its top bit extended. Anything else is a pointer to immutable data, apart from what dynamic.h,
// variant.h and vector.h describe. The empty list, the empty set and an absent option are NULL.
#ifndef IPL_RUNTIME_VALUES_VALUE_H
#define IPL_RUNTIME_VALUES_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "runtime/values/string_layout.h"

typedef struct IplArray IplArray;
typedef struct IplCell IplCell;
typedef struct IplMap IplMap;
typedef struct IplTree IplTree;
typedef struct IplVector IplVector;

enum {
    IPL_WORD_BITS = 64,
};

typedef union IplValue {
    int64_t integer;
    const IplString *string;
    const IplCell *list;
    const union IplValue *fields; // A record's fields, or the one value in an option's box.
    const IplTree *set;
    const IplMap *map;
    IplArray *array;
    IplVector *vector;
    union IplValue *words; // Of an object that is mutable, or is still being built.
    const void *address;   // Of something outside the heap, such as code.
} IplValue;

// With the tail first, the collector marks a head before it moves on, so its stack stays shallow.
struct IplCell {
    const IplCell *tail;
    IplValue head;
};

enum {
    IPL_TAIL_WORD = offsetof(IplCell, tail) / sizeof(IplValue),
    IPL_HEAD_WORD = offsetof(IplCell, head) / sizeof(IplValue),
    IPL_CELL_WORDS = sizeof(IplCell) / sizeof(IplValue),
};

// An ownership token: a word that compiled code keeps beside a variable that holds a string, set or
// map. It is nonzero while the variable is the value's only owner, and the runtime may then update
// the value in place. An update sets it, and compiled code clears it wherever the value may become
// shared. For a flat string it is the capacity, for a view it is negative, and for a tree it is the
// number of the owner.
typedef int64_t IplOwnership;

// The word for "not a number", in the kind of int that has one.
#define IPL_NAN INT64_MIN

typedef enum {
    IPL_KIND_INT,
    IPL_KIND_INT_OR_NAN,
    IPL_KIND_INT32,
    IPL_KIND_FLOAT32,
    IPL_KIND_FLOAT64,
    IPL_KIND_BOOL,
    IPL_KIND_DECIMAL,
    IPL_KIND_ENUM,
    IPL_KIND_STRING,
    IPL_KIND_LIST,
    IPL_KIND_OPTION,
    IPL_KIND_SET,
    IPL_KIND_MAP,
    IPL_KIND_RECORD,
    IPL_KIND_VARIANT,
    IPL_KIND_VECTOR,
    IPL_KIND_ARRAY,
    IPL_KIND_OBJECT,
    IPL_KIND_DYNAMIC,
} IplKind;

// Describes a type, so that one routine can compare, print or read the values of any.
// Each member takes a whole word, which is how the compiler writes it.
typedef struct IplType {
    int64_t kind;
    const char *name;           // Of an enum, a record, an object, or a string of a set form.
    int64_t count;              // The cases, the fields, or a decimal's places.
    const char *const *members; // The names of the cases or fields.
    // The element type; key and value; the fields' types; or a tuple for the data of each case.
    const struct IplType *const *parts;
    int64_t flat_words; // What a vector holds for a record that is flat, or 0: see vector.h.
    // An object may start with the fields of another type. They are included in `count`, but are
    // left out of `members` and `parts`, so that a deep hierarchy describes each field once.
    const struct IplType *base;
} IplType;

// Whether values of this kind are held in the word itself.
static inline bool ipl_kind_is_scalar(int64_t kind) {
    return kind == IPL_KIND_INT || kind == IPL_KIND_INT_OR_NAN || kind == IPL_KIND_INT32 ||
           kind == IPL_KIND_FLOAT32 || kind == IPL_KIND_FLOAT64 || kind == IPL_KIND_BOOL ||
           kind == IPL_KIND_DECIMAL || kind == IPL_KIND_ENUM;
}

static inline bool ipl_is_scalar(const IplType *type) {
    return ipl_kind_is_scalar(type->kind);
}

// A tuple is a record that has no name, and no `members`.
static inline bool ipl_is_tuple(const IplType *type) {
    return type->kind == IPL_KIND_RECORD && !type->name;
}

// A present option is its content's own word, unless that word could be zero and so be taken for an
// absent option. Such content goes in a one-word box.
static inline bool ipl_option_has_box(int64_t content_kind) {
    return ipl_kind_is_scalar(content_kind) || content_kind == IPL_KIND_LIST ||
           content_kind == IPL_KIND_OPTION || content_kind == IPL_KIND_SET ||
           content_kind == IPL_KIND_DYNAMIC;
}

// The option must be present.
static inline IplValue ipl_unwrap(const IplType *content_type, IplValue option) {
    return ipl_option_has_box(content_type->kind) ? option.fields[0] : option;
}

#endif
