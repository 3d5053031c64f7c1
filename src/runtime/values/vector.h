// Vectors: mutable arrays that can grow. A vector says how its items are laid out, so it needs no
// table of the module that made it.
//
// The items are packed as an array's are. A small record is *flat* if each field is a scalar or a
// record of scalars: the vector holds those scalars, a word each, and not a pointer to the record.
// Changing such an item then allocates nothing, and the collector has nothing to trace. The
// compiler decides which records are flat, and says so in their IplType.
#ifndef IPL_RUNTIME_VALUES_VECTOR_H
#define IPL_RUNTIME_VALUES_VECTOR_H

#include "runtime/dynamic/dynamic.h"

// No machine can address this many items, and their size in bytes cannot overflow.
#define IPL_MAX_VECTOR_LENGTH (INT64_C(1) << 48)

enum {
    IPL_MAX_FLAT_FIELDS = 8, // Of the item, and of each record within it.
    IPL_MAX_FLAT_WORDS = 16,
};

typedef struct {
    uint16_t kind;       // An IplKind.
    uint8_t flat_fields; // These are all 0 unless the items are flat.
    uint8_t flat_words;
    // Four bits for each field: 0 if it is a scalar, and otherwise the number of its own fields.
    uint32_t inner_counts;
} IplItemLayout;

// The items move when the vector grows. Where they are pointers, the room beyond them is null.
struct IplVector {
    int64_t length;
    unsigned char *items;
    int64_t capacity;
    IplItemLayout layout;
};

IplVector *ipl_vector_new(const IplType *item);
IplVector *ipl_vector_filled(const IplType *item, int64_t length, IplValue fill);
IplVector *ipl_vector_from_list(const IplType *item, const IplCell *list);
IplVector *ipl_vector_copy(const IplVector *original);

// The index must be in bounds. Both can collect: a flat item is copied out to the heap.
IplValue ipl_vector_item(const IplVector *vector, int64_t index);
void ipl_vector_store(IplVector *vector, int64_t index, IplValue item);

// Makes room for at least one more item.
void ipl_vector_grow(IplVector *vector);
void ipl_vector_push(IplVector *vector, IplValue item);
IplValue ipl_vector_pop(IplVector *vector);
_Noreturn void ipl_fail_pop(void);

#endif
