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

IplValue ipl_object_new(int64_t shape, IplValue fill) {
    int64_t count = ipl_shapes[shape]->count;
    IplValue *words = ipl_allocate((size_t)count + 1);
    words[0].integer = ~shape;
    for (int64_t i = 1; i <= count; i++)
        words[i] = fill;
    return (IplValue){.words = words};
}

static int64_t inherited_count(const IplType *type) {
    return type->base ? type->base->count : 0;
}

static IplField field_at(const IplType *type, IplValue object, int64_t index) {
    assert(index < type->count);
    while (index < inherited_count(type))
        type = type->base;
    int64_t own = index - inherited_count(type);
    return (IplField){type->members[own], type->parts[own],
                      ipl_load_part(type->parts[own]->kind, &object.words[index + 1])};
}

// Returns null if the object has none.
static IplValue annex_of(const IplType *type, IplValue object) {
    bool has_link = type->base && *field_at(type, object, 0).name == '\0';
    return has_link ? object.words[1] : (IplValue){0};
}

// Moves to the annex's next field, if that comes before the object's.
static bool take_from_annex(IplFields *fields) {
    const IplType *type = fields->type;
    int64_t own = fields->passed - inherited_count(type);
    IplValue annex = own >= 0 ? annex_of(type, fields->object) : (IplValue){0};
    const IplType *added = ipl_resolve(&annex);
    if (!added || fields->passed_in_annex == added->count)
        return false;
    IplField field = field_at(added, annex, fields->passed_in_annex);
    if (fields->passed < type->count &&
        (*type->members[own] == '\0' || strcmp(type->members[own], field.name) == 0))
        return false;
    fields->field = field;
    fields->passed_in_annex++;
    return true;
}

bool ipl_next_field(IplFields *fields) {
    const IplField *field = &fields->field;
    do {
        if (take_from_annex(fields))
            continue;
        if (fields->passed == fields->type->count)
            return false;
        fields->field = field_at(fields->type, fields->object, fields->passed++);
    } while (*field->name == '\0' || ipl_is_absent(field->type, field->value));
    return true;
}

static void clear_ownerships(const IplType *type, IplValue object) {
    for (; type; type = type->base) {
        IplValue *own = object.words + 1 + inherited_count(type);
        for (int64_t i = 1; i < type->count - inherited_count(type); i++)
            if (*type->members[i] == '\0')
                own[i].integer = 0;
    }
}

static IplValue copy_object(const IplType *type, IplValue original) {
    assert(type->kind == IPL_KIND_OBJECT);
    clear_ownerships(type, original);
    size_t count = (size_t)type->count + 1;
    IplValue copy = {.words = memcpy(ipl_allocate(count), original.words, count * sizeof original)};
    IplValue annex = annex_of(type, original);
    if (annex.address) {
        annex = ipl_shallow_copy(annex);
        ipl_store_part(IPL_KIND_DYNAMIC, &copy.words[1], annex);
    }
    return copy;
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
