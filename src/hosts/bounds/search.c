// Slices are shaved off each end. They double while they are refuted, and halve when they are not,
// so an end that cannot move costs one trial. An end at infinity is first brought within reach, by
// finding a point beyond which all is refuted.
//
// The rules are written for the maximum. For the minimum, the range is turned round.
#include "hosts/bounds/search.h"

#include <math.h>

#include "hosts/bounds/narrow.h"
#include "hosts/bounds/real.h"

enum {
    MAX_TRIALS = 400 // For one end. Any progress runs the theorem again.
};

// No end is shaved beyond this, where doubles can barely count.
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
    double low; // All outside these two is refuted.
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

// Neighbouring integers are 1 apart, and reals touch.
static double next_edge(void) {
    if (search.phase == SHAVING)
        return fmax(search.low, search.high - search.width + search.is_whole);
    if (search.phase == TRYING_FAR_TAIL)
        return FAR;
    return fmin(fmax(search.low, -FAR) + search.width - 1, FAR);
}

// The open end of a tail is a limit, and may be read as one.
static void show_trial(void) {
    search.edge = next_edge();
    double sign = search.side == IPL_MAX ? 1 : -1;
    IplBounds *bounds = &ipl_solver->bounds[search.invariant];
    IplSide other = ipl_opposite(search.side);
    bounds->sides[search.side] = bounds->finite_ends[search.side] = sign * search.high;
    bounds->sides[other] = bounds->finite_ends[other] = sign * search.edge;
    ipl_real_cancellation = 1;
}

// If the trial was all that there is, the ends cross.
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
        ipl_solver_show(ipl_solver, ipl_slot(search.invariant, side), search.before[side]);
    for (IplSide side = IPL_MIN; side <= IPL_MAX; side++)
        if (ends[side] != search.before[side])
            ipl_solver_tighten(ipl_solver, ipl_slot(search.invariant, side), ends[side],
                               search.cause);
}

void ipl_search_begin(int64_t claim, int64_t invariant) {
    search.cause = ipl_claim_cause(claim);
    search.invariant = (size_t)invariant;
    search.is_whole = ipl_solver->invariants[invariant]->sort != IPL_REAL;
    memcpy(search.before, ipl_solver->bounds[invariant].sides, sizeof search.before);
    begin_side(IPL_MAX, search.before[IPL_MIN], search.before[IPL_MAX]);
    show_trial();
}

bool ipl_search_next(uint8_t is_refuted) {
    bool goes_on = fabs(search.edge) <= FAR && judge(is_refuted & 1);
    if (!goes_on && search.side == IPL_MAX && search.low <= search.high && search.low < FAR) {
        begin_side(IPL_MIN, -search.high, -search.low);
        goes_on = true;
    }
    if (goes_on)
        show_trial();
    else if (search.side == IPL_MAX)
        finish(search.low, search.high);
    else
        finish(-search.high, -search.low);
    return goes_on;
}
