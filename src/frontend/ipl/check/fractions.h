// Literals with a point, and how they come to have more than six places.
#ifndef IPL_FRONTEND_IPL_CHECK_FRACTIONS_H
#define IPL_FRONTEND_IPL_CHECK_FRACTIONS_H

#include "frontend/ipl/check/checker.h"

// The value of a TYPED_FRACTION that is a float, in the units of its type.
int64_t fractions_units(const Typed *literal);

// Sees to it that the literal is reported if it does not fit the type that it ends up with.
void fractions_check(Checker *checker, const Typed *literal);

// If one is a provisional float and the other has more than six places, the first becomes that.
bool fractions_adopt(Term *one, Term *other);

// These come before a node meets another type: as a value that is stored, and as an operand.
void fractions_meet_place(const Checker *checker, const Typed *value, Term *place);
void fractions_meet_operand(const Checker *checker, const Typed *node, Term *type, Term *other);

// Lets a call of `toFloat` or `parseFloat` give all the places that are wanted.
void fractions_refine_call(Checker *checker, Typed *call, Term *wanted);

// Reports a value that would lose digits in a place whose type no one has written, or returns NULL.
Diagnostic *fractions_reject_rounding(Checker *checker, const Typed *value, Term *place);

#endif
