// Where a collection starts from: the stack, the registers and the registered variables.
#ifndef IPL_RUNTIME_HEAP_ROOTS_H
#define IPL_RUNTIME_HEAP_ROOTS_H

#include <stddef.h>

// It is given words that may be pointers, even into the middle of an object, or may not be.
typedef void IplRootVisitor(void **start, void **end);

void ipl_roots_start(void *stack_base, void **const *globals, size_t global_count);

void ipl_visit_variables(IplRootVisitor *visit);

void ipl_visit_side_stack(IplRootVisitor *visit);

// The registers and the side stack are among its words.
void ipl_visit_stack(IplRootVisitor *visit);

// How much of the stack is in use, in bytes.
size_t ipl_stack_size(void);

#endif
