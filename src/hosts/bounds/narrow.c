// The rules are written for a minimum. A maximum is the minimum of the negated invariant.
#include "hosts/bounds/narrow.h"

#include <math.h>

#include "hosts/bounds/real.h"

// A strict bound rules a number out only if nothing but rounding sets the two apart. Near zero that
// cannot be told, since a quotient may be truly tiny.
static bool is_tie(double value, double other) {
    double error = ipl_real_error(value);
    return error < ipl_real_slack(value) &&
           fabs(value - other) <= fmin(error * fmin(fabs(value), 1), ipl_real_snap(value));
}

static double whole_minimum(double value, bool is_strict) {
    return is_strict && is_tie(value, rint(value)) ? rint(value) + 1
                                                   : ceil(value - ipl_real_slack(value));
}

// A gain within the tolerance is no gain, which also ends the creep towards a limit. A minimum that
// passes the maximum by no more than that is taken to meet it.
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

void ipl_narrow(IplSolver *solver, size_t slot, double value, bool is_strict, IplCause cause) {
    size_t invariant = ipl_invariant_of(slot);
    IplSide side = ipl_side_of(slot);
    double known[] = {ipl_known(solver, invariant, IPL_MIN), ipl_known(solver, invariant, IPL_MAX)};
    const double *ends = solver->rehearsal ? solver->bounds[invariant].sides : known;
    double sign = side == IPL_MAX ? -1 : 1;
    double least = solver->invariants[invariant]->sort == IPL_REAL
                       ? real_minimum(sign * value, is_strict, sign * ends[side],
                                      sign * ends[ipl_opposite(side)])
                       : whole_minimum(sign * value, is_strict);
    ipl_solver_tighten(solver, slot, sign * least + 0.0, cause); // The sum is never -0.
}

IplValue ipl_bounds(void) {
    return (IplValue){.words = ipl_solver->object};
}

// Most calls change nothing, and end at the first test.
void ipl_bounds_narrow(int64_t claim, int64_t slot, int64_t value) {
    size_t place = (size_t)slot;
    double number = ipl_real_of_word(value);
    double known = ipl_solver->bounds[ipl_invariant_of(place)].sides[ipl_side_of(place)];
    if (ipl_is_tighter(place, number, known) && isfinite(number))
        ipl_narrow(ipl_solver, place, number, false, ipl_claim_cause(claim));
    ipl_real_cancellation = 1;
}

void ipl_bounds_exclude(int64_t claim, int64_t slot, int64_t value) {
    double number = ipl_real_of_word(value);
    if (isfinite(number))
        ipl_narrow(ipl_solver, (size_t)slot, number, true, ipl_claim_cause(claim));
    ipl_real_cancellation = 1;
}

void ipl_bounds_infinite(int64_t claim, int64_t invariant) {
    ipl_solver_tighten(ipl_solver, ipl_slot((size_t)invariant, IPL_MIN), INFINITY,
                       ipl_claim_cause(claim));
}
