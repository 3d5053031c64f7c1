// Reads a file and its imports. Names are declared before use, so this one pass also checks them.
#ifndef IPL_FRONTEND_TSL_PARSE_PARSE_H
#define IPL_FRONTEND_TSL_PARSE_PARSE_H

#include "frontend/frontend.h"
#include "frontend/tsl/theory.h"

enum {
    // In operations and operands, once each `let` has been put in its place.
    TSL_MAX_EXPRESSION_SIZE = 1000000,
    // The same for a whole program, where an assertion counts once for each of its free invariants.
    TSL_MAX_PROGRAM_SIZE = 4000000,
    TSL_MAX_IMPORT_DEPTH = 1000,
};

// It is complete only if there was no error.
Theory *tsl_parse(const FrontendJob *job);

#endif
