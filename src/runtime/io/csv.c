// A scanner of fields. It borrows the value reader's cursor, for its terminator and its places.
#include "runtime/io/csv.h"

#include "runtime/error.h"
#include "runtime/io/reader.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "runtime/values/text.h"
#include "support/utf8.h"

static _Noreturn void reject(const IplReader *reader, const char *problem) {
    IplPlace place = ipl_reader_place(reader);
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "cannot read the CSV at line %zu, column %zu: %s",
             place.line, place.column, problem);
}

static inline bool is_at_separator(const IplReader *reader, const IplString *separator) {
    return *reader->at == *separator->bytes &&
           separator->size <= (size_t)(reader->end - reader->at) &&
           memcmp(reader->at, separator->bytes, separator->size) == 0;
}

static inline bool is_at_row_end(const IplReader *reader) {
    return reader->at == reader->end || ipl_is_line_end(*reader->at);
}

static const IplString *read_plain(IplReader *reader, const IplString *separator) {
    const char *start = reader->at;
    for (; !is_at_row_end(reader) && !is_at_separator(reader, separator); reader->at++)
        if (*reader->at == '"')
            reject(reader, "this quote is within a field that does not start with one; check the "
                           "separator, or quote the whole field and double the quote");
    return ipl_string_new(start, (size_t)(reader->at - start));
}

static const char *find_quote(const IplReader *reader, const char *from) {
    const char *quote = memchr(from, '"', (size_t)(reader->end - from));
    if (!quote)
        reject(reader, "the quote that opens this field is never closed");
    return quote;
}

static const IplString *read_quoted(IplReader *reader, const IplString *separator) {
    const char *start = reader->at + 1;
    const char *first_quote = find_quote(reader, start);
    const char *closing = first_quote;
    while (closing[1] == '"')
        closing = find_quote(reader, closing + 2);
    reader->at = closing + 1;
    if (!is_at_row_end(reader) && !is_at_separator(reader, separator)) {
        reader->at = start - 1;
        reject(reader, "this field goes on after its closing quote; check the separator, or double "
                       "each quote within the field");
    }
    const IplString *field = ipl_string_new(start, (size_t)(closing - start));
    if (closing == first_quote)
        return field;
    return ipl_string_replace(field, ipl_string_new("\"\"", 2), ipl_string_new("\"", 1));
}

static const IplCell *read_row(IplReader *reader, const IplString *separator) {
    IplListBuilder fields = {0};
    for (;; reader->at += separator->size) {
        const IplString *field =
            *reader->at == '"' ? read_quoted(reader, separator) : read_plain(reader, separator);
        ipl_list_append(&fields, (IplValue){.string = field});
        if (is_at_row_end(reader))
            break;
    }
    reader->at += *reader->at == '\r';
    reader->at += *reader->at == '\n';
    return fields.first;
}

const IplCell *ipl_parse_csv(const IplString *text, const IplString *separator) {
    if (separator->length != 1 || *separator->bytes == '"' || ipl_is_line_end(*separator->bytes))
        ipl_stop(IPL_STATUS_RUNTIME_ERROR,
                 "a CSV separator must be one character, and not a quote or a line end");
    IplReader reader = ipl_reader_new(text, IPL_NOTATION_LITERAL);
    reader.at = reader.start = ipl_utf8_skip_mark(reader.start, reader.end);
    IplListBuilder rows = {0};
    while (reader.at < reader.end)
        ipl_list_append(&rows, (IplValue){.list = read_row(&reader, separator)});
    return rows.first;
}
