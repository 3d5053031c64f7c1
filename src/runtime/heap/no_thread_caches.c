// Debian compiles `libgc.a` for executables. One of its members, the allocation caches of each
// thread, reaches its variable in a way that no shared library can. The nursery does that job here,
// so these definitions take the member's place, and the linker leaves it in the archive.
//
// They are weak, and give way to an archive that has no such member to leave out.
#include <gc/gc.h>
#include <gc/gc_inline.h>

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
