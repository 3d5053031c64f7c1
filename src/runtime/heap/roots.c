#include "runtime/heap/roots.h"

#include <stdint.h>

#include "runtime/heap/heap.h"

static struct {
    void **stack_base;
    void **const *globals;
    size_t global_count;
    IplRoot *runtime_roots;
} roots;

void ipl_roots_start(void *stack_base, void **const *globals, size_t global_count) {
    roots.stack_base = (void **)stack_base;
    roots.globals = globals;
    roots.global_count = global_count;
}

void ipl_heap_add_root(IplRoot *root) {
    root->next = roots.runtime_roots;
    roots.runtime_roots = root;
}

void ipl_visit_variables(IplRootVisitor *visit) {
    for (size_t i = 0; i < roots.global_count; i++)
        visit(roots.globals[i], roots.globals[i] + 1);
    for (const IplRoot *root = roots.runtime_roots; root; root = root->next)
        visit((void **)root->variable, (void **)root->variable + 1);
}

__attribute__((noinline)) static void visit_callers(IplRootVisitor *visit) {
    visit((void **)__builtin_frame_address(0), roots.stack_base);
}

// The first builtin saves the callers' registers in this frame. The empty statement stops the call
// from becoming a jump, which would give the frame up too soon.
__attribute__((noinline)) void ipl_visit_stack(IplRootVisitor *visit) {
    __builtin_unwind_init();
    visit_callers(visit);
    __asm__ volatile("");
}

size_t ipl_stack_size(void) {
    return (uintptr_t)roots.stack_base - (uintptr_t)__builtin_frame_address(0);
}
