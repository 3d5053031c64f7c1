// Parses both texts with json-c, and walks the two trees together. That library keeps the spelling
// of each number that has a point or an exponent, so no comparison goes through a double.
#include "tools/differences.h"

#include <ctype.h>
#include <json-c/json.h>
#include <stdlib.h>

#include "base/text.h"
#include "support/json.h"

// json-c ends a key at U+0000. So it is given these bytes instead, which no UTF-8 text has.
#define ZERO_STAND_IN "\xC0\x80"
#define ZERO_ESCAPE "\\u0000"

// To json-c, NULL is the value `null`.
typedef struct {
    bool is_there;
    json_object *value;
} Side;

typedef struct {
    Arena *arena;
    Text path;
    Differences found;
} Comparison;

// Reading and writing.

static Side parse(Arena *arena, const char *json) {
    Text text = {.arena = arena};
    for (const char *at = json; *at;) {
        size_t size = *at == '\\' && at[1] ? 2 : 1 + strcspn(at + 1, "\\");
        bool is_zero = strncmp(at, ZERO_ESCAPE, strlen(ZERO_ESCAPE)) == 0;
        if (is_zero)
            text_add(&text, ZERO_STAND_IN);
        else
            text_add_bytes(&text, at, size);
        at += is_zero ? strlen(ZERO_ESCAPE) : size;
    }
    json_tokener *tokener = json_tokener_new_ex(DIFFERENCES_MAX_DEPTH + 1);
    if (!tokener)
        return (Side){0};
    json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);
    json_object *value = json_tokener_parse_ex(tokener, text_string(&text), -1);
    Side side = {json_tokener_get_error(tokener) == json_tokener_success, value};
    json_tokener_free(tokener);
    return side;
}

static void write_string(Arena *arena, IplJson *json, const char *string) {
    Text text = {.arena = arena};
    for (const char *zero; (zero = strstr(string, ZERO_STAND_IN));
         string = zero + strlen(ZERO_STAND_IN)) {
        text_add_bytes(&text, string, (size_t)(zero - string));
        text_add_bytes(&text, "", 1);
    }
    text_add(&text, string);
    ipl_json_bytes(json, text_string(&text), text.size);
}

static void write_value(Arena *arena, IplJson *json, json_object *value) {
    if (json_object_is_type(value, json_type_object)) {
        ipl_json_begin_object(json);
        json_object_iter member;
        json_object_object_foreachC(value, member) {
            write_string(arena, json, member.key);
            json->needs_comma = false;
            ipl_write_text(json->out, ": ");
            write_value(arena, json, member.val);
        }
        ipl_json_end_object(json);
    } else if (json_object_is_type(value, json_type_array)) {
        ipl_json_begin_array(json);
        for (size_t i = 0; i < json_object_array_length(value); i++)
            write_value(arena, json, json_object_array_get_idx(value, i));
        ipl_json_end_array(json);
    } else if (json_object_is_type(value, json_type_string)) {
        write_string(arena, json, json_object_get_string(value));
    } else {
        ipl_write_text(ipl_json_raw(json), json_object_to_json_string(value));
    }
}

static const char *text_of(Arena *arena, Side side) {
    if (!side.is_there)
        return NULL;
    Text text = {.arena = arena};
    IplJson json = ipl_json_new(text_writer(&text));
    write_value(arena, &json, side.value);
    return ipl_writer_text(json.out);
}

// Scalars.

static bool is_number(json_object *value) {
    return json_object_is_type(value, json_type_int) ||
           json_object_is_type(value, json_type_double);
}

// One spelling for each value: its digits with no zero at either end, and a power of ten.
static const char *canonical_number(Arena *arena, json_object *number) {
    const char *spelling = json_object_to_json_string(number);
    const char *at = spelling + (*spelling == '-');
    if (!isdigit((unsigned char)*at))
        return spelling; // json-c reads NaN and Infinity too.
    Text digits = {.arena = arena};
    double power = 0; // An int could overflow.
    for (bool is_fraction = false; isdigit((unsigned char)*at) || *at == '.'; at++) {
        power -= is_fraction;
        is_fraction |= *at == '.';
        if (*at != '.' && (*at != '0' || digits.size > 0))
            text_add_bytes(&digits, at, 1);
    }
    if (digits.size == 0)
        return "0";
    for (; digits.bytes[digits.size - 1] == '0'; digits.size--)
        power++;
    if (*at)
        power += (double)strtoll(at + 1, NULL, 10);
    return arena_format(arena, "%s%.*se%.0f", *spelling == '-' ? "-" : "", (int)digits.size,
                        digits.bytes, power);
}

static bool are_equal(Arena *arena, json_object *before, json_object *after) {
    if (is_number(before) && is_number(after))
        return strcmp(canonical_number(arena, before), canonical_number(arena, after)) == 0;
    return json_object_equal(before, after);
}

// The walk.

static void compare(Comparison *comparison, Side before, Side after);

static Side member_of(json_object *object, const char *key) {
    Side side = {0};
    side.is_there = json_object_object_get_ex(object, key, &side.value);
    return side;
}

static bool is_plain_key(const char *key) {
    const char *end = key;
    while (isalnum((unsigned char)*end) || *end == '_')
        end++;
    return end > key && !*end;
}

static void compare_member(Comparison *comparison, const char *key, Side before, Side after) {
    Text *path = &comparison->path;
    size_t size = path->size;
    if (is_plain_key(key)) {
        text_format(path, "%s%s", size > 0 ? "." : "", key);
    } else {
        text_add(path, "[");
        IplJson json = ipl_json_new(text_writer(path));
        write_string(comparison->arena, &json, key);
        text_add(path, "]");
    }
    compare(comparison, before, after);
    path->size = size;
}

static void compare_objects(Comparison *comparison, json_object *before, json_object *after) {
    json_object_iter member;
    json_object_object_foreachC(before, member) {
        compare_member(comparison, member.key, (Side){true, member.val},
                       member_of(after, member.key));
    }
    json_object_object_foreachC(after, member) {
        if (!member_of(before, member.key).is_there)
            compare_member(comparison, member.key, (Side){0}, (Side){true, member.val});
    }
}

static Side item_of(json_object *array, size_t index) {
    return (Side){index < json_object_array_length(array), json_object_array_get_idx(array, index)};
}

static void compare_arrays(Comparison *comparison, json_object *before, json_object *after) {
    size_t size = comparison->path.size;
    for (size_t i = 0; item_of(before, i).is_there || item_of(after, i).is_there; i++) {
        text_format(&comparison->path, "[%zu]", i);
        compare(comparison, item_of(before, i), item_of(after, i));
        comparison->path.size = size;
    }
}

static bool are_both(json_type type, Side before, Side after) {
    return json_object_is_type(before.value, type) && json_object_is_type(after.value, type);
}

static void compare(Comparison *comparison, Side before, Side after) {
    Arena *arena = comparison->arena;
    if (are_both(json_type_object, before, after)) {
        compare_objects(comparison, before.value, after.value);
    } else if (are_both(json_type_array, before, after)) {
        compare_arrays(comparison, before.value, after.value);
    } else if (before.is_there != after.is_there || !are_equal(arena, before.value, after.value)) {
        const char *path = arena_copy(arena, text_string(&comparison->path), comparison->path.size);
        VEC_PUSH(arena, &comparison->found,
                 ((Difference){path, text_of(arena, before), text_of(arena, after)}));
    }
}

Differences differences_between(Arena *arena, const char *before, const char *after) {
    Comparison comparison = {arena, .path.arena = arena};
    if (strcmp(before, after) == 0)
        return comparison.found;
    Side first = parse(arena, before);
    Side second = parse(arena, after);
    if (first.is_there && second.is_there)
        compare(&comparison, first, second);
    else
        VEC_PUSH(arena, &comparison.found, ((Difference){"", before, after}));
    json_object_put(first.value);
    json_object_put(second.value);
    return comparison.found;
}
