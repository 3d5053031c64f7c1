// How values lie in memory. Compiled code and the runtime both rely on these layouts.
//
// Every value is one 64-bit word. An int, bool, decimal or enum is the word itself, and anything
// else is a pointer to immutable data. The empty list, the empty set and an absent option are NULL.
#ifndef IPL_RUNTIME_VALUE_H
#define IPL_RUNTIME_VALUE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct IplCell IplCell;
typedef struct IplMap IplMap;
typedef struct IplTree IplTree;

// Well-formed UTF-8, without a terminator.
typedef struct {
    size_t size;   // In bytes.
    size_t length; // In characters.
    char bytes[];
} IplString;

typedef union IplValue {
    int64_t integer;
    const IplString *string;
    const IplCell *list;
    const union IplValue *fields; // A record's fields, or the one value inside an option.
    const IplTree *set;
    const IplMap *map;
} IplValue;

// With the tail first, the collector marks a head before it moves on, so its stack stays shallow.
struct IplCell {
    const IplCell *tail;
    IplValue head;
};

// The kinds that are held in the word itself come first.
typedef enum {
    IPL_KIND_INT,
    IPL_KIND_BOOL,
    IPL_KIND_DECIMAL,
    IPL_KIND_ENUM,
    IPL_KIND_STRING,
    IPL_KIND_LIST,
    IPL_KIND_OPTION,
    IPL_KIND_SET,
    IPL_KIND_MAP,
    IPL_KIND_RECORD,
} IplKind;

// Describes a type, so that one routine can compare, print or read the values of any.
// Each member takes a whole word, which is how the compiler writes it.
typedef struct IplType {
    int64_t kind;
    const char *name;                   // Of an enum or a record.
    int64_t count;                      // An enum's cases, a record's fields, a decimal's places.
    const char *const *members;         // The names of the cases or fields.
    const struct IplType *const *parts; // The element type; key and value; or the fields' types.
} IplType;

static inline bool ipl_is_scalar(const IplType *type) {
    return type->kind <= IPL_KIND_ENUM;
}

#endif
