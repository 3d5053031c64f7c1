#include "hosts/bounds/facts.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>

#include "hosts/bounds/narrow.h"
#include "hosts/bounds/real.h"
#include "runtime/heap/heap.h"
#include "runtime/values/strings.h"
#include "support/float.h"

// A longer spelling comes before any that it starts with.
static const struct {
    const char *spelling;
    IplRelation relation;
} comparisons[] = {
    {">=", IPL_AT_LEAST}, {"<=", IPL_AT_MOST}, {">", IPL_ABOVE},
    {"<", IPL_BELOW},     {"==", IPL_EXACTLY}, {"=", IPL_EXACTLY},
};

bool ipl_find_invariant(const IplSolver *solver, IplReader *reader, IplWord name, size_t *found) {
    if (ipl_names_find(solver->invariant_names, name, found))
        return true;
    reader->is_refused = true;
    return ipl_reader_fail(reader, "unknown invariant `%s`%s", ipl_word_excerpt(name),
                           ipl_names_hint(solver->invariant_names, name, "; --help lists them"));
}

static bool read_name(const IplSolver *solver, IplReader *reader, IplFact *fact) {
    IplWord name = ipl_reader_peek_word(reader);
    if (name.size == 0 || !isalpha((unsigned char)*name.bytes))
        return ipl_reader_expected(reader, "the name of an invariant");
    reader->at += name.size;
    return ipl_find_invariant(solver, reader, name, &fact->invariant);
}

static bool read_number(IplReader *reader, double *value) {
    IplWord word = ipl_reader_peek_scalar(reader);
    IplNumberResult result = ipl_parse_real(word.bytes, word.bytes + word.size, value);
    if (result == IPL_NUMBER_TOO_LARGE)
        return ipl_reader_fail(reader, "the number is too large");
    if (result != IPL_NUMBER_OK)
        return ipl_reader_expected(reader, "a number");
    reader->at += word.size;
    return true;
}

static bool suits_invariant(const IplSolver *solver, IplReader *reader, IplFact fact,
                            bool is_truth) {
    const IplInvariant *invariant = solver->invariants[fact.invariant];
    const char *name = invariant->name->bytes;
    bool is_parity = fact.relation == IPL_IS_EVEN || fact.relation == IPL_IS_ODD;
    if (invariant->sort == IPL_TRUTH && !is_truth)
        return ipl_reader_fail(reader, "`%s` is true or false, as in `%s` or `not %s`", name, name,
                               name);
    if (invariant->sort != IPL_TRUTH && is_truth)
        return ipl_reader_fail(reader, "`%s` is a number, as in `%s >= 3`", name, name);
    if (isinf(fact.value) && invariant->infinity == IPL_NEVER_INFINITE)
        return ipl_reader_fail(reader, "`%s` is never infinite", name);
    if (is_parity && invariant->sort == IPL_REAL)
        return ipl_reader_fail(reader, "`%s` is real, so it is neither even nor odd", name);
    if (invariant->sort == IPL_WHOLE && fact.relation == IPL_EXACTLY &&
        fact.value != floor(fact.value))
        return ipl_reader_fail(reader, "`%s` is a whole number", name);
    return true;
}

static bool read_comparison(IplReader *reader, IplFact *fact) {
    for (size_t i = 0; i < sizeof comparisons / sizeof *comparisons; i++) {
        if (!ipl_reader_match(reader, comparisons[i].spelling))
            continue;
        fact->relation = comparisons[i].relation;
        fact->value = INFINITY;
        return (fact->relation == IPL_EXACTLY && ipl_reader_match(reader, "inf")) ||
               read_number(reader, &fact->value);
    }
    return ipl_reader_expected(reader, "`=`, `<=`, `>=`, `<` or `>`");
}

// Returns whether there is one.
static bool read_prefix(IplReader *reader, IplFact *fact) {
    if (ipl_reader_match(reader, "not"))
        fact->value = 0;
    else if (ipl_reader_match(reader, "undefined"))
        fact->value = INFINITY;
    else if (ipl_reader_match(reader, "even"))
        fact->relation = IPL_IS_EVEN;
    else if (ipl_reader_match(reader, "odd"))
        fact->relation = IPL_IS_ODD;
    else
        return false;
    return true;
}

static bool read_fact(const IplSolver *solver, IplReader *reader, IplFact *fact) {
    bool has_prefix = read_prefix(reader, fact);
    if (ipl_reader_match(reader, "defined") || ipl_reader_match(reader, "exists") ||
        ipl_reader_match(reader, "undefined"))
        return ipl_reader_fail(reader, "to say that a value is finite, give it a maximum, or say "
                                       "`connected` or `not forest`");
    if (!read_name(solver, reader, fact))
        return false;
    bool compares = !has_prefix && !ipl_reader_at_end(reader);
    bool is_truth = !compares && fact->relation == IPL_EXACTLY && !isinf(fact->value);
    if (compares && solver->invariants[fact->invariant]->sort != IPL_TRUTH &&
        !read_comparison(reader, fact))
        return false;
    return suits_invariant(solver, reader, *fact, is_truth) && ipl_reader_expect_end(reader);
}

bool ipl_read_fact(const IplSolver *solver, IplReader *reader, const IplString *text,
                   IplFacts *facts) {
    IplReader words = ipl_reader_new(text, IPL_NOTATION_LITERAL);
    IplFact fact = {.relation = IPL_EXACTLY, .value = 1};
    if (!read_fact(solver, &words, &fact)) {
        reader->is_refused = words.is_refused;
        return ipl_reader_fail(reader, "fact `%.*s`: %s", ipl_excerpt_size(text->bytes, text->size),
                               text->bytes, words.problem);
    }
    IPL_PUSH(facts, fact);
    return true;
}

bool ipl_read_fact_value(const IplSolver *solver, IplReader *reader, IplWord name,
                         IplFacts *facts) {
    IplFact fact = {.relation = IPL_EXACTLY};
    if (!ipl_find_invariant(solver, reader, name, &fact.invariant))
        return false;
    if (ipl_reader_match(reader, "null"))
        return true;
    bool is_truth = solver->invariants[fact.invariant]->sort == IPL_TRUTH;
    if (is_truth && ipl_reader_match(reader, "true"))
        fact.value = 1;
    else if (!is_truth && ipl_reader_match(reader, "\"inf\""))
        fact.value = INFINITY;
    else if (is_truth ? !ipl_reader_match(reader, "false") : !read_number(reader, &fact.value))
        return ipl_reader_fail(reader, "`%.*s` takes %s, or null", (int)name.size, name.bytes,
                               is_truth ? "true or false" : "a number or \"inf\"");
    IPL_PUSH(facts, fact);
    return suits_invariant(solver, reader, fact, is_truth);
}

// A whole number that was typed has no rounding to allow for.
static void tell_end(IplSolver *solver, size_t slot, double value, bool is_strict, IplCause cause) {
    bool is_exact = solver->invariants[ipl_invariant_of(slot)]->sort != IPL_REAL &&
                    value == floor(value) && fabs(value) < IPL_REAL_LARGEST_EXACT;
    double inward = ipl_side_of(slot) == IPL_MAX ? -1 : 1;
    if (is_exact)
        ipl_solver_tighten(solver, slot, value + (is_strict ? inward : 0), cause);
    else
        ipl_narrow(solver, slot, value, is_strict, cause);
}

static void tell_fact(IplSolver *solver, IplFact fact, IplCause cause) {
    size_t least = ipl_slot(fact.invariant, IPL_MIN);
    if (isinf(fact.value)) {
        ipl_solver_tighten(solver, least, INFINITY, cause);
    } else if (fact.relation == IPL_EXACTLY) {
        tell_end(solver, least, fact.value, false, cause);
        tell_end(solver, least + IPL_MAX, fact.value, false, cause);
    } else {
        bool is_strict = fact.relation >= IPL_ABOVE;
        size_t side = is_strict ? fact.relation - IPL_ABOVE : fact.relation;
        tell_end(solver, least + side, fact.value, is_strict, cause);
    }
}

void ipl_tell_facts(IplSolver *solver, const IplFacts *facts) {
    ipl_solver_undo(solver, ipl_slot_count(solver));
    ipl_real_cancellation = 1;
    for (size_t i = 0; i < facts->count; i++)
        if (!facts->items[i].is_left_out)
            tell_fact(solver, facts->items[i], (IplCause){IPL_BY_FACT, (uint32_t)i, 0});
}

// The last digits of a real are only rounding.
void ipl_write_amount(IplWriter *out, const IplInvariant *invariant, double value) {
    char digits[IPL_NUMBER_MAX_SIZE];
    if (invariant->sort == IPL_REAL && value != floor(value))
        snprintf(digits, sizeof digits, "%.13g", value);
    else
        ipl_format_real(value, digits);
    ipl_write_text(out, digits);
    if (invariant->sort == IPL_REAL && !strpbrk(digits, ".ei"))
        ipl_write_text(out, ".0");
}

void ipl_write_fact(IplWriter *out, const IplSolver *solver, IplFact fact) {
    static const char *const relations[] = {
        [IPL_AT_LEAST] = " >= ", [IPL_AT_MOST] = " <= ", [IPL_IS_EVEN] = "even ",
        [IPL_IS_ODD] = "odd ",   [IPL_ABOVE] = " > ",    [IPL_BELOW] = " < ",
        [IPL_EXACTLY] = " = ",
    };
    const IplInvariant *invariant = solver->invariants[fact.invariant];
    const char *prefix = NULL;
    if (invariant->sort == IPL_TRUTH)
        prefix = fact.value > 0 ? "" : "not ";
    else if (isinf(fact.value))
        prefix = "undefined ";
    else if (fact.relation == IPL_IS_EVEN || fact.relation == IPL_IS_ODD)
        prefix = relations[fact.relation];
    ipl_write_text(out, prefix ? prefix : "");
    ipl_write_text(out, invariant->name->bytes);
    if (prefix)
        return;
    ipl_write_text(out, relations[fact.relation]);
    ipl_write_amount(out, invariant, fact.value);
}
