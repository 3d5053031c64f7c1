// A map has three forms: a literal, a JSON object that lists its entries, and a plain JSON object.
#include "runtime/io/read_map.h"

#include <string.h>

#include "runtime/heap/heap.h"
#include "runtime/io/read.h"
#include "runtime/values/collection.h"
#include "runtime/values/strings.h"

static bool read_pair(IplReader *reader, const IplType *map_type, const char *separator,
                      IplValue *entry) {
    IplValue *pair = ipl_allocate(2);
    entry->fields = pair;
    return ipl_read_value(reader, map_type->parts[0], &pair[0]) &&
           ipl_reader_expect(reader, separator) &&
           ipl_read_value(reader, map_type->parts[1], &pair[1]);
}

static bool read_literal_entry(IplReader *reader, const IplType *map_type, IplValue *entry) {
    return read_pair(reader, map_type, "=", entry);
}

static bool read_json_entry(IplReader *reader, const IplType *map_type, IplValue *entry) {
    return ipl_reader_expect(reader, "[") && read_pair(reader, map_type, ",", entry) &&
           ipl_reader_expect(reader, "]");
}

// A map as it is written.
typedef struct {
    const IplCell *entries;
    bool has_fallback;
    IplValue fallback;
} MapParts;

// Reads what follows the word `default`.
static bool read_default(IplReader *reader, const IplType *type, MapParts *map) {
    map->has_fallback = true;
    return ipl_reader_expect(reader, ":") && ipl_read_value(reader, type->parts[1], &map->fallback);
}

static bool read_literal_map(IplReader *reader, const IplType *type, MapParts *map) {
    bool is_empty = ipl_reader_at_end(reader) || *reader->at == '|' || *reader->at == '>';
    if (!is_empty && !ipl_read_sequence(reader, read_literal_entry, type, &map->entries))
        return false;
    if (!ipl_reader_match(reader, "|"))
        return ipl_reader_match(reader, ">") || ipl_reader_expected(reader, "`|` or `>`");
    return ipl_reader_expect(reader, "default") && read_default(reader, type, map) &&
           ipl_reader_expect(reader, ">");
}

static bool read_json_entries(IplReader *reader, const IplType *type, MapParts *map) {
    if (!ipl_reader_match(reader, "\"entries\""))
        return ipl_reader_expected(reader,
                                   "this map in the form {\"entries\": [[key, value], ...]}");
    return ipl_reader_expect(reader, ":") && ipl_reader_expect(reader, "[") &&
           ipl_read_items(reader, read_json_entry, type, "]", &map->entries);
}

// The two members may come in either order.
static bool read_json_map(IplReader *reader, const IplType *type, MapParts *map) {
    if (ipl_reader_match(reader, "\"default\""))
        return read_default(reader, type, map) && ipl_reader_expect(reader, ",") &&
               read_json_entries(reader, type, map);
    return read_json_entries(reader, type, map) &&
           (!ipl_reader_match(reader, ",") ||
            (ipl_reader_expect(reader, "\"default\"") && read_default(reader, type, map)));
}

static const IplMap *map_of(const IplType *type, MapParts parts) {
    return parts.has_fallback ? ipl_map_of_list(type, parts.entries, parts.fallback)
                              : ipl_map_of_entries(type, parts.entries);
}

static bool may_be_json_array(const IplType *type) {
    type = type->kind == IPL_KIND_OPTION ? type->parts[0] : type;
    return type->kind == IPL_KIND_LIST || type->kind == IPL_KIND_SET ||
           type->kind == IPL_KIND_VECTOR || type->kind == IPL_KIND_DYNAMIC || ipl_is_tuple(type);
}

// Whether a map may be written as a plain object, with a member for each entry. If its values were
// arrays, `{"entries": []}` would have two meanings.
static bool may_be_plain_object(const IplType *type) {
    return type->parts[0]->kind == IPL_KIND_STRING && !type->parts[0]->name &&
           !may_be_json_array(type->parts[1]);
}

// Whether the member that comes next is "entries", with an array.
static bool is_at_entries(IplReader *reader) {
    const char *start = reader->at;
    bool found = ipl_reader_match(reader, "\"entries\"") && ipl_reader_match(reader, ":") &&
                 ipl_reader_match(reader, "[");
    reader->at = start;
    return found;
}

static bool read_member(IplReader *reader, const IplType *type, const IplMap **map,
                        IplOwnership *ownership) {
    IplValue key = {0};
    IplValue value = {0};
    if (!ipl_reader_string(reader, &key.string))
        return false;
    if (ipl_map_contains(type, key, *map))
        return ipl_reader_fail(reader, "the key `%s` is given twice",
                               ipl_word_excerpt((IplWord){key.string->bytes, key.string->size}));
    if (!ipl_reader_expect(reader, ":") || !ipl_read_value(reader, type->parts[1], &value))
        return false;
    *map = ipl_map_insert(type, *map, key, value, ownership);
    return true;
}

static bool is_at_entries_after_default(IplReader *reader, const IplType *type, const IplMap *map) {
    return ipl_map_size(map) == 1 && is_at_entries(reader) &&
           ipl_map_contains(
               type, (IplValue){.string = ipl_string_new("default", strlen("default"))}, map);
}

static bool read_entries_after_default(IplReader *reader, const IplType *type, const IplMap **map) {
    MapParts parts = {.has_fallback = true, .fallback = ipl_map_nth(0, *map, false).fields[1]};
    bool read = read_json_entries(reader, type, &parts) && ipl_reader_expect(reader, "}");
    *map = map_of(type, parts);
    return read;
}

// A first member called "default" is an entry like any other, unless an array of entries follows.
static bool read_plain_object(IplReader *reader, const IplType *type, const IplMap **map) {
    IplOwnership ownership = 0;
    *map = ipl_map_of_entries(type, NULL);
    if (ipl_reader_match(reader, "}"))
        return true;
    do {
        if (is_at_entries_after_default(reader, type, *map))
            return read_entries_after_default(reader, type, map);
        if (!read_member(reader, type, map, &ownership))
            return false;
    } while (ipl_reader_match(reader, ","));
    return ipl_reader_match(reader, "}") || ipl_reader_expected(reader, "`,` or `}`");
}

bool ipl_read_map(IplReader *reader, const IplType *type, const IplMap **map) {
    MapParts parts = {0};
    bool read = false;
    if (ipl_reader_match_literal(reader, "<"))
        read = read_literal_map(reader, type, &parts);
    else if (!ipl_reader_match(reader, "{"))
        return ipl_reader_expected(reader, "a map");
    else if (may_be_plain_object(type) && !is_at_entries(reader))
        return read_plain_object(reader, type, map);
    else
        read = read_json_map(reader, type, &parts) && ipl_reader_expect(reader, "}");
    *map = map_of(type, parts);
    return read;
}
