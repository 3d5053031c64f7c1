// The roots of both minor and major collections: the stack, the registers and the registered
// variables.
#ifndef IPL_RUNTIME_HEAP_ROOTS_H
#define IPL_RUNTIME_HEAP_ROOTS_H

#include "runtime/heap/heap.h"

void ipl_roots_start(void *stack_base, void **const *globals, size_t global_count);

void ipl_visit_variables(IplRootVisitor *visit);

void ipl_visit_side_stack(IplRootVisitor *visit);

// Visits the thread's stack, the callee-saved registers and the side stack.
void ipl_visit_stack(IplRootVisitor *visit);

// How much of the stack is in use, in bytes.
size_t ipl_stack_size(void);

#endif
