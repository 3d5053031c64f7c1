// The simulator as formulas: what it keeps between events, what may come next, and what that does.
#ifndef IPL_PROVER_STEPS_H
#define IPL_PROVER_STEPS_H

#include "prover/executor.h"

// An action that may have been scheduled.
typedef struct {
    Term *is_pending;
    Term *due;
    const Event *event;
    Value *action;
} Timer;

typedef VEC(Timer) Timers;

typedef struct {
    Value *state; // An IplModelState.
    Term *clock;
    Timers timers; // In the order in which they were scheduled.
} Moment;

typedef struct {
    Executor *executor;
    Store store; // As the top level left it.
    Fate start_fate;
    Moment start;          // Its state is NULL unless the module is a model.
    bool opens_with_clock; // The start depends on the time of a clock line that comes first.
} Simulation;

// Runs the top level.
Simulation simulation_start(const Analysis *analysis, Terms *t);

// Any state at all, at any time, with no timers. Each action may come from outside, so that leaves
// out nothing that could happen next.
Moment simulation_any_moment(const Simulation *simulation);

// What reading an event can find wrong with it.
typedef enum {
    FLAW_NONE,
    FLAW_LACK,   // A required field is missing, or an enum's value is unknown.
    FLAW_EXCESS, // A number has too many places.
} Flaw;

// A field by which an event can be given a flaw. Within a group, it is that of the first entry.
typedef struct {
    const Field *field;
    Term *is_there; // What holds it is present. Unless it is to be left out, so is the field.
    bool is_required;
} Spot;

typedef VEC(Spot) Spots;

// An unknown event of one kind.
typedef struct {
    const Event *event;
    Value *record;
    Term *flaw;
    Term *complaint; // The reason that goes with a flaw.
    Spots lacks, excesses;
    bool has_group, has_decimal_in_group;
    Term *is_readable;  // JSON has no way to give a field `Some None`.
    Term *sending_time; // If the model picks that: its value, or else the start of 1970.
} Input;

// It has no flaw. The origin's name is that of the step.
Input input_new(Executor *x, const Event *event, Origin origin);

// One of some inputs, at a time.
typedef struct {
    VEC(Input) inputs;
    Term *which;
    Term *time;
    Term *is_possible;
} Stimulus;

// The next time, which is that of the moment unless the model reads the clock.
Term *simulation_next_time(const Simulation *simulation, const Moment *moment, const char *name);

// Any event that the model takes, with any flaw that it could tell from none.
Stimulus simulation_any_stimulus(const Simulation *simulation, const Moment *moment, Origin origin);

typedef struct {
    Moment before;
    Stimulus stimulus;
    Term *is_possible;
    Term *is_timer; // A timer is due, and so its action takes the place of the input.
    Term *verdict;
    Fate fate;
    Failures failures;
    Sends sends;
    Value *state;  // That the event leaves, if it is not undone.
    Timers posted; // Likewise.
    Timers left;   // The earlier ones.
} Step;

Term *simulation_has_due_timer(Terms *t, const Moment *moment, Term *time);
// Whether an action of this kind is due at the moment, and is the first.
Term *simulation_is_next_timer(Terms *t, const Moment *moment, const Event *event);
Step simulation_step(const Simulation *simulation, const Moment *before, Stimulus stimulus);

// The moment after a step, which is undone unless `is_kept`.
Moment simulation_after(const Simulation *simulation, const Step *step, Term *is_kept);

// What a property or an invariant comes to.
typedef struct {
    Term *is_false; // Or it has an error.
    Fate fate;
} Judgement;

// `moment` has the state and the time to call it in, or is NULL for those of the start.
Judgement simulation_judge(const Simulation *simulation, const Moment *moment,
                           const IrFunction *function, Value *const *arguments);

#endif
