#include "hosts/states/notation.h"

#include <inttypes.h>

#include "runtime/io/print.h"
#include "runtime/values/list.h"
#include "runtime/values/strings.h"

static void write_name(IplScribe scribe, const IplString *name) {
    if (scribe.json)
        ipl_write_json_string(scribe.out, name);
    else
        ipl_write(scribe.out, name->bytes, name->size);
}

void ipl_write_element(IplScribe scribe, int64_t domain, int64_t value) {
    const IplDomain *values = scribe.checker->domains[domain];
    if (values->is_truth)
        ipl_write_text(scribe.out, value ? "true" : "false");
    else if (values->spellings)
        write_name(scribe, ipl_list_nth(value, values->spellings).string);
    else
        ipl_write_format(scribe.out, "%" PRId64, value);
}

static void write_arguments(IplScribe scribe, const IplSymbol *symbol, int64_t cell) {
    int64_t span = symbol->cell_count;
    for (const IplCell *at = symbol->parameters; at; at = at->tail) {
        const IplDomain *domain = scribe.checker->domains[at->head.integer];
        span /= ipl_domain_size(domain);
        ipl_write_element(scribe, at->head.integer,
                          domain->first + cell / span % ipl_domain_size(domain));
        if (at->tail)
            ipl_write_text(scribe.out, scribe.json ? ", " : ",");
    }
}

static void write_value(IplScribe scribe, const IplSymbol *symbol, uint64_t bits) {
    ipl_write_element(scribe, symbol->domain,
                      scribe.checker->domains[symbol->domain]->first + (int64_t)bits);
}

void ipl_write_cell_name(IplScribe scribe, const IplSymbol *symbol, int64_t cell) {
    write_name(scribe, symbol->name);
    ipl_write_text(scribe.out, symbol->parameters ? "(" : "");
    write_arguments(scribe, symbol, cell);
    ipl_write_text(scribe.out, symbol->parameters ? ")" : "");
}

size_t ipl_write_cells(IplScribe scribe, const char *indent, const uint64_t *state,
                       const uint64_t *before) {
    size_t count = 0;
    for (size_t i = 0; i < scribe.checker->symbol_count; i++) {
        const IplSymbol *symbol = scribe.checker->symbols[i];
        bool hides_false = symbol->parameters && scribe.checker->domains[symbol->domain]->is_truth;
        for (int64_t cell = 0; cell < symbol->cell_count; cell++) {
            uint64_t bits = ipl_get_cell(state, symbol, cell);
            if (before ? bits == ipl_get_cell(before, symbol, cell) : hides_false && !bits)
                continue;
            ipl_write_text(scribe.out, indent);
            ipl_write_cell_name(scribe, symbol, cell);
            ipl_write_text(scribe.out, " = ");
            write_value(scribe, symbol, bits);
            ipl_write_text(scribe.out, "\n");
            count++;
        }
    }
    return count;
}

static void write_json_table(IplScribe scribe, const IplSymbol *symbol, const uint64_t *state) {
    bool is_bare = symbol->is_relation && !symbol->parameters->tail;
    const char *separator = "";
    ipl_write_text(scribe.out, "[");
    for (int64_t cell = 0; cell < symbol->cell_count; cell++) {
        uint64_t bits = ipl_get_cell(state, symbol, cell);
        if (symbol->is_relation && !bits)
            continue;
        ipl_write_format(scribe.out, "%s%s", separator, is_bare ? "" : "[");
        write_arguments(scribe, symbol, cell);
        if (!symbol->is_relation) {
            ipl_write_text(scribe.out, ", ");
            write_value(scribe, symbol, bits);
        }
        ipl_write_text(scribe.out, is_bare ? "" : "]");
        separator = ", ";
    }
    ipl_write_text(scribe.out, "]");
}

void ipl_write_json_state(IplScribe scribe, const uint64_t *state) {
    ipl_write_text(scribe.out, "{");
    for (size_t i = 0; i < scribe.checker->symbol_count; i++) {
        const IplSymbol *symbol = scribe.checker->symbols[i];
        ipl_write_text(scribe.out, i > 0 ? ", " : "");
        write_name(scribe, symbol->name);
        ipl_write_text(scribe.out, ": ");
        if (symbol->parameters)
            write_json_table(scribe, symbol, state);
        else
            write_value(scribe, symbol, ipl_get_cell(state, symbol, 0));
    }
    ipl_write_text(scribe.out, "}");
}

bool ipl_write_sizes(IplScribe scribe, const char *before) {
    bool has_any = false;
    for (size_t i = 0; i < scribe.checker->domain_count; i++) {
        const IplDomain *domain = scribe.checker->domains[i];
        if (!domain->is_sized)
            continue;
        const char *comma = scribe.json ? ", " : ",";
        ipl_write_text(scribe.out, has_any ? comma : before);
        write_name(scribe, domain->name);
        ipl_write_format(scribe.out, "%s%" PRId64, scribe.json ? ": " : "=",
                         ipl_domain_size(domain));
        has_any = true;
    }
    return has_any;
}

static void write_witness(IplScribe scribe, size_t property) {
    const int64_t *value = ipl_witness_of(scribe.checker, property);
    for (const IplCell *at = scribe.checker->properties[property]->variables; at; at = at->tail) {
        const IplBinding *variable = at->head.address;
        write_name(scribe, variable->name);
        ipl_write_text(scribe.out, scribe.json ? ": " : " = ");
        ipl_write_element(scribe, variable->domain, *value++);
        ipl_write_text(scribe.out, at->tail ? ", " : "");
    }
}

static void write_json_finding(IplScribe scribe, size_t place) {
    static const char *const verdicts[] = {"fails", "undecided", "holds"};
    const IplProperty *property = scribe.checker->properties[place];
    IplTruth truth = scribe.checker->findings[place].truth;
    ipl_write_text(scribe.out, "\"label\": ");
    if (property->label->size > 0)
        write_name(scribe, property->label);
    else
        ipl_write_text(scribe.out, "null");
    if (!ipl_string_equal(property->file, scribe.checker->system->file)) {
        ipl_write_text(scribe.out, ", \"file\": ");
        write_name(scribe, property->file);
    }
    ipl_write_format(scribe.out, ", \"line\": %" PRId64 ", \"verdict\": \"%s\"", property->line,
                     verdicts[truth]);
    if (truth != IPL_FALSE)
        return;
    ipl_write_text(scribe.out, ", \"witness\": {");
    write_witness(scribe, place);
    ipl_write_text(scribe.out, "}");
}

void ipl_write_finding(IplScribe scribe, size_t property) {
    static const char *const verdicts[] = {"fails", "is undecided", "holds"};
    if (scribe.json) {
        write_json_finding(scribe, property);
        return;
    }
    const IplProperty *about = scribe.checker->properties[property];
    IplTruth truth = scribe.checker->findings[property].truth;
    ipl_write_format(scribe.out, "%s%s%s %s", about->keyword->bytes,
                     about->label->size > 0 ? " " : "", about->label->bytes, verdicts[truth]);
    if (truth != IPL_FALSE || !about->variables)
        return;
    ipl_write_text(scribe.out, " for ");
    write_witness(scribe, property);
}

void ipl_write_overrun(IplScribe scribe, const char *before) {
    const IplDomain *domain = scribe.checker->overrun;
    if (domain && scribe.json)
        ipl_write_text(scribe.out, ", \"cut\": true");
    else if (domain)
        ipl_write_format(scribe.out,
                         "%sWhatever needed a value of %s outside 0 to %" PRId64 " was cut off.",
                         before, domain->name->bytes, domain->last);
}
