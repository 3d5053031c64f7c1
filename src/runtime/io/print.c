// Writes a value of any type from its description, as a literal or as JSON. The two notations have
// a walk each, and share the spelling of numbers and the detection of cycles.
#include "runtime/io/print.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "runtime/dynamic/dynamic.h"
#include "runtime/heap/heap.h"
#include "runtime/io/reader.h"
#include "runtime/stack.h"
#include "runtime/values/collection.h"
#include "runtime/values/floats.h"
#include "runtime/values/other_cases.h"
#include "runtime/values/strings.h"
#include "runtime/values/tree.h"
#include "support/float.h"

// This bit of a header is flipped while its array or object is being written, to detect a cycle.
static const int64_t OPEN_BIT = INT64_C(1) << 62;

IplNotation ipl_result_notation;

// Returns the text of any number but a plain int. It is in `digits` unless it is a constant. Sets
// `is_finite` to false for an infinity or a NaN, which JSON can only quote.
static IplWord spell_number(const IplType *type, IplValue value, char digits[IPL_NUMBER_MAX_SIZE],
                            bool *is_finite) {
    *is_finite = true;
    switch (type->kind) {
    case IPL_KIND_DECIMAL:
        return (IplWord){digits, ipl_format_decimal(value.integer, (int)type->count, digits)};
    case IPL_KIND_FLOAT32:
        *is_finite = isfinite(ipl_float_of_word(value.integer));
        return (IplWord){digits, ipl_format_float(ipl_float_of_word(value.integer), digits)};
    case IPL_KIND_FLOAT64:
        *is_finite = isfinite(ipl_real_of_word(value.integer));
        return (IplWord){digits, ipl_format_real(ipl_real_of_word(value.integer), digits)};
    default:
        assert(type->kind == IPL_KIND_INT_OR_NAN);
        *is_finite = value.integer != IPL_NAN;
        return *is_finite ? (IplWord){digits, ipl_format_integer(value.integer, digits)}
                          : (IplWord){"nan", strlen("nan")};
    }
}

static void write_number(IplWriter *out, IplNotation notation, const IplType *type,
                         IplValue value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    bool is_finite = true;
    IplWord text = spell_number(type, value, digits, &is_finite);
    if (is_finite || notation == IPL_NOTATION_LITERAL)
        ipl_write(out, text.bytes, text.size);
    else
        ipl_write_quoted(out, notation, text.bytes, text.size);
}

static bool is_absent(const IplType *type, IplValue value) {
    return type->kind == IPL_KIND_DYNAMIC && value.integer == IPL_TAG_ABSENT;
}

static IplValue item_of(const IplType *item_type, const IplArray *array, size_t index) {
    return ipl_load_part(item_type->kind, array->items + index * ipl_part_size(item_type->kind));
}

// Returns false for a field of an object that is not shown: one with no name, or one never set.
static bool load_field(const IplType *type, IplValue object, int64_t index, IplValue *field) {
    *field = ipl_load_part(type->parts[index]->kind, &object.words[index + 1]);
    return *type->members[index] != '\0' && !is_absent(type->parts[index], *field);
}

// Call this before and after writing the parts of an array or an object.
static void toggle_open(IplValue mutable) {
    mutable.words[0].integer ^= OPEN_BIT;
}

// If a dynamic value is an array or object that is already being written, returns its type.
static const IplType *find_cycle(IplValue value) {
    bool is_pointer = ipl_tag_of(value) == IPL_TAG_POINTER && value.address;
    int64_t header = is_pointer ? value.words[0].integer : 0;
    return header < 0 && !(header & OPEN_BIT) ? ipl_shapes[~(header ^ OPEN_BIT)] : NULL;
}

// Writes what stands for an array or object inside itself.
static void write_cycle(IplWriter *out, const IplType *type) {
    ipl_write_text(out, type->name ? type->name : "");
    ipl_write_text(out, type->name ? "{...}" : "[...]");
}

typedef struct {
    IplWriter *writer;
    size_t limit; // Arrays and objects are cut short once the writer holds more than this.
} LiteralPrinter;

static void literal_value(LiteralPrinter out, const IplType *type, IplValue value);

static inline void put(LiteralPrinter out, const char *text) {
    ipl_write_text(out.writer, text);
}

static void literal_enum(LiteralPrinter out, const IplType *type, int64_t value) {
    if (ipl_is_other_case(value)) {
        put(out, ipl_other_case_text(value));
        return;
    }
    put(out, type->name);
    put(out, ".");
    put(out, type->members[value]);
}

static void literal_list(LiteralPrinter out, const IplType *element, const IplCell *list) {
    put(out, "[");
    for (; list; list = list->tail) {
        literal_value(out, element, list->head);
        put(out, list->tail ? ", " : "");
    }
    put(out, "]");
}

static void literal_option(LiteralPrinter out, const IplType *element, IplValue option) {
    if (!option.fields) {
        put(out, "None");
        return;
    }
    IplValue content = ipl_unwrap(element, option);
    bool needs_brackets = element->kind == IPL_KIND_OPTION && content.fields;
    put(out, needs_brackets ? "Some (" : "Some ");
    literal_value(out, element, content);
    put(out, needs_brackets ? ")" : "");
}

static void literal_set(LiteralPrinter out, const IplType *element, const IplTree *set) {
    put(out, "{|");
    const char *separator = "";
    IplTreeWalk walk;
    for (const IplTree *node = ipl_tree_first(&walk, set); node; node = ipl_tree_next(&walk)) {
        put(out, separator);
        literal_value(out, element, node->key);
        separator = ", ";
    }
    put(out, "|}");
}

static void literal_map(LiteralPrinter out, const IplType *type, const IplMap *map) {
    put(out, "<");
    const char *separator = "";
    IplTreeWalk walk;
    for (const IplTree *node = ipl_tree_first(&walk, map->entries); node;
         node = ipl_tree_next(&walk)) {
        put(out, separator);
        literal_value(out, type->parts[0], node->key);
        put(out, " = ");
        literal_value(out, type->parts[1], node->value[0]);
        separator = ", ";
    }
    put(out, map->entries ? " | default: " : "|default: ");
    literal_value(out, type->parts[1], map->fallback);
    put(out, ">");
}

static void literal_record(LiteralPrinter out, const IplType *type, const IplValue *fields) {
    ipl_check_stack();
    put(out, "{ ");
    for (int64_t i = 0; i < type->count; i++) {
        put(out, type->members[i]);
        put(out, " = ");
        literal_value(out, type->parts[i], fields[i]);
        put(out, "; ");
    }
    ipl_keep_alive(fields);
    put(out, "}");
}

static void literal_array(LiteralPrinter out, const IplType *item, const IplArray *array) {
    put(out, "[");
    for (size_t i = 0; i < (size_t)array->length && out.writer->size <= out.limit; i++) {
        put(out, i > 0 ? ", " : "");
        literal_value(out, item, item_of(item, array, i));
    }
    put(out, "]");
}

static void literal_object(LiteralPrinter out, const IplType *type, IplValue object) {
    put(out, type->name);
    put(out, "{");
    const char *separator = "";
    for (int64_t i = 0; i < type->count && out.writer->size <= out.limit; i++) {
        IplValue field;
        if (!load_field(type, object, i, &field))
            continue;
        put(out, separator);
        put(out, type->members[i]);
        put(out, ": ");
        literal_value(out, type->parts[i], field);
        separator = ", ";
    }
    put(out, "}");
}

static void literal_mutable(LiteralPrinter out, const IplType *type, IplValue value) {
    ipl_check_stack();
    toggle_open(value);
    if (type->kind == IPL_KIND_ARRAY)
        literal_array(out, type->parts[0], value.array);
    else
        literal_object(out, type, value);
    toggle_open(value);
}

static void literal_dynamic(LiteralPrinter out, IplValue value) {
    const IplType *cycle = find_cycle(value);
    const IplType *type = cycle ? NULL : ipl_resolve(&value);
    if (cycle)
        write_cycle(out.writer, cycle);
    else if (type)
        literal_value(out, type, value);
    else
        put(out, "null");
}

static void literal_value(LiteralPrinter out, const IplType *type, IplValue value) {
    switch ((IplKind)type->kind) {
    case IPL_KIND_INT:
    case IPL_KIND_INT32:
        ipl_write_integer(out.writer, value.integer);
        break;
    case IPL_KIND_INT_OR_NAN:
    case IPL_KIND_DECIMAL:
    case IPL_KIND_FLOAT32:
    case IPL_KIND_FLOAT64:
        write_number(out.writer, IPL_NOTATION_LITERAL, type, value);
        break;
    case IPL_KIND_BOOL:
        put(out, value.integer ? "true" : "false");
        break;
    case IPL_KIND_ENUM:
        literal_enum(out, type, value.integer);
        break;
    case IPL_KIND_STRING:
        ipl_write_quoted(out.writer, IPL_NOTATION_LITERAL, value.string->bytes, value.string->size);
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
        literal_record(out, type, value.fields);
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

typedef struct {
    IplJson *json;
    bool skips_absent; // See ipl_json_present.
    size_t limit;      // As for a literal.
} JsonPrinter;

static void json_value(const JsonPrinter *out, const IplType *type, IplValue value);

static void json_member(const JsonPrinter *out, const char *key, const IplType *type,
                        IplValue value) {
    ipl_json_key(out->json, key);
    json_value(out, type, value);
}

static void json_list(const JsonPrinter *out, const IplType *element, const IplCell *list) {
    ipl_json_begin_array(out->json);
    for (; list; list = list->tail)
        json_value(out, element, list->head);
    ipl_json_end_array(out->json);
}

// An option of an option is wrapped in an object, or JSON could not tell `Some None` from `None`.
static void json_option(const JsonPrinter *out, const IplType *element, IplValue option) {
    if (!option.fields) {
        ipl_json_null(out->json);
    } else if (element->kind == IPL_KIND_OPTION) {
        ipl_json_begin_object(out->json);
        json_member(out, "Some", element, ipl_unwrap(element, option));
        ipl_json_end_object(out->json);
    } else {
        json_value(out, element, ipl_unwrap(element, option));
    }
}

static void json_set(const JsonPrinter *out, const IplType *element, const IplTree *set) {
    ipl_json_begin_array(out->json);
    IplTreeWalk walk;
    for (const IplTree *node = ipl_tree_first(&walk, set); node; node = ipl_tree_next(&walk))
        json_value(out, element, node->key);
    ipl_json_end_array(out->json);
}

static void json_map(const JsonPrinter *out, const IplType *type, const IplMap *map) {
    ipl_json_begin_object(out->json);
    ipl_json_begin_array(ipl_json_key(out->json, "entries"));
    IplTreeWalk walk;
    for (const IplTree *node = ipl_tree_first(&walk, map->entries); node;
         node = ipl_tree_next(&walk)) {
        ipl_json_begin_array(out->json);
        json_value(out, type->parts[0], node->key);
        json_value(out, type->parts[1], node->value[0]);
        ipl_json_end_array(out->json);
    }
    ipl_json_end_array(out->json);
    json_member(out, "default", type->parts[1], map->fallback);
    ipl_json_end_object(out->json);
}

static bool holds_nothing(const IplType *type, IplValue value) {
    if (type->kind != IPL_KIND_RECORD)
        return type->kind == IPL_KIND_OPTION && !value.fields;
    for (int64_t i = 0; i < type->count; i++)
        if (!holds_nothing(type->parts[i], value.fields[i]))
            return false;
    return true;
}

static void json_record(const JsonPrinter *out, const IplType *type, const IplValue *fields) {
    ipl_check_stack();
    ipl_json_begin_object(out->json);
    for (int64_t i = 0; i < type->count; i++)
        if (!out->skips_absent || !holds_nothing(type->parts[i], fields[i]))
            json_member(out, type->members[i], type->parts[i], fields[i]);
    ipl_keep_alive(fields);
    ipl_json_end_object(out->json);
}

static bool has_room(const JsonPrinter *out) {
    return out->json->out->size <= out->limit;
}

static void json_array(const JsonPrinter *out, const IplType *item, const IplArray *array) {
    ipl_json_begin_array(out->json);
    for (size_t i = 0; i < (size_t)array->length && has_room(out); i++)
        json_value(out, item, item_of(item, array, i));
    ipl_json_end_array(out->json);
}

static void json_object(const JsonPrinter *out, const IplType *type, IplValue object) {
    ipl_json_begin_object(out->json);
    for (int64_t i = 0; i < type->count && has_room(out); i++) {
        IplValue field;
        if (load_field(type, object, i, &field))
            json_member(out, type->members[i], type->parts[i], field);
    }
    ipl_json_end_object(out->json);
}

static void json_mutable(const JsonPrinter *out, const IplType *type, IplValue value) {
    ipl_check_stack();
    toggle_open(value);
    if (type->kind == IPL_KIND_ARRAY)
        json_array(out, type->parts[0], value.array);
    else
        json_object(out, type, value);
    toggle_open(value);
}

// A class's name needs no escapes, so the cycle's text can go straight between the quotes.
static void json_cycle(IplJson *json, const IplType *type) {
    IplWriter *out = ipl_json_raw(json);
    ipl_write_byte(out, '"');
    write_cycle(out, type);
    ipl_write_byte(out, '"');
}

static void json_dynamic(const JsonPrinter *out, IplValue value) {
    const IplType *cycle = find_cycle(value);
    const IplType *type = cycle ? NULL : ipl_resolve(&value);
    if (cycle)
        json_cycle(out->json, cycle);
    else if (type)
        json_value(out, type, value);
    else
        ipl_json_null(out->json);
}

static void json_value(const JsonPrinter *out, const IplType *type, IplValue value) {
    switch ((IplKind)type->kind) {
    case IPL_KIND_INT:
    case IPL_KIND_INT32:
        ipl_json_integer(out->json, value.integer);
        break;
    case IPL_KIND_INT_OR_NAN:
    case IPL_KIND_DECIMAL:
    case IPL_KIND_FLOAT32:
    case IPL_KIND_FLOAT64:
        write_number(ipl_json_raw(out->json), IPL_NOTATION_JSON, type, value);
        break;
    case IPL_KIND_BOOL:
        ipl_json_bool(out->json, value.integer != 0);
        break;
    case IPL_KIND_ENUM:
        ipl_json_text(out->json, ipl_is_other_case(value.integer)
                                     ? ipl_other_case_text(value.integer)
                                     : type->members[value.integer]);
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
        json_record(out, type, value.fields);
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

void ipl_json_value(IplJson *json, const IplType *type, IplValue value) {
    if (type)
        json_value(&(JsonPrinter){json, false, SIZE_MAX}, type, value);
    else
        ipl_json_null(json);
}

void ipl_json_present(IplJson *json, const IplType *type, IplValue value) {
    json_value(&(JsonPrinter){json, true, SIZE_MAX}, type, value);
}

static void write_up_to(IplWriter *writer, IplNotation notation, const IplType *type,
                        IplValue value, size_t limit) {
    IplJson json = ipl_json_new(writer);
    if (notation == IPL_NOTATION_JSON)
        json_value(&(JsonPrinter){&json, false, limit}, type, value);
    else
        literal_value((LiteralPrinter){writer, limit}, type, value);
}

void ipl_write_value(IplWriter *writer, IplNotation notation, const IplType *type, IplValue value) {
    write_up_to(writer, notation, type, value, SIZE_MAX);
}

void ipl_write_limited(IplWriter *writer, IplNotation notation, IplValue value, size_t limit) {
    write_up_to(writer, notation, &ipl_dynamic_type, value, limit);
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
