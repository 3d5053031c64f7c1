// Writes JSON on one line, with a space after each comma and colon. It places the commas, and
// quotes and escapes keys and strings. This writes `{"line": 3, "calls": ["f"]}`:
//
//     IplJson json = ipl_json_new(writer);
//     ipl_json_begin_object(&json);
//     ipl_json_integer(ipl_json_key(&json, "line"), 3);
//     ipl_json_begin_array(ipl_json_key(&json, "calls"));
//     ipl_json_text(&json, "f");
//     ipl_json_end_array(&json);
//     ipl_json_end_object(&json);
#ifndef IPL_SUPPORT_JSON_H
#define IPL_SUPPORT_JSON_H

#include <assert.h>
#include <stdbool.h>
#include <stdint.h>

#include "support/writer.h"

// No stack is needed for nesting: a closed array or object is itself an item of the one around it.
typedef struct {
    IplWriter *out;
    bool needs_comma; // An item has been written since the last opening bracket or key.
    size_t depth;     // How many arrays and objects are open.
} IplJson;

static inline IplJson ipl_json_new(IplWriter *out) {
    return (IplJson){.out = out};
}

// Continues a writer that holds only the items of an array, without its brackets. Items can be
// gathered there before it is known whether they are wanted, and added by ipl_json_array_of.
static inline IplJson ipl_json_items(IplWriter *items) {
    return (IplJson){.out = items, .needs_comma = items->size > 0};
}

// Starts a value that the caller spells itself, such as a decimal, and returns where to write it.
static inline IplWriter *ipl_json_raw(IplJson *json) {
    if (json->needs_comma)
        ipl_write_text(json->out, ", ");
    json->needs_comma = true;
    return json->out;
}

static inline void ipl_json_begin(IplJson *json, char bracket) {
    ipl_write_byte(ipl_json_raw(json), bracket);
    json->needs_comma = false;
    json->depth++;
}

static inline void ipl_json_end(IplJson *json, char bracket) {
    assert(json->depth > 0);
    ipl_write_byte(json->out, bracket);
    json->needs_comma = true;
    json->depth--;
}

static inline void ipl_json_begin_object(IplJson *json) {
    ipl_json_begin(json, '{');
}

static inline void ipl_json_end_object(IplJson *json) {
    ipl_json_end(json, '}');
}

static inline void ipl_json_begin_array(IplJson *json) {
    ipl_json_begin(json, '[');
}

static inline void ipl_json_end_array(IplJson *json) {
    ipl_json_end(json, ']');
}

void ipl_json_array_of(IplJson *json, const IplWriter *items);

// Starts a member of an object. It returns `json`, to be handed to the call that writes the value.
IplJson *ipl_json_key(IplJson *json, const char *key);

// The same for a key that is a literal and needs no escapes, which is then only copied.
#define IPL_JSON_KEY(json, key) ipl_json_spelt_key(json, "\"" key "\": ")

static inline IplJson *ipl_json_spelt_key(IplJson *json, const char *spelling) {
    ipl_write_text(ipl_json_raw(json), spelling);
    json->needs_comma = false;
    return json;
}

void ipl_json_null(IplJson *json);
void ipl_json_bool(IplJson *json, bool value);
void ipl_json_integer(IplJson *json, int64_t value);
void ipl_json_count(IplJson *json, size_t count);

// These write a string, or null if the pointer is NULL. Bytes that are not UTF-8 become U+FFFD.
void ipl_json_text(IplJson *json, const char *text);
void ipl_json_bytes(IplJson *json, const char *bytes, size_t size);

#endif
