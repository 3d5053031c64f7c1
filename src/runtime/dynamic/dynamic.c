// Makes, copies and accesses mutable arrays and objects, for the runtime and the evaluator.
// Compiled code does the common accesses inline.
#include "runtime/dynamic/dynamic.h"

#include <assert.h>
#include <inttypes.h>
#include <string.h>

#include "runtime/error.h"
#include "runtime/heap/heap.h"

const IplType *const *ipl_shapes;

const IplType ipl_dynamic_type = {.kind = IPL_KIND_DYNAMIC};

IplValue ipl_load_part(int64_t kind, const void *address) {
    if (ipl_part_size(kind) == sizeof(int32_t))
        return (IplValue){*(const int32_t *)address};
    return kind == IPL_KIND_BOOL ? (IplValue){*(const bool *)address} : *(const IplValue *)address;
}

void ipl_store_part(int64_t kind, void *address, IplValue value) {
    if (ipl_part_size(kind) == sizeof(int32_t))
        *(int32_t *)address = (int32_t)value.integer;
    else if (kind == IPL_KIND_BOOL)
        *(bool *)address = value.integer != 0;
    else
        *(IplValue *)address = value;
    if (!ipl_is_scalar(&(IplType){.kind = kind}))
        ipl_heap_note_slot(address, value.address);
}

const IplType *ipl_resolve(IplValue *value) {
    static const IplType held[] = {
        [IPL_TAG_POINTER] = {.kind = IPL_KIND_STRING},
        [IPL_TAG_INT32] = {.kind = IPL_KIND_INT32},
        [IPL_TAG_FLOAT32] = {.kind = IPL_KIND_FLOAT32},
        [IPL_TAG_BOOL] = {.kind = IPL_KIND_BOOL},
    };
    IplTag tag = ipl_tag_of(*value);
    if (!value->address || tag == IPL_TAG_ABSENT)
        return NULL;
    if (tag != IPL_TAG_POINTER)
        value->integer = ipl_payload_of(*value);
    else if (value->words[0].integer < 0)
        return ipl_shapes[~value->words[0].integer];
    return &held[tag];
}

IplValue ipl_array_new(int64_t shape, int64_t length, IplValue fill) {
    if (length < 0)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "an array cannot have a length of %" PRId64, length);
    const IplType *item = ipl_shapes[shape]->parts[0];
    size_t size = (size_t)length * ipl_part_size(item->kind);
    IplArray *array = NULL;
    if (ipl_is_scalar(item)) {
        array = ipl_allocate_bytes(sizeof *array + size);
        memset(array->items, 0, size);
    } else {
        array = ipl_allocate_noted((sizeof *array + size) / sizeof fill);
        for (IplValue *items = (IplValue *)(array + 1); size > 0; size -= sizeof fill)
            *items++ = fill;
    }
    *array = (IplArray){~shape, length};
    return (IplValue){.array = array};
}

static IplValue copy_object(const IplType *type, IplValue original) {
    assert(type->kind == IPL_KIND_OBJECT);
    size_t count = (size_t)type->count + 1;
    for (size_t i = 1; i < count; i++)
        if (*type->members[i - 1] == '\0')
            original.words[i].integer = 0;
    return (IplValue){.words =
                          memcpy(ipl_allocate(count), original.words, count * sizeof original)};
}

IplValue ipl_shallow_copy(IplValue original) {
    const IplType *type = ipl_shapes[~original.words[0].integer];
    if (type->kind == IPL_KIND_OBJECT)
        return copy_object(type, original);
    const IplArray *array = original.array;
    IplValue copy = ipl_array_new(~array->header, array->length, (IplValue){0});
    int64_t kind = type->parts[0]->kind;
    size_t size = ipl_part_size(kind);
    for (size_t at = 0; at < (size_t)array->length * size; at += size)
        ipl_store_part(kind, copy.array->items + at, ipl_load_part(kind, array->items + at));
    ipl_keep_alive(array);
    return copy;
}

void ipl_fail_index(int64_t index, int64_t length) {
    ipl_stop(IPL_STATUS_RUNTIME_ERROR,
             "index %" PRId64 " is out of bounds for an array of length %" PRId64, index, length);
}
