// The chain of calls behind a run-time error, for a program that keeps a trail of them.
//
// Each function is told how deep it is. Around a call it writes where that call is into the trail,
// at that depth, and then rubs it out. Nothing else is needed until something fails.
#ifndef IPL_RUNTIME_DYNAMIC_TRAIL_H
#define IPL_RUNTIME_DYNAMIC_TRAIL_H

#include "runtime/values/value.h"

enum {
    IPL_MAX_CALL_DEPTH = 2000000, // Compiled code makes no call from this depth.
    IPL_INNER_CALLS_SHOWN = 8,
    IPL_CALLS_SHOWN = 12,
};

// The first NULL ends it.
extern const IplString *ipl_trail[IPL_MAX_CALL_DEPTH + 1];

// Innermost first. In a long chain, those left out come after the first IPL_INNER_CALLS_SHOWN.
typedef struct {
    size_t count;
    size_t left_out;
    const IplString *calls[IPL_CALLS_SHOWN];
} IplChain;

// `call` must not be on the heap.
void ipl_trail_enter(int64_t depth, const IplString *call);
void ipl_trail_leave(int64_t depth);

// Returns the calls that led to the error just raised, and clears the trail.
IplChain ipl_take_chain(void);

// A value that is being thrown, and where from. The value is dynamic.
typedef struct IplThrow IplThrow;

const IplThrow *ipl_throw_new(IplValue value, const IplString *site, int64_t depth);
IplValue ipl_throw_value(const IplThrow *thrown);

// For when nothing has caught it. The error is where the throw was.
_Noreturn void ipl_fail_thrown(const IplThrow *thrown);

#endif
