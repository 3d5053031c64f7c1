// The call chain: the places of the calls that are under way, which a run-time error lists. Only a
// front end that wants that list keeps it.
//
// A program keeps it in one of two ways, and nothing reads it until something fails.
//
// - A language that limits its depth passes that to each function. Before a call, the function
//   enters the call's place at that depth, and afterwards it leaves that slot.
// - Any other pushes the place and pops it, and the runtime counts the depth, which has no limit.
//   Only the two ends of a chain are shown, so the inner calls share a ring of slots. The caller
//   keeps what its push displaces, and the pop puts that back.
#ifndef IPL_RUNTIME_DYNAMIC_CALL_CHAIN_H
#define IPL_RUNTIME_DYNAMIC_CALL_CHAIN_H

#include "runtime/values/value.h"

enum {
    IPL_MAX_CALL_DEPTH = 2000000, // Compiled code enters no call at this depth.
    IPL_INNER_CALLS_SHOWN = 8,
    IPL_CALLS_SHOWN = 12,
};

// Outermost call first. The first NULL ends it.
extern const IplString *ipl_call_chain[IPL_MAX_CALL_DEPTH + 1];

// The calls that an error shows, innermost first. In a long chain, those left out come after the
// first IPL_INNER_CALLS_SHOWN.
typedef struct {
    size_t count;
    size_t left_out;
    const IplString *calls[IPL_CALLS_SHOWN];
} IplChainExcerpt;

// `call` must not be on the heap.
void ipl_call_chain_enter(int64_t depth, const IplString *call);
void ipl_call_chain_leave(int64_t depth);
IplValue ipl_call_chain_push(const IplString *call);
void ipl_call_chain_pop(IplValue displaced);

// Returns the calls that led to the error just raised, and clears the chain.
IplChainExcerpt ipl_call_chain_take(void);

// A value that is being thrown, and where from. The value is dynamic.
typedef struct IplThrow IplThrow;

const IplThrow *ipl_throw_new(IplValue value, const IplString *site, int64_t depth);
IplValue ipl_throw_value(const IplThrow *thrown);

// Raises the error for a throw that nothing has caught, at the place of the throw.
_Noreturn void ipl_fail_thrown(const IplThrow *thrown);

#endif
