// The passes that take a front end's IR to the form that code generation expects, in their order.
// None changes what a program prints or whether it fails.
#ifndef IPL_IR_PASSES_PASSES_H
#define IPL_IR_PASSES_PASSES_H

#include "ir/print.h"

// Lays the nodes out in memory for quick walks. It changes no code.
void pass_pack(IrModule *module);

// Constant folding and propagation. It also marks the data that needs no allocation.
void pass_simplify(IrModule *module);

// Removes the check for a missing default, from the types of map that always have one.
void pass_total(IrModule *module);

// Inlines the calls that take or give a list of lines, so that it can be read on demand.
void pass_splice(IrModule *module);

// Marks the lists of lines that are to be read on demand. Alone among the passes it can change what
// a program does: the errors and output of such a list's stages may come later.
void pass_lazy(IrModule *module);

// Turns a structural recursion or a loop that builds a list into a pipeline.
void pass_reroll(IrModule *module);

// Inlines a small function or lambda, where that could remove a list or a closure.
void pass_inline(IrModule *module);

// Closure conversion. A closure whose code is known is then called directly.
void pass_close(IrModule *module);

// Clones a higher-order function for each closure that it is known to be given.
void pass_specialise(IrModule *module);

// Forward substitution: moves a list that is bound and then read once to its reader.
void pass_forward(IrModule *module);

// Answers questions about a list of a tree's items or a string's characters, without the list.
void pass_view(IrModule *module);

// Limits a list to its first few items, if nothing reads further.
void pass_peek(IrModule *module);

// Removes a reversal where the order does not matter, or where the producer can run backwards.
void pass_reverse(IrModule *module);

// Stream fusion: joins a pipeline to the producer of its list, so that the list is never built.
void pass_fuse(IrModule *module);

// Moves a lazy list to its reader, and drains it on the paths that have none.
void pass_defer(IrModule *module);

// In a large module, calls the runtime for the length or the sum of a whole list.
void pass_share(IrModule *module);

// Lowers each pipeline to plain loops.
void pass_loop(IrModule *module);

// Gives the code that rebuilds a tree's node one form, or drops it if it changes nothing.
void pass_rebuild(IrModule *module);

// Writes a tree's new node over an old one, where nothing else can reach that.
void pass_reuse(IrModule *module);

// Tail recursion modulo constructors: a function that builds around its own result builds forwards.
void pass_fill(IrModule *module);

// Makes a walk over a whole tree fetch the nodes that it is likely to visit next.
void pass_prefetch(IrModule *module);

// Tail-call elimination. All other recursion gets a stack check.
void pass_tail(IrModule *module);

// Inlines a small recursive function into itself, so that fewer calls are made.
void pass_unroll(IrModule *module);

// Copies the base cases of a recursion over a variant to the places where it calls itself.
void pass_peel(IrModule *module);

// In-place update of a string, set or map in a loop, while a variable is its only owner.
void pass_ownership(IrModule *module);

// Scalar replacement: keeps records, variants and options off the heap where they need no address.
void pass_unbox(IrModule *module);

// Loop versioning: gives a loop over vectors a copy with no checks, behind a test of its ranges.
void pass_range(IrModule *module);

// If-conversion: replaces an unpredictable branch around checked arithmetic with a select.
void pass_select(IrModule *module);

// Moves small fields into the pointer, in the variants that the runtime never reads.
void pass_stow(IrModule *module);

// If the module lists calls, records each of them for the run-time errors to show.
void pass_chain(IrModule *module);

// In a tiered module, limits the depth of recursion by a count that is the same in every tier.
void pass_meter(IrModule *module);

typedef struct {
    // Without this, only the passes run that decide how much memory or stack a program needs.
    bool optimises;
    // For tests and measurements: the names of passes to leave out, or "all". May be NULL.
    const char *skipped;
    // For reading the IR: the pass to stop before, or NULL. The module is then not fit to run.
    const char *stops_before;
    // Verifies the module before and after each pass, which finds the culprit but takes longer than
    // the passes do. Otherwise only the result is verified.
    bool verifies_each;
    // If not NULL, it gets the IR as "lowered", and again after each pass that runs.
    Dumps *dumps;
    IrFilter dumped; // The functions that go into those.
} PassOptions;

// Returns NULL, or a description of the compiler's own mistake.
const char *passes_run(IrModule *module, PassOptions options);

// Runs only the passes that pay off for a tiny program that is to be evaluated, with no verifier.
void passes_run_hastily(IrModule *module);

#endif
