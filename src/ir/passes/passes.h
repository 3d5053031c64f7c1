// The passes that take a front end's IR to the form that code generation expects, in their order.
// None changes what a program prints or whether it fails.
#ifndef IPL_IR_PASSES_PASSES_H
#define IPL_IR_PASSES_PASSES_H

#include "ir/ir.h"

// Works out what is known while compiling, and marks the data that needs no allocation.
void pass_simplify(IrModule *module);

// Puts a small function's body in the place of a call, where lists or lambdas could then vanish.
void pass_inline(IrModule *module);

// Turns each lambda into a function and a closure, and calls that function directly where it can.
void pass_close(IrModule *module);

// Copies a function for each closure that it is known to be given, and calls that directly.
void pass_specialise(IrModule *module);

// Moves a list that is named, and then used once, to where it is used.
void pass_forward(IrModule *module);

// Cuts a list down to its first few items, if nothing looks further.
void pass_peek(IrModule *module);

// Removes a reversal where the order does not matter, or can be had for nothing.
void pass_reverse(IrModule *module);

// Joins a pipeline to whatever makes the list that it consumes, so that the list is never made.
void pass_fuse(IrModule *module);

// Changes nothing, but finds out whether the program is brief.
void pass_gauge(IrModule *module);

// Turns each pipeline into plain loops.
void pass_loop(IrModule *module);

// Has a function that puts an item before its own result build the list from the front instead.
void pass_fill(IrModule *module);

// Makes tail calls take no stack, and guards the stack against all other recursion.
void pass_tail(IrModule *module);

// Inlines a small recursive function into itself, so that fewer calls are made.
void pass_unroll(IrModule *module);

// Lets a loop update a variable's string, set or map in place while nothing else refers to it.
void pass_ownership(IrModule *module);

// Keeps records and options off the heap where they never need an address.
void pass_unbox(IrModule *module);

// Replaces a branch that the processor could not foresee with a little extra arithmetic.
void pass_select(IrModule *module);

typedef struct {
    // Without this, only the passes run that decide how much memory or stack a program needs.
    bool optimises;
    // For tests and measurements: the names of passes to leave out, or "all". May be NULL.
    const char *skipped;
    // For reading the IR: the pass to stop before, or NULL. The module is then not fit to run.
    const char *stops_before;
} PassOptions;

// Runs them, verifying the module before and after each. Returns NULL, or a description of the
// compiler's own mistake.
const char *passes_run(IrModule *module, PassOptions options);

// Runs as few as are worth it for a tiny program that is to be evaluated, and verifies nothing.
void passes_run_hastily(IrModule *module);

#endif
