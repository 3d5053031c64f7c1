// Turns computed values into bounds, with an allowance for rounding, and shaves bounds by numerical
// search.
#include "hosts/bounds/narrow.h"

#include <math.h>

#include "hosts/bounds/real.h"

// The rules for rounding are written for a minimum. A maximum is the minimum of the negated
// invariant.

// Whether two values differ only by rounding, so that a strict bound at one excludes the other.
// Near zero the test is relative, since a quotient may be truly tiny.
static bool is_tie(double value, double other) {
    double error = ipl_real_error(value);
    return error < ipl_real_slack(value) &&
           fabs(value - other) <= fmin(error * fmin(fabs(value), 1), ipl_real_snap(value));
}

static double whole_minimum(double value, bool is_strict) {
    return is_strict && is_tie(value, rint(value)) ? rint(value) + 1
                                                   : ceil(value - ipl_real_slack(value));
}

// An improvement within the tolerance is ignored, which also stops endless convergence on a limit.
// A minimum that passes the maximum by no more than the tolerance is taken to equal it.
static double real_minimum(double value, bool is_strict, double low, double high) {
    double slack = ipl_real_slack(value);
    if (is_strict && is_tie(value, high))
        return high + slack;
    if (value - low <= fmax(ipl_real_snap(value), ipl_real_error(value)))
        return low;
    if (value > high && value - high <= slack)
        return high;
    double error = ipl_real_error(value);
    return error > IPL_REAL_TOLERANCE * fmax(fabs(value), 1) ? value - error : value;
}

// A dry run works on the published bounds, which are not those of the log.
static double current_end(const IplSolver *solver, size_t invariant, IplSide side) {
    return solver->dry_run ? solver->bounds[invariant].sides[side]
                           : ipl_solver_known(solver, invariant, side);
}

void ipl_bounds_narrow_end(IplSolver *solver, size_t slot, double value, bool is_strict,
                           IplCause cause) {
    size_t invariant = ipl_bounds_invariant(slot);
    IplSide side = ipl_bounds_side(slot);
    double sign = side == IPL_MAX ? -1 : 1;
    double least =
        solver->invariants[invariant]->type == IPL_INVARIANT_REAL
            ? real_minimum(sign * value, is_strict, sign * current_end(solver, invariant, side),
                           sign * current_end(solver, invariant, ipl_bounds_opposite(side)))
            : whole_minimum(sign * value, is_strict);
    ipl_solver_tighten(solver, slot, sign * least + 0.0, cause); // The sum is never -0.
}

static IplCause current_cause(int64_t assertion) {
    return (IplCause){IPL_BY_THEOREM, ipl_solver_active->theorem, (uint32_t)assertion};
}

IplValue ipl_bounds_object(void) {
    return (IplValue){.words = ipl_solver_active->object};
}

// Takes a value from compiled code, and resets the cancellation that computing it has built up.
__attribute__((noinline)) static void offer(int64_t assertion, size_t slot, double value,
                                            bool is_strict) {
    if (isfinite(value))
        ipl_bounds_narrow_end(ipl_solver_active, slot, value, is_strict, current_cause(assertion));
    ipl_real_cancellation = 1;
}

// Most calls change nothing, so the rest of the work is out of line and this needs no stack frame.
void ipl_bounds_narrow(int64_t assertion, int64_t slot, int64_t value) {
    size_t place = (size_t)slot;
    double number = ipl_real_of_word(value);
    double known =
        ipl_solver_active->bounds[ipl_bounds_invariant(place)].sides[ipl_bounds_side(place)];
    if (ipl_bounds_is_tighter(place, number, known))
        offer(assertion, place, number, false);
    else
        ipl_real_cancellation = 1;
}

void ipl_bounds_exclude(int64_t assertion, int64_t slot, int64_t value) {
    offer(assertion, (size_t)slot, ipl_real_of_word(value), true);
}

void ipl_bounds_infinite(int64_t assertion, int64_t invariant) {
    ipl_solver_tighten(ipl_solver_active, ipl_bounds_slot((size_t)invariant, IPL_MIN), INFINITY,
                       current_cause(assertion));
}

// The search shaves slices off each end. Slices double while they are refuted and halve when they
// are not, so an end that cannot move costs one trial. An infinite end is first made finite, by
// finding a point beyond which everything is refuted.
//
// These rules are written for the maximum. For the minimum, the range is negated.

enum {
    MAX_TRIALS = 400 // For one end. If the search makes progress, the theorem is scheduled again.
};

// No end is shaved beyond this, where doubles can barely tell integers apart.
static const double FAR = 1e15;

typedef enum {
    TRYING_FAR_TAIL,
    FINDING_TAIL,
    SHAVING,
} Phase;

static struct {
    IplCause cause;
    size_t invariant;
    bool is_whole;
    double before[2];
    IplSide side;
    double low; // Every value outside `low` to `high` is refuted.
    double high;
    double edge; // The trial runs from here to `high`.
    Phase phase;
    double width;
    bool was_refuted;
    int trials;
} search;

static double least_width(void) {
    return search.is_whole ? 1 : 2 * IPL_REAL_TOLERANCE * fmax(fabs(search.high), 1);
}

static void enter(Phase phase) {
    search.phase = phase;
    search.width = phase == SHAVING ? least_width() : 1;
    search.was_refuted = true;
}

static void begin_side(IplSide side, double low, double high) {
    search.side = side;
    search.low = low;
    search.high = high;
    search.trials = 0;
    enter(high < FAR ? SHAVING : TRYING_FAR_TAIL);
}

// Returns where the next trial starts. A slice of `width` integers spans `width - 1`.
static double next_edge(void) {
    if (search.phase == SHAVING)
        return fmax(search.low, search.high - search.width + search.is_whole);
    if (search.phase == TRYING_FAR_TAIL)
        return FAR;
    return fmin(fmax(search.low, -FAR) + search.width - 1, FAR);
}

// Publishes the trial's range as the invariant's bounds. An infinite end is published as it is, so
// that interval arithmetic takes the limit there.
static void publish_trial(void) {
    search.edge = next_edge();
    double sign = search.side == IPL_MAX ? 1 : -1;
    IplBounds *bounds = &ipl_solver_active->bounds[search.invariant];
    IplSide other = ipl_bounds_opposite(search.side);
    bounds->sides[search.side] = bounds->finite_ends[search.side] = sign * search.high;
    bounds->sides[other] = bounds->finite_ends[other] = sign * search.edge;
    ipl_real_cancellation = 1;
}

// Removes the refuted slice. If that was the whole range, the ends cross, which is a conflict.
static void cut(void) {
    search.high = search.edge;
    if (search.is_whole || search.edge <= search.low)
        search.high -= least_width();
}

// Returns whether there is more to try at this end.
static bool judge(bool is_refuted) {
    if (search.phase == TRYING_FAR_TAIL) {
        enter(FINDING_TAIL);
        return is_refuted;
    }
    if (is_refuted)
        cut();
    if (search.phase == FINDING_TAIL && is_refuted) {
        enter(SHAVING);
    } else if (search.phase == FINDING_TAIL) {
        search.width *= 2;
    } else {
        search.width *= is_refuted ? 1 + search.was_refuted : 0.5;
        search.was_refuted = is_refuted;
    }
    return search.low <= search.high && ++search.trials < MAX_TRIALS &&
           (search.phase != SHAVING || search.width > least_width() / 2);
}

static void finish(double low, double high) {
    double ends[] = {low + 0.0, high + 0.0}; // The sums are never -0.
    ipl_real_cancellation = 1;
    for (IplSide side = IPL_MIN; side <= IPL_MAX; side++)
        ipl_solver_publish(ipl_solver_active, ipl_bounds_slot(search.invariant, side),
                           search.before[side]);
    for (IplSide side = IPL_MIN; side <= IPL_MAX; side++)
        if (ends[side] != search.before[side])
            ipl_solver_tighten(ipl_solver_active, ipl_bounds_slot(search.invariant, side),
                               ends[side], search.cause);
}

void ipl_bounds_search_begin(int64_t assertion, int64_t invariant) {
    search.cause = current_cause(assertion);
    search.invariant = (size_t)invariant;
    search.is_whole = ipl_solver_active->invariants[invariant]->type != IPL_INVARIANT_REAL;
    memcpy(search.before, ipl_solver_active->bounds[invariant].sides, sizeof search.before);
    begin_side(IPL_MAX, search.before[IPL_MIN], search.before[IPL_MAX]);
    publish_trial();
}

bool ipl_bounds_search_next(uint8_t is_refuted) {
    bool goes_on = fabs(search.edge) <= FAR && judge(is_refuted & 1);
    if (!goes_on && search.side == IPL_MAX && search.low <= search.high && search.low < FAR) {
        begin_side(IPL_MIN, -search.high, -search.low);
        goes_on = true;
    }
    if (goes_on)
        publish_trial();
    else if (search.side == IPL_MAX)
        finish(search.low, search.high);
    else
        finish(-search.high, -search.low);
    return goes_on;
}
