// Which calling convention each function and each call through a closure has.
#ifndef IPL_CODEGEN_CONVENTIONS_H
#define IPL_CODEGEN_CONVENTIONS_H

#include "ir/ir.h"

enum {
    CONVENTIONS_REGISTER_COUNT = 6 // For arguments, on every target.
};

typedef struct {
    // By the number of arguments, with a closure as one.
    bool needs_tail_convention[CONVENTIONS_REGISTER_COUNT + 1];
} Conventions;

Conventions conventions_plan(const IrModule *module);

// Whether a closure's code, or either end of a tail call, can keep to C's convention.
bool conventions_allow_c(const Conventions *conventions, size_t argument_count);

#endif
