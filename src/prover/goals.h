// The formulas that say that a claim is broken: by a property's arguments, at the end of a run from
// the start, or by one event from any state.
#ifndef IPL_PROVER_GOALS_H
#define IPL_PROVER_GOALS_H

#include "prover/orders.h"
#include "prover/steps.h"

// A claim is broken where `breaks` holds and `overflows` does not.
typedef struct {
    Term *breaks;
    Term *overflows;
} Goal;

// A moment in a run, and the step that led to it.
typedef struct {
    Step step; // It is zero for the first moment.
    Moment moment;
    Judgement *judgements; // By claim: of each invariant, in the state that the step would leave.
    Tracked order;
    Term *breaks_order;
    Term *is_reached; // The step is taken, in a run that has gone on until then.
    Term *goes_on;    // The run goes on after it, too.
    Term *overflows;  // In the run so far.
} Stage;

typedef struct {
    Terms *terms;
    const IrClaims *claims;
    Simulation simulation;
    VEC(Stage *) run; // From the start, as far as it has been asked for.
    Stage *any;       // Any moment, or NULL until it has been asked for.
    Stage *next;      // The one after that.
    Term *defaults;   // What is known of the maps at any moment.
} Goals;

Goals goals_new(const Analysis *analysis, Terms *t);

// Sets the arguments, which are new unknowns.
Goal goals_for_property(Goals *goals, const IrClaim *claim, Value ***arguments);

// The claim is broken by the last of this many events, or with none, at the start.
Goal goals_for_run(Goals *goals, size_t claim, size_t depth);

// The claim is broken by an event, from a state in which the invariants that are flagged hold.
Goal goals_for_induction(Goals *goals, size_t claim, const bool *is_assumed);

// Only the second half of that.
Term *goals_assumption(Goals *goals, const bool *is_assumed);

#endif
