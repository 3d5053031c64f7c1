#include "hosts/states/read.h"

#include <inttypes.h>

#include "hosts/states/notation.h"
#include "runtime/error.h"
#include "runtime/io/input.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/number.h"

typedef struct {
    const IplChecker *checker;
    IplPartialState into;
    const IplSymbol *symbol; // The one being read.
} Reading;

static const char *cell_name(const Reading *reading, int64_t cell) {
    IplWriter text = {0};
    ipl_write_cell_name((IplScribe){reading->checker, &text, false}, reading->symbol, cell);
    return ipl_writer_text(&text);
}

static bool read_spelling(IplReader *reader, const IplDomain *domain, IplNames *spellings,
                          int64_t *value) {
    const IplString *name = NULL;
    ipl_reader_skip_space(reader);
    const char *start = reader->at;
    if (!ipl_reader_string(reader, &name))
        return false;
    IplWord word = {name->bytes, name->size};
    size_t place = 0;
    if (ipl_names_find(spellings, word, &place)) {
        *value = (int64_t)place;
        return true;
    }
    reader->at = start;
    IplWriter first = {0};
    ipl_write_format(&first, "; its first is `%s`", domain->spellings->head.string->bytes);
    return ipl_reader_fail(reader, "%s has no value `%s`%s", domain->name->bytes,
                           ipl_word_excerpt(word),
                           ipl_names_hint(spellings, word, ipl_writer_text(&first)));
}

static bool read_number(IplReader *reader, const IplDomain *domain, int64_t *value) {
    IplWord word = ipl_reader_peek_scalar(reader);
    IplNumberResult result = ipl_parse_decimal(word.bytes, word.bytes + word.size, 0, value);
    if (result == IPL_NUMBER_MALFORMED || result == IPL_NUMBER_TOO_PRECISE)
        return ipl_reader_expected(reader, "a whole number");
    if (result != IPL_NUMBER_OK || *value < domain->first || *value > domain->last)
        return ipl_reader_fail(reader, "%s has the elements %" PRId64 " to %" PRId64 ", not %.*s%s",
                               domain->name->bytes, domain->first, domain->last,
                               ipl_excerpt_size(word.bytes, word.size), word.bytes,
                               domain->is_sized && *word.bytes != '-' ? "; --size gives it more"
                                                                      : "");
    reader->at += word.size;
    return true;
}

// Gives how far the element is past the first.
static bool read_element(IplReader *reader, const Reading *reading, int64_t place,
                         int64_t *offset) {
    const IplDomain *domain = reading->checker->domains[place];
    if (domain->is_truth)
        return ipl_reader_bool(reader, offset);
    if (domain->spellings)
        return read_spelling(reader, domain, &reading->checker->spellings[place], offset);
    if (!read_number(reader, domain, offset))
        return false;
    *offset -= domain->first;
    return true;
}

static bool store(IplReader *reader, const Reading *reading, int64_t cell, int64_t value) {
    const IplSymbol *symbol = reading->symbol;
    if (ipl_get_cell(reading->into.mask, symbol, cell) &&
        ipl_get_cell(reading->into.state, symbol, cell) != (uint64_t)value)
        return ipl_reader_fail(reader, "%s is given two values", cell_name(reading, cell));
    ipl_set_cell(reading->into.state, symbol, cell, (uint64_t)value);
    ipl_set_cell(reading->into.mask, symbol, cell, UINT64_MAX);
    return true;
}

static bool expect_in_entry(IplReader *reader, const IplSymbol *symbol, const char *token) {
    size_t arity = ipl_list_length(symbol->parameters);
    return ipl_reader_match(reader, token) ||
           ipl_reader_fail(reader, "expected `%s`: an entry of %s is an array of %zu argument%s%s",
                           token, symbol->name->bytes, arity, ipl_plural(arity),
                           symbol->is_relation ? "" : " and then the value");
}

static bool read_arguments(IplReader *reader, const Reading *reading, int64_t *cell) {
    for (const IplCell *at = reading->symbol->parameters; at; at = at->tail) {
        const IplDomain *domain = reading->checker->domains[at->head.integer];
        int64_t offset = 0;
        if (!read_element(reader, reading, at->head.integer, &offset) ||
            (at->tail && !expect_in_entry(reader, reading->symbol, ",")))
            return false;
        *cell = *cell * ipl_domain_size(domain) + offset;
    }
    return true;
}

// A function that gives a truth may be written as a relation is.
static bool read_entry(IplReader *reader, IplWord key, void *context) {
    const Reading *reading = context;
    const IplSymbol *symbol = reading->symbol;
    const IplDomain *domain = reading->checker->domains[symbol->domain];
    int64_t cell = 0;
    int64_t value = true;
    (void)key;
    bool may_be_bare = domain->is_truth && !symbol->parameters->tail;
    if (may_be_bare && !ipl_reader_match(reader, "["))
        return read_arguments(reader, reading, &cell) && store(reader, reading, cell, value);
    if ((!may_be_bare && !expect_in_entry(reader, symbol, "[")) ||
        !read_arguments(reader, reading, &cell))
        return false;
    if (!domain->is_truth && !expect_in_entry(reader, symbol, ","))
        return false;
    bool has_value = !domain->is_truth || (!symbol->is_relation && ipl_reader_match(reader, ","));
    return (!has_value || read_element(reader, reading, symbol->domain, &value)) &&
           store(reader, reading, cell, value) && expect_in_entry(reader, symbol, "]");
}

static bool read_table(IplReader *reader, Reading *reading) {
    const IplSymbol *symbol = reading->symbol;
    if (!ipl_reader_array(reader, read_entry, reading))
        return false;
    for (int64_t cell = 0; cell < symbol->cell_count; cell++) {
        if (!reading->checker->domains[symbol->domain]->is_truth &&
            !ipl_get_cell(reading->into.mask, symbol, cell))
            return ipl_reader_fail(reader, "%s is given no value", cell_name(reading, cell));
        ipl_set_cell(reading->into.mask, symbol, cell, UINT64_MAX);
    }
    return true;
}

static const IplSymbol *find_symbol(IplReader *reader, const IplChecker *checker, IplWord key) {
    size_t place = 0;
    if (ipl_names_find(checker->symbol_names, key, &place))
        return checker->symbols[place];
    ipl_reader_fail(reader, "a state has no symbol `%s`%s", ipl_word_excerpt(key),
                    ipl_names_hint(checker->symbol_names, key, "; --help lists those that it has"));
    return NULL;
}

static bool read_symbol(IplReader *reader, IplWord key, void *context) {
    Reading *reading = context;
    const IplSymbol *symbol = reading->symbol = find_symbol(reader, reading->checker, key);
    if (!symbol)
        return false;
    if (ipl_get_cell(reading->into.mask, symbol, 0))
        return ipl_reader_fail(reader, "`%s` comes twice", symbol->name->bytes);
    if (symbol->parameters)
        return read_table(reader, reading);
    int64_t value = 0;
    return read_element(reader, reading, symbol->domain, &value) &&
           store(reader, reading, 0, value);
}

// The object must be all that the reader has left.
static bool read_state(const IplChecker *checker, IplReader *reader, IplPartialState into,
                       bool is_whole) {
    memset(into.state, 0, checker->width * sizeof *into.state);
    memset(into.mask, 0, checker->width * sizeof *into.mask);
    if (!ipl_reader_object(reader, read_symbol, &(Reading){checker, into, NULL}) ||
        !ipl_reader_expect_end(reader))
        return false;
    for (size_t i = 0; i < checker->symbol_count && is_whole; i++) {
        const IplSymbol *symbol = checker->symbols[i];
        if (!symbol->is_relation && !ipl_get_cell(into.mask, symbol, 0))
            return ipl_reader_fail(reader, "`%s` is missing; only a relation may be left out",
                                   symbol->name->bytes);
    }
    return true;
}

IplPartialState ipl_read_state_file(const IplChecker *checker, const char *path) {
    const char *origin = ipl_input_open(path);
    const IplString *text = ipl_input_rest(IPL_MAX_LINE_SIZE);
    if (!text)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s is larger than the limit of %d MiB", origin,
                 IPL_MAX_LINE_SIZE >> 20);
    IplReader reader = ipl_reader_new(text, IPL_NOTATION_JSON);
    IplPartialState given = {ipl_new_states(checker, 1), ipl_new_states(checker, 1)};
    if (!read_state(checker, &reader, given, false))
        ipl_reader_reject(&reader, origin, 1);
    return given;
}

IplStateFile ipl_open_states(const IplChecker *checker, const char *path) {
    return (IplStateFile){ipl_lines_open(path), .mask = ipl_new_states(checker, 1)};
}

// A file with no states is more likely a mishap than a success.
bool ipl_next_state_line(IplStateFile *file) {
    bool is_first = file->lines.number == 0;
    bool has_line = ipl_lines_next(&file->lines);
    if (is_first && !has_line)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s has no states", file->lines.name);
    return has_line;
}

void ipl_read_state_line(const IplChecker *checker, IplStateFile *file, uint64_t *state) {
    if (!read_state(checker, &file->lines.reader, (IplPartialState){state, file->mask}, true))
        ipl_lines_reject(&file->lines);
}
