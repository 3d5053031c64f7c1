// Structural types are interned (hash-consed). Named types are nominal: each call makes a new one.
#include "ir/type.h"

#include <assert.h>

#include "base/vec.h"
#include "runtime/values/vector.h"

const IrType ir_int_type = {.kind = TYPE_INT};
const IrType ir_int_or_nan_type = {.kind = TYPE_INT_OR_NAN};
const IrType ir_int32_type = {.kind = TYPE_INT32};
const IrType ir_float32_type = {.kind = TYPE_FLOAT32};
const IrType ir_float64_type = {.kind = TYPE_FLOAT64};
const IrType ir_bool_type = {.kind = TYPE_BOOL};
const IrType ir_string_type = {.kind = TYPE_STRING};
const IrType ir_dynamic_type = {.kind = TYPE_DYNAMIC};
const IrType ir_opaque_type = {.kind = TYPE_OBJECT, .name = "opaque"};
const IrType ir_hole_type = {.kind = TYPE_OBJECT, .name = "hole"};
const IrType ir_unit_type = {.kind = TYPE_UNIT};

// The parts are unique already, so their addresses are enough to tell two types apart.
static const IrType *intern(IrTypes *types, TypeKind kind, int places, const IrType *const *parts,
                            size_t count) {
    Arena *arena = types->keys.arena;
    uintptr_t *words = ARENA_ARRAY(arena, uintptr_t, count + 2);
    words[count] = kind;
    words[count + 1] = (uintptr_t)places;
    for (size_t i = 0; i < count; i++)
        words[i] = (uintptr_t)parts[i];
    Name key = names_intern_bytes(&types->keys, (const char *)words, (count + 2) * sizeof *words);
    IrType *type = map_get(&types->by_key, key);
    if (type)
        return type;
    type = ARENA_NEW(arena, IrType);
    *type = (IrType){.kind = kind, .places = places, .part_count = count};
    type->parts = ARENA_ARRAY(arena, const IrType *, count);
    for (size_t i = 0; i < count; i++)
        type->parts[i] = parts[i];
    map_put(arena, &types->by_key, key, type);
    return type;
}

const IrType *ir_decimal_type(IrTypes *types, int places) {
    assert(places >= 0);
    return intern(types, TYPE_DECIMAL, places, NULL, 0);
}

const IrType *ir_compound_type(IrTypes *types, TypeKind kind, const IrType *const *parts,
                               size_t count) {
    assert(count > 0);
    types->has_vectors |= kind == TYPE_VECTOR;
    return intern(types, kind, 0, parts, count);
}

const IrType *ir_list_type(IrTypes *types, const IrType *element) {
    return ir_compound_type(types, TYPE_LIST, &element, 1);
}

const IrType *ir_tuple_type(IrTypes *types, const IrType *const *parts, size_t count) {
    return intern(types, TYPE_RECORD, 0, parts, count);
}

IrType *ir_named_type(IrTypes *types, TypeKind kind, const char *name, size_t member_count) {
    assert(kind == TYPE_ENUM || kind == TYPE_VARIANT || kind == TYPE_RECORD ||
           kind == TYPE_OBJECT || kind == TYPE_STRING);
    Arena *arena = types->keys.arena;
    IrType *type = ARENA_NEW(arena, IrType);
    *type = (IrType){.kind = kind, .name = name, .member_count = member_count};
    type->members = ARENA_ARRAY(arena, const char *, member_count);
    type->part_count = kind == TYPE_ENUM ? 0 : member_count;
    type->parts = ARENA_ARRAY(arena, const IrType *, type->part_count);
    if (kind == TYPE_VARIANT)
        VEC_PUSH(arena, &types->variants, type);
    return type;
}

const IrType *ir_unboxed_type(IrTypes *types, const IrType *type) {
    assert(ir_type_is_aggregate(type) || type->kind == TYPE_OPTION);
    Arena *arena = types->keys.arena;
    IrType *twin = map_get(&types->unboxed, type);
    if (twin)
        return twin;
    twin = ARENA_NEW(arena, IrType);
    *twin = *type;
    twin->boxed = type;
    if (type->kind == TYPE_OPTION && ir_type_is_aggregate(type->parts[0])) {
        twin->parts = ARENA_NEW(arena, const IrType *);
        twin->parts[0] = ir_unboxed_type(types, type->parts[0]);
    }
    map_put(arena, &types->unboxed, type, twin);
    return twin;
}

static bool is_small_record(const IrType *type) {
    return type->kind == TYPE_RECORD && type->part_count > 0 &&
           type->part_count <= IPL_MAX_FLAT_FIELDS;
}

static bool is_record_of_scalars(const IrType *type) {
    bool is_so = is_small_record(type);
    for (size_t i = 0; is_so && i < type->part_count; i++)
        is_so = ir_type_is_scalar(type->parts[i]);
    return is_so;
}

size_t ir_flat_word_count(const IrType *item) {
    size_t count = 0;
    for (size_t i = 0; is_small_record(item) && i < item->part_count; i++) {
        const IrType *field = item->parts[i];
        if (!ir_type_is_scalar(field) && !is_record_of_scalars(field))
            return 0;
        count += ir_type_is_scalar(field) ? 1 : field->part_count;
    }
    return count <= IPL_MAX_FLAT_WORDS ? count : 0;
}

// The search is breadth first, since types can be recursive and can nest deeply. If it finds no
// vector, then none of the types that it has seen leads to one.
bool ir_type_holds_vector(IrTypes *types, const IrType *type) {
    if (!types->has_vectors || type->part_count == 0 || set_has(&types->without_vector, type))
        return false;
    if (set_has(&types->with_vector, type))
        return true;
    Arena *arena = types->keys.arena;
    Map seen = {0};
    VEC(const IrType *) reached = {0};
    VEC_PUSH(arena, &reached, type);
    for (size_t i = 0; i < reached.count; i++) {
        const IrType *next = reached.items[i];
        if (next->kind == TYPE_VECTOR || set_has(&types->with_vector, next))
            return set_add(arena, &types->with_vector, type);
        if (next->kind == TYPE_FUNCTION || set_has(&types->without_vector, next))
            continue;
        for (size_t j = 0; j < next->part_count; j++)
            if (set_add(arena, &seen, next->parts[j]))
                VEC_PUSH(arena, &reached, next->parts[j]);
    }
    for (size_t i = 0; i < reached.count; i++)
        set_add(arena, &types->without_vector, reached.items[i]);
    return false;
}
