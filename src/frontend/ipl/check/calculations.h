// Calculations that have no places of their own beyond six.
#ifndef IPL_FRONTEND_IPL_CHECK_CALCULATIONS_H
#define IPL_FRONTEND_IPL_CHECK_CALCULATIONS_H

#include "frontend/ipl/check/checker.h"

// Whether the node is a float, or an option of one, that comes from nothing but literals, `toFloat`
// and `parseFloat`.
bool calculations_is_free(const Typed *node);

// If it is, and `wanted` is finer, it is worked out at those places. It keeps its type if that
// already holds all its digits.
void calculations_refine(Checker *checker, Typed *node, Term *wanted);

// The same for the links that a chain has so far, whose value has the type `own`.
void calculations_refine_left(Checker *checker, Typed *chain, Term *own, Term *wanted);

#endif
