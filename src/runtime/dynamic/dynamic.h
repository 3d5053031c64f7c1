// Dynamic values, whose type is known only when the program runs, and the mutable arrays and
// objects that they can point to.
//
// A dynamic value is null, a pointer, or a scalar in the top half of the word with a tag in the
// lowest bits. A pointer has no tag, so a collector sees it as it is. What it points to is told by
// the first word there: a string has its size, and an array or object the complement of its shape,
// which is negative. A shape is an index into the program's table of types.
#ifndef IPL_RUNTIME_DYNAMIC_DYNAMIC_H
#define IPL_RUNTIME_DYNAMIC_DYNAMIC_H

#include "runtime/values/value.h"

typedef enum {
    IPL_TAG_POINTER, // Or null.
    IPL_TAG_INT32,
    IPL_TAG_FLOAT32,
    IPL_TAG_BOOL,
    IPL_TAG_ABSENT, // Alone in the word: a field that was never set, or no result.
} IplTag;

enum {
    IPL_TAG_MASK = 7,
    IPL_PAYLOAD_SHIFT = 32,
    // The shape of the arrays in a program's arguments, whose items are dynamic.
    IPL_READ_ARRAY_SHAPE = 0,
};

// The items are packed. An object has its header and then a word for each field, where a scalar
// takes as many bytes as it would in an array. A field with no name is an IplOwnership on the one
// before, unless it is the first.
//
// That one is null or the object's *annex*: another object, with the fields that were added to this
// one and have no place in it. The own fields of this one's type, after those of its base, were
// added too. The annex's type names those as well, and so gives the order in which all are shown.
struct IplArray {
    int64_t header;
    int64_t length;
    unsigned char items[];
};

// The program's table of shapes, which the host sets.
extern const IplType *const *ipl_shapes;

extern const IplType ipl_dynamic_type;

static inline IplTag ipl_tag_for(int64_t scalar_kind) {
    if (scalar_kind == IPL_KIND_BOOL)
        return IPL_TAG_BOOL;
    return scalar_kind == IPL_KIND_INT32 ? IPL_TAG_INT32 : IPL_TAG_FLOAT32;
}

static inline IplValue ipl_tagged(IplTag tag, int64_t payload) {
    return (IplValue){(int64_t)((uint64_t)payload << IPL_PAYLOAD_SHIFT | tag)};
}

static inline IplTag ipl_tag_of(IplValue value) {
    return (IplTag)(value.integer & IPL_TAG_MASK);
}

static inline int64_t ipl_payload_of(IplValue value) {
    return (int32_t)((uint64_t)value.integer >> IPL_PAYLOAD_SHIFT);
}

static inline bool ipl_is_string(IplValue value) {
    return ipl_tag_of(value) == IPL_TAG_POINTER && value.address && value.words[0].integer >= 0;
}

static inline bool ipl_is_absent(const IplType *type, IplValue value) {
    return type->kind == IPL_KIND_DYNAMIC && value.integer == IPL_TAG_ABSENT;
}

// Returns the size in bytes of a field or an item.
static inline size_t ipl_part_size(int64_t kind) {
    if (kind == IPL_KIND_INT32 || kind == IPL_KIND_FLOAT32)
        return sizeof(int32_t);
    return kind == IPL_KIND_BOOL ? 1 : sizeof(IplValue);
}

IplValue ipl_load_part(int64_t kind, const void *address);

// It tells the heap of a new pointer, and so can collect.
void ipl_store_part(int64_t kind, void *address, IplValue value);

// Replaces a dynamic value with what it holds, and returns the type of that; NULL if it is nothing.
const IplType *ipl_resolve(IplValue *value);

// Items that are scalars start as zero, and others as `fill`, which must not be on the heap.
IplValue ipl_array_new(int64_t shape, int64_t length, IplValue fill);

// Each field starts as `fill`, which must not be on the heap.
IplValue ipl_object_new(int64_t shape, IplValue fill);

typedef struct {
    const char *name;
    const IplType *type;
    IplValue value;
} IplField;

// A walk over the fields that an object shows.
typedef struct {
    const IplType *type;
    IplValue object;
    int64_t passed;
    int64_t passed_in_annex;
    IplField field;
} IplFields;

// Moves to the next field that has a name and has been set. Returns false if there is none.
bool ipl_next_field(IplFields *fields);

// Copies an array or an object, but not what its parts point to.
IplValue ipl_shallow_copy(IplValue original);

_Noreturn void ipl_fail_index(int64_t index, int64_t length);

#endif
