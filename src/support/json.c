// The keys and plain values of JSON. Escapes are left to escape.c, which literals share.
#include "support/json.h"

#include <assert.h>

#include "support/escape.h"
#include "support/number.h"

void ipl_json_array_of(IplJson *json, const IplWriter *items) {
    assert(items != json->out);
    ipl_json_begin_array(json);
    ipl_write(json->out, items->bytes, items->size);
    ipl_json_end_array(json);
}

IplJson *ipl_json_key(IplJson *json, const char *key) {
    ipl_write_quoted(ipl_json_raw(json), IPL_NOTATION_JSON, key, strlen(key));
    ipl_write_text(json->out, ": ");
    json->needs_comma = false;
    return json;
}

void ipl_json_null(IplJson *json) {
    ipl_write_text(ipl_json_raw(json), "null");
}

void ipl_json_bool(IplJson *json, bool value) {
    ipl_write_text(ipl_json_raw(json), value ? "true" : "false");
}

void ipl_json_integer(IplJson *json, int64_t value) {
    ipl_write_integer(ipl_json_raw(json), value);
}

void ipl_json_count(IplJson *json, size_t count) {
    assert(count <= INT64_MAX);
    ipl_json_integer(json, (int64_t)count);
}

void ipl_json_text(IplJson *json, const char *text) {
    ipl_json_bytes(json, text, text ? strlen(text) : 0);
}

void ipl_json_bytes(IplJson *json, const char *bytes, size_t size) {
    if (bytes)
        ipl_write_quoted(ipl_json_raw(json), IPL_NOTATION_JSON, bytes, size);
    else
        ipl_json_null(json);
}
