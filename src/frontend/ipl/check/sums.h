// The types of `+` and `-`, where an operand is a time or may yet turn out to be one.
#ifndef IPL_FRONTEND_IPL_CHECK_SUMS_H
#define IPL_FRONTEND_IPL_CHECK_SUMS_H

#include "frontend/ipl/check/checker.h"

// Whether sums_infer is to give the type. Otherwise both operands and the result share one.
bool sums_may_involve_time(Term *left, Term *right);

// Returns the type of the result, which may be still unknown. `span` is that of the left operand.
Term *sums_infer(Checker *checker, Span span, Term *left, TypedLink link);

// Passes on whatever has been learnt about the types of the sums that have had to wait.
void sums_wake(Checker *checker);

// Demands a type that can stand on both sides of the operator, and be its result.
void sums_require_alike(Checker *checker, Span span, TokenKind token, Term *type);

#endif
