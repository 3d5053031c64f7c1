// Writes a value of any type from its description, as a literal that reads back as the same value.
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

static inline void put(const IplPrinter *out, const char *text) {
    ipl_write_text(out->writer, text);
}

static void literal_enum(const IplPrinter *out, const IplType *type, int64_t value) {
    if (ipl_is_other_case(value)) {
        put(out, ipl_other_case_text(value));
        return;
    }
    put(out, type->name);
    put(out, ".");
    put(out, type->members[value]);
}

static void literal_list(const IplPrinter *out, const IplType *element, const IplCell *list) {
    put(out, "[");
    for (; list; list = list->tail) {
        ipl_printer_literal(out, element, list->head);
        put(out, list->tail ? ", " : "");
    }
    put(out, "]");
}

static void literal_option(const IplPrinter *out, const IplType *element, IplValue option) {
    if (!option.fields) {
        put(out, "None");
        return;
    }
    IplValue content = ipl_unwrap(element, option);
    bool needs_brackets = element->kind == IPL_KIND_OPTION && content.fields;
    put(out, needs_brackets ? "Some (" : "Some ");
    ipl_printer_literal(out, element, content);
    put(out, needs_brackets ? ")" : "");
}

IPL_PRINTER_LARGE_FRAME static void literal_set(const IplPrinter *out, const IplType *element,
                                                const IplTree *set) {
    put(out, "{|");
    const char *separator = "";
    IplTreeWalk walk;
    ipl_tree_start(&walk, set);
    for (IplTreeItem item; ipl_tree_next_item(&walk, &item);) {
        put(out, separator);
        ipl_printer_literal(out, element, item.key);
        separator = ", ";
    }
    put(out, "|}");
}

IPL_PRINTER_LARGE_FRAME static void literal_map(const IplPrinter *out, const IplType *type,
                                                const IplMap *map) {
    put(out, "<");
    const char *separator = "";
    IplTreeWalk walk;
    ipl_tree_start(&walk, map->entries);
    for (IplTreeItem item; ipl_tree_next_item(&walk, &item);) {
        put(out, separator);
        ipl_printer_literal(out, type->parts[0], item.key);
        put(out, " = ");
        ipl_printer_literal(out, type->parts[1], item.value);
        separator = ", ";
    }
    if (map->has_fallback) {
        put(out, map->entries ? " | default: " : "|default: ");
        ipl_printer_literal(out, type->parts[1], map->fallback);
    }
    put(out, ">");
}

static void literal_record(const IplPrinter *out, const IplType *type, const IplValue *fields) {
    ipl_check_stack();
    put(out, "{ ");
    for (int64_t i = 0; i < type->count; i++) {
        put(out, type->members[i]);
        put(out, " = ");
        ipl_printer_literal(out, type->parts[i], fields[i]);
        put(out, "; ");
    }
    ipl_keep_alive(fields);
    put(out, "}");
}

static void literal_tuple(const IplPrinter *out, const IplType *type, const IplValue *fields) {
    ipl_check_stack();
    put(out, "(");
    for (int64_t i = 0; i < type->count; i++) {
        put(out, i > 0 ? ", " : "");
        ipl_printer_literal(out, type->parts[i], fields[i]);
    }
    ipl_keep_alive(fields);
    put(out, ")");
}

static void literal_variant(const IplPrinter *out, const IplType *type, IplValue variant) {
    size_t index = ipl_case_of(type, variant);
    literal_enum(out, type, (int64_t)index);
    if (type->parts[index]->count > 0)
        literal_tuple(out, type->parts[index], ipl_case_data(type, variant).fields);
}

IPL_PRINTER_LARGE_FRAME static void literal_vector(const IplPrinter *outer, const IplType *item,
                                                   const IplVector *vector) {
    IplPrinter out = ipl_printer_enter(outer, vector);
    put(&out, "[|");
    for (int64_t i = 0; i < vector->length; i++) {
        put(&out, i > 0 ? ", " : "");
        ipl_printer_literal(&out, item, ipl_vector_item(vector, i));
    }
    put(&out, "|]");
}

static void literal_array(const IplPrinter *out, const IplType *item, const IplArray *array) {
    put(out, "[");
    for (size_t i = 0; i < (size_t)array->length && ipl_printer_has_room(out); i++) {
        put(out, i > 0 ? ", " : "");
        ipl_printer_literal(out, item, ipl_printer_item(item, array, i));
    }
    put(out, "]");
}

IPL_PRINTER_LARGE_FRAME static void literal_object(const IplPrinter *out, const IplType *type,
                                                   IplValue object) {
    put(out, type->name);
    put(out, "{");
    const char *separator = "";
    IplFields fields = {.type = type, .object = object};
    while (ipl_printer_has_room(out) && ipl_next_field(&fields)) {
        put(out, separator);
        put(out, fields.field.name);
        put(out, ": ");
        ipl_printer_literal(out, fields.field.type, fields.field.value);
        separator = ", ";
    }
    put(out, "}");
}

static void literal_mutable(const IplPrinter *out, const IplType *type, IplValue value) {
    ipl_check_stack();
    ipl_printer_toggle_open(value);
    if (type->kind == IPL_KIND_ARRAY)
        literal_array(out, type->parts[0], value.array);
    else
        literal_object(out, type, value);
    ipl_printer_toggle_open(value);
}

static void literal_dynamic(const IplPrinter *out, IplValue value) {
    const IplType *cycle = ipl_printer_find_cycle(value);
    const IplType *type = cycle ? NULL : ipl_resolve(&value);
    if (cycle)
        ipl_printer_cycle(out->writer, cycle);
    else if (type)
        ipl_printer_literal(out, type, value);
    else
        put(out, "null");
}

void ipl_printer_literal(const IplPrinter *out, const IplType *type, IplValue value) {
    switch ((IplKind)type->kind) {
    case IPL_KIND_INT:
    case IPL_KIND_INT32:
        ipl_write_integer(out->writer, value.integer);
        break;
    case IPL_KIND_INT_OR_NAN:
    case IPL_KIND_DECIMAL:
    case IPL_KIND_FLOAT32:
    case IPL_KIND_FLOAT64:
        ipl_printer_number(out, type, value);
        break;
    case IPL_KIND_BOOL:
        put(out, value.integer ? "true" : "false");
        break;
    case IPL_KIND_ENUM:
        literal_enum(out, type, value.integer);
        break;
    case IPL_KIND_STRING:
        ipl_write_quoted(out->writer, IPL_NOTATION_LITERAL, value.string->bytes,
                         value.string->size);
        break;
    case IPL_KIND_LIST:
        literal_list(out, type->parts[0], value.list);
        break;
    case IPL_KIND_OPTION:
        literal_option(out, type->parts[0], value);
        break;
    case IPL_KIND_SET:
        literal_set(out, type->parts[0], value.set);
        break;
    case IPL_KIND_MAP:
        literal_map(out, type, value.map);
        break;
    case IPL_KIND_RECORD:
        (ipl_is_tuple(type) ? literal_tuple : literal_record)(out, type, value.fields);
        break;
    case IPL_KIND_VARIANT:
        literal_variant(out, type, value);
        break;
    case IPL_KIND_VECTOR:
        literal_vector(out, type->parts[0], value.vector);
        break;
    case IPL_KIND_ARRAY:
    case IPL_KIND_OBJECT:
        literal_mutable(out, type, value);
        break;
    case IPL_KIND_DYNAMIC:
        literal_dynamic(out, value);
        break;
    }
}
