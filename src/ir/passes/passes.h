// The passes that take a front end's IR to the form that code generation expects. They are the
// same at every -O, so that no optimisation level changes what a program does.
#ifndef IPL_IR_PASSES_PASSES_H
#define IPL_IR_PASSES_PASSES_H

#include "ir/ir.h"

// Works out what is known while compiling, and marks the data that needs no allocation.
void pass_simplify(IrModule *module);

// Turns each lambda into a function and a closure, and calls that function directly where it can.
void pass_close(IrModule *module);

// Joins a pipeline to the one whose list it consumes, so that the list is never made.
void pass_fuse(IrModule *module);

// Turns each pipeline into plain loops.
void pass_loop(IrModule *module);

// Makes tail calls take no stack, and guards the stack against all other recursion.
void pass_tail(IrModule *module);

// Runs them all in that order, verifying the module before and after each. Returns NULL, or a
// description of the compiler's own mistake.
const char *passes_run(IrModule *module);

#endif
