// Literals with a point.
#ifndef IPL_FRONTEND_IPL_CHECK_FRACTIONS_H
#define IPL_FRONTEND_IPL_CHECK_FRACTIONS_H

#include "frontend/ipl/check/checker.h"

// The value of a TYPED_FRACTION that is a float, in the units of its type.
int64_t fractions_units(const Typed *literal);

Typed *fractions_infer(Checker *checker, const Syntax *syntax);

// `own` belongs to one literal, or to one use of a builtin such as `floor`. If either is a fine
// float, it takes the other's places, but no fewer than six.
void fractions_adopt(const Checker *checker, Term *own, Term *other);

// Floats of different places have met at `span`, so if either becomes a double, both must.
void fractions_tie(Checker *checker, Span span, Term *one, Term *other);
// Makes those doubles now, before the end of a statement fixes the floats that it has observed.
void fractions_wake_ties(Checker *checker);

#endif
