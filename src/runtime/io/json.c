// Writes a value of any type from its description, as JSON that reads back as the same value.
#include "runtime/dynamic/dynamic.h"
#include "runtime/heap/heap.h"
#include "runtime/io/printer.h"
#include "runtime/stack.h"
#include "runtime/values/collection.h"
#include "runtime/values/other_cases.h"
#include "runtime/values/tree_walk.h"
#include "runtime/values/variant.h"
#include "runtime/values/vector.h"
#include "support/number.h"

static void json_member(const IplPrinter *out, const char *key, const IplType *type,
                        IplValue value) {
    ipl_json_key(out->json, key);
    ipl_printer_json(out, type, value);
}

static void json_enum(const IplPrinter *out, const IplType *type, int64_t value) {
    if (!ipl_is_other_case(value)) {
        ipl_json_text(out->json, type->members[value]);
    } else if (!out->is_exact) {
        ipl_json_text(out->json, ipl_other_case_text(value));
    } else {
        ipl_json_begin_array(out->json);
        ipl_json_text(out->json, ipl_other_case_text(value));
        ipl_json_end_array(out->json);
    }
}

static void json_list(const IplPrinter *out, const IplType *element, const IplCell *list) {
    ipl_json_begin_array(out->json);
    for (; list; list = list->tail)
        ipl_printer_json(out, element, list->head);
    ipl_json_end_array(out->json);
}

// An option of an option is wrapped in an object, or JSON could not tell `Some None` from `None`.
static void json_option(const IplPrinter *out, const IplType *element, IplValue option) {
    if (!option.fields) {
        ipl_json_null(out->json);
    } else if (element->kind == IPL_KIND_OPTION) {
        ipl_json_begin_object(out->json);
        json_member(out, "Some", element, ipl_unwrap(element, option));
        ipl_json_end_object(out->json);
    } else {
        ipl_printer_json(out, element, ipl_unwrap(element, option));
    }
}

IPL_PRINTER_LARGE_FRAME static void json_set(const IplPrinter *out, const IplType *element,
                                             const IplTree *set) {
    ipl_json_begin_array(out->json);
    IplTreeWalk walk;
    ipl_tree_start(&walk, set);
    for (IplTreeItem item; ipl_tree_next_item(&walk, &item);)
        ipl_printer_json(out, element, item.key);
    ipl_json_end_array(out->json);
}

IPL_PRINTER_LARGE_FRAME static void json_map(const IplPrinter *out, const IplType *type,
                                             const IplMap *map) {
    ipl_json_begin_object(out->json);
    ipl_json_begin_array(ipl_json_key(out->json, "entries"));
    IplTreeWalk walk;
    ipl_tree_start(&walk, map->entries);
    for (IplTreeItem item; ipl_tree_next_item(&walk, &item);) {
        ipl_json_begin_array(out->json);
        ipl_printer_json(out, type->parts[0], item.key);
        ipl_printer_json(out, type->parts[1], item.value);
        ipl_json_end_array(out->json);
    }
    ipl_json_end_array(out->json);
    if (map->has_fallback)
        json_member(out, "default", type->parts[1], map->fallback);
    ipl_json_end_object(out->json);
}

static bool holds_nothing(const IplType *type, IplValue value) {
    if (type->kind != IPL_KIND_RECORD || ipl_is_tuple(type))
        return type->kind == IPL_KIND_OPTION && !value.fields;
    for (int64_t i = 0; i < type->count; i++)
        if (!holds_nothing(type->parts[i], value.fields[i]))
            return false;
    return true;
}

static void json_record(const IplPrinter *out, const IplType *type, const IplValue *fields) {
    ipl_check_stack();
    ipl_json_begin_object(out->json);
    for (int64_t i = 0; i < type->count; i++)
        if (!out->skips_absent || !holds_nothing(type->parts[i], fields[i]))
            json_member(out, type->members[i], type->parts[i], fields[i]);
    ipl_keep_alive(fields);
    ipl_json_end_object(out->json);
}

static void json_tuple(const IplPrinter *out, const IplType *type, const IplValue *fields) {
    ipl_json_begin_array(out->json);
    for (int64_t i = 0; i < type->count; i++)
        ipl_printer_json(out, type->parts[i], fields[i]);
    ipl_keep_alive(fields);
    ipl_json_end_array(out->json);
}

// A case with data is an object with one member, in which a single datum stands alone.
static void json_variant(const IplPrinter *out, const IplType *type, IplValue variant) {
    size_t index = ipl_case_of(type, variant);
    const IplType *tuple = type->parts[index];
    if (tuple->count == 0) {
        ipl_json_text(out->json, type->members[index]);
        return;
    }
    ipl_check_stack();
    IplValue data = ipl_case_data(type, variant);
    ipl_json_begin_object(out->json);
    if (tuple->count == 1)
        json_member(out, type->members[index], tuple->parts[0], data.fields[0]);
    else
        json_member(out, type->members[index], tuple, data);
    ipl_json_end_object(out->json);
}

IPL_PRINTER_LARGE_FRAME static void json_vector(const IplPrinter *outer, const IplType *item,
                                                const IplVector *vector) {
    IplPrinter out = ipl_printer_enter(outer, vector);
    ipl_json_begin_array(out.json);
    for (int64_t i = 0; i < vector->length; i++)
        ipl_printer_json(&out, item, ipl_vector_item(vector, i));
    ipl_json_end_array(out.json);
}

static void json_array(const IplPrinter *out, const IplType *item, const IplArray *array) {
    ipl_json_begin_array(out->json);
    for (size_t i = 0; i < (size_t)array->length && ipl_printer_has_room(out); i++)
        ipl_printer_json(out, item, ipl_printer_item(item, array, i));
    ipl_json_end_array(out->json);
}

IPL_PRINTER_LARGE_FRAME static void json_object(const IplPrinter *out, const IplType *type,
                                                IplValue object) {
    ipl_json_begin_object(out->json);
    IplFields fields = {.type = type, .object = object};
    while (ipl_printer_has_room(out) && ipl_next_field(&fields))
        json_member(out, fields.field.name, fields.field.type, fields.field.value);
    ipl_json_end_object(out->json);
}

static void json_mutable(const IplPrinter *out, const IplType *type, IplValue value) {
    ipl_check_stack();
    ipl_printer_toggle_open(value);
    if (type->kind == IPL_KIND_ARRAY)
        json_array(out, type->parts[0], value.array);
    else
        json_object(out, type, value);
    ipl_printer_toggle_open(value);
}

// A class's name needs no escapes, so the cycle's text can go straight between the quotes.
static void json_cycle(IplJson *json, const IplType *type) {
    IplWriter *out = ipl_json_raw(json);
    ipl_write_byte(out, '"');
    ipl_printer_cycle(out, type);
    ipl_write_byte(out, '"');
}

static void json_dynamic(const IplPrinter *out, IplValue value) {
    const IplType *cycle = ipl_printer_find_cycle(value);
    const IplType *type = cycle ? NULL : ipl_resolve(&value);
    if (cycle)
        json_cycle(out->json, cycle);
    else if (type)
        ipl_printer_json(out, type, value);
    else
        ipl_json_null(out->json);
}

void ipl_printer_json(const IplPrinter *out, const IplType *type, IplValue value) {
    switch ((IplKind)type->kind) {
    case IPL_KIND_INT:
    case IPL_KIND_INT32:
        ipl_json_integer(out->json, value.integer);
        break;
    case IPL_KIND_INT_OR_NAN:
    case IPL_KIND_DECIMAL:
    case IPL_KIND_FLOAT32:
    case IPL_KIND_FLOAT64:
        ipl_printer_number(out, type, value);
        break;
    case IPL_KIND_BOOL:
        ipl_json_bool(out->json, value.integer != 0);
        break;
    case IPL_KIND_ENUM:
        json_enum(out, type, value.integer);
        break;
    case IPL_KIND_STRING:
        ipl_json_string(out->json, value.string);
        break;
    case IPL_KIND_LIST:
        json_list(out, type->parts[0], value.list);
        break;
    case IPL_KIND_OPTION:
        json_option(out, type->parts[0], value);
        break;
    case IPL_KIND_SET:
        json_set(out, type->parts[0], value.set);
        break;
    case IPL_KIND_MAP:
        json_map(out, type, value.map);
        break;
    case IPL_KIND_RECORD:
        (ipl_is_tuple(type) ? json_tuple : json_record)(out, type, value.fields);
        break;
    case IPL_KIND_VARIANT:
        json_variant(out, type, value);
        break;
    case IPL_KIND_VECTOR:
        json_vector(out, type->parts[0], value.vector);
        break;
    case IPL_KIND_ARRAY:
    case IPL_KIND_OBJECT:
        json_mutable(out, type, value);
        break;
    case IPL_KIND_DYNAMIC:
        json_dynamic(out, value);
        break;
    }
}
