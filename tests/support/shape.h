// Compiles IPL through the passes, and asks what is left in its function `f`.
#ifndef IPL_TESTS_SUPPORT_SHAPE_H
#define IPL_TESTS_SUPPORT_SHAPE_H

#include "ir/ir.h"
#include "support/shell.h"

// Runs only the front end.
IrModule *lower_source(const char *language, const char *program);

// `skipped` names the passes to leave out, and may be NULL.
const IrModule *optimise(const char *program, const char *skipped);

// There must be one.
const IrFunction *function_named(const IrModule *module, const char *name);

size_t count_in(const IrModule *module, const char *function, IrOp op);

// These compile the program with the pass and without, so that no other pass can take its credit.
void expect_removal(const char *pass, IrOp op, const char *program);
void expect_addition(const char *pass, IrOp op, const char *program);

void expect_count(size_t count, IrOp op, const char *program);

#endif
