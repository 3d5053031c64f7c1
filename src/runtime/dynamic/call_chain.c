// Reads the call chain when an error is reported, and when a value is thrown.
#include "runtime/dynamic/call_chain.h"

#include <assert.h>

#include "runtime/dynamic/describe.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

// The ring comes after as many slots again, which are for the outermost calls.
enum {
    RING_SIZE = 16
};
_Static_assert(RING_SIZE - IPL_CALLS_SHOWN >= 0, "each call that is shown needs a slot of its own");

struct IplThrow {
    IplValue value;
    const IplString *site;
    IplChainExcerpt chain;
};

const IplString *ipl_call_chain[IPL_MAX_CALL_DEPTH + 1];

static size_t pushed_count;

// A throw unwinds by returning, so the chain is empty by the time that nothing has caught it. The
// excerpt that was taken at the throw is reported instead.
static IplChainExcerpt thrown_excerpt;

void ipl_call_chain_enter(int64_t depth, const IplString *call) {
    ipl_call_chain[depth] = call;
}

void ipl_call_chain_leave(int64_t depth) {
    ipl_call_chain[depth] = NULL;
}

static size_t pushed_slot(size_t depth) {
    return depth < RING_SIZE ? depth : RING_SIZE + depth % RING_SIZE;
}

IplValue ipl_call_chain_push(const IplString *call) {
    const IplString **slot = &ipl_call_chain[pushed_slot(pushed_count++)];
    IplValue displaced = {.string = *slot};
    *slot = call;
    return displaced;
}

void ipl_call_chain_pop(IplValue displaced) {
    ipl_call_chain[pushed_slot(--pushed_count)] = displaced.string;
}

static const IplString *call_at(size_t depth) {
    return ipl_call_chain[pushed_count > 0 ? pushed_slot(depth) : depth];
}

static IplChainExcerpt excerpt_at(size_t depth) {
    assert(depth <= IPL_MAX_CALL_DEPTH || depth == pushed_count);
    IplChainExcerpt chain = {.count = depth < IPL_CALLS_SHOWN ? depth : IPL_CALLS_SHOWN};
    chain.left_out = depth - chain.count;
    for (size_t i = 0; i < chain.count; i++)
        chain.calls[i] = call_at((i < IPL_INNER_CALLS_SHOWN ? depth : chain.count) - 1 - i);
    return chain;
}

IplChainExcerpt ipl_call_chain_take(void) {
    size_t used = 0;
    while (ipl_call_chain[used])
        used++;
    size_t depth = pushed_count > 0 ? pushed_count : used;
    IplChainExcerpt chain = thrown_excerpt.count > 0 ? thrown_excerpt : excerpt_at(depth);
    thrown_excerpt.count = pushed_count = 0;
    while (used > 0)
        ipl_call_chain[--used] = NULL;
    return chain;
}

const IplThrow *ipl_throw_new(IplValue value, const IplString *site, int64_t depth) {
    IplThrow *thrown = ipl_allocate_inline(sizeof *thrown / sizeof value);
    *thrown = (IplThrow){value, site, excerpt_at((size_t)depth)};
    return thrown;
}

IplValue ipl_throw_value(const IplThrow *thrown) {
    return thrown->value;
}

void ipl_fail_thrown(const IplThrow *thrown) {
    ipl_site = thrown->site->bytes;
    thrown_excerpt = thrown->chain;
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "uncaught throw of %s", ipl_describe(thrown->value));
}
