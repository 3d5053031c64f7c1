// Makes and grows vectors. Compiled code indexes, pushes and pops inline.
#include "runtime/values/vector.h"

#include <assert.h>
#include <inttypes.h>

#include "runtime/error.h"
#include "runtime/heap/nursery.h"

enum {
    FIRST_CAPACITY = 4,
    INNER_COUNT_BITS = 4,
};

static IplItemLayout layout_of(const IplType *item) {
    IplItemLayout layout = {.kind = (uint16_t)item->kind};
    if (item->flat_words == 0)
        return layout;
    assert(item->count <= IPL_MAX_FLAT_FIELDS && item->flat_words <= IPL_MAX_FLAT_WORDS);
    layout.flat_fields = (uint8_t)item->count;
    layout.flat_words = (uint8_t)item->flat_words;
    for (int64_t i = 0; i < item->count; i++)
        if (!ipl_is_scalar(item->parts[i]))
            layout.inner_counts |= (uint32_t)item->parts[i]->count << INNER_COUNT_BITS * i;
    return layout;
}

static size_t inner_count(IplItemLayout layout, size_t field) {
    return (layout.inner_counts >> INNER_COUNT_BITS * field) % (1U << INNER_COUNT_BITS);
}

static bool is_flat(const IplVector *vector) {
    return vector->layout.flat_words > 0;
}

static bool holds_pointers(const IplVector *vector) {
    return !ipl_kind_is_scalar(vector->layout.kind) && !is_flat(vector);
}

static size_t size_of(const IplVector *vector, int64_t count) {
    return (size_t)count * (is_flat(vector) ? vector->layout.flat_words * sizeof(IplValue)
                                            : ipl_part_size(vector->layout.kind));
}

static void *slot_at(const IplVector *vector, int64_t index) {
    return vector->items + size_of(vector, index);
}

static IplValue make_record(const IplValue *fields, size_t count) {
    return (IplValue){.words = memcpy(ipl_allocate(count), fields, count * sizeof *fields)};
}

// The words are copied first, since nothing need keep the vector alive during an allocation.
static IplValue flat_item(const IplVector *vector, int64_t index) {
    IplItemLayout layout = vector->layout;
    IplValue words[IPL_MAX_FLAT_WORDS];
    const IplValue *next = memcpy(words, slot_at(vector, index), size_of(vector, 1));
    IplValue fields[IPL_MAX_FLAT_FIELDS];
    for (size_t i = 0; i < layout.flat_fields; i++) {
        size_t count = inner_count(layout, i);
        fields[i] = count > 0 ? make_record(next, count) : *next;
        next += count > 0 ? count : 1;
    }
    return make_record(fields, layout.flat_fields);
}

IplValue ipl_vector_item(const IplVector *vector, int64_t index) {
    return is_flat(vector) ? flat_item(vector, index)
                           : ipl_load_part(vector->layout.kind, slot_at(vector, index));
}

void ipl_vector_store(IplVector *vector, int64_t index, IplValue item) {
    if (!is_flat(vector)) {
        ipl_store_part(vector->layout.kind, slot_at(vector, index), item);
        return;
    }
    IplValue *next = slot_at(vector, index);
    for (size_t i = 0; i < vector->layout.flat_fields; i++) {
        size_t count = inner_count(vector->layout, i);
        if (count == 0)
            *next++ = item.fields[i];
        for (size_t j = 0; j < count; j++)
            *next++ = item.fields[i].fields[j];
    }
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
    *vector = (IplVector){source->length, items, capacity, source->layout};
    ipl_heap_note_slot((void *)&vector->items, items);
}

static IplVector *make(IplVector content) {
    IplVector *vector = ipl_allocate_inline(sizeof *vector / sizeof(IplValue));
    *vector = content;
    return vector;
}

IplVector *ipl_vector_new(const IplType *item) {
    return make((IplVector){.layout = layout_of(item)});
}

static IplVector *with_room(const IplType *item, int64_t capacity) {
    IplVector *vector = ipl_vector_new(item);
    if (capacity > 0)
        move_in(vector, capacity, vector);
    return vector;
}

// This needs no barrier, so the fill must not be a young object.
static void fill_words(IplVector *vector, IplValue fill) {
    if (fill.integer == 0 || vector->layout.kind == IPL_KIND_BOOL) {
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
        (holds_pointers(vector) ? !ipl_nursery_holds(fill.address) : !is_flat(vector)))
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
    IplVector *copy = make((IplVector){.layout = original->layout});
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
