#include "runtime/hosts/states/read.h"

#include <inttypes.h>

#include "runtime/hosts/states/notation.h"
#include "runtime/input.h"
#include "runtime/list.h"
#include "runtime/strings.h"
#include "runtime/text/number.h"
#include "runtime/text/suggest.h"

typedef struct {
    const IplChecker *checker;
    IplPartialState into;
    const IplSymbol *symbol; // The one being read.
} Reading;

static const char *cell_name(const Reading *reading, int64_t cell) {
    IplWriter text = {0};
    ipl_write_cell_name((IplScribe){reading->checker, &text, false}, reading->symbol, cell);
    ipl_write(&text, "", 1);
    return text.bytes;
}

static bool read_truth(IplReader *reader, int64_t *value) {
    *value = ipl_reader_match(reader, "true");
    return *value || ipl_reader_match(reader, "false") ||
           ipl_reader_expected(reader, "true or false");
}

static bool read_spelling(IplReader *reader, const IplDomain *domain, int64_t *value) {
    const IplString *name = NULL;
    ipl_reader_at_end(reader);
    const char *start = reader->at;
    if (!ipl_reader_string(reader, &name))
        return false;
    IplSuggestion suggestion = {.typed = name->bytes};
    *value = 0;
    for (const IplCell *at = domain->spellings; at; at = at->tail, ++*value)
        if (ipl_string_equal(at->head.string, name))
            return true;
    for (const IplCell *at = domain->spellings; at; at = at->tail)
        ipl_suggest_consider(&suggestion, at->head.string->bytes);
    reader->at = start;
    return ipl_reader_fail(
        reader, "%s has no value \"%.*s\"; did you mean \"%s\"?", domain->name->bytes,
        ipl_excerpt_size(name->bytes, name->size), name->bytes,
        suggestion.best ? suggestion.best : domain->spellings->head.string->bytes);
}

static bool read_number(IplReader *reader, const IplDomain *domain, int64_t *value) {
    IplWord word = ipl_reader_peek_word(reader);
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
static bool read_element(IplReader *reader, const IplDomain *domain, int64_t *offset) {
    if (domain->is_truth)
        return read_truth(reader, offset);
    if (domain->spellings)
        return read_spelling(reader, domain, offset);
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
                           token, symbol->name->bytes, arity, arity == 1 ? "" : "s",
                           symbol->is_relation ? "" : " and then the value");
}

static bool read_arguments(IplReader *reader, const Reading *reading, int64_t *cell) {
    for (const IplCell *at = reading->symbol->parameters; at; at = at->tail) {
        const IplDomain *domain = reading->checker->domains[at->head.integer];
        int64_t offset = 0;
        if (!read_element(reader, domain, &offset) ||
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
    return (!has_value || read_element(reader, domain, &value)) &&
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
    for (size_t i = 0; i < checker->symbol_count; i++)
        if (ipl_word_is(key, checker->symbols[i]->name->bytes) ||
            ipl_word_is(key, checker->symbols[i]->full_name->bytes))
            return checker->symbols[i];
    IplSuggestion suggestion = {.typed = ipl_string_new(key.bytes, key.size)->bytes};
    for (size_t i = 0; i < checker->symbol_count; i++)
        ipl_suggest_consider(&suggestion, checker->symbols[i]->name->bytes);
    ipl_reader_fail(reader, "a state has no symbol `%.*s`; %s%s%s",
                    ipl_excerpt_size(key.bytes, key.size), key.bytes,
                    suggestion.best ? "did you mean `" : "--help lists those that it has",
                    suggestion.best ? suggestion.best : "", suggestion.best ? "`?" : "");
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
    return read_element(reader, reading->checker->domains[symbol->domain], &value) &&
           store(reader, reading, 0, value);
}

bool ipl_read_state(const IplChecker *checker, IplReader *reader, IplPartialState into,
                    bool is_whole) {
    memset(into.state, 0, checker->width * sizeof *into.state);
    memset(into.mask, 0, checker->width * sizeof *into.mask);
    if (!ipl_reader_object(reader, read_symbol, &(Reading){checker, into, NULL}) ||
        !(ipl_reader_at_end(reader) || ipl_reader_expected(reader, "nothing more")))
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
    IplReader reader = ipl_reader_new(ipl_string_join(ipl_input_lines(), ipl_string_new("\n", 1)),
                                      IPL_NOTATION_JSON);
    IplPartialState given = {ipl_new_states(checker, 1), ipl_new_states(checker, 1)};
    if (!ipl_read_state(checker, &reader, given, false))
        ipl_reader_reject(&reader, origin, 1);
    return given;
}
