#include "runtime/dynamic/trail.h"

#include "runtime/dynamic/describe.h"
#include "runtime/error.h"
#include "runtime/heap/heap.h"

struct IplThrow {
    IplValue value;
    const IplString *site;
    IplChain chain;
};

const IplString *ipl_trail[IPL_MAX_CALL_DEPTH + 1];

// The calls behind a throw have returned by the time that it turns out to be an error.
static IplChain thrown_chain;

void ipl_trail_enter(int64_t depth, const IplString *call) {
    ipl_trail[depth] = call;
}

void ipl_trail_leave(int64_t depth) {
    ipl_trail[depth] = NULL;
}

static IplChain chain_at(size_t depth) {
    IplChain chain = {.count = depth < IPL_CALLS_SHOWN ? depth : IPL_CALLS_SHOWN};
    chain.left_out = depth - chain.count;
    for (size_t i = 0; i < chain.count; i++)
        chain.calls[i] = ipl_trail[(i < IPL_INNER_CALLS_SHOWN ? depth : chain.count) - 1 - i];
    return chain;
}

IplChain ipl_take_chain(void) {
    size_t depth = 0;
    while (ipl_trail[depth])
        depth++;
    IplChain chain = thrown_chain.count > 0 ? thrown_chain : chain_at(depth);
    thrown_chain.count = 0;
    while (depth > 0)
        ipl_trail[--depth] = NULL;
    return chain;
}

const IplThrow *ipl_throw_new(IplValue value, const IplString *site, int64_t depth) {
    IplThrow *thrown = ipl_allocate_inline(sizeof *thrown / sizeof value);
    *thrown = (IplThrow){value, site, chain_at((size_t)depth)};
    return thrown;
}

IplValue ipl_throw_value(const IplThrow *thrown) {
    return thrown->value;
}

void ipl_fail_thrown(const IplThrow *thrown) {
    ipl_site = thrown->site->bytes;
    thrown_chain = thrown->chain;
    ipl_stop(IPL_STATUS_RUNTIME_ERROR, "uncaught throw of %s", ipl_describe(thrown->value));
}
