// Reads the call chain when an error is reported, and when a value is thrown.
#include "runtime/dynamic/call_chain.h"

#include <assert.h>

#include "runtime/dynamic/describe.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

struct IplThrow {
    IplValue value;
    const IplString *site;
    IplChainExcerpt chain;
};

const IplString *ipl_call_chain[IPL_MAX_CALL_DEPTH + 1];

// A throw unwinds by returning, so the chain is empty by the time that nothing has caught it. The
// excerpt that was taken at the throw is reported instead.
static IplChainExcerpt thrown_excerpt;

void ipl_call_chain_enter(int64_t depth, const IplString *call) {
    ipl_call_chain[depth] = call;
}

void ipl_call_chain_leave(int64_t depth) {
    ipl_call_chain[depth] = NULL;
}

static IplChainExcerpt excerpt_at(size_t depth) {
    assert(depth <= IPL_MAX_CALL_DEPTH);
    IplChainExcerpt chain = {.count = depth < IPL_CALLS_SHOWN ? depth : IPL_CALLS_SHOWN};
    chain.left_out = depth - chain.count;
    for (size_t i = 0; i < chain.count; i++)
        chain.calls[i] = ipl_call_chain[(i < IPL_INNER_CALLS_SHOWN ? depth : chain.count) - 1 - i];
    return chain;
}

IplChainExcerpt ipl_call_chain_take(void) {
    size_t depth = 0;
    while (ipl_call_chain[depth])
        depth++;
    IplChainExcerpt chain = thrown_excerpt.count > 0 ? thrown_excerpt : excerpt_at(depth);
    thrown_excerpt.count = 0;
    while (depth > 0)
        ipl_call_chain[--depth] = NULL;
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
