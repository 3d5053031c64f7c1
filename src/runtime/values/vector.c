// Makes and grows vectors. Compiled code indexes, pushes and pops inline.
#include "runtime/values/vector.h"

#include <assert.h>
#include <inttypes.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"

enum {
    FIRST_CAPACITY = 4
};

// No machine can address this many items, and their size in bytes cannot overflow.
static const int64_t MAX_LENGTH = INT64_C(1) << 48;

static bool holds_pointers(const IplVector *vector) {
    return !ipl_kind_is_scalar(vector->kind);
}

static size_t size_of(const IplVector *vector, int64_t count) {
    return (size_t)count * ipl_part_size(vector->kind);
}

// Gives the vector new room, which starts with the items of `source`. Room for pointers is scanned
// whole until the next promotion, so until then it can be filled with no barrier.
static void move_in(IplVector *vector, int64_t capacity, const IplVector *source) {
    assert(capacity > 0 && capacity >= source->length);
    size_t used = size_of(vector, source->length);
    unsigned char *items = holds_pointers(vector) ? ipl_allocate((size_t)capacity)
                                                  : ipl_allocate_bytes(size_of(vector, capacity));
    if (used > 0)
        memcpy(items, source->items, used);
    if (holds_pointers(vector))
        memset(items + used, 0, size_of(vector, capacity) - used);
    *vector = (IplVector){source->length, items, capacity, vector->kind};
    ipl_heap_note_slot((void *)&vector->items, items);
}

IplVector *ipl_vector_new(int64_t item_kind) {
    IplVector *vector = ipl_allocate_inline(sizeof *vector / sizeof(IplValue));
    *vector = (IplVector){.kind = item_kind};
    return vector;
}

static IplVector *with_room(int64_t item_kind, int64_t capacity) {
    IplVector *vector = ipl_vector_new(item_kind);
    if (capacity > 0)
        move_in(vector, capacity, vector);
    return vector;
}

IplVector *ipl_vector_filled(int64_t item_kind, int64_t length, IplValue fill) {
    if (length < 0 || length > MAX_LENGTH)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "an array cannot have a length of %" PRId64, length);
    IplVector *vector = with_room(item_kind, length);
    if (ipl_part_size(item_kind) == sizeof fill)
        for (IplValue *items = (IplValue *)vector->items; vector->length < length;)
            items[vector->length++] = fill;
    while (vector->length < length)
        ipl_store_part(item_kind, ipl_vector_slot(vector, vector->length++), fill);
    return vector;
}

IplVector *ipl_vector_of_list(int64_t item_kind, const IplCell *list) {
    int64_t length = 0;
    for (const IplCell *cell = list; cell; cell = cell->tail)
        length++;
    IplVector *vector = with_room(item_kind, length);
    for (; list; list = list->tail)
        ipl_vector_push(vector, list->head);
    return vector;
}

IplVector *ipl_vector_copy(const IplVector *original) {
    IplVector *copy = ipl_vector_new(original->kind);
    if (original->length > 0)
        move_in(copy, original->length, original);
    return copy;
}

void ipl_vector_grow(IplVector *vector) {
    move_in(vector, vector->length < FIRST_CAPACITY / 2 ? FIRST_CAPACITY : 2 * vector->length,
            vector);
}

void ipl_vector_push(IplVector *vector, IplValue item) {
    if (vector->length == vector->capacity)
        ipl_vector_grow(vector);
    ipl_store_part(vector->kind, ipl_vector_slot(vector, vector->length++), item);
}

IplValue ipl_vector_pop(IplVector *vector) {
    if (vector->length == 0)
        ipl_fail_pop();
    IplValue item = ipl_vector_item(vector, --vector->length);
    if (holds_pointers(vector))
        *(IplValue *)ipl_vector_slot(vector, vector->length) = (IplValue){0};
    return item;
}

void ipl_fail_pop(void) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "cannot take an item from an empty array");
}
