// What a front end tells the prover beside the code: the claims that a program makes, the flows of
// events to make test cases from, and which parts of the code the programmer wrote as what.
#ifndef IPL_IR_CLAIMS_H
#define IPL_IR_CLAIMS_H

#include "ir/ir.h"

typedef enum {
    IR_CLAIM_PROPERTY,  // Its function gives true, with no error, for all arguments.
    IR_CLAIM_INVARIANT, // Its function reads the state's globals, and gives true between events.
    IR_CLAIM_NO_ERRORS,
    IR_CLAIM_NO_EMPTY_STRINGS,
    IR_CLAIM_ORDER_STATES,
} IrClaimKind;

typedef struct {
    IrClaimKind kind;
    const char *name;
    Span span;                  // The whole of its source. It has no `source` if it is implied.
    const IrFunction *function; // Of a property or an invariant.
} IrClaim;

enum {
    IR_ANY_EVENT = -1
};

typedef struct {
    const char *name;
    Span span;           // Of its name.
    VEC(int64_t) events; // Each is a place in the protocol's list of events, or IR_ANY_EVENT.
} IrFlow;

// One way for a choice in the source to go. Each IR_BRANCH node has the index of one, and copies of
// the same source share it.
typedef struct {
    Span span;        // Of the test, or the pattern, that sends control this way.
    const char *when; // What is then true, in the source's words and on one line.
} IrBranch;

// One condition of an event, at one of the fields that have it.
typedef struct {
    const IrNode *call; // Of its test, which gives a bool.
    Span span;
    const char *when; // That it is false, in the source's words and on one line.
} IrCondition;

struct IrClaims {
    VEC(IrClaim) claims; // In the order in which they are to be reported.
    VEC(IrFlow) flows;
    VEC(IrBranch) branches;
    VEC(IrCondition) conditions;
    Map handlers; // A set of the IrFunctions that an event's function calls for its verdict.
    // The functions that events' functions call to try conditions, reasons aside, and to fill in
    // defaults. A set, which includes the conditions' tests.
    Map formulas;
    // It fails if an invariant is false of the state's globals. NULL if there is no invariant.
    const IrFunction *check;
};

#endif
