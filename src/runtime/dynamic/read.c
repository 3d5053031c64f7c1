// Tells the type of a value from its first character or its spelling, and reads it.
#include "runtime/dynamic/read.h"

#include "runtime/dynamic/dynamic.h"
#include "runtime/values/floats.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/float.h"

IplWordKind ipl_word_kind(IplWord word) {
    const char *end = word.bytes + word.size;
    if (ipl_word_is(word, "null"))
        return IPL_WORD_NULL;
    if (ipl_word_is(word, "true") || ipl_word_is(word, "false"))
        return IPL_WORD_BOOL;
    if (ipl_parse_integer(word.bytes, end, &(int64_t){0}) != IPL_NUMBER_MALFORMED)
        return IPL_WORD_INT;
    if (ipl_parse_float(word.bytes, end, &(float){0}) != IPL_NUMBER_MALFORMED)
        return IPL_WORD_FLOAT;
    if (word.size > 0 && *word.bytes == '[')
        return IPL_WORD_BRACKETED;
    return word.size > 0 && *word.bytes == '"' ? IPL_WORD_QUOTED : IPL_WORD_PLAIN;
}

static bool refuse_number(IplReader *reader, IplWord word, const char *type) {
    reader->is_refused = true;
    return ipl_reader_fail(reader, "%.*s is too large for %s, which has 32 bits",
                           ipl_excerpt_size(word.bytes, word.size), word.bytes, type);
}

static bool read_word(IplReader *reader, IplValue *value) {
    IplWord word = ipl_reader_peek_scalar(reader);
    const char *end = word.bytes + word.size;
    int64_t integer = 0;
    float number = 0;
    switch (ipl_word_kind(word)) {
    case IPL_WORD_NULL:
        *value = (IplValue){0};
        break;
    case IPL_WORD_BOOL:
        *value = ipl_tagged(IPL_TAG_BOOL, ipl_word_is(word, "true"));
        break;
    case IPL_WORD_INT:
        if (ipl_parse_integer(word.bytes, end, &integer) != IPL_NUMBER_OK ||
            integer != (int32_t)integer)
            return refuse_number(reader, word, "an int");
        *value = ipl_tagged(IPL_TAG_INT32, integer);
        break;
    case IPL_WORD_FLOAT:
        if (ipl_parse_float(word.bytes, end, &number) != IPL_NUMBER_OK)
            return refuse_number(reader, word, "a float");
        *value = ipl_tagged(IPL_TAG_FLOAT32, ipl_word_of_float(number));
        break;
    default:
        reader->is_refused = reader->at < reader->end && *reader->at == '{';
        return ipl_reader_expected(reader, "a number, boolean, null, string or array");
    }
    reader->at = end;
    return true;
}

static bool read_item(IplReader *reader, IplWord key, void *items) {
    (void)key;
    IplValue item = {0};
    if (!ipl_read_dynamic(reader, &item))
        return false;
    ipl_list_append(items, item);
    return true;
}

static bool read_array(IplReader *reader, IplValue *value) {
    IplListBuilder items = {0};
    if (!ipl_reader_array(reader, read_item, &items))
        return false;
    *value =
        ipl_array_new(IPL_READ_ARRAY_SHAPE, (int64_t)ipl_list_length(items.first), (IplValue){0});
    unsigned char *place = value->array->items;
    for (const IplCell *cell = items.first; cell; cell = cell->tail, place += sizeof cell->head)
        ipl_store_part(IPL_KIND_DYNAMIC, place, cell->head);
    return true;
}

bool ipl_read_dynamic(IplReader *reader, IplValue *value) {
    if (ipl_reader_at_quote(reader))
        return ipl_reader_string(reader, &value->string);
    bool opens_array = reader->at < reader->end && *reader->at == '[';
    return opens_array ? read_array(reader, value) : read_word(reader, value);
}
