// Stand-ins for the parts of `libgc.a` that cannot go into a shared library. This is the only file
// that uses the collector's private names. cmake/Collector.cmake says why it is needed, and leaves
// it out of the build when it is not.
#define GC_THREADS
#define GC_NO_THREAD_REDIRECTS
#include <gc/gc.h>
#include <gc/gc_inline.h>

// The build redirects the collector's references to `_end` here.
char ipl_collector_data_end[1] __asm__("__wrap__end");

// These replace thread_local_alloc.o. With all that the rest of the collector needs from it defined
// here, the linker leaves that member in the archive. They are weak, for an archive that is all one
// member.
#define STANDS_IN __attribute__((weak))

STANDS_IN _Thread_local void *GC_thread_key;

void GC_init_thread_local(void *caches);
void GC_destroy_thread_local(void *caches);
void GC_mark_thread_local_fls_for(void *caches);
void GC_reset_thread_local_initialization(void); // Since 8.3.

STANDS_IN void GC_init_thread_local(void *caches) {
    (void)caches;
}

STANDS_IN void GC_destroy_thread_local(void *caches) {
    (void)caches;
}

STANDS_IN void GC_mark_thread_local_fls_for(void *caches) {
    (void)caches;
}

STANDS_IN void GC_reset_thread_local_initialization(void) {
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
STANDS_IN void *GC_malloc_kind(size_t size, int kind) {
    return GC_malloc_kind_global(size, kind);
}
