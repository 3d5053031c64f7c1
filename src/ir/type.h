// The IR's types. Each exists once, so two types are equal when their addresses are.
#ifndef IPL_IR_TYPE_H
#define IPL_IR_TYPE_H

#include "base/map.h"
#include "base/names.h"
#include "base/vec.h"
#include "runtime/values/value.h"

// The kinds that the runtime can describe keep its numbers.
typedef enum {
    TYPE_INT = IPL_KIND_INT,
    TYPE_INT_OR_NAN = IPL_KIND_INT_OR_NAN,
    TYPE_INT32 = IPL_KIND_INT32,
    TYPE_FLOAT32 = IPL_KIND_FLOAT32,
    TYPE_FLOAT64 = IPL_KIND_FLOAT64,
    TYPE_BOOL = IPL_KIND_BOOL,
    TYPE_DECIMAL = IPL_KIND_DECIMAL,
    TYPE_ENUM = IPL_KIND_ENUM,
    TYPE_STRING = IPL_KIND_STRING,
    TYPE_LIST = IPL_KIND_LIST,
    TYPE_OPTION = IPL_KIND_OPTION,
    TYPE_SET = IPL_KIND_SET,
    TYPE_MAP = IPL_KIND_MAP,
    TYPE_RECORD = IPL_KIND_RECORD,
    TYPE_VARIANT = IPL_KIND_VARIANT, // An enum whose cases may hold data.
    TYPE_VECTOR = IPL_KIND_VECTOR,   // These three are mutable, and have an identity.
    TYPE_ARRAY = IPL_KIND_ARRAY,
    TYPE_OBJECT = IPL_KIND_OBJECT,
    TYPE_DYNAMIC = IPL_KIND_DYNAMIC, // See runtime/dynamic/dynamic.h.
    TYPE_FUNCTION = TYPE_DYNAMIC + 1,
    TYPE_UNIT = TYPE_FUNCTION + 1, // The type of a statement. It has no values.
} TypeKind;

typedef struct IrType {
    TypeKind kind;
    int places;            // Of a decimal.
    const char *name;      // Of a type that ir_named_type made.
    const char *full_name; // If that is a copy of a generic one: the name with its arguments.
    size_t member_count;
    const char **members; // The names of the cases or fields.
    // The element; the key and the value; the fields; a tuple for the data of each case; or the
    // parameters and then the result.
    size_t part_count;
    const struct IrType **parts;
    // An object starts with the fields of its base, if it has one. Its own parts follow them.
    const struct IrType *base;
    size_t inherited_count;
    // Set if this is a record, a variant or an option whose parts are held apart, in registers, and
    // not behind a pointer. Only locals, parameters and results have such types.
    const struct IrType *boxed;
    // Of a boxed variant that stows fields in its own word: their layouts, by case. See cases.h.
    struct IrFieldLayout **stowage;
} IrType;

extern const IrType ir_int_type;
extern const IrType ir_int_or_nan_type;
extern const IrType ir_int32_type;
extern const IrType ir_float32_type;
extern const IrType ir_float64_type;
extern const IrType ir_bool_type;
extern const IrType ir_string_type;
extern const IrType ir_dynamic_type;
extern const IrType ir_unit_type;
// Any record can be cast to this, and none from it. It is for a host that knows the real type.
extern const IrType ir_opaque_type;
// The address of a word that is still to be filled in. It may point into the middle of an object,
// so only locals and parameters have this type.
extern const IrType ir_hole_type;

// Set `keys.arena` and leave the rest zero.
typedef struct {
    Names keys;
    Map by_key;
    Map unboxed;
    VEC(IrType *) variants;
    bool has_vectors;
    Map with_vector; // These two sets remember the answers of ir_type_holds_vector.
    Map without_vector;
} IrTypes;

const IrType *ir_decimal_type(IrTypes *types, int places);

// A list, option, set, map, array, vector or function type.
const IrType *ir_compound_type(IrTypes *types, TypeKind kind, const IrType *const *parts,
                               size_t count);
const IrType *ir_list_type(IrTypes *types, const IrType *element);

// A record with no name and no member names. Only the data of a case may have no parts.
const IrType *ir_tuple_type(IrTypes *types, const IrType *const *parts, size_t count);

// A new enum, variant, record, object or string type, unlike any other. The caller fills in the
// members and the parts, which may lead back to the type itself.
IrType *ir_named_type(IrTypes *types, TypeKind kind, const char *name, size_t member_count);

// The unboxed form of a record, variant or option type. An option's record or variant is unboxed
// along with it.
const IrType *ir_unboxed_type(IrTypes *types, const IrType *type);

// How many words a vector holds for such an item if that is flat, and otherwise 0: see
// runtime/values/vector.h.
size_t ir_flat_word_count(const IrType *item);

// Whether a value of the type can be a vector or lead to one, other than through a closure.
bool ir_type_holds_vector(IrTypes *types, const IrType *type);

static inline bool ir_type_is_scalar(const IrType *type) {
    return ipl_kind_is_scalar(type->kind);
}

static inline bool ir_type_is_float(const IrType *type) {
    return type->kind == TYPE_FLOAT32 || type->kind == TYPE_FLOAT64;
}

// Whether the type is a record or a variant.
static inline bool ir_type_is_aggregate(const IrType *type) {
    return type->kind == TYPE_RECORD || type->kind == TYPE_VARIANT;
}

static inline bool ir_type_is_tuple(const IrType *type) {
    return type->kind == TYPE_RECORD && !type->name;
}

// Returns "" for a tuple.
static inline const char *ir_field_name(const IrType *record, size_t index) {
    return ir_type_is_tuple(record) ? "" : record->members[index];
}

// Whether the type has an empty value, which is the null pointer.
static inline bool ir_type_has_empty(const IrType *type) {
    return type->kind == TYPE_LIST || type->kind == TYPE_OPTION || type->kind == TYPE_SET;
}

static inline const IrType *ir_result_type(const IrType *function) {
    return function->parts[function->part_count - 1];
}

#endif
