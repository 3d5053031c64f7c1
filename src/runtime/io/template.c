// A template is a tree of pieces: one for each field of a record, each case of an enum, and the
// items of a list. It covers the types that messages are mostly made of, and leaves any other to
// json.c.
#include "runtime/io/template.h"

#include <assert.h>

#include "runtime/heap/heap.h"
#include "runtime/values/other_cases.h"
#include "support/bytes.h"
#include "support/number.h"

enum {
    // How many options and lists deep a template goes. A type can contain itself through them.
    MAX_DEPTH = 3,
    SPELLING_ROOM = 32,
    COMMA_SIZE = sizeof ", " - 1,
    // What a plain field may take: its key, a number or a short string or a case, and a comma.
    FIELD_ROOM = SPELLING_ROOM + IPL_NUMBER_MAX_SIZE + COMMA_SIZE,
};

_Static_assert(IPL_NUMBER_MAX_SIZE - SPELLING_ROOM >= 0, "a case has the room of a number");

typedef enum {
    FORM_OTHER,
    FORM_STRING,
    FORM_DECIMAL,
    FORM_ENUM,
    FORM_RECORD,
    FORM_LIST,
} Form;

struct IplTemplatePiece {
    char spelling[SPELLING_ROOM]; // `"KEY": `, or a case's name in quotes.
    size_t spelling_size;         // Zero if that does not fit.
    const char *name;
    const IplType *type; // If the field is optional, that of its content.
    int64_t count;       // That of the type.
    ptrdiff_t inner;     // How far after this piece its first field, case or item lies.
    Form form;
    Form plain_form; // The same, but FORM_OTHER if the field is optional or its key does not fit.
    bool is_optional;
    bool has_box;
    bool is_flat; // It is a record that is always there, as are its fields.
    size_t room;  // What a record may take, if its fields are plain or flat.
};

// Making templates.

// Returns the place of the first.
static size_t add_pieces(IplTemplates *templates, int64_t count) {
    size_t first = templates->count;
    for (int64_t i = 0; i < count; i++)
        IPL_PUSH(templates, (IplTemplatePiece){0});
    return first;
}

static void set_name(IplTemplatePiece *piece, const char *name, bool is_key) {
    IplWriter text = {0};
    IplJson json = ipl_json_new(&text);
    if (is_key)
        ipl_json_key(&json, name);
    else
        ipl_json_text(&json, name);
    piece->name = name;
    piece->spelling_size = text.size <= SPELLING_ROOM ? text.size : 0;
    memcpy(piece->spelling, text.bytes, piece->spelling_size);
}

static Form form_of(const IplType *type, int depth) {
    switch (type->kind) {
    case IPL_KIND_STRING:
        return FORM_STRING;
    case IPL_KIND_DECIMAL:
        return FORM_DECIMAL;
    case IPL_KIND_ENUM:
        return FORM_ENUM;
    case IPL_KIND_RECORD:
        return depth > MAX_DEPTH || ipl_is_tuple(type) ? FORM_OTHER : FORM_RECORD;
    case IPL_KIND_LIST:
        return depth >= MAX_DEPTH ? FORM_OTHER : FORM_LIST;
    default:
        return FORM_OTHER;
    }
}

static bool has_only_plain_fields(const IplTemplatePiece *record) {
    for (int64_t i = 0; i < record->count; i++) {
        Form form = record[record->inner + i].plain_form;
        if (form != FORM_STRING && form != FORM_DECIMAL && form != FORM_ENUM)
            return false;
    }
    return record->count > 0;
}

static size_t room_for(const IplTemplatePiece *record) {
    size_t room = sizeof "{}";
    for (int64_t i = 0; i < record->count; i++) {
        const IplTemplatePiece *field = &record[record->inner + i];
        room += FIELD_ROOM + (field->is_flat ? field->room : 0);
    }
    return room;
}

static void set_type(IplTemplates *templates, size_t place, const IplType *type, int depth);

// An option of an option is left whole, since JSON wraps it.
static void set_field(IplTemplates *templates, size_t place, const char *key, const IplType *type,
                      int depth) {
    bool is_optional = type->kind == IPL_KIND_OPTION;
    bool is_unwrapped = is_optional && type->parts[0]->kind != IPL_KIND_OPTION;
    set_type(templates, place, is_unwrapped ? type->parts[0] : type, depth + is_optional);
    IplTemplatePiece *field = &templates->items[place];
    set_name(field, key, true);
    field->is_optional = is_optional;
    field->has_box = is_unwrapped && ipl_option_has_box(field->type->kind);
    field->plain_form = is_optional || field->spelling_size == 0 ? FORM_OTHER : field->form;
    if (field->form == FORM_RECORD)
        field->is_flat = field->plain_form == FORM_RECORD && has_only_plain_fields(field);
}

// The pieces move as more are added, so they are known by their places.
static void set_type(IplTemplates *templates, size_t place, const IplType *type, int depth) {
    Form form = form_of(type, depth);
    int64_t count = form == FORM_ENUM || form == FORM_RECORD ? type->count : form == FORM_LIST;
    size_t first = add_pieces(templates, count);
    templates->items[place] = (IplTemplatePiece){
        .type = type, .count = type->count, .inner = (ptrdiff_t)(first - place), .form = form};
    for (size_t i = 0; i < (size_t)count; i++) {
        if (form == FORM_LIST)
            set_type(templates, first, type->parts[0], depth + 1);
        else if (form == FORM_ENUM)
            set_name(&templates->items[first + i], type->members[i], false);
        else
            set_field(templates, first + i, type->members[i], type->parts[i], depth);
    }
    if (form == FORM_RECORD)
        templates->items[place].room = room_for(&templates->items[place]);
}

size_t ipl_template_add(IplTemplates *templates, const char *key, const IplType *record) {
    assert(record->kind == IPL_KIND_RECORD && !ipl_is_tuple(record));
    size_t number = add_pieces(templates, 1);
    set_field(templates, number, key, record, 0);
    return number;
}

// Filling them. A `put` function writes where there is known to be room. It returns the end, or
// NULL if the value needs a `write` function.

static inline char *put_spelling(char *at, const IplTemplatePiece *piece) {
    memcpy(at, piece->spelling, SPELLING_ROOM);
    return at + piece->spelling_size;
}

// The string must be short, and need no escapes.
static inline char *put_quoted(char *at, const IplString *string) {
    size_t size = string->size;
    IplByteVector bytes = ipl_leading_bytes(string);
    if (ipl_first_flag(ipl_flag_unplain(bytes)) < size)
        return NULL;
    memcpy(at + 1, &bytes, sizeof bytes);
    at[0] = at[size + 1] = '"';
    return at + size + 2;
}

__attribute__((always_inline)) static inline char *
put_value(char *at, Form form, const IplTemplatePiece *piece, IplValue value) {
    if (form == FORM_STRING)
        return put_quoted(at, value.string);
    if (form == FORM_DECIMAL)
        return at + ipl_format_decimal(value.integer, (int)piece->count, at);
    if (form != FORM_ENUM || ipl_is_other_case(value.integer))
        return NULL;
    const IplTemplatePiece *name = &piece[piece->inner + value.integer];
    return name->spelling_size > 0 ? put_spelling(at, name) : NULL;
}

static inline char *put_comma(char *at) {
    return (char *)memcpy(at, ", ", COMMA_SIZE) + COMMA_SIZE;
}

static inline char *put_flat_record(char *at, const IplTemplatePiece *record,
                                    const IplValue *fields) {
    const IplTemplatePiece *field = record + record->inner;
    *at++ = '{';
    for (const IplValue *last = fields + record->count; fields < last; fields++, field++) {
        at = put_value(put_spelling(at, field), field->plain_form, field, *fields);
        if (!at)
            return NULL;
        at = put_comma(at);
    }
    at[-COMMA_SIZE] = '}';
    return at - COMMA_SIZE + 1;
}

static inline void write_key(IplWriter *out, const IplTemplatePiece *field) {
    if (field->spelling_size == 0) {
        ipl_json_key(&(IplJson){.out = out}, field->name);
        return;
    }
    put_spelling(ipl_writer_room(out, SPELLING_ROOM), field);
    out->size += field->spelling_size;
}

static bool write_record(IplWriter *out, const IplTemplatePiece *record, const IplValue *fields);

// Returns false if the value is a record in which nothing is present.
static bool write_value(IplWriter *out, const IplTemplatePiece *piece, IplValue value) {
    IplJson json = ipl_json_new(out);
    if (piece->form == FORM_RECORD)
        return write_record(out, piece, value.fields);
    if (piece->form == FORM_LIST) {
        ipl_json_begin_array(&json);
        for (const IplCell *cell = value.list; cell; cell = cell->tail)
            write_value(ipl_json_raw(&json), piece + piece->inner, cell->head);
        ipl_json_end_array(&json);
        return true;
    }
    char *end = put_value(ipl_writer_room(out, FIELD_ROOM), piece->form, piece, value);
    if (end)
        out->size = (size_t)(end - out->bytes);
    else
        ipl_json_present(&json, piece->type, value);
    return true;
}

// Writes a field and a comma. One that proves to be a record with nothing present is taken back.
__attribute__((noinline)) static void write_field(IplWriter *out, const IplTemplatePiece *field,
                                                  IplValue value) {
    size_t start = out->size;
    write_key(out, field);
    if (field->plain_form == FORM_RECORD
            ? write_record(out, field, value.fields)
            : write_value(out, field, field->has_box ? *value.fields : value) || field->is_optional)
        ipl_write_text(out, ", ");
    else
        out->size = start;
}

// Each field has a comma after it, and the last is then taken back.
static bool write_record(IplWriter *out, const IplTemplatePiece *record, const IplValue *fields) {
    size_t room = record->room;
    const IplTemplatePiece *field = record + record->inner;
    char *at = ipl_writer_room(out, room);
    *at++ = '{';
    for (const IplValue *last = fields + record->count; fields < last; fields++, field++) {
        char *start = put_spelling(at, field);
        char *end = put_value(start, field->plain_form, field, *fields);
        if (!end && field->is_flat)
            end = put_flat_record(start, field, fields->fields);
        if (end) {
            at = put_comma(end);
        } else if (!field->is_optional || fields->fields) {
            out->size = (size_t)(at - out->bytes);
            write_field(out, field, *fields);
            at = ipl_writer_room(out, room);
        }
    }
    bool has_fields = at[-1] != '{';
    at -= has_fields ? COMMA_SIZE : 0;
    out->size = (size_t)(at + 1 - out->bytes);
    *at = '}';
    return has_fields;
}

void ipl_template_fill(IplJson *json, const IplTemplates *templates, size_t number,
                       IplValue record) {
    assert(number < templates->count);
    IplWriter *out = ipl_json_raw(json);
    ipl_write_byte(out, '{');
    write_key(out, &templates->items[number]);
    write_record(out, &templates->items[number], record.fields);
    ipl_write_byte(out, '}');
}
