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

// Takes a cell's index apart into the values of the symbol's arguments, from the first on.
typedef struct {
    const IplChecker *checker;
    const IplCell *parameters; // Those that are left.
    int64_t cell;
    int64_t span; // How many cells share the arguments so far.
} Arguments;

static Arguments arguments_of(const IplChecker *checker, const IplSymbol *symbol, int64_t cell) {
    assert(cell >= 0 && cell < symbol->cell_count);
    return (Arguments){checker, symbol->parameters, cell, symbol->cell_count};
}

static IplElement next_argument(Arguments *arguments) {
    const IplDomain *domain = arguments->checker->domains[arguments->parameters->head.integer];
    int64_t size = ipl_states_domain_size(domain);
    arguments->parameters = arguments->parameters->tail;
    arguments->span /= size;
    return (IplElement){domain, domain->first + arguments->cell / arguments->span % size};
}

static IplElement value_of(const IplChecker *checker, const IplSymbol *symbol, uint64_t bits) {
    const IplDomain *domain = checker->domains[symbol->domain];
    return (IplElement){domain, domain->first + (int64_t)bits};
}

// Ivy's notation.

static void write_element(IplWriter *out, IplElement element) {
    if (element.domain->is_bool)
        ipl_write_text(out, element.value ? "true" : "false");
    else if (element.domain->spellings)
        ipl_write_string(out, ipl_list_nth(element.value, element.domain->spellings).string);
    else
        ipl_write_integer(out, element.value);
}

void ipl_states_write_bindings(IplWriter *out, const IplChecker *checker, const IplCell *bindings,
                               const int64_t *values) {
    for (const IplCell *at = bindings; at; at = at->tail) {
        const IplBinding *binding = at->head.address;
        ipl_write_format(out, "%s = ", binding->name->bytes);
        write_element(out, (IplElement){checker->domains[binding->domain], *values++});
        ipl_write_text(out, at->tail ? ", " : "");
    }
}

// As in `link(0,1)`.
static void write_cell_name(IplWriter *out, const IplChecker *checker, const IplSymbol *symbol,
                            int64_t cell) {
    ipl_write_string(out, symbol->name);
    ipl_write_text(out, symbol->parameters ? "(" : "");
    for (Arguments arguments = arguments_of(checker, symbol, cell); arguments.parameters;) {
        write_element(out, next_argument(&arguments));
        ipl_write_text(out, arguments.parameters ? "," : ")");
    }
}

size_t ipl_states_write_cells(IplWriter *out, const IplChecker *checker, const char *indent,
                              const uint64_t *state, const uint64_t *before) {
    size_t count = 0;
    for (size_t i = 0; i < checker->symbol_count; i++) {
        const IplSymbol *symbol = checker->symbols[i];
        bool hides_false = symbol->parameters && checker->domains[symbol->domain]->is_bool;
        for (int64_t cell = 0; cell < symbol->cell_count; cell++) {
            uint64_t bits = ipl_state_read(state, symbol, cell);
            if (before ? bits == ipl_state_read(before, symbol, cell) : hides_false && !bits)
                continue;
            ipl_write_text(out, indent);
            write_cell_name(out, checker, symbol, cell);
            ipl_write_text(out, " = ");
            write_element(out, value_of(checker, symbol, bits));
            ipl_write_text(out, "\n");
            count++;
        }
    }
    return count;
}

bool ipl_states_write_sizes(IplWriter *out, const IplChecker *checker, const char *before) {
    bool has_any = false;
    for (size_t i = 0; i < checker->domain_count; i++) {
        const IplDomain *domain = checker->domains[i];
        if (!domain->is_sized)
            continue;
        ipl_write_format(out, "%s%s=%" PRId64, has_any ? "," : before, domain->name->bytes,
                         ipl_states_domain_size(domain));
        has_any = true;
    }
    return has_any;
}

void ipl_states_write_finding(IplWriter *out, const IplChecker *checker, size_t index) {
    static const char *const verdicts[] = {[IPL_TRUTH_FALSE] = "fails",
                                           [IPL_TRUTH_UNKNOWN] = "is undecided",
                                           [IPL_TRUTH_TRUE] = "holds"};
    const IplProperty *property = checker->properties[index];
    IplTruth truth = checker->findings[index].truth;
    ipl_write_format(out, "%s%s%s %s", property->keyword->bytes,
                     property->label->size > 0 ? " " : "", property->label->bytes, verdicts[truth]);
    if (truth != IPL_TRUTH_FALSE || !property->variables)
        return;
    ipl_write_text(out, " for ");
    ipl_states_write_bindings(out, checker, property->variables,
                              ipl_checker_witness(checker, index));
}

void ipl_states_write_overrun(IplWriter *out, const IplChecker *checker, const char *before) {
    const IplDomain *domain = checker->overrun;
    if (domain)
        ipl_write_format(out,
                         "%sWhatever needed a value of %s outside 0 to %" PRId64 " was cut off.",
                         before, domain->name->bytes, domain->last);
}

// Writing JSON.

void ipl_states_json_element(IplJson *json, IplElement element) {
    if (element.domain->is_bool)
        ipl_json_bool(json, element.value != 0);
    else if (element.domain->spellings)
        ipl_json_string(json, ipl_list_nth(element.value, element.domain->spellings).string);
    else
        ipl_json_integer(json, element.value);
}

// An entry is an array of a cell's arguments and, for a function, its value. For a relation of one
// argument, it is that argument alone.
static void json_entry(IplJson *json, const IplChecker *checker, const IplSymbol *symbol,
                       int64_t cell, uint64_t bits) {
    Arguments arguments = arguments_of(checker, symbol, cell);
    if (symbol->is_relation && !symbol->parameters->tail) {
        ipl_states_json_element(json, next_argument(&arguments));
        return;
    }
    ipl_json_begin_array(json);
    while (arguments.parameters)
        ipl_states_json_element(json, next_argument(&arguments));
    if (!symbol->is_relation)
        ipl_states_json_element(json, value_of(checker, symbol, bits));
    ipl_json_end_array(json);
}

// A relation lists only its true cells.
static void json_table(IplJson *json, const IplChecker *checker, const IplSymbol *symbol,
                       const uint64_t *state) {
    ipl_json_begin_array(json);
    for (int64_t cell = 0; cell < symbol->cell_count; cell++) {
        uint64_t bits = ipl_state_read(state, symbol, cell);
        if (bits || !symbol->is_relation)
            json_entry(json, checker, symbol, cell, bits);
    }
    ipl_json_end_array(json);
}

void ipl_states_json_state(IplJson *json, const IplChecker *checker, const uint64_t *state) {
    ipl_json_begin_object(json);
    for (size_t i = 0; i < checker->symbol_count; i++) {
        const IplSymbol *symbol = checker->symbols[i];
        ipl_json_key(json, symbol->name->bytes);
        if (symbol->parameters)
            json_table(json, checker, symbol, state);
        else
            ipl_states_json_element(json,
                                    value_of(checker, symbol, ipl_state_read(state, symbol, 0)));
    }
    ipl_json_end_object(json);
}

static void json_witness(IplJson *json, const IplChecker *checker, size_t index) {
    const int64_t *values = ipl_checker_witness(checker, index);
    ipl_json_begin_object(json);
    for (const IplCell *at = checker->properties[index]->variables; at; at = at->tail) {
        const IplBinding *variable = at->head.address;
        ipl_states_json_element(ipl_json_key(json, variable->name->bytes),
                                (IplElement){checker->domains[variable->domain], *values++});
    }
    ipl_json_end_object(json);
}

void ipl_states_json_finding(IplJson *json, const IplChecker *checker, size_t index) {
    static const char *const verdicts[] = {
        [IPL_TRUTH_FALSE] = "fails", [IPL_TRUTH_UNKNOWN] = "undecided", [IPL_TRUTH_TRUE] = "holds"};
    const IplProperty *property = checker->properties[index];
    IplTruth truth = checker->findings[index].truth;
    ipl_json_text(ipl_json_key(json, "label"),
                  property->label->size > 0 ? property->label->bytes : NULL);
    if (!ipl_string_equal(property->file, checker->system->file))
        ipl_json_string(ipl_json_key(json, "file"), property->file);
    ipl_json_integer(ipl_json_key(json, "line"), property->line);
    ipl_json_text(ipl_json_key(json, "verdict"), verdicts[truth]);
    if (truth == IPL_TRUTH_FALSE)
        json_witness(ipl_json_key(json, "witness"), checker, index);
}

void ipl_states_json_overrun(IplJson *json, const IplChecker *checker) {
    if (checker->overrun)
        ipl_json_bool(ipl_json_key(json, "cut"), true);
}

// Reading states from JSON. docs/ivy.md has the format.

typedef struct {
    const IplChecker *checker;
    IplPartialState into;
    const IplSymbol *symbol; // The one being read.
} Reading;

static const char *cell_name(const Reading *reading, int64_t cell) {
    IplWriter text = {0};
    write_cell_name(&text, reading->checker, reading->symbol, cell);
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
