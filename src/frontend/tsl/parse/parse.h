// Reads a file and its imports. Names are declared before use, so this one pass also checks them.
#ifndef IPL_FRONTEND_TSL_PARSE_PARSE_H
#define IPL_FRONTEND_TSL_PARSE_PARSE_H

#include "frontend/frontend.h"
#include "frontend/tsl/theory.h"

enum {
    // In operations and operands, of an expression and of a whole program. Each use of a `let`
    // counts in full, and an assertion counts once for each of its free invariants.
    TSL_MAX_SIZE = 1000000
};

// It is complete only if there was no error.
Theory *tsl_parse(const FrontendJob *job);

#endif
