// The ways in to the walks of literal.c and json.c, and what those share: the spelling of numbers
// and the detection of cycles.
#include "runtime/io/print.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "runtime/dynamic/dynamic.h"
#include "runtime/error.h"
#include "runtime/io/printer.h"
#include "runtime/io/reader.h"
#include "runtime/values/floats.h"
#include "runtime/values/strings.h"
#include "support/float.h"

enum {
    SURVEYED_DEPTH = 4 // How far into a type may_be_refused looks.
};

// This bit of a header is flipped while its array or object is being written, to detect a cycle.
static const int64_t OPEN_BIT = INT64_C(1) << 62;

IplNotation ipl_result_notation;

// Returns the text of any number but a plain int. It is in `digits` unless it is a constant. Sets
// `is_finite` to false for an infinity or a NaN, which JSON lacks.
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
        return (IplWord){digits, ipl_format_double(ipl_real_of_word(value.integer), digits)};
    default:
        assert(type->kind == IPL_KIND_INT_OR_NAN);
        *is_finite = value.integer != IPL_NAN;
        return *is_finite ? (IplWord){digits, ipl_format_integer(value.integer, digits)}
                          : (IplWord){"nan", strlen("nan")};
    }
}

void ipl_printer_number(const IplPrinter *printer, const IplType *type, IplValue value) {
    IplNotation notation = printer->json ? IPL_NOTATION_JSON : IPL_NOTATION_LITERAL;
    IplWriter *out = printer->json ? ipl_json_raw(printer->json) : printer->writer;
    char digits[IPL_NUMBER_MAX_SIZE];
    bool is_finite = true;
    IplWord text = spell_number(type, value, digits, &is_finite);
    if (is_finite || notation == IPL_NOTATION_LITERAL)
        ipl_write(out, text.bytes, text.size);
    else if (type->kind == IPL_KIND_FLOAT64 && !printer->is_exact)
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "cannot write %s as JSON, whose numbers are all finite",
                 text.bytes);
    else
        ipl_write_quoted(out, notation, text.bytes, text.size);
}

IplValue ipl_printer_item(const IplType *item_type, const IplArray *array, size_t index) {
    return ipl_load_part(item_type->kind, array->items + index * ipl_part_size(item_type->kind));
}

void ipl_printer_toggle_open(IplValue mutable) {
    mutable.words[0].integer ^= OPEN_BIT;
}

const IplType *ipl_printer_find_cycle(IplValue value) {
    bool is_pointer = ipl_tag_of(value) == IPL_TAG_POINTER && value.address;
    int64_t header = is_pointer ? value.words[0].integer : 0;
    return header < 0 && !(header & OPEN_BIT) ? ipl_shapes[~(header ^ OPEN_BIT)] : NULL;
}

void ipl_printer_cycle(IplWriter *out, const IplType *type) {
    ipl_write_text(out, type->name ? type->name : "");
    ipl_write_text(out, type->name ? "{...}" : "[...]");
}

IplPrinter ipl_printer_enter(const IplPrinter *outer, const IplVector *vector) {
    IplPrinter inner = *outer;
    if (!ipl_trail_enter(&inner.trail, vector, NULL))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR, "cannot write out an array that contains itself");
    return inner;
}

void ipl_json_value(IplJson *json, const IplType *type, IplValue value) {
    if (type)
        ipl_printer_json(&(IplPrinter){json->out, json, .limit = SIZE_MAX}, type, value);
    else
        ipl_json_null(json);
}

void ipl_json_present(IplJson *json, const IplType *type, IplValue value) {
    ipl_printer_json(&(IplPrinter){json->out, json, true, .limit = SIZE_MAX}, type, value);
}

void ipl_json_exact(IplJson *json, const IplType *type, IplValue value) {
    ipl_printer_json(&(IplPrinter){json->out, json, .limit = SIZE_MAX, .is_exact = true}, type,
                     value);
}

static void write_up_to(IplWriter *writer, IplNotation notation, const IplType *type,
                        IplValue value, size_t limit) {
    IplJson json = ipl_json_new(writer);
    if (notation == IPL_NOTATION_JSON)
        ipl_printer_json(&(IplPrinter){writer, &json, .limit = limit}, type, value);
    else
        ipl_printer_literal(&(IplPrinter){writer, .limit = limit}, type, value);
}

void ipl_write_value(IplWriter *writer, IplNotation notation, const IplType *type, IplValue value) {
    write_up_to(writer, notation, type, value, SIZE_MAX);
}

void ipl_write_limited(IplWriter *writer, IplNotation notation, IplValue value, size_t limit) {
    write_up_to(writer, notation, &ipl_dynamic_type, value, limit);
}

// Whether a value of the type might hold a cycle, or a double that JSON lacks. Beyond `depth`, the
// answer is yes.
static bool may_be_refused(const IplType *type, int depth) {
    int64_t part_count = 0;
    switch (type->kind) {
    case IPL_KIND_FLOAT64:
    case IPL_KIND_VARIANT:
    case IPL_KIND_VECTOR:
        return true;
    case IPL_KIND_LIST:
    case IPL_KIND_OPTION:
    case IPL_KIND_SET:
    case IPL_KIND_MAP:
        part_count = type->kind == IPL_KIND_MAP ? 2 : 1;
        break;
    default:
        part_count = type->kind == IPL_KIND_RECORD ? type->count : 0;
    }
    for (int64_t i = 0; i < part_count; i++)
        if (depth == 0 || may_be_refused(type->parts[i], depth - 1))
            return true;
    return false;
}

// For a writer that drains. A value that might be refused is written to memory first, so that no
// half of it goes out.
static void write_whole(IplWriter *writer, IplNotation notation, const IplType *type,
                        IplValue value) {
    IplWriter draft = {0};
    bool needs_draft = !ipl_is_scalar(type) && may_be_refused(type, SURVEYED_DEPTH);
    ipl_write_value(needs_draft ? &draft : writer, notation, type, value);
    ipl_write(writer, draft.bytes, draft.size);
}

static bool is_string(const IplType *type, IplValue value) {
    return type->kind == IPL_KIND_DYNAMIC ? ipl_is_string(value) : type->kind == IPL_KIND_STRING;
}

void ipl_write_plain(IplWriter *writer, const IplType *type, IplValue value) {
    if (is_string(type, value))
        ipl_write(writer, value.string->bytes, value.string->size);
    else
        write_whole(writer, IPL_NOTATION_LITERAL, type, value);
}

void ipl_print(const IplType *type, IplValue value) {
    ipl_write_plain(ipl_output(), type, value);
    ipl_output_end_line();
}

void ipl_print_result(const IplType *type, IplValue value) {
    if (ipl_is_absent(type, value))
        return;
    write_whole(ipl_output(), ipl_result_notation, type, value);
    ipl_output_end_line();
}

const IplString *ipl_to_string(const IplType *type, IplValue value) {
    if (is_string(type, value))
        return value.string;
    IplWriter text = {0};
    ipl_write_value(&text, IPL_NOTATION_LITERAL, type, value);
    return ipl_writer_string(&text);
}

const IplString *ipl_to_json(const IplType *type, IplValue value) {
    IplWriter text = {0};
    ipl_write_value(&text, IPL_NOTATION_JSON, type, value);
    return ipl_writer_string(&text);
}
