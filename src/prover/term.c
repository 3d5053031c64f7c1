// The constructors of terms. Each works out its result's range, and most folding follows from that:
// a range of one value is a constant, and ranges that do not meet settle a comparison.
#include "prover/term.h"

#include <assert.h>

#include "support/utf8.h"

enum {
    MAX_FOLDED_SIZE = 4 << 20, // Of a string.
    MAX_WORD_DIGITS = 19,
    MAX_WIDE_DIGITS = 39,
};

Wide wide_divide(Wide dividend, Wide divisor) {
    assert(divisor != 0);
    Wide quotient = dividend / divisor;
    if (dividend % divisor < 0)
        quotient += divisor > 0 ? -1 : 1;
    return quotient;
}

void wide_write(Text *out, Wide number) {
    if (number < 0)
        text_add(out, "-");
    number = wide_size(number);
    if (number >= 10)
        wide_write(out, number / 10);
    text_add_bytes(out, &(char){(char)('0' + (int)(number % 10))}, 1);
}

static Wide wide_min(Wide a, Wide b) {
    return a < b ? a : b;
}

static Wide wide_max(Wide a, Wide b) {
    return a > b ? a : b;
}

static Wide common_factor(Wide a, Wide b) {
    return b == 0 ? wide_size(a) : common_factor(b, a % b);
}

// Making each term once.

static Term *new_term(Terms *t, Term shape) {
    Term *term = ARENA_NEW(t->arena, Term);
    *term = shape;
    term->id = t->count++;
    for (size_t i = 0; i < term->count; i++)
        term->is_guessed |= term->operands[i]->is_guessed;
    return term;
}

static Term *intern(Terms *t, Term shape) {
    bool is_number = shape.op == TERM_CONSTANT && shape.sort != SORT_STRING;
    uint64_t key[] = {(uint64_t)shape.op << 8 | shape.sort,
                      is_number ? (uint64_t)shape.least : (uintptr_t)shape.text.bytes,
                      is_number ? (uint64_t)(shape.least >> 64) : 0, 0};
    for (size_t i = 0; i < shape.count; i++)
        key[i + 1] = shape.operands[i]->id;
    Name name = names_intern_bytes(&t->keys, (const char *)key, sizeof key);
    Term *term = map_get(&t->by_key, name);
    if (!term) {
        term = new_term(t, shape);
        map_put(t->arena, &t->by_key, name, term);
    }
    return term;
}

static Term *constant(Terms *t, Sort sort, Wide number) {
    return intern(t,
                  (Term){TERM_CONSTANT, sort, .least = number, .most = number, .is_table = true});
}

void terms_open(Terms *t, Arena *arena) {
    *t = (Terms){arena, .keys.arena = arena, .value_stamp = 1};
    t->bools[false] = constant(t, SORT_BOOL, false);
    t->bools[true] = constant(t, SORT_BOOL, true);
}

Term *term_int(Terms *t, Wide number) {
    return constant(t, SORT_INT, number);
}

// In UTF-8, a character above U+00FF starts with a byte from 0xC4 on.
Term *term_string(Terms *t, Bytes text) {
    Term shape = {TERM_CONSTANT, SORT_STRING, .is_table = true, .is_narrow = true};
    shape.text =
        (Bytes){names_intern_bytes(&t->keys, text.size ? text.bytes : "", text.size), text.size};
    shape.least = shape.most = ipl_utf8_length(shape.text.bytes, text.size);
    for (size_t i = 0; i < text.size; i++)
        shape.is_narrow &= (unsigned char)text.bytes[i] < 0xC4;
    return intern(t, shape);
}

Term *term_new_unknown(Terms *t, Unknown unknown, Wide least, Wide most) {
    Term *preferred = unknown.preferred;
    assert(term_is_constant(preferred) && least <= preferred->least && preferred->least <= most);
    if (least == most && preferred->sort != SORT_STRING)
        return preferred;
    Term *term = new_term(t, (Term){TERM_UNKNOWN, preferred->sort, .least = least, .most = most});
    term->unknown = ARENA_NEW(t->arena, Unknown);
    *term->unknown = unknown;
    term->is_guessed = unknown.gap != NULL;
    return term;
}

static Term *test_of(Terms *t, TermOp op, Term *a, Term *b) {
    return intern(t, (Term){op, SORT_BOOL, .count = b ? 2 : 1, .operands = {a, b}, .most = true});
}

typedef struct {
    Wide least, most;
} Range;

static const Range endless = {-WIDE_MAX, WIDE_MAX};

static bool is_bounded(const Term *term) {
    return term->least > -WIDE_MAX && term->most < WIDE_MAX;
}

static Term *number_of(Terms *t, TermOp op, Term *a, Term *b, Range range) {
    if (range.least == range.most)
        return term_int(t, range.least);
    return intern(t, (Term){op, SORT_INT, .count = b ? 2 : 1, .operands = {a, b},
                            .least = range.least, .most = range.most});
}

// An operation whose other operand is a constant moves into the results of a table, where it folds.
// So a state that holds one of a few cases costs the solver no arithmetic.
static Term *spread(Terms *t, Term *term, size_t index) {
    Term *choice = term->operands[index];
    if (term->simpler)
        return term->simpler;
    Term *results[2];
    for (size_t i = 0; i < COUNT_OF(results); i++) {
        Term *operands[] = {term->operands[0], term->operands[1], NULL};
        operands[index] = choice->operands[1 + i];
        results[i] = term_apply(t, term->op, operands);
    }
    return term->simpler = term_if(t, choice->operands[0], results[0], results[1]);
}

static Term *comparison(Terms *t, TermOp op, Term *a, Term *b) {
    Term *term = test_of(t, op, a, b);
    for (size_t i = 0; i < term->count; i++) {
        const Term *own = term->operands[i];
        if (own->op == TERM_IF && own->is_table && term_is_constant(term->operands[1 - i]))
            return spread(t, term, i);
    }
    return term;
}

// Logic.

Term *term_not(Terms *t, Term *a) {
    assert(a->sort == SORT_BOOL);
    if (term_is_constant(a))
        return term_bool(t, !a->least);
    return a->op == TERM_NOT ? a->operands[0] : test_of(t, TERM_NOT, a, NULL);
}

static bool are_opposite(const Term *a, const Term *b) {
    return (a->op == TERM_NOT && a->operands[0] == b) || (b->op == TERM_NOT && b->operands[0] == a);
}

// These two look only as deep as is cheap.
static bool plainly_implies(const Term *a, const Term *b) {
    return a == b || term_is_true(b) || term_is_false(a) ||
           (a->op == TERM_AND && (a->operands[0] == b || a->operands[1] == b));
}

static bool plainly_excludes(const Term *a, const Term *b) {
    return are_opposite(a, b) || (a->op == TERM_AND && (are_opposite(a->operands[0], b) ||
                                                        are_opposite(a->operands[1], b)));
}

Term *term_and(Terms *t, Term *a, Term *b) {
    assert(a->sort == SORT_BOOL && b->sort == SORT_BOOL);
    if (plainly_implies(a, b))
        return a;
    if (plainly_implies(b, a))
        return b;
    if (plainly_excludes(a, b) || plainly_excludes(b, a))
        return term_bool(t, false);
    return test_of(t, TERM_AND, a, b);
}

Term *term_or(Terms *t, Term *a, Term *b) {
    if (a->op == TERM_AND && b->op == TERM_AND && a->operands[0] == b->operands[0] &&
        are_opposite(a->operands[1], b->operands[1]))
        return a->operands[0];
    return term_not(t, term_and(t, term_not(t, a), term_not(t, b)));
}

Term *term_implies(Terms *t, Term *a, Term *b) {
    return term_or(t, term_not(t, a), b);
}

Term *term_if(Terms *t, Term *test, Term *then, Term *otherwise) {
    assert(test->sort == SORT_BOOL && then->sort == otherwise->sort);
    if (term_is_constant(test) || then == otherwise)
        return test->least ? then : otherwise;
    if (test->op == TERM_NOT)
        return term_if(t, test->operands[0], otherwise, then);
    if (then->op == TERM_IF && then->operands[0] == test)
        return term_if(t, test, then->operands[1], otherwise);
    if (otherwise->op == TERM_IF && otherwise->operands[0] == test)
        return term_if(t, test, then, otherwise->operands[2]);
    if (then->sort == SORT_BOOL && term_is_constant(then))
        return then->least ? term_or(t, test, otherwise)
                           : term_and(t, term_not(t, test), otherwise);
    if (then->sort == SORT_BOOL && term_is_constant(otherwise))
        return otherwise->least ? term_implies(t, test, then) : term_and(t, test, then);
    return intern(t, (Term){TERM_IF, then->sort, .count = 3, .operands = {test, then, otherwise},
                            .least = wide_min(then->least, otherwise->least),
                            .most = wide_max(then->most, otherwise->most),
                            .is_table = then->is_table && otherwise->is_table,
                            .is_narrow = then->is_narrow && otherwise->is_narrow});
}

// Comparisons.

// Whether the term is this operation on a constant and something else, in that order.
static bool has_constant(const Term *term, TermOp op) {
    return term->op == op && term_is_constant(term->operands[0]) && is_bounded(term);
}

static bool is_scaled_up(const Term *term) {
    return has_constant(term, TERM_MULTIPLY) && term->operands[0]->least > 0;
}

// Returns NULL unless the equation of two strings comes down to a simpler one.
static Term *cancel_strings(Terms *t, Term *a, Term *b) {
    if (term_is(b, 0) && a->op != TERM_UNKNOWN)
        return term_equals(t, term_length(t, a), 0);
    if (a->op == TERM_NUMERAL && b->op == TERM_NUMERAL)
        return term_equal(t, a->operands[0], b->operands[0]);
    for (size_t i = 0; i < 2 && a->op == TERM_JOIN && b->op == TERM_JOIN; i++)
        if (a->operands[i] == b->operands[i])
            return term_equal(t, a->operands[1 - i], b->operands[1 - i]);
    return NULL;
}

Term *term_equal(Terms *t, Term *a, Term *b) {
    assert(a->sort == b->sort);
    if (a == b || (term_is_constant(a) && term_is_constant(b)) || a->most < b->least ||
        b->most < a->least)
        return term_bool(t, a == b);
    if (term_is_constant(a) || (!term_is_constant(b) && a->id > b->id))
        return term_equal(t, b, a);
    if (a->sort == SORT_BOOL && term_is_constant(b))
        return b->least ? a : term_not(t, a);
    if (term_is_constant(b) && is_scaled_up(a)) {
        Wide scale = a->operands[0]->least;
        return b->least % scale == 0 ? term_equals(t, a->operands[1], b->least / scale)
                                     : term_bool(t, false);
    }
    Term *simpler = a->sort == SORT_STRING ? cancel_strings(t, a, b) : NULL;
    return simpler ? simpler : comparison(t, TERM_EQUAL, a, b);
}

// The order of UTF-8's bytes is that of its characters.
static bool precedes(Bytes a, Bytes b) {
    int order = memcmp(a.bytes, b.bytes, a.size < b.size ? a.size : b.size);
    return order < 0 || (order == 0 && a.size < b.size);
}

Term *term_less(Terms *t, Term *a, Term *b) {
    assert(a->sort == b->sort);
    if (a == b)
        return term_bool(t, false);
    if (a->sort == SORT_BOOL)
        return term_and(t, term_not(t, a), b);
    if (a->sort == SORT_STRING)
        return term_is_constant(a) && term_is_constant(b) ? term_bool(t, precedes(a->text, b->text))
                                                          : comparison(t, TERM_LESS, a, b);
    if (a->most < b->least || a->least >= b->most)
        return term_bool(t, a->most < b->least);
    if (term_is_constant(a) && is_scaled_up(b))
        return term_less(t, term_divide(t, a, b->operands[0]), b->operands[1]);
    if (term_is_constant(b) && is_scaled_up(a))
        return term_less(t, a->operands[1],
                         term_int(t, -wide_divide(-b->least, a->operands[0]->least)));
    return comparison(t, TERM_LESS, a, b);
}

Term *term_at_most(Terms *t, Term *a, Term *b) {
    return term_not(t, term_less(t, b, a));
}

Term *term_equals(Terms *t, Term *a, Wide number) {
    return term_equal(t, a, term_int(t, number));
}

Term *term_is_within(Terms *t, Term *a, Wide least, Wide most) {
    Term *is_enough = term_at_most(t, term_int(t, least), a);
    return term_and(t, is_enough, term_at_most(t, a, term_int(t, most)));
}

Term *term_is_positive(Terms *t, Term *a) {
    return term_less(t, term_int(t, 0), a);
}

// Arithmetic. A constant operand of a sum or a product comes first.

static Range range_of_sum(const Term *a, const Term *b) {
    Range range;
    if (a->least == -WIDE_MAX || b->least == -WIDE_MAX ||
        __builtin_add_overflow(a->least, b->least, &range.least) ||
        wide_size(range.least / 2) >= WIDE_MAX / 2)
        range.least = -WIDE_MAX;
    if (a->most == WIDE_MAX || b->most == WIDE_MAX ||
        __builtin_add_overflow(a->most, b->most, &range.most) ||
        wide_size(range.most / 2) >= WIDE_MAX / 2)
        range.most = WIDE_MAX;
    return range;
}

static bool comes_first(const Term *a, const Term *b) {
    return term_is_constant(a) != term_is_constant(b) ? term_is_constant(a) : a->id <= b->id;
}

Term *term_add(Terms *t, Term *a, Term *b) {
    assert(a->sort == SORT_INT && b->sort == SORT_INT);
    if (!comes_first(a, b))
        return term_add(t, b, a);
    if (term_is(a, 0))
        return b;
    Term *both =
        term_is_constant(a) && has_constant(b, TERM_ADD) ? term_add(t, a, b->operands[0]) : NULL;
    if (both && term_is_constant(both))
        return term_add(t, both, b->operands[1]);
    return number_of(t, TERM_ADD, a, b, range_of_sum(a, b));
}

Term *term_subtract(Terms *t, Term *a, Term *b) {
    return a == b ? term_int(t, 0) : term_add(t, a, term_times(t, b, -1));
}

static Range range_of_product(const Term *a, const Term *b) {
    Range range = {WIDE_MAX, -WIDE_MAX};
    for (int corner = 0; corner < 4; corner++) {
        Wide product = 0;
        if (!is_bounded(a) || !is_bounded(b) ||
            __builtin_mul_overflow(corner & 1 ? a->least : a->most, corner & 2 ? b->least : b->most,
                                   &product) ||
            wide_size(product / 2) >= WIDE_MAX / 2)
            return endless;
        range = (Range){wide_min(range.least, product), wide_max(range.most, product)};
    }
    return range;
}

// Constant factors move outwards, where a division may cancel them.
Term *term_multiply(Terms *t, Term *a, Term *b) {
    assert(a->sort == SORT_INT && b->sort == SORT_INT);
    if (!comes_first(a, b))
        return term_multiply(t, b, a);
    if (term_is(a, 0) || term_is(a, 1))
        return a->least ? b : a;
    Term *both = term_is_constant(a) && has_constant(b, TERM_MULTIPLY)
                     ? term_multiply(t, a, b->operands[0])
                     : NULL;
    if (both && term_is_constant(both))
        return term_multiply(t, both, b->operands[1]);
    if (!term_is_constant(a) && has_constant(a, TERM_MULTIPLY))
        return term_multiply(t, a->operands[0], term_multiply(t, a->operands[1], b));
    if (!term_is_constant(a) && has_constant(b, TERM_MULTIPLY))
        return term_multiply(t, b->operands[0], term_multiply(t, a, b->operands[1]));
    return number_of(t, TERM_MULTIPLY, a, b, range_of_product(a, b));
}

// The constant that the term is plainly a multiple of.
static Wide factor_of(const Term *term) {
    if (term_is_constant(term))
        return term->least;
    return term->op == TERM_MULTIPLY && term_is_constant(term->operands[0])
               ? term->operands[0]->least
               : 1;
}

static Term *without_factor(Terms *t, Term *term, Wide factor) {
    Term *rest = term_int(t, factor_of(term) / factor);
    return term_is_constant(term) ? rest : term_multiply(t, rest, term->operands[1]);
}

// A quotient is no larger than its dividend.
static Range range_of_quotient(const Term *a, const Term *b) {
    if (!is_bounded(a))
        return endless;
    if (!term_is_constant(b)) {
        Wide size = wide_max(wide_size(a->least), wide_size(a->most));
        return (Range){a->least >= 0 && b->least >= 0 ? 0 : -size, size};
    }
    Wide first = wide_divide(a->least, b->least);
    Wide last = wide_divide(a->most, b->least);
    return (Range){wide_min(first, last), wide_max(first, last)};
}

Term *term_divide(Terms *t, Term *a, Term *b) {
    assert(a->sort == SORT_INT && b->sort == SORT_INT);
    if (term_is(a, 0) || term_is(b, 0))
        return term_int(t, 0);
    if (term_is(b, 1))
        return a;
    Wide factor = common_factor(factor_of(a), factor_of(b));
    if (factor > 1)
        return term_divide(t, without_factor(t, a, factor), without_factor(t, b, factor));
    return number_of(t, TERM_DIVIDE, a, b, range_of_quotient(a, b));
}

Term *term_remainder(Terms *t, Term *a, Term *b) {
    assert(a->sort == SORT_INT && b->sort == SORT_INT);
    if (term_is_constant(b) && (b->least == 0 || factor_of(a) % b->least == 0))
        return term_int(t, 0);
    Term *quotient = term_is_constant(b) ? term_divide(t, a, b) : NULL;
    if (quotient && term_is_constant(quotient))
        return term_subtract(t, a, term_multiply(t, quotient, b));
    Wide size = wide_max(wide_size(b->least), wide_size(b->most));
    return number_of(t, TERM_REMAINDER, a, b, (Range){0, is_bounded(b) ? size - 1 : WIDE_MAX});
}

Term *term_min(Terms *t, Term *a, Term *b) {
    if (a->most <= b->least)
        return a;
    Term *least = term_if(t, term_less(t, a, b), a, b);
    least->most = wide_min(a->most, b->most);
    return least;
}

Term *term_max(Terms *t, Term *a, Term *b) {
    if (a->least >= b->most)
        return a;
    Term *greatest = term_if(t, term_less(t, a, b), b, a);
    greatest->least = wide_max(a->least, b->least);
    return greatest;
}

Term *term_count(Terms *t, Term *test) {
    Term *one = term_int(t, 1);
    return term_if(t, test, one, term_int(t, 0));
}

// Strings.

Term *term_join(Terms *t, Term *a, Term *b) {
    assert(a->sort == SORT_STRING && b->sort == SORT_STRING);
    if (term_is(a, 0) || term_is(b, 0))
        return term_is(a, 0) ? b : a;
    if (term_is_constant(a) && term_is_constant(b) &&
        a->text.size + b->text.size <= MAX_FOLDED_SIZE) {
        Text both = {.arena = t->arena};
        text_add_bytes(&both, a->text.bytes, a->text.size);
        text_add_bytes(&both, b->text.bytes, b->text.size);
        return term_string(t, (Bytes){both.bytes, both.size});
    }
    Range range = range_of_sum(a, b);
    return intern(t, (Term){TERM_JOIN, SORT_STRING, .count = 2, .operands = {a, b},
                            .least = wide_max(range.least, 0), .most = range.most,
                            .is_narrow = a->is_narrow && b->is_narrow});
}

// A number that is beyond a word has overflowed, so its length does not matter.
static Term *count_digits(Terms *t, Term *number) {
    Term *is_negative = term_less(t, number, term_int(t, 0));
    Term *size = term_if(t, is_negative, term_times(t, number, -1), number);
    Term *count = term_int(t, 1);
    Wide power = 1;
    for (int digits = 2; digits <= MAX_WORD_DIGITS; digits++) {
        Term *is_shorter = term_less(t, size, term_int(t, power *= 10));
        count = term_if(t, is_shorter, count, term_int(t, digits));
    }
    return term_add(t, count, term_count(t, is_negative));
}

Term *term_length(Terms *t, Term *string) {
    assert(string->sort == SORT_STRING);
    Term *term = number_of(t, TERM_LENGTH, string, NULL, (Range){string->least, string->most});
    if (term_is_constant(term) || string->op == TERM_UNKNOWN)
        return term;
    if (string->op == TERM_IF)
        return spread(t, term, 0);
    if (!term->simpler && string->op == TERM_JOIN) {
        Term *first = term_length(t, string->operands[0]);
        term->simpler = term_add(t, first, term_length(t, string->operands[1]));
    }
    if (!term->simpler)
        term->simpler = count_digits(t, string->operands[0]);
    return term->simpler;
}

Term *term_numeral(Terms *t, Term *number) {
    assert(number->sort == SORT_INT);
    if (term_is_constant(number)) {
        Text digits = {.arena = t->arena};
        wide_write(&digits, number->least);
        return term_string(t, (Bytes){digits.bytes, digits.size});
    }
    Term *term = intern(t, (Term){TERM_NUMERAL, SORT_STRING, .count = 1, .operands = {number},
                                  .least = 1, .most = 1 + MAX_WIDE_DIGITS, .is_narrow = true});
    return number->is_table ? spread(t, term, 0) : term;
}

static bool has_part(TermOp op, Bytes whole, Bytes part) {
    if (op == TERM_CONTAINS)
        return memmem(whole.bytes, whole.size, part.bytes, part.size) != NULL;
    size_t start = op == TERM_STARTS ? 0 : whole.size - part.size;
    return part.size <= whole.size && memcmp(whole.bytes + start, part.bytes, part.size) == 0;
}

Term *term_has_part(Terms *t, TermOp op, Term *whole, Term *part) {
    assert(op == TERM_STARTS || op == TERM_ENDS || op == TERM_CONTAINS);
    if (whole == part || term_is(part, 0))
        return term_bool(t, true);
    if (term_is_constant(whole) && term_is_constant(part))
        return term_bool(t, has_part(op, whole->text, part->text));
    return comparison(t, op, whole, part);
}

Term *term_is_printable(Terms *t, Term *string) {
    if (!term_is_constant(string))
        return test_of(t, TERM_IS_PRINTABLE, string, NULL);
    size_t size = 0;
    while (size < string->text.size && string->text.bytes[size] > ' ' &&
           string->text.bytes[size] <= '~')
        size++;
    return term_bool(t, size == string->text.size);
}

Term *term_apply(Terms *t, TermOp op, Term *const *operands) {
    static Term *(*const unary[])(Terms *, Term *) = {[TERM_NOT] = term_not,
                                                      [TERM_LENGTH] = term_length,
                                                      [TERM_NUMERAL] = term_numeral,
                                                      [TERM_IS_PRINTABLE] = term_is_printable};
    static Term *(*const binary[COUNT_OF(unary)])(Terms *, Term *,
                                                  Term *) = {[TERM_AND] = term_and,
                                                             [TERM_EQUAL] = term_equal,
                                                             [TERM_LESS] = term_less,
                                                             [TERM_ADD] = term_add,
                                                             [TERM_MULTIPLY] = term_multiply,
                                                             [TERM_DIVIDE] = term_divide,
                                                             [TERM_REMAINDER] = term_remainder,
                                                             [TERM_JOIN] = term_join};
    if (unary[op])
        return unary[op](t, operands[0]);
    if (binary[op])
        return binary[op](t, operands[0], operands[1]);
    assert(op != TERM_IF || operands[2]);
    return op == TERM_IF ? term_if(t, operands[0], operands[1], operands[2])
                         : term_has_part(t, op, operands[0], operands[1]);
}
