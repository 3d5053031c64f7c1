// The written forms of states and findings.
#include "hosts/states/notation.h"

#include <assert.h>
#include <inttypes.h>

#include "runtime/error.h"
#include "runtime/io/input.h"
#include "runtime/io/print.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"
#include "support/number.h"

static void write_name(IplStatePrinter printer, const IplString *name) {
    if (printer.json)
        ipl_write_json_string(printer.out, name);
    else
        ipl_write(printer.out, name->bytes, name->size);
}

void ipl_states_write_element(IplStatePrinter printer, int64_t domain, int64_t value) {
    const IplDomain *values = printer.checker->domains[domain];
    if (values->is_bool)
        ipl_write_text(printer.out, value ? "true" : "false");
    else if (values->spellings)
        write_name(printer, ipl_list_nth(value, values->spellings).string);
    else
        ipl_write_format(printer.out, "%" PRId64, value);
}

static void write_arguments(IplStatePrinter printer, const IplSymbol *symbol, int64_t cell) {
    int64_t span = symbol->cell_count;
    for (const IplCell *at = symbol->parameters; at; at = at->tail) {
        const IplDomain *domain = printer.checker->domains[at->head.integer];
        span /= ipl_states_domain_size(domain);
        ipl_states_write_element(printer, at->head.integer,
                                 domain->first + cell / span % ipl_states_domain_size(domain));
        if (at->tail)
            ipl_write_text(printer.out, printer.json ? ", " : ",");
    }
}

static void write_value(IplStatePrinter printer, const IplSymbol *symbol, uint64_t bits) {
    ipl_states_write_element(printer, symbol->domain,
                             printer.checker->domains[symbol->domain]->first + (int64_t)bits);
}

// As in `link(0,1)`.
static void write_cell_name(IplStatePrinter printer, const IplSymbol *symbol, int64_t cell) {
    assert(cell >= 0 && cell < symbol->cell_count);
    write_name(printer, symbol->name);
    ipl_write_text(printer.out, symbol->parameters ? "(" : "");
    write_arguments(printer, symbol, cell);
    ipl_write_text(printer.out, symbol->parameters ? ")" : "");
}

size_t ipl_states_write_cells(IplStatePrinter printer, const char *indent, const uint64_t *state,
                              const uint64_t *before) {
    size_t count = 0;
    for (size_t i = 0; i < printer.checker->symbol_count; i++) {
        const IplSymbol *symbol = printer.checker->symbols[i];
        bool hides_false = symbol->parameters && printer.checker->domains[symbol->domain]->is_bool;
        for (int64_t cell = 0; cell < symbol->cell_count; cell++) {
            uint64_t bits = ipl_state_read(state, symbol, cell);
            if (before ? bits == ipl_state_read(before, symbol, cell) : hides_false && !bits)
                continue;
            ipl_write_text(printer.out, indent);
            write_cell_name(printer, symbol, cell);
            ipl_write_text(printer.out, " = ");
            write_value(printer, symbol, bits);
            ipl_write_text(printer.out, "\n");
            count++;
        }
    }
    return count;
}

static void write_json_table(IplStatePrinter printer, const IplSymbol *symbol,
                             const uint64_t *state) {
    bool is_bare = symbol->is_relation && !symbol->parameters->tail;
    const char *separator = "";
    ipl_write_text(printer.out, "[");
    for (int64_t cell = 0; cell < symbol->cell_count; cell++) {
        uint64_t bits = ipl_state_read(state, symbol, cell);
        if (symbol->is_relation && !bits)
            continue;
        ipl_write_format(printer.out, "%s%s", separator, is_bare ? "" : "[");
        write_arguments(printer, symbol, cell);
        if (!symbol->is_relation) {
            ipl_write_text(printer.out, ", ");
            write_value(printer, symbol, bits);
        }
        ipl_write_text(printer.out, is_bare ? "" : "]");
        separator = ", ";
    }
    ipl_write_text(printer.out, "]");
}

void ipl_states_write_json(IplStatePrinter printer, const uint64_t *state) {
    ipl_write_text(printer.out, "{");
    for (size_t i = 0; i < printer.checker->symbol_count; i++) {
        const IplSymbol *symbol = printer.checker->symbols[i];
        ipl_write_text(printer.out, i > 0 ? ", " : "");
        write_name(printer, symbol->name);
        ipl_write_text(printer.out, ": ");
        if (symbol->parameters)
            write_json_table(printer, symbol, state);
        else
            write_value(printer, symbol, ipl_state_read(state, symbol, 0));
    }
    ipl_write_text(printer.out, "}");
}

bool ipl_states_write_sizes(IplStatePrinter printer, const char *before) {
    bool has_any = false;
    for (size_t i = 0; i < printer.checker->domain_count; i++) {
        const IplDomain *domain = printer.checker->domains[i];
        if (!domain->is_sized)
            continue;
        const char *comma = printer.json ? ", " : ",";
        ipl_write_text(printer.out, has_any ? comma : before);
        write_name(printer, domain->name);
        ipl_write_format(printer.out, "%s%" PRId64, printer.json ? ": " : "=",
                         ipl_states_domain_size(domain));
        has_any = true;
    }
    return has_any;
}

static void write_witness(IplStatePrinter printer, size_t property) {
    assert(printer.checker->findings[property].truth == IPL_TRUTH_FALSE);
    const int64_t *value = ipl_checker_witness(printer.checker, property);
    for (const IplCell *at = printer.checker->properties[property]->variables; at; at = at->tail) {
        const IplBinding *variable = at->head.address;
        write_name(printer, variable->name);
        ipl_write_text(printer.out, printer.json ? ": " : " = ");
        ipl_states_write_element(printer, variable->domain, *value++);
        ipl_write_text(printer.out, at->tail ? ", " : "");
    }
}

static void write_json_finding(IplStatePrinter printer, size_t place) {
    static const char *const verdicts[] = {"fails", "undecided", "holds"};
    const IplProperty *property = printer.checker->properties[place];
    IplTruth truth = printer.checker->findings[place].truth;
    ipl_write_text(printer.out, "\"label\": ");
    if (property->label->size > 0)
        write_name(printer, property->label);
    else
        ipl_write_text(printer.out, "null");
    if (!ipl_string_equal(property->file, printer.checker->system->file)) {
        ipl_write_text(printer.out, ", \"file\": ");
        write_name(printer, property->file);
    }
    ipl_write_format(printer.out, ", \"line\": %" PRId64 ", \"verdict\": \"%s\"", property->line,
                     verdicts[truth]);
    if (truth != IPL_TRUTH_FALSE)
        return;
    ipl_write_text(printer.out, ", \"witness\": {");
    write_witness(printer, place);
    ipl_write_text(printer.out, "}");
}

void ipl_states_write_finding(IplStatePrinter printer, size_t property) {
    static const char *const verdicts[] = {"fails", "is undecided", "holds"};
    if (printer.json) {
        write_json_finding(printer, property);
        return;
    }
    const IplProperty *about = printer.checker->properties[property];
    IplTruth truth = printer.checker->findings[property].truth;
    ipl_write_format(printer.out, "%s%s%s %s", about->keyword->bytes,
                     about->label->size > 0 ? " " : "", about->label->bytes, verdicts[truth]);
    if (truth != IPL_TRUTH_FALSE || !about->variables)
        return;
    ipl_write_text(printer.out, " for ");
    write_witness(printer, property);
}

void ipl_states_write_overrun(IplStatePrinter printer, const char *before) {
    const IplDomain *domain = printer.checker->overrun;
    if (domain && printer.json)
        ipl_write_text(printer.out, ", \"cut\": true");
    else if (domain)
        ipl_write_format(printer.out,
                         "%sWhatever needed a value of %s outside 0 to %" PRId64 " was cut off.",
                         before, domain->name->bytes, domain->last);
}

// Reading states from JSON. docs/ivy.md has the format.

typedef struct {
    const IplChecker *checker;
    IplPartialState into;
    const IplSymbol *symbol; // The one being read.
} Reading;

static const char *cell_name(const Reading *reading, int64_t cell) {
    IplWriter text = {0};
    write_cell_name((IplStatePrinter){reading->checker, &text, false}, reading->symbol, cell);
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

// Reads an element, as its offset from the domain's first.
static bool read_element(IplReader *reader, const Reading *reading, int64_t place,
                         int64_t *offset) {
    const IplDomain *domain = reading->checker->domains[place];
    if (domain->is_bool)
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
    if (ipl_state_read(reading->into.mask, symbol, cell) &&
        ipl_state_read(reading->into.state, symbol, cell) != (uint64_t)value)
        return ipl_reader_fail(reader, "%s is given two values", cell_name(reading, cell));
    ipl_state_write(reading->into.state, symbol, cell, (uint64_t)value);
    ipl_state_write(reading->into.mask, symbol, cell, UINT64_MAX);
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
        *cell = *cell * ipl_states_domain_size(domain) + offset;
    }
    return true;
}

// A function to bool may be written like a relation.
static bool read_entry(IplReader *reader, IplWord key, void *context) {
    const Reading *reading = context;
    const IplSymbol *symbol = reading->symbol;
    const IplDomain *domain = reading->checker->domains[symbol->domain];
    int64_t cell = 0;
    int64_t value = true;
    (void)key;
    bool may_be_bare = domain->is_bool && !symbol->parameters->tail;
    if (may_be_bare && !ipl_reader_match(reader, "["))
        return read_arguments(reader, reading, &cell) && store(reader, reading, cell, value);
    if ((!may_be_bare && !expect_in_entry(reader, symbol, "[")) ||
        !read_arguments(reader, reading, &cell))
        return false;
    if (!domain->is_bool && !expect_in_entry(reader, symbol, ","))
        return false;
    bool has_value = !domain->is_bool || (!symbol->is_relation && ipl_reader_match(reader, ","));
    return (!has_value || read_element(reader, reading, symbol->domain, &value)) &&
           store(reader, reading, cell, value) && expect_in_entry(reader, symbol, "]");
}

static bool read_table(IplReader *reader, Reading *reading) {
    const IplSymbol *symbol = reading->symbol;
    if (!ipl_reader_array(reader, read_entry, reading))
        return false;
    for (int64_t cell = 0; cell < symbol->cell_count; cell++) {
        if (!reading->checker->domains[symbol->domain]->is_bool &&
            !ipl_state_read(reading->into.mask, symbol, cell))
            return ipl_reader_fail(reader, "%s is given no value", cell_name(reading, cell));
        ipl_state_write(reading->into.mask, symbol, cell, UINT64_MAX);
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
    if (ipl_state_read(reading->into.mask, symbol, 0))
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
        if (!symbol->is_relation && !ipl_state_read(into.mask, symbol, 0))
            return ipl_reader_fail(reader, "`%s` is missing; only a relation may be left out",
                                   symbol->name->bytes);
    }
    return true;
}

IplPartialState ipl_states_read_given(const IplChecker *checker, const char *path) {
    const char *origin = ipl_input_open(path);
    const IplString *text = ipl_input_rest(IPL_MAX_LINE_SIZE);
    if (!text)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s is larger than the limit of %d MiB", origin,
                 IPL_MAX_LINE_SIZE >> 20);
    IplReader reader = ipl_reader_new(text, IPL_NOTATION_JSON);
    IplPartialState given = {ipl_checker_new_states(checker, 1),
                             ipl_checker_new_states(checker, 1)};
    if (!read_state(checker, &reader, given, false))
        ipl_reader_reject(&reader, origin, 1);
    return given;
}

IplStateFile ipl_state_file_open(const IplChecker *checker, const char *path) {
    return (IplStateFile){ipl_lines_open(path), .mask = ipl_checker_new_states(checker, 1)};
}

// A file with no states is more likely a mishap than a success.
bool ipl_state_file_next(IplStateFile *file) {
    bool is_first = file->lines.number == 0;
    bool has_line = ipl_lines_next(&file->lines);
    if (is_first && !has_line)
        ipl_stop(IPL_STATUS_USAGE_ERROR, "%s has no states", file->lines.name);
    return has_line;
}

void ipl_state_file_read(const IplChecker *checker, IplStateFile *file, uint64_t *state) {
    if (!read_state(checker, &file->lines.reader, (IplPartialState){state, file->mask}, true))
        ipl_lines_reject(&file->lines);
}
