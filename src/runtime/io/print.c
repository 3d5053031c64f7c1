#include "runtime/io/print.h"

#include <math.h>
#include <string.h>

#include "runtime/dynamic/dynamic.h"
#include "runtime/heap/heap.h"
#include "runtime/stack.h"
#include "runtime/values/collection.h"
#include "runtime/values/floats.h"
#include "runtime/values/other_cases.h"
#include "runtime/values/strings.h"
#include "runtime/values/tree.h"
#include "support/float.h"

// This bit of a header is flipped while its array or object is being written, to show up a cycle.
static const int64_t OPEN_BIT = INT64_C(1) << 62;

IplNotation ipl_result_notation;

typedef struct {
    IplWriter *writer;
    IplNotation notation;
    bool skips_absent;
    size_t limit;
} Printer;

static void write_value(Printer out, const IplType *type, IplValue value);

static bool is_json(Printer out) {
    return out.notation == IPL_NOTATION_JSON;
}

static void put(Printer out, const char *text) {
    ipl_write_text(out.writer, text);
}

static void put_either(Printer out, const char *literal, const char *json) {
    put(out, is_json(out) ? json : literal);
}

// JSON quotes the name of a case or a field.
static void put_name(Printer out, const char *name) {
    if (is_json(out))
        ipl_write_quoted(out.writer, out.notation, name, strlen(name));
    else
        put(out, name);
}

void ipl_write_quoted(IplWriter *writer, IplNotation notation, const char *bytes, size_t size) {
    ipl_write_text(writer, "\"");
    for (size_t at = 0; at < size; at++) {
        char escaped[IPL_ESCAPE_MAX_SIZE];
        size_t plain_size = ipl_unescaped_prefix(bytes + at, size - at);
        ipl_write(writer, bytes + at, plain_size);
        at += plain_size;
        if (at < size)
            ipl_write(writer, escaped, ipl_escape(bytes[at], notation, escaped));
    }
    ipl_keep_alive(bytes);
    ipl_write_text(writer, "\"");
}

static void write_number(Printer out, const IplType *type, int64_t value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    size_t size = type->kind == IPL_KIND_DECIMAL
                      ? ipl_format_decimal(value, (int)type->count, digits)
                      : ipl_format_integer(value, digits);
    ipl_write(out.writer, digits, size);
}

// JSON has no numbers but finite ones.
static void write_real(Printer out, double value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    ipl_format_real(value, digits);
    (isfinite(value) ? put : put_name)(out, digits);
}

static void write_float(Printer out, float value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    ipl_format_float(value, digits);
    (isfinite(value) ? put : put_name)(out, digits);
}

static void write_enum(Printer out, const IplType *type, int64_t value) {
    if (ipl_is_other_case(value)) {
        put_name(out, ipl_other_case_text(value));
        return;
    }
    if (!is_json(out)) {
        put(out, type->name);
        put(out, ".");
    }
    put_name(out, type->members[value]);
}

static void write_list(Printer out, const IplType *element, const IplCell *list) {
    put(out, "[");
    for (; list; list = list->tail) {
        write_value(out, element, list->head);
        put(out, list->tail ? ", " : "");
    }
    put(out, "]");
}

// Without its wrapper, JSON could not tell `Some None` from `None`.
static void write_option(Printer out, const IplType *element, IplValue option) {
    if (!option.fields) {
        put_either(out, "None", "null");
        return;
    }
    IplValue content = ipl_unwrap(element, option);
    bool wrapped = element->kind == IPL_KIND_OPTION && (is_json(out) || content.fields);
    put_either(out, wrapped ? "Some (" : "Some ", wrapped ? "{\"Some\": " : "");
    write_value(out, element, content);
    if (wrapped)
        put_either(out, ")", "}");
}

static void write_set(Printer out, const IplType *element, const IplTree *set) {
    put_either(out, "{|", "[");
    const char *separator = "";
    IplTreeWalk walk;
    for (const IplTree *node = ipl_tree_first(&walk, set); node; node = ipl_tree_next(&walk)) {
        put(out, separator);
        write_value(out, element, node->key);
        separator = ", ";
    }
    put_either(out, "|}", "]");
}

static void write_entry(Printer out, const IplType *type, const IplTree *entry) {
    put_either(out, "", "[");
    write_value(out, type->parts[0], entry->key);
    put_either(out, " = ", ", ");
    write_value(out, type->parts[1], entry->value[0]);
    put_either(out, "", "]");
}

static void write_map(Printer out, const IplType *type, const IplMap *map) {
    put_either(out, "<", "{\"entries\": [");
    const char *separator = "";
    IplTreeWalk walk;
    for (const IplTree *node = ipl_tree_first(&walk, map->entries); node;
         node = ipl_tree_next(&walk)) {
        put(out, separator);
        write_entry(out, type, node);
        separator = ", ";
    }
    put_either(out, map->entries ? " | default: " : "|default: ", "], \"default\": ");
    write_value(out, type->parts[1], map->fallback);
    put_either(out, ">", "}");
}

static bool holds_nothing(const IplType *type, IplValue value) {
    if (type->kind != IPL_KIND_RECORD)
        return type->kind == IPL_KIND_OPTION && !value.fields;
    for (int64_t i = 0; i < type->count; i++)
        if (!holds_nothing(type->parts[i], value.fields[i]))
            return false;
    return true;
}

static void write_record(Printer out, const IplType *type, const IplValue *fields) {
    ipl_check_stack();
    put_either(out, "{ ", "{");
    const char *separator = "";
    for (int64_t i = 0; i < type->count; i++) {
        if (out.skips_absent && holds_nothing(type->parts[i], fields[i]))
            continue;
        put_either(out, "", separator);
        put_name(out, type->members[i]);
        put_either(out, " = ", ": ");
        write_value(out, type->parts[i], fields[i]);
        put_either(out, "; ", "");
        separator = ", ";
    }
    ipl_keep_alive(fields);
    put(out, "}");
}

static void write_array(Printer out, const IplType *item, const IplArray *array) {
    put(out, "[");
    size_t size = ipl_part_size(item->kind);
    for (size_t i = 0; i < (size_t)array->length && out.writer->size <= out.limit; i++) {
        put(out, i > 0 ? ", " : "");
        write_value(out, item, ipl_load_part(item->kind, array->items + i * size));
    }
    put(out, "]");
}

static bool is_absent(const IplType *type, IplValue value) {
    return type->kind == IPL_KIND_DYNAMIC && value.integer == IPL_TAG_ABSENT;
}

static void write_object(Printer out, const IplType *type, const IplValue *fields) {
    put_either(out, type->name, "");
    put(out, "{");
    const char *separator = "";
    for (int64_t i = 0; i < type->count && out.writer->size <= out.limit; i++) {
        IplValue field = ipl_load_part(type->parts[i]->kind, &fields[i]);
        if (*type->members[i] == '\0' || is_absent(type->parts[i], field))
            continue;
        put(out, separator);
        put_name(out, type->members[i]);
        put(out, ": ");
        write_value(out, type->parts[i], field);
        separator = ", ";
    }
    put(out, "}");
}

static void write_mutable(Printer out, const IplType *type, IplValue value) {
    ipl_check_stack();
    value.words[0].integer ^= OPEN_BIT;
    if (type->kind == IPL_KIND_ARRAY)
        write_array(out, type->parts[0], value.array);
    else
        write_object(out, type, value.words + 1);
    value.words[0].integer ^= OPEN_BIT;
}

static void write_cut(Printer out, const IplType *type) {
    put_either(out, "", "\"");
    put(out, type->name ? type->name : "");
    put(out, type->name ? "{...}" : "[...]");
    put_either(out, "", "\"");
}

static void write_dynamic(Printer out, IplValue value) {
    int64_t header =
        ipl_tag_of(value) == IPL_TAG_POINTER && value.address ? value.words[0].integer : 0;
    if (header < 0 && !(header & OPEN_BIT)) {
        write_cut(out, ipl_shapes[~(header ^ OPEN_BIT)]);
        return;
    }
    const IplType *type = ipl_resolve(&value);
    if (type)
        write_value(out, type, value);
    else
        put(out, "null");
}

static void write_value(Printer out, const IplType *type, IplValue value) {
    switch ((IplKind)type->kind) {
    case IPL_KIND_INT:
    case IPL_KIND_INT32:
    case IPL_KIND_DECIMAL:
        write_number(out, type, value.integer);
        break;
    case IPL_KIND_INT_OR_NAN:
        if (value.integer == IPL_NAN)
            put_name(out, "nan");
        else
            write_number(out, type, value.integer);
        break;
    case IPL_KIND_FLOAT32:
        write_float(out, ipl_float_of_word(value.integer));
        break;
    case IPL_KIND_FLOAT64:
        write_real(out, ipl_real_of_word(value.integer));
        break;
    case IPL_KIND_BOOL:
        put(out, value.integer ? "true" : "false");
        break;
    case IPL_KIND_ENUM:
        write_enum(out, type, value.integer);
        break;
    case IPL_KIND_STRING:
        ipl_write_quoted(out.writer, out.notation, value.string->bytes, value.string->size);
        break;
    case IPL_KIND_LIST:
        write_list(out, type->parts[0], value.list);
        break;
    case IPL_KIND_OPTION:
        write_option(out, type->parts[0], value);
        break;
    case IPL_KIND_SET:
        write_set(out, type->parts[0], value.set);
        break;
    case IPL_KIND_MAP:
        write_map(out, type, value.map);
        break;
    case IPL_KIND_RECORD:
        write_record(out, type, value.fields);
        break;
    case IPL_KIND_ARRAY:
    case IPL_KIND_OBJECT:
        write_mutable(out, type, value);
        break;
    case IPL_KIND_DYNAMIC:
        write_dynamic(out, value);
        break;
    }
}

void ipl_write_value(IplWriter *writer, IplNotation notation, const IplType *type, IplValue value) {
    write_value((Printer){writer, notation, false, SIZE_MAX}, type, value);
}

void ipl_write_present(IplWriter *writer, const IplType *type, IplValue value) {
    write_value((Printer){writer, IPL_NOTATION_JSON, true, SIZE_MAX}, type, value);
}

void ipl_write_start(IplWriter *writer, IplNotation notation, IplValue value, size_t limit) {
    write_dynamic((Printer){writer, notation, false, limit}, value);
}

static bool is_string(const IplType *type, IplValue value) {
    return type->kind == IPL_KIND_DYNAMIC ? ipl_is_string(value) : type->kind == IPL_KIND_STRING;
}

void ipl_print(const IplType *type, IplValue value) {
    if (is_string(type, value))
        ipl_write(ipl_output(), value.string->bytes, value.string->size);
    else
        ipl_write_value(ipl_output(), IPL_NOTATION_LITERAL, type, value);
    ipl_output_end_line();
}

void ipl_print_result(const IplType *type, IplValue value) {
    if (is_absent(type, value))
        return;
    ipl_write_value(ipl_output(), ipl_result_notation, type, value);
    ipl_output_end_line();
}

const IplString *ipl_to_string(const IplType *type, IplValue value) {
    if (is_string(type, value))
        return value.string;
    IplWriter text = {0};
    ipl_write_value(&text, IPL_NOTATION_LITERAL, type, value);
    return ipl_writer_string(&text);
}
