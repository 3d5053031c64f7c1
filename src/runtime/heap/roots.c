// Keeps the registered roots, and scans the stack.
#include "runtime/heap/roots.h"

#include <assert.h>
#include <stdint.h>

#include "runtime/heap/heap.h"

static struct {
    void **stack_base;
    void **const *globals;
    size_t global_count;
    IplRoot *runtime_roots;
    IplSideStack *side_stack;
} roots;

void ipl_roots_start(void *stack_base, void **const *globals, size_t global_count) {
    roots.stack_base = (void **)stack_base;
    roots.globals = globals;
    roots.global_count = global_count;
}

void ipl_heap_add_root(IplRoot *root) {
    assert(root->variable);
    if (root->is_added)
        return;
    root->is_added = true;
    root->next = roots.runtime_roots;
    roots.runtime_roots = root;
}

void ipl_heap_set_side_stack(IplSideStack *stack) {
    assert(!stack || stack->base <= stack->top);
    roots.side_stack = stack;
}

void ipl_visit_side_stack(IplRootVisitor *visit) {
    IplSideStack *side = roots.side_stack;
    if (side && side->visit_live)
        side->visit_live(side, visit);
    else if (side)
        visit((void **)side->base, (void **)side->top);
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

// `__builtin_unwind_init` spills the callee-saved registers into this frame. The call that scans
// them must not come last, or it could become a tail call and release the frame too soon.
__attribute__((noinline)) void ipl_visit_stack(IplRootVisitor *visit) {
    assert(roots.stack_base);
    __builtin_unwind_init();
    visit_callers(visit);
    ipl_visit_side_stack(visit);
}

size_t ipl_stack_size(void) {
    const IplSideStack *side = roots.side_stack;
    size_t side_size = side ? (uintptr_t)side->top - (uintptr_t)side->base : 0;
    return (uintptr_t)roots.stack_base - (uintptr_t)__builtin_frame_address(0) + side_size;
}
