// Reads facts from the command line and from JSON, checks them against their invariants' types,
// asserts them to the solver, and prints them.
#include "hosts/bounds/facts.h"

#include <assert.h>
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

bool ipl_facts_find_invariant(const IplSolver *solver, IplReader *reader, IplWord name,
                              size_t *found) {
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
    return ipl_facts_find_invariant(solver, reader, name, &fact->invariant);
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
    if (invariant->type == IPL_INVARIANT_BOOL && !is_truth)
        return ipl_reader_fail(reader, "`%s` is true or false, as in `%s` or `not %s`", name, name,
                               name);
    if (invariant->type != IPL_INVARIANT_BOOL && is_truth)
        return ipl_reader_fail(reader, "`%s` is a number, as in `%s >= 3`", name, name);
    if (isinf(fact.value) && invariant->infinity == IPL_NEVER_INFINITE)
        return ipl_reader_fail(reader, "`%s` is never infinite", name);
    if (is_parity && invariant->type == IPL_INVARIANT_REAL)
        return ipl_reader_fail(reader, "`%s` is real, so it is neither even nor odd", name);
    if (invariant->type == IPL_INVARIANT_INT && fact.relation == IPL_EXACTLY &&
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

// Reads `not`, `undefined`, `even` or `odd`. Returns whether there was such a prefix.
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
    if (compares && solver->invariants[fact->invariant]->type != IPL_INVARIANT_BOOL &&
        !read_comparison(reader, fact))
        return false;
    return suits_invariant(solver, reader, *fact, is_truth) && ipl_reader_expect_end(reader);
}

bool ipl_facts_read(const IplSolver *solver, IplReader *reader, const IplString *text,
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

bool ipl_facts_read_json(const IplSolver *solver, IplReader *reader, IplWord name,
                         IplFacts *facts) {
    IplFact fact = {.relation = IPL_EXACTLY};
    if (!ipl_facts_find_invariant(solver, reader, name, &fact.invariant))
        return false;
    if (ipl_reader_match(reader, "null"))
        return true;
    bool is_truth = solver->invariants[fact.invariant]->type == IPL_INVARIANT_BOOL;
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
static void assert_end(IplSolver *solver, size_t slot, double value, bool is_strict,
                       IplCause cause) {
    bool is_exact = solver->invariants[ipl_bounds_invariant(slot)]->type != IPL_INVARIANT_REAL &&
                    value == floor(value) && fabs(value) < IPL_REAL_LARGEST_EXACT;
    double inward = ipl_bounds_side(slot) == IPL_MAX ? -1 : 1;
    if (is_exact)
        ipl_solver_tighten(solver, slot, value + (is_strict ? inward : 0), cause);
    else
        ipl_bounds_narrow_end(solver, slot, value, is_strict, cause);
}

static void assert_fact(IplSolver *solver, IplFact fact, IplCause cause) {
    size_t least = ipl_bounds_slot(fact.invariant, IPL_MIN);
    if (isinf(fact.value)) {
        ipl_solver_tighten(solver, least, INFINITY, cause);
    } else if (fact.relation == IPL_EXACTLY) {
        assert_end(solver, least, fact.value, false, cause);
        assert_end(solver, ipl_bounds_slot(fact.invariant, IPL_MAX), fact.value, false, cause);
    } else {
        static const IplSide sides[] = {
            [IPL_AT_LEAST] = IPL_MIN, [IPL_ABOVE] = IPL_MIN,    [IPL_AT_MOST] = IPL_MAX,
            [IPL_BELOW] = IPL_MAX,    [IPL_IS_EVEN] = IPL_EVEN, [IPL_IS_ODD] = IPL_ODD};
        bool is_strict = fact.relation == IPL_ABOVE || fact.relation == IPL_BELOW;
        assert_end(solver, ipl_bounds_slot(fact.invariant, sides[fact.relation]), fact.value,
                   is_strict, cause);
    }
}

void ipl_facts_assert(IplSolver *solver, const IplFacts *facts) {
    ipl_solver_undo(solver, ipl_solver_slot_count(solver));
    ipl_real_cancellation = 1;
    for (size_t i = 0; i < facts->count; i++)
        if (!facts->items[i].is_left_out)
            assert_fact(solver, facts->items[i], (IplCause){IPL_BY_FACT, (uint32_t)i, 0});
}

// A real is cut to 13 digits, since the rest are rounding error.
void ipl_facts_write_value(IplWriter *out, const IplInvariant *invariant, double value) {
    bool is_real = invariant->type == IPL_INVARIANT_REAL;
    char *digits = ipl_writer_room(out, IPL_NUMBER_MAX_SIZE);
    if (is_real && value != floor(value))
        out->size += (size_t)snprintf(digits, IPL_NUMBER_MAX_SIZE, "%.13g", value);
    else
        out->size += ipl_format_real(value, digits);
    if (is_real && !strpbrk(digits, ".ei"))
        ipl_write_text(out, ".0");
}

void ipl_facts_write(IplWriter *out, const IplSolver *solver, IplFact fact) {
    assert(fact.invariant < solver->invariant_count);
    static const char *const relations[] = {
        [IPL_AT_LEAST] = " >= ", [IPL_AT_MOST] = " <= ", [IPL_IS_EVEN] = "even ",
        [IPL_IS_ODD] = "odd ",   [IPL_ABOVE] = " > ",    [IPL_BELOW] = " < ",
        [IPL_EXACTLY] = " = ",
    };
    const IplInvariant *invariant = solver->invariants[fact.invariant];
    const char *prefix = NULL;
    if (invariant->type == IPL_INVARIANT_BOOL)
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
    ipl_facts_write_value(out, invariant, fact.value);
}
