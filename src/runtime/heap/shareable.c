// Debian compiles `libgc.a` for executables, and two things in it cannot go into a shared library.
// The runtime uses neither, so these definitions take their place.
#define GC_THREADS
#define GC_NO_THREAD_REDIRECTS
#include <gc/gc.h>
#include <gc/gc_inline.h>

// The end of the static data, which the collector is told not to scan. The build links its mentions
// of `_end` to this.
char ipl_collector_data_end[1] __asm__("__wrap__end");

// The member for each thread's allocation caches, whose job the nursery does. With these defined,
// the linker leaves it in the archive. They are weak, for an archive that is all one member.
#define STANDS_IN __attribute__((weak))

STANDS_IN _Thread_local void *GC_thread_key;

void GC_init_thread_local(void *caches);
void GC_destroy_thread_local(void *caches);
void GC_mark_thread_local_fls_for(void *caches);

STANDS_IN void GC_init_thread_local(void *caches) {
    (void)caches;
}

STANDS_IN void GC_destroy_thread_local(void *caches) {
    (void)caches;
}

STANDS_IN void GC_mark_thread_local_fls_for(void *caches) {
    (void)caches;
}

// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name)
STANDS_IN void *GC_malloc_kind(size_t size, int kind) {
    return GC_malloc_kind_global(size, kind);
}
