// Makes and grows vectors. Compiled code indexes, pushes and pops inline.
#include "runtime/values/vector.h"

#include <assert.h>
#include <inttypes.h>

#include "runtime/error.h"
#include "runtime/heap/nursery.h"

enum {
    FIRST_CAPACITY = 4
};

// The compiler's ir_type_is_flat must agree.
static bool is_flat(const IplType *item) {
    bool is_so = item->kind == IPL_KIND_RECORD && item->count <= IPL_MAX_FLAT_FIELDS;
    for (int64_t i = 0; is_so && i < item->count; i++)
        is_so = ipl_is_scalar(item->parts[i]);
    return is_so;
}

static bool holds_pointers(const IplVector *vector) {
    return !ipl_kind_is_scalar(vector->kind) && vector->flat_fields == 0;
}

static size_t size_of(const IplVector *vector, int64_t count) {
    return (size_t)count * (vector->flat_fields > 0 ? vector->flat_fields * sizeof(IplValue)
                                                    : ipl_part_size(vector->kind));
}

static void *slot_at(const IplVector *vector, int64_t index) {
    return vector->items + size_of(vector, index);
}

IplValue ipl_vector_item(const IplVector *vector, int64_t index) {
    if (vector->flat_fields == 0)
        return ipl_load_part(vector->kind, slot_at(vector, index));
    IplValue *fields = ipl_allocate(vector->flat_fields);
    return (IplValue){.words = memcpy(fields, slot_at(vector, index), size_of(vector, 1))};
}

void ipl_vector_store(IplVector *vector, int64_t index, IplValue item) {
    if (vector->flat_fields == 0)
        ipl_store_part(vector->kind, slot_at(vector, index), item);
    else
        memcpy(slot_at(vector, index), item.fields, size_of(vector, 1));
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
    *vector = (IplVector){source->length, items, capacity, source->kind, source->flat_fields};
    ipl_heap_note_slot((void *)&vector->items, items);
}

static IplVector *make(IplVector content) {
    IplVector *vector = ipl_allocate_inline(sizeof *vector / sizeof(IplValue));
    *vector = content;
    return vector;
}

IplVector *ipl_vector_new(const IplType *item) {
    return make((IplVector){.kind = (int32_t)item->kind,
                            .flat_fields = is_flat(item) ? (uint32_t)item->count : 0});
}

static IplVector *with_room(const IplType *item, int64_t capacity) {
    IplVector *vector = ipl_vector_new(item);
    if (capacity > 0)
        move_in(vector, capacity, vector);
    return vector;
}

// This needs no barrier, so the fill must not be a young object.
static void fill_words(IplVector *vector, IplValue fill) {
    if (fill.integer == 0 || vector->kind == IPL_KIND_BOOL) {
        memset(vector->items, fill.integer != 0, size_of(vector, vector->capacity));
    } else {
        IplValue *end = slot_at(vector, vector->capacity);
        for (IplValue *slot = slot_at(vector, 0); slot < end; slot++)
            *slot = fill;
    }
    vector->length = vector->capacity;
}

IplVector *ipl_vector_filled(const IplType *item, int64_t length, IplValue fill) {
    if (length < 0 || length > IPL_MAX_VECTOR_LENGTH)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "an array cannot have a length of %" PRId64, length);
    assert(ipl_part_size(item->kind) == sizeof fill || item->kind == IPL_KIND_BOOL);
    IplVector *vector = with_room(item, length);
    if (length > 0 &&
        (holds_pointers(vector) ? !ipl_nursery_holds(fill.address) : vector->flat_fields == 0))
        fill_words(vector, fill);
    while (vector->length < length)
        ipl_vector_store(vector, vector->length++, fill);
    return vector;
}

IplVector *ipl_vector_from_list(const IplType *item, const IplCell *list) {
    int64_t length = 0;
    for (const IplCell *cell = list; cell; cell = cell->tail)
        length++;
    IplVector *vector = with_room(item, length);
    for (; list; list = list->tail)
        ipl_vector_push(vector, list->head);
    return vector;
}

IplVector *ipl_vector_copy(const IplVector *original) {
    IplVector *copy =
        make((IplVector){.kind = original->kind, .flat_fields = original->flat_fields});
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
    ipl_vector_store(vector, vector->length++, item);
}

IplValue ipl_vector_pop(IplVector *vector) {
    if (vector->length == 0)
        ipl_fail_pop();
    IplValue item = ipl_vector_item(vector, --vector->length);
    if (holds_pointers(vector))
        *(IplValue *)slot_at(vector, vector->length) = (IplValue){0};
    return item;
}

void ipl_fail_pop(void) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "cannot take an item from an empty array");
}
