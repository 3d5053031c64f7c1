// Formulas over bools, mathematical ints and strings. Each exists once, so two terms are the same
// when their addresses are. The constructors fold what they can, and given constants they give one.
#ifndef IPL_PROVER_TERM_H
#define IPL_PROVER_TERM_H

#include <stdint.h>

#include "base/map.h"
#include "base/names.h"
#include "base/source.h"

// It holds the product of any two words. An arena aligns nothing beyond a word.
__extension__ typedef __int128 Wide __attribute__((aligned(8)));

// As the end of a range, this or its negative means that there is none.
#define WIDE_MAX ((((Wide)1 << 126) - 1) * 2 + 1)

typedef enum {
    SORT_BOOL,
    SORT_INT,
    SORT_STRING,
} Sort;

typedef enum {
    TERM_CONSTANT,
    TERM_UNKNOWN,
    TERM_NOT,
    TERM_AND,
    TERM_IF,
    TERM_EQUAL,
    TERM_LESS, // Of ints or of strings.
    TERM_ADD,
    TERM_MULTIPLY,
    TERM_DIVIDE, // These two are Euclidean. With a divisor of 0 they mean nothing.
    TERM_REMAINDER,
    TERM_JOIN,
    TERM_LENGTH,
    TERM_NUMERAL, // An int in decimal.
    TERM_STARTS,
    TERM_ENDS,
    TERM_CONTAINS,
    TERM_IS_PRINTABLE,
} TermOp;

typedef struct Term Term;
typedef VEC(Term *) TermList;

// A place where a formula allows more than the program can do. That cannot spoil a proof, but a
// solution in which `when` holds may be no run of the program.
typedef struct {
    Term *when;
    const char *reason;
    Span span;        // It may have no source.
    bool is_of_bound; // A greater bound would narrow it.
    Term *axiom;      // What is known of the guesses that are made here, or NULL.
} Gap;

// What an unknown stands for, which decides what a person would write for it.
typedef enum {
    STYLE_CHOICE, // One value is as good as another.
    STYLE_NUMBER,
    STYLE_COUNT, // Of a collection's items.
    STYLE_TIME,
    STYLE_TEXT,
} Style;

typedef struct {
    const char *name;
    Style style;
    Wide unit; // The int that stands for 1.0, or for a second. Of a choice: how many it may vary
               // among.
    Term *preferred; // Its value where nothing calls for another.
    // It holds in every query that has the unknown, so it must leave all other unknowns free.
    Term *axiom;
    const Gap *gap;
} Unknown;

struct Term {
    TermOp op;
    Sort sort;
    size_t id;
    size_t count;
    Term *operands[3];
    Wide least, most; // The range of a bool, an int, or a string's length.
    Bytes text;       // Of a constant string.
    Unknown *unknown;
    bool is_table;   // It is a constant, or a choice among tables.
    bool is_guessed; // It depends on a guess of the executor's.
    bool is_narrow;  // It is a string with no character above U+00FF.
    Term *simpler;   // What its constructor gives in its place.

    // These belong to solution.c. Each is good while its stamp is the latest.
    size_t value_stamp, place_stamp;
    Term *value;
    size_t place;
};

typedef struct {
    Arena *arena;
    Names keys;
    Map by_key;
    size_t count;
    Term *bools[2];
    size_t value_stamp, place_stamp;
    unsigned variation; // See solution.h.
} Terms;

void terms_open(Terms *t, Arena *arena);

static inline bool term_is_constant(const Term *term) {
    return term->op == TERM_CONSTANT;
}

static inline bool term_is(const Term *term, Wide number) {
    return term_is_constant(term) && term->least == number;
}

static inline bool term_is_true(const Term *term) {
    return term_is(term, true);
}

static inline bool term_is_false(const Term *term) {
    return term_is(term, false);
}

static inline Term *term_bool(const Terms *t, bool value) {
    return t->bools[value];
}

Term *term_int(Terms *t, Wide number);
Term *term_string(Terms *t, Bytes text);

// A new unknown, whose sort is that of its preferred value. If its range has only one value, this
// is a constant.
Term *term_new_unknown(Terms *t, Unknown unknown, Wide least, Wide most);

Term *term_not(Terms *t, Term *a);
Term *term_and(Terms *t, Term *a, Term *b);
Term *term_or(Terms *t, Term *a, Term *b);
Term *term_implies(Terms *t, Term *a, Term *b);
Term *term_if(Terms *t, Term *test, Term *then, Term *otherwise);
Term *term_equal(Terms *t, Term *a, Term *b);
Term *term_less(Terms *t, Term *a, Term *b);
Term *term_at_most(Terms *t, Term *a, Term *b);
Term *term_equals(Terms *t, Term *a, Wide number);
Term *term_is_within(Terms *t, Term *a, Wide least, Wide most);
Term *term_is_positive(Terms *t, Term *a);

Term *term_add(Terms *t, Term *a, Term *b);
Term *term_subtract(Terms *t, Term *a, Term *b);
Term *term_multiply(Terms *t, Term *a, Term *b);
Term *term_divide(Terms *t, Term *a, Term *b);
Term *term_remainder(Terms *t, Term *a, Term *b);
Term *term_min(Terms *t, Term *a, Term *b);
Term *term_max(Terms *t, Term *a, Term *b);
// 1 or 0.
Term *term_count(Terms *t, Term *test);

// The same operations, with a constant.
static inline Term *term_plus(Terms *t, Term *a, Wide number) {
    return term_add(t, a, term_int(t, number));
}

static inline Term *term_times(Terms *t, Term *a, Wide number) {
    return term_multiply(t, a, term_int(t, number));
}

static inline Term *term_over(Terms *t, Term *a, Wide number) {
    return term_divide(t, a, term_int(t, number));
}

static inline Term *term_modulo(Terms *t, Term *a, Wide number) {
    return term_remainder(t, a, term_int(t, number));
}

Term *term_join(Terms *t, Term *a, Term *b);
Term *term_length(Terms *t, Term *string);
Term *term_numeral(Terms *t, Term *number);
// `op` is TERM_STARTS, TERM_ENDS or TERM_CONTAINS.
Term *term_has_part(Terms *t, TermOp op, Term *whole, Term *part);
// Whether it is all ASCII's letters, digits and signs.
Term *term_is_printable(Terms *t, Term *string);

// Any operation that has operands.
Term *term_apply(Terms *t, TermOp op, Term *const *operands);

// Euclidean, as in a term. The divisor must not be 0.
Wide wide_divide(Wide dividend, Wide divisor);

static inline Wide wide_size(Wide number) {
    return number < 0 ? -number : number;
}

void wide_write(Text *out, Wide number);

#endif
