// Vectors: mutable arrays that can grow. A vector says what kind its items are, so it needs no
// table of the module that made it.
#ifndef IPL_RUNTIME_VALUES_VECTOR_H
#define IPL_RUNTIME_VALUES_VECTOR_H

#include "runtime/dynamic/dynamic.h"

// No machine can address this many items, and their size in bytes cannot overflow.
#define IPL_MAX_VECTOR_LENGTH (INT64_C(1) << 48)

// The items are packed as an array's are, and move when the vector grows. Where they are pointers,
// the room beyond the length is null.
struct IplVector {
    int64_t length;
    unsigned char *items;
    int64_t capacity;
    int64_t kind; // The IplKind of the items.
};

IplVector *ipl_vector_new(int64_t item_kind);
IplVector *ipl_vector_filled(int64_t item_kind, int64_t length, IplValue fill);
IplVector *ipl_vector_of_list(int64_t item_kind, const IplCell *list);
IplVector *ipl_vector_copy(const IplVector *original);

// Makes room for at least one more item.
void ipl_vector_grow(IplVector *vector);
void ipl_vector_push(IplVector *vector, IplValue item);
IplValue ipl_vector_pop(IplVector *vector);
_Noreturn void ipl_fail_pop(void);

static inline void *ipl_vector_slot(const IplVector *vector, int64_t index) {
    return vector->items + (size_t)index * ipl_part_size(vector->kind);
}

// The index must be in bounds.
static inline IplValue ipl_vector_item(const IplVector *vector, int64_t index) {
    return ipl_load_part(vector->kind, ipl_vector_slot(vector, index));
}

#endif
