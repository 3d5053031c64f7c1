// How much memory the process may use, and how the stack and the heap share it.
#ifndef IPL_RUNTIME_MEMORY_H
#define IPL_RUNTIME_MEMORY_H

#include <stddef.h>

// The least limit, in bytes, of the process's control groups and all their ancestors, or SIZE_MAX.
// `memberships` is a file like /proc/self/cgroup, and `root` a folder like /sys/fs/cgroup.
size_t ipl_cgroup_limit(const char *memberships, const char *root);

// The least of that limit, the machine's memory and the cap on address space.
size_t ipl_memory_limit(void);

// Sizes for a stack and for the heap. When both are full, the process is still under the limit.
size_t ipl_stack_budget(void);

// The same for a metered stack (stack.h). It does not depend on how much memory is in use.
size_t ipl_metered_stack_budget(void);
size_t ipl_heap_budget(void);

#endif
