// Makes and grows vectors. Compiled code indexes, pushes and pops inline.
#include "runtime/values/vector.h"

#include <assert.h>
#include <inttypes.h>

#include "runtime/error.h"
#include "runtime/heap/nursery.h"

enum {
    FIRST_CAPACITY = 4
};

static bool holds_pointers(const IplVector *vector) {
    return !ipl_kind_is_scalar(vector->kind);
}

static size_t size_of(const IplVector *vector, int64_t count) {
    return (size_t)count * ipl_part_size(vector->kind);
}

// The barrier can collect, and `source` keeps alive the items that it has not reached yet.
static unsigned char *room_for_pointers(int64_t capacity, const IplVector *source) {
    IplValue *items = ipl_allocate_noted((size_t)capacity);
    memset(items, 0, ipl_granules((size_t)capacity) * IPL_GRANULE_SIZE);
    for (int64_t i = 0; i < source->length; i++) {
        items[i] = ((const IplValue *)source->items)[i];
        ipl_heap_note_slot(&items[i], items[i].address);
    }
    return (unsigned char *)items;
}

static unsigned char *room_for_scalars(int64_t capacity, const IplVector *source) {
    unsigned char *items = ipl_allocate_bytes(size_of(source, capacity));
    return source->length > 0 ? memcpy(items, source->items, size_of(source, source->length))
                              : items;
}

// Gives the vector new room, which starts with the items of `source`.
static void move_in(IplVector *vector, int64_t capacity, const IplVector *source) {
    assert(capacity > 0 && capacity >= source->length);
    unsigned char *items =
        (holds_pointers(source) ? room_for_pointers : room_for_scalars)(capacity, source);
    *vector = (IplVector){source->length, items, capacity, source->kind};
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
    if (length < 0 || length > IPL_MAX_VECTOR_LENGTH)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "an array cannot have a length of %" PRId64, length);
    IplVector *vector = with_room(item_kind, length);
    vector->length = length;
    size_t size = ipl_part_size(item_kind);
    if (length > 0 && (fill.integer == 0 || size == 1))
        memset(vector->items, (int)fill.integer, size_of(vector, length));
    else if (size == sizeof fill && !(holds_pointers(vector) && ipl_nursery_holds(fill.address)))
        for (int64_t i = 0; i < length; i++)
            ((IplValue *)vector->items)[i] = fill;
    else
        for (int64_t i = 0; i < length; i++)
            ipl_store_part(item_kind, ipl_vector_slot(vector, i), fill);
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
